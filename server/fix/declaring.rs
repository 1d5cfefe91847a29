//! Where a new declaration goes, and what it can be called.

use crate::document::{Snapshot, definitions};
use crate::syntax::{Kind, Node, NodeExt, Spanned};
use crate::text::{Edit, line_break, line_start};

/// The start of the line where a new declaration goes: above `%%`, or above the first rule and its comment.
pub fn declarations_end(snapshot: &Snapshot, root: &Node) -> Option<usize> {
    let separator = root.tokens().find(|token| token.text() == "%%");
    let separator = separator.map(|separator| line_start(&snapshot.text, separator.span().start));
    separator.or_else(|| Some(above_comments(snapshot, &root.node(Kind::Rule)?)))
}

/// Adds `directive` on a line of its own.
pub fn declare(snapshot: &Snapshot, directive: &str) -> Option<Edit> {
    let at = declarations_end(snapshot, &snapshot.parse.root())?;
    Some(Edit::insert(at, snapshot.parse.declaration(directive) + line_break(&snapshot.text)))
}

pub fn above_comments(snapshot: &Snapshot, item: &Node) -> usize {
    let comments = definitions::comments_above(item);
    line_start(&snapshot.text, comments.first().map_or(item.span().start, |comment| comment.span().start))
}

/// `stem`, or else with the first number that makes it free.
pub fn fresh_name(stem: &str, is_taken: impl Fn(&str) -> bool) -> String {
    let numbered = (2..).map(|number| format!("{stem}{number}"));
    std::iter::once(stem.to_owned()).chain(numbered).find(|name| !is_taken(name)).expect("numbers never run out")
}
