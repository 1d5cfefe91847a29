//! The cause of an LR conflict, as far as the shape of its two sides shows it.
//!
//! A side is more than its item. `op -> • '+'` says little, until one sees that `e -> e • op e` predicts it. So each
//! test also looks at the items of the state that lead to a side.

use std::cell::{OnceCell, RefCell};
use std::rc::Rc;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::{Automaton, Item, Prepared, StateId};
use crate::code::Cause;
use crate::grammar::{Role, RuleId, Symbol};
use crate::graph::Graph;

#[derive(Clone, Copy, Debug)]
pub struct Diagnosis {
    pub cause: Cause,
    /// The rule that it is about: the operand, the list, or what is reduced too early.
    pub subject: RuleId,
    /// The item that shows it, such as the one with the operator or the one that continues the list.
    pub witness: Item,
}

type Set<T> = Rc<IndexSet<T, FxBuildHasher>>;

pub struct Classifier<'a> {
    input: &'a Prepared,
    automaton: &'a Automaton,
    leading_to: RefCell<FxHashMap<(StateId, Item), Set<Item>>>,
    kinds: RefCell<FxHashMap<RuleId, Set<RuleId>>>,
    /// Rules with the same number can each end with the other.
    right_components: OnceCell<Vec<u32>>,
}

/// `first`, and all that `next` leads to from it.
fn closure<T: Copy + Eq + std::hash::Hash>(first: T, mut next: impl FnMut(T) -> Vec<T>) -> Set<T> {
    let mut all: IndexSet<T, FxBuildHasher> = IndexSet::from_iter([first]);
    let mut done = 0;
    while let Some(&member) = all.get_index(done) {
        all.extend(next(member));
        done += 1;
    }
    Rc::new(all)
}

/// What is left to say where no shape fits: one side must be reduced before the parser knows enough.
pub fn early(input: &Prepared, reduce: Item, rival: Item) -> Diagnosis {
    let is_empty = |item: &Item| input.items.whole(*item).is_empty();
    let (cause, witness) = match [reduce, rival].into_iter().find(is_empty) {
        Some(empty) => (Cause::EarlyEmpty, empty),
        None => (Cause::EarlyReduction, reduce),
    };
    Diagnosis { cause, subject: input.lhs(witness).expect("`$accept` is never reduced"), witness }
}

impl<'a> Classifier<'a> {
    pub fn new(input: &'a Prepared, automaton: &'a Automaton) -> Classifier<'a> {
        let (leading_to, kinds, right_components) = Default::default();
        Classifier { input, automaton, leading_to, kinds, right_components }
    }

    pub fn diagnose(&self, state: StateId, reduce: Item, rival: Item) -> Diagnosis {
        let (ending, going) = (self.leading_to(state, reduce), self.leading_to(state, rival));
        let shift_reduce = || {
            self.input.items.next(rival)?;
            let found = going.iter().find_map(|&item| self.operator(reduce, item));
            let found = found.or_else(|| going.iter().find_map(|&item| self.right_list(reduce, item, 1)));
            let found = found.or_else(|| self.dangling(reduce, &ending, &going));
            found.or_else(|| going.iter().find_map(|&item| self.right_list(reduce, item, usize::MAX)))
        };
        let found = [reduce, rival].into_iter().find_map(|item| self.action(item));
        let found = found.or_else(|| self.empty_element(&ending).or_else(|| self.empty_element(&going)));
        let found = found.or_else(shift_reduce);
        let found = found.or_else(|| self.left_list(&going, &ending).or_else(|| self.left_list(&ending, &going)));
        found.unwrap_or_else(|| early(self.input, reduce, rival))
    }

    /// `item`, and the items of the state that predict it, directly or not.
    fn leading_to(&self, state: StateId, item: Item) -> Set<Item> {
        let predictors = |item: Item| match self.input.lhs(item) {
            Some(rule) if self.input.items.dot(item) == 0 => {
                self.automaton.expecting(&self.input.items, state, Symbol::Rule(rule))
            }
            _ => Vec::new(),
        };
        self.leading_to.borrow_mut().entry((state, item)).or_insert_with(|| closure(item, predictors)).clone()
    }

    /// `rule`, and the rules that it can consist of alone.
    fn kinds(&self, rule: RuleId) -> Set<RuleId> {
        let items = &self.input.items;
        let alone = |&item: &Item| if let [only] = items.rest(item) { only.rule() } else { None };
        let below = |rule: RuleId| items.initial[rule].iter().filter_map(alone).collect();
        self.kinds.borrow_mut().entry(rule).or_insert_with(|| closure(rule, below)).clone()
    }

    fn is_a(&self, rule: RuleId, kind: RuleId) -> bool {
        rule == kind || self.kinds(kind).contains(&rule)
    }

    /// The rules that can come last in `symbols`.
    fn right_corners<'s>(&self, symbols: &'s [Symbol]) -> impl Iterator<Item = RuleId> + use<'s> {
        let solid = symbols.iter().rposition(|&symbol| !self.input.sets.is_nullable(symbol));
        symbols[solid.unwrap_or(0)..].iter().filter_map(|symbol| symbol.rule())
    }

    /// Whether what `item` has seen can end with another instance of its own rule.
    fn nests_at_end(&self, item: Item) -> bool {
        let (grammar, items) = (&self.input.grammar, &self.input.items);
        let components = self.right_components.get_or_init(|| {
            let mut edges = Vec::new();
            for rule in grammar.rules.indices() {
                let corners = items.initial[rule].iter().flat_map(|&item| self.right_corners(items.rest(item)));
                edges.extend(corners.map(|corner| (rule.raw(), corner.raw())));
            }
            Graph::new(grammar.rules.len(), &edges).components().of_node
        });
        let own = self.input.lhs(item).map(|rule| components[rule.index()]);
        self.right_corners(items.seen(item)).any(|corner| Some(components[corner.index()]) == own)
    }

    fn action(&self, item: Item) -> Option<Diagnosis> {
        let subject = self.input.lhs(item)?;
        let is_action = matches!(self.input.grammar.rules[subject].role, Role::Action(_));
        is_action.then_some(Diagnosis { cause: Cause::MidRuleAction, subject, witness: item })
    }

    /// An empty production that makes up a whole step of a list.
    fn empty_element(&self, side: &Set<Item>) -> Option<Diagnosis> {
        let (items, empty) = (&self.input.items, self.input.lhs(side[0])?);
        if !items.whole(side[0]).is_empty() {
            return None;
        }
        side.iter().find_map(|&witness| {
            let (subject, element) = (self.input.lhs(witness)?, items.next(witness)?.rule()?);
            let (own, others): (Vec<Symbol>, Vec<Symbol>) =
                items.whole(witness).iter().partition(|symbol| symbol.rule() == Some(subject));
            let is_step = own.len() == 1 && element != subject && self.input.sets.all_nullable(&others);
            (is_step && self.is_a(empty, element)).then_some(Diagnosis { cause: Cause::EmptyElement, subject, witness })
        })
    }

    /// Whether `item` adds an element to a list, and not an operator to an expression.
    fn is_list_step(&self, item: Item, rule: RuleId) -> bool {
        let (grammar, items) = (&self.input.grammar, &self.input.items);
        if matches!(grammar.rules[rule].role, Role::Repetition(_)) {
            return true;
        }
        let [first, step @ ..] = items.whole(item) else { return false };
        let ends = [Some(first), step.last()].map(|end| end == Some(&Symbol::Rule(rule)));
        let is_element = |symbol: &Symbol| items.initial[rule].iter().any(|&base| items.rest(base) == [*symbol]);
        match step {
            _ if ends == [true, true] => false,
            [second @ Symbol::Terminal(_), ..] if is_separator(grammar.name(*second)) => true,
            [only] if is_element(only) || is_element(first) && ends[1] => true,
            _ => self.input.sets.is_nullable(Symbol::Rule(rule)),
        }
    }

    /// `reduce` ends in an operand, and `going` puts an operator after that operand.
    fn operator(&self, reduce: Item, going: Item) -> Option<Diagnosis> {
        let (items, reduced, outer) = (&self.input.items, self.input.lhs(reduce)?, self.input.lhs(going)?);
        let operand = items.seen(reduce).last()?.rule()?;
        if items.seen(going) != [Symbol::Rule(operand)] || self.is_list_step(going, outer) {
            return None;
        }
        let is_inside = |rule: RuleId| self.is_a(reduced, rule) && self.is_a(outer, rule);
        if items.dot(reduce) > 1 && is_inside(operand) {
            let cause_of = |item: Item| match *items.whole(item) {
                [Symbol::Rule(left), Symbol::Rule(right)] if left == right => Some(Cause::Juxtaposition),
                [Symbol::Rule(left), Symbol::Rule(_), Symbol::Rule(right)] if [left, right] == [operand; 2] => {
                    Some(Cause::OperatorRule)
                }
                _ => None,
            };
            let special = [reduce, going].into_iter().find_map(|item| Some((cause_of(item)?, item)));
            let (cause, witness) = special.unwrap_or((Cause::OperatorPrecedence, going));
            return Some(Diagnosis { cause, subject: operand, witness });
        }
        // On every level above an operand such as `let … in expr`, the next operator may be inside it or outside.
        let is_level = |symbol: Option<&Symbol>| symbol == Some(&Symbol::Rule(outer));
        if !is_level(items.whole(going).first()) && !is_level(items.whole(going).last()) {
            return None;
        }
        self.kinds(operand).iter().flat_map(|&rule| &items.initial[rule]).find_map(|&witness| {
            let [_, .., Symbol::Rule(subject)] = *items.rest(witness) else { return None };
            let is_open = subject != operand && is_inside(subject) && self.is_a(operand, subject);
            is_open.then_some(Diagnosis { cause: Cause::OperatorPrecedence, subject, witness })
        })
    }

    /// A construct may end here or take a tail, and so may another that it is the end of.
    fn dangling(&self, reduce: Item, ending: &Set<Item>, going: &Set<Item>) -> Option<Diagnosis> {
        let items = &self.input.items;
        let is_short = |&item: &Item| {
            let may_end = item == reduce || (items.dot(reduce) == 0 && self.input.sets.all_nullable(items.rest(item)));
            may_end && items.dot(item) > 1 && self.nests_at_end(item)
        };
        ending.iter().copied().filter(is_short).find_map(|short| {
            let witness = going.iter().copied().find(|&long| items.seen(long) == items.seen(short))?;
            Some(Diagnosis { cause: Cause::DanglingElse, subject: self.input.lhs(short)?, witness })
        })
    }

    /// `reduce`, which has at most `longest` symbols, ends a right-recursive list that `witness` continues.
    fn right_list(&self, reduce: Item, witness: Item, longest: usize) -> Option<Diagnosis> {
        let (items, subject) = (&self.input.items, self.input.lhs(reduce)?);
        let last = items.rest(witness).last()?.rule()?;
        let comes_back = |&item: &Item| items.rest(item).last() == Some(&Symbol::Rule(subject));
        let is_recursive = last == subject || items.initial[last].iter().all(comes_back);
        let is_rival = self.input.lhs(witness) == Some(subject) && items.seen(witness) == items.seen(reduce);
        let found = Diagnosis { cause: Cause::ListEnd, subject, witness };
        (is_rival && is_recursive && items.dot(reduce) <= longest).then_some(found)
    }

    /// One side continues a left-recursive rule, and the other takes it as finished.
    fn left_list(&self, going: &Set<Item>, ending: &Set<Item>) -> Option<Diagnosis> {
        let items = &self.input.items;
        going.iter().find_map(|&witness| {
            let (subject, seen) = (self.input.lhs(witness)?, items.seen(witness));
            let is_past = |&other: &Item| self.input.lhs(other) != Some(subject) && items.seen(other).ends_with(seen);
            let goes_on =
                seen.len() <= 2 && seen.first() == Some(&Symbol::Rule(subject)) && items.next(witness).is_some();
            (goes_on && ending.iter().any(is_past)).then_some(Diagnosis { cause: Cause::ListEnd, subject, witness })
        })
    }
}

fn is_separator(name: &str) -> bool {
    let name = name.trim_matches(['\'', '"']).to_lowercase();
    [",", ";", "\\n"].contains(&name.as_str()) || ["comma", "semi", "newline"].iter().any(|word| name.contains(word))
}
