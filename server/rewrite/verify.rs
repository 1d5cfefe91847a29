//! Checking that two grammars have the same short sentences.
//!
//! Only the rules that a rewrite involves are expanded. The others count as tokens, which keeps the check as sharp in
//! a grammar of thousands of rules as in one of five: if the forms over those tokens agree, so do the sentences.

use std::hash::BuildHasher;

use index_vec::IndexVec;
use rustc_hash::{FxHashMap, FxHashSet};

use super::Rewrite;
use crate::analysis::Analysis;
use crate::grammar::{self, Grammar, ProductionId, RuleId, Symbol};

/// Two infix operators take five symbols to meet.
const LEAST: usize = 5;
const LONGEST: usize = 12;
/// How many sequences each side may put together. The length that is compared is the last that both finish.
const STEPS: usize = 60_000;

/// Whether the rules that `rewrite` changes keep their sentences, up to a length of at least `LEAST`.
pub fn keeps_sentences(analysis: &Analysis, rewrite: &Rewrite) -> bool {
    let grammars = [&*analysis.top_down().grammar, &grammar::for_ll(&rewrite.grammar)];
    let fresh = rewrite.fresh.iter().map(|fresh| &fresh.rule);
    let involved: FxHashSet<RuleId> =
        rewrite.changed.iter().chain(&rewrite.removed).chain(&rewrite.written_out).chain(fresh).copied().collect();
    let compare = |identity: &dyn Fn(Symbol) -> u64, lengths: usize, steps: usize| {
        let mut sides = grammars.map(|grammar| Sentences::new(grammar, identity, &involved, steps));
        for length in 0..=lengths {
            if !sides.iter_mut().all(|side| side.add_length(length).is_some()) {
                return (length > LEAST).then_some(true);
            }
            if rewrite.changed.iter().any(|rule| sides[0].of_rule[rule][length] != sides[1].of_rule[rule][length]) {
                return Some(false);
            }
        }
        Some(true)
    };
    // With many operators that is too much, and then symbols that stand in the same new rules count as one.
    let by_users = || {
        let mut users: FxHashMap<Symbol, Vec<RuleId>> = FxHashMap::default();
        for &rule in &involved {
            rewrite.grammar.rules[rule].for_each_symbol(|symbol, _| users.entry(symbol).or_default().push(rule));
        }
        users.values_mut().for_each(Vec::dedup);
        compare(&|symbol| hash(users.get(&symbol)), LEAST, 40 * STEPS)
    };
    compare(&hash, LONGEST, STEPS).or_else(by_users) == Some(true)
}

pub fn hash(value: impl std::hash::Hash) -> u64 {
    std::hash::BuildHasherDefault::<std::hash::DefaultHasher>::default().hash_one(value)
}

/// A sentence as a polynomial hash, so that joining two is one multiplication.
type Hashes = FxHashSet<u64>;

const RADIX: u64 = 0x9e37_79b9_7f4a_7c15;

struct Sentences<'a> {
    grammar: &'a Grammar,
    identity: &'a dyn Fn(Symbol) -> u64,
    productions: Vec<ProductionId>,
    /// For each expanded rule, its sentences by length.
    of_rule: FxHashMap<RuleId, Vec<Hashes>>,
    steps_left: usize,
}

impl<'a> Sentences<'a> {
    fn new(
        grammar: &'a Grammar,
        identity: &'a dyn Fn(Symbol) -> u64,
        involved: &FxHashSet<RuleId>,
        steps: usize,
    ) -> Sentences<'a> {
        let expanded: IndexVec<RuleId, bool> =
            grammar.rules.indices().map(|rule| involved.contains(&grammar.home(rule))).collect();
        let productions: Vec<ProductionId> =
            grammar.productions.indices().filter(|&production| expanded[grammar.lhs(production)]).collect();
        let of_rule = grammar.rules.indices().filter(|&rule| expanded[rule]).map(|rule| (rule, Vec::new())).collect();
        Sentences { steps_left: steps + 512 * productions.len(), grammar, identity, productions, of_rule }
    }

    fn add_length(&mut self, length: usize) -> Option<()> {
        self.of_rule.values_mut().for_each(|by_length| by_length.push(Hashes::default()));
        let mut productions = std::mem::take(&mut self.productions);
        let mut grew = true;
        while std::mem::take(&mut grew) {
            // Sweeping to and fro settles a long chain of rules in either direction at once.
            productions.reverse();
            for &production in &productions {
                let made = self.derive(self.grammar.rhs(production), length)?;
                let known = &mut self.of_rule.get_mut(&self.grammar.lhs(production))?[length];
                let before = known.len();
                known.extend(made);
                grew |= known.len() > before;
            }
        }
        self.productions = productions;
        Some(())
    }

    /// The sentences of exactly `length` that `symbols` are known to derive.
    fn derive(&mut self, symbols: &[Symbol], length: usize) -> Option<Hashes> {
        let as_token = |&symbol| [Hashes::default(), Hashes::from_iter([(self.identity)(symbol)])];
        let tokens: Vec<[Hashes; 2]> = symbols.iter().map(as_token).collect();
        let expansion = |index: usize| {
            symbols[index].rule().and_then(|rule| self.of_rule.get(&rule)).map_or(&tokens[index][..], Vec::as_slice)
        };
        // Bit n of `fits[i]` says that the symbols from `i` on can be n long.
        let mut fits = vec![1u64; symbols.len() + 1];
        for index in (0..symbols.len()).rev() {
            let lengths = expansion(index).iter().enumerate().filter(|(_, sentences)| !sentences.is_empty());
            fits[index] = lengths.fold(0, |all, (own, _)| all | fits[index + 1] << own);
        }
        let mut steps_left = self.steps_left.checked_sub(1)?;
        let mut prefixes: FxHashSet<(usize, u64)> = FxHashSet::from_iter([(0, 0)]);
        for index in 0..symbols.len() {
            let mut longer = FxHashSet::default();
            for (so_far, prefix) in prefixes {
                let can_finish =
                    |own: usize| length.checked_sub(so_far + own).is_some_and(|rest| fits[index + 1] >> rest & 1 == 1);
                for (own, sentences) in expansion(index).iter().enumerate().filter(|(own, _)| can_finish(*own)) {
                    steps_left = steps_left.checked_sub(sentences.len())?;
                    let shifted = prefix.wrapping_mul(RADIX.wrapping_pow(own as u32));
                    longer.extend(sentences.iter().map(|sentence| (so_far + own, shifted.wrapping_add(*sentence))));
                }
            }
            prefixes = longer;
        }
        self.steps_left = steps_left;
        Some(prefixes.into_iter().filter(|(made, _)| *made == length).map(|(_, sentence)| sentence).collect())
    }
}
