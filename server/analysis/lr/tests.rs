use itertools::Itertools;
use proptest::prelude::*;

use super::*;
use crate::grammar::Symbol;
use crate::testing::{cases, random, snapshot};

proptest! {
    #![proptest_config(cases(600))]

    /// Random grammars are too small for `WIDE`, so here nearly every rule counts as wide.
    #[test]
    fn common_shifts_change_nothing(text in random::any_grammar(), wide in 1..=2usize, barred in 0..4usize) {
        let snapshot = snapshot(&text);
        let (input, budget) = (snapshot.analysis().bottom_up(), &mut snapshot.analysis().budget(usize::MAX));
        let [plain, shared] = [usize::MAX, wide].map(|wide| lr0::build(input, wide, budget).unwrap());
        let mut describe = |automaton: &Automaton| {
            let lookaheads = lookaheads::compute(input, automaton, budget).unwrap();
            let (of_reductions, predecessors) = (lookaheads.of_reductions(), Predecessors::new(automaton));
            let reached = ways::reachable(automaton, 1, |state, terminal| (state.index() + terminal.index()) % 4 != barred);
            let state = |state: StateId| {
                let mut shifted = input.grammar.no_terminals();
                automaton.add_shifted(&input.items, state, &mut shifted);
                let targets = shifted.iter().map(|own| automaton.target(state, Symbol::Terminal(own))).collect_vec();
                let gotos = automaton.gotos_of(state).map(|goto| lookaheads.after_goto(goto).to_set());
                let sets = gotos.chain(automaton.reductions_of(state).map(|own| of_reductions[own].to_set())).collect_vec();
                let before = predecessors.of(state).sorted().collect_vec();
                (automaton.kernel(state).to_vec(), automaton.moves(state).collect_vec(), targets, sets, before, reached[state])
            };
            automaton.states().map(state).collect_vec()
        };
        prop_assert!(plain.commons.is_empty());
        prop_assert_eq!(describe(&shared), describe(&plain));
    }
}

#[test]
fn a_keyword_gets_no_lookahead_from_a_state_that_shifts_it_otherwise() {
    let keywords = (0..40).map(|number| format!("k{number}")).join(" | ");
    let snapshot = snapshot(&format!("S -> a K x | b K y | b k7 z\nK -> {keywords}\n"));
    let (input, table) = (snapshot.analysis().bottom_up(), &snapshot.analysis().lr(Algorithm::Lalr1).unwrap().table);
    assert_eq!(table.automaton.commons.len(), 1);
    let lookaheads_of = |keyword: &str| {
        let is_its = |item: Item| matches!(input.items.seen(item), &[only] if **input.grammar.name(only) == *keyword);
        let reductions = table.automaton.reductions.iter_enumerated().filter(|own| is_its(*own.1));
        let names =
            |own: ReductionId| table.lookaheads[own].iter().map(|own| &input.grammar.terminals[own].name).join(" ");
        reductions.map(|own| names(own.0)).collect_vec()
    };
    assert_eq!(lookaheads_of("k6"), ["x y"]);
    assert_eq!(lookaheads_of("k7"), ["x", "y"]);
}
