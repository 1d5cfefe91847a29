//! Lowering of the `bnf` dialect.

mod directives;
mod prose;
pub mod ranges;
mod start;

use std::borrow::Cow;

use itertools::Itertools;

use super::collector::Collector;
use super::symbols::{self, Severities, Undeclared};
use super::{Lowered, alternatives};
use crate::finding::{Code, Finding, Severity};
use crate::grammar::{Generator, Spelling, Symbol};
use crate::syntax::bnf::{Reading, literal_value};
use crate::syntax::{Kind, Node, NodeExt, Spanned, Token, View};
use crate::text::{Edit, line_break};

pub fn lower(text: &str, root: &Node, reading: &Reading, has_errors: bool) -> Lowered {
    let mut collector = Collector::new(root, key_of);
    let definitions = View::from(root).all(Kind::Rule);
    let rules: Vec<_> =
        definitions.filter_map(|definition| Some((collector.name_rule(definition)?, definition))).collect();
    if text.contains('<') {
        let_angles_name_plain_rules(&mut collector);
    }
    for (rule, definition) in rules {
        alternatives::read(&mut collector, root, definition, rule, has_errors);
    }
    root.nodes(Kind::Error).for_each(|unread| collector.note_unread(&unread));
    ranges::fill(&mut collector);
    let lists_tokens = directives::read(&mut collector, root, &reading.notation);
    let named_start = prose::read(&mut collector, root);
    if collector.written.starts.is_empty() {
        collector.written.starts.extend(named_start.or_else(|| start::guess(&collector.written)));
    }
    note_literal_spellings(&mut collector);
    let error_token = collector.keys.get("error").and_then(|&name| collector.symbol(name)?.terminal());
    collector.out.declared.error_token = error_token;

    let severities = Severities { undefined: Severity::Warning, unused: Severity::Warning };
    symbols::report(&mut collector, severities, |Undeclared { text, near_unused_rule, is_slip, is_primed_rule }| {
        if near_unused_rule.is_some()
            || *is_primed_rule
            || (reading.notation.quoting && text.contains(char::is_lowercase) && is_slip())
            || (reading.notation.frame.angles && text.starts_with(['<', '⟨', '〈']))
        {
            Some(format!("`{text}` has no rule"))
        } else {
            lists_tokens.then(|| format!("`{text}` has no rule and is not in `%token`"))
        }
    });
    report_doubts(&mut collector, text, root, reading);
    collector.finish(Generator::Textbook)
}

/// `'+'`, `"+"` and `+` are one terminal. `if` and `'if'` are two, as a token class and a keyword may share a word.
fn key_of(token: View<'_>) -> Cow<'_, str> {
    let text = token.text();
    match token.kind() {
        Kind::Literal if text.starts_with('\'') && text.ends_with('\'') && !text.contains('\\') => {
            text[..text.len() - 1].into()
        }
        Kind::Literal => ["'", &literal_value(text)].concat().into(),
        Kind::Punctuation => {
            let is_sign = |escaped: &&str| escaped.len() == 1 && !escaped.starts_with(char::is_alphabetic);
            ["'", text.strip_prefix('\\').filter(is_sign).unwrap_or(text)].concat().into()
        }
        Kind::Name if text.contains(char::is_whitespace) => {
            text.split_whitespace().join(" ").replace("< ", "<").replace(" >", ">").into()
        }
        _ => text.into(),
    }
}

/// A file that defines `expr` and uses `<expr>` means one rule.
fn let_angles_name_plain_rules(collector: &mut Collector) {
    let plain = collector.keys.iter().filter(|(key, _)| !key.starts_with('<'));
    let angled: Vec<_> = plain.map(|(key, &name)| (format!("<{key}>"), name)).collect();
    for (key, name) in angled {
        collector.keys.entry(key.into()).or_insert(name);
    }
}

/// Literals, `[a-z]` and `/patterns/` in rules say themselves how they look in input.
fn note_literal_spellings(collector: &mut Collector) {
    let spelling = |key: &str| match key.strip_prefix('\'') {
        Some(text) => Some(Spelling::Text(text.to_owned())),
        None => {
            let regex = if key.starts_with('[') {
                Some(key)
            } else {
                key.strip_prefix('/').and_then(|inside| inside.strip_suffix('/'))
            };
            regex.filter(|regex| regex_syntax::parse(regex).is_ok()).map(|regex| Spelling::Regex(regex.to_owned()))
        }
    };
    let keys = collector
        .keys
        .iter()
        .filter_map(|(key, &name)| Some((collector.symbol(name).and_then(Symbol::terminal)?, spelling(key)?)));
    let spellings: Vec<_> = keys.sorted_by_key(|(terminal, _)| *terminal).collect();
    collector.out.declared.spellings.extend(spellings);
}

fn report_doubts(collector: &mut Collector, text: &str, root: &Node, reading: &Reading) {
    for doubt in &reading.doubts {
        let is_meant = |token: &Token| match doubt.token.as_str() {
            "" => token.kind() == Kind::Quantifier,
            doubted => {
                token.text() == doubted
                    && token.parent().is_some_and(|parent| parent.kind() != Kind::Head)
                    && (token.kind() == Kind::Punctuation) == doubt.otherwise.is_empty()
            }
        };
        let Some(token) = root.nodes(Kind::Rule).flat_map(|rule| rule.all_tokens()).find(is_meant) else { continue };
        if doubt.otherwise.is_empty() {
            collector.report(Finding::warning(Code::NotationGuess, token.span(), &doubt.reading));
            continue;
        }
        let directive = format!("%notation {}", doubt.otherwise);
        let finding = Finding::hint(
            Code::NotationGuess,
            token.span(),
            format!("{}; `{directive}` says otherwise", doubt.reading),
        );
        collector
            .report(finding.suggest(format!("Add `{directive}`"), vec![Edit::insert(0, directive + line_break(text))]));
    }
}
