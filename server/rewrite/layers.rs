//! An ambiguous operator rule to one rule per level of precedence: expression, term, factor.
//!
//! Precedence restricts the two edges of an operand. Down its right edge, no infix or prefix operator may be looser
//! than the operator that follows, and down its left edge no infix or postfix operator looser than the one before. A
//! layer is such a pair of bounds. Where the unary operators bind tightest, the layers are the textbook's chain; a
//! loose prefix such as `let` needs each level twice, with and without it at the end.

use indexmap::IndexMap;
use itertools::Itertools;

use super::draft::Draft;
use super::operations::{self, Fixity, Operation};
use super::{Purpose, Rewrite, verify};
use crate::analysis::Analysis;
use crate::grammar::{Alternative, Associativity, Element, RuleId};

/// Only `%nonassoc` takes sentences away, as it does in a parser.
pub fn layer(analysis: &Analysis, rules: &[RuleId]) -> Option<Rewrite> {
    let build = |may_reject: bool| {
        let mut draft = Draft::new(analysis, 10_000 * rules.len());
        rules.iter().try_for_each(|&rule| layer_one(&mut draft, rule, may_reject))?;
        Some(draft.finish())
    };
    if verify::keeps_sentences(analysis, &build(false)?) { build(true) } else { None }
}

/// The least rank that each kind of operator may have. `NONE` allows none.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
struct Layer {
    infix: u32,
    prefix: u32,
    postfix: u32,
    /// It stands right after an operand, so it cannot start with a sign that is also infix.
    follows_operand: bool,
}

const NONE: u32 = u32::MAX;
const PRIMARIES: Layer = Layer { infix: NONE, prefix: NONE, postfix: NONE, follows_operand: false };

/// A layer's own operations, each with the layers of its left and right operand, and the layer with all the rest.
struct Contents<'a> {
    operations: Vec<(&'a Operation, [Option<Layer>; 2])>,
    tighter: Option<Layer>,
}

struct Operations(Vec<Operation>);

impl Operations {
    fn of(&self, fixity: Fixity, least: u32) -> impl Iterator<Item = &Operation> {
        self.0.iter().filter(move |own| own.fixity == fixity && own.rank >= least)
    }

    fn is_also_infix(&self, prefix: &Operation) -> bool {
        let mut binary = self.of(Fixity::Infix, 0).filter(|own| own.alternative.elements.len() == 3);
        prefix.alternative.elements.len() == 2
            && binary.any(|own| prefix.tokens.iter().all(|token| own.tokens.contains(token)))
    }

    /// One form for all bounds that allow the same operators.
    fn normal(&self, layer: Layer) -> Layer {
        let least = |fixity: Fixity, bound: u32| self.of(fixity, bound).map(|own| own.rank).min().unwrap_or(NONE);
        let mut prefixes = self.of(Fixity::Prefix, layer.prefix);
        Layer {
            infix: least(Fixity::Infix, layer.infix),
            prefix: least(Fixity::Prefix, layer.prefix),
            postfix: least(Fixity::Postfix, layer.postfix),
            follows_operand: layer.follows_operand && prefixes.any(|own| self.is_also_infix(own)),
        }
    }

    fn contents(&self, layer: Layer) -> Contents<'_> {
        let (own, tighter): (Vec<&Operation>, Layer) = if layer.infix != NONE {
            let own = self.of(Fixity::Infix, layer.infix).filter(|own| own.rank == layer.infix);
            (own.collect(), Layer { infix: layer.infix + 1, ..layer })
        } else if layer.prefix != NONE {
            let own = self.of(Fixity::Prefix, layer.prefix);
            let own = own.filter(|own| !(layer.follows_operand && self.is_also_infix(own)));
            (own.collect(), Layer { prefix: NONE, ..layer })
        } else {
            (self.of(Fixity::Postfix, layer.postfix).collect(), PRIMARIES)
        };
        let operands = |own: &Operation| {
            let bound = |side: Associativity| own.rank + u32::from(own.associativity != side);
            let [left, right] = [Associativity::Left, Associativity::Right].map(bound);
            let follows_operand = own.fixity == Fixity::Infix && own.alternative.elements.len() == 2;
            let left = Layer { infix: left, prefix: left, ..layer };
            let right = Layer { infix: right, postfix: right, follows_operand, ..layer };
            [(Fixity::Prefix, left), (Fixity::Postfix, right)]
                .map(|(lacking, operand)| (own.fixity != lacking).then(|| self.normal(operand)))
        };
        Contents {
            operations: own.into_iter().map(|own| (own, operands(own))).collect(),
            tighter: (layer != PRIMARIES).then(|| self.normal(tighter)),
        }
    }
}

fn layer_one(draft: &mut Draft, rule: RuleId, may_reject: bool) -> Option<()> {
    let model = &draft.analysis.model;
    let alternatives = open_mixed_operators(draft, rule)?;
    let mut operations = Operations(operations::ranked(&model.written, rule, &alternatives)?);
    for own in &mut operations.0 {
        let is_kept = own.associativity == Associativity::Right
            || (own.associativity == Associativity::NonAssociative && may_reject);
        own.associativity = if is_kept { own.associativity } else { Associativity::Left };
        own.alternative.precedence = None;
    }
    let primaries = alternatives.into_iter().filter(|one| operations::fixity(one, rule).is_none()).collect_vec();
    if operations.0.is_empty() || primaries.iter().all(|primary| primary.elements.is_empty()) {
        return None;
    }

    let root = operations.normal(Layer { infix: 0, prefix: 0, postfix: 0, follows_operand: false });
    let (mut layers, mut pending) = (IndexMap::<Layer, Contents>::new(), vec![root]);
    while let Some(layer) = pending.pop() {
        if !layers.contains_key(&layer) {
            let contents = operations.contents(layer);
            draft.spend(10 * (1 + contents.operations.len()))?;
            pending.extend(contents.operations.iter().flat_map(|own| own.1).chain([contents.tighter]).flatten());
            layers.insert(layer, contents);
        }
    }
    // A layer that only one other falls through to is written inside that one. A lone primary rule is its own layer.
    let operands = layers.values().flat_map(|contents| &contents.operations).flat_map(|own| own.1).flatten();
    let shared = layers.values().filter_map(|contents| contents.tighter).duplicates();
    let mut named = operands.chain(shared).filter(|&layer| layer != root).unique().sorted().collect_vec();
    let mut rules = IndexMap::<Layer, RuleId>::from([(root, rule)]);
    if let [only] = &primaries[..]
        && let [only] = &only.elements[..]
        && let Some(primary) = only.rule().filter(|&primary| primary != rule && !model.generator.builds_values())
    {
        named.retain(|&layer| layer != PRIMARIES);
        rules.insert(PRIMARIES, primary);
    }
    for (index, &layer) in named.iter().enumerate() {
        rules.insert(layer, draft.add_rule(rule, Purpose::Layer { tighter: named.len() - 1 - index }, false));
    }
    for first in std::iter::once(root).chain(named) {
        let (mut alternatives, mut next) = (Vec::new(), Some(first));
        while let Some(layer) = next.filter(|&layer| layer == first || !rules.contains_key(&layer)) {
            for (own, operands) in &layers[&layer].operations {
                let mut alternative = own.alternative.clone();
                for (end, operand) in [0, alternative.elements.len() - 1].into_iter().zip(operands) {
                    if let Some(operand) = operand {
                        alternative.elements[end].form = Element::of_rule(rules[operand]).form;
                    }
                }
                alternatives.push(alternative);
            }
            next = layers[&layer].tighter;
        }
        match next {
            Some(tighter) => alternatives.push(Alternative::new(vec![Element::of_rule(rules[&tighter])])),
            None => alternatives.extend_from_slice(&primaries),
        }
        draft.define(rules[&first], alternatives);
    }
    Some(())
}

/// The rule's alternatives, once each has operators of one level only.
pub fn open_mixed_operators(draft: &mut Draft, rule: RuleId) -> Option<Vec<Alternative>> {
    let (mut opened, mut pending) = (Vec::new(), draft.alternatives(rule).iter().rev().cloned().collect_vec());
    while let Some(alternative) = pending.pop() {
        let Some(index) = operations::mixed_operator(&draft.analysis.model.written, &alternative, rule) else {
            opened.push(alternative);
            continue;
        };
        for inner in draft.open(&alternative.elements[index])?.iter().rev() {
            pending.push(draft.splice(&alternative, index, inner)?);
        }
    }
    Some(opened)
}

/// Writes out the rules that stand for operators of several levels, since precedence goes by an alternative's tokens.
pub fn inline_operators(analysis: &Analysis, rule: RuleId) -> Option<Rewrite> {
    let mut draft = Draft::new(analysis, 10_000);
    let opened = open_mixed_operators(&mut draft, rule)?;
    draft.define(rule, opened);
    Some(draft.finish()).filter(|rewrite| !rewrite.changed.is_empty())
}
