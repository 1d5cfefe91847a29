//! Left-factor.

use itertools::Itertools;

use super::Bulk;
use crate::analysis::ll1::Ll1Conflict;
use crate::document::Snapshot;
use crate::finding::Problem;
use crate::fix::writer::conventions::Conventions;
use crate::fix::{Fix, Rank};
use crate::grammar::{RuleId, Site, Symbol};
use crate::render::phrase;
use crate::rewrite::{Style, factor, inline};

pub fn with_rules(snapshot: &Snapshot, conflict: &Ll1Conflict) -> Option<Fix> {
    of_conflict(snapshot, conflict, Style::Rules)
}

pub fn with_operators(snapshot: &Snapshot, conflict: &Ll1Conflict) -> Option<Fix> {
    let style = Conventions::of(snapshot, &snapshot.parse.root()).operators()?;
    of_conflict(snapshot, conflict, style)
}

fn of_conflict(snapshot: &Snapshot, conflict: &Ll1Conflict, style: Style) -> Option<Fix> {
    let grammar = &snapshot.analysis().top_down().grammar;
    let pair = [conflict.earlier, conflict.later].map(|production| grammar.productions[production].site);
    let fix = factor_out(snapshot, grammar.home(conflict.rule), pair, style)?;
    Some(if snapshot.analysis().is_caused_by_recursion(conflict) { fix.at_best(Rank::Other) } else { fix })
}

pub const WRITTEN_PREFIXES: Bulk = Bulk { place: written_prefix, fix: written_prefixes };

/// The rule and the alternative of a conflict whose two sides start with the same symbol.
fn written_prefix(snapshot: &Snapshot, problem: &Problem) -> Option<(RuleId, Site)> {
    let Problem::Ll1(group, _) = problem else { return None };
    let conflict = &group.conflicts[0];
    let grammar = &snapshot.analysis().top_down().grammar;
    let is_alike = grammar.rhs(conflict.earlier).first()? == grammar.rhs(conflict.later).first()?;
    let is_recursive = snapshot.analysis().left_recursion().includes(conflict.rule);
    (is_alike && !is_recursive).then(|| (grammar.home(conflict.rule), grammar.productions[conflict.later].site))
}

fn written_prefixes(snapshot: &Snapshot, places: &[(RuleId, Site)]) -> Option<Fix> {
    let places = places.iter().copied().unique_by(|&(rule, _)| rule).collect_vec();
    let rewrite =
        factor::factor_written_prefixes(snapshot.analysis(), &places).filter(|rewrite| !rewrite.changed.is_empty())?;
    let names = phrase::listed(places.iter().map(|&(rule, _)| &*snapshot.written().rules[rule].name), "and");
    Some(Fix::rewriting(snapshot, format!("Left-factor {names}"), &rewrite))
}

pub fn factor_out(snapshot: &Snapshot, rule: RuleId, pair: [Site; 2], style: Style) -> Option<Fix> {
    let written = snapshot.written();
    let factored = factor::factor(snapshot.analysis(), rule, pair, style)?;
    let start = match factored.inlined.is_empty() {
        true => "Left-factor".to_owned(),
        false => format!(
            "Inline {}, then left-factor",
            phrase::listed(factored.inlined.iter().map(|&inlined| &*written.rules[inlined].name), "and")
        ),
    };
    let prefix = phrase::excerpt(&written.spell(&factored.prefix));
    let title = format!(
        "{start} `{prefix}` in `{}`{}",
        written.rules[rule].name,
        if style == Style::Rules { "" } else { " with a group" }
    );
    let fix = Fix::rewriting(snapshot, title, &factored.rewrite);
    // Inlining rules and unrolling loops can go on for ever, so they are preferred only where they make headway.
    Some(if factored.is_written_out || makes_headway(snapshot, &fix) { fix } else { fix.at_best(Rank::Other) })
}

fn makes_headway(snapshot: &Snapshot, fix: &Fix) -> bool {
    let conflicts = |snapshot: &Snapshot| snapshot.analysis().ll1_conflicts().len();
    fix.outcome().is_some_and(|outcome| conflicts(&outcome.after) < conflicts(snapshot))
}

/// In `S -> A a b` with `A -> a | ε`, the common prefix shows once `A` is written out in its users.
pub fn with_what_follows(snapshot: &Snapshot, conflict: &Ll1Conflict) -> Option<Fix> {
    let (analysis, grammar) = (snapshot.analysis(), &snapshot.analysis().top_down().grammar);
    let rule = conflict.rule;
    let is_optional = analysis.top_down().sets.is_nullable(Symbol::Rule(rule));
    if !is_optional || grammar.is_helper(rule) || grammar.starts.contains(&rule) {
        return None;
    }
    let title = format!("Inline `{}`, then left-factor the rules that use it", phrase::rule(grammar, rule));
    let inlined = Fix::rewriting(snapshot, title, &inline::inline(analysis, &[rule], None, Style::Rules)?);
    let factored = inlined.followed_by(snapshot, |between, users| {
        let first = |&user: &RuleId| Some((user, between.written().rules[user].alternatives.first()?.site));
        let rewrite =
            factor::factor_written_prefixes(between.analysis(), &users.iter().filter_map(first).collect_vec())?;
        Some(Fix::rewriting(between, String::new(), &rewrite))
    });
    factored.filter(|fix| makes_headway(snapshot, fix))
}
