//! Sentences of a grammar: the shortest, or random ones.
//!
//! The shortest come from an A* search over leftmost derivations. A form's estimate is the length of the shortest
//! sentence that it derives, which no step lowers, so sentences leave the queue in order of length.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use index_vec::IndexVec;
use indexmap::IndexSet;
use rustc_hash::FxHashSet;

use super::stack::{Stack, UniqueStacks};
use crate::analysis::budget::{Budget, Stop};
use crate::analysis::shortest::Shortest;
use crate::grammar::{END, Grammar, ProductionId, RuleId, Symbol, TerminalId};

/// Each symbol is hashed and kept.
const STEPS_PER_SYMBOL: usize = 3;

/// A sentential form. Forms are taken in the order of these fields, so that one sentence is finished before the next.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Form<'a> {
    /// Of the shortest sentence that it leads to, and of the part of that which is not `done`.
    length: usize,
    unwritten: usize,
    /// The symbols in `pending` and `rest`.
    left: usize,
    order: usize,
    done: Stack,
    /// Symbols that may still be dropped, if they can be empty.
    pending: &'a [Symbol],
    /// Whether at least one of them must stay.
    must_keep: bool,
    /// Symbols that each stand for at least one terminal, so that `S -> S S | ε` has only so many forms of a length.
    rest: Stack,
}

impl Form<'_> {
    fn longer_by(self, more: usize) -> Self {
        Form { length: self.length.saturating_add(more), unwritten: self.unwritten.saturating_add(more), ..self }
    }
}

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
        let all = symbol.rule().into_iter().flat_map(|rule| &self.grammar.rules[rule].productions);
        let productions = all.filter(|production| self.usable[production.index()]);
        productions.filter_map(|&production| {
            Some((self.grammar.rhs(production), self.shortest.length_of(self.grammar.rhs(production))?))
        })
    }

    /// Up to `count` sentences, shortest first, and whether the search was stopped before it had them all.
    pub fn shortest(&self, count: usize, budget: &mut Budget) -> (Vec<Vec<TerminalId>>, Result<(), Stop>) {
        let mut found = IndexSet::new();
        let ended = self.search(count, &mut found, budget);
        // One sentence takes no search.
        if found.is_empty() && count > 0 && self.least_length().is_some() {
            found.insert(self.random(0, &mut fastrand::Rng::with_seed(0)));
        }
        let ended = if found.len() == count { Ok(()) } else { ended };
        (found.into_iter().collect(), ended)
    }

    /// For each rule, the length of its shortest sentence other than the empty one.
    fn solid_lengths(&self) -> IndexVec<RuleId, Option<usize>> {
        let mut sources = Vec::new();
        let mut empty_users = self.grammar.per_rule(Vec::new());
        for rule in self.grammar.rules.indices() {
            for (rhs, least) in self.ways(Symbol::Rule(rule)) {
                match least {
                    0 => rhs.iter().filter_map(|part| part.rule()).for_each(|part| empty_users[part].push(rule)),
                    _ => sources.push((least, rule)),
                }
            }
        }
        sources.sort_unstable_by(|one, other| other.cmp(one));
        let mut lengths = self.grammar.per_rule(None);
        while let Some((length, rule)) = sources.pop() {
            if lengths[rule].is_none() {
                lengths[rule] = Some(length);
                sources.extend(empty_users[rule].iter().map(|&user| (length, user)));
            }
        }
        lengths
    }

    /// Follows leftmost derivations, the most promising first.
    fn search(&self, count: usize, found: &mut IndexSet<Vec<TerminalId>>, budget: &mut Budget) -> Result<(), Stop> {
        let (solid, start) = (self.solid_lengths(), [self.start()]);
        let solid = |symbol: Symbol| symbol.rule().map_or(Some(1), |rule| solid[rule]);
        let (mut stacks, mut seen) = (UniqueStacks::new(), FxHashSet::default());
        let (done, rest) = (Stack::EMPTY, Stack::EMPTY);
        let first = Form { length: 0, unwritten: 0, left: 1, order: 0, done, pending: &start, must_keep: false, rest };
        let mut queue = BinaryHeap::from_iter(self.least_length().map(|least| Reverse(first.longer_by(least))));
        let mut orders = 1..;
        while found.len() < count
            && let Some(Reverse(mut form)) = queue.pop()
        {
            let mut add = |form| queue.extend(orders.next().map(|order| Reverse(Form { order, ..form })));
            while let Some((&last, pending)) = form.pending.split_last() {
                budget.spend(STEPS_PER_SYMBOL)?;
                let kept = Form { pending, must_keep: false, rest: stacks.push(form.rest, last), ..form };
                if self.shortest.length_of(&[last]) == Some(0) {
                    solid(last).into_iter().for_each(|length| add(kept.longer_by(length)));
                    form = Form { pending, left: form.left - 1, ..form };
                } else {
                    form = kept;
                }
            }
            while let Some((terminal @ Symbol::Terminal(_), rest)) = stacks.all.pop(form.rest) {
                budget.spend(STEPS_PER_SYMBOL)?;
                let done = stacks.push(form.done, terminal);
                form = Form { unwritten: form.unwritten.saturating_sub(1), left: form.left - 1, done, rest, ..form };
            }
            if form.must_keep || !seen.insert((form.done, form.rest)) {
                continue;
            }
            let Some((next, rest)) = stacks.all.pop(form.rest) else {
                let backwards = stacks.all.iter(form.done).filter_map(Symbol::terminal);
                let mut sentence: Vec<TerminalId> = backwards.filter(|&terminal| terminal != END).collect();
                sentence.reverse();
                budget.spend(sentence.len())?;
                found.insert(sentence);
                continue;
            };
            let [length, unwritten] =
                [form.length, form.unwritten].map(|length| length.saturating_sub(solid(next).unwrap_or(0)));
            for (pending, least) in self.ways(next) {
                budget.spend(2 * STEPS_PER_SYMBOL)?;
                let left = form.left - 1 + pending.len();
                add(Form { length, unwritten, left, pending, must_keep: true, rest, ..form }.longer_by(least));
            }
        }
        Ok(())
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
