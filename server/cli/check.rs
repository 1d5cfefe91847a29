//! `grammar-ls check`

use std::path::PathBuf;

use super::output::{self, Checked};
use super::{Done, Status, fail_all, input, printable};
use crate::finding::{Finding, Severity};
use crate::findings::{Stage, findings};
use crate::settings::ParserKind;

#[derive(clap::Args)]
pub struct Arguments {
    #[arg(long, value_enum, default_value = "human")]
    format: Format,
    /// Keep only the findings that matter for this parser
    #[arg(long, value_enum)]
    parser: Option<ParserKind>,
    /// Exit with 0 even if there are errors or warnings
    #[arg(long)]
    exit_zero: bool,
    #[command(flatten)]
    reading: super::input::Reading,
    /// Files, folders, or `-` for standard input
    #[arg(required = true, value_name = "PATH")]
    paths: Vec<PathBuf>,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Format {
    Human,
    Json,
    /// Annotations for GitHub Actions
    Github,
    Sarif,
}

pub fn counts_against(finding: &Finding) -> bool {
    finding.severity <= Severity::Warning
}

pub fn run(arguments: &Arguments) -> Done {
    let (files, complaints) = input::for_each(&arguments.paths, &arguments.reading.with(arguments.parser), |input| {
        Ok(Checked { findings: findings(&input.snapshot, Stage::Examples).expect("a command cancels nothing"), input })
    });
    let has_faults = !arguments.exit_zero && files.iter().flat_map(|file| &file.findings).any(counts_against);
    let output = match arguments.format {
        Format::Human => output::human::write(&files),
        Format::Json => printable(&output::json::write(&files)),
        Format::Github => printable(&output::github::write(&files)),
        Format::Sarif => printable(&output::sarif::write(&files, &complaints)),
    };
    // The process is about to end, and freeing a large analysis piece by piece takes a while.
    std::mem::forget(files);
    Done::new(output, fail_all(&complaints).max(if has_faults { Status::Found } else { Status::Fine }))
}
