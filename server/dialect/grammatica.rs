//! Grammatica. Only content selects it.

use super::{Dialect, sablecc};
use crate::finding::Code;
use crate::{lower, syntax};

pub static DIALECT: Dialect = Dialect {
    name: "grammatica",
    tool: Some("Grammatica"),
    extensions: &[],
    languages: &[],
    reader: Some(&syntax::generators::GRAMMATICA),
    lower: lower::generators::grammatica::lower,
    is_top_down: true,
    is_bottom_up: false,
    refuses: &[Code::LeftRecursion, Code::Ll1Conflict, Code::DuplicateAlternative],
    directives: syntax::generators::GRAMMATICA_SECTIONS,
    empty: None,
    has_groups: Some(true),
    ..sablecc::DIALECT
};
