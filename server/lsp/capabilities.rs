//! What the client can do, resolved once.

use lsp_types::*;
use serde_json::Value;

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
        let all = serde_json::to_value(capabilities).expect("they were JSON before");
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
}
