//! Text to a lossless tree and its errors. Reading always gives a tree. This layer knows nothing of what rules mean.

pub mod bnf;
mod builder;
mod code;
pub mod generators;
mod green;
mod kind;
mod lexeme;
pub mod lezer;
mod memo;
mod source;
#[cfg(test)]
mod tests;
pub mod tools;
mod tree;
pub mod values;
mod view;
mod writing;
pub mod yacc;

use std::sync::Arc;

pub use builder::SyntaxError;
use builder::TopItem;
pub use kind::Kind;
use memo::{Change, MemoTable};
use rowan::GreenNode;
use source::Source;
pub use source::{is_blank, is_invisible, is_name_character};
pub use tree::{Node, NodeExt, Spanned, Token};
pub use view::View;

use crate::limits;
use crate::text::{Edit, Span};

/// Reads a dialect whose syntax is fixed. Each is a static in its dialect's folder.
pub struct Reader {
    /// Whether a text has marks that only this dialect has.
    recognises: fn(&str) -> bool,
    /// What opens and closes a comment.
    comment: [&'static str; 2],
    /// Brings the top-level items up to date.
    read: ReadItems,
}

type ReadItems = fn(&Source, &mut MemoTable<TopItem>, Option<&Change>, &mut green::Assembler);

/// What is known of a file apart from its text. Content decides before any of it.
#[derive(Clone)]
pub struct Hint {
    /// The first that recognises the text reads it.
    pub readers: Vec<&'static Reader>,
    /// The one that the file's name suggests.
    pub suggested: Option<&'static Reader>,
    /// No other dialect has that extension.
    pub is_sure: bool,
    pub is_markdown: bool,
    /// The other tool whose extension it has.
    pub tool: Option<&'static str>,
    pub stated: bnf::Stated,
}

/// How a text is read.
#[derive(Clone)]
pub enum Format {
    /// As BNF, in the notation that fits it best.
    Inferred(Arc<bnf::Reading>),
    Fixed(&'static Reader),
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
    /// The text as `reader` reads it, whatever it looks like.
    pub fn by(reader: &'static Reader, text: &str) -> Parse {
        let stated = bnf::Stated::default();
        let hint = Hint {
            readers: Vec::new(),
            suggested: Some(reader),
            is_sure: true,
            is_markdown: false,
            tool: None,
            stated,
        };
        Parser::new(hint).parse(text, None)
    }

    pub fn root(&self) -> Node {
        Node::new_root(self.green.clone())
    }

    pub fn reading(&self) -> Option<&bnf::Reading> {
        if let Format::Inferred(reading) = &self.format { Some(reading) } else { None }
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
    items: MemoTable<TopItem>,
    assembler: green::Assembler,
}

impl Parser {
    pub fn new(hint: Hint) -> Parser {
        Parser {
            hint,
            format: None,
            tool: tools::Recogniser::default(),
            inference: None,
            items: MemoTable::default(),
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
            match (inference.update(&regions, &self.hint.stated, change.as_ref()), self.hint.suggested) {
                (_, Some(reader)) if !inference.has_arrow_rules() => Format::Fixed(reader),
                (Ok(reading), _) => Format::Inferred(Arc::new(reading)),
                (Err(format), _) => Format::Foreign(format),
            }
        });
        let is_read_alike = match (&self.format, &format) {
            (Some(Format::Inferred(old)), Format::Inferred(new)) => old.notation == new.notation,
            (Some(Format::Fixed(old)), Format::Fixed(new)) => std::ptr::eq(*old, *new),
            _ => false,
        };
        let change = if is_read_alike { change.as_ref() } else { None };
        let (items, assembler) = (&mut self.items, &mut self.assembler);
        match &format {
            Format::Inferred(reading) => items
                .update(text, change, |at, state| bnf::read_item(&regions, at, state, &reading.notation, assembler)),
            Format::Fixed(reader) => (reader.read)(&source, items, change, assembler),
            _ => items.update(text, change, |at, _| TopItem::token(Kind::Text, text, at..text.len(), 0, assembler)),
        }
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
        if let Some(reader) = self.hint.suggested.filter(|_| self.hint.is_sure) {
            return Some(Format::Fixed(reader));
        }
        let is_overruled = || !self.hint.stated.forced_words.is_empty() || text.contains("%notation");
        if let Some(tool) = self.hint.tool.or(tool)
            && !is_overruled()
        {
            return Some(Format::Foreign(tool));
        }
        self.hint.readers.iter().copied().find(|reader| (reader.recognises)(text)).map(Format::Fixed)
    }
}
