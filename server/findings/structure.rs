//! Rules that cannot be reached, cannot finish or derive themselves, and alternatives that are written twice.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::MOST_RELATED;
use crate::analysis::recursion::Recursion;
use crate::analysis::usefulness;
use crate::document::Snapshot;
use crate::finding::{Code, Finding, Problem, Severity};
use crate::grammar::{Alternative, Element, RuleId};
use crate::render::phrase;

pub fn report(snapshot: &Snapshot, found: &mut Vec<Finding>) {
    unreachable(snapshot, found);
    unproductive(snapshot, found);
    cyclic(snapshot, found);
    for (rule, definition) in snapshot.written().rules.iter_enumerated() {
        duplicates(snapshot, rule, &definition.alternatives, found);
    }
}

fn unreachable(snapshot: &Snapshot, found: &mut Vec<Finding>) {
    let grammar = &snapshot.analysis().top_down().grammar;
    let roots: Vec<RuleId> = grammar.starts.iter().chain(&snapshot.lowered().maybe_used).copied().collect();
    let reached = usefulness::reachable_from(grammar, roots, |_| true);
    let mut is_used = grammar.per_rule(false);
    for production in grammar.productions.indices() {
        let others = grammar.rhs(production).iter().filter_map(|symbol| symbol.rule());
        others.filter(|&used| used != grammar.home(grammar.lhs(production))).for_each(|used| is_used[used] = true);
    }
    let starts = phrase::listed(grammar.starts.iter().map(|&start| phrase::rule(grammar, start)), "or");
    for (rule, definition) in
        grammar.rules.iter_enumerated().filter(|(rule, _)| !reached[*rule] && !grammar.is_helper(*rule))
    {
        let message = match is_used[rule] {
            true => format!("`{}` is used only by rules that cannot be reached from {starts}", definition.name),
            false => format!("`{}` is never used, so it cannot be reached from {starts}", definition.name),
        };
        found.push(Finding::warning(Code::UnreachableRule, snapshot.span(definition.site), message));
    }
}

fn unproductive(snapshot: &Snapshot, found: &mut Vec<Finding>) {
    let grammar = &snapshot.analysis().top_down().grammar;
    let productive = usefulness::productive(grammar);
    for (rule, definition) in
        snapshot.written().rules.iter_enumerated().filter(|(rule, _)| !productive[*rule] && !grammar.is_helper(*rule))
    {
        let mut needed = Vec::new();
        definition.for_each_symbol(|symbol, _| needed.extend(symbol.rule().filter(|&other| !productive[other])));
        let names = phrase::listed(needed.iter().unique().map(|&other| phrase::rule(grammar, other)), "or");
        let reason = if needed.iter().all(|&other| other == rule) {
            format!("every alternative needs `{}` again; add one that does not", definition.name)
        } else {
            format!("every alternative needs {names}, which can never finish either")
        };
        let is_refused = snapshot.dialect().start_must_finish && grammar.starts.contains(&rule);
        let severity = if is_refused { Severity::Error } else { Severity::Warning };
        let message = format!("`{}` can never finish: {reason}", definition.name);
        found.push(Finding::new(Code::UnproductiveRule, severity, snapshot.span(definition.site), message));
    }
}

fn cyclic(snapshot: &Snapshot, found: &mut Vec<Finding>) {
    let top_down = snapshot.analysis().top_down();
    let grammar = &top_down.grammar;
    for cycle in Recursion::cyclic(grammar, &top_down.sets).cycles {
        let mut steps = super::left_recursion::named_steps(snapshot, &cycle);
        let Some((last, closing)) = steps.pop() else { continue };
        let name = phrase::rule(grammar, cycle.rule);
        let path = super::left_recursion::path(grammar, &cycle, " ⇒ ");
        let message =
            format!("`{name}` can derive just itself (`{path}`), so each of its sentences has endlessly many trees");
        let finding = Finding::warning(Problem::Cyclic(grammar.home(grammar.lhs(last.production))), closing, message);
        let related = steps.into_iter().take(MOST_RELATED);
        found.push(related.fold(finding, |finding, (step, span)| {
            finding.see(span, format!("on to `{}`", phrase::rule(grammar, step.to)))
        }));
    }
}

fn duplicates(snapshot: &Snapshot, rule: RuleId, alternatives: &[Alternative], found: &mut Vec<Finding>) {
    // Hashing pays only for a long list.
    let mut first_with: FxHashMap<Vec<u64>, &Alternative> = FxHashMap::default();
    for alternative in alternatives {
        for group in alternative.elements.iter().filter_map(Element::group).filter(|group| group.label.is_none()) {
            duplicates(snapshot, rule, &group.alternatives, found);
        }
        let first = match alternatives.len() {
            ..8 => alternatives.iter().find(|other| other.reads_as(alternative)).unwrap_or(alternative),
            _ => *first_with.entry(alternative.shape()).or_insert(alternative),
        };
        if first.site != alternative.site {
            let message = format!(
                "the alternative `{}` is written twice",
                phrase::excerpt(&snapshot.written().spell(&alternative.elements))
            );
            let finding =
                Finding::warning(Problem::Duplicate(rule, alternative.site), snapshot.span(alternative.site), message);
            found.push(finding.see(snapshot.span(first.site), "first written here"));
        }
    }
}
