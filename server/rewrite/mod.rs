//! A grammar to another with the same sentences, one transformation a file. Nothing here knows text: the rules that a
//! rewrite adds have no names yet, and the elements that it moves keep their sites.
//!
//! Each is a sequence of laws that keep the language: unfold, fold, distribute, Arden's rule, and dropping what is
//! unreachable or derived twice. Only `layers` and `dangling_else` are not, and they `verify` their results.

mod covered;
pub mod dangling_else;
mod draft;
pub mod duplicate;
mod ends;
pub mod extract;
pub mod factor;
pub mod inline;
pub mod layers;
mod left_corner;
mod moves;
mod nonempty;
pub mod operations;
pub mod operators;
pub mod postpone;
mod precedence;
pub mod recursion;
mod shapes;
pub mod tidy;
pub mod to_bnf;
pub mod verify;

pub use draft::{Fresh, Purpose, Rewrite, choice};

/// How a rewrite expresses a choice or a list that it introduces.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Style {
    Rules,
    /// With EBNF operators, which include `+` unless the file writes only `{ }` and `[ ]`.
    Operators {
        plus: bool,
    },
}
