//! The head of a rule: perhaps a number, then a name and an arrow.

use super::notation::Frame;
use super::scan;
use crate::syntax::source::{Source, is_blank, is_name_character, is_space};
use crate::text::Span;

/// Longest first. The two private-use characters are the arrows of the Symbol and Wingdings fonts, pasted from slides.
pub const ARROWS: &[&str] = &[
    "\\longrightarrow",
    "\\rightarrow",
    "--->",
    "-->",
    "==>",
    "::=",
    ":==",
    "\\to",
    "->",
    "=>",
    ":=",
    "<-",
    "<=",
    "~>",
    "−>",
    "–>",
    "—>",
    "→",
    "←",
    "⟶",
    "⇒",
    "⟹",
    "➔",
    "➝",
    "➞",
    "🡪",
    "⩴",
    "≔",
    "\u{f0ae}",
    "\u{f0e0}",
    ":",
    "=",
    ">",
    "~",
];

/// Arrows that prose and programs are full of.
pub fn is_weak(arrow: &str) -> bool {
    matches!(arrow, ":" | "=" | ">" | ":=" | ":==" | "<=" | "<-" | "←" | "~")
}

#[derive(Clone, Debug)]
pub struct Head {
    pub name: Span,
    pub arrow: Span,
}

/// The head at `at`, with any arrow if `frame` is not settled yet. `seen` moves to the furthest offset looked at.
pub fn at(source: &Source, at: usize, frame: Option<&Frame>, seen: &mut usize) -> Option<Head> {
    let after_prefix = prefix_end(source, at, frame.is_none_or(|frame| frame.hash_heads));
    after_prefix
        .and_then(|start| unprefixed(source, start, frame, seen))
        .or_else(|| unprefixed(source, at, frame, seen))
}

fn unprefixed(source: &Source, start: usize, frame: Option<&Frame>, seen: &mut usize) -> Option<Head> {
    let end = scan::angled_name_end(source, start, true).or_else(|| scan::word_end(source, start, true))?;
    let mut end = source.skip(end, scan::is_prime);
    if frame.is_none_or(|frame| frame.spaced_names) {
        let phrase_end = scan::phrase_end(source, end);
        let next = source.skip(phrase_end, is_space);
        *seen = next.max(*seen);
        if source.from(next).starts_with('=') && !source.from(next).starts_with("==") {
            end = phrase_end;
        }
    }
    let arrow_start = source.skip(end, is_space);
    *seen = arrow_start.max(*seen);
    let rest = source.from(arrow_start);
    let arrow = match frame {
        // The file's own arrow goes first, so that `A:=B` is `A : = B` where rules use `:`.
        Some(frame) => frame.arrows.iter().filter(|arrow| rest.starts_with(**arrow)).max_by_key(|arrow| arrow.len()),
        None => ARROWS.iter().find(|arrow| rest.starts_with(**arrow)),
    }?;
    let is_other_sign = rest.starts_with("::") && *arrow == ":" || rest.starts_with("://") || rest.starts_with("== ");
    let is_header = frame.is_some_and(|frame| frame.header_words.iter().any(|word| *word == source.text[start..end]));
    (!is_other_sign && !is_header).then(|| Head { name: start..end, arrow: arrow_start..arrow_start + arrow.len() })
}

/// Past a rule's number (`1.`, `(2)`, `[3]`, `4`) or bullet.
fn prefix_end(source: &Source, at: usize, hash: bool) -> Option<usize> {
    let first = source.char_at(at)?;
    if first == '•' || (first == '#' && hash) {
        return Some(source.skip(at + first.len_utf8(), is_blank));
    }
    let digits = at + usize::from(matches!(first, '(' | '['));
    let digits_end = source.skip(digits, |character| character.is_ascii_digit());
    let end = source.skip(digits_end, |character| matches!(character, '.' | ')' | ']' | ':'));
    let is_part_of_name = end == digits_end && source.char_at(end).is_some_and(is_name_character);
    (digits_end > digits && !is_part_of_name).then(|| source.skip(end, is_blank))
}
