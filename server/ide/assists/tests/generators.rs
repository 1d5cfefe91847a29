//! Fixes in Yacc and Lezer files.

use super::*;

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
