//! What a change does to the number of conflicts.

use itertools::Itertools;

use super::Fix;
use super::losses::loses_a_sentence;
use super::refusal::{Obstacle, Refusal};
use crate::analysis::Lr;
use crate::analysis::explain::Verdict;
use crate::analysis::lr::groups::ConflictGroup;
use crate::analysis::lr::{Algorithm, Counts};
use crate::document::Snapshot;
use crate::findings::never_reduced;
use crate::fix::writer::Outcome;
use crate::rewrite::Rewrite;
use crate::text::{Edit, Span, counted};

fn lr(snapshot: &Snapshot) -> Option<&Lr> {
    snapshot.analysis().lr(snapshot.checks().bottom_up?).ok()
}

fn lr_counts(snapshot: &Snapshot) -> Option<Counts> {
    Some(lr(snapshot)?.table.counts())
}

/// The conflicts that `check` reports, of both kinds.
pub fn conflicts(snapshot: &Snapshot) -> usize {
    let top_down = if snapshot.checks().top_down { snapshot.analysis().top_down_conflicts().len() } else { 0 };
    top_down + lr_counts(snapshot).map_or(0, Counts::total)
}

/// Refuses a rewrite that opens again what the declared precedence had settled.
pub fn keeping_precedence(before: &Snapshot, rewrite: &Rewrite, outcome: Outcome) -> Result<Outcome, Refusal> {
    if before.lowered().declared.precedence.is_empty() {
        return Ok(outcome);
    }
    let table = |snapshot| Snapshot::analysis(snapshot).lr(Algorithm::Lalr1).ok().map(|lr| &lr.table);
    let Some(old) = table(before) else { return Ok(outcome) };
    let grammar = &before.analysis().bottom_up().grammar;
    let settled = old.decisions.iter().map(|decision| grammar.home(grammar.lhs(decision.production))).collect_vec();
    match settled.iter().find(|rule| rewrite.rewrites(**rule) || rewrite.written_out.contains(rule)) {
        Some(&rule) if table(&outcome.after).is_some_and(|new| new.counts().total() > old.counts().total()) => {
            Err(Obstacle::Precedence.of(&grammar.rules[rule].name))
        }
        _ => Ok(outcome),
    }
}

/// Edits that lower the file's `%expect` counts that are right now, and would be too high afterwards.
pub fn lowered_expectations(before: &Snapshot, after: &Snapshot) -> Vec<Edit> {
    let stated = &before.lowered().declared.expected.whole_file;
    let edit = |expected: &Option<(usize, Span)>, count: fn(Counts) -> usize| {
        let (expected, span) = expected.as_ref().filter(|(expected, _)| *expected > 0 && before.has_own_automaton())?;
        let (old, new) = (count(lr_counts(before)?), count(lr_counts(after)?));
        (old == *expected && new < old).then(|| Edit::replace(span.clone(), new.to_string()))
    };
    let shift_reduce = edit(&stated.shift_reduce, |counts| counts.shift_reduce);
    shift_reduce.into_iter().chain(edit(&stated.reduce_reduce, |counts| counts.reduce_reduce)).collect()
}

/// Notes on the conflicts that a change adds, or leaves in the rules that it writes.
pub fn side_effects(before: &Snapshot, outcome: &Outcome) -> Vec<String> {
    let after = &outcome.after;
    let mut notes = Vec::from_iter(outcome.runs_later.then(|| "an action runs after more tokens are read".to_owned()));
    let mut added = |kind: &str, old: usize, new: usize| {
        notes.extend((new > old).then(|| format!("adds {}", counted(new - old, &format!("{kind} conflict")))))
    };
    if let Some((old, new)) = lr_counts(before).zip(lr_counts(after)) {
        added("shift/reduce", old.shift_reduce, new.shift_reduce);
        added("reduce/reduce", old.reduce_reduce, new.reduce_reduce);
    }
    if before.checks().top_down {
        let (old, new) = (before.analysis().top_down_conflicts(), after.analysis().top_down_conflicts());
        added("LL(1)", old.len(), new.len());
        let grammar = &after.analysis().top_down().grammar;
        let here = new.iter().filter(|conflict| outcome.rules.contains(&grammar.home(conflict.rule)));
        let left = here.filter(|conflict| !after.analysis().is_caused_by_recursion(conflict)).count();
        notes.extend(
            (left > 0 && new.len() <= old.len()).then(|| format!("leaves {}", counted(left, "LL(1) conflict"))),
        );
    }
    notes
}

/// The fix with both counts in its title, if it lowers the number of LR conflicts and cuts off no alternative or
/// sentence. A refusal passes as it is.
pub fn if_it_helps(before: &Snapshot, fix: Fix) -> Option<Fix> {
    let Some(outcome) = fix.outcome() else { return Some(fix) };
    let errors = |snapshot: &Snapshot| snapshot.lowered().errors().count();
    let (old, new) = (lr_counts(before)?.total(), lr_counts(&outcome.after)?.total());
    let cut_off = |snapshot: &Snapshot| lr(snapshot).map(|lr| never_reduced(snapshot, lr).len());
    let helps = new < old && errors(&outcome.after) <= errors(before) && cut_off(&outcome.after) <= cut_off(before);
    (helps && !loses_a_sentence(before, &outcome.after)).then(|| fix.noting(format!("conflicts: {old} → {new}")))
}

/// Whether some input is proved to have two trees at this conflict. Only then can one side be given up.
pub fn is_ambiguity(snapshot: &Snapshot, group: &ConflictGroup) -> bool {
    let explained = lr(snapshot).and_then(|lr| snapshot.analysis().explanations(lr).ok()).unwrap_or_default();
    let meets = |other: &ConflictGroup| {
        other.terminals.iter().any(|token| group.terminals.contains(token))
            && other
                .pairs
                .iter()
                .any(|one| group.pairs.iter().any(|own| (own.reduce, own.rival) == (one.reduce, one.rival)))
    };
    let mut verdicts =
        explained.iter().filter(|own| meets(&own.0)).map(|own| own.1.as_ref().map(|found| found.verdict));
    verdicts.all_equal_value() == Ok(Some(Verdict::Ambiguous))
}
