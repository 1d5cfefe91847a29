//! Lookaheads by the relations of DeRemer and Pennello (1982).
//!
//! On the LR(0) automaton they are LALR(1)'s. On an automaton whose states are split they are as exact as the split.

use index_vec::IndexVec;

use super::Prepared;
use super::automaton::{Automaton, GotoId, ReductionId, StateId};
use crate::analysis::budget::{Budget, Stop};
use crate::grammar::{Symbol, TerminalSet};
use crate::graph::Graph;

pub struct Lookaheads {
    /// What can come next once a rule has been read from a state.
    pub after_goto: IndexVec<GotoId, TerminalSet>,
    pub of_reduction: IndexVec<ReductionId, TerminalSet>,
}

pub fn compute(input: &Prepared, automaton: &Automaton, budget: &mut Budget) -> Result<Lookaheads, Stop> {
    let nothing = input.grammar.no_terminals();
    budget.spend((automaton.len() + automaton.gotos.len() + automaton.reductions.len()) * (4 + nothing.words()))?;
    let mut after_goto = read_sets(input, automaton);
    let relations = Relations::new(input, automaton, budget)?;
    Graph::new(after_goto.len(), &relations.includes).propagate(&mut after_goto.raw);

    budget.spend(relations.lookback.len() * nothing.words() / 8)?;
    let mut of_reduction = IndexVec::from_vec(vec![nothing; automaton.reductions.len()]);
    for (reduction, goto) in relations.lookback {
        of_reduction[reduction].add_all(&after_goto[goto]);
    }
    Ok(Lookaheads { after_goto, of_reduction })
}

/// What can be shifted after each goto, perhaps past empty rules. That depends on its target alone.
pub(super) fn read_sets(input: &Prepared, automaton: &Automaton) -> IndexVec<GotoId, TerminalSet> {
    let mut read = vec![TerminalSet::default(); automaton.len()];
    let mut reads = Vec::new();
    for &(_, state) in &automaton.gotos {
        let set = &mut read[state.index()];
        if set.words() == 0 {
            *set = input.grammar.no_terminals();
            set.extend(automaton.shifted(&input.items, state));
            let onward = automaton.gotos_of(state).map(|goto| automaton.gotos[goto]);
            let past_empty = onward.filter(|&(rule, _)| input.sets.is_nullable(Symbol::Rule(rule)));
            reads.extend(past_empty.map(|(_, next)| (state.raw(), next.raw())));
        }
    }
    Graph::new(automaton.len(), &reads).propagate(&mut read);
    automaton.gotos.iter().map(|&(_, state)| read[state.index()].clone()).collect()
}

struct Relations {
    /// A goto at the end of a production is followed by whatever follows the production's own goto.
    includes: Vec<(u32, u32)>,
    /// The gotos that a reduction may lead to.
    lookback: Vec<(ReductionId, GotoId)>,
}

impl Relations {
    /// Walks every production from every state that predicts it.
    fn new(input: &Prepared, automaton: &Automaton, budget: &mut Budget) -> Result<Relations, Stop> {
        let items = &input.items;
        let mut relations = Relations { includes: Vec::new(), lookback: Vec::new() };
        // Most walks are one shift long, so the first shift is looked up in a dense row.
        let mut first_shift = vec![StateId::new(0); input.grammar.terminals.len()];
        for origin in automaton.states() {
            let mut steps = 0;
            automaton.shifts(origin).iter().for_each(|&(terminal, target)| first_shift[terminal.index()] = target);
            for goto in automaton.gotos_of(origin) {
                for &item in &items.initial[automaton.gotos[goto].0] {
                    let rhs = items.rest(item);
                    let last_solid = rhs.iter().rposition(|&symbol| !input.sets.is_nullable(symbol)).unwrap_or(0);
                    let end = rhs.iter().enumerate().try_fold(origin, |state, (index, &symbol)| match symbol {
                        Symbol::Terminal(terminal) if index == 0 => Some(first_shift[terminal.index()]),
                        Symbol::Terminal(_) => automaton.target(state, symbol),
                        Symbol::Rule(rule) => {
                            let inner = automaton.goto(state, rule)?;
                            relations.includes.extend((index >= last_solid).then_some((inner.raw(), goto.raw())));
                            Some(automaton.gotos[inner].1)
                        }
                    });
                    let reduction = end.and_then(|end| automaton.reduction(end, item + rhs.len()));
                    relations.lookback.extend(reduction.map(|reduction| (reduction, goto)));
                    steps += 2 + rhs.len();
                }
            }
            budget.spend(steps)?;
        }
        Ok(relations)
    }
}
