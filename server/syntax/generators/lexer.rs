//! The tokens of these generators.

use super::{PRODUCTIONS, SABLECC_SECTIONS, TOKENS};
use crate::syntax::Kind;
use crate::syntax::code::quoted_end;
use crate::syntax::lexeme::Lexeme;
use crate::syntax::source::{Source, is_name_character, is_space};
use crate::text::line_end;

#[derive(Clone, Copy, PartialEq)]
pub enum Tool {
    SableCc,
    Beaver,
    Grammatica,
    Antlr,
}

#[derive(Clone, Copy)]
pub struct Lexer<'a> {
    pub source: &'a Source<'a>,
    pub tool: Tool,
    pub section: u32,
}

/// So that each opener without a closer does not cost a search of the whole file.
const LONGEST_CODE: usize = 256 << 10;

impl<'a> Lexer<'a> {
    pub fn new(source: &'a Source<'a>, tool: Tool, section: u32) -> Lexer<'a> {
        Lexer { source, tool, section }
    }

    pub fn at(&self, at: usize) -> Option<Lexeme<'a>> {
        use Tool::{Antlr, Beaver, Grammatica, SableCc};
        let (source, rest) = (self.source, self.source.from(at));
        let first = rest.chars().next()?;
        let made =
            |kind: Kind, end: usize| Lexeme { kind, text: &source.text[at..end], start: at, seen: end, flaw: None };
        let closed = |kind: Kind, end: Option<usize>, closer: &'static str| match end {
            Some(end) => made(kind, end),
            None => {
                Lexeme { flaw: Some(closer), seen: source.text.len(), ..made(Kind::Text, line_end(source.text, at)) }
            }
        };
        // A block that meets another of its kind, or the end of its rule, is the one that was left open.
        let until = |kind: Kind, opener: usize, closer: &'static str, stops: &[&str]| {
            let near = &rest[opener..rest.floor_char_boundary(LONGEST_CODE)];
            let length = near.find(closer).filter(|&length| !stops.iter().any(|stop| near[..length].contains(stop)));
            closed(kind, length.map(|length| at + opener + length + closer.len()), closer)
        };
        let name_end = |from: usize| source.skip(from, is_name_character);
        Some(match (self.tool, rest.as_bytes()) {
            _ if is_space(first) => made(Kind::Whitespace, source.skip(at, is_space)),
            (_, [b'/', b'/', ..]) => made(Kind::Comment, line_end(source.text, at)),
            (_, [b'/', b'*', ..]) => closed(Kind::Comment, source.block_comment_end(at), "*/"),
            (Antlr, _) if let Some((kind, end, closer)) = super::antlr::token(self, at) => closed(kind, end, closer),
            (SableCc, [b'\'', b'\'', b'\'', ..]) => made(Kind::Literal, at + 3),
            (SableCc, [b'\'', ..]) => until(Kind::Literal, 1, "'", &["\n", "\r"]),
            (SableCc, [b'{', ..]) => {
                let is_transformation = self.section != TOKENS && rest[1..].trim_start().starts_with("->");
                until(if is_transformation { Kind::Code } else { Kind::Tag }, 1, "}", &["{", ";"])
            }
            (SableCc, [b'[', ..]) if self.section >= PRODUCTIONS => until(Kind::Tag, 1, ":", &["[", ";", "|", "\n"]),
            (SableCc, [b'T' | b'P', b'.', next, ..]) if next.is_ascii_alphabetic() => {
                made(Kind::Name, name_end(at + 2))
            }
            (SableCc, [b'A'..=b'Z', ..]) => {
                let is_heading =
                    |words: &&str| rest.starts_with(words) && name_end(at + words.len()) == at + words.len();
                let heading = SABLECC_SECTIONS.iter().map(|own| own.0).find(is_heading);
                heading.map_or(made(Kind::Name, name_end(at)), |own| made(Kind::Keyword, at + own.len()))
            }
            (SableCc, [b'.', b'.', ..]) => made(Kind::Dots, at + 2),
            (Beaver, [b'{', b':', ..]) => until(Kind::Code, 2, ":}", &["{:"]),
            (Beaver, [b'"', ..]) => closed(Kind::Literal, quoted_end(source, at), "\""),
            (Beaver, [b'%', ..]) => made(Kind::Keyword, name_end(at + 1)),
            (Beaver, [b'.', ..]) => made(Kind::Tag, name_end(source.skip(at + 1, |own| own == ' '))),
            (Grammatica, [b'%', ..]) => until(Kind::Keyword, 1, "%", &["\n", "\r"]),
            (Grammatica, [b'<', b'<', ..]) => {
                let pattern = until(Kind::Pattern, 2, ">>", &["\n", "\r"]);
                if pattern.flaw.is_some() {
                    pattern
                } else {
                    made(Kind::Pattern, source.skip(pattern.end(), |own| own == '>'))
                }
            }
            // Only in the header is a string likely to span lines.
            (Grammatica, [quote @ (b'"' | b'\''), ..]) => {
                let stops: &[&str] = if self.section == super::OPTIONS { &[] } else { &["\n", "\r"] };
                until(Kind::Literal, 1, if *quote == b'"' { "\"" } else { "'" }, stops)
            }
            (_, [b'0'..=b'9', ..]) => made(Kind::Number, name_end(at)),
            _ if is_name_character(first) => made(Kind::Name, name_end(at)),
            (_, [b'=', ..]) => made(Kind::Arrow, at + 1),
            (_, [b'|', ..]) => made(Kind::Pipe, at + 1),
            (_, [b';', ..]) => made(Kind::Terminator, at + 1),
            (_, [b'?' | b'*' | b'+', ..]) => made(Kind::Quantifier, at + 1),
            (_, [b'(' | b'[' | b'{', ..]) => made(Kind::Open, at + 1),
            (_, [b')' | b']' | b'}', ..]) => made(Kind::Close, at + 1),
            (_, [b',' | b'.' | b'-' | b'@', ..]) => made(Kind::Sign, at + 1),
            _ => made(Kind::Text, at + first.len_utf8()),
        })
    }

    /// The first token from `at` on that is no trivia.
    pub fn significant(&self, mut at: usize, seen: &mut usize) -> Option<Lexeme<'a>> {
        loop {
            *seen = at.max(*seen);
            let lexeme = self.at(at)?;
            *seen = lexeme.seen.max(*seen);
            if !lexeme.kind.is_trivia() {
                return Some(lexeme);
            }
            at = lexeme.end();
        }
    }

    /// `name =`, with SableCC's states before it or its types after it. This ends an item that lacks its `;`.
    pub fn starts_definition(&self, first: Lexeme, seen: &mut usize) -> bool {
        if self.tool == Tool::Antlr {
            return super::antlr::starts_rule(self, first, seen);
        }
        let mut next = |after: Lexeme| self.significant(after.end(), seen);
        let has_states = first.kind == Kind::Tag && self.section == TOKENS;
        let Some(name) = (if has_states { next(first) } else { Some(first) }).filter(|own| own.kind == Kind::Name)
        else {
            return false;
        };
        let after = match next(name) {
            Some(types) if types.kind == Kind::Code && self.tool == Tool::SableCc => next(types),
            other => other,
        };
        after.is_some_and(|own| own.kind == Kind::Arrow)
    }
}
