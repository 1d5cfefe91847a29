//! Lookaheads by the relations of DeRemer and Pennello (1982).
//!
//! On the LR(0) automaton they are LALR(1)'s. On an automaton whose states are split they are as exact as the split.

use index_vec::IndexVec;

use super::Prepared;
use super::automaton::{Automaton, GotoId, ReductionId, StateId};
use super::relation::Stages;
use crate::analysis::budget::{Budget, Stop};
use crate::grammar::{SetId, SetPool, SetTable, Symbol, Terminals};
use crate::graph::Graph;
use crate::{limits, parallel};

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
    let (stages, mut beside) = (Stages::new(input, automaton), budget.part(limits::LR_STEPS));
    let ((edges, (mut pool, mut sets)), more) = parallel::both(
        input.grammar.productions.len() >= parallel::PRODUCTIONS,
        || (stages.edges_of_kernels_and_rules(budget), pooled_read_sets(input, automaton)),
        || stages.edges_of_first_terminals(&mut beside),
    );
    let (edges, (more, nodes)) = (edges?, more?);
    budget.spend((edges.len() + more.len()) * words / 8)?;
    sets.resize(nodes, SetPool::EMPTY);
    let graph = Graph::of_parts(nodes, [&edges, &more]);
    drop((edges, more));
    graph.propagate_pooled(&mut sets, &mut pool);

    let mut of_reduction = Vec::with_capacity(automaton.reductions.len());
    for state in automaton.states() {
        let nodes = automaton.reductions_of(state).map(|own| stages.node_of(state, automaton.reductions[own]));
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
    // The targets of gotos get numbers of their own, as most states are none.
    let (mut targets, mut numbers) = (Vec::new(), vec![None; automaton.len()]);
    let mut number = |state: StateId| {
        *numbers[state.index()].get_or_insert_with(|| {
            targets.push(state);
            targets.len() as u32 - 1
        })
    };
    let target_of: Vec<u32> = automaton.gotos.iter().map(|goto| number(goto.1)).collect();
    let mut sets = Vec::with_capacity(targets.len());
    for (own, &state) in (0..).zip(&targets) {
        shifted.clear();
        automaton.add_shifted(&input.items, state, &mut shifted);
        sets.push(pool.intern(&shifted));
        let empty =
            automaton.gotos_of(state).filter(|&goto| input.sets.is_nullable(Symbol::Rule(automaton.gotos[goto].0)));
        reads.extend(empty.map(|goto| (own, target_of[goto.index()])));
    }
    Graph::new(targets.len(), &reads).propagate_pooled(&mut sets, &mut pool);
    (pool, target_of.into_iter().map(|target| sets[target as usize]).collect())
}
