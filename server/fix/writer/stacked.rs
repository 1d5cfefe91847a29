//! A group that has a line for each alternative keeps that layout when its alternatives change.

use super::layout::Line;
use crate::document::Snapshot;
use crate::grammar::Site;
use crate::syntax::{Kind, Node, NodeExt, Spanned};
use crate::text::is_line_break;

pub struct StackedGroup<'a> {
    /// The opening bracket with the space after it.
    opening: &'a str,
    /// The line break and indentation before each `|`.
    new_line: &'a str,
    /// A `|` with the space after it.
    pipe: &'a str,
    /// The closing bracket with the space before it, and any quantifier.
    closing: &'a str,
}

impl<'a> StackedGroup<'a> {
    pub fn at(snapshot: &'a Snapshot, root: &Node, site: Site) -> Option<StackedGroup<'a>> {
        let (text, span) = (&*snapshot.text, snapshot.span(site));
        let open = root.token_at(span.start).filter(|open| open.kind() == Kind::Open)?;
        let group = open.parent()?;
        let space_start = |at: usize| text[..at].trim_end().len();
        let space_end = |at: usize| text.len() - text[at..].trim_start().len();
        let space_before = |at: usize| text[space_start(at)..at].trim_start_matches([' ', '\t']);
        let mut pipes = group.tokens().filter(|token| token.kind() == Kind::Pipe).map(|pipe| pipe.span());
        let pipe = pipes.find(|pipe| space_before(pipe.start).starts_with(is_line_break))?;
        let close = group.token(Kind::Close)?.span();
        Some(StackedGroup {
            opening: &text[span.start..space_end(open.span().end)],
            new_line: space_before(pipe.start),
            pipe: &text[pipe.start..space_end(pipe.end)],
            closing: &text[space_start(close.start)..span.end],
        })
    }

    pub fn with(&self, lines: &[Line]) -> String {
        let mut text = self.opening.to_owned();
        for (index, line) in lines.iter().enumerate() {
            text += if index > 0 { self.new_line } else { "" };
            line.comments_above.iter().for_each(|comment| text += &format!("{comment}{}", self.new_line));
            text += if index > 0 { self.pipe } else { "" };
            text += &line.text;
            line.comments_after.iter().for_each(|comment| text += &format!(" {comment}"));
        }
        match lines.last().is_some_and(|last| !last.comments_after.is_empty()) {
            true if !self.closing.contains(is_line_break) => text + self.new_line + self.closing.trim_start(),
            _ => text + self.closing,
        }
    }
}
