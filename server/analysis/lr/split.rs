//! LR(1) automata, made by splitting the states of the LR(0) one.
//!
//! A split state is an LR(0) state, its *core*, with a lookahead set for each kernel item. A *mask* says which
//! terminals of each set count. With every terminal the result is Knuth's canonical LR(1); `ielr` finds smaller masks.

use index_vec::IndexVec;
use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::Prepared;
use super::automaton::{Automaton, GotoId, StateId};
use super::items::Item;
use super::lookaheads::read_sets;
use crate::analysis::budget::{Budget, Stop};
use crate::analysis::graph::Graph;
use crate::grammar::{Symbol, TerminalSet};
use crate::limits;

/// How lookaheads pass through each LR(0) state, from its kernel items to the rules that it predicts.
pub struct Flow<'a> {
    input: &'a Prepared,
    pub cores: &'a Automaton,
    /// What follows a goto whatever the kernel's lookaheads are.
    always: IndexVec<GotoId, TerminalSet>,
    /// The kernel items, by position, whose lookaheads follow a goto too.
    inherits: IndexVec<GotoId, Vec<u32>>,
}

/// Where an item of a state gets its lookaheads.
pub struct Sources<'a> {
    pub always: Option<&'a TerminalSet>,
    pub kernel_positions: std::borrow::Cow<'a, [u32]>,
}

impl<'a> Flow<'a> {
    pub fn new(input: &'a Prepared, cores: &'a Automaton, budget: &mut Budget) -> Result<Flow<'a>, Stop> {
        let items = &input.items;
        let mut always = read_sets(input, cores);
        let mut inherits = IndexVec::from_vec(vec![Vec::new(); cores.gotos.len()]);
        // The goto on a rule at the end of an item, where what follows the item follows the rule.
        let passes_to = |state: StateId, item: Item| {
            let (first, rest) = items.rest(item).split_first()?;
            cores.goto(state, first.rule().filter(|_| input.sets.all_nullable(rest))?)
        };
        let mut handed_down = Vec::new();
        for state in cores.states() {
            for goto in cores.gotos_of(state) {
                let initial = &items.initial[cores.gotos[goto].0];
                budget.spend(initial.len())?;
                handed_down
                    .extend(initial.iter().filter_map(|&item| Some((goto.raw(), passes_to(state, item)?.raw()))));
            }
        }
        let upwards: Vec<(u32, u32)> = handed_down.iter().map(|&(outer, inner)| (inner, outer)).collect();
        Graph::new(always.len(), &upwards).propagate(&mut always.raw);

        let downwards = Graph::new(always.len(), &handed_down);
        for state in cores.states() {
            for (position, &item) in (0u32..).zip(cores.kernel(state)) {
                let mut pending: Vec<GotoId> = passes_to(state, item).into_iter().collect();
                while let Some(goto) = pending.pop() {
                    budget.spend(1)?;
                    if inherits[goto].last() != Some(&position) {
                        inherits[goto].push(position);
                        pending.extend(downwards.successors(goto.raw()).iter().copied().map(GotoId::from_raw));
                    }
                }
            }
        }
        Ok(Flow { input, cores, always, inherits })
    }

    pub fn sources(&self, core: StateId, item: Item) -> Sources<'_> {
        let predicted = self.input.items.production(item).filter(|_| self.input.items.dot(item) == 0);
        match predicted.and_then(|production| self.cores.goto(core, self.input.grammar.lhs(production))) {
            Some(goto) => Sources { always: Some(&self.always[goto]), kernel_positions: (&self.inherits[goto]).into() },
            None => {
                let position = self.cores.kernel(core).binary_search(&item).map(|position| position as u32);
                Sources { always: None, kernel_positions: position.into_iter().collect() }
            }
        }
    }
}

/// For each core, the terminals that count for each kernel item. A core with an empty list is never split.
pub type Masks = IndexVec<StateId, Vec<TerminalSet>>;

/// Splits states by their lookaheads: all of them, or only those in `masks`.
pub fn split(flow: &Flow, masks: Option<&Masks>, budget: &mut Budget) -> Result<Automaton, Stop> {
    let (cores, nothing) = (flow.cores, flow.input.grammar.no_terminals());
    let mut sets: IndexSet<TerminalSet, FxBuildHasher> = IndexSet::default();
    sets.insert(nothing.clone());
    let mut states: IndexSet<(StateId, Vec<u32>), FxBuildHasher> = IndexSet::default();
    states.extend((0..flow.input.items.roots.len()).map(|start| (StateId::new(start), Vec::new())));
    let mut unsplit: Vec<Option<StateId>> = vec![None; cores.len()];
    let mut automaton = Automaton::default();
    let mut lookahead = nothing;

    while let Some((core, own)) = states.get_index(automaton.len()).cloned() {
        if states.len() > limits::LR_STATES {
            return Err(Stop::TooManyStates);
        }
        let mut moves: Vec<(Symbol, StateId)> = cores.moves(core).collect();
        budget.spend(4 * moves.len())?;
        for (_, target) in &mut moves {
            let mask = masks.map(|masks| &masks[*target]);
            if mask.is_some_and(Vec::is_empty) {
                let state = || StateId::new(states.insert_full((*target, Vec::new())).0);
                *target = *unsplit[target.index()].get_or_insert_with(state);
                continue;
            }
            let kernel = cores.kernel(*target);
            budget.spend(kernel.len() * (4 + lookahead.words()))?;
            let lookaheads = kernel.iter().enumerate().map(|(position, &item)| {
                let sources = flow.sources(core, item - 1);
                lookahead.clear();
                let inherited = sources.kernel_positions.iter().filter_map(|&from| own.get(from as usize));
                inherited.map(|&set| &sets[set as usize]).chain(sources.always).for_each(|set| lookahead.add_all(set));
                mask.iter().for_each(|mask| lookahead.keep_only(&mask[position]));
                sets.get_index_of(&lookahead).unwrap_or_else(|| sets.insert_full(lookahead.clone()).0) as u32
            });
            *target = StateId::new(states.insert_full((*target, lookaheads.collect())).0);
        }
        let finished: Vec<Item> = cores.reductions_of(core).map(|reduction| cores.reductions[reduction]).collect();
        automaton.push(cores.kernel(core), &moves, &finished);
    }
    Ok(automaton)
}
