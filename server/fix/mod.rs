//! From a finding to edits. Each fix is tried on a copy before it is offered. This layer reads no finding's words.
//!
//! The `table` says which of the `fixers` takes which problem. Most ask `rewrite` for a grammar, and the `writer` for
//! its text.

pub mod all;
mod declaring;
mod effects;
mod fixers;
mod losses;
pub mod make_ll1;
mod refactor;
mod refusal;
mod table;
#[cfg(test)]
mod tests;
mod writer;

pub use refactor::refactorings;
use refusal::Refusal;
pub use table::attempts;
#[cfg(any(test, feature = "internals"))]
pub use table::quick_fixes;
use writer::Outcome;

use crate::document::Snapshot;
use crate::grammar::RuleId;
use crate::rewrite::Rewrite;
use crate::text::{Edit, line_edits};

pub struct Fix {
    title: String,
    /// What else changes, for the title.
    notes: Vec<String>,
    pub kind: FixKind,
    pub rank: Rank,
    change: Change,
}

enum Change {
    /// Edits that do what their title says and are not analysed.
    Plain(Vec<Edit>),
    Tried(Outcome),
    Refused(Refusal),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FixKind {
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
    /// It only hides the finding.
    Silencing,
}

impl Fix {
    fn new(title: String, change: Change) -> Fix {
        let rank = if matches!(change, Change::Refused(_)) { Rank::Other } else { Rank::Preferred };
        Fix { title, notes: Vec::new(), kind: FixKind::QuickFix, rank, change }
    }

    fn plain(title: impl Into<String>, edits: Vec<Edit>) -> Fix {
        Fix::new(title.into(), Change::Plain(edits))
    }

    fn rewriting(snapshot: &Snapshot, title: String, rewrite: &Rewrite) -> Fix {
        match writer::write(snapshot, rewrite)
            .and_then(|outcome| effects::keeping_precedence(snapshot, rewrite, outcome))
        {
            Ok(outcome) => Fix::tried(snapshot, title, outcome),
            Err(reason) => Fix::new(title, Change::Refused(reason)),
        }
    }

    fn trying(snapshot: &Snapshot, title: String, edits: Vec<Edit>) -> Fix {
        Fix::tried(snapshot, title, Outcome::of_edits(snapshot, edits))
    }

    fn tried(snapshot: &Snapshot, title: String, outcome: Outcome) -> Fix {
        let counts = effects::lowered_expectations(snapshot, &outcome.after);
        if counts.is_empty() {
            return Fix::new(title, Change::Tried(outcome));
        }
        let edits = [counts, outcome.edits].concat();
        let outcome = Outcome { after: snapshot.after(&edits), edits, ..outcome };
        Fix::new(title, Change::Tried(outcome)).noting("lowers `%expect`")
    }

    /// This rewrite and then `next`, which is given the result and the rules that were written, as one edit.
    fn followed_by(self, snapshot: &Snapshot, next: impl FnOnce(&Snapshot, &[RuleId]) -> Option<Fix>) -> Option<Fix> {
        let first = self.outcome()?;
        let Fix { change: Change::Tried(second), notes, .. } = next(&first.after, &first.rules)? else {
            return None;
        };
        let outcome = Outcome { edits: line_edits(&snapshot.text, &second.after.text), ..second };
        Some(Fix { change: Change::Tried(outcome), notes, ..self })
    }

    fn at_best(self, rank: Rank) -> Fix {
        Fix { rank: self.rank.max(rank), ..self }
    }

    fn of_kind(self, kind: FixKind) -> Fix {
        Fix { kind, rank: Rank::Other, ..self }
    }

    fn noting(mut self, note: impl Into<String>) -> Fix {
        self.notes.push(note.into());
        self
    }

    pub fn edits(&self) -> &[Edit] {
        match &self.change {
            Change::Plain(edits) | Change::Tried(Outcome { edits, .. }) => edits,
            Change::Refused(_) => &[],
        }
    }

    pub fn refusal(&self) -> Option<&Refusal> {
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
