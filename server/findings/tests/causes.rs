use super::*;
use crate::findings::kind::Kind;

/// The cause, the verdict and the first line of each conflict.
fn causes(text: &str, expected: Expect) {
    let line = |finding: crate::finding::Finding| {
        let verdict = finding.problem.explanation().map_or("unexplained", |found| found.verdict.name());
        Some(format!("{} {verdict}: {}\n", finding.problem.cause()?.name(), finding.message.lines().next()?))
    };
    expected.assert_eq(&all_findings(&snapshot(text)).into_iter().filter_map(line).collect::<String>());
}

#[test]
fn two_causes_on_one_reduction_are_two_findings() {
    causes(
        "%token WORD\n%%\nline: value '.' | kind WORD '.' ;\nvalue: slot | value '{' slot | value '}' slot ;\n\
         slot: WORD | slot '(' value ')' ;\nkind: WORD | WORD '{' kind '}' | WORD '(' ')' ;",
        expect![[r#"
            other ambiguous: `'{'` can belong to `kind → WORD '{' kind '}'` or come after `slot → WORD`, and the input fits both; change one of them so that it does not
            early-reduction lookahead: the parser must finish `slot → WORD` before it sees whether `')'` follows `'('` (2 tokens of lookahead would do); inline `slot`, so that it decides later
        "#]],
    );
}

#[test]
fn a_conflict_is_proved_unambiguous_at_any_distance() {
    causes(
        "%token WORD\n%%\nentry: use '.' | WORD inputs '=' use '.' ;\nuse: WORD | use inputs ;\n\
         inputs: '<' uses '>' ;\nuses: use | uses '&' use ;",
        expect![[r#"
            early-reduction lookahead: the parser must finish `use → WORD` before it sees what follows `'<'` (it is no ambiguity, but the deciding token comes after a list of any length); inline `use`, so that it decides later
        "#]],
    );
    causes(
        "%parser lalr1\nS -> A x | B y\nA -> k | A k\nB -> k | B k",
        expect![[r#"
        early-reduction lookahead: `k` can be `A` or `B`, and the parser must choose before it sees what follows `k` (it is no ambiguity, but the deciding token comes after a list of any length); inline them, or use one rule for both
    "#]],
    );
}

#[test]
fn a_middle_that_no_lookahead_finds_is_no_ambiguity() {
    causes(
        "Wrap -> Core knot\nCore -> knot Wrap | bead | ε",
        expect![[r#"
        follow lookahead: `knot` can start `Core` and can also follow it (it is no ambiguity, but the deciding token comes after a list of any length); factoring helps only if both can be made to start with the same rules
        early-empty lookahead: `Core` can be empty, so the parser must decide before it sees what follows `knot` (it is no ambiguity, but the deciding token comes after a list of any length); inline it
    "#]],
    );
}

#[test]
fn an_lr1_grammar_is_never_suspected_of_ambiguity() {
    causes(
        "S -> A | B\nA -> a A b | x\nB -> a B c | y",
        expect![[r#"
        hidden-prefix lookahead: `A` and `B` can both start `S` with `a` (it is no ambiguity, but the deciding token comes after a list of any length); factoring helps only if both can be made to start with the same rules
    "#]],
    );
}

#[test]
fn the_two_trees_name_what_the_items_do_not() {
    let lr = |rules: &str, expected| causes(&format!("%parser lalr1\n{rules}"), expected);
    lr(
        "columns -> column | columns column\ncolumn -> unique | unique key | key",
        expect![[r#"
        list-end ambiguous: `key` can continue `column` or go on to the next element of `columns`; end each element with a token of its own
    "#]],
    );
    lr(
        "query -> select test order\norder -> by id | ε\ntest -> id | id by id",
        expect![[r#"
        dangling-else ambiguous: `by` can belong to `test` or to the `query` round it; bind it to the nearest, or let only one of them take it
    "#]],
    );
    lr(
        "S -> E | A\nA -> E '=' S\nE -> id | repeat S",
        expect![[r#"
        operator-precedence ambiguous: `E → repeat S` has no closing token, so a following `'='` can belong inside it or outside; close it with a token, or move it up to the loosest level
    "#]],
    );
    lr(
        "S -> sub '(' R comma id | sub '(' P comma id\nP -> R | id\nR -> regex\ncomma -> ','",
        expect![[r#"
        redundant-alternative ambiguous: `S → sub '(' R comma id` adds nothing, as `sub '(' P comma id` derives it too; remove it
    "#]],
    );
    lr(
        "S -> kill how what\nhow -> query | ε\nwhat -> id | query id",
        expect![[r#"
        early-empty ambiguous: `how` can be empty, and input that starts with `query` fits with it empty and without; make it non-empty, or let only one of the two take that input
    "#]],
    );
}

#[test]
fn lookahead_is_counted_up_to_four_tokens() {
    let lookahead = |alike: &str| {
        let found = all_findings(&snapshot(&format!("%parser ll1\nS -> A | B\nA -> {alike} x\nB -> {alike} y")));
        found.iter().map(|finding| finding.problem.lookahead()).exactly_one().unwrap()
    };
    assert_eq!(["a", "a b", "a b c", "a b c d"].map(lookahead), [Some(2), Some(3), Some(4), None]);
}

#[test]
fn an_ambiguity_is_one_warning_and_a_blocked_precedence_points_to_it() {
    check(
        "S -> if c S T | go\nT -> else S | ε",
        expect![[r#"
        2:"ε" information ll1-conflict: `else` can start `T` and can also follow it; that is the ambiguity of the `shift-reduce` conflict on line 2, and goes with it
            2:"ε" the same ambiguity
        2:"ε" warning shift-reduce: where one `S` ends another, `else` can belong to the inner or to the outer; bind it to the nearest, or close the construct with a token
        The grammar is ambiguous: `if c ( if c S • else S )` against `if c ( if c S • ) else S`
        The shift/reduce conflict on `else`: shift `T → • else S` or reduce `T → •`
            2:"else" shift `T → • else S`
    "#]],
    );
    check(
        "%token COIN\n%left '|'\n%%\npurse: purse joiner purse | COIN ;\njoiner: '|' ;",
        expect![[r#"
        2:"'|'" information unused-precedence: the precedence of `'|'` has no effect until the conflict on line 4 is mended, as that alternative has no precedence to compare it with
            4:"purse joiner purse" this conflict
        4:"purse joiner purse" warning shift-reduce: the operator of `purse → purse joiner purse` is a rule, so no precedence can say how it groups; inline `joiner`, so that `%left` or `%right` can apply
        The grammar is ambiguous: `purse joiner ( purse • '|' purse )` against `( purse joiner purse • ) '|' purse`
        The shift/reduce conflict on `'|'`: shift `joiner → • '|'` or reduce `purse → purse joiner purse •`
            5:"'|'" shift `joiner → • '|'`
    "#]],
    );
}

#[test]
fn the_kind_of_a_grammar_is_the_simplest_that_is_proved() {
    let kind = |text: &str| {
        let snapshot = snapshot(text);
        Kind::of(&snapshot, &all_findings(&snapshot)).map_or_else(|| "none".to_owned(), |kind| kind.describe())
    };
    let texts = [
        "S -> a S | b",
        "S -> a b | a c",
        "S -> S a | b",
        "S -> L '=' R | R\nL -> '*' R | id\nR -> L",
        "S -> S '+' S | id",
        "S -> a S a | b S b | ε",
        "%parser ll1\nS -> a",
    ];
    expect![[r#"
        LL(1) and SLR(1)
        LL(2) and SLR(1), but not LL(1)
        SLR(1), but not LL(1)
        LALR(1), but not LL(1)
        ambiguous
        not LL(1) or LALR(1)
        none"#]]
    .assert_eq(&texts.map(kind).join("\n"));
}

#[test]
fn a_skipped_rule_without_a_clear_end_is_named() {
    check(
        "@top Sheet { cell+ }\n@skip { blank | Muted }\nMuted { \"!\" cell }\ncell { Plain | Mark | Tagged }\n\
         Plain { \"p\" }\nTagged { lead Plain }\n@skip {} {\n  Mark { \"^\" \"m\" ~both }\n  lead { \"^\" \"m\" ~both }\n}\n\
         @tokens { blank { \" \"+ } }",
        expect![[r#"
            2:"Muted" error inconsistent-skip: the skipped `Muted` has no clear end: it may end at `Mark → "^" "m" •` or go on with `lead → "^" "m" •`; end it with a token of its own
                8:"\"^\" \"m\" ~both" it may end here
                9:"\"^\" \"m\" ~both" or go on here
        "#]],
    );
}
