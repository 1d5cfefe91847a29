//! Which parsers a grammar suits.

use super::Analysis;
use super::budget::Stop;
use super::lr::Algorithm;

pub struct Class {
    pub name: &'static str,
    /// How many conflicts keep the grammar out, or `None` if the automaton is over the limit.
    pub conflicts: Option<usize>,
    /// There would be more without the declared precedence.
    pub needs_precedence: bool,
}

/// LL(1), then each of `algorithms`. LR conflicts are counted after precedence. `None` if the analysis is cancelled.
pub fn classes(analysis: &Analysis, algorithms: &[Algorithm]) -> Option<Vec<Class>> {
    let ll1 = analysis.ll1_conflicts().len().max(analysis.left_recursion().cycles.len());
    let of_automaton = |&algorithm: &Algorithm| match analysis.lr(algorithm) {
        Err(Stop::Cancelled) => None,
        built => Some(Class {
            name: algorithm.title(),
            conflicts: built.ok().map(|lr| lr.table.counts().total()),
            needs_precedence: built.is_ok_and(|lr| !lr.table.decisions.is_empty()),
        }),
    };
    std::iter::once(Some(Class { name: "LL(1)", conflicts: Some(ll1), needs_precedence: false }))
        .chain(algorithms.iter().map(of_automaton))
        .collect()
}
