use expect_test::{Expect, expect};
use itertools::Itertools;
use proptest::prelude::*;

use super::*;
use crate::ide::fix_all::{fix_all, make_ll1, obstacles_to_ll1};
use crate::rewrite::verify::{Side, same_sentences};
use crate::syntax::Dialect;
use crate::testing::oracle::Oracle;
use crate::testing::{all_findings, cases, invariants, random, snapshot, with_cursor};

fn describe(snapshot: &Snapshot, assists: impl Iterator<Item = Assist>) -> String {
    let one = |assist: Assist| match assist.refusal() {
        Some(reason) => format!("## {}\nrefused: {reason}\n", assist.title(snapshot)),
        None => format!(
            "## {}{}\n{}\n",
            assist.title(snapshot),
            if assist.rank == Rank::Preferred { " *" } else { "" },
            snapshot.after(assist.edits()).text
        ),
    };
    assists.filter(|assist| !assist.title.starts_with("Allow")).map(one).collect()
}

/// Every fix for the first finding with `code`. A star marks the preferred one.
fn fixes(code: Code, text: &str, expected: Expect) {
    let snapshot = snapshot(text);
    let finding = all_findings(&snapshot).into_iter().find(|finding| finding.code == code).unwrap();
    expected.assert_eq(&describe(&snapshot, quick_fixes(&snapshot, &finding)));
}

fn refactors(fixture: &str, wanted: &str, expected: Expect) {
    let (snapshot, selection) = with_cursor(fixture);
    expected.assert_eq(&describe(
        &snapshot,
        refactorings(&snapshot, &selection).into_iter().filter(|assist| assist.title.contains(wanted)),
    ));
}

fn without_recursion(text: &str) -> String {
    fix_all(&snapshot(text), &[Code::LeftRecursion], 100).after.text.to_string()
}

#[test]
fn the_textbook_answers() {
    assert_eq!(without_recursion("E -> E + T | T\nT -> id\n"), "E -> T E'\nE' -> + T E' | ε\nT -> id\n");
    assert_eq!(
        without_recursion("S -> A a | b\nA -> A c | S d | ε"),
        "S -> A a | b\nA -> b d A' | A'\nA' -> c A' | a d A' | ε"
    );
    fixes(
        Code::Ll1Conflict,
        "T -> int | int * T | ( T )",
        expect![[r#"
        ## Left-factor `int` in `T` *
        T -> int T' | ( T )
        T' -> * T | ε
    "#]],
    );
}

#[test]
fn edits_look_as_if_the_author_typed_them() {
    for (before, after) in [
        ("E->E+T|T\r\nT->id|#\r\n", "E->TE'\r\nE'->+TE'|#\r\nT->id|#\r\n"),
        ("item -> x\nlist -> list item | item", "item -> x\nlist -> item list_tail\nlist_tail -> item list_tail | ε"),
        ("S->Sab|c", "S->cS'\nS'->abS'|ε"),
        (
            "<expr> ::= <expr> \"+\" x | \"\" | x",
            "<expr> ::= <expr-tail> | x <expr-tail>\n<expr-tail> ::= \"+\" x <expr-tail> | \"\"",
        ),
        (
            "<id list> ::= <id list>, id | id",
            "<id list> ::= id <id list tail>\n<id list tail> ::= , id <id list tail> | ε",
        ),
        ("argList = argList, ',', 'x' | 'x';", "argList = 'x', argListTail;\nargListTail = ',', 'x', argListTail | ε;"),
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
            "sum         -> y sum_tail\nsum_tail    -> x sum_tail |\n               ε",
        ),
        (
            "list:\n  list 'x'\n  'y'\nnext:\n  list\n  'z'",
            "list:\n  'y' list_tail\nlist_tail:\n  'x' list_tail\n  ε\nnext:\n  list\n  'z'",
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
                  | ε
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
        expect![[r#"
        ## Remove left recursion from `sum` (its trees then nest to the right, not the left) *
        sum -> term sum_tail
        sum_tail -> '+' term sum_tail | ε
        term -> 'x'+
        ## Remove left recursion from `sum` with a repetition (its trees then are flat, not nested to the left)
        sum -> term ('+' term)*
        term -> 'x'+
    "#]],
    );
    fixes(
        Code::LeftRecursion,
        "list = (list ',' | 'x') ['y'] .",
        expect![[r#"
        ## Remove left recursion from `list` (its trees then nest to the right, not the left) *
        list = 'x' ['y'] list_tail .
        list_tail = ',' ['y'] list_tail | ε .
        ## Remove left recursion from `list` with a repetition (its trees then are flat, not nested to the left)
        list = 'x' ['y'] {',' ['y']} .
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
            %notation spaced plain end=none empty=none
            S -> a S' | x
            S' -> b S'' | e
            S'' -> c | d
        "#]],
    );
    fixes(
        Code::Ll1Conflict,
        "use -> ID | call | K\ncall -> ID ARG",
        expect![[r#"
        ## Inline `call`, then left-factor `ID` in `use` *
        use -> ID use_rest | K
        use_rest -> ARG | ε
    "#]],
    );
    fixes(
        Code::Ll1Conflict,
        "S -> 'x'? ('a' 'b' | 'a')",
        expect![[r#"
        ## Left-factor `'a'` in `S` *
        S -> 'x'? ('a' S')
        S' -> 'b' | ε
        ## Left-factor `'a'` in `S` with a group
        S -> 'x'? ('a' 'b'?)
    "#]],
    );
}

#[test]
fn operators_get_precedence_or_layers() {
    fixes(
        Code::ShiftReduce,
        "%parser lalr1\nE -> E * E | E + E | E ^ E | - E | E - E | ( E ) | id",
        expect![[r#"
        ## Declare the usual precedence for `*`, `+`, `^` and `-` (conflicts: 20 → 0)
        %parser lalr1
        %left + -
        %left *
        %right ^
        %right UNARY

        E -> E * E | E + E | E ^ E | - E %prec UNARY | E - E | ( E ) | id
        ## Declare `*`, `+`, `^` and `-` as one `%left` level (conflicts: 20 → 0)
        %parser lalr1
        %left * + ^ -
        %right UNARY

        E -> E * E | E + E | E ^ E | - E %prec UNARY | E - E | ( E ) | id
        ## Rewrite `E` as one rule per precedence level (conflicts: 20 → 0) *
        %parser lalr1
        E -> E + E2 | E - E2 | E2
        E2 -> E2 * T | T
        T -> F ^ T | F
        F -> - F | ( E ) | id
    "#]],
    );
    fixes(
        Code::ShiftReduce,
        "%token N\n%left '+'\n%left '*'\n%%\nexpr: expr '+' expr\n    | expr '*' expr\n    | expr '-' expr\n    | expr '<' expr\n    | N\n    ;\n",
        expect![[r#"
            ## Declare the usual precedence for `'-'` and `'<'` (conflicts: 12 → 0)
            %token N
            %left '<'
            %left '+' '-'
            %left '*'
            %%
            expr: expr '+' expr
                | expr '*' expr
                | expr '-' expr
                | expr '<' expr
                | N
                ;

            ## Declare `'-'` and `'<'` as one `%left` level (conflicts: 12 → 0)
            %token N
            %left '-' '<'
            %left '+'
            %left '*'
            %%
            expr: expr '+' expr
                | expr '*' expr
                | expr '-' expr
                | expr '<' expr
                | N
                ;

            ## Rewrite `expr` as one rule per precedence level (conflicts: 12 → 0)
            %token N
            %left '+'
            %left '*'
            %%
            expr: expr '<' expr2
                | expr2
                ;

            expr2: expr2 '+' expr3
                 | expr3
                 ;

            expr3: expr3 '-' term
                 | term
                 ;

            term: term '*' factor
                | factor
                ;

            factor: N
                  ;

        "#]],
    );
}

#[test]
fn a_lone_operand_needs_no_layer_of_its_own() {
    let fixed = fix_all(&snapshot("%parser lalr1\nE -> E + E | T\nT -> id | ( E )"), &[], 5);
    assert_eq!(&*fixed.after.text, "%parser lalr1\nE -> E + T | T\nT -> id | ( E )");
}

#[test]
fn a_dangling_else() {
    fixes(
        Code::ShiftReduce,
        "%parser lalr1\nstmt -> if c stmt | if c stmt else stmt | while c stmt | go",
        expect![[r#"
        ## Bind `else` to the nearest `if` by precedence (conflicts: 1 → 0)
        %parser lalr1
        %nonassoc NO_ELSE
        %right else

        stmt -> if c stmt %prec NO_ELSE | if c stmt else stmt | while c stmt | go
        ## Split `stmt` into matched and unmatched forms (conflicts: 1 → 0) *
        %parser lalr1
        stmt -> stmt_matched | stmt_unmatched
        stmt_matched -> if c stmt_matched else stmt_matched | while c stmt_matched | go
        stmt_unmatched -> if c stmt | if c stmt_matched else stmt_unmatched | while c stmt_unmatched
    "#]],
    );
    fixes(
        Code::ShiftReduce,
        "%parser lalr1\nstmt -> cond | 'go'\ncond -> 'if' stmt ('else' stmt)?",
        expect![[r#"
        ## Bind `'else'` to the nearest `if` by precedence (conflicts: 1 → 0)
        %parser lalr1
        %nonassoc NO_ELSE
        %right 'else'

        stmt -> cond | 'go'
        cond -> 'if' stmt ('else' stmt)? %prec NO_ELSE
        ## Split `stmt` into matched and unmatched forms (conflicts: 1 → 0) *
        %parser lalr1
        stmt -> stmt_matched | stmt_unmatched
        stmt_matched -> cond_matched | 'go'
        stmt_unmatched -> cond_unmatched
        cond_matched -> 'if' stmt_matched 'else' stmt_matched
        cond_unmatched -> 'if' stmt_matched 'else' stmt_unmatched | 'if' stmt
    "#]],
    );
}

#[test]
fn lookahead_and_merge_conflicts() {
    fixes(
        Code::ReduceReduce,
        "%parser lalr1\nS -> A x y | B x z\nA -> k\nB -> k",
        expect![[r#"
        ## Inline `A` and `B`, so that the parser decides later (conflicts: 1 → 0) *
        %parser lalr1
        S -> k x y | k x z
    "#]],
    );
    fixes(
        Code::ReduceReduce,
        "%%\ns: 'a' p 'x' | 'a' q 'y' | 'b' p 'y' | 'b' q 'x';\np: 'k' { one(); };\nq: 'k';",
        expect![[r#"
        ## Inline `p` and `q`, so that the parser decides later
        refused: it would drop `{ one(); }` of `p`
        ## Switch to IELR(1) with `%define lr.type ielr` (conflicts: 2 → 0)
        %define lr.type ielr
        %%
        s: 'a' p 'x' | 'a' q 'y' | 'b' p 'y' | 'b' q 'x';
        p: 'k' { one(); };
        q: 'k';
    "#]],
    );
}

#[test]
fn yacc_actions_are_renumbered_or_the_rewrite_is_refused() {
    refactors(
        "%type <n> pair\n%%\ns: 'a' ‸pair 'b' { $$ = $3 + @3.x + \"$3\"; } ;\npair: 'x' 'y' ;",
        "Inline",
        expect![[r###"
        ## Inline `pair` here
        %%
        s: 'a' 'x' 'y' 'b' { $$ = $4 + @4.x + "$3"; } ;
    "###]],
    );
    refactors(
        "%%\ns: 'a' ‸pair { $$ = $2; } ;\npair: 'x' 'y' ;",
        "Inline",
        expect![[r#"
        ## Inline `pair` here
        refused: an action of `s` uses `$2`, which would no longer be in its alternative
    "#]],
    );
    refactors(
        "%%\ns: 'a' ‸pair ;\npair: 'x' { note(); } ;",
        "Inline",
        expect![[r#"
        ## Inline `pair` here
        refused: it would drop `{ note(); }` of `pair`
    "#]],
    );
    refactors(
        "%%\n‸sum: sum '+' 'n' { $$ = $1 + $3; } | 'n' ;",
        "recursion",
        expect![[r#"
        ## Remove left recursion from `sum`
        refused: an action sets the value of `sum`, and would move to another rule
    "#]],
    );
    refactors(
        "%left '+'\n%%\n‸sum: sum '+' 'n' %prec '+' { count(); }\n   | 'n' { $$ = $1; }\n   ;",
        "recursion",
        expect![[r#"
            ## Remove left recursion from `sum` (its trees then nest to the right, not the left)
            %left '+'
            %%
            sum: 'n' sum_tail { $$ = $1; }
               ;

            sum_tail: '+' 'n' sum_tail %prec '+' { count(); }
                    | /* empty */
                    ;
        "#]],
    );
    refactors(
        "%%\n‸s: 'a' 'b' { one(); } | 'a' 'c' { $$ = $2; } ;",
        "factor",
        expect![[r#"
        ## Left-factor `'a'` in `s`
        refused: an action sets the value of `s`, and would move to another rule
    "#]],
    );
}

#[test]
fn a_token_and_its_alias_stay_one_through_a_rewrite() {
    assert!(invariants::rewrites_keep_the_language(Dialect::Yacc, "%token PLUS \"+\"\n%%\ns: PLUS \"+\"", 3) > 0);
}

#[test]
fn lezer_fixes_write_lezer() {
    fixes(
        Code::ShiftReduce,
        "@top T { e }\ne { e \"+\" e | e \"*\" e | \"n\" }",
        expect![[r###"
        ## Add the usual `!precedence` markers for `"+"` and `"*"` (conflicts: 4 → 0)
        @precedence { times @left, plus @left }

        @top T { e }
        e { e !plus "+" e | e !times "*" e | "n" }
        ## Let the parser try both ways with `~either` markers (conflicts: 4 → 0)
        @top T { e }
        e { e ~either "+" e ~either | e ~either "*" e ~either | "n" }
        ## Rewrite `e` as one rule per precedence level (conflicts: 4 → 0)
        @top T { e }
        e { e "+" t | t }
        t { t "*" f | f }
        f { "n" }
    "###]],
    );
    fixes(
        Code::ShiftReduce,
        "@precedence { call }\n@top T { s }\ns { \"if\" s (\"else\" s)? | \"x\" }",
        expect![[r###"
        ## Prefer `s → "if" s • "else" s` with a `!else` marker (conflicts: 1 → 0)
        @precedence { call, else }
        @top T { s }
        s { "if" s (!else "else" s)? | "x" }
        ## Let the parser try both ways with `~either` markers (conflicts: 1 → 0)
        @precedence { call }
        @top T { s }
        s { "if" s (~either "else" s)? ~either | "x" }
        ## Split `s` into matched and unmatched forms (conflicts: 1 → 0)
        @precedence { call }
        @top T { s }
        s { m | u }
        m { "if" m "else" m | "x" }
        u { "if" m "else" u | "if" s }
    "###]],
    );
    refactors(
        "@top T { List }\n‸List {\n  List \",\" Item { \"x\" } |\n  \"y\"\n}\n",
        "recursion",
        expect![[r###"
        ## Remove left recursion from `List` (its trees then nest to the right, not the left)
        @top T { List }
        List {
          "y" listTail
        }
        listTail {
          "," Item { "x" } listTail |
          ""
        }

    "###]],
    );
    refactors(
        "@top T { s }\n‸s { \"a\" ~m \"b\" | \"a\" \"c\" }",
        "factor",
        expect![[r###"
        ## Left-factor `"a"` in `s`
        @top T { s }
        s { "a" sRest }
        sRest { ~m "b" | "c" }
    "###]],
    );
}

#[test]
fn small_fixes() {
    fixes(
        Code::UndefinedSymbol,
        "<s> ::= <itme> <itme>\n<item> ::= x",
        expect![[r#"
        ## Change to `<item>`
        <s> ::= <item> <item>
        <item> ::= x
        ## Define the rule `<itme>`
        <s> ::= <itme> <itme>
        <itme> ::= ε
        <item> ::= x
    "#]],
    );
    fixes(
        Code::UndefinedSymbol,
        "%token A\n%%\ns: A B ;",
        expect![[r#"
        ## Define the rule `B`
        %token A
        %%
        s: A B ;
        B: /* empty */ ;
        ## Declare `B` as a token
        %token A
        %token B
        %%
        s: A B ;
    "#]],
    );
    fixes(
        Code::UnreachableRule,
        "%start S\nS -> a\n\nspare -> spare b | c\n\nT -> d",
        expect![[r#"
        ## Remove the unused rule `spare`
        %start S
        S -> a

        T -> d
    "#]],
    );
    fixes(
        Code::UnusedToken,
        "%token A B 7 \"b\" C\n%%\ns: A C",
        expect![[r#"
        ## Remove the declaration of `B`
        %token A C
        %%
        s: A C
    "#]],
    );
    fixes(
        Code::DuplicateAlternative,
        "S -> a\n   | b\n   | a // again",
        expect![[r#"
        ## Remove the duplicate alternative *
        // again
        S -> a
           | b
    "#]],
    );
    fixes(
        Code::ExpectMismatch,
        "%expect 3\n%%\ne: e '+' e | 'n'",
        expect![[r#"
        ## Change the expected count to 1
        %expect 1
        %%
        e: e '+' e | 'n'
    "#]],
    );
    fixes(
        Code::NotationGuess,
        "S -> a S | e",
        expect![[r#"
        ## Add `%notation empty=none`
        %notation empty=none
        S -> a S | e
    "#]],
    );
}

#[test]
fn allowing_a_finding_takes_it_away() {
    for text in [
        "# note\n  E -> E + E | id",
        "a: 'x'; b: b 'y' | 'z';",
        "%left 'q'\n%%\ne: e '+' e | 'n' 'q'",
        "@top T { \"a\" }\nspare { \"b\" }",
    ] {
        let before = snapshot(text);
        for finding in all_findings(&before) {
            let allowed = before.after(quick_fixes(&before, &finding).last().unwrap().edits());
            assert!(all_findings(&allowed).iter().all(|other| other.message != finding.message), "{}", allowed.text);
            assert_eq!(allowed.model(), before.model());
        }
    }
}

#[test]
fn inline_extract_and_convert() {
    refactors(
        "S -> a T b T\n‸T -> x | y",
        "Inline",
        expect![[r#"
        ## Inline `T` everywhere (adds 3 LL(1) conflicts)
        S -> a x b x | a x b y | a y b x | a y b y
    "#]],
    );
    refactors(
        "S -> 'a' ‸T 'b'*\nT -> 'x' | ε",
        "Inline",
        expect![[r#"
        ## Inline `T` here
        S -> 'a' 'x'? 'b'*
    "#]],
    );
    refactors(
        "call -> id ‸( args )‸ ; | id",
        "Extract",
        expect![[r#"
        ## Extract into a new rule (leaves 1 LL(1) conflict)
        call -> id call_part ; | id
        call_part -> ( args )
    "#]],
    );
    refactors(
        "‸list -> 'x' (',' 'x')* ';'? | 'y'+",
        "EBNF",
        expect![[r#"
        ## Convert `list` from EBNF to BNF
        list -> 'x' list_list list_opt | 'y' list_list2
        list_list -> ',' 'x' list_list | ε
        list_opt -> ';' | ε
        list_list2 -> 'y' list_list2 | ε
    "#]],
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
            E' -> + T E' | ε
            T -> F T'
            T' -> * F T' | ε
            F -> ( E ) | id
        "#]],
        ),
        (
            "S -> A | B\nA -> a C\nB -> a D\nC -> c x\nD -> c y",
            expect![[r#"
            ## Make this grammar LL(1)
            S -> a S'
            S' -> c S''
            S'' -> x | y
        "#]],
        ),
        (
            "S -> A | B | k k | k\nA -> a A | x\nB -> a B | y",
            expect![[r#"
            ## Make this grammar LL(1) as far as possible (leaves 1 conflict; in `S`, inlining and factoring only move this conflict; the choice may need unbounded lookahead)
            S -> A | B | k S'
            S' -> k | ε
            A -> a A | x
            B -> a B | y
        "#]],
        ),
    ] {
        let snapshot = snapshot(text);
        expected.assert_eq(&describe(&snapshot, make_ll1(&snapshot, true).into_iter()));
    }
}

#[test]
fn the_check_rejects_a_different_language() {
    let agree = |texts: [&str; 2]| {
        let snapshots = texts.map(snapshot);
        let [one, other] = snapshots.each_ref().map(|snapshot| &*snapshot.analysis().top_down().grammar);
        let identity = |grammar: &crate::grammar::Grammar, symbol| 1 + u64::from(grammar.name(symbol).as_bytes()[0]);
        let sides = [
            Side { grammar: one, identity: &|symbol| identity(one, symbol), is_expanded: &|_| true },
            Side { grammar: other, identity: &|symbol| identity(other, symbol), is_expanded: &|_| true },
        ];
        same_sentences(sides, &[[one.starts[0], other.starts[0]]])
    };
    assert!(agree(["S -> S a | b", "S -> b T\nT -> a T | ε"]));
    assert!(!agree(["S -> S a | b", "S -> b T\nT -> a T | a"]));
    assert!(!agree(["S -> a b c d e f g h i j", "S -> a b c d e f g h j i"]));
}

proptest! {
    #![proptest_config(cases(120))]

    #[test]
    fn every_rewrite_keeps_the_language(text in prop_oneof![random::respelled(random::any_grammar()), random::ebnf_grammar()]) {
        invariants::rewrites_keep_the_language(Dialect::Bnf, &text, 4);
    }

    #[test]
    fn every_productive_left_recursive_rule_is_fixed(text in prop_oneof![random::respelled(random::grammar()), random::ebnf_grammar()]) {
        let before = snapshot(&text);
        let oracle = Oracle::of(&before.analysis().top_down().grammar);
        prop_assume!(oracle.is_reduced() && before.parse.errors.is_empty());
        let fixed = fix_all(&before, &[Code::LeftRecursion], 12);
        prop_assert!(fixed.after.analysis().left_recursion().cycles.is_empty(), "{:?} {}", fixed.refused, fixed.after.text);
        prop_assert_eq!(Oracle::of(&fixed.after.analysis().top_down().grammar).sentences(4), oracle.sentences(4));
        prop_assert_eq!(fixed.after.text.matches("// remark").count(), text.matches("// remark").count());
    }

    #[test]
    fn making_a_grammar_ll1_ends_and_tells_the_truth(text in random::grammar()) {
        let before = snapshot(&format!("%parser ll1\n{text}"));
        let fixed = fix_all(&before, &[], 200);
        prop_assert!(fixed.applied.len() < 200);
        prop_assert_eq!(obstacles_to_ll1(&fixed.after).is_empty(), fixed.after.analysis().ll1_conflicts().is_empty());
        let sentences = [&before, &fixed.after].map(|snapshot| Oracle::of(&snapshot.analysis().top_down().grammar).sentences(4));
        prop_assert!(sentences.iter().all_equal());
    }
}
