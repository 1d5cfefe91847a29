mod conflicts;
mod cures;
mod generators;
mod named_parts;
mod small;
mod top_down;

use expect_test::{Expect, expect};
use itertools::Itertools;
use proptest::prelude::*;

use super::*;
use crate::finding::Code;
use crate::fix::all::fix_all;
use crate::fix::make_ll1::{make_ll1, obstacles_to_ll1};
use crate::testing::oracle::Oracle;
use crate::testing::{all_findings, cases, invariants, random, snapshot, with_cursor};

fn describe(snapshot: &Snapshot, fixes: impl Iterator<Item = Fix>) -> String {
    let one = |fix: Fix| match fix.refusal() {
        Some(reason) => format!("## {}\nrefused: {reason}\n", fix.title(snapshot)),
        None => format!(
            "## {}{}\n{}\n",
            fix.title(snapshot),
            if fix.rank == Rank::Preferred { " *" } else { "" },
            snapshot.after(fix.edits()).text
        ),
    };
    fixes.filter(|fix| fix.rank != Rank::Silencing).map(one).collect()
}

/// Every fix for the first finding with `code`. A star marks the preferred one.
fn fixes(code: Code, text: &str, expected: Expect) {
    let snapshot = snapshot(text);
    let finding = all_findings(&snapshot).into_iter().find(|finding| finding.code() == code).unwrap();
    expected.assert_eq(&describe(&snapshot, quick_fixes(&snapshot, &finding)));
}

fn refactors(fixture: &str, wanted: &str, expected: Expect) {
    let (snapshot, selection) = with_cursor(fixture);
    expected.assert_eq(&describe(
        &snapshot,
        refactorings(&snapshot, &selection).into_iter().filter(|fix| fix.title.contains(wanted)),
    ));
}

fn without_recursion(text: &str) -> String {
    fix_all(&snapshot(text), &[Code::LeftRecursion]).after.text.to_string()
}

#[test]
fn a_finding_that_reads_like_a_hopeless_one_is_still_fixed() {
    let fixed = fix_all(&snapshot("%%\ns: t | 'a' {one();} | 'a' {two();} ;\nt: 'a' | 'a' ;"), &[]);
    assert!(fixed.after.text.ends_with("{two();} ;\nt: 'a' ;"), "{}", fixed.after.text);
    assert!(matches!(&fixed.refused[..], [(_, Refusal::In(rule, _))] if &**rule == "s"));
}

#[test]
fn the_comparison_rejects_a_different_language() {
    let agree = |[old, new]: [&str; 2]| {
        let (old, new) = (snapshot(old), snapshot(new));
        let mut rewrite = crate::rewrite::duplicate::remove(old.analysis(), &[]);
        rewrite.changed = old.written().rules.indices().collect();
        rewrite.grammar = new.written().clone();
        crate::rewrite::verify::keeps_sentences(old.analysis(), &rewrite)
    };
    assert!(agree(["S -> a S | a", "S -> S a | a"]));
    assert!(!agree(["S -> a S | b", "S -> S a | b"]));
    assert!(!agree(["S -> a b c d e f g h i j j i", "S -> a b c d e f g h i j i j"]));
    // The budget ends long before the fifth symbol here.
    let many = (0..400).map(|number| format!("x{number}")).join(" | ");
    let [five, six] = ["A A A A A", "A A A A A A"].map(|body| format!("S -> {body} | A\nA -> {many}"));
    assert!(agree([&five, &five]) && !agree([&five, &six]));
}

proptest! {
    #![proptest_config(cases(120))]

    #[test]
    fn every_rewrite_keeps_the_language(text in prop_oneof![random::respelled(random::any_grammar()), random::ebnf_grammar()]) {
        invariants::rewrites_keep_the_language("bnf", &text, 4);
    }

    #[test]
    fn every_productive_left_recursive_rule_is_fixed(text in prop_oneof![random::respelled(random::grammar()), random::ebnf_grammar()]) {
        let before = snapshot(&text);
        let oracle = Oracle::of(&before.analysis().top_down().grammar);
        prop_assume!(oracle.is_reduced() && before.parse.errors.is_empty() && before.doubt().is_none());
        let fixed = fix_all(&before, &[Code::LeftRecursion]);
        prop_assert!(fixed.after.analysis().left_recursion().cycles.is_empty(), "{:?} {}", fixed.refused, fixed.after.text);
        prop_assert_eq!(Oracle::of(&fixed.after.analysis().top_down().grammar).sentences(4), oracle.sentences(4));
        prop_assert_eq!(fixed.after.text.matches("// remark").count(), text.matches("// remark").count());
    }

    #[test]
    fn making_a_grammar_ll1_ends_and_tells_the_truth(text in random::grammar()) {
        let before = snapshot(&format!("%parser ll1\n{text}"));
        let fixed = fix_all(&before, &[]);
        prop_assert!(fixed.applied.len() < 200);
        prop_assert_eq!(obstacles_to_ll1(&fixed.after).is_empty(), fixed.after.analysis().ll1_conflicts().is_empty());
        let sentences = [&before, &fixed.after].map(|snapshot| Oracle::of(&snapshot.analysis().top_down().grammar).sentences(4));
        prop_assert!(sentences.iter().all_equal());
    }
}
