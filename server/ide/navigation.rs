//! Definitions, references and the calls between rules.

use indexmap::IndexMap;

use crate::document::Snapshot;
use crate::lower::{NameId, NameKind, Occurrence, Usage};
use crate::syntax::{Kind, NodeExt, Spanned};
use crate::text::Span;

pub fn defines(occurrence: &Occurrence) -> bool {
    matches!(occurrence.usage, Usage::Definition | Usage::Declaration)
}

/// Every place that names the same thing as the one at `offset`.
pub fn references(snapshot: &Snapshot, offset: usize) -> Vec<&Occurrence> {
    let map = snapshot.map();
    map.occurrence_at(offset).into_iter().flat_map(|found| map.occurrences_of(found.name)).collect()
}

/// A rule's heads, or a token's first declaration.
pub fn definitions(snapshot: &Snapshot, offset: usize) -> Vec<Span> {
    let all = references(snapshot, offset);
    let heads: Vec<Span> =
        all.iter().filter(|found| found.usage == Usage::Definition).map(|found| found.span.clone()).collect();
    if heads.is_empty() {
        all.iter().filter(|found| defines(found)).take(1).map(|found| found.span.clone()).collect()
    } else {
        heads
    }
}

/// A rule as a party to a call.
pub struct Caller {
    pub name: String,
    pub head: Span,
    pub whole: Span,
}

pub fn caller_at(snapshot: &Snapshot, offset: usize) -> Option<Caller> {
    caller(snapshot, &references(snapshot, offset))
}

fn caller(snapshot: &Snapshot, occurrences: &[&Occurrence]) -> Option<Caller> {
    let head = occurrences.iter().find(|found| found.usage == Usage::Definition)?;
    let whole = snapshot.parse.root().enclosing(&head.span, Kind::Rule)?.span();
    Some(Caller { name: snapshot.map().names[head.name].text.to_string(), head: head.span.clone(), whole })
}

/// The rules that use the one at `offset`, each with its uses.
pub fn incoming_calls(snapshot: &Snapshot, offset: usize) -> Vec<(Caller, Vec<Span>)> {
    let root = snapshot.parse.root();
    let uses = references(snapshot, offset).into_iter().filter(|found| found.usage == Usage::Element);
    by_rule(
        snapshot,
        uses.filter_map(|found| {
            Some((snapshot.defined_by(&root.enclosing(&found.span, Kind::Rule)?)?, found.span.clone()))
        }),
    )
}

/// The rules that the one at `offset` uses, each with those uses.
pub fn outgoing_calls(snapshot: &Snapshot, offset: usize) -> Vec<(Caller, Vec<Span>)> {
    let map = snapshot.map();
    let Some(found) = map.occurrence_at(offset) else { return Vec::new() };
    let nodes = snapshot.definitions(&snapshot.parse.root(), found.name);
    let inside = nodes.iter().flat_map(|node| map.occurrences_in(&node.span()));
    let uses = inside.filter(|found| found.usage == Usage::Element && map.names[found.name].kind == NameKind::Rule);
    by_rule(snapshot, uses.map(|found| (found.name, found.span.clone())))
}

fn by_rule(snapshot: &Snapshot, calls: impl Iterator<Item = (NameId, Span)>) -> Vec<(Caller, Vec<Span>)> {
    let mut grouped: IndexMap<NameId, Vec<Span>> = IndexMap::new();
    calls.for_each(|(name, span)| grouped.entry(name).or_default().push(span));
    let occurrences = snapshot.map().by_name();
    grouped.into_iter().filter_map(|(name, spans)| Some((caller(snapshot, &occurrences[name])?, spans))).collect()
}
