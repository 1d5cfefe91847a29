//! The typesetting round a grammar that was pasted from a LaTeX source.

use super::notation::{Notation, Switch};
use super::raw::bounded_line;
use crate::syntax::source::{Source, is_blank};

/// Commands that set their argument in some font, or do nothing that matters here.
const FONTS_AND_SPACES: &[&str] = &[
    "text", "textit", "texttt", "textbf", "textsf", "textrm", "textsc", "emph", "mathit", "mathtt", "mathbf", "mathsf",
    "mathrm", "mbox", "bf", "it", "tt", "rm", "quad", "qquad", "space", "enspace", "nonumber", "notag", "item", "left",
    "right", "big", "newline", "cr", "noindent", "hfill",
];
/// Commands whose arguments are no part of the grammar either.
const WITH_ARGUMENTS: &[&str] = &["begin", "end", "label", "tag", "hspace", "vspace", "section", "subsection"];

/// The end of the markup that starts at `at`.
pub fn end(source: &Source, at: usize) -> Option<usize> {
    match source.from(at).as_bytes() {
        [b'$' | b'&' | b'~' | b'{' | b'}', ..] => Some(at + 1),
        [b'^', b'*' | b'+' | b'?' | b'{', ..] => Some(at + 1),
        [b'\\', b'\\' | b',' | b';' | b':' | b'!' | b' ' | b'[' | b']' | b'(' | b')', ..] => Some(at + 2),
        [b'\\', ..] => {
            let mut end = source.skip(at + 1, |letter| letter.is_ascii_alphabetic());
            let command = &source.text[at + 1..end];
            if command.ends_with("color") {
                return Some(end + bounded_line(source, end).find('}')? + 1);
            } else if WITH_ARGUMENTS.contains(&command) {
                while source.from(end).starts_with('{') {
                    end += bounded_line(source, end).find('}')? + 1;
                }
            }
            (FONTS_AND_SPACES.contains(&command) || WITH_ARGUMENTS.contains(&command)).then_some(end)
        }
        _ => None,
    }
}

/// Past any markup at `at`, and the blanks after it.
#[inline]
pub fn skip(source: &Source, mut at: usize, notation: &Notation) -> usize {
    while notation.has(Switch::Latex)
        && let Some(end) = end(source, at)
    {
        at = source.skip(end, is_blank);
    }
    at
}
