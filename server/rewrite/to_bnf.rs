//! EBNF operators to rules of their own.

use rustc_hash::FxHashMap;

use super::draft::Draft;
use super::{Purpose, Rewrite};
use crate::analysis::Analysis;
use crate::grammar::{Alternative, Element, Group, Repeat, RuleId};

/// Converts `rules`. Lists recurse on the left, as LR parsers like them, or else on the right, as LL parsers must.
pub fn convert(analysis: &Analysis, rules: impl Iterator<Item = RuleId>, left_lists: bool) -> Option<Rewrite> {
    let mut converter = Converter { draft: Draft::new(analysis, 0), left_lists, made: FxHashMap::default() };
    for rule in rules {
        let alternatives = converter.draft.alternatives(rule).to_vec();
        *converter.draft.alternatives_mut(rule) = converter.plain(rule, &alternatives);
    }
    Some(converter.draft.finish()).filter(|rewrite| !rewrite.changed.is_empty())
}

struct Converter<'a> {
    draft: Draft<'a>,
    left_lists: bool,
    /// Equal groups share a rule.
    made: FxHashMap<Vec<u64>, RuleId>,
}

impl Converter<'_> {
    fn plain(&mut self, home: RuleId, alternatives: &[Alternative]) -> Vec<Alternative> {
        let mut results = Vec::new();
        for alternative in alternatives {
            let first = alternative.elements.first().and_then(operator);
            let whole = first.filter(|group| alternative.elements.len() == 1 && !group.repeat.loops());
            if let Some(group) = whole {
                results.extend(self.plain(home, &group.alternatives));
                results.extend(group.repeat.may_skip().then(|| alternative.with_elements(Vec::new())));
            } else {
                let elements = alternative.elements.iter().flat_map(|element| self.replace(home, element)).collect();
                results.push(alternative.with_elements(elements));
            }
        }
        results
    }

    fn replace(&mut self, home: RuleId, element: &Element) -> Vec<Element> {
        let Some(group) = operator(element) else { return vec![element.clone()] };
        match (group.repeat, &group.alternatives[..]) {
            (Repeat::Once, [only]) => only.elements.iter().flat_map(|inner| self.replace(home, inner)).collect(),
            (Repeat::Plus, body) if !self.left_lists => [Repeat::Once, Repeat::Star]
                .into_iter()
                .flat_map(|repeat| self.replace(home, &Element::of_group(repeat, body.to_vec())))
                .collect(),
            _ => vec![Element::of_rule(
                self.made.get(&element.shape()).copied().unwrap_or_else(|| self.rule_for(home, element, group)),
            )],
        }
    }

    fn rule_for(&mut self, home: RuleId, element: &Element, group: &Group) -> RuleId {
        let purpose = match group.repeat {
            Repeat::Once => Purpose::Part,
            Repeat::Optional => Purpose::Optional,
            Repeat::Star | Repeat::Plus => Purpose::List,
        };
        let rule = self.draft.add_rule(home, purpose, false);
        self.made.insert(element.shape(), rule);
        let once = self.plain(home, &group.alternatives);
        let mut alternatives = Vec::new();
        if group.repeat.loops() {
            for mut again in once.iter().filter(|body| !body.elements.is_empty()).cloned() {
                again.elements.insert(if self.left_lists { 0 } else { again.elements.len() }, Element::of_rule(rule));
                alternatives.push(again);
            }
        }
        if group.repeat != Repeat::Star {
            alternatives.extend(once);
        }
        alternatives.extend(group.repeat.may_skip().then(|| Alternative::new(Vec::new())));
        self.draft.define(rule, alternatives);
        rule
    }
}

/// A range of characters is a terminal to its author, and stays.
fn operator(element: &Element) -> Option<&Group> {
    element.group().filter(|group| group.label.is_none())
}
