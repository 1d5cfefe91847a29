//! Directed graphs over dense indexes. Nothing here recurses, so a chain of any length is safe.

use index_vec::Idx;

use crate::grammar::{SetId, SetPool, SetTable, id_type};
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
        Graph::of_parts(nodes, [edges, &[]])
    }

    pub fn of_parts(nodes: usize, [edges, more]: [&[(u32, u32)]; 2]) -> Graph {
        Graph(Lists::grouped(nodes, edges.iter().chain(more).map(|&(from, to)| (Place::from_raw(from), to))))
    }

    pub fn successors(&self, node: u32) -> &[u32] {
        &self.0[Place::from_raw(node)]
    }

    pub fn components(&self) -> Components {
        let mut found = Components { of_node: vec![0; self.0.len()], members: Lists::default() };
        self.for_each_component(|members| {
            let component = found.members.push(members.iter().copied());
            members.iter().for_each(|&member| found.of_node[member as usize] = component.raw());
        });
        found
    }

    /// Tarjan's algorithm, with an explicit stack. A component comes after all that it reaches.
    fn for_each_component(&self, mut visit: impl FnMut(&[u32])) {
        const UNSEEN: u32 = 0;
        const DONE: u32 = u32::MAX;
        // For an open node, the lowest place in `open` that it is known to reach. Places count from 1.
        let (mut lowest, mut open) = (vec![UNSEEN; self.0.len()], Vec::new());
        // Each frame: a node, its place, and its successors from the one that is being searched.
        let mut frames: Vec<(u32, u32, &[u32])> = Vec::new();
        let enter = |node: u32, lowest: &mut [u32], open: &mut Vec<u32>| {
            open.push(node);
            lowest[node as usize] = open.len() as u32;
            (node, open.len() as u32, self.successors(node))
        };
        for root in 0..self.0.len() as u32 {
            if lowest[root as usize] != UNSEEN {
                continue;
            }
            let (mut node, mut place, mut rest) = enter(root, &mut lowest, &mut open);
            loop {
                if let [next, later @ ..] = rest {
                    if lowest[*next as usize] == UNSEEN {
                        frames.push((node, place, rest));
                        (node, place, rest) = enter(*next, &mut lowest, &mut open);
                    } else {
                        lowest[node as usize] = lowest[node as usize].min(lowest[*next as usize]);
                        rest = later;
                    }
                    continue;
                }
                if lowest[node as usize] == place {
                    let members = &open[place as usize - 1..];
                    visit(members);
                    members.iter().for_each(|&member| lowest[member as usize] = DONE);
                    open.truncate(place as usize - 1);
                }
                let Some(outer) = frames.pop() else { break };
                (node, place, rest) = outer;
            }
        }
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
        self.for_each_component(|component| {
            if self.successors(component[0]).is_empty() {
                return;
            }
            union.clear();
            for &node in component {
                union.add_all(&sets[set_of(node)]);
                self.successors(node).iter().for_each(|&next| union.add_all(&sets[set_of(next)]));
            }
            component.iter().for_each(|&node| sets[set_of(node)].add_all(&union));
        });
    }

    /// The same for sets in a pool. Most nodes take their set from a single other, which then costs nothing.
    pub fn propagate_pooled(&self, sets: &mut [SetId], pool: &mut SetPool) {
        let (mut union, mut parts) = (pool[SetPool::EMPTY].to_set(), Vec::new());
        // The last component that each set was a part for.
        let mut part_for = vec![u32::MAX; pool.len()];
        // Neighbours often have the same parts.
        let (mut last_parts, mut last_union) = (Vec::new(), SetPool::EMPTY);
        self.for_each_component(|component| {
            if let [node] = *component
                && let ([next], SetPool::EMPTY) = (self.successors(node), sets[node as usize])
            {
                return sets[node as usize] = sets[*next as usize];
            }
            let mut add = |set: SetId| {
                if set != SetPool::EMPTY && std::mem::replace(&mut part_for[set.index()], component[0]) != component[0]
                {
                    parts.push(set);
                }
            };
            for &node in component {
                add(sets[node as usize]);
                self.successors(node).iter().for_each(|&next| add(sets[next as usize]));
            }
            let set = match parts[..] {
                [] => return,
                [only] => only,
                _ if parts == last_parts => last_union,
                _ => {
                    let union = &mut *union;
                    union.clear();
                    parts.iter().for_each(|&part| union.add_all(&pool[part]));
                    last_union = pool.intern(union);
                    part_for.resize(pool.len(), u32::MAX);
                    std::mem::swap(&mut parts, &mut last_parts);
                    last_union
                }
            };
            parts.clear();
            component.iter().for_each(|&node| sets[node as usize] = set);
        });
    }
}
