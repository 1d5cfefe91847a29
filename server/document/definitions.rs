//! From a rule to the nodes that define it, and from a place to its rule.

use crate::document::Snapshot;
use crate::grammar::{RuleId, Symbol};
use crate::lower::{NameId, Usage};
use crate::syntax::{Kind, Node, NodeExt, Spanned, Token};
use crate::text::{Span, is_line_break, line_breaks};

impl Snapshot {
    /// The `Rule` nodes of a name, in reading order.
    pub fn definitions(&self, root: &Node, name: NameId) -> Vec<Node> {
        let heads = self.map().occurrences_of(name).filter(|occurrence| occurrence.usage == Usage::Definition);
        heads.filter_map(|head| root.enclosing(&head.span, Kind::Rule)).collect()
    }

    /// The name that a `Rule` node defines.
    pub fn defined_by(&self, rule: &Node) -> Option<NameId> {
        Some(self.map().occurrence_at(rule.name()?.span().start)?.name)
    }

    /// The innermost rule of the grammar whose definition holds `span`.
    pub fn rule_at(&self, root: &Node, span: &Span) -> Option<RuleId> {
        let name = self.defined_by(&root.enclosing(span, Kind::Rule)?)?;
        self.map().names[name].symbol.and_then(Symbol::rule)
    }
}

/// The rule or directive that `node` is, or that it is the rule of, as in Lezer's `@top`.
pub fn statement(node: &Node) -> Node {
    node.parent()
        .filter(|parent| {
            parent.kind() == Kind::Directive
                && parent.token(Kind::Keyword).is_some_and(|keyword| keyword.text() == "@top")
        })
        .unwrap_or_else(|| node.clone())
}

/// The comments on the lines right above `node`, top first.
pub fn comments_above(node: &Node) -> Vec<Token> {
    let mut comments = Vec::new();
    let mut earlier =
        std::iter::successors(statement(node).prev_sibling_or_token(), |element| element.prev_sibling_or_token())
            .peekable();
    while let Some(token) = earlier.next().and_then(|element| element.into_token()) {
        let starts_line = earlier
            .peek()
            .is_none_or(|before| before.as_token().is_some_and(|before| before.text().contains(is_line_break)));
        match token.kind() {
            Kind::Whitespace if line_breaks(token.text()) < 2 => {}
            Kind::Comment if starts_line => comments.push(token),
            _ => break,
        }
    }
    comments.reverse();
    comments
}

/// The comment after `node` on its last line.
pub fn comment_after(node: &Node) -> Option<Token> {
    let mut later =
        std::iter::successors(statement(node).next_sibling_or_token(), |element| element.next_sibling_or_token());
    let next = later.find(|element| {
        element.as_token().is_none_or(|token| token.kind() != Kind::Whitespace || line_breaks(token.text()) > 0)
    });
    next?.into_token().filter(|token| token.kind() == Kind::Comment)
}

/// Where `node` ends, with the comment after it.
pub fn end_with_comment(node: &Node) -> usize {
    comment_after(node).map_or(node.span().end, |comment| comment.span().end)
}
