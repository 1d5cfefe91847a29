//! Conflicts grouped by their cause, since one careless alternative can contest hundreds of table cells.

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::{Conflict, Item, Prepared, StateId};
use crate::grammar::{RuleId, Site, Symbol, TerminalId};

/// Conflicts that one change to the grammar would settle.
#[derive(Debug)]
pub struct ConflictGroup {
    pub cause: Cause,
    /// The most telling pair comes first.
    pub pairs: Vec<Pair>,
    /// The item to put the finding on.
    pub culprit: Item,
    pub terminals: Vec<TerminalId>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Cause {
    /// Nothing says how the operators of this rule group.
    Operators(RuleId),
    /// This alternative may be complete while the parser could also read on.
    EarlyReduction(Site),
    /// Two rules, or two alternatives of one, match the same text.
    SameText(RuleId, RuleId),
}

/// A finished item and its rival: another finished item, or one that shifts.
#[derive(Clone, Debug)]
pub struct Pair {
    pub reduce: Item,
    pub rival: Item,
    pub terminals: Vec<TerminalId>,
    pub states: Vec<StateId>,
}

impl ConflictGroup {
    pub fn is_shift_reduce(&self) -> bool {
        !matches!(self.cause, Cause::SameText(..))
    }
}

type Pairs = IndexMap<(Item, Item), Pair, FxBuildHasher>;

pub fn by_cause<'a>(input: &Prepared, conflicts: impl IntoIterator<Item = &'a Conflict>) -> Vec<ConflictGroup> {
    let mut causes: IndexMap<Cause, Pairs, FxBuildHasher> = IndexMap::default();
    for conflict in conflicts {
        let Some((&first, later)) = conflict.reductions.split_first() else { continue };
        let against_shifts = conflict.shifts.iter().map(|&shift| (first, shift));
        let against_first_shift =
            later.iter().flat_map(|&reduce| conflict.shifts.first().map(|&shift| (reduce, shift)));
        let among_reductions = later.iter().map(|&reduce| (reduce, first));
        for (reduce, rival) in against_shifts.chain(against_first_shift).chain(among_reductions) {
            let Some(cause) = cause(input, reduce, rival) else { continue };
            let new = || Pair { reduce, rival, terminals: Vec::new(), states: Vec::new() };
            let pair = causes.entry(cause).or_default().entry((reduce, rival)).or_insert_with(new);
            pair.terminals.push(conflict.terminal);
            pair.states.push(conflict.state);
        }
    }
    causes.into_iter().map(|(cause, pairs)| finish(input, cause, pairs)).collect()
}

fn cause(input: &Prepared, reduce: Item, rival: Item) -> Option<Cause> {
    let (grammar, items) = (&input.grammar, &input.items);
    let reduced = &grammar.productions[items.production(reduce)?];
    let rival_rule = items.production(rival).map(|production| grammar.lhs(production));
    // `E -> E + E` has `E` for its operand, and so has `Sum -> E + E` where `E -> Sum`.
    let is_shared = |last: &&Symbol| items.seen(rival) == [**last] && items.dot(reduce) > 1;
    let operand = items.seen(reduce).last().filter(is_shared).and_then(|last| last.rule());
    Some(match (rival_rule, operand) {
        (Some(other), _) if items.next(rival).is_none() => {
            Cause::SameText(reduced.lhs.min(other), reduced.lhs.max(other))
        }
        (Some(other), Some(operand)) if [other, reduced.lhs].iter().all(|&rule| is_a(input, rule, operand)) => {
            Cause::Operators(operand)
        }
        _ => Cause::EarlyReduction(reduced.site),
    })
}

/// Whether `rule` is `kind`, or one of its alternatives.
fn is_a(input: &Prepared, rule: RuleId, kind: RuleId) -> bool {
    rule == kind || input.items.initial[kind].iter().any(|&item| input.items.rest(item) == [Symbol::Rule(rule)])
}

fn finish(input: &Prepared, cause: Cause, pairs: Pairs) -> ConflictGroup {
    let mut pairs: Vec<Pair> = pairs.into_values().collect();
    for pair in &mut pairs {
        pair.terminals.sort_unstable();
        pair.terminals.dedup();
        pair.states.dedup();
    }
    pairs.sort_by_key(|pair| (pair.reduce, pair.rival));
    let mut culprit = pairs[0].reduce;
    if let Cause::Operators(_) = cause {
        // One operator that lacks a precedence conflicts with all the others: blame the one that is involved most.
        let start = |item: Item| item - input.items.dot(item);
        let mut involved: FxHashMap<Item, usize> = FxHashMap::default();
        let both = |pair: &Pair| [pair.reduce, pair.rival];
        pairs.iter().flat_map(both).for_each(|item| *involved.entry(start(item)).or_default() += 1);
        let weight = |item: &Item| std::cmp::Reverse(involved[&start(*item)]);
        culprit = pairs.iter().flat_map(both).min_by_key(weight).expect("a group has a pair");
        pairs.sort_by_key(|pair| both(pair).iter().filter(|&&item| start(item) != start(culprit)).count());
    }
    let mut terminals: Vec<TerminalId> = pairs.iter().flat_map(|pair| &pair.terminals).copied().collect();
    terminals.sort_unstable();
    terminals.dedup();
    ConflictGroup { cause, pairs, culprit, terminals }
}
