//! Which fixer takes which problem, at which rank, and in which order.

use Fixer::{AtPlace, Lr, Many, Suggested};
use itertools::Itertools;

use super::Rank::{OnRequest, Other, Preferred, Silencing};
use super::fixers::{Bulk, factor, keyword, make_direct, markers, postpone, precedence, recursion, small, unconflict};
use super::{Fix, Rank};
use crate::analysis::lr::groups::ConflictGroup;
use crate::document::Snapshot;
use crate::finding::{Code, Finding, Problem};

const LR: &[Code] = &[Code::ShiftReduce, Code::ReduceReduce];
const CYCLES: &[Code] = &[Code::CyclicRule, Code::LeftRecursion];
const LL1: &[Code] = &[Code::Ll1Conflict];

/// A finding's fixes are offered in this order, and `fix` takes the codes in it: duplicates go early and factoring
/// late, since each kind can make the later ones needless.
static TABLE: &[Row] = &[
    row(&[Code::SyntaxError], Preferred, Suggested),
    row(&[Code::MissingName], Preferred, Suggested),
    row(&[Code::DuplicateAlternative], Preferred, Many(small::remove_duplicates)),
    row(LR, Preferred, Many(unconflict::layers_for_juxtaposition)).at_best(restructuring),
    row(LR, OnRequest, Lr(precedence::conventional)),
    row(LR, Preferred, Lr(unconflict::inline_operators)).at_best(for_lr_alone),
    row(LR, Other, Lr(precedence::one_level)),
    row(LR, OnRequest, Lr(precedence::bind_to_nearest)),
    row(LR, OnRequest, Lr(markers::for_operators)),
    row(LR, Preferred, Many(unconflict::layers)).at_best(restructuring),
    row(LR, Preferred, Lr(unconflict::matched_and_unmatched)).at_best(for_lr_alone),
    row(LR, Other, Lr(unconflict::stronger_automaton)),
    row(LR, Preferred, Lr(postpone::decision)).at_best(for_lr_alone),
    row(LR, Other, Lr(precedence::always_shift)),
    row(LR, Other, Lr(markers::for_one_side)),
    row(LR, Other, Lr(markers::for_both_sides)),
    row(CYCLES, Preferred, Many(make_direct)),
    row(CYCLES, Preferred, Many(recursion::remove)),
    row(CYCLES, Other, Many(recursion::remove_with_rules)),
    row(LL1, Preferred, Many(recursion::remove)),
    row(LL1, Preferred, Many(factor::written)),
    row(LL1, Other, Many(factor::written_with_rules)),
    row(LL1, Preferred, Many(factor::hidden)),
    row(LL1, Other, Many(factor::hidden_with_rules)),
    row(&[Code::OverlappingTokens], OnRequest, AtPlace(keyword::specialize)),
    row(&[Code::ExpectMismatch], OnRequest, Suggested),
    row(&[Code::UndefinedSymbol], Other, AtPlace(small::define_rule)),
    row(&[Code::UndefinedSymbol], Other, AtPlace(small::declare_token)),
    row(&[Code::UnreachableRule], Other, AtPlace(small::remove_rule)),
    row(&[Code::UnreachableRule], Other, AtPlace(small::make_start)),
    row(&[Code::UnusedToken, Code::UnusedPrecedence], Other, AtPlace(small::remove_declaration)),
    row(Code::ALL, Silencing, AtPlace(small::allow)),
];

/// In a generator's file, code depends on the rules.
fn restructuring(snapshot: &Snapshot) -> Rank {
    if snapshot.dialect().tool.is_none() { Preferred } else { OnRequest }
}

/// Splitting and inlining make a grammar worse for a top-down parser.
fn for_lr_alone(snapshot: &Snapshot) -> Rank {
    if snapshot.checks().top_down { Other } else { restructuring(snapshot) }
}

struct Row {
    codes: &'static [Code],
    rank: Rank,
    /// The best rank that the file allows.
    best: fn(&Snapshot) -> Rank,
    fixer: Fixer,
}

enum Fixer {
    /// The finding's own suggestions, which come first. Without such a row, their rank is `Other`.
    Suggested,
    AtPlace(fn(&Snapshot, &Finding) -> Option<Fix>),
    Many(Bulk),
    Lr(fn(&Snapshot, &ConflictGroup) -> Option<Fix>),
}

const fn row(codes: &'static [Code], rank: Rank, fixer: Fixer) -> Row {
    Row { codes, rank, best: |_| Preferred, fixer }
}

impl Row {
    const fn at_best(self, best: fn(&Snapshot) -> Rank) -> Row {
        Row { best, ..self }
    }

    fn rank_in(&self, snapshot: &Snapshot) -> Rank {
        self.rank.max((self.best)(snapshot))
    }

    fn fix(&self, snapshot: &Snapshot, finding: &Finding) -> Option<Fix> {
        match (&self.fixer, &finding.problem) {
            (Suggested, _) => None,
            (AtPlace(fixer), _) => fixer(snapshot, finding),
            (Many(fixer), problem) => fixer(snapshot, &[problem]),
            (Lr(fixer), Problem::Lr(group, _)) => fixer(snapshot, group),
            (_, problem) => unreachable!("a row has the code of {problem:?}, but its fixer takes another problem"),
        }
    }
}

fn rows(code: Code) -> impl Iterator<Item = &'static Row> {
    TABLE.iter().filter(move |row| row.codes.contains(&code))
}

/// The codes that `fix` can mend, in the order in which it takes them.
pub fn order() -> impl Iterator<Item = Code> {
    TABLE.iter().filter(|row| row.rank < Other).flat_map(|row| row.codes).copied().unique()
}

/// The preferred fixers of `code` that take many problems at once.
pub fn bulk(snapshot: &Snapshot, code: Code) -> impl Iterator<Item = Bulk> {
    let preferred = rows(code).filter(|row| row.rank_in(snapshot) == Preferred);
    preferred.filter_map(|row| if let Many(fixer) = row.fixer { Some(fixer) } else { None })
}

/// One way to fix a finding, not yet tried.
pub type Attempt<'a> = Box<dyn Fn() -> Option<Fix> + Sync + 'a>;

/// The ways to fix a finding, without those that never rank as high as `worst`. One may still turn out lower.
pub fn attempts<'a>(worst: Rank, snapshot: &'a Snapshot, finding: &'a Finding) -> impl Iterator<Item = Attempt<'a>> {
    let (code, is_sure) = (finding.code(), snapshot.doubt().is_none());
    let rank = rows(code).find(|row| matches!(row.fixer, Suggested)).map_or(Other, |row| row.rank);
    // Under a doubt, the only fixes are those that settle it.
    let suggestions =
        if rank <= worst && (is_sure || code == Code::DoubtfulReading) { &finding.suggestions[..] } else { &[] };
    let suggested = suggestions
        .iter()
        .map(move |own| -> Attempt { Box::new(move || Some(Fix::plain(&own.title, own.edits.clone()).at_best(rank))) });
    let ranked = rows(code).map(|row| (row, row.rank_in(snapshot)));
    let wanted = ranked.filter(move |(_, rank)| is_sure && *rank <= worst);
    suggested.chain(
        wanted.map(move |(row, rank)| -> Attempt { Box::new(move || Some(row.fix(snapshot, finding)?.at_best(rank))) }),
    )
}

/// The fixes of those attempts, worked out as they are taken.
pub fn fixes_down_to<'a>(worst: Rank, snapshot: &'a Snapshot, finding: &'a Finding) -> impl Iterator<Item = Fix> {
    attempts(worst, snapshot, finding).filter_map(|attempt| attempt())
}

#[cfg(any(test, feature = "internals"))]
pub fn quick_fixes<'a>(snapshot: &'a Snapshot, finding: &'a Finding) -> impl Iterator<Item = Fix> {
    fixes_down_to(Silencing, snapshot, finding)
}
