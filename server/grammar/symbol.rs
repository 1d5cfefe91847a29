//! Symbols and the indexes that name them.

use std::sync::Arc;

use super::id_type;

id_type!(TerminalId);
id_type!(RuleId);
id_type!(ProductionId);
id_type!(
    /// A place in the source, numbered in reading order. Moving text about leaves the numbers as they are.
    Site
);

/// End of input.
pub const END: TerminalId = TerminalId::from_raw_unchecked(0);

/// A symbol's name, spelled as in the file.
pub type Name = Arc<str>;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Symbol {
    Terminal(TerminalId),
    Rule(RuleId),
}

impl Symbol {
    pub fn rule(self) -> Option<RuleId> {
        match self {
            Symbol::Rule(rule) => Some(rule),
            Symbol::Terminal(_) => None,
        }
    }

    pub fn terminal(self) -> Option<TerminalId> {
        match self {
            Symbol::Terminal(terminal) => Some(terminal),
            Symbol::Rule(_) => None,
        }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Terminal {
    pub name: Name,
    pub precedence: Option<Precedence>,
}

impl Terminal {
    pub fn named(name: &str) -> Terminal {
        Terminal { name: name.into(), precedence: None }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Precedence {
    /// Counts from 1; a higher level binds tighter.
    pub level: u32,
    pub associativity: Associativity,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Associativity {
    Left,
    Right,
    /// Two operators of this level side by side are a syntax error.
    NonAssociative,
    /// A tie stays a conflict.
    Unspecified,
}

impl Associativity {
    pub fn directive(self) -> &'static str {
        match self {
            Associativity::Left => "%left",
            Associativity::Right => "%right",
            Associativity::NonAssociative => "%nonassoc",
            Associativity::Unspecified => "%precedence",
        }
    }
}
