//! Left-factor.

use itertools::Itertools;

use super::{in_other_style, in_own_style};
use crate::analysis::ll1::Ll1Group;
use crate::document::Snapshot;
use crate::finding::{Cause, Problem};
use crate::fix::{Fix, Rank};
use crate::grammar::{Alternative, RuleId, Site};
use crate::render::phrase;
use crate::rewrite::{Rewrite, Style, factor};

fn groups<'a>(problems: &'a [&Problem]) -> impl Iterator<Item = &'a Ll1Group> {
    problems.iter().filter_map(|problem| if let Problem::Ll1(group, _) = problem { Some(&**group) } else { None })
}

pub fn written(snapshot: &Snapshot, problems: &[&Problem]) -> Option<Fix> {
    in_own_style(snapshot, |style| written_in(snapshot, problems, style))
}

pub fn written_with_rules(snapshot: &Snapshot, problems: &[&Problem]) -> Option<Fix> {
    in_other_style(snapshot, |style| written_in(snapshot, problems, style))
}

fn written_in(snapshot: &Snapshot, problems: &[&Problem], style: Style) -> Option<Fix> {
    let grammar = &snapshot.analysis().top_down().grammar;
    let place = |group: &Ll1Group| {
        let first = |production| grammar.rhs(production).first();
        let alike =
            group.conflicts.iter().find(|one| first(one.later).is_some_and(|own| first(one.earlier) == Some(own)))?;
        Some((grammar.home(alike.rule), grammar.productions[alike.later].site))
    };
    let (recursive, plain): (Vec<_>, Vec<_>) = groups(problems).partition(|group| group.cause == Cause::LeftRecursion);
    // Removing the recursion does more.
    let (chosen, rank) = if plain.is_empty() { (recursive, Rank::Other) } else { (plain, Rank::Preferred) };
    Some(factor_out(snapshot, &chosen.into_iter().filter_map(place).collect_vec(), style)?.at_best(rank))
}

/// Factors the alternatives that start as the one at each site does.
pub fn factor_out(snapshot: &Snapshot, places: &[(RuleId, Site)], style: Style) -> Option<Fix> {
    let rewrite = factor::written_prefixes(snapshot.analysis(), places, style)?;
    let prefix = match *places {
        [(rule, site)] => format!("`{}` in ", phrase::excerpt(&prefix(snapshot, rule, site)?)),
        _ => String::new(),
    };
    let title = format!("Left-factor {prefix}{}{}", names(snapshot, &rewrite.changed), manner(&rewrite));
    Some(Fix::rewriting(snapshot, title, &rewrite))
}

fn prefix(snapshot: &Snapshot, rule: RuleId, site: Site) -> Option<String> {
    let mut lists: Vec<&[Alternative]> = vec![&snapshot.written().rules[rule].alternatives];
    while let Some(list) = lists.pop() {
        if let Some(own) = list.iter().find(|alternative| alternative.site == site) {
            let length = list.iter().map(|other| own.common_length(other)).filter(|&length| length > 0).min()?;
            return Some(snapshot.written().spell(&own.elements[..length]));
        }
        let elements = list.iter().flat_map(|alternative| &alternative.elements);
        lists.extend(elements.filter_map(|element| Some(&element.group()?.alternatives[..])));
    }
    None
}

fn names(snapshot: &Snapshot, rules: &[RuleId]) -> String {
    phrase::listed(rules.iter().map(|&rule| &*snapshot.written().rules[rule].name), "and")
}

fn manner(rewrite: &Rewrite) -> &'static str {
    if rewrite.fresh.is_empty() && rewrite.grammar.groups() > 0 { " with a group" } else { "" }
}

pub fn hidden(snapshot: &Snapshot, problems: &[&Problem]) -> Option<Fix> {
    in_own_style(snapshot, |style| hidden_in(snapshot, problems, style))
}

pub fn hidden_with_rules(snapshot: &Snapshot, problems: &[&Problem]) -> Option<Fix> {
    in_other_style(snapshot, |style| hidden_in(snapshot, problems, style))
}

fn hidden_in(snapshot: &Snapshot, problems: &[&Problem], style: Style) -> Option<Fix> {
    let analysis = snapshot.analysis();
    let hidden = groups(problems).filter(|group| matches!(group.cause, Cause::HiddenPrefix | Cause::Follow));
    let conflicts = hidden.map(|group| (analysis.top_down().grammar.home(group.conflicts[0].rule), group.terminals()));
    let rewrite = factor::hidden_prefixes(analysis, &conflicts.collect_vec(), style)?;
    let opened =
        rewrite.consulted.iter().copied().filter(|rule| !rewrite.changed.contains(rule)).sorted().collect_vec();
    let first_step = match opened.is_empty() {
        true => "Move what follows into the option or list".to_owned(),
        false => format!("Inline {}", names(snapshot, &opened)),
    };
    let title = format!("{first_step}, then left-factor {}{}", names(snapshot, &rewrite.changed), manner(&rewrite));
    let fix = Fix::rewriting(snapshot, title, &rewrite);
    // Conflicts of other causes are copied with the rules that are opened.
    let conflicts = |snapshot: &Snapshot| snapshot.analysis().top_down_conflicts().len();
    let makes_headway = fix.outcome().is_some_and(|outcome| conflicts(&outcome.after) < conflicts(snapshot));
    Some(if makes_headway { fix } else { fix.at_best(Rank::Other) })
}
