//! Remove left recursion.

use super::{Bulk, unconflict};
use crate::analysis::ll1::Ll1Conflict;
use crate::document::Snapshot;
use crate::finding::Problem;
use crate::fix::writer::conventions::Conventions;
use crate::fix::{Change, Fix, Refusal};
use crate::grammar::RuleId;
use crate::render::phrase;
use crate::rewrite::layers::has_declared_operator;
use crate::rewrite::{Purpose, Style, recursion};

pub const WITH_RULES: Bulk = Bulk {
    place: |snapshot, problem| {
        let (Problem::LeftRecursion(rule) | Problem::Cyclic(rule)) = *problem else { return None };
        (!has_declared_operator(snapshot.written(), rule)).then(|| (rule, snapshot.written().rules[rule].site))
    },
    fix: |snapshot, places| remove(snapshot, &Vec::from_iter(places.iter().map(|place| place.0)), Style::Rules),
};

/// A tail would put all operators on one level, so those with a declared precedence are put into layers first.
pub fn with_rules(snapshot: &Snapshot, rule: RuleId) -> Option<Fix> {
    if has_declared_operator(snapshot.written(), rule)
        && let Some(layered) = unconflict::in_layers(snapshot, &[rule])
        && let Some(both) = layered.followed_by(snapshot, |between, layers| remove(between, layers, Style::Rules))
    {
        let name = &snapshot.written().rules[rule].name;
        let title = format!("Remove left recursion from `{name}`, with one rule per precedence level");
        return Some(Fix { title, ..both });
    }
    remove(snapshot, &[rule], Style::Rules)
}

pub fn with_operators(snapshot: &Snapshot, rule: RuleId) -> Option<Fix> {
    remove(snapshot, &[rule], Conventions::of(snapshot, &snapshot.parse.root()).operators()?)
}

/// The same fix, from an LL(1) conflict that the recursion causes.
pub fn behind_conflict(snapshot: &Snapshot, conflict: &Ll1Conflict) -> Option<Fix> {
    let home = snapshot.analysis().top_down().grammar.home(conflict.rule);
    if snapshot.analysis().is_caused_by_recursion(conflict) { with_rules(snapshot, home) } else { None }
}

pub fn remove(snapshot: &Snapshot, rules: &[RuleId], style: Style) -> Option<Fix> {
    let (analysis, written) = (snapshot.analysis(), snapshot.written());
    let components =
        Some(analysis.left_recursion().components_of(rules, written)).filter(|components| !components.is_empty())?;
    let names = phrase::listed(components.iter().flatten().map(|&member| &*written.rules[member].name), "and");
    let rewrite = recursion::remove(analysis, &components, style)?;
    let has_list = style != Style::Rules && rewrite.grammar.groups() > written.groups();
    let title = format!("Remove left recursion from {names}{}", if has_list { " with a repetition" } else { "" });
    let mut fix = Fix::rewriting(snapshot, title, &rewrite);
    if fix.outcome().is_some_and(|outcome| {
        outcome.rules.iter().any(|&rule| outcome.after.analysis().left_recursion().includes(rule))
    }) {
        fix.change = Change::Refused(Refusal::StillLeftRecursive);
    }
    if components.iter().flatten().any(|&member| has_declared_operator(written, member)) {
        fix = fix.noting("the declared precedence then no longer applies");
    }
    let nests_right = rewrite.fresh.iter().any(|fresh| fresh.purpose == Purpose::Tail);
    match style {
        Style::Rules if nests_right => Some(fix.noting("its trees then nest to the right, not the left")),
        Style::Rules => Some(fix.noting("changes the shape of its trees")),
        Style::Operators { .. } => has_list.then(|| fix.noting("its trees then are flat, not nested to the left")),
    }
}
