//! The cause of an ambiguity, where only its two trees show it.

use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Example, Explanation};
use crate::analysis::lr::causes::Diagnosis;
use crate::analysis::lr::{Item, Prepared};
use crate::code::Cause;
use crate::grammar::{NodeId, Role, Symbol, Tree, Visit};

/// A tree that knows which leaves each node covers.
struct Measured<'a> {
    input: &'a Prepared,
    tree: &'a Tree,
    point: usize,
    spans: FxHashMap<NodeId, Range<usize>>,
}

/// A node with leaves on both sides of the conflict, and its item there.
struct Open {
    node: NodeId,
    item: Item,
}

impl<'a> Measured<'a> {
    fn new(input: &'a Prepared, Example { tree, point }: &'a Example) -> Measured<'a> {
        let (mut spans, mut leaves) = (FxHashMap::<NodeId, Range<usize>>::default(), 0);
        for visit in tree.walk() {
            match visit {
                Visit::Enter(node) => {
                    spans.insert(node, leaves..leaves);
                    leaves += usize::from(tree[node].production.is_none());
                }
                Visit::Leave(node) => spans.entry(node).or_default().end = leaves,
            }
        }
        Measured { input, tree, point: *point, spans }
    }

    fn label(&self, node: NodeId) -> (Symbol, Range<usize>) {
        (self.tree[node].symbol, self.spans[&node].clone())
    }

    fn labels(&self) -> FxHashSet<(Symbol, Range<usize>)> {
        self.tree.preorder().map(|node| self.label(node)).collect()
    }

    fn initial(&self, node: NodeId) -> Option<Item> {
        let (items, production) = (&self.input.items, self.tree[node].production?);
        items.initial[self.tree[node].symbol.rule()?]
            .iter()
            .copied()
            .find(|&item| items.production(item) == Some(production))
    }

    /// The innermost node that is open at the conflict.
    fn innermost_open(&self) -> Option<Open> {
        let is_open = |node: &NodeId| self.spans[node].start < self.point && self.point < self.spans[node].end;
        let node = self.tree.preorder().filter(is_open).last()?;
        let dot = self.tree.children(node).iter().position(|child| self.spans[child].end > self.point)?;
        Some(Open { node, item: self.initial(node)? + dot })
    }

    /// Whether `other` derives this tree's outermost alternative, with each rule that has no choice spelled out.
    fn is_covered_by(&self, other: &Measured) -> bool {
        let (own, theirs) = (self.tree, other.tree);
        if theirs.preorder().any(|node| theirs[node].production == own[own.root].production) {
            return false;
        }
        let (labels, mut wanted, mut pending) = (other.labels(), Vec::new(), own.children(own.root).to_vec());
        while let Some(node) = pending.pop() {
            match own[node].symbol {
                _ if labels.contains(&self.label(node)) => wanted.push(self.label(node)),
                Symbol::Rule(rule) if self.input.items.initial[rule].len() == 1 => pending.extend(own.children(node)),
                _ => return false,
            }
        }
        let mut pending = Vec::from_iter(theirs.children(theirs.root).iter().rev().copied());
        while let Some(node) = pending.pop() {
            match wanted.pop_if(|next| *next == other.label(node)) {
                Some(_) => {}
                None if theirs[node].production.is_none() => return false,
                None => pending.extend(theirs.children(node).iter().rev()),
            }
        }
        wanted.is_empty()
    }
}

/// One of the two outermost alternatives, if the other derives all that it does.
pub fn redundant_alternative(input: &Prepared, explanation: &Explanation) -> Option<Diagnosis> {
    let trees = explanation.examples.each_ref().map(|example| Measured::new(input, example));
    let side = [1, 0].into_iter().find(|&side| trees[side].is_covered_by(&trees[1 - side]))?;
    let witness = trees[side].initial(trees[side].tree.root)?;
    Some(Diagnosis { cause: Cause::RedundantAlternative, subject: input.lhs(witness)?, witness })
}

/// A rule ends at the conflict in one tree and takes a tail in the other. What else takes that tail says why.
pub fn contested_tail(input: &Prepared, explanation: &Explanation) -> Option<Diagnosis> {
    let [going, ending] = explanation.examples.each_ref().map(|example| Measured::new(input, example));
    let (point, labels, items) = (going.point, ending.labels(), &input.items);
    let may_end = |node: &NodeId| {
        let (symbol, span) = going.label(*node);
        span.start <= point && point < span.end && labels.contains(&(symbol, span.start..point))
    };
    let inner = going.tree.preorder().filter(may_end).last()?;
    let (outer, span) = (ending.innermost_open()?, &going.spans[&inner]);
    let (subject, parts) = (going.tree[inner].symbol.rule()?, ending.tree.children(outer.node));
    let list = input.lhs(outer.item)?;
    let is_step = match items.whole(outer.item) {
        [first, .., last] => (*first == Symbol::Rule(list)) != (*last == Symbol::Rule(list)),
        _ => false,
    };
    let rival = going.innermost_open().map(|open| open.item);
    if rival == Some(outer.item) && items.dot(outer.item) == 1 && span.start < point {
        // One operator, inside a construct that has no closing token or outside it.
        let is_unclosed = |node: &NodeId| ending.spans[node].end == point && ending.spans[node].start < span.start;
        let witness = ending.initial(ending.tree.preorder().filter(is_unclosed).last()?)?;
        return Some(Diagnosis { cause: Cause::OperatorPrecedence, subject, witness });
    }
    if is_step || matches!(input.grammar.rules[list].role, Role::Repetition(_)) {
        return Some(Diagnosis { cause: Cause::ListEnd, subject, witness: outer.item });
    }
    let takes_same_tail = parts.iter().any(|part| ending.spans[part].end == span.end);
    let is_nested = ending.spans[&outer.node].start < span.start;
    (takes_same_tail && is_nested).then_some(Diagnosis { cause: Cause::DanglingElse, subject, witness: outer.item })
}
