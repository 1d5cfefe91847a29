//! The manual's section on each finding and each cause, built into the binary.

use crate::code::{Cause, Code};

const FINDINGS: &str = include_str!("../docs/findings.md");

/// The section of a code or a cause, as Markdown with its heading.
pub fn page(name: &str) -> Result<String, String> {
    let names = || Code::ALL.iter().map(|code| code.name()).chain(Cause::ALL.iter().map(|cause| cause.name()));
    let mut sections = FINDINGS.split("\n##").map(|section| section.trim_start_matches(['#', ' ']));
    match sections.find(|section| section.lines().next() == Some(name)) {
        Some(section) if names().any(|known| known == name) => Ok(format!("# {}\n", section.trim_end())),
        _ => Err(format!(
            "`{name}` is not the code of a finding, nor a cause{}",
            crate::spelling::did_you_mean(name, names())
        )),
    }
}

pub fn code_page(code: Code) -> String {
    page(code.name()).expect("every code has a section")
}

/// The section's first sentence.
pub fn summary(code: Code) -> String {
    let page = code_page(code).replace("\r\n", "\n");
    let paragraph = page.split("\n\n").nth(1).unwrap_or_default().replace('\n', " ");
    paragraph.split_inclusive(". ").next().unwrap_or_default().trim().to_owned()
}
