//! Builds one top-level item of the tree from consecutive slices of the text.

use super::green::{Assembler, Checkpoint, Green};
use super::kind::Kind;
use super::memo::Read;
use crate::limits;
use crate::text::Span;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SyntaxError {
    pub span: Span,
    pub message: String,
    /// The text may be fine, but is more than we read.
    pub is_limit: bool,
}

/// A child of the root, with its errors counted from its own start.
#[derive(PartialEq)]
pub struct TopItem {
    pub green: Green,
    pub errors: Box<[SyntaxError]>,
}

impl TopItem {
    /// An item that is a single token.
    pub fn token(kind: Kind, text: &str, span: Span, state: u32, assembler: &mut Assembler) -> Read<TopItem> {
        let green = assembler.shared_token(kind, &text[span.clone()]);
        Read { value: TopItem { green, errors: Box::default() }, end: span.end, seen: span.end, state }
    }
}

pub struct Builder<'a> {
    pub text: &'a str,
    /// Everything before this offset is in the tree.
    pub at: usize,
    start: usize,
    seen: usize,
    green: &'a mut Assembler,
    errors: Vec<SyntaxError>,
}

impl<'a> Builder<'a> {
    pub fn new(kind: Kind, text: &'a str, at: usize, green: &'a mut Assembler) -> Builder<'a> {
        green.open_at(green.checkpoint(), kind);
        Builder { text, at, start: at, seen: at, green, errors: Vec::new() }
    }

    /// Adds the text up to `end`, if there is any, as one token.
    pub fn token(&mut self, kind: Kind, end: usize) {
        if end > self.at {
            self.green.token(kind, &self.text[self.at..end]);
            self.at = end;
        }
    }

    /// Adds a node that holds one token.
    pub fn leaf(&mut self, node: Kind, token: Kind, end: usize) {
        self.open(node);
        self.token(token, end);
        self.close();
    }

    pub fn open(&mut self, kind: Kind) {
        self.open_at(self.checkpoint(), kind);
    }

    pub fn close(&mut self) {
        self.green.close();
    }

    pub fn checkpoint(&self) -> Checkpoint {
        self.green.checkpoint()
    }

    /// Opens a node round everything since `checkpoint`.
    pub fn open_at(&mut self, checkpoint: Checkpoint, kind: Kind) {
        self.green.open_at(checkpoint, kind);
    }

    /// Notes that the text up to `offset` had a say in this item.
    pub fn saw(&mut self, offset: usize) {
        self.seen = self.seen.max(offset);
    }

    /// Records the item's first error. Later ones mostly follow from it.
    pub fn error(&mut self, span: Span, message: impl Into<String>) {
        if self.errors.is_empty() {
            self.further_error(span, message);
        }
    }

    /// Records an error that stands on its own.
    pub fn further_error(&mut self, span: Span, message: impl Into<String>) {
        let span = span.start - self.start..span.end - self.start;
        self.errors.push(SyntaxError { span, message: message.into(), is_limit: false });
    }

    pub fn too_deep(&mut self, span: Span) {
        if !self.errors.iter().any(|error| error.is_limit) {
            self.errors.clear();
            self.error(span, format!("this nests more than {} deep, which is the limit", limits::NESTING));
            self.errors[0].is_limit = true;
        }
    }

    pub fn finish(self, state: u32) -> Read<TopItem> {
        let value = TopItem { green: self.green.take_node(), errors: self.errors.into() };
        Read { value, end: self.at, seen: self.seen, state }
    }
}
