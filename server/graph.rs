//! Directed graphs over dense indexes. Nothing here recurses, so a chain of any length is safe.

use index_vec::Idx;

use crate::grammar::{SetTable, id_type};
use crate::lists::Lists;

id_type!(
/// A node or a component.
Place);

pub struct Graph(Lists<Place, u32>);

/// Strongly connected components, each listed after every component that it reaches.
pub struct Components {
    pub of_node: Vec<u32>,
    members: Lists<Place, u32>,
}

impl Components {
    pub fn iter(&self) -> impl Iterator<Item = &[u32]> {
        self.members.iter()
    }
}

impl Graph {
    pub fn new(nodes: usize, edges: &[(u32, u32)]) -> Graph {
        Graph(Lists::grouped(nodes, edges.iter().map(|&(from, to)| (Place::from_raw(from), to))))
    }

    pub fn successors(&self, node: u32) -> &[u32] {
        &self.0[Place::from_raw(node)]
    }

    pub fn components(&self) -> Components {
        self.components_from(0..self.0.len() as u32)
    }

    /// Tarjan's algorithm, with an explicit stack.
    fn components_from(&self, roots: impl Iterator<Item = u32>) -> Components {
        const NONE: u32 = u32::MAX;
        let count = self.0.len();
        let mut found = Components { of_node: vec![NONE; count], members: Lists::default() };
        let mut lowest = vec![NONE; count];
        let mut open: Vec<u32> = Vec::new();
        // Each frame: a node, its place in `open`, and how many of its successors are done.
        let mut frames: Vec<(u32, u32, usize)> = Vec::new();
        for root in roots {
            if lowest[root as usize] == NONE {
                frames.push((root, 0, 0));
                lowest[root as usize] = 0;
                open.push(root);
            }
            while let Some((node, place, done)) = frames.last_mut() {
                let (node, place) = (*node as usize, *place);
                match self.successors(node as u32).get(*done) {
                    Some(&next) if lowest[next as usize] == NONE => {
                        lowest[next as usize] = open.len() as u32;
                        frames.push((next, open.len() as u32, 0));
                        open.push(next);
                    }
                    Some(&next) => {
                        *done += 1;
                        if found.of_node[next as usize] == NONE {
                            lowest[node] = lowest[node].min(lowest[next as usize]);
                        }
                    }
                    None => {
                        frames.pop();
                        if lowest[node] == place {
                            let component = found.members.push(open.drain(place as usize..));
                            found.members[component]
                                .iter()
                                .for_each(|&member| found.of_node[member as usize] = component.raw());
                        }
                    }
                }
            }
        }
        found
    }

    pub fn reached_from(&self, roots: impl IntoIterator<Item = u32>) -> Vec<bool> {
        let mut is_seen = vec![false; self.0.len()];
        let mut pending = Vec::from_iter(roots);
        while let Some(node) = pending.pop() {
            if !std::mem::replace(&mut is_seen[node as usize], true) {
                pending.extend(self.successors(node));
            }
        }
        is_seen
    }

    /// Whether the nodes of a component reach themselves.
    pub fn is_cyclic(&self, component: &[u32]) -> bool {
        component.len() > 1 || self.successors(component[0]).contains(&component[0])
    }

    /// Adds to each node's set the sets of all nodes that it reaches: `digraph` of DeRemer and Pennello (1982).
    pub fn propagate<I: Idx>(&self, sets: &mut SetTable<I>) {
        let set_of = |node: u32| I::from_usize(node as usize);
        let mut union = sets.empty_set();
        let leads_on = |node: &u32| !self.successors(*node).is_empty();
        let components = self.components_from((0..self.0.len() as u32).filter(leads_on));
        for component in components.iter().filter(|component| leads_on(&component[0])) {
            union.clear();
            for &node in component {
                union.add_all(&sets[set_of(node)]);
                self.successors(node).iter().for_each(|&next| union.add_all(&sets[set_of(next)]));
            }
            component.iter().for_each(|&node| sets[set_of(node)].add_all(&union));
        }
    }
}
