//! Rules with an arrow, in BNF and Yacc: arrows lined up in a block, and alternatives under each other.

use itertools::Itertools;
use unicode_width::UnicodeWidthStr;

use super::{Gaps, pairs};
use crate::dialect::Layout;
use crate::syntax::{Kind, Node, NodeExt, Spanned, Token, is_blank};
use crate::text::line_breaks;

/// Where alternatives start when they are all below the head.
const INDENT: usize = 4;

pub fn format(items: &[Node], layout: Layout, gaps: &mut Gaps) {
    let text = gaps.text;
    let in_one_block = |one: &Node, other: &Node| {
        let gap = &text[one.span().end..other.span().start];
        let unified = gap.replace("\r\n", "\n");
        let has_blank_line =
            unified.split(['\n', '\r']).dropping(1).dropping_back(1).any(|line| line.chars().all(is_blank));
        layout == Layout::Lines && line_breaks(gap) > 0 && !has_blank_line
    };
    let rules: Vec<Node> = items.iter().filter(|item| item.kind() == Kind::Rule).cloned().collect();
    for block in rules.chunk_by(in_one_block) {
        let widest = block.iter().filter_map(|rule| head_width(text, rule)).max().unwrap_or(0);
        block.iter().for_each(|rule| format_rule(rule, widest, layout, gaps));
    }
}

/// The width of all before the arrow, if the arrow is on the same line.
fn head_width(text: &str, rule: &Node) -> Option<usize> {
    let head = rule.node(Kind::Head)?.span();
    let arrow = rule.token(Kind::Arrow)?.span().start;
    let is_plain = text[head.end..arrow].chars().all(is_blank) && line_breaks(&text[rule.span().start..arrow]) == 0;
    let prefix =
        rule.token(Kind::Text).map_or(0, |prefix| prefix.text().width() + usize::from(prefix.span().end < head.start));
    is_plain.then(|| prefix + text[head].width())
}

fn format_rule(rule: &Node, widest: usize, layout: Layout, gaps: &mut Gaps) {
    let Some((arrow, first)) = rule.token(Kind::Arrow).zip(rule.node(Kind::Alternative)) else { return };
    let own_width = head_width(gaps.text, rule);
    // `name: a` keeps its colon close. Every other arrow gets a space.
    let hugs = arrow.text() == ":" && rule.node(Kind::Head).is_some_and(|head| head.span().end == arrow.span().start);
    let before_arrow = if hugs { 0 } else { widest + 1 - own_width.unwrap_or(widest).min(widest) };
    let after_arrow = 1 + if hugs { widest.saturating_sub(own_width.unwrap_or(widest)) } else { 0 };
    let starts_below = line_breaks(&gaps.text[arrow.span().end..first.span().start]) > 0;
    let body = match own_width {
        None => INDENT + arrow.text().width() + 1,
        Some(_) if starts_below || (layout == Layout::Paragraphs && first.span().is_empty()) => INDENT,
        Some(width) => width + before_arrow + arrow.text().width() + after_arrow,
    };
    let is_own = |token: &Token| token.parent().as_ref() == Some(rule);
    for pair in pairs(rule) {
        let (start, outer) = (pair.leader.span().start, || pair.leader.parent_ancestors());
        let groups = outer().filter(|node| node.kind() == Kind::Group && node.span().start < start).count();
        let starts_alternative = outer().any(|node| node.kind() == Kind::Alternative && node.span().start == start);
        let indent = match pair.leader.kind() {
            Kind::Arrow => INDENT,
            Kind::Pipe | Kind::Terminator if is_own(&pair.leader) => body - 2,
            Kind::Pipe => body + 2 * groups,
            Kind::Close => body + 2 * groups.saturating_sub(1),
            _ if starts_alternative && groups == 0 => body,
            _ => body + 2 * groups + if starts_alternative { 2 } else { 2 * usize::from(groups == 0) },
        };
        let inline = match (pair.before.kind(), pair.after.kind()) {
            (_, Kind::Arrow) => Some(before_arrow),
            (Kind::Arrow, _) => Some(if starts_below { 1 } else { after_arrow }),
            (Kind::Pipe, _) | (_, Kind::Pipe) => Some(1),
            _ => None,
        };
        gaps.between(&pair, indent, inline);
    }
}
