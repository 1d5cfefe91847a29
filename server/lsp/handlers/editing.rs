//! Hover, completion, inlay hints, formatting and rename.

use lsp_types::*;
use tower_lsp::jsonrpc::Result;

use super::refusal;
use crate::ide;
use crate::lower::NameKind;
use crate::lsp::convert::View;

pub fn hover(view: &View, offset: usize) -> Option<Hover> {
    let hover = ide::hover::hover(&view.snapshot, offset, view.client.markdown)?;
    let kind = if view.client.markdown { MarkupKind::Markdown } else { MarkupKind::PlainText };
    Some(Hover {
        contents: HoverContents::Markup(MarkupContent { kind, value: hover.text }),
        range: Some(view.range(&hover.span)),
    })
}

pub fn completion(view: &View, offset: usize) -> Option<CompletionResponse> {
    let completions = ide::completion::completions(&view.snapshot, offset)?;
    let range = view.range(&completions.span);
    let item = |choice: ide::completion::Choice| CompletionItem {
        kind: Some(match choice.kind {
            None => CompletionItemKind::KEYWORD,
            Some(NameKind::Rule) => CompletionItemKind::FUNCTION,
            Some(NameKind::Terminal) => CompletionItemKind::ENUM_MEMBER,
            Some(NameKind::Parameter | NameKind::Label) => CompletionItemKind::VARIABLE,
        }),
        text_edit: Some(TextEdit::new(range, choice.text.clone()).into()),
        ..CompletionItem::new_simple(choice.text, choice.detail)
    };
    Some(completions.choices.into_iter().map(item).collect::<Vec<_>>().into())
}

pub fn inlay_hints(view: &View, range: Range) -> Vec<InlayHint> {
    let hint = |(offset, text): (usize, String)| InlayHint {
        position: view.position(offset),
        label: text.into(),
        kind: Some(InlayHintKind::TYPE),
        text_edits: None,
        tooltip: None,
        padding_left: Some(true),
        padding_right: None,
        data: None,
    };
    ide::hints::hints(&view.snapshot, &view.span(range)).into_iter().map(hint).collect()
}

/// Formatting often runs on every save, where an error would only be in the way.
pub fn format(view: &View) -> Option<Vec<TextEdit>> {
    let edits = ide::format::format(&view.snapshot)
        .inspect_err(|reason| tracing::warn!("{} is not formatted: {reason}", view.uri));
    Some(view.text_edits(&edits.ok()?))
}

pub fn prepare_rename(view: &View, position: Position) -> Result<Option<PrepareRenameResponse>> {
    let offset = view.offset(position);
    let occurrence = view.snapshot.map().occurrence_at(offset);
    let span = occurrence.map(|_| ide::rename::prepare(&view.snapshot, offset)).transpose().map_err(refusal)?;
    Ok(span.map(|span| PrepareRenameResponse::RangeWithPlaceholder {
        range: view.range(&span),
        placeholder: view.snapshot.text[span].to_owned(),
    }))
}

pub fn rename(view: &View, position: Position, name: &str) -> Result<Option<WorkspaceEdit>> {
    let offset = view.offset(position);
    let Some(users) = ide::across::users(&view.snapshot, offset) else {
        return Ok(Some(view.workspace_edit(&ide::rename::rename(&view.snapshot, offset, name).map_err(refusal)?)));
    };
    ide::rename::prepare(&view.snapshot, offset).map_err(refusal)?;
    let files = ide::across::rename(users, name.trim()).map_err(refusal)?.into_iter();
    let edits = files.filter_map(|(snapshot, edits)| Some(view.beside(snapshot)?.workspace_edit(&edits)));
    Ok(edits.reduce(|mut all, more| {
        all.changes.iter_mut().zip(more.changes).for_each(|(all, more)| all.extend(more));
        if let (Some(DocumentChanges::Edits(all)), Some(DocumentChanges::Edits(more))) =
            (&mut all.document_changes, more.document_changes)
        {
            all.extend(more);
        }
        all
    }))
}
