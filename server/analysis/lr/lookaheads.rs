//! Lookaheads by the relations of DeRemer and Pennello (1982).
//!
//! On the LR(0) automaton they are LALR(1)'s. On an automaton whose states are split they are as exact as the split.

use rustc_hash::FxHashMap;

use super::automaton::{Automaton, GotoId, ReductionId, RowId, StateId};
use super::{Item, Items, Prepared};
use crate::analysis::budget::{Budget, Stop};
use crate::analysis::parallel;
use crate::grammar::{RuleId, SetTable, Symbol, TerminalId};
use crate::graph::Graph;
use crate::lists::Lists;

pub struct Lookaheads {
    /// What can come next once a rule has been read from a state.
    pub after_goto: SetTable<GotoId>,
    pub of_reduction: SetTable<ReductionId>,
}

pub fn compute(input: &Prepared, automaton: &Automaton, budget: &mut Budget) -> Result<Lookaheads, Stop> {
    let words = input.grammar.no_terminals().words();
    budget.spend((automaton.len() + automaton.gotos.len() + automaton.reductions.len()) * (4 + words))?;
    let relations = || Relations { input, automaton, includes: Vec::new(), lookback: Vec::new() };
    let (mut single, mut batched) = (relations(), relations());
    let (steps, mut beside) = (budget.left(), budget.part(budget.left()));
    let ((mut after_goto, nodes), walked) = parallel::both(
        input.grammar.productions.len(),
        || (read_sets(input, automaton), Batches::walk(&mut batched, budget)),
        || single.walk_single_productions(&mut beside),
    );
    let nodes = walked.and(nodes)?;
    budget.spend(steps - beside.left())?;
    budget.spend((8 * (nodes - automaton.gotos.len()) + single.lookback.len() + batched.lookback.len()) * words / 8)?;
    after_goto.resize(nodes);
    single.includes.extend(batched.includes);
    Graph::new(nodes, &single.includes).propagate(&mut after_goto);

    let mut of_reduction: SetTable<ReductionId> = input.grammar.empty_sets(automaton.reductions.len());
    for (reduction, node) in single.lookback.into_iter().chain(batched.lookback) {
        of_reduction[reduction].add_all(&after_goto[GotoId::from_raw(node)]);
    }
    after_goto.resize(automaton.gotos.len());
    Ok(Lookaheads { after_goto, of_reduction })
}

/// What can be shifted after each goto, perhaps past empty rules. That depends on its target alone.
pub(super) fn read_sets(input: &Prepared, automaton: &Automaton) -> SetTable<GotoId> {
    let mut read: SetTable<GotoId> = input.grammar.empty_sets(automaton.gotos.len());
    let mut first_into = vec![GotoId::new(0); automaton.len()];
    automaton.gotos.iter_enumerated().rev().for_each(|(goto, &(_, state))| first_into[state.index()] = goto);
    let first_alike = |goto: GotoId| first_into[automaton.gotos[goto].1.index()];
    let mut reads = Vec::new();
    for goto in automaton.gotos.indices().filter(|&goto| first_alike(goto) == goto) {
        let state = automaton.gotos[goto].1;
        read[goto].extend(automaton.shifted(&input.items, state));
        let is_empty = |onward: &GotoId| input.sets.is_nullable(Symbol::Rule(automaton.gotos[*onward].0));
        reads.extend(automaton.gotos_of(state).filter(is_empty).map(|onward| (goto.raw(), first_alike(onward).raw())));
    }
    Graph::new(automaton.gotos.len(), &reads).propagate(&mut read);
    automaton.gotos.indices().for_each(|goto| read.copy(first_alike(goto), goto));
    read
}

/// The nodes of these relations are the gotos, followed by the shared batches.
struct Relations<'a> {
    input: &'a Prepared,
    automaton: &'a Automaton,
    /// A goto at the end of a production is followed by whatever follows the production's own goto.
    includes: Vec<(u32, u32)>,
    /// The nodes that a reduction may lead to.
    lookback: Vec<(ReductionId, u32)>,
}

impl Relations<'_> {
    /// Walks each production that is in no batch from every state that predicts it.
    fn walk_single_productions(&mut self, budget: &mut Budget) -> Result<(), Stop> {
        let (automaton, items) = (self.automaton, &self.input.items);
        let singles = |initial| with_batch_keys(items, initial).filter(|(_, key)| key.is_none()).map(|(item, _)| item);
        let singles: Lists<RuleId, Item> = items.initial.iter().map(singles).collect();
        for origin in automaton.states() {
            for goto in automaton.gotos_of(origin) {
                let single = &singles[automaton.gotos[goto].0];
                budget.spend(single.iter().map(|&item| self.walk(origin, item, goto.raw())).sum())?;
            }
        }
        Ok(())
    }

    /// Follows the rest of `item` from `state`, on behalf of `node`. Returns the steps taken.
    fn walk(&mut self, state: StateId, item: Item, node: u32) -> usize {
        let (automaton, rest) = (self.automaton, self.input.items.rest(item));
        let last_solid = rest.iter().rposition(|&symbol| !self.input.sets.is_nullable(symbol)).unwrap_or(0);
        let end = rest.iter().enumerate().try_fold(state, |state, (index, &symbol)| match symbol {
            Symbol::Terminal(_) => automaton.target(state, symbol),
            Symbol::Rule(rule) => {
                let inner = automaton.goto(state, rule)?;
                if index >= last_solid {
                    self.includes.push((inner.raw(), node));
                }
                Some(automaton.gotos[inner].1)
            }
        });
        let reduction = end.and_then(|end| automaton.reduction(end, item + rest.len()));
        self.lookback.extend(reduction.map(|reduction| (reduction, node)));
        2 + rest.len()
    }
}

/// A rule's productions, each with its first terminal if it is walked in a batch.
fn with_batch_keys<'a>(items: &'a Items, initial: &'a [Item]) -> impl Iterator<Item = (Item, Option<TerminalId>)> + 'a {
    let is_long = initial.len() > 3;
    initial.iter().map(move |&item| (item, if is_long { items.next(item).and_then(Symbol::terminal) } else { None }))
}

/// How many of a rule's productions are walked as one.
const BATCH: usize = 32;

/// A list of keywords is predicted in thousands of states, and nearly always shifts to the same ones. So a batch of
/// productions that all start with terminals is walked once for each way in which its first shifts can go.
struct Batches<'a, 'b> {
    relations: &'a mut Relations<'b>,
    /// A batch goes by its first item.
    by_targets: FxHashMap<(Item, [u32; BATCH]), u32>,
    /// One row of shifts, spread out by terminal.
    row: Option<RowId>,
    targets: Vec<u32>,
    steps: usize,
}

impl Batches<'_, '_> {
    /// Returns the number of nodes.
    fn walk(relations: &mut Relations, budget: &mut Budget) -> Result<usize, Stop> {
        let Relations { input, automaton, .. } = *relations;
        let batched = |initial| with_batch_keys(&input.items, initial).filter_map(|(item, key)| Some((item, key?)));
        let batched: Lists<RuleId, (Item, TerminalId)> = input.items.initial.iter().map(batched).collect();
        let targets = vec![0; input.grammar.terminals.len()];
        let mut batches = Batches { relations, by_targets: FxHashMap::default(), row: None, targets, steps: 0 };
        let mut by_row: FxHashMap<(RowId, Item), u32> = FxHashMap::default();
        for origin in automaton.states() {
            for goto in automaton.gotos_of(origin) {
                for batch in batched[automaton.gotos[goto].0].chunks(BATCH) {
                    let known = by_row.entry((automaton.row(origin), batch[0].0));
                    let node = *known.or_insert_with(|| batches.node(origin, batch));
                    batches.relations.includes.push((node, goto.raw()));
                    batches.steps += batch.len();
                }
            }
            budget.spend(std::mem::take(&mut batches.steps))?;
        }
        Ok(automaton.gotos.len() + batches.by_targets.len())
    }

    /// The node for `batch` as it goes on from `origin`. A new one is walked.
    fn node(&mut self, origin: StateId, batch: &[(Item, TerminalId)]) -> u32 {
        let automaton = self.relations.automaton;
        if self.row.replace(automaton.row(origin)) != Some(automaton.row(origin)) {
            for &(terminal, target) in automaton.shifts(origin) {
                self.targets[terminal.index()] = target.raw();
            }
        }
        let mut targets = [0; BATCH];
        targets.iter_mut().zip(batch).for_each(|(target, (_, terminal))| *target = self.targets[terminal.index()]);
        let fresh = (automaton.gotos.len() + self.by_targets.len()) as u32;
        *self.by_targets.entry((batch[0].0, targets)).or_insert_with(|| {
            for (&(item, _), target) in batch.iter().zip(targets) {
                self.steps += self.relations.walk(StateId::from_raw(target), item + 1, fresh);
            }
            fresh
        })
    }
}
