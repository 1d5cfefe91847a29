//! What the client can do, resolved once.

use lsp_types::*;
use serde_json::Value;

use crate::text::Unit;

#[derive(Clone, Debug)]
pub struct Abilities {
    pub unit: Unit,
    pub markdown: bool,
    pub action_literals: bool,
    pub prepares_rename: bool,
    pub most_folds: usize,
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

/// lsp-types refuses some values that the protocol allows in the `params` of `initialize`. So the capabilities pass
/// through it unread, as an experiment, and what the server has no use for is left out.
pub fn wrap(params: &mut Value) {
    let Some(fields) = params.as_object_mut() else { return };
    fields.retain(|key, _| !["trace", "locale", "clientInfo", "rootPath"].contains(&key.as_str()));
    if let Some(own) = fields.get_mut("capabilities").filter(|own| own.is_object()) {
        *own = serde_json::json!({"experimental": own.take()});
    }
}

impl Abilities {
    pub fn of(capabilities: &ClientCapabilities) -> Abilities {
        let all = capabilities.experimental.as_ref().unwrap_or(&Value::Null);
        let can = |path: &str| all.pointer(path) == Some(&Value::Bool(true));
        let lists = |path: &str, wanted: &str| {
            all.pointer(path).and_then(Value::as_array).is_some_and(|list| list.iter().any(|entry| entry == wanted))
        };
        let formats = all.pointer("/textDocument/hover/contentFormat").and_then(Value::as_array);
        Abilities {
            unit: if lists("/general/positionEncodings", "utf-8") { Unit::Byte } else { Unit::Utf16 },
            markdown: formats
                .into_iter()
                .flatten()
                .find(|&own| own == "markdown" || own == "plaintext")
                .is_some_and(|own| own == "markdown"),
            action_literals: all
                .pointer("/textDocument/codeAction/codeActionLiteralSupport")
                .is_some_and(Value::is_object),
            prepares_rename: can("/textDocument/rename/prepareSupport"),
            most_folds: all
                .pointer("/textDocument/foldingRange/rangeLimit")
                .and_then(Value::as_u64)
                .map_or(usize::MAX, |own| own as usize),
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
}
