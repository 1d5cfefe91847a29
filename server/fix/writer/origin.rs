//! Which old alternatives a new one was put together from, worked out from the sites of its elements.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::Original;
use crate::grammar::{Alternative, Element, Role, RuleId, Site};
use crate::rewrite::{Purpose, Rewrite};

/// An old alternative, with what became of each of its elements.
#[derive(Clone)]
pub struct Origin<'a> {
    pub original: &'a Original<'a>,
    pub parts: Vec<Part<'a>>,
    /// The new elements that it covers.
    pub range: Range<usize>,
}

#[derive(Clone)]
pub enum Part<'a> {
    At(usize),
    /// An action in the middle, with the elements that it now waits for.
    Action {
        at: usize,
        passed: Range<usize>,
    },
    Inlined(Origin<'a>),
    Gone,
}

const DEEPEST: usize = 5;
const MOST_READINGS: usize = 16;

impl<'a> Origin<'a> {
    /// `None` unless `alternative` is all of its original, in order, with some rules written out.
    pub fn of(
        rewrite: &Rewrite,
        originals: &'a FxHashMap<Site, Original<'a>>,
        rule: RuleId,
        alternative: &Alternative,
    ) -> Option<Origin<'a>> {
        let original = originals.get(&alternative.site).filter(|own| own.rule == rewrite.kind_of(rule))?;
        let by_rule = |rule: RuleId| originals.values().filter(move |own| own.rule == rule);
        let sorted =
            |rule: RuleId| itertools::Itertools::sorted_by_key(by_rule(rule), |own| own.alternative.site).collect();
        let matcher = Matcher { rewrite, elements: &alternative.elements, alternatives_of: &sorted };
        let mut readings = matcher.readings(original, 0, 0).into_iter();
        readings.find(|own| matcher.next_solid(own.range.end) == alternative.elements.len())
    }

    /// Only where each element is, for a piece of `original`.
    pub fn piece(original: &'a Original<'a>, alternative: &Alternative) -> Origin<'a> {
        let place = |old: &Element| alternative.elements.iter().position(|new| new == old).map_or(Part::Gone, Part::At);
        Origin {
            original,
            parts: original.alternative.elements.iter().map(place).collect(),
            range: 0..alternative.elements.len(),
        }
    }

    /// Its own site, and those of the alternatives inside it.
    pub fn sites(&self) -> Vec<Site> {
        let inner =
            self.parts.iter().flat_map(|part| if let Part::Inlined(inner) = part { inner.sites() } else { Vec::new() });
        std::iter::once(self.original.alternative.site).chain(inner).collect()
    }
}

struct Matcher<'a, 'm> {
    rewrite: &'m Rewrite,
    elements: &'m [Element],
    alternatives_of: &'m dyn Fn(RuleId) -> Vec<&'a Original<'a>>,
}

impl<'a> Matcher<'a, '_> {
    fn is_action(&self, element: &Element) -> bool {
        element.rule().is_some_and(|rule| {
            matches!(self.rewrite.grammar.rules[rule].role, Role::Action(_))
                || self.rewrite.as_fresh(rule).is_some_and(|fresh| fresh.purpose == Purpose::Marker)
        })
    }

    /// Actions may have moved, and a token that was absorbed has no place in the old alternative.
    fn next_solid(&self, from: usize) -> usize {
        let is_absorbed =
            |own: &Element| own.site == Site::NOWHERE && own.rule().is_none() && !self.rewrite.absorbed.is_empty();
        from + self.elements[from..].iter().take_while(|own| self.is_action(own) || is_absorbed(own)).count()
    }

    /// The ways in which the elements from `start` on begin with `original`.
    fn readings(&self, original: &'a Original<'a>, start: usize, depth: usize) -> Vec<Origin<'a>> {
        let mut readings = vec![Origin { original, parts: Vec::new(), range: start..start }];
        for old in &original.alternative.elements {
            let longer = readings.iter().flat_map(|so_far| {
                self.continuations(old, so_far.range.end, depth).into_iter().map(|(part, end)| Origin {
                    original,
                    parts: so_far.parts.iter().cloned().chain([part]).collect(),
                    range: start..end,
                })
            });
            readings = longer.take(MOST_READINGS).collect();
        }
        readings
    }

    fn continuations(&self, old: &Element, from: usize, depth: usize) -> Vec<(Part<'a>, usize)> {
        let next = self.next_solid(from);
        if self.is_action(old) {
            let at = (from..self.elements.len()).find(|&at| self.elements[at].site == old.site);
            return Vec::from_iter(at.map(|at| (Part::Action { at, passed: next.min(at)..at }, from)));
        }
        let is_same = |new: &&Element| {
            let kinds = [new.rule().map(|rule| self.rewrite.kind_of(rule)), old.rule()];
            new.site == old.site && (new.form == old.form || (kinds[0].is_some() && kinds[0] == kinds[1]))
        };
        let mut found = Vec::from_iter(self.elements.get(next).filter(is_same).map(|_| (Part::At(next), next + 1)));
        found.extend(self.rewrite.absorbed.contains(&old.site).then_some((Part::Gone, from)));
        let is_written_out =
            |element: &Element| element.rule().is_some_and(|rule| self.rewrite.written_out.contains(&rule));
        if let Some(rule) = old.rule().filter(|_| depth < DEEPEST && is_written_out(old)) {
            let may_be_here = |inner: &&Original| {
                inner.alternative.elements.iter().all(|own| {
                    is_written_out(own)
                        || self.rewrite.absorbed.contains(&own.site)
                        || self.elements.iter().any(|new| new.site == own.site)
                })
            };
            let inners = (self.alternatives_of)(rule).into_iter().filter(may_be_here);
            let readings = inners.flat_map(|inner| self.readings(inner, from, depth + 1));
            found.extend(readings.map(|inner| (inner.range.end, Part::Inlined(inner))).map(|(end, part)| (part, end)));
        }
        found
    }
}
