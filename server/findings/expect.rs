//! Bison's `%expect` and `%expect-rr`: conflicts that the author has counted are quiet, and a wrong count is an error.

use rustc_hash::FxHashSet;

use crate::analysis::Lr;
use crate::analysis::lr::groups::ConflictGroup;
use crate::analysis::lr::{Counts, Item};
use crate::document::Snapshot;
use crate::finding::{Code, Finding};
use crate::grammar::Site;
use crate::lower::Expectation;
use crate::text::{Edit, Span};

/// Reports wrong counts, and returns a test for the groups that a right one covers.
pub fn check<'a>(
    snapshot: &'a Snapshot,
    lr: &Lr,
    found: &mut Vec<Finding>,
) -> impl Fn(&ConflictGroup) -> bool + use<'a> {
    let expected = &snapshot.lowered().declared.expected;
    let input = snapshot.analysis().bottom_up();
    let site = |item: Item| input.items.production(item).map(|production| input.grammar.productions[production].site);
    let mut mismatches = Vec::new();
    let whole_file = compare(&expected.whole_file, lr.table.counts(), expected.glr, &mut mismatches);

    let mut covered: FxHashSet<(Site, bool)> = FxHashSet::default();
    let useful = input.grammar.productions.iter().zip(&input.useful).filter(|(_, useful)| **useful);
    for (&own, expectation) in
        useful.filter_map(|(production, _)| expected.by_alternative.get_key_value(&production.site))
    {
        let is_own = |&item: &Item| site(item) == Some(own);
        let involved = lr.table.conflicts.iter().filter(|conflict| conflict.reductions.iter().any(is_own));
        let [shift_reduce, reduce_reduce] = compare(expectation, Counts::of(involved), expected.glr, &mut mismatches);
        let kinds = [(true, shift_reduce), (false, reduce_reduce)].into_iter().filter(|(_, is_covered)| *is_covered);
        covered.extend(kinds.map(|(is_shift_reduce, _)| (own, is_shift_reduce)));
    }
    // The count says nothing while a rule cannot be read, or about another kind of automaton.
    if snapshot.lowered().errors().next().is_none() && snapshot.has_own_automaton() {
        found.extend(mismatches);
    }
    move |group: &ConflictGroup| {
        let is_covered = |item: Item| site(item).is_some_and(|site| covered.contains(&(site, group.is_shift_reduce)));
        whole_file[usize::from(!group.is_shift_reduce)]
            || group.pairs.iter().all(|pair| is_covered(pair.reduce) || is_covered(pair.rival))
    }
}

/// Whether each kind of conflict is covered. Naming one count implies that the other is zero.
fn compare(expectation: &Expectation, counts: Counts, counts_rr: bool, mismatches: &mut Vec<Finding>) -> [bool; 2] {
    let reduce_reduce = if counts_rr { expectation.reduce_reduce.as_ref() } else { None };
    let Some((_, fallback)) = expectation.shift_reduce.as_ref().or(reduce_reduce) else { return [false; 2] };
    let mut check = |kind: &str, stated: Option<&(usize, Span)>, actual: usize, advice: &str| {
        let (wanted, span) = stated.cloned().unwrap_or((0, fallback.clone()));
        if wanted != actual {
            let message = format!(
                "found {}, expected {wanted}{}",
                crate::text::counted(actual, &format!("{kind} conflict")),
                if stated.is_none() { advice } else { "" }
            );
            let finding = Finding::error(Code::ExpectMismatch, span.clone(), message);
            mismatches.push(match stated {
                Some(_) => finding.suggest(
                    format!("Change the expected count to {actual}"),
                    vec![Edit::replace(span, actual.to_string())],
                ),
                None => finding,
            });
        }
        wanted == actual
    };
    let advice = if counts_rr {
        "; `%expect-rr` states how many are intended"
    } else {
        "; only a `%glr-parser` may have any once `%expect` is used"
    };
    [
        check(
            "shift/reduce",
            expectation.shift_reduce.as_ref(),
            counts.shift_reduce,
            "; `%expect` states how many are intended",
        ),
        check("reduce/reduce", reduce_reduce, counts.reduce_reduce, advice),
    ]
}
