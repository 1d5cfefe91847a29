//! Settle an LR conflict without rejecting any sentence: by a rewrite, or by a stronger automaton.

use itertools::Itertools;

use super::Assist;
use super::declaring::declarations_end;
use super::effects::if_it_helps;
use crate::analysis::lr::Algorithm;
use crate::analysis::lr::clash::Cause;
use crate::finding::Finding;
use crate::grammar::RuleId;
use crate::ide::Snapshot;
use crate::ide::findings::lr;
use crate::render::phrase;
use crate::rewrite::{self, Style};
use crate::syntax::{Dialect, Kind, Node, NodeExt, Spanned};
use crate::text::{Edit, line_break};

pub fn layers(snapshot: &Snapshot, finding: &Finding) -> Option<Assist> {
    layers_for_all(snapshot, &[finding])
}

pub fn operator_rule(snapshot: &Snapshot, finding: &Finding) -> Option<RuleId> {
    if let Cause::Operators(rule) = lr::explanation(snapshot, finding)?.0.cause { Some(rule) } else { None }
}

pub fn layers_for_all(snapshot: &Snapshot, findings: &[&Finding]) -> Option<Assist> {
    let rules = findings.iter().filter_map(|finding| operator_rule(snapshot, finding)).unique().collect_vec();
    if_it_helps(snapshot, in_layers(snapshot, &rules)?)
}

pub fn in_layers(snapshot: &Snapshot, rules: &[RuleId]) -> Option<Assist> {
    let written = Some(snapshot.written()).filter(|_| !rules.is_empty())?;
    let names: Vec<&str> = rules.iter().map(|&rule| Some(&*written.rules.get(rule)?.name)).collect::<Option<_>>()?;
    let is_ambiguous = rules.iter().any(|&rule| rewrite::layers::has_infix_operator(written, rule));
    let rewrite = rewrite::layers::layer(snapshot.analysis(), rules)
        .filter(|rewrite| is_ambiguous || !rewrite.fresh.is_empty())?;
    let title = format!("Rewrite {} as one rule per precedence level", phrase::listed(names, "and"));
    Some(Assist::rewriting(snapshot, title, &rewrite))
}

pub fn matched_and_unmatched(snapshot: &Snapshot, finding: &Finding) -> Option<Assist> {
    let clash = lr::explanation(snapshot, finding)?.0;
    let (&[keyword], Cause::EarlyReduction(_)) = (&clash.terminals[..], clash.cause) else { return None };
    let input = snapshot.analysis().bottom_up();
    let reduced = input.grammar.home(input.grammar.lhs(input.items.production(clash.pairs[0].reduce)?));
    // With `else_part -> else stmt | ε`, the `if` is in the rule that uses that one.
    let ends_in_it = |rule: &RuleId| {
        snapshot.written().rules[*rule]
            .alternatives
            .iter()
            .any(|alternative| alternative.elements.last().and_then(|last| last.rule()) == Some(reduced))
    };
    let candidates = std::iter::once(reduced).chain(snapshot.written().rules.indices().filter(ends_in_it).take(3));
    let rewrite =
        candidates.into_iter().find_map(|rule| rewrite::dangling_else::split(snapshot.analysis(), rule, keyword))?;
    let name = &snapshot.written().rules[rewrite.fresh.first()?.parent].name;
    let assist = Assist::rewriting(snapshot, format!("Split `{name}` into matched and unmatched forms"), &rewrite);
    if_it_helps(snapshot, assist)
}

/// A rule that is reduced too early is no longer reduced at all once it is written out in its users.
pub fn inline(snapshot: &Snapshot, finding: &Finding) -> Option<Assist> {
    let pair = lr::explanation(snapshot, finding)?.0.pairs.first()?;
    let input = snapshot.analysis().bottom_up();
    let finished = [pair.rival, pair.reduce].into_iter().filter(|&item| input.items.next(item).is_none());
    let rules: Vec<RuleId> = finished
        .filter_map(|item| input.items.production(item))
        .map(|production| input.grammar.lhs(production))
        .unique()
        .collect();
    if rules.iter().any(|&rule| input.grammar.is_helper(rule) || input.grammar.starts.contains(&rule)) {
        return None;
    }
    let rewrite = rewrite::inline::inline(snapshot.analysis(), &rules, None, Style::Rules)?;
    let names = phrase::listed(rules.iter().map(|&rule| phrase::rule(&input.grammar, rule)), "and");
    let assist = Assist::rewriting(snapshot, format!("Inline {names}, so that the parser decides later"), &rewrite);
    if_it_helps(snapshot, assist)
}

pub fn stronger_automaton(snapshot: &Snapshot, finding: &Finding) -> Option<Assist> {
    let stronger = match snapshot.algorithm() {
        Algorithm::Lr0 | Algorithm::Slr1 => Algorithm::Lalr1,
        Algorithm::Lalr1 if !lr::explanation(snapshot, finding)?.0.is_shift_reduce() => Algorithm::Ielr1,
        _ => return None,
    };
    let (directive, opening) = match snapshot.dialect() {
        Dialect::Yacc => (
            format!("%define lr.type {}", stronger.parser().name().trim_end_matches('1')),
            ["%define", "lr.type"].as_slice(),
        ),
        _ => (format!("%parser {}", stronger.parser().name()), ["%parser"].as_slice()),
    };
    let root = snapshot.parse.root();
    let own_span = |node: &Node| {
        Some(
            node.token(Kind::Keyword)?.span().start
                ..node.all_tokens().filter(|token| !token.kind().is_trivia()).last()?.span().end,
        )
    };
    let existing = root.nodes(Kind::Directive).filter_map(|node| own_span(&node));
    let existing = existing
        .filter(|span| snapshot.text[span.clone()].split_whitespace().take(opening.len()).eq(opening.iter().copied()));
    let edit = match existing.last() {
        Some(old) => Edit::replace(old, &directive),
        None => Edit::insert(
            declarations_end(snapshot, &root)?,
            snapshot.parse.declaration(&directive) + line_break(&snapshot.text),
        ),
    };
    if_it_helps(
        snapshot,
        Assist::trying(snapshot, format!("Switch to {} with `{directive}`", stronger.title()), vec![edit]),
    )
}
