//! Quoted terminals and character classes: where they end, and what they stand for.

use super::notation::{Notation, Sign, Standard, Switch, Usage};
use super::raw::{RawKind, bounded_line};
use crate::syntax::source::{Source, is_blank};

pub fn quoted(source: &Source, at: usize, notation: &Notation) -> Option<(RawKind, usize)> {
    let opener = source.char_at(at)?;
    let closers: &[char] = match opener {
        '‘' | '’' => &['’', '‘', '\''],
        '“' | '”' | '„' => &['”', '“', '"'],
        '`' => &['`', '\'', '´'],
        _ => &[opener],
    };
    let start = at + opener.len_utf8();
    let line = bounded_line(source, start);
    let before_space = line.chars().next().is_none_or(is_blank);
    if before_space && notation.has(Switch::BareQuotes) {
        return None;
    }
    let ends_symbol = |rest: &str| rest.chars().next().is_none_or(|next| is_blank(next) || "|)]},;*+?".contains(next));
    // `'''` and `'\'` are how people write a quote and a backslash when they do not think of escapes.
    let lone: &[char] = if opener == '`' { &['`', '\''] } else { &[opener, '\\'] };
    let after_lone = line.strip_prefix(lone).and_then(|rest| rest.strip_prefix(closers));
    if let Some(rest) = after_lone.filter(|rest| ends_symbol(rest) && !notation.is(Standard::Gbnf)) {
        return Some((RawKind::Quoted, start + line.len() - rest.len()));
    }
    let has_escapes = opener != '`' && !notation.has(Switch::NoEscapes);
    match position_after(line, has_escapes, |character| closers.contains(&character)) {
        Some(end) => Some((RawKind::Quoted, start + end)),
        None if lacks_only_its_quote(line, notation) => Some((RawKind::Quoted, start + line.trim_end().len())),
        None if opener == '`' || (before_space && !notation.is_ebnf()) => None,
        None => Some((RawKind::Unclosed, start + line.trim_end().len())),
    }
}

/// A copy of a specification is read by no generator, and a word that ends its line can only end there.
fn lacks_only_its_quote(rest_of_line: &str, notation: &Notation) -> bool {
    let word = rest_of_line.trim_end();
    notation.standard.is_some_and(|standard| !standard.is_strict())
        && word.len() > 1
        && word.chars().all(char::is_alphanumeric)
}

pub fn is_unclosed(literal: &str) -> bool {
    literal.ends_with(char::is_alphanumeric)
}

/// Just past the first `wanted` character that no backslash hides.
fn position_after(line: &str, has_escapes: bool, mut wanted: impl FnMut(char) -> bool) -> Option<usize> {
    let mut characters = line.char_indices();
    while let Some((index, character)) = characters.next() {
        if character == '\\' && has_escapes {
            characters.next();
        } else if wanted(character) {
            return Some(index + character.len_utf8());
        }
    }
    None
}

pub fn regex_end(source: &Source, at: usize) -> Option<usize> {
    let mut in_class = false;
    let closes = |character: char| {
        in_class = character == '[' || (in_class && character != ']');
        character == '/' && !in_class
    };
    position_after(bounded_line(source, at + 1), true, closes).map(|length| at + 1 + length)
}

/// `[a-z]` and `[^"]` are character classes, where `[a-list]` is an optional part.
pub fn class_end(source: &Source, at: usize, notation: &Notation) -> Option<usize> {
    let line = bounded_line(source, at + 1);
    let length = position_after(line, !notation.has(Switch::NoEscapes), |character| character == ']')?;
    let inside = &line[..length - 1];
    let usage = notation.usage(Sign::Brackets);
    let is_name = || inside.chars().all(|part| part.is_alphanumeric() || "-_".contains(part));
    if usage == Usage::Class || (usage == Usage::Token && is_name()) {
        return if inside.is_empty() { None } else { Some(at + 1 + length) };
    }
    if notation.is(Standard::Abnf) || notation.is(Standard::Sql) {
        return None;
    }
    let is_range = |ends: &[u8]| ends[1] == b'-' && ends[0] < ends[2] && are_alike(ends[0].into(), ends[2].into());
    let is_lower = |run: &[u8]| run.iter().all(u8::is_ascii_lowercase);
    let has_word = inside.as_bytes().windows(3).any(is_lower) && !inside.contains("a-z");
    let has_range =
        inside.as_bytes().windows(3).any(is_range) && !has_word && !inside.trim_start().starts_with(['<', '"', '\'']);
    let is_both_cases = matches!(inside.as_bytes(), [one, other] if one != other && one.eq_ignore_ascii_case(other));
    let has_class_syntax = (inside.starts_with(['^', '\\']) && !notation.has(Switch::Latex))
        || inside.starts_with("#x")
        || inside.starts_with(" \\")
        || ["\"'", "'\"", "A-z"].contains(&inside);
    let only_signs = notation.is_ebnf()
        && inside.len() > 1
        && (inside.chars().all(|sign| "+-*/%_.=!&^~".contains(sign))
            || (inside.starts_with(['0', '1']) && inside.chars().all(char::is_numeric)));
    (has_range || has_class_syntax || is_both_cases || only_signs).then_some(at + 1 + length)
}

/// Whether both are digits, or letters of one case.
pub fn are_alike(one: char, other: char) -> bool {
    [char::is_numeric, char::is_lowercase, char::is_uppercase].iter().any(|is| is(one) && is(other))
}

/// The text between the quotes.
pub fn unquoted(literal: &str) -> &str {
    let mut characters = literal.chars();
    characters.next();
    if !is_unclosed(literal) {
        characters.next_back();
    }
    characters.as_str()
}

/// The text that a quoted terminal stands for, where a backslash escapes.
pub fn literal_value(literal: &str) -> String {
    if literal.starts_with('`') {
        return unquoted(literal).to_owned();
    }
    unescaped(literal, |escape| {
        unescape(escape).map_or((Some('\\'), 0), |(character, length)| (Some(character), length))
    })
}

/// The text between the quotes, where `unescape` says what follows each backslash and how long that is.
pub fn unescaped(literal: &str, unescape: impl Fn(&str) -> (Option<char>, usize)) -> String {
    let mut value = String::new();
    let mut rest = unquoted(literal);
    while let Some((before, escape)) = rest.split_once('\\') {
        let (character, length) = unescape(escape);
        value += before;
        value.extend(character);
        rest = &escape[length..];
    }
    value + rest
}

/// The character that the text after a backslash means, and how much of that text it takes.
pub fn unescape(escape: &str) -> Option<(char, usize)> {
    let coded = |digits: usize| {
        let code = escape.get(1..=digits).filter(|code| code.bytes().all(|digit| digit.is_ascii_hexdigit()))?;
        Some((char::from_u32(u32::from_str_radix(code, 16).ok()?)?, 1 + digits))
    };
    match escape.chars().next()? {
        'n' => Some(('\n', 1)),
        'r' => Some(('\r', 1)),
        't' => Some(('\t', 1)),
        'x' => coded(2),
        'u' => coded(4),
        'U' => coded(8),
        sign @ ('\\' | '\'' | '"') => Some((sign, 1)),
        _ => None,
    }
}

/// The character that `'a'` or `a` stands for.
pub fn single_character(symbol: &str) -> Option<char> {
    if symbol.starts_with(char::is_alphanumeric) { symbol.parse().ok() } else { literal_value(symbol).parse().ok() }
}
