//! Findings as SARIF 2.1.0, for code-scanning services.

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};
use serde_json::{Value, json};

use super::{Checked, json_line};
use crate::finding::{Code, Finding, Severity};
use crate::manual;
use crate::text::Span;

pub fn write(files: &[Checked], complaints: &[String]) -> String {
    let rule = |code: &Code| {
        let page = manual::code_page(*code);
        json!({"id": code.name(), "shortDescription": {"text": manual::summary(*code)}, "help": {"text": page, "markdown": page}})
    };
    let driver = json!({"name": "grammar-ls", "version": env!("CARGO_PKG_VERSION"), "rules": Code::ALL.iter().map(rule).collect::<Value>()});
    let results: Value =
        files.iter().flat_map(|file| file.findings.iter().map(move |finding| result(file, finding))).collect();
    let failures: Value = complaints.iter().map(|own| json!({"level": "error", "message": message(own)})).collect();
    let invocation = json!({"executionSuccessful": complaints.is_empty(), "toolExecutionNotifications": failures});
    json_line(&json!({
        "$schema": "https://json.schemastore.org/sarif-2.1.0.json",
        "version": "2.1.0",
        "runs": [{"tool": {"driver": driver}, "invocations": [invocation], "columnKind": "unicodeCodePoints", "results": results}],
    }))
}

fn result(file: &Checked, finding: &Finding) -> Value {
    let related = finding.related.iter().enumerate();
    let related = related.map(|(id, related)| json!({"id": id, "physicalLocation": location(file, &related.span), "message": message(&related.message)}));
    json!({
        "ruleId": finding.code().name(),
        "ruleIndex": finding.code() as usize,
        "level": if finding.severity > Severity::Warning { "note" } else { finding.severity.name() },
        "message": message(&finding.message),
        "locations": [{"physicalLocation": location(file, &finding.span)}],
        "relatedLocations": related.collect::<Value>(),
    })
}

/// In a SARIF message, braces mark placeholders and `[text](target)` is a link.
fn message(text: &str) -> Value {
    json!({"text": text.replace('{', "{{").replace('}', "}}").replace("](", "] (")})
}

fn location(file: &Checked, span: &Span) -> Value {
    let range = file.range(span);
    json!({
        "artifactLocation": {"uri": uri(&file.input.name(), std::path::MAIN_SEPARATOR)},
        "region": {"startLine": range.start.line, "startColumn": range.start.column, "endLine": range.end.line, "endColumn": range.end.column},
    })
}

/// A relative path stays relative, which is what ties a result to a file of the repository.
fn uri(path: &str, separator: char) -> String {
    const ESCAPED: &AsciiSet = &NON_ALPHANUMERIC.remove(b'/').remove(b'.').remove(b'-').remove(b'_').remove(b'~');
    let path = path.replace(separator, "/");
    let encode = |path: &str| utf8_percent_encode(path, ESCAPED).to_string();
    match path.as_bytes() {
        [drive, b':', b'/', ..] if separator == '\\' => format!("file:///{}:{}", *drive as char, encode(&path[2..])),
        [b'/', b'/', ..] if separator == '\\' => format!("file:{}", encode(&path)),
        [b'/', ..] => format!("file://{}", encode(&path)),
        _ => encode(path.trim_start_matches("./")),
    }
}

#[cfg(test)]
mod tests {
    use super::uri;

    #[test]
    fn paths_of_every_system_become_uris() {
        assert_eq!(uri("./a b/é#.y", '/'), "a%20b/%C3%A9%23.y");
        assert_eq!(uri("/srv/a\\b.y", '/'), "file:///srv/a%5Cb.y");
        assert_eq!(uri(r"C:\My Grammars\a.y", '\\'), "file:///C:/My%20Grammars/a.y");
        assert_eq!(uri(r"\\host\share\a.y", '\\'), "file://host/share/a.y");
        assert_eq!(uri(r".\src\a.y", '\\'), "src/a.y");
    }
}
