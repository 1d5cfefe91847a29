//! Fixes for LR conflicts.

use super::*;

#[test]
fn operators_get_precedence_or_layers() {
    fixes(
        Code::ShiftReduce,
        "%parser lalr1\nE -> E * E | E + E | E ^ E | - E | E - E | ( E ) | id",
        expect![[r#"
            ## Declare the usual precedence for `*`, `+`, `^` and `-`, as in `a * (b ^ c)` and `- (a ^ b)` (conflicts: 20 → 0)
            %parser lalr1
            %left + -
            %left *
            %right UNARY
            %right ^

            E -> E * E | E + E | E ^ E | - E %prec UNARY | E - E | ( E ) | id
            ## Declare `*`, `+`, `^` and `-` as one `%left` level, as in `(a * b) + c` and `(- a) * b` (conflicts: 20 → 0)
            %parser lalr1
            %left * + ^ -
            %right UNARY

            E -> E * E | E + E | E ^ E | - E %prec UNARY | E - E | ( E ) | id
            ## Rewrite `E` as one rule per precedence level, as in `a * (b ^ c)` and `- (a ^ b)` (conflicts: 20 → 0) *
            %parser lalr1
            E -> E + E2 | E - E2 | E2
            E2 -> E2 * T | T
            T -> F ^ T | - T | F
            F -> ( E ) | id
        "#]],
    );
    fixes(
        Code::ShiftReduce,
        "%token N\n%left '+'\n%left '*'\n%%\nexpr: expr '+' expr\n    | expr '*' expr\n    | expr '-' expr\n    | expr '<' expr\n    | N\n    ;\n",
        expect![[r#"
            ## Declare the usual precedence for `'-'` and `'<'`, as in `a - (b * c)` (conflicts: 12 → 0)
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

            ## Declare `'-'` and `'<'` as one `%left` level, as in `a + (b - c)` (conflicts: 12 → 0)
            %token N
            %left '+'
            %left '*'
            %left '-' '<'
            %%
            expr: expr '+' expr
                | expr '*' expr
                | expr '-' expr
                | expr '<' expr
                | N
                ;

            ## Rewrite `expr` as one rule per precedence level, as in `a + (b * c)` (conflicts: 12 → 0)
            %token N
            %left '+'
            %left '*'
            %%
            expr: expr '<' expr2
                | expr2
                ;

            expr2: expr2 '+' term
                 | expr2 '-' term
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
    let fixed = fix_all(&snapshot("%parser lalr1\nE -> E + E | T\nT -> id | ( E )"), &[]);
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
            ## Switch to IELR(1) with `%define lr.type ielr` (conflicts: 2 → 0)
            %define lr.type ielr
            %%
            s: 'a' p 'x' | 'a' q 'y' | 'b' p 'y' | 'b' q 'x';
            p: 'k' { one(); };
            q: 'k';
            ## Inline `q`, so that the parser decides later (conflicts: 2 → 0)
            %%
            s: 'a' p 'x' | 'a' 'k' 'y' | 'b' p 'y' | 'b' 'k' 'x';
            p: 'k' { one(); };
        "#]],
    );
}

#[test]
fn the_flags_that_would_mend_more_are_named() {
    let flags = |text: &str| {
        let snapshot = snapshot(text);
        crate::fix::all::further_flags(&snapshot, &all_findings(&snapshot)).into_iter().map(|flag| flag.0).join(", ")
    };
    assert_eq!(flags("%token N\n%%\ne: e '+' e | N ;"), "--only shift-reduce");
    assert_eq!(flags("S -> if c S | if c S else S | go"), "--only shift-reduce, --parser lalr1");
    assert_eq!(flags("S -> a"), "");
}
