//! The tokens at the two ends of a draft's elements.
//!
//! A sequence *lingers* on a token if a top-down parser that could stop at its end could also go on with that token. A
//! grammar is LL(1) just if no two alternatives start alike, and nothing lingers on a token that can come next.

use rustc_hash::FxHashSet;

use super::draft::Draft;
use crate::grammar::{Alternative, Element, Form, Symbol, TerminalSet};

impl Draft<'_> {
    pub fn no_terminals(&self) -> TerminalSet {
        TerminalSet::empty(self.grammar.terminals.len())
    }

    /// The elements that can come last.
    pub fn right_corners<'e>(&self, elements: &'e [Element]) -> &'e [Element] {
        &elements[elements.iter().rposition(|element| !self.is_nullable(element)).unwrap_or(0)..]
    }

    pub fn first(&self, elements: &[Element]) -> TerminalSet {
        let (mut first, mut seen) = (self.no_terminals(), FxHashSet::default());
        let mut pending: Vec<&Element> = self.left_corners(elements).iter().collect();
        while let Some(element) = pending.pop() {
            match element.symbol() {
                Some(Symbol::Terminal(terminal)) => first.insert(terminal),
                // No rewrite changes the sentences of an old rule.
                Some(Symbol::Rule(rule)) if !self.is_fresh(rule) => {
                    first.add_all(&self.analysis.top_down().sets.first[rule]);
                }
                Some(rule) if !seen.insert(rule) => {}
                _ => pending.extend(self.inside(element).iter().flat_map(|inner| self.left_corners(&inner.elements))),
            }
        }
        first
    }

    pub fn lingers_on(&self, elements: &[Element]) -> TerminalSet {
        let (mut tokens, mut seen) = (self.no_terminals(), FxHashSet::default());
        let mut pending: Vec<&Element> = self.right_corners(elements).iter().collect();
        while let Some(element) = pending.pop() {
            if element.symbol().is_some_and(|symbol| !seen.insert(symbol)) {
                continue;
            }
            if self.is_nullable(element) || element.group().is_some_and(|group| group.repeat.loops()) {
                tokens.add_all(&self.first(std::slice::from_ref(element)));
            }
            pending.extend(self.inside(element).iter().flat_map(|inner| self.right_corners(&inner.elements)));
        }
        tokens
    }

    /// The alternatives of a group or a rule.
    pub fn inside<'e>(&'e self, element: &'e Element) -> &'e [Alternative] {
        match &element.form {
            Form::Symbol(Symbol::Terminal(_)) => &[],
            Form::Symbol(Symbol::Rule(rule)) => self.alternatives(*rule),
            Form::Group(group) => &group.alternatives,
        }
    }
}
