//! Moving a part of an alternative into a rule of its own.

use super::draft::{Draft, list_with};
use super::{Purpose, Rewrite};
use crate::analysis::Analysis;
use crate::grammar::{Alternative, Element, Repeat, RuleId, Site};

/// Extracts the outermost run of elements of `rule` whose sites are `selected`.
pub fn extract(analysis: &Analysis, rule: RuleId, selected: impl Fn(Site) -> bool) -> Option<Rewrite> {
    let mut draft = Draft::new(analysis, 0);
    let mut whole = draft.alternatives(rule).to_vec();
    let has_selection = |alternative: &Alternative| alternative.elements.iter().any(|element| selected(element.site));
    let list = list_with(&mut whole, &has_selection)?;
    let first = list.iter().position(has_selection)?;
    let last = list.iter().rposition(has_selection)?;
    let part = draft.add_rule(rule, Purpose::Part, false);
    let definition = if first == last {
        let elements = &mut list[first].elements;
        let run = elements.iter().position(|element| selected(element.site))?
            ..=elements.iter().rposition(|element| selected(element.site))?;
        let taken: Vec<Element> = elements.splice(run, [Element::of_rule(part)]).collect();
        match taken[0].group().filter(|group| taken.len() == 1 && group.repeat == Repeat::Once && group.label.is_none())
        {
            Some(group) => group.alternatives.clone(),
            None => vec![Alternative::new(taken)],
        }
    } else if list[first..=last]
        .iter()
        .flat_map(|alternative| &alternative.elements)
        .all(|element| selected(element.site))
    {
        list.splice(first..=last, [Alternative::new(vec![Element::of_rule(part)])]).collect()
    } else {
        return None;
    };
    *draft.alternatives_mut(part) = definition;
    *draft.alternatives_mut(rule) = whole;
    Some(draft.finish())
}
