//! The formats in which `check` writes its findings.

pub mod github;
pub mod human;
pub mod json;
pub mod sarif;

use serde::Serialize;

use super::input::Input;
use crate::finding::Finding;
use crate::text::{Span, Unit};

pub struct Checked {
    pub input: Input,
    pub findings: Vec<Finding>,
}

/// Lines and columns count from 1, and columns count characters.
#[derive(Serialize)]
struct Point {
    line: usize,
    column: usize,
}

#[derive(Serialize)]
struct Range {
    start: Point,
    end: Point,
}

impl Checked {
    fn range(&self, span: &Span) -> Range {
        let [start, end] = [span.start, span.end]
            .map(|offset| self.input.snapshot.lines.position(offset, Unit::Character))
            .map(|at| Point { line: at.line + 1, column: at.column + 1 });
        Range { start, end }
    }
}

pub fn json_line(value: &impl Serialize) -> String {
    serde_json::to_string(value).expect("our output has only string keys") + "\n"
}
