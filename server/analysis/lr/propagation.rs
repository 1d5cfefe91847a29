//! How something that an item carries, such as its lookaheads, passes through each LR(0) state: from the kernel items
//! down to the rules that they predict.

use index_vec::IndexVec;
use itertools::Itertools;
use smallvec::SmallVec;

use super::Prepared;
use super::automaton::{Automaton, GotoId, StateId};
use super::items::Item;
use super::lookaheads::read_sets;
use crate::analysis::budget::{Budget, Stop};
use crate::grammar::{RuleId, SetTable};
use crate::graph::Graph;
use crate::lists::Lists;

pub struct Propagation<'a> {
    input: &'a Prepared,
    pub cores: &'a Automaton,
    /// What a predicted rule gets whatever the kernel carries.
    pub always: SetTable<GotoId>,
    /// The kernel items, by position, whose sets it gets too.
    inherits: IndexVec<GotoId, SmallVec<[u32; 4]>>,
}

/// Where an item of a state gets what it carries.
#[derive(Clone, Copy)]
pub enum Source {
    /// It is the kernel's item at this position.
    Kernel(u32),
    /// It is predicted, and has what its rule gets.
    Predicted(GotoId),
}

impl<'a> Propagation<'a> {
    pub fn of_lookaheads(
        input: &'a Prepared,
        cores: &'a Automaton,
        budget: &mut Budget,
    ) -> Result<Propagation<'a>, Stop> {
        Propagation::new(
            input,
            cores,
            read_sets(input, cores),
            |item| input.sets.all_nullable(input.items.rest(item + 1)),
            budget,
        )
    }

    /// `always` has what each goto gets from the items that expect its rule. An item also hands down its own set, if
    /// it `lets_through`.
    pub fn new(
        input: &'a Prepared,
        cores: &'a Automaton,
        mut always: SetTable<GotoId>,
        lets_through: impl Fn(Item) -> bool,
        budget: &mut Budget,
    ) -> Result<Propagation<'a>, Stop> {
        let items = &input.items;
        let passes_to = |state: StateId, item: Item| {
            let rule = items.next(item)?.rule()?;
            if lets_through(item) { cores.goto(state, rule) } else { None }
        };
        let heirs = |initial: &[Item]| {
            let all = initial.iter().filter_map(|&item| items.next(item)?.rule().filter(|_| lets_through(item)));
            all.sorted_unstable().dedup()
        };
        let heirs: Lists<RuleId, RuleId> = items.initial.iter().map(heirs).collect();
        let mut handed_down = Vec::new();
        for state in cores.states() {
            for goto in cores.gotos_of(state) {
                let heirs = &heirs[cores.gotos[goto].0];
                budget.spend(1 + heirs.len())?;
                handed_down.extend(heirs.iter().filter_map(|&heir| Some((goto.raw(), cores.goto(state, heir)?.raw()))));
            }
        }
        let upwards: Vec<(u32, u32)> = handed_down.iter().map(|&(outer, inner)| (inner, outer)).collect();
        Graph::new(cores.gotos.len(), &upwards).propagate(&mut always);

        let downwards = Graph::new(cores.gotos.len(), &handed_down);
        let mut inherits = IndexVec::from_vec(vec![SmallVec::new(); cores.gotos.len()]);
        let mut pending: Vec<GotoId> = Vec::new();
        for state in cores.states() {
            for (position, &item) in (0u32..).zip(cores.kernel(state)) {
                pending.extend(passes_to(state, item));
                while let Some(goto) = pending.pop() {
                    budget.spend(1)?;
                    if inherits[goto].last() != Some(&position) {
                        inherits[goto].push(position);
                        pending.extend(downwards.successors(goto.raw()).iter().copied().map(GotoId::from_raw));
                    }
                }
            }
        }
        Ok(Propagation { input, cores, always, inherits })
    }

    /// `item` must be one of the state's.
    pub fn source(&self, core: StateId, item: Item) -> Source {
        let predicted = if self.input.items.dot(item) == 0 { self.input.items.production(item) } else { None };
        match predicted.and_then(|production| self.cores.goto(core, self.input.grammar.lhs(production))) {
            Some(goto) => Source::Predicted(goto),
            None => Source::Kernel(self.cores.kernel(core).partition_point(|&other| other < item) as u32),
        }
    }

    /// The kernel items, by position, whose sets reach `source`.
    pub fn feeders<'s>(&'s self, source: &'s Source) -> &'s [u32] {
        match source {
            Source::Kernel(position) => std::slice::from_ref(position),
            Source::Predicted(goto) => &self.inherits[*goto],
        }
    }
}
