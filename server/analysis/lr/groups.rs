//! Conflicts grouped by their cause, since one careless alternative can contest hundreds of table cells.

use indexmap::IndexMap;
use itertools::Itertools;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::causes::{self, Classifier, Diagnosis};
use super::{Item, Prepared, StateId, Table};
use crate::code::Cause;
use crate::grammar::{RuleId, Site, Symbol, TerminalId};

/// Conflicts that one change to the grammar would settle.
#[derive(Clone, Debug)]
pub struct ConflictGroup {
    pub cause: Cause,
    /// The rule that the cause is about: the operand, the list, or what is reduced too early.
    pub subject: RuleId,
    pub is_shift_reduce: bool,
    /// The most telling pair comes first.
    pub pairs: Vec<Pair>,
    /// The item to put the finding on.
    pub culprit: Item,
    pub terminals: Vec<TerminalId>,
}

/// A finished item and its rival: another finished item, or one that shifts.
#[derive(Clone, Debug)]
pub struct Pair {
    pub reduce: Item,
    pub rival: Item,
    /// The item that shows the cause, such as the one with the operator or the one that continues the list.
    pub witness: Item,
    pub terminals: Vec<TerminalId>,
    pub states: Vec<StateId>,
}

/// Pairs with the same key have one cause.
#[derive(PartialEq, Eq, Hash)]
struct Key {
    cause: Cause,
    subject: RuleId,
    is_shift_reduce: bool,
    /// Early reductions to one rule differ by their alternative, or by the other rule that could be meant.
    alternative: Option<Site>,
    other_rule: Option<RuleId>,
}

fn key(input: &Prepared, diagnosis: Diagnosis, reduce: Item, rival: Item) -> Key {
    let Diagnosis { cause, subject, .. } = diagnosis;
    let key =
        Key { cause, subject, is_shift_reduce: input.items.next(rival).is_some(), alternative: None, other_rule: None };
    match (cause, input.items.production(reduce), input.lhs(rival)) {
        (Cause::EarlyReduction, _, Some(other)) if !key.is_shift_reduce => {
            Key { subject: subject.min(other), other_rule: Some(subject.max(other)), ..key }
        }
        (Cause::EarlyReduction, Some(production), _) if input.items.dot(reduce) > 1 => {
            Key { alternative: Some(input.grammar.productions[production].site), ..key }
        }
        _ => key,
    }
}

pub fn by_cause(input: &Prepared, table: &Table) -> Vec<ConflictGroup> {
    let classifier = Classifier::new(input, &table.automaton);
    let mut diagnoses: FxHashMap<(StateId, Item, Item), Diagnosis> = FxHashMap::default();
    let mut causes: IndexMap<Key, IndexMap<(Item, Item), Pair, FxBuildHasher>, FxBuildHasher> = IndexMap::default();
    for conflict in &table.conflicts {
        for (reduce, rival) in conflict.pairs().filter(|&(reduce, _)| input.lhs(reduce).is_some()) {
            let diagnose = || classifier.diagnose(conflict.state, reduce, rival);
            let diagnosis = *diagnoses.entry((conflict.state, reduce, rival)).or_insert_with(diagnose);
            let new = || Pair { reduce, rival, witness: diagnosis.witness, terminals: Vec::new(), states: Vec::new() };
            let pairs = causes.entry(key(input, diagnosis, reduce, rival)).or_default();
            let pair = pairs.entry((reduce, rival)).or_insert_with(new);
            pair.terminals.push(conflict.terminal);
            pair.states.push(conflict.state);
        }
    }
    let group = |(key, pairs): (Key, IndexMap<_, Pair, _>)| {
        let mut pairs: Vec<Pair> = pairs.into_values().sorted_by_key(|pair| (pair.reduce, pair.rival)).collect();
        for pair in &mut pairs {
            pair.terminals.sort_unstable();
            pair.terminals.dedup();
            pair.states.dedup();
        }
        let culprit = culprit(input, key.cause, &mut pairs);
        ConflictGroup::new(input, key.cause, key.subject, pairs, culprit)
    };
    causes.into_iter().map(group).collect()
}

/// The item to blame. The pairs that have it go first.
fn culprit(input: &Prepared, cause: Cause, pairs: &mut [Pair]) -> Item {
    match cause {
        Cause::OperatorPrecedence => {}
        Cause::OperatorRule | Cause::Juxtaposition | Cause::EarlyEmpty | Cause::MidRuleAction => {
            return pairs[0].witness;
        }
        _ => return pairs[0].reduce,
    }
    // One operator that lacks a precedence conflicts with all the others: blame the one that is involved most.
    let start = |item: Item| item - input.items.dot(item);
    let both =
        |pair: &Pair| if input.items.dot(pair.witness) == 0 { [pair.witness; 2] } else { [pair.reduce, pair.witness] };
    let involved = pairs.iter().flat_map(both).counts_by(start);
    let weight = |item: &Item| std::cmp::Reverse(involved[&start(*item)]);
    let culprit = pairs.iter().flat_map(both).min_by_key(weight).expect("a group has a pair");
    pairs.sort_by_key(|pair| [pair.reduce, pair.rival].iter().filter(|&&item| start(item) != start(culprit)).count());
    culprit
}

impl ConflictGroup {
    pub fn new(input: &Prepared, cause: Cause, subject: RuleId, pairs: Vec<Pair>, culprit: Item) -> ConflictGroup {
        let terminals = pairs.iter().flat_map(|pair| &pair.terminals).copied().sorted_unstable().dedup().collect();
        let is_shift_reduce = input.items.next(pairs[0].rival).is_some();
        ConflictGroup { cause, subject, is_shift_reduce, pairs, culprit, terminals }
    }

    /// A group of pairs whose shape promised an ambiguity that is not there.
    pub fn early(input: &Prepared, mut pairs: Vec<Pair>) -> ConflictGroup {
        let Diagnosis { cause, subject, witness } = causes::early(input, pairs[0].reduce, pairs[0].rival);
        pairs[0].witness = witness;
        ConflictGroup::new(input, cause, subject, pairs, witness)
    }

    /// The rule whose operators lack a grouping, if every pair is between two of its operators themselves.
    pub fn operand(&self, input: &Prepared) -> Option<RuleId> {
        let is_direct = |pair: &Pair| {
            input.items.seen(pair.rival) == [Symbol::Rule(self.subject)] && input.items.dot(pair.reduce) > 1
        };
        (self.cause.is_about_operators() && self.pairs.iter().all(is_direct)).then_some(self.subject)
    }
}
