//! What can be told about an action from its words. Where they do not tell, the answer is the careful one.

use std::hash::BuildHasher;

use itertools::Itertools;
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::document::Snapshot;
use crate::lower::span_of;
use crate::rewrite::postpone::Actions;
use crate::syntax::values::{Target, references, words};
use crate::syntax::{Kind, Node, NodeExt, Spanned};
use crate::text::Span;

/// The text between the braces.
pub fn body(action: &str) -> Option<&str> {
    Some(action.strip_prefix('{')?.strip_suffix('}')?.trim())
}

pub fn is_blank(action: &str) -> bool {
    body(action).is_some_and(|body| body.chars().all(|own| own == ';' || own.is_whitespace()))
}

/// Whether it calls anything or names any variable, so that it may matter when it runs.
pub fn touches_state(action: &str) -> bool {
    const HARMLESS: &str = "true false nullptr if else char int long float double unsigned const void struct sizeof";
    words(action).into_iter().any(|[before, word, after]| {
        let is_set = after.starts_with('=') && !after.starts_with("==")
            || ["++", "--", "+=", "-=", "|="].iter().any(|sign| after.starts_with(sign));
        let is_constant = !word.contains(char::is_lowercase) && !word.starts_with("YY") && !is_set;
        let is_member = before.ends_with('.') || before.ends_with("->");
        !HARMLESS.split(' ').contains(&word) && (after.starts_with('(') || !(is_constant || is_member))
    })
}

/// A word that reads or steers the lexer, so that no token may be read before the action that has it.
pub fn lexer_word(action: &str) -> Option<&str> {
    const STEMS: &[&str] = &["yy", "lex", "scan", "lineno", "line_n", "linenum", "_state", "mode", "typedef"];
    let is_about_lexer = |word: &&str| {
        let lower = word.to_lowercase();
        *word == "BEGIN" || lower == "line" || (lower != "yyerror" && STEMS.iter().any(|stem| lower.contains(stem)))
    };
    words(action).into_iter().map(|own| own[1]).find(is_about_lexer)
}

/// A word that would skip the code after it, or that depends on which alternative is being reduced.
pub fn jump(action: &str) -> Option<&str> {
    words(action).into_iter().map(|own| own[1]).find(|word| ["break", "goto", "YYERROR", "YYBACKUP"].contains(word))
}

/// Whether it gives the result a value, whatever happens, before it reads it.
pub fn always_sets(action: &str, is_result: impl Fn(Target) -> bool) -> bool {
    references(action).into_iter().find(|own| is_result(own.target)).is_some_and(|first| {
        let after = action[first.span.end..].trim_start();
        let mut earlier = words(&action[..first.sign]).into_iter().map(|own| own[1]);
        after.starts_with('=')
            && !after.starts_with("==")
            && !earlier.any(|word| ["if", "switch", "for", "while"].contains(&word))
    })
}

/// The `k` of an action that is only `$$ = $k;`.
pub fn copied_position(action: &str) -> Option<usize> {
    let source = body(action)?.strip_prefix("$$")?.trim_start().strip_prefix('=')?;
    source.trim().trim_end_matches(';').trim_end().strip_prefix('$')?.parse().ok()
}

pub fn actions(root: &Node) -> impl Iterator<Item = Node> {
    root.nodes(Kind::Rule).flat_map(|rule| rule.descendants()).filter(|node| node.kind() == Kind::Action)
}

pub fn is_final(action: &Node) -> bool {
    std::iter::successors(action.next_sibling(), Node::next_sibling).all(|next| next.kind() == Kind::Marker)
}

pub fn by_site(snapshot: &Snapshot) -> Actions {
    let code = |action: Node| {
        let text = &snapshot.text[action.span()];
        let span = match is_final(&action) {
            true => span_of(&action.parent().filter(|_| !is_blank(text))?),
            false => Some(action.span()).filter(|_| references(text).is_empty())?,
        };
        Some((span, FxBuildHasher.hash_one(text.split_whitespace().collect_vec())))
    };
    let by_span: FxHashMap<Span, u64> = actions(&snapshot.parse.root()).filter_map(code).collect();
    let sites = snapshot.written().rules.iter().flat_map(|rule| &rule.alternatives).map(|own| own.site);
    sites.filter_map(|site| Some((site, *by_span.get(&snapshot.span(site))?))).collect()
}
