//! Formatting. Only white space between tokens is ever changed, and the author's line breaks are kept, so comments,
//! code and the notation cannot suffer. The result is read back all the same.

mod arrows;
mod braces;
#[cfg(test)]
mod tests;

use crate::dialect::Layout;
use crate::document::Snapshot;
use crate::syntax::{Format, Kind, Node, NodeExt, Spanned, Token};
use crate::text::{Edit, Span, is_line_break, line_break, line_breaks, line_start};

/// The edits that format the document, or why it is left alone.
pub fn format(snapshot: &Snapshot) -> Result<Vec<Edit>, String> {
    if matches!(snapshot.parse.format, Format::Foreign(_) | Format::TooLarge) {
        return Err(snapshot.lowered().findings[0].message.clone());
    }
    if snapshot.doubt().is_some() {
        return Err(crate::document::UNSURE.to_owned());
    }
    let root = snapshot.parse.root();
    let is_indented = |rule: Node| line_start(&snapshot.text, rule.span().start) < rule.span().start;
    if snapshot.parse.is_markdown && root.node(Kind::Rule).is_some_and(is_indented) {
        return Err("its rules are indented, which has a meaning in Markdown".to_owned());
    }
    // Leading blank lines are about to go, so with mixed line ends they must not choose the kind.
    let body = Some(snapshot.text.trim_start()).filter(|body| body.contains(is_line_break)).unwrap_or(&snapshot.text);
    let mut gaps = Gaps { text: &snapshot.text, line_break: line_break(body), edits: Vec::new() };
    let errors: Vec<usize> = snapshot.parse.errors.iter().map(|error| error.span.start).collect();
    let is_sound = |item: &Node| {
        errors.get(errors.partition_point(|&at| at < item.span().start)).is_none_or(|&at| at > item.span().end)
    };
    let items: Vec<Node> =
        root.children().filter(|item| matches!(item.kind(), Kind::Rule | Kind::Directive) && is_sound(item)).collect();
    match snapshot.dialect().layout {
        Layout::Braces => items.iter().for_each(|item| braces::format(item, &mut gaps)),
        Layout::Free => {}
        layout => arrows::format(&items, layout, &mut gaps),
    }
    between_items(&root, snapshot.parse.is_markdown, &is_sound, &mut gaps);

    gaps.edits.sort_by_key(|edit| edit.span.start);
    let after = snapshot.after(&gaps.edits);
    let words = |snapshot: &Snapshot| {
        let tokens = snapshot.parse.root().all_tokens().filter(|token| token.kind() != Kind::Whitespace);
        tokens.map(|token| (token.kind(), token.text().to_owned())).collect::<Vec<_>>()
    };
    if !gaps.edits.is_empty()
        && (after.model() != snapshot.model() || after.doubt().is_some() || words(&after) != words(snapshot))
    {
        return Err("formatting would change how the file is read; a `%notation` line can fix its notation".to_owned());
    }
    Ok(gaps.edits)
}

/// Rules start at the margin, lines end without spaces, and the file ends with one line break.
fn between_items(root: &Node, is_markdown: bool, is_sound: &dyn Fn(&Node) -> bool, gaps: &mut Gaps) {
    let first_rule = root.node(Kind::Rule).map(|rule| rule.span().start);
    let tokens = root.children_with_tokens().filter_map(|element| element.into_token());
    for space in tokens.filter(|token| token.kind() == Kind::Whitespace) {
        let (span, breaks) = (space.span(), line_breaks(space.text()));
        let indent = space.text().rsplit(is_line_break).next().unwrap_or_default();
        let is_below_a_rule = first_rule.is_some_and(|first| first < span.start);
        let kept = match space.next_sibling_or_token().map(|next| next.into_node()) {
            Some(Some(item)) if matches!(item.kind(), Kind::Rule | Kind::Directive) && is_sound(&item) => "",
            // Left indented, it would become part of the rule above.
            Some(Some(item)) if item.kind() == Kind::Prose && is_below_a_rule => "",
            _ => indent,
        };
        match () {
            // Two spaces at the end of a line are Markdown's line break.
            _ if is_markdown && space.text().starts_with("  ") && breaks > 0 => {}
            _ if is_markdown && space.next_sibling_or_token().is_none_or(|next| next.kind() != Kind::Rule) => {}
            _ if span.end == gaps.text.len() => {
                gaps.set(span.clone(), if span.start == 0 { "" } else { gaps.line_break })
            }
            _ if span.start == 0 => gaps.set(span, kept),
            _ if breaks > 0 && !space.text().contains('\u{c}') => {
                gaps.set(span, &(gaps.line_break.repeat(breaks.min(3)) + kept))
            }
            _ => {}
        }
    }
    if root
        .last_token()
        .is_some_and(|last| !matches!(last.kind(), Kind::Whitespace | Kind::Code) && last.text() != "%%")
    {
        gaps.set(gaps.text.len()..gaps.text.len(), gaps.line_break);
    }
}

struct Gaps<'a> {
    text: &'a str,
    line_break: &'a str,
    edits: Vec<Edit>,
}

impl Gaps<'_> {
    fn set(&mut self, span: Span, space: &str) {
        if self.text[span.clone()] != *space {
            self.edits.push(Edit::replace(span, space));
        }
    }

    /// Sets the space between two tokens: `indent` spaces if it has a line break, else `inline` if that is given.
    fn between(&mut self, pair: &Pair, indent: usize, inline: Option<usize>) {
        let span = pair.before.span().end..pair.after.span().start;
        let is_aligned_by_hand = matches!(pair.after.kind(), Kind::Comment | Kind::Remark | Kind::Code)
            || matches!(pair.before.kind(), Kind::Comment | Kind::Remark);
        match (line_breaks(&self.text[span.clone()]), inline) {
            // Code moves only as a whole, and its other lines are not ours to move.
            (1.., _) if pair.after.kind() == Kind::Code || pair.after.text().contains(is_line_break) => {}
            (breaks @ 1.., _) => self.set(span, &(self.line_break.repeat(breaks.min(2)) + &" ".repeat(indent))),
            (0, _)
                if is_aligned_by_hand
                    && !span.is_empty()
                    && pair.before.kind() != Kind::Arrow
                    && pair.before.kind() != Kind::Pipe => {}
            (0, Some(width)) => self.set(span, &" ".repeat(width)),
            (0, None) => self.set(span.clone(), if span.is_empty() { "" } else { " " }),
        }
    }
}

/// Two tokens with nothing but white space between them.
struct Pair {
    before: Token,
    after: Token,
    /// The first token from `after` on that is no comment. A comment is indented like it.
    leader: Token,
}

fn pairs(item: &Node) -> Vec<Pair> {
    let tokens: Vec<Token> = item.all_tokens().filter(|token| token.kind() != Kind::Whitespace).collect();
    let mut leader = tokens.last();
    let mut pairs = Vec::new();
    for pair in tokens.windows(2).rev() {
        leader = Some(&pair[1]).filter(|after| after.kind() != Kind::Comment).or(leader);
        pairs.extend(leader.map(|leader| Pair {
            before: pair[0].clone(),
            after: pair[1].clone(),
            leader: leader.clone(),
        }));
    }
    pairs
}
