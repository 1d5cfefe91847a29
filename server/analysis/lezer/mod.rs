//! lezer-generator's verdict. All its own rules are here, on top of the shared canonical LR(1) builder.
//!
//! Besides its lookaheads, a Lezer item carries the `~names` handed down to it and the skip set that holds after it.
//! Both pass to the last symbol of a production, and are a second propagation by which states are split.

mod actions;
mod contexts;
mod groups;
mod overlap;

use std::sync::Arc;

pub use contexts::{Contexts, Fault};
pub use groups::MOST_GROUPS;
use index_vec::IndexVec;
pub use overlap::{Keyword, Overlap};

use super::budget::{Budget, Stop};
use super::lr::{Automaton, Item, Prepared, Propagation, ReductionId, Split, StateId, Table};
use super::usefulness;
use crate::grammar::lezer::{Marks, Spec, Traits, expand};
use crate::grammar::{ProductionId, RuleId, SetTable, TerminalId, Terminals, Written};
use crate::limits;

/// The expanded grammar's markers and skip sets.
pub struct Annotations {
    marks: IndexVec<ProductionId, Vec<Marks>>,
    traits: IndexVec<RuleId, Traits>,
    is_complete: bool,
    tops: usize,
}

pub fn prepare(written: &Written, spec: &Spec) -> (Prepared, Annotations) {
    let expanded = expand(written, spec);
    let grammar = Arc::new(expanded.grammar);
    // Rules that derive nothing stay in.
    let reachable = usefulness::reachable(&grammar, |_| true);
    let mut input = Prepared::keeping(
        grammar.clone(),
        grammar.productions.iter().map(|production| reachable[production.lhs]).collect(),
    );
    input.items.set_cuts(|production, dot| expanded.marks[production][dot].cut);
    (
        input,
        Annotations {
            marks: expanded.marks,
            traits: expanded.traits,
            is_complete: expanded.is_complete,
            tops: written.starts.len(),
        },
    )
}

/// Everything that the checks of one automaton share.
struct Generator<'a> {
    input: &'a Prepared,
    annotations: &'a Annotations,
    spec: &'a Spec,
}

/// What is known of a table's states beyond their actions.
pub struct States {
    split: Arc<Split>,
    /// What the items of each core hand down. The split depends on nothing else but the items.
    given: SetTable<StateId>,
    shifted_by_core: SetTable<StateId>,
    skips_after: SetTable<ReductionId>,
}

impl States {
    fn shifted(&self, state: StateId) -> &Terminals {
        &self.shifted_by_core[self.split.cores[state]]
    }
}

/// The tokenizer's side. A fix that only counts conflicts does not ask for it.
pub fn contexts(
    input: &Prepared,
    annotations: &Annotations,
    spec: &Spec,
    (table, states): (&Table, &States),
    budget: &mut Budget,
) -> Result<Contexts, Stop> {
    contexts::check(&Generator { input, annotations, spec }, states, table, budget)
}

/// `alike` is of another grammar with the same items.
pub fn table(
    input: &Prepared,
    annotations: &Annotations,
    spec: &Spec,
    cores: &Automaton,
    alike: Option<&States>,
    budget: &mut Budget,
) -> Result<(Table, States), Stop> {
    if !annotations.is_complete {
        return Err(Stop::TooManyProductions);
    }
    let generator = Generator { input, annotations, spec };
    // These sets hold the numbers of `~names`, and from the next word on those of skip sets.
    let first_skip = spec.ambiguities.next_multiple_of(64);
    let mut given: SetTable<StateId> = SetTable::empty(cores.len(), first_skip + spec.skip_sets.len());
    for (target, &after) in cores.states().flat_map(|state| cores.kernel(state).iter().map(move |item| (state, item))) {
        let names = generator.marks(after).into_iter().flat_map(|marks| &marks.ambiguities).map(|&name| name as usize);
        let skip = input.items.next(after).map(|_| first_skip + generator.inner_skip(after));
        given[target].extend(names.chain(skip).map(TerminalId::new));
    }
    let split = match alike.filter(|other| other.given == given) {
        Some(other) => other.split.clone(),
        None => Arc::new(split(input, cores, &given, &mut budget.part(limits::LR_STEPS))?),
    };
    let words = input.grammar.no_terminals().words();
    let parts = [0..words, words..words + first_skip / 64, words + first_skip / 64..words + given.empty_set().words()];
    let [lookaheads, names, skips_after] = parts.map(|words| split.of_reductions(words));
    let mut shifted_by_core = input.grammar.empty_sets(cores.len());
    cores.states().for_each(|core| shifted_by_core[core].extend(cores.shifts(core).map(|shift| shift.0)));
    let mut table = Table::unsettled(split.automaton.clone(), lookaheads);
    let states = States { split, given, shifted_by_core, skips_after };
    actions::settle(&generator, &states, &names, &mut table, budget)?;
    Ok((table, states))
}

fn split(input: &Prepared, cores: &Automaton, given: &SetTable<StateId>, budget: &mut Budget) -> Result<Split, Stop> {
    let mut per_goto = SetTable::empty(0, 64 * given.empty_set().words());
    cores.gotos.iter().for_each(|&(_, target)| per_goto.push(&given[target]));
    let is_last = |item: Item| input.items.rest(item).len() == 1;
    let propagations =
        [Propagation::of_lookaheads(input, cores, budget)?, Propagation::new(input, cores, per_goto, is_last, budget)?];
    Split::new(&propagations, input.items.roots.len(), None, budget)
}

impl Generator<'_> {
    fn rule(&self, item: Item) -> Option<RuleId> {
        self.input.items.production(item).map(|production| self.input.grammar.lhs(production))
    }

    fn marks(&self, item: Item) -> Option<&Marks> {
        let production = self.input.items.production(item)?;
        Some(&self.annotations.marks[production][self.input.items.dot(item)])
    }

    fn is_top(&self, item: Item) -> bool {
        self.rule(item).is_some_and(|rule| self.input.grammar.starts[..self.annotations.tops].contains(&rule))
    }

    /// The skip set inside the item's production. Round a start symbol, it is that symbol's own.
    fn inner_skip(&self, item: Item) -> usize {
        let items = &self.input.items;
        let start = || items.seen(item).iter().chain(items.rest(item)).find_map(|symbol| symbol.rule());
        self.rule(item).or_else(start).map_or(0, |rule| self.annotations.traits[rule].skip)
    }
}
