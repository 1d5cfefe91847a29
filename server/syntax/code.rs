//! Where embedded C, C++, Go or Rust ends. Only strings, characters and comments matter, since they hide braces.

use smallvec::SmallVec;

use crate::syntax::source::{Source, is_blank, is_name_character};
use crate::text::{line_end, next_line};

/// So that each raw string that never closes does not cost a search of the whole file.
const LONGEST_RAW_STRING: usize = 64 << 10;

/// The end of the string, character or comment that starts at `at`, if one does.
pub fn hidden_end(source: &Source, at: usize) -> Option<usize> {
    let rest = source.from(at);
    match rest.as_bytes() {
        // As in C, a backslash carries the comment on to the next line.
        [b'/', b'/', ..] => {
            let goes_on = |end: &usize| {
                (source.text[..*end].ends_with('\\') && *end < source.text.len())
                    .then(|| line_end(source.text, next_line(source.text, *end)))
            };
            std::iter::successors(Some(line_end(source.text, at)), goes_on).last()
        }
        [b'/', b'*', ..] => source.block_comment_end(at),
        [b'"', ..] => raw_string_end(source, at).or_else(|| quoted_end(source, at)),
        [b'`', ..] => rest[1..].find('`').map(|length| at + length + 2),
        // A word that no quote closes is a Rust lifetime.
        [b'\'', first, ..] if is_word_start(*first) => {
            let end = source.skip(at + 1, is_name_character);
            source.from(end).starts_with('\'').then_some(end + 1)
        }
        [b'\'', ..] => quoted_end(source, at),
        _ => None,
    }
}

fn is_word_start(byte: u8) -> bool {
    byte.is_ascii_alphabetic() || byte == b'_'
}

/// The end of a string or character with C's escapes, which must close on its line.
pub fn quoted_end(source: &Source, at: usize) -> Option<usize> {
    let bytes = source.text.as_bytes();
    let mut index = at + 1;
    loop {
        match *bytes.get(index)? {
            b'\\' => index += if bytes[index + 1..].starts_with(b"\r\n") { 3 } else { 2 },
            b'\n' | b'\r' => return None,
            byte if byte == bytes[at] => return Some(index + 1),
            _ => index += 1,
        }
    }
}

/// Rust's `r#"…"#` and C++'s `R"x(…)x"`.
fn raw_string_end(source: &Source, quote: usize) -> Option<usize> {
    let before = source.text[..quote].trim_end_matches('#');
    let hashes = &source.text[before.len()..quote];
    let prefix = &before[before.trim_end_matches(is_name_character).len()..];
    let inside = source.from(quote + 1);
    let closer = match prefix {
        "r" | "br" => format!("\"{hashes}"),
        "R" | "LR" | "uR" | "UR" | "u8R" => {
            let delimiter = &inside[..inside.bytes().take(17).position(|byte| byte == b'(')?];
            format!("){delimiter}\"")
        }
        _ => return None,
    };
    let near = &inside.as_bytes()[..inside.len().min(LONGEST_RAW_STRING)];
    memchr::memmem::find(near, closer.as_bytes()).map(|length| quote + 1 + length + closer.len())
}

/// How far the scan of a block had to look: a quote or comment that never closes is searched for to the end.
pub struct Block {
    pub end: Option<usize>,
    pub seen: usize,
}

/// The block that opens with `{` at `at`. If it never closes, every brace left open is added to `unclosed`.
pub fn braced(source: &Source, at: usize, unclosed: &mut Vec<usize>) -> Block {
    if unclosed.binary_search(&at).is_ok() {
        return Block { end: None, seen: source.text.len() };
    }
    let mut open: SmallVec<[usize; 8]> = SmallVec::new();
    let block = scan(source, at, |index, bytes| match bytes {
        [b'{', ..] | [b'<', b'%', ..] => {
            open.push(index);
            None
        }
        [b'}', ..] | [b'%', b'>', ..] => {
            open.pop()?;
            open.is_empty().then(|| index + 1 + usize::from(bytes[0] == b'%'))
        }
        _ => None,
    });
    if block.end.is_none() {
        *unclosed = open.into_vec();
    }
    block
}

/// The block that opens with `%{` at `at`.
pub fn prologue(source: &Source, at: usize) -> Block {
    scan(source, at + 2, |index, bytes| bytes.starts_with(b"%}").then_some(index + 2))
}

fn scan(source: &Source, mut at: usize, mut ends: impl FnMut(usize, &[u8]) -> Option<usize>) -> Block {
    let bytes = source.text.as_bytes();
    let mut seen = at;
    while at < bytes.len() {
        match bytes[at] {
            b'/' | b'"' | b'\'' | b'`' => {
                let end = hidden_end(source, at);
                let may_be_raw = bytes[at] == b'"' && matches!(bytes[at - 1], b'r' | b'R' | b'#');
                let needs_closing = match bytes[at..] {
                    [b'\'', first, ..] => !is_word_start(first),
                    [b'/', second, ..] => second == b'*',
                    _ => true,
                };
                if may_be_raw || (end.is_none() && needs_closing) {
                    seen = bytes.len();
                }
                at = end.unwrap_or(at + 1);
            }
            b'{' | b'}' | b'<' | b'%' => match ends(at, &bytes[at..]) {
                Some(end) => return Block { end: Some(end), seen: seen.max(end) },
                None => at += 1,
            },
            _ => at += 1,
        }
    }
    Block { end: None, seen: bytes.len() }
}

/// Where to give up on a block that never closes: before the next line that looks like grammar again.
pub fn recovery_end(source: &Source, at: usize) -> usize {
    let mut end = line_end(source.text, at);
    while end < source.text.len() {
        let start = next_line(source.text, end);
        let line = source.text[start..line_end(source.text, start)].trim_end();
        let indented = line.trim_start_matches(is_blank);
        let after_name = line.trim_start_matches(|name: char| is_name_character(name) || ".-".contains(name));
        let is_head =
            after_name.len() < line.len() && (after_name.is_empty() || after_name.trim_start().starts_with(':'));
        if is_head
            || line.starts_with('%')
            || indented == ";"
            || (indented.starts_with('|') && !indented.starts_with("||"))
        {
            break;
        }
        end = line_end(source.text, start);
    }
    source.text[..end].trim_end().len().max(at + 1)
}
