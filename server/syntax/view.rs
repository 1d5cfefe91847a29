//! A way down the tree that allocates nothing, for passes that visit every symbol after each keystroke.

use rowan::{GreenNodeData, GreenTokenData, Language as _, NodeOrToken};

use super::kind::{Kind, Language};
use super::tree::{Node, Spanned, Token};
use crate::text::Span;

/// A node or token with its place. Unlike a [`Node`], it does not know its parent.
#[derive(Clone, Copy)]
pub struct View<'a> {
    green: NodeOrToken<&'a GreenNodeData, &'a GreenTokenData>,
    kind: Kind,
    start: u32,
    end: u32,
}

impl<'a> From<&'a Token> for View<'a> {
    fn from(token: &'a Token) -> View<'a> {
        View::new(NodeOrToken::Token(token.green()), token.text_range().start().into())
    }
}

impl<'a> From<&'a Node> for View<'a> {
    fn from(node: &'a Node) -> View<'a> {
        View::new(NodeOrToken::Node(node.green()), node.text_range().start().into())
    }
}

impl Spanned for View<'_> {
    #[inline]
    fn span(&self) -> Span {
        self.start as usize..self.end as usize
    }
}

impl<'a> View<'a> {
    #[inline]
    fn new(green: NodeOrToken<&'a GreenNodeData, &'a GreenTokenData>, start: u32) -> View<'a> {
        View { green, kind: Language::kind_from_raw(green.kind()), start, end: start + u32::from(green.text_len()) }
    }

    #[inline]
    pub fn kind(self) -> Kind {
        self.kind
    }

    /// Whether the two are alike, wherever they are. For what a reparse has kept, that takes no time.
    pub fn is(self, other: View) -> bool {
        match (self.green, other.green) {
            (NodeOrToken::Node(one), NodeOrToken::Node(other)) => std::ptr::eq(one, other) || one == other,
            (one, other) => one.as_token().is_some() && one.as_token() == other.as_token(),
        }
    }

    /// A token's text. A node has none of its own.
    pub fn text(self) -> &'a str {
        self.green.into_token().map_or("", GreenTokenData::text)
    }

    /// The nodes and tokens directly below, without trivia.
    pub fn parts(self) -> impl Iterator<Item = View<'a>> {
        let (mut start, mut children) = (self.start, self.green.into_node().map(GreenNodeData::children));
        std::iter::from_fn(move || {
            loop {
                let part = View::new(children.as_mut()?.next()?, start);
                start = part.end;
                if !part.kind.is_trivia() {
                    return Some(part);
                }
            }
        })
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
