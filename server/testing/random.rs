//! Random grammars and texts.

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;

use super::oracle::Oracle;
use super::snapshot;

const RULES: [&str; 4] = ["Top", "Head", "Body", "Foot"];
const TERMINALS: [&str; 3] = ["'a'", "'b'", "'c'"];

fn symbol(rules: usize) -> impl Strategy<Value = String> + Clone {
    select([&RULES[..rules], &TERMINALS].concat()).prop_map(str::to_owned)
}

fn alternatives(element: impl Strategy<Value = String>) -> impl Strategy<Value = String> {
    let sequence =
        vec(element, 0..=3).prop_map(|elements| if elements.is_empty() { "ε".to_owned() } else { elements.join(" ") });
    vec(sequence, 1..=3).prop_map(|alternatives| {
        itertools::Itertools::join(&mut itertools::Itertools::unique(alternatives.iter()), " | ")
    })
}

fn rules<S: Strategy<Value = String>>(element: impl Fn(usize) -> S) -> impl Strategy<Value = String> {
    let bodies = (1..=RULES.len()).prop_flat_map(move |count| vec(alternatives(element(count)), count));
    bodies.prop_map(|bodies| {
        "%start Top\n".to_owned()
            + &RULES.iter().zip(bodies).map(|(name, body)| format!("{name} -> {body}\n")).collect::<String>()
    })
}

fn is_reduced(text: &str) -> bool {
    Oracle::of(&snapshot(text).analysis().top_down().grammar).is_reduced()
}

/// Plain BNF, perhaps with useless rules.
pub fn any_grammar() -> impl Strategy<Value = String> {
    rules(symbol)
}

/// Plain BNF in which every rule is reachable and productive.
pub fn grammar() -> impl Strategy<Value = String> {
    any_grammar().prop_filter("has useless rules", |text| is_reduced(text))
}

pub fn ebnf_grammar() -> impl Strategy<Value = String> {
    let suffix = || select(&["", "?", "*", "+"][..]);
    let element = move |rules: usize| {
        let repeated = (symbol(rules), suffix()).prop_map(|(symbol, suffix)| symbol + suffix);
        let group = (alternatives(symbol(rules)), suffix()).prop_map(|(inside, suffix)| format!("({inside}){suffix}"));
        prop_oneof![5 => symbol(rules), 2 => repeated, 1 => group]
    };
    rules(element)
        .prop_map(|text| format!("%notation ebnf\n{text}"))
        .prop_filter("has useless rules", |text| is_reduced(text))
}

/// The same plain grammar in one of the ways that people write it.
pub fn respelled(text: impl Strategy<Value = String>) -> impl Strategy<Value = String> {
    let names = select(
        &[
            ["Top", "Head", "Body", "Foot"],
            ["S", "A", "B", "C"],
            ["<top>", "<the head>", "<body>", "<foot>"],
            ["top", "a_head", "body", "foot"],
        ][..],
    );
    let terminals = select(&[["'a'", "'b'", "'c'"], ["+", "id", ";"], ["(", ")", "x"], ["\"if\"", "ID", "','"]][..]);
    let layout = select(
        &[
            [" ->", " |", ""],
            [" ::=", "\n    |", ""],
            [":", "\n  |", "\n  ;"],
            [" →", " |\n     ", ""],
            [" =", " |", " ."],
        ][..],
    );
    (text, names, terminals, layout, select(&["ε", "epsilon", "''"][..]), select(&["\n", "\r\n"][..])).prop_map(
        |(text, names, terminals, [arrow, pipe, end], empty, line_break)| {
            let swaps: Vec<_> =
                RULES.iter().zip(names).chain(TERMINALS.iter().zip(terminals)).chain([(&"ε", empty)]).collect();
            let word = |word: &str| match word {
                "->" => arrow.to_owned(),
                "|" => pipe.to_owned(),
                _ => format!(" {}", swaps.iter().find(|(old, _)| **old == word).map_or(word, |(_, new)| new)),
            };
            let lines = text
                .lines()
                .skip(1)
                .map(|line| format!("{}{end} // remark\n", line.split(' ').map(word).collect::<String>().trim_start()));
            lines.collect::<String>().replace('\n', line_break)
        },
    )
}

const COMMON: &[&str] = &[
    " ", " ", "\n", "\n", "\r\n", "\r", "\n  ", "\t", "|", " | ", "(", ")", "*", "+", "?", "'", "\"", "/*", "*/", "//",
    "a", "b", "😀", "\u{a0}", "\\", "{", "}", "[", "]", "<", ">", ",", ";",
];
const BNF: &[&str] = &[
    "\nS -> ",
    "\nA -> a S",
    "\n<b c> ::= ",
    "\nT: ",
    "\nE = ",
    "->",
    "S",
    "A",
    "<b c>",
    "'x'",
    "''",
    "ε",
    "e",
    "#",
    "# note",
    "(*",
    "*)",
    "'a'..'z'",
    ".",
    "/",
    "-",
    "1. ",
    "aSb",
    "\n%left ",
    "\n%token ",
    "%prec ",
    "\n%notation ",
    "compact",
    "\n%accept \"a\"",
    "/x+/",
    "[a-z]",
    "Terminals",
];
/// The signs of the published notations, of Markdown and of LaTeX.
const PUBLISHED: &[&str] = &[
    "\nb = ",
    "\nb =/ ",
    "\nroot ::= ",
    "\n[2] c ::= ",
    "\nd:\n  ",
    "\n<e f> ::= ",
    "b",
    "c",
    "d",
    "é",
    "\"x\"",
    " / ",
    "%x41",
    "%x30-39",
    "%d1.2",
    "%s\"",
    "2*4",
    "1*",
    "3 * ",
    "#x20",
    "[^",
    "a-z]",
    " - ",
    "{2,3}",
    "...",
    " … ",
    "!! ",
    "opt",
    " one of ",
    " but not ",
    "[In]",
    "[lookahead ",
    "`",
    "? é ?",
    "(/",
    " .\n",
    " ;\n",
    "\n```\n",
    "\n```abnf\n",
    "---\n",
    "\n%%\n",
    " &\\to ",
    "\\text{",
    "\\\\",
    "(note)",
    "{ f($1) }",
    " any letter ",
    "\n%notation abnf\n",
    "\n%notation w3c\n",
    "\n%notation iso\n",
    "\n%notation wirth\n",
    "\n%notation sql\n",
    "\n%notation spec\n",
    "\n%notation gbnf\n",
    "grammar-ls: ",
    "%start b",
    "%accept \"x\"",
    "\n%parser ll1\n",
];
const YACC: &[&str] = &[
    "\n%%\n",
    "\n%%\ns: ",
    "\ns: ",
    "\nt: s",
    "s",
    "t",
    "A",
    ":",
    "'x'",
    "\"y\"",
    "{ $$ = $1; }",
    "%{",
    "%}",
    "\n%token A ",
    "\n%left ",
    "%prec ",
    "%empty",
    "\n%expect 1",
    "\n%type <t> ",
    "\n%start ",
    "`",
    "r#\"",
    "\"#",
    "<%",
    "=",
    "0",
    "error",
    "{ $9 @<",
    "$s",
    "[l]",
    " -> T",
    "\n%parse-param ",
];
const LEZER: &[&str] = &[
    "\n@top T { ",
    "\n@top U { e }",
    "\ne { ",
    " }\n",
    "\n@tokens { ",
    "\n  n { ",
    "\n@skip { ",
    "\n@precedence { p @left }",
    "\nt<x> { x ",
    "e",
    "n",
    "x",
    "t<",
    "\"y\"",
    "\"\"",
    "!p ",
    "~q ",
    "$[a-z]",
    "![",
    "_",
    "@digit",
    "[@name=N]",
    "N { ",
    "@specialize<",
    "\n@local tokens { ",
    "@else ",
    "@conflict",
];

fn scraps(own: &'static [&'static str], most: usize) -> impl Strategy<Value = String> {
    vec(prop_oneof![select(COMMON), select(own)], 0..most).prop_map(|pieces| pieces.concat())
}

/// Text that is somewhere between a grammar and nonsense, with edits of the same kind.
pub fn scrambled() -> impl Strategy<Value = (String, Vec<(usize, usize, String)>)> {
    let samples = [
        (BNF, ""),
        (BNF, include_str!("../../grammars/operators.grammar")),
        (BNF, include_str!("../../grammars/indirect-recursion.grammar")),
        (PUBLISHED, ""),
        (PUBLISHED, "a = b\n"),
        (PUBLISHED, include_str!("../../grammars/date-time.abnf")),
        (YACC, "%%\n"),
        (YACC, include_str!("../../grammars/calculator.y")),
        (LEZER, "@top S { e }"),
        (LEZER, include_str!("../../grammars/lezer-lists.grammar")),
    ];
    select(samples.to_vec()).prop_flat_map(|(own, start)| {
        let edit = (0..2000usize, select(&[0usize, 0, 1, 3, 20][..]), scraps(own, 3));
        (scraps(own, 40).prop_map(move |rest| format!("{start}{rest}")), vec(edit, 1..12))
    })
}
