//! Whole inputs round two derivations from one rule.
//!
//! A parser stands at a rule once all to its left, in each rule above it, has been read. That is shortest if each such
//! symbol derives its shortest sentence, so Dijkstra's algorithm over the rules finds it.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashMap;

use super::Example;
use crate::analysis::shortest::Shortest;
use crate::grammar::{Grammar, ProductionId, RuleId, Symbol, TerminalId};

/// Longer input teaches nothing.
const LONGEST: usize = 200;

pub struct Surroundings<'a> {
    grammar: &'a Grammar,
    shortest: Shortest,
    /// The symbol of a production by which each rule is best reached. A start symbol has none.
    ways: FxHashMap<RuleId, Option<(ProductionId, usize)>>,
}

impl Surroundings<'_> {
    pub fn new(grammar: &Grammar) -> Surroundings<'_> {
        let (shortest, mut ways) = (Shortest::new(grammar), FxHashMap::default());
        let mut queue = BinaryHeap::from_iter(grammar.starts.iter().map(|&start| Reverse(((0, 0, 0), start, None))));
        while let Some(Reverse(((before, all, depth), rule, way))) = queue.pop() {
            if ways.contains_key(&rule) || before > LONGEST || depth > LONGEST {
                continue;
            }
            ways.insert(rule, way);
            for &production in &grammar.rules[rule].productions {
                let Some(whole) = shortest.length_of(grammar.rhs(production)).filter(|&length| length <= LONGEST)
                else {
                    continue;
                };
                let mut before = before;
                for (position, &symbol) in grammar.rhs(production).iter().enumerate() {
                    let own = shortest.length_of(&[symbol]).expect("the production is productive");
                    let cost = (before, all + whole - own, depth + 1);
                    queue.extend(symbol.rule().map(|inner| Reverse((cost, inner, Some((production, position))))));
                    before += own;
                }
            }
        }
        Surroundings { grammar, shortest, ways }
    }

    /// The input before the examples' point, and what each has after it.
    pub fn inputs(&self, examples: &[Example; 2]) -> Option<(Vec<TerminalId>, [Vec<TerminalId>; 2])> {
        let leaves: [Vec<Symbol>; 2] = examples.each_ref().map(|example| example.tree.leaves().collect());
        let (tree, point) = (&examples[0].tree, examples[0].point);
        let (mut rule, mut before, mut after) =
            (tree[tree.root].symbol.rule()?, leaves[0][..point].to_vec(), Vec::new());
        while let Some((production, position)) = *self.ways.get(&rule)? {
            before.splice(..0, self.grammar.rhs(production)[..position].iter().copied());
            after.extend(&self.grammar.rhs(production)[position + 1..]);
            rule = self.grammar.lhs(production);
        }
        let sentence = |symbols: &[Symbol]| {
            (self.shortest.length_of(symbols)? <= LONGEST).then(|| self.shortest.sentence(self.grammar, symbols))
        };
        let [one, other] = leaves.map(|leaves| sentence(&[&leaves[point..], &after].concat()));
        Some((sentence(&before)?, [one?, other?]))
    }
}
