//! The command line: one command a file, on the same code as the server.

mod check;
mod explain;
mod fix;
mod fmt;
mod generate;
mod input;
mod output;
mod parse;
mod report;

use std::io::{ErrorKind, Write};
use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand};

/// A language server and checker for BNF, EBNF, Yacc, Lezer and other grammars. Without a command, it serves LSP.
#[derive(Parser)]
#[command(name = "grammar-ls", version, args_conflicts_with_subcommands = true)]
struct Arguments {
    /// Serve the Language Server Protocol on standard input and output (the default)
    #[arg(long)]
    stdio: bool,
    /// Some clients pass this. The `initialize` request names the same process
    #[arg(long = "clientProcessId", hide = true)]
    client_process_id: Option<u64>,
    #[command(subcommand)]
    command: Option<Command>,
}

#[derive(Subcommand)]
enum Command {
    /// Report the findings of files, folders or `-`
    Check(check::Arguments),
    /// Apply preferred fixes until none is left
    Fix(fix::Arguments),
    /// Align rules, keeping their notation and comments
    Fmt(fmt::Arguments),
    /// Print a grammar's sets, tables and automaton
    Report(report::Arguments),
    /// Run a grammar on an input
    Parse(parse::Arguments),
    /// Print a grammar's shortest sentences, or random ones
    Generate(generate::Arguments),
    /// Say what a finding's code or a conflict's cause means, or list the codes
    Explain(explain::Arguments),
    /// Print a completion script for a shell
    Completions { shell: clap_complete::Shell },
}

/// The exit status, mildest first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Status {
    Fine,
    /// Errors or warnings were found, or the input was rejected.
    Found,
    /// The call was wrong, or a file could not be read or written.
    Failed,
}

/// What a command has to print. The status is known first, so a closed pipe cannot change it.
struct Done {
    output: Vec<u8>,
    status: Status,
}

impl Done {
    fn new(output: impl Into<Vec<u8>>, status: Status) -> Done {
        Done { output: output.into(), status }
    }
}

/// Does what the command line of this process says.
pub fn run() -> ExitCode {
    let done = match Arguments::parse().command {
        None => {
            return crate::lsp::serve()
                .unwrap_or_else(|error| ExitCode::from(fail(&format!("cannot start the server: {error}")) as u8));
        }
        Some(Command::Check(arguments)) => Ok(check::run(&arguments)),
        Some(Command::Fix(arguments)) => Ok(fix::run(&arguments)),
        Some(Command::Fmt(arguments)) => Ok(fmt::run(&arguments)),
        Some(Command::Report(arguments)) => report::run(&arguments),
        Some(Command::Parse(arguments)) => parse::run(&arguments),
        Some(Command::Generate(arguments)) => generate::run(&arguments),
        Some(Command::Explain(arguments)) => Ok(explain::run(&arguments)),
        Some(Command::Completions { shell }) => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Arguments::command(), "grammar-ls", &mut script);
            Ok(Done::new(script, Status::Fine))
        }
    };
    let status = done.map_or_else(|complaint| fail(&complaint), |done| print(&done));
    ExitCode::from(status as u8)
}

fn print(done: &Done) -> Status {
    // Whether to colour was settled when the output was made. This only lets old Windows consoles show it.
    let mut stdout = anstream::AutoStream::always_ansi(std::io::stdout().lock());
    match stdout.write_all(&done.output).and_then(|()| stdout.flush()) {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => {
            fail(&format!("cannot write the output: {}", crate::files::cause(&error)))
        }
        _ => done.status,
    }
}

/// Writes a line to standard error, which may be closed too.
fn note(line: &str) {
    let _ = writeln!(std::io::stderr(), "{}", printable(line));
}

/// A grammar's text must not steer the terminal. The characters that could are written as in JSON, which stays valid.
fn printable(text: &str) -> String {
    let steers = |own: char| matches!(own, '\u{7}' | '\u{8}' | '\u{e}' | '\u{f}' | '\u{1b}' | '\u{80}'..='\u{9f}');
    let escaped = |piece: &str| match piece.chars().next_back().filter(|&last| steers(last)) {
        Some(last) => format!("{}\\u{:04x}", piece.trim_end_matches(last), u32::from(last)),
        None => piece.to_owned(),
    };
    text.split_inclusive(steers).map(escaped).collect()
}

fn fail_all(complaints: &[String]) -> Status {
    complaints.iter().map(|complaint| fail(complaint)).max().unwrap_or(Status::Fine)
}

fn fail(complaint: &str) -> Status {
    note(&format!("grammar-ls: {complaint}"));
    Status::Failed
}
