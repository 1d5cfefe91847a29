//! The shortest sentence of each rule, by Knuth's (1977) generalisation of Dijkstra's algorithm.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use index_vec::IndexVec;

use crate::grammar::{Grammar, ProductionId, RuleId, Symbol, TerminalId};

pub struct Shortest {
    /// For a productive rule, the length and the production to start with.
    pub best: IndexVec<RuleId, Option<(usize, ProductionId)>>,
}

impl Shortest {
    pub fn new(grammar: &Grammar) -> Shortest {
        Shortest::of_productions(grammar, |_| true)
    }

    pub fn of_productions(grammar: &Grammar, kept: impl Fn(ProductionId) -> bool) -> Shortest {
        let mut shortest = Shortest { best: grammar.per_rule(None) };
        let (uses, mut unknown) = (grammar.uses(), grammar.rule_counts());
        let known = unknown.indices().filter(|&production| unknown[production] == 0);
        let mut queue: BinaryHeap<_> =
            known.map(|production| Reverse((grammar.rhs(production).len(), production))).collect();
        while let Some(Reverse((length, production))) = queue.pop() {
            let rule = grammar.lhs(production);
            if shortest.best[rule].is_some() || !kept(production) {
                continue;
            }
            shortest.best[rule] = Some((length, production));
            for &(user, _) in &uses[rule] {
                unknown[user] -= 1;
                if unknown[user] == 0 {
                    queue.extend(shortest.length_of(grammar.rhs(user)).map(|length| Reverse((length, user))));
                }
            }
        }
        shortest
    }

    /// `None` if the symbols derive no sentence.
    pub fn length_of(&self, symbols: &[Symbol]) -> Option<usize> {
        symbols.iter().try_fold(0usize, |sum, symbol| {
            let length = symbol.rule().map_or(Some(1), |rule| self.best[rule].map(|best| best.0))?;
            Some(sum.saturating_add(length))
        })
    }

    /// The shortest sentence of `symbols`, whose length the caller has found bearable.
    pub fn sentence(&self, grammar: &Grammar, symbols: &[Symbol]) -> Vec<TerminalId> {
        let mut pending: Vec<Symbol> = symbols.iter().rev().copied().collect();
        let mut sentence = Vec::new();
        while let Some(symbol) = pending.pop() {
            match symbol {
                Symbol::Terminal(terminal) => sentence.push(terminal),
                Symbol::Rule(rule) => {
                    let solid = self.best[rule].filter(|(length, _)| *length > 0);
                    pending.extend(solid.iter().flat_map(|&(_, production)| grammar.rhs(production).iter().rev()));
                }
            }
        }
        sentence
    }
}
