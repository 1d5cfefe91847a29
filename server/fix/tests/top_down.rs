//! Removing left recursion, factoring, and making a grammar LL(1).

use super::*;

#[test]
fn the_textbook_answers() {
    assert_eq!(without_recursion("E -> E + T | T\nT -> id\n"), "E -> T E'\nE' -> + T E' | epsilon\nT -> id\n");
    assert_eq!(
        without_recursion("S -> A a | b\nA -> A c | S d | ε"),
        "S -> A' a S' | b S'\nS' -> d A' a S' | ε\nA' -> c A' | ε"
    );
    fixes(
        Code::Ll1Conflict,
        "T -> int | int * T | ( T )",
        expect![[r#"
            ## Left-factor `int` in `T` *
            T -> int T' | ( T )
            T' -> * T | epsilon
        "#]],
    );
}

#[test]
fn edits_look_as_if_the_author_typed_them() {
    for (before, after) in [
        ("E->E+T|T\r\nT->id|#\r\n", "E->TE'\r\nE'->+TE'|#\r\nT->id|#\r\n"),
        (
            "item -> x\nlist -> list item | item",
            "item -> x\nlist -> item list_tail\nlist_tail -> item list_tail | epsilon",
        ),
        ("S->Sab|c", "S->cS'\nS'->abS'|epsilon"),
        (
            "<expr> ::= <expr> \"+\" x | \"\" | x",
            "<expr> ::= <expr-tail> | x <expr-tail>\n<expr-tail> ::= \"+\" x <expr-tail> | \"\"",
        ),
        (
            "<id list> ::= <id list>, id | id",
            "<id list> ::= id <id list tail>\n<id list tail> ::= , id <id list tail> | epsilon",
        ),
        ("argList = argList, ',', 'x' | 'x';", "argList = 'x', {',', 'x'};"),
        (
            "LIST -> LIST x\nLIST -> y\nOTHER ->",
            "LIST -> y LIST_TAIL\nLIST_TAIL -> x LIST_TAIL\nLIST_TAIL ->\nOTHER ->",
        ),
        (
            "sum\n\t: sum '+' n\n\t| n\n\t;\n\nn\n\t: /* empty */\n\t;",
            "sum\n\t: n sum_tail\n\t;\n\nsum_tail\n\t: '+' n sum_tail\n\t| /* empty */\n\t;\n\nn\n\t: /* empty */\n\t;",
        ),
        (
            "sum         -> sum x |\n               y",
            "sum         -> y sum_tail\nsum_tail    -> x sum_tail |\n               epsilon",
        ),
        (
            "list:\n  list 'x'\n  'y'\nnext:\n  list\n  'z'",
            "list:\n  'y' list_tail\nlist_tail:\n  'x' list_tail\n  [empty]\nnext:\n  list\n  'z'",
        ),
    ] {
        assert_eq!(without_recursion(before), after);
    }
}

#[test]
fn comments_follow_their_alternatives() {
    fixes(
        Code::LeftRecursion,
        "// Sums.\nsum -> sum + n // add\n     // or take away\n     | sum - n\n     | /* plain */ n // last\nn -> x // next",
        expect![[r#"
            ## Remove left recursion from `sum` (its trees then nest to the right, not the left) *
            // Sums.
            sum -> n sum_tail // last
            sum_tail -> + n sum_tail // add
                      // or take away
                      | - n sum_tail /* plain */
                      | epsilon
            n -> x // next
        "#]],
    );
    fixes(
        Code::Ll1Conflict,
        "S -> a b /* one */ | a c // whole rule",
        expect![[r#"
        ## Left-factor `a` in `S` *
        S -> a S' // whole rule
        S' -> b /* one */ | c
    "#]],
    );
}

#[test]
fn hidden_recursion_cycles_and_repetitions() {
    fixes(
        Code::LeftRecursion,
        "seq -> k | gap seq t\ngap -> ε",
        expect![[r#"
        ## Remove left recursion from `seq` (its trees then nest to the right, not the left) *
        seq -> k seq_tail
        seq_tail -> t seq_tail | ε
    "#]],
    );
    fixes(
        Code::LeftRecursion,
        "S -> S S | S | a | ε",
        expect![[r#"
        ## Remove left recursion from `S` (its trees then nest to the right, not the left; adds 3 shift/reduce conflicts; leaves 3 LL(1) conflicts) *
        S -> a S' | S'
        SNonempty -> a S' S''
        S' -> SNonempty S' | ε
        S'' -> SNonempty S' S'' | ε
    "#]],
    );
    fixes(
        Code::LeftRecursion,
        "sum -> sum '+' term | term\nterm -> 'x'+",
        expect![[r###"
            ## Remove left recursion from `sum` with a repetition (its trees then are flat, not nested to the left) *
            sum -> term ('+' term)*
            term -> 'x'+
            ## Remove left recursion from `sum` (its trees then nest to the right, not the left)
            sum -> term sum_tail
            sum_tail -> '+' term sum_tail | ""
            term -> 'x'+
        "###]],
    );
    fixes(
        Code::LeftRecursion,
        "list = (list ',' | 'x') ['y'] .",
        expect![[r#"
            ## Remove left recursion from `list` with a repetition (its trees then are flat, not nested to the left) *
            list = 'x' ['y'] {',' ['y']} .
            ## Remove left recursion from `list` (its trees then nest to the right, not the left)
            list = 'x' ['y'] list_tail .
            list_tail = [',' ['y'] list_tail] .
        "#]],
    );
    fixes(Code::LeftRecursion, "L -> L a | L b", expect![[""]]);
}

#[test]
fn removal_does_not_grow_exponentially() {
    let rules = 24;
    let chain = (1..rules).map(|number| format!("R{number} -> R{0} a | R{0} b\n", number - 1));
    let text = format!("%start R0\nR0 -> R{} c | d\n{}", rules - 1, chain.collect::<String>());
    let after = snapshot(&without_recursion(&text));
    assert!(after.analysis().left_recursion().cycles.is_empty());
    assert!(after.text.len() < 3 * text.len(), "{}", after.text);
}

#[test]
fn factoring_nests_and_looks_inside_rules() {
    fixes(
        Code::Ll1Conflict,
        "S -> a b c | x | a b d | a e",
        expect![[r#"
            ## Left-factor `a` in `S` *
            // grammar-ls: %notation empty=none
            S -> a S' | x
            S' -> b S'' | e
            S'' -> c | d
        "#]],
    );
    fixes(
        Code::Ll1Conflict,
        "use -> ID | call | K\ncall -> ID ARG",
        expect![[r#"
            ## Inline `call`, then left-factor `use` *
            use -> ID use_rest | K
            use_rest -> ARG | epsilon
        "#]],
    );
    fixes(
        Code::Ll1Conflict,
        "S -> 'x'? ('a' 'b' | 'a')",
        expect![[r###"
            ## Left-factor `'a'` in `S` with a group *
            S -> 'x'? ('a' 'b'?)
            ## Left-factor `'a'` in `S`
            S -> 'x'? ('a' S')
            S' -> 'b' | ""
        "###]],
    );
}

#[test]
fn make_ll1_goes_as_far_as_it_can() {
    for (text, expected) in [
        (
            "E -> E + E | E * E | ( E ) | id",
            expect![[r#"
                ## Make this grammar LL(1)
                E -> T E'
                E' -> + T E' | epsilon
                T -> F T'
                T' -> * F T' | epsilon
                F -> ( E ) | id
            "#]],
        ),
        (
            "S -> A | B\nA -> a C\nB -> a D\nC -> c x\nD -> c y",
            expect![[r#"
                ## Make this grammar LL(1)
                S -> a c S'
                S' -> x | y
            "#]],
        ),
        (
            "S -> A | B | k k | k\nA -> a A | x\nB -> a B | y",
            expect![[r#"
                ## Make this grammar LL(1)
                S -> a S'' | x | y | k S'
                S'' -> a S'' | x | y
                S' -> k | epsilon
            "#]],
        ),
    ] {
        let snapshot = snapshot(text);
        expected.assert_eq(&describe(&snapshot, make_ll1(&snapshot, true).into_iter()));
    }
}

#[test]
fn alike_alternatives_are_factored_whatever_else_claims_their_token() {
    for rival in ["ε", "other"] {
        let text = format!("s -> item 'n'\nitem -> {rival} | 'n' item | 'n' 'k'\nother -> 'n' 'x'\n%start s");
        let snapshot = snapshot(&text);
        let found = all_findings(&snapshot);
        let titles =
            found.iter().flat_map(|finding| quick_fixes(&snapshot, finding)).map(|fix| fix.title).collect_vec();
        assert!(titles.contains(&"Left-factor `'n'` in `item`".to_owned()), "{titles:?}");
    }
}

#[test]
fn many_findings_of_one_kind_take_one_fix_with_the_same_result() {
    for alternatives in ["$ 'a' | 'b' @ 'c'", "'b' @ | 'x' | 'x'", "'b' @ | 'b' 'x' 'y' | 'c'", "$ '+' $ | '(' @ ')'"] {
        let rule = |index: usize| {
            let own = format!("rule_{index}");
            format!(
                "{own} -> {} // note\n",
                alternatives.replace('$', &own).replace('@', &format!("rule_{}", index + 1))
            )
        };
        let grammar = |rules: usize| snapshot(&((0..rules).map(rule).join("") + &format!("rule_{rules} -> 'z'\n")));
        let (few, many) = (fix_all(&grammar(3), &[]), fix_all(&grammar(2000), &[]));
        assert!(few.applied.len() >= 3 && many.applied.len() <= 2 && !many.is_cut_short, "{:?}", many.applied);
        assert!(all_findings(&many.after).is_empty());
        assert!(many.after.text.starts_with(few.after.text.split("\nrule_1 ").next().unwrap()), "{}", few.after.text);
    }
}

#[test]
fn loops_that_start_alike_are_merged() {
    let text = "decl ::= ('public' | 'final')* 'class' | ('public' | 'static')* 'void'";
    let fixed = fix_all(&snapshot(text), &[]).after;
    assert!(fixed.text.starts_with("decl ::= 'public' decl\n") && fixed.analysis().ll1_conflicts().is_empty());
}

#[test]
fn declared_precedence_outlives_the_recursion_or_its_loss_is_named() {
    fixes(
        Code::LeftRecursion,
        "%left +\n%left *\nE -> E + E | E * E | id",
        expect![[r#"
            ## Remove left recursion from `E`, with one rule per precedence level (its trees then nest to the right, not the left) *
            %left +
            %left *
            E -> T E'
            E' -> + T E' | epsilon
            T -> F T'
            T' -> * F T' | epsilon
            F -> id
        "#]],
    );
    fixes(
        Code::LeftRecursion,
        "%nonassoc <\nE -> E < E | id",
        expect![[r#"
            ## Remove left recursion from `E`
            refused: the declared precedence would no longer settle `E`; give it one rule for each level first
        "#]],
    );
}

#[test]
fn a_conflict_that_recursion_causes_prefers_its_removal() {
    fixes(
        Code::Ll1Conflict,
        "E -> E + id | E - id | id",
        expect![[r#"
            ## Remove left recursion from `E` (its trees then nest to the right, not the left) *
            E -> id E'
            E' -> + id E' | - id E' | epsilon
            ## Left-factor `E` in `E`
            E -> E E' | id
            E' -> + id | - id
        "#]],
    );
}

#[test]
fn an_optional_rule_is_factored_with_what_follows_it() {
    fixes(
        Code::Ll1Conflict,
        "%parser ll1\nS -> A a b\nA -> a | ε",
        expect![[r#"
            ## Inline `A`, then left-factor `S` *
            %parser ll1
            S -> a A b
            A -> a | ε
        "#]],
    );
    fixes(Code::Ll1Conflict, "%parser ll1\nS -> if S R | x\nR -> else S | ε", expect![[""]]);
}

#[test]
fn a_group_keeps_its_lines() {
    fixes(
        Code::Ll1Conflict,
        "s ::= ( ID '=' e | 'skip'\n      | ID '(' ')'  // call\n      | 'return' e  // leave\n      )* ';'",
        expect![[r#"
            ## Left-factor `ID` in `s` with a group *
            // call
            s ::= ( ID ( '=' e | '(' ')' )
                  | 'skip'
                  | 'return' e // leave
                  )* ';'
            ## Left-factor `ID` in `s`
            // call
            s ::= ( ID s'
                  | 'skip'
                  | 'return' e // leave
                  )* ';'
            s' ::= '=' e | '(' ')'
        "#]],
    );
}

#[test]
fn nothing_is_no_operand() {
    assert_eq!(without_recursion("S -> S ( S ) S | ε"), "S -> ( S ) S S | ε");
}
