//! A grammar to facts about it. This layer knows neither text nor wording.

mod beaver;
pub mod budget;
pub mod classes;
pub mod explain;
mod grammatica;
pub mod lezer;
pub mod ll1;
pub mod lr;
pub mod recursion;
mod sablecc;
pub mod sets;
pub mod shortest;
#[cfg(test)]
mod tests;
pub mod usefulness;

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, OnceLock, Weak};

use budget::{Budget, Stop};
use explain::bottom_up::Explained;
use explain::top_down::Ll1Explanation;
use ll1::{Ll1Conflict, Ll1Group};
use lr::groups::{self, ConflictGroup};
use lr::{Algorithm, Automaton, Base, Prepared, Table};
use recursion::Recursion;
use sets::Sets;

use crate::grammar::{self, Generator, Grammar, Model, ProductionId};
use crate::limits;

/// All that is known of one grammar. Each fact is worked out when first asked for, and once.
pub struct Analysis {
    pub model: Arc<Model>,
    /// That of the text before an edit or a fix, while someone still holds it.
    earlier: Weak<Analysis>,
    cancelled: AtomicBool,
    top_down: OnceLock<TopDown>,
    left_recursion: OnceLock<Recursion>,
    ll1_conflicts: OnceLock<Vec<Ll1Conflict>>,
    lasting_conflicts: OnceLock<Vec<Ll1Conflict>>,
    ll1_groups: OnceLock<Vec<Arc<Ll1Group>>>,
    ll1_explanations: OnceLock<Result<Ll1Explanations, Stop>>,
    bottom_up: OnceLock<(Prepared, Option<lezer::Annotations>)>,
    cores: OnceLock<Result<Arc<Automaton>, Stop>>,
    base: OnceLock<Result<Arc<Base>, Stop>>,
    tables: [OnceLock<Result<Lr, Stop>>; 5],
}

type Ll1Explanations = Vec<Option<Arc<Ll1Explanation>>>;

/// The grammar with one helper for each EBNF operator, and its sets.
pub struct TopDown {
    pub grammar: Arc<Grammar>,
    pub sets: Arc<Sets>,
}

pub struct Lr {
    pub table: Table,
    pub groups: Vec<Arc<ConflictGroup>>,
    lezer_states: Option<lezer::States>,
    contexts: OnceLock<Result<lezer::Contexts, Stop>>,
    explanations: OnceLock<Result<Vec<Explained>, Stop>>,
}

impl Analysis {
    pub fn new(model: Arc<Model>, earlier: Weak<Analysis>) -> Analysis {
        Analysis {
            model,
            earlier,
            cancelled: AtomicBool::new(false),
            top_down: OnceLock::new(),
            left_recursion: OnceLock::new(),
            ll1_conflicts: OnceLock::new(),
            lasting_conflicts: OnceLock::new(),
            ll1_groups: OnceLock::new(),
            ll1_explanations: OnceLock::new(),
            bottom_up: OnceLock::new(),
            cores: OnceLock::new(),
            base: OnceLock::new(),
            tables: Default::default(),
        }
    }

    /// Ends the long computations for good, once the grammar has been replaced.
    pub fn cancel(&self) {
        self.cancelled.store(true, Ordering::Relaxed);
    }

    pub fn budget(&self, steps: usize) -> Budget<'_> {
        Budget::new(steps, &self.cancelled)
    }

    pub fn top_down(&self) -> &TopDown {
        self.top_down.get_or_init(|| {
            let grammar = Arc::new(grammar::for_ll(&self.model.written));
            TopDown { sets: Arc::new(Sets::new(&grammar)), grammar }
        })
    }

    pub fn left_recursion(&self) -> &Recursion {
        self.left_recursion.get_or_init(|| Recursion::left(&self.top_down().grammar, &self.top_down().sets))
    }

    pub fn ll1_conflicts(&self) -> &[Ll1Conflict] {
        self.ll1_conflicts.get_or_init(|| ll1::conflicts(&self.top_down().grammar, &self.top_down().sets))
    }

    /// Those that the grammar's own top-down parser does not get past by looking further ahead.
    pub fn top_down_conflicts(&self) -> &[Ll1Conflict] {
        if self.model.generator != Generator::Grammatica {
            return self.ll1_conflicts();
        }
        self.lasting_conflicts.get_or_init(|| {
            let sites = grammatica::undecidable(&self.model.written, &self.budget(0));
            let lasts = |own: &&Ll1Conflict| sites.contains(&self.top_down().grammar.rules[own.rule].site);
            self.ll1_conflicts().iter().filter(lasts).cloned().collect()
        })
    }

    pub fn ll1_groups(&self) -> &[Arc<Ll1Group>] {
        let recursion = |conflict: &Ll1Conflict| {
            if self.is_caused_by_recursion(conflict) { self.left_recursion().component(conflict.rule) } else { None }
        };
        let groups = || ll1::groups(&self.top_down().grammar, self.top_down_conflicts(), recursion);
        self.ll1_groups.get_or_init(|| groups().into_iter().map(Arc::new).collect())
    }

    /// One entry for each group. The searches run on an LR automaton, and stop if that is over a limit.
    pub fn ll1_explanations(&self) -> Result<&Ll1Explanations, Stop> {
        settled(self.ll1_explanations.get_or_init(|| {
            if self.ll1_groups().is_empty() {
                return Ok(Vec::new());
            }
            let table = &self.lr(Algorithm::Lalr1)?.table;
            let may_be_ambiguous = !table.conflicts.is_empty() || !table.decisions.is_empty();
            let explain = |input, base| {
                explain::top_down::explain(input, base, self.ll1_groups(), may_be_ambiguous, &self.cancelled)
            };
            if Arc::ptr_eq(&self.bottom_up().grammar, &self.top_down().grammar) {
                return explain(self.bottom_up(), self.base()?);
            }
            let input = Prepared::sharing(self.top_down());
            explain(&input, &Base::new(&input, &mut self.budget(limits::LR_STEPS))?)
        }))
    }

    pub fn is_caused_by_recursion(&self, conflict: &Ll1Conflict) -> bool {
        let top_down = self.top_down();
        let corners = |production: ProductionId| {
            top_down.sets.left_corners(top_down.grammar.rhs(production)).iter().filter_map(|symbol| symbol.rule())
        };
        let is_loop = |rule| rule == conflict.rule && top_down.grammar.is_helper(rule);
        corners(conflict.earlier)
            .chain(corners(conflict.later))
            .any(|rule| !is_loop(rule) && self.left_recursion().in_one_component(rule, conflict.rule))
    }

    /// The grammar as an LR parser sees it.
    pub fn bottom_up(&self) -> &Prepared {
        &self.expanded().0
    }

    fn expanded(&self) -> &(Prepared, Option<lezer::Annotations>) {
        let written = &self.model.written;
        self.bottom_up.get_or_init(|| match &self.model.generator {
            Generator::Lezer(spec) => {
                let (input, annotations) = lezer::prepare(written, spec);
                (input, Some(annotations))
            }
            Generator::SableCc => (sablecc::prepare(written, &mut self.budget(limits::LR_STEPS)), None),
            Generator::Beaver => (beaver::prepare(written), None),
            _ if self.model.groups() == 0 => (Prepared::sharing(self.top_down()), None),
            _ => (Prepared::new(Arc::new(grammar::for_lr(written))), None),
        })
    }

    /// The earlier analysis, if its automata are this one's too, as after a change of precedence.
    fn alike(&self) -> Option<Arc<Analysis>> {
        self.earlier.upgrade().filter(|other| other.bottom_up.get().is_some_and(|own| own.0.is_like(self.bottom_up())))
    }

    fn cores(&self) -> Result<&Arc<Automaton>, Stop> {
        let kept = || self.alike()?.cores.get()?.clone().ok();
        let build = || lr::cores(self.bottom_up(), &mut self.budget(limits::LR_STEPS));
        settled(self.cores.get_or_init(|| kept().map_or_else(build, Ok)))
    }

    fn base(&self) -> Result<&Base, Stop> {
        let (cores, kept) = (self.cores()?, || self.alike()?.base.get()?.clone().ok());
        let build = || Base::on(cores.clone(), self.bottom_up(), &mut self.budget(limits::LR_STEPS)).map(Arc::new);
        settled(self.base.get_or_init(|| kept().map_or_else(build, Ok))).map(Arc::as_ref)
    }

    /// Lezer has one kind of automaton, whichever is asked for.
    pub fn algorithm(&self, wanted: Algorithm) -> Algorithm {
        if matches!(self.model.generator, Generator::Lezer(_)) { Algorithm::Lr1 } else { wanted }
    }

    pub fn lr(&self, wanted: Algorithm) -> Result<&Lr, Stop> {
        let algorithm = self.algorithm(wanted);
        settled(self.tables[algorithm as usize].get_or_init(|| {
            let ((input, annotations), budget) = (self.expanded(), &mut self.budget(limits::LR_STEPS));
            let (table, lezer_states) = match (&self.model.generator, annotations) {
                (Generator::Lezer(spec), Some(annotations)) => {
                    let alike = self.alike();
                    let states = alike.as_ref().and_then(|other| other.lr_if_ready(algorithm)?.lezer_states.as_ref());
                    lezer::table(input, annotations, spec, self.cores()?, states, budget)
                        .map(|(table, own)| (table, Some(own)))?
                }
                (generator, _) => {
                    let mut table = self.base()?.table(input, algorithm, budget)?;
                    table.settle_by_precedence(input, *generator == Generator::Bison { keep_unreachable_states: true });
                    if *generator == Generator::Beaver {
                        beaver::settle_reductions(input, &mut table);
                    }
                    (table, None)
                }
            };
            let groups = groups::by_cause(input, &table).into_iter().map(Arc::new).collect();
            Ok(Lr { table, groups, lezer_states, contexts: OnceLock::new(), explanations: OnceLock::new() })
        }))
    }

    /// How a Lezer grammar reads its tokens, and what is wrong with that.
    pub fn contexts<'a>(&self, lr: &'a Lr) -> Result<&'a lezer::Contexts, Stop> {
        settled(lr.contexts.get_or_init(|| match (&self.model.generator, self.expanded(), &lr.lezer_states) {
            (Generator::Lezer(spec), (input, Some(annotations)), Some(states)) => {
                lezer::contexts(input, annotations, spec, (&lr.table, states), &mut self.budget(limits::LR_STEPS))
            }
            _ => Ok(lezer::Contexts::default()),
        }))
    }

    /// The table, if asking for it would take no time.
    pub fn lr_if_ready(&self, wanted: Algorithm) -> Option<&Lr> {
        self.tables[self.algorithm(wanted) as usize].get()?.as_ref().ok()
    }

    /// The table's groups as the search leaves them, each with its explanation.
    pub fn explanations<'a>(&self, lr: &'a Lr) -> Result<&'a [Explained], Stop> {
        let explain = || match lr.groups.is_empty() {
            true => Ok(Vec::new()),
            false => {
                explain::bottom_up::explain(self.bottom_up(), self.base()?, &lr.table, &lr.groups, &self.cancelled)
            }
        };
        settled(lr.explanations.get_or_init(explain)).map(Vec::as_slice)
    }

    /// The number of states, as the dialect's generator counts them.
    pub fn state_count(&self, table: &Table) -> usize {
        match self.model.generator {
            // No state follows a finished top.
            Generator::Lezer(_) => return table.automaton.len() - self.bottom_up().items.roots.len(),
            Generator::Bison { .. } => {}
            _ => return table.automaton.len(),
        }
        // Bison has a state after the accepting `$end`, and with several start symbols one more to choose between them.
        let items = &self.bottom_up().items;
        let ends_here = |state| {
            table.automaton.accepting_item(items, state).is_some()
                && table.automaton.target(state, grammar::Symbol::Terminal(grammar::END)).is_none()
        };
        let reachable = table.automaton.states().filter(|&state| table.reachable[state]);
        reachable.map(|state| 1 + usize::from(ends_here(state))).sum::<usize>() + usize::from(items.roots.len() > 1)
    }
}

impl Lr {
    /// Nothing, until the search has finished.
    pub fn explanations_if_ready(&self) -> &[Explained] {
        self.explanations.get().and_then(|found| found.as_deref().ok()).unwrap_or_default()
    }
}

fn settled<T>(result: &Result<T, Stop>) -> Result<&T, Stop> {
    result.as_ref().map_err(|stop| *stop)
}
