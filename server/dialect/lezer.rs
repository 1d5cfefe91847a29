//! Lezer. Only content selects it.

use super::{Conflicts, Dialect, Layout, Tokens, bnf};
use crate::{lower, syntax};

pub static DIALECT: Dialect = Dialect {
    name: "lezer",
    tool: Some("Lezer"),
    extensions: &[],
    reader: Some(&syntax::lezer::READER),
    lower: lower::lezer::lower,
    is_top_down: false,
    conflicts: Conflicts::Refused,
    directives: syntax::lezer::DIRECTIVES,
    inner_keywords: syntax::lezer::INNER_KEYWORDS,
    layout: Layout::Braces,
    empty: Some("\"\""),
    tokens: Tokens::Defined,
    start_directive: None,
    parser_directive: None,
    has_markers: true,
    takes_precedence: false,
    has_node_names: true,
    ..bnf::DIALECT
};
