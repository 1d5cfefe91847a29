//! Times grammar-ls beside Bison, lezer-generator, ANTLR and lelwel, and prints the ratios.
//!
//! `cargo run --release --features internals --example benchmark -- [GRAMMAR]...`. `docs/performance.md` gives the method.

mod editor;
mod samples;

use std::error::Error;
use std::ffi::OsStr;
use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode, Stdio};
use std::time::{Duration, Instant};

use editor::Editor;
// Reparsing is too quick to be seen from outside the process.
use grammar_ls::internals::{Dialect, Edit, Kind, NodeExt, Parser, Spanned, apply, hint};
use itertools::Itertools;
use samples::Chain;
use serde_json::Value;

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
        let path = folder.path().join(name);
        path.parent().map(std::fs::create_dir_all).transpose()?;
        std::fs::write(&path, text)?;
        Ok(path)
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
    println!("edit to a finding");
    // With ten times as many, lelwel takes minutes to open the file.
    for rules in [20, 200] {
        let ours = edit_to_finding(&mut Command::new(&server), &samples::BNF, rules)?;
        let theirs = edit_to_finding(&mut Command::new("lelwel-ls"), &samples::LELWEL, rules)?;
        row(&format!("{rules} rules"), ours, "lelwel-ls", theirs);
    }
    println!("check of 2,000 rules");
    for chain in samples::CHAINS {
        // A finding would be a sign that the text was misread, so here it is a failure.
        let checks = [2_000, 20_000].map(|rules| save(&format!("{rules}/{}", chain.file), chain.text(rules)));
        let [small, large] = checks.map(|path| path.map(|path| command(&server, &["check"], &path)));
        let [small, large] = alternately([small?, large?], ROUNDS)?;
        row(chain.name, small, "20,000 rules", large);
    }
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
    let ours = || check(server, path);
    let alternatives = || parse.root().nodes(Kind::Rule).filter_map(|rule| rule.node(Kind::Alternative));
    let middle = alternatives().nth(alternatives().count() / 2).ok_or("the grammar has no rules")?;
    match Dialect::of(&parse).name {
        "yacc" => {
            let [ours, bison] = alternately([ours(), command("bison", &["-Wnone", "-fsyntax-only"], path)], ROUNDS)?;
            row("check", ours, "bison", bison);
            let head = middle.parent().ok_or("an alternative outside a rule")?.span().start;
            // An edit that brings a new token is lowered afresh. One that uses known tokens is not.
            let first = alternatives().next().map_or(0, |own| own.span().start);
            for (kind, uses) in [("known", format!(" {} |", (0..ROUNDS).map(probe).join(" "))), ("new", String::new())]
            {
                let text = apply(text, &[Edit::insert(first, &uses)]);
                let [hover, conflict] = keystrokes(server, &text, head + uses.len(), middle.span().start + uses.len())?;
                row(&format!("{kind} token, hover"), hover, "bison", bison);
                row(&format!("{kind} token, conflict"), conflict, "bison", bison);
            }
        }
        "lezer" => {
            let mut generator = command("lezer-generator", &[], path);
            generator.arg("-o").arg(scratch.join("out"));
            let [ours, generator] = alternately([ours(), generator], 5)?;
            row("check", ours, "lezer-generator", generator);
            for [first, later, whole] in code_actions(server, text, scratch)? {
                row("first code actions", first, "our check", whole);
                row("later code actions", later, "our check", whole);
            }
        }
        "antlr" => {
            // The tool needs the tokens of a parser grammar's lexer, which `check` reads too.
            let lexer = path.to_str().and_then(|own| own.strip_suffix("Parser.g4")).map(|own| format!("{own}Lexer.g4"));
            let mut tool = Command::new("antlr4");
            tool.arg("-Xexact-output-dir").arg("-o").arg(scratch).arg("-lib").arg(scratch).args(lexer).arg(path);
            let [ours, tool] = alternately([ours(), tool], ROUNDS)?;
            row("check", ours, "antlr4", tool);
        }
        _ => println!("  check {:.2?}; no peer reads this dialect", alternately([ours()], ROUNDS)?[0]),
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

fn command(program: impl AsRef<OsStr>, flags: &[&str], path: &Path) -> Command {
    let mut command = Command::new(program);
    command.args(flags).arg(path);
    command
}

fn check(server: &Path, path: &Path) -> Command {
    command(server, &["check", "--exit-zero"], path)
}

/// The median time of each. They take turns, since a machine's speed drifts.
fn alternately<const N: usize>(mut commands: [Command; N], runs: usize) -> Outcome<[Duration; N]> {
    let mut times = [const { Vec::new() }; N];
    for _ in 0..runs {
        for (command, times) in commands.iter_mut().zip(&mut times) {
            let (name, began) = (command.get_program().display().to_string(), Instant::now());
            let output = command.output().map_err(|cause| format!("cannot run {name}; is it on PATH? {cause}"))?;
            times.push(began.elapsed());
            if !output.status.success() {
                let printed = [output.stdout, output.stderr].concat();
                return Err(format!("{name} failed: {}", String::from_utf8_lossy(&printed)).into());
            }
        }
    }
    Ok(times.map(median))
}

fn probe(round: usize) -> String {
    format!("\"probe{round}\"")
}

/// Adds two equal alternatives at `at`, and times a hover on their rule and the arrival of their conflict.
fn keystrokes(server: &Path, text: &str, head: usize, at: usize) -> Outcome<[Duration; 2]> {
    let mut editor = Editor::open(&mut Command::new(server), "edited.y", text)?;
    let (mut hovers, mut conflicts) = (Vec::new(), Vec::new());
    for round in 0..ROUNDS {
        let token = probe(round);
        let added = format!(" {token} | {token} |");
        let began = Instant::now();
        editor.edit(&Edit::insert(at, &added))?;
        if !editor.hover(head)?.contains(&token) {
            return Err("the hover was stale".into());
        }
        hovers.push(began.elapsed());
        let names_it = |finding: &Value| finding["message"].as_str().is_some_and(|message| message.contains(&token));
        editor.await_findings(|findings| findings.iter().any(|finding| is_conflict(finding) && names_it(finding)))?;
        conflicts.push(began.elapsed());
        editor.edit(&Edit::delete(at..at + added.len()))?;
        editor.await_findings(|findings| !findings.iter().any(names_it))?;
    }
    Ok([median(hovers), median(conflicts)])
}

fn is_conflict(finding: &Value) -> bool {
    finding["code"] == "shift-reduce" || finding["code"] == "reduce-reduce"
}

/// Adds an alternative that starts as another does, in the middle of a grammar without findings.
fn edit_to_finding(server: &mut Command, chain: &Chain, rules: usize) -> Outcome<Duration> {
    let (text, added) = (chain.text(rules), "| C A A ");
    let at = text.match_indices("| C").nth(rules / 2).ok_or("the sample has no such alternative")?.0;
    let mut editor = Editor::open(server, chain.file, &text)?;
    let mut times = Vec::new();
    for _ in 0..ROUNDS {
        editor.await_findings(<[Value]>::is_empty)?;
        // Nobody types faster, and what is left of the last edit's work can end.
        std::thread::sleep(Duration::from_millis(50));
        let began = Instant::now();
        editor.edit(&Edit::insert(at, added))?;
        editor.await_findings(|findings| !findings.is_empty())?;
        times.push(began.elapsed());
        editor.edit(&Edit::delete(at..at + added.len()))?;
    }
    Ok(median(times))
}

/// Takes one `!marker` out of a Lezer grammar, in three places where that gives a conflict. Each has the times of the
/// first request for its fixes, of a later one, and of `check`.
fn code_actions(server: &Path, text: &str, scratch: &Path) -> Outcome<Vec<[Duration; 3]>> {
    let word = |at: usize| at..at + text[at..].find(|next: char| next != '!' && !next.is_alphanumeric()).unwrap_or(0);
    let markers = text.match_indices(" !").map(|(at, _)| word(at + 1)).filter(|marker| marker.len() > 1).collect_vec();
    let (path, mut rows) = (scratch.join("unmarked.grammar"), Vec::new());
    for third in markers.chunks(markers.len().div_ceil(3).max(1)) {
        for marker in third {
            let faulty = apply(text, &[Edit::delete(marker.clone())]);
            std::fs::write(&path, &faulty)?;
            let checked = Command::new(server).args(["check", "--format", "github"]).arg(&path).output()?;
            if String::from_utf8(checked.stdout)?.contains("-reduce") {
                let once = |_| first_and_later_actions(server, &faulty);
                let (first, later) = (0..5).map(once).collect::<Outcome<_>>()?;
                rows.push([median(first), median(later), alternately([check(server, &path)], ROUNDS)?[0]]);
                break;
            }
        }
    }
    Ok(rows)
}

fn first_and_later_actions(server: &Path, text: &str) -> Outcome<(Duration, Duration)> {
    let mut editor = Editor::open(&mut Command::new(server), "edited.grammar", text)?;
    let findings = editor.await_findings(|findings| findings.iter().any(is_conflict))?;
    let conflict = findings.iter().find(|finding| is_conflict(finding)).cloned().unwrap_or_default();
    let mut timed = || -> Outcome<Duration> {
        let began = Instant::now();
        editor.quick_fixes(&conflict)?;
        Ok(began.elapsed())
    };
    Ok((timed()?, timed()?))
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
