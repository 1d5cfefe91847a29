//! Each fixer turns one kind of problem into a fix or a refusal, or gives nothing where it does not apply.

pub mod factor;
pub mod keyword;
pub mod markers;
pub mod precedence;
pub mod recursion;
pub mod small;
pub mod unconflict;

use super::Fix;
use crate::document::Snapshot;
use crate::finding::Problem;
use crate::grammar::{RuleId, Site};

/// A rule, and the part of it to mend.
pub type Place = (RuleId, Site);

/// One fix for many problems. Trying a fix reads the whole file again, so thousands cannot be tried one by one.
#[derive(Clone, Copy)]
pub struct Bulk {
    /// Where the problem is, if the problem is plain enough.
    pub place: fn(&Snapshot, &Problem) -> Option<Place>,
    pub fix: fn(&Snapshot, &[Place]) -> Option<Fix>,
}
