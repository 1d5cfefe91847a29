//! Lookaheads by the relations of DeRemer and Pennello (1982).
//!
//! On the LR(0) automaton they are LALR(1)'s. On an automaton whose states are split they are as exact as the split.

use index_vec::IndexVec;
use itertools::{Either, Itertools};
use rustc_hash::FxHashMap;

use super::automaton::{Automaton, GotoId, ReductionId, RowId, StateId};
use super::{Item, Items, Prepared};
use crate::analysis::budget::{Budget, Stop};
use crate::analysis::parallel;
use crate::grammar::{RuleId, Symbol, TerminalId, TerminalSet};
use crate::graph::Graph;
use crate::limits;

pub struct Lookaheads {
    /// What can come next once a rule has been read from a state.
    pub after_goto: IndexVec<GotoId, TerminalSet>,
    pub of_reduction: IndexVec<ReductionId, TerminalSet>,
}

pub fn compute(input: &Prepared, automaton: &Automaton, budget: &mut Budget) -> Result<Lookaheads, Stop> {
    let nothing = input.grammar.no_terminals();
    budget.spend((automaton.len() + automaton.gotos.len() + automaton.reductions.len()) * (4 + nothing.words()))?;
    let productions = input.items.initial.iter().map(|initial| Productions::new(&input.items, initial)).collect();
    let relations = || Relations {
        input,
        automaton,
        productions: &productions,
        nodes: automaton.gotos.len() as u32,
        includes: Vec::new(),
        lookback: Vec::new(),
    };
    let mut own_budget = budget.part(limits::LR_STEPS);
    let ((mut after_goto, batched), single) = parallel::both(
        input.grammar.productions.len(),
        || (read_sets(input, automaton), relations().of_batches(budget)),
        || relations().of_single_productions(&mut own_budget),
    );
    let (mut single, batched) = (single?, batched?);
    let batches = batched.nodes as usize - after_goto.len();
    budget.spend((8 * batches + single.lookback.len() + batched.lookback.len()) * nothing.words() / 8)?;
    after_goto.resize(batched.nodes as usize, nothing.clone());
    single.includes.extend(batched.includes);
    Graph::new(after_goto.len(), &single.includes).propagate(&mut after_goto.raw);

    let mut of_reduction = IndexVec::from_vec(vec![nothing; automaton.reductions.len()]);
    for (reduction, node) in single.lookback.into_iter().chain(batched.lookback) {
        of_reduction[reduction].add_all(&after_goto.raw[node as usize]);
    }
    after_goto.truncate(automaton.gotos.len());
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

/// How many of a rule's productions are walked as one.
const BATCH: usize = 32;

/// A rule's productions, by how they are walked.
struct Productions {
    single: Vec<Item>,
    /// Each with the terminal that it starts with.
    batched: Vec<(Item, TerminalId)>,
}

impl Productions {
    fn new(items: &Items, initial: &[Item]) -> Productions {
        let is_long = initial.len() > 3;
        let (batched, single) = initial.iter().partition_map(|&item| match items.next(item) {
            Some(Symbol::Terminal(terminal)) if is_long => Either::Left((item, terminal)),
            _ => Either::Right(item),
        });
        Productions { single, batched }
    }
}

/// The nodes of these relations are the gotos, followed by the shared batches.
struct Relations<'a> {
    input: &'a Prepared,
    automaton: &'a Automaton,
    productions: &'a IndexVec<RuleId, Productions>,
    nodes: u32,
    /// A goto at the end of a production is followed by whatever follows the production's own goto.
    includes: Vec<(u32, u32)>,
    /// The nodes that a reduction may lead to.
    lookback: Vec<(ReductionId, u32)>,
}

impl Relations<'_> {
    /// Walks each production from every state that predicts it.
    fn of_single_productions(mut self, budget: &mut Budget) -> Result<Self, Stop> {
        let (automaton, productions) = (self.automaton, self.productions);
        for origin in automaton.states() {
            for goto in automaton.gotos_of(origin) {
                let single = &productions[automaton.gotos[goto].0].single;
                budget.spend(single.iter().map(|&item| self.walk(origin, item, goto.raw())).sum())?;
            }
        }
        Ok(self)
    }

    /// A list of keywords is predicted in thousands of states, and nearly always shifts to the same ones. So a batch of
    /// productions that all start with terminals is walked once for each way in which its first shifts can go.
    fn of_batches(mut self, budget: &mut Budget) -> Result<Self, Stop> {
        let Relations { input, automaton, productions, .. } = self;
        let mut by_targets: FxHashMap<(Item, [u32; BATCH]), u32> = FxHashMap::default();
        let mut by_row: FxHashMap<(RowId, Item), u32> = FxHashMap::default();
        let (mut first_shift, mut row_in_hand) = (vec![0; input.grammar.terminals.len()], None);
        for origin in automaton.states() {
            let (row, mut steps) = (automaton.row(origin), 0);
            for goto in automaton.gotos_of(origin) {
                for batch in productions[automaton.gotos[goto].0].batched.chunks(BATCH) {
                    let node = *by_row.entry((row, batch[0].0)).or_insert_with(|| {
                        if row_in_hand.replace(row) != Some(row) {
                            automaton
                                .shifts(origin)
                                .iter()
                                .for_each(|&(terminal, target)| first_shift[terminal.index()] = target.raw());
                        }
                        let mut targets = [0; BATCH];
                        targets
                            .iter_mut()
                            .zip(batch)
                            .for_each(|(target, (_, terminal))| *target = first_shift[terminal.index()]);
                        *by_targets.entry((batch[0].0, targets)).or_insert_with(|| {
                            let node = self.nodes;
                            self.nodes += 1;
                            for (&(item, _), target) in batch.iter().zip(targets) {
                                steps += self.walk(StateId::from_raw(target), item + 1, node);
                            }
                            node
                        })
                    });
                    self.includes.push((node, goto.raw()));
                    steps += batch.len();
                }
            }
            budget.spend(steps)?;
        }
        Ok(self)
    }

    /// Follows the rest of `item` from `state`, on behalf of `node`. Returns the steps taken.
    fn walk(&mut self, state: StateId, item: Item, node: u32) -> usize {
        let (automaton, rest) = (self.automaton, self.input.items.rest(item));
        let last_solid = rest.iter().rposition(|&symbol| !self.input.sets.is_nullable(symbol)).unwrap_or(0);
        let end = rest.iter().enumerate().try_fold(state, |state, (index, &symbol)| match symbol {
            Symbol::Terminal(_) => automaton.target(state, symbol),
            Symbol::Rule(rule) => {
                let inner = automaton.goto(state, rule)?;
                self.includes.extend((index >= last_solid).then_some((inner.raw(), node)));
                Some(automaton.gotos[inner].1)
            }
        });
        let reduction = end.and_then(|end| automaton.reduction(end, item + rest.len()));
        self.lookback.extend(reduction.map(|reduction| (reduction, node)));
        2 + rest.len()
    }
}
