//! ANTLR 4.

use super::lexer::{Lexer, Tool};
use super::parser::Parser;
use super::{OPTIONS, TOKENS, read_trivia, reader};
use crate::limits;
use crate::syntax::builder::{Builder, TopItem};
use crate::syntax::code::{braced, quoted_end};
use crate::syntax::green::Assembler;
use crate::syntax::lexeme::Lexeme;
use crate::syntax::memo::Read;
use crate::syntax::source::is_name_character;
use crate::syntax::tools::{Mark, is_marked};
use crate::syntax::{Kind, Reader};

pub static READER: Reader = reader(
    |text| is_marked(text, &[&[Mark::Has("grammar ", names_grammar)]]),
    |source, items, change, assembler| {
        items.update(source.text, change, |at, _| read_item(Lexer::new(source, Tool::Antlr, OPTIONS), at, assembler))
    },
);

pub const KEYWORDS: &[(&str, &str)] = &[
    ("grammar", "names the grammar, as its file is named"),
    ("import", "takes over the rules of other grammars, unless this one has them"),
    ("options", "settings, such as `tokenVocab`"),
    ("tokens", "declares tokens that no lexer rule makes"),
    ("channels", "declares channels for tokens that the parser does not see"),
    ("mode", "the rules below compete only while the lexer is in this mode"),
    ("fragment", "a part of other lexer rules, and no token"),
];

/// `parser grammar Name;`
fn names_grammar(line: &str) -> bool {
    let line = line.strip_prefix("lexer ").or(line.strip_prefix("parser ")).unwrap_or(line);
    let name = line.strip_prefix("grammar ").and_then(|rest| rest.split_once(';'));
    name.is_some_and(|(name, _)| !name.trim().is_empty() && name.trim().chars().all(is_name_character))
}

pub fn is_token_name(name: &str) -> bool {
    name.starts_with(char::is_uppercase)
}

/// The kind, the end and the closer of a token that the other generators do not have.
pub(super) fn token(lexer: &Lexer, at: usize) -> Option<(Kind, Option<usize>, &'static str)> {
    let (source, rest) = (lexer.source, lexer.source.from(at));
    let plain = |kind: Kind, length: usize| (kind, Some(at + length), "");
    Some(match rest.as_bytes() {
        [b'\'', ..] => (Kind::Literal, quoted_end(source, at), "'"),
        [b'{', ..] if lexer.section != LIST => (Kind::Code, braced(source, at, &mut Vec::new()).end, "}"),
        [b'[', ..] if lexer.section == TOKENS => (Kind::Pattern, bracketed(rest, None, b']').map(|own| at + own), "]"),
        [b'[', ..] => (Kind::Tag, bracketed(rest, Some(b'['), b']').map(|own| at + own), "]"),
        [b'<', ..] => (Kind::Tag, bracketed(rest, Some(b'<'), b'>').map(|own| at + own), ">"),
        [b'-', b'>', ..] | [b'+', b'=', ..] | [b':', b':', ..] => plain(Kind::Sign, 2),
        [b'.', b'.', ..] => plain(Kind::Dots, 2),
        [b':', ..] => plain(Kind::Arrow, 1),
        [b'=' | b'#', ..] => plain(Kind::Sign, 1),
        [b'~', ..] => plain(Kind::Except, 1),
        [b'_', ..] => plain(Kind::Text, 1),
        _ => return None,
    })
}

/// The length up to the closer. Where brackets nest, they are code, with strings and perhaps several lines.
fn bracketed(text: &str, opener: Option<u8>, closer: u8) -> Option<usize> {
    const LONGEST: usize = 20_000;
    let (mut bytes, mut depth, mut quote) = (text.bytes().enumerate().take(LONGEST).skip(1), 1, None);
    while let Some((index, byte)) = bytes.next() {
        match (byte, quote) {
            (b'\\', _) => drop(bytes.next()),
            (b'\n' | b'\r', _) if opener != Some(b'[') => return None,
            (b'"' | b'\'', None) if opener.is_some() => quote = Some(byte),
            (_, Some(own)) => quote = Some(own).filter(|&own| own != byte),
            _ if byte == closer && depth == 1 => return Some(index + 1),
            _ => depth = depth + usize::from(Some(byte) == opener) - usize::from(byte == closer),
        }
    }
    None
}

/// In `options`, `tokens` and `channels`, braces hold no code.
const LIST: u32 = 9;

/// Whether an item starts here, so that one without its `;` ends.
pub(super) fn starts_rule(lexer: &Lexer, first: Lexeme, seen: &mut usize) -> bool {
    if first.kind != Kind::Name || lexer.section == LIST {
        return false;
    }
    let after = match lexer.significant(first.end(), seen) {
        Some(parameters) if parameters.kind == Kind::Tag && parameters.text.starts_with('[') => {
            lexer.significant(parameters.end(), seen)
        }
        other => other,
    };
    ["fragment", "mode"].contains(&first.text)
        || after.is_some_and(|own| own.kind == Kind::Arrow || ["returns", "locals", "throws"].contains(&own.text))
}

fn read_item(lexer: Lexer, at: usize, assembler: &mut Assembler) -> Read<TopItem> {
    let text = lexer.source.text;
    let first = match lexer.at(at) {
        Some(first) if !first.kind.is_trivia() => first,
        other => return read_trivia(lexer, at, other, assembler),
    };
    let mut seen = first.seen;
    let second = lexer.significant(first.end(), &mut seen);
    let has_list =
        ["options", "tokens", "channels"].contains(&first.text) && second.is_some_and(|own| own.text.starts_with('{'));
    let (kind, section) = match (first.kind, first.text) {
        _ if has_list => (Kind::Directive, LIST),
        (_, "lexer" | "parser" | "grammar" | "import" | "mode" | "@") => (Kind::Directive, OPTIONS),
        (_, "fragment") => (Kind::Rule, TOKENS),
        (Kind::Name, name) => (Kind::Rule, if is_token_name(name) { TOKENS } else { OPTIONS }),
        _ => (Kind::Error, OPTIONS),
    };
    let kind = if kind == Kind::Rule && first.text == "fragment" && second.is_none_or(|own| own.kind != Kind::Name) {
        Kind::Error
    } else {
        kind
    };
    let mut parser = Parser::new(Lexer { section, ..lexer }, Builder::new(kind, text, at, assembler), seen);
    match kind {
        Kind::Directive if has_list => parser.list(),
        Kind::Directive if first.text == "@" => parser.named_action(),
        Kind::Directive => parser.statement(),
        Kind::Rule => parser.antlr_rule(),
        _ => parser.stray(first),
    }
    parser.tree.finish(0)
}

impl Parser<'_> {
    fn next_reads(&self, words: &[&str]) -> bool {
        self.next.is_some_and(|next| words.contains(&next.text))
    }

    fn take_word(&mut self, word: &str, kind: Kind) -> bool {
        self.next_reads(&[word]).then(|| self.bump_as(kind)).is_some()
    }

    /// ANTLR complains at the token that it finds instead.
    fn expect(&mut self, kind: Kind, what: &str) -> bool {
        let is_there = self.take(kind);
        if !is_there {
            let mut seen = 0;
            let found = self.lexer.significant(self.tree.at, &mut seen);
            self.tree.saw(seen);
            let place = found.map_or(self.tree.at..self.tree.at, |own| own.start..own.end());
            self.tree.error(place, format!("expected {what} before this"));
        }
        is_there
    }

    /// Reads the next token again, in another section.
    fn switch_to(&mut self, section: u32) {
        self.lexer.section = section;
        self.next = self.next.and_then(|next| self.lexer.at(next.start));
    }

    fn statement(&mut self) {
        self.is_in_head = true;
        while self.next_reads(&["lexer", "parser", "grammar", "import", "mode"]) {
            self.bump_as(Kind::Keyword);
        }
        self.is_in_head = false;
        while self.expect(Kind::Name, "a name") && self.next_reads(&[",", "="]) {
            self.bump();
        }
        self.expect(Kind::Terminator, "`;`");
    }

    fn named_action(&mut self) {
        self.is_in_head = true;
        self.bump();
        while self.expect(Kind::Name, "a name") && self.take_word("::", Kind::Sign) {}
        self.expect(Kind::Code, "code in braces");
    }

    fn list(&mut self) {
        let (outer, has_values) = (self.lexer.section, self.next_reads(&["options"]));
        self.switch_to(LIST);
        self.bump_as(Kind::Keyword);
        self.bump();
        while self.next_is(Kind::Name) {
            self.bump();
            if has_values {
                while self
                    .next
                    .is_some_and(|own| matches!(own.kind, Kind::Sign | Kind::Name | Kind::Literal | Kind::Number))
                {
                    self.bump();
                }
                self.expect(Kind::Terminator, "`;`");
            } else if !self.take_word(",", Kind::Sign) {
                break;
            } else if !self.next_is(Kind::Name) {
                self.expect(Kind::Name, "a name");
            }
        }
        self.lexer.section = outer;
        self.expect(Kind::Close, "`}`");
    }

    fn antlr_rule(&mut self) {
        self.is_in_head = true;
        let is_fragment = self.take_word("fragment", Kind::Keyword);
        if let Some(name) = self.next.filter(|own| is_fragment && !is_token_name(own.text)) {
            self.tree.error(name.start..name.end(), "the name of a fragment must start with a capital");
        }
        self.node(Kind::Head, |parser| {
            parser.bump();
            parser.take(Kind::Tag);
        });
        while let Some(next) = self.next {
            match next.text {
                "options" => self.node(Kind::Props, Self::list),
                "@" => self.named_action(),
                "returns" | "locals" => {
                    self.bump_as(Kind::Keyword);
                    self.expect(Kind::Tag, "`[…]`");
                }
                "throws" => {
                    self.bump_as(Kind::Keyword);
                    while self.take(Kind::Name) && self.take_word(",", Kind::Sign) {}
                }
                _ => break,
            }
        }
        self.is_in_head = false;
        self.expect(Kind::Arrow, "`:`");
        self.antlr_alternatives(0);
        self.expect(Kind::Terminator, "`;`");
        while self.next_reads(&["catch", "finally"]) {
            self.bump_as(Kind::Keyword);
            self.take(Kind::Tag);
            self.expect(Kind::Code, "code in braces");
        }
    }

    fn antlr_alternatives(&mut self, depth: usize) {
        let is_token = self.lexer.section == TOKENS;
        loop {
            let goes_on = |next: &Lexeme| {
                !(matches!(next.kind, Kind::Pipe | Kind::Terminator) || (depth > 0 && next.text == ")"))
            };
            self.open_alternative(goes_on, '<');
            let mut has_ended = false;
            while let Some(next) = self.next.filter(goes_on) {
                match next.text {
                    _ if has_ended => self.unexpected("after the end of the alternative"),
                    "#" if depth == 0 && !is_token => self.node(Kind::Marker, |parser| {
                        parser.bump();
                        parser.expect(Kind::Name, "a label");
                    }),
                    "->" if is_token => self.node(Kind::Marker, Self::commands),
                    _ => self.antlr_element(depth),
                }
                has_ended |= next.text == "#" || next.text == "->";
            }
            self.tree.close();
            if !self.take(Kind::Pipe) {
                return;
            }
        }
    }

    fn commands(&mut self) {
        self.is_in_head = true;
        self.bump();
        while self.expect(Kind::Name, "a command") {
            if self.take_word("(", Kind::Open)
                && (self.take(Kind::Number) || self.expect(Kind::Name, "a name or a number"))
            {
                self.expect(Kind::Close, "`)`");
            }
            if !self.take_word(",", Kind::Sign) {
                break;
            }
        }
        self.is_in_head = false;
    }

    fn antlr_element(&mut self, depth: usize) {
        let mut seen = 0;
        let after =
            self.next.filter(|own| own.kind == Kind::Name).and_then(|own| self.lexer.significant(own.end(), &mut seen));
        self.tree.saw(seen);
        if after.is_some_and(|own| ["=", "+="].contains(&own.text)) && self.lexer.section != TOKENS {
            self.node(Kind::Props, |parser| (0..2).for_each(|_| parser.bump()));
        }
        self.trivia();
        let start = self.tree.checkpoint();
        if self.next_is(Kind::Code) {
            return self.node(Kind::Action, |parser| {
                parser.bump();
                let _ = parser.take_word("?", Kind::Quantifier) && parser.take(Kind::Tag);
            });
        }
        self.atom(depth);
        if self.next_is(Kind::Quantifier) {
            self.tree.open_at(start, Kind::Repeat);
            self.bump();
            self.take_word("?", Kind::Quantifier);
            self.tree.close();
        }
    }

    fn atom(&mut self, depth: usize) {
        let Some(first) = self.next.filter(|own| !matches!(own.kind, Kind::Pipe | Kind::Terminator)) else {
            self.expect(Kind::Name, "a symbol");
            return;
        };
        match (first.kind, first.text) {
            _ if depth >= limits::NESTING / 2 => {
                self.tree.too_deep(first.start..first.end());
                self.node(Kind::Error, Self::bump);
            }
            (Kind::Except, _) => self.node(Kind::Exception, |parser| {
                parser.bump();
                parser.atom(depth + 1);
            }),
            (_, "(") => self.node(Kind::Group, |parser| {
                parser.is_in_head = true;
                parser.bump();
                parser.is_in_head = false;
                if parser.next_reads(&["options"]) {
                    parser.node(Kind::Props, Self::list);
                }
                parser.take(Kind::Arrow);
                parser.antlr_alternatives(depth + 1);
                parser.expect(Kind::Close, "`)`");
            }),
            (Kind::Name | Kind::Literal | Kind::Pattern, _) | (_, ".") => {
                self.trivia();
                let start = self.tree.checkpoint();
                self.node(Kind::Symbol, |parser| {
                    parser.bump();
                    let takes = |own: Lexeme| {
                        own.text.starts_with('<') || (first.kind == Kind::Name && !is_token_name(first.text))
                    };
                    while parser.next.is_some_and(|own| own.kind == Kind::Tag && takes(own)) {
                        parser.bump();
                    }
                });
                if first.kind == Kind::Literal && self.next_is(Kind::Dots) {
                    self.tree.open_at(start, Kind::Range);
                    self.bump();
                    self.node(Kind::Symbol, |parser| {
                        parser.expect(Kind::Literal, "a character in quotes");
                    });
                    self.tree.close();
                }
            }
            (_, "\"") => self.unexpected("in a rule: ANTLR's literals have single quotes"),
            (Kind::Tag, _) | (_, "->") if self.lexer.section != TOKENS => {
                self.unexpected("in a parser rule; a lexer rule's name starts with a capital")
            }
            _ => self.unexpected("in a rule"),
        }
    }
}
