//! What the tokenizer needs of each state: one skip set, and tokens that can be told apart.

use std::cell::OnceCell;

use index_vec::IndexVec;
use indexmap::IndexMap;
use itertools::Itertools;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};
use smallvec::{SmallVec, smallvec};

use super::overlap::{self, Keyword, Overlap};
use super::{Generator, States, groups};
use crate::analysis::budget::{Budget, Stop};
use crate::analysis::lr::{Item, ReductionId, StateId, Table};
use crate::grammar::lezer::Origin;
use crate::grammar::{Symbol, TerminalId, TerminalSet, Terminals};

/// Each has an item of a state in which it shows, if it depends on one.
#[derive(Debug)]
pub enum Fault {
    /// After this item's dot, two skip sets could apply.
    InconsistentSkip {
        item: Item,
        rival: Option<Item>,
        /// No `@top` rule leads to the state, so it is inside a rule that is skipped.
        is_skipped: bool,
    },
    SkippedAndExpected {
        terminal: TerminalId,
        item: Item,
    },
    LocalWithOther {
        local: TerminalId,
        other: TerminalId,
        item: Item,
    },
    Overlapping {
        overlap: Overlap,
        item: Option<Item>,
    },
    /// A `@precedence` orders the two, which the generator accepts. But the one that `wins` does so at any length.
    OrderedKeyword {
        keyword: Keyword,
        wins: bool,
    },
    /// The states need more sets of tokens that can be told apart than the generator has room for.
    TooManyGroups {
        is_sure: bool,
        tokens: [TerminalId; 2],
    },
}

#[derive(Default)]
pub struct Contexts {
    pub faults: Vec<Fault>,
    /// Each state's skip set, unless it only finishes a start symbol.
    pub skips: IndexVec<StateId, Option<usize>>,
    /// Pairs of tokens that overlap, and that no state reads both of.
    pub exclusive: Vec<[TerminalId; 2]>,
}

/// What makes two faults the same.
#[derive(PartialEq, Eq, Hash)]
enum Key {
    Skip(Item),
    Token(TerminalId),
    Local(usize),
    Pair([TerminalId; 2]),
}

pub(super) fn check(
    generator: &Generator,
    states: &States,
    table: &Table,
    budget: &mut Budget,
) -> Result<Contexts, Stop> {
    let (overlaps, faults, under_top, agreed) = Default::default();
    let mut checker = Checker { generator, states, table, overlaps, faults, under_top, agreed };
    let tokens = &generator.spec.tokens;
    for (group, automaton) in tokens.groups.iter().enumerate() {
        for overlap in overlap::find(automaton, budget)? {
            let order = tokens.ordered.iter().find(|&&(one, other)| [one.min(other), one.max(other)] == overlap.tokens);
            let key = Key::Pair(overlap.tokens);
            match (order, overlap.keyword.clone()) {
                (None, _) if group == 0 => checker.overlaps.push(overlap),
                (None, _) => checker.note(key, Fault::Overlapping { overlap, item: None }),
                (Some(&(first, _)), Some(keyword)) => {
                    checker.note(key, Fault::OrderedKeyword { wins: first == keyword.token, keyword })
                }
                (Some(_), None) => {}
            }
        }
    }
    checker.overlaps.extend(tokens.rivals.iter().map(|&(one, other)| Overlap {
        tokens: [one.min(other), one.max(other)],
        examples: None,
        keyword: None,
        is_mere_prefix: false,
    }));

    let mut exclusive = checker.overlaps.iter().map(|own| (own.tokens, own.is_mere_prefix)).collect_vec();
    checker.drop_harmless_prefixes(budget)?;

    let (mut seen, mut skips, mut read) = (FxHashSet::default(), IndexVec::new(), Vec::new());
    for state in table.automaton.states() {
        budget.spend(table.automaton.kernel(state).len() + table.automaton.own_shifts(state).len())?;
        skips.push(checker.skip_set(state));
        let Some(skip) = skips[state] else { continue };
        if let Some(expected) = checker.expected(state).filter(|expected| seen.insert((skip, expected.clone()))) {
            budget.spend(checker.overlaps.len())?;
            read.extend(checker.check_tokens(state, skip, &expected));
        }
    }
    budget.spend(read.len() * exclusive.len())?;
    exclusive.retain(|(pair, _)| !read.iter().any(|live| pair.iter().all(|&token| live.contains(token))));
    let too_many = groups::check(&read, &exclusive, tokens.groups.len().saturating_sub(1));
    let faults = checker.faults.into_values().chain(too_many).collect();
    Ok(Contexts { faults, skips, exclusive: exclusive.into_iter().map(|own| own.0).collect() })
}

struct Checker<'a> {
    generator: &'a Generator<'a>,
    states: &'a States,
    table: &'a Table,
    overlaps: Vec<Overlap>,
    faults: IndexMap<Key, Fault, FxBuildHasher>,
    under_top: OnceCell<FxHashSet<StateId>>,
    /// The skip set of a core, by those that its finished items are handed.
    agreed: FxHashMap<(StateId, SmallVec<[&'a Terminals; 2]>), Option<usize>>,
}

impl Checker<'_> {
    fn note(&mut self, key: Key, fault: Fault) {
        self.faults.entry(key).or_insert(fault);
    }

    /// A token that is only the start of another is harmless, with one catch: the generator lets the two share a
    /// tokenizer only if some state expects both as themselves, and not just through a specialisation.
    fn drop_harmless_prefixes(&mut self, budget: &mut Budget) -> Result<(), Stop> {
        let (input, spec) = (self.generator.input, self.generator.spec);
        let is_specialised =
            |token: &TerminalId| spec.tokens.origins.values().any(|(origin, _)| *origin == Origin::Specialised(*token));
        self.overlaps.retain(|overlap| !overlap.is_mere_prefix || overlap.tokens.iter().any(is_specialised));
        let mut apart = self.overlaps.iter().filter(|own| own.is_mere_prefix).map(|own| own.tokens).collect_vec();
        let mut seen = FxHashSet::default();
        for state in self.table.automaton.states() {
            if apart.is_empty() {
                break;
            }
            let mut live = self.with_actions(state);
            if let Some(rule) = self.skip_set(state).and_then(|skip| spec.skip_sets[skip]) {
                live.add_all(&input.sets.first[rule]);
            }
            if seen.insert(live.clone()) {
                budget.spend(apart.len())?;
                apart.retain(|tokens| !tokens.iter().all(|&token| live.contains(token)));
            }
        }
        let apart = FxHashSet::from_iter(apart);
        self.overlaps.retain(|overlap| !overlap.is_mere_prefix || apart.contains(&overlap.tokens));
        Ok(())
    }

    /// Inside a production its own skip set applies, and at its end the caller's. All kernel items must agree.
    fn skip_set(&mut self, state: StateId) -> Option<usize> {
        let (generator, automaton) = (self.generator, &self.table.automaton);
        if generator.spec.skip_sets.len() == 1 {
            return Some(0);
        }
        let after = &self.states.skips_after;
        let key = (self.states.split.cores[state], automaton.reductions_of(state).map(|own| &after[own]).collect());
        if let Some(&known) = self.agreed.get(&key) {
            return known;
        }
        let skips = |item: Item| -> SmallVec<[usize; 2]> {
            match automaton.reduction(state, item) {
                None => smallvec![generator.inner_skip(item)],
                Some(reduction) => after[reduction].iter().map(TerminalId::index).collect(),
            }
        };
        let kernel = automaton.kernel(state).iter();
        let mut all = kernel.flat_map(|&item| skips(item).into_iter().map(move |skip| (skip, item)));
        let first = all.next();
        let other = all.find(|(skip, _)| first.is_some_and(|(first, _)| first != *skip));
        let is_torn = |item: &Item| skips(*item).len() > 1;
        let torn = automaton.reductions_of(state).map(|reduction| automaton.reductions[reduction]).find(is_torn);
        let (item, rival) = match (torn, first.zip(other)) {
            (Some(item), _) => (item, None),
            (None, Some(((_, item), (_, rival)))) => (item, Some(rival)),
            _ => return *self.agreed.entry(key).or_insert(first.map(|(skip, _)| skip)),
        };
        let is_skipped = !self.under_top.get_or_init(|| self.states_under_top()).contains(&state);
        self.note(Key::Skip(item), Fault::InconsistentSkip { item, rival, is_skipped });
        None
    }

    fn states_under_top(&self) -> FxHashSet<StateId> {
        let automaton = &self.table.automaton;
        let mut pending = automaton.states().take(self.generator.annotations.tops).collect_vec();
        let mut seen = FxHashSet::from_iter(pending.iter().copied());
        while let Some(state) = pending.pop() {
            pending.extend(automaton.moves(state).map(|(_, to)| to).filter(|&to| seen.insert(to)));
        }
        seen
    }

    fn live_reductions(&self, state: StateId) -> impl Iterator<Item = ReductionId> + '_ {
        let automaton = &self.table.automaton;
        automaton.reductions_of(state).filter(|&reduction| {
            !self.table.lookaheads[reduction].is_empty() && !self.generator.is_top(automaton.reductions[reduction])
        })
    }

    fn with_actions(&self, state: StateId) -> TerminalSet {
        let mut terminals = self.states.shifted(state).to_set();
        self.live_reductions(state).for_each(|reduction| terminals.add_all(&self.table.lookaheads[reduction]));
        terminals
    }

    /// What the state reads a token for. `None` if it reduces the same way whatever comes.
    fn expected(&self, state: StateId) -> Option<TerminalSet> {
        let automaton = &self.table.automaton;
        let effect = |reduction| self.generator.effect(automaton.reductions[reduction]);
        let has_one_effect = self.live_reductions(state).map(effect).all_equal_value().is_ok();
        let shifts = || automaton.shifts(state).any(|shift| self.table.takes(state, Symbol::Terminal(shift.0)));
        (!has_one_effect || shifts()).then(|| self.with_actions(state))
    }

    /// Gives the tokens that the main tokenizer must read in the state.
    fn check_tokens(&mut self, state: StateId, skip: usize, expected: &Terminals) -> Option<TerminalSet> {
        let (input, tokens) = (self.generator.input, &self.generator.spec.tokens);
        let nothing = input.grammar.no_terminals();
        let skipped = self.generator.spec.skip_sets[skip].map_or(&*nothing, |rule| &input.sets.first[rule]);
        let automaton = &self.table.automaton;
        let item = |terminal: TerminalId| {
            let expecting = automaton.expecting(&input.items, state, Symbol::Terminal(terminal));
            expecting.first().copied().unwrap_or(automaton.kernel(state)[0])
        };

        if let Some((local, group)) =
            expected.iter().find_map(|terminal| Some((terminal, tokens.group(terminal).filter(|&group| group > 0)?)))
        {
            if let Some(other) =
                skipped.iter().chain(expected.iter().filter(|&other| tokens.group(other) != Some(group))).next()
            {
                self.note(Key::Local(group), Fault::LocalWithOther { local, other, item: item(local) });
            }
            return None;
        }
        for terminal in expected.common(skipped).iter() {
            self.note(Key::Token(terminal), Fault::SkippedAndExpected { terminal, item: item(terminal) });
        }
        let mut live = nothing.clone();
        live.extend(expected.iter().chain(skipped.iter()).map(|terminal| tokens.base(terminal)));
        for overlap in self.overlaps.iter().filter(|overlap| overlap.tokens.iter().all(|&token| live.contains(token))) {
            let fault = || Fault::Overlapping { overlap: overlap.clone(), item: Some(automaton.kernel(state)[0]) };
            self.faults.entry(Key::Pair(overlap.tokens)).or_insert_with(fault);
        }
        Some(live)
    }
}
