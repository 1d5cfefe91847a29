//! BNF and EBNF. Other rows take from this one what they do not state.

use super::{Conflicts, Dialect, Layout, Tokens};
use crate::{lower, syntax};

pub static DIALECT: Dialect = Dialect {
    name: "bnf",
    tool: None,
    extensions: &["grammar", "bnf", "ebnf", "abnf", "gbnf"],
    languages: &[],
    reader: None,
    lower: lower::bnf::lower,
    check: |_, _, _, _| {},
    is_top_down: true,
    is_bottom_up: true,
    refuses: &[],
    conflicts: Conflicts::Open,
    start_must_finish: false,
    directives: syntax::bnf::DIRECTIVES,
    inner_keywords: &[
        ("%prec", "this alternative takes the precedence of a terminal"),
        ("%empty", "the empty alternative"),
    ],
    layout: Layout::Lines,
    empty: Some("ε"),
    tokens: Tokens::AllOrNone,
    start_directive: Some("%start"),
    parser_directive: Some(|parser| format!("%parser {}", parser.name())),
    has_markers: false,
    takes_precedence: true,
    precedence_marker: "%prec",
    has_groups: None,
    has_aliases: false,
    reads_neighbours: false,
    takes_rewrites: true,
    has_values: false,
    has_node_names: false,
    has_ascii_names: false,
    reserved_names: &[],
};
