//! The LR(0) automaton.
//!
//! What a closure adds depends only on the rules after the kernel's dots, and in real grammars hundreds of states
//! expect the same rules. So each such prediction is worked out once, along with the states that it alone leads to.

use indexmap::IndexSet;
use itertools::{EitherOrBoth, Itertools};
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::automaton::{Automaton, StateId};
use super::items::{Item, Items};
use crate::analysis::budget::{Budget, Stop};
use crate::grammar::{RuleId, Symbol};
use crate::limits;

pub fn build(items: &Items, budget: &mut Budget) -> Result<Automaton, Stop> {
    let mut kernels =
        Kernels { items, all: IndexSet::default(), of_single_item: vec![None; items.len()], scratch: Vec::new() };
    for &root in &items.roots {
        kernels.intern([root]);
    }
    let mut predictions: FxHashMap<Vec<RuleId>, Prediction> = FxHashMap::default();
    let mut predicted_in = vec![usize::MAX; items.initial.len()];
    let mut automaton = Automaton::default();
    let mut moves = Vec::new();

    while let Some(kernel) = kernels.all.get_index(automaton.len()).cloned() {
        if kernels.all.len() > limits::LR_STATES {
            return Err(Stop::TooManyStates);
        }
        let own = Prediction::of_items(items, kernel.iter().copied());
        let expected: Vec<RuleId> = own.moves.iter().filter_map(|step| step.symbol.rule()).collect();
        let mut steps = kernel.len();
        let prediction = predictions.entry(expected).or_insert_with_key(|expected| {
            let prediction = Prediction::of_rules(items, expected, &mut predicted_in, automaton.len());
            steps += 4 * prediction.advanced.len();
            prediction
        });
        budget.spend(steps + 4 * prediction.moves.len())?;

        moves.clear();
        let advanced = &prediction.advanced;
        for pair in own.moves.iter().merge_join_by(&mut prediction.moves, |own, added| own.symbol.cmp(&added.symbol)) {
            match pair {
                EitherOrBoth::Left(step) if only_accepts(items, step.items(&own.advanced)) => {}
                EitherOrBoth::Left(step) => {
                    moves.push((step.symbol, kernels.intern(step.items(&own.advanced).iter().copied())))
                }
                EitherOrBoth::Right(step) => {
                    let target = step.target.unwrap_or_else(|| kernels.intern(step.items(advanced).iter().copied()));
                    step.target = Some(target);
                    moves.push((step.symbol, target));
                }
                EitherOrBoth::Both(step, added) => {
                    budget.spend(added.span.len())?;
                    let kernel = step.items(&own.advanced).iter().merge(added.items(advanced));
                    moves.push((step.symbol, kernels.intern(kernel.copied())));
                }
            }
        }
        let finished: Vec<Item> = own.finished.iter().merge(&prediction.finished).copied().collect();
        automaton.push(&kernel, &moves, &finished);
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
    fn intern(&mut self, kernel: impl IntoIterator<Item = Item>) -> StateId {
        let Kernels { all, scratch, .. } = self;
        scratch.clear();
        scratch.extend(kernel);
        if scratch.len() > 1 {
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
struct Prediction {
    moves: Vec<Move>,
    advanced: Vec<Item>,
    finished: Vec<Item>,
}

struct Move {
    symbol: Symbol,
    span: std::ops::Range<u32>,
    /// The state that these items alone make.
    target: Option<StateId>,
}

impl Move {
    fn items<'a>(&self, advanced: &'a [Item]) -> &'a [Item] {
        &advanced[self.span.start as usize..self.span.end as usize]
    }
}

impl Prediction {
    fn of_rules(items: &Items, expected: &[RuleId], predicted_in: &mut [usize], state: usize) -> Prediction {
        let mut pending = expected.to_vec();
        let mut closure = Vec::new();
        while let Some(rule) = pending.pop() {
            if std::mem::replace(&mut predicted_in[rule.index()], state) != state {
                closure.extend(&items.initial[rule]);
                pending.extend(items.initial[rule].iter().filter_map(|&item| items.next(item)?.rule()));
            }
        }
        Prediction::of_items(items, closure.into_iter())
    }

    fn of_items(items: &Items, unsorted: impl Iterator<Item = Item>) -> Prediction {
        let mut sorted: Vec<(Option<Symbol>, Item)> = unsorted.map(|item| (items.next(item), item)).collect();
        sorted.sort();
        let mut prediction = Prediction { moves: Vec::new(), advanced: Vec::new(), finished: Vec::new() };
        for run in sorted.chunk_by(|one, other| one.0 == other.0) {
            let run_items = run.iter().map(|entry| entry.1);
            let Some(symbol) = run[0].0 else {
                prediction.finished.extend(run_items.filter(|&item| items.production(item).is_some()));
                continue;
            };
            let start = prediction.advanced.len() as u32;
            prediction.advanced.extend(run_items.map(|item| item + 1));
            prediction.moves.push(Move { symbol, span: start..prediction.advanced.len() as u32, target: None });
        }
        prediction
    }
}
