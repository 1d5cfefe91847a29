//! Settle an LR conflict without rejecting any sentence: by a rewrite, or by a stronger automaton.

use itertools::Itertools;

use super::Bulk;
use crate::analysis::lr::Algorithm;
use crate::analysis::lr::groups::ConflictGroup;
use crate::document::Snapshot;
use crate::finding::{Cause, Problem};
use crate::fix::Fix;
use crate::fix::declaring::declare;
use crate::fix::effects::if_it_helps;
use crate::grammar::RuleId;
use crate::render::phrase;
use crate::rewrite::{self, Style};
use crate::syntax::{Kind, Node, NodeExt, Spanned};
use crate::text::Edit;

pub const LAYERS: Bulk = Bulk {
    place: |snapshot, problem| {
        let Problem::Lr(group, _) = problem else { return None };
        let rule = layered_rule(snapshot, group)?;
        Some((rule, snapshot.analysis().bottom_up().grammar.rules[rule].site))
    },
    fix: |snapshot, places| {
        if_it_helps(snapshot, in_layers(snapshot, &places.iter().map(|place| place.0).unique().collect_vec())?)
    },
};

pub fn layers(snapshot: &Snapshot, group: &ConflictGroup) -> Option<Fix> {
    if_it_helps(snapshot, in_layers(snapshot, &[layered_rule(snapshot, group)?])?)
}

fn layered_rule(snapshot: &Snapshot, group: &ConflictGroup) -> Option<RuleId> {
    if group.cause == Cause::Juxtaposition {
        Some(group.subject)
    } else {
        group.operand(snapshot.analysis().bottom_up())
    }
}

pub fn in_layers(snapshot: &Snapshot, rules: &[RuleId]) -> Option<Fix> {
    let written = snapshot.written();
    let names: Vec<&str> = rules.iter().map(|&rule| Some(&*written.rules.get(rule)?.name)).collect::<Option<_>>()?;
    let is_ambiguous = rules.iter().any(|&rule| rewrite::layers::has_infix_operator(written, rule));
    let rewrite = rewrite::layers::layer(snapshot.analysis(), rules)
        .filter(|rewrite| is_ambiguous || !rewrite.fresh.is_empty())?;
    let title = format!("Rewrite {} as one rule per precedence level", phrase::listed(names, "and"));
    Some(Fix::rewriting(snapshot, title, &rewrite))
}

pub fn matched_and_unmatched(snapshot: &Snapshot, group: &ConflictGroup) -> Option<Fix> {
    let (&[keyword], Cause::DanglingElse) = (&group.terminals[..], group.cause) else { return None };
    let input = snapshot.analysis().bottom_up();
    let reduced = input.grammar.home(input.grammar.lhs(input.items.production(group.pairs[0].reduce)?));
    // With `else_part -> else stmt | ε`, the `if` is in the rule that uses that one.
    let ends_in_it = |rule: &RuleId| {
        let alternatives = snapshot.written().rules[*rule].alternatives.iter();
        alternatives.filter_map(|alternative| alternative.elements.last()?.rule()).contains(&reduced)
    };
    let candidates = std::iter::once(reduced).chain(snapshot.written().rules.indices().filter(ends_in_it).take(3));
    let rewrite =
        candidates.into_iter().find_map(|rule| rewrite::dangling_else::split(snapshot.analysis(), rule, keyword))?;
    let name = &snapshot.written().rules[rewrite.fresh.first()?.parent].name;
    let fix = Fix::rewriting(snapshot, format!("Split `{name}` into matched and unmatched forms"), &rewrite);
    if_it_helps(snapshot, fix)
}

/// A rule that is reduced too early is no longer reduced at all once it is written out in its users.
pub fn inline(snapshot: &Snapshot, group: &ConflictGroup) -> Option<Fix> {
    let pair = group.pairs.first()?;
    let input = snapshot.analysis().bottom_up();
    let finished = [pair.rival, pair.reduce].into_iter().filter(|&item| input.items.next(item).is_none());
    let productions = finished.filter_map(|item| input.items.production(item));
    let rules: Vec<RuleId> = productions.map(|production| input.grammar.lhs(production)).unique().collect();
    if rules.iter().any(|&rule| input.grammar.is_helper(rule) || input.grammar.starts.contains(&rule)) {
        return None;
    }
    let rewrite = rewrite::inline::inline(snapshot.analysis(), &rules, None, Style::Rules)?;
    let names = phrase::listed(rules.iter().map(|&rule| phrase::rule(&input.grammar, rule)), "and");
    let fix = Fix::rewriting(snapshot, format!("Inline {names}, so that the parser decides later"), &rewrite);
    if_it_helps(snapshot, fix)
}

pub fn stronger_automaton(snapshot: &Snapshot, group: &ConflictGroup) -> Option<Fix> {
    let stronger = match snapshot.algorithm() {
        Algorithm::Lr0 | Algorithm::Slr1 => Algorithm::Lalr1,
        Algorithm::Lalr1 if !group.is_shift_reduce => Algorithm::Ielr1,
        _ => return None,
    };
    let directive = snapshot.dialect().parser_directive?(stronger.parser());
    let opening = directive.split(' ').dropping_back(1).collect_vec();
    let root = snapshot.parse.root();
    let own_span = |node: &Node| {
        let last = node.all_tokens().filter(|token| !token.kind().is_trivia()).last()?;
        Some(node.token(Kind::Keyword)?.span().start..last.span().end)
    };
    let existing = root.nodes(Kind::Directive).filter_map(|node| own_span(&node));
    let existing = existing
        .filter(|span| snapshot.text[span.clone()].split_whitespace().take(opening.len()).eq(opening.iter().copied()));
    let edit = match existing.last() {
        Some(old) => Edit::replace(old, &directive),
        None => declare(snapshot, &directive)?,
    };
    let title = format!("Switch to {} with `{directive}`", stronger.title());
    if_it_helps(snapshot, Fix::trying(snapshot, title, vec![edit]))
}
