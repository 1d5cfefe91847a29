//! LR(1) automata, made by splitting the states of the LR(0) one.
//!
//! A split state is an LR(0) state, its *core*, with a set for each kernel item and each flow. The first flow is the
//! lookaheads. A *mask* says which of them count: with all, the result is Knuth's canonical LR(1), and `ielr` finds
//! smaller masks.

use index_vec::IndexVec;
use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::automaton::{Automaton, ReductionId, StateId};
use super::flow::Flow;
use super::items::Item;
use crate::analysis::budget::{Budget, Stop};
use crate::grammar::{Grammar, SetTable, TerminalSet, Terminals};
use crate::limits;

/// For each core, the terminals that count for each kernel item. A core with an empty list is never split.
pub type Masks = IndexVec<StateId, Vec<TerminalSet>>;

pub struct Split<'a> {
    flows: &'a [Flow<'a>],
    sets: IndexSet<TerminalSet, FxBuildHasher>,
    /// Each state's core, and the numbers of its sets: item by item, one for each flow.
    states: IndexSet<(StateId, Box<[u32]>), FxBuildHasher>,
    pub automaton: Automaton,
}

impl<'a> Split<'a> {
    pub fn new(
        flows: &'a [Flow<'a>],
        starts: usize,
        masks: Option<&Masks>,
        budget: &mut Budget,
    ) -> Result<Split<'a>, Stop> {
        let cores = flows[0].cores;
        let states = (0..starts).map(|start| (StateId::new(start), Box::default())).collect();
        let mut split = Split { flows, sets: IndexSet::default(), states, automaton: Automaton::default() };
        // A move that takes nothing from the kernel leads to the same state from every split of its core.
        let mut fixed_moves: FxHashMap<StateId, Vec<Option<StateId>>> = FxHashMap::default();
        let mut targets = Vec::new();
        while let Some(&(core, _)) = split.states.get_index(split.automaton.len()) {
            if split.states.len() > limits::LR_STATES {
                return Err(Stop::TooManyStates);
            }
            let state = StateId::new(split.automaton.len());
            let fixed = fixed_moves.entry(core).or_insert_with(|| vec![None; cores.moves(core).count()]);
            budget.spend(4 * fixed.len())?;
            for ((_, target), fixed) in cores.moves(core).zip(fixed) {
                let (split_target, is_fixed) = match *fixed {
                    Some(known) => (known, true),
                    None => split.successor(state, target, masks.map(|masks| &masks[target][..]), budget)?,
                };
                *fixed = is_fixed.then_some(split_target);
                targets.push(split_target);
            }
            split.automaton.push_copy(cores, core, targets.drain(..));
        }
        Ok(split)
    }

    /// The split of the core `target` that `state` leads to, and whether that is so for every split of its own core.
    fn successor(
        &mut self,
        state: StateId,
        target: StateId,
        mask: Option<&[TerminalSet]>,
        budget: &mut Budget,
    ) -> Result<(StateId, bool), Stop> {
        let kernel = if mask.is_some_and(<[_]>::is_empty) { &[] } else { self.flows[0].cores.kernel(target) };
        let (mut numbers, mut is_fixed) = (Vec::with_capacity(kernel.len() * self.flows.len()), true);
        for (position, &item) in kernel.iter().enumerate() {
            for (index, flow) in self.flows.iter().enumerate() {
                let sources = flow.sources(self.core(state), item - 1);
                is_fixed &= sources.kernel_positions.is_empty();
                budget.spend(4 + sources.kernel_positions.len())?;
                let carried = sources.kernel_positions.first().filter(|_| sources.always.is_none() && mask.is_none());
                numbers.push(carried.and_then(|&from| self.own(state, from, index)).unwrap_or_else(|| {
                    let mut set = self.set_of(state, item - 1, index);
                    mask.iter().for_each(|mask| set.keep_only(&mask[position]));
                    self.sets.insert_full(set).0 as u32
                }));
            }
        }
        Ok((StateId::new(self.states.insert_full((target, numbers.into())).0), is_fixed))
    }

    pub fn core(&self, state: StateId) -> StateId {
        self.states[state.index()].0
    }

    fn own(&self, state: StateId, position: u32, flow: usize) -> Option<u32> {
        self.states[state.index()].1.get(position as usize * self.flows.len() + flow).copied()
    }

    /// What an item of the state carries in one flow.
    pub fn set_of(&self, state: StateId, item: Item, flow: usize) -> TerminalSet {
        let sources = self.flows[flow].sources(self.core(state), item);
        let mut set = sources.always.map_or_else(|| self.flows[flow].empty_set(), Terminals::to_set);
        sources
            .kernel_positions
            .iter()
            .filter_map(|&from| self.own(state, from, flow))
            .for_each(|own| set.add_all(&self.sets[own as usize]));
        set
    }

    /// The lookaheads of every reduction. With masks, these are only the ones that count.
    pub fn lookaheads(&self, grammar: &Grammar) -> SetTable<ReductionId> {
        let reductions = self
            .automaton
            .states()
            .flat_map(|state| self.automaton.reductions_of(state).map(move |reduction| (state, reduction)));
        grammar
            .sets_of(reductions.map(|(state, reduction)| self.set_of(state, self.automaton.reductions[reduction], 0)))
    }
}
