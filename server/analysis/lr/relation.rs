//! Which lookahead sets take from which: DeRemer and Pennello's `includes` and `lookback` as one graph.
//!
//! The paper walks each production from every state that predicts it. Here each step is taken once: the kernel items of
//! a state that have one rule and one position of the dot have come the same ways, so they are one node, a *stage*.
//! What follows a goto passes from stage to stage, and at the end of a production to its reduction and to its last goto.

use std::ops::Range;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::automaton::{Automaton, CommonId, GotoId, StateId};
use super::{Item, Prepared};
use crate::analysis::budget::{Budget, Stop};
use crate::grammar::{RuleId, Symbol, TerminalId};
use crate::lists::Lists;

/// The gotos come first, then the stages, and then whatever gathers the sets of several gotos.
type Node = u32;
/// Each has the node that takes, and the one that it takes from.
type Edges = Vec<(Node, Node)>;
/// A rule and a position of the dot.
type Stage = (RuleId, u32);

pub struct Stages<'a> {
    input: &'a Prepared,
    automaton: &'a Automaton,
    /// Sorted for each state.
    all: Lists<StateId, Stage>,
}

/// `None` for the items of `$accept`.
fn stage(input: &Prepared, item: Item) -> Option<Stage> {
    Some((input.lhs(item)?, input.items.dot(item) as u32))
}

impl<'a> Stages<'a> {
    pub fn new(input: &'a Prepared, automaton: &'a Automaton) -> Stages<'a> {
        let (mut all, mut scratch) = (Lists::default(), Vec::new());
        for state in automaton.states() {
            scratch.clear();
            for stage in automaton.kernel(state).iter().filter_map(|&item| stage(input, item)) {
                if scratch.last() != Some(&stage) {
                    scratch.push(stage);
                }
            }
            if scratch.len() > 1 {
                scratch.sort_unstable();
                scratch.dedup();
            }
            all.push(scratch.iter().copied());
        }
        Stages { input, automaton, all }
    }

    pub fn node_of(&self, state: StateId, item: Item) -> Option<Node> {
        match stage(self.input, item)? {
            (rule, 0) => self.automaton.goto(state, rule).map(GotoId::raw),
            stage => self.find(state, stage),
        }
    }

    /// `None` if a Lezer cut has dropped its items.
    #[inline]
    fn find(&self, state: StateId, stage: Stage) -> Option<Node> {
        let offset = match &self.all[state] {
            [only] => (*only == stage).then_some(0)?,
            several => several.binary_search(&stage).ok()?,
        };
        Some((self.automaton.gotos.len() + self.all.start(state) + offset) as Node)
    }

    #[inline]
    fn pass_on(&self, edges: &mut Edges, source: Node, state: StateId, stage: Stage) {
        if let Some(node) = self.find(state, stage) {
            edges.push((node, source));
        }
    }

    /// Every step but those over the terminal that starts a production.
    pub fn edges_of_kernels_and_rules(&self, budget: &mut Budget) -> Result<Edges, Stop> {
        let Stages { input, automaton, .. } = *self;
        let can_end_after = |item: Item| input.sets.all_nullable(input.items.rest(item + 1));
        let first_rules = |initial: &[Item]| {
            let all = initial.iter().filter_map(|&item| Some((input.items.next(item)?.rule()?, can_end_after(item))));
            all.sorted_unstable().rev().dedup_by(|one, other| one.0 == other.0)
        };
        let first_rules: Lists<RuleId, (RuleId, bool)> = input.items.initial.iter().map(first_rules).collect();
        // The moves of the state at hand, by symbol.
        let mut shifts = vec![StateId::new(0); input.grammar.terminals.len()];
        let mut gotos = input.grammar.per_rule(GotoId::new(0));
        let mut edges = Vec::with_capacity(3 * automaton.gotos.len() + 2 * self.all.total());
        for state in automaton.states().filter(|&state| !input.items.only_finishes(automaton.kernel(state))) {
            automaton.own_shifts(state).iter().for_each(|&(terminal, target)| shifts[terminal.index()] = target);
            automaton.gotos_of(state).for_each(|goto| gotos[automaton.gotos[goto].0] = goto);
            let pass_over_rule = |edges: &mut Edges, source: Node, (rule, can_end): (RuleId, bool), stage: Stage| {
                self.pass_on(edges, source, automaton.gotos[gotos[rule]].1, stage);
                if can_end {
                    edges.push((gotos[rule].raw(), source));
                }
            };
            let (before, mut last) = (edges.len(), None);
            for &item in automaton.kernel(state) {
                let Some((next, (rule, dot))) = input.items.next(item).zip(stage(input, item)) else { continue };
                let step = Some((rule, dot, next, next.rule().is_some() && can_end_after(item)));
                match (next, self.find(state, (rule, dot))) {
                    _ if std::mem::replace(&mut last, step) == step => {}
                    (Symbol::Terminal(terminal), Some(source)) => {
                        self.pass_on(&mut edges, source, shifts[terminal.index()], (rule, dot + 1))
                    }
                    (Symbol::Rule(inner), Some(source)) => {
                        pass_over_rule(&mut edges, source, (inner, can_end_after(item)), (rule, dot + 1))
                    }
                    (_, None) => unreachable!("each kernel item has its stage"),
                }
            }
            for goto in automaton.gotos_of(state) {
                let rule = automaton.gotos[goto].0;
                first_rules[rule].iter().for_each(|&first| pass_over_rule(&mut edges, goto.raw(), first, (rule, 1)));
            }
            budget.spend(2 * (edges.len() - before))?;
        }
        Ok(edges)
    }

    /// The other steps, and the number of nodes. They depend on a state's row alone, so they are taken once for each.
    pub fn edges_of_first_terminals(&self, budget: &mut Budget) -> Result<(Edges, usize), Stop> {
        let Stages { input, automaton, .. } = *self;
        let terminals = |initial: &[Item]| {
            initial.iter().filter_map(|&item| input.items.next(item)?.terminal()).sorted_unstable().dedup()
        };
        let terminals: Lists<RuleId, TerminalId> = input.items.initial.iter().map(terminals).collect();
        let predicting = automaton.states().filter(|&state| automaton.gotos_of(state).next().is_some()).collect_vec();
        let by_row = Lists::grouped(automaton.len(), predicting.iter().map(|&state| (automaton.row(state), state)));
        let mut steps = FirstSteps {
            stages: self,
            terminals: &terminals,
            of_run: FxHashMap::default(),
            nodes: (automaton.gotos.len() + self.all.total()) as Node,
            edges: Vec::with_capacity(2 * automaton.gotos.len()),
        };
        for states in by_row.iter().filter(|states| !states.is_empty()) {
            let before = steps.edges.len();
            steps.take(states);
            budget.spend(2 * (steps.edges.len() - before))?;
        }
        Ok((steps.edges, steps.nodes as usize))
    }
}

struct FirstSteps<'a> {
    stages: &'a Stages<'a>,
    terminals: &'a Lists<RuleId, TerminalId>,
    /// A node for a run of a wide rule's first terminals, by the run's middle.
    of_run: FxHashMap<(CommonId, RuleId, u32), Node>,
    nodes: Node,
    edges: Edges,
}

impl FirstSteps<'_> {
    /// The `states` have one row, and so the same rules in their gotos.
    fn take(&mut self, states: &[StateId]) {
        let (input, automaton, state) = (self.stages.input, self.stages.automaton, states[0]);
        for (place, goto) in automaton.gotos_of(state).enumerate() {
            let (rule, mut source) = (automaton.gotos[goto].0, goto.raw());
            let terminals = &self.terminals[rule];
            if states.len() > 1 && !terminals.is_empty() {
                (source, self.nodes) = (self.nodes, self.nodes + 1);
                let gotos = states.iter().filter_map(|&state| Some(automaton.gotos_of(state).next()? + place));
                self.edges.extend(gotos.map(|goto| (source, goto.raw())));
            }
            match automaton.common(state).filter(|&common| automaton.commons[common].rules.binary_search(&rule).is_ok())
            {
                Some(common) => {
                    let own = automaton.own_shifts(state).iter().filter(|own| input.sets.first[rule].contains(own.0));
                    let own = own.filter_map(|own| terminals.binary_search(&own.0).ok()).collect_vec();
                    self.pass_over_run(source, (state, common, rule), 0..terminals.len(), &own);
                }
                None => terminals.iter().for_each(|&terminal| self.pass_over(source, state, terminal, rule)),
            }
        }
    }

    fn pass_over(&mut self, source: Node, state: StateId, terminal: TerminalId, rule: RuleId) {
        if let Some(target) = self.stages.automaton.target(state, Symbol::Terminal(terminal)) {
            self.stages.pass_on(&mut self.edges, source, target, (rule, 1));
        }
    }

    /// The run is halved until each part is one terminal, or is without the `own` shifts of the state. Such a part has
    /// a node that all states with these common shifts feed, so a state costs a few edges, and not one for each keyword.
    fn pass_over_run(
        &mut self,
        mut source: Node,
        place: (StateId, CommonId, RuleId),
        run: Range<usize>,
        own: &[usize],
    ) {
        let ((state, common, rule), middle) = (place, run.start.midpoint(run.end));
        if run.len() == 1 {
            return self.pass_over(source, state, self.terminals[rule][run.start], rule);
        }
        if own.is_empty() {
            let node = *self.of_run.entry((common, rule, middle as u32)).or_insert(self.nodes);
            self.edges.push((node, source));
            if node < self.nodes {
                return;
            }
            (source, self.nodes) = (node, node + 1);
        }
        let (before, after) = own.split_at(own.partition_point(|&index| index < middle));
        self.pass_over_run(source, place, run.start..middle, before);
        self.pass_over_run(source, place, middle..run.end, after);
    }
}
