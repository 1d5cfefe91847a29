//! The data from which the page's script draws one state at a time.
//!
//! A large automaton has millions of table cells but few different rows, so lists of numbers are stored once each.

use indexmap::IndexSet;
use serde_json::{Value, json};

use super::states::States;
use crate::grammar::Symbol;
use crate::render::phrase;

pub fn data(states: &States) -> Value {
    let (grammar, items, table) = (&states.input.grammar, &states.input.items, states.table);
    let automaton = &table.automaton;
    let mut lists: IndexSet<Vec<usize>> = IndexSet::new();
    let mut texts: IndexSet<String> = IndexSet::new();
    let mut described = Vec::new();
    for state in automaton.states() {
        let mut list = |numbers: Vec<usize>| lists.insert_full(numbers).0;
        let kernel = automaton.kernel(state).iter().map(|&item| phrase::plain_item(states.input, item));
        let kernel: Vec<usize> = kernel.map(|text| texts.insert_full(text).0).collect();
        let entered_by = automaton.kernel(state).first().and_then(|&item| items.seen(item).last());
        let entered_by = entered_by.map_or("", |&symbol| phrase::symbol(grammar, symbol));
        let (shifts, gotos): (Vec<_>, Vec<_>) =
            states.moves(state).partition(|(symbol, _)| matches!(symbol, Symbol::Terminal(_)));
        // Keywords lead to the same states from everywhere, so they are kept apart from the moves that vary.
        let targets = shifts.iter().map(|(_, target)| target.index());
        let (common, own): (Vec<_>, Vec<_>) = targets.partition(|&target| automaton.kernel(target.into()).len() == 1);
        let reductions: Vec<Value> = automaton
            .reductions_of(state)
            .map(|reduction| {
                let production = items.production(automaton.reductions[reduction]).map(|production| {
                    format!("{}: {}", production.index() + 1, phrase::production(grammar, production))
                });
                let terminals = phrase::ordered(table.lookaheads[reduction].iter());
                json!([
                    texts.insert_full(production.unwrap_or_default()).0,
                    list(terminals.iter().map(|one| one.index()).collect())
                ])
            })
            .collect();
        let conflicts = &table.conflicts[table.conflicts.partition_point(|conflict| conflict.state < state)..];
        described.push(json!({
            "symbol": entered_by,
            "items": kernel,
            "shifts": [list(common), list(own)],
            "gotos": list(gotos.iter().map(|(_, target)| target.index()).collect()),
            "reductions": reductions,
            "accepts": automaton.accepting_item(items, state).is_some(),
            "conflicts": conflicts.iter().take_while(|conflict| conflict.state == state).map(|conflict| conflict.terminal.index()).collect::<Vec<_>>(),
        }));
    }
    let terminals: Vec<&str> =
        grammar.terminals.indices().map(|terminal| phrase::terminal(grammar, terminal)).collect();
    json!({"terminals": terminals, "texts": Vec::from_iter(texts), "lists": Vec::from_iter(lists), "states": described})
}
