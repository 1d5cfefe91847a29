//! Yacc, as Bison reads it.

use super::{Conflicts, Dialect, Layout, Tokens, bnf};
use crate::{lower, syntax};

pub static DIALECT: Dialect = Dialect {
    name: "yacc",
    tool: Some("Bison"),
    extensions: &["y", "yy", "ypp"],
    languages: &["yacc", "bison"],
    reader: Some(&syntax::yacc::READER),
    lower: lower::yacc::lower,
    check: lower::yacc::verdict::report,
    is_top_down: false,
    conflicts: Conflicts::Defaulted,
    start_must_finish: true,
    directives: syntax::yacc::DIRECTIVES,
    layout: Layout::Paragraphs,
    empty: Some("/* empty */"),
    tokens: Tokens::Declared,
    parser_directive: Some(|parser| format!("%define lr.type {}", parser.name().trim_end_matches('1'))),
    has_values: true,
    has_ascii_names: true,
    reserved_names: &["error", "YYEOF", "YYerror", "YYUNDEF"],
    ..bnf::DIALECT
};
