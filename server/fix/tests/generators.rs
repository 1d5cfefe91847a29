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
            %%
            s: 'a' 'x' 'y' { $$ = $2; } ;
        "#]],
    );
    refactors(
        "%%\ns: 'a' ‸pair ;\npair: 'x' { note(); } ;",
        "Inline",
        expect![[r#"
            ## Inline `pair` here
            %%
            s: 'a' 'x' { note(); } ;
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
        "%left '+'\n%%\n‸sum: sum '+' 'n' %prec '+' { count(); }\n   | 'n'\n   ;",
        "recursion",
        expect![[r#"
            ## Remove left recursion from `sum` (its trees then nest to the right, not the left)
            %left '+'
            %%
            sum: 'n' sum_tail
               ;

            sum_tail: '+' 'n' { count(); } sum_tail %prec '+'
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
    assert!(invariants::rewrites_keep_the_language("yacc", "%token PLUS \"+\"\n%%\ns: PLUS \"+\"", 3) > 0);
}

#[test]
fn lezer_fixes_write_lezer() {
    fixes(
        Code::ShiftReduce,
        "@top T { e }\ne { e \"+\" e | e \"*\" e | \"n\" }",
        expect![[r###"
            ## Add the usual `!precedence` markers for `"+"` and `"*"`, as in `a + (b * c)` (conflicts: 4 → 0)
            @precedence { times @left, plus @left }

            @top T { e }
            e { e !plus "+" e | e !times "*" e | "n" }
            ## Rewrite `e` as one rule per precedence level, as in `a + (b * c)` (conflicts: 4 → 0)
            @top T { e }
            e { e "+" t | t }
            t { t "*" f | f }
            f { "n" }
            ## Let the parser try both ways with `~either` markers (conflicts: 4 → 0)
            @top T { e }
            e { e ~either "+" e ~either | e ~either "*" e ~either | "n" }
        "###]],
    );
    fixes(
        Code::ShiftReduce,
        "@precedence { call }\n@top T { s }\ns { \"if\" s (\"else\" s)? | \"x\" }",
        expect![[r###"
            ## Split `s` into matched and unmatched forms (conflicts: 1 → 0)
            @precedence { call }
            @top T { s }
            s { m | u }
            m { "if" m "else" m | "x" }
            u { "if" m "else" u | "if" s }
            ## Prefer `s → "if" s • "else" s` with a `!else` marker (conflicts: 1 → 0)
            @precedence { call, else }
            @top T { s }
            s { "if" s (!else "else" s)? | "x" }
            ## Let the parser try both ways with `~either` markers (conflicts: 1 → 0)
            @precedence { call }
            @top T { s }
            s { "if" s (~either "else" s)? ~either | "x" }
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
fn actions_run_in_the_same_order_without_left_recursion() {
    refactors(
        "%%\n‸s: s 'n' { more($2); } | 'n' { first($1); } ;",
        "recursion",
        expect![[r#"
        ## Remove left recursion from `s` (its trees then nest to the right, not the left)
        %%
        s: 'n' { first($1); } s_tail ;
        s_tail: 'n' { more($1); } s_tail | /* empty */ ;
    "#]],
    );
    refactors(
        "%%\n‸s: s 'n' { more($2); } | %empty { begin(); } ;",
        "recursion",
        expect![[r#"
            ## Remove left recursion from `s`
            refused: the action of the empty `s` would run after the list, not before it
        "#]],
    );
    refactors(
        "%%\n‸s: s 'n' { more(); } | 'n' { $$ = 0; } ;",
        "recursion",
        expect![[r#"
        ## Remove left recursion from `s`
        refused: an action sets the value of `s`, and would no longer come last
    "#]],
    );
    refactors(
        "%%\n‸a: a 'w' | b 'x' { note(); } | 'y' ;\nb: a 'z' ;",
        "recursion",
        expect![[r#"
            ## Remove left recursion from `a` and `b` (its trees then nest to the right, not the left)
            %%
            a: 'y' a_tail ;
            a_tail: 'w' a_tail | 'z' 'x' { note(); } a_tail | /* empty */ ;
        "#]],
    );
}

#[test]
fn the_default_value_is_kept() {
    refactors(
        "%token <n> N\n%type <n> s\n%%\ns: ‸N 'a'‸ 'b' ;",
        "Extract",
        expect![[r#"
        ## Extract into a new rule
        refused: `s` has a value, and the default `$$ = $1` would take it from another symbol
    "#]],
    );
    refactors(
        "%token <n> N\n%type <n> s\n%%\ns: N ‸'a' 'b'‸ ;",
        "Extract",
        expect![[r#"
        ## Extract into a new rule
        %token <n> N
        %type <n> s
        %%
        s: N s_part ;
        s_part: 'a' 'b' ;
    "#]],
    );
    refactors(
        "%type <n> s\n%%\n‸s: s 'n' | %empty ;",
        "recursion",
        expect![[r#"
        ## Remove left recursion from `s`
        refused: `s` has a value, and the default `$$ = $1` would take it from another symbol
    "#]],
    );
}

#[test]
fn a_named_value_may_stay_where_others_go() {
    refactors(
        "%%\ns: 'a'[one] ‸p { use($one); } ;\np: 'x' 'y' ;",
        "Inline",
        expect![[r#"
            ## Inline `p` here
            %%
            s: 'a'[one] 'x' 'y' { use($1); } ;
        "#]],
    );
    refactors(
        "%%\ns: 'a' ‸p { use(@p); } ;\np: 'x' 'y' ;",
        "Inline",
        expect![[r#"
            ## Inline `p` here
            refused: an action of `s` uses `@p`, which would no longer be in its alternative; make the change by hand, and write that code anew for the new rules
        "#]],
    );
}

#[test]
fn a_precedence_that_decides_is_kept() {
    refactors(
        "%left '+'\n%right '<'\n%%\ne: e '+' ‸l e | 'n' ;\nl: '<' ;",
        "Inline",
        expect![[r#"
        ## Inline `l` here
        %left '+'
        %right '<'
        %%
        e: e '+' '<' e %prec '+' | 'n' ;
    "#]],
    );
    refactors(
        "%left '+'\n%%\ne: e ‸'+'‸ e | 'n' ;",
        "Extract",
        expect![[r#"
        ## Extract into a new rule
        %left '+'
        %%
        e: e e_part e %prec '+' | 'n' ;
        e_part: '+' ;
    "#]],
    );
    refactors(
        "%left '-'\n%right U\n%%\ne: e '-' e | ‸'-' e‸ %prec U | 'n' ;",
        "Extract",
        expect![[r#"
        ## Extract into a new rule
        %left '-'
        %right U
        %%
        e: e '-' e | e_part %prec U | 'n' ;
        e_part: '-' e %prec U ;
    "#]],
    );
    refactors(
        "%left '+'\n%%\ne: e ‸op e | 'n' ;\nop: '+' ;",
        "Inline",
        expect![[r#"
        ## Inline `op` here
        %left '+'
        %%
        e: e '+' e | 'n' ;
    "#]],
    );
}

#[test]
fn no_precedence_is_offered_that_cuts_an_alternative_off() {
    let snapshot = snapshot("%token IF ELSE X\n%%\ns: IF s | IF s ELSE s | s '+' X | X ;");
    let conflicts =
        all_findings(&snapshot).into_iter().filter(|finding| finding.code() == Code::ShiftReduce).collect_vec();
    assert!(!conflicts.is_empty());
    for fix in conflicts.iter().flat_map(|finding| quick_fixes(&snapshot, finding)) {
        let after = all_findings(&snapshot.after(fix.edits()));
        assert!(after.iter().all(|finding| finding.code() != Code::NeverReduced), "{}", fix.title);
    }
}

#[test]
fn a_rewrite_lowers_the_expected_count() {
    refactors(
        "%expect 1\n%%\n‸e: e '+' e | 'n' ;",
        "level",
        expect![[r#"
            ## Rewrite `e` as one rule per precedence level, as in `(a + b) + c` (lowers `%expect`)
            %expect 0
            %%
            e: e '+' f | f ;
            f: 'n' ;
        "#]],
    );
}

#[test]
fn a_token_keeps_its_type_and_number_without_its_precedence() {
    fixes(
        Code::UnusedPrecedence,
        "%left <n> A 300\n%%\ns: A ;",
        expect![[r#"
            ## Remove the precedence of `A`
            %token <n> A 300
            %%
            s: A ;
        "#]],
    );
    fixes(
        Code::UnusedPrecedence,
        "%left A B // both\n%%\ns: A B ;",
        expect![[r#"
        ## Remove the precedence of `A`
        %left B // both
        %token A
        %%
        s: A B ;
    "#]],
    );
    fixes(
        Code::UnusedPrecedence,
        "%token A\n%left A\n%%\ns: A ;",
        expect![[r#"
        ## Remove the precedence of `A`
        %token A
        %%
        s: A ;
    "#]],
    );
}

#[test]
fn no_rule_is_added_without_its_grmtools_type() {
    refactors(
        "%%\n‸s -> (): 'a' 'b' { () } | 'a' 'c' { () } ;",
        "factor",
        expect![[r#"
        ## Left-factor `'a'` in `s`
        refused: a new rule beside `s` would need a type and actions
    "#]],
    );
}

#[test]
fn a_keyword_becomes_a_specialisation() {
    fixes(
        Code::OverlappingTokens,
        "@top Order { (Stop | Label)+ }\n@tokens {\n  Stop { \"stop\" }\n  Label { @asciiLetter+ }\n  @precedence { Stop, Label }\n}",
        expect![[r###"
            ## Write it as `@specialize<Label, "stop">`
            @top Order { (Stop | Label)+ }
            @tokens {
              Label { @asciiLetter+ }
            }

            Stop { @specialize<Label, "stop"> }
        "###]],
    );
    fixes(
        Code::OverlappingTokens,
        "@top T { \"let\" Name | Name \"let\" }\n@tokens {\n  Name { $[a-z]+ }\n  \"let\"\n}",
        expect![[r###"
            ## Write it as `@specialize<Name, "let">`
            @top T { @specialize[@name="let"]<Name, "let"> Name | Name @specialize[@name="let"]<Name, "let"> }
            @tokens {
              Name { $[a-z]+ }
            }
        "###]],
    );
    // Another token is built from it, and a specialisation cannot stand there.
    fixes(
        Code::OverlappingTokens,
        "@top T { Let | Name | Both }\n@tokens {\n  Let { \"let\" }\n  Name { $[a-z]+ }\n  Both { \"!\" Let }\n}",
        expect![[""]],
    );
}
