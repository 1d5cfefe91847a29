//! Everything that analysis depends on. Two texts with equal models share their results.

use super::Written;
use super::lezer::Spec;

#[derive(Debug, Default, PartialEq)]
pub struct Model {
    pub written: Written,
    pub generator: Generator,
}

impl Model {
    /// Yacc has none, which spares its large grammars a walk on each edit.
    pub fn groups(&self) -> usize {
        if matches!(self.generator, Generator::Bison { .. }) { 0 } else { self.written.groups() }
    }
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
    SableCc,
    Beaver,
    Grammatica,
}

impl Generator {
    /// Whether a rule makes a value or a node, so that no other rule can stand for it.
    pub fn builds_values(&self) -> bool {
        *self != Generator::Textbook
    }

    pub fn has_actions(&self) -> bool {
        matches!(self, Generator::Bison { .. } | Generator::Beaver | Generator::SableCc)
    }

    /// Whether marks at places in the text settle conflicts.
    pub fn has_markers(&self) -> bool {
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
