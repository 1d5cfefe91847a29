//! Sentences of a grammar: the shortest, or random ones.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use indexmap::IndexSet;
use rustc_hash::FxHashSet;

use crate::analysis::budget::{Budget, Stop};
use crate::analysis::shortest::Shortest;
use crate::grammar::{END, Grammar, ProductionId, Symbol, TerminalId};

pub struct Generator<'a> {
    grammar: &'a Grammar,
    shortest: Shortest,
    /// Error productions describe input that is wrong.
    usable: Vec<bool>,
}

impl<'a> Generator<'a> {
    pub fn new(grammar: &'a Grammar, error_token: Option<TerminalId>) -> Generator<'a> {
        let is_usable = |production: ProductionId| {
            error_token.is_none_or(|token| !grammar.rhs(production).contains(&Symbol::Terminal(token)))
        };
        Generator {
            grammar,
            shortest: Shortest::of_productions(grammar, is_usable),
            usable: grammar.productions.indices().map(is_usable).collect(),
        }
    }

    /// The length of the shortest sentence, if there is any.
    pub fn least_length(&self) -> Option<usize> {
        self.shortest.length_of(&[self.start()])
    }

    fn start(&self) -> Symbol {
        Symbol::Rule(self.grammar.starts[0])
    }

    /// The productions of `symbol` that can finish, each with its least length.
    fn ways(&self, symbol: Symbol) -> impl Iterator<Item = (&'a [Symbol], usize)> + '_ {
        let productions = symbol
            .rule()
            .into_iter()
            .flat_map(|rule| &self.grammar.rules[rule].productions)
            .filter(|production| self.usable[production.index()]);
        productions.filter_map(|&production| {
            Some((self.grammar.rhs(production), self.shortest.length_of(self.grammar.rhs(production))?))
        })
    }

    /// Up to `count` sentences, shortest first, and whether the search was stopped before it had them all.
    pub fn shortest(&self, count: usize, budget: &mut Budget) -> (Vec<Vec<TerminalId>>, Result<(), Stop>) {
        let mut found = IndexSet::new();
        let mut seen = FxHashSet::default();
        // Leftmost derivations, by least final length and then by how little is left to do.
        let mut queue: BinaryHeap<_> = self
            .least_length()
            .map(|length| Reverse((length, 1, 0, Vec::new(), vec![self.start()])))
            .into_iter()
            .collect();
        let mut search = || {
            while let Some(Reverse((length, _, _, mut done, mut rest))) = queue.pop().filter(|_| found.len() < count) {
                while let Some(terminal) =
                    rest.pop_if(|next: &mut Symbol| next.terminal().is_some()).and_then(Symbol::terminal)
                {
                    done.extend((terminal != END).then_some(terminal));
                }
                let Some(next) = rest.pop() else {
                    found.insert(done);
                    continue;
                };
                let without = length - self.shortest.length_of(&[next]).unwrap_or(0);
                for (rhs, least) in self.ways(next) {
                    budget.spend(4 + done.len() + rest.len() + rhs.len())?;
                    let longer: Vec<Symbol> = rest.iter().chain(rhs.iter().rev()).copied().collect();
                    if seen.insert((done.clone(), longer.clone())) {
                        queue.push(Reverse((
                            without.saturating_add(least),
                            longer.len(),
                            seen.len(),
                            done.clone(),
                            longer,
                        )));
                    }
                }
            }
            Ok(())
        };
        let ended = search();
        // One sentence takes no search.
        if found.is_empty() && count > 0 && self.least_length().is_some() {
            found.insert(self.random(0, &mut fastrand::Rng::with_seed(0)));
        }
        let ended = if found.len() == count { Ok(()) } else { ended };
        (found.into_iter().collect(), ended)
    }

    /// A sentence of at most `longest` terminals, which must be at least [`Generator::least_length`].
    pub fn random(&self, longest: usize, random: &mut fastrand::Rng) -> Vec<TerminalId> {
        let mut room = longest.saturating_sub(self.least_length().unwrap_or(0));
        // Rules that derive nothing use up no room, so the choices are counted too.
        let mut choices = longest.saturating_mul(50).saturating_add(1000);
        let (mut sentence, mut rest) = (Vec::new(), vec![self.start()]);
        while let Some(next) = rest.pop() {
            let least = self.shortest.length_of(&[next]).unwrap_or(0);
            let ways: Vec<(&[Symbol], usize)> =
                self.ways(next).filter(|(_, length)| choices > 0 && length - least <= room).collect();
            match random.choice(ways) {
                Some((rhs, length)) => {
                    (room, choices) = (room - (length - least), choices - 1);
                    rest.extend(rhs.iter().rev());
                }
                None => sentence.extend(
                    self.shortest.sentence(self.grammar, &[next]).into_iter().filter(|&terminal| terminal != END),
                ),
            }
        }
        sentence
    }
}
