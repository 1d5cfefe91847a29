//! Derivation trees, in an arena so that no depth overflows the stack.

use std::ops::Range;

use index_vec::IndexVec;

use super::{Grammar, ProductionId, Symbol, id_type};

id_type!(NodeId);

#[derive(Clone, Debug)]
pub struct Tree {
    pub root: NodeId,
    nodes: IndexVec<NodeId, TreeNode>,
    children: Vec<NodeId>,
}

#[derive(Clone, Debug)]
pub struct TreeNode {
    pub symbol: Symbol,
    /// A leaf has none, even if its symbol is a rule.
    pub production: Option<ProductionId>,
    children: Range<u32>,
}

/// One step of a walk from left to right.
#[derive(Clone, Copy)]
pub enum Visit {
    Enter(NodeId),
    Leave(NodeId),
}

impl Default for Tree {
    fn default() -> Tree {
        Tree { root: NodeId::new(0), nodes: IndexVec::new(), children: Vec::new() }
    }
}

impl std::ops::Index<NodeId> for Tree {
    type Output = TreeNode;

    fn index(&self, node: NodeId) -> &TreeNode {
        &self.nodes[node]
    }
}

impl Tree {
    pub fn leaf(&mut self, symbol: Symbol) -> NodeId {
        self.nodes.push(TreeNode { symbol, production: None, children: 0..0 })
    }

    pub fn branch(&mut self, grammar: &Grammar, production: ProductionId, children: &[NodeId]) -> NodeId {
        let node = self.leaf(Symbol::Rule(grammar.lhs(production)));
        self.attach(node, production, children);
        node
    }

    /// Applies `production` to a leaf, and returns the new leaves.
    pub fn expand(&mut self, grammar: &Grammar, leaf: NodeId, production: ProductionId) -> Vec<NodeId> {
        let children: Vec<NodeId> = grammar.rhs(production).iter().map(|&symbol| self.leaf(symbol)).collect();
        self.attach(leaf, production, &children);
        children
    }

    fn attach(&mut self, node: NodeId, production: ProductionId, children: &[NodeId]) {
        let start = self.children.len() as u32;
        self.children.extend(children);
        self.nodes[node].production = Some(production);
        self.nodes[node].children = start..self.children.len() as u32;
    }

    pub fn children(&self, node: NodeId) -> &[NodeId] {
        let range = &self.nodes[node].children;
        &self.children[range.start as usize..range.end as usize]
    }

    pub fn walk(&self) -> impl Iterator<Item = Visit> + '_ {
        let mut pending = vec![Visit::Enter(self.root)];
        std::iter::from_fn(move || {
            let visit = pending.pop()?;
            if let Visit::Enter(node) = visit {
                pending.push(Visit::Leave(node));
                pending.extend(self.children(node).iter().rev().copied().map(Visit::Enter));
            }
            Some(visit)
        })
    }

    pub fn preorder(&self) -> impl Iterator<Item = NodeId> + '_ {
        self.walk().filter_map(|visit| if let Visit::Enter(node) = visit { Some(node) } else { None })
    }

    pub fn leaves(&self) -> impl Iterator<Item = Symbol> + '_ {
        self.preorder().filter(|&node| self[node].production.is_none()).map(|node| self[node].symbol)
    }
}
