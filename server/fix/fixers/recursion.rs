//! Remove left recursion.

use super::{in_other_style, in_own_style, unconflict};
use crate::document::Snapshot;
use crate::finding::{Cause, Problem};
use crate::fix::{Change, Fix, Refusal};
use crate::grammar::RuleId;
use crate::render::phrase;
use crate::rewrite::operations::has_declared_operator;
use crate::rewrite::{Purpose, Style, recursion};

/// The recursive rule, also of an LL(1) conflict that the recursion causes.
fn rule_of(snapshot: &Snapshot, problem: &Problem) -> Option<RuleId> {
    match problem {
        Problem::LeftRecursion(rule) | Problem::Cyclic(rule) => Some(*rule),
        Problem::Ll1(group, _) if group.cause == Cause::LeftRecursion => {
            Some(snapshot.analysis().top_down().grammar.home(group.conflicts[0].rule))
        }
        _ => None,
    }
}

pub fn remove(snapshot: &Snapshot, problems: &[&Problem]) -> Option<Fix> {
    let rules: Vec<RuleId> = problems.iter().filter_map(|problem| rule_of(snapshot, problem)).collect();
    in_own_style(snapshot, |style| keeping_precedence(snapshot, &rules, style))
}

pub fn remove_with_rules(snapshot: &Snapshot, problems: &[&Problem]) -> Option<Fix> {
    let rules: Vec<RuleId> = problems.iter().filter_map(|problem| rule_of(snapshot, problem)).collect();
    in_other_style(snapshot, |style| keeping_precedence(snapshot, &rules, style))
}

/// A tail would put all operators on one level, so those with a declared precedence are put into layers first.
pub fn keeping_precedence(snapshot: &Snapshot, rules: &[RuleId], style: Style) -> Option<Fix> {
    if !snapshot.dialect().takes_rewrites {
        return None;
    }
    let mut declared: Vec<RuleId> = rules.to_vec();
    declared.retain(|&rule| has_declared_operator(snapshot.written(), rule));
    declared.dedup();
    if !declared.is_empty()
        && let Some(layered) = unconflict::in_layers(snapshot, &declared)
        && let Some(both) = layered.followed_by(snapshot, |between, layers| untangle(between, layers, style))
    {
        let names = phrase::listed(declared.iter().map(|&rule| &*snapshot.written().rules[rule].name), "and");
        let title = format!("Remove left recursion from {names}, with one rule per precedence level");
        return Some(Fix { title, ..both });
    }
    untangle(snapshot, rules, style)
}

fn untangle(snapshot: &Snapshot, rules: &[RuleId], style: Style) -> Option<Fix> {
    let (analysis, written) = (snapshot.analysis(), snapshot.written());
    let components = analysis.left_recursion().components_of(rules, written);
    if components.is_empty() {
        return None;
    }
    let names = phrase::listed(components.iter().flatten().map(|&member| &*written.rules[member].name), "and");
    let rewrite = recursion::remove(analysis, &components, style)?;
    let has_list = rewrite.grammar.lists() > written.lists();
    let (manner, note) = match style {
        Style::Operators { .. } if has_list => {
            (" with a repetition", "its trees then are flat, not nested to the left")
        }
        _ if rewrite.fresh.iter().any(|fresh| fresh.purpose == Purpose::Tail) => {
            ("", "its trees then nest to the right, not the left")
        }
        _ => ("", "changes the shape of its trees"),
    };
    let mut fix = Fix::rewriting(snapshot, format!("Remove left recursion from {names}{manner}"), &rewrite);
    if fix.outcome().is_some_and(|outcome| {
        outcome.rules.iter().any(|&rule| outcome.after.analysis().left_recursion().includes(rule))
    }) {
        fix.change = Change::Refused(Refusal::StillLeftRecursive);
    }
    Some(fix.noting(note))
}
