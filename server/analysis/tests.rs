use std::collections::{BTreeMap, BTreeSet};

use itertools::Itertools;
use proptest::prelude::*;

use super::explain::Verdict;
use super::lr::{Algorithm, Counts};
use crate::document::run::Runner;
use crate::grammar::{Grammar, Symbol, Terminals, Tree};
use crate::interpret::Method;
use crate::testing::oracle::{Lr1Item, Names, Oracle};
use crate::testing::{cases, random, snapshot};

fn names(grammar: &Grammar, set: &Terminals) -> Names {
    set.iter().map(|terminal| grammar.terminals[terminal].name.replace('\'', "")).collect()
}

/// A state as its kernel, and the lookaheads of each production that it reduces.
type State = (BTreeSet<(usize, usize)>, BTreeMap<usize, Names>);

fn by_definition(oracle: &Oracle, merged: bool) -> Vec<State> {
    let core = |state: &BTreeSet<Lr1Item>| {
        state
            .iter()
            .filter(|item| item.1 > 0 || item.0 == oracle.productions.len())
            .map(|item| (item.0, item.1))
            .collect()
    };
    let mut states: BTreeMap<_, BTreeMap<usize, Names>> = BTreeMap::new();
    for (number, state) in oracle.lr1_states().iter().enumerate() {
        let reductions = states.entry((core(state), if merged { 0 } else { number })).or_default();
        for (production, _, ahead) in state.iter().filter(|item| item.1 == oracle.rhs(item.0).len()) {
            reductions.entry(*production).or_default().insert(ahead.clone());
        }
    }
    states.into_iter().map(|((core, _), reductions)| (core, reductions)).sorted().collect()
}

fn as_built(text: &str, algorithm: Algorithm) -> Vec<State> {
    let snapshot = snapshot(text);
    let (input, table) = (snapshot.analysis().bottom_up(), &snapshot.analysis().lr(algorithm).unwrap().table);
    let number =
        |item| input.items.production(item).map_or(input.grammar.productions.len(), |production| production.index());
    let state = |state| {
        let reductions = table
            .automaton
            .reductions_of(state)
            .map(|id| (number(table.automaton.reductions[id]), names(&input.grammar, &table.lookaheads[id])));
        (
            table.automaton.kernel(state).iter().map(|&item| (number(item), input.items.dot(item))).collect(),
            reductions.collect(),
        )
    };
    table.automaton.states().map(state).sorted().collect()
}

fn counts(text: &str, algorithm: Algorithm) -> Counts {
    snapshot(text).analysis().lr(algorithm).unwrap().table.counts()
}

/// The productions of the tree in order, after checking that each node applies its own.
fn derivation(grammar: &Grammar, tree: &Tree) -> Vec<Option<usize>> {
    let check = |node| {
        let production = tree[node].production?;
        assert_eq!(tree[node].symbol, Symbol::Rule(grammar.lhs(production)));
        assert_eq!(tree.children(node).iter().map(|&child| tree[child].symbol).collect_vec(), grammar.rhs(production));
        Some(production.index())
    };
    tree.preorder().map(check).collect()
}

proptest! {
    #![proptest_config(cases(300))]

    #[test]
    fn the_sets_equal_a_naive_fixpoint(text in random::any_grammar()) {
        let snapshot = snapshot(&text);
        let top_down = snapshot.analysis().top_down();
        let oracle = Oracle::of(&top_down.grammar);
        let recursive = oracle.left_recursive();
        for rule in top_down.grammar.rules.indices() {
            let name = format!("#{}", rule.index());
            prop_assert_eq!(top_down.sets.is_nullable(Symbol::Rule(rule)), oracle.nullable.contains(&name));
            prop_assert_eq!(&names(&top_down.grammar, &top_down.sets.first[rule]), &oracle.first[&name]);
            prop_assert_eq!(&names(&top_down.grammar, &top_down.sets.follow[rule]), &oracle.follow[&name]);
            prop_assert_eq!(snapshot.analysis().left_recursion().includes(rule), recursive.contains(&name));
        }
    }

    #[test]
    fn lalr_equals_merged_canonical_lr1(text in random::grammar()) {
        let oracle = Oracle::of(&snapshot(&text).analysis().top_down().grammar);
        prop_assert_eq!(as_built(&text, Algorithm::Lalr1), by_definition(&oracle, true));
        prop_assert_eq!(as_built(&text, Algorithm::Lr1), by_definition(&oracle, false));
    }

    #[test]
    fn ielr_parses_as_canonical_lr1_does(text in random::grammar(), order in Just(["%left 'a'", "%right 'b'", "%nonassoc 'c'"]).prop_shuffle(), ranked in 0..=3usize) {
        let text = format!("{}\n{text}", order[..ranked].join("\n"));
        prop_assert_eq!(counts(&text, Algorithm::Ielr1).total() > 0, counts(&text, Algorithm::Lr1).total() > 0);
        let snapshot = snapshot(&text);
        prop_assume!(!crate::testing::all_findings(&snapshot).iter().any(|finding| finding.code() == crate::finding::Code::CyclicRule));
        let inputs = Oracle::of(&snapshot.analysis().top_down().grammar).sentences(5).iter().take(30).map(|sentence| sentence.join(" ")).collect_vec();
        let runner = Runner::new(&snapshot).unwrap().stopping_at_first_error();
        for input in &inputs {
            let tree = |algorithm| runner.run(Method::ShiftReduce(algorithm), input).ok().and_then(|parsed| Some(derivation(&parsed.run.grammar, parsed.run.trees.first()?)));
            prop_assert_eq!(tree(Algorithm::Ielr1), tree(Algorithm::Lr1), "{}", input);
        }
    }

    #[test]
    fn both_expansions_of_ebnf_have_the_same_sentences(text in random::ebnf_grammar()) {
        let snapshot = snapshot(&text);
        let analysis = snapshot.analysis();
        prop_assert_eq!(Oracle::of(&analysis.top_down().grammar).sentences(4), Oracle::of(&analysis.bottom_up().grammar).sentences(4));
    }

    #[test]
    fn every_claim_about_a_conflict_holds(text in random::grammar()) {
        let snapshot = snapshot(&text);
        let (analysis, grammar) = (snapshot.analysis(), &snapshot.analysis().bottom_up().grammar);
        let explanations = analysis.explanations(analysis.lr(Algorithm::Lalr1).unwrap()).unwrap().iter().map(|(_, found)| found.as_ref().unwrap()).collect_vec();
        for explanation in &explanations {
            let [one, other] = &explanation.examples;
            let leaves = [one, other].map(|example| example.tree.leaves().collect_vec());
            prop_assert_ne!(derivation(grammar, &one.tree), derivation(grammar, &other.tree));
            prop_assert_eq!(one.tree[one.tree.root].symbol, other.tree[other.tree.root].symbol);
            prop_assert_eq!(&leaves[0][..one.point], &leaves[1][..other.point]);
            prop_assert!(explanation.verdict != Verdict::Ambiguous || leaves[0] == leaves[1]);
        }
        let all_merges = explanations.iter().all(|explanation| explanation.verdict == Verdict::Merge);
        prop_assert_eq!(all_merges, counts(&text, Algorithm::Lr1).total() == 0);
        if explanations.iter().all(|explanation| matches!(explanation.verdict, Verdict::Merge | Verdict::Lookahead(_))) {
            let inputs = Oracle::of(grammar).sentences(5).iter().map(|sentence| sentence.join(" ")).collect_vec();
            let runner = Runner::new(&snapshot).unwrap();
            prop_assert!(inputs.iter().all(|input| runner.run(Method::General, input).unwrap().run.trees.len() == 1));
        }
    }
}

#[test]
fn ebnf_invents_no_conflict() {
    let many_optionals = format!("S -> {} 'y' | 'z'", (0..40).map(|number| format!("'t{number}'?")).join(" "));
    for text in [
        "S -> 'x'* 'x'",
        "S -> 'a'? 'b' 'c' | 'b' 'd'",
        "S -> 'a'+ 'x' 'y' | 'a'+ 'x' 'z'",
        "S -> ('a'?)* 'b'",
        &many_optionals,
    ] {
        assert_eq!(counts(text, Algorithm::Lalr1).total(), 0, "{text}");
    }
    let list = snapshot("S -> 'x'* 'y'");
    assert!(list.analysis().ll1_conflicts().is_empty() && list.analysis().left_recursion().cycles.is_empty());
}

#[test]
fn each_kind_of_automaton_is_stronger_than_the_last() {
    let conflicts = |text: &str| Algorithm::ALL.map(|algorithm| counts(text, algorithm).total());
    assert_eq!(conflicts("S -> ( S ) | x"), [0, 0, 0, 0, 0]);
    assert_eq!(conflicts("S -> x + S | x"), [1, 0, 0, 0, 0]);
    assert_eq!(conflicts("S -> L = R | R\nL -> * R | id\nR -> L"), [1, 1, 0, 0, 0]);
    assert_eq!(conflicts("S -> a P x | a Q y | b P y | b Q x\nP -> k\nQ -> k")[1..], [2, 2, 0, 0]);
}

#[test]
fn ielr_splits_only_what_it_must() {
    let text = "S -> a P x | a Q y | b P y | b Q x | E\nP -> k\nQ -> k\nE -> E + T | T\nT -> ( E ) | n";
    let states = |algorithm| snapshot(text).analysis().lr(algorithm).unwrap().table.automaton.len();
    assert_eq!(states(Algorithm::Ielr1), states(Algorithm::Lalr1) + 1);
    assert!(states(Algorithm::Lr1) > states(Algorithm::Ielr1) + 5);
}

#[test]
fn ielr_joins_states_whose_conflict_has_the_same_winner() {
    // After `a k`, both rules can be reduced on `x`. After `b k` only the first can, and it is the one that wins.
    let text = "S -> a P x | a Q x | b P x | b Q y\nP -> k\nQ -> k";
    let states = |algorithm| snapshot(text).analysis().lr(algorithm).unwrap().table.automaton.len();
    assert_eq!(states(Algorithm::Ielr1), states(Algorithm::Lalr1));
    assert_eq!(states(Algorithm::Lr1), states(Algorithm::Lalr1) + 1);
}

#[test]
fn bison_counts_its_own_way() {
    let states = |text: &str| {
        let snapshot = snapshot(text);
        let table = &snapshot.analysis().lr(Algorithm::Lalr1).unwrap().table;
        (snapshot.analysis().state_count(table), table.counts().shift_reduce)
    };
    assert_eq!(states("e -> e '+' e | 'n'"), (5, 1));
    assert_eq!(states("%%\ne: e '+' e | 'n'"), (6, 1));
    assert_eq!(states("%precedence '+'\n%%\ne: e '+' e | 'n'"), (6, 1));
    assert_eq!(states("%no-default-prec\n%left '+'\n%%\ne: e '+' e | 'n'"), (6, 1));
    // The last terminal gives an alternative its precedence, even if it has none.
    assert_eq!(states("%left '+'\n%%\ne: e '+' '!' e | 'n'"), (7, 1));
    let cut_off = "%left 'a'\n%%\ns: x 'a' | 'a' 'a' 'b'; x: 'a'";
    assert_eq!((states(cut_off).0, states(&format!("%define lr.keep-unreachable-state\n{cut_off}")).0), (6, 8));
}

#[test]
fn an_edit_that_leaves_the_grammar_alone_runs_no_analysis() {
    let text = "%%\ns: 'a' { one(); } | s 'b' ;";
    let mut document = crate::document::Document::new(text, snapshot("").options.clone());
    let first = document.snapshot().analysis().clone();
    document.edit(&crate::text::Edit::insert(text.find("one").unwrap(), "/* more */\n two(); "));
    assert!(std::sync::Arc::ptr_eq(&first, document.snapshot().analysis()));

    document.edit(&crate::text::Edit::insert(text.find("'a'").unwrap(), "'c' "));
    assert!(!std::sync::Arc::ptr_eq(&first, document.snapshot().analysis()));
    assert_eq!(first.lr(Algorithm::Lalr1).err(), Some(super::budget::Stop::Cancelled));
}

#[test]
fn an_automaton_is_kept_over_a_change_that_leaves_it_alone() {
    let lezer = "@precedence { p @left }\n@top T { e }\ne { e ‸'+' e | 'x' }";
    let yacc = "%left '*'\n‸%%\ne: e '+' e | e '*' e | 'x' ;";
    for (fixture, added, is_kept, conflicts) in [
        (lezer, "!p ", true, 0),
        (lezer, "~either ", false, 0),
        (lezer, "'-' ", false, 1),
        (yacc, "%left '+'\n", true, 0),
        (yacc, "%start f\n%%\nf: e e ; // ", false, 3),
    ] {
        let (before, cursor) = crate::testing::with_cursor(fixture);
        let table = |own: &crate::document::Snapshot| {
            let table = &own.analysis().lr(Algorithm::Lalr1).unwrap().table;
            (table.automaton.clone(), table.counts().total(), table.lookaheads.clone())
        };
        let old = table(&before);
        let after = before.after(&[crate::text::Edit::insert(cursor.start, added)]);
        let (new, fresh) = (table(&after), table(&snapshot(&after.text)));
        assert_eq!((std::sync::Arc::ptr_eq(&old.0, &new.0), new.1), (is_kept, conflicts), "{}", after.text);
        assert_eq!((new.1, new.2), (fresh.1, fresh.2), "{}", after.text);
    }
}
