//! Which lookaheads are worth splitting states for: the idea of IELR(1), by Denny and Malloy (2010).
//!
//! Merging two LR(1) states can change what the parser does only in a cell where LALR(1) has several actions. Each
//! reduction in such a cell is traced back through the kernel items that can hand it the terminal, until the terminal
//! is there in any case. States are then kept apart by those lookaheads alone, so every contested cell ends up as it
//! is in canonical LR(1). `merge` then joins the states that differ in them but agree on the winner.

use index_vec::IndexVec;

use super::automaton::{ReductionId, StateId};
use super::items::Item;
use super::propagation::{Propagation, Source};
use super::split::Masks;
use super::table::{Outcome, by_precedence};
use super::{Predecessors, Prepared};
use crate::analysis::budget::{Budget, Stop};
use crate::grammar::{SetTable, TerminalSet};

pub fn masks(
    input: &Prepared,
    propagation: &Propagation,
    lalr: &SetTable<ReductionId>,
    budget: &mut Budget,
) -> Result<Masks, Stop> {
    let cores = propagation.cores;
    let predecessors = Predecessors::new(cores);
    let mut masks: Masks = IndexVec::from_vec(vec![Vec::new(); cores.len()]);
    let mut pending: Vec<(StateId, Item, TerminalSet)> = Vec::new();
    cores.states().for_each(|state| pending.extend(contested(input, propagation, lalr, state)));

    while let Some((state, item, mut wanted)) = pending.pop() {
        let source = propagation.source(state, item);
        if let Source::Predicted(goto) = source {
            wanted.remove_all(&propagation.always[goto]);
        }
        for position in propagation.feeders(&source).iter().map(|&position| position as usize) {
            let kernel = cores.kernel(state);
            let mut new = wanted.clone();
            masks[state].get(position).iter().for_each(|known| new.remove_all(known));
            if new.is_empty() || input.items.production(kernel[position]).is_none() {
                continue;
            }
            masks[state].resize(kernel.len(), input.grammar.no_terminals());
            masks[state][position].add_all(&new);
            let before = pending.len();
            pending.extend(predecessors.of(state).map(|from| (from, kernel[position] - 1, new.clone())));
            budget.spend((pending.len() - before) * (4 + new.words()))?;
        }
    }
    Ok(masks)
}

/// The state's reductions, each with the terminals on which its presence changes the parser's action.
fn contested(
    input: &Prepared,
    propagation: &Propagation,
    lalr: &SetTable<ReductionId>,
    state: StateId,
) -> Vec<(StateId, Item, TerminalSet)> {
    let reductions = propagation.cores.reductions_of(state);
    if reductions.len() == 0 {
        return Vec::new();
    }
    let nothing = input.grammar.no_terminals();
    let (mut shifted, mut reduced, mut reduced_twice) = (nothing.clone(), nothing.clone(), nothing);
    propagation.cores.add_shifted(&input.items, state, &mut shifted);
    for reduction in reductions.clone() {
        reduced_twice.add_all(&reduced.common(&lalr[reduction]));
        reduced.add_all(&lalr[reduction]);
    }
    let of_reduction = |reduction: ReductionId| {
        let item = propagation.cores.reductions[reduction];
        let production = input.items.production(item)?;
        let mut terminals = lalr[reduction].common(&reduced_twice);
        // Against a shift alone, a reduction matters only if it wins: otherwise the parser shifts in every split.
        let wins =
            |terminal: &_| by_precedence(&input.grammar, production, *terminal).is_some_and(|o| o != Outcome::Shift);
        terminals.extend(lalr[reduction].common(&shifted).iter().filter(wins));
        (!terminals.is_empty()).then_some((state, item, terminals))
    };
    reductions.filter_map(of_reduction).collect()
}
