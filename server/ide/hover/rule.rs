//! The hover of a nonterminal.

use indexmap::IndexMap;
use itertools::Itertools;

use super::markup::Markup;
use super::names;
use crate::analysis::explain::provenance;
use crate::document::{Snapshot, definitions};
use crate::findings::ALLOW_MARKER;
use crate::grammar::{END, ProductionId, RuleId, Symbol, TerminalId, Terminals};
use crate::lower::NameId;
use crate::render::phrase;
use crate::syntax::{Kind, Node, NodeExt, Spanned, Token};
use crate::text::line_start;

const MOST_LINES: usize = 14;
/// How many members of each set are explained.
const MOST_EXPLAINED: usize = 6;

/// The rule's text, without its actions, and the comment above it.
pub fn definition(snapshot: &Snapshot, root: &Node, name: NameId, page: &mut Markup) {
    let nodes = snapshot.definitions(root, name);
    let Some(first) = nodes.first() else { return };
    let mut lines: Vec<String> = Vec::new();
    for node in nodes.iter().take(MOST_LINES + 1) {
        let before = &snapshot.text[line_start(&snapshot.text, node.span().start)..node.span().start];
        let indent = &before[..before.len() - before.trim_start().len()];
        let shown =
            |token: Token| if token.kind() == Kind::Code { "{…}".to_owned() } else { token.text().to_owned() };
        let text: String = node.all_tokens().take(60 * MOST_LINES).map(shown).collect();
        lines.extend(
            text.split(['\n', '\r'])
                .filter(|line| !line.trim().is_empty())
                .map(|line| line.strip_prefix(indent).unwrap_or(line).trim_end().to_owned()),
        );
    }
    if lines.len() > MOST_LINES {
        lines.splice(MOST_LINES - 1.., ["  …".to_owned()]);
    }
    page.block("grammar", &lines.join("\n"));

    let comments = definitions::comments_above(first);
    let decoration = |character: char| character.is_whitespace() || "/*#-=".contains(character);
    let lines =
        comments.iter().flat_map(|comment| comment.text().trim_start_matches("(*").trim_end_matches("*)").lines());
    let lines = lines.map(|line| line.trim_matches(decoration));
    let doc = lines.filter(|line| !line.is_empty() && !line.starts_with(ALLOW_MARKER)).take(MOST_LINES).join("\n");
    if !doc.is_empty() {
        page.prose(&doc);
    }
}

pub fn sets(snapshot: &Snapshot, rule: RuleId, page: &mut Markup) {
    let top_down = snapshot.analysis().top_down();
    let (grammar, sets) = (&top_down.grammar, &top_down.sets);
    let nullable = if sets.is_nullable(Symbol::Rule(rule)) { "yes" } else { "no" };
    page.paragraph(format!("{}: {nullable}", page.bold("Nullable")));
    page.set("FIRST", names(grammar, &sets.first[rule]));
    page.set("FOLLOW", names(grammar, &sets.follow[rule]));

    let contested = sets.first[rule].common(&sets.follow[rule]);
    // Tokens in both sets are the ones that make conflicts, so they go first.
    let chosen = |set: &Terminals| {
        let members = phrase::ordered(set.iter()).into_iter();
        members.sorted_by_key(|&terminal| !contested.contains(terminal)).take(MOST_EXPLAINED)
    };
    let mut reasons: IndexMap<(&str, Vec<ProductionId>, bool), Vec<TerminalId>> = IndexMap::new();
    for terminal in chosen(&sets.first[rule]) {
        let chain = provenance::in_first(grammar, sets, rule, terminal);
        // A token that the rule shown above starts with needs no explaining.
        if chain.iter().filter(|&&production| !grammar.is_helper(grammar.lhs(production))).count() > 1 {
            reasons.entry(("comes first", chain, false)).or_default().push(terminal);
        }
    }
    for terminal in chosen(&sets.follow[rule]) {
        let chain = provenance::in_follow(grammar, sets, rule, terminal);
        reasons.entry(("follows", chain, terminal == END)).or_default().push(terminal);
    }
    let explain = |((verb, chain, at_end), terminals): (&(&str, Vec<ProductionId>, bool), &Vec<TerminalId>)| {
        let named = chain
            .iter()
            .filter(|&&production| !grammar.is_helper(grammar.lhs(production)) || chain.last() == Some(&production));
        let mut links: Vec<String> =
            named.map(|&production| page.code(&phrase::production(grammar, production))).collect();
        if links.len() > 4 {
            links.splice(2..links.len() - 1, ["…".to_owned()]);
        }
        links.extend(at_end.then(|| {
            format!(
                "{} is the start symbol",
                page.code(phrase::rule(grammar, chain.last().map_or(rule, |&last| grammar.lhs(last))))
            )
        }));
        format!(
            "{} {verb}: {}",
            terminals.iter().map(|&terminal| page.code(phrase::terminal(grammar, terminal))).join(" "),
            links.join(", ")
        )
    };
    let entries: Vec<String> = reasons.iter().map(explain).collect();
    if !entries.is_empty() {
        page.paragraph(page.bold("Why"));
        page.list(entries);
    }
}
