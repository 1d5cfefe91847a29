//! Compiles and runs what `fix` makes of a Bison program. The oracle is the GLR parser of the program as it was, which
//! needs no conflict settled: wherever that finds one tree, the fixed parser must compute the same, in the same order.

use std::fs;

use fastrand::Rng;
use itertools::Itertools;
use rayon::prelude::*;

use crate::random::one_in;
use crate::tools::{bison, in_folder, run};

const PROLOGUE: &str = r#"%{
#include <stdio.h>
int yylex(void);
void yyerror(const char *message);
static void note(int step);
static int value;
%}
%union { int n; long m; }
%token <n> 'a' 'b' 'c' 'd'
"#;

/// Prints a line for each input of up to five tokens. A token's value is its place.
const EPILOGUE: &str = r#"%%
static int tokens, length, place, trace;
static char verdict;
static void note(int step) { trace = (trace * 31 + step) % 1000003; }
int yylex(void) { yylval.n = place + 1; return place == length ? 0 : 'a' + (tokens >> 2 * place++ & 3); }
void yyerror(const char *message) { verdict = message[0] == 'm' || message[7] == 'i' ? '?' : '-'; }
int main(void) {
  for (length = 0; length <= 5; length++)
    for (tokens = 0; tokens < 1 << 2 * length; tokens++) {
      place = trace = 0;
      if (yyparse()) printf("%c\n", verdict); else printf("%d %d\n", value, trace);
    }
  return 0;
}
"#;

const REJECTED: &str = "-";
/// The GLR parser met an ambiguity, or ran out of memory.
const NO_SINGLE_TREE: &str = "?";

fn program(rules: &str) -> String {
    let names = rules.lines().filter_map(|line| Some(line.split_once(':')?.0)).join(" ");
    format!("{PROLOGUE}%type <n> {names}\n%%\ntop: s {{ value = $1; }} ;\n{rules}\n{EPILOGUE}")
}

fn outputs(text: &str) -> Vec<String> {
    in_folder(text, |folder| {
        for (tool, arguments) in
            [("bison", ["-Wnone", "-oparser.c", "random.y"]), ("cc", ["-w", "-oparser", "parser.c"])]
        {
            let built = run(folder, tool, &arguments);
            assert!(built.status.success(), "{}\n{text}", String::from_utf8_lossy(&built.stderr));
        }
        let output = run(folder, &folder.join("parser").to_string_lossy(), &[]);
        String::from_utf8_lossy(&output.stdout).lines().map(str::to_owned).collect()
    })
}

/// The text after `fix`, if that has no conflict left and accepts a short input. It is then compared with `text`.
fn cured(text: &str) -> Option<String> {
    let after = in_folder(text, |folder| {
        let arguments = ["fix", "--only", "shift-reduce", "--only", "reduce-reduce", "random.y"];
        let output = run(folder, env!("CARGO_BIN_EXE_grammar-ls"), &arguments);
        assert!(matches!(output.status.code(), Some(0 | 1)), "{output:?}\n{text}");
        fs::read_to_string(folder.join("random.y")).unwrap()
    });
    let verdict = bison(&after);
    if verdict.counts.unwrap_or_else(|| panic!("{}\n{text}\n{after}", verdict.messages)).has_conflicts() {
        return None;
    }
    assert_eq!(verdict.messages, "", "{text}\n{after}");
    let (old, new) = (outputs(&format!("%glr-parser\n{text}")), outputs(&after));
    assert_eq!(old.len(), new.len(), "{text}");
    for (input, (old, new)) in old.iter().zip(&new).enumerate() {
        let agrees = old == new || old == NO_SINGLE_TREE;
        assert!(agrees, "input {input} gave {old}, and now gives {new}:\n{text}\n{after}");
    }
    new.iter().any(|line| line != REJECTED).then_some(after)
}

#[test]
fn each_cure_keeps_what_the_program_computes() {
    let programs = [
        "s: count 'a' { $$ = $1 * 10 + $2; } ;\ncount: %empty { $$ = 7; } | 'a' 'b' { note(1); $$ = $2; } ;",
        "s: p[x] 'b' 'c' { $s = $x; } | q 'b' 'd' ;\np: 'a' { $$ = $1 + 5; } ;\nq: 'a'[y] { $q = $y + 9; } ;",
        "s: { note(1); } 'a' 'b' { $$ = $2 * 10 + $3; } | 'a' 'c' { note(2); } ;",
        "s: 'a' { $<n>$ = $1 + 4; } 'b' 'c' { $$ = $<n>2 * 10 + $4; } | 'a' 'b' 'd' ;",
        "s: 'a' { note(1); } s 'b' { $$ = $3 + 1; } | 'a' { note(1); } s 'c' { $$ = $3 * 2; } | 'd' ;",
        "s: list 'c' | list 'b' 'c' { $$ = -$1; } ;\nlist: 'a' | 'a' 'b' list { note($1); $$ = $1 - $3; } ;",
        "s: list 'a' 'c' ;\nlist: list 'a' 'b' { $$ = $1 * 3 + $2; } | 'd' rest { $$ = $2; } ;\nrest: { $$ = 4; } | 'a' 'd' ;",
        "s: use 'd' | 'a' 'b' 'c' ;\nuse: 'a' { $$ = $1 + 1; } | use 'b' { $$ = $1 * 7 + $2; } ;",
        "s: s s { $$ = $1 * 5 + $2; } | 'a' | 'b' s 'c' { $$ = $2 + 1; } ;",
        "s: 'a' s { $$ = $2 + 1; } | 'a' s 'b' s { $$ = $2 * 9 + $4; } | 'c' ;",
    ];
    programs.par_iter().map(|rules| program(rules)).for_each(|text| {
        assert!(bison(&text).counts.unwrap().has_conflicts(), "{text}");
        assert!(cured(&text).is_some(), "{text}");
    });
}

fn random_rules(rng: &mut Rng) -> String {
    let names = &["s", "p", "q", "r"][..rng.usize(2..=4)];
    // A rule's first alternative names only later rules, and its last names the next, so that none is useless.
    let alternative = |rng: &mut Rng, rules: &[&str], needed: Option<&str>| {
        let (mut symbols, mut value) = (Vec::new(), rng.u32(1..99).to_string());
        let length = usize::from(needed.is_some()).max(*rng.choice(&[0, 1, 1, 2, 2, 3, 3]).unwrap());
        let place = rng.usize(..length.max(1));
        for index in 0..length {
            if one_in(rng, 12) {
                symbols.push(format!("{{ note({}); }}", rng.u32(1..3)));
            }
            let pool = if one_in(rng, 4) && !rules.is_empty() { rules } else { &["'a'", "'a'", "'b'", "'c'"] };
            symbols.push(needed.filter(|_| index == place).unwrap_or(rng.choice(pool).unwrap()).to_owned());
            value = format!("({value} * 31 + ${}) % 9973", symbols.len());
        }
        let note = if one_in(rng, 5) { format!("note({}); ", rng.u32(3..99)) } else { String::new() };
        let has_default = symbols.first().is_some_and(|first| !first.starts_with('{')) && one_in(rng, 3);
        let action = if has_default { note } else { format!("{note}$$ = {value}; ") };
        format!("{} {}", symbols.join(" "), if action.is_empty() { action } else { format!("{{ {action}}}") })
    };
    let rule = |(index, name): (usize, &&str)| {
        let (later, count) = (&names[index + 1..], rng.usize(1..=3));
        let mut alternatives = (1..=count).map(|number| {
            alternative(
                rng,
                if number == 1 { later } else { names },
                later.first().copied().filter(|_| number == count),
            )
        });
        format!("{name}: {};", alternatives.join(" | "))
    };
    names.iter().enumerate().map(rule).join("\n")
}

/// Bison's GLR parser computes garbage for such a grammar.
fn is_cyclic(text: &str) -> bool {
    let output = in_folder(text, |folder| run(folder, env!("CARGO_BIN_EXE_grammar-ls"), &["check", "random.y"]));
    String::from_utf8_lossy(&output.stdout).contains("cyclic-rule")
}

#[test]
fn fixed_random_programs_compute_the_same() {
    const SIZE: u64 = 300;
    let first = crate::first_seed();
    let has_only_conflicts = |text: &String| {
        let verdict = bison(text);
        verdict.counts.is_some_and(|counts| counts.has_conflicts())
            && !verdict.messages.contains("useless in grammar")
            && !is_cyclic(text)
    };
    let texts = (first..first + SIZE).into_par_iter().map(|seed| program(&random_rules(&mut Rng::with_seed(seed))));
    let results: Vec<Option<String>> = texts.filter(has_only_conflicts).map(|text| cured(&text)).collect();
    let compared = results.iter().flatten().count();
    println!("{compared} of {} programs with conflicts were cured and compared", results.len());
    assert!(compared >= 20);
}
