//! Findings as JSON, for programs.

use serde::Serialize;
use serde_json::value::RawValue;

use super::{Checked, Range, json_line};
use crate::analysis::explain::Verdict;
use crate::finding::{Cause, Finding, Problem};
use crate::render;

#[derive(Serialize)]
struct Output<'a> {
    files: Vec<File<'a>>,
}

#[derive(Serialize)]
struct File<'a> {
    path: String,
    dialect: &'static str,
    diagnostics: Vec<Diagnostic<'a>>,
}

#[derive(Serialize)]
struct Diagnostic<'a> {
    code: &'static str,
    severity: &'static str,
    message: &'a str,
    range: Range,
    related: Vec<Related<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    cause: Option<&'static str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    lookahead: Option<u8>,
    #[serde(skip_serializing_if = "Option::is_none")]
    conflict: Option<Conflict<'a>>,
}

#[derive(Serialize)]
struct Related<'a> {
    message: &'a str,
    range: Range,
}

#[derive(Serialize)]
struct Conflict<'a> {
    kind: &'static str,
    terminals: Vec<&'a str>,
    examples: Vec<Box<RawValue>>,
}

pub fn write(files: &[Checked]) -> String {
    let files = files.iter().map(|file| File {
        path: file.input.name(),
        dialect: file.input.snapshot.dialect().name,
        diagnostics: file.findings.iter().map(|finding| diagnostic(file, finding)).collect(),
    });
    json_line(&Output { files: files.collect() })
}

fn diagnostic<'a>(file: &'a Checked, finding: &'a Finding) -> Diagnostic<'a> {
    let conflict = if let Problem::Lr(group, explanation) = &finding.problem {
        let grammar = &file.input.snapshot.analysis().bottom_up().grammar;
        let examples = explanation.iter().flat_map(|explanation| &explanation.examples);
        Some(Conflict {
            kind: explanation.as_ref().map_or(Verdict::Unknown, |explanation| explanation.verdict).name(),
            terminals: group.terminals.iter().map(|&terminal| &*grammar.terminals[terminal].name).collect(),
            examples: examples.map(|example| render::json::tree(grammar, &example.tree)).collect(),
        })
    } else {
        None
    };
    Diagnostic {
        code: finding.code().name(),
        severity: finding.severity.name(),
        cause: finding.problem.cause().map(Cause::name),
        lookahead: finding.problem.lookahead(),
        message: &finding.message,
        range: file.range(&finding.span),
        related: finding
            .related
            .iter()
            .map(|related| Related { message: &related.message, range: file.range(&related.span) })
            .collect(),
        conflict,
    }
}
