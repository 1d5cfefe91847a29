//! Why a conflict is there: its kind, and two derivations that show it.

mod both_ends;
pub mod bottom_up;
mod context;
mod investigation;
mod noncanonical;
pub mod provenance;
mod reach;
mod replay;
mod search;
mod shapes;
pub mod top_down;

use super::lr::Item;
use crate::grammar::Tree;
use crate::limits;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    Ambiguous,
    /// LR(1) would not have the conflict.
    Merge,
    /// No ambiguity parts here. If a small number of tokens is known to decide, this is it.
    Lookahead(Option<u8>),
    Unknown,
}

impl Verdict {
    /// More lookahead than this is not counted.
    pub const MOST_TOKENS: u8 = 4;

    pub fn tokens(self) -> Option<u8> {
        if let Verdict::Lookahead(tokens) = self { tokens } else { None }
    }

    pub fn name(self) -> &'static str {
        match self {
            Verdict::Ambiguous => "ambiguous",
            Verdict::Merge => "lalr-merge",
            Verdict::Lookahead(_) => "lookahead",
            Verdict::Unknown => "unknown",
        }
    }
}

#[derive(Debug)]
pub struct Explanation {
    pub verdict: Verdict,
    /// It is proved that the two sides can agree on any number of tokens.
    pub is_unbounded: bool,
    /// The two sides that the examples are for: the rival, then the reduction or the later alternative.
    pub items: [Item; 2],
    pub examples: [Example; 2],
}

#[derive(Clone, Debug)]
pub struct Example {
    pub tree: Tree,
    /// How many leaves are left of the conflict point.
    pub point: usize,
}

/// The steps for each of `count` groups. Those past the limit on their number get none.
fn steps_for(index: usize, count: usize) -> Option<usize> {
    let share = limits::SEARCH_STEPS_PER_FILE / count.min(limits::EXPLAINED_CONFLICTS);
    (index < limits::EXPLAINED_CONFLICTS).then_some(share.min(limits::SEARCH_STEPS_PER_CONFLICT))
}
