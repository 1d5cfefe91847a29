//! LR conflicts once the search has spoken. A verdict can correct a cause, and can show that a group has two.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use indexmap::IndexMap;
use rayon::prelude::*;

use super::context::Context;
use super::investigation::Investigation;
use super::{Explanation, Verdict, shapes, steps_for};
use crate::analysis::budget::Stop;
use crate::analysis::lr::causes::Diagnosis;
use crate::analysis::lr::groups::{ConflictGroup, Pair};
use crate::analysis::lr::{Base, Item, Prepared, Table};
use crate::code::Cause;

/// A group without an explanation is past a limit.
pub type Explained = (Arc<ConflictGroup>, Option<Arc<Explanation>>);

/// Works on all cores.
pub fn explain(
    input: &Prepared,
    base: &Base,
    table: &Table,
    groups: &[Arc<ConflictGroup>],
    cancelled: &AtomicBool,
) -> Result<Vec<Explained>, Stop> {
    let context = Context::new(input, base, Some(table));
    let explain_one = |(index, group): (usize, &Arc<ConflictGroup>)| match steps_for(index, groups.len()) {
        Some(steps) => conclude(input, group, Investigation::new(&context, &group.pairs, steps, cancelled)),
        None => Ok(vec![(group.clone(), None)]),
    };
    let all: Vec<Vec<Explained>> =
        groups.par_iter().enumerate().with_max_len(1).map(explain_one).collect::<Result<_, _>>()?;
    let mut joined: IndexMap<Result<(Cause, Item, bool), usize>, Explained> = IndexMap::new();
    for (index, (group, explanation)) in all.into_iter().flatten().enumerate() {
        // One alternative can be at fault against many others.
        let key = match group.cause {
            Cause::RedundantAlternative | Cause::OperatorPrecedence => {
                Ok((group.cause, group.culprit, group.is_shift_reduce))
            }
            Cause::Other | Cause::DanglingElse if group.is_shift_reduce => {
                Ok((group.cause, group.pairs[0].rival, true))
            }
            _ => Err(index),
        };
        let join = |(known, _): &mut Explained| {
            let pairs = [&known.pairs[..], &group.pairs].concat();
            *known = Arc::new(ConflictGroup::new(input, known.cause, known.subject, pairs, known.culprit));
        };
        joined.entry(key).and_modify(join).or_insert((group, explanation));
    }
    Ok(joined.into_values().collect())
}

fn conclude(input: &Prepared, group: &ConflictGroup, mut inquiry: Investigation) -> Result<Vec<Explained>, Stop> {
    // One missing declaration is one cause, whatever becomes of each pair of operators.
    let is_one = group.cause.is_about_operators() || group.cause == Cause::EmptyElement;
    // Most ambiguities are shallow, so every pair gets a quick look before any gets a long one.
    inquiry.seek_ambiguity(64, 16, is_one)?;
    if !inquiry.is_ambiguous() {
        inquiry.count_deciding_tokens(4)?;
        inquiry.rule_out_ambiguity(4)?;
        inquiry.seek_ambiguity(2, 1, true)?;
        inquiry.seek_ambiguity(8, 4, true)?;
    } else if !is_one {
        inquiry.count_deciding_tokens(32)?;
    }
    // A pair leaves an ambiguous group only on a proof that it is no ambiguity.
    let is_apart = |&index: &usize| {
        !is_one && inquiry.is_ambiguous() && matches!(inquiry.verdicts[index], Verdict::Merge | Verdict::Lookahead(_))
    };
    let (apart, rest): (Vec<usize>, Vec<usize>) = (0..group.pairs.len()).partition(is_apart);
    let mut explained = Vec::new();
    for part in [rest, apart] {
        let Some(worst) = inquiry.worst(part.iter().copied()) else { continue };
        let explanation = inquiry.explanation(worst)?;
        let order = std::iter::once(worst).chain(part.into_iter().filter(|&index| index != worst));
        let pairs: Vec<Pair> = order.map(|index| group.pairs[index].clone()).collect();
        let group = regrouped(input, group, pairs, explanation.as_ref());
        explained.push((Arc::new(group), explanation.map(Arc::new)));
    }
    Ok(explained)
}

fn regrouped(
    input: &Prepared,
    group: &ConflictGroup,
    mut pairs: Vec<Pair>,
    found: Option<&Explanation>,
) -> ConflictGroup {
    use Cause::*;
    let is_early = matches!(group.cause, EarlyEmpty | EarlyReduction);
    let has_culprit = pairs.iter().any(|pair| [pair.reduce, pair.rival, pair.witness].contains(&group.culprit));
    let culprit = if has_culprit { group.culprit } else { pairs[0].reduce };
    let cause = match found.map(|found| (found.verdict, found)) {
        Some((Verdict::Merge, _)) => LalrMerge,
        Some((Verdict::Lookahead(_), _)) if !matches!(group.cause, ListEnd | MidRuleAction) && !is_early => {
            return ConflictGroup::early(input, pairs);
        }
        Some((Verdict::Ambiguous, found)) if is_early || group.cause == ListEnd => {
            let tail = || if is_early && group.is_shift_reduce { shapes::contested_tail(input, found) } else { None };
            if let Some(Diagnosis { cause, subject, witness }) =
                shapes::redundant_alternative(input, found).or_else(tail)
            {
                pairs[0].witness = witness;
                let culprit =
                    if matches!(cause, RedundantAlternative | OperatorPrecedence) { witness } else { culprit };
                return ConflictGroup::new(input, cause, subject, pairs, culprit);
            }
            // No token decides, so no reduction is too early.
            if group.cause == EarlyReduction { Other } else { group.cause }
        }
        _ => group.cause,
    };
    ConflictGroup::new(input, cause, group.subject, pairs, culprit)
}
