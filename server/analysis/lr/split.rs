//! LR(1) automata, made by splitting the states of the LR(0) one.
//!
//! A split state is an LR(0) state, its *core*, with a set for each kernel item. That set has a part for each
//! [`Propagation`], of which the first is that of the lookaheads. A *mask* says which of them count: with all, the
//! result is Knuth's canonical LR(1), and `ielr` finds smaller masks.

use std::ops::Range;
use std::sync::Arc;

use index_vec::IndexVec;

use super::automaton::{Automaton, GotoId, ReductionId, StateId};
use super::items::Item;
use super::propagation::{Propagation, Source};
use crate::analysis::budget::{Budget, Stop};
use crate::grammar::{SetId, SetPool, SetTable, Symbol, TerminalSet};
use crate::limits;
use crate::lists::UniqueLists;

/// For each core, the terminals that count for each kernel item. A core with an empty list is never split.
pub type Masks = IndexVec<StateId, Vec<TerminalSet>>;

pub struct Split {
    pub automaton: Arc<Automaton>,
    pub cores: IndexVec<StateId, StateId>,
    pool: SetPool,
    of_reduction: Vec<SetId>,
}

impl Split {
    pub fn new(
        propagations: &[Propagation],
        starts: usize,
        masks: Option<&Masks>,
        budget: &mut Budget,
    ) -> Result<Split, Stop> {
        let cores = propagations[0].cores;
        let widths = propagations.iter().map(|own| own.always.empty_set().words());
        let parts: Vec<_> = widths.scan(0, |end, width| Some(std::mem::replace(end, *end + width)..*end)).collect();
        let scratch = TerminalSet::of_words(parts[parts.len() - 1].end);
        let mut sets = Sets { propagations, parts, pool: SetPool::new(&scratch), is_new: Vec::new(), scratch };
        // Each state as its core, followed by the sets of its kernel.
        let mut states: UniqueLists<StateId, u32> = UniqueLists::default();
        (0..starts as u32).for_each(|start| _ = states.intern(&[start]));
        let mut plans: IndexVec<StateId, Option<Plan>> = cores.states().map(|_| None).collect();
        let (mut automaton, mut of_reduction, mut key) = (Automaton::default(), Vec::new(), Vec::new());
        while automaton.len() < states.all.len() {
            if states.all.len() > limits::LR_STATES {
                return Err(Stop::TooManyStates);
            }
            let own = &states.all[StateId::new(automaton.len())];
            let core = StateId::from_raw(own[0]);
            let is_first = plans[core].is_none();
            let plan = plans[core].get_or_insert_with(|| Plan::new(propagations, core, masks));
            sets.enter(core, &own[1..], is_first, &mut plan.sets);
            let (mut steps, mut later) = (4 * plan.moves.len(), &plan.slots[..]);
            for (step, &(target, size)) in plan.moves.iter_mut().zip(&plan.targets) {
                let slots;
                (slots, later) = later.split_at(size as usize);
                if is_first || slots.iter().any(|&slot| sets.is_new[slot as usize]) {
                    let own = slots.iter().map(|&slot| plan.sets[slot as usize]);
                    key.clear();
                    key.push(target.raw());
                    match masks {
                        None => key.extend(own.map(SetId::raw)),
                        Some(masks) => {
                            key.extend(own.zip(&masks[target]).map(|(set, mask)| sets.masked(set, mask).raw()))
                        }
                    }
                    step.1 = states.intern(&key);
                    steps += 4 * propagations.len() * slots.len();
                }
            }
            budget.spend(steps)?;
            of_reduction.extend(later.iter().map(|&slot| plan.sets[slot as usize]));
            automaton.push_copy(cores, core, &plan.moves);
        }
        let cores = states.all.iter().map(|own| StateId::from_raw(own[0])).collect();
        Ok(Split { automaton: Arc::new(automaton), cores, pool: sets.pool, of_reduction })
    }

    /// What each finished item carries in some `words` of its set. With masks, that is only what counts.
    pub fn of_reductions(&self, words: Range<usize>) -> SetTable<ReductionId> {
        self.pool.table(self.of_reduction.iter().copied(), words)
    }
}

/// How a core hands its sets on. A move whose sets are those of the core's last split leads where it led then.
struct Plan {
    /// As in the last split: its moves, and the sets in its *slots*, which are the kernel's items and then the gotos.
    moves: Vec<(Symbol, StateId)>,
    sets: Vec<SetId>,
    /// The core that each move leads to, and the size of its kernel, or 0 if it is never split.
    targets: Vec<(StateId, u32)>,
    /// Where each item of those kernels gets its set, and then each finished item.
    slots: Vec<u32>,
}

impl Plan {
    fn new(propagations: &[Propagation], core: StateId, masks: Option<&Masks>) -> Plan {
        let cores = propagations[0].cores;
        let (size, first_goto) = (cores.kernel(core).len() as u32, cores.gotos_of(core).next().map_or(0, GotoId::raw));
        let slot = |item: Item| match propagations[0].source(core, item) {
            Source::Kernel(position) => position,
            Source::Predicted(goto) => size + goto.raw() - first_goto,
        };
        let (moves, mut slots) = (Vec::from_iter(cores.moves(core)), Vec::new());
        let target = |&(_, target): &(Symbol, StateId)| {
            let kernel = if masks.is_some_and(|masks| masks[target].is_empty()) { &[] } else { cores.kernel(target) };
            slots.extend(kernel.iter().map(|&item| slot(item - 1)));
            (target, kernel.len() as u32)
        };
        let targets = moves.iter().map(target).collect();
        slots.extend(cores.reductions_of(core).map(|own| slot(cores.reductions[own])));
        Plan { moves, sets: vec![SetPool::EMPTY; size as usize + cores.gotos_of(core).count()], targets, slots }
    }
}

struct Sets<'a> {
    propagations: &'a [Propagation<'a>],
    /// The words of each propagation's part.
    parts: Vec<Range<usize>>,
    pool: SetPool,
    /// For each slot of the state at hand, whether the last split of its core had another set there.
    is_new: Vec<bool>,
    scratch: TerminalSet,
}

impl Sets<'_> {
    /// Fills the slots for a state. Its `kernel` has no sets if it is a start state, or is never split.
    fn enter(&mut self, core: StateId, kernel: &[u32], is_first_split: bool, slots: &mut [SetId]) {
        let cores = self.propagations[0].cores;
        self.is_new.clear();
        self.is_new.resize(slots.len(), false);
        for ((slot, is_new), &set) in slots.iter_mut().zip(&mut self.is_new).zip(kernel) {
            *is_new = std::mem::replace(slot, SetId::from_raw(set)) != *slot;
        }
        for (slot, goto) in (cores.kernel(core).len()..).zip(cores.gotos_of(core)) {
            let source = Source::Predicted(goto);
            let is_fed_anew = |own: &Propagation| own.feeders(&source).iter().any(|&from| self.is_new[from as usize]);
            if !is_first_split && !self.propagations.iter().any(is_fed_anew) {
                continue;
            }
            self.scratch.clear();
            for (propagation, words) in self.propagations.iter().zip(&self.parts) {
                let part = self.scratch.part_mut(words.clone());
                part.add_all(&propagation.always[goto]);
                for &from in propagation.feeders(&source) {
                    part.add_all(self.pool[slots[from as usize]].part(words.clone()));
                }
            }
            self.is_new[slot] = std::mem::replace(&mut slots[slot], self.pool.intern(&self.scratch)) != slots[slot];
        }
    }

    fn masked(&mut self, set: SetId, mask: &TerminalSet) -> SetId {
        self.pool.intern(&mask.common(&self.pool[set]))
    }
}
