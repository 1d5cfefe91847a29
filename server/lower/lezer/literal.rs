//! What Lezer's strings, sets and built-in classes match.

use std::ops::Range;

use crate::syntax::bnf::unquoted;

/// The end of input, as one more character after the last of Unicode.
use crate::grammar::lezer::EOF;

/// Each code point, and whether it was written with a backslash.
fn decode(mut rest: &str) -> Vec<(u32, bool)> {
    let mut decoded = Vec::new();
    while let Some(first) = rest.chars().next() {
        let escape = &rest[first.len_utf8()..];
        let hex = |digits: Option<&str>| {
            u32::from_str_radix(digits.filter(|digits| digits.bytes().all(|digit| digit.is_ascii_hexdigit()))?, 16).ok()
        };
        let braced = escape.strip_prefix("u{").and_then(|inside| inside.split_once('}')).map(|(digits, _)| digits);
        let (code, length) = match (first == '\\', escape.chars().next()) {
            (false, _) | (_, None) => (first as u32, 0),
            (true, Some(letter)) => {
                let number = match letter {
                    'u' => {
                        hex(braced).zip(braced.map(|digits| digits.len() + 3)).or(hex(escape.get(1..5)).zip(Some(5)))
                    }
                    'x' => hex(escape.get(1..3)).zip(Some(3)),
                    _ => "0btnfr".find(letter).map(|index| ([0, 8, 9, 10, 12, 13][index], 1)),
                };
                number.unwrap_or((letter as u32, letter.len_utf8()))
            }
        };
        decoded.push((code, length > 0));
        rest = &escape[length..];
    }
    decoded
}

pub fn code_points(literal: &str) -> Result<Vec<u32>, String> {
    let codes: Vec<u32> = decode(unquoted(literal)).into_iter().map(|(code, _)| code).collect();
    let Some(code) = codes.iter().find(|&&code| code >= EOF) else { return Ok(codes) };
    Err(format!("`\\u{{{code:x}}}` is past the end of Unicode"))
}

pub fn text(literal: &str) -> String {
    let codes = decode(unquoted(literal)).into_iter();
    codes.map(|(code, _)| char::from_u32(code).unwrap_or(char::REPLACEMENT_CHARACTER)).collect()
}

pub fn characters(written: &str) -> Result<Vec<Range<u32>>, String> {
    let of = |ranges: &[(char, char)]| Ok(ranges.iter().map(|&(low, high)| low as u32..high as u32 + 1).collect());
    match written.strip_prefix('@').or(written.strip_prefix("std.")).unwrap_or(written) {
        "_" => of(&[('\0', char::MAX)]),
        "asciiLetter" => of(&[('A', 'Z'), ('a', 'z')]),
        "asciiLowercase" => of(&[('a', 'z')]),
        "asciiUppercase" => of(&[('A', 'Z')]),
        "digit" => of(&[('0', '9')]),
        "whitespace" => Ok((0..=0x3000)
            .filter(|&code| char::from_u32(code).is_some_and(char::is_whitespace))
            .map(|code| code..code + 1)
            .collect()),
        "eof" => Ok(std::iter::once(EOF..EOF + 1).collect()),
        _ if written.starts_with("$[") => set(written),
        _ if written.starts_with("![") => {
            let ranges = set(written)?;
            let starts = std::iter::once(0).chain(ranges.iter().map(|range| range.end));
            let ends = ranges.iter().map(|range| range.start).chain([EOF]);
            Ok(starts.zip(ends).map(|(start, end)| start..end).filter(|gap| !gap.is_empty()).collect())
        }
        _ => Err(format!("`{written}` is not a built-in class")),
    }
}

/// The ranges between the brackets, sorted.
fn set(written: &str) -> Result<Vec<Range<u32>>, String> {
    let decoded = decode(&written[2..written.len() - 1]);
    let shown = |code: u32| {
        char::from_u32(code)
            .map_or_else(|| format!("\\u{{{code:x}}}"), |character| character.escape_debug().to_string())
    };
    let (mut ranges, mut rest) = (Vec::new(), &decoded[..]);
    while let Some((&(low, _), after)) = rest.split_first() {
        let (high, after) = match after {
            [(0x2d, false), (high, _), after @ ..] => (*high, after),
            _ => (low, after),
        };
        if high < low || high >= EOF {
            return Err(format!("`{}-{}` is not a range of characters", shown(low), shown(high)));
        }
        ranges.push(low..high + 1);
        rest = after;
    }
    ranges.sort_by_key(|range| range.start);
    match ranges.windows(2).find(|pair| pair[1].start < pair[0].end) {
        Some(pair) => Err(format!("this set has `{}` twice", shown(pair[1].start))),
        None => Ok(ranges),
    }
}
