//! Checking that two grammars have the same short sentences.
//!
//! Only the rules that a rewrite involves are expanded. The others count as tokens, which keeps the check as sharp in
//! a grammar of thousands of rules as in one of five: if the forms over those tokens agree, so do the sentences.

use index_vec::IndexVec;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::grammar::{Grammar, ProductionId, RuleId, Symbol};

const LONGEST: usize = 16;
/// How many sequences each side may put together. The length that is compared is the last that both finish.
const STEPS: usize = 60_000;

pub struct Side<'a> {
    pub grammar: &'a Grammar,
    /// Equal for the symbols of the two grammars that are the same.
    pub identity: &'a dyn Fn(Symbol) -> u64,
    pub is_expanded: &'a dyn Fn(RuleId) -> bool,
}

/// Whether each pair of rules, one from each side, has the same sentences up to the length that the budget allows.
pub fn same_sentences(sides: [Side; 2], pairs: &[[RuleId; 2]]) -> bool {
    let mut sides = sides.map(Sentences::new);
    for length in 0..=LONGEST {
        if !sides.iter_mut().all(|side| side.add_length(length).is_some()) {
            return length > 1;
        }
        if pairs.iter().any(|pair| sides[0].of_rule[&pair[0]][length] != sides[1].of_rule[&pair[1]][length]) {
            return false;
        }
    }
    true
}

/// A sentence as a polynomial hash, so that joining two is one multiplication.
type Hashes = FxHashSet<u64>;

const RADIX: u64 = 0x9e37_79b9_7f4a_7c15;

struct Sentences<'a> {
    side: Side<'a>,
    productions: Vec<ProductionId>,
    /// For each expanded rule, its sentences by length.
    of_rule: FxHashMap<RuleId, Vec<Hashes>>,
    steps_left: usize,
}

impl<'a> Sentences<'a> {
    fn new(side: Side<'a>) -> Sentences<'a> {
        let grammar = side.grammar;
        let expanded: IndexVec<RuleId, bool> =
            grammar.rules.indices().map(|rule| (side.is_expanded)(grammar.home(rule))).collect();
        let productions: Vec<ProductionId> =
            grammar.productions.indices().filter(|&production| expanded[grammar.lhs(production)]).collect();
        let of_rule = grammar.rules.indices().filter(|&rule| expanded[rule]).map(|rule| (rule, Vec::new())).collect();
        Sentences { steps_left: STEPS + 32 * productions.len(), side, productions, of_rule }
    }

    fn add_length(&mut self, length: usize) -> Option<()> {
        self.of_rule.values_mut().for_each(|by_length| by_length.push(Hashes::default()));
        let mut productions = std::mem::take(&mut self.productions);
        let mut grew = true;
        while std::mem::take(&mut grew) {
            // Sweeping to and fro settles a long chain of rules in either direction at once.
            productions.reverse();
            for &production in &productions {
                let made = self.derive(self.side.grammar.rhs(production), length)?;
                let known = &mut self.of_rule.get_mut(&self.side.grammar.lhs(production))?[length];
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
        let as_token = |&symbol| [Hashes::default(), Hashes::from_iter([(self.side.identity)(symbol)])];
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
