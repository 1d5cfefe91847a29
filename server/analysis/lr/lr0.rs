//! The LR(0) automaton.
//!
//! What a closure adds depends only on the rules after the kernel's dots, and in real grammars hundreds of states
//! expect the same rules. So each such prediction is worked out once, along with the states that it alone leads to.

use index_vec::IndexVec;
use indexmap::IndexSet;
use itertools::Itertools;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::automaton::{Automaton, RowId, StateId};
use super::items::{Item, Items};
use crate::analysis::budget::{Budget, Stop};
use crate::grammar::{RuleId, Symbol, TerminalId};
use crate::limits;

pub fn build(items: &Items, budget: &mut Budget) -> Result<Automaton, Stop> {
    let mut kernels =
        Kernels { items, all: IndexSet::default(), of_single_item: vec![None; items.len()], scratch: Vec::new() };
    for &root in &items.roots {
        kernels.intern([root]);
    }
    let mut predictions: FxHashMap<Vec<RuleId>, Prediction> = FxHashMap::default();
    let mut predicted_in = vec![usize::MAX; items.initial.len()];
    let first_rules =
        |initial: &Vec<Item>| initial.iter().filter_map(|&item| items.next(item)?.rule()).dedup().collect();
    let left_corners = items.initial.iter().map(first_rules).collect();
    let mut automaton = Automaton::default();
    let (mut shifts, mut gotos) = (Vec::new(), Vec::new());

    while let Some(kernel) = kernels.all.get_index(automaton.len()).cloned() {
        if kernels.all.len() > limits::LR_STATES {
            return Err(Stop::TooManyStates);
        }
        let own = Prediction::of_items(items, kernel.iter().copied());
        let expected: Vec<RuleId> = own.gotos.iter().map(|step| step.symbol).collect();
        let mut steps = kernel.len();
        let added = predictions.entry(expected).or_insert_with_key(|expected| {
            let prediction = Prediction::of_rules(items, &left_corners, expected, &mut predicted_in, automaton.len());
            steps += 4 * prediction.advanced.len();
            prediction
        });
        let advanced = [&own.advanced[..], &added.advanced];
        let row = match added.row.filter(|_| own.shifts.is_empty()) {
            Some(row) => row,
            None => {
                steps += kernels.merge(&own.shifts, &mut added.shifts, advanced, &mut shifts);
                automaton.add_row(shifts.drain(..))
            }
        };
        added.row = added.row.or(own.shifts.is_empty().then_some(row));
        steps += kernels.merge(&own.gotos, &mut added.gotos, advanced, &mut gotos);
        budget.spend(steps + 4 * (added.shifts.len() + added.gotos.len()))?;
        automaton.push(&kernel, row, gotos.drain(..), own.finished.iter().merge(&added.finished).copied());
    }
    Ok(automaton)
}

/// Whether the kernel is just `$accept -> S $end •`, which gets no state.
fn only_accepts(items: &Items, kernel: &[Item]) -> bool {
    matches!(*kernel, [item] if items.production(item).is_none() && items.next(item).is_none())
}

struct Kernels<'a> {
    items: &'a Items,
    all: IndexSet<Box<[Item]>, FxBuildHasher>,
    /// Most kernels have one item, and need no hashing.
    of_single_item: Vec<Option<StateId>>,
    scratch: Vec<Item>,
}

impl Kernels<'_> {
    /// Appends the moves of a state, from those of its kernel and of its prediction. Returns the steps taken.
    fn merge<S: Copy + Ord>(
        &mut self,
        own: &[Move<S>],
        mut added: &mut [Move<S>],
        [own_items, added_items]: [&[Item]; 2],
        moves: &mut Vec<(S, StateId)>,
    ) -> usize {
        let mut steps = 0;
        // The kernel has few moves and the prediction many, so the latter are taken in runs.
        for step in own.iter().map(Some).chain([None]) {
            let before = step.map_or(added.len(), |step| added.partition_point(|added| added.symbol < step.symbol));
            let run;
            (run, added) = added.split_at_mut(before);
            moves.extend(run.iter_mut().map(|step| {
                let target = step.target.unwrap_or_else(|| self.intern(step.items(added_items).iter().copied()));
                step.target = Some(target);
                (step.symbol, target)
            }));
            let Some(step) = step else { break };
            let is_shared = added.first().is_some_and(|added| added.symbol == step.symbol);
            let shared;
            (shared, added) = added.split_at_mut(usize::from(is_shared));
            let shared = shared.first().map_or(&[][..], |shared| shared.items(added_items));
            steps += shared.len();
            if is_shared || !only_accepts(self.items, step.items(own_items)) {
                moves.push((step.symbol, self.intern(step.items(own_items).iter().merge(shared).copied())));
            }
        }
        steps
    }

    fn intern(&mut self, kernel: impl IntoIterator<Item = Item>) -> StateId {
        let Kernels { all, scratch, .. } = self;
        scratch.clear();
        scratch.extend(kernel);
        if scratch.len() > 1 && self.items.has_cuts {
            self.items.apply_cuts(scratch);
        }
        let mut look_up =
            || StateId::new(all.get_index_of(&scratch[..]).unwrap_or_else(|| all.insert_full(scratch[..].into()).0));
        match scratch[..] {
            [item] => *self.of_single_item[item.index()].get_or_insert_with(look_up),
            _ => look_up(),
        }
    }
}

/// Items sorted by the symbol after their dot.
#[derive(Default)]
struct Prediction {
    shifts: Vec<Move<TerminalId>>,
    gotos: Vec<Move<RuleId>>,
    /// The row of the states whose kernels shift nothing.
    row: Option<RowId>,
    advanced: Vec<Item>,
    finished: Vec<Item>,
}

struct Move<S> {
    symbol: S,
    span: std::ops::Range<u32>,
    /// The state that these items alone make.
    target: Option<StateId>,
}

impl<S> Move<S> {
    fn items<'a>(&self, advanced: &'a [Item]) -> &'a [Item] {
        &advanced[self.span.start as usize..self.span.end as usize]
    }
}

impl Prediction {
    fn of_rules(
        items: &Items,
        left_corners: &IndexVec<RuleId, Vec<RuleId>>,
        expected: &[RuleId],
        predicted_in: &mut [usize],
        state: usize,
    ) -> Prediction {
        let mut pending = expected.to_vec();
        let mut closure = Vec::new();
        while let Some(rule) = pending.pop() {
            if std::mem::replace(&mut predicted_in[rule.index()], state) != state {
                closure.extend(&items.initial[rule]);
                pending.extend(&left_corners[rule]);
            }
        }
        Prediction::of_items(items, closure.into_iter())
    }

    fn of_items(items: &Items, unsorted: impl Iterator<Item = Item>) -> Prediction {
        // One integer for each item sorts several times faster than a pair.
        let rank = |item: Item| match items.next(item) {
            None => 0,
            Some(Symbol::Terminal(terminal)) => 1 + terminal.raw(),
            Some(Symbol::Rule(rule)) => 1 << 31 | rule.raw(),
        };
        let mut sorted: Vec<u64> = unsorted.map(|item| u64::from(rank(item)) << 32 | u64::from(item.raw())).collect();
        sorted.sort_unstable();
        let before = |rank: u64| sorted.partition_point(|&entry| entry < rank << 32);
        let mut prediction = Prediction {
            shifts: Vec::with_capacity(before(1 << 31) - before(1)),
            advanced: Vec::with_capacity(sorted.len() - before(1)),
            ..Prediction::default()
        };
        for run in sorted.chunk_by(|one, other| one >> 32 == other >> 32) {
            let run_items = run.iter().map(|&entry| Item::from_raw(entry as u32));
            let Some(symbol) = items.next(Item::from_raw(run[0] as u32)) else {
                prediction.finished.extend(run_items.filter(|&item| items.production(item).is_some()));
                continue;
            };
            let start = prediction.advanced.len() as u32;
            prediction.advanced.extend(run_items.map(|item| item + 1));
            let span = start..prediction.advanced.len() as u32;
            match symbol {
                Symbol::Terminal(symbol) => prediction.shifts.push(Move { symbol, span, target: None }),
                Symbol::Rule(symbol) => prediction.gotos.push(Move { symbol, span, target: None }),
            }
        }
        prediction
    }
}
