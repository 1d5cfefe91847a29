//! The tokens of a Lezer grammar.

use crate::syntax::Kind;
use crate::syntax::source::{Source, is_space};
use crate::text::line_end;

#[derive(Clone, Copy)]
pub struct Lexeme<'a> {
    pub kind: Kind,
    pub text: &'a str,
    pub start: usize,
}

impl Lexeme<'_> {
    pub fn end(&self) -> usize {
        self.start + self.text.len()
    }
}

pub fn is_name_character(character: char) -> bool {
    character.is_alphabetic() || character.is_ascii_digit() || character == '_' || character == '-'
}

/// The token at `at`. A string, set or comment that is never closed is one `Error` to the end of its line.
pub fn at<'a>(source: &Source<'a>, at: usize) -> Option<Lexeme<'a>> {
    let rest = source.from(at);
    let first = rest.chars().next()?;
    let closed = |kind: Kind, end: Option<usize>| {
        end.map_or_else(|| (Kind::Error, line_end(source.text, at)), |end| (kind, end))
    };
    let (kind, end) = match rest.as_bytes() {
        _ if is_space(first) => (Kind::Whitespace, source.skip(at, is_space)),
        [b'/', b'/', ..] => (Kind::Comment, line_end(source.text, at)),
        [b'/', b'*', ..] => closed(Kind::Comment, source.block_comment_end(at)),
        [quote @ (b'"' | b'\''), ..] => closed(Kind::Literal, delimited_end(source, at + 1, *quote)),
        [b'$' | b'!', b'[', ..] => closed(Kind::Pattern, delimited_end(source, at + 2, b']')),
        [b'@', ..] => (Kind::Keyword, source.skip(at + 1, is_name_character)),
        _ if rest.starts_with("std.") => (Kind::Keyword, source.skip(at + 4, is_name_character)),
        _ if is_name_character(first) => (Kind::Name, source.skip(at, is_name_character)),
        [b'{' | b'(', ..] => (Kind::Open, at + 1),
        [b'}' | b')', ..] => (Kind::Close, at + 1),
        [b'|', ..] => (Kind::Pipe, at + 1),
        [b'*' | b'+' | b'?', ..] => (Kind::Quantifier, at + 1),
        _ => (Kind::Sign, at + first.len_utf8()),
    };
    Some(Lexeme { kind, text: &source.text[at..end], start: at })
}

/// The generator lets strings and sets run over several lines.
fn delimited_end(source: &Source, mut at: usize, closer: u8) -> Option<usize> {
    let bytes = source.text.as_bytes();
    loop {
        at += memchr::memchr2(b'\\', closer, bytes.get(at..)?)?;
        if bytes[at] == closer {
            return Some(at + 1);
        }
        at += 2;
    }
}
