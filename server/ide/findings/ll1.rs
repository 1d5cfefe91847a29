//! The wording of LL(1) conflicts.

use itertools::Itertools;

use super::written_text;
use crate::analysis::Analysis;
use crate::analysis::ll1::Ll1Conflict;
use crate::finding::{Code, Finding, Severity};
use crate::grammar::{ProductionId, Role, TerminalId};
use crate::ide::Snapshot;
use crate::render::phrase;

pub fn report(snapshot: &Snapshot, found: &mut Vec<Finding>) {
    let analysis = snapshot.analysis();
    let grammar = &analysis.top_down().grammar;
    let span = |production: ProductionId| snapshot.span(grammar.productions[production].site);
    for (index, conflict) in analysis.ll1_conflicts().iter().enumerate() {
        // An alternative that is written twice has a finding of its own.
        if grammar.rhs(conflict.earlier) == grammar.rhs(conflict.later) && !grammar.is_skip(conflict.later) {
            continue;
        }
        let home = phrase::rule(grammar, grammar.home(conflict.rule));
        let is_symptom = is_caused_by_recursion(analysis, conflict);
        let cause = if is_symptom { ", caused by its left recursion" } else { "" };
        let (kind, clash) = describe(snapshot, conflict);
        let message = format!("{kind} conflict in `{home}`{cause}: {clash}");
        let severity = if is_symptom { Severity::Information } else { Severity::Warning };
        let tokens = phrase::terminals(grammar, &conflict.terminals, "and");
        let finding = Finding::new(Code::Ll1Conflict, severity, span(conflict.later), message).at_index(index);
        found.push(finding.see(span(conflict.earlier), format!("also chosen on {tokens}")));
    }
}

pub fn add_examples(snapshot: &Snapshot, found: &mut [Finding]) {
    let (analysis, grammar) = (snapshot.analysis(), &snapshot.analysis().top_down().grammar);
    for finding in found.iter_mut().filter(|finding| finding.code == Code::Ll1Conflict) {
        let is_cause = |&index: &usize| !is_caused_by_recursion(analysis, &analysis.ll1_conflicts()[index]);
        let Some(index) = finding.index.filter(is_cause) else { continue };
        let Some(input) = &analysis.ll1_inputs()[index] else { continue };
        let next = phrase::terminal(grammar, analysis.ll1_conflicts()[index].terminals[0]);
        let mut words = input.iter().map(|&terminal| phrase::terminal(grammar, terminal)).chain(["•", next]);
        finding.message += &format!("\nShortest input that reaches the choice: `{}`", words.join(" "));
    }
}

pub fn is_caused_by_recursion(analysis: &Analysis, conflict: &Ll1Conflict) -> bool {
    let top_down = analysis.top_down();
    let corners = |production: ProductionId| {
        top_down.sets.left_corners(top_down.grammar.rhs(production)).iter().filter_map(|symbol| symbol.rule())
    };
    let is_loop = |rule| rule == conflict.rule && top_down.grammar.is_helper(rule);
    corners(conflict.earlier)
        .chain(corners(conflict.later))
        .any(|rule| !is_loop(rule) && analysis.left_recursion().in_one_knot(rule, conflict.rule))
}

fn describe(snapshot: &Snapshot, conflict: &Ll1Conflict) -> (&'static str, String) {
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
        return match by_earlier.is_empty() {
            true => (
                "FIRST/FOLLOW",
                format!("`{earlier}` can be empty, so on {all} the parser cannot tell whether to {choice} `{whole}`"),
            ),
            false => (
                "FIRST/FOLLOW",
                format!(
                    "{} can start `{earlier}` and can also follow `{whole}`, so the parser cannot tell whether to {choice} it",
                    tokens(&by_earlier)
                ),
            ),
        };
    }
    if shared.len() == conflict.terminals.len() {
        return ("FIRST/FIRST", format!("`{earlier}` and `{later}` can both start with {all}"));
    }
    if !shared.is_empty() {
        return (
            "FIRST/FIRST",
            format!("`{earlier}` and `{later}` can both start with {}, and are both chosen on {all}", tokens(&shared)),
        );
    }
    if [conflict.earlier, conflict.later].iter().all(|&production| sets.all_nullable(grammar.rhs(production))) {
        return ("FIRST/FOLLOW", format!("`{earlier}` and `{later}` can both be empty, so both are chosen on {all}"));
    }
    let (solid, empty) = if by_earlier.is_empty() { (later, earlier) } else { (earlier, later) };
    (
        "FIRST/FOLLOW",
        format!(
            "both `{solid}` and `{empty}` are chosen on {all}, which can start the first and can also follow `{whole}`"
        ),
    )
}
