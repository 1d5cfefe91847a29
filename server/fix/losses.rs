//! Whether a change makes the parser reject input. Precedence and markers take actions out of the table, and nothing
//! says that the sentences which needed those have another tree.
//!
//! That cannot be decided, so it is tried: on the shortest sentences, and on some made for each side of each conflict
//! that the change settles.

use std::collections::VecDeque;

use index_vec::IndexVec;
use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::analysis::Lr;
use crate::analysis::lr::{Action, Item, Prepared, StateId};
use crate::analysis::shortest::Shortest;
use crate::document::Snapshot;
use crate::grammar::{END, Grammar, Name, ProductionId, RuleId, Symbol, TerminalId};
use crate::interpret::generate::Generator;
use crate::interpret::stack::{Stack, Stacks};

type Sentence = Vec<TerminalId>;

const SHORTEST_SENTENCES: usize = 400;
const MOST_CONFLICTS: usize = 48;
/// How many of the alternatives that start with a token are tried, and how many of the places for each.
const MOST_WAYS: usize = 12;
const LONGEST: usize = 200;
const STEPS: usize = 20_000;

pub fn loses_a_sentence(before: &Snapshot, after: &Snapshot) -> bool {
    let [Some(old), Some(new)] = [before, after].map(Parser::of) else { return false };
    let still_open: FxHashSet<_> = new.conflicts().map(|conflict| new.name_of(conflict)).collect();
    let settled = old.conflicts().filter(|&conflict| !still_open.contains(&old.name_of(conflict))).collect_vec();
    let grammar = &*old.input.grammar;
    let samples = Samples::new(grammar);
    let mut sentences = FxHashSet::default();
    for &(reduce, rival, token) in settled.iter().step_by(settled.len().div_ceil(MOST_CONFLICTS).max(1)) {
        let [reduce, rival] = [reduce, rival].map(|item| old.input.items.production(item));
        sentences.extend([reduce, rival].into_iter().flatten().flat_map(|own| samples.followed_by(own, token)));
        sentences.extend(reduce.zip(rival).into_iter().flat_map(|(reduce, rival)| samples.nested(reduce, rival)));
    }
    let shortest =
        Generator::new(grammar, None).shortest(SHORTEST_SENTENCES, &mut before.analysis().budget(10 * STEPS));
    sentences.extend(shortest.0.into_iter().map(|sentence| (StateId::new(0), sentence)));

    let by_name: FxHashMap<&Name, TerminalId> =
        new.input.grammar.terminals.iter_enumerated().map(|(id, terminal)| (&terminal.name, id)).collect();
    sentences.iter().any(|(start, sentence)| {
        let renamed = sentence.iter().map(|&token| by_name.get(&grammar.terminals[token].name).copied());
        renamed.collect::<Option<Sentence>>().is_some_and(|renamed| new.accepts(*start, &renamed) == Some(false))
            && old.accepts(*start, sentence) == Some(true)
    })
}

pub struct Parser<'a> {
    input: &'a Prepared,
    lr: &'a Lr,
}

impl Parser<'_> {
    pub fn of(snapshot: &Snapshot) -> Option<Parser<'_>> {
        Some(Parser { input: snapshot.analysis().bottom_up(), lr: snapshot.analysis().lr(snapshot.algorithm()).ok()? })
    }

    fn conflicts(&self) -> impl Iterator<Item = (Item, Item, TerminalId)> {
        let pairs = self.lr.groups.iter().flat_map(|group| &group.pairs);
        pairs.flat_map(|pair| pair.terminals.iter().map(|&token| (pair.reduce, pair.rival, token)))
    }

    /// What a conflict is known by in another text.
    fn name_of(&self, (reduce, rival, token): (Item, Item, TerminalId)) -> Vec<&Name> {
        let symbols = [reduce, rival].into_iter().flat_map(|item| self.input.items.whole(item)).copied();
        symbols.chain([Symbol::Terminal(token)]).map(|symbol| self.input.grammar.name(symbol)).collect()
    }

    /// Whether some choice at the open conflicts gets through. `None` if there are too many to try.
    pub fn accepts(&self, start: StateId, sentence: &[TerminalId]) -> Option<bool> {
        let (table, mut stacks) = (&self.lr.table, Stacks::new());
        let mut pending = vec![(stacks.push(Stack::EMPTY, start), 0)];
        while let Some((stack, read)) = pending.pop() {
            let actions = table.actions(self.input, stacks.top(stack), *sentence.get(read).unwrap_or(&END));
            if actions.contains(&Action::Accept) {
                return Some(true);
            }
            for action in actions.into_iter().rev() {
                let after = stacks.after(stack, action, &self.input.grammar, &table.automaton)?;
                pending.push((after, read + usize::from(matches!(action, Action::Shift(_)))));
            }
            if stacks.len() > STEPS {
                return None;
            }
        }
        Some(false)
    }
}

/// Short sentences, each with the state that it starts in.
struct Samples<'a> {
    grammar: &'a Grammar,
    shortest: Shortest,
    /// What can stand before and after each rule.
    contexts: IndexVec<RuleId, Option<(StateId, Sentence, Sentence)>>,
}

#[derive(Clone, Copy, PartialEq)]
enum Edge {
    Left,
    Right,
}

impl<'a> Samples<'a> {
    fn new(grammar: &'a Grammar) -> Samples<'a> {
        let mut samples = Samples { grammar, shortest: Shortest::new(grammar), contexts: grammar.per_rule(None) };
        let mut pending: VecDeque<RuleId> = grammar.starts.iter().copied().collect();
        for (index, &start) in grammar.starts.iter().enumerate() {
            samples.contexts[start] = Some((StateId::new(index), Vec::new(), Vec::new()));
        }
        while let Some(outer) = pending.pop_front() {
            let Some((start, before, after)) = samples.contexts[outer].clone() else { continue };
            for symbols in grammar.rules[outer].productions.iter().map(|&production| grammar.rhs(production)) {
                for (index, rule) in symbols.iter().enumerate().filter_map(|(index, own)| Some((index, own.rule()?))) {
                    if samples.contexts[rule].is_none()
                        && let Some((left, right)) =
                            samples.spell(&symbols[..index]).zip(samples.spell(&symbols[index + 1..]))
                        && before.len() + after.len() < LONGEST
                    {
                        samples.contexts[rule] =
                            Some((start, [&before[..], &left].concat(), [&right[..], &after].concat()));
                        pending.push_back(rule);
                    }
                }
            }
        }
        samples
    }

    fn spell(&self, symbols: &[Symbol]) -> Option<Sentence> {
        (self.shortest.length_of(symbols)? <= LONGEST).then(|| self.shortest.sentence(self.grammar, symbols))
    }

    fn is_nullable(&self, symbols: &[Symbol]) -> bool {
        self.shortest.length_of(symbols) == Some(0)
    }

    /// `production`, with `inner` in the place of the symbols at `range`.
    fn filled(
        &self,
        production: ProductionId,
        range: std::ops::Range<usize>,
        inner: &[TerminalId],
    ) -> Option<Sentence> {
        let symbols = self.grammar.rhs(production);
        Some([&self.spell(&symbols[..range.start])?[..], inner, &self.spell(&symbols[range.end..])?].concat())
    }

    fn in_context(&self, production: ProductionId, inner: &[TerminalId]) -> Option<(StateId, Sentence)> {
        let (start, before, after) = self.contexts[self.grammar.lhs(production)].as_ref()?;
        Some((*start, [before, inner, after].concat()))
    }

    /// For each rule that can have `production` at that edge, a sentence in which it does.
    fn with_edge(&self, production: ProductionId, edge: Edge) -> Vec<(RuleId, Sentence)> {
        let own = self.spell(self.grammar.rhs(production)).map(|own| (self.grammar.lhs(production), own));
        let (mut found, mut seen, mut done) = (Vec::from_iter(own), FxHashSet::default(), 0);
        while let Some((rule, inner)) = found.get(done).cloned() {
            done += 1;
            for &(user, index) in self.grammar.uses()[rule].iter().filter(|_| inner.len() < LONGEST) {
                let (symbols, index) = (self.grammar.rhs(user), index as usize);
                let beside = if edge == Edge::Left { &symbols[..index] } else { &symbols[index + 1..] };
                if self.is_nullable(beside) && seen.insert(self.grammar.lhs(user)) {
                    found.extend(self.filled(user, index..index + 1, &inner).map(|own| (self.grammar.lhs(user), own)));
                }
            }
        }
        found
    }

    /// Sentences in which `token` comes right after `production`.
    fn followed_by(&self, production: ProductionId, token: TerminalId) -> Vec<(StateId, Sentence)> {
        let grammar = self.grammar;
        let leading =
            |symbols: &'a [Symbol]| (0..symbols.len()).take_while(move |&end| self.is_nullable(&symbols[..end]));
        let starts_with_it = |&own: &ProductionId| {
            leading(grammar.rhs(own)).any(|index| grammar.rhs(own)[index] == Symbol::Terminal(token))
        };
        let providers = grammar.productions.indices().filter(starts_with_it).take(MOST_WAYS);
        let beginnings = providers.flat_map(|provider| self.with_edge(provider, Edge::Left));
        let mut beginnings = beginnings.map(|(rule, own)| (Symbol::Rule(rule), own)).into_group_map();
        beginnings.insert(Symbol::Terminal(token), vec![vec![token]]);

        let mut found = Vec::new();
        for (rule, ending) in self.with_edge(production, Edge::Right) {
            found.extend(grammar.rules[rule].productions.first().and_then(|&own| self.in_context(own, &ending)));
            for &(user, index) in &grammar.uses()[rule] {
                let (index, rest) = (index as usize, &grammar.rhs(user)[index as usize + 1..]);
                for gap in leading(rest) {
                    let both = beginnings.get(&rest[gap]).into_iter().flatten().map(|own| [&ending[..], own].concat());
                    let filled = both.filter_map(|both| self.filled(user, index..index + gap + 2, &both));
                    found.extend(filled.filter_map(|own| self.in_context(user, &own)));
                }
            }
        }
        found.sort_by_key(|own| own.1.len());
        found.truncate(MOST_WAYS * MOST_WAYS);
        found
    }

    /// Sentences in which `inner` starts one of the symbols of `outer`.
    fn nested(&self, outer: ProductionId, inner: ProductionId) -> Vec<(StateId, Sentence)> {
        let mut found = Vec::new();
        for (rule, beginning) in self.with_edge(inner, Edge::Left) {
            let places = self.grammar.rhs(outer).iter().positions(|symbol| *symbol == Symbol::Rule(rule));
            let filled = places.filter_map(|index| self.filled(outer, index..index + 1, &beginning));
            found.extend(filled.filter_map(|own| self.in_context(outer, &own)));
        }
        found
    }
}
