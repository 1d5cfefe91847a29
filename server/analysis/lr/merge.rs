//! Joins split states again wherever the parser would act the same in both, which brings IELR(1) near LALR(1)'s size.
//!
//! Two states can be one only if the states that they lead to can, so each attempt follows the moves of both, and is
//! taken back if it meets a cell that they decide differently.

use index_vec::IndexVec;
use rustc_hash::FxHashMap;

use super::Prepared;
use super::automaton::{Automaton, ReductionId, StateId};
use super::items::Item;
use super::table::{Outcome, by_precedence};
use crate::analysis::budget::{Budget, Stop};
use crate::grammar::{SetTable, Symbol, TerminalId, TerminalSet};

/// The smaller automaton, with its lookaheads.
pub fn alike_states(
    input: &Prepared,
    automaton: &Automaton,
    lookaheads: SetTable<ReductionId>,
    budget: &mut Budget,
) -> Result<(Automaton, SetTable<ReductionId>), Stop> {
    let mut merger = Merger { input, automaton, lookaheads, joined_to: automaton.states().collect() };
    let mut kept: FxHashMap<&[Item], Vec<StateId>> = FxHashMap::default();
    'states: for state in automaton.states() {
        let earlier = kept.entry(automaton.kernel(state)).or_default();
        for &other in earlier.iter() {
            if merger.leader(state) != state || merger.try_join(other, state, budget)? {
                continue 'states;
            }
        }
        earlier.push(state);
    }
    Ok(merger.finish())
}

struct Merger<'a> {
    input: &'a Prepared,
    automaton: &'a Automaton,
    /// A leader has those of all the states that have joined it.
    lookaheads: SetTable<ReductionId>,
    /// An earlier state, or the state itself if it is a *leader*.
    joined_to: IndexVec<StateId, StateId>,
}

/// What the parser does in a cell.
#[derive(PartialEq)]
enum Winner {
    Shift,
    Reduce(Item),
    Error,
}

impl Merger<'_> {
    fn leader(&self, mut state: StateId) -> StateId {
        while self.joined_to[state] != state {
            state = self.joined_to[state];
        }
        state
    }

    fn try_join(&mut self, one: StateId, other: StateId, budget: &mut Budget) -> Result<bool, Stop> {
        let automaton = self.automaton;
        let mut pending = vec![(one, other)];
        let (mut joined, mut widened): (Vec<StateId>, Vec<(ReductionId, TerminalSet)>) = Default::default();
        while let Some((one, other)) = pending.pop() {
            let (one, other) = (self.leader(one), self.leader(other));
            let (kept, joining) = (one.min(other), one.max(other));
            if kept == joining {
                continue;
            }
            if !self.agree(kept, joining) {
                joined.into_iter().for_each(|state| self.joined_to[state] = state);
                widened.into_iter().for_each(|(reduction, added)| self.lookaheads[reduction].remove_all(&added));
                return Ok(false);
            }
            self.joined_to[joining] = kept;
            joined.push(joining);
            for (own, more) in automaton.reductions_of(kept).zip(automaton.reductions_of(joining)) {
                let mut added = self.lookaheads[more].to_set();
                added.remove_all(&self.lookaheads[own]);
                self.lookaheads[own].add_all(&added);
                widened.push((own, added));
            }
            let targets = automaton.moves(kept).zip(automaton.moves(joining)).map(|(one, other)| (one.1, other.1));
            pending.extend(targets.filter(|(one, other)| one != other));
            budget.spend(8 + automaton.own_shifts(kept).len() / 4)?;
        }
        Ok(true)
    }

    /// Whether one state can serve for both: where both act on a terminal, they do the same.
    fn agree(&self, one: StateId, other: StateId) -> bool {
        let mut differing = self.lookaheads.empty_set();
        for (own, others) in self.automaton.reductions_of(one).zip(self.automaton.reductions_of(other)) {
            for (more, less) in [(own, others), (others, own)] {
                let mut only_here = self.lookaheads[more].to_set();
                only_here.remove_all(&self.lookaheads[less]);
                differing.add_all(&only_here);
            }
        }
        differing.iter().all(|terminal| {
            let together = self.winner(&[one, other], terminal);
            [one, other].iter().all(|&state| self.winner(&[state], terminal).is_none_or(|own| Some(own) == together))
        })
    }

    /// The action of a state that has the lookaheads of all of `states`.
    fn winner(&self, states: &[StateId], terminal: TerminalId) -> Option<Winner> {
        let (automaton, input) = (self.automaton, self.input);
        let is_made = |item: &Item| {
            let mut reductions = states.iter().filter_map(|&state| automaton.reduction(state, *item));
            reductions.any(|reduction| self.lookaheads[reduction].contains(terminal))
        };
        let finished = automaton.reductions_of(states[0]).map(|reduction| automaton.reductions[reduction]);
        let mut made = finished.filter(is_made);
        if automaton.expecting(&input.items, states[0], Symbol::Terminal(terminal)).is_empty() {
            return made.next().map(Winner::Reduce);
        }
        let mut first_left = None;
        for item in made {
            match input.items.production(item).and_then(|own| by_precedence(&input.grammar, own, terminal)) {
                Some(Outcome::Shift) => {}
                Some(Outcome::Reduce) => return Some(Winner::Reduce(first_left.unwrap_or(item))),
                Some(Outcome::Error) => return Some(Winner::Error),
                None => first_left = first_left.or(Some(item)),
            }
        }
        Some(Winner::Shift)
    }

    fn finish(self) -> (Automaton, SetTable<ReductionId>) {
        let old = self.automaton;
        let leaders: Vec<StateId> = old.states().filter(|&state| self.leader(state) == state).collect();
        let number = |state: StateId| StateId::new(leaders.partition_point(|&leader| leader < self.leader(state)));
        let numbers: IndexVec<StateId, StateId> = old.states().map(number).collect();
        let mut merged = Automaton::default();
        for &leader in &leaders {
            merged.push_copy(old, leader, &Vec::from_iter(old.moves(leader).map(|(symbol, to)| (symbol, numbers[to]))));
        }
        let reductions = leaders.iter().flat_map(|&leader| old.reductions_of(leader));
        (merged, self.input.grammar.sets_of(reductions.map(|reduction| &self.lookaheads[reduction])))
    }
}
