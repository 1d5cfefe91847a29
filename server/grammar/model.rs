//! Everything that analysis depends on. Two texts with equal models share their results.

use super::Written;
use super::lezer::Spec;

#[derive(Debug, Default, PartialEq)]
pub struct Model {
    pub written: Written,
    pub generator: Generator,
}

/// Whose rules decide what a conflict is.
#[derive(Debug, Default, PartialEq)]
pub enum Generator {
    #[default]
    Textbook,
    Bison {
        keep_unreachable_states: bool,
    },
    Lezer(Box<Spec>),
}

impl Generator {
    /// Whether it builds no parser at all while a conflict is left.
    pub fn refuses_conflicts(&self) -> bool {
        matches!(self, Generator::Lezer(_))
    }
}

/// How a terminal looks in input.
#[derive(Clone, Debug, PartialEq)]
pub enum Spelling {
    Text(String),
    Range(char, char),
    Regex(String),
    /// Any one character of these ranges, in a grammar that is spelled out by characters.
    Characters(Vec<(char, char)>),
}
