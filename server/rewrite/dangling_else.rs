//! A dangling `else` to matched and unmatched statements, which binds each `else` to the nearest `if`.
//!
//! A statement is *unmatched* if it ends in an `if` that could still take an `else`. Every rule through which a
//! statement can end in a statement (a loop, a label) is split in the same way.

use rustc_hash::FxHashMap;

use super::draft::Draft;
use super::{Purpose, Rewrite, verify};
use crate::analysis::Analysis;
use crate::grammar::{Alternative, Element, Repeat, RuleId, Symbol, TerminalId};
use crate::graph::Graph;

/// Splits the statements that `rule` belongs to. It has one alternative with `keyword`, and the same without.
pub fn split(analysis: &Analysis, rule: RuleId, keyword: TerminalId) -> Option<Rewrite> {
    let mut draft = Draft::new(analysis, 50_000);
    let opened = open_optional_endings(&mut draft, rule)?;
    draft.define(rule, opened);
    let members = ending_in_each_other(&draft, rule);
    let halves: FxHashMap<RuleId, [RuleId; 2]> = members
        .iter()
        .map(|&member| {
            (member, [Purpose::Matched, Purpose::Unmatched].map(|purpose| draft.add_rule(member, purpose, false)))
        })
        .collect();
    let last_halves = |elements: &[Element]| halves.get(&elements.last()?.rule()?).copied();
    let with = |alternative: &Alternative, position: usize, rule: RuleId| {
        let mut changed = alternative.clone();
        changed.elements[position].form = Element::of_rule(rule).form;
        changed
    };

    let mut found_pair = false;
    for &member in &members {
        let alternatives = draft.alternatives(member).to_vec();
        let keyword_position = |alternative: &Alternative| {
            alternative.elements.iter().rposition(|element| element.symbol() == Some(Symbol::Terminal(keyword)))
        };
        let is_short_form_of = |short: &Alternative, long: &Alternative| {
            keyword_position(long)
                .is_some_and(|position| long.with_elements(long.elements[..position].to_vec()).shape() == short.shape())
        };
        let (mut matched, mut unmatched) = (Vec::new(), Vec::new());
        for alternative in &alternatives {
            if alternatives.iter().any(|long| is_short_form_of(alternative, long))
                && last_halves(&alternative.elements).is_some()
            {
                found_pair = true;
                unmatched.push(alternative.clone());
                continue;
            }
            let mut alternative = alternative.clone();
            if let Some(position) = keyword_position(&alternative)
                && alternatives.iter().any(|short| is_short_form_of(short, &alternative))
            {
                alternative =
                    with(&alternative, position.checked_sub(1)?, last_halves(&alternative.elements[..position])?[0]);
            }
            match last_halves(&alternative.elements) {
                Some([closed, open]) => {
                    matched.push(with(&alternative, alternative.elements.len() - 1, closed));
                    unmatched.push(with(&alternative, alternative.elements.len() - 1, open));
                }
                None => matched.push(alternative),
            }
        }
        let [closed, open] = halves[&member];
        draft.define(closed, matched);
        draft.define(open, unmatched);
        draft.define(member, [closed, open].map(|half| Alternative::new(vec![Element::of_rule(half)])).into());
    }
    let is_whole = halves.values().flatten().all(|&half| !draft.alternatives(half).is_empty());
    (found_pair && is_whole).then(|| draft.finish()).filter(|rewrite| verify::keeps_sentences(analysis, rewrite))
}

/// `if c s (else s)?` becomes its two forms.
fn open_optional_endings(draft: &mut Draft, rule: RuleId) -> Option<Vec<Alternative>> {
    let mut opened = Vec::new();
    for alternative in draft.alternatives(rule).to_vec() {
        let is_optional = |last: &&Element| match last.group() {
            Some(group) => group.repeat == Repeat::Optional,
            None => last.rule().is_some_and(|last| {
                last != rule && draft.alternatives(last).iter().any(|inner| inner.elements.is_empty())
            }),
        };
        match alternative.elements.last().filter(is_optional) {
            Some(last) => {
                for inner in draft.open(last)? {
                    opened.push(draft.splice(&alternative, alternative.elements.len() - 1, &inner)?);
                }
            }
            None => opened.push(alternative),
        }
    }
    Some(opened)
}

/// The rules that can end in `rule`, and that `rule` can end in.
fn ending_in_each_other(draft: &Draft, rule: RuleId) -> Vec<RuleId> {
    let mut edges = Vec::new();
    for (outer, definition) in draft.grammar.rules.iter_enumerated() {
        edges.extend(
            definition
                .alternatives
                .iter()
                .filter_map(|alternative| Some((outer.raw(), alternative.elements.last()?.rule()?.raw()))),
        );
    }
    let component = Graph::new(draft.grammar.rules.len(), &edges).components().of_node;
    draft.grammar.rules.indices().filter(|other| component[other.index()] == component[rule.index()]).collect()
}
