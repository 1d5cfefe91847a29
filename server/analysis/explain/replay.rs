//! The moves of a search, played again to build its two trees.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;

use super::Example;
use super::context::Context;
use super::search::Move;
use crate::analysis::lr::Item;
use crate::grammar::{NodeId, ProductionId, RuleId, Symbol, TerminalId, Tree};

pub fn examples(context: &Context, items: [Item; 2], moves: &[Move], matched_sides: usize) -> [Example; 2] {
    let mut sides = items.map(|item| {
        let mut side = Side { context, example: Example { tree: Tree::default(), point: 0 }, rest: VecDeque::new() };
        side.enter(item, None);
        side
    });
    for &step in moves {
        match step {
            Move::Left => {}
            Move::Up(side, parent) => sides[side].enter(parent, Some(sides[side].example.tree.root)),
            Move::BothUp(parent) => sides.iter_mut().for_each(|side| side.enter(parent, Some(side.example.tree.root))),
            Move::Expand(side, production) => sides[side].expand(production),
            Move::Erase(side) => sides[side].erase(),
            Move::Match(first) => {
                for side in &mut sides[..matched_sides] {
                    side.finish_head(first);
                }
            }
        }
    }
    sides.map(|side| side.example)
}

struct Side<'a> {
    context: &'a Context<'a>,
    example: Example,
    rest: VecDeque<NodeId>,
}

impl Side<'_> {
    /// Makes `item` the root, with the tree so far at its dot.
    fn enter(&mut self, item: Item, child: Option<NodeId>) {
        let (input, tree) = (self.context.input, &mut self.example.tree);
        let mut children: Vec<NodeId> = input.items.seen(item).iter().map(|&symbol| tree.leaf(symbol)).collect();
        self.example.point += children.len();
        children.extend(child);
        let after = &input.items.rest(item)[usize::from(child.is_some())..];
        let new: Vec<NodeId> = after.iter().map(|&symbol| tree.leaf(symbol)).collect();
        self.rest.extend(&new);
        children.extend(new);
        // `$accept` is no rule of the user's, so its start symbol is the root.
        let production = input.items.production(item);
        tree.root =
            production.map_or_else(|| children[0], |production| tree.branch(&input.grammar, production, &children));
    }

    fn expand(&mut self, production: ProductionId) {
        let Some(head) = self.rest.pop_front() else { return };
        let leaves = self.example.tree.expand(&self.context.input.grammar, head, production);
        leaves.into_iter().rev().for_each(|leaf| self.rest.push_front(leaf));
    }

    fn erase(&mut self) {
        let tree = &mut self.example.tree;
        let mut pending: Vec<NodeId> = self.rest.pop_front().into_iter().collect();
        while let Some(node) = pending.pop() {
            if let Some(production) = self.context.erasure(tree[node].symbol) {
                pending.extend(tree.expand(&self.context.input.grammar, node, production));
            }
        }
    }

    /// Drops the first symbol of the rest, after expanding it to show that it can start with `first`.
    fn finish_head(&mut self, first: Option<TerminalId>) {
        let remaining = self.rest.len().saturating_sub(1);
        let head = self.rest.front().and_then(|&head| self.example.tree[head].symbol.rule());
        for (production, position) in
            head.zip(first).map(|(rule, first)| way_down(self.context, rule, first)).unwrap_or_default()
        {
            self.expand(production);
            (0..position).for_each(|_| self.erase());
        }
        self.rest.drain(..self.rest.len() - remaining);
    }
}

/// The fewest productions that lead from `rule` to a leading `terminal`, each with the position to follow.
fn way_down(context: &Context, rule: RuleId, terminal: TerminalId) -> Vec<(ProductionId, usize)> {
    let input = context.input;
    let mut came_by: FxHashMap<Symbol, (ProductionId, usize)> = FxHashMap::default();
    let mut queue = VecDeque::from([rule]);
    while let Some(outer) = queue.pop_front() {
        let mut productions: Vec<ProductionId> =
            input.items.initial[outer].iter().filter_map(|&item| input.items.production(item)).collect();
        productions.sort_by_key(|&production| input.grammar.rhs(production).len());
        for production in productions {
            for (position, &symbol) in input.grammar.rhs(production).iter().enumerate() {
                if input.sets.starts_with(symbol, terminal)
                    && symbol != Symbol::Rule(rule)
                    && !came_by.contains_key(&symbol)
                {
                    came_by.insert(symbol, (production, position));
                    queue.extend(symbol.rule());
                }
                if context.erasure(symbol).is_none() {
                    break;
                }
            }
        }
    }
    let above = |step: &&(ProductionId, usize)| came_by.get(&Symbol::Rule(input.grammar.lhs(step.0)));
    let mut way: Vec<_> = std::iter::successors(came_by.get(&Symbol::Terminal(terminal)), above).copied().collect();
    way.reverse();
    way
}
