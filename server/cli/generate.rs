//! `grammar-ls generate`

use std::path::PathBuf;

use itertools::Itertools;

use super::input::Input;
use super::{Done, Status, note, printable};
use crate::document::run::Runner;
use crate::interpret::generate::Generator;
use crate::limits;
use crate::text::counted;

#[derive(clap::Args)]
pub struct Arguments {
    /// How many sentences to print
    #[arg(long, short = 'n', default_value_t = 10, value_parser = clap::value_parser!(u32).range(..=1_000_000))]
    count: u32,
    /// Print random sentences instead of the shortest. The same seed gives the same ones
    #[arg(long)]
    seed: Option<u64>,
    /// The most terminals in a random sentence, unless the shortest has more
    #[arg(long, default_value_t = 30, requires = "seed", value_parser = clap::value_parser!(u32).range(..=1_000_000))]
    max_length: u32,
    #[command(flatten)]
    reading: super::input::Reading,
    /// A grammar file, or `-` for standard input
    file: PathBuf,
}

pub fn run(arguments: &Arguments) -> Result<Done, String> {
    let input = Input::read_grammar(&arguments.file, &arguments.reading.with(None))?;
    let snapshot = input.snapshot.runnable();
    let lexicon = Runner::new(snapshot).map_err(|failure| failure.to_string())?.lexicon;
    let generator = Generator::new(&snapshot.analysis().top_down().grammar, snapshot.lowered().declared.error_token);
    match generator.least_length() {
        None => return Err(format!("{} has no sentences, since its start symbol can never finish", input.name())),
        Some(length) if length > limits::PARSE_STEPS => {
            return Err(format!(
                "the shortest sentence of {} is over the limit of {} terminals",
                input.name(),
                limits::PARSE_STEPS
            ));
        }
        Some(_) => {}
    }
    let count = arguments.count as usize;
    let sentences = match arguments.seed.map(fastrand::Rng::with_seed) {
        Some(mut random) => (0..count).map(|_| generator.random(arguments.max_length as usize, &mut random)).collect(),
        None => {
            let (found, ended) = generator.shortest(count, &mut snapshot.analysis().budget(4 * limits::PARSE_STEPS));
            ended.err().into_iter().for_each(|_| {
                note(&format!(
                    "grammar-ls: the search reached its step limit after {}",
                    counted(found.len(), "sentence")
                ))
            });
            found
        }
    };
    let gap = if snapshot.lowered().declared.has_characters { "" } else { " " };
    let lines = sentences
        .iter()
        .map(|sentence: &Vec<_>| sentence.iter().map(|terminal| &lexicon.spelled[terminal.index()]).join(gap) + "\n");
    Ok(Done::new(printable(&lines.collect::<String>()), Status::Fine))
}
