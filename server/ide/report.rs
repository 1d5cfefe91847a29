//! What a document's report is made from.

use crate::analysis::classes::{Class, classes};
use crate::analysis::lr::Algorithm;
use crate::document::Snapshot;
use crate::finding::{Code, Finding, Problem};
use crate::findings::{Cancelled, Stage, findings, lr};
use crate::render::outline::Outline;
use crate::render::report::{Conflict, Details, Report};
use crate::text::Unit;

/// Past this many productions, only the grammar's own kind of automaton is built.
const MOST_PRODUCTIONS_FOR_ALL_CLASSES: usize = 600;

pub fn report(snapshot: &Snapshot) -> Report<'_> {
    let (analysis, algorithm) = (snapshot.analysis(), snapshot.algorithm());
    let mut notation = snapshot.parse.notation().map(|notation| notation.describe()).unwrap_or_default();
    if !std::ptr::eq(snapshot.runnable(), snapshot) {
        notation.push("classes and strings count as tokens that do not overlap, until a parser is named".to_owned());
    }
    Report { analysis, dialect: snapshot.dialect().name, notation, algorithm, lr: analysis.lr(algorithm).ok() }
}

/// LL(1) and the document's own kind of LR.
pub fn main_classes(snapshot: &Snapshot) -> Result<Vec<Class>, Cancelled> {
    let snapshot = snapshot.runnable();
    if snapshot.written().starts.is_empty() {
        Ok(Vec::new())
    } else {
        classes(snapshot.analysis(), &[snapshot.algorithm()]).ok_or(Cancelled)
    }
}

pub fn details(snapshot: &Snapshot, unit: Unit) -> Result<Details<'_>, Cancelled> {
    let input = snapshot.analysis().bottom_up();
    let is_small = (1..=MOST_PRODUCTIONS_FOR_ALL_CLASSES).contains(&input.grammar.productions.len())
        && snapshot.dialect().parser_directive.is_some()
        && std::ptr::eq(snapshot.runnable(), snapshot);
    let classes = match is_small {
        true => classes(snapshot.analysis(), &[Algorithm::Lr0, Algorithm::Slr1, Algorithm::Lalr1, Algorithm::Lr1])
            .ok_or(Cancelled)?,
        false => main_classes(snapshot)?,
    };
    let mut found = findings(snapshot, Stage::Examples)?;
    found.retain(|finding| {
        matches!(finding.code(), Code::LeftRecursion | Code::Ll1Conflict | Code::ShiftReduce | Code::ReduceReduce)
    });
    found.sort_by_key(|finding| finding.severity);
    let conflict = |finding: Finding| {
        let trees = match &finding.problem {
            Problem::Lr(_, Some(explanation)) => {
                let outlines =
                    explanation.examples.each_ref().map(|example| Outline::of_example(&input.grammar, example));
                Some((lr::captions(input, explanation), outlines))
            }
            _ => None,
        };
        Conflict { position: snapshot.lines.position(finding.span.start, unit), message: finding.message, trees }
    };
    let locate = Box::new(move |site| snapshot.lines.position(snapshot.span(site).start, unit));
    Ok(Details { classes, conflicts: found.into_iter().map(conflict).collect(), locate })
}
