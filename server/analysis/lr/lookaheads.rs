//! Lookaheads by the relations of DeRemer and Pennello (1982).
//!
//! On the LR(0) automaton they are LALR(1)'s. On an automaton whose states are split they are as exact as the split.
//!
//! The paper walks each production from every state that predicts it. Here each step is taken once: the kernel items of
//! a state that have one rule and one position of the dot have come the same ways, so they are one node, a *stage*.
//! What follows a goto passes from stage to stage, and at the end of a production to its reduction and to its last goto.

use std::ops::Range;

use index_vec::IndexVec;
use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::automaton::{Automaton, CommonId, GotoId, ReductionId, StateId};
use super::{Item, Prepared};
use crate::analysis::budget::{Budget, Stop};
use crate::grammar::{RuleId, SetId, SetPool, SetTable, Symbol, TerminalId, Terminals};
use crate::graph::Graph;
use crate::lists::Lists;

pub struct Lookaheads {
    pool: SetPool,
    of_goto: IndexVec<GotoId, SetId>,
    of_reduction: Vec<SetId>,
}

impl Lookaheads {
    /// What can come next once a rule has been read from a state.
    pub fn after_goto(&self, goto: GotoId) -> &Terminals {
        &self.pool[self.of_goto[goto]]
    }

    pub fn of_reductions(&self) -> SetTable<ReductionId> {
        self.pool.table(self.of_reduction.iter().copied(), 0..self.pool[SetPool::EMPTY].words())
    }
}

pub fn compute(input: &Prepared, automaton: &Automaton, budget: &mut Budget) -> Result<Lookaheads, Stop> {
    let words = input.grammar.no_terminals().words();
    budget.spend((automaton.len() + automaton.gotos.len() + automaton.reductions.len()) * (4 + words))?;
    let mut relation = Relation::new(input, automaton);
    for state in automaton.states() {
        let before = relation.takes_from.len();
        relation.add_state(state);
        budget.spend((relation.takes_from.len() - before) * (2 + words / 8))?;
    }
    let (mut pool, mut sets) = pooled_read_sets(input, automaton);
    sets.resize(relation.nodes as usize, SetPool::EMPTY);
    Graph::new(sets.len(), &std::mem::take(&mut relation.takes_from)).propagate_pooled(&mut sets, &mut pool);

    let mut of_reduction = Vec::with_capacity(automaton.reductions.len());
    for state in automaton.states() {
        let nodes = automaton.reductions_of(state).map(|own| relation.node_of(state, automaton.reductions[own]));
        of_reduction.extend(nodes.map(|node| node.map_or(SetPool::EMPTY, |node| sets[node as usize])));
    }
    Ok(Lookaheads { pool, of_goto: sets[..automaton.gotos.len()].iter().copied().collect(), of_reduction })
}

/// What can be shifted after each goto, perhaps past empty rules.
pub(super) fn read_sets(input: &Prepared, automaton: &Automaton) -> SetTable<GotoId> {
    let (pool, sets) = pooled_read_sets(input, automaton);
    pool.table(sets.into_iter(), 0..pool[SetPool::EMPTY].words())
}

/// That depends on the goto's target alone.
fn pooled_read_sets(input: &Prepared, automaton: &Automaton) -> (SetPool, Vec<SetId>) {
    let mut shifted = input.grammar.no_terminals();
    let (mut pool, mut reads) = (SetPool::new(&shifted), Vec::new());
    let (mut of_state, mut is_done) = (vec![SetPool::EMPTY; automaton.len()], vec![false; automaton.len()]);
    for &(_, state) in automaton.gotos.iter().filter(|goto| !std::mem::replace(&mut is_done[goto.1.index()], true)) {
        shifted.clear();
        automaton.add_shifted(&input.items, state, &mut shifted);
        of_state[state.index()] = pool.intern(&shifted);
        let onward = automaton.gotos_of(state).map(|goto| automaton.gotos[goto]);
        reads.extend(onward.filter(|goto| input.sets.is_nullable(Symbol::Rule(goto.0))).map(|goto| (state.raw(), goto.1.raw())));
    }
    Graph::new(automaton.len(), &reads).propagate_pooled(&mut of_state, &mut pool);
    (pool, automaton.gotos.iter().map(|goto| of_state[goto.1.index()]).collect())
}

/// A goto, then a stage, then whatever gathers the sets of several gotos.
type Node = u32;
/// A rule and a position of the dot.
type Stage = (RuleId, u32);

struct Relation<'a> {
    input: &'a Prepared,
    automaton: &'a Automaton,
    /// Sorted for each state.
    stages: Lists<StateId, Stage>,
    first_terminals: Lists<RuleId, TerminalId>,
    /// Each with whether some production can end after it.
    first_rules: Lists<RuleId, (RuleId, bool)>,
    /// The first of a row's nodes, one for each rule that its states predict.
    of_row: Vec<Option<Node>>,
    /// A node for a run of a wide rule's first terminals, by the run's middle.
    of_run: FxHashMap<(CommonId, RuleId, usize), Node>,
    /// The moves of the state at hand, by symbol.
    shifts: Vec<StateId>,
    gotos: Vec<GotoId>,
    nodes: Node,
    takes_from: Vec<(Node, Node)>,
}

impl<'a> Relation<'a> {
    fn new(input: &'a Prepared, automaton: &'a Automaton) -> Relation<'a> {
        let items = &input.items;
        let (mut stages, mut scratch) = (Lists::default(), Vec::new());
        for state in automaton.states() {
            scratch.clear();
            for stage in automaton.kernel(state).iter().filter_map(|&item| stage(input, item)) {
                if scratch.last() != Some(&stage) {
                    scratch.push(stage);
                }
            }
            scratch.sort_unstable();
            scratch.dedup();
            stages.push(scratch.iter().copied());
        }
        let terminals =
            |initial: &[Item]| initial.iter().filter_map(|&item| items.next(item)?.terminal()).sorted_unstable().dedup();
        let rules = |initial: &[Item]| {
            let all = initial.iter().filter_map(|&item| Some((items.next(item)?.rule()?, can_end_after(input, item))));
            all.sorted_unstable().rev().dedup_by(|one, other| one.0 == other.0)
        };
        Relation {
            input,
            automaton,
            nodes: (automaton.gotos.len() + stages.total()) as Node,
            takes_from: Vec::with_capacity(4 * automaton.gotos.len() + 2 * stages.total()),
            stages,
            first_terminals: items.initial.iter().map(terminals).collect(),
            first_rules: items.initial.iter().map(rules).collect(),
            of_row: vec![None; automaton.len()],
            of_run: FxHashMap::default(),
            shifts: vec![StateId::new(0); input.grammar.terminals.len()],
            gotos: vec![GotoId::new(0); input.grammar.rules.len()],
        }
    }

    fn node_of(&self, state: StateId, item: Item) -> Option<Node> {
        match stage(self.input, item)? {
            (rule, 0) => self.automaton.goto(state, rule).map(GotoId::raw),
            stage => self.stage_in(state, stage),
        }
    }

    /// `None` if a Lezer cut has dropped its items.
    fn stage_in(&self, state: StateId, stage: Stage) -> Option<Node> {
        let offset = self.stages[state].binary_search(&stage).ok()?;
        Some((self.automaton.gotos.len() + self.stages.start(state) + offset) as Node)
    }

    fn pass_on(&mut self, source: Node, state: StateId, stage: Stage) {
        if let Some(node) = self.stage_in(state, stage) {
            self.takes_from.push((node, source));
        }
    }

    fn pass_over_rule(&mut self, source: Node, (rule, can_end): (RuleId, bool), stage: Stage) {
        let goto = self.gotos[rule.index()];
        self.pass_on(source, self.automaton.gotos[goto].1, stage);
        if can_end {
            self.takes_from.push((goto.raw(), source));
        }
    }

    fn add_state(&mut self, state: StateId) {
        let Relation { input, automaton, .. } = *self;
        if matches!(*automaton.kernel(state), [only] if input.items.next(only).is_none()) {
            return;
        }
        automaton.own_shifts(state).iter().for_each(|&(terminal, target)| self.shifts[terminal.index()] = target);
        automaton.gotos_of(state).for_each(|goto| self.gotos[automaton.gotos[goto].0.index()] = goto);

        let mut last = None;
        for &item in automaton.kernel(state) {
            let Some((next, (rule, dot))) = input.items.next(item).zip(stage(input, item)) else { continue };
            let can_end = next.rule().is_some() && can_end_after(input, item);
            if last.replace((rule, dot, next, can_end)) == Some((rule, dot, next, can_end)) {
                continue;
            }
            let Some(source) = self.stage_in(state, (rule, dot)) else { continue };
            match next {
                Symbol::Terminal(terminal) => self.pass_on(source, self.shifts[terminal.index()], (rule, dot + 1)),
                Symbol::Rule(inner) => self.pass_over_rule(source, (inner, can_end), (rule, dot + 1)),
            }
        }

        let row = automaton.row(state).index();
        let (is_new_row, first) = (self.of_row[row].is_none(), *self.of_row[row].get_or_insert(self.nodes));
        if is_new_row {
            self.nodes += automaton.gotos_of(state).count() as Node;
        }
        for (goto, of_row) in automaton.gotos_of(state).zip(first..) {
            let rule = automaton.gotos[goto].0;
            for index in 0..self.first_rules[rule].len() {
                self.pass_over_rule(goto.raw(), self.first_rules[rule][index], (rule, 1));
            }
            if !self.first_terminals[rule].is_empty() {
                // The first state's goto cannot stand for the row: it must not get the sets of the others.
                self.takes_from.push((of_row, goto.raw()));
                if is_new_row {
                    self.pass_over_first_terminals(of_row, state, rule);
                }
            }
        }
    }

    fn pass_over_first_terminals(&mut self, source: Node, state: StateId, rule: RuleId) {
        let (automaton, terminals) = (self.automaton, &self.first_terminals[rule]);
        let count = terminals.len();
        match automaton.common(state).filter(|&common| automaton.commons[common].rules.binary_search(&rule).is_ok()) {
            Some(common) => {
                let own = automaton.own_shifts(state).iter().filter(|own| self.input.sets.first[rule].contains(own.0));
                let own = own.filter_map(|own| terminals.binary_search(&own.0).ok()).collect_vec();
                self.pass_over_run(source, (state, common, rule), 0..count, &own);
            }
            None => {
                for index in 0..count {
                    self.pass_on(source, self.shifts[self.first_terminals[rule][index].index()], (rule, 1));
                }
            }
        }
    }

    /// The run is halved until each part is one terminal, or is without the `own` shifts of the state. Such a part has
    /// a node that all states with these common shifts feed, so a state costs a few edges, and not one for each keyword.
    fn pass_over_run(&mut self, mut source: Node, place: (StateId, CommonId, RuleId), run: Range<usize>, own: &[usize]) {
        let ((state, common, rule), middle) = (place, run.start.midpoint(run.end));
        if run.len() == 1 {
            let target = self.automaton.target(state, Symbol::Terminal(self.first_terminals[rule][run.start]));
            return target.into_iter().for_each(|target| self.pass_on(source, target, (rule, 1)));
        }
        if own.is_empty() {
            let node = *self.of_run.entry((common, rule, middle)).or_insert(self.nodes);
            self.takes_from.push((node, source));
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

/// `None` for the items of `$accept`.
fn stage(input: &Prepared, item: Item) -> Option<Stage> {
    Some((input.lhs(item)?, input.items.dot(item) as u32))
}

fn can_end_after(input: &Prepared, item: Item) -> bool {
    input.sets.all_nullable(input.items.rest(item + 1))
}
