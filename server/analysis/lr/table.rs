//! An automaton with its lookaheads, after precedence has settled what it can.

use std::sync::Arc;

use index_vec::IndexVec;
use rustc_hash::FxHashMap;

use super::automaton::{Automaton, ReductionId, StateId};
use super::items::Item;
use super::{Prepared, ways};
use crate::grammar::{Associativity, END, Grammar, ProductionId, SetTable, Symbol, TerminalId, TerminalSet, Terminals};

pub struct Table {
    pub automaton: Arc<Automaton>,
    /// The tokens on which each reduction is still made.
    pub lookaheads: SetTable<ReductionId>,
    pub decisions: Vec<Decision>,
    /// In order of state, and only in states that the parser can still reach.
    pub conflicts: Vec<Conflict>,
    /// False for states that lay behind a shift that precedence took away.
    pub reachable: IndexVec<StateId, bool>,
    lost_shifts: FxHashMap<(StateId, TerminalId), Outcome>,
}

/// A shift/reduce conflict that precedence settled.
#[derive(Clone, Copy, Debug)]
pub struct Decision {
    pub terminal: TerminalId,
    pub production: ProductionId,
    pub outcome: Outcome,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Outcome {
    Shift,
    Reduce,
    Error,
}

/// A cell of the action table with more than one action.
#[derive(Clone, Debug)]
pub struct Conflict {
    pub state: StateId,
    pub terminal: TerminalId,
    /// The items that shift or accept the terminal.
    pub shifts: Vec<Item>,
    pub reductions: Vec<Item>,
}

impl Conflict {
    /// Finished items with their rivals: enough pairs for each item to be in one.
    pub fn pairs(&self) -> impl Iterator<Item = (Item, Item)> {
        let (&first, later) = self.reductions.split_first().expect("a conflict has a reduction");
        let against_shifts = self.shifts.iter().map(move |&shift| (first, shift));
        let against_first_shift = later.iter().flat_map(|&reduce| self.shifts.first().map(|&shift| (reduce, shift)));
        against_shifts.chain(against_first_shift).chain(later.iter().map(move |&reduce| (reduce, first)))
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Action {
    Shift(StateId),
    Reduce(ProductionId),
    Accept,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Counts {
    pub shift_reduce: usize,
    pub reduce_reduce: usize,
}

impl Counts {
    pub fn of<'a>(conflicts: impl IntoIterator<Item = &'a Conflict>) -> Counts {
        conflicts.into_iter().fold(Counts::default(), |counts, conflict| Counts {
            shift_reduce: counts.shift_reduce + usize::from(!conflict.shifts.is_empty()),
            reduce_reduce: counts.reduce_reduce + conflict.reductions.len() - 1,
        })
    }

    pub fn total(self) -> usize {
        self.shift_reduce + self.reduce_reduce
    }
}

/// What precedence says of reducing `production` when `terminal` could be shifted.
pub fn by_precedence(grammar: &Grammar, production: ProductionId, terminal: TerminalId) -> Option<Outcome> {
    let reduced = grammar.terminals[grammar.productions[production].precedence?].precedence?;
    let shifted = grammar.terminals[terminal].precedence?;
    match (shifted.level.cmp(&reduced.level), shifted.associativity) {
        (std::cmp::Ordering::Greater, _) | (std::cmp::Ordering::Equal, Associativity::Right) => Some(Outcome::Shift),
        (std::cmp::Ordering::Less, _) | (_, Associativity::Left) => Some(Outcome::Reduce),
        (_, Associativity::NonAssociative) => Some(Outcome::Error),
        _ => None,
    }
}

impl Table {
    /// A table in which nothing is settled and no conflict is listed yet.
    pub fn unsettled(automaton: Arc<Automaton>, lookaheads: SetTable<ReductionId>) -> Table {
        Table {
            reachable: IndexVec::from_vec(vec![true; automaton.len()]),
            automaton,
            lookaheads,
            decisions: Vec::new(),
            conflicts: Vec::new(),
            lost_shifts: FxHashMap::default(),
        }
    }

    /// Applies Yacc's precedence rules, and lists the conflicts that remain.
    pub fn settle_by_precedence(&mut self, input: &Prepared, keep_unreachable: bool) {
        let mut shifted = input.grammar.no_terminals();
        for state in self.automaton.states() {
            let reductions = self.automaton.reductions_of(state);
            if reductions.len() == 0 || input.items.only_finishes(self.automaton.kernel(state)) {
                continue;
            }
            shifted.clear();
            self.automaton.add_shifted(&input.items, state, &mut shifted);
            if reductions.len() > 1 || reductions.clone().any(|own| self.lookaheads[own].meets(&shifted)) {
                self.settle_state(input, state, &mut shifted);
                self.list_conflicts(input, state, &shifted);
            }
        }
        if !keep_unreachable && !self.lost_shifts.is_empty() {
            let is_taken = |state: StateId, terminal: TerminalId| self.takes(state, Symbol::Terminal(terminal));
            self.reachable = ways::reachable(&self.automaton, input.items.roots.len(), is_taken);
            self.conflicts.retain(|conflict| self.reachable[conflict.state]);
        }
    }

    /// Reductions are taken in order, so one that wins removes the shift before later ones meet it.
    fn settle_state(&mut self, input: &Prepared, state: StateId, shifted: &mut Terminals) {
        for reduction in self.automaton.reductions_of(state) {
            let Some(production) = input.items.production(self.automaton.reductions[reduction]) else { continue };
            for terminal in self.lookaheads[reduction].common(shifted).iter() {
                let Some(outcome) = by_precedence(&input.grammar, production, terminal) else { continue };
                self.decisions.push(Decision { terminal, production, outcome });
                if outcome != Outcome::Reduce {
                    self.lookaheads[reduction].remove(terminal);
                }
                if outcome != Outcome::Shift {
                    shifted.remove(terminal);
                    self.drop_shift(state, terminal, outcome);
                }
            }
        }
    }

    pub fn drop_shift(&mut self, state: StateId, terminal: TerminalId, outcome: Outcome) {
        self.lost_shifts.insert((state, terminal), outcome);
    }

    /// The terminals that more than one of a state's actions want.
    pub fn contested(&self, shifted: &Terminals, reductions: impl Iterator<Item = ReductionId>) -> TerminalSet {
        let (mut taken, mut contested) = (shifted.to_set(), self.lookaheads.empty_set());
        for lookahead in reductions.map(|reduction| &self.lookaheads[reduction]) {
            if lookahead.meets(&taken) {
                contested.add_all(&lookahead.common(&taken));
            }
            taken.add_all(lookahead);
        }
        contested
    }

    fn list_conflicts(&mut self, input: &Prepared, state: StateId, shifted: &Terminals) {
        let reductions = self.automaton.reductions_of(state);
        for terminal in self.contested(shifted, reductions.clone()).iter() {
            let mut shifts = Vec::new();
            if shifted.contains(terminal) {
                shifts = self.automaton.expecting(&input.items, state, Symbol::Terminal(terminal));
            }
            let rivals = reductions.clone().filter(|&reduction| self.lookaheads[reduction].contains(terminal));
            let reductions = rivals.map(|reduction| self.automaton.reductions[reduction]).collect();
            self.conflicts.push(Conflict { state, terminal, shifts, reductions });
        }
    }

    /// Whether the automaton's move on `symbol` is still in the table.
    pub fn takes(&self, state: StateId, symbol: Symbol) -> bool {
        symbol.terminal().is_none_or(|terminal| !self.lost_shifts.contains_key(&(state, terminal)))
    }

    /// A cell of the action table. A parser takes the first: the shift, else the earliest production.
    pub fn actions(&self, input: &Prepared, state: StateId, terminal: TerminalId) -> Vec<Action> {
        let mut actions = Vec::new();
        match self.lost_shifts.get(&(state, terminal)) {
            Some(Outcome::Error) => return actions,
            Some(_) => {}
            None if terminal == END && self.automaton.accepting_item(&input.items, state).is_some() => {
                actions.push(Action::Accept);
            }
            None => actions.extend(self.automaton.target(state, Symbol::Terminal(terminal)).map(Action::Shift)),
        }
        let reductions = self.automaton.reductions_of(state).filter(|&id| self.lookaheads[id].contains(terminal));
        actions.extend(
            reductions.filter_map(|id| input.items.production(self.automaton.reductions[id])).map(Action::Reduce),
        );
        actions
    }

    pub fn counts(&self) -> Counts {
        Counts::of(&self.conflicts)
    }
}
