//! SableCC 3.

use super::{Conflicts, Dialect, Layout, Tokens, bnf};
use crate::{lower, syntax};

pub static DIALECT: Dialect = Dialect {
    name: "sablecc",
    tool: Some("SableCC"),
    extensions: &["sablecc"],
    languages: &["scc"],
    reader: Some(&syntax::generators::SABLECC),
    lower: lower::generators::sablecc::lower,
    is_top_down: false,
    conflicts: Conflicts::Refused,
    directives: syntax::generators::SABLECC_SECTIONS,
    inner_keywords: &[],
    layout: Layout::Free,
    empty: Some(""),
    tokens: Tokens::Defined,
    start_directive: None,
    parser_directive: None,
    takes_precedence: false,
    precedence_marker: "",
    has_groups: Some(false),
    has_aliases: true,
    has_ascii_names: true,
    ..bnf::DIALECT
};
