//! The states of an automaton in words, for every format.

use itertools::Itertools;

use crate::analysis::lr::{Action, Item, Prepared, StateId, Table};
use crate::grammar::{Symbol, TerminalId};
use crate::render::phrase;

pub struct States<'a> {
    pub input: &'a Prepared,
    pub table: &'a Table,
}

impl States<'_> {
    /// The kernel, and the empty productions that the state reduces. A finished item has its lookaheads.
    pub fn kernel_and_reductions(&self, state: StateId) -> Vec<String> {
        const MOST_LOOKAHEADS: usize = 8;
        let automaton = &self.table.automaton;
        let finished = automaton.reductions_of(state).map(|reduction| automaton.reductions[reduction]);
        let line = |item: Item| match automaton.reduction(state, item) {
            Some(reduction) => {
                let terminals = phrase::ordered(self.table.lookaheads[reduction].iter().take(MOST_LOOKAHEADS + 1));
                let more = (terminals.len() > MOST_LOOKAHEADS).then_some("…");
                let shown =
                    terminals.iter().take(MOST_LOOKAHEADS).map(|&one| phrase::terminal(&self.input.grammar, one));
                format!("{}  [{}]", phrase::plain_item(self.input, item), shown.chain(more).join(" "))
            }
            None => phrase::plain_item(self.input, item),
        };
        automaton.kernel(state).iter().copied().chain(finished).unique().map(line).collect()
    }

    /// The items that the closure adds, other than the empty ones.
    pub fn predicted(&self, state: StateId) -> impl Iterator<Item = String> + '_ {
        let items = self.table.automaton.predicted(&self.input.items, state);
        items.filter(|&item| self.input.items.next(item).is_some()).map(|item| phrase::plain_item(self.input, item))
    }

    pub fn has_conflict(&self, state: StateId) -> bool {
        self.table.conflicts.binary_search_by_key(&state, |conflict| conflict.state).is_ok()
    }

    /// A cell of the action table in the textbook's shorthand. Productions count from 1.
    pub fn actions(&self, state: StateId, terminal: TerminalId) -> Vec<String> {
        let shorthand = |action: Action| match action {
            Action::Shift(target) => format!("s{}", target.index()),
            Action::Reduce(production) => format!("r{}", production.index() + 1),
            Action::Accept => "acc".to_owned(),
        };
        self.table.actions(self.input, state, terminal).into_iter().map(shorthand).collect()
    }

    /// The moves that precedence has left.
    pub fn moves(&self, state: StateId) -> impl Iterator<Item = (Symbol, StateId)> + '_ {
        self.table.automaton.moves(state).filter(move |&(symbol, _)| self.table.takes(state, symbol))
    }
}
