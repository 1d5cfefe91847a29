//! Compares grammar-ls with Debian's SableCC and Grammatica on seeded random grammars: `cargo test --test generators`.
//!
//! `FIRST_SEED=1000` picks another sample.

use std::fs;
use std::path::Path;
use std::process::{Command, Output};

use fastrand::Rng;
use itertools::Itertools;
use rayon::prelude::*;

const SIZE: u64 = 100;

#[test]
fn sablecc_takes_what_grammar_ls_takes() {
    compare(sablecc_grammar, &["/usr/share/java/sablecc.jar", "-d", ".", "random.grammar"]);
}

#[test]
fn grammatica_takes_what_grammar_ls_takes() {
    compare(grammatica_grammar, &["/usr/share/java/grammatica.jar", "random.grammar", "--debug"]);
}

/// A rule's first alternative names only later rules, so that each can finish.
fn rules(rng: &mut Rng, names: &[&str], alternative: impl Fn(&mut Rng, &[&str], usize) -> String) -> String {
    let names = &names[..rng.usize(1..=names.len())];
    let rule = |(index, name): (usize, &&str)| {
        let count = rng.usize(1..=3);
        let mut all =
            (0..count).map(|number| alternative(rng, &names[if number == 0 { index + 1 } else { 0 }..], number));
        format!("{name} = {} ;\n", all.join(" | "))
    };
    names.iter().enumerate().map(rule).collect()
}

fn symbol<'a>(rng: &mut Rng, rules: &[&'a str], tokens: &[&'a str]) -> &'a str {
    let pool = if rules.is_empty() || rng.u32(..5) < 3 { tokens } else { rules };
    pool[rng.usize(..pool.len())]
}

/// No conflict involves `top`: SableCC would inline it, and then take another production for the start.
fn sablecc_grammar(rng: &mut Rng) -> String {
    let alternative = |rng: &mut Rng, rules: &[&str], number: usize| {
        let length = rng.usize(..=3);
        let element = |index: usize| {
            let label = if rng.u32(..12) == 0 { String::new() } else { format!("[e{index}]:") };
            let suffix = ["?", "*", "+"].get(rng.usize(..12)).unwrap_or(&"");
            format!("{label}{}{suffix}", symbol(rng, rules, &["a", "b", "c"]))
        };
        let elements = (0..length).map(element).join(" ");
        if rng.u32(..8) == 0 { elements } else { format!("{{n{number}}} {elements}") }
    };
    format!(
        "Package p;\nTokens\na = 'a';\nb = 'b';\nc = 'c';\nz = 'z';\nProductions\ntop = s z ;\n{}",
        rules(rng, &["s", "p", "q", "r"], alternative)
    )
}

fn grammatica_sequence(rng: &mut Rng, rules: &[&str], depth: usize) -> String {
    let length = rng.usize(1..=3);
    let element = |_| match (rng.u32(..16), depth) {
        (0, 0) => format!("[{}]", grammatica_sequence(rng, rules, 1)),
        (1, 0) => format!("{{{}}}", grammatica_sequence(rng, rules, 1)),
        (2, 0) => format!("({} | {})", grammatica_sequence(rng, rules, 1), grammatica_sequence(rng, rules, 1)),
        (kind, _) => format!("{}{}", symbol(rng, rules, &["A", "B", "\"c\"", "D"]), if kind == 3 { "+" } else { "" }),
    };
    (0..length).map(element).join(" ")
}

fn grammatica_grammar(rng: &mut Rng) -> String {
    let rules = rules(rng, &["S", "P", "Q"], |rng, rules, _| grammatica_sequence(rng, rules, 0));
    format!(
        "%header%\nGRAMMARTYPE = \"LL\"\n%tokens%\nA = \"a\"\nB = \"b\"\nC = \"c\"\nD = \"d\"\n%productions%\n{rules}"
    )
}

fn run(folder: &Path, program: &str, arguments: &[&str]) -> Output {
    let output = Command::new(program).args(arguments).current_dir(folder).output();
    output.unwrap_or_else(|error| panic!("this test needs `{program}`, which did not start: {error}"))
}

/// Whether each tool takes the file, or else what is wrong with their answers.
fn verdict(folder: &Path, jar: &[&str]) -> Result<bool, String> {
    let theirs = run(folder, "timeout", &[&["20", "java", "-XX:TieredStopAtLevel=1", "-jar"], jar].concat());
    let ours = run(folder, env!("CARGO_BIN_EXE_grammar-ls"), &["check", "--format", "github", "random.grammar"]);
    let error =
        String::from_utf8_lossy(&ours.stdout).lines().find(|line| line.starts_with("::error")).map(str::to_owned);
    if error.is_none() == theirs.status.success() {
        return Ok(error.is_none());
    }
    let text = fs::read_to_string(folder.join("random.grammar")).unwrap();
    let said = String::from_utf8_lossy(&theirs.stderr);
    Err(format!("{text}the generator, {}: {}\ngrammar-ls: {error:?}\n", theirs.status, said.lines().take(4).join(" ")))
}

fn compare(grammar: fn(&mut Rng) -> String, jar: &[&str]) {
    assert!(Path::new(jar[0]).exists(), "this test needs {}", jar[0]);
    let first = std::env::var("FIRST_SEED").map_or(0, |seed| seed.parse().expect("FIRST_SEED is a number"));
    let case = |seed: u64| {
        let (folder, text) = (tempfile::tempdir().unwrap(), grammar(&mut Rng::with_seed(seed)));
        let (folder, path) = (folder.path(), folder.path().join("random.grammar"));
        fs::write(&path, &text).unwrap();
        if verdict(folder, jar)? {
            return Ok("taken");
        }
        run(
            folder,
            env!("CARGO_BIN_EXE_grammar-ls"),
            &[
                "fix",
                "--only",
                "missing-name,shift-reduce,reduce-reduce,left-recursion,ll1-conflict,duplicate-alternative",
                "random.grammar",
            ],
        );
        let is_mended = fs::read_to_string(&path).unwrap() != text
            && verdict(folder, jar).map_err(|own| format!("fixed from\n{text}to\n{own}"))?;
        Ok(if is_mended { "fixed" } else { "refused" })
    };
    let results: Vec<Result<&str, String>> = (first..first + SIZE).into_par_iter().map(case).collect();
    let (kinds, differing): (Vec<&str>, Vec<String>) = results.into_iter().partition_result();
    let counts = kinds.into_iter().counts();
    println!("{counts:?}");
    assert!(
        differing.is_empty(),
        "{} differ:\n\n{}",
        differing.len(),
        differing.iter().sorted_by_key(|own| own.len()).take(8).join("\n")
    );
    assert!(counts.len() == 3 && counts.values().all(|&count| count >= 3), "the sample is one-sided: {counts:?}");
}
