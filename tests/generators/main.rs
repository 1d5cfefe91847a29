//! Compares grammar-ls with SableCC, Grammatica and ANTLR on seeded random grammars: `cargo test --test generators`.
//!
//! `FIRST_SEED=1000` picks another sample.

mod antlr;

use std::fs;
use std::path::Path;
use std::process::{Command, Output};

use fastrand::Rng;
use itertools::Itertools;
use rayon::prelude::*;

const SIZE: u64 = 100;
const GRAMMAR_LS: &str = env!("CARGO_BIN_EXE_grammar-ls");
const QUICK_START: &str = "-XX:TieredStopAtLevel=1";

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
fn verdict(folder: &Path, file: &str, jar: &[&str]) -> Result<bool, String> {
    let theirs = run(folder, "timeout", &[&["60", "java", QUICK_START, "-jar"], jar].concat());
    let ours = run(folder, GRAMMAR_LS, &["check", "--format", "github", file]);
    let error =
        String::from_utf8_lossy(&ours.stdout).lines().find(|line| line.starts_with("::error")).map(str::to_owned);
    if error.is_none() == theirs.status.success() {
        return Ok(error.is_none());
    }
    let text = fs::read_to_string(folder.join(file)).unwrap();
    let said = String::from_utf8_lossy(&theirs.stderr);
    Err(format!("{text}the generator, {}: {}\ngrammar-ls: {error:?}\n", theirs.status, said.lines().take(4).join(" ")))
}

fn compare(grammar: fn(&mut Rng) -> String, jar: &[&str]) {
    assert!(Path::new(jar[0]).exists(), "this test needs {}", jar[0]);
    sample(|rng, folder| {
        let (file, text) = ("random.grammar", grammar(rng));
        fs::write(folder.join(file), &text).unwrap();
        if verdict(folder, file, jar)? {
            return Ok("taken");
        }
        let codes = "missing-name,shift-reduce,reduce-reduce,left-recursion,ll1-conflict,duplicate-alternative";
        run(folder, GRAMMAR_LS, &["fix", "--only", codes, file]);
        let is_mended = fs::read_to_string(folder.join(file)).unwrap() != text
            && verdict(folder, file, jar).map_err(|own| format!("fixed from\n{text}to\n{own}"))?;
        Ok(if is_mended { "fixed" } else { "refused" })
    });
}

/// Runs a case for each seed in a new folder. It ends as taken, fixed or refused, or else says what differs.
fn sample(case: impl Fn(&mut Rng, &Path) -> Result<&'static str, String> + Sync) {
    let first = std::env::var("FIRST_SEED").map_or(0, |seed| seed.parse().expect("FIRST_SEED is a number"));
    let case = |seed: u64| case(&mut Rng::with_seed(seed), tempfile::tempdir().unwrap().path());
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
