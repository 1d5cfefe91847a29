//! The one automaton type that every LR builder fills.

use std::ops::Range;

use index_vec::IndexVec;

use super::items::{Item, Items};
use crate::grammar::{END, RuleId, Symbol, TerminalId, id_type};
use crate::lists::Lists;

id_type!(StateId);
id_type!(
/// A list of shifts, which many states may share.
RowId
);
id_type!(
    /// A transition on a rule.
    GotoId
);
id_type!(
    /// A finished item in a state.
    ReductionId
);

/// State `i` is the start state of start symbol `i`. As in textbooks, no state follows the accepting `$end`.
#[derive(Default)]
pub struct Automaton {
    /// Where each state's kernel, gotos and reductions end in their lists.
    ends: IndexVec<StateId, [u32; 3]>,
    rows: IndexVec<StateId, RowId>,
    /// Where each row is in `shifts`.
    row_spans: IndexVec<RowId, Range<usize>>,
    kernels: Vec<Item>,
    shifts: Vec<(TerminalId, StateId)>,
    pub gotos: IndexVec<GotoId, (RuleId, StateId)>,
    pub reductions: IndexVec<ReductionId, Item>,
}

impl Automaton {
    /// The shifts must be sorted.
    pub fn add_row(&mut self, shifts: impl IntoIterator<Item = (TerminalId, StateId)>) -> RowId {
        let start = self.shifts.len();
        self.shifts.extend(shifts);
        self.row_spans.push(start..self.shifts.len())
    }

    /// Adds the next state. Everything must be sorted.
    pub fn push(
        &mut self,
        kernel: &[Item],
        row: RowId,
        gotos: impl IntoIterator<Item = (RuleId, StateId)>,
        finished: impl IntoIterator<Item = Item>,
    ) {
        self.kernels.extend(kernel);
        self.rows.push(row);
        self.gotos.extend(gotos);
        self.reductions.extend(finished);
        self.ends.push([self.kernels.len(), self.gotos.len(), self.reductions.len()].map(|end| end as u32));
    }

    /// Adds a state like one of `other`, whose moves lead to `targets` instead.
    pub fn push_copy(&mut self, other: &Automaton, state: StateId, mut targets: impl Iterator<Item = StateId>) {
        let row = self.add_row(other.shifts(state).iter().map(|shift| shift.0).zip(&mut targets));
        let gotos = other.gotos_of(state).map(|goto| other.gotos[goto].0).zip(targets);
        let finished = other.reductions_of(state).map(|reduction| other.reductions[reduction]);
        self.push(other.kernel(state), row, gotos, finished);
    }

    /// There are at most as many rows as states.
    pub fn row(&self, state: StateId) -> RowId {
        self.rows[state]
    }

    fn span(&self, state: StateId, list: usize) -> Range<usize> {
        let start = if state == 0 { 0 } else { self.ends[state - 1][list] };
        start as usize..self.ends[state][list] as usize
    }

    pub fn len(&self) -> usize {
        self.ends.len()
    }

    pub fn states(&self) -> impl Iterator<Item = StateId> + use<> {
        (0..self.len()).map(StateId::new)
    }

    pub fn kernel(&self, state: StateId) -> &[Item] {
        &self.kernels[self.span(state, 0)]
    }

    pub fn shifts(&self, state: StateId) -> &[(TerminalId, StateId)] {
        &self.shifts[self.row_spans[self.rows[state]].clone()]
    }

    pub fn gotos_of(&self, state: StateId) -> impl Iterator<Item = GotoId> + use<> {
        self.span(state, 1).map(GotoId::new)
    }

    pub fn reductions_of(&self, state: StateId) -> impl ExactSizeIterator<Item = ReductionId> + Clone + use<> {
        self.span(state, 2).map(ReductionId::new)
    }

    pub fn goto(&self, state: StateId, rule: RuleId) -> Option<GotoId> {
        let span = self.span(state, 1);
        let offset = self.gotos.raw[span.clone()].binary_search_by_key(&rule, |goto| goto.0).ok()?;
        Some(GotoId::new(span.start + offset))
    }

    pub fn reduction(&self, state: StateId, item: Item) -> Option<ReductionId> {
        let span = self.span(state, 2);
        Some(ReductionId::new(span.start + self.reductions.raw[span].binary_search(&item).ok()?))
    }

    pub fn target(&self, state: StateId, symbol: Symbol) -> Option<StateId> {
        match symbol {
            Symbol::Rule(rule) => self.goto(state, rule).map(|goto| self.gotos[goto].1),
            Symbol::Terminal(terminal) => {
                let shifts = self.shifts(state);
                shifts.binary_search_by_key(&terminal, |shift| shift.0).ok().map(|index| shifts[index].1)
            }
        }
    }

    pub fn moves(&self, state: StateId) -> impl Iterator<Item = (Symbol, StateId)> + '_ {
        let shifts = self.shifts(state).iter().map(|&(terminal, target)| (Symbol::Terminal(terminal), target));
        shifts.chain(self.gotos.raw[self.span(state, 1)].iter().map(|&(rule, target)| (Symbol::Rule(rule), target)))
    }

    /// For each state, those with a move to it that `is_taken`.
    pub fn predecessors(&self, is_taken: impl Fn(StateId, Symbol) -> bool) -> Lists<StateId, StateId> {
        let mut backwards = Vec::new();
        for from in self.states() {
            backwards.extend(self.moves(from).filter(|&(symbol, _)| is_taken(from, symbol)).map(|(_, to)| (to, from)));
        }
        Lists::grouped(self.len(), backwards.into_iter())
    }

    /// The item `$accept -> S • $end`, if the state has it. It sorts first.
    pub fn accepting_item(&self, items: &Items, state: StateId) -> Option<Item> {
        let first = *self.kernel(state).first()?;
        (items.production(first).is_none() && items.dot(first) == 1).then_some(first)
    }

    /// The terminals that the state shifts or accepts on.
    pub fn shifted(&self, items: &Items, state: StateId) -> impl Iterator<Item = TerminalId> + '_ {
        self.shifts(state).iter().map(|shift| shift.0).chain(self.accepting_item(items, state).map(|_| END))
    }

    /// The state's items whose dot stands before `symbol`.
    pub fn expecting(&self, items: &Items, state: StateId, symbol: Symbol) -> Vec<Item> {
        match self.target(state, symbol) {
            Some(target) => self.kernel(target).iter().map(|&item| item - 1).collect(),
            None if symbol == Symbol::Terminal(END) => Vec::from_iter(self.accepting_item(items, state)),
            None => Vec::new(),
        }
    }

    /// The items that the closure adds to the kernel.
    pub fn predicted<'a>(&'a self, items: &'a Items, state: StateId) -> impl Iterator<Item = Item> + 'a {
        self.gotos_of(state).flat_map(|goto| &items.initial[self.gotos[goto].0]).copied()
    }
}
