//! Which of the three dialects a file is in. Content decides before the extension.

use memchr::memmem;

use super::bnf;
use super::source::{Source, is_blank, is_space};
use crate::text::{is_line_break, line_end};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Dialect {
    Bnf,
    Yacc,
    Lezer,
}

impl Dialect {
    pub fn name(self) -> &'static str {
        match self {
            Dialect::Bnf => "bnf",
            Dialect::Yacc => "yacc",
            Dialect::Lezer => "lezer",
        }
    }

    pub(super) fn of_content(text: &str) -> Option<Dialect> {
        let after_line_start = |at: usize, also: &[&str]| {
            let before = text[..at].trim_end_matches(is_blank);
            before.is_empty() || before.ends_with(is_line_break) || also.iter().any(|end| before.ends_with(end))
        };
        let is_separator = |at: usize| {
            let after = text[at + 2..].trim_start_matches(is_blank);
            let ends_line = after.is_empty() || after.starts_with(['\n', '\r', '/']);
            // `%% start: a ;` is Yacc too, but `%% A title` is a remark in TeX's manner.
            let starts_rule =
                after.trim_start_matches(|name: char| name.is_alphanumeric() || "_ ".contains(name)).starts_with(':')
                    && after.split(':').next().is_some_and(|name| !name.trim().contains(' '));
            after_line_start(at, &[]) && (ends_line || starts_rule)
        };
        if let Some(separator) = memmem::find_iter(text.as_bytes(), "%%").find(|&at| is_separator(at)) {
            return Some(if has_other_arrow(text, separator) { Dialect::Bnf } else { Dialect::Yacc });
        }
        let is_declaration = |at: usize| {
            let after = |keyword: &str| text[at..].strip_prefix(keyword).map(str::trim_start);
            let opens_block =
                ["@tokens", "@skip", "@precedence"].into_iter().filter_map(after).any(|rest| rest.starts_with('{'));
            let names_top = after("@top").is_some_and(|rest| {
                !text[at + 4..].starts_with(char::is_alphanumeric) && !rest.starts_with(['-', ':', '='])
            });
            (opens_block || names_top) && after_line_start(at, &["}", "*/"])
        };
        memchr::memchr_iter(b'@', text.as_bytes()).any(is_declaration).then_some(Dialect::Lezer)
    }
}

/// Whether the first rule after the `%%` has an arrow that no Yacc has. grmtools writes `name -> Type:`.
fn has_other_arrow(text: &str, separator: usize) -> bool {
    let source = Source::new(text);
    let start = source.skip(separator + 2, is_space);
    let line = &text[start..line_end(text, start)];
    match bnf::arrow_at(&source, start) {
        Some("::" | "::=" | "=" | "→") => true,
        Some("->") => !line.contains(':') && line.contains('|'),
        _ => false,
    }
}
