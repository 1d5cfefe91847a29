//! Reads tokens into a list of events, which can be taken back when a rule turns out to be broken.

use super::lexer::{self, Lexeme};
use crate::limits;
use crate::syntax::Kind;
use crate::syntax::builder::Builder;
use crate::syntax::source::Source;
use crate::text::Span;

enum Event {
    Open(Kind),
    Close,
    Token(Kind, usize),
    Failure(Failure),
}

pub enum Failure {
    Syntax(Span, String),
    TooDeep(Span),
}

pub type Parsed = Result<(), Failure>;

/// A point to go back to, or to open a node at.
#[derive(Clone, Copy)]
pub struct Mark {
    events: usize,
    at: usize,
    depth: usize,
}

pub struct Cursor<'a> {
    pub source: &'a Source<'a>,
    pub at: usize,
    pub seen: usize,
    /// The next token that is not trivia.
    pub next: Option<Lexeme<'a>>,
    events: Vec<Event>,
    depth: usize,
}

impl<'a> Cursor<'a> {
    pub fn new(source: &'a Source<'a>, at: usize) -> Cursor<'a> {
        let mut cursor = Cursor { source, at, seen: at, next: None, events: Vec::new(), depth: 0 };
        cursor.next = cursor.after(at);
        cursor
    }

    /// The first token from `at` that is not trivia.
    pub fn after(&mut self, mut at: usize) -> Option<Lexeme<'a>> {
        loop {
            let lexeme = lexer::at(self.source, at);
            let seen = lexeme
                .filter(|lexeme| lexeme.kind != Kind::Error)
                .map_or(self.source.text.len(), |lexeme| lexeme.end());
            self.seen = self.seen.max(seen);
            match lexeme? {
                trivia if trivia.kind.is_trivia() => at = trivia.end(),
                significant => return Some(significant),
            }
        }
    }

    pub fn is(&self, text: &str) -> bool {
        self.next.is_some_and(|next| next.text == text)
    }

    pub fn is_kind(&self, kind: Kind) -> bool {
        self.next.is_some_and(|next| next.kind == kind)
    }

    fn trivia(&mut self) {
        while let Some(trivia) =
            self.next.filter(|next| self.at < next.start).and_then(|_| lexer::at(self.source, self.at))
        {
            self.events.push(Event::Token(trivia.kind, trivia.end()));
            self.at = trivia.end();
        }
    }

    pub fn bump(&mut self) {
        if let Some(next) = self.next {
            self.take(next.kind, next.end());
        }
    }

    /// Takes everything from the next token up to `end` as one token.
    pub fn take(&mut self, kind: Kind, end: usize) {
        self.trivia();
        self.events.push(Event::Token(kind, end));
        self.at = end;
        self.next = self.after(end);
    }

    pub fn eat(&mut self, text: &str) -> bool {
        let is_there = self.is(text);
        if is_there {
            self.bump();
        }
        is_there
    }

    pub fn expect(&mut self, text: &str) -> Parsed {
        if self.eat(text) { Ok(()) } else { Err(self.expected(&format!("`{text}`"))) }
    }

    pub fn expect_kind(&mut self, kind: Kind, what: &str) -> Parsed {
        if !self.is_kind(kind) {
            return Err(self.expected(what));
        }
        self.bump();
        Ok(())
    }

    pub fn expected(&self, what: &str) -> Failure {
        match self.next {
            Some(next) if next.kind == Kind::Error => {
                let opener = if next.text.starts_with(['"', '\'']) { &next.text[..1] } else { &next.text[..2] };
                Failure::Syntax(next.start..next.end(), format!("this `{opener}` is never closed"))
            }
            Some(next) => {
                let found = next.text.lines().next().unwrap_or_default();
                Failure::Syntax(next.start..next.start + found.len(), format!("expected {what}, found `{found}`"))
            }
            None => Failure::Syntax(self.at..self.at, format!("expected {what}, found the end of the file")),
        }
    }

    pub fn mark(&mut self) -> Mark {
        self.trivia();
        Mark { events: self.events.len(), at: self.at, depth: self.depth }
    }

    /// Puts everything since `mark` into a node.
    pub fn wrap(&mut self, mark: Mark, kind: Kind) {
        self.events.insert(mark.events, Event::Open(kind));
        self.events.push(Event::Close);
    }

    pub fn node(&mut self, kind: Kind, contents: impl FnOnce(&mut Self) -> Parsed) -> Parsed {
        self.trivia();
        self.empty_or_node(kind, contents)
    }

    /// Like `node`, but leaves the trivia in front to whatever comes next.
    pub fn empty_or_node(&mut self, kind: Kind, contents: impl FnOnce(&mut Self) -> Parsed) -> Parsed {
        self.events.push(Event::Open(kind));
        contents(self)?;
        self.events.push(Event::Close);
        Ok(())
    }

    /// Runs `contents` one level of nesting further in.
    pub fn nested(&mut self, contents: impl FnOnce(&mut Self) -> Parsed) -> Parsed {
        if self.depth == limits::NESTING {
            return Err(Failure::TooDeep(self.next.map_or(self.at..self.at, |next| next.start..next.end())));
        }
        self.depth += 1;
        contents(self)?;
        self.depth -= 1;
        Ok(())
    }

    pub fn rewind(&mut self, mark: Mark) {
        self.events.truncate(mark.events);
        (self.at, self.depth) = (mark.at, mark.depth);
        self.next = self.after(mark.at);
    }

    pub fn report(&mut self, failure: Failure) {
        self.events.push(Event::Failure(failure));
    }

    /// The kind of the one node that has been read.
    pub fn kind(&self) -> Kind {
        if let Some(Event::Open(kind)) = self.events.first() { *kind } else { Kind::Error }
    }

    /// Replays that node's contents.
    pub fn build(self, tree: &mut Builder) {
        tree.saw(self.seen);
        let mut depth = 0;
        for event in self.events {
            match event {
                Event::Open(_) if depth == 0 => depth = 1,
                Event::Open(kind) => {
                    depth += 1;
                    tree.open(kind);
                }
                Event::Close if depth == 1 => {}
                Event::Close => {
                    depth -= 1;
                    tree.close();
                }
                Event::Token(kind, end) => tree.token(kind, end),
                Event::Failure(Failure::Syntax(span, message)) => tree.further_error(span, message),
                Event::Failure(Failure::TooDeep(span)) => tree.too_deep(span),
            }
        }
    }
}
