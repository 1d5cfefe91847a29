//! The one automaton type that every LR builder fills.

use std::ops::Range;

use index_vec::IndexVec;
use itertools::Itertools;

use super::items::{Item, Items};
use crate::grammar::{END, RuleId, Symbol, TerminalId, TerminalSet, Terminals, id_type};

id_type!(StateId);
id_type!(
    /// A list of shifts. States that expect the same rules may share one.
    RowId
);
id_type!(CommonId);
id_type!(
    /// A transition on a rule.
    GotoId
);
id_type!(
    /// A finished item in a state.
    ReductionId
);

pub type Shift = (TerminalId, StateId);

/// The shifts of some rules with many first terminals, such as lists of keywords. Thousands of states predict those
/// and shift most of them alike, so a row holds only what it does otherwise.
pub struct CommonShifts {
    /// Sorted.
    pub rules: Vec<RuleId>,
    pub terminals: TerminalSet,
    /// A terminal that every row has a shift of its own for is missing.
    pub shifts: Vec<Shift>,
}

struct Row {
    own: Range<u32>,
    common: Option<CommonId>,
}

/// State `i` is the start state of start symbol `i`. As in textbooks, no state follows the accepting `$end`.
#[derive(Default)]
pub struct Automaton {
    /// Where each state's kernel, gotos and reductions end in their lists.
    ends: IndexVec<StateId, [u32; 3]>,
    row_of: IndexVec<StateId, RowId>,
    rows: IndexVec<RowId, Row>,
    kernels: Vec<Item>,
    shifts: Vec<Shift>,
    pub commons: IndexVec<CommonId, CommonShifts>,
    pub gotos: IndexVec<GotoId, (RuleId, StateId)>,
    pub reductions: IndexVec<ReductionId, Item>,
}

impl Automaton {
    /// With room for what most grammars of so many items need. That spares copying, and the rest is never touched.
    pub fn for_items(count: usize) -> Automaton {
        Automaton {
            ends: IndexVec::with_capacity(count),
            row_of: IndexVec::with_capacity(count),
            kernels: Vec::with_capacity(2 * count),
            shifts: Vec::with_capacity(2 * count),
            gotos: IndexVec::with_capacity(2 * count),
            reductions: IndexVec::with_capacity(count),
            ..Automaton::default()
        }
    }

    /// The shifts must be sorted.
    pub fn add_row(&mut self, shifts: impl IntoIterator<Item = Shift>, common: Option<CommonId>) -> RowId {
        let start = self.shifts.len() as u32;
        self.shifts.extend(shifts);
        self.rows.push(Row { own: start..self.shifts.len() as u32, common })
    }

    /// Adds the next state. Everything must be sorted.
    pub fn push(
        &mut self,
        kernel: &[Item],
        row: RowId,
        gotos: impl IntoIterator<Item = (RuleId, StateId)>,
        finished: impl IntoIterator<Item = Item>,
    ) {
        self.kernels.extend_from_slice(kernel);
        self.row_of.push(row);
        self.gotos.extend(gotos);
        self.reductions.extend(finished);
        self.ends.push([self.kernels.len(), self.gotos.len(), self.reductions.len()].map(|end| end as u32));
    }

    /// Adds a state like one of `other`, with these moves in place of its own.
    pub fn push_copy(&mut self, other: &Automaton, state: StateId, moves: &[(Symbol, StateId)]) {
        let (shifts, gotos) = moves.split_at(moves.len() - other.span(state, 1).len());
        let row = self.add_row(shifts.iter().map(|&(symbol, target)| (symbol.terminal().unwrap_or(END), target)), None);
        let gotos = other.gotos_of(state).zip(gotos).map(|(goto, step)| (other.gotos[goto].0, step.1));
        let finished = other.reductions_of(state).map(|reduction| other.reductions[reduction]);
        self.push(other.kernel(state), row, gotos, finished);
    }

    /// There are at most as many rows as states.
    pub fn row(&self, state: StateId) -> RowId {
        self.row_of[state]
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

    /// These go before the common ones.
    pub fn own_shifts(&self, state: StateId) -> &[Shift] {
        let own = &self.rows[self.row_of[state]].own;
        &self.shifts[own.start as usize..own.end as usize]
    }

    pub fn common(&self, state: StateId) -> Option<CommonId> {
        self.rows[self.row_of[state]].common
    }

    fn common_shifts(&self, state: StateId) -> &[Shift] {
        self.common(state).map_or(&[], |common| &self.commons[common].shifts)
    }

    pub fn own_target(&self, state: StateId, terminal: TerminalId) -> Option<StateId> {
        target_in(self.own_shifts(state), terminal)
    }

    pub fn shifts(&self, state: StateId) -> impl Iterator<Item = Shift> + '_ {
        let both =
            self.own_shifts(state).iter().merge_join_by(self.common_shifts(state), |own, common| own.0.cmp(&common.0));
        both.map(|shifts| *shifts.into_left())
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
                self.own_target(state, terminal).or_else(|| target_in(self.common_shifts(state), terminal))
            }
        }
    }

    pub fn moves(&self, state: StateId) -> impl Iterator<Item = (Symbol, StateId)> + '_ {
        let shifts = self.shifts(state).map(|(terminal, target)| (Symbol::Terminal(terminal), target));
        shifts.chain(self.gotos.raw[self.span(state, 1)].iter().map(|&(rule, target)| (Symbol::Rule(rule), target)))
    }

    /// The item `$accept -> S • $end`, if the state has it. It sorts first.
    pub fn accepting_item(&self, items: &Items, state: StateId) -> Option<Item> {
        let first = *self.kernel(state).first()?;
        (first <= *items.roots.last()? + 1 && items.dot(first) == 1).then_some(first)
    }

    /// Adds the terminals that the state shifts or accepts on.
    pub fn add_shifted(&self, items: &Items, state: StateId, set: &mut Terminals) {
        set.extend(self.own_shifts(state).iter().map(|shift| shift.0));
        set.extend(self.accepting_item(items, state).map(|_| END));
        self.common(state).into_iter().for_each(|common| set.add_all(&self.commons[common].terminals));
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

fn target_in(shifts: &[Shift], terminal: TerminalId) -> Option<StateId> {
    shifts.binary_search_by_key(&terminal, |shift| shift.0).ok().map(|index| shifts[index].1)
}
