//! Which decisions Grammatica cannot make, with any number of tokens ahead.
//!
//! The sides of a decision are run over their common prefixes, all ways at once. It fails if two sides share a prefix
//! that both take from a repetition or a recursion, or if two end on a shared prefix: only one can be the default. What
//! follows the alternative is never looked at.

use std::rc::Rc;

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::budget::Budget;
use crate::grammar::{Alternative, Element, Form, Site, Symbol, TerminalId, Written};

/// The sites of the rules and groups whose decision fails, or is too hard to tell.
pub fn undecidable(written: &Written, budget: &Budget) -> FxHashSet<Site> {
    const STEPS_PER_DECISION: usize = 300_000;
    let mut found = FxHashSet::default();
    let mut pending = written.rules.iter().map(|rule| (rule.site, &rule.alternatives[..])).collect_vec();
    while let Some((site, alternatives)) = pending.pop() {
        let mut decide = |site: Site, sides: Vec<Way>, can_default: &[bool]| {
            let is_decided = Runner { written, budget: budget.part(STEPS_PER_DECISION) }.decides(sides, can_default);
            found.extend((is_decided != Some(true)).then_some(site));
        };
        let inside = Way::default().push(Work::Leave(alternatives, 0));
        decide(
            site,
            alternatives.iter().map(|own| inside.push(Work::Elements(&own.elements))).collect(),
            &vec![true; alternatives.len()],
        );
        for elements in alternatives.iter().map(|own| &own.elements) {
            for (index, element) in elements.iter().enumerate() {
                let Some(group) = element.group() else { continue };
                if group.repeat.may_skip() || group.repeat.loops() {
                    let without = Way::default().push(Work::Elements(&elements[index + 1..]));
                    decide(element.site, vec![without.push(Work::Round(element, false)), without], &[false, true]);
                }
                pending.push((element.site, &group.alternatives));
            }
        }
    }
    found
}

#[derive(Clone, Copy)]
enum Work<'a> {
    Elements(&'a [Element]),
    /// One round of a group, and whether it is a later one.
    Round(&'a Element, bool),
    /// The choice between another round and going on.
    Again(&'a Element),
    /// The end of a rule or group, which was entered after so many tokens.
    Leave(&'a [Alternative], usize),
}

/// What one side still has to read, on one way through it.
#[derive(Clone, Default)]
struct Way<'a> {
    top: Option<Rc<(Work<'a>, Way<'a>)>>,
    repeats: bool,
}

impl<'a> Way<'a> {
    fn push(&self, work: Work<'a>) -> Way<'a> {
        Way { top: Some(Rc::new((work, self.clone()))), repeats: self.repeats }
    }

    fn works(&self) -> impl Iterator<Item = Work<'a>> {
        std::iter::successors(self.top.as_deref(), |own| own.1.top.as_deref()).map(|own| own.0)
    }
}

struct Runner<'a, 'b> {
    written: &'a Written,
    budget: Budget<'b>,
}

impl<'a> Runner<'a, '_> {
    fn decides(&mut self, sides: Vec<Way<'a>>, can_default: &[bool]) -> Option<bool> {
        let (mut pending, mut default) = (vec![(0, sides.into_iter().enumerate().collect_vec())], None);
        while let Some((length, ways)) = pending.pop().filter(|_| can_default.len() > 1) {
            let mut reading = Vec::new();
            for (side, way) in ways {
                for (token, rest) in self.next_tokens(way, length)? {
                    match token {
                        Some(token) => reading.push((token, (side, rest))),
                        None if length > 0 && (!can_default[side] || *default.get_or_insert(side) != side) => {
                            return Some(false);
                        }
                        None => {}
                    }
                }
            }
            for (_, ways) in reading.into_iter().into_group_map().into_iter().sorted_by_key(|own| own.0) {
                if !ways.iter().filter(|own| own.1.repeats).map(|own| own.0).all_equal() {
                    return Some(false);
                } else if !ways.iter().map(|own| own.0).all_equal() {
                    pending.push((length + 1, ways));
                }
            }
        }
        Some(true)
    }

    /// Each token that can come next with what is left after it, and `None` where the side can end.
    fn next_tokens(&mut self, way: Way<'a>, length: usize) -> Option<Vec<(Option<TerminalId>, Way<'a>)>> {
        const DEEPEST: usize = 1000;
        let (mut pending, mut found) = (vec![way], Vec::new());
        while let Some(way) = pending.pop() {
            self.budget.spend(1).ok()?;
            let Some(&(work, ref below)) = way.top.as_deref() else {
                found.push((None, way));
                continue;
            };
            let below = Way { repeats: way.repeats, ..below.clone() };
            let (alternatives, below) = match work {
                Work::Elements([]) | Work::Leave(..) => {
                    pending.push(below);
                    continue;
                }
                Work::Elements([first, rest @ ..]) => match (&first.form, below.push(Work::Elements(rest))) {
                    (Form::Symbol(Symbol::Rule(rule)), rest) => (&self.written.rules[*rule].alternatives[..], rest),
                    (Form::Symbol(Symbol::Terminal(token)), rest) => {
                        found.push((Some(*token), rest));
                        continue;
                    }
                    (Form::Group(group), rest) => {
                        pending.push(rest.push(Work::Round(first, false)));
                        pending.extend(group.repeat.may_skip().then_some(rest));
                        continue;
                    }
                },
                Work::Again(element) => {
                    pending.extend([below.push(Work::Round(element, true)), below]);
                    continue;
                }
                Work::Round(element, is_later) => {
                    let (group, below) = (element.group()?, Way { repeats: below.repeats || is_later, ..below });
                    (
                        &group.alternatives[..],
                        if group.repeat.loops() { below.push(Work::Again(element)) } else { below },
                    )
                }
            };
            below.works().nth(DEEPEST).is_none().then_some(())?;
            let entered = below.works().find_map(|work| match work {
                Work::Leave(own, after) if std::ptr::eq(own, alternatives) => Some(after),
                _ => None,
            });
            // Left recursion is refused for its own sake.
            if entered != Some(length) {
                let inside = Way { repeats: below.repeats || entered.is_some(), ..below }
                    .push(Work::Leave(alternatives, length));
                pending.extend(alternatives.iter().map(|own| inside.push(Work::Elements(&own.elements))));
            }
        }
        Some(found)
    }
}
