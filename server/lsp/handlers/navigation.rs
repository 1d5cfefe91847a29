//! Definitions, references, highlights and the call hierarchy.

use lsp_types::*;

use crate::ide::across;
use crate::ide::navigation::{self, Caller};
use crate::lower::NameId;
use crate::lsp::convert::View;
use crate::text::Span;

pub fn definition(view: &View, offset: usize) -> Option<GotoDefinitionResponse> {
    if let Some((other, span)) = across::definition(&view.snapshot, offset) {
        return Some(vec![view.beside(other)?.location(&span)].into());
    }
    let locations: Vec<Location> =
        navigation::definitions(&view.snapshot, offset).iter().map(|span| view.location(span)).collect();
    (!locations.is_empty()).then(|| locations.into())
}

pub fn references(view: &View, offset: usize, with_definitions: bool) -> Option<Vec<Location>> {
    let locations = |view: &View, name: NameId| {
        let found =
            view.snapshot.map().occurrences_of(name).filter(|found| with_definitions || !navigation::defines(found));
        found.map(|found| view.location(&found.span)).collect::<Vec<_>>()
    };
    Some(match (across::users(&view.snapshot, offset), view.snapshot.map().occurrence_at(offset)) {
        (Some(users), _) => users
            .into_iter()
            .filter_map(|(other, name)| Some(locations(&view.beside(other)?, name)))
            .flatten()
            .collect(),
        (None, own) => own.map(|own| locations(view, own.name)).unwrap_or_default(),
    })
}

pub fn highlights(view: &View, offset: usize) -> Option<Vec<DocumentHighlight>> {
    let kind =
        |found| if navigation::defines(found) { DocumentHighlightKind::WRITE } else { DocumentHighlightKind::READ };
    let found = navigation::references(&view.snapshot, offset).into_iter();
    Some(found.map(|found| DocumentHighlight { range: view.range(&found.span), kind: Some(kind(found)) }).collect())
}

fn item(view: &View, caller: Caller) -> CallHierarchyItem {
    CallHierarchyItem {
        name: caller.name,
        kind: SymbolKind::FUNCTION,
        tags: None,
        detail: None,
        uri: view.uri.clone(),
        range: view.range(&caller.whole),
        selection_range: view.range(&caller.head),
        data: None,
    }
}

pub fn place_of(item: CallHierarchyItem) -> TextDocumentPositionParams {
    TextDocumentPositionParams::new(TextDocumentIdentifier::new(item.uri), item.selection_range.start)
}

fn ranges(view: &View, spans: &[Span]) -> Vec<Range> {
    spans.iter().map(|span| view.range(span)).collect()
}

pub fn prepare_calls(view: &View, offset: usize) -> Option<Vec<CallHierarchyItem>> {
    Some(vec![item(view, navigation::caller_at(&view.snapshot, offset)?)])
}

pub fn incoming_calls(view: &View, offset: usize) -> Option<Vec<CallHierarchyIncomingCall>> {
    let calls = navigation::incoming_calls(&view.snapshot, offset).into_iter();
    Some(
        calls
            .map(|(caller, spans)| CallHierarchyIncomingCall {
                from: item(view, caller),
                from_ranges: ranges(view, &spans),
            })
            .collect(),
    )
}

pub fn outgoing_calls(view: &View, offset: usize) -> Option<Vec<CallHierarchyOutgoingCall>> {
    let calls = navigation::outgoing_calls(&view.snapshot, offset).into_iter();
    Some(
        calls
            .map(|(callee, spans)| CallHierarchyOutgoingCall {
                to: item(view, callee),
                from_ranges: ranges(view, &spans),
            })
            .collect(),
    )
}
