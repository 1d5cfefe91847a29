//! Text to a lossless tree and its errors. Reading always gives a tree. This layer knows nothing of what rules mean.

pub mod bnf;
mod builder;
mod dialect;
mod green;
mod kind;
pub mod lezer;
mod pieces;
mod source;
#[cfg(test)]
mod tests;
mod tree;
mod view;
pub mod yacc;

use std::sync::Arc;

use rowan::GreenNode;

pub use builder::SyntaxError;
pub use dialect::Dialect;
pub use kind::Kind;
pub use source::{is_blank, is_name_character};
pub use tree::{Node, NodeExt, Spanned, Token};
pub use view::View;

use crate::limits;
use crate::text::Edit;
use builder::TopItem;
use pieces::{Change, Pieces};
use source::Source;

/// How a text is read.
#[derive(Clone)]
pub enum Format {
    Bnf(Arc<bnf::Reading>),
    Yacc,
    Lezer,
    /// What it seems to be instead of a grammar.
    Foreign(&'static str),
    TooLarge,
}

#[derive(Clone)]
pub struct Parse {
    pub format: Format,
    pub errors: Vec<SyntaxError>,
    green: GreenNode,
}

impl Parse {
    pub fn root(&self) -> Node {
        Node::new_root(self.green.clone())
    }

    pub fn dialect(&self) -> Dialect {
        match self.format {
            Format::Yacc => Dialect::Yacc,
            Format::Lezer => Dialect::Lezer,
            _ => Dialect::Bnf,
        }
    }

    pub fn notation(&self) -> Option<&bnf::Notation> {
        match &self.format {
            Format::Bnf(reading) => Some(&reading.notation),
            _ => None,
        }
    }
}

/// Parses successive versions of one text, reusing what an edit leaves alone.
pub struct Parser {
    /// What the file's name suggests.
    hint: Dialect,
    format: Option<Format>,
    survey: Option<bnf::Survey>,
    items: Pieces<TopItem>,
    assembler: green::Assembler,
}

impl Parser {
    pub fn new(hint: Dialect) -> Parser {
        Parser { hint, format: None, survey: None, items: Pieces::default(), assembler: green::Assembler::default() }
    }

    /// Parses `text`, which is what `edit` made of the text parsed last. Without an edit, it starts afresh.
    pub fn parse(&mut self, text: &str, edit: Option<&Edit>) -> Parse {
        let source = Source::new(text);
        let change = edit.map(|edit| Change { removed: edit.span.clone(), inserted: edit.text.len() });
        let format = self.format_of(&source, change.as_ref());
        let change = change.filter(|_| match (&self.format, &format) {
            (Some(Format::Bnf(old)), Format::Bnf(new)) => old.notation == new.notation,
            (Some(Format::Yacc), Format::Yacc) | (Some(Format::Lezer), Format::Lezer) => true,
            _ => false,
        });
        let assembler = &mut self.assembler;
        let yacc_lexer = yacc::Lexer::new(&source);
        self.items.update(text, change.as_ref(), |at, state| match &format {
            Format::Bnf(reading) => bnf::read_item(&source, at, state, &reading.notation, assembler),
            Format::Yacc => yacc::read_item(&yacc_lexer, at, state, assembler),
            Format::Lezer => lezer::read_item(&source, at, assembler),
            Format::Foreign(_) | Format::TooLarge => TopItem::token(Kind::Text, text, at..text.len(), 0, assembler),
        });
        self.format = Some(format.clone());

        let mut errors = Vec::new();
        for (at, item) in self.items.iter() {
            errors.extend(
                item.errors
                    .iter()
                    .map(|error| SyntaxError { span: at + error.span.start..at + error.span.end, ..error.clone() }),
            );
        }
        Parse {
            format,
            errors,
            green: GreenNode::new(Kind::File.into(), self.items.values().map(|item| item.green.clone())),
        }
    }

    fn format_of(&mut self, source: &Source, change: Option<&Change>) -> Format {
        let previous = self.survey.take();
        match Dialect::of_content(source.text) {
            _ if source.text.len() > limits::FILE_BYTES => return Format::TooLarge,
            Some(Dialect::Yacc) => return Format::Yacc,
            Some(Dialect::Lezer) => return Format::Lezer,
            _ => {}
        }
        let change = change.filter(|_| previous.is_some());
        let survey = self.survey.insert(previous.unwrap_or_default());
        match survey.update(source, change) {
            _ if self.hint == Dialect::Yacc && !survey.has_arrow_rules() => Format::Yacc,
            Ok(reading) => Format::Bnf(Arc::new(reading)),
            Err(format) => Format::Foreign(format),
        }
    }
}
