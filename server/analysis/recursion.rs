//! Left recursion, and rules that derive themselves alone.
//!
//! A rule is left-recursive just if it is on a cycle of the left-corner graph, which leads from a rule to each rule
//! that can come first in it. Listing all cycles could take exponential time, so short ones that cover the edges do.

use std::collections::VecDeque;

use index_vec::IndexVec;
use indexmap::IndexMap;
use rustc_hash::{FxHashMap, FxHashSet};

use super::sets::Sets;
use crate::grammar::{Grammar, ProductionId, RuleId, Symbol, Written};
use crate::graph::Graph;
use crate::limits;

/// A production that can start with the rule at `position`, because all before it can be empty.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Step {
    pub production: ProductionId,
    pub position: usize,
    pub to: RuleId,
}

/// A way from a named rule back to itself. The last step closes it.
#[derive(Debug)]
pub struct Cycle {
    pub rule: RuleId,
    pub steps: Vec<Step>,
    /// Other alternatives that close the same cycle of rules.
    pub also_closed_by: Vec<Step>,
}

pub struct Recursion {
    /// The strongly connected component of each recursive rule. Its rules can all start with each other.
    components: IndexVec<RuleId, Option<u32>>,
    pub cycles: Vec<Cycle>,
}

impl Recursion {
    /// Rules that derive a form starting with themselves.
    pub fn left(grammar: &Grammar, sets: &Sets) -> Recursion {
        Recursion::over(grammar, |rhs| 0..sets.left_corners(rhs).len())
    }

    /// Rules that derive themselves and nothing else.
    pub fn cyclic(grammar: &Grammar, sets: &Sets) -> Recursion {
        Recursion::over(grammar, |rhs| {
            let last_solid = rhs.iter().rposition(|&symbol| !sets.is_nullable(symbol));
            last_solid.unwrap_or(0)..sets.left_corners(rhs).len()
        })
    }

    fn over(grammar: &Grammar, positions: impl Fn(&[Symbol]) -> std::ops::Range<usize>) -> Recursion {
        let mut steps: IndexVec<RuleId, Vec<Step>> = grammar.per_rule(Vec::new());
        let mut edges = Vec::new();
        for production in grammar.productions.indices() {
            let (lhs, rhs) = (grammar.lhs(production), grammar.rhs(production));
            for position in positions(rhs) {
                // A repetition that comes round again is a loop, not recursion.
                if let Some(to) = rhs[position].rule().filter(|&to| to != lhs || !grammar.is_helper(lhs)) {
                    steps[lhs].push(Step { production, position, to });
                    edges.push((lhs.raw(), to.raw()));
                }
            }
        }
        let graph = Graph::new(grammar.rules.len(), &edges);
        let mut found = Recursion { components: grammar.per_rule(None), cycles: Vec::new() };
        for (number, component) in graph.components().iter().enumerate().filter(|(_, nodes)| graph.is_cyclic(nodes)) {
            let mut members: Vec<RuleId> = component.iter().copied().map(RuleId::from_raw).collect();
            members.sort_unstable();
            members.iter().for_each(|&member| found.components[member] = Some(number as u32));
            for &member in &members {
                steps[member].retain(|step| found.components[step.to] == Some(number as u32));
            }
            found.cycles.extend(cover(grammar, &steps, &members));
        }
        found.cycles.sort_by_key(|cycle| cycle.rule);
        found
    }

    pub fn component(&self, rule: RuleId) -> Option<u32> {
        self.components[rule]
    }

    pub fn includes(&self, rule: RuleId) -> bool {
        self.components[rule].is_some()
    }

    /// The `written` rules of each component that has one of `rules`.
    pub fn components_of(&self, rules: &[RuleId], written: &Written) -> Vec<Vec<RuleId>> {
        let wanted = rules.iter().filter_map(|&rule| Some((self.components[rule]?, Vec::new())));
        let mut components: IndexMap<u32, Vec<RuleId>> = wanted.collect();
        for (rule, component) in self.components.iter_enumerated().take(written.rules.len()) {
            if let Some(members) = component.and_then(|component| components.get_mut(&component)) {
                members.push(rule);
            }
        }
        components.into_values().collect()
    }

    pub fn in_one_component(&self, one: RuleId, other: RuleId) -> bool {
        self.includes(one) && self.components[one] == self.components[other]
    }
}

/// Short cycles that between them take every step from one rule of the component to another.
fn cover(grammar: &Grammar, steps: &IndexVec<RuleId, Vec<Step>>, members: &[RuleId]) -> Vec<Cycle> {
    let link = |step: &Step| (grammar.home(grammar.lhs(step.production)), step.to);
    let mut closers: FxHashMap<(RuleId, RuleId), Vec<Step>> = FxHashMap::default();
    let named_steps = || members.iter().flat_map(|&member| &steps[member]).filter(|step| !grammar.is_helper(step.to));
    named_steps().for_each(|step| closers.entry(link(step)).or_default().push(*step));

    let mut covered = FxHashSet::default();
    let mut cycles = Vec::new();
    for step in named_steps() {
        if cycles.len() == limits::CYCLES_PER_COMPONENT || covered.contains(&link(step)) {
            continue;
        }
        let mut path = shortest_path(grammar, steps, step.to, grammar.lhs(step.production));
        path.push(*step);
        covered.extend(path.iter().map(link));
        let earliest =
            (0..path.len()).min_by_key(|&index| grammar.lhs(path[index].production)).expect("a cycle has a step");
        path.rotate_left(earliest);
        let closing = path[path.len() - 1];
        let others = closers[&link(&closing)].iter().filter(|other| other.production != closing.production);
        cycles.push(Cycle { rule: closing.to, also_closed_by: others.copied().collect(), steps: path });
    }
    cycles
}

fn shortest_path(grammar: &Grammar, steps: &IndexVec<RuleId, Vec<Step>>, from: RuleId, to: RuleId) -> Vec<Step> {
    let mut came_by: FxHashMap<RuleId, Step> = FxHashMap::default();
    let mut queue = VecDeque::from([from]);
    while let Some(rule) = queue.pop_front().filter(|&rule| rule != to) {
        for step in steps[rule].iter().filter(|step| step.to != from) {
            came_by.entry(step.to).or_insert_with(|| {
                queue.push_back(step.to);
                *step
            });
        }
    }
    let back = std::iter::successors(came_by.get(&to), |step| came_by.get(&grammar.lhs(step.production)));
    let mut path: Vec<Step> = back.copied().collect();
    path.reverse();
    path
}
