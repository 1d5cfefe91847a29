//! The report as text.

use itertools::Itertools;

use super::states::States;
use super::{Details, Report, tables};
use crate::analysis::lr::StateId;
use crate::render::{phrase, tree_text};

/// A grid with more columns than this does not fit a terminal.
const MOST_COLUMNS: usize = 24;
/// With more states than this, only kernels are listed.
const MOST_STATES_IN_FULL: usize = 100;

pub fn report(report: &Report, details: &Details) -> String {
    let link = &|_| String::new();
    let mut text = format!("{}\n", super::facts(report, details).join("\n"));
    let mut section = |title: &str, body: String| text += &format!("\n== {title} ==\n\n{body}");
    section("Productions", tables::productions(report, link).text());
    section("FIRST and FOLLOW", tables::sets(report, tables::named_rules(report), link).text());
    let all_rules = report.analysis.top_down().grammar.rules.indices();
    let ll1 = tables::ll1_grid(report, MOST_COLUMNS, link).unwrap_or_else(|| tables::ll1_list(report, all_rules, link));
    section("LL(1) table (! marks a conflict)", ll1.text());
    if let Some(states) = report.states() {
        let grid = tables::lr_grid(&states, MOST_COLUMNS);
        let title = report.algorithm.title();
        section(
            &format!("{title} automaton"),
            states.table.automaton.states().map(|id| state(&states, id, grid.is_none())).join("\n"),
        );
        grid.into_iter()
            .for_each(|grid| section(&format!("{title} action and goto tables (! marks a conflict)"), grid.text()));
    }
    let conflict = |conflict: &super::Conflict| {
        let trees = conflict.trees.as_ref().map(|(captions, outlines)| {
            format!("\n{}\n", tree_text::draw_pair([&captions[0], &captions[1]], outlines))
        });
        format!("line {}: {}\n{}", conflict.position.line + 1, conflict.message, trees.unwrap_or_default())
    };
    if !details.conflicts.is_empty() {
        section("Conflicts", details.conflicts.iter().map(conflict).join("\n"));
    }
    text
}

fn state(states: &States, state: StateId, with_actions: bool) -> String {
    let (grammar, automaton) = (&states.input.grammar, &states.table.automaton);
    let mut lines: Vec<String> = states.kernel_and_reductions(state);
    if automaton.len() <= MOST_STATES_IN_FULL {
        lines.extend(states.predicted(state).map(|item| format!("+ {item}")));
    }
    let step = |(symbol, target): (_, StateId)| format!("{} ⇒ {}", phrase::symbol(grammar, symbol), target.index());
    let moves = states.moves(state).map(step).join("   ");
    lines.extend((!moves.is_empty()).then(|| format!("on {moves}")));
    let reduction = |reduction| {
        let production = states.input.items.production(automaton.reductions[reduction]);
        let number = production.map_or(0, |production| production.index() + 1);
        format!("reduce by {number} on {}", tables::set(grammar, &states.table.lookaheads[reduction]))
    };
    if with_actions {
        lines.extend(automaton.reductions_of(state).map(reduction));
    }
    let note = match (states.has_conflict(state), states.table.reachable[state]) {
        (true, _) => " (! conflict)",
        (_, false) => " (precedence cuts it off)",
        _ => "",
    };
    format!("State {}{note}\n  {}\n", state.index(), lines.join("\n  "))
}
