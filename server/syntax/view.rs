//! A way down the tree that allocates nothing, for passes that visit every symbol after each keystroke.

use rowan::{GreenNodeData, GreenTokenData, Language as _, NodeOrToken};

use super::kind::{Kind, Language};
use super::tree::{Node, Spanned, Token};
use crate::text::Span;

/// A node or token with its place. Unlike a [`Node`], it does not know its parent.
#[derive(Clone, Copy)]
pub struct View<'a> {
    green: NodeOrToken<&'a GreenNodeData, &'a GreenTokenData>,
    start: usize,
}

impl<'a> From<&'a Token> for View<'a> {
    fn from(token: &'a Token) -> View<'a> {
        View { green: NodeOrToken::Token(token.green()), start: token.span().start }
    }
}

impl<'a> From<&'a Node> for View<'a> {
    fn from(node: &'a Node) -> View<'a> {
        View { green: NodeOrToken::Node(node.green()), start: node.span().start }
    }
}

impl Spanned for View<'_> {
    fn span(&self) -> Span {
        self.start..self.start + usize::from(self.green.text_len())
    }
}

impl<'a> View<'a> {
    pub fn kind(self) -> Kind {
        Language::kind_from_raw(self.green.kind())
    }

    /// A token's text. A node has none of its own.
    pub fn text(self) -> &'a str {
        self.green.into_token().map_or("", GreenTokenData::text)
    }

    /// The nodes and tokens directly below, without trivia.
    pub fn parts(self) -> impl Iterator<Item = View<'a>> {
        let mut start = self.start;
        let children = self.green.into_node().into_iter().flat_map(GreenNodeData::children);
        let place = move |green: NodeOrToken<&'a GreenNodeData, &'a GreenTokenData>| {
            let view = View { green, start };
            start = view.span().end;
            view
        };
        children.map(place).filter(|part| !part.kind().is_trivia())
    }

    pub fn nodes(self) -> impl Iterator<Item = View<'a>> {
        self.parts().filter(|part| part.green.as_node().is_some())
    }

    pub fn all(self, kind: Kind) -> impl Iterator<Item = View<'a>> {
        self.parts().filter(move |part| part.kind() == kind)
    }

    pub fn first(self, kind: Kind) -> Option<View<'a>> {
        self.all(kind).next()
    }

    /// How many nodes and tokens of `kind` are below, at any depth.
    pub fn count(self, kind: Kind) -> usize {
        self.parts().map(|part| usize::from(part.kind() == kind) + part.count(kind)).sum()
    }

    /// The token of a `Symbol` or a `Head`, without a label.
    pub fn name(self) -> Option<View<'a>> {
        self.parts().find(|part| part.green.as_token().is_some() && part.kind() != Kind::Tag)
    }
}
