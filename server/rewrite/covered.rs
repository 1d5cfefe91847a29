//! Proving that an alternative adds no sentence, because the other alternatives derive it too.

use rustc_hash::FxHashSet;

use super::draft::Draft;
use super::inline::mentions;
use crate::grammar::{Alternative, Element, RuleId};

const LONGEST: usize = 10;
/// How far up through the users of a rule the proof may go, and how many forms it may try.
const HIGHEST: usize = 3;
const MOST_FORMS: usize = 12;

/// Whether the grammar, which no longer has `dropped` in `rule`, has all the sentences that it had.
///
/// Either the rule still derives the alternative, or each user derives what it would have made of it. Such a user is
/// then no longer reduced as it was, so it must be `passable`.
pub fn is_covered(draft: &Draft, rule: RuleId, dropped: &[Element], passable: &dyn Fn(&Alternative) -> bool) -> bool {
    let mut pending = vec![(rule, dropped.to_vec(), 0)];
    for _ in 0..MOST_FORMS {
        let Some((rule, form, height)) = pending.pop() else { return true };
        if form.len() <= LONGEST && derivers(draft, &form).contains(&rule) {
            continue;
        } else if height == HIGHEST || form.len() > LONGEST || draft.grammar.starts.contains(&rule) {
            return false;
        }
        for (user, definition) in draft.grammar.rules.iter_enumerated() {
            for outer in definition.alternatives.iter().filter(|own| mentions(std::slice::from_ref(own), rule)) {
                let mut groups = outer.elements.iter().filter_map(Element::group);
                if !passable(outer) || groups.any(|group| mentions(&group.alternatives, rule)) {
                    return false;
                }
                let uses = (0..outer.elements.len()).filter(|&index| outer.elements[index].rule() == Some(rule));
                let filled = |index: usize| [&outer.elements[..index], &form, &outer.elements[index + 1..]].concat();
                pending.extend(uses.map(|index| (user, filled(index), height + 1)));
            }
        }
    }
    pending.is_empty()
}

/// The rules that derive `form`, found for each of its parts from the shortest up. A group only matches its like.
fn derivers(draft: &Draft, form: &[Element]) -> FxHashSet<RuleId> {
    let mut chart = vec![vec![FxHashSet::<RuleId>::default(); form.len() + 1]; form.len() + 1];
    for (start, end) in (0..=form.len()).flat_map(|length| (length..=form.len()).map(move |end| (end - length, end))) {
        loop {
            let spans = |element: &Element, from: usize, to: usize| {
                let is_itself = || match element.symbol() {
                    Some(symbol) => form[from].symbol() == Some(symbol),
                    None => element.shape() == form[from].shape(),
                };
                let is_skipped = from == to && element.group().is_some_and(|group| group.repeat.may_skip());
                is_skipped
                    || (to == from + 1 && is_itself())
                    || element.rule().is_some_and(|rule| chart[from][to].contains(&rule))
            };
            // Each bit is a place that the elements so far can reach.
            let step = |reached: u32, element: &Element| {
                let is_reached =
                    |&to: &usize| (start..=to).any(|from| reached >> from & 1 == 1 && spans(element, from, to));
                Some((start..=end).filter(is_reached).fold(0, |all, to| all | 1 << to)).filter(|&all| all != 0)
            };
            let derives = |own: &Alternative| {
                own.elements.iter().try_fold(1 << start, step).is_some_and(|all| all >> end & 1 == 1)
            };
            let unknown = draft.grammar.rules.indices().filter(|rule| !chart[start][end].contains(rule));
            let found: Vec<RuleId> = unknown.filter(|&rule| draft.alternatives(rule).iter().any(derives)).collect();
            if found.is_empty() {
                break;
            }
            chart[start][end].extend(found);
        }
    }
    std::mem::take(&mut chart[0][form.len()])
}
