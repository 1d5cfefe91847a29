//! The left-corner transform, for the rules of one component alone (Moore 2000). It grows at most quadratically.
//!
//! For each member `A` that is used other than as a left corner, and each member `X`, a new rule `A/X` matches the
//! rest of an `A` whose leading `X` has been read.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Purpose;
use super::draft::Draft;
use crate::grammar::{Alternative, Element, RuleId};
use crate::graph::Graph;

/// No member may be nullable, and each alternative must start with a member or be unable to.
pub fn transform(draft: &mut Draft, members: &[RuleId]) -> Option<()> {
    let number: FxHashMap<RuleId, usize> = members.iter().copied().zip(0..).collect();
    let mut bases = Vec::new();
    // For `B -> X γ`: the numbers of X and B, and γ.
    let mut climbs = Vec::new();
    let mut units = Vec::new();
    for (outer, &member) in members.iter().enumerate() {
        for alternative in draft.alternatives(member).to_vec() {
            let Some(&corner) = alternative.elements.first().and_then(|first| number.get(&first.rule()?)) else {
                bases.push((outer, alternative));
                continue;
            };
            let rest = alternative.with_elements(alternative.elements[1..].to_vec());
            if draft.all_nullable(&rest.elements) {
                units.push((corner as u32, outer as u32));
                climbs.extend(draft.nonempty(&rest)?.into_iter().map(|rest| (corner, outer, rest)));
                climbs.push((corner, outer, Alternative::new(Vec::new())));
            } else {
                climbs.push((corner, outer, rest));
            }
        }
    }
    draft.define_twins()?;
    // Members that derive each other alone have one language, and share their new rules.
    let class = Graph::new(members.len(), &units).components().of_node;
    if bases.is_empty() {
        return None;
    }
    let classes = 1 + *class.iter().max()? as usize;

    let mut used = FxHashSet::from_iter(draft.grammar.starts.iter().copied());
    let others = draft.grammar.rules.iter_enumerated().filter(|(rule, _)| !number.contains_key(rule));
    let others = others.flat_map(|(_, rule)| &rule.alternatives);
    for alternative in others.chain(bases.iter().map(|base| &base.1)).chain(climbs.iter().map(|climb| &climb.2)) {
        alternative.for_each_symbol(&mut |symbol, _| used.extend(symbol.rule()));
    }
    let was_reachable = &draft.analysis.top_down().sets.reachable;
    let is_needed = |member: &RuleId| used.contains(member) || was_reachable.get(*member) == Some(&false);
    for (goal, &member) in members.iter().enumerate().filter(|(_, member)| is_needed(member)) {
        draft.spend(classes)?;
        let tails: Vec<RuleId> = (0..classes).map(|_| draft.add_rule(member, Purpose::Tail, false)).collect();
        let tail_after = |corner: usize| tails[class[corner] as usize];
        let mut definitions: FxHashMap<RuleId, Vec<Alternative>> = FxHashMap::default();
        let steps =
            climbs.iter().filter(|(corner, outer, rest)| !rest.elements.is_empty() || class[*corner] != class[*outer]);
        let steps = steps.map(|(corner, outer, rest)| (tail_after(*corner), *outer, rest));
        let all = bases.iter().map(|(outer, base)| (member, *outer, base)).chain(steps);
        for (lhs, outer, front) in all {
            definitions.entry(lhs).or_default().push(draft.join(
                front,
                &front.elements,
                &[Element::of_rule(tail_after(outer))],
            )?);
        }
        definitions.entry(tail_after(goal)).or_default().push(Alternative::new(Vec::new()));
        definitions.into_iter().for_each(|(rule, alternatives)| draft.define(rule, alternatives));
    }
    Some(())
}
