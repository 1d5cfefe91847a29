//! An ambiguous operator rule to one rule per level of precedence: expression, term, factor.

use std::collections::BTreeMap;

use super::draft::Draft;
use super::{Purpose, Rewrite, operators};
use crate::analysis::Analysis;
use crate::grammar::{Alternative, Associativity, Element, Repeat, RuleId, TerminalId, Written};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Fixity {
    Infix,
    Prefix,
    Postfix,
}

/// A level: its declared rank if it has one, then its conventional one.
type Rank = (u32, u32);

fn infix_alternatives(written: &Written, rule: RuleId) -> impl Iterator<Item = &Alternative> {
    let is_infix = move |alternative: &&Alternative| matches!(&alternative.elements[..], [first, .., last] if [first.rule(), last.rule()] == [Some(rule); 2]);
    written.rules[rule].alternatives.iter().filter(is_infix)
}

/// Whether the rule has an alternative such as `E + E`.
pub fn has_infix_operator(written: &Written, rule: RuleId) -> bool {
    infix_alternatives(written, rule).next().is_some()
}

/// Whether it has one with a declared precedence.
pub fn has_declared_operator(written: &Written, rule: RuleId) -> bool {
    let mut terminals = Vec::new();
    for alternative in infix_alternatives(written, rule) {
        terminals.extend(alternative.precedence);
        alternative.for_each_symbol(&mut |symbol, _| terminals.extend(symbol.terminal()));
    }
    terminals.into_iter().any(|terminal| written.terminals[terminal].precedence.is_some())
}

/// `None` where layers cannot keep the language: for `%nonassoc`, and for a unary operator below a binary one.
pub fn layer(analysis: &Analysis, rules: &[RuleId]) -> Option<Rewrite> {
    let mut draft = Draft::new(analysis, 10_000 * rules.len());
    rules.iter().try_for_each(|&rule| layer_one(&mut draft, rule))?;
    Some(draft.finish())
}

fn layer_one(draft: &mut Draft, rule: RuleId) -> Option<()> {
    let analysis = draft.analysis;
    let written = &analysis.model.written;
    let mut primaries = Vec::new();
    let mut operations = Vec::new();
    for alternative in open_operator_groups(draft, rule)? {
        let is_own =
            |element: Option<&Element>| element.and_then(Element::rule) == Some(rule) && alternative.elements.len() > 1;
        match (is_own(alternative.elements.first()), is_own(alternative.elements.last())) {
            (true, true) => operations.push((Fixity::Infix, alternative)),
            (false, true) => operations.push((Fixity::Prefix, alternative)),
            (true, false) => operations.push((Fixity::Postfix, alternative)),
            (false, false) => primaries.push(alternative),
        }
    }
    let has_operand = primaries.iter().any(|primary| !primary.elements.is_empty());
    let levels = rank(written, operations).filter(|levels| !levels.is_empty() && has_operand)?;

    // The tightest level holds the primaries too, if it is unary. A lone primary that is a rule needs no level.
    let has_unary = levels.last()?.fixity != Fixity::Infix;
    let operand = match &primaries[..] {
        [only] if !has_unary && only.elements.len() == 1 && !analysis.model.generator.builds_values() => {
            only.elements[0].rule().filter(|&operand| operand != rule)
        }
        _ => None,
    };
    let count = levels.len() + usize::from(!has_unary && operand.is_none());
    let fresh = (1..count).map(|index| draft.add_rule(rule, Purpose::Layer { tighter: count - 1 - index }, false));
    let rules: Vec<RuleId> = std::iter::once(rule).chain(fresh).chain(operand).collect();
    for (index, Level { fixity, groups_right, mut alternatives }) in levels.into_iter().enumerate() {
        let (own, tighter) = (rules[index], rules.get(index + 1).copied());
        let (left, right) = if groups_right { (tighter, Some(own)) } else { (Some(own), tighter) };
        for alternative in &mut alternatives {
            let last = alternative.elements.len() - 1;
            let ends = match fixity {
                Fixity::Infix => vec![(0, left?), (last, right?)],
                Fixity::Prefix => vec![(last, own)],
                Fixity::Postfix => vec![(0, own)],
            };
            for (position, operand) in ends {
                alternative.elements[position].form = Element::of_rule(operand).form;
            }
        }
        alternatives.extend(tighter.map(|tighter| Alternative::new(vec![Element::of_rule(tighter)])));
        draft.define(own, alternatives);
    }
    if operand.is_none() {
        let last = rules[count - 1];
        let unary = if has_unary { draft.alternatives(last).to_vec() } else { Vec::new() };
        draft.define(last, [unary, primaries].concat());
    }
    Some(())
}

/// `E ('+' | '*') E` has two operators, which may rank differently.
fn open_operator_groups(draft: &mut Draft, rule: RuleId) -> Option<Vec<Alternative>> {
    let mut opened = Vec::new();
    for alternative in draft.alternatives(rule).to_vec() {
        let is_infix = matches!(&alternative.elements[..], [left, _, right] if left.rule() == Some(rule) && right.rule() == Some(rule));
        let operators = if is_infix { alternative.elements.get(1).and_then(Element::group) } else { None };
        match operators.filter(|group| group.repeat == Repeat::Once && group.label.is_none()) {
            Some(group) => opened.extend(
                group
                    .alternatives
                    .iter()
                    .map(|inner| draft.splice(&alternative, 1, inner))
                    .collect::<Option<Vec<_>>>()?,
            ),
            None => opened.push(alternative),
        }
    }
    Some(opened)
}

struct Level {
    fixity: Fixity,
    groups_right: bool,
    alternatives: Vec<Alternative>,
}

/// The levels, loosest first.
fn rank(written: &Written, operations: Vec<(Fixity, Alternative)>) -> Option<Vec<Level>> {
    let operator = |alternative: &Alternative| -> Option<TerminalId> {
        alternative.elements.iter().find_map(|element| element.symbol()?.terminal())
    };
    let declared =
        |alternative: &Alternative| written.terminals[alternative.precedence.or(operator(alternative))?].precedence;
    let usual = |alternative: &Alternative| {
        operators::conventional(operator(alternative).map_or("", |operator| &written.terminals[operator].name))
    };
    let infix = || operations.iter().filter(|(fixity, _)| *fixity == Fixity::Infix).map(|(_, alternative)| alternative);
    let tightest_infix = infix().filter_map(declared).map(|precedence| precedence.level).max().unwrap_or(0);

    let mut levels: BTreeMap<(Fixity, Rank), Level> = BTreeMap::new();
    for (fixity, alternative) in &operations {
        let (rank, associativity) = match (fixity, declared(alternative)) {
            (Fixity::Infix, Some(own)) => ((own.level, 0), own.associativity),
            // An operator without a declaration goes just above the declared ones that it usually outranks.
            (Fixity::Infix, None) => {
                let looser =
                    infix().filter(|other| usual(other).level <= usual(alternative).level).filter_map(declared);
                (
                    (looser.map(|precedence| precedence.level).max().unwrap_or(0), usual(alternative).level),
                    usual(alternative).associativity,
                )
            }
            (_, Some(own)) if own.level < tightest_infix => return None,
            _ => ((0, 0), Associativity::Left),
        };
        if associativity == Associativity::NonAssociative {
            return None;
        }
        let new =
            || Level { fixity: *fixity, groups_right: associativity == Associativity::Right, alternatives: Vec::new() };
        levels.entry((*fixity, rank)).or_insert_with(new).alternatives.push(alternative.clone());
    }
    Some(levels.into_values().collect())
}
