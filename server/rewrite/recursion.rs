//! Removing left recursion from one component of rules.
//!
//! Three methods are tried in turn, each more general and less familiar than the last:
//! 1. The textbook's (Paull's): substitute earlier rules into later ones, then turn `A -> A α | β` into a tail.
//! 2. The same after each nullable rule has been split into ε and the rest, without which it can fail.
//! 3. The left-corner transform, when substitution grows too large: it can double the grammar with every rule.

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use super::draft::{Draft, choice, total_size, without_duplicates};
use super::tidy::{self, Effort};
use super::{Purpose, Rewrite, Style, left_corner};
use crate::analysis::Analysis;
use crate::analysis::recursion::Recursion;
use crate::analysis::sets::Sets;
use crate::grammar::{self, Alternative, Element, Repeat, RuleId, Written};
use crate::limits;

#[derive(Clone, Copy, PartialEq)]
enum Method {
    Textbook,
    SplitThenSubstitute,
    SplitThenLeftCorner,
}

/// `None` if a rule has no way to end, or the result would be over the size limit. Of several components, only some
/// are untangled unless the textbook's method serves for all.
pub fn remove(analysis: &Analysis, components: &[Vec<RuleId>], style: Style) -> Option<Rewrite> {
    const MOST_ORDERS: usize = 6;
    let written = &analysis.model.written;
    let size: usize = components.iter().flatten().map(|&member| total_size(&written.rules[member].alternatives)).sum();
    let attempt = |components: &[Vec<RuleId>], method: Method, symbols: usize| {
        let mut draft = Draft::new(analysis, symbols.min(limits::REWRITE_SYMBOLS));
        untangle_all(&mut draft, components, method, style)?;
        let rewrite = tidy::finish(draft, style, Effort::Helpers);
        let old = components.iter().flatten().filter(|member| !rewrite.removed.contains(member));
        let rules = old.chain(&rewrite.changed).copied().unique().chain(rewrite.fresh.iter().map(|fresh| fresh.rule));
        Some((rules.map(|rule| total_size(&rewrite.grammar.rules[rule].alternatives)).sum::<usize>(), rewrite))
    };
    let modest = 4 * size + 40;
    let components = entries_last(written, components);
    let [members] = &components[..] else {
        let all = attempt(&components, Method::Textbook, 16 * modest).filter(|(size, _)| *size <= modest);
        return all
            .map(|(_, rewrite)| rewrite)
            .or_else(|| remove(analysis, &components[..components.len() / 2], style));
    };
    let with_last = |last: &RuleId| [members.iter().filter(|member| *member != last).chain([last]).copied().collect()];
    let smallest = |method: Method| {
        let orders = members.iter().rev().take(MOST_ORDERS).map(with_last);
        orders.filter_map(|order| attempt(&order, method, 16 * modest)).min_by_key(|(size, _)| *size)
    };
    let substituted = smallest(Method::Textbook).or_else(|| smallest(Method::SplitThenSubstitute));
    let is_modest = substituted.as_ref().is_some_and(|(size, _)| *size <= modest);
    let by_corners = match style {
        Style::Rules if !is_modest => attempt(&components, Method::SplitThenLeftCorner, usize::MAX),
        _ => None,
    };
    substituted.into_iter().chain(by_corners).min_by_key(|(size, _)| *size).map(|(_, rewrite)| rewrite)
}

/// The last member has all the others written out in it. If it is the only one used from outside, they then go.
fn entries_last(written: &Written, components: &[Vec<RuleId>]) -> Vec<Vec<RuleId>> {
    let numbered = components.iter().enumerate();
    let number: FxHashMap<RuleId, usize> =
        numbered.flat_map(|(number, members)| members.iter().map(move |&member| (member, number))).collect();
    let from_outside = written.uses().into_iter().filter(|(user, used)| number.get(user) != number.get(used));
    let entries: FxHashSet<RuleId> = from_outside.map(|(_, used)| used).chain(written.starts.iter().copied()).collect();
    let ordered = |members: &Vec<RuleId>| {
        members.iter().rev().copied().sorted_by_key(|member| entries.contains(member)).collect()
    };
    components.iter().map(ordered).collect()
}

/// Untangles the components, and then any among the twins that this made of other left-recursive rules.
fn untangle_all(draft: &mut Draft, components: &[Vec<RuleId>], method: Method, style: Style) -> Option<()> {
    let mut round = components.to_vec();
    while !round.is_empty() {
        for members in &round {
            draft.spend(members.len())?;
            untangle(draft, members, method, style)?;
            draft.define_twins()?;
        }
        let plain = grammar::for_ll(&draft.grammar);
        let recursion = Recursion::left(&plain, &Sets::new(&plain));
        let in_use = draft.rules_in_use();
        let ours = components.iter().flatten().copied().chain(draft.fresh.iter().map(|fresh| fresh.rule));
        let tangled = ours.filter(|&rule| in_use[rule]).find(|&rule| recursion.includes(rule));
        let next = recursion.components_of(tangled.as_slice(), &draft.grammar);
        let done: FxHashSet<&RuleId> = round.iter().flatten().collect();
        if next.iter().flatten().any(|rule| done.contains(rule) || draft.nullable[*rule]) {
            return None;
        }
        round = next;
    }
    Some(())
}

fn untangle(draft: &mut Draft, component: &[RuleId], method: Method, style: Style) -> Option<()> {
    draft.consulted.extend(component);
    let mut members = component.to_vec();
    if method != Method::Textbook {
        members = split_nullable(draft, component)?;
    }
    let tangle =
        Tangle { all: component.iter().chain(&members).copied().collect(), keeps_empty: method == Method::Textbook };
    for &member in &members {
        let exposed = tangle.expose(draft, draft.alternatives(member).to_vec())?;
        draft.define(member, exposed);
    }
    if method == Method::SplitThenLeftCorner {
        return left_corner::transform(draft, &members);
    }
    let order: FxHashMap<RuleId, usize> = members.iter().copied().zip(0..).collect();
    for (index, &member) in members.iter().enumerate() {
        tangle.substitute_earlier(draft, member, &members[..index], &order)?;
        remove_direct(draft, member, style)?;
    }
    Some(())
}

/// Writes each nullable member as `A -> A_nonempty | ε`, and returns the rules that now carry the recursion.
fn split_nullable(draft: &mut Draft, component: &[RuleId]) -> Option<Vec<RuleId>> {
    let mut carrier = |rule: RuleId| match draft.nullable[rule] {
        true => (!draft.is_always_empty(rule)).then(|| draft.twin(rule)),
        false => Some(rule),
    };
    let carriers: Vec<Option<RuleId>> = component.iter().map(|&rule| carrier(rule)).collect();
    draft.define_twins()?;
    for (&rule, &twin) in component.iter().zip(&carriers).filter(|(rule, carrier)| Some(**rule) != **carrier) {
        let solid = twin.map(|twin| Alternative::new(vec![Element::of_rule(twin)]));
        let empty = draft.alternatives(rule).iter().find(|alternative| alternative.elements.is_empty()).cloned();
        draft.define(rule, solid.into_iter().chain([empty.unwrap_or_else(|| Alternative::new(Vec::new()))]).collect());
    }
    Some(carriers.into_iter().flatten().collect())
}

struct Tangle {
    all: FxHashSet<RuleId>,
    /// Whether a nullable member may stay in front.
    keeps_empty: bool,
}

impl Tangle {
    /// Rewrites the alternatives until each either starts with a member or cannot start with one.
    fn expose(&self, draft: &mut Draft, mut pending: Vec<Alternative>) -> Option<Vec<Alternative>> {
        let mut exposed = Vec::new();
        pending.reverse();
        while let Some(alternative) = pending.pop() {
            if !draft.can_lead(&alternative.elements, &|rule| self.all.contains(&rule)) {
                exposed.push(alternative);
                continue;
            }
            let first = &alternative.elements[0];
            let is_member = first.rule().is_some_and(|rule| self.all.contains(&rule));
            let fronts = match draft.is_nullable(first) {
                true if !(is_member && self.keeps_empty) => {
                    [draft.nonempty_element(first)?, vec![Alternative::new(Vec::new())]].concat()
                }
                false if !is_member => draft.open(first)?,
                _ => {
                    exposed.push(alternative);
                    continue;
                }
            };
            for front in fronts.iter().rev() {
                pending.push(draft.splice(&alternative, 0, front)?);
            }
        }
        Some(exposed)
    }

    /// Replaces a leading earlier rule by its alternatives, but only if it leads back to `rule`.
    fn substitute_earlier(
        &self,
        draft: &mut Draft,
        rule: RuleId,
        earlier: &[RuleId],
        order: &FxHashMap<RuleId, usize>,
    ) -> Option<()> {
        let leader = |alternative: &Alternative| alternative.elements.first().and_then(Element::rule);
        let is_earlier = |leader: RuleId| order.get(&leader).is_some_and(|&index| index < earlier.len());
        if !draft.alternatives(rule).iter().filter_map(leader).any(is_earlier) {
            return Some(());
        }
        let mut led_by: FxHashMap<RuleId, Vec<RuleId>> = FxHashMap::default();
        for &other in earlier {
            let exposed = self.expose(draft, draft.alternatives(other).to_vec())?;
            draft.spend(exposed.len())?;
            exposed.iter().filter_map(leader).for_each(|first| led_by.entry(first).or_default().push(other));
        }
        let mut leads_back = FxHashSet::default();
        let mut frontier = vec![rule];
        while let Some(reached) = frontier.pop() {
            frontier.extend(led_by.remove(&reached).into_iter().flatten().filter(|&other| leads_back.insert(other)));
        }

        let mut pending: Vec<Alternative> = draft.alternatives(rule).iter().rev().cloned().collect();
        let mut done = Vec::new();
        while let Some(alternative) = pending.pop() {
            let Some(first) = leader(&alternative).filter(|first| leads_back.contains(first)) else {
                done.push(alternative);
                continue;
            };
            let substituted: Option<Vec<Alternative>> =
                draft.consult(first).iter().map(|inner| draft.splice(&alternative, 0, inner)).collect();
            pending.extend(self.expose(draft, substituted?)?.into_iter().rev());
        }
        draft.define(rule, done);
        Some(())
    }
}

/// `A -> A α | β` becomes `A -> β A'` and `A' -> α A' | ε`, or `A -> β α*`.
fn remove_direct(draft: &mut Draft, rule: RuleId, style: Style) -> Option<()> {
    let is_recursive = |alternative: &Alternative| alternative.elements.first().and_then(Element::rule) == Some(rule);
    let (recursive, bases): (Vec<_>, Vec<_>) = draft.alternatives(rule).iter().cloned().partition(is_recursive);
    let mut repeated = Vec::new();
    for alternative in &recursive {
        let rest = alternative.with_elements(alternative.elements[1..].to_vec());
        repeated.extend(if draft.all_nullable(&rest.elements) { draft.nonempty(&rest)? } else { vec![rest] });
    }
    let repeated = without_duplicates(repeated);
    let followed_by = |alternatives: &[Alternative], last: RuleId| -> Vec<Alternative> {
        alternatives
            .iter()
            .map(|alternative| {
                alternative.with_elements([&alternative.elements[..], &[Element::of_rule(last)]].concat())
            })
            .collect()
    };
    let alternatives = match (style, &bases[..]) {
        (_, []) => return None,
        _ if repeated.is_empty() => bases,
        (Style::Operators { plus: true }, _)
            if bases.iter().map(Alternative::shape).eq(repeated.iter().map(Alternative::shape)) =>
        {
            vec![Alternative::new(vec![Element::of_group(Repeat::Plus, repeated)])]
        }
        (Style::Operators { .. }, _) => {
            vec![Alternative::new([choice(bases), vec![Element::of_group(Repeat::Star, repeated)]].concat())]
        }
        (Style::Rules, [only]) if only.elements.is_empty() => [followed_by(&repeated, rule), bases].concat(),
        (Style::Rules, _) => {
            let tail = draft.add_rule(rule, Purpose::Tail, true);
            draft.define(tail, [followed_by(&repeated, tail), vec![Alternative::new(Vec::new())]].concat());
            followed_by(&bases, tail)
        }
    };
    draft.define(rule, alternatives);
    Some(())
}
