//! `a - b`: any sentence of `a` that is none of `b`.
//!
//! That is not context-free in general. Where `a` is a choice between single terminals, it is the choice that is left.
//! Otherwise it is read as `a`, and the user is told.

use std::collections::BTreeSet;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::grammar::{Alternative, Element, Form, Repeat, RuleId, Site, Symbol, TerminalId, Written};
use crate::limits;
use crate::lower::collector::Collector;

/// Until now, an exception is a group whose first alternative is `a` and whose others are each `b`. Without
/// `subtracts`, terminals may overlap, and so none can be taken from another.
pub fn resolve(collector: &mut Collector, subtracts: bool) {
    let sites = std::mem::take(&mut collector.exceptions);
    if sites.is_empty() {
        return;
    }
    let mut finder = Finder { written: &collector.written, sites: &sites, of_rule: FxHashMap::default() };
    let mut remainders: FxHashMap<Site, (Option<Terminals>, Element)> = FxHashMap::default();
    collector.written.for_each_alternative(&mut |alternative| {
        for element in alternative.elements.iter().filter(|element| is_exception(element, &sites)) {
            let remainder = finder.of_element(element, 0).filter(|left| !left.has_longer && subtracts);
            remainders.insert(element.site, (remainder.map(|left| left.singles), element.clone()));
        }
    });
    for (site, (remainder, element)) in &remainders {
        collector.keep_rules_of(element);
        if remainder.is_none() && subtracts {
            collector.out.declared.loose_exceptions.push(collector.out.map.span(*site));
        }
    }
    collector.out.declared.loose_exceptions.sort_by_key(|span| span.start);
    let mut finder = Finder { written: &collector.written, sites: &sites, of_rule: FxHashMap::default() };
    let mut narrowed = |(remainder, element): (Option<Terminals>, Element)| {
        let whole = finder.of_alternatives(&element.group()?.alternatives[..1], 0)?;
        remainder.filter(|left| *left != whole.singles)
    };
    let narrowed: FxHashMap<Site, Terminals> =
        remainders.into_iter().filter_map(|(site, found)| Some((site, narrowed(found)?))).collect();
    for rule in &mut collector.written.rules {
        place(&mut rule.alternatives, &sites, &narrowed);
    }
}

fn is_exception(element: &Element, sites: &FxHashSet<Site>) -> bool {
    sites.contains(&element.site) && element.group().is_some_and(|group| group.label.is_some())
}

fn place(alternatives: &mut [Alternative], sites: &FxHashSet<Site>, narrowed: &FxHashMap<Site, Terminals>) {
    for element in alternatives.iter_mut().flat_map(|alternative| &mut alternative.elements) {
        let (site, is_exception) = (element.site, is_exception(element, sites));
        let Form::Group(group) = &mut element.form else { continue };
        match narrowed.get(&site) {
            Some(terminals) if is_exception => {
                group.alternatives =
                    terminals.iter().map(|&one| Alternative::of_symbol(Symbol::Terminal(one), site)).collect()
            }
            _ => {
                group.alternatives.truncate(if is_exception { 1 } else { usize::MAX });
                place(&mut group.alternatives, sites, narrowed);
            }
        }
    }
}

type Terminals = BTreeSet<TerminalId>;

/// The sentences of something that is never empty: those of one terminal, and whether there are others.
#[derive(Clone, Default)]
struct Short {
    singles: Terminals,
    has_longer: bool,
}

struct Finder<'a> {
    written: &'a Written,
    sites: &'a FxHashSet<Site>,
    of_rule: FxHashMap<RuleId, Option<Short>>,
}

impl Finder<'_> {
    fn of_element(&mut self, element: &Element, depth: usize) -> Option<Short> {
        if depth > limits::NESTING {
            return None;
        }
        match &element.form {
            Form::Symbol(Symbol::Terminal(terminal)) => {
                Some(Short { singles: Terminals::from([*terminal]), has_longer: false })
            }
            Form::Symbol(Symbol::Rule(rule)) => {
                // A rule that names itself finds nothing known of it yet.
                if let std::collections::hash_map::Entry::Vacant(entry) = self.of_rule.entry(*rule) {
                    entry.insert(None);
                    let short = self.of_alternatives(&self.written.rules[*rule].alternatives, depth + 1);
                    self.of_rule.insert(*rule, short);
                }
                self.of_rule[rule].clone()
            }
            Form::Group(group) if is_exception(element, self.sites) => {
                let whole = self.of_alternatives(&group.alternatives[..1], depth + 1)?;
                let excepted = self.of_alternatives(&group.alternatives[1..], depth + 1)?;
                Some(Short { singles: &whole.singles - &excepted.singles, ..whole })
            }
            Form::Group(group) if group.repeat.may_skip() => None,
            Form::Group(group) => {
                let once = self.of_alternatives(&group.alternatives, depth + 1)?;
                Some(Short { has_longer: once.has_longer || group.repeat == Repeat::Plus, ..once })
            }
        }
    }

    fn of_alternatives(&mut self, alternatives: &[Alternative], depth: usize) -> Option<Short> {
        let mut all = Short::default();
        for alternative in alternatives {
            match &alternative.elements[..] {
                [only] => {
                    let short = self.of_element(only, depth)?;
                    all.singles.extend(short.singles);
                    all.has_longer |= short.has_longer;
                }
                elements => {
                    elements.iter().filter_map(|element| self.of_element(element, depth)).nth(1)?;
                    all.has_longer = true;
                }
            }
        }
        Some(all)
    }
}
