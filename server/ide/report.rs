//! What a document's report is made from.

use super::Snapshot;
use crate::render::report::Report;

pub fn report(snapshot: &Snapshot) -> Report<'_> {
    let (analysis, algorithm) = (snapshot.analysis(), snapshot.algorithm());
    let notation = snapshot.parse.notation().map(|notation| notation.describe()).unwrap_or_default();
    Report { analysis, dialect: snapshot.dialect().name(), notation, algorithm, lr: analysis.lr(algorithm).ok() }
}
