//! Taking the empty string out of a sequence, so that whatever hides behind it comes to the front.

use super::Purpose;
use super::draft::Draft;
use crate::grammar::{Alternative, Element, Repeat, RuleId};

/// A rule with this few alternatives is written out rather than given a twin.
const MOST_INLINED: usize = 3;

impl Draft<'_> {
    /// Alternatives for the other sentences of `alternative`. Each starts with an element that cannot be empty.
    pub fn nonempty(&mut self, alternative: &Alternative) -> Option<Vec<Alternative>> {
        let mut results = Vec::new();
        for (index, element) in alternative.elements.iter().enumerate() {
            if !self.is_nullable(element) {
                results.push(self.join(alternative, &[], &alternative.elements[index..])?);
                break;
            }
            for front in self.nonempty_element(element)? {
                results.push(self.join(alternative, &front.elements, &alternative.elements[index + 1..])?);
            }
        }
        Some(results)
    }

    /// The same for one nullable element.
    pub fn nonempty_element(&mut self, element: &Element) -> Option<Vec<Alternative>> {
        let Some(group) = element.group() else { return Some(self.nonempty_rule(element.rule()?)) };
        if group.label.is_some() {
            return None;
        }
        let mut results = self.nonempty_of_all(&group.alternatives)?;
        if group.repeat.loops() {
            let again = if group.repeat == Repeat::Star {
                element.clone()
            } else {
                Element::of_group(Repeat::Star, group.alternatives.clone())
            };
            results.iter_mut().for_each(|result| result.elements.push(again.clone()));
        }
        Some(results)
    }

    fn nonempty_of_all(&mut self, alternatives: &[Alternative]) -> Option<Vec<Alternative>> {
        let results: Option<Vec<Vec<Alternative>>> =
            alternatives.iter().map(|alternative| self.nonempty(alternative)).collect();
        Some(results?.concat())
    }

    fn nonempty_rule(&mut self, rule: RuleId) -> Vec<Alternative> {
        if self.is_always_empty(rule) {
            return Vec::new();
        }
        let solid: Vec<Alternative> =
            self.consult(rule).into_iter().filter(|alternative| !alternative.elements.is_empty()).collect();
        let is_plain =
            solid.len() <= MOST_INLINED && solid.iter().all(|alternative| !self.is_nullable(&alternative.elements[0]));
        if is_plain && !self.twins.contains_key(&rule) {
            solid
        } else {
            vec![Alternative::new(vec![Element::of_rule(self.twin(rule))])]
        }
    }

    /// Whether no terminal can start the rule. If so, all that it is made of counts as written out.
    pub fn is_always_empty(&mut self, rule: RuleId) -> bool {
        let is_old = rule < self.analysis.model.written.rules.len();
        let is_empty = is_old && self.analysis.top_down().sets.first[rule].is_empty();
        let mut pending = if is_empty { vec![rule] } else { Vec::new() };
        while let Some(part) = pending.pop() {
            self.consulted.insert(part);
            if self.written_out.insert(part) {
                self.grammar.rules[part].for_each_symbol(|symbol, _| pending.extend(symbol.rule()));
            }
        }
        is_empty
    }

    /// The rule for the other sentences of a nullable one. It is empty until `define_twins` has run.
    pub fn twin(&mut self, rule: RuleId) -> RuleId {
        if let Some(&twin) = self.twins.get(&rule) {
            return twin;
        }
        let twin = self.add_rule(rule, Purpose::NonEmpty, false);
        self.twins.insert(rule, twin);
        self.undefined_twins.push(rule);
        twin
    }

    pub fn define_twins(&mut self) -> Option<()> {
        while let Some(rule) = self.undefined_twins.pop() {
            let alternatives = self.consult(rule);
            let nonempty = self.nonempty_of_all(&alternatives)?;
            self.define(self.twins[&rule], nonempty);
        }
        Some(())
    }
}
