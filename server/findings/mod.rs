//! All findings of a document, in stages of rising cost, and their wording. This layer knows no fix.

mod allow;
mod causes;
mod expect;
mod inline_tests;
mod invisible;
pub mod kind;
mod left_recursion;
mod lezer;
mod ll1;
pub mod lr;
mod precedence;
mod structure;
#[cfg(test)]
mod tests;

pub use allow::MARKER as ALLOW_MARKER;
pub use precedence::never_reduced;
use rustc_hash::FxHashSet;

use crate::analysis::budget::Stop;
use crate::document::Snapshot;
use crate::finding::{Code, Finding, Severity};
use crate::grammar::{Grammar, ProductionId};
use crate::render::phrase;
use crate::syntax::bnf::Doubt;
use crate::{limits, parallel};

/// Each stage includes those before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Stage {
    /// Syntax, and all that follows from FIRST and FOLLOW.
    Sets,
    /// All that takes an LR automaton.
    Conflicts,
    /// The searches add examples, and confirm or correct each cause.
    Examples,
}

/// The document's grammar has changed, and its analysis was stopped.
#[derive(Clone, Copy, Debug)]
pub struct Cancelled;

impl Stage {
    /// The stage in which findings with `code` first appear.
    pub fn of(code: Code) -> Stage {
        use Code::*;
        match code {
            ShiftReduce | ReduceReduce | UnusedPrecedence | NeverReduced | ExpectMismatch | FailedTest
            | OverlappingTokens | InconsistentSkip => Stage::Conflicts,
            _ => Stage::Sets,
        }
    }
}

/// The findings in reading order.
pub fn findings(snapshot: &Snapshot, stage: Stage) -> Result<Vec<Finding>, Cancelled> {
    let mut found = under_own_reading(snapshot, stage)?;
    let is_about_reading = |finding: &Finding| {
        matches!(finding.code(), Code::DoubtfulReading | Code::InvalidDeclaration | Code::UnknownDirective)
    };
    // Under a doubt, only what every likely reading finds is sure.
    for rival in snapshot.rivals() {
        let place = |finding: &Finding| (finding.code(), finding.span.clone());
        let agreed: FxHashSet<_> = under_own_reading(rival, stage.min(Stage::Conflicts))?.iter().map(place).collect();
        found.retain(|finding| is_about_reading(finding) || agreed.contains(&place(finding)));
    }
    if let Some(Doubt::Implausible(_)) = snapshot.doubt() {
        found.retain(|finding| {
            is_about_reading(finding) || matches!(finding.code(), Code::SyntaxError | Code::SkippedText)
        });
    }
    Ok(found)
}

fn under_own_reading(snapshot: &Snapshot, stage: Stage) -> Result<Vec<Finding>, Cancelled> {
    let needs_table = stage > Stage::Sets && !snapshot.written().starts.is_empty();
    let (analysis, algorithm) = (snapshot.analysis(), snapshot.checks().bottom_up.filter(|_| needs_table));
    let from_sets = || snapshot.first_findings.get_or_init(|| first_stage(snapshot)).clone();
    let mut found = match algorithm {
        Some(algorithm) if snapshot.first_findings.get().is_none() => {
            parallel::both(
                analysis.top_down().grammar.productions.len() >= parallel::PRODUCTIONS,
                || analysis.lr(algorithm),
                from_sets,
            )
            .1
        }
        _ => from_sets(),
    };
    if let Some(algorithm) = algorithm {
        let limit = match analysis.lr(algorithm).and_then(|lr| Ok((lr, analysis.contexts(lr)?))) {
            Ok((lr, contexts)) => {
                lr::report(snapshot, lr, stage, &mut found)?;
                precedence::report(snapshot, lr, &mut found);
                lezer::report(snapshot, contexts, &mut found);
                None
            }
            Err(Stop::Cancelled) => return Err(Cancelled),
            Err(stop) => Some(stop),
        };
        let start = snapshot.span(snapshot.written().rules[snapshot.written().starts[0]].site);
        let message = |stop: Stop| {
            let title = algorithm.title();
            let excess = match stop {
                Stop::TooManyStates => format!("the {title} automaton has more than {} states", limits::LR_STATES),
                Stop::TooManyTokenStates => {
                    format!("the automaton for the tokens has more than {} states", limits::TOKEN_STATES)
                }
                Stop::TooManyProductions => {
                    format!("the rules multiply out to more than {} productions", limits::PRODUCTIONS_PER_GRAMMAR)
                }
                _ => format!("the {title} automaton takes more than {} steps to build", limits::LR_STEPS),
            };
            format!("{excess}, which is the limit, so conflicts are not checked")
        };
        found.extend(limit.map(|limit| Finding::warning(Code::LimitExceeded, start, message(limit))));
    }
    if snapshot.checks().top_down {
        ll1::report(snapshot, stage, &mut found)?;
    }
    if stage > Stage::Sets {
        inline_tests::report(snapshot, &mut found)?;
    }
    allow::apply(snapshot, &mut found);
    let severities = &snapshot.options.settings.severities;
    found.retain(|finding| severities.get(&finding.code()) != Some(&None));
    ll1::defer_to_lr(snapshot, &mut found);
    for finding in &mut found {
        if finding.severity == Severity::Warning && snapshot.dialect().refuses.contains(&finding.code()) {
            finding.severity = Severity::Error;
        }
        finding.severity = severities.get(&finding.code()).copied().flatten().unwrap_or(finding.severity);
    }
    found.sort_by_key(|finding| (finding.span.start, finding.code(), finding.span.end));
    // Two instances of a template can have the same fault in the same place.
    found.dedup_by(|one, other| (one.code(), &one.span, &one.message) == (other.code(), &other.span, &other.message));
    Ok(found)
}

fn first_stage(snapshot: &Snapshot) -> Vec<Finding> {
    let mut found = snapshot.lowered().findings.clone();
    structure::report(snapshot, &mut found);
    invisible::report(snapshot, &mut found);
    (snapshot.dialect().check)(&snapshot.text, &snapshot.parse, snapshot.lowered(), &mut found);
    if snapshot.checks().left_recursion {
        left_recursion::report(snapshot, &mut found);
    }
    found
}

/// A production as it is written.
pub fn written_text(snapshot: &Snapshot, grammar: &Grammar, production: ProductionId) -> String {
    match grammar.rhs(production) {
        [] => "ε".to_owned(),
        _ => phrase::excerpt(&snapshot.text[snapshot.span(grammar.productions[production].site)]),
    }
}

/// How many other places one finding points to.
const MOST_RELATED: usize = 20;
