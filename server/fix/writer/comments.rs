//! The comments inside the rules being rewritten. Each follows its alternative, or else goes above its rule.

use rowan::Direction;
use rustc_hash::FxHashMap;

use super::Sources;
use super::layout::Line;
use crate::document::Snapshot;
use crate::document::definitions::comment_after;
use crate::grammar::{RuleId, Site};
use crate::rewrite::Rewrite;
use crate::syntax::{Kind, Node, NodeExt, Spanned, Token};
use crate::text::{Span, line_breaks, line_start};

struct Comment {
    token: Token,
    owner: RuleId,
    /// It has a line to itself.
    is_above: bool,
    is_placed: bool,
}

pub struct Comments {
    /// In reading order.
    all: Vec<Comment>,
    of_alternative: FxHashMap<Site, Vec<usize>>,
}

impl Comments {
    pub fn of(snapshot: &Snapshot, rewrite: &Rewrite, sources: &Sources) -> Comments {
        let mut found: Vec<(Option<Site>, Comment)> = Vec::new();
        for &owner in rewrite.changed.iter().chain(&rewrite.removed) {
            let nodes = &sources.definitions[&owner];
            let mut sites = snapshot.written().rules[owner].alternatives.iter().map(|alternative| alternative.site);
            let mut inner: FxHashMap<usize, Site> = FxHashMap::default();
            for outer in &snapshot.written().rules[owner].alternatives {
                outer.for_each_alternative(&mut |own| inner.extend([(snapshot.span(own.site).start, own.site)]));
            }
            for node in nodes {
                let starts: Vec<(usize, Site)> =
                    node.nodes(Kind::Alternative).map(|alternative| alternative.span().start).zip(&mut sites).collect();
                // After a one-line rule, a comment is about the whole rule and stays where it is.
                let is_about_alternative = nodes.len() > 1
                    || line_breaks(&snapshot.text[node.span()]) > 0
                    || rewrite.removed.binary_search(&owner).is_ok();
                let inside = node.all_tokens().filter(|token| token.kind() == Kind::Comment);
                for token in inside.chain(if is_about_alternative { comment_after(node) } else { None }) {
                    let start = token.span().start;
                    let is_above = snapshot.text[line_start(&snapshot.text, start)..start].trim().is_empty();
                    let started = starts.partition_point(|(offset, _)| *offset <= start);
                    let alternative =
                        if is_above && started < starts.len() { started } else { started.saturating_sub(1) };
                    let in_group = neighbour_in_group(&token, is_above).and_then(|start| inner.get(&start).copied());
                    let is_above = is_above && (in_group.is_some() || started < starts.len());
                    let site = in_group.or(starts.get(alternative).map(|(_, site)| *site));
                    found.push((site, Comment { token, owner, is_above, is_placed: false }));
                }
            }
        }
        found.sort_by_key(|(_, comment)| comment.token.span().start);
        let mut of_alternative: FxHashMap<Site, Vec<usize>> = FxHashMap::default();
        for (index, (site, _)) in found.iter().enumerate() {
            if let Some(site) = site {
                of_alternative.entry(*site).or_default().push(index);
            }
        }
        Comments { all: found.into_iter().map(|(_, comment)| comment).collect(), of_alternative }
    }

    fn from(&self, offset: usize) -> usize {
        self.all.partition_point(|comment| comment.token.span().start < offset)
    }

    /// Notes that `span` is copied with the comments in it.
    pub fn copied(&mut self, span: &Span) {
        let inside = self.from(span.start)..self.from(span.end);
        self.all[inside].iter_mut().for_each(|comment| comment.is_placed = true);
    }

    /// Gives `line` the comments of the alternative at `site`. Within one line, only a closed comment can stand.
    pub fn attach(&mut self, site: Site, line: &mut Line, has_own_line: bool) {
        for &index in self.of_alternative.get(&site).into_iter().flatten() {
            let comment = &mut self.all[index];
            let text = comment.token.text();
            let is_closed = text.starts_with("/*") || text.starts_with("(*");
            if comment.is_placed || !(has_own_line || is_closed) {
                continue;
            }
            comment.is_placed = true;
            match comment.is_above && has_own_line {
                true => line.comments_above.push(text.to_owned()),
                false if is_closed && line.text.is_empty() => line.text = text.to_owned(),
                false if is_closed && !has_own_line => line.text += &format!(" {text}"),
                false => line.comments_after.push(text.to_owned()),
            }
        }
    }

    pub fn take_unplaced(&mut self, owner: RuleId) -> Vec<String> {
        let unplaced = self.all.iter_mut().filter(|comment| comment.owner == owner && !comment.is_placed);
        unplaced.map(|comment| comment.token.text().to_owned()).collect()
    }

    /// A definition, with the comment after it if that moves too.
    pub fn extent(&self, node: &Node) -> Span {
        let moves =
            |token: &Token| self.all.get(self.from(token.span().start)).is_some_and(|comment| comment.token == *token);
        node.span().start..comment_after(node).filter(moves).map_or(node.span().end, |token| token.span().end)
    }
}

/// Where the alternative starts that a comment between the alternatives of a group is about.
fn neighbour_in_group(comment: &Token, is_above: bool) -> Option<usize> {
    comment.parent().filter(|parent| parent.kind() == Kind::Group)?;
    let mut neighbours = comment.siblings_with_tokens(if is_above { Direction::Next } else { Direction::Prev });
    Some(neighbours.find(|neighbour| neighbour.kind() == Kind::Alternative)?.text_range().start().into())
}
