//! The server's own requests, which keep the editors' plug-ins thin. `docs/editors.md` describes them.

use lsp_types::TextDocumentIdentifier;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};
use tower_lsp::jsonrpc::{Error, Result};

use super::refusal;
use crate::document::run::{Failure, Parser, Runner};
use crate::ide;
use crate::lsp::convert::View;
use crate::render::{parse, report};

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
    let classes = ide::report::main_classes(&view.snapshot)?
        .into_iter()
        .map(|class| Class { name: class.name, conflicts: class.conflicts });
    Ok(Some(Status { dialect: view.snapshot.dialect().name, classes: classes.collect() }))
}

#[derive(Clone, Copy, Default, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Format {
    #[default]
    Text,
    Html,
    /// A page's style, script and body, for a client that builds the page itself.
    Parts,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct ReportParams {
    pub text_document: TextDocumentIdentifier,
    #[serde(default)]
    pub format: Format,
}

pub fn report(view: &View, format: Format) -> Result<Option<Value>> {
    let (facts, details) =
        (ide::report::report(&view.snapshot), ide::report::details(&view.snapshot, view.client.unit)?);
    Ok(Some(match format {
        Format::Text => json!({"text": report::text::report(&facts, &details)}),
        Format::Html => json!({"text": report::page::standalone(&view.file_name(), &facts, &details)}),
        Format::Parts => {
            json!({"style": report::page::STYLE, "script": report::page::SCRIPT, "body": report::page::body(&facts, &details)})
        }
    }))
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct ParseParams {
    pub text_document: TextDocumentIdentifier,
    input: String,
    parser: Option<Parser>,
    show: Option<Vec<parse::View>>,
    #[serde(default)]
    format: Format,
}

pub fn parse(view: &View, params: &ParseParams) -> Result<Option<Value>> {
    let views = params.show.as_deref().unwrap_or(&[parse::View::Tree, parse::View::Trace]);
    let runner = Runner::new(&view.snapshot).map(|runner| runner.tracing(views.contains(&parse::View::Trace)));
    let parsed = runner
        .and_then(|runner| runner.run(params.parser.unwrap_or_default().method(), &params.input))
        .map_err(|failure| match failure {
            Failure::Cancelled => Error::content_modified(),
            Failure::Refused(reason) => refusal(reason),
        })?;
    let output = if matches!(params.format, Format::Text) { parsed.text(views) } else { parsed.html(views) };
    Ok(Some(json!({"accepted": parsed.is_accepted(), "output": output})))
}
