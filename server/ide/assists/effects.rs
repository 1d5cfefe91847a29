//! What a change does to the number of conflicts.

use super::Assist;
use crate::analysis::lr::Counts;
use crate::ide::Snapshot;
use crate::ide::findings::is_caused_by_recursion;
use crate::ide::writer::Outcome;
use crate::render::phrase::counted;

fn lr_counts(snapshot: &Snapshot) -> Option<Counts> {
    Some(snapshot.analysis().lr(snapshot.checks().bottom_up?).ok()?.table.counts())
}

/// Notes on the conflicts that a change adds, or leaves in the rules that it writes.
pub fn side_effects(before: &Snapshot, outcome: &Outcome) -> Vec<String> {
    let after = &outcome.after;
    let mut notes = Vec::new();
    let mut added = |kind: &str, old: usize, new: usize| {
        notes.extend((new > old).then(|| format!("adds {}", counted(new - old, &format!("{kind} conflict")))))
    };
    if let Some((old, new)) = lr_counts(before).zip(lr_counts(after)) {
        added("shift/reduce", old.shift_reduce, new.shift_reduce);
        added("reduce/reduce", old.reduce_reduce, new.reduce_reduce);
    }
    if before.checks().top_down {
        let (old, new) = (before.analysis().ll1_conflicts(), after.analysis().ll1_conflicts());
        added("LL(1)", old.len(), new.len());
        let grammar = &after.analysis().top_down().grammar;
        let here = new.iter().filter(|conflict| outcome.rules.contains(&grammar.home(conflict.rule)));
        let left = here.filter(|conflict| !is_caused_by_recursion(after.analysis(), conflict)).count();
        notes.extend(
            (left > 0 && new.len() <= old.len()).then(|| format!("leaves {}", counted(left, "LL(1) conflict"))),
        );
    }
    notes
}

/// The assist with both counts in its title, if it lowers the number of LR conflicts. A refusal passes as it is.
pub fn if_it_helps(before: &Snapshot, assist: Assist) -> Option<Assist> {
    let Some(outcome) = assist.outcome() else { return Some(assist) };
    let errors = |snapshot: &Snapshot| snapshot.lowered().errors().count();
    let (old, new) = (lr_counts(before)?.total(), lr_counts(&outcome.after)?.total());
    (new < old && errors(&outcome.after) <= errors(before)).then(|| assist.noting(format!("conflicts: {old} → {new}")))
}
