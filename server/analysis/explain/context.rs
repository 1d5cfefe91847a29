//! What the search asks of the automaton: which states can lie further down the stack, and which items above.
//!
//! The search follows *sets* of states. Choosing one predecessor at a time would try the same derivation once for each
//! of the hundreds of states that, say, expect an expression.

use std::rc::Rc;
use std::sync::OnceLock;

use index_vec::IndexVec;
use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::analysis::lr::{Automaton, Base, Item, Predecessors, Prepared, StateId, Table};
use crate::grammar::{ProductionId, RuleId, Symbol, TerminalSet, id_type};
use crate::graph::Graph;

id_type!(StatesId);

/// What all searches in one grammar share. They run on the LALR(1) automaton, whichever kind has the conflict.
pub struct Context<'a> {
    pub input: &'a Prepared,
    pub base: &'a Base,
    /// The conflicts are choices of a predictive parser.
    pub is_top_down: bool,
    predecessors: Predecessors<'a>,
    /// The table, if it is on the same automaton. Its precedence takes moves away.
    settled: Option<&'a Table>,
    /// For each state of the table, the LALR(1) state that the same symbols lead to.
    pub core: IndexVec<StateId, StateId>,
    /// For a nullable rule, the nodes in its empty derivation.
    empty_sizes: IndexVec<RuleId, usize>,
    unbounded: OnceLock<IndexVec<RuleId, bool>>,
    is_plainly_unambiguous: OnceLock<bool>,
}

impl<'a> Context<'a> {
    /// Without a table, the searches are top-down.
    pub fn new(input: &'a Prepared, base: &'a Base, table: Option<&'a Table>) -> Context<'a> {
        let starts = input.items.roots.len();
        let other = table.filter(|table| !std::sync::Arc::ptr_eq(&base.automaton, &table.automaton));
        let mut core: IndexVec<StateId, StateId> =
            other.map_or(&base.automaton, |table| &table.automaton).states().collect();
        if let Some(table) = other {
            breadth_first(&table.automaton, starts, |from, symbol, to| {
                core[to] = base.automaton.target(core[from], symbol).unwrap_or(core[from])
            });
        }
        let (predecessors, settled) = (Predecessors::new(&base.automaton), table.filter(|_| other.is_none()));
        let (is_top_down, empty_sizes) = (table.is_none(), empty_sizes(input));
        let (unbounded, is_plainly_unambiguous) = Default::default();
        Context {
            input,
            base,
            is_top_down,
            predecessors,
            settled,
            core,
            empty_sizes,
            unbounded,
            is_plainly_unambiguous,
        }
    }

    /// The state before this one on a shortest way from a start. Builders number states breadth first.
    pub fn approach(&self, state: StateId) -> Option<StateId> {
        self.predecessors.of(state).min()
    }

    /// The states from which the parser can move to this one.
    fn before(&self, state: StateId) -> impl Iterator<Item = StateId> {
        let entered_by = self.input.items.seen(self.base.automaton.kernel(state)[0]).last();
        self.predecessors.of(state).filter(move |&from| {
            self.settled
                .zip(entered_by)
                .is_none_or(|(table, &symbol)| table.reachable[from] && table.takes(from, symbol))
        })
    }

    pub fn is_plainly_unambiguous(&self) -> bool {
        *self.is_plainly_unambiguous.get_or_init(|| super::both_ends::is_unambiguous(self.input))
    }

    /// Whether `symbol` has sentences of any length.
    pub fn is_unbounded(&self, symbol: Symbol) -> bool {
        symbol.rule().is_some_and(|rule| self.unbounded.get_or_init(|| unbounded_rules(self.input))[rule])
    }

    /// The production that makes `symbol` vanish, unless it cannot, or only by a tree too large to show.
    pub fn erasure(&self, symbol: Symbol) -> Option<ProductionId> {
        const LARGEST: usize = 1000;
        symbol.rule().filter(|&rule| self.empty_sizes[rule] <= LARGEST).and_then(|rule| self.input.sets.empty_by[rule])
    }
}

fn breadth_first(automaton: &Automaton, starts: usize, mut discovered: impl FnMut(StateId, Symbol, StateId)) {
    // Builders number states in the order in which they find them.
    let mut seen = vec![false; automaton.len()];
    seen[..starts].fill(true);
    for from in automaton.states() {
        for (symbol, to) in automaton.moves(from).filter(|(_, to)| !std::mem::replace(&mut seen[to.index()], true)) {
            discovered(from, symbol, to);
        }
    }
}

fn empty_sizes(input: &Prepared) -> IndexVec<RuleId, usize> {
    let below = |rule: RuleId| {
        input.sets.empty_by[rule].into_iter().flat_map(|by| input.grammar.rhs(by)).filter_map(|symbol| symbol.rule())
    };
    let edges: Vec<_> =
        input.grammar.rules.indices().flat_map(|rule| below(rule).map(move |part| (rule.raw(), part.raw()))).collect();
    let mut sizes = input.grammar.per_rule(1usize);
    for component in Graph::new(sizes.len(), &edges).components().iter() {
        let rule = RuleId::from_raw(component[0]);
        sizes[rule] = below(rule).fold(1, |sum: usize, part| sum.saturating_add(sizes[part]));
    }
    sizes
}

/// Those that lead to a cycle of rules, on which something stands beside the recursion.
fn unbounded_rules(input: &Prepared) -> IndexVec<RuleId, bool> {
    let sides = |rule: RuleId| input.items.initial[rule].iter().map(|&item| input.items.rest(item));
    let used = |rule: RuleId| sides(rule).flatten().filter_map(|symbol| symbol.rule());
    let edges = Vec::from_iter(
        input.grammar.rules.indices().flat_map(|rule| used(rule).map(move |part| (rule.raw(), part.raw()))),
    );
    let components = Graph::new(input.grammar.rules.len(), &edges).components();
    let is_solid = |symbol: &&Symbol| symbol.rule().is_none_or(|rule| !input.sets.first[rule].is_empty());
    let mut unbounded = input.grammar.per_rule(false);
    for component in components.iter() {
        let members = || component.iter().copied().map(RuleId::from_raw);
        let is_member = |symbol: &Symbol| {
            symbol
                .rule()
                .is_some_and(|rule| components.of_node[rule.index()] == components.of_node[component[0] as usize])
        };
        let grows = |side: &[Symbol]| side.iter().any(is_member) && side.iter().filter(is_solid).count() > 1;
        let found = members().any(|rule| sides(rule).any(grows) || used(rule).any(|part| unbounded[part]));
        members().for_each(|rule| unbounded[rule] = found);
    }
    unbounded
}

/// The ways up from a rule that has been read in one of a set of states.
pub struct Parents {
    /// Each item that expects the rule, with the states that have it.
    pub items: Vec<(Item, StatesId)>,
    pub follow: TerminalSet,
}

/// One search's sets of states, with its answers remembered.
#[derive(Default)]
pub struct StateSets {
    sets: IndexSet<Vec<StateId>, FxBuildHasher>,
    earlier: FxHashMap<StatesId, StatesId>,
    parents: FxHashMap<(StatesId, RuleId), Rc<Parents>>,
    /// States looked at since the search last paid for them.
    pub work: usize,
}

impl StateSets {
    pub fn intern(&mut self, mut states: Vec<StateId>) -> StatesId {
        self.work += states.len();
        states.sort_unstable();
        states.dedup();
        StatesId::new(self.sets.insert_full(states).0)
    }

    pub fn members(&self, states: StatesId) -> &[StateId] {
        &self.sets[states.index()]
    }

    pub fn earlier(&mut self, context: &Context, states: StatesId) -> StatesId {
        if let Some(&known) = self.earlier.get(&states) {
            return known;
        }
        let before = self.members(states).iter().flat_map(|&state| context.before(state));
        let earlier = self.intern(before.collect());
        self.earlier.insert(states, earlier);
        earlier
    }

    pub fn parents(&mut self, context: &Context, states: StatesId, rule: RuleId) -> Rc<Parents> {
        if let Some(known) = self.parents.get(&(states, rule)) {
            return known.clone();
        }
        let automaton = &context.base.automaton;
        let mut follow = context.input.grammar.no_terminals();
        let mut holders: indexmap::IndexMap<Item, Vec<StateId>, FxBuildHasher> = Default::default();
        for &state in self.members(states) {
            let Some(goto) = automaton.goto(state, rule) else { continue };
            follow.add_all(context.base.lookaheads.after_goto(goto));
            let kernel = automaton.kernel(automaton.gotos[goto].1);
            kernel.iter().for_each(|&item| holders.entry(item - 1).or_default().push(state));
        }
        let items = holders.into_iter().map(|(item, holders)| (item, self.intern(holders))).collect();
        self.parents.entry((states, rule)).or_insert(Rc::new(Parents { items, follow })).clone()
    }
}
