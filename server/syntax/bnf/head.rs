//! The head of a rule: perhaps a number, then a name and an arrow.

use super::notation::{Heads, Notation, Standard, Switch};
use super::{markup, names, raw};
use crate::syntax::source::{Source, is_blank, is_name_character, is_space};
use crate::text::{Span, is_line_break, next_line};

/// Longest first. The two private-use characters are the arrows of the Symbol and Wingdings fonts, pasted from slides.
pub const ARROWS: &[&str] = &[
    "\\longrightarrow",
    "\\rightarrow",
    "\\Rightarrow",
    "\\coloneqq",
    "---->",
    "--->",
    "-->",
    "==>",
    "::=",
    ":==",
    ":::",
    "=::",
    "\\to",
    "->",
    "=>",
    ":=",
    "::",
    ":-",
    "=/",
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
    matches!(arrow, ":" | "::" | ":::" | ":-" | "=" | "=/" | ">" | ":=" | ":==" | "<=" | "<-" | "←" | "~")
}

#[derive(Clone, Debug)]
pub struct Head {
    pub name: Span,
    /// Empty in a notation without one.
    pub arrow: Span,
    /// Past the arrow, and past a `one of` after it.
    pub end: usize,
    /// Each word of the body is an alternative.
    pub is_one_of: bool,
    /// The name has spaces or signs.
    pub is_long: bool,
}

/// The head at `at`, in a line with that `indent`. `seen` moves to the furthest offset looked at.
pub fn at(source: &Source, at: usize, indent: u32, notation: &Notation, seen: &mut usize) -> Option<Head> {
    let at = markup::skip(source, at, notation);
    let after_prefix = prefix_end(source, at, notation).map(|end| markup::skip(source, end, notation));
    after_prefix
        .and_then(|start| unprefixed(source, start, indent, notation, seen))
        .or_else(|| unprefixed(source, at, indent, notation, seen))
}

fn unprefixed(source: &Source, start: usize, indent: u32, notation: &Notation, seen: &mut usize) -> Option<Head> {
    let (name, after) = names::wrapped(source, start, notation).or_else(|| {
        let end = names::end(source, start)?;
        Some((start..end, end))
    })?;
    if notation.names.header_words.iter().any(|word| *word == source.text[name.clone()]) {
        return None;
    }
    let without_arrow = Head { name: name.clone(), arrow: after..after, end: after, is_one_of: false, is_long: false };
    match notation.heads {
        Heads::Arrow => with_arrow(source, name.clone(), after, notation, seen).or_else(|| {
            let end = if notation.has(Switch::LongNames) { names::long_end(source, name.end)? } else { return None };
            let head = with_arrow(source, start..end, end, notation, seen)?;
            // `Long names:` is a heading.
            let is_heading = matches!(&source.text[head.arrow.clone()], ":" | ">" | "~");
            (!is_heading && after == name.end).then_some(Head { is_long: true, ..head })
        }),
        Heads::OwnLine => {
            let below = next_line(source.text, after);
            let first = source.skip(below, is_blank);
            *seen = first.max(*seen);
            let has_body = source.char_at(first).is_some_and(|next| !is_line_break(next));
            (raw::ends_line(source, after) && has_body && raw::indentation(&source.text[below..first]) > indent)
                .then_some(without_arrow)
        }
        Heads::FirstWord => {
            (source.char_at(after).is_some_and(is_blank) && !raw::ends_line(source, after)).then_some(without_arrow)
        }
    }
}

fn with_arrow(source: &Source, name: Span, after: usize, notation: &Notation, seen: &mut usize) -> Option<Head> {
    let after = if notation.is(Standard::Spec) { parameters_end(source, after).unwrap_or(after) } else { after };
    let one_of_before = one_of_end(source, after);
    let start = markup::skip(source, source.skip(one_of_before.unwrap_or(after), is_space), notation);
    *seen = start.max(*seen);
    let rest = source.from(start);
    let first = rest.bytes().next()?;
    let fitting = notation.arrows.iter().filter(|arrow| arrow.as_bytes()[0] == first && rest.starts_with(**arrow));
    // The file's own arrow goes first, so that `A:=B` is `A : = B` where rules use `:`.
    let arrow = fitting.max_by_key(|arrow| arrow.len())?;
    let end = start + arrow.len();
    let is_other_sign = (arrow.starts_with(':') && rest.starts_with("::") && source.from(end).starts_with([':', '=']))
        || (*arrow == "::" && source.char_at(end).is_some_and(is_name_character))
        || (first == b'\\' && *arrow == "\\to" && rest.starts_with("\\top"))
        || rest.starts_with("://")
        || rest.starts_with("== ");
    // `12:30` and `50ms:` are from a sample of the language.
    let is_number = is_weak(arrow) && source.text[name.clone()].starts_with(|first: char| first.is_ascii_digit());
    if is_other_sign || is_number {
        return None;
    }
    // Java has it on a line of its own.
    let below = source.skip(end, is_space);
    *seen = below.max(*seen);
    let list = if source.from(below).starts_with('(') { below } else { end };
    let one_of_after = if arrow.ends_with(':') { one_of_end(source, list) } else { None };
    let is_one_of = one_of_before.or(one_of_after).is_some();
    Some(Head { name, arrow: start..end, end: one_of_after.unwrap_or(end), is_one_of, is_long: false })
}

/// Past ECMAScript's `[In, Yield]`.
pub fn parameters_end(source: &Source, at: usize) -> Option<usize> {
    let inside = source.from(at).strip_prefix('[')?;
    let end = source.skip(at + 1, |character| is_name_character(character) || "?+~, ".contains(character));
    let is_parameter = inside.trim_start_matches(['?', '+', '~']).starts_with(char::is_uppercase);
    (is_parameter && source.from(end).starts_with(']')).then_some(end + 1)
}

pub fn one_of_end(source: &Source, at: usize) -> Option<usize> {
    let start = source.skip(at, is_blank);
    let phrase = ["one of", "(one of)"].into_iter().find(|phrase| source.from(start).starts_with(phrase))?;
    Some(start + phrase.len()).filter(|&end| !source.char_at(end).is_some_and(is_name_character))
}

/// Past a rule's number or bullet.
fn prefix_end(source: &Source, at: usize, notation: &Notation) -> Option<usize> {
    let first = source.char_at(at)?;
    let after = if first == '#' { source.skip(at, |mark| mark == '#') } else { at + first.len_utf8() };
    let is_bullet = match first {
        '•' => true,
        '-' | '*' => source.from(after).starts_with(' '),
        '#' => notation.names.hashed,
        '$' => notation.heads == Heads::OwnLine,
        _ => false,
    };
    let end = if is_bullet { after } else { number_end(source, at)? };
    Some(source.skip(end, is_blank))
}

/// Past `1.`, `(2)`, `[3a]`, `4` or `5.1`.
pub fn number_end(source: &Source, at: usize) -> Option<usize> {
    let is_bracketed = source.from(at).starts_with(['(', '[']);
    let digits = at + usize::from(is_bracketed);
    source.char_at(digits).filter(char::is_ascii_digit)?;
    let digits_end = source.skip(digits, |character| {
        character.is_ascii_digit() || character == '.' || (is_bracketed && character.is_ascii_lowercase())
    });
    let end = source.skip(digits_end, |character| matches!(character, '.' | ')' | ']' | ':'));
    let is_part_of_name =
        source.text[..end].ends_with(is_name_character) && source.char_at(end).is_some_and(is_name_character);
    (!is_part_of_name).then_some(end)
}
