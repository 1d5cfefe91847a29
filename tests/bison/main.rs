//! Compares grammar-ls with real Bison (3.8) on seeded random grammars: `cargo test --test bison`.
//!
//! `FIRST_SEED=1000` picks another sample.

mod programs;
mod random;
mod tools;

use fastrand::Rng;
use itertools::Itertools;
use random::{Grammar, one_in};
use rayon::prelude::*;
use tools::{Answer, Counts, bison, grammar_ls, number_before};

#[test]
fn lalr_states_and_conflicts_are_bisons() {
    compare(300, |rng| Case::of(&Grammar::random(rng)), |counts| counts);
}

#[test]
fn canonical_states_and_conflicts_are_bisons() {
    compare(150, |rng| against_canonical_lr(&Grammar::random(rng), "canonical-lr"), |counts| counts);
}

/// IELR's state count, and so its number of conflicts, need not be Bison's.
#[test]
fn ielr_has_conflicts_just_where_canonical_lr_does() {
    compare(150, |rng| against_canonical_lr(&Grammar::random(rng), "ielr"), Counts::has_conflicts);
}

#[test]
fn expected_counts_of_a_file_are_judged_as_by_bison() {
    let case = |rng: &mut Rng| {
        let grammar = Grammar::random(rng);
        let Some(counts) = bison(&grammar.text()).counts else { return Case::of(&grammar) };
        Case::of(&grammar.with(&expectation(rng, counts.shift_reduce, counts.reduce_reduce)))
    };
    compare(120, case, |counts| counts);
}

#[test]
fn expected_counts_of_a_rule_are_judged_as_by_bison() {
    let case = |rng: &mut Rng| {
        let grammar = Grammar::random(rng);
        let rule = rng.usize(..grammar.rules.len());
        let alternative = rng.usize(..grammar.rules[rule].len());
        let position = rng.usize(..=grammar.rules[rule][alternative].len());
        let expecting = |directives: &str| {
            let mut grammar = grammar.clone();
            grammar.rules[rule][alternative].insert(position, directives.to_owned());
            grammar
        };
        // Bison tells a rule's counts only when the stated ones are wrong.
        let messages = bison(&expecting("%expect 9999 %expect-rr 9999").text()).messages;
        let found = |kind: &str| {
            let line = messages.lines().find(|line| line.contains(&format!("{kind} conflicts for rule")));
            line.and_then(|line| number_before(line, " found")).unwrap_or(0)
        };
        Case::of(&expecting(&expectation(rng, found("shift/reduce"), found("reduce/reduce"))))
    };
    compare(120, case, |counts| counts);
}

/// Bison 3.8.2's canonical automaton changes when useless rules are added, even gaining and losing conflicts. So Bison
/// gets the grammar without them, and grammar-ls gets all of it.
fn against_canonical_lr(grammar: &Grammar, lr_type: &str) -> Case {
    let bisons = bison(&grammar.without_useless_rules().with("%define lr.type canonical-lr").text());
    Case::new(grammar.with(&format!("%define lr.type {lr_type}")).text(), bisons)
}

/// `%expect`, `%expect-rr` or both, now and then with a wrong count.
fn expectation(rng: &mut Rng, shift_reduce: usize, reduce_reduce: usize) -> String {
    let shift_reduce = format!("%expect {}", shift_reduce + usize::from(one_in(rng, 6)));
    let reduce_reduce = format!("%expect-rr {}", reduce_reduce + usize::from(one_in(rng, 6)));
    match rng.u32(..4) {
        0 => shift_reduce,
        1 => reduce_reduce,
        _ => format!("{shift_reduce} {reduce_reduce}"),
    }
}

fn first_seed() -> u64 {
    std::env::var("FIRST_SEED").map_or(0, |seed| seed.parse().expect("FIRST_SEED is a number"))
}

struct Case {
    text: String,
    ours: Answer,
    bisons: Answer,
}

impl Case {
    fn new(text: String, bisons: Answer) -> Case {
        Case { ours: grammar_ls(&text), text, bisons }
    }

    fn of(grammar: &Grammar) -> Case {
        Case::new(grammar.text(), bison(&grammar.text()))
    }
}

/// Asserts that both tools refuse the same files, and that their counts for the others have the same `aspect`.
fn compare<T: PartialEq>(size: u64, case: impl Fn(&mut Rng) -> Case + Sync, aspect: impl Fn(Counts) -> T) {
    let first = first_seed();
    let cases: Vec<(u64, Case)> =
        (first..first + size).into_par_iter().map(|seed| (seed, case(&mut Rng::with_seed(seed)))).collect();

    let differing = cases
        .iter()
        .filter(|(_, case)| case.ours.counts.map(&aspect) != case.bisons.counts.map(&aspect))
        .sorted_by_key(|(_, case)| case.text.len())
        .map(|(seed, Case { text, ours, bisons })| {
            let answers = [("Bison", bisons), ("grammar-ls", ours)]
                .map(|(tool, answer)| format!("{tool}: {:?}\n{}", answer.counts, answer.messages));
            format!("seed {seed}:\n{text}{}", answers.concat())
        })
        .collect_vec();
    let shortest = differing.iter().take(5).join("\n");
    assert!(differing.is_empty(), "{} of {size} grammars differ. The shortest:\n\n{shortest}", differing.len());

    let verdicts = cases.iter().counts_by(|(_, case)| case.bisons.counts.map(Counts::has_conflicts));
    for (verdict, name) in [(None, "refused"), (Some(false), "without conflicts"), (Some(true), "with conflicts")] {
        let count = verdicts.get(&verdict).copied().unwrap_or(0);
        println!("{count} of {size} {name}");
        assert!(count as u64 >= size / 40, "the sample is one-sided: {count} of {size} grammars are {name}");
    }
}
