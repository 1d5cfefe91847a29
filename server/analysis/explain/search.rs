//! The search for two derivations that meet in a conflict, after Isradisaikul and Myers (2015).
//!
//! Both sides of a conflict have the same stack, so two trees are grown outwards from the conflict point together.
//! Each side has an outermost item, whose dot marks how much of the stack is still to its left, and a *rest*: the
//! symbols to the right of the point that the other side has not matched yet. While both have a rest, their first
//! symbols are expanded or erased until they match. When one has run out it needs a parent item, which it can take
//! only at its own left edge, so the sides first step left over the stack. The trees are done when both stand at the
//! left edge of one rule with nothing left over.
//!
//! Every pair of trees that parts at this conflict can be built in that order, so running out of configurations is a
//! proof that there is none. Unlike the paper, the right side needs no parser states, and the left side uses sets.
//!
//! The same search serves LL(1) conflicts. There the two derivations are one until the choice, so both sides take
//! each parent together.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use indexmap::IndexMap;
use indexmap::map::Entry;
use rustc_hash::FxBuildHasher;

use super::context::{Context, StateSets, StatesId};
use crate::analysis::budget::{Budget, Stop};
use crate::analysis::lr::{Item, StateId};
use crate::grammar::{END, ProductionId, Symbol, TerminalId, TerminalSet, Terminals};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Goal {
    /// Two trees with the same leaves.
    Ambiguity,
    /// Two trees that agree on this many terminals after the point. They need not be complete.
    Tokens(u8),
    /// Two trees that can be made to agree on any number of terminals after the point.
    Unbounded,
    /// Two trees with one root, where the terminal follows the point in the first `sides` of them.
    Examples { sides: usize },
}

#[derive(Clone, Copy, Debug)]
pub enum Move {
    Left,
    Up(usize, Item),
    BothUp(Item),
    Expand(usize, ProductionId),
    Erase(usize),
    /// With the terminal that the symbol is to start with, if it is the first after the point.
    Match(Option<TerminalId>),
}

#[derive(Clone, PartialEq, Eq, Hash)]
struct Configuration {
    states: StatesId,
    items: [Item; 2],
    /// Last symbol first.
    rests: [Vec<Symbol>; 2],
    /// Terminals matched so far. An ambiguity search stops counting at one.
    matched: u8,
}

struct Arrival {
    from: usize,
    by: Move,
    cost: usize,
}

pub struct Search<'a> {
    context: &'a Context<'a>,
    goal: Goal,
    terminals: &'a Terminals,
    sets: StateSets,
    seen: IndexMap<Configuration, Arrival, FxBuildHasher>,
    queue: BinaryHeap<Reverse<(usize, usize)>>,
    next: [TerminalSet; 2],
    /// Set when a move had to be left out, after which finding nothing proves nothing.
    incomplete: bool,
    /// Set when [`Goal::Unbounded`] is reached.
    is_pumped: bool,
    work: usize,
}

/// Short examples read best, so leaves cost most. Every move costs something, so that chains of rules end.
const LEAF_COST: usize = 6;
const MOVE_COST: usize = 1;
/// What is still unmatched weighs more than what is done, which steers towards configurations that are nearly there.
const UNMATCHED_COST: usize = 12;
/// Expanding two equal symbols is rarely needed, and doubles the choices.
const NEEDLESS_EXPANSION_COST: usize = 24;

impl<'a> Search<'a> {
    /// The moves that reach `goal`, or `None` if it is proved that none do.
    pub fn run(
        context: &'a Context<'a>,
        goal: Goal,
        (items, states, terminals): ([Item; 2], Vec<StateId>, &'a Terminals),
        budget: &mut Budget,
    ) -> Result<Option<Vec<Move>>, Stop> {
        let nothing = context.input.grammar.no_terminals();
        let mut search = Search {
            context,
            goal,
            terminals,
            sets: StateSets::default(),
            seen: IndexMap::default(),
            queue: BinaryHeap::new(),
            next: [nothing.clone(), nothing],
            incomplete: false,
            is_pumped: false,
            work: 0,
        };
        let rests = items.map(|item| context.input.items.rest(item).iter().rev().copied().collect());
        let matched = u8::from(goal == Goal::Examples { sides: 0 });
        let first = Configuration { states: search.sets.intern(states), items, rests, matched };
        search.offer(first, Arrival { from: 0, by: Move::Left, cost: 0 });
        while let Some(Reverse((_, index))) = search.queue.pop() {
            if search.is_goal(index) {
                return Ok(Some(search.moves_to(index)));
            }
            search.expand(index);
            budget.spend(std::mem::take(&mut search.work) + std::mem::take(&mut search.sets.work) / 16)?;
        }
        if search.is_pumped {
            return Ok(Some(Vec::new()));
        }
        if search.incomplete { Err(Stop::TooManySteps) } else { Ok(None) }
    }

    fn moves_to(&self, last: usize) -> Vec<Move> {
        let way_back =
            std::iter::successors(Some(last), |&index| Some(self.seen[index].from)).take_while(|&index| index > 0);
        let mut moves: Vec<Move> = way_back.map(|index| self.seen[index].by).collect();
        moves.reverse();
        moves
    }

    fn is_goal(&self, index: usize) -> bool {
        let Some((at, _)) = self.seen.get_index(index) else { return false };
        let input = self.context.input;
        let has_one_root =
            at.items.iter().all(|&item| input.items.dot(item) == 0) && input.lhs(at.items[0]) == input.lhs(at.items[1]);
        let is_ambiguity = has_one_root && at.rests.iter().all(Vec::is_empty);
        match self.goal {
            Goal::Ambiguity => is_ambiguity,
            Goal::Unbounded => self.is_pumped,
            Goal::Tokens(wanted) => at.matched >= wanted || is_ambiguity,
            Goal::Examples { .. } => has_one_root && at.matched > 0,
        }
    }

    /// How many sides, counted from the first, have a rest that still matters.
    fn tracked_sides(&self, at: &Configuration) -> usize {
        match self.goal {
            Goal::Examples { sides } if at.matched == 0 => sides,
            Goal::Examples { .. } => 0,
            _ => 2,
        }
    }

    fn expand(&mut self, index: usize) {
        let Some(at) = self.seen.get_index(index).map(|(at, _)| at.clone()) else { return };
        let tracked = self.tracked_sides(&at);
        if tracked > 0 && at.rests[..tracked].iter().all(|rest| !rest.is_empty()) {
            return self.unify_heads(index, &at, tracked);
        }
        let items = &self.context.input.items;
        match at.items.map(|item| items.dot(item) == 0) {
            [false, false] => self.step_left(index, &at),
            [true, false] => self.step_up(index, &at, 0),
            [false, true] => self.step_up(index, &at, 1),
            [true, true] if self.goal == (Goal::Examples { sides: 0 }) => {
                self.step_up(index, &at, usize::from(items.production(at.items[0]).is_none()));
            }
            [true, true] if self.context.is_top_down => {
                (0..2).for_each(|side| self.erase(index, &at, side));
                self.step_both_up(index, &at);
            }
            [true, true] => {
                for side in 0..2 {
                    if at.rests[side].is_empty() {
                        self.step_up(index, &at, side)
                    } else {
                        self.erase(index, &at, side)
                    }
                }
            }
        }
    }

    fn step_left(&mut self, index: usize, at: &Configuration) {
        let states = match self.goal {
            // The last resort keeps to the shortest way from the start, so that it always ends.
            Goal::Examples { sides: 0 } => {
                let before = self.sets.members(at.states).first().and_then(|&state| self.context.approach(state));
                self.sets.intern(before.into_iter().collect())
            }
            _ => self.sets.earlier(self.context, at.states),
        };
        self.reach(
            index,
            Move::Left,
            LEAF_COST,
            Configuration { states, items: at.items.map(|item| item - 1), ..at.clone() },
        );
    }

    fn step_up(&mut self, index: usize, at: &Configuration, side: usize) {
        let input = self.context.input;
        let Some(production) = input.items.production(at.items[side]) else { return };
        for &(parent, states) in &self.sets.parents(self.context, at.states, input.grammar.lhs(production)).items {
            let mut next = Configuration { states, ..at.clone() };
            next.items[side] = parent;
            let added = input.items.rest(parent + 1);
            next.rests[side].splice(0..0, added.iter().rev().copied());
            let unmatched = if side < self.tracked_sides(at) { 0 } else { added.len() };
            self.reach(index, Move::Up(side, parent), MOVE_COST + unmatched * LEAF_COST, next);
        }
    }

    fn step_both_up(&mut self, index: usize, at: &Configuration) {
        let Some(rule) = self.context.input.lhs(at.items[0]) else { return };
        for &(parent, states) in &self.sets.parents(self.context, at.states, rule).items {
            let mut next = Configuration { states, items: [parent; 2], ..at.clone() };
            for rest in &mut next.rests {
                rest.splice(0..0, self.context.input.items.rest(parent + 1).iter().rev().copied());
            }
            self.reach(index, Move::BothUp(parent), MOVE_COST, next);
        }
    }

    fn erase(&mut self, index: usize, at: &Configuration, side: usize) {
        let Some(&head) = at.rests[side].last().filter(|&&head| self.context.input.sets.is_nullable(head)) else {
            return;
        };
        if self.context.erasure(head).is_none() {
            self.incomplete = true;
            return;
        }
        let mut next = at.clone();
        next.rests[side].pop();
        self.reach(index, Move::Erase(side), MOVE_COST, next);
    }

    fn unify_heads(&mut self, index: usize, at: &Configuration, tracked: usize) {
        let input = self.context.input;
        let heads: Vec<Symbol> = at.rests[..tracked].iter().filter_map(|rest| rest.last().copied()).collect();
        let are_equal = heads.iter().all(|&head| head == heads[0]);
        let counts_terminals = matches!(self.goal, Goal::Tokens(wanted) if wanted > at.matched + 1);
        if are_equal && (heads[0].terminal().is_some() || !counts_terminals) {
            self.match_heads(index, at, heads[0]);
        }
        for (side, rule) in heads.iter().enumerate().filter_map(|(side, head)| Some((side, head.rule()?))) {
            self.erase(index, at, side);
            // To count terminals, it is enough to bring one side down to a terminal and then the other.
            if !matches!(self.goal, Goal::Ambiguity | Goal::Unbounded) && side == 1 && heads[0].rule().is_some() {
                continue;
            }
            let wanted = self.wanted_from(at, side, tracked);
            for &item in &input.items.initial[rule] {
                let rhs = input.items.rest(item);
                self.work += 1;
                let can_start = |&symbol: &Symbol| match symbol {
                    Symbol::Terminal(terminal) => wanted.contains(terminal),
                    Symbol::Rule(rule) => wanted.meets(&input.sets.first[rule]),
                };
                if !input.sets.left_corners(rhs).iter().any(can_start) {
                    continue;
                }
                let production = input.items.production(item).expect("a rule's items have productions");
                let mut next = at.clone();
                next.rests[side].pop();
                next.rests[side].extend(rhs.iter().rev());
                let cost = if are_equal && !counts_terminals { NEEDLESS_EXPANSION_COST } else { MOVE_COST };
                self.reach(index, Move::Expand(side, production), cost, next);
            }
        }
    }

    /// The terminals that `side` may go on with.
    fn wanted_from(&mut self, at: &Configuration, side: usize, tracked: usize) -> TerminalSet {
        if tracked < 2 {
            return self.terminals.to_set();
        }
        self.fill_next(at, 1 - side);
        self.next[1 - side].clone()
    }

    fn match_heads(&mut self, index: usize, at: &Configuration, head: Symbol) {
        let sets = &self.context.input.sets;
        let first = if at.matched == 0 { self.terminals.iter().find(|&one| sets.starts_with(head, one)) } else { None };
        if at.matched == 0 && first.is_none() {
            return;
        }
        let mut next = at.clone();
        next.rests.iter_mut().for_each(|rest| rest.truncate(rest.len().saturating_sub(1)));
        next.matched = match self.goal {
            Goal::Tokens(wanted) if head == Symbol::Terminal(END) => wanted,
            Goal::Tokens(_) => at.matched + 1,
            _ => 1,
        };
        if self.goal == Goal::Unbounded && at.matched > 0 {
            self.is_pumped |= self.context.is_unbounded(head) || self.repeats(index, &next);
        }
        self.reach(index, Move::Match(first), LEAF_COST, next);
    }

    /// Whether the moves from some earlier match to `last` can be made again and again. They can if the sides stand
    /// where they stood, and each rest is as it was, or has the same head and was never read past that head.
    fn repeats(&mut self, mut index: usize, last: &Configuration) -> bool {
        // Heights count the symbols that later parents add, as if those had been there all along.
        let (mut added, mut lowest) = ([0; 2], [0, 1].map(|side| last.rests[side].len()));
        while index > 0 {
            self.work += 1;
            let (at, arrival) = self.seen.get_index(index).expect("an arrival comes from a configuration");
            let heights = [0, 1].map(|side| at.rests[side].len() + added[side]);
            let recurs = |side: usize| {
                let (then, now) = (&at.rests[side], &last.rests[side]);
                then == now || (!then.is_empty() && then.last() == now.last() && lowest[side] >= heights[side])
            };
            if matches!(arrival.by, Move::Match(_))
                && (at.states, at.items) == (last.states, last.items)
                && (0..2).all(recurs)
            {
                return true;
            }
            lowest = [0, 1].map(|side| lowest[side].min(heights[side]));
            let after = |parent: Item| self.context.input.items.rest(parent + 1).len();
            match arrival.by {
                Move::Up(side, parent) => added[side] += after(parent),
                Move::BothUp(parent) => added = added.map(|count| count + after(parent)),
                _ => {}
            }
            index = arrival.from;
        }
        false
    }

    /// Works out which terminals can come next on one side.
    fn fill_next(&mut self, at: &Configuration, side: usize) {
        let input = self.context.input;
        let next = &mut self.next[side];
        next.clear();
        let runs_out = at.rests[side].iter().rev().all(|&symbol| input.sets.add_first(&[symbol], next));
        match input.items.production(at.items[side]).map(|production| input.grammar.lhs(production)) {
            _ if !runs_out => {}
            Some(rule) if input.items.dot(at.items[side]) == 0 => {
                next.add_all(&self.sets.parents(self.context, at.states, rule).follow)
            }
            Some(rule) => next.add_all(&input.sets.follow[rule]),
            None => next.insert(END),
        }
        if at.matched == 0 {
            next.keep_only(self.terminals);
        }
    }

    fn reach(&mut self, from: usize, by: Move, cost: usize, mut at: Configuration) {
        self.work += 4 + (at.rests[0].len() + at.rests[1].len()) / 4;
        let tracked = self.tracked_sides(&at);
        (0..tracked).for_each(|side| self.fill_next(&at, side));
        let is_done = matches!(self.goal, Goal::Tokens(wanted) if at.matched >= wanted);
        let can_go_on = is_done || tracked == 0 || self.next[0].meets(&self.next[tracked - 1]);
        if can_go_on && !self.sets.members(at.states).is_empty() {
            self.forget_what_cannot_matter(&mut at);
            self.offer(at, Arrival { from, by, cost: self.seen[from].cost + cost });
        }
    }

    /// Cuts each rest after the last symbol that could hold a terminal still to be matched.
    fn forget_what_cannot_matter(&self, at: &mut Configuration) {
        let wanted = match self.goal {
            Goal::Ambiguity | Goal::Unbounded => return,
            Goal::Tokens(wanted) => wanted.saturating_sub(at.matched),
            Goal::Examples { .. } => 1,
        };
        let tracked = self.tracked_sides(at);
        for (side, rest) in at.rests.iter_mut().enumerate() {
            let mut solid = (0..rest.len()).rev().filter(|&index| !self.context.input.sets.is_nullable(rest[index]));
            let cut =
                if side < tracked && wanted > 0 { solid.nth(usize::from(wanted) - 1).unwrap_or(0) } else { rest.len() };
            rest.drain(..cut);
        }
    }

    fn offer(&mut self, at: Configuration, arrival: Arrival) {
        let input = self.context.input;
        let solid = |rest: &Vec<Symbol>| rest.iter().filter(|&&symbol| !input.sets.is_nullable(symbol)).count();
        let unmatched = at.rests.iter().map(solid).max().unwrap_or(0);
        let loose: usize = at.rests.iter().map(Vec::len).sum();
        let to_the_left = at.items.iter().map(|&item| input.items.dot(item)).max().unwrap_or(0);
        let estimate = arrival.cost + to_the_left * LEAF_COST + unmatched * UNMATCHED_COST + loose;
        if let Entry::Vacant(entry) = self.seen.entry(at) {
            self.queue.push(Reverse((estimate, entry.index())));
            entry.insert(arrival);
        }
    }
}
