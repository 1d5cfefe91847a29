//! Where a new declaration goes, and what it can be called.

use crate::ide::{Snapshot, definitions};
use crate::syntax::{Kind, Node, NodeExt, Spanned};
use crate::text::line_start;

/// The start of the line where a new declaration goes: above `%%`, or above the first rule and its comment.
pub fn declarations_end(snapshot: &Snapshot, root: &Node) -> Option<usize> {
    let separator = root
        .tokens()
        .find(|token| token.text() == "%%")
        .map(|separator| line_start(&snapshot.text, separator.span().start));
    separator.or_else(|| Some(above_comments(snapshot, &root.node(Kind::Rule)?)))
}

pub fn above_comments(snapshot: &Snapshot, item: &Node) -> usize {
    line_start(
        &snapshot.text,
        definitions::comments_above(item).first().map_or(item.span().start, |comment| comment.span().start),
    )
}

/// `stem`, or else with the first number that makes it free.
pub fn fresh_name(stem: &str, is_taken: impl Fn(&str) -> bool) -> String {
    let numbered = (2..).map(|number| format!("{stem}{number}"));
    std::iter::once(stem.to_owned()).chain(numbered).find(|name| !is_taken(name)).unwrap_or_default()
}
