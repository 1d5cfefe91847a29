//! Left factoring: alternatives that start alike become one, and their differences move into a helper.
//!
//! Where the likeness is hidden, leading elements are opened until it shows. The same goes for an element that lingers
//! on what follows it, since opening it moves what follows into each of its alternatives. This is the subset
//! construction: a helper stands for a set of rests, and a set that comes up again is the same helper, which closes the
//! loops. It need not end, so each conflict has a budget, and one that is not settled in full is left as it was.

use indexmap::IndexMap;
use itertools::Itertools;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::draft::{Draft, RuleSet, list_with, without_duplicates};
use super::tidy::{self, Effort};
use super::{Purpose, Rewrite, Style};
use crate::analysis::Analysis;
use crate::grammar::{Alternative, Element, Form, Role, RuleId, Site, TerminalId, TerminalSet};
use crate::limits;

/// More than this for one conflict leaves rules that nobody can read.
const MOST_SYMBOLS: usize = 3000;
const MOST_HELPERS: usize = 16;

/// For each place, factors the alternatives that start with the same element as the one at its site.
pub fn written_prefixes(analysis: &Analysis, places: &[(RuleId, Site)], style: Style) -> Option<Rewrite> {
    let mut draft = Draft::new(analysis, 0);
    let mut helpers = Helpers::default();
    for &(home, site) in places {
        let mut whole = draft.alternatives(home).to_vec();
        let Some(list) = list_with(&mut whole, &|alternative| alternative.site == site) else { continue };
        let shared = list.iter().find(|alternative| alternative.site == site).and_then(lead);
        let is_member: Vec<bool> = list.iter().map(|other| shared.is_some() && lead(other) == shared).collect();
        if is_member.iter().filter(|&&is_member| is_member).count() > 1 {
            Factoring { draft: &mut draft, helpers: &mut helpers, home, contested: None, depth: 0 }
                .replace(list, &is_member)?;
            *draft.alternatives_mut(home) = whole;
        }
    }
    let effort = if style == Style::Rules { Effort::Helpers } else { Effort::Endings };
    Some(tidy::finish(draft, style, effort)).filter(|rewrite| !rewrite.changed.is_empty())
}

/// Settles each rule's LL(1) conflicts on the terminals, where that can be done without making new ones.
pub fn hidden_prefixes(analysis: &Analysis, conflicts: &[(RuleId, Vec<TerminalId>)], style: Style) -> Option<Rewrite> {
    if conflicts.is_empty() {
        return None;
    }
    let mut draft = Draft::new(analysis, 0);
    let mut users: Users = analysis.model.written.uses().into_iter().map(|(user, used)| (used, user)).into_group_map();
    // A rule is simpler to open once its own conflicts are gone, and rules tend to come before those that they use.
    for (rule, terminals) in conflicts.iter().rev() {
        let mut contested = draft.no_terminals();
        contested.extend(terminals.iter().copied());
        draft.attempt(MOST_SYMBOLS, |draft| settle(draft, &mut users, *rule, contested));
    }
    if draft.touched.is_empty() {
        return None;
    }
    Some(tidy::finish(draft, style, Effort::Endings)).filter(|rewrite| !rewrite.changed.is_empty())
}

/// The rules that use each rule, and perhaps some that no longer do.
type Users = std::collections::HashMap<RuleId, Vec<RuleId>>;

/// A new helper that can be empty lingers, so each round is followed by one for its helpers.
fn settle(draft: &mut Draft, users: &mut Users, rule: RuleId, mut contested: TerminalSet) -> Option<()> {
    let (mut helpers, mut homes, mut is_first_round) = (Helpers::default(), vec![rule], true);
    while !homes.is_empty() {
        let known = draft.fresh.len();
        for home in around(draft, users, &homes, &contested) {
            let mut list = draft.alternatives(home).to_vec();
            let (since, has_choices) = (draft.fresh.len(), is_first_round && home == rule);
            Factoring { draft, helpers: &mut helpers, home, contested: Some(&contested), depth: 0 }
                .settle_list(&mut list, has_choices)?;
            if list != draft.alternatives(home) {
                *draft.alternatives_mut(home) = list;
                for user in draft.fresh[since..].iter().map(|fresh| fresh.rule).chain([home]) {
                    let note = |used: RuleId| users.entry(used).or_default().push(user);
                    let mut used = Vec::new();
                    draft.grammar.rules[user].for_each_symbol(|symbol, _| used.extend(symbol.rule()));
                    used.into_iter().unique().for_each(note);
                }
            }
        }
        homes = draft.fresh[known..].iter().map(|fresh| fresh.rule).collect();
        (contested, is_first_round) = (draft.no_terminals(), false);
        for &helper in &homes {
            let helper = Element::of_rule(helper);
            height(draft, &helper, 0, &mut FxHashMap::default())?;
            contested.add_all(&draft.lingers_on(&[helper]));
        }
    }
    Some(())
}

/// `homes`, and the users of each rule that lingers on a contested token by way of them.
fn around(draft: &Draft, users: &Users, homes: &[RuleId], contested: &TerminalSet) -> RuleSet {
    let mut rules: RuleSet = homes.iter().copied().collect();
    let mut done = 0;
    while let Some(&rule) = rules.get_index(done) {
        if draft.lingers_on(&[Element::of_rule(rule)]).meets(contested) {
            rules.extend(users.get(&rule).into_iter().flatten().filter(|&&user| user < draft.grammar.rules.len()));
        }
        done += 1;
    }
    rules
}

fn lead(alternative: &Alternative) -> Option<Vec<u64>> {
    alternative.elements.first().map(Element::shape)
}

fn by_lead(list: Vec<Alternative>) -> Vec<Vec<Alternative>> {
    let mut alike: IndexMap<Option<Vec<u64>>, Vec<Alternative>, FxBuildHasher> = IndexMap::default();
    list.into_iter().for_each(|alternative| alike.entry(lead(&alternative)).or_default().push(alternative));
    alike.into_values().collect()
}

/// A left-recursive rule could be opened for ever.
fn can_open(draft: &Draft, element: &Element) -> bool {
    match element.rule() {
        Some(rule) if draft.is_fresh(rule) => true,
        Some(rule) => draft.grammar.rules[rule].role == Role::Named && !draft.analysis.left_recursion().includes(rule),
        None => element.group().is_some_and(|group| group.label.is_none()),
    }
}

/// How often an element's leads can be opened in turn. `None` if that has no end.
fn height(draft: &Draft, element: &Element, depth: usize, known: &mut FxHashMap<RuleId, usize>) -> Option<usize> {
    if let Some(&height) = element.rule().and_then(|rule| known.get(&rule)) {
        return Some(height);
    } else if !can_open(draft, element) {
        return Some(0);
    } else if depth > limits::NESTING {
        return None;
    }
    let mut corners = draft.inside(element).iter().flat_map(|inner| draft.left_corners(&inner.elements));
    let own = 1 + corners.try_fold(0, |most, corner| Some(height(draft, corner, depth + 1, known)?.max(most)))?;
    known.extend(element.rule().map(|rule| (rule, own)));
    Some(own)
}

/// The helper for each set of rests. Where alternatives have actions, a rest goes by its site too.
type Helpers = FxHashMap<Vec<(Vec<u64>, Option<Site>)>, RuleId>;

struct Factoring<'d, 'a> {
    draft: &'d mut Draft<'a>,
    helpers: &'d mut Helpers,
    home: RuleId,
    /// The tokens of the conflict. Without them, nothing is opened.
    contested: Option<&'d TerminalSet>,
    depth: usize,
}

impl Factoring<'_, '_> {
    /// Settles what lingers on a contested token and, if the list `has_choices`, the alternatives that compete for one.
    fn settle_list(&mut self, list: &mut Vec<Alternative>, has_choices: bool) -> Option<()> {
        for element in list.iter_mut().flat_map(|alternative| &mut alternative.elements) {
            if let Form::Group(group) = &mut element.form
                && group.label.is_none()
            {
                self.settle_list(&mut group.alternatives, has_choices)?;
            }
        }
        if has_choices {
            self.replace(list, &self.competing(list))?;
        }
        for alternative in list {
            if let Some(position) = self.lingering(&alternative.elements) {
                let rest = alternative.with_elements(alternative.elements[position..].to_vec());
                *alternative =
                    Alternative::new([&alternative.elements[..position], &[self.helper(vec![rest])?]].concat());
            }
        }
        Some(())
    }

    /// The alternatives that compete for a contested token or for the empty string, and those that compete with them.
    fn competing(&self, list: &[Alternative]) -> Vec<bool> {
        let firsts: Vec<TerminalSet> = list.iter().map(|alternative| self.draft.first(&alternative.elements)).collect();
        let mut tokens = self.shared(&firsts);
        self.contested.iter().for_each(|contested| tokens.keep_only(contested));
        let mut is_member: Vec<bool> = list.iter().map(|one| self.draft.all_nullable(&one.elements)).collect();
        if is_member.iter().filter(|&&is_empty| is_empty).count() < 2 {
            is_member.fill(false);
        }
        loop {
            let known = tokens.clone();
            for (first, is_member) in firsts.iter().zip(&mut is_member) {
                *is_member |= first.meets(&tokens);
                if *is_member {
                    tokens.add_all(first);
                }
            }
            if tokens == known {
                return is_member;
            }
        }
    }

    /// The tokens that are in more than one of the sets.
    fn shared(&self, sets: &[TerminalSet]) -> TerminalSet {
        let (mut seen, mut shared) = (self.draft.no_terminals(), self.draft.no_terminals());
        for set in sets {
            shared.add_all(&set.common(&seen));
            seen.add_all(set);
        }
        shared
    }

    /// The first element that lingers on a contested token which can come next, in the sequence or in its own loop.
    fn lingering(&self, elements: &[Element]) -> Option<usize> {
        let contested = self.contested?;
        let meets = |before: &[Element], after: &[Element]| {
            let next = self.draft.first(after).common(contested);
            !next.is_empty() && self.draft.lingers_on(before).meets(&next)
        };
        (0..elements.len()).find(|&position| {
            let own = &elements[position..=position];
            let repeated = own[0].group().filter(|group| group.repeat.loops());
            meets(own, &elements[position + 1..])
                || repeated.is_some_and(|group| group.alternatives.iter().any(|body| meets(&body.elements, own)))
        })
    }

    /// Puts the factored members where the first of them was.
    fn replace(&mut self, list: &mut Vec<Alternative>, is_member: &[bool]) -> Option<()> {
        let Some(place) = is_member.iter().position(|&is_member| is_member) else { return Some(()) };
        let mut flags = is_member.iter();
        let members = list.extract_if(.., |_| flags.next() == Some(&true)).collect();
        list.splice(place..place, self.factored(members)?);
        Some(())
    }

    fn factored(&mut self, list: Vec<Alternative>) -> Option<Vec<Alternative>> {
        let list = if self.contested.is_some() { self.opened(list)? } else { without_duplicates(list) };
        by_lead(list).into_iter().map(|alike| self.merged(alike)).collect()
    }

    /// Opens leads until alternatives with different ones cannot start alike, and none lingers.
    fn opened(&mut self, mut list: Vec<Alternative>) -> Option<Vec<Alternative>> {
        let mut seen = FxHashSet::default();
        loop {
            list = without_duplicates(list);
            let Some(element) = self.next_to_open(&list)? else { return Some(list) };
            let (shape, inside) = (Some(element.shape()), self.draft.open(&element)?);
            for outer in std::mem::take(&mut list) {
                if lead(&outer) != shape {
                    list.push(outer);
                } else if seen.insert(outer.shape()) {
                    // One that comes round again adds nothing to what it was opened into.
                    for inner in &inside {
                        list.push(self.draft.splice(&outer, 0, inner)?);
                    }
                }
            }
        }
    }

    /// Of the leads that are in the way, the highest, since it cannot be hidden in another.
    fn next_to_open(&self, list: &[Alternative]) -> Option<Option<Element>> {
        let groups = by_lead(list.to_vec());
        let first_of = |alike: &Vec<Alternative>| {
            let mut first = self.draft.no_terminals();
            alike.iter().for_each(|alternative| first.add_all(&self.draft.first(&alternative.elements)));
            first
        };
        let firsts: Vec<TerminalSet> = groups.iter().map(first_of).collect();
        let shared = self.shared(&firsts);
        let can_be_empty = |alike: &[Alternative]| alike.iter().any(|one| self.draft.all_nullable(&one.elements));
        let is_empty_twice = groups.iter().filter(|alike| can_be_empty(alike)).count() > 1;
        let (mut heights, mut highest) = (FxHashMap::default(), None);
        for (alike, first) in groups.iter().zip(&firsts) {
            let Some(element) = alike[0].elements.first() else { continue };
            if first.meets(&shared)
                || (is_empty_twice && can_be_empty(alike))
                || alike.iter().any(|alternative| self.lingering(&alternative.elements) == Some(0))
            {
                let height = height(self.draft, element, 0, &mut heights)?;
                highest = highest.filter(|&(most, _)| most >= height).or(Some((height, element)));
            }
        }
        match highest {
            Some((0, _)) => None,
            _ => Some(highest.map(|(_, element)| element.clone())),
        }
    }

    /// One alternative for several with the same lead.
    fn merged(&mut self, mut alike: Vec<Alternative>) -> Option<Alternative> {
        let shared_with_first = |other: &Alternative| {
            let shared = alike[0].common_length(other);
            self.lingering(&other.elements).map_or(shared, |position| position.min(shared))
        };
        let length = alike.iter().map(shared_with_first).min()?;
        if alike.len() == 1 && length == alike[0].elements.len() {
            return alike.pop();
        }
        let mut elements = alike[0].elements[..length].to_vec();
        alike.iter_mut().for_each(|alternative| drop(alternative.elements.drain(..length)));
        elements.push(self.helper(alike)?);
        Some(Alternative::new(elements))
    }

    fn helper(&mut self, rests: Vec<Alternative>) -> Option<Element> {
        let has_actions = self.draft.analysis.model.generator.builds_values();
        let key = rests.iter().map(|rest| (rest.shape(), has_actions.then_some(rest.site))).sorted().collect();
        if let Some(&known) = self.helpers.get(&key) {
            return Some(Element::of_rule(known));
        } else if self.contested.is_some() && self.helpers.len() >= MOST_HELPERS {
            return None;
        }
        let is_nullable = rests.iter().any(|rest| self.draft.all_nullable(&rest.elements));
        let rule = self.draft.add_rule(self.home, Purpose::Rest, is_nullable);
        self.helpers.insert(key, rule);
        self.depth += 1;
        let mut alternatives = if 2 * self.depth < limits::NESTING { self.factored(rests)? } else { rests };
        self.depth -= 1;
        alternatives.sort_by_key(|alternative| alternative.elements.is_empty());
        self.draft.define(rule, alternatives);
        Some(Element::of_rule(rule))
    }
}
