//! The LR(0) automaton.
//!
//! What a closure adds depends only on the rules after the kernel's dots, and in real grammars hundreds of states
//! expect the same rules. So each such prediction is worked out once.

use itertools::Itertools;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::automaton::{Automaton, StateId};
use super::items::{Item, Items};
use super::prediction::{Move, Prediction, Predictor};
use crate::analysis::budget::{Budget, Stop};
use crate::grammar::RuleId;
use crate::limits;
use crate::lists::Lists;

pub fn build(items: &Items, budget: &mut Budget) -> Result<Automaton, Stop> {
    let mut kernels = Kernels {
        items,
        all: Lists::default(),
        of_several_items: FxHashMap::default(),
        of_single_item: vec![None; items.len()],
        scratch: Vec::new(),
    };
    for &root in &items.roots {
        kernels.intern([root]);
    }
    let mut predictions: FxHashMap<SmallVec<[RuleId; 4]>, Prediction> = FxHashMap::default();
    let mut predictor = Predictor::new(items);
    let mut automaton = Automaton::default();
    let (mut shifts, mut gotos) = (Vec::new(), Vec::new());
    let (mut own, nothing) = (Prediction::default(), &mut Prediction::default());

    while automaton.len() < kernels.all.len() {
        let state = StateId::new(automaton.len());
        if kernels.all.len() > limits::LR_STATES {
            return Err(Stop::TooManyStates);
        }
        predictor.of_kernel(&kernels.all[state], &mut own);
        let mut steps = kernels.all[state].len();
        let added = match own.gotos.is_empty() {
            true => &mut *nothing,
            false => {
                predictions.entry(own.gotos.iter().map(|step| step.symbol).collect()).or_insert_with_key(|expected| {
                    let (prediction, size) = predictor.of_rules(expected);
                    steps += 4 * size;
                    prediction
                })
            }
        };
        let advanced = [&own.advanced[..], &added.advanced];
        let row = match added.row {
            Some(row) if own.shifts.is_empty() => row,
            _ => {
                steps += kernels.merge(&own.shifts, &added.shifts, advanced, &mut shifts);
                automaton.add_row(shifts.drain(..))
            }
        };
        if own.shifts.is_empty() {
            added.row = Some(row);
        }
        steps += kernels.merge(&own.gotos, &added.gotos, advanced, &mut gotos);
        budget.spend(steps + 4 * (added.shifts.len() + added.gotos.len()))?;
        automaton.push(&kernels.all[state], row, gotos.drain(..), own.finished.iter().merge(&added.finished).copied());
    }
    Ok(automaton)
}

/// Whether the kernel is just `$accept -> S $end •`, which gets no state.
fn only_accepts(items: &Items, kernel: &[Item]) -> bool {
    matches!(*kernel, [item] if items.production(item).is_none() && items.next(item).is_none())
}

struct Kernels<'a> {
    items: &'a Items,
    all: Lists<StateId, Item>,
    of_several_items: FxHashMap<Box<[Item]>, StateId>,
    /// Most kernels have one item, and need no hashing.
    of_single_item: Vec<Option<StateId>>,
    scratch: Vec<Item>,
}

impl Kernels<'_> {
    /// Appends the moves of a state, from those of its kernel and of its prediction. Returns the steps taken.
    fn merge<S: Copy + Ord>(
        &mut self,
        own: &[Move<S>],
        mut added: &[Move<S>],
        [own_items, added_items]: [&[Item]; 2],
        moves: &mut Vec<(S, StateId)>,
    ) -> usize {
        let mut steps = 0;
        // The kernel has few moves and the prediction many, so the latter are taken in runs.
        for step in own.iter().map(Some).chain([None]) {
            let before = step.map_or(added.len(), |step| added.partition_point(|added| added.symbol < step.symbol));
            let run;
            (run, added) = added.split_at(before);
            moves.extend(run.iter().map(|step| (step.symbol, self.intern_whole(step.items(added_items)))));
            let Some(step) = step else { break };
            let is_shared = added.first().is_some_and(|added| added.symbol == step.symbol);
            let shared;
            (shared, added) = added.split_at(usize::from(is_shared));
            let shared = shared.first().map_or(&[][..], |shared| shared.items(added_items));
            steps += shared.len();
            if is_shared || !only_accepts(self.items, step.items(own_items)) {
                moves.push((step.symbol, self.intern(step.items(own_items).iter().merge(shared).copied())));
            }
        }
        steps
    }

    fn intern_whole(&mut self, kernel: &[Item]) -> StateId {
        let known = match kernel {
            [item] => self.of_single_item[item.index()],
            _ => self.of_several_items.get(kernel).copied(),
        };
        known.unwrap_or_else(|| self.intern(kernel.iter().copied()))
    }

    fn intern(&mut self, kernel: impl IntoIterator<Item = Item>) -> StateId {
        let Kernels { all, of_several_items, scratch, .. } = self;
        scratch.clear();
        scratch.extend(kernel);
        if scratch.len() > 1 && self.items.has_cuts {
            self.items.apply_cuts(scratch);
        }
        let mut add = || all.push(scratch.iter().copied());
        match scratch[..] {
            [item] => *self.of_single_item[item.index()].get_or_insert_with(add),
            _ => match of_several_items.get(&scratch[..]) {
                Some(&known) => known,
                None => *of_several_items.entry(scratch[..].into()).or_insert(add()),
            },
        }
    }
}
