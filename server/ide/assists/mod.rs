//! Quick-fixes and refactorings, one kind a file. Each is tried on a copy before it is offered.

pub mod bulk;
mod declaring;
mod effects;
mod factor;
mod fixers;
mod markers;
mod precedence;
mod recursion;
mod refactor;
mod small;
#[cfg(test)]
mod tests;
mod unconflict;

pub use fixers::{fixes_down_to, quick_fixes};
pub use refactor::refactorings;
pub(super) use unconflict::in_layers;

use super::Snapshot;
use super::writer::{self, Outcome};
use crate::grammar::RuleId;
use crate::rewrite::Rewrite;
use crate::text::{Edit, line_edits};

pub struct Assist {
    title: String,
    /// What else changes, for the title.
    notes: Vec<String>,
    pub kind: AssistKind,
    pub rank: Rank,
    change: Change,
}

enum Change {
    /// Edits that do what their title says and are not analysed.
    Plain(Vec<Edit>),
    Tried(Outcome),
    /// Why it cannot be done here.
    Refused(String),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum AssistKind {
    QuickFix,
    Rewrite,
    Inline,
    Extract,
    Source,
}

/// Best first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Rank {
    /// It keeps the language, and `fix` applies it.
    Preferred,
    /// It is the usual answer, but chooses for the author, so `fix` applies it only when its code is asked for.
    OnRequest,
    Other,
}

impl Assist {
    fn new(title: String, change: Change) -> Assist {
        let rank = if matches!(change, Change::Refused(_)) { Rank::Other } else { Rank::Preferred };
        Assist { title, notes: Vec::new(), kind: AssistKind::QuickFix, rank, change }
    }

    pub(super) fn plain(title: impl Into<String>, edits: Vec<Edit>) -> Assist {
        Assist::new(title.into(), Change::Plain(edits))
    }

    fn rewriting(snapshot: &Snapshot, title: String, rewrite: &Rewrite) -> Assist {
        match writer::write(snapshot, rewrite) {
            Ok(outcome) => Assist::tried(snapshot, title, outcome),
            Err(reason) => Assist::new(title, Change::Refused(reason)),
        }
    }

    fn trying(snapshot: &Snapshot, title: String, edits: Vec<Edit>) -> Assist {
        Assist::tried(snapshot, title, Outcome::of_edits(snapshot, edits))
    }

    fn tried(snapshot: &Snapshot, title: String, outcome: Outcome) -> Assist {
        let counts = effects::lowered_expectations(snapshot, &outcome.after);
        if counts.is_empty() {
            return Assist::new(title, Change::Tried(outcome));
        }
        let outcome = Outcome { rules: outcome.rules, ..Outcome::of_edits(snapshot, [counts, outcome.edits].concat()) };
        Assist::new(title, Change::Tried(outcome)).noting("lowers `%expect`")
    }

    /// This rewrite and then `next`, which is given the result and the rules that were written, as one edit.
    fn followed_by(
        self,
        snapshot: &Snapshot,
        next: impl FnOnce(&Snapshot, &[RuleId]) -> Option<Assist>,
    ) -> Option<Assist> {
        let first = self.outcome()?;
        let Assist { change: Change::Tried(second), notes, .. } = next(&first.after, &first.rules)? else {
            return None;
        };
        let outcome = Outcome { edits: line_edits(&snapshot.text, &second.after.text), ..second };
        Some(Assist { change: Change::Tried(outcome), notes, ..self })
    }

    fn at_best(self, rank: Rank) -> Assist {
        Assist { rank: self.rank.max(rank), ..self }
    }

    pub(super) fn of_kind(self, kind: AssistKind) -> Assist {
        Assist { kind, rank: Rank::Other, ..self }
    }

    fn noting(mut self, note: impl Into<String>) -> Assist {
        self.notes.push(note.into());
        self
    }

    pub fn edits(&self) -> &[Edit] {
        match &self.change {
            Change::Plain(edits) | Change::Tried(Outcome { edits, .. }) => edits,
            Change::Refused(_) => &[],
        }
    }

    pub fn refusal(&self) -> Option<&str> {
        if let Change::Refused(reason) = &self.change { Some(reason) } else { None }
    }

    pub fn outcome(&self) -> Option<&Outcome> {
        if let Change::Tried(outcome) = &self.change { Some(outcome) } else { None }
    }

    /// The title with its notes, and with the conflicts that the change adds, which takes an analysis of the result.
    pub fn title(&self, snapshot: &Snapshot) -> String {
        let effects = self.outcome().map(|outcome| effects::side_effects(snapshot, outcome));
        let notes: Vec<String> = self.notes.iter().cloned().chain(effects.into_iter().flatten()).collect();
        if notes.is_empty() || self.refusal().is_some() {
            self.title.clone()
        } else {
            format!("{} ({})", self.title, notes.join("; "))
        }
    }
}
