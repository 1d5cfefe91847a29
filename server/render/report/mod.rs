//! The report on a grammar, in each of its formats.

pub mod json;

use crate::analysis::lr::Algorithm;
use crate::analysis::{Analysis, Lr};

/// What a report is made from.
pub struct Report<'a> {
    pub analysis: &'a Analysis,
    pub dialect: &'static str,
    /// How the file was read, one aspect an entry.
    pub notation: Vec<String>,
    pub algorithm: Algorithm,
    /// `None` if the automaton is over the limit.
    pub lr: Option<&'a Lr>,
}
