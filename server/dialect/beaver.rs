//! Beaver.

use super::{Conflicts, Dialect, sablecc};
use crate::finding::Code;
use crate::{lower, syntax};

pub static DIALECT: Dialect = Dialect {
    name: "beaver",
    tool: Some("Beaver"),
    extensions: &["beaver"],
    languages: &[],
    reader: Some(&syntax::generators::BEAVER),
    lower: lower::generators::beaver::lower,
    refuses: &[Code::UnreachableRule, Code::NeverReduced],
    conflicts: Conflicts::ShiftWins,
    directives: syntax::generators::BEAVER_DIRECTIVES,
    precedence_marker: "@",
    reserved_names: &["error"],
    ..sablecc::DIALECT
};
