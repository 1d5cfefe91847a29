//! A proof that a conflict is no ambiguity, however far away the deciding token is. After Schmitz (2007).
//!
//! Both sides of the conflict read on over the same symbols. Each is only a position in a production, and forgets most
//! of its stack, so it can do all that a real parse can and more. If the two cannot reach the end together even so, no
//! two trees part here. There are finitely many pairs of positions, so the walk ends.
//!
//! Two things keep it sharp. A side remembers its *spine*, the innermost production that was open at the conflict. And
//! where both trees have one rule over the same stretch, they can be given the same subtree, which the sides read as a
//! single symbol. So a walk that enters and finishes one rule on both sides together is dropped.

use rustc_hash::{FxHashMap, FxHashSet};

use super::context::{Context, StateSets, StatesId};
use crate::analysis::budget::{Budget, Stop};
use crate::analysis::lr::{Item, StateId};
use crate::grammar::{END, RuleId, Symbol, TerminalSet, Terminals};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Side {
    /// While there is an `inner`, its dot is before the rule that is being read.
    spine: Item,
    /// Where the spine's production can have begun.
    states: StatesId,
    inner: Option<Item>,
}

impl Side {
    fn item(self) -> Item {
        self.inner.unwrap_or(self.spine)
    }

    fn advanced(self) -> Side {
        match self.inner {
            Some(inner) => Side { inner: Some(inner + 1), ..self },
            None => Side { spine: self.spine + 1, ..self },
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Node {
    sides: [Side; 2],
    /// Both inner productions began at the same place.
    is_aligned: bool,
    /// The conflict's terminal has been read.
    has_begun: bool,
}

struct Walk<'a> {
    context: &'a Context<'a>,
    terminals: &'a Terminals,
    sets: StateSets,
    /// For a rule, the items inside its derivations that have just read each rule.
    returns: FxHashMap<RuleId, FxHashMap<RuleId, Vec<Item>>>,
    next: [TerminalSet; 2],
    seen: FxHashSet<Node>,
    pending: std::collections::VecDeque<Node>,
    work: usize,
}

/// Whether it is proved that no input has two trees that part between these items.
pub fn is_unambiguous(
    context: &Context,
    (items, states, terminals): ([Item; 2], Vec<StateId>, &Terminals),
    budget: &mut Budget,
) -> Result<bool, Stop> {
    let next = [terminals.to_set(), terminals.to_set()];
    let (sets, returns, seen, pending) = Default::default();
    let mut walk = Walk { context, terminals, sets, returns, next, seen, pending, work: 0 };
    let states = walk.sets.intern(states);
    let sides = items.map(|item| walk.on_spine(item, item, states));
    walk.offer(Node { sides, is_aligned: false, has_begun: false });
    while let Some(node) = walk.pending.pop_front() {
        let [one, other] = node.sides;
        let accepts = |side: Side| context.input.lhs(side.item()).is_none() && context.input.items.dot(side.item()) > 0;
        if (one.inner.is_none() && other.inner.is_none() && one.spine == other.spine)
            || (accepts(one) && accepts(other))
        {
            return Ok(false);
        }
        walk.expand(node);
        budget.spend(std::mem::take(&mut walk.work) + std::mem::take(&mut walk.sets.work) / 16)?;
    }
    Ok(true)
}

impl Walk<'_> {
    /// A side at `spine`, whose production was at `item` in `states`.
    fn on_spine(&mut self, spine: Item, item: Item, states: StatesId) -> Side {
        let dot = self.context.input.items.dot(item);
        Side { spine, states: (0..dot).fold(states, |states, _| self.sets.earlier(self.context, states)), inner: None }
    }

    fn expand(&mut self, node: Node) {
        let input = self.context.input;
        let items = node.sides.map(Side::item);
        let heads = items.map(|item| input.items.next(item));
        if node.is_aligned && heads == [None; 2] && input.lhs(items[0]) == input.lhs(items[1]) {
            return;
        }
        let with = |side: usize, moved: Side, is_aligned: bool| {
            let mut next = Node { is_aligned, ..node };
            next.sides[side] = moved;
            next
        };
        if let Some(side) = heads.iter().position(Option::is_none) {
            return self.parents(node.sides[side]).into_iter().for_each(|parent| self.offer(with(side, parent, false)));
        }
        if let [Some(head), Some(other)] = heads
            && head == other
            && (node.has_begun || self.terminals.iter().any(|terminal| input.sets.starts_with(head, terminal)))
        {
            self.offer(Node { sides: node.sides.map(Side::advanced), has_begun: true, ..node });
        }
        for (side, head) in heads.into_iter().enumerate() {
            let Some(rule) = head.and_then(Symbol::rule) else { continue };
            if input.sets.is_nullable(Symbol::Rule(rule)) {
                self.offer(with(side, node.sides[side].advanced(), node.is_aligned));
            }
            let is_aligned = node.sides[1 - side].inner.is_some_and(|other| input.items.dot(other) == 0);
            for &inner in input.items.initial[rule].iter().filter(|&&item| input.items.next(item).is_some()) {
                self.offer(with(side, Side { inner: Some(inner), ..node.sides[side] }, is_aligned));
            }
        }
    }

    /// Where a side that has finished its production can go on.
    fn parents(&mut self, side: Side) -> Vec<Side> {
        let input = self.context.input;
        let Some(rule) = input.lhs(side.item()) else { return Vec::new() };
        if side.inner.is_none() {
            let parents = self.sets.parents(self.context, side.states, rule);
            return parents.items.iter().map(|&(parent, states)| self.on_spine(parent + 1, parent, states)).collect();
        }
        let outermost = input.items.next(side.spine).and_then(Symbol::rule).expect("the spine waits for a rule");
        let returns = self.returns.entry(outermost).or_insert_with(|| {
            let mut returns: FxHashMap<RuleId, Vec<Item>> = FxHashMap::from_iter([(outermost, Vec::new())]);
            let mut pending = vec![outermost];
            while let Some(outer) = pending.pop() {
                for &first in &input.items.initial[outer] {
                    for (position, used) in input.items.rest(first).iter().enumerate() {
                        let Some(used) = used.rule() else { continue };
                        self.work += 1;
                        let new = || {
                            pending.push(used);
                            Vec::new()
                        };
                        returns.entry(used).or_insert_with(new).push(first + position + 1);
                    }
                }
            }
            returns
        });
        let mut parents = Vec::from_iter(returns[&rule].iter().map(|&item| Side { inner: Some(item), ..side }));
        if rule == outermost {
            parents.push(Side { inner: None, ..side }.advanced());
        }
        parents
    }

    /// Keeps a node if its sides can go on with the same terminal.
    fn offer(&mut self, node: Node) {
        let input = self.context.input;
        self.work += 2;
        for (next, item) in self.next.iter_mut().zip(node.sides.map(Side::item)) {
            next.clear();
            if input.sets.add_first(input.items.rest(item), next) {
                match input.lhs(item) {
                    Some(rule) => next.add_all(&input.sets.follow[rule]),
                    None => next.insert(END),
                }
            }
        }
        if !node.has_begun {
            self.next[0].keep_only(self.terminals);
        }
        if self.next[0].meets(&self.next[1]) && self.seen.insert(node) {
            self.pending.push_back(node);
        }
    }
}
