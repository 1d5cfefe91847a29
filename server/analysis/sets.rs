//! Nullable, FIRST and FOLLOW.

use index_vec::IndexVec;

use super::usefulness::{self, RuleFlags};
use crate::grammar::{END, Grammar, ProductionId, RuleId, SetTable, Symbol, TerminalId, TerminalSet, Terminals};
use crate::graph::Graph;

pub struct Sets {
    /// For a nullable rule, the production that shows it.
    pub empty_by: IndexVec<RuleId, Option<ProductionId>>,
    pub reachable: RuleFlags,
    pub first: SetTable<RuleId>,
    pub follow: SetTable<RuleId>,
}

impl Sets {
    pub fn new(grammar: &Grammar) -> Sets {
        Sets::of_productions(grammar, |_| true)
    }

    /// The sets of the grammar that has only the `kept` productions, none of which may be nullable by a dropped one.
    pub fn of_productions(grammar: &Grammar, kept: impl Fn(ProductionId) -> bool) -> Sets {
        let mut sets = Sets {
            empty_by: usefulness::nullable(grammar),
            reachable: usefulness::reachable(grammar, &kept),
            first: grammar.empty_sets(grammar.rules.len()),
            follow: grammar.empty_sets(grammar.rules.len()),
        };
        let productions: Vec<ProductionId> =
            grammar.productions.indices().filter(|&production| kept(production)).collect();
        sets.fill_first(grammar, &productions);
        sets.fill_follow(grammar, &productions);
        sets
    }

    fn fill_first(&mut self, grammar: &Grammar, productions: &[ProductionId]) {
        let mut starts_with = Vec::new();
        for &production in productions {
            let lhs = grammar.lhs(production);
            for &symbol in self.left_corners(grammar.rhs(production)) {
                match symbol {
                    Symbol::Terminal(terminal) => self.first[lhs].insert(terminal),
                    Symbol::Rule(rule) => starts_with.push((lhs.raw(), rule.raw())),
                }
            }
        }
        Graph::new(grammar.rules.len(), &starts_with).propagate(&mut self.first);
    }

    fn fill_follow(&mut self, grammar: &Grammar, productions: &[ProductionId]) {
        grammar.starts.iter().for_each(|&start| self.follow[start].insert(END));
        let mut ends = Vec::new();
        let mut optional = grammar.no_terminals();
        for &production in productions {
            let lhs = grammar.lhs(production);
            // What follows: nullable rules, whose FIRST sets are in `optional`, and then a solid symbol or the end.
            let (mut has_optional, mut solid) = (false, None);
            for &symbol in grammar.rhs(production).iter().rev() {
                if let Symbol::Rule(rule) = symbol
                    && (self.reachable[lhs] || !self.reachable[rule])
                {
                    if has_optional {
                        self.follow[rule].add_all(&optional);
                    }
                    match solid {
                        Some(Symbol::Terminal(terminal)) => self.follow[rule].insert(terminal),
                        Some(Symbol::Rule(next)) => self.follow[rule].add_all(&self.first[next]),
                        None => ends.push((rule.raw(), lhs.raw())),
                    }
                }
                if !self.is_nullable(symbol) {
                    (has_optional, solid) = (false, Some(symbol));
                    continue;
                }
                if !std::mem::replace(&mut has_optional, true) {
                    optional.clear();
                }
                self.add_first(&[symbol], &mut optional);
            }
        }
        Graph::new(grammar.rules.len(), &ends).propagate(&mut self.follow);
    }

    pub fn is_nullable(&self, symbol: Symbol) -> bool {
        symbol.rule().is_some_and(|rule| self.empty_by[rule].is_some())
    }

    pub fn all_nullable(&self, symbols: &[Symbol]) -> bool {
        symbols.iter().all(|&symbol| self.is_nullable(symbol))
    }

    /// The symbols that can come first: up to and including the first that cannot be empty.
    pub fn left_corners<'a>(&self, symbols: &'a [Symbol]) -> &'a [Symbol] {
        let solid = symbols.iter().position(|&symbol| !self.is_nullable(symbol));
        solid.map_or(symbols, |index| &symbols[..=index])
    }

    /// Adds FIRST(`symbols`) to `set`, and tells whether they can all be empty.
    pub fn add_first(&self, symbols: &[Symbol], set: &mut Terminals) -> bool {
        symbols.iter().all(|&symbol| {
            match symbol {
                Symbol::Terminal(terminal) => set.insert(terminal),
                Symbol::Rule(rule) => set.add_all(&self.first[rule]),
            }
            self.is_nullable(symbol)
        })
    }

    pub fn can_start(&self, symbols: &[Symbol], terminal: TerminalId) -> bool {
        self.left_corners(symbols).iter().any(|&symbol| self.starts_with(symbol, terminal))
    }

    pub fn starts_with(&self, symbol: Symbol, terminal: TerminalId) -> bool {
        match symbol {
            Symbol::Terminal(own) => own == terminal,
            Symbol::Rule(rule) => self.first[rule].contains(terminal),
        }
    }

    /// The tokens on which a predictive parser picks `production`.
    pub fn predict(&self, grammar: &Grammar, production: ProductionId) -> TerminalSet {
        let mut set = grammar.no_terminals();
        if self.add_first(grammar.rhs(production), &mut set) {
            set.add_all(&self.follow[grammar.lhs(production)]);
        }
        set
    }

    /// FOLLOW of a terminal, which only people ask for.
    pub fn follow_of_terminal(&self, grammar: &Grammar, terminal: TerminalId) -> TerminalSet {
        let mut set = grammar.no_terminals();
        for production in grammar.productions.indices().filter(|&production| self.reachable[grammar.lhs(production)]) {
            let rhs = grammar.rhs(production);
            for index in (0..rhs.len()).filter(|&index| rhs[index] == Symbol::Terminal(terminal)) {
                if self.add_first(&rhs[index + 1..], &mut set) {
                    set.add_all(&self.follow[grammar.lhs(production)]);
                }
            }
        }
        set
    }
}
