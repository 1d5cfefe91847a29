//! The manual's section on each finding, built into the binary.

use crate::code::Code;

const FINDINGS: &str = include_str!("../docs/findings.md");

/// The code's section, as Markdown with its heading.
pub fn page(code: Code) -> String {
    let section = FINDINGS.split("\n## ").find(|section| section.lines().next() == Some(code.name()));
    format!("# {}\n", section.unwrap_or(code.name()).trim_end())
}

/// The section's first sentence.
pub fn summary(code: Code) -> String {
    let page = page(code).replace("\r\n", "\n");
    let paragraph = page.split("\n\n").nth(1).unwrap_or_default().replace('\n', " ");
    paragraph.split_inclusive(". ").next().unwrap_or_default().trim().to_owned()
}
