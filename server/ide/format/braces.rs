//! Lezer's rules and blocks: two spaces for each open bracket.

use super::{Gaps, pairs};
use crate::syntax::{Kind, Node, Spanned, Token};
use crate::text::is_line_break;

pub fn format(item: &Node, gaps: &mut Gaps) {
    let mut all = pairs(item);
    all.reverse();
    // For each open bracket, the indentation of the line that it is on.
    let mut open: Vec<usize> = Vec::new();
    let mut line_indent = 0;
    for pair in all {
        let is_brace = |token: &Token| {
            matches!(token.text(), "{" | "}") && token.parent().is_some_and(|parent| parent.kind() != Kind::Props)
        };
        let is_angle = |token: &Token, sign: &str| token.kind() == Kind::Sign && token.text() == sign;
        if pair.before.kind() == Kind::Open || is_angle(&pair.before, "<") {
            open.push(line_indent);
        }
        let closes = pair.after.kind() == Kind::Close || is_angle(&pair.after, ">");
        let outer = if closes { open.pop() } else { open.last().copied() };
        let continues =
            pair.leader.parent_ancestors().find(|node| node.kind() == Kind::Alternative).is_some_and(|alternative| {
                alternative.span().start < pair.leader.span().start
                    && alternative
                        .parent()
                        .is_some_and(|list| list.children().nth(2).is_some() || list.kind() == Kind::Group)
            });
        let indent = outer.map_or(0, |outer| {
            if closes { outer } else { outer + if continues && pair.leader.kind() != Kind::Pipe { 4 } else { 2 } }
        });
        let inline = match (&pair.before, &pair.after) {
            (before, after) if is_brace(before) && is_brace(after) && before.kind() == Kind::Open => None,
            (before, after)
                if after.kind() == Kind::Quantifier
                    || before.text() == "("
                    || after.text() == ")"
                    || is_angle(after, ",") =>
            {
                Some(0)
            }
            (before, after)
                if [before, after].into_iter().any(|token| token.kind() == Kind::Pipe) || is_brace(after) =>
            {
                Some(1)
            }
            (before, _) if is_brace(before) && before.kind() == Kind::Open => Some(1),
            _ => None,
        };
        if gaps.text[pair.before.span().end..pair.after.span().start].contains(is_line_break) {
            line_indent = indent;
        }
        gaps.between(&pair, indent, inline);
    }
}
