//! `grammar-ls report`

use std::path::PathBuf;

use super::input::Input;
use super::output::json_line;
use super::{Done, Status};
use crate::ide;
use crate::render::report;
use crate::settings::ParserKind;

#[derive(clap::Args)]
pub struct Arguments {
    #[arg(long, value_enum, default_value = "text")]
    format: Format,
    /// The kind of LR automaton to show
    #[arg(long, value_enum)]
    parser: Option<ParserKind>,
    /// A grammar file, or `-` for standard input
    file: PathBuf,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Format {
    Text,
    Json,
}

pub fn run(arguments: &Arguments) -> Result<Done, String> {
    let input = Input::read(&arguments.file, arguments.parser)?;
    input.warn_of_errors();
    let output = match arguments.format {
        Format::Json => json_line(&report::json::report(&ide::report::report(&input.snapshot))),
        Format::Text => String::new(),
    };
    Ok(Done::new(output, Status::Fine))
}
