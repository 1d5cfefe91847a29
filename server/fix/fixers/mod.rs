//! Each fixer turns one kind of problem into a fix or a refusal, or gives nothing where it does not apply.

mod antlr;
pub mod factor;
pub mod keyword;
pub mod markers;
mod operators;
pub mod postpone;
pub mod precedence;
pub mod recursion;
pub mod small;
pub mod unconflict;

pub use antlr::make_direct;

use super::Fix;
use super::writer::conventions::Conventions;
use crate::document::Snapshot;
use crate::finding::Problem;
use crate::rewrite::Style;

/// One fix for those of many problems that it can take. Trying a fix reads the whole file again, so thousands cannot be
/// tried one by one.
pub type Bulk = fn(&Snapshot, &[&Problem]) -> Option<Fix>;

/// With operators if the file has them and they serve, or else with rules.
pub fn in_own_style(snapshot: &Snapshot, fix: impl Fn(Style) -> Option<Fix>) -> Option<Fix> {
    let operators = Conventions::of(snapshot, &snapshot.parse.root()).operators();
    operators.and_then(&fix).filter(|fix| fix.outcome().is_some()).or_else(|| fix(Style::Rules))
}

/// With rules, where that is not the file's own style.
fn in_other_style(snapshot: &Snapshot, fix: impl Fn(Style) -> Option<Fix>) -> Option<Fix> {
    Conventions::of(snapshot, &snapshot.parse.root()).operators().and_then(|_| fix(Style::Rules))
}
