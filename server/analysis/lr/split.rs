//! LR(1) automata, made by splitting the states of the LR(0) one.
//!
//! A split state is an LR(0) state, its *core*, with a set for each kernel item. That set has a part for each
//! [`Propagation`], of which the first is that of the lookaheads. A *mask* says which of them count: with all, the
//! result is Knuth's canonical LR(1), and `ielr` finds smaller masks.

use std::ops::Range;

use index_vec::IndexVec;

use super::automaton::{Automaton, GotoId, ReductionId, StateId};
use super::propagation::{Propagation, Source};
use crate::analysis::budget::{Budget, Stop};
use crate::grammar::{SetId, SetPool, SetTable, Symbol, TerminalSet};
use crate::limits;
use crate::lists::UniqueLists;

/// For each core, the terminals that count for each kernel item. A core with an empty list is never split.
pub type Masks = IndexVec<StateId, Vec<TerminalSet>>;

pub struct Split {
    pub automaton: Automaton,
    pub cores: IndexVec<StateId, StateId>,
    pool: SetPool,
    /// The words of each propagation's part.
    parts: Vec<Range<usize>>,
    of_reduction: Vec<SetId>,
}

impl Split {
    pub fn new(propagations: &[Propagation], starts: usize, masks: Option<&Masks>, budget: &mut Budget) -> Result<Split, Stop> {
        let cores = propagations[0].cores;
        let widths = propagations.iter().map(|own| own.always.empty_set().words());
        let parts: Vec<_> = widths.scan(0, |end, width| Some(std::mem::replace(end, *end + width)..*end)).collect();
        let scratch = TerminalSet::of_words(parts[parts.len() - 1].end);
        let (pool, predicted) = (SetPool::new(&scratch), cores.gotos.iter().map(|_| SetPool::EMPTY).collect());
        let mut sets = Sets { propagations, parts, pool, kernel: Vec::new(), predicted, scratch };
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
            sets.enter(core, &own[1..], is_first);
            let mut steps = 4 * plan.moves.len();
            for (step, (target, span)) in plan.moves.iter_mut().zip(&plan.targets) {
                let sources = &plan.sources[span.start as usize..span.end as usize];
                let last_sets = &mut plan.last_sets[span.start as usize..span.end as usize];
                let mut is_new = is_first;
                for (last, &source) in last_sets.iter_mut().zip(sources) {
                    is_new |= std::mem::replace(last, sets.of(source)) != *last;
                }
                if is_new {
                    key.clear();
                    key.push(target.raw());
                    match masks {
                        None => key.extend(last_sets.iter().map(|set| set.raw())),
                        Some(masks) => key.extend(last_sets.iter().zip(&masks[*target]).map(|(&set, mask)| sets.masked(set, mask).raw())),
                    }
                    step.1 = states.intern(&key);
                    steps += 4 * propagations.len() * sources.len();
                }
            }
            budget.spend(steps)?;
            of_reduction.extend(plan.reductions.iter().map(|&source| sets.of(source)));
            automaton.push_copy(cores, core, &plan.moves);
        }
        let cores = states.all.iter().map(|own| StateId::from_raw(own[0])).collect();
        Ok(Split { automaton, cores, pool: sets.pool, parts: sets.parts, of_reduction })
    }

    /// What each finished item carries in one propagation. With masks, that is only what counts.
    pub fn of_reductions(&self, propagation: usize) -> SetTable<ReductionId> {
        self.pool.table(self.of_reduction.iter().copied(), self.parts[propagation].clone())
    }
}

/// How a core hands its sets on. A move whose sets are those of the core's last split leads where it led then.
struct Plan {
    /// As in the last split.
    moves: Vec<(Symbol, StateId)>,
    /// The core that each move leads to, and where its kernel's items are in `sources`, unless it is never split.
    targets: Vec<(StateId, Range<u32>)>,
    sources: Vec<Source>,
    last_sets: Vec<SetId>,
    reductions: Vec<Source>,
}

impl Plan {
    fn new(propagations: &[Propagation], core: StateId, masks: Option<&Masks>) -> Plan {
        let (cores, source) = (propagations[0].cores, |item| propagations[0].source(core, item));
        let (moves, mut sources) = (Vec::from_iter(cores.moves(core)), Vec::new());
        let target = |&(_, target): &(Symbol, StateId)| {
            let kernel = if masks.is_some_and(|masks| masks[target].is_empty()) { &[] } else { cores.kernel(target) };
            sources.extend(kernel.iter().map(|&item| source(item - 1)));
            (target, (sources.len() - kernel.len()) as u32..sources.len() as u32)
        };
        let targets = moves.iter().map(target).collect();
        let reductions = cores.reductions_of(core).map(|own| source(cores.reductions[own])).collect();
        Plan { moves, targets, last_sets: vec![SetPool::EMPTY; sources.len()], sources, reductions }
    }
}

/// The sets of the items in the state at hand.
struct Sets<'a> {
    propagations: &'a [Propagation<'a>],
    parts: Vec<Range<usize>>,
    pool: SetPool,
    /// Empty for a start state, and for one that is never split.
    kernel: Vec<SetId>,
    predicted: IndexVec<GotoId, SetId>,
    scratch: TerminalSet,
}

impl Sets<'_> {
    fn enter(&mut self, core: StateId, kernel: &[u32], is_first_split: bool) {
        self.kernel.clear();
        self.kernel.extend(kernel.iter().copied().map(SetId::from_raw));
        for goto in self.propagations[0].cores.gotos_of(core) {
            let source = Source::Predicted(goto);
            if !is_first_split && self.propagations.iter().all(|own| own.feeders(&source).is_empty()) {
                continue;
            }
            self.scratch.clear();
            for (propagation, words) in self.propagations.iter().zip(&self.parts) {
                let part = self.scratch.part_mut(words.clone());
                part.add_all(&propagation.always[goto]);
                let inherited = propagation.feeders(&source).iter().filter_map(|&from| self.kernel.get(from as usize));
                inherited.for_each(|&set| part.add_all(self.pool[set].part(words.clone())));
            }
            self.predicted[goto] = self.pool.intern(&self.scratch);
        }
    }

    fn of(&self, source: Source) -> SetId {
        match source {
            Source::Kernel(position) => self.kernel.get(position as usize).copied().unwrap_or(SetPool::EMPTY),
            Source::Predicted(goto) => self.predicted[goto],
        }
    }

    fn masked(&mut self, set: SetId, mask: &TerminalSet) -> SetId {
        self.pool.intern(&mask.common(&self.pool[set]))
    }
}
