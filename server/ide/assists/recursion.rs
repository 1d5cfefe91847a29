//! Remove left recursion.

use super::{Assist, Change, unconflict};
use crate::finding::Finding;
use crate::grammar::RuleId;
use crate::ide::Snapshot;
use crate::ide::findings::is_caused_by_recursion;
use crate::ide::writer::habits::Habits;
use crate::render::phrase;
use crate::rewrite::layers::has_declared_operator;
use crate::rewrite::{Purpose, Style, recursion};

pub fn with_rules(snapshot: &Snapshot, finding: &Finding) -> Option<Assist> {
    keeping_precedence(snapshot, rule_of(snapshot, finding)?)
}

/// A tail would put all operators on one level, so those with a declared precedence are put into layers first.
fn keeping_precedence(snapshot: &Snapshot, rule: RuleId) -> Option<Assist> {
    let layered = has_declared_operator(snapshot.written(), rule).then(|| unconflict::in_layers(snapshot, &[rule]));
    let both = layered
        .flatten()
        .and_then(|layered| layered.followed_by(snapshot, |between, layers| remove(between, layers, Style::Rules)));
    let name = &snapshot.written().rules[rule].name;
    let title = format!("Remove left recursion from `{name}`, with one rule per precedence level");
    both.map(|both| Assist { title, ..both }).or_else(|| remove(snapshot, &[rule], Style::Rules))
}

pub fn with_operators(snapshot: &Snapshot, finding: &Finding) -> Option<Assist> {
    let style = Habits::of(snapshot, &snapshot.parse.root()).operators()?;
    remove(snapshot, &[rule_of(snapshot, finding)?], style)
}

/// The same fix, from an LL(1) conflict that the recursion causes.
pub fn behind_conflict(snapshot: &Snapshot, finding: &Finding) -> Option<Assist> {
    let conflict = snapshot.analysis().ll1_conflicts().get(finding.index?)?;
    let home = snapshot.analysis().top_down().grammar.home(conflict.rule);
    is_caused_by_recursion(snapshot.analysis(), conflict).then(|| keeping_precedence(snapshot, home))?
}

pub fn rule_of(snapshot: &Snapshot, finding: &Finding) -> Option<RuleId> {
    snapshot.rule_at(&snapshot.parse.root(), &finding.span)
}

pub fn remove(snapshot: &Snapshot, rules: &[RuleId], style: Style) -> Option<Assist> {
    let (analysis, written) = (snapshot.analysis(), snapshot.written());
    let knots = Some(analysis.left_recursion().knots_of(rules, written)).filter(|knots| !knots.is_empty())?;
    let names = phrase::listed(knots.iter().flatten().map(|&member| &*written.rules[member].name), "and");
    let rewrite = recursion::remove(analysis, &knots, style)?;
    let has_list = style != Style::Rules && rewrite.grammar.groups() > written.groups();
    let title = format!("Remove left recursion from {names}{}", if has_list { " with a repetition" } else { "" });
    let mut assist = Assist::rewriting(snapshot, title, &rewrite);
    if assist.outcome().is_some_and(|outcome| {
        outcome.rules.iter().any(|&rule| outcome.after.analysis().left_recursion().includes(rule))
    }) {
        assist.change = Change::Refused("the result would still be left-recursive".to_owned());
    }
    if knots.iter().flatten().any(|&member| has_declared_operator(written, member)) {
        assist = assist.noting("the declared precedence then no longer applies");
    }
    let nests_right = rewrite.fresh.iter().any(|fresh| fresh.purpose == Purpose::Tail);
    match style {
        Style::Rules if nests_right => Some(assist.noting("its trees then nest to the right, not the left")),
        Style::Rules => Some(assist.noting("changes the shape of its trees")),
        Style::Operators { .. } => has_list.then(|| assist.noting("its trees then are flat, not nested to the left")),
    }
}
