//! Byte offsets and findings to the protocol's terms, and back.

use std::sync::Arc;

use lsp_types::*;

use super::answers::Answers;
use super::capabilities::Abilities;
use super::manual_links;
use crate::document::Snapshot;
use crate::finding::{Code, Finding, Severity};
use crate::text::{self, Edit, Lines, Span, Unit};

/// One version of a document, as one client counts positions in it.
#[derive(Clone)]
pub struct View {
    pub uri: Url,
    /// `None` for a file that is not open.
    pub version: Option<i32>,
    pub snapshot: Arc<Snapshot>,
    pub client: Abilities,
    pub answers: Arc<Answers>,
}

pub fn span(lines: &Lines, range: Range, unit: Unit) -> Span {
    let offset =
        |at: Position| lines.offset(text::Position { line: at.line as usize, column: at.character as usize }, unit);
    let (start, end) = (offset(range.start), offset(range.end));
    start.min(end)..start.max(end)
}

impl View {
    pub fn of_file(uri: Url, snapshot: Arc<Snapshot>, client: &Abilities) -> View {
        View { uri, version: None, snapshot, client: client.clone(), answers: Arc::default() }
    }

    pub fn file_name(&self) -> String {
        percent_encoding::percent_decode_str(self.uri.path().rsplit('/').next().unwrap_or_default())
            .decode_utf8_lossy()
            .into_owned()
    }

    /// Another file of the same folder, whose version is not known.
    pub fn beside(&self, snapshot: Arc<Snapshot>) -> Option<View> {
        let name = &snapshot.options.place.as_ref()?.name;
        if self.snapshot.options.place.as_ref()?.name == *name {
            return Some(self.clone());
        }
        let uri = Url::from_file_path(self.uri.to_file_path().ok()?.with_file_name(name)).ok()?;
        Some(View::of_file(uri, snapshot, &self.client))
    }

    pub fn offset(&self, position: Position) -> usize {
        self.span(Range::new(position, position)).start
    }

    pub fn span(&self, range: Range) -> Span {
        span(&self.snapshot.lines, range, self.client.unit)
    }

    pub fn position(&self, offset: usize) -> Position {
        let position = self.snapshot.lines.position(offset, self.client.unit);
        Position::new(position.line as u32, position.column as u32)
    }

    pub fn range(&self, span: &Span) -> Range {
        Range::new(self.position(span.start), self.position(span.end))
    }

    pub fn location(&self, span: &Span) -> Location {
        Location::new(self.uri.clone(), self.range(span))
    }

    /// Edits in order, with those that touch made one: clients differ on the order of insertions at one place.
    pub fn text_edits(&self, edits: &[Edit]) -> Vec<TextEdit> {
        let mut ordered: Vec<Edit> = edits.to_vec();
        ordered.sort_by_key(|edit| (edit.span.start, edit.span.end));
        ordered.dedup_by(|next, edit| {
            let touches = edit.span.end == next.span.start;
            if touches {
                (edit.span.end, edit.text) = (next.span.end, std::mem::take(&mut edit.text) + &next.text);
            }
            touches
        });
        ordered.into_iter().map(|edit| TextEdit::new(self.range(&edit.span), edit.text)).collect()
    }

    pub fn workspace_edit(&self, edits: &[Edit]) -> WorkspaceEdit {
        let edits = self.text_edits(edits);
        if !self.client.versioned_edits {
            return WorkspaceEdit::new([(self.uri.clone(), edits)].into());
        }
        let text_document = OptionalVersionedTextDocumentIdentifier { uri: self.uri.clone(), version: self.version };
        let edit = TextDocumentEdit { text_document, edits: edits.into_iter().map(OneOf::Left).collect() };
        WorkspaceEdit { document_changes: Some(DocumentChanges::Edits(vec![edit])), ..Default::default() }
    }

    pub fn diagnostic(&self, finding: &Finding) -> Diagnostic {
        let related = finding.related.iter().map(|related| DiagnosticRelatedInformation {
            location: self.location(&related.span),
            message: related.message.clone(),
        });
        let is_needless =
            matches!(finding.code(), Code::UnreachableRule | Code::UnusedToken | Code::DuplicateAlternative);
        Diagnostic {
            range: self.range(&finding.span),
            severity: Some(match finding.severity {
                Severity::Error => DiagnosticSeverity::ERROR,
                Severity::Warning => DiagnosticSeverity::WARNING,
                Severity::Information => DiagnosticSeverity::INFORMATION,
                Severity::Hint => DiagnosticSeverity::HINT,
            }),
            code: Some(NumberOrString::String(finding.code().name().to_owned())),
            code_description: self
                .client
                .code_descriptions
                .then(|| manual_links::link(finding.code()))
                .flatten()
                .map(|href| CodeDescription { href }),
            source: Some("grammar-ls".to_owned()),
            message: finding.message.clone(),
            related_information: (self.client.related_information && !finding.related.is_empty())
                .then(|| related.collect()),
            tags: is_needless.then(|| vec![DiagnosticTag::UNNECESSARY]),
            data: finding
                .problem
                .cause()
                .map(|cause| serde_json::json!({"cause": cause.name(), "lookahead": finding.problem.lookahead()})),
        }
    }
}
