//! Settle an LR conflict without rejecting any sentence: by a rewrite, or by a stronger automaton.

use std::sync::Arc;

use itertools::Itertools;

use super::operators::{family, with_groupings};
use super::precedence;
use crate::analysis::lr::Algorithm;
use crate::analysis::lr::groups::ConflictGroup;
use crate::document::Snapshot;
use crate::finding::{Cause, Problem};
use crate::fix::declaring::declare;
use crate::fix::effects::if_it_helps;
use crate::fix::{Fix, Rank};
use crate::grammar::RuleId;
use crate::render::phrase;
use crate::rewrite;
use crate::rewrite::operations::{has_declared_operator, has_infix_operator};
use crate::syntax::{Kind, Node, NodeExt, Spanned};
use crate::text::Edit;

pub fn layers(snapshot: &Snapshot, problems: &[&Problem]) -> Option<Fix> {
    layers_if(snapshot, problems, false)
}

/// Operands side by side have no token to declare, so for them the layers come before precedence.
pub fn layers_for_juxtaposition(snapshot: &Snapshot, problems: &[&Problem]) -> Option<Fix> {
    layers_if(snapshot, problems, true)
}

fn layers_if(snapshot: &Snapshot, problems: &[&Problem], wants_juxtaposition: bool) -> Option<Fix> {
    let rule = |problem: &&Problem| {
        let Problem::Lr(group, _) = problem else { return None };
        let has_juxtaposition = family(snapshot, group).iter().any(|other| other.cause == Cause::Juxtaposition)
            && group.subject < snapshot.written().rules.len()
            && !has_declared_operator(snapshot.written(), group.subject);
        (group.cause.is_about_operators() && has_juxtaposition == wants_juxtaposition).then_some(group.subject)
    };
    if_it_helps(snapshot, in_layers(snapshot, &problems.iter().filter_map(rule).unique().collect_vec())?)
}

pub fn in_layers(snapshot: &Snapshot, rules: &[RuleId]) -> Option<Fix> {
    let written = snapshot.written();
    rules.first()?;
    let names: Vec<&str> = rules.iter().map(|&rule| Some(&*written.rules.get(rule)?.name)).collect::<Option<_>>()?;
    let is_ambiguous = rules.iter().any(|&rule| has_infix_operator(written, rule));
    let rewrite = rewrite::layers::layer(snapshot.analysis(), rules)
        .filter(|rewrite| is_ambiguous || !rewrite.fresh.is_empty())?;
    let title = format!("Rewrite {} as one rule per precedence level", phrase::listed(names.clone(), "and"));
    Some(with_groupings(Fix::rewriting(snapshot, title, &rewrite), snapshot, names[0], |_| true))
}

/// Precedence goes by an alternative's own tokens, so a rule that stands for operators of several levels is inlined.
pub fn inline_operators(snapshot: &Snapshot, group: &ConflictGroup) -> Option<Fix> {
    let rules = &snapshot.written().rules;
    let operand = rules.get(group.subject).filter(|_| group.cause.is_about_operators())?;
    let rewrite = rewrite::layers::inline_operators(snapshot.analysis(), group.subject)?;
    let inlined = rewrite.consulted.iter().map(|&rule| &*rules[rule].name).collect_vec();
    inlined.first()?;
    let title = format!("Inline {}", phrase::listed(inlined, "and"));
    let fix = Fix::rewriting(snapshot, format!("{title}, so that each operator has its own precedence"), &rewrite);
    let Some(after) = fix.outcome().map(|outcome| outcome.after.clone()) else { return Some(fix) };
    let is_open = |other: &&Arc<ConflictGroup>| {
        other.cause.is_about_operators()
            && after.analysis().bottom_up().grammar.rules[other.subject].name == operand.name
    };
    let fix = match after.analysis().lr(after.algorithm()).ok()?.groups.iter().find(is_open) {
        Some(open) => {
            let both = fix.followed_by(snapshot, |after, _| precedence::conventional(after, open))?;
            let title = format!("{title} and declare the usual precedence");
            Fix { title, notes: Vec::new(), ..both }.at_best(Rank::OnRequest)
        }
        None => fix,
    };
    let shown = fix.outcome()?.after.clone();
    if_it_helps(snapshot, with_groupings(fix, &shown, &operand.name, |_| true))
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
