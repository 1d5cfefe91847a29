//! The server's own requests, which keep the editors' plug-ins thin. `docs/editors.md` describes them.

use lsp_types::TextDocumentIdentifier;
use serde::{Deserialize, Serialize};
use tower_lsp::jsonrpc::Result;

use crate::ide::classes::classes;
use crate::lsp::convert::View;

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct DocumentParams {
    pub text_document: TextDocumentIdentifier,
}

#[derive(Serialize)]
pub struct Status {
    dialect: &'static str,
    classes: Vec<Class>,
}

#[derive(Serialize)]
struct Class {
    name: &'static str,
    conflicts: Option<usize>,
}

pub fn status(view: &View) -> Result<Option<Status>> {
    let snapshot = &view.snapshot;
    let classes =
        if snapshot.written().starts.is_empty() { Vec::new() } else { classes(snapshot, &[snapshot.algorithm()])? };
    let classes = classes.into_iter().map(|class| Class { name: class.name, conflicts: class.conflicts }).collect();
    Ok(Some(Status { dialect: snapshot.dialect().name(), classes }))
}
