//! ANTLR 4. Its lowering reports the left recursion that it refuses, and it has no conflicts.

use super::{Conflicts, Dialect, sablecc};
use crate::{lower, syntax};

pub static DIALECT: Dialect = Dialect {
    name: "antlr",
    tool: Some("ANTLR"),
    extensions: &["g4"],
    languages: &["antlr", "antlr4"],
    reader: Some(&syntax::generators::antlr::READER),
    lower: lower::antlr::lower,
    is_bottom_up: false,
    conflicts: Conflicts::Open,
    directives: syntax::generators::antlr::KEYWORDS,
    has_groups: Some(true),
    has_ascii_names: false,
    reserved_names: &["EOF"],
    reads_neighbours: true,
    takes_rewrites: false,
    ..sablecc::DIALECT
};
