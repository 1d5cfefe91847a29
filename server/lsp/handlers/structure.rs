//! Document symbols, folding and selection ranges.
#![expect(deprecated, reason = "lsp-types has no way to build a symbol without naming its `deprecated` field")]

use lsp_types::*;

use crate::ide::outline::{self, Entry};
use crate::lower::NameKind;
use crate::lsp::convert::View;

fn kind(entry: &Entry) -> SymbolKind {
    if entry.kind == NameKind::Rule { SymbolKind::FUNCTION } else { SymbolKind::ENUM_MEMBER }
}

pub fn symbols(view: &View) -> Option<DocumentSymbolResponse> {
    Some(match view.client.nested_symbols {
        true => {
            outline::symbols(&view.snapshot).into_iter().map(|entry| nested(view, entry)).collect::<Vec<_>>().into()
        }
        false => flat_symbols(view).into(),
    })
}

fn nested(view: &View, entry: Entry) -> DocumentSymbol {
    DocumentSymbol {
        kind: kind(&entry),
        name: entry.name,
        detail: Some(entry.detail).filter(|detail| !detail.is_empty()),
        tags: None,
        deprecated: None,
        range: view.range(&entry.whole),
        selection_range: view.range(&entry.head),
        children: (!entry.children.is_empty())
            .then(|| entry.children.into_iter().map(|child| nested(view, child)).collect()),
    }
}

pub fn flat_symbols(view: &View) -> Vec<SymbolInformation> {
    let mut pending: Vec<(Entry, Option<String>)> =
        outline::symbols(&view.snapshot).into_iter().rev().map(|entry| (entry, None)).collect();
    let mut symbols = Vec::new();
    while let Some((entry, container_name)) = pending.pop() {
        let (kind, location) = (kind(&entry), view.location(&entry.whole));
        pending.extend(entry.children.into_iter().rev().map(|child| (child, Some(entry.name.clone()))));
        symbols.push(SymbolInformation {
            name: entry.name,
            kind,
            tags: None,
            deprecated: None,
            location,
            container_name,
        });
    }
    symbols
}

pub fn folds(view: &View) -> Option<Vec<FoldingRange>> {
    let fold = |fold: outline::Fold| FoldingRange {
        start_line: view.position(fold.span.start).line,
        end_line: view.position(fold.span.end).line,
        kind: fold.is_comment.then_some(FoldingRangeKind::Comment),
        ..Default::default()
    };
    Some(outline::folds(&view.snapshot).into_iter().map(fold).collect())
}

pub fn selections(view: &View, positions: &[Position]) -> Option<Vec<SelectionRange>> {
    let chain = |&position: &Position| {
        let outermost_first = outline::selections(&view.snapshot, view.offset(position)).into_iter().rev();
        let chain = outermost_first.fold(None, |parent, span| {
            Some(SelectionRange { range: view.range(&span), parent: Option::map(parent, Box::new) })
        });
        chain.unwrap_or(SelectionRange { range: Range::new(position, position), parent: None })
    };
    Some(positions.iter().map(chain).collect())
}
