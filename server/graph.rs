//! Directed graphs over dense indexes. Nothing here recurses, so a chain of any length is safe.

use crate::grammar::TerminalSet;

pub struct Graph {
    /// The successors of node `n` are `targets[offsets[n]..offsets[n + 1]]`.
    offsets: Vec<u32>,
    targets: Vec<u32>,
}

/// Strongly connected components, each listed after every component that it reaches.
pub struct Components {
    pub of_node: Vec<u32>,
    nodes: Vec<u32>,
    ends: Vec<u32>,
}

impl Components {
    pub fn iter(&self) -> impl Iterator<Item = &[u32]> {
        let starts = std::iter::once(&0).chain(&self.ends);
        starts.zip(&self.ends).map(|(&start, &end)| &self.nodes[start as usize..end as usize])
    }
}

impl Graph {
    pub fn new(nodes: usize, edges: &[(u32, u32)]) -> Graph {
        let mut offsets = vec![0u32; nodes + 1];
        edges.iter().for_each(|&(from, _)| offsets[from as usize] += 1);
        for node in 1..=nodes {
            offsets[node] += offsets[node - 1];
        }
        let mut targets = vec![0; edges.len()];
        for &(from, to) in edges.iter().rev() {
            offsets[from as usize] -= 1;
            targets[offsets[from as usize] as usize] = to;
        }
        Graph { offsets, targets }
    }

    pub fn successors(&self, node: u32) -> &[u32] {
        &self.targets[self.offsets[node as usize] as usize..self.offsets[node as usize + 1] as usize]
    }

    /// Tarjan's algorithm, with an explicit stack.
    pub fn components(&self) -> Components {
        const NONE: u32 = u32::MAX;
        let count = self.offsets.len() - 1;
        let mut found = Components { of_node: vec![NONE; count], nodes: Vec::with_capacity(count), ends: Vec::new() };
        let mut lowest = vec![NONE; count];
        let mut open: Vec<u32> = Vec::new();
        // Each frame: a node, its place in `open`, and how many of its successors are done.
        let mut frames: Vec<(u32, u32, usize)> = Vec::new();
        for root in 0..count as u32 {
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
                            for member in open.drain(place as usize..) {
                                found.of_node[member as usize] = found.ends.len() as u32;
                                found.nodes.push(member);
                            }
                            found.ends.push(found.nodes.len() as u32);
                        }
                    }
                }
            }
        }
        found
    }

    pub fn reached_from(&self, from: u32) -> Vec<bool> {
        let mut is_seen = vec![false; self.offsets.len()];
        let mut pending = vec![from];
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
    pub fn propagate(&self, sets: &mut [TerminalSet]) {
        for component in self.components().iter() {
            let leader = component[0] as usize;
            let mut union = std::mem::take(&mut sets[leader]);
            for &node in component {
                union.add_all(&sets[node as usize]);
                self.successors(node).iter().for_each(|&next| union.add_all(&sets[next as usize]));
            }
            component[1..].iter().for_each(|&node| sets[node as usize].clone_from(&union));
            sets[leader] = union;
        }
    }
}
