//! Laws that change when an LR parser must reduce, and keep the sentences. Each gives `None` where it does not apply.

use indexmap::IndexMap;
use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::draft::Draft;
use super::inline::{mentions, substitute};
use super::{Purpose, Style};
use crate::grammar::{Alternative, Element, Role, RuleId, Site, Symbol, TerminalId};

impl Draft<'_> {
    /// Writes all alternatives of `rule` at the uses that are `wanted`.
    pub fn unfold(&mut self, rule: RuleId, wanted: &dyn Fn(Site) -> bool) -> Option<()> {
        let body = Some(self.consult(rule)).filter(|body| !mentions(body, rule))?;
        self.write_for(rule, wanted, body)
    }

    /// Writes one alternative at every use, and leaves the rule the others.
    pub fn write_out(&mut self, rule: RuleId, index: usize) -> Option<()> {
        let (taken, others) = self.part(rule, index).filter(|_| !self.grammar.starts.contains(&rule))?;
        self.define(rule, others);
        self.write_for(rule, &|_| true, vec![taken, alone(rule)])
    }

    /// Writes one alternative at the uses that are `wanted`. A new rule stands for the others there.
    pub fn split_off(&mut self, rule: RuleId, index: usize, wanted: &dyn Fn(Site) -> bool) -> Option<()> {
        let (taken, others) = self.part(rule, index)?;
        let variant = self.add_rule(rule, Purpose::Others, false);
        self.define(variant, others);
        self.define(rule, vec![taken.clone(), alone(variant)]);
        self.write_for(rule, wanted, vec![taken, alone(variant)])
    }

    fn part(&mut self, rule: RuleId, index: usize) -> Option<(Alternative, Vec<Alternative>)> {
        let mut others = self.consult(rule);
        let taken = others.remove(index);
        (!others.is_empty() && !mentions(std::slice::from_ref(&taken), rule)).then_some((taken, others))
    }

    fn write_for(&mut self, rule: RuleId, wanted: &dyn Fn(Site) -> bool, body: Vec<Alternative>) -> Option<()> {
        substitute(self, rule, wanted, body, Style::Rules)?;
        // `list: list item` leaves `list: list` for an empty item, which derives nothing new.
        for user in self.touched.clone() {
            self.alternatives_mut(user).retain(|own| !own.reads_as(&alone(user)));
        }
        Some(())
    }

    /// A list with its recursion on the other side, which is returned: true for left. `b (s b)*` is `(b s)* b`.
    pub fn turn(&mut self, rule: RuleId) -> Option<bool> {
        let (steps, bases): (Vec<_>, Vec<_>) =
            self.alternatives(rule).iter().cloned().partition(|own| mentions(std::slice::from_ref(own), rule));
        let was_left = steps.first()?.elements[0].rule() == Some(rule);
        // Each is seen from the recursive end.
        let seen = |own: &Alternative| {
            let mut elements = own.elements.clone();
            if !was_left {
                elements.reverse();
            }
            elements
        };
        let written = |mut elements: Vec<Element>| {
            if !was_left {
                elements.reverse();
            }
            Alternative::new(elements)
        };
        let same =
            |one: &[Element], other: &[Element]| one.iter().map(Element::shape).eq(other.iter().map(Element::shape));
        let bases = bases.iter().map(seen).collect_vec();
        // Each step as its recursion, its separator, and the base that it repeats.
        let mut parts = Vec::new();
        for step in steps.iter().map(seen) {
            let (recursion, rest) = step.split_first().filter(|own| own.0.rule() == Some(rule))?;
            let ends_in =
                |base: &Vec<Element>| rest.len().checked_sub(base.len()).is_some_and(|at| same(&rest[at..], base));
            let base =
                bases.iter().position(ends_in).filter(|_| !mentions(&[Alternative::new(rest.to_vec())], rule))?;
            let (separator, item) = rest.split_at(rest.len() - bases[base].len());
            parts.push((recursion.clone(), separator.to_vec(), item.to_vec(), base));
        }
        // Any base may follow any separator, or else turning would pair them differently.
        let by_separator = parts.iter().into_group_map_by(|part| part.1.iter().map(Element::shape).collect_vec());
        if by_separator.values().any(|own| own.iter().map(|part| part.3).unique().count() != bases.len()) {
            return None;
        }
        let mut turned = parts
            .into_iter()
            .map(|(recursion, separator, item, _)| written([item, separator, vec![recursion]].concat()));
        let renew = |own: &Alternative| {
            if mentions(std::slice::from_ref(own), rule) { turned.next() } else { Some(own.clone()) }
        };
        let alternatives = self.alternatives(rule).iter().map(renew).collect::<Option<_>>()?;
        self.define(rule, alternatives);
        Some(!was_left)
    }

    /// The rules that can end in `rule`, and itself.
    pub fn ending_in(&self, rule: RuleId) -> FxHashSet<RuleId> {
        let ends = self.grammar.rules.iter_enumerated().flat_map(|(user, definition)| {
            definition.alternatives.iter().filter_map(move |own| Some((own.elements.last()?.rule()?, user)))
        });
        let (users, mut found, mut pending) = (ends.into_group_map(), FxHashSet::default(), vec![rule]);
        while let Some(rule) = pending.pop() {
            if found.insert(rule) {
                pending.extend(users.get(&rule).into_iter().flatten());
            }
        }
        found
    }

    /// Wherever `token` follows something that ends in `rule`, both become one new rule, so that the parser reads the
    /// token before it reduces.
    pub fn absorb(&mut self, rule: RuleId, token: TerminalId) -> Option<()> {
        let enders = self.ending_in(rule);
        let is_ender = |element: &Element| element.rule().filter(|own| enders.contains(own));
        let is_pair =
            |pair: &[Element]| is_ender(&pair[0]).is_some() && pair[1].symbol() == Some(Symbol::Terminal(token));
        let has_pair = |own: &Alternative| own.elements.windows(2).any(is_pair);
        let users =
            self.grammar.rules.indices().filter(|&user| self.alternatives(user).iter().any(has_pair)).collect_vec();
        let mut pending = users.iter().map(|&user| (user, self.alternatives(user).to_vec())).collect_vec();
        pending.first()?;
        let (before, mut variants) = (self.grammar.clone(), IndexMap::<RuleId, RuleId>::new());
        while let Some((owner, mut alternatives)) = pending.pop() {
            for alternative in &mut alternatives {
                while let Some(index) = alternative.elements.windows(2).position(is_pair) {
                    let ender = alternative.elements[index].rule()?;
                    if !variants.contains_key(&ender) {
                        variants.insert(ender, self.add_rule(ender, Purpose::Before(token), false));
                        self.consulted.insert(ender);
                        let follower = [Element::of_symbol(Symbol::Terminal(token))];
                        let longer =
                            before.rules[ender].alternatives.iter().map(|own| self.join(own, &own.elements, &follower));
                        pending.push((variants[&ender], longer.collect::<Option<_>>()?));
                    }
                    alternative.elements[index].form = Element::of_rule(variants[&ender]).form;
                    self.absorbed.insert(alternative.elements.remove(index + 1).site);
                }
            }
            self.define(owner, alternatives);
        }
        Some(())
    }

    /// Twice a list of any length is one such list.
    pub fn merge_lists(&mut self, list: RuleId) -> Option<()> {
        let (empty, steps): (Vec<_>, Vec<_>) = self.alternatives(list).iter().partition(|own| own.elements.is_empty());
        let recurs_at = |end: fn(&[Element]) -> Option<&Element>| {
            steps.iter().all(|step| end(&step.elements).and_then(Element::rule) == Some(list))
        };
        if empty.is_empty() || !(recurs_at(<[Element]>::first) || recurs_at(<[Element]>::last)) {
            return None;
        }
        let twice = |own: &Alternative| {
            own.elements.windows(2).position(|pair| pair.iter().all(|one| one.rule() == Some(list)))
        };
        let place = |user: RuleId| {
            self.alternatives(user).iter().enumerate().find_map(|(at, own)| Some((user, at, twice(own)?)))
        };
        let (user, at, index) = self.grammar.rules.indices().filter(|&user| user != list).find_map(place)?;
        let mut alternatives = self.alternatives(user).to_vec();
        self.absorbed.insert(alternatives[at].elements.remove(index + 1).site);
        self.define(user, alternatives);
        Some(())
    }

    /// Moves the actions at `sites` past `count` symbols each. They stay in the middle, and pass no other action.
    pub fn delay(&mut self, sites: &[Site], count: usize) -> Option<()> {
        self.at_actions(sites, |draft, elements, index| {
            let passed = elements.get(index + 1..=index + count).filter(|_| index + count + 1 < elements.len())?;
            let is_action = |own: &Element| own.rule().is_some_and(|own| draft.grammar.rules[own].role != Role::Named);
            (!passed.iter().any(is_action)).then(|| elements[index..=index + count].rotate_left(1))
        })
    }

    /// Makes the equal actions at `sites` one rule, which is reduced before the alternatives part.
    pub fn share(&mut self, sites: &[Site], home: RuleId) -> Option<()> {
        let marker = self.add_rule(home, Purpose::Marker, true);
        self.define(marker, vec![Alternative { site: sites[0], ..Alternative::new(Vec::new()) }]);
        self.at_actions(sites, |_, elements, index| {
            elements[index].form = Element::of_rule(marker).form;
            Some(())
        })
    }

    fn at_actions(
        &mut self,
        sites: &[Site],
        change: impl Fn(&Self, &mut [Element], usize) -> Option<()>,
    ) -> Option<()> {
        let places = |own: &Alternative| own.elements.iter().positions(|one| sites.contains(&one.site)).collect_vec();
        for rule in self.grammar.rules.indices() {
            if self.alternatives(rule).iter().any(|own| !places(own).is_empty()) {
                let mut alternatives = self.alternatives(rule).to_vec();
                for own in &mut alternatives {
                    places(own).into_iter().rev().try_for_each(|index| change(self, &mut own.elements, index))?;
                }
                self.define(rule, alternatives);
            }
        }
        Some(())
    }
}

fn alone(rule: RuleId) -> Alternative {
    Alternative::new(vec![Element::of_rule(rule)])
}
