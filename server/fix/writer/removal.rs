//! Edits that take things out without leaving a hole.

use crate::document::Snapshot;
use crate::grammar::{RuleId, Symbol};
use crate::lower::Usage;
use crate::syntax::{Kind, Node, NodeExt, Spanned};
use crate::text::{Edit, Span, line_end, line_start, next_line};

/// Deletes a rule or directive, with its lines if nothing else is on them.
pub fn item(text: &str, span: Span) -> Edit {
    let (start, end) = (line_start(text, span.start), line_end(text, span.end));
    let is_blank = |span: Span| text[span].trim().is_empty();
    if !is_blank(start..span.start) || !is_blank(span.end..end) {
        return Edit::delete(span.start..end - text[span.end..end].trim_start().len());
    }
    if start == 0 {
        return Edit::delete(0..next_line(text, end));
    }
    let previous_end = |start: usize| start - if text[..start].ends_with("\r\n") { 2 } else { 1 };
    let (above, below) = (line_start(text, previous_end(start)), next_line(text, end));
    let doubles_blank_line = above > 0 && is_blank(above..start) && is_blank(below..line_end(text, below));
    Edit::delete(previous_end(if doubles_blank_line { above } else { start })..end)
}

/// Deletes one symbol of a directive, with its number, alias or pattern. The last symbol takes the directive along.
pub fn listed_symbol(text: &str, symbol: &Node, others_remain: bool) -> Option<Edit> {
    let directive = symbol.parent().filter(|parent| parent.kind() == Kind::Directive)?;
    let declares = directive.token(Kind::Keyword).is_some_and(|keyword| keyword.text() == "%token");
    let later = std::iter::successors(symbol.next_sibling_or_token(), |element| element.next_sibling_or_token());
    let is_alias = |node: &Node| {
        declares
            && node.name().is_some_and(|alias| alias.text().starts_with(['"', '_']) && alias.kind() == Kind::Literal)
    };
    let attached = later.filter(|element| element.kind() != Kind::Whitespace);
    let attached = attached.take_while(|element| {
        matches!(element.kind(), Kind::Number | Kind::Pattern) || element.as_node().is_some_and(is_alias)
    });
    let end = attached.last().map_or(symbol.span().end, |last| last.text_range().end().into());
    let has_others = others_remain
        && directive.nodes(Kind::Symbol).any(|other| !(symbol.span().start..end).contains(&other.span().start));
    let (before, after) = (text[..symbol.span().start].trim_end(), text[end..].trim_start());
    Some(if has_others && (before.ends_with(',') || after.starts_with(',')) {
        match after.strip_prefix(',') {
            Some(rest) => Edit::delete(symbol.span().start..text.len() - rest.trim_start().len()),
            None => Edit::delete(before.len() - 1..end),
        }
    } else if has_others {
        Edit::delete(text[..symbol.span().start].trim_end().len()..end)
    } else {
        item(text, directive.span())
    })
}

/// Deletes the mentions of `rules` in directives such as `%type`.
pub fn mentions(snapshot: &Snapshot, root: &Node, rules: &[RuleId]) -> Vec<Edit> {
    let map = snapshot.map();
    let is_removed = |offset: usize| {
        let symbol = map.occurrence_at(offset).and_then(|occurrence| map.names[occurrence.name].symbol);
        symbol.and_then(Symbol::rule).is_some_and(|rule| rules.contains(&rule))
    };
    let mentions = map.occurrences.iter().filter(|occurrence| {
        !rules.is_empty() && occurrence.usage == Usage::Mention && is_removed(occurrence.span.start)
    });
    let remove = |symbol: Node| {
        let others_remain = symbol.parent()?.nodes(Kind::Symbol).any(|other| !is_removed(other.span().start));
        listed_symbol(&snapshot.text, &symbol, others_remain)
    };
    mentions.filter_map(|mention| root.enclosing(&mention.span, Kind::Symbol)).filter_map(remove).collect()
}

/// Sorts edits, and trims deletions that claim the same line break.
pub fn without_overlaps(mut edits: Vec<Edit>) -> Vec<Edit> {
    edits.sort_by_key(|edit| (edit.span.start, edit.span.end));
    let mut done = 0;
    edits.retain_mut(|edit| {
        edit.span = edit.span.start.max(done)..edit.span.end.max(done);
        done = edit.span.end;
        !edit.span.is_empty() || !edit.text.is_empty()
    });
    edits
}
