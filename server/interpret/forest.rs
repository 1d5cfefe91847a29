//! Trees out of Earley's chart.
//!
//! Each entry keeps the first two ways in which it was reached. First ways point only backwards, so following them ends
//! even in a cyclic grammar. Any other tree must part from the first somewhere on it, so one walk finds every ambiguity.

use crate::analysis::budget::{Budget, Stop};
use crate::analysis::lr::{Item, Prepared};
use crate::grammar::{NodeId, RuleId, Symbol, Tree};

#[derive(Clone, Copy)]
pub struct Entry {
    pub item: Item,
    /// The set in which the item began.
    pub origin: u32,
    pub links: [Option<Link>; 2],
}

/// The entry with the dot one symbol back, and what that symbol matched.
#[derive(Clone, Copy)]
pub struct Link {
    pub previous: u32,
    pub child: Child,
}

#[derive(Clone, Copy)]
pub enum Child {
    Token,
    Finished(u32),
    Empty(RuleId),
}

/// One tree for the entry `$accept -> S • $end`, and a second if there is one.
pub fn trees(input: &Prepared, entries: &[Entry], accepting: u32, budget: &mut Budget) -> Result<Vec<Tree>, Stop> {
    let mut walk = Walk { input, entries, may_deviate: false, saw_choice: false };
    let mut trees = vec![walk.tree(accepting, budget)?];
    if walk.saw_choice {
        walk.may_deviate = true;
        trees.push(walk.tree(accepting, budget)?);
    }
    Ok(trees)
}

struct Walk<'a> {
    input: &'a Prepared,
    entries: &'a [Entry],
    /// Take the second way at the next choice.
    may_deviate: bool,
    saw_choice: bool,
}

impl Walk<'_> {
    fn choose<T>(&mut self, first: Option<T>, second: Option<T>) -> Option<T> {
        self.saw_choice |= second.is_some();
        if second.is_some() && std::mem::take(&mut self.may_deviate) { second } else { first }
    }

    /// What each symbol before the entry's dot matched, last first.
    fn children(&mut self, mut entry: u32) -> Vec<Child> {
        let mut children = Vec::new();
        while let Some(link) = self.choose(self.entries[entry as usize].links[0], self.entries[entry as usize].links[1])
        {
            children.push(link.child);
            entry = link.previous;
        }
        children
    }

    fn tree(&mut self, accepting: u32, budget: &mut Budget) -> Result<Tree, Stop> {
        let Prepared { grammar, sets, items, .. } = self.input;
        let mut tree = Tree::default();
        tree.root = tree.leaf(Symbol::Rule(grammar.starts[0]));
        let mut pending: Vec<(NodeId, Child)> =
            self.children(accepting).into_iter().map(|child| (tree.root, child)).collect();
        while let Some((node, child)) = pending.pop() {
            budget.spend(1)?;
            match child {
                Child::Token => {}
                Child::Finished(entry) => {
                    let leaves = items
                        .production(self.entries[entry as usize].item)
                        .map(|production| tree.expand(grammar, node, production));
                    pending.extend(leaves.into_iter().flatten().rev().zip(self.children(entry)));
                }
                Child::Empty(rule) => {
                    let productions = grammar.rules[rule].productions.iter().copied();
                    let mut empty = productions.filter(|&production| sets.all_nullable(grammar.rhs(production)));
                    let production =
                        self.choose(sets.empty_by[rule], empty.find(|&other| Some(other) != sets.empty_by[rule]));
                    let leaves =
                        production.map(|production| tree.expand(grammar, node, production)).unwrap_or_default();
                    pending.extend(
                        leaves.into_iter().filter_map(|leaf| Some((leaf, Child::Empty(tree[leaf].symbol.rule()?)))),
                    );
                }
            }
        }
        Ok(tree)
    }
}
