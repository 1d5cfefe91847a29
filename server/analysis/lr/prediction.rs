//! Items grouped by the symbol after their dot, as the LR(0) builder needs them.

use index_vec::IndexVec;
use itertools::Itertools;

use super::automaton::RowId;
use super::items::{Item, Items};
use crate::grammar::{RuleId, Symbol, TerminalId};
use crate::lists::Lists;

#[derive(Default)]
pub struct Prediction {
    pub shifts: Vec<Move<TerminalId>>,
    pub gotos: Vec<Move<RuleId>>,
    /// The row of the states whose kernels shift nothing.
    pub row: Option<RowId>,
    /// The items of moves that have more than one.
    pub advanced: Vec<Item>,
    pub finished: Vec<Item>,
}

/// There are hundreds of thousands of these, so they are small.
#[derive(Clone, Copy)]
pub struct Move<S> {
    pub symbol: S,
    /// The only item, or else where the items start in `advanced`.
    first: Item,
    count: u32,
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
    left_corners: Lists<RuleId, RuleId>,
    /// The closure in which each rule was last seen.
    seen_in: IndexVec<RuleId, usize>,
    closures: usize,
    scratch: Vec<Key>,
    pending: Vec<RuleId>,
}

impl<'a> Predictor<'a> {
    pub fn new(items: &'a Items) -> Predictor<'a> {
        let keys = |initial: &[Item]| initial.iter().map(|&item| key(items, item)).sorted_unstable();
        let corners = |initial: &'a [Item]| initial.iter().filter_map(|&item| items.next(item)?.rule()).dedup();
        Predictor {
            items,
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

    /// What the closure adds to a kernel that expects these rules, and how many items that is.
    pub fn of_rules(&mut self, expected: &[RuleId]) -> (Prediction, usize) {
        self.closures += 1;
        self.pending.extend(expected);
        while let Some(rule) = self.pending.pop() {
            if std::mem::replace(&mut self.seen_in[rule], self.closures) != self.closures {
                self.scratch.extend(&self.keys[rule]);
                self.pending.extend(&self.left_corners[rule]);
            }
        }
        let (mut prediction, size) = (Prediction::default(), self.scratch.len());
        self.group(&mut prediction);
        (prediction, size)
    }

    fn group(&mut self, into: &mut Prediction) {
        self.scratch.sort();
        let below = |keys: &[Key], rank: u32| keys.partition_point(|&key| key < u64::from(rank) << 32);
        let (finished, rest) = self.scratch.split_at(below(&self.scratch, 1));
        let (shifts, gotos) = rest.split_at(below(rest, FIRST_RULE));
        let finished = finished.iter().map(|&key| Item::from_raw(key as u32));
        into.finished.clear();
        into.finished.extend(finished.filter(|&item| self.items.production(item).is_some()));
        into.advanced.clear();
        set_moves(&mut into.shifts, shifts, &mut into.advanced, |rank| TerminalId::from_raw(rank - 1));
        set_moves(&mut into.gotos, gotos, &mut into.advanced, |rank| RuleId::from_raw(rank - FIRST_RULE));
        self.scratch.clear();
    }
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
        moves.push(Move { symbol: symbol((run[0] >> 32) as u32), first, count: run.len() as u32 });
    }
}
