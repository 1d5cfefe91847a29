//! LR(1) automata, made by splitting the states of the LR(0) one.
//!
//! A split state is an LR(0) state, its *core*, with a set for each kernel item and each [`Propagation`], of which the
//! first is that of the lookaheads. A *mask* says which of them count: with all, the result is Knuth's canonical LR(1),
//! and `ielr` finds smaller masks.

use index_vec::IndexVec;
use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::automaton::{Automaton, ReductionId, StateId};
use super::items::Item;
use super::propagation::{Propagation, Source};
use crate::analysis::budget::{Budget, Stop};
use crate::grammar::{Grammar, SetTable, Symbol, TerminalSet};
use crate::limits;

/// For each core, the terminals that count for each kernel item. A core with an empty list is never split.
pub type Masks = IndexVec<StateId, Vec<TerminalSet>>;

pub struct Split<'a> {
    propagations: &'a [Propagation<'a>],
    sets: IndexSet<TerminalSet, FxBuildHasher>,
    /// Each state as its core, followed by the numbers of its sets: item by item, one for each propagation.
    states: IndexSet<Box<[u32]>, FxBuildHasher>,
    /// For each goto and propagation, the last state for which its set was worked out, and that set's number.
    predicted: Vec<Option<(StateId, u32)>>,
    pub automaton: Automaton,
}

/// A move of a core.
struct Move {
    target: StateId,
    /// For each item of the target's kernel, unless the target is never split.
    sources: Vec<Source>,
    /// It takes nothing from the kernel, so it leads to the same state from every split of its core.
    is_fixed: bool,
    last_target: Option<StateId>,
}

fn moves_of(propagations: &[Propagation], core: StateId, masks: Option<&Masks>) -> Vec<Move> {
    let cores = propagations[0].cores;
    let plan = |(_, target): (Symbol, StateId)| {
        let kernel = if masks.is_some_and(|masks| masks[target].is_empty()) { &[] } else { cores.kernel(target) };
        let sources: Vec<Source> = kernel.iter().map(|&item| propagations[0].source(core, item - 1)).collect();
        let is_fixed =
            sources.iter().all(|source| propagations.iter().all(|propagation| propagation.feeders(source).is_empty()));
        Move { target, sources, is_fixed, last_target: None }
    };
    cores.moves(core).map(plan).collect()
}

impl<'a> Split<'a> {
    pub fn new(
        propagations: &'a [Propagation<'a>],
        starts: usize,
        masks: Option<&Masks>,
        budget: &mut Budget,
    ) -> Result<Split<'a>, Stop> {
        let cores = propagations[0].cores;
        let states = (0..starts as u32).map(|start| [start].into()).collect();
        let predicted = vec![None; cores.gotos.len() * propagations.len()];
        let mut split =
            Split { propagations, sets: IndexSet::default(), states, predicted, automaton: Automaton::default() };
        let mut moves: FxHashMap<StateId, Vec<Move>> = FxHashMap::default();
        let mut key = Vec::new();
        while split.automaton.len() < split.states.len() {
            if split.states.len() > limits::LR_STATES {
                return Err(Stop::TooManyStates);
            }
            let state = StateId::new(split.automaton.len());
            let core = split.core(state);
            let moves = moves.entry(core).or_insert_with(|| moves_of(propagations, core, masks));
            let mut steps = 4 * moves.len();
            for step in moves.iter_mut().filter(|step| !step.is_fixed || step.last_target.is_none()) {
                steps += 4 * propagations.len() * step.sources.len();
                step.last_target =
                    Some(split.successor(state, step, masks.map(|masks| &masks[step.target][..]), &mut key));
            }
            budget.spend(steps)?;
            split.automaton.push_copy(cores, core, moves.iter().filter_map(|step| step.last_target));
        }
        Ok(split)
    }

    fn successor(&mut self, state: StateId, step: &Move, mask: Option<&[TerminalSet]>, key: &mut Vec<u32>) -> StateId {
        key.clear();
        key.push(step.target.raw());
        for (position, &source) in step.sources.iter().enumerate() {
            for propagation in 0..self.propagations.len() {
                let whole = self.number(state, source, propagation);
                let masked = mask.map(|mask| mask[position].common(&self.sets[whole as usize]));
                key.push(masked.map_or(whole, |set| self.sets.insert_full(set).0 as u32));
            }
        }
        let known = self.states.get_index_of(&key[..]);
        StateId::new(known.unwrap_or_else(|| self.states.insert_full(key[..].into()).0))
    }

    /// The number of the set that `source` has in the state.
    fn number(&mut self, state: StateId, source: Source, propagation: usize) -> u32 {
        let (known, slot) = match source {
            Source::Kernel(position) => (self.own(state, position, propagation), None),
            Source::Predicted(goto) => {
                let slot = goto.index() * self.propagations.len() + propagation;
                let holds = |&(last, _): &(StateId, u32)| {
                    last == state || self.propagations[propagation].feeders(&source).is_empty()
                };
                (self.predicted[slot].filter(holds).map(|(_, number)| number), Some(slot))
            }
        };
        known.unwrap_or_else(|| {
            let number = self.sets.insert_full(self.set_at(state, source, propagation)).0 as u32;
            slot.into_iter().for_each(|slot| self.predicted[slot] = Some((state, number)));
            number
        })
    }

    pub fn core(&self, state: StateId) -> StateId {
        StateId::from_raw(self.states[state.index()][0])
    }

    fn own(&self, state: StateId, position: u32, propagation: usize) -> Option<u32> {
        self.states[state.index()].get(1 + position as usize * self.propagations.len() + propagation).copied()
    }

    fn set_at(&self, state: StateId, source: Source, propagation: usize) -> TerminalSet {
        let always = &self.propagations[propagation].always;
        let mut set = if let Source::Predicted(goto) = source { always[goto].to_set() } else { always.empty_set() };
        let feeders = self.propagations[propagation].feeders(&source);
        let inherited = feeders.iter().filter_map(|&from| self.own(state, from, propagation));
        inherited.for_each(|own| set.add_all(&self.sets[own as usize]));
        set
    }

    /// What an item of the state carries in one propagation.
    pub fn set_of(&self, state: StateId, item: Item, propagation: usize) -> TerminalSet {
        self.set_at(state, self.propagations[propagation].source(self.core(state), item), propagation)
    }

    /// The lookaheads of every reduction. With masks, these are only the ones that count.
    pub fn lookaheads(&self, grammar: &Grammar) -> SetTable<ReductionId> {
        let of_state = |state| self.automaton.reductions_of(state).map(move |reduction| (state, reduction));
        let reductions = self.automaton.states().flat_map(of_state);
        grammar
            .sets_of(reductions.map(|(state, reduction)| self.set_of(state, self.automaton.reductions[reduction], 0)))
    }
}
