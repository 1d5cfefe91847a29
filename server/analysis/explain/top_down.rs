//! LL(1) conflicts: how much lookahead each group needs, whether it is an ambiguity, and two inputs that show it.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use itertools::Itertools;
use rayon::prelude::*;

use super::context::Context;
use super::investigation::Investigation;
use super::reach::Surroundings;
use super::{Explanation, Verdict, steps_for};
use crate::analysis::budget::Stop;
use crate::analysis::ll1::Ll1Group;
use crate::analysis::lr::groups::Pair;
use crate::analysis::lr::{Base, Prepared, StateId};
use crate::code::Cause;
use crate::grammar::{ProductionId, RuleId, TerminalId};
use crate::lists::Lists;

#[derive(Debug)]
pub struct Ll1Explanation {
    pub found: Explanation,
    pub productions: [ProductionId; 2],
    /// The input before the choice, and how it goes on for each production, unless that is too long to show.
    pub inputs: Option<(Vec<TerminalId>, [Vec<TerminalId>; 2])>,
}

/// Lookahead is counted only if every two alternatives of a group can be compared.
const MOST_PAIRS: usize = 300;
/// An LL conflict gets this fraction of an LR conflict's steps, as there are many more and they are shallower.
const SHARE: usize = 8;

/// `input` is the grammar with its top-down helpers. `may_be_ambiguous` is false where an LR table shows that it is not.
pub fn explain(
    input: &Prepared,
    base: &Base,
    groups: &[Arc<Ll1Group>],
    may_be_ambiguous: bool,
    cancelled: &AtomicBool,
) -> Result<Vec<Option<Arc<Ll1Explanation>>>, Stop> {
    let (context, surroundings) = (Context::new(input, base, None), Surroundings::new(&input.grammar));
    let automaton = &base.automaton;
    let expecting = automaton
        .states()
        .flat_map(|state| automaton.gotos_of(state).map(move |goto| (automaton.gotos[goto].0, state)));
    let expecting = Lists::grouped(input.grammar.rules.len(), expecting.collect_vec().into_iter());
    let explain_one = |(index, group): (usize, &Arc<Ll1Group>)| {
        let Some(steps) = steps_for(index, groups.len()) else { return Ok(None) };
        let pairs = pairs(input, group, &expecting);
        let mut inquiry = Investigation::new(&context, &pairs, steps / SHARE, cancelled);
        if group.cause != Cause::LeftRecursion && pairs.len() <= MOST_PAIRS {
            inquiry.count_deciding_tokens(2)?;
        }
        if may_be_ambiguous && !context.is_plainly_unambiguous() {
            inquiry.seek_ambiguity(16, 8, true)?;
        } else {
            inquiry.take_as_unambiguous();
        }
        let is_wanted = group.cause != Cause::LeftRecursion || inquiry.is_ambiguous();
        let worst =
            inquiry.worst((0..pairs.len()).filter(|&index| is_wanted && inquiry.verdicts[index] != Verdict::Merge));
        let Some(found) = worst.map(|worst| inquiry.explanation(worst)).transpose()?.flatten() else { return Ok(None) };
        let productions = found.items.map(|item| input.items.production(item).expect("the items are of rules"));
        Ok(Some(Arc::new(Ll1Explanation { productions, inputs: surroundings.inputs(&found.examples), found })))
    };
    groups.par_iter().enumerate().map(explain_one).collect()
}

/// Every two alternatives of the group that one token predicts. Useless ones have no items, and are left out.
fn pairs(input: &Prepared, group: &Ll1Group, expecting: &Lists<RuleId, StateId>) -> Vec<Pair> {
    let grammar = &input.grammar;
    let side = |production: ProductionId| {
        let initial = &input.items.initial[grammar.lhs(production)];
        let index = initial.binary_search_by_key(&Some(production), |&item| input.items.production(item)).ok()?;
        Some((grammar.lhs(production), initial[index], input.sets.predict(grammar, production)))
    };
    let sides = group.productions().into_iter().filter_map(side).collect_vec();
    let mut pairs = Vec::new();
    for (index, (rule, reduce, own)) in sides.iter().enumerate() {
        for (_, rival, other) in sides[..index].iter().filter(|(lhs, _, other)| lhs == rule && other.meets(own)) {
            let (terminals, states) = (other.common(own).iter().collect(), expecting[*rule].to_vec());
            pairs.push(Pair { reduce: *reduce, rival: *rival, witness: *reduce, terminals, states });
        }
        if pairs.len() > MOST_PAIRS {
            break;
        }
    }
    pairs
}
