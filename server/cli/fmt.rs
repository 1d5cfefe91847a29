//! `grammar-ls fmt`

use std::path::PathBuf;

use super::{Done, Status, fail_all, input};
use crate::ide::format::format;
use crate::text::apply;

#[derive(clap::Args)]
pub struct Arguments {
    /// Print what would change instead of writing it, and exit with 1 if anything would
    #[arg(long)]
    check: bool,
    #[command(flatten)]
    reading: super::input::Reading,
    /// Files, folders, or `-` to filter standard input
    #[arg(required = true, value_name = "PATH")]
    paths: Vec<PathBuf>,
}

pub fn run(arguments: &Arguments) -> Done {
    let (outputs, complaints) = input::for_each(&arguments.paths, &arguments.reading.with(None), |input| {
        let edits =
            format(&input.snapshot).map_err(|reason| format!("{} is left as it was: {reason}", input.name()))?;
        let text = apply(&input.snapshot.text, &edits);
        if arguments.check { input.diff(&text) } else { input.write(&text) }
    });
    let would_change = arguments.check && outputs.iter().any(|diff| !diff.is_empty());
    Done::new(outputs.concat(), fail_all(&complaints).max(if would_change { Status::Found } else { Status::Fine }))
}
