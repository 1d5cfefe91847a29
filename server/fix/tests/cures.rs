//! The cures for LR conflicts that keep every sentence, and what they refuse.

use super::*;

fn is_conflict(finding: &crate::finding::Finding) -> bool {
    matches!(finding.code(), Code::ShiftReduce | Code::ReduceReduce)
}

fn offers(text: &str) -> Vec<String> {
    let snapshot = snapshot(text);
    let findings = all_findings(&snapshot).into_iter().filter(is_conflict).collect_vec();
    let fixes = findings.iter().flat_map(|finding| quick_fixes(&snapshot, finding));
    fixes.map(|fix| describe(&snapshot, std::iter::once(fix))).filter(|fix| !fix.is_empty()).collect()
}

fn first_cures(texts: &[&str], expected: Expect) {
    expected.assert_eq(&texts.iter().map(|text| offers(text).swap_remove(0)).join("\n"));
}

#[test]
fn each_cause_has_its_cure() {
    first_cures(
        &[
            "%token T ID\n%%\nprogram: globals functions ;\nglobals: %empty | globals T ID ';' ;\nfunctions: %empty | functions T ID '(' ')' ;",
            "%token W\n%%\ncommand: sources W ';' ;\nsources: W | W sources ;",
            "%token W I\n%%\npage: part | page part ;\npart: text | I ;\ntext: W | text W ;",
            "%token NL T\n%%\npage: blanks heading blanks ;\nheading: %empty | T ;\nblanks: %empty | blanks NL ;",
            "%token P N\n%%\nprogram: %empty | program stmt ;\nstmt: %empty | P N ';' { show($2); } ;",
            "%token N\n%%\nargs: %empty | list ;\nlist: arg | list ',' arg ;\narg: %empty | N ;",
            "%token T ID\n%%\ngroups: group | groups ',' group ;\ngroup: T names ;\nnames: ID | names ',' ID ;",
            "%union { void *p; }\n%token <p> V\n%type <p> term\n%destructor { free($$); } term\n%%\nterm: term term { $$ = apply($1, $2); } | V ;",
        ],
        expect![[r#"
            ## Move the empty alternative of `functions` to where the rule is used (conflicts: 1 → 0)
            %token T ID
            %%
            program: globals | globals functions ;
            globals: %empty | globals T ID ';' ;
            functions: T ID '(' ')' | functions T ID '(' ')' ;

            ## Make the list `sources` left-recursive (conflicts: 1 → 0)
            %token W
            %%
            command: sources W ';' ;
            sources: W | sources W ;

            ## Remove `text W` of `text`, which is derived another way too (conflicts: 1 → 0)
            %token W I
            %%
            page: part | page part ;
            part: text | I ;
            text: W ;

            ## Inline `heading`, then write `blanks` once where it stands twice (conflicts: 1 → 0)
            %token NL T
            %%
            page: blanks | blanks T blanks ;
            blanks: %empty | blanks NL ;

            ## Move the empty alternative of `stmt` to where the rule is used (conflicts: 2 → 0)
            %token P N
            %%
            program: %empty | program stmt ;
            stmt: P N ';' { show($2); } ;

            ## Remove the empty alternative of `args`, which is derived another way too (conflicts: 1 → 0)
            %token N
            %%
            args: list ;
            list: arg | list ',' arg ;
            arg: %empty | N ;

            ## Read `','` before `group` ends (conflicts: 1 → 0)
            %token T ID
            %%
            groups: group | groups_comma group ;
            groups_comma: group_comma | groups_comma group_comma ;
            group: T names ;
            group_comma: T names ',' ;
            names: ID | names ',' ID ;

            ## Rewrite `term` as one rule per precedence level, as in `(a b) c` (conflicts: 1 → 0)
            %union { void *p; }
            %token <p> V
            %type <p> term factor
            %destructor { free($$); } term factor
            %%
            term: term factor { $$ = apply($1, $2); } | factor ;
            factor: V ;
        "#]],
    );
}

#[test]
fn the_reported_conflicts_get_the_cure_that_their_authors_wanted() {
    first_cures(
        &[
            "%token WORD\n%%\nline: value '.' | kind WORD '.' ;\nvalue: slot ;\nslot: WORD | slot '(' value ')' ;\nkind: WORD | WORD '(' ')' ;",
            "%token COIN\n%left '|'\n%left '&'\n%%\npurse: purse joiner purse | COIN ;\njoiner: '|' | '&' ;",
            "%token WORD\n%%\nentry: use '.' | WORD inputs '=' use '.' ;\nuse: WORD | use inputs ;\ninputs: '<' uses '>' ;\nuses: use | uses '&' use ;",
        ],
        expect![[r#"
            ## Move `WORD` of `slot` to where the rule is used (conflicts: 1 → 0)
            %token WORD
            %%
            line: value '.' | kind WORD '.' ;
            value: WORD | slot ;
            slot: WORD '(' value ')' | slot '(' value ')' ;
            kind: WORD | WORD '(' ')' ;

            ## Inline `joiner`, so that each operator has its own precedence, as in `a | (b & c)` (conflicts: 2 → 0)
            %token COIN
            %left '|'
            %left '&'
            %%
            purse: purse '|' purse | purse '&' purse | COIN ;

            ## Unfold the first step of `use` (conflicts: 1 → 0)
            %token WORD
            %%
            entry: use '.' | WORD inputs '=' use '.' ;
            use: WORD | use_other ;
            use_other: WORD inputs | use_other inputs ;
            inputs: '<' uses '>' ;
            uses: use | uses '&' use ;
        "#]],
    );
    let in_levels =
        &offers("%token COIN\n%left '|'\n%left '&'\n%%\npurse: purse joiner purse | COIN ;\njoiner: '|' | '&' ;")[1];
    assert!(in_levels.contains("purse: purse '|' term | term ;\nterm: term '&' factor | factor ;"), "{in_levels}");
}

#[test]
fn a_grammar_for_bison_without_a_parser_line_is_told_the_flag() {
    let snapshot =
        snapshot("script -> script step | step\nstep -> when cond step | when cond step otherwise step | run");
    let flags = all::further_flags(&snapshot, &all_findings(&snapshot));
    assert!(flags.iter().any(|(flag, title)| flag == "--parser lalr1" && title.contains("matched and unmatched")));
}

#[test]
fn a_rule_that_a_slip_may_mean_is_not_removed() {
    let text = "book -> chapter | appendix\nchapter -> title number page-list\nappendix -> title letter chapters\npage-list -> page | page page-list";
    assert!(fix_all(&snapshot(text), &[]).after.text.contains("\nchapter -> "));
}

#[test]
fn pasted_rules_get_their_declarations_in_one_fix() {
    let options = crate::document::Options::new(crate::dialect::hint("trip.y", ""), Default::default());
    let pasted = Snapshot::of("trip: trip THEN leg | leg ;\nleg: WALK | RIDE | OPEN trip CLOSE ;\n", options);
    let fixed = fix_all(&pasted, &[]);
    assert_eq!((all_findings(&pasted).len(), fixed.applied.len(), all_findings(&fixed.after).len()), (1, 1, 0));
}

#[test]
fn inlined_actions_keep_their_values_and_types() {
    let optional = |head: &str, action: &str| {
        format!(
            "{head}\n%token <int> N\n%type <int> count\n%%\ntop: count N {action} ;\ncount: %empty {{ $$ = 1; }} | N 'x' ;"
        )
    };
    first_cures(
        &[
            &optional("%define api.value.type union", "{ show($count * $N); }"),
            &optional(
                "%language \"c++\"\n%define api.value.type variant",
                "{\n      // Twice.\n      show($1, $2);\n    }",
            ),
            &optional("%define api.value.type union", "{ show($2); }"),
            "%%\ns: p 'b' 'c' | 'a' 'b' 'd' ;\np: 'a' { int twice = 2 * $1; $$ = twice; } ;",
        ],
        expect![[r###"
            ## Inline `count`, so that the parser decides later (conflicts: 1 → 0)
            %define api.value.type union
            %token <int> N
            %%
            top: N { int count_value; count_value = 1; show(count_value * $1); } | N 'x' N { show($1 * $3); } ;

            ## Inline `count`, so that the parser decides later (conflicts: 1 → 0)
            %language "c++"
            %define api.value.type variant
            %token <int> N
            %%
            top: N {
                  int count_value;
                  count_value = 1;
                  // Twice.
                  show(count_value, $1);
                }
               | N 'x' N {
                  // Twice.
                  show($1, $3);
                } ;

            ## Inline `count`, so that the parser decides later (conflicts: 1 → 0)
            %define api.value.type union
            %token <int> N
            %%
            top: N { show($1); } | N 'x' N { show($3); } ;

            ## Inline `p`, so that the parser decides later (conflicts: 1 → 0; an action runs after more tokens are read)
            %%
            s: 'a' 'b' 'c' { int twice = 2 * $1; $$ = twice; } | 'a' 'b' 'd' ;
        "###]],
    );
}

#[test]
fn a_cure_that_could_change_what_the_program_does_is_refused() {
    let early = |head: &str, inner: &str, outer: &str| {
        format!(
            "{head}%%\ns: p 'b' rest 'x' {outer} | 'a' 'b' rest 'y' ;\np: 'a' {inner} ;\nrest: 'c' {{ emit(); }} | rest 'c' ;"
        )
    };
    first_cures(
        &[
            &early("", "{ open(); }", ""),
            &early("", "{ $$ = yylineno; }", "{ $$ = $1; }"),
            &early("", "{ if (!$1) YYERROR; }", ""),
            &early("%language \"Java\"\n", "{ $$ = 1; }", "{ $$ = $1; }"),
            "%%\ns: p 'b' 'c' { at(@1); } | 'a' 'a' 'b' 'd' ;\np: 'a' 'a' ;",
            "%%\ns: t 'a' { $$ = $1; } ;\nt: 'a' { $$ = $1; } | 'a' t { $$ = $1 - $2; } | 'b' t { $$ = $0; } ;",
            "%%\ns: 'n' { one(); } | t ;\nt: 'n' { two(); } ;",
        ],
        expect![[r#"
            ## Inline `p`, so that the parser decides later
            refused: `{ open(); }` of `p` would run after the actions of `rest`, not before; if their order does not matter, make the change by hand

            ## Inline `p`, so that the parser decides later
            refused: an action of `p` uses `yylineno`, and would run after more tokens are read; if the lexer does not depend on it, make the change by hand

            ## Inline `p`, so that the parser decides later
            refused: an action of `p` has `YYERROR`, and would be joined with another; make the change by hand, and write that code anew for the new rules

            ## Inline `p`, so that the parser decides later
            refused: `{ $$ = 1; }` of `p` would be joined with another action, which is done for C and C++ only; make the change by hand, and write that code anew for the new rules

            ## Inline `p`, so that the parser decides later
            refused: an action of `s` uses `@1`, which would no longer be in its alternative; make the change by hand, and write that code anew for the new rules

            ## Read `'a'` before `t` ends
            refused: an action of `t` reads below its rule with `$0` or `$-n`

            ## Remove `'n'` of `s`, which is derived another way too
            refused: it would drop `{ one(); }` of `s`; make the change by hand, and write that code anew for the new rules
        "#]],
    );
}

#[test]
fn no_side_is_given_up_where_that_loses_a_sentence() {
    for text in [
        "%%\ns: p 'b' 'c' | 'a' 'b' 'd' ;\np: 'a' ;",
        // Ambiguous, and yet `d d` needs the first number to end.
        "%%\ns: n n ;\nn: 'd' | 'd' n ;",
        "@top T { n n }\nn { \"d\" | \"d\" n }",
        "%left '+'\n%left '*'\n%%\ne: e op e | 'n' ;\nop: '+' | '*' ;",
    ] {
        let offers = offers(text);
        assert!(!offers.iter().any(|own| own.contains("Always shift") || own.contains("## Prefer")), "{offers:?}");
    }
    assert!(offers("%%\ns: n | s n ;\nn: 'd' | n 'd' ;").iter().any(|own| own.contains("Always shift")));
    assert!(offers("%%\ns: e | '<' e '>' 'n' '!' ;\ne: e '>' e | 'n' ;").iter().all(|own| !own.contains("%right")));
}

#[test]
fn the_usual_precedence_is_the_mathematicians() {
    first_cures(
        &[
            "%parser lalr1\ne -> e '^' e | e '*' e | '-' e | id",
            "%parser lalr1\ne -> e '+' e | 'let' id '=' e 'in' e | id",
            "%parser lalr1\ne -> e '?' e ':' e | e '=' e | e '[' e ']' | id",
        ],
        expect![[r#"
            ## Declare the usual precedence for `'^'`, `'*'` and `'-'`, as in `a * (b ^ c)` and `- (a ^ b)` (conflicts: 6 → 0)
            %parser lalr1
            %left '*'
            %right '-'
            %right '^'

            e -> e '^' e | e '*' e | '-' e | id

            ## Declare the usual precedence for `'+'` and `'in'`, as in `(a + b) + c` and `let id = … in (a + b)` (conflicts: 2 → 0)
            %parser lalr1
            %right 'in'
            %left '+'

            e -> e '+' e | 'let' id '=' e 'in' e | id

            ## Declare the usual precedence for `'?'`, `'='` and `'['`, as in `a = (b ? … : c)` (conflicts: 6 → 0)
            %parser lalr1
            %right '='
            %right '?'
            %left '['

            e -> e '?' e ':' e %prec '?' | e '=' e | e '[' e ']' | id
        "#]],
    );
}

proptest! {
    #![proptest_config(cases(60))]

    #[test]
    fn a_cured_parser_accepts_every_sentence(text in random::grammar()) {
        let before = snapshot(&format!("%parser lalr1\n{text}"));
        let sentences = Oracle::of(&before.analysis().top_down().grammar).sentences(5);
        for finding in all_findings(&before).iter().filter(|finding| is_conflict(finding)).take(2) {
            for fix in quick_fixes(&before, finding) {
                let Some(after) = fix.outcome().map(|outcome| &outcome.after) else { continue };
                let (parser, terminals) = (losses::Parser::of(after).unwrap(), &after.written().terminals);
                for sentence in &sentences {
                    let tokens = sentence.iter().map(|name| terminals.position(|own| own.name.trim_matches('\'') == name).unwrap());
                    let verdict = parser.accepts(0usize.into(), &tokens.collect_vec());
                    prop_assert_ne!(verdict, Some(false), "{:?} after {}", sentence, after.text);
                }
            }
        }
    }
}
