//! The wording of LL(1) conflicts.

use itertools::Itertools;

use super::written_text;
use crate::analysis::ll1::Ll1Conflict;
use crate::document::Snapshot;
use crate::finding::{Finding, Problem, Severity};
use crate::grammar::{ProductionId, Role, TerminalId};
use crate::render::phrase;

pub fn report(snapshot: &Snapshot, found: &mut Vec<Finding>) {
    let analysis = snapshot.analysis();
    let grammar = &analysis.top_down().grammar;
    let span = |production: ProductionId| snapshot.span(grammar.productions[production].site);
    for conflict in analysis.ll1_conflicts() {
        // An alternative that is written twice has a finding of its own.
        if grammar.rhs(conflict.earlier) == grammar.rhs(conflict.later) && !grammar.is_skip(conflict.later) {
            continue;
        }
        let home = phrase::rule(grammar, grammar.home(conflict.rule));
        let is_symptom = analysis.is_caused_by_recursion(conflict);
        let cause = if is_symptom { ", caused by its left recursion" } else { "" };
        let kind = if conflict.is_first_first { "FIRST/FIRST" } else { "FIRST/FOLLOW" };
        let message = format!("{kind} conflict in `{home}`{cause}: {}", describe(snapshot, conflict));
        let severity = if is_symptom { Severity::Information } else { Severity::Warning };
        let tokens = phrase::terminals(grammar, &conflict.terminals, "and");
        let finding = Finding::new(Problem::Ll1(conflict.clone()), severity, span(conflict.later), message);
        found.push(finding.see(span(conflict.earlier), format!("also chosen on {tokens}")));
    }
}

pub fn add_examples(snapshot: &Snapshot, found: &mut [Finding]) {
    let (analysis, grammar) = (snapshot.analysis(), &snapshot.analysis().top_down().grammar);
    for finding in found {
        let Problem::Ll1(conflict) = &finding.problem else { continue };
        if analysis.is_caused_by_recursion(conflict) {
            continue;
        }
        let Some(input) = analysis.ll1_input(conflict) else { continue };
        let next = phrase::terminal(grammar, conflict.terminals[0]);
        let mut words = input.iter().map(|&terminal| phrase::terminal(grammar, terminal)).chain(["•", next]);
        finding.message += &format!("\nShortest input that reaches the choice: `{}`", words.join(" "));
    }
}

fn describe(snapshot: &Snapshot, conflict: &Ll1Conflict) -> String {
    let top_down = snapshot.analysis().top_down();
    let (grammar, sets) = (&top_down.grammar, &top_down.sets);
    let starts = |production: ProductionId, terminal: TerminalId| sets.can_start(grammar.rhs(production), terminal);
    let starting = |production: ProductionId| {
        conflict.terminals.iter().copied().filter(|&terminal| starts(production, terminal)).collect_vec()
    };
    let tokens = |terminals: &[TerminalId]| phrase::terminals(grammar, terminals, "or");
    let [earlier, later] =
        [conflict.earlier, conflict.later].map(|production| written_text(snapshot, grammar, production));
    let whole = match grammar.is_helper(conflict.rule) {
        true => phrase::excerpt(&snapshot.text[snapshot.span(grammar.rules[conflict.rule].site)]),
        false => grammar.rules[conflict.rule].name.to_string(),
    };
    let all = tokens(&conflict.terminals);
    let (by_earlier, by_later) = (starting(conflict.earlier), starting(conflict.later));
    let shared = by_earlier.iter().copied().filter(|terminal| by_later.binary_search(terminal).is_ok()).collect_vec();

    if grammar.is_skip(conflict.later) {
        let choice = if matches!(grammar.rules[conflict.rule].role, Role::Repetition(_)) { "repeat" } else { "enter" };
        if by_earlier.is_empty() {
            return format!(
                "`{earlier}` can be empty, so on {all} the parser cannot tell whether to {choice} `{whole}`"
            );
        }
        let first = tokens(&by_earlier);
        return format!(
            "{first} can start `{earlier}` and can also follow `{whole}`, so the parser cannot tell whether to {choice} it"
        );
    }
    if shared.len() == conflict.terminals.len() {
        return format!("`{earlier}` and `{later}` can both start with {all}");
    }
    if !shared.is_empty() {
        return format!(
            "`{earlier}` and `{later}` can both start with {}, and are both chosen on {all}",
            tokens(&shared)
        );
    }
    if [conflict.earlier, conflict.later].iter().all(|&production| sets.all_nullable(grammar.rhs(production))) {
        return format!("`{earlier}` and `{later}` can both be empty, so both are chosen on {all}");
    }
    let (solid, empty) = if by_earlier.is_empty() { (later, earlier) } else { (earlier, later) };
    format!("both `{solid}` and `{empty}` are chosen on {all}, which can start the first and can also follow `{whole}`")
}
