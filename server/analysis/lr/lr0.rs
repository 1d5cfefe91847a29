//! The LR(0) automaton.
//!
//! What a closure adds depends only on the rules after the kernel's dots, and in real grammars hundreds of states
//! expect the same rules. So each such prediction is worked out once, and so are the shifts of each set of wide rules.

use index_vec::IndexVec;
use itertools::{EitherOrBoth, Itertools};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::Prepared;
use super::automaton::{Automaton, CommonId, CommonShifts, Shift, StateId};
use super::items::{Item, Items};
use super::prediction::{Move, Prediction, Predictor};
use crate::analysis::budget::{Budget, Stop};
use crate::grammar::{RuleId, TerminalId};
use crate::limits;
use crate::lists::UniqueLists;

/// With this many productions that start with a terminal, a rule's shifts are worth keeping apart.
pub const WIDE: usize = 16;

pub fn build(input: &Prepared, wide: usize, budget: &mut Budget) -> Result<Automaton, Stop> {
    let items = &input.items;
    let mut kernels = Kernels {
        items,
        known: UniqueLists::default(),
        of_single_item: vec![None; items.len()],
        scratch: Vec::new(),
        steps: 0,
    };
    for &root in &items.roots {
        kernels.intern([&[root], &[], &[]]);
    }
    let mut predictions: FxHashMap<SmallVec<[RuleId; 4]>, usize> = FxHashMap::default();
    let mut predicted = vec![Prediction::default()];
    let mut commons: IndexVec<CommonId, Common> = IndexVec::new();
    let mut by_rules: FxHashMap<Vec<RuleId>, CommonId> = FxHashMap::default();
    let (mut predictor, mut automaton) = (Predictor::new(items, wide), Automaton::for_items(items.len()));
    let (mut own, mut no_common, mut shifts, mut gotos) =
        (Prediction::default(), Common::default(), Vec::new(), Vec::new());

    while automaton.len() < kernels.known.all.len() {
        let state = StateId::new(automaton.len());
        if kernels.known.all.len() > limits::LR_STATES {
            return Err(Stop::TooManyStates);
        }
        let kernel = &kernels.known.all[state];
        if let Some(row) = predicted[0].row.filter(|_| items.only_finishes(kernel)) {
            automaton.push(kernel, row, [], kernel.iter().copied());
            continue;
        }
        predictor.of_kernel(kernel, &mut own);
        let predict = |expected: &SmallVec<[RuleId; 4]>| {
            let (prediction, wide) = predictor.of_rules(expected);
            let add_common = |rules: &Vec<RuleId>| {
                let moves = predictor.shifts_of(rules);
                kernels.steps += 4 * moves.size();
                commons.push(Common { rules: rules.clone(), open: (0..moves.shifts.len()).collect(), moves })
            };
            let common = (!wide.is_empty()).then(|| *by_rules.entry(wide).or_insert_with_key(add_common));
            kernels.steps += 4 * prediction.size();
            predicted.push(Prediction { common, ..prediction });
            predicted.len() - 1
        };
        let number = match own.gotos.is_empty() {
            true => 0,
            false => *predictions.entry(own.gotos.iter().map(|step| step.symbol).collect()).or_insert_with_key(predict),
        };
        let added = &mut predicted[number];
        let row = added.row.filter(|_| own.shifts.is_empty()).unwrap_or_else(|| {
            let common = added.common.map_or(&mut no_common, |common| &mut commons[common]);
            kernels.add_shifts(&own, added, common, &mut shifts);
            automaton.add_row(shifts.drain(..), added.common)
        });
        if own.shifts.is_empty() {
            added.row = Some(row);
        }
        let moves = side_by_side(&own.gotos, &mut added.gotos);
        gotos.extend(moves.filter_map(|both| kernels.follow(both, [&own.advanced, &added.advanced], |_| &[])));
        budget.spend(std::mem::take(&mut kernels.steps) + own.size() + 4 * (added.shifts.len() + added.gotos.len()))?;
        let finished = own.finished.iter().merge(&added.finished).copied();
        automaton.push(&kernels.known.all[state], row, gotos.drain(..), finished);
    }
    automaton.commons = commons.into_iter().map(|common| common.finish(input)).collect();
    Ok(automaton)
}

/// [`CommonShifts`] in the making.
#[derive(Default)]
struct Common {
    rules: Vec<RuleId>,
    moves: Prediction,
    /// The moves that no state has taken yet. Their targets may never exist.
    open: Vec<usize>,
}

impl Common {
    fn finish(self, input: &Prepared) -> CommonShifts {
        let mut terminals = input.grammar.no_terminals();
        terminals.extend(self.moves.shifts.iter().map(|step| step.symbol));
        let shifts = self.moves.shifts.iter().filter_map(|step| Some((step.symbol, step.target?))).collect();
        CommonShifts { rules: self.rules, terminals, shifts }
    }
}

/// The moves of a kernel and of its prediction on one symbol.
type Both<'a, S> = EitherOrBoth<&'a Move<S>, &'a mut Move<S>>;

fn side_by_side<'a, S: Ord>(own: &'a [Move<S>], added: &'a mut [Move<S>]) -> impl Iterator<Item = Both<'a, S>> {
    own.iter().merge_join_by(added, |own, added| own.symbol.cmp(&added.symbol))
}

fn symbol<S: Copy>(both: &Both<S>) -> S {
    both.as_ref().map_any(|own| own.symbol, |added| added.symbol).into_left()
}

struct Kernels<'a> {
    items: &'a Items,
    known: UniqueLists<StateId, Item>,
    /// Most kernels have one item, and need no hashing.
    of_single_item: Vec<Option<StateId>>,
    scratch: Vec<Item>,
    steps: usize,
}

impl Kernels<'_> {
    /// Appends a state's own shifts. Targets are numbered in the order of their terminals, those of common shifts too.
    fn add_shifts(&mut self, own: &Prediction, added: &mut Prediction, common: &mut Common, shifts: &mut Vec<Shift>) {
        let Prediction { shifts: common_moves, advanced, .. } = &mut common.moves;
        let mut open = std::mem::take(&mut common.open).into_iter().peekable();
        self.steps += open.len();
        for both in side_by_side(&own.shifts, &mut added.shifts).map(Some).chain([None]) {
            let terminal = both.as_ref().map(symbol);
            while let Some(index) = open.next_if(|&index| terminal.is_none_or(|own| common_moves[index].symbol <= own))
            {
                let step = common_moves[index];
                match Some(step.symbol) == terminal {
                    true => common.open.push(index),
                    false => common_moves[index].target = self.intern([step.items(advanced), &[], &[]]),
                }
            }
            let common_items = |terminal: TerminalId| {
                let found = common_moves.binary_search_by_key(&terminal, |step| step.symbol);
                found.map_or(&[][..], |index| common_moves[index].items(advanced))
            };
            if let Some(shift) = both.and_then(|both| self.follow(both, [&own.advanced, &added.advanced], common_items))
            {
                shifts.push(shift);
            }
        }
    }

    fn follow<'a, S: Copy>(
        &mut self,
        both: Both<S>,
        [own_items, added_items]: [&[Item]; 2],
        common_items: impl Fn(S) -> &'a [Item],
    ) -> Option<(S, StateId)> {
        let symbol = symbol(&both);
        let target = match both.left_and_right() {
            (None, Some(added)) => {
                added.target =
                    added.target.or_else(|| self.intern([added.items(added_items), common_items(symbol), &[]]));
                added.target
            }
            (own, added) => {
                let added = added.map_or(&[][..], |added| added.items(added_items));
                self.intern([own.map_or(&[], |own| own.items(own_items)), added, common_items(symbol)])
            }
        };
        Some((symbol, target?))
    }

    /// The state with the items of all parts, each of which is sorted. `$accept -> S $end •` alone gets none.
    fn intern(&mut self, parts: [&[Item]; 3]) -> Option<StateId> {
        let Kernels { items, known, scratch, .. } = self;
        let kernel = match parts {
            [only, [], []] if !items.has_cuts() => only,
            _ => {
                scratch.clear();
                parts.into_iter().for_each(|part| scratch.extend_from_slice(part));
                scratch.sort();
                if scratch.len() > 1 && items.has_cuts() {
                    items.apply_cuts(scratch);
                }
                &scratch[..]
            }
        };
        self.steps += kernel.len();
        match *kernel {
            [item] if items.next(item).is_none() && items.production(item).is_none() => None,
            [item] => Some(*self.of_single_item[item.index()].get_or_insert_with(|| known.all.push([item]))),
            _ => Some(known.intern(kernel)),
        }
    }
}
