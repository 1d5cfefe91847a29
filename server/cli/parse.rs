//! `grammar-ls parse`

use std::path::{Path, PathBuf};

use serde::Serialize;
use serde_json::value::RawValue;

use super::input::{Input, read_text};
use super::output::json_line;
use super::{Done, Status, printable};
use crate::document::run::{Failure, Parser, Runner};
use crate::interpret::Method;
use crate::render::parse::{Parsed, View};
use crate::render::{json, phrase};

#[derive(clap::Args)]
pub struct Arguments {
    #[arg(long, value_enum, default_value = "text")]
    format: Format,
    #[arg(long, value_enum, default_value = "general")]
    parser: Parser,
    /// What to print as text. The default is the tree, after the trace if the parser is not `general`
    #[arg(long, value_enum, value_delimiter = ',')]
    show: Vec<View>,
    /// Print only the verdict and the errors
    #[arg(long, short, conflicts_with = "show")]
    quiet: bool,
    /// Read the input from this file, or from standard input for `-`
    #[arg(long, value_name = "PATH", conflicts_with = "input")]
    input_file: Option<PathBuf>,
    #[command(flatten)]
    reading: super::input::Reading,
    /// A grammar file
    file: PathBuf,
    /// Names of terminals, or text for the grammar's literals and patterns to split. `-` reads standard input
    #[arg(required_unless_present = "input_file", allow_hyphen_values = true)]
    input: Option<String>,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Format {
    #[value(alias = "human")]
    Text,
    Json,
}

#[derive(Serialize)]
struct Output {
    accepted: bool,
    trees: Vec<Box<RawValue>>,
    errors: Vec<serde_json::Value>,
    #[serde(skip_serializing_if = "Option::is_none")]
    caveat: Option<String>,
}

pub fn run(arguments: &Arguments) -> Result<Done, String> {
    let grammar = Input::read_grammar(&arguments.file, &arguments.reading.with(None))?;
    let input = match (&arguments.input_file, arguments.input.as_deref().unwrap_or_default()) {
        (Some(path), _) => read_text(path)?,
        (None, "-") => read_text(Path::new("-"))?,
        (None, text) => text.to_owned(),
    };
    let views = match &arguments.show[..] {
        _ if arguments.quiet || arguments.format == Format::Json => &[][..],
        [] if arguments.parser == Parser::General => &[View::Tree],
        [] => &[View::Trace, View::Tree],
        chosen => chosen,
    };
    let parse = || {
        let runner = Runner::new(&grammar.snapshot)?.tracing(views.contains(&View::Trace));
        let parsed = runner.run(arguments.parser.method(), &input)?;
        let output =
            if arguments.format == Format::Json { json_line(&as_json(&runner, &parsed)?) } else { parsed.text(views) };
        Ok(Done::new(printable(&output), if parsed.is_accepted() { Status::Fine } else { Status::Found }))
    };
    parse().map_err(|failure: Failure| format!("cannot parse with {}: {failure}", grammar.name()))
}

fn as_json<'a>(runner: &Runner<'a>, parsed: &Parsed<'a>) -> Result<Output, Failure> {
    // Trees index the report's productions. For EBNF a top-down parser uses others, so the general one builds them.
    let needs_other_trees = parsed.is_accepted() && !std::sync::Arc::ptr_eq(&parsed.run.grammar, &parsed.plain.grammar);
    let other = needs_other_trees.then(|| runner.run(Method::General, parsed.input)).transpose()?;
    let trees = other.as_ref().unwrap_or(parsed).run.trees.iter().take(parsed.run.trees.len());
    let errors = parsed.run.errors.iter().zip(parsed.error_positions()).map(|(error, at)| {
        let expected: Vec<&str> = phrase::ordered(error.expected.iter()).into_iter().map(|terminal| &*parsed.run.grammar.terminals[terminal].name).collect();
        serde_json::json!({"line": at.line + 1, "column": at.column + 1, "message": parsed.complaint(error), "expected": expected, "recovery": parsed.recovery(error)})
    });
    Ok(Output {
        accepted: parsed.is_accepted(),
        trees: trees.map(|tree| json::tree(&parsed.plain.grammar, tree)).collect(),
        errors: errors.collect(),
        caveat: parsed.caveat.clone(),
    })
}
