//! Text to a lossless tree and its errors. Reading always gives a tree. This layer knows nothing of what rules mean.

pub mod bnf;
mod builder;
mod dialect;
mod green;
mod hint;
mod kind;
pub mod lezer;
mod pieces;
mod source;
#[cfg(test)]
mod tests;
mod tools;
mod tree;
mod view;
mod writing;
pub mod yacc;

use std::sync::Arc;

use rowan::GreenNode;

pub use builder::SyntaxError;
pub use dialect::Dialect;
pub use hint::{EXTENSIONS, Hint};
pub use kind::Kind;
pub use source::{is_blank, is_name_character};
pub use tree::{Node, NodeExt, Spanned, Token};
pub use view::View;

use crate::limits;
use crate::text::{Edit, Span};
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
    pub is_markdown: bool,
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

    pub fn reading(&self) -> Option<&bnf::Reading> {
        if let Format::Bnf(reading) = &self.format { Some(reading) } else { None }
    }

    pub fn notation(&self) -> Option<&bnf::Notation> {
        Some(&self.reading()?.notation)
    }
}

/// Parses successive versions of one text, reusing what an edit leaves alone.
pub struct Parser {
    hint: Hint,
    format: Option<Format>,
    tool: tools::Recogniser,
    /// For a BNF file, what is known of its notation and where its grammar was.
    inference: Option<(bnf::Inference, Vec<Span>)>,
    items: Pieces<TopItem>,
    assembler: green::Assembler,
}

impl Parser {
    pub fn new(hint: impl Into<Hint>) -> Parser {
        Parser {
            hint: hint.into(),
            format: None,
            tool: tools::Recogniser::default(),
            inference: None,
            items: Pieces::default(),
            assembler: green::Assembler::default(),
        }
    }

    /// Parses `text`, which is what `edit` made of the text parsed last. Without an edit, it starts afresh.
    pub fn parse(&mut self, text: &str, edit: Option<&Edit>) -> Parse {
        let source = Source::new(text);
        let mut change = edit.map(|edit| Change { removed: edit.span.clone(), inserted: edit.text.len() });
        let earlier = self.inference.take();
        let by_content = self.format_by_content(text, change.as_ref());
        let is_markdown = by_content.is_none() && (self.hint.is_markdown || bnf::has_fences(text));
        let regions = bnf::Regions::of(if by_content.is_none() { text } else { "" }, is_markdown);
        let format = by_content.unwrap_or_else(|| {
            let earlier =
                earlier.filter(|(_, old)| change.as_ref().is_some_and(|change| regions.continue_from(old, change)));
            change.take_if(|_| earlier.is_none());
            let (inference, spans) = self.inference.insert(earlier.unwrap_or_default());
            *spans = regions.spans();
            match inference.update(&regions, &self.hint.stated, change.as_ref()) {
                _ if self.hint.dialect == Dialect::Yacc && !inference.has_arrow_rules() => Format::Yacc,
                Ok(reading) => Format::Bnf(Arc::new(reading)),
                Err(format) => Format::Foreign(format),
            }
        });
        let change = change.filter(|_| match (&self.format, &format) {
            (Some(Format::Bnf(old)), Format::Bnf(new)) => old.notation == new.notation,
            (Some(Format::Yacc), Format::Yacc) | (Some(Format::Lezer), Format::Lezer) => true,
            _ => false,
        });
        let assembler = &mut self.assembler;
        let yacc_lexer = yacc::Lexer::new(&source);
        self.items.update(text, change.as_ref(), |at, state| match &format {
            Format::Bnf(reading) => bnf::read_item(&regions, at, state, &reading.notation, assembler),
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
            is_markdown,
            green: GreenNode::new(Kind::File.into(), self.items.values().map(|item| item.green.clone())),
        }
    }

    /// The format, unless it takes inference to tell.
    fn format_by_content(&mut self, text: &str, change: Option<&Change>) -> Option<Format> {
        let tool = self.tool.update(text, change);
        if text.len() > limits::FILE_BYTES {
            return Some(Format::TooLarge);
        }
        if self.hint.is_markdown {
            return None;
        }
        let is_overruled = || !self.hint.stated.forced_words.is_empty() || text.contains("%notation");
        if let Some(tool) = self.hint.tool.or(tool).filter(|_| !is_overruled()) {
            return Some(Format::Foreign(tool));
        }
        match Dialect::of_content(text)? {
            Dialect::Yacc => Some(Format::Yacc),
            Dialect::Lezer => Some(Format::Lezer),
            Dialect::Bnf => None,
        }
    }
}
