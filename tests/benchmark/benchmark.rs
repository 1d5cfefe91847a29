//! Times grammar-ls beside Bison, lezer-generator and ANTLR, and prints the ratios.
//!
//! `cargo run --release --features internals --example benchmark -- [GRAMMAR]...`. `docs/performance.md` gives the method.

mod editor;
mod samples;

use std::error::Error;
use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode, Stdio};
use std::time::{Duration, Instant};

use editor::Editor;
// Reparsing is too quick to be seen from outside the process.
use grammar_ls::internals::{Dialect, Edit, Kind, NodeExt, Parser, Spanned, apply, hint};

type Outcome<T> = Result<T, Box<dyn Error>>;

const ROUNDS: usize = 11;

fn main() -> ExitCode {
    run().map_or_else(
        |cause| {
            eprintln!("benchmark: {cause}");
            ExitCode::FAILURE
        },
        |()| ExitCode::SUCCESS,
    )
}

fn run() -> Outcome<()> {
    let server = std::env::var_os("GRAMMAR_LS").map_or_else(build_server, |path| Ok(path.into()))?;
    let folder = tempfile::tempdir()?;
    let save = |name: &str, text: String| -> Outcome<PathBuf> {
        std::fs::write(folder.path().join(name), text)?;
        Ok(folder.path().join(name))
    };
    let mut paths: Vec<PathBuf> = std::env::args_os().skip(1).map(PathBuf::from).collect();
    if paths.is_empty() {
        paths = vec![save("generated.y", samples::yacc())?, save("generated.grammar", samples::lezer())?];
    }
    for path in &paths {
        let text = std::fs::read_to_string(path).map_err(|cause| format!("cannot read {}: {cause}", path.display()))?;
        println!("{}", path.file_name().unwrap_or_default().display());
        measure(&server, path, &text, folder.path())?;
    }
    println!("growth");
    let small = check(&server, &save("small.grammar", samples::chain(2_000))?)?;
    let large = check(&server, &save("large.grammar", samples::chain(20_000))?)?;
    row("check of 2,000 rules", small, "check of 20,000 rules", large);
    Ok(())
}

fn build_server() -> Outcome<PathBuf> {
    let build = [
        "build",
        "--release",
        "--quiet",
        "--features=internals",
        "--bin",
        "grammar-ls",
        "--message-format=json-render-diagnostics",
    ];
    let output = Command::new(env!("CARGO")).args(build).stderr(Stdio::inherit()).output()?;
    let messages = serde_json::Deserializer::from_slice(&output.stdout).into_iter::<serde_json::Value>();
    let mut executables = messages.flatten().filter_map(|message| message["executable"].as_str().map(PathBuf::from));
    Ok(executables.next().ok_or("the server did not build")?)
}

fn measure(server: &Path, path: &Path, text: &str, scratch: &Path) -> Outcome<()> {
    let parse = Parser::new(hint("", "")).parse(text, None);
    let ours = check(server, path)?;
    let alternatives = || parse.root().nodes(Kind::Rule).filter_map(|rule| rule.node(Kind::Alternative));
    let middle = alternatives().nth(alternatives().count() / 2).ok_or("the grammar has no rules")?;
    match Dialect::of(&parse).name {
        "yacc" => {
            let bison = process(Command::new("bison").args(["-Wnone", "-fsyntax-only"]).arg(path), 5)?;
            row("check", ours, "bison", bison);
            let head = middle.parent().ok_or("an alternative outside a rule")?.span().start;
            let [hover, conflict] = keystrokes(server, text, head, middle.span().start)?;
            row("edit to hover", hover, "bison", bison);
            row("edit to conflict", conflict, "bison", bison);
        }
        "lezer" => {
            let generator = process(Command::new("lezer-generator").arg(path).arg("-o").arg(scratch.join("out")), 1)?;
            row("check", ours, "lezer-generator", generator);
        }
        "antlr" => {
            // The tool needs the tokens of a parser grammar's lexer, which `check` reads too.
            let lexer = path.to_str().and_then(|own| own.strip_suffix("Parser.g4")).map(|own| format!("{own}Lexer.g4"));
            let mut tool = Command::new("antlr4");
            tool.arg("-Xexact-output-dir").arg("-o").arg(scratch).arg("-lib").arg(scratch).args(lexer).arg(path);
            row("check", ours, "antlr4", process(&mut tool, 5)?);
        }
        _ => println!("  check {ours:.2?}; no peer reads this dialect"),
    }
    let [again, full] = reparse(text, middle.span().start);
    row("reparse", again, "full parse", full);
    Ok(())
}

fn row(what: &str, ours: Duration, peer: &str, theirs: Duration) {
    println!("  {what:<22}{ours:>10.2?}   {peer:<22}{theirs:>10.2?}{:>9.1}x", theirs.div_duration_f64(ours));
}

fn median(mut times: Vec<Duration>) -> Duration {
    times.sort();
    times[times.len() / 2]
}

fn check(server: &Path, path: &Path) -> Outcome<Duration> {
    process(Command::new(server).args(["check", "--exit-zero"]).arg(path), ROUNDS)
}

fn process(command: &mut Command, runs: usize) -> Outcome<Duration> {
    let name = command.get_program().display().to_string();
    let once = |_| -> Outcome<Duration> {
        let began = Instant::now();
        let output = command.output().map_err(|cause| format!("cannot run {name}; is it on PATH? {cause}"))?;
        match output.status.success() {
            true => Ok(began.elapsed()),
            false => Err(format!("{name} failed: {}", String::from_utf8_lossy(&output.stderr)).into()),
        }
    };
    Ok(median((0..runs).map(once).collect::<Outcome<_>>()?))
}

/// Adds two equal alternatives at `at`, and times a hover on their rule and the arrival of their conflict.
fn keystrokes(server: &Path, text: &str, head: usize, at: usize) -> Outcome<[Duration; 2]> {
    let mut editor = Editor::open(server, text)?;
    let (mut hovers, mut conflicts) = (Vec::new(), Vec::new());
    for round in 0..ROUNDS {
        let token = format!("\"probe{round}\"");
        let added = format!(" {token} | {token} |");
        let began = Instant::now();
        editor.edit(&Edit::insert(at, &added))?;
        if !editor.hover(head)?.contains(&token) {
            return Err("the hover was stale".into());
        }
        hovers.push(began.elapsed());
        editor.await_findings(|findings| {
            findings.iter().any(|finding| finding.contains("conflict on") && finding.contains(&token))
        })?;
        conflicts.push(began.elapsed());
        editor.edit(&Edit::delete(at..at + added.len()))?;
        editor.await_findings(|findings| findings.iter().all(|finding| !finding.contains(&token)))?;
    }
    Ok([median(hovers), median(conflicts)])
}

/// The times of a parse after one keystroke at `at`, and of a parse from nothing.
fn reparse(text: &str, at: usize) -> [Duration; 2] {
    let edit = Edit::insert(at, " ");
    let edited = apply(text, std::slice::from_ref(&edit));
    let (again, full) = (0..ROUNDS)
        .map(|_| {
            let mut parser = Parser::new(hint("", ""));
            let began = Instant::now();
            let _first = parser.parse(text, None);
            let full = began.elapsed();
            let _second = parser.parse(&edited, Some(&edit));
            (began.elapsed() - full, full)
        })
        .unzip();
    [median(again), median(full)]
}
