//! What the terminals of a BNF file stand for: which spellings are one terminal, and what text each matches.

use std::borrow::Cow;

use itertools::Itertools;
use regex_syntax::hir::{ClassUnicode, ClassUnicodeRange};

use crate::lower::collector::KeyOf;
use crate::syntax::bnf::{Notation, Standard, Switch, literal_value, unescape, unquoted};
use crate::syntax::{Kind, View};

pub type Set = ClassUnicode;

pub fn key_of(notation: &Notation) -> KeyOf {
    match (notation.is(Standard::Abnf), notation.has(Switch::NoEscapes)) {
        (true, _) => abnf_key,
        (_, true) => raw_key,
        _ => usual_key,
    }
}

/// `'+'`, `"+"` and `+` are one terminal. `if` and `'if'` are two, as a token class and a keyword may share a word.
fn usual_key(token: View<'_>) -> Cow<'_, str> {
    let text = token.text();
    match token.kind() {
        Kind::Literal if text.starts_with('\'') && text.ends_with('\'') && !text.contains('\\') => {
            text[..text.len() - 1].into()
        }
        Kind::Literal => ["'", &literal_value(text)].concat().into(),
        Kind::Punctuation => {
            let is_sign = |escaped: &&str| escaped.len() == 1 && !escaped.starts_with(char::is_alphabetic);
            ["'", text.strip_prefix('\\').filter(is_sign).unwrap_or(text)].concat().into()
        }
        Kind::Name if text.contains(char::is_whitespace) => {
            text.split_whitespace().join(" ").replace("< ", "<").replace(" >", ">").into()
        }
        _ => text.into(),
    }
}

fn raw_key(token: View<'_>) -> Cow<'_, str> {
    if token.kind() == Kind::Literal { ["'", unquoted(token.text())].concat().into() } else { usual_key(token) }
}

/// Names and strings ignore case.
fn abnf_key(token: View<'_>) -> Cow<'_, str> {
    match (token.kind(), abnf_string(token.text())) {
        (Kind::Literal, (text, true)) => ["\"", &text.to_ascii_lowercase()].concat().into(),
        (Kind::Literal, (text, false)) => ["'", text].concat().into(),
        _ => usual_key(token).to_ascii_lowercase().into(),
    }
}

/// The text of a string, and whether it has letters that match in either case.
fn abnf_string(literal: &str) -> (&str, bool) {
    let text = unquoted(literal.trim_start_matches(['%', 's', 'S', 'i', 'I']));
    let is_exact = literal.starts_with("%s") || literal.starts_with("%S") || literal.starts_with('\'');
    (text, !is_exact && text.contains(|letter: char| letter.is_ascii_alphabetic()))
}

pub fn set(ranges: impl IntoIterator<Item = (char, char)>) -> Set {
    Set::new(ranges.into_iter().map(|(low, high)| ClassUnicodeRange::new(low, high)))
}

/// One set for each character that the terminal with this `key` matches, or what is wrong with it. A name has none.
pub fn characters(key: &str, notation: &Notation) -> Option<Result<Vec<Set>, String>> {
    let one = |character: char| set([(character, character)]);
    let either_case = |letter: char| set([letter, letter.to_ascii_uppercase()].map(|case| (case, case)));
    Some(match key.as_bytes() {
        [b'\'', ..] => Ok(key[1..].chars().map(one).collect()),
        [b'"', ..] => Ok(key[1..].chars().map(either_case).collect()),
        [b'%', base, ..] => abnf_number(
            &key[2..],
            match base {
                b'x' => 16,
                b'd' => 10,
                _ => 2,
            },
        ),
        [b'#', b'x', digit, ..] if digit.is_ascii_hexdigit() => {
            code(&key[2..], 16).and_then(|code| range(code, code)).map(|set| vec![set])
        }
        [b'[', .., b']'] => class(&key[1..key.len() - 1], notation).map(|set| vec![set]),
        [b'.'] => Ok(vec![set([('\0', char::MAX)])]),
        _ => return None,
    })
}

fn code(digits: &str, radix: u32) -> Result<u32, String> {
    u32::from_str_radix(digits, radix).map_err(|_| format!("`{digits}` is no number in base {radix}"))
}

/// Codes that are no characters, such as surrogates, are left out.
fn range(low: u32, high: u32) -> Result<Set, String> {
    if low > high {
        return Err("the range ends before it starts".to_owned());
    }
    let parts = [(low, high.min(0xd7ff)), (low.max(0xe000), high.min(char::MAX.into()))];
    let ranges = parts.into_iter().filter(|(low, high)| low <= high);
    Ok(set(ranges.filter_map(|(low, high)| char::from_u32(low).zip(char::from_u32(high)))))
}

/// `41`, `30-39` or `0D.0A`.
fn abnf_number(text: &str, radix: u32) -> Result<Vec<Set>, String> {
    let value = |part: &str| {
        let (low, high) = part.split_once('-').unwrap_or((part, part));
        range(code(low, radix)?, code(high, radix)?)
    };
    text.split('.').map(value).collect()
}

fn class(inside: &str, notation: &Notation) -> Result<Set, String> {
    let has_escapes = !notation.has(Switch::NoEscapes);
    let next = |rest: &mut &str| -> Result<u32, String> {
        let first = rest.chars().next().unwrap_or_default();
        let digits = rest
            .strip_prefix("#x")
            .map(|after| &after[..after.find(|digit: char| !digit.is_ascii_hexdigit()).unwrap_or(after.len())]);
        let (code, length) = match (digits, rest.strip_prefix('\\').filter(|escape| has_escapes && !escape.is_empty()))
        {
            (Some(digits), _) if !digits.is_empty() && !notation.is(Standard::Gbnf) => {
                (code(digits, 16)?, 2 + digits.len())
            }
            (_, Some(escape)) => {
                let plain = escape.chars().next().filter(char::is_ascii_punctuation).map(|sign| (sign, 1));
                let unknown =
                    || format!("`\\{}` is no escape that it can have", escape.chars().next().unwrap_or_default());
                let (character, length) = unescape(escape).or(plain).ok_or_else(unknown)?;
                (character.into(), 1 + length)
            }
            _ => (first.into(), first.len_utf8()),
        };
        *rest = &rest[length..];
        Ok(code)
    };
    let negated = inside.strip_prefix('^');
    let (mut rest, mut members) = (negated.unwrap_or(inside), Set::empty());
    while !rest.is_empty() {
        let low = next(&mut rest)?;
        let is_range = rest.len() > 1 && rest.starts_with('-');
        rest = &rest[usize::from(is_range)..];
        members.union(&range(low, if is_range { next(&mut rest)? } else { low })?);
    }
    if negated.is_some() {
        members.negate();
    }
    Ok(members)
}

/// A class as regular expressions write it.
pub fn as_class(set: &Set, most_ranges: usize) -> String {
    let spell = |character: char| match character {
        '\\' | ']' | '[' | '^' | '-' | '&' | '~' => format!("\\{character}"),
        _ if character.is_ascii_graphic() => character.to_string(),
        _ => format!("\\x{{{:X}}}", u32::from(character)),
    };
    let ranges = set.iter().take(most_ranges).map(|range| match (range.start(), range.end()) {
        (low, high) if low == high => spell(low),
        (low, high) => format!("{}-{}", spell(low), spell(high)),
    });
    format!("[{}{}]", ranges.format(""), if set.ranges().len() > most_ranges { "…" } else { "" })
}
