//! `grammar-ls report`

use std::path::PathBuf;

use super::input::Input;
use super::output::json_line;
use super::{Done, Status, printable};
use crate::ide;
use crate::render::report;
use crate::settings::ParserKind;
use crate::text::Unit;

#[derive(clap::Args)]
pub struct Arguments {
    #[arg(long, value_enum, default_value = "text")]
    format: Format,
    /// The kind of LR automaton to show
    #[arg(long, value_enum)]
    parser: Option<ParserKind>,
    #[command(flatten)]
    reading: super::input::Reading,
    /// A grammar file, or `-` for standard input
    file: PathBuf,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Format {
    Text,
    Json,
    /// One page that needs no network
    Html,
    /// The automaton, for Graphviz
    Dot,
}

pub fn run(arguments: &Arguments) -> Result<Done, String> {
    let input = Input::read(&arguments.file, &arguments.reading.with(arguments.parser))?;
    input.warn_of_errors();
    let facts = ide::report::report(&input.snapshot);
    let details =
        || ide::report::details(&input.snapshot, Unit::Utf16).map_err(|_| "the analysis was stopped".to_owned());
    let output = match arguments.format {
        Format::Text => report::text::report(&facts, &details()?),
        Format::Json => json_line(&report::json::report(&facts)),
        Format::Html => report::page::standalone(&input.name(), &facts, &details()?),
        Format::Dot => facts.states().map_or_else(
            || "digraph automaton { label=\"over the size limit\" }\n".to_owned(),
            |states| report::dot::automaton(&states),
        ),
    };
    Ok(Done::new(printable(&output), Status::Fine))
}
