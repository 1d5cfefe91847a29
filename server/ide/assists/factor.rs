//! Left-factor.

use itertools::Itertools;

use super::{Assist, Rank};
use crate::finding::Finding;
use crate::grammar::{RuleId, Site, Symbol};
use crate::ide::Snapshot;
use crate::ide::findings::is_caused_by_recursion;
use crate::ide::writer::habits::Habits;
use crate::render::phrase;
use crate::rewrite::{Style, factor, inline};

pub fn with_rules(snapshot: &Snapshot, finding: &Finding) -> Option<Assist> {
    of_conflict(snapshot, finding, Style::Rules)
}

pub fn with_operators(snapshot: &Snapshot, finding: &Finding) -> Option<Assist> {
    let style = Habits::of(snapshot, &snapshot.parse.root()).operators()?;
    of_conflict(snapshot, finding, style)
}

fn of_conflict(snapshot: &Snapshot, finding: &Finding, style: Style) -> Option<Assist> {
    let conflict = snapshot.analysis().ll1_conflicts().get(finding.index?)?;
    let grammar = &snapshot.analysis().top_down().grammar;
    let pair = [conflict.earlier, conflict.later].map(|production| grammar.productions[production].site);
    let assist = factor_out(snapshot, grammar.home(conflict.rule), pair, style)?;
    Some(if is_caused_by_recursion(snapshot.analysis(), conflict) { assist.at_best(Rank::Other) } else { assist })
}

/// The rule and the alternative of a conflict whose two sides start with the same symbol.
pub fn written_prefix(snapshot: &Snapshot, finding: &Finding) -> Option<(RuleId, Site)> {
    let conflict = snapshot.analysis().ll1_conflicts().get(finding.index?)?;
    let grammar = &snapshot.analysis().top_down().grammar;
    let is_alike = grammar.rhs(conflict.earlier).first()? == grammar.rhs(conflict.later).first()?;
    let is_recursive = snapshot.analysis().left_recursion().includes(conflict.rule);
    (is_alike && !is_recursive).then(|| (grammar.home(conflict.rule), grammar.productions[conflict.later].site))
}

pub fn written_prefixes(snapshot: &Snapshot, findings: &[&Finding]) -> Option<Assist> {
    let places = findings.iter().filter_map(|finding| written_prefix(snapshot, finding));
    let places = places.unique_by(|&(rule, _)| rule).collect_vec();
    let rewrite =
        factor::factor_written_prefixes(snapshot.analysis(), &places).filter(|rewrite| !rewrite.changed.is_empty())?;
    let names = phrase::listed(places.iter().map(|&(rule, _)| &*snapshot.written().rules[rule].name), "and");
    Some(Assist::rewriting(snapshot, format!("Left-factor {names}"), &rewrite))
}

pub fn factor_out(snapshot: &Snapshot, rule: RuleId, pair: [Site; 2], style: Style) -> Option<Assist> {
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
    let assist = Assist::rewriting(snapshot, title, &factored.rewrite);
    // Inlining rules and unrolling loops can go on for ever, so they are preferred only where they make headway.
    Some(if factored.is_written_out || makes_headway(snapshot, &assist) { assist } else { assist.at_best(Rank::Other) })
}

fn makes_headway(snapshot: &Snapshot, assist: &Assist) -> bool {
    let conflicts = |snapshot: &Snapshot| snapshot.analysis().ll1_conflicts().len();
    assist.outcome().is_some_and(|outcome| conflicts(&outcome.after) < conflicts(snapshot))
}

/// In `S -> A a b` with `A -> a | ε`, the common prefix shows once `A` is written out in its users.
pub fn with_what_follows(snapshot: &Snapshot, finding: &Finding) -> Option<Assist> {
    let (analysis, grammar) = (snapshot.analysis(), &snapshot.analysis().top_down().grammar);
    let rule = analysis.ll1_conflicts().get(finding.index?)?.rule;
    let is_optional = analysis.top_down().sets.is_nullable(Symbol::Rule(rule));
    if !is_optional || grammar.is_helper(rule) || grammar.starts.contains(&rule) {
        return None;
    }
    let title = format!("Inline `{}`, then left-factor the rules that use it", phrase::rule(grammar, rule));
    let inlined = Assist::rewriting(snapshot, title, &inline::inline(analysis, &[rule], None, Style::Rules)?);
    let factored = inlined.followed_by(snapshot, |between, users| {
        let first = |&user: &RuleId| Some((user, between.written().rules[user].alternatives.first()?.site));
        let rewrite =
            factor::factor_written_prefixes(between.analysis(), &users.iter().filter_map(first).collect_vec())?;
        Some(Assist::rewriting(between, String::new(), &rewrite))
    });
    factored.filter(|assist| makes_headway(snapshot, assist))
}
