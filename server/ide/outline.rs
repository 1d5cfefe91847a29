//! The structure of a document: its symbols, what folds, and how a selection grows.

use crate::document::Snapshot;
use crate::lower::{NameId, NameKind, Usage};
use crate::render::phrase;
use crate::syntax::{Kind, Node, NodeExt, Spanned};
use crate::text::{Span, line_breaks};

pub struct Entry {
    pub name: String,
    pub kind: NameKind,
    pub detail: String,
    pub head: Span,
    pub whole: Span,
    pub children: Vec<Entry>,
}

/// Rules and declared tokens. Definitions of one rule that follow each other are one entry.
pub fn symbols(snapshot: &Snapshot) -> Vec<Entry> {
    let (root, map) = (snapshot.parse.root(), snapshot.map());
    let mut is_listed = vec![false; map.names.len()];
    let mut entries: Vec<Entry> = Vec::new();
    let mut previous: Option<NameId> = None;
    for occurrence in map.occurrences.iter().filter(|occurrence| super::navigation::defines(occurrence)) {
        let named = &map.names[occurrence.name];
        let node =
            if occurrence.usage == Usage::Definition { root.enclosing(&occurrence.span, Kind::Rule) } else { None };
        let is_again = std::mem::replace(&mut is_listed[occurrence.name.index()], true);
        if !matches!(named.kind, NameKind::Rule | NameKind::Terminal) || (is_again && node.is_none()) {
            continue;
        }
        let whole = node.as_ref().map_or(occurrence.span.clone(), Node::span);
        if previous.replace(occurrence.name) == Some(occurrence.name)
            && let Some(last) = entries.last_mut()
        {
            last.whole.end = whole.end;
            continue;
        }
        let body = node
            .and_then(|node| node.node(Kind::Alternative))
            .map_or("", |first| &snapshot.text[first.span().start..whole.end]);
        let entry = Entry {
            name: named.text.to_string(),
            kind: named.kind,
            detail: phrase::excerpt(body),
            head: occurrence.span.clone(),
            whole,
            children: Vec::new(),
        };
        insert(&mut entries, entry);
    }
    entries
}

/// Lezer defines rules inside rules.
fn insert(entries: &mut Vec<Entry>, entry: Entry) {
    match entries.last_mut().filter(|last| last.whole.contains(&entry.head.start)) {
        Some(outer) => insert(&mut outer.children, entry),
        None => entries.push(entry),
    }
}

pub struct Fold {
    pub span: Span,
    pub is_comment: bool,
}

pub fn folds(snapshot: &Snapshot) -> Vec<Fold> {
    let mut folds: Vec<Fold> = Vec::new();
    let mut last_name = None;
    for element in snapshot.parse.root().descendants_with_tokens() {
        let (span, is_comment): (Span, bool) = (element.text_range().into(), element.kind() == Kind::Comment);
        if !is_comment && !matches!(element.kind(), Kind::Rule | Kind::Directive | Kind::Code) {
            continue;
        }
        let name =
            element.as_node().filter(|node| node.kind() == Kind::Rule).and_then(|node| snapshot.defined_by(node));
        // A run of comments folds as one, and so does a rule with one head for each alternative.
        let continues = |last: &&mut Fold| {
            let gap = snapshot.text.get(last.span.end..span.start);
            let is_adjacent = gap.is_some_and(|gap| gap.trim().is_empty() && line_breaks(gap) == 1);
            is_adjacent && last.is_comment == is_comment && (is_comment || (name.is_some() && name == last_name))
        };
        match folds.last_mut().filter(continues) {
            Some(last) => last.span.end = span.end,
            None => {
                folds.push(Fold { span: span.start..span.start + snapshot.text[span].trim_end().len(), is_comment })
            }
        }
        last_name = name;
    }
    folds.retain(|fold| snapshot.text[fold.span.clone()].contains(crate::text::is_line_break));
    folds
}

/// Ever larger spans round `offset`.
pub fn selections(snapshot: &Snapshot, offset: usize) -> Vec<Span> {
    let root = snapshot.parse.root();
    let before = offset.checked_sub(1).and_then(|before| root.token_at(before));
    let candidates = [root.token_at(offset), before];
    let token = candidates.iter().flatten().min_by_key(|token| token.kind() == Kind::Whitespace);
    let Some(token) = token else { return Vec::new() };
    let mut spans =
        Vec::from_iter(std::iter::once(token.span()).chain(token.parent_ancestors().map(|node| node.span())));
    spans.dedup();
    spans
}
