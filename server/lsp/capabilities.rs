//! What the client can do, resolved once, and what the server offers.

use lsp_types::*;
use serde_json::Value;

use super::handlers::{actions, colours};
use crate::text::Unit;

#[derive(Clone, Debug)]
pub struct Abilities {
    pub unit: Unit,
    pub markdown: bool,
    pub related_information: bool,
    pub code_descriptions: bool,
    pub disabled_actions: bool,
    pub versioned_edits: bool,
    pub nested_symbols: bool,
    pub configuration: bool,
    pub progress: bool,
    pub hint_refresh: bool,
}

impl Default for Abilities {
    fn default() -> Abilities {
        Abilities::of(&ClientCapabilities::default())
    }
}

impl Abilities {
    pub fn of(capabilities: &ClientCapabilities) -> Abilities {
        let all = serde_json::to_value(capabilities).unwrap_or_default();
        let can = |path: &str| all.pointer(path) == Some(&Value::Bool(true));
        let lists = |path: &str, wanted: &str| {
            all.pointer(path).and_then(Value::as_array).is_some_and(|list| list.iter().any(|entry| entry == wanted))
        };
        Abilities {
            unit: if lists("/general/positionEncodings", "utf-8") { Unit::Byte } else { Unit::Utf16 },
            markdown: lists("/textDocument/hover/contentFormat", "markdown"),
            related_information: can("/textDocument/publishDiagnostics/relatedInformation"),
            code_descriptions: can("/textDocument/publishDiagnostics/codeDescriptionSupport"),
            disabled_actions: can("/textDocument/codeAction/disabledSupport"),
            versioned_edits: can("/workspace/workspaceEdit/documentChanges"),
            nested_symbols: can("/textDocument/documentSymbol/hierarchicalDocumentSymbolSupport"),
            configuration: can("/workspace/configuration"),
            progress: can("/window/workDoneProgress"),
            hint_refresh: can("/workspace/inlayHint/refreshSupport"),
        }
    }

    pub fn offer(&self) -> ServerCapabilities {
        let folders =
            WorkspaceFoldersServerCapabilities { supported: Some(true), change_notifications: Some(OneOf::Left(true)) };
        let colours = SemanticTokensOptions {
            legend: colours::legend(),
            full: Some(SemanticTokensFullOptions::Bool(true)),
            ..Default::default()
        };
        ServerCapabilities {
            position_encoding: Some(if self.unit == Unit::Byte {
                PositionEncodingKind::UTF8
            } else {
                PositionEncodingKind::UTF16
            }),
            text_document_sync: Some(TextDocumentSyncKind::INCREMENTAL.into()),
            hover_provider: Some(true.into()),
            code_action_provider: Some(
                CodeActionOptions { code_action_kinds: Some(actions::kinds()), ..Default::default() }.into(),
            ),
            definition_provider: Some(OneOf::Left(true)),
            references_provider: Some(OneOf::Left(true)),
            document_highlight_provider: Some(OneOf::Left(true)),
            rename_provider: Some(OneOf::Right(RenameOptions {
                prepare_provider: Some(true),
                work_done_progress_options: Default::default(),
            })),
            document_symbol_provider: Some(OneOf::Left(true)),
            workspace_symbol_provider: Some(OneOf::Left(true)),
            folding_range_provider: Some(true.into()),
            selection_range_provider: Some(true.into()),
            call_hierarchy_provider: Some(true.into()),
            completion_provider: Some(CompletionOptions {
                trigger_characters: Some(["%", "@", "<"].map(String::from).into()),
                ..Default::default()
            }),
            semantic_tokens_provider: Some(colours.into()),
            inlay_hint_provider: Some(OneOf::Left(true)),
            document_formatting_provider: Some(OneOf::Left(true)),
            workspace: Some(WorkspaceServerCapabilities { workspace_folders: Some(folders), file_operations: None }),
            ..Default::default()
        }
    }
}
