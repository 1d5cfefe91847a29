//! Which parsers a grammar suits.

use super::Snapshot;
use super::findings::Cancelled;
use crate::analysis::budget::Stop;
use crate::analysis::lr::Algorithm;

pub struct Class {
    pub name: &'static str,
    /// How many conflicts keep the grammar out, or `None` if the automaton is over the limit.
    pub conflicts: Option<usize>,
}

/// LL(1), then each of `algorithms`. LR conflicts are counted after precedence.
pub fn classes(snapshot: &Snapshot, algorithms: &[Algorithm]) -> Result<Vec<Class>, Cancelled> {
    let analysis = snapshot.analysis();
    let ll1 = analysis.ll1_conflicts().len().max(analysis.left_recursion().cycles.len());
    let mut classes = vec![Class { name: "LL(1)", conflicts: Some(ll1) }];
    for &algorithm in algorithms {
        let conflicts = match analysis.lr(algorithm) {
            Err(Stop::Cancelled) => return Err(Cancelled),
            built => built.ok().map(|lr| lr.table.counts().total()),
        };
        classes.push(Class { name: algorithm.title(), conflicts });
    }
    Ok(classes)
}
