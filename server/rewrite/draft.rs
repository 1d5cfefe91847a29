//! A grammar in the middle of being rewritten.

use std::borrow::Cow;

use index_vec::IndexVec;
use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use crate::analysis::Analysis;
use crate::grammar::{
    Alternative, Alternatives, Element, Form, Repeat, Role, RuleId, Site, Symbol, TerminalId, Written, WrittenRule,
};

pub struct Rewrite {
    /// The old rules keep their ids.
    pub grammar: Written,
    pub changed: Vec<RuleId>,
    /// Old rules that nothing uses any more.
    pub removed: Vec<RuleId>,
    pub fresh: Vec<Fresh>,
    /// Unchanged rules whose definitions the rewrite relies on.
    pub consulted: Vec<RuleId>,
    /// Rules whose alternatives took the place of their name somewhere.
    pub written_out: FxHashSet<RuleId>,
    /// Elements that became part of the one before them.
    pub absorbed: FxHashSet<Site>,
}

#[derive(Clone, Copy, Debug)]
pub struct Fresh {
    pub rule: RuleId,
    /// The old rule that it is named after and written below.
    pub parent: RuleId,
    pub purpose: Purpose,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Purpose {
    /// What repeats, once left recursion is gone.
    Tail,
    /// What follows a common prefix.
    Rest,
    NonEmpty,
    List,
    Optional,
    Part,
    /// A level of operators, with how many tighter levels follow it.
    Layer {
        tighter: usize,
    },
    Matched,
    Unmatched,
    /// All alternatives but one.
    Others,
    /// The same sentences, each with this token after it.
    Before(TerminalId),
    /// Nothing but an action.
    Marker,
}

impl Purpose {
    /// Whether the rule has some of its parent's sentences, and so its kind of value.
    pub fn is_variant(self) -> bool {
        matches!(
            self,
            Purpose::Layer { .. } | Purpose::Matched | Purpose::Unmatched | Purpose::Others | Purpose::Before(_)
        )
    }
}

impl Rewrite {
    pub fn as_fresh(&self, rule: RuleId) -> Option<&Fresh> {
        self.fresh.binary_search_by_key(&rule, |fresh| fresh.rule).ok().map(|index| &self.fresh[index])
    }

    /// The old rule whose kind of value `rule` has, or else `rule`.
    pub fn kind_of(&self, rule: RuleId) -> RuleId {
        self.as_fresh(rule).filter(|fresh| fresh.purpose.is_variant()).map_or(rule, |fresh| fresh.parent)
    }

    pub fn rewrites(&self, rule: RuleId) -> bool {
        [&self.changed, &self.removed].iter().any(|rules| rules.binary_search(&rule).is_ok())
    }
}

#[derive(Clone)]
pub struct Draft<'a> {
    pub analysis: &'a Analysis,
    /// Most drafts are given up before their first change, and cost no copy.
    pub grammar: Cow<'a, Written>,
    pub nullable: IndexVec<RuleId, bool>,
    pub fresh: Vec<Fresh>,
    pub consulted: RuleSet,
    pub written_out: RuleSet,
    pub absorbed: FxHashSet<Site>,
    /// Two alternatives came out equal, so some input had two trees and has lost one.
    pub has_merged: bool,
    /// The rules that have been defined anew.
    pub touched: RuleSet,
    /// For a nullable rule, the rule with its other sentences.
    pub twins: FxHashMap<RuleId, RuleId>,
    /// Nullable rules whose twin has no alternatives yet.
    pub undefined_twins: Vec<RuleId>,
    symbols_left: usize,
    /// During an attempt, what each changed rule was.
    journal: Option<Vec<(RuleId, Alternatives, bool)>>,
}

pub type RuleSet = IndexSet<RuleId, FxBuildHasher>;

impl<'a> Draft<'a> {
    /// A copy of the grammar to which about `symbols` may be added.
    pub fn new(analysis: &'a Analysis, symbols: usize) -> Draft<'a> {
        let grammar = Cow::Borrowed(&analysis.model.written);
        Draft {
            analysis,
            nullable: grammar
                .rules
                .indices()
                .map(|rule| analysis.top_down().sets.is_nullable(Symbol::Rule(rule)))
                .collect(),
            grammar,
            fresh: Vec::new(),
            consulted: RuleSet::default(),
            written_out: RuleSet::default(),
            absorbed: FxHashSet::default(),
            has_merged: false,
            touched: RuleSet::default(),
            twins: FxHashMap::default(),
            undefined_twins: Vec::new(),
            symbols_left: symbols,
            journal: None,
        }
    }

    /// Takes `steps`, which may add about `symbols`, and undoes them if they fail.
    pub fn attempt(&mut self, symbols: usize, steps: impl FnOnce(&mut Self) -> Option<()>) -> bool {
        assert!(self.journal.replace(Vec::new()).is_none(), "attempts do not nest");
        let (rules, fresh) = (self.nullable.len(), self.fresh.len());
        let lengths = [&self.consulted, &self.written_out, &self.touched].map(RuleSet::len);
        self.symbols_left = symbols;
        let is_done = steps(self).is_some();
        let journal = self.journal.take().expect("the attempt began one");
        if !is_done {
            for (rule, alternatives, is_nullable) in journal.into_iter().rev() {
                self.grammar.to_mut().rules[rule].alternatives = alternatives;
                self.nullable[rule] = is_nullable;
            }
            if self.fresh.len() > fresh {
                self.grammar.to_mut().rules.truncate(rules);
            }
            self.nullable.truncate(rules);
            self.fresh.truncate(fresh);
            self.twins.retain(|_, twin| *twin < rules);
            self.undefined_twins.clear();
            let sets = [&mut self.consulted, &mut self.written_out, &mut self.touched];
            sets.into_iter().zip(lengths).for_each(|(set, length)| set.truncate(length));
        }
        is_done
    }

    pub fn is_fresh(&self, rule: RuleId) -> bool {
        rule >= self.analysis.model.written.rules.len()
    }

    /// `None` once the rewrite has grown too large.
    pub fn spend(&mut self, symbols: usize) -> Option<()> {
        self.symbols_left = self.symbols_left.checked_sub(symbols)?;
        Some(())
    }

    /// The old rule that `rule` is, or was made for.
    pub fn parent(&self, rule: RuleId) -> RuleId {
        let among_fresh = rule.index().checked_sub(self.analysis.model.written.rules.len());
        among_fresh.map_or(rule, |index| self.fresh[index].parent)
    }

    pub fn add_rule(&mut self, after: RuleId, purpose: Purpose, nullable: bool) -> RuleId {
        let parent = self.parent(after);
        let rule = self.grammar.to_mut().rules.push(WrittenRule {
            name: "".into(),
            role: Role::Named,
            alternatives: Alternatives::default(),
            site: Site::NOWHERE,
        });
        self.nullable.push(nullable);
        self.fresh.push(Fresh { rule, parent, purpose });
        rule
    }

    pub fn alternatives(&self, rule: RuleId) -> &[Alternative] {
        &self.grammar.rules[rule].alternatives
    }

    /// The rule's alternatives, to be used in another rule.
    pub fn consult(&mut self, rule: RuleId) -> Vec<Alternative> {
        let is_variant = self.fresh.iter().any(|fresh| fresh.rule == rule && fresh.purpose.is_variant());
        let sources = [rule, if is_variant { self.parent(rule) } else { rule }];
        self.consulted.extend(sources);
        self.written_out.extend(sources);
        self.alternatives(rule).to_vec()
    }

    pub fn define(&mut self, rule: RuleId, alternatives: Vec<Alternative>) {
        let count = alternatives.len();
        *self.alternatives_mut(rule) = without_duplicates(alternatives);
        self.has_merged |= self.alternatives(rule).len() < count;
    }

    pub fn alternatives_mut(&mut self, rule: RuleId) -> &mut Vec<Alternative> {
        self.touched.insert(rule);
        if let Some(journal) = &mut self.journal {
            journal.push((rule, self.grammar.rules[rule].alternatives.clone(), self.nullable[rule]));
        }
        &mut self.grammar.to_mut().rules[rule].alternatives
    }

    /// `front` followed by `rest`, with the ending of `outer`.
    pub fn join(&mut self, outer: &Alternative, front: &[Element], rest: &[Element]) -> Option<Alternative> {
        self.spend(1 + size(front) + size(rest))?;
        Some(outer.with_elements([front, rest].concat()))
    }

    /// `outer` with the element at `index` replaced by `inner`.
    pub fn splice(&mut self, outer: &Alternative, index: usize, inner: &Alternative) -> Option<Alternative> {
        let mut spliced =
            self.join(outer, &[&outer.elements[..index], &inner.elements].concat(), &outer.elements[index + 1..])?;
        if index + 1 == outer.elements.len() {
            spliced.precedence = spliced.precedence.or(inner.precedence);
        }
        Some(spliced)
    }

    /// The alternatives that an element stands for, one level down.
    pub fn open(&mut self, element: &Element) -> Option<Vec<Alternative>> {
        let Some(group) = element.group() else { return Some(self.consult(element.rule()?)) };
        let mut alternatives = group.label.is_none().then(|| group.alternatives.clone())?;
        if group.repeat.loops() {
            let again = match group.repeat {
                Repeat::Star => element.clone(),
                _ => Element::of_group(Repeat::Star, group.alternatives.clone()),
            };
            alternatives.iter_mut().for_each(|alternative| alternative.elements.push(again.clone()));
        }
        alternatives.extend(group.repeat.may_skip().then(|| Alternative::new(Vec::new())));
        Some(alternatives)
    }

    pub fn is_nullable(&self, element: &Element) -> bool {
        match &element.form {
            Form::Symbol(symbol) => symbol.rule().is_some_and(|rule| self.nullable[rule]),
            Form::Group(group) => {
                group.repeat.may_skip() || group.alternatives.iter().any(|inner| self.all_nullable(&inner.elements))
            }
        }
    }

    pub fn all_nullable(&self, elements: &[Element]) -> bool {
        elements.iter().all(|element| self.is_nullable(element))
    }

    /// The elements that can come first.
    pub fn left_corners<'e>(&self, elements: &'e [Element]) -> &'e [Element] {
        elements.iter().position(|element| !self.is_nullable(element)).map_or(elements, |solid| &elements[..=solid])
    }

    /// Whether a rule that is `wanted` is written where it can come first.
    pub fn can_lead(&self, elements: &[Element], wanted: &impl Fn(RuleId) -> bool) -> bool {
        self.left_corners(elements).iter().any(|element| match &element.form {
            Form::Symbol(symbol) => symbol.rule().is_some_and(wanted),
            Form::Group(group) => group.alternatives.iter().any(|inner| self.can_lead(&inner.elements, wanted)),
        })
    }

    /// Rules that the start symbols, or rules that were unreachable to begin with, lead to.
    pub fn rules_in_use(&self) -> IndexVec<RuleId, bool> {
        let was_reachable = &self.analysis.top_down().sets.reachable;
        let old_rules = self.analysis.model.written.rules.indices();
        let mut pending: Vec<RuleId> =
            old_rules.filter(|&rule| !was_reachable[rule]).chain(self.grammar.starts.iter().copied()).collect();
        let mut in_use = IndexVec::from_vec(vec![false; self.grammar.rules.len()]);
        while let Some(rule) = pending.pop() {
            if !std::mem::replace(&mut in_use[rule], true) {
                self.grammar.rules[rule].for_each_symbol(|symbol, _| pending.extend(symbol.rule()));
            }
        }
        in_use
    }

    pub fn finish(mut self) -> Rewrite {
        super::precedence::keep(self.analysis, &mut self.grammar);
        let in_use = self.rules_in_use();
        let old = &self.analysis.model.written.rules;
        let (kept, removed): (Vec<RuleId>, Vec<RuleId>) =
            old.indices().filter(|&rule| old[rule].role == Role::Named).partition(|&rule| in_use[rule]);
        Rewrite {
            changed: kept.into_iter().filter(|&rule| old[rule] != self.grammar.rules[rule]).collect(),
            removed,
            fresh: self.fresh.into_iter().filter(|fresh| in_use[fresh.rule]).collect(),
            consulted: self.consulted.into_iter().filter(|&rule| rule < old.len()).collect(),
            written_out: self.written_out.into_iter().collect(),
            absorbed: self.absorbed,
            grammar: self.grammar.into_owned(),
        }
    }
}

pub fn size(elements: &[Element]) -> usize {
    let inside = |element: &Element| element.group().map_or(0, |group| total_size(&group.alternatives));
    elements.iter().map(|element| 1 + inside(element)).sum()
}

pub fn total_size(alternatives: &[Alternative]) -> usize {
    alternatives.iter().map(|alternative| 1 + size(&alternative.elements)).sum()
}

pub fn without_duplicates(mut alternatives: Vec<Alternative>) -> Vec<Alternative> {
    let mut seen = FxHashSet::default();
    alternatives.retain(|alternative| seen.insert(alternative.shape()));
    alternatives
}

/// The elements for a choice between `alternatives`, with no more brackets than it takes.
pub fn choice(alternatives: Vec<Alternative>) -> Vec<Element> {
    let (empty, mut solid): (Vec<_>, Vec<_>) =
        alternatives.into_iter().partition(|alternative| alternative.elements.is_empty());
    match (solid.len(), empty.is_empty()) {
        (0, _) => Vec::new(),
        (1, true) => solid.swap_remove(0).elements,
        (_, true) => vec![Element::of_group(Repeat::Once, solid)],
        (1, false)
            if let [only] = &solid[0].elements[..]
                && let Some(list) =
                    only.group().filter(|group| group.repeat == Repeat::Plus && group.label.is_none()) =>
        {
            vec![Element::of_group(Repeat::Star, list.alternatives.clone())]
        }
        (_, false) => vec![Element::of_group(Repeat::Optional, solid)],
    }
}

/// The list of alternatives, at any depth, that has one which is `wanted`.
pub fn list_with<'a>(
    alternatives: &'a mut Vec<Alternative>,
    wanted: &impl Fn(&Alternative) -> bool,
) -> Option<&'a mut Vec<Alternative>> {
    if alternatives.iter().any(wanted) {
        return Some(alternatives);
    }
    alternatives.iter_mut().flat_map(|alternative| &mut alternative.elements).find_map(|element| {
        match &mut element.form {
            Form::Group(group) if group.label.is_none() => list_with(&mut group.alternatives, wanted),
            _ => None,
        }
    })
}
