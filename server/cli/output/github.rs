//! Findings as workflow commands, which GitHub Actions shows on the lines of a pull request.

use super::Checked;
use crate::finding::{Finding, Severity};

pub fn write(files: &[Checked]) -> String {
    files.iter().flat_map(|file| file.findings.iter().map(move |finding| command(file, finding))).collect()
}

fn command(file: &Checked, finding: &Finding) -> String {
    let level = if finding.severity > Severity::Warning { "notice" } else { finding.severity.name() };
    let range = file.range(&finding.span);
    // GitHub takes columns only within one line.
    let columns = if range.start.line == range.end.line {
        format!(",col={},endColumn={}", range.start.column, range.end.column)
    } else {
        String::new()
    };
    let path = escape(&file.input.name()).replace(':', "%3A").replace(',', "%2C");
    format!(
        "::{level} file={path},line={},endLine={}{columns},title={}::{}\n",
        range.start.line,
        range.end.line,
        finding.code().name(),
        escape(&finding.message)
    )
}

fn escape(text: &str) -> String {
    text.replace('%', "%25").replace('\r', "%0D").replace('\n', "%0A")
}
