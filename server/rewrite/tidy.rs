//! Making a rewrite's helpers as few and as short as a teacher's. No step adds an LL(1) conflict.

use indexmap::IndexMap;
use itertools::Itertools;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::draft::{Draft, RuleSet, choice, size};
use super::{Purpose, Rewrite, Style};
use crate::analysis::Analysis;
use crate::grammar::{Alternative, Element, Form, Repeat, RuleId, Symbol};

/// A helper whose brackets are this deep reads better by name.
const DEEPEST: usize = 3;

#[derive(Clone, Copy, PartialEq)]
pub enum Effort {
    /// Equal helpers are merged, and needless ones inlined.
    Helpers,
    /// What alternatives end with is also written once.
    Endings,
}

pub fn finish(mut draft: Draft, style: Style, effort: Effort) -> Rewrite {
    let helpers = draft.fresh.iter().map(|fresh| fresh.rule).collect();
    let others = draft.touched.iter().chain(&draft.consulted).copied().filter(|&rule| !draft.is_fresh(rule)).collect();
    Tidier { draft: &mut draft, helpers, others, style }.run(effort);
    draft.finish()
}

/// The same for the `helpers` that earlier rewrites have left.
pub fn old_helpers(analysis: &Analysis, helpers: &[RuleId], style: Style) -> Option<Rewrite> {
    let mut draft = Draft::new(analysis, 0);
    let helpers: RuleSet = helpers.iter().copied().collect();
    let uses = analysis.model.written.uses().into_iter();
    let others = uses.filter(|(user, used)| helpers.contains(used) && !helpers.contains(user)).map(|(user, _)| user);
    let others = others.collect();
    Tidier { draft: &mut draft, helpers, others, style }.run(Effort::Helpers);
    Some(draft.finish()).filter(|rewrite| !rewrite.changed.is_empty())
}

struct Tidier<'d, 'a> {
    draft: &'d mut Draft<'a>,
    /// The rules that may go.
    helpers: RuleSet,
    /// The rules that stay, among them all that use a helper.
    others: RuleSet,
    style: Style,
}

/// For each helper, the rule of each of its uses.
type Users = FxHashMap<RuleId, Vec<RuleId>>;

impl Tidier<'_, '_> {
    fn run(&mut self, effort: Effort) {
        // Alternatives that read alike may have different actions.
        if self.draft.analysis.model.generator.has_actions() {
            return;
        }
        self.merge_equal();
        if effort == Effort::Endings {
            self.hoist_endings();
            self.share_copied_endings();
        }
        while self.merge_equal() || self.inline_needless() {}
    }

    /// Forgets the helpers that nothing uses any more.
    fn users(&mut self) -> Users {
        let mut users = Users::default();
        let mut pending: Vec<RuleId> = self.others.iter().copied().collect();
        while let Some(user) = pending.pop() {
            self.draft.grammar.rules[user].for_each_symbol(|symbol, _| {
                if let Some(helper) = symbol.rule().filter(|rule| self.helpers.contains(rule)) {
                    pending.extend((!users.contains_key(&helper)).then_some(helper));
                    users.entry(helper).or_default().push(user);
                }
            });
        }
        self.helpers.retain(|helper| users.contains_key(helper));
        users
    }

    /// Rules with the same equations have the same sentences. Classes start as one, and split until they are stable.
    fn merge_equal(&mut self) -> bool {
        const MOST_ROUNDS: usize = 32;
        let users = self.users();
        let rules: Vec<RuleId> = self.others.iter().chain(&self.helpers).copied().collect();
        let mut same: FxHashMap<RuleId, RuleId> = rules.iter().map(|&rule| (rule, rules[0])).collect();
        for round in 1.. {
            let mut first_with: FxHashMap<(RuleId, Vec<Vec<u64>>), RuleId> = FxHashMap::default();
            let mut split = |rule: RuleId| {
                let mut alternatives = self.draft.alternatives(rule).to_vec();
                rename(&mut alternatives, &|rule| same.get(&rule).copied());
                let shapes = alternatives.iter().map(Alternative::shape).sorted().collect();
                (rule, *first_with.entry((same[&rule], shapes)).or_insert(rule))
            };
            let finer: FxHashMap<RuleId, RuleId> = rules.iter().map(|&rule| split(rule)).collect();
            if std::mem::replace(&mut same, finer) == same {
                break;
            } else if round == MOST_ROUNDS {
                return false;
            }
        }
        same.retain(|rule, first| rule != first && self.helpers.contains(rule));
        // A rule that is no more than a helper takes its place.
        if same.is_empty() {
            for rule in self.others.clone() {
                if let [only] = self.draft.alternatives(rule)
                    && let Some(helper) = sole_rule(only).filter(|helper| self.helpers.contains(helper))
                    && !same.contains_key(&helper)
                {
                    same.insert(helper, rule);
                    *self.draft.alternatives_mut(rule) = self.draft.alternatives(helper).to_vec();
                }
            }
        }
        for user in same.iter().flat_map(|(helper, first)| users[helper].iter().chain([first])).unique() {
            rename(self.draft.alternatives_mut(*user), &|rule| same.get(&rule).copied());
        }
        !same.is_empty()
    }

    fn inline_needless(&mut self) -> bool {
        let users = self.users();
        let (mut moved, mut has_changed) = (RuleSet::default(), false);
        for helper in self.helpers.clone().into_iter().rev() {
            if moved.contains(&helper) {
                continue;
            }
            let (body, users) = (self.draft.alternatives(helper).to_vec(), &users[&helper]);
            let is_alias = matches!(&body[..], [only] if size(&only.elements) <= 1);
            let is_whole_alternative =
                || self.draft.alternatives(users[0]).iter().any(|alternative| sole_rule(alternative) == Some(helper));
            let fits = || body.len() == 1 || is_whole_alternative() || self.style != Style::Rules;
            if users.contains(&helper) {
                if self.style == Style::Rules || !self.make_loop(helper) {
                    continue;
                }
            } else if is_alias || (users.len() == 1 && fits() && depth(&body) < DEEPEST) {
                for &user in users.iter().unique() {
                    substitute(self.draft.alternatives_mut(user), helper, &body);
                }
            } else {
                continue;
            }
            has_changed = true;
            for alternative in &body {
                alternative.for_each_symbol(&mut |symbol, _| moved.extend(symbol.rule()));
            }
        }
        has_changed
    }

    /// Arden's rule: `H -> α H | β` becomes `H -> α* β`.
    fn make_loop(&mut self, helper: RuleId) -> bool {
        let goes_on = |alternative: &Alternative| alternative.elements.last().and_then(Element::rule) == Some(helper);
        let (mut again, last): (Vec<_>, Vec<_>) = self.draft.alternatives(helper).iter().cloned().partition(goes_on);
        again.iter_mut().for_each(|alternative| drop(alternative.elements.pop()));
        if again.is_empty() || last.is_empty() || again.iter().any(|body| self.draft.all_nullable(&body.elements)) {
            return false;
        }
        let elements = [vec![Element::of_group(Repeat::Star, again)], choice(last)].concat();
        *self.draft.alternatives_mut(helper) = vec![Alternative::new(elements)];
        true
    }

    /// Moves the element that a helper always ends with behind its uses.
    fn hoist_endings(&mut self) {
        const MOST_MEMBERS: usize = 32;
        let mut users = self.users();
        for root in self.helpers.clone() {
            loop {
                // The helpers that `root` can end in have to give up the element too.
                let (mut members, mut endings) = (RuleSet::from_iter([root]), Vec::new());
                let mut done = 0;
                while let Some(&member) = members.get_index(done).filter(|_| done < MOST_MEMBERS) {
                    for last in self.draft.alternatives(member).iter().map(|one| one.elements.last()) {
                        match last.and_then(Element::rule).filter(|rule| self.helpers.contains(rule)) {
                            Some(helper) => drop(members.insert(helper)),
                            None => endings.push(last.cloned()),
                        }
                    }
                    done += 1;
                }
                let Some(Some(ending)) = endings.first().cloned() else { break };
                let alternatives: usize = members.iter().map(|&member| self.draft.alternatives(member).len()).sum();
                let uses: Vec<RuleId> = members.iter().flat_map(|member| &users[member]).copied().collect();
                let copies = uses.len() - (alternatives - endings.len());
                let is_common = endings.iter().all(|last| last.as_ref().map(Element::shape) == Some(ending.shape()));
                if done < members.len()
                    || !is_common
                    || ending.group().is_some_and(|group| self.mentions_helper(&group.alternatives))
                    || (copies >= endings.len() && copies > 1)
                    || !self.draft.attempt(0, |draft| hoist(draft, &members, &uses, &ending))
                {
                    break;
                }
                users = self.users();
            }
        }
    }

    fn mentions_helper(&self, alternatives: &[Alternative]) -> bool {
        let mut rules = Vec::new();
        alternatives.iter().for_each(|one| one.for_each_symbol(&mut |symbol, _| rules.extend(symbol.rule())));
        rules.iter().any(|rule| self.helpers.contains(rule))
    }

    /// Opening a rule copies what follows it to each of its alternatives. Those that stay apart can share one copy.
    fn share_copied_endings(&mut self) {
        let mut pending: Vec<RuleId> = self.others.iter().chain(&self.helpers).copied().collect();
        while let Some(rule) = pending.pop() {
            let mut list = self.draft.alternatives(rule).to_vec();
            let mut sharing: IndexMap<Vec<_>, Vec<usize>, FxBuildHasher> = IndexMap::default();
            let lasts = list.iter().filter_map(|alternative| alternative.elements.last()).counts_by(|last| last.site);
            for (index, Alternative { elements, precedence, .. }) in list.iter().enumerate() {
                if precedence.is_none() && elements.last().is_some_and(|last| lasts[&last.site] > 1) {
                    for start in (1..elements.len()).filter(|&start| !self.draft.all_nullable(&elements[..start])) {
                        let ending = elements[start..].iter().map(|element| (element.site, element.shape()));
                        sharing.entry(ending.collect()).or_default().push(index);
                    }
                }
            }
            let ending_of = |index: usize, length: usize| &list[index].elements[list[index].elements.len() - length..];
            let savings = sharing.iter().map(|(ending, members)| {
                ((members.len() - 1) * size(ending_of(members[0], ending.len())), ending.len(), members)
            });
            let cost = if self.style == Style::Rules { 3 } else { 0 };
            let Some((_, length, members)) = savings.filter(|(saved, ..)| *saved > cost).max() else { continue };
            let part = self.draft.add_rule(rule, Purpose::Part, false);
            let shared =
                list[members[0]].with_elements([&[Element::of_rule(part)], ending_of(members[0], length)].concat());
            let mut fronts: Vec<Alternative> = members.iter().rev().map(|&index| list.remove(index)).collect();
            for front in &mut fronts {
                *front = Alternative::new(front.elements[..front.elements.len() - length].to_vec());
            }
            fronts.reverse();
            list.insert(members[0], shared);
            *self.draft.alternatives_mut(part) = fronts;
            *self.draft.alternatives_mut(rule) = list;
            self.helpers.insert(part);
            pending.extend([rule, part]);
        }
    }
}

/// Fails if the members would then linger on the ending.
fn hoist(draft: &mut Draft, members: &RuleSet, users: &[RuleId], ending: &Element) -> Option<()> {
    let is_member = |element: &Element| element.rule().is_some_and(|rule| members.contains(&rule));
    for &user in users.iter().chain(members).unique() {
        for_each_sequence(draft.alternatives_mut(user), &mut |elements| {
            let followed = |element: Element| match is_member(&element) {
                true => vec![element, ending.clone()],
                false => vec![element],
            };
            *elements = std::mem::take(elements).into_iter().flat_map(followed).collect();
        });
    }
    for &member in members {
        draft.alternatives_mut(member).iter_mut().for_each(|alternative| drop(alternative.elements.pop()));
        draft.alternatives_mut(member).sort_by_key(|alternative| alternative.elements.is_empty());
        draft.nullable[member] = false;
    }
    let can_be_empty = |draft: &Draft, rule: RuleId| {
        !draft.nullable[rule] && draft.alternatives(rule).iter().any(|one| draft.all_nullable(&one.elements))
    };
    while let Some(&member) = members.iter().find(|&&member| can_be_empty(draft, member)) {
        draft.nullable[member] = true;
    }
    let next = draft.first(std::slice::from_ref(ending));
    members.iter().all(|&member| !draft.lingers_on(&[Element::of_rule(member)]).meets(&next)).then_some(())
}

fn sole_rule(alternative: &Alternative) -> Option<RuleId> {
    if let [only] = &alternative.elements[..] { only.rule() } else { None }
}

fn depth(alternatives: &[Alternative]) -> usize {
    let groups = alternatives.iter().flat_map(|alternative| &alternative.elements).filter_map(Element::group);
    groups.filter(|group| group.sole_element().is_none()).map(|group| 1 + depth(&group.alternatives)).max().unwrap_or(0)
}

/// Visits the elements of each alternative, those inside groups first.
fn for_each_sequence(alternatives: &mut [Alternative], visit: &mut impl FnMut(&mut Vec<Element>)) {
    for alternative in alternatives {
        for element in &mut alternative.elements {
            if let Form::Group(group) = &mut element.form {
                for_each_sequence(&mut group.alternatives, visit);
            }
        }
        visit(&mut alternative.elements);
    }
}

fn rename(alternatives: &mut [Alternative], new: &impl Fn(RuleId) -> Option<RuleId>) {
    for_each_sequence(alternatives, &mut |elements| {
        for element in elements {
            if let Some(rule) = element.rule().and_then(new) {
                element.form = Form::Symbol(Symbol::Rule(rule));
            }
        }
    });
}

fn substitute(list: &mut Vec<Alternative>, helper: RuleId, body: &[Alternative]) {
    for mut alternative in std::mem::take(list) {
        if sole_rule(&alternative) == Some(helper) {
            list.extend_from_slice(body);
            continue;
        }
        for mut element in std::mem::take(&mut alternative.elements) {
            if let Form::Group(group) = &mut element.form {
                substitute(&mut group.alternatives, helper, body);
            }
            match element.rule() == Some(helper) {
                true => alternative.elements.extend(choice(body.to_vec())),
                false => alternative.elements.push(element),
            }
        }
        list.push(alternative);
    }
}
