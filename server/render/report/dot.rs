//! The automaton for Graphviz.

use super::states::States;
use crate::render::phrase;

pub fn automaton(states: &States) -> String {
    let mut text =
        "digraph automaton {\n  rankdir=LR;\n  node [shape=box, fontname=monospace];\n  edge [fontname=monospace];\n"
            .to_owned();
    for state in states.table.automaton.states().filter(|&state| states.table.reachable[state]) {
        let items: String = states.kernel_and_reductions(state).iter().map(|item| escape(item) + "\\l").collect();
        let colour = if states.has_conflict(state) { ", color=red" } else { "" };
        text += &format!("  {0} [label=\"State {0}\\n{items}\"{colour}];\n", state.index());
        for (symbol, target) in states.moves(state) {
            text += &format!(
                "  {} -> {} [label=\"{}\"];\n",
                state.index(),
                target.index(),
                escape(phrase::symbol(&states.input.grammar, symbol))
            );
        }
    }
    text + "}\n"
}

/// Graphviz reads backslash escapes and character entities in labels.
fn escape(text: &str) -> String {
    text.replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;").replace(['\n', '\r'], " ")
}
