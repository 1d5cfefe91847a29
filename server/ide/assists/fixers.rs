//! Which fixes a finding has, and how they rank.

use super::Rank::{OnRequest, Other, Preferred};
use super::{Assist, Rank, factor, markers, precedence, recursion, small, unconflict};
use crate::finding::{Code, Finding, Suggestion};
use crate::ide::Snapshot;
use crate::settings::ParserKind;
use crate::syntax::Dialect;

type Fixer = fn(&Snapshot, &Finding) -> Option<Assist>;

/// The fixes for a finding, best first. They are worked out as they are taken.
pub fn quick_fixes<'a>(snapshot: &'a Snapshot, finding: &'a Finding) -> impl Iterator<Item = Assist> + 'a {
    fixes_down_to(Other, snapshot, finding)
}

/// The same without the kinds that never rank as high as `worst`. One that is tried may still turn out lower.
pub fn fixes_down_to<'a>(
    worst: Rank,
    snapshot: &'a Snapshot,
    finding: &'a Finding,
) -> impl Iterator<Item = Assist> + 'a {
    // Under a doubt, the only fixes are those that settle it.
    let is_allowed = snapshot.doubt().is_none() || finding.code == Code::DoubtfulReading;
    let rank = move |suggestion: &Suggestion| match finding.code {
        _ if suggestion.is_preferred => Preferred,
        Code::ExpectMismatch => OnRequest,
        _ => Other,
    };
    let suggestions = finding.suggestions.iter().filter(move |own| is_allowed && rank(own) <= worst);
    let suggested = suggestions.map(move |own| Assist::plain(&own.title, own.edits.clone()).at_best(rank(own)));
    let all = fixers(snapshot, finding.code).into_iter().chain([(small::allow as Fixer, Other)]);
    let wanted = all.filter(move |(_, rank)| *rank <= worst && snapshot.doubt().is_none());
    suggested.chain(wanted.filter_map(|(fixer, rank)| Some(fixer(snapshot, finding)?.at_best(rank))))
}

/// `fix` restructures a BNF grammar, but not a generator's input.
pub fn restructures(snapshot: &Snapshot) -> bool {
    snapshot.dialect() == Dialect::Bnf
}

fn fixers(snapshot: &Snapshot, code: Code) -> Vec<(Fixer, Rank)> {
    let preferred_if = |condition: bool| if condition { Preferred } else { Other };
    // Splitting and inlining make a grammar worse for a top-down parser.
    let for_lr_alone = preferred_if(restructures(snapshot) && !snapshot.checks().top_down);
    match code {
        Code::LeftRecursion | Code::CyclicRule => {
            vec![(recursion::with_rules, Preferred), (recursion::with_operators, Other)]
        }
        Code::Ll1Conflict => {
            vec![
                (recursion::behind_conflict, Preferred),
                (factor::with_rules, Preferred),
                (factor::with_operators, Other),
                (factor::with_what_follows, preferred_if(snapshot.parser_kind() == Some(ParserKind::Ll1))),
            ]
        }
        Code::ShiftReduce | Code::ReduceReduce => vec![
            (precedence::conventional, OnRequest),
            (precedence::one_level, Other),
            (precedence::prefer_shift, OnRequest),
            (markers::for_operators, OnRequest),
            (markers::for_one_side, Other),
            (markers::for_both_sides, Other),
            (unconflict::layers, preferred_if(restructures(snapshot))),
            (unconflict::matched_and_unmatched, for_lr_alone),
            (unconflict::inline, for_lr_alone),
            (unconflict::stronger_automaton, Other),
        ],
        Code::UndefinedSymbol => vec![(small::define_rule, Other), (small::declare_token, Other)],
        Code::UnreachableRule => vec![(small::remove_rule, Other), (small::make_start, Other)],
        Code::UnusedToken | Code::UnusedPrecedence => vec![(small::remove_declaration, Other)],
        Code::DuplicateAlternative => vec![(small::remove_duplicate, Preferred)],
        _ => Vec::new(),
    }
}
