//! LR automata and their conflicts: one automaton type, several builders.

mod automaton;
pub mod causes;
pub mod groups;
mod ielr;
mod items;
mod lookaheads;
mod lr0;
mod merge;
mod prediction;
mod propagation;
mod relation;
mod split;
mod table;
#[cfg(test)]
mod tests;
mod ways;

use std::sync::Arc;

pub use automaton::{Automaton, ReductionId, StateId};
use index_vec::IndexVec;
pub use items::{Item, Items};
use lookaheads::Lookaheads;
pub use propagation::Propagation;
pub use split::Split;
pub use table::{Action, Conflict, Counts, Decision, Outcome, Table};
pub use ways::Predecessors;

use super::budget::{Budget, Stop};
use super::sets::Sets;
use super::{TopDown, usefulness};
use crate::grammar::{Grammar, ProductionId, RuleId, TerminalSet};
use crate::settings::ParserKind;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Algorithm {
    Lr0,
    Slr1,
    Lalr1,
    Ielr1,
    Lr1,
}

impl Algorithm {
    pub const ALL: [Algorithm; 5] =
        [Algorithm::Lr0, Algorithm::Slr1, Algorithm::Lalr1, Algorithm::Ielr1, Algorithm::Lr1];

    pub fn of_parser(kind: ParserKind) -> Option<Algorithm> {
        Algorithm::ALL.into_iter().find(|algorithm| algorithm.parser() == kind)
    }

    pub fn parser(self) -> ParserKind {
        [ParserKind::Lr0, ParserKind::Slr1, ParserKind::Lalr1, ParserKind::Ielr1, ParserKind::Lr1][self as usize]
    }

    pub fn title(self) -> &'static str {
        ["LR(0)", "SLR(1)", "LALR(1)", "IELR(1)", "LR(1)"][self as usize]
    }
}

/// A grammar without the productions that no sentence uses, ready for any builder.
pub struct Prepared {
    pub grammar: Arc<Grammar>,
    pub useful: IndexVec<ProductionId, bool>,
    pub sets: Arc<Sets>,
    pub items: Items,
}

impl Prepared {
    pub fn new(grammar: Arc<Grammar>) -> Prepared {
        let useful = usefulness::useful_productions(&grammar);
        Prepared::keeping(grammar, useful)
    }

    /// For a grammar that is the same top-down and bottom-up. Unless it has useless parts, so are its sets.
    pub fn sharing(TopDown { grammar, sets }: &TopDown) -> Prepared {
        let useful = usefulness::useful_productions(grammar);
        if useful.iter().any(|&is_useful| !is_useful) {
            return Prepared::keeping(grammar.clone(), useful);
        }
        Prepared { grammar: grammar.clone(), useful, sets: sets.clone(), items: Items::new(grammar, |_| true) }
    }

    /// Whether the two have the same automata. Names and precedence make no difference to those.
    pub fn is_like(&self, other: &Prepared) -> bool {
        self.grammar.terminals.len() == other.grammar.terminals.len() && self.items == other.items
    }

    /// The rule of an item. Those of `$accept` have none.
    pub fn lhs(&self, item: Item) -> Option<RuleId> {
        self.items.production(item).map(|production| self.grammar.lhs(production))
    }

    pub fn keeping(grammar: Arc<Grammar>, useful: IndexVec<ProductionId, bool>) -> Prepared {
        let sets = Arc::new(Sets::of_productions(&grammar, |production| useful[production]));
        let items = Items::new(&grammar, |production| useful[production]);
        Prepared { grammar, useful, sets, items }
    }
}

/// The LR(0) automaton.
pub fn cores(input: &Prepared, budget: &mut Budget) -> Result<Arc<Automaton>, Stop> {
    lr0::build(input, lr0::WIDE, budget).map(Arc::new)
}

/// The LR(0) automaton with LALR(1) lookaheads, from which every other kind is made.
pub struct Base {
    pub automaton: Arc<Automaton>,
    pub lookaheads: Lookaheads,
}

impl Base {
    pub fn new(input: &Prepared, budget: &mut Budget) -> Result<Base, Stop> {
        Base::on(cores(input, budget)?, input, budget)
    }

    pub fn on(automaton: Arc<Automaton>, input: &Prepared, budget: &mut Budget) -> Result<Base, Stop> {
        Ok(Base { lookaheads: lookaheads::compute(input, &automaton, budget)?, automaton })
    }

    /// The table of `algorithm`, before precedence.
    pub fn table(&self, input: &Prepared, algorithm: Algorithm, budget: &mut Budget) -> Result<Table, Stop> {
        let on_cores = |lookahead: &dyn Fn(ProductionId) -> TerminalSet| {
            let productions = self.automaton.reductions.iter().filter_map(|&item| input.items.production(item));
            Table::unsettled(self.automaton.clone(), input.grammar.sets_of(productions.map(lookahead)))
        };
        Ok(match algorithm {
            Algorithm::Lr0 => {
                let mut used = input.grammar.no_terminals();
                self.automaton.states().for_each(|state| self.automaton.add_shifted(&input.items, state, &mut used));
                on_cores(&|_| used.clone())
            }
            Algorithm::Slr1 => on_cores(&|production| input.sets.follow[input.grammar.lhs(production)].to_set()),
            Algorithm::Lalr1 => Table::unsettled(self.automaton.clone(), self.lookaheads.of_reductions()),
            Algorithm::Ielr1 => {
                let propagations = [Propagation::of_lookaheads(input, &self.automaton, budget)?];
                let masks = ielr::masks(input, &propagations[0], &self.lookaheads.of_reductions(), budget)?;
                let automaton = Split::new(&propagations, input.items.roots.len(), Some(&masks), budget)?.automaton;
                let lookaheads = lookaheads::compute(input, &automaton, budget)?.of_reductions();
                let (automaton, lookaheads) = merge::alike_states(input, &automaton, lookaheads, budget)?;
                Table::unsettled(Arc::new(automaton), lookaheads)
            }
            Algorithm::Lr1 => {
                let propagations = [Propagation::of_lookaheads(input, &self.automaton, budget)?];
                let split = Split::new(&propagations, input.items.roots.len(), None, budget)?;
                let lookaheads = split.of_reductions(0..input.grammar.no_terminals().words());
                Table::unsettled(split.automaton, lookaheads)
            }
        })
    }
}
