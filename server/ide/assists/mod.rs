//! Quick-fixes and refactorings, one kind a file. Each is tried on a copy before it is offered.

mod effects;
mod factor;
mod markers;
mod precedence;
mod recursion;
mod refactor;
mod small;
#[cfg(test)]
mod tests;
mod unconflict;

pub use refactor::refactorings;
pub(super) use unconflict::in_layers;

use super::Snapshot;
use super::writer::{self, Outcome};
use crate::finding::{Code, Finding};
use crate::rewrite::Rewrite;
use crate::text::Edit;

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

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Rank {
    /// It keeps the language, and `fix` applies it.
    Preferred,
    /// It is the usual answer, but chooses for the author, so `fix` applies it only when its code is asked for.
    OnRequest,
    Other,
}

impl Assist {
    fn new(title: String, change: Change) -> Assist {
        Assist { title, notes: Vec::new(), kind: AssistKind::QuickFix, rank: Rank::Other, change }
    }

    pub(super) fn plain(title: impl Into<String>, edits: Vec<Edit>) -> Assist {
        Assist::new(title.into(), Change::Plain(edits))
    }

    fn rewriting(snapshot: &Snapshot, title: String, rewrite: &Rewrite) -> Assist {
        Assist::new(title, writer::write(snapshot, rewrite).map_or_else(Change::Refused, Change::Tried))
    }

    fn trying(snapshot: &Snapshot, title: String, edits: Vec<Edit>) -> Assist {
        Assist::new(title, Change::Tried(Outcome::of_edits(snapshot, edits)))
    }

    fn ranked(self, rank: Rank) -> Assist {
        Assist { rank: if self.refusal().is_some() { Rank::Other } else { rank }, ..self }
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

/// The fixes for a finding, best first. They are worked out as they are taken.
pub fn quick_fixes<'a>(snapshot: &'a Snapshot, finding: &'a Finding) -> impl Iterator<Item = Assist> + 'a {
    let rank = if finding.code == Code::ExpectMismatch { Rank::OnRequest } else { Rank::Other };
    let suggested = finding
        .suggestions
        .iter()
        .map(move |suggestion| Assist::plain(&suggestion.title, suggestion.edits.clone()).ranked(rank));
    let fixers: &[Fixer] = match finding.code {
        Code::LeftRecursion | Code::CyclicRule => &[recursion::with_rules, recursion::with_operators],
        Code::Ll1Conflict => &[factor::with_rules, factor::with_operators, recursion::behind_conflict],
        Code::ShiftReduce | Code::ReduceReduce => &[
            precedence::conventional,
            precedence::one_level,
            precedence::prefer_shift,
            markers::for_operators,
            markers::for_one_side,
            markers::for_both_sides,
            unconflict::layers,
            unconflict::matched_and_unmatched,
            unconflict::inline,
            unconflict::stronger_automaton,
        ],
        Code::UndefinedSymbol => &[small::define_rule, small::declare_token],
        Code::UnreachableRule => &[small::remove_rule, small::make_start],
        Code::UnusedToken | Code::UnusedPrecedence => &[small::remove_declaration],
        Code::DuplicateAlternative => &[small::remove_duplicate],
        _ => &[],
    };
    suggested.chain(fixers.iter().chain([&(small::allow as Fixer)]).filter_map(|fixer| fixer(snapshot, finding)))
}

type Fixer = fn(&Snapshot, &Finding) -> Option<Assist>;
