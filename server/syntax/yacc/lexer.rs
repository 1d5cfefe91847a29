//! The tokens of a Yacc file.

use std::cell::RefCell;

use crate::syntax::lexeme::Lexeme;
use crate::syntax::source::{Source, is_name_character, is_space};
use crate::syntax::{Kind, code};
use crate::text::line_end;

pub struct Lexer<'a> {
    pub source: &'a Source<'a>,
    /// Braces known to stay open, so that each is not scanned to the end of the file again.
    pub unclosed: &'a RefCell<Vec<usize>>,
}

impl<'a> Lexer<'a> {
    pub fn at(&self, at: usize) -> Option<Lexeme<'a>> {
        let source = self.source;
        let rest = source.from(at);
        let first = rest.chars().next()?;
        let made =
            |kind: Kind, end: usize| Lexeme { kind, text: &source.text[at..end], start: at, seen: end, flaw: None };
        let closed = |kind: Kind, end: Option<usize>, flaw: &'static str| match end {
            Some(end) => made(kind, end),
            None => Lexeme { flaw: Some(flaw), seen: source.text.len(), ..made(Kind::Text, line_end(source.text, at)) },
        };
        let block = |block: code::Block, flaw: &'static str| match block.end {
            Some(end) => Lexeme { seen: block.seen, ..made(Kind::Code, end) },
            None => Lexeme { flaw: Some(flaw), seen: block.seen, ..made(Kind::Code, code::recovery_end(source, at)) },
        };
        let braced = |brace: usize| {
            block(code::braced(source, brace, &mut self.unclosed.borrow_mut()), "this `{` is never closed")
        };
        let name_end = |from: usize| {
            source.skip(source.skip_word(from), |next| is_name_character(next) || matches!(next, '.' | '-'))
        };
        Some(match rest.as_bytes() {
            [b'a'..=b'z' | b'A'..=b'Z', ..] => made(Kind::Name, name_end(at)),
            _ if is_space(first) => made(Kind::Whitespace, source.skip(at, is_space)),
            [b'/', b'/', ..] => made(Kind::Comment, line_end(source.text, at)),
            [b'/', b'*', ..] => {
                closed(Kind::Comment, source.block_comment_end(at), "this comment is never closed: add `*/`")
            }
            [b'#', ..] if rest.starts_with("#line") => made(Kind::Comment, line_end(source.text, at)),
            [b'%', b'%', ..] => made(Kind::Sign, at + 2),
            [b'%', b'{', ..] => block(code::prologue(source, at), "this `%{` is never closed: add `%}`"),
            [b'%', b'?', b'{', ..] => braced(at + 2),
            [b'%', b'<' | b'>' | b'=', ..] => made(Kind::Keyword, at + 2),
            [b'%', next, ..] if next.is_ascii_alphanumeric() => made(Kind::Keyword, name_end(at + 1)),
            [b'{', ..] => braced(at),
            [b'\'' | b'"', ..] => closed(Kind::Literal, code::quoted_end(source, at), "this quote is never closed"),
            [b'_', b'(', b'"', ..] => {
                let end = code::quoted_end(source, at + 2).filter(|&end| source.from(end).starts_with(')'));
                closed(Kind::Literal, end.map(|end| end + 1), "this `_(\"` is never closed")
            }
            [b'<', ..] => closed(Kind::Tag, tag_end(source, at), "this type tag is never closed: add `>`"),
            [b'-', b'>', ..] => closed(Kind::Tag, result_type_end(source, at), "expected `:` after this type"),
            [b'[', ..] => {
                let end = source.skip(name_end(source.skip(at + 1, is_space)), is_space);
                closed(
                    Kind::Tag,
                    source.from(end).starts_with(']').then_some(end + 1),
                    "a label is one name in brackets, such as `[left]`",
                )
            }
            [b'0'..=b'9', ..] => made(Kind::Number, source.skip(at, |digit| digit.is_ascii_alphanumeric())),
            _ if is_name_character(first) || first == '.' => made(Kind::Name, name_end(at)),
            [b':', ..] => made(Kind::Arrow, at + 1),
            [b'|', ..] => made(Kind::Pipe, at + 1),
            [b';', ..] => made(Kind::Terminator, at + 1),
            [b'=' | b',', ..] => made(Kind::Sign, at + 1),
            _ => made(Kind::Text, at + first.len_utf8()),
        })
    }
}

/// Tags nest, and `->` closes none.
fn tag_end(source: &Source, at: usize) -> Option<usize> {
    let line = &source.text.as_bytes()[at..];
    let mut depth = 0;
    for (index, &byte) in line.iter().enumerate().take_while(|(_, byte)| !b"\r\n".contains(byte)) {
        depth += i32::from(byte == b'<') - i32::from(byte == b'>' && line[index - 1] != b'-');
        if depth == 0 {
            return Some(at + index + 1);
        }
    }
    None
}

/// grmtools writes `name -> Type:`, where the type may hold `::`.
fn result_type_end(source: &Source, at: usize) -> Option<usize> {
    let rest = source.from(at);
    let is_lone = |index: usize| !rest[..index].ends_with(':') && !rest[index + 1..].starts_with(':');
    let mut line = rest.bytes().enumerate().take_while(|(_, byte)| !b"\r\n".contains(byte));
    let (colon, _) = line.find(|&(index, byte)| byte == b':' && is_lone(index))?;
    Some(at + rest[..colon].trim_end().len())
}
