//! What each token is under the file's own notation, which no fixed highlighting grammar can know.

use super::navigation::defines;
use crate::document::Snapshot;
use crate::lower::NameKind;
use crate::syntax::{Kind, NodeExt, Spanned};
use crate::text::Span;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Colour {
    Rule,
    Token,
    Literal,
    Pattern,
    Operator,
    Keyword,
    Comment,
    Number,
    Parameter,
    Label,
}

pub struct Highlight {
    pub span: Span,
    pub colour: Colour,
    pub is_definition: bool,
}

/// Embedded code is left to the editor's own highlighting.
pub fn highlights(snapshot: &Snapshot) -> Vec<Highlight> {
    let map = snapshot.map();
    let highlight = |token: crate::syntax::Token| {
        let span = token.span();
        let occurrence = map.occurrence_at(span.start).filter(|found| found.span.start == span.start);
        let colour = match token.kind() {
            Kind::Name => match map.names[occurrence?.name].kind {
                NameKind::Rule => Colour::Rule,
                NameKind::Terminal => Colour::Token,
                NameKind::Parameter => Colour::Parameter,
                NameKind::Label => Colour::Label,
            },
            Kind::Literal | Kind::Punctuation => Colour::Literal,
            Kind::Pattern | Kind::Description => Colour::Pattern,
            Kind::Dots | Kind::Except => Colour::Operator,
            Kind::Arrow | Kind::Pipe | Kind::Terminator | Kind::Open | Kind::Close | Kind::Quantifier | Kind::Sign => {
                Colour::Operator
            }
            Kind::Keyword | Kind::Empty => Colour::Keyword,
            Kind::Comment | Kind::Remark => Colour::Comment,
            Kind::Text if token.parent()?.kind() == Kind::Prose => Colour::Comment,
            Kind::Number => Colour::Number,
            Kind::Tag => Colour::Label,
            _ => return None,
        };
        Some(Highlight { span, colour, is_definition: occurrence.is_some_and(defines) })
    };
    snapshot.parse.root().all_tokens().filter_map(highlight).collect()
}
