//! Left factoring: alternatives that start alike become one, and their differences move to the end.

use std::collections::VecDeque;

use indexmap::IndexMap;
use rustc_hash::FxHashSet;

use super::draft::{Draft, choice, list_with, without_duplicates};
use super::{Purpose, Rewrite, Style};
use crate::analysis::Analysis;
use crate::grammar::{Alternative, Element, RuleId, Site};
use crate::limits;

/// Inlining more than this to find a prefix leaves a rule that nobody can read.
const MOST_INLINED_SYMBOLS: usize = 600;

pub struct Factored {
    pub rewrite: Rewrite,
    pub prefix: Vec<Element>,
    /// The rules that hid the prefix.
    pub inlined: Vec<RuleId>,
    /// No rule or group had to be opened.
    pub is_written_out: bool,
}

/// Factors what the two alternatives of `rule` start with, out of all its alternatives that do.
pub fn factor(analysis: &Analysis, rule: RuleId, pair: [Site; 2], style: Style) -> Option<Factored> {
    let mut draft = Draft::new(analysis, MOST_INLINED_SYMBOLS);
    let mut whole = draft.alternatives(rule).to_vec();
    let list = list_with(&mut whole, &|alternative| alternative.site == pair[0])?;
    let [one, other] = pair.map(|site| list.iter().find(|alternative| alternative.site == site));
    let (one, other) = (&one?.elements, &other?.elements);
    let mut shared = one.first()?.shape();
    let is_written_out = shared == other.first()?.shape();
    if !is_written_out {
        shared = nearest_common_corner(&draft, one, other)?;
        *list = bring_to_front(&mut draft, std::mem::take(list), &shared)?;
    }
    let starts_so =
        |alternative: &Alternative| alternative.elements.first().is_some_and(|first| first.shape() == shared);
    let place = list.iter().position(starts_so)?;
    let sharing = without_duplicates(list.extract_if(.., |alternative| starts_so(alternative)).collect());
    let prefix = sharing[0].elements[..common_length(&sharing)].to_vec();
    list.insert(place, merge(&mut draft, rule, sharing, style, 0));
    *draft.alternatives_mut(rule) = whole;
    let mut inlined: Vec<RuleId> = draft.consulted.iter().copied().collect();
    inlined.sort_unstable();
    Some(Factored { rewrite: draft.finish(), prefix, inlined, is_written_out })
}

/// Factors every prefix that is written out, in each list of alternatives that has one of the sites.
pub fn factor_written_prefixes(analysis: &Analysis, places: &[(RuleId, Site)]) -> Option<Rewrite> {
    let mut draft = Draft::new(analysis, 0);
    for &(rule, site) in places {
        let mut whole = draft.alternatives(rule).to_vec();
        let list = list_with(&mut whole, &|alternative| alternative.site == site)?;
        *list = merge_alike(&mut draft, rule, without_duplicates(std::mem::take(list)), Style::Rules, 0);
        *draft.alternatives_mut(rule) = whole;
    }
    Some(draft.finish())
}

fn common_length(alternatives: &[Alternative]) -> usize {
    let shared_with_first = |other: &Alternative| {
        let pairs = alternatives[0].elements.iter().zip(&other.elements);
        pairs.take_while(|(one, other)| one.shape() == other.shape()).count()
    };
    alternatives.iter().map(shared_with_first).min().unwrap_or(0)
}

fn merge_alike(
    draft: &mut Draft,
    rule: RuleId,
    list: Vec<Alternative>,
    style: Style,
    depth: usize,
) -> Vec<Alternative> {
    let mut by_first: IndexMap<Option<Vec<u64>>, Vec<Alternative>> = IndexMap::new();
    for alternative in list {
        by_first.entry(alternative.elements.first().map(Element::shape)).or_default().push(alternative);
    }
    by_first.into_values().map(|alike| merge(draft, rule, alike, style, depth)).collect()
}

/// One alternative for several that start alike. What follows their prefix is factored in turn.
fn merge(draft: &mut Draft, rule: RuleId, mut sharing: Vec<Alternative>, style: Style, depth: usize) -> Alternative {
    if sharing.len() == 1 {
        return sharing.swap_remove(0);
    }
    let length = common_length(&sharing);
    let mut elements = sharing[0].elements[..length].to_vec();
    let rest_rule = (style == Style::Rules).then(|| draft.add_rule(rule, Purpose::Rest, false));
    sharing.iter_mut().for_each(|alternative| drop(alternative.elements.drain(..length)));
    let mut rests =
        if 2 * depth < limits::NESTING { merge_alike(draft, rule, sharing, style, depth + 1) } else { sharing };
    rests.sort_by_key(|rest| rest.elements.is_empty());
    match rest_rule {
        Some(rest_rule) => {
            draft.define(rest_rule, rests);
            elements.push(Element::of_rule(rest_rule));
        }
        None => elements.extend(choice(rests)),
    }
    Alternative::new(elements)
}

/// What an element can be opened into. A left-recursive rule could be opened for ever.
fn inside<'a>(draft: &'a Draft, element: &'a Element) -> Option<&'a [Alternative]> {
    match element.group() {
        Some(group) => group.label.is_none().then_some(&group.alternatives),
        None => element
            .rule()
            .filter(|&rule| !draft.analysis.left_recursion().includes(rule))
            .map(|rule| draft.alternatives(rule)),
    }
}

/// Every element that can lead `elements`, with how many levels down it is, nearest first.
fn corners(draft: &Draft, elements: &[Element]) -> IndexMap<Vec<u64>, usize> {
    let mut found = IndexMap::new();
    let mut queue = VecDeque::from([(elements, 0)]);
    while let Some((elements, depth)) = queue.pop_front() {
        for (skipped, element) in draft.left_corners(elements).iter().enumerate() {
            if let indexmap::map::Entry::Vacant(entry) = found.entry(element.shape()) {
                entry.insert(depth + skipped);
                queue.extend(
                    inside(draft, element)
                        .into_iter()
                        .flatten()
                        .map(|inner| (&inner.elements[..], depth + skipped + 1)),
                );
            }
        }
    }
    found
}

fn nearest_common_corner(draft: &Draft, one: &[Element], other: &[Element]) -> Option<Vec<u64>> {
    let others = corners(draft, other);
    let common =
        corners(draft, one).into_iter().filter_map(|(shape, depth)| Some((depth + others.get(&shape)?, shape)));
    common.min_by_key(|(depth, _)| *depth).map(|(_, shape)| shape)
}

/// Opens leading elements until `shared` stands first in every alternative that can start with it.
fn bring_to_front(draft: &mut Draft, mut pending: Vec<Alternative>, shared: &Vec<u64>) -> Option<Vec<Alternative>> {
    let mut done = Vec::new();
    let mut seen = FxHashSet::default();
    pending.reverse();
    while let Some(alternative) = pending.pop() {
        let hides_shared = |first: &&Element| {
            first.shape() != *shared
                && inside(draft, first).is_some()
                && corners(draft, &alternative.elements).contains_key(shared)
        };
        let Some(first) = alternative.elements.first().filter(hides_shared) else {
            done.push(alternative);
            continue;
        };
        if seen.insert(alternative.shape()) {
            for inner in draft.open(first)?.iter().rev() {
                pending.push(draft.splice(&alternative, 0, inner)?);
            }
        }
    }
    Some(done)
}
