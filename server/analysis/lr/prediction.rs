//! Items grouped by the symbol after their dot, as the LR(0) builder needs them.

use index_vec::IndexVec;
use itertools::Itertools;

use super::automaton::{CommonId, RowId, StateId};
use super::items::{Item, Items};
use crate::grammar::{RuleId, Symbol, TerminalId};
use crate::lists::Lists;

#[derive(Default)]
pub struct Prediction {
    pub shifts: Vec<Move<TerminalId>>,
    pub gotos: Vec<Move<RuleId>>,
    /// The row of the states whose kernels shift nothing.
    pub row: Option<RowId>,
    /// Where the shifts of its wide rules are.
    pub common: Option<CommonId>,
    /// The items of moves that have more than one.
    pub advanced: Vec<Item>,
    pub finished: Vec<Item>,
}

#[derive(Clone, Copy)]
pub struct Move<S> {
    pub symbol: S,
    /// The only item, or else where the items start in `advanced`.
    first: Item,
    count: u32,
    /// Where it leads from a state whose kernel has no move on the symbol, once there has been such a state.
    pub target: Option<StateId>,
}

impl<S> Move<S> {
    /// The items, with their dots past the symbol.
    pub fn items<'a>(&'a self, advanced: &'a [Item]) -> &'a [Item] {
        match self.count {
            1 => std::slice::from_ref(&self.first),
            count => &advanced[self.first.index()..][..count as usize],
        }
    }
}

/// An item below the symbol after its dot: finished items sort first, then terminals, then rules.
type Key = u64;
const FIRST_RULE: u32 = 1 << 31;

fn key(items: &Items, item: Item) -> Key {
    let rank = match items.next(item) {
        None => 0,
        Some(Symbol::Terminal(terminal)) => 1 + terminal.raw(),
        Some(Symbol::Rule(rule)) => FIRST_RULE + rule.raw(),
    };
    u64::from(rank) << 32 | u64::from(item.raw())
}

pub struct Predictor<'a> {
    items: &'a Items,
    /// Each rule's initial items, sorted, so that a closure only has runs to merge.
    keys: Lists<RuleId, Key>,
    /// How many productions that start with a terminal make a rule *wide*.
    wide: usize,
    left_corners: Lists<RuleId, RuleId>,
    /// The closure in which each rule was last seen.
    seen_in: IndexVec<RuleId, usize>,
    closures: usize,
    scratch: Vec<Key>,
    pending: Vec<RuleId>,
}

impl<'a> Predictor<'a> {
    pub fn new(items: &'a Items, wide: usize) -> Predictor<'a> {
        let keys = |initial: &[Item]| initial.iter().map(|&item| key(items, item)).sorted_unstable();
        let corners = |initial: &'a [Item]| initial.iter().filter_map(|&item| items.next(item)?.rule()).dedup();
        Predictor {
            items,
            wide,
            keys: items.initial.iter().map(keys).collect(),
            left_corners: items.initial.iter().map(corners).collect(),
            seen_in: items.initial.iter().map(|_| 0).collect(),
            closures: 0,
            scratch: Vec::new(),
            pending: Vec::new(),
        }
    }

    /// Fills `own`, whose memory serves state after state.
    pub fn of_kernel(&mut self, kernel: &[Item], own: &mut Prediction) {
        self.scratch.extend(kernel.iter().map(|&item| key(self.items, item)));
        self.group(own);
    }

    /// What the closure adds to a kernel that expects these rules, with the wide rules, whose shifts it leaves out.
    pub fn of_rules(&mut self, expected: &[RuleId]) -> (Prediction, Vec<RuleId>) {
        self.closures += 1;
        self.pending.extend(expected);
        let (mut prediction, mut wide) = (Prediction::default(), Vec::new());
        while let Some(rule) = self.pending.pop() {
            if std::mem::replace(&mut self.seen_in[rule], self.closures) == self.closures {
                continue;
            }
            let [finished, shifts, gotos] = by_kind(&self.keys[rule]);
            self.scratch.extend(finished);
            if shifts.len() < self.wide {
                self.scratch.extend(shifts);
            } else {
                wide.push(rule);
            }
            self.scratch.extend(gotos);
            self.pending.extend(&self.left_corners[rule]);
        }
        self.group(&mut prediction);
        wide.sort_unstable();
        (prediction, wide)
    }

    pub fn shifts_of(&mut self, rules: &[RuleId]) -> Prediction {
        rules.iter().for_each(|&rule| self.scratch.extend(by_kind(&self.keys[rule])[1]));
        let mut prediction = Prediction::default();
        self.group(&mut prediction);
        prediction
    }

    fn group(&mut self, into: &mut Prediction) {
        self.scratch.sort();
        let [finished, shifts, gotos] = by_kind(&self.scratch);
        let finished = finished.iter().map(|&key| Item::from_raw(key as u32));
        into.finished.clear();
        into.finished.extend(finished.filter(|&item| self.items.production(item).is_some()));
        into.advanced.clear();
        set_moves(&mut into.shifts, shifts, &mut into.advanced, |rank| TerminalId::from_raw(rank - 1));
        set_moves(&mut into.gotos, gotos, &mut into.advanced, |rank| RuleId::from_raw(rank - FIRST_RULE));
        self.scratch.clear();
    }
}

impl Prediction {
    /// About how many items it has.
    pub fn size(&self) -> usize {
        self.shifts.len() + self.gotos.len() + self.advanced.len() + self.finished.len()
    }
}

/// Sorted keys as those of finished items, of shifts and of gotos.
fn by_kind(keys: &[Key]) -> [&[Key]; 3] {
    let below = |keys: &[Key], rank: u32| keys.partition_point(|&key| key < u64::from(rank) << 32);
    let (finished, rest) = keys.split_at(below(keys, 1));
    let (shifts, gotos) = rest.split_at(below(rest, FIRST_RULE));
    [finished, shifts, gotos]
}

fn set_moves<S>(moves: &mut Vec<Move<S>>, keys: &[Key], advanced: &mut Vec<Item>, symbol: impl Fn(u32) -> S) {
    let past = |&key: &Key| Item::from_raw(key as u32 + 1);
    moves.clear();
    moves.reserve_exact(keys.len());
    for run in keys.chunk_by(|one, other| one >> 32 == other >> 32) {
        let first = if let [only] = run {
            past(only)
        } else {
            advanced.extend(run.iter().map(past));
            Item::new(advanced.len() - run.len())
        };
        moves.push(Move { symbol: symbol((run[0] >> 32) as u32), first, count: run.len() as u32, target: None });
    }
}
