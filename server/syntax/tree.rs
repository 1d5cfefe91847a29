//! Ways to look at the tree that all dialects share.

use rowan::{TextRange, TextSize};

use super::kind::{Kind, Language};
use crate::text::Span;

pub type Node = rowan::SyntaxNode<Language>;
pub type Token = rowan::SyntaxToken<Language>;

pub trait Spanned {
    fn span(&self) -> Span;
}

impl Spanned for Node {
    fn span(&self) -> Span {
        self.text_range().into()
    }
}

impl Spanned for Token {
    fn span(&self) -> Span {
        self.text_range().into()
    }
}

pub trait NodeExt {
    fn nodes(&self, kind: Kind) -> impl Iterator<Item = Node> + use<Self>;
    fn node(&self, kind: Kind) -> Option<Node>;
    /// The node's own tokens, without trivia.
    fn tokens(&self) -> impl Iterator<Item = Token> + use<Self>;
    fn token(&self, kind: Kind) -> Option<Token>;
    /// Every token below the node, trivia too.
    fn all_tokens(&self) -> impl Iterator<Item = Token> + use<Self>;
    /// The token that a `Rule` defines or a `Symbol` uses.
    fn name(&self) -> Option<Token>;
    /// The token that holds the byte at `offset`.
    fn token_at(&self, offset: usize) -> Option<Token>;
    /// The innermost node of `kind` that holds all of `span`.
    fn enclosing(&self, span: &Span, kind: Kind) -> Option<Node>;
}

impl NodeExt for Node {
    fn nodes(&self, kind: Kind) -> impl Iterator<Item = Node> + use<> {
        // Each child that is visited is allocated, and most of the root's are of no interest.
        let count =
            self.green().children().filter(|child| child.as_node().is_some() && child.kind() == kind.into()).count();
        self.children().filter(move |child| child.kind() == kind).take(count)
    }

    fn node(&self, kind: Kind) -> Option<Node> {
        self.children().find(|child| child.kind() == kind)
    }

    fn tokens(&self) -> impl Iterator<Item = Token> + use<> {
        self.children_with_tokens().filter_map(|child| child.into_token()).filter(|token| !token.kind().is_trivia())
    }

    fn token(&self, kind: Kind) -> Option<Token> {
        self.tokens().find(|token| token.kind() == kind)
    }

    fn all_tokens(&self) -> impl Iterator<Item = Token> + use<> {
        self.descendants_with_tokens().filter_map(|element| element.into_token())
    }

    fn name(&self) -> Option<Token> {
        match self.kind() {
            Kind::Rule => self.node(Kind::Head)?.tokens().next(),
            _ => self.tokens().find(|token| token.kind() != Kind::Tag),
        }
    }

    fn token_at(&self, offset: usize) -> Option<Token> {
        covering(self, &(offset..offset + 1))?.into_token()
    }

    fn enclosing(&self, span: &Span, kind: Kind) -> Option<Node> {
        covering(self, span)?.ancestors().find(|node| node.kind() == kind)
    }
}

fn covering(node: &Node, span: &Span) -> Option<rowan::SyntaxElement<Language>> {
    let range = TextRange::new(TextSize::try_from(span.start).ok()?, TextSize::try_from(span.end).ok()?);
    node.text_range().contains_range(range).then(|| node.covering_element(range))
}
