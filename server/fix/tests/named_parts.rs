//! SableCC, Beaver and Grammatica: their verdicts, and fixes that they accept.

use super::*;
use crate::finding::Severity;

fn sablecc(rules: &str) -> String {
    format!("Package p;\nTokens\n  n = '1';\n  plus = '+';\n  star = '*';\nProductions\n{rules}\n")
}

fn beaver(rules: &str) -> String {
    format!("%terminals N, PLUS, STAR;\n{rules}\n")
}

fn grammatica(rules: &str) -> String {
    format!("%header%\nGRAMMARTYPE = \"LL\"\n%tokens%\nN = \"1\"\nPLUS = \"+\"\nSTAR = \"*\"\n%productions%\n{rules}\n")
}

/// Each error and warning with its first fix, of which only the lines that differ are shown.
fn verdicts(texts: &[String], expected: Expect) {
    let of_text = |text: &String| {
        let snapshot = snapshot(text);
        let describe_one = |finding: &crate::finding::Finding| {
            let fix = describe(&snapshot, quick_fixes(&snapshot, finding).take(1));
            let changed = fix
                .lines()
                .filter(|line| !line.is_empty() && !text.lines().contains(line))
                .map(|line| format!("  {line}\n"))
                .join("");
            format!(
                "{} {}: {}\n{changed}",
                finding.severity.name(),
                finding.code().name(),
                finding.message.lines().next().unwrap()
            )
        };
        let found = all_findings(&snapshot);
        format!("--\n{}", found.iter().filter(|own| own.severity <= Severity::Warning).map(describe_one).join(""))
    };
    expected.assert_eq(&texts.iter().map(of_text).join(""));
}

#[test]
fn sablecc_inlines_and_wants_names() {
    let rules = [
        "s = {one} a plus n | {two} b plus star;\na = n;\nb = n;",
        "s = n | plus n n | ;",
        "e = {add} [l]:e plus [r]:e\n  | {mul} [l]:e star [r]:e\n  | {num} n;",
        "e = {add} [l]:e plus [r]:e {-> New e.add(l, k)} | {num} n;\nAbstract Syntax Tree\ne = {add} [l]:e [r]:e | {num} n;",
        "s = n+ t\nt = plus;\nu = star missing;",
    ];
    verdicts(
        &rules.map(sablecc),
        expect![[r#"
            --
            --
            error missing-name: only one alternative of a production may be without a `{name}`
              ## Name it `{plus}` *
              s = n | {plus} plus n n | ;
            error missing-name: `n` cannot be this element's name: another element of this alternative has it
              ## Name it `[n2]:` *
              s = n | plus n [n2]:n | ;
            error missing-name: only one alternative of a production may be without a `{name}`
              ## Name it `{empty}` *
              s = n | plus n n | {empty} ;
            --
            error shift-reduce: nothing says how `plus` and `star` group in `e`; give each level a rule
              ## Rewrite `e` as one rule per precedence level, as in `a plus (b star c)` (conflicts: 4 → 0)
              e = {add} [l]:e plus [r]:t
                | t;
              t = {mul} [l]:t star [r]:f
                | f;
              f = {num} n;
            --
            error shift-reduce: nothing says how `plus` groups in `e`; give each level a rule
              ## Rewrite `e` as one rule per precedence level, as in `(a plus b) plus c`
              refused: `e` builds nodes of the tree, and its transformations would have to change; make the change by hand, and write that code anew for the new rules
            error invalid-reference: this alternative has no element `k`
            --
            error syntax-error: expected `;` after this
            warning unreachable-rule: `u` is never used, so it cannot be reached from `s`
              ## Remove the unused rule `u`
            error undefined-symbol: `missing` has no rule and is not a token
              ## Define the rule `missing`
              missing = ;
        "#]],
    );
}

#[test]
fn beaver_ranks_from_the_top_and_keeps_aliases() {
    let rules = [
        "%left STAR;\n%left PLUS;\ne = e PLUS e | e STAR e | N;",
        "%nonassoc PLUS;\ne = e PLUS e | N;",
        "%typeof N, e = \"Num\";\ne = e.a PLUS e.b {: return add(a, b); :}\n  | N\n  ;",
        "s = PLUS? N STAR | STAR* N PLUS;",
        "s = a.x PLUS N {: use(x); :} | N PLUS STAR;\na = N;\nspare = N;",
    ];
    verdicts(
        &rules.map(beaver),
        expect![[r#"
            --
            --
            error shift-reduce: nothing says whether `e → e PLUS e` binds tighter than a following `PLUS`; declare that with `%left` or `%right`, or give each level a rule
              ## Rewrite `e` as one rule per precedence level, as in `(a PLUS b) PLUS c` (conflicts: 1 → 0)
              e = e PLUS f | f;
              f = N;
            --
            warning shift-reduce: nothing says how `PLUS` groups in `e`; declare that with `%left` or `%right`, or give each level a rule
              ## Rewrite `e` as one rule per precedence level, as in `(a PLUS b) PLUS c` (conflicts: 1 → 0)
              %typeof N, e, f = "Num";
              e = e.a PLUS f.b {: return add(a, b); :}
                | f
              f = N
            --
            error reduce-reduce: `STAR*` can be empty, so the parser must decide before it sees whether `STAR` follows `N` (2 tokens of lookahead would do); write the alternative once with it and once without
            --
            warning shift-reduce: the parser must finish `a → N` before it sees whether `STAR` follows `PLUS` (2 tokens of lookahead would do); inline `a`, so that it decides later
              ## Inline `a`, so that the parser decides later
              refused: `{: use(x); :}` of `s` would have other elements before it; make the change by hand, and write that code anew for the new rules
            error unreachable-rule: `spare` is never used, so it cannot be reached from `s`
              ## Remove the unused rule `spare`
        "#]],
    );
}

#[test]
fn grammatica_looks_further_and_has_no_empty_alternative() {
    let rules = [
        "S = N \"+\" N | N \"+\" \"*\" | N ;",
        "S = S \"+\" N | N ;",
        "S = N+ \"+\" | N+ \"*\" ;",
        "S = Id ID \"-\" ;\nId = {N} ;\nID = N ;",
    ];
    verdicts(
        &rules.map(grammatica),
        expect![[r#"
        --
        --
        error left-recursion: `S` is left-recursive: it starts with itself, so a top-down parser would loop
          ## Remove left recursion from `S` with a repetition (its trees then are flat, not nested to the left) *
          S = N ("+" N)* ;
        --
        error ll1-conflict: `N+ "+"` and `N+ "*"` can both start `S` with `N` (it is no ambiguity, but the deciding token comes after a list of any length); factoring helps only if both can be made to start with the same rules
          ## Move what follows into the option or list, then left-factor `S` with a group *
          S = N+ ("+" | "*") ;
        --
        error undefined-symbol: no token under `%tokens%` is "-"
        error invalid-declaration: this can match nothing, which Grammatica refuses; put `[ ]` or `{ }` round its use instead
        error invalid-declaration: `ID` and `Id` differ only in case or `_`, which Grammatica ignores
    "#]],
    );
}

const EXAMPLES: [&str; 3] = [
    include_str!("../../../grammars/sablecc-settings.grammar"),
    include_str!("../../../grammars/beaver-sums.grammar"),
    include_str!("../../../grammars/grammatica-statements.grammar"),
];

#[test]
fn the_examples_parse_text() {
    for (grammar, input) in
        EXAMPLES.into_iter().zip(["a1: { b: 1, 20 }", "MINUS NUMBER TIMES NUMBER", "if a f(b, c) else iffy = d"])
    {
        let snapshot = snapshot(grammar);
        let runner = crate::document::run::Runner::new(&snapshot).unwrap();
        let accepts = |input: &str| runner.run(crate::interpret::Method::General, input).unwrap().is_accepted();
        assert!(accepts(input) && !accepts(&input[..input.rfind(' ').unwrap()]), "{input}");
    }
}

proptest! {
    #![proptest_config(cases(200))]

    #[test]
    fn a_half_typed_file_is_read_again_alike_and_answered(
        example in 0..3usize,
        edits in prop::collection::vec((0..900usize, 0..6usize, "[a-cA=;|{}:'\"%<>\\[\\]().@*/ \n-]{0,3}"), 1..5),
    ) {
        invariants::reparse_equals_full_parse("", EXAMPLES[example], &edits);
        let mut text = EXAMPLES[example].to_owned();
        for (at, length, new) in &edits {
            let start = at % text.len();
            text.replace_range(start..text.len().min(start + length), new);
        }
        invariants::every_feature_answers("", &text);
    }
}
