//! Which fixer takes which problem, at which rank, and in which order.

use Fixer::{AtPlace, Ll1, Lr, Recursion, Suggested};
use itertools::Itertools;

use super::Rank::{OnRequest, Other, Preferred, Silencing};
use super::fixers::{Bulk, factor, keyword, markers, precedence, recursion, small, unconflict};
use super::{Fix, Rank};
use crate::analysis::ll1::Ll1Conflict;
use crate::analysis::lr::groups::ConflictGroup;
use crate::document::Snapshot;
use crate::finding::{Cause, Code, Finding, Problem};
use crate::grammar::RuleId;
use crate::settings::ParserKind;

const LR: &[Code] = &[Code::ShiftReduce, Code::ReduceReduce];
const CYCLES: &[Code] = &[Code::CyclicRule, Code::LeftRecursion];
const LL1: &[Code] = &[Code::Ll1Conflict];

/// A finding's fixes are offered in this order, and `fix` takes the codes in it: duplicates go early and factoring
/// late, since each kind can make the later ones needless.
static TABLE: &[Row] = &[
    row(&[Code::SyntaxError], Preferred, Suggested),
    row(&[Code::DuplicateAlternative], Preferred, AtPlace(small::remove_duplicate)).in_bulk(small::DUPLICATES),
    row(LR, OnRequest, Lr(precedence::conventional)),
    row(LR, Other, Lr(precedence::one_level)),
    row(LR, OnRequest, Lr(precedence::prefer_shift)),
    row(LR, OnRequest, Lr(markers::for_operators)),
    row(LR, Other, Lr(markers::for_one_side)),
    row(LR, Other, Lr(markers::for_both_sides)),
    row(LR, Preferred, Lr(unconflict::layers)).only_if(may_restructure).in_bulk(unconflict::LAYERS),
    row(LR, Preferred, Lr(unconflict::matched_and_unmatched)).only_if(is_for_lr_alone),
    row(LR, Preferred, Lr(unconflict::inline)).only_if(is_for_lr_alone),
    row(LR, Other, Lr(unconflict::stronger_automaton)),
    row(CYCLES, Preferred, Recursion(recursion::with_rules)).in_bulk(recursion::WITH_RULES),
    row(CYCLES, Other, Recursion(recursion::with_operators)),
    row(LL1, Preferred, Ll1(recursion::behind_conflict)),
    row(LL1, Preferred, Ll1(factor::with_rules)).in_bulk(factor::WRITTEN_PREFIXES),
    row(LL1, Other, Ll1(factor::with_operators)),
    row(LL1, Preferred, Ll1(factor::with_what_follows)).only_if(is_for_ll1),
    row(&[Code::OverlappingTokens], OnRequest, AtPlace(keyword::specialize)),
    row(&[Code::ExpectMismatch], OnRequest, Suggested),
    row(&[Code::UndefinedSymbol], Other, AtPlace(small::define_rule)),
    row(&[Code::UndefinedSymbol], Other, AtPlace(small::declare_token)),
    row(&[Code::UnreachableRule], Other, AtPlace(small::remove_rule)),
    row(&[Code::UnreachableRule], Other, AtPlace(small::make_start)),
    row(&[Code::UnusedToken, Code::UnusedPrecedence], Other, AtPlace(small::remove_declaration)),
    row(Code::ALL, Silencing, AtPlace(small::allow)),
];

fn may_restructure(snapshot: &Snapshot) -> bool {
    snapshot.dialect().tool.is_none()
}

/// Splitting and inlining make a grammar worse for a top-down parser.
fn is_for_lr_alone(snapshot: &Snapshot) -> bool {
    may_restructure(snapshot) && !snapshot.checks().top_down
}

fn is_for_ll1(snapshot: &Snapshot) -> bool {
    snapshot.parser_kind() == Some(ParserKind::Ll1)
}

struct Row {
    codes: &'static [Code],
    rank: Rank,
    /// Where this fails, the rank is `Other`.
    condition: fn(&Snapshot) -> bool,
    fixer: Fixer,
    bulk: Option<Bulk>,
}

enum Fixer {
    /// The finding's own suggestions, which come first. Without such a row, their rank is `Other`.
    Suggested,
    AtPlace(fn(&Snapshot, &Finding) -> Option<Fix>),
    Recursion(fn(&Snapshot, RuleId) -> Option<Fix>),
    Ll1(fn(&Snapshot, &Ll1Conflict) -> Option<Fix>),
    Lr(fn(&Snapshot, &ConflictGroup) -> Option<Fix>),
}

const fn row(codes: &'static [Code], rank: Rank, fixer: Fixer) -> Row {
    Row { codes, rank, condition: |_| true, fixer, bulk: None }
}

impl Row {
    const fn only_if(self, condition: fn(&Snapshot) -> bool) -> Row {
        Row { condition, ..self }
    }

    const fn in_bulk(self, bulk: Bulk) -> Row {
        Row { bulk: Some(bulk), ..self }
    }

    fn fix(&self, snapshot: &Snapshot, finding: &Finding) -> Option<Fix> {
        match (&self.fixer, &finding.problem) {
            (Suggested, _) => None,
            (AtPlace(fixer), _) => fixer(snapshot, finding),
            (Recursion(fixer), Problem::LeftRecursion(rule) | Problem::Cyclic(rule)) => fixer(snapshot, *rule),
            (Ll1(fixer), Problem::Ll1(group, _)) => {
                const MOST_TRIED: usize = 8;
                let mut fixes =
                    group.conflicts.iter().take(MOST_TRIED).filter_map(|conflict| fixer(snapshot, conflict));
                let first = fixes.next()?;
                let may_improve = first.rank > self.rank && group.cause != Cause::LeftRecursion;
                Some(if may_improve { fixes.find(|fix| fix.rank <= self.rank).unwrap_or(first) } else { first })
            }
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

pub fn bulk(snapshot: &Snapshot, code: Code) -> Option<Bulk> {
    rows(code).filter(|row| (row.condition)(snapshot)).find_map(|row| row.bulk)
}

/// The fixes for a finding. They are worked out as they are taken.
pub fn quick_fixes<'a>(snapshot: &'a Snapshot, finding: &'a Finding) -> impl Iterator<Item = Fix> + 'a {
    fixes_down_to(Silencing, snapshot, finding)
}

/// The same without the kinds that never rank as high as `worst`. One that is tried may still turn out lower.
pub fn fixes_down_to<'a>(worst: Rank, snapshot: &'a Snapshot, finding: &'a Finding) -> impl Iterator<Item = Fix> + 'a {
    let (code, is_sure) = (finding.code(), snapshot.doubt().is_none());
    let rank = rows(code).find(|row| matches!(row.fixer, Suggested)).map_or(Other, |row| row.rank);
    // Under a doubt, the only fixes are those that settle it.
    let suggestions =
        if rank <= worst && (is_sure || code == Code::DoubtfulReading) { &finding.suggestions[..] } else { &[] };
    let suggested = suggestions.iter().map(move |own| Fix::plain(&own.title, own.edits.clone()).at_best(rank));
    let ranked = rows(code).map(|row| (row, if (row.condition)(snapshot) { row.rank } else { Other }));
    let wanted = ranked.filter(move |(_, rank)| is_sure && *rank <= worst);
    suggested.chain(wanted.filter_map(|(row, rank)| Some(row.fix(snapshot, finding)?.at_best(rank))))
}
