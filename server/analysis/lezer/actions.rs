//! How lezer-generator settles two actions on one terminal. There is no default: what is left is an error.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::{Generator, States};
use crate::analysis::budget::{Budget, Stop};
use crate::analysis::lr::{Automaton, Conflict, Item, Outcome, ReductionId, StateId, Table};
use crate::grammar::lezer::Marks;
use crate::grammar::{Role, RuleId, SetTable, Symbol, TerminalId, Terminals};

/// What speaks for an action: the markers of its items, and of the items that those were predicted by.
#[derive(Default)]
struct Standing {
    marks: Marks,
    /// The repetitions that those items belong to.
    lists: Vec<RuleId>,
    /// Set for the finished `R -> R R`, which joins two parts of a list.
    joins: Option<RuleId>,
}

struct Contender<'a> {
    /// `None` for the shift.
    reduction: Option<ReductionId>,
    standing: Rc<Standing>,
    inherited: Option<&'a Terminals>,
}

impl Contender<'_> {
    fn names(&self) -> impl Iterator<Item = u32> {
        let inherited = self.inherited.into_iter().flat_map(Terminals::iter).map(TerminalId::raw);
        self.standing.marks.ambiguities.iter().copied().chain(inherited)
    }
}

enum Verdict {
    Wins,
    Loses,
    BothStay,
    Conflict,
}

pub(super) fn settle(
    generator: &Generator,
    states: &States,
    names: &SetTable<ReductionId>,
    table: &mut Table,
    budget: &mut Budget,
) -> Result<(), Stop> {
    let automaton = table.automaton.clone();
    let mut judge = Judge {
        generator,
        states,
        names,
        automaton: &automaton,
        expecting: FxHashMap::default(),
        standings: FxHashMap::default(),
    };
    for state in automaton.states() {
        // Finishing a top is acceptance, and contests nothing.
        let is_inner = |&reduction: &ReductionId| !generator.is_top(automaton.reductions[reduction]);
        let (reductions, shifted) = (automaton.reductions_of(state).filter(is_inner), states.shifted(state));
        let contested = table.contested(shifted, reductions.clone());
        if contested.is_empty() {
            continue;
        }
        let reductions: SmallVec<[ReductionId; 4]> = reductions.collect();
        for terminal in contested.iter() {
            budget.spend(8 * reductions.len())?;
            judge.settle_cell(table, state, terminal, shifted.contains(terminal), &reductions);
        }
    }
    Ok(())
}

struct Judge<'a> {
    generator: &'a Generator<'a>,
    states: &'a States,
    /// The `~names` handed down to each finished item.
    names: &'a SetTable<ReductionId>,
    automaton: &'a Automaton,
    /// For each core, its items by the symbol that they expect. Unlike the automaton, it has those that a cut drops.
    expecting: FxHashMap<StateId, FxHashMap<Symbol, Vec<Item>>>,
    /// By core, and by the finished item or else the shifted terminal.
    standings: FxHashMap<(StateId, Result<Item, TerminalId>), Rc<Standing>>,
}

impl Judge<'_> {
    /// The shift is entered first, then each reduction meets those that are still in.
    fn settle_cell(
        &mut self,
        table: &mut Table,
        state: StateId,
        terminal: TerminalId,
        can_shift: bool,
        reductions: &[ReductionId],
    ) {
        let mut standing: SmallVec<[Contender; 2]> = SmallVec::new();
        standing.extend(can_shift.then(|| Contender {
            reduction: None,
            standing: self.standing(state, Err(terminal)),
            inherited: None,
        }));
        let mut conflicting: Vec<Option<ReductionId>> = Vec::new();
        let give_up = |table: &mut Table, loser: &Contender| match loser.reduction {
            Some(reduction) => table.lookaheads[reduction].remove(terminal),
            None => table.drop_shift(state, terminal, Outcome::Reduce),
        };
        'reductions: for &reduction in reductions {
            if !table.lookaheads[reduction].contains(terminal) {
                continue;
            }
            let item = self.automaton.reductions[reduction];
            let inherited = Some(&self.names[reduction]);
            let newcomer =
                Contender { reduction: Some(reduction), standing: self.standing(state, Ok(item)), inherited };
            let mut index = 0;
            while let Some(holder) = standing.get(index) {
                match self.compare(&newcomer, holder) {
                    Verdict::Wins => give_up(table, &standing.remove(index)),
                    Verdict::BothStay => index += 1,
                    Verdict::Loses => {
                        give_up(table, &newcomer);
                        continue 'reductions;
                    }
                    Verdict::Conflict => {
                        conflicting.extend([holder.reduction, newcomer.reduction]);
                        continue 'reductions;
                    }
                }
            }
            standing.push(newcomer);
        }
        conflicting.sort_unstable();
        conflicting.dedup();
        if let Some(first) = conflicting.first() {
            let shifts = if first.is_none() {
                self.automaton.expecting(&self.generator.input.items, state, Symbol::Terminal(terminal))
            } else {
                Vec::new()
            };
            let reductions =
                conflicting.iter().flatten().map(|&reduction| self.automaton.reductions[reduction]).collect();
            table.conflicts.push(Conflict { state, terminal, shifts, reductions });
        }
    }

    fn compare(&self, newcomer: &Contender, holder: &Contender) -> Verdict {
        let effect =
            |contender: &Contender| Some(self.generator.effect(self.automaton.reductions[contender.reduction?]));
        let joins_within = |one: &Standing, other: &Standing| one.joins.is_some_and(|list| other.lists.contains(&list));
        let (new, old) = (&newcomer.standing, &holder.standing);
        match new.marks.level.cmp(&old.marks.level) {
            _ if effect(newcomer) == effect(holder) => Verdict::Loses,
            _ if joins_within(new, old) => Verdict::Wins,
            _ if joins_within(old, new) => Verdict::Loses,
            std::cmp::Ordering::Greater => Verdict::Wins,
            std::cmp::Ordering::Less => Verdict::Loses,
            _ if newcomer.names().any(|name| holder.names().any(|own| own == name)) => Verdict::BothStay,
            _ => Verdict::Conflict,
        }
    }

    fn standing(&mut self, state: StateId, action: Result<Item, TerminalId>) -> Rc<Standing> {
        let (generator, items, core) = (self.generator, &self.generator.input.items, self.states.split.cores[state]);
        if let Some(known) = self.standings.get(&(core, action)) {
            return known.clone();
        }
        let expecting = self.expecting.entry(core).or_insert_with(|| {
            let mut by_symbol: FxHashMap<Symbol, Vec<Item>> = FxHashMap::default();
            let all = self.automaton.kernel(state).iter().copied().chain(self.automaton.predicted(items, state));
            all.filter_map(|item| Some((items.next(item)?, item)))
                .for_each(|(symbol, item)| by_symbol.entry(symbol).or_default().push(item));
            by_symbol
        });
        let expecting = |symbol: Symbol| expecting.get(&symbol).cloned().unwrap_or_default();
        let mut pending = action.map_or_else(|terminal| expecting(Symbol::Terminal(terminal)), |item| vec![item]);
        let mut standing =
            Standing { joins: action.ok().and_then(|item| generator.joined_list(item)), ..Standing::default() };
        let mut traced = FxHashSet::default();
        while let Some(item) = pending.pop() {
            let Some((rule, marks)) = generator.rule(item).zip(generator.marks(item)) else { continue };
            standing.marks.join(marks);
            if let Role::Repetition(_) = generator.input.grammar.rules[rule].role {
                standing.lists.extend([rule]);
            }
            if items.dot(item) == 0 && traced.insert(rule) {
                pending.extend(expecting(Symbol::Rule(rule)));
            }
        }
        self.standings.entry((core, action)).or_insert(Rc::new(standing)).clone()
    }
}

impl Generator<'_> {
    fn joined_list(&self, finished: Item) -> Option<RuleId> {
        let is_list = |rule: &RuleId| matches!(self.input.grammar.rules[*rule].role, Role::Repetition(_));
        self.rule(finished).filter(is_list).filter(|&list| self.input.items.seen(finished) == [Symbol::Rule(list); 2])
    }

    /// Reductions with the same effect on the stack are one action.
    pub(super) fn effect(&self, finished: Item) -> (Option<RuleId>, usize, bool) {
        (self.rule(finished), self.input.items.dot(finished), self.joined_list(finished).is_some())
    }
}
