mod causes;
mod generators;

use expect_test::{Expect, expect};
use itertools::Itertools;

use crate::document::{Options, Snapshot};
use crate::finding::{Code, Severity};
use crate::fix::all::fix_all;
use crate::fix::quick_fixes;
use crate::settings::{ParserKind, Settings};
use crate::testing::{all_findings, snapshot};

/// Each finding with the text that it sits on, and its related places.
fn check(text: &str, expected: Expect) {
    let snapshot = snapshot(text);
    let place = |span: &std::ops::Range<usize>| {
        format!("{}:{:?}", 1 + text[..span.start].matches('\n').count(), &text[span.clone()])
    };
    let lines = all_findings(&snapshot).into_iter().map(|finding| {
        let related = finding
            .related
            .iter()
            .map(|related| format!("    {} {}\n", place(&related.span), related.message))
            .join("");
        format!(
            "{} {} {}: {}\n{related}",
            place(&finding.span),
            finding.severity.name(),
            finding.code().name(),
            finding.message
        )
    });
    expected.assert_eq(&lines.collect::<String>());
}

fn codes(text: &str) -> Vec<&'static str> {
    all_findings(&snapshot(text)).iter().map(|finding| finding.code().name()).collect()
}

#[test]
fn left_recursion_is_one_finding_per_cycle() {
    check(
        "%parser ll1\nS -> A a | b\nA -> A c | A e | S d",
        expect![[r#"
            2:"b" information ll1-conflict: alternatives of `S` and `A` start alike because of left recursion; remove that first
                2:"A a" also chosen on `b`
                3:"A c" also chosen on `b`
                3:"A e" also chosen on `b`
                3:"S d" also chosen on `b`
            3:"A" warning left-recursion: `A` is left-recursive: it starts with itself, so a top-down parser would loop
                3:"A" `A` can start with `A` here too
            3:"S" warning left-recursion: `S` is left-recursive: it starts with itself by way of `S → A → S`, so a top-down parser would loop
                2:"A" `S` can start with `A`
        "#]],
    );
    check(
        "%parser ll1\nseq -> 'k' | gap? seq 't'\ngap -> 'g'",
        expect![[r#"
            2:"gap?" warning ll1-conflict: `'g'` can start `gap?` in `seq` and can also follow it, and some input fits both; factoring cannot cure that, so change the rules until only one fits
            The grammar is ambiguous: `• 'g' ( seq 't' ) 't'` against `• ( 'g' seq 't' ) 't'`
                2:"gap" also chosen on `'g'`
            2:"gap? seq 't'" information ll1-conflict: alternatives of `seq` start alike because of left recursion; remove that first
                2:"'k'" also chosen on `'k'`
            2:"seq" warning left-recursion: `seq` is left-recursive: it starts with itself when `gap?` is empty, so a top-down parser would loop
        "#]],
    );
}

#[test]
fn ll1_conflicts_are_on_the_ebnf_as_written() {
    check(
        "%parser ll1\nS -> 'go' list ',' 'end'\nlist -> 'x' (',' 'x')* | ('p' 'q' | 'p' 'r')",
        expect![[r#"
            3:"(',' 'x')*" warning ll1-conflict: `','` can start `(',' 'x')*` in `list` and can also follow it (2 tokens of lookahead would do); move what follows into it, then left-factor
            A FIRST/FOLLOW conflict: `'go' 'x' • ',' 'x' ',' 'end'` takes `',' 'x'`, and `'go' 'x' • ',' 'end'` passes over it
                3:"',' 'x'" also chosen on `','`
            3:"'p' 'r'" warning ll1-conflict: two alternatives of `('p' 'q' | 'p' 'r')` in `list` start with `'p'` (2 tokens of lookahead would do); left-factor them
            A FIRST/FIRST conflict: `'go' • 'p' 'q' ',' 'end'` takes `'p' 'q'`, and `'go' • 'p' 'r' ',' 'end'` takes `'p' 'r'`
                3:"'p' 'q'" also chosen on `'p'`
        "#]],
    );
    check(
        "%parser ll1\nS -> A x\nA -> B | C\nB -> ε\nC -> ε",
        expect![[r#"
            3:"C" warning ll1-conflict: `B` and `C` can both make `A` empty, and some input fits both; factoring cannot cure that, so change the rules until only one fits
            The grammar is ambiguous: `• B()` against `• C()`
                3:"B" also chosen on `x`
        "#]],
    );
}

#[test]
fn operator_conflicts_read_as_one_problem() {
    check(
        "%parser lalr1\nE -> E + E | E * E | id",
        expect![[r#"
            2:"E + E" warning shift-reduce: nothing says how `+` and `*` group in `E`; declare that with `%left` or `%right`, or give each level a rule
            The grammar is ambiguous: `E + ( E • + E )` against `( E + E • ) + E`
            The shift/reduce conflict on `+` or `*`: shift `E → E • + E` or reduce `E → E + E •` (and 3 like it)
                2:"+" shift `E → E • + E`
                2:"*" shift `E → E • * E`
        "#]],
    );
    check(
        "%parser lalr1\n%left +\n%left *\nE -> E + E | E * E | E ^ E | id",
        expect![[r#"
            4:"E ^ E" warning shift-reduce: nothing says how `^` groups in `E`; declare that with `%left` or `%right`, or give each level a rule
            The grammar is ambiguous: `E ^ ( E • ^ E )` against `( E ^ E • ) ^ E`
            The shift/reduce conflict on `+`, `*` or `^`: shift `E → E • ^ E` or reduce `E → E ^ E •` (and 4 like it)
                4:"E + E" reduce `E → E + E •`
                4:"E * E" reduce `E → E * E •`
        "#]],
    );
}

#[test]
fn conflicts_that_are_no_ambiguity() {
    check(
        "%parser lalr1\nS -> A x y | B x z\nA -> k\nB -> k",
        expect![[r#"
            4:"k" warning reduce-reduce: `k` can be `A` or `B`, and the parser must choose before it sees whether `y` follows `x` (2 tokens of lookahead would do); inline them, or use one rule for both
            This is no ambiguity: compare `k • x y` with `k • x z`
            The reduce/reduce conflict on `x`: reduce `A → k •` or reduce `B → k •`
                3:"k" reduce `A → k •`
        "#]],
    );
    check(
        "%parser lalr1\nS -> a P x | a Q y | b P y | b Q x\nP -> k\nQ -> k",
        expect![[r#"
            4:"k" warning reduce-reduce: LALR(1) confuses `P` and `Q` only because it merges states; choose a stronger parser, as with `%parser ielr1`
            LR(1) would not have this conflict: compare `a k • x` with `a k • y`
            The reduce/reduce conflict on `x` or `y`: reduce `P → k •` or reduce `Q → k •`
                3:"k" reduce `P → k •`
        "#]],
    );
    check(
        "%parser slr1\nS -> L = R | R\nL -> * R | id\nR -> L",
        expect![[r#"
            4:"L" warning shift-reduce: SLR(1) does not see what can really follow `R` here; choose a stronger parser, as with `%parser lalr1`
            LR(1) would not have this conflict: compare `L • = R` with `L •`
            The shift/reduce conflict on `=`: shift `S → L • = R` or reduce `R → L •`
                2:"=" shift `S → L • = R`
        "#]],
    );
    check("%parser lalr1\nS -> p S p | q", expect![[""]]);
}

#[test]
fn useless_and_repeated_parts() {
    check(
        "%parser general\n%token unused x y\nS -> x | A | x | stmt\nA -> A y\nB -> C\nC -> B | y\nstmts -> y",
        expect![[r#"
        2:"unused" warning unused-token: `unused` is declared, but no rule uses it
        3:"x" warning duplicate-alternative: the alternative `x` is written twice
            3:"x" first written here
        3:"stmt" warning undefined-symbol: `stmt` has no rule; did you mean `stmts`?
        4:"A" warning unproductive-rule: `A` can never finish: every alternative needs `A` again; add one that does not
        5:"B" warning unreachable-rule: `B` is used only by rules that cannot be reached from `S`
        6:"C" warning unreachable-rule: `C` is used only by rules that cannot be reached from `S`
        6:"B" warning cyclic-rule: `B` can derive just itself (`B ⇒ C ⇒ B`), so each of its sentences has endlessly many trees
            5:"C" on to `C`
        7:"stmts" warning unreachable-rule: `stmts` is never used, so it cannot be reached from `S`
    "#]],
    );
}

#[test]
fn a_syntax_error_costs_only_its_rule() {
    check(
        "S -> A ('x' B\nA -> A 'a' | 'a'\nB -> 'b'\nC - 'c' | D\nD -> 'd' Typo\n%token T",
        expect![[r#"
            1:"(" error syntax-error: this `(` is never closed: add `)`, or quote it if it is a terminal
            2:"A" warning left-recursion: `A` is left-recursive: it starts with itself, so a top-down parser would loop
            2:"'a'" information ll1-conflict: alternatives of `A` start alike because of left recursion; remove that first
                2:"A 'a'" also chosen on `'a'`
            4:"C - 'c' | D" error syntax-error: expected `->` after `C`
            5:"Typo" warning undefined-symbol: `Typo` has no rule and is not in `%token`
            6:"T" warning unused-token: `T` is declared, but no rule uses it
        "#]],
    );
}

#[test]
fn the_parser_keeps_only_what_matters_to_it() {
    let grammar = "E -> E + E | id";
    assert_eq!(codes(grammar), ["left-recursion", "shift-reduce", "ll1-conflict"]);
    assert_eq!(codes(&format!("%parser ll1\n{grammar}")), ["left-recursion", "ll1-conflict"]);
    assert_eq!(codes(&format!("%parser lr1\n{grammar}")), ["shift-reduce"]);
    assert_eq!(codes(&format!("%parser general\n{grammar}")), [""; 0]);
    assert_eq!(codes("%%\ne: e '+' e | 'n'"), ["shift-reduce"]);
}

#[test]
fn one_unclear_end_is_one_finding() {
    assert_eq!(codes("@top T { W '.' } @skip { ' ' } @skip {} { W { 'a' 'b'* } }"), ["inconsistent-skip"]);
}

#[test]
fn a_comment_allows_a_finding_on_one_rule() {
    assert_eq!(
        codes(
            "%parser ll1\nS -> A B\n// grammar-ls: allow left-recursion, ll1-conflict since it is LR\nA -> a\nA -> A a\nB -> b | b c"
        ),
        ["ll1-conflict"]
    );
    assert_eq!(codes("%%\ne: e '+' e /* grammar-ls: allow shift-reduce */ | 'n'"), [""; 0]);
    assert_eq!(codes("@top T { \"a\" }\nspare { \"b\" } // grammar-ls: allow unreachable-rule"), [""; 0]);
    check(
        "S -> a // grammar-ls: allow left-recursoin",
        expect![[r#"
        1:"grammar-ls: allow left-recursoin" warning unknown-directive: `left-recursoin` is not the code of a finding; did you mean `left-recursion`?
    "#]],
    );
}

#[test]
fn expect_silences_what_it_counts() {
    let rules = "%%\ns: 'i' s | 'i' s 'e' s | 'x'";
    assert_eq!(codes(&format!("%expect 1\n{rules}")), [""; 0]);
    assert_eq!(codes(&format!("%expect 0\n{rules}")), ["expect-mismatch", "shift-reduce"]);
    assert_eq!(codes("%%\ns: 'i' s %expect 1 | 'i' s 'e' s | 'x'"), [""; 0]);
    assert_eq!(codes("%%\ns: {} %expect 1 'x' | 'x' 'y'"), ["never-reduced"]);
    assert_eq!(codes("%%\ns: 'x'; spare: 'y' %expect 1"), ["unreachable-rule"]);
    let twice = "%%\ns: a | b; a: 'x'; b: 'x'";
    assert_eq!(codes(&format!("%glr-parser\n%expect-rr 1\n{twice}")), [""; 0]);
    check(
        &format!("%expect 0\n%expect-rr 1\n{twice}"),
        expect![[r#"
            1:"0" error expect-mismatch: found 1 reduce/reduce conflict, expected 0; only a `%glr-parser` may have any once `%expect` is used
            4:"b" warning reduce-reduce: `s → b` adds nothing, as `a` derives it too; remove it
            The grammar is ambiguous: `a( 'x' • )` against `b( 'x' • )`
            The reduce/reduce conflict on the end of input: reduce `a → 'x' •` or reduce `b → 'x' •`
                4:"'x'" reduce `a → 'x' •`
                4:"'x'" reduce `b → 'x' •`
            4:"'x'" warning never-reduced: the parser never uses `b → 'x'`: conflicts are always settled against it
        "#]],
    );
}

#[test]
fn a_slip_among_quoted_terminals_is_undefined() {
    let rules = "\nidentifier -> 'x'";
    assert_eq!(codes(&format!("s -> identifier '=' identifer{rules}")), ["undefined-symbol"]);
    assert_eq!(codes(&format!("s -> identifier '=' IDENTIFIER{rules}")), [""; 0]);
    let plural = all_findings(&snapshot(&format!("s -> identifier '=' identifiers{rules}")));
    assert_eq!(plural.iter().map(|finding| finding.severity).collect_vec(), [Severity::Hint]);
    assert_eq!(codes("<print-all> ::= print-all ';'"), [""; 0]);
}

#[test]
fn an_ellipsis_is_no_duplicate() {
    assert_eq!(codes("letter -> a | ... | z | A | ... | Z"), [""; 0]);
}

#[test]
fn named_brackets_are_none_of_the_grammars_own() {
    let found = all_findings(&snapshot("%parser lalr1\nS -> A | B | ( S )\nA -> x\nB -> x"));
    assert!(found[0].message.contains("`A[ x • ]` against `B[ x • ]`"), "{}", found[0].message);
}

#[test]
fn expect_is_about_the_automaton_of_the_file() {
    let settings = Settings { parser: Some(ParserKind::Lr0), ..Settings::default() };
    let snapshot =
        Snapshot::of("%expect 0\n%%\ns: 'a' | 'a' 'b' ;", Options::new(crate::dialect::hint("", "yacc"), settings));
    assert_eq!(all_findings(&snapshot).iter().map(|finding| finding.code()).collect_vec(), [Code::ShiftReduce]);
}

#[test]
fn an_action_reads_only_what_is_before_it() {
    check(
        "%%\ns: 'a' { $1; $<n>2; } 'b' %prec 'a' { $3; @4; \"$9\"; /* $9 */ $0; } | { $1; } ;",
        expect![[r#"
        2:"$<n>2" error invalid-reference: `$<n>2` is out of range: this action has 1 symbol before it
        2:"@4" error invalid-reference: `@4` is out of range: this action has 3 symbols before it
        2:"$1" error invalid-reference: `$1` is out of range: this action has no symbol before it
    "#]],
    );
}

#[test]
fn what_bison_takes_is_no_error() {
    assert_eq!(codes("%expect 0x0\n%%\ns: YYUNDEF { c = '}}'; } | 'x' { fn f<'a>(x: &'a str) {} } ;"), [""; 0]);
}

#[test]
fn grmtools_files_are_read() {
    let text = "%start Sum\n%parse-param p: &'a u64\n%avoid_insert \"INT\"\n%epp INT \"number\"\n%%\n\
        Sum -> Result<u64, Box<dyn std::error::Error>>:\n Sum '+' Term { Ok($1? + $3?) } | Term { $1 } ;\n\
        Term -> (u64, u8) : 'INT' { parse($lexer.span_str($span)) } ;";
    assert_eq!(codes(text), [""; 0]);
    assert_eq!(snapshot(text).written().rules.len(), 2);
}

#[test]
fn what_bison_refuses_is_an_error() {
    check(
        "%token A\n%left B\n%right B\n%lfet C\n%%\ns: A B t %empty | unknown;\nA: 'x';\nt: 'y' %prec s",
        expect![[r#"
            2:"B" information unused-precedence: the precedence of `B` never settles a conflict
            3:"B" error invalid-declaration: `B` already has a precedence
                2:"B" declared here
            4:"%lfet" error unknown-directive: `%lfet` is not a known directive; did you mean `%left`?
            6:"%empty" error invalid-declaration: this alternative says `%empty`, but is not empty
            6:"unknown" error undefined-symbol: `unknown` has no rule and is not declared with `%token`
            7:"A" error invalid-declaration: `A` is declared as a token, so it cannot have a rule
            8:"s" error invalid-declaration: `%prec` takes a terminal, and `s` is a rule
        "#]],
    );
    check(
        "%left '+' '*'\n%%\ne: e '+' e | 'n' '*'",
        expect![[r#"
        1:"'*'" information unused-precedence: the precedence of `'*'` never settles a conflict
    "#]],
    );
}

#[test]
fn tests_inside_the_grammar() {
    check(
        "%parser general\nS -> 'a' S | 'b'\n%accept \"aab\" \"aba\"\n%reject \"a\" \"b\"",
        expect![[r#"
        3:"\"aba\"" warning failed-test: the grammar rejects this input at character 3: unexpected `a`; expected the end of input
        4:"\"b\"" warning failed-test: the grammar accepts this input, but should reject it
    "#]],
    );
}

#[test]
fn lezer_findings_sit_on_what_the_author_wrote() {
    check(
        "@top T { s }\ns { kw<\"if\"> s (kw<\"else\"> s)? | Id | Num }\nkw<w> { @specialize<Id, w> }\n@tokens { Id { $[a-z0-9]+ } Num { @digit+ } }",
        expect![[r#"
            2:"kw<\"if\"> s (kw<\"else\"> s)?" error shift-reduce: where one `s` ends another, `"else"` can belong to the inner or to the outer; bind it to the nearest, or close the construct with a token
            The grammar is ambiguous: `"if" ( "if" s • "else" s )` against `"if" ( "if" s • ) "else" s`
            The shift/reduce conflict on `"else"`: shift `s → "if" s • "else" s` or reduce `s → "if" s •`
                2:"kw<\"else\">" shift `s → "if" s • "else" s`
            4:"Num" error overlapping-tokens: `Id` and `Num` both match "0", and both can come next at `• T $`; put them in order with a `@precedence` among the tokens
                4:"Id" the other token
                1:"" both can come here
        "#]],
    );
    check(
        "@top T { grow<\"x\"> pair<a> nmae }\ngrow<x> { x grow<(x x)>? }\npair<a, b> { a b }\nname[@inlne] { $[a] }",
        expect![[r#"
        1:"pair<a>" error wrong-arguments: `pair` takes 2 arguments, but is given 1
            3:"pair" defined here
        1:"nmae" error undefined-symbol: `nmae` has no rule; did you mean `name`?
        2:"grow" error limit-exceeded: `grow` expands past the size limit; a template that calls itself with ever larger arguments never ends
    "#]],
    );
}

/// Each verdict is lezer-generator 1.8.1's.
#[test]
fn lezer_verdicts() {
    let conflict = Some("reduce");
    for (rules, verdict) in [
        ("T { e } e { e !p '*' e | e !q '-' e | 'n' } @precedence { p @left, q @right }", None),
        ("T { e } e { e !p '*' e | 'n' } @precedence { p }", conflict),
        ("T { P ~m 'x' 'y' | Q ~m 'x' 'z' } P { 'k' C } Q { 'k' D } C { 'n' } D { 'n' }", None),
        ("T { P ~m 'x' 'y' | Q 'x' 'z' } P { 'n' } Q { 'n' }", conflict),
        ("T { Block | Map } Block { !c '{' '}' } Map { '{' '}' } @precedence { c @cut }", None),
        ("T { two 'x' 'y' | 'n' 'm' 'x' 'z' } two { 'n' 'm' }", None),
        ("T { Two 'x' 'y' | 'n' 'm' 'x' 'z' } Two { 'n' 'm' }", conflict),
        ("T { one 'x' 'y' | other 'x' 'z' } one { 'p' | 'q' } other { 'p' | 'q' }", None),
        ("T { one 'x' 'y' | other 'x' 'z' } one { 'p' | 'q' } other { 'q' | 'p' }", conflict),
        ("T { R } R { 'p'+ 'p'* }", conflict),
        ("T { 'p'+ 'p' | Top } Top { 'q' }", None),
        ("T { short | long } @tokens { short { 'x' } long { 'x' 'y'* 'z' } }", None),
        ("T { short | long } @tokens { short { 'x' } long { 'x' 'y'+ } }", Some("overlapping-tokens")),
        ("T { short | long } @tokens { short { 'x' } long { 'x' 'y'+ } @precedence { long, short } }", None),
        ("T { 'xy' | @specialize<short, 'x'> } @tokens { short { 'x' } }", Some("overlapping-tokens")),
        (
            "T { e | F } @external tokens x from 'y' { e @conflict { F } } @tokens { F { 'f' } }",
            Some("overlapping-tokens"),
        ),
        ("T { @extend<'<'> | '<' '<' }", None),
        ("T { A 'x' } @skip { ' ' } @skip {} { A { 'p' 'q'? } }", Some("inconsistent-skip")),
        ("T { 'p' } @skip { C } C { 'p' 'q' }", Some("inconsistent-skip")),
        ("T { near | 'q' } @local tokens { near { 'p' } }", Some("invalid-token")),
        ("T { t } @tokens { t { 'p' t 'q' | 'r' } }", Some("invalid-token")),
        ("T { t } @tokens { t { 'p'? } }", Some("invalid-token")),
        ("T { t } @tokens { t { $[p-rq] } }", Some("invalid-token")),
        ("T { g } g[@isGroup=G] { P P } P { 'p' }", Some("invalid-declaration")),
        ("T { 'p' | }", Some("syntax-error")),
        ("T { 'p' T? }", Some("undefined-symbol")),
    ] {
        let errors = all_findings(&snapshot(&format!("@top {rules}")))
            .into_iter()
            .filter(|finding| finding.severity == Severity::Error)
            .collect_vec();
        assert!(
            errors.len() >= usize::from(verdict.is_some())
                && errors.iter().all(|error| verdict.is_some_and(|code| error.code().name().ends_with(code))),
            "{rules}: {errors:?}"
        );
    }
}

#[test]
fn optionals_that_multiply_too_far_are_a_limit_at_their_rule() {
    let text = format!("@top T {{ wide }}\nwide {{ {} }}", (0..30).map(|number| format!("\"t{number};\"?")).join(" "));
    let found = all_findings(&snapshot(&text));
    assert_eq!(
        found.iter().map(|finding| (finding.code(), &text[finding.span.clone()])).collect_vec(),
        [(Code::LimitExceeded, "wide")]
    );
}

#[test]
fn a_doubt_offers_each_reading_and_holds_back_what_depends_on_it() {
    let before = snapshot("sum -> sum plus term | term\nterm -> id [ sum ] | num\n");
    // As an optional part, `[ sum ]` would have conflicts of its own.
    let found = all_findings(&before);
    assert_eq!(
        found.iter().map(|finding| finding.code()).collect_vec(),
        [Code::LeftRecursion, Code::Ll1Conflict, Code::DoubtfulReading]
    );
    assert!(
        quick_fixes(&before, &found[0]).all(|fix| fix.refusal().is_some() || fix.title(&before).starts_with("Allow"))
    );
    let readings = quick_fixes(&before, &found[2]).filter(|fix| fix.title(&before).starts_with("Read as"));
    let readings = readings.map(|fix| {
        let after = before.after(fix.edits());
        assert!(after.doubt().is_none(), "{}", after.text);
        format!("{}\n  {}\n", fix.title(&before), after.text.lines().next().unwrap())
    });
    expect![[r#"
        Read as `term → id '[' sum ']' | num`, with `%notation plain`
          // grammar-ls: %notation plain
        Read as `term → id [ sum ] | num`, with `%notation ebnf`
          // grammar-ls: %notation ebnf
    "#]]
    .assert_eq(&readings.collect::<String>());
}

#[test]
fn a_half_typed_rule_neither_flips_the_notation_nor_raises_a_doubt() {
    for (rules, typed) in [
        ("E -> E + T | T\nT -> ( E ) | id\n", "F -> id [ E ] | { E } | ε"),
        ("list = item, {',', item};\nitem = 'x' | '(', [list], ')';\n", "pair = '<', item, [':', (item | '_')], '>';"),
        ("list = item *(\",\" item)\nitem = 1*%x61-7A\n", "pair = \"<\" 2*3item [ %x3A (item / \"_\") ] ; note"),
        ("<list> ::= <item> | <item> \",\" <list>\n<item> ::= \"x\"\n", "<pair> ::= \"<\" <item> \">\" | \"\""),
    ] {
        let settled = snapshot(rules);
        for (length, _) in typed.char_indices() {
            let typing = snapshot(&format!("{rules}{}", &typed[..length]));
            assert!(typing.doubt().is_none(), "{}", typing.text);
            let spelled = |snapshot: &Snapshot| {
                let written = snapshot.written();
                written
                    .rules
                    .iter()
                    .take(2)
                    .flat_map(|rule| &rule.alternatives)
                    .map(|one| written.spell(&one.elements))
                    .collect_vec()
            };
            assert_eq!(spelled(&typing), spelled(&settled), "{}", typing.text);
        }
    }
}

#[test]
fn a_bare_name_near_that_of_a_rule_gets_a_hint_and_keeps_that_rule() {
    let before = snapshot("%parser ll1\nblock -> statement end | begin statment\nstatement -> begin x\n");
    let slip = all_findings(&before).into_iter().find(|finding| finding.code() == Code::UndefinedSymbol).unwrap();
    assert_eq!((&before.text[slip.span], slip.severity), ("statment", Severity::Hint));
    assert!(fix_all(&before, &[]).after.text.contains("statement -> begin x"));
}
