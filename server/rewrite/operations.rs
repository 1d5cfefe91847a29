//! The alternatives that apply an operator to their own rule, and how tightly each binds.

use itertools::Itertools;

use super::operators::{self, ADJACENT, POSTFIX, UNKNOWN, unquoted};
use crate::grammar::{
    Alternative, Associativity, Element, Form, Precedence, Repeat, RuleId, Symbol, TerminalId, Written,
};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Fixity {
    Infix,
    Prefix,
    Postfix,
}

impl Fixity {
    /// Going by whether the first and the last symbol are operands.
    pub fn with_operands(ends: [bool; 2]) -> Option<Fixity> {
        match ends {
            [true, true] => Some(Fixity::Infix),
            [false, true] => Some(Fixity::Prefix),
            [true, false] => Some(Fixity::Postfix),
            [false, false] => None,
        }
    }

    /// The level of an alternative with these `names`, whose operator starts with `token`.
    pub fn usual_level<'a>(self, mut names: Vec<&'a str>, token: Option<&'a str>) -> Precedence {
        match self {
            Fixity::Postfix => operators::level(POSTFIX),
            Fixity::Infix if names.len() == 2 => operators::level(ADJACENT),
            Fixity::Infix => operators::infix(token.unwrap_or_default()),
            Fixity::Prefix => {
                names[0] = token.unwrap_or_default();
                operators::prefix(&names[..names.len() - 1])
            }
        }
    }
}

pub struct Operation {
    pub alternative: Alternative,
    pub fixity: Fixity,
    /// The tokens that its operator starts with. Operands that stand side by side have none.
    pub tokens: Vec<TerminalId>,
    /// A higher rank binds tighter.
    pub rank: u32,
    pub associativity: Associativity,
}

pub fn fixity(alternative: &Alternative, operand: RuleId) -> Option<Fixity> {
    let [first, .., last] = &alternative.elements[..] else { return None };
    Fixity::with_operands([first, last].map(|end| end.rule() == Some(operand)))
}

fn infix_alternatives(written: &Written, rule: RuleId) -> impl Iterator<Item = &Alternative> {
    written.rules[rule].alternatives.iter().filter(move |alternative| fixity(alternative, rule) == Some(Fixity::Infix))
}

/// Whether the rule has an alternative such as `E + E`.
pub fn has_infix_operator(written: &Written, rule: RuleId) -> bool {
    infix_alternatives(written, rule).next().is_some()
}

/// Whether it has one with a declared precedence.
pub fn has_declared_operator(written: &Written, rule: RuleId) -> bool {
    let tokens = |own: &Alternative| tokens(written, own, rule).into_iter().chain(own.precedence);
    infix_alternatives(written, rule).flat_map(tokens).any(|token| written.terminals[token].precedence.is_some())
}

fn operator_index(alternative: &Alternative, operand: RuleId) -> usize {
    usize::from(alternative.elements[0].rule() == Some(operand))
}

fn tokens(written: &Written, alternative: &Alternative, operand: RuleId) -> Vec<TerminalId> {
    fn leading(written: &Written, element: &Element, operand: RuleId, depth: usize) -> Option<Vec<TerminalId>> {
        let inside = match &element.form {
            Form::Symbol(Symbol::Terminal(terminal)) => return Some(vec![*terminal]),
            Form::Symbol(Symbol::Rule(rule)) if *rule != operand => &written.rules[*rule].alternatives,
            Form::Group(group) if group.repeat == Repeat::Once && group.label.is_none() => &group.alternatives,
            _ => return None,
        };
        let below = |inner: &Alternative| leading(written, inner.elements.first()?, operand, depth.checked_sub(1)?);
        Some(inside.iter().map(below).collect::<Option<Vec<_>>>()?.concat())
    }
    const DEEPEST: usize = 3;
    leading(written, &alternative.elements[operator_index(alternative, operand)], operand, DEEPEST).unwrap_or_default()
}

/// The place of a rule or group in `alternative` that stands for operators of several levels, as in `E ('+' | '*') E`.
pub fn mixed_operator(written: &Written, alternative: &Alternative, operand: RuleId) -> Option<usize> {
    let fixity = fixity(alternative, operand).filter(|_| alternative.precedence.is_none())?;
    let level = |token: TerminalId| match written.terminals[token].precedence {
        Some(declared) => (true, declared),
        None => (false, usual(written, alternative, fixity, Some(token))),
    };
    let is_mixed = !tokens(written, alternative, operand).into_iter().map(level).all_equal();
    is_mixed.then(|| operator_index(alternative, operand))
}

fn usual(written: &Written, alternative: &Alternative, fixity: Fixity, token: Option<TerminalId>) -> Precedence {
    let names = alternative.elements.iter().map(|one| one.symbol().map_or("", |one| written.name(one)));
    fixity.usual_level(names.collect(), token.map(|token| &*written.terminals[token].name))
}

/// The operations among `alternatives`. `None` if one binds differently on its two sides, which no level can express.
pub fn ranked(written: &Written, operand: RuleId, alternatives: &[Alternative]) -> Option<Vec<Operation>> {
    let mut found = Vec::new();
    for alternative in alternatives {
        let Some(fixity) = fixity(alternative, operand) else { continue };
        let tokens = tokens(written, alternative, operand);
        let level = |token: Option<TerminalId>| written.terminals[token?].precedence;
        let last = alternative.elements.iter().rev().find_map(|element| element.symbol()?.terminal());
        let declared = match (fixity, level(tokens.first().copied()), level(alternative.precedence.or(last))) {
            (Fixity::Infix, Some(of_token), Some(of_rule)) if of_token != of_rule => return None,
            (Fixity::Postfix, of_token, _) => of_token,
            (_, of_token, of_rule) => of_rule.or(of_token),
        };
        let usual = usual(written, alternative, fixity, tokens.first().copied());
        found.push((alternative, fixity, tokens, declared, usual));
    }
    // An operator without a declaration joins its usual peers, or else goes just above those that it usually outranks.
    let declared = found.iter().filter_map(|(.., declared, usual)| Some(((*declared)?, *usual))).collect_vec();
    let place = |own: Option<Precedence>, usual: Precedence| {
        let peer = declared.iter().find(|other| other.1 == usual && usual != operators::level(UNKNOWN));
        let looser = declared.iter().filter(|other| other.1.level <= usual.level).map(|other| other.0.level).max();
        match own.or(peer.map(|peer| peer.0)) {
            Some(own) => (own.level << 8, own.associativity),
            None => (looser.unwrap_or(0) << 8 | usual.level, usual.associativity),
        }
    };
    let operation = |(alternative, fixity, tokens, declared, usual): (&Alternative, _, _, _, _)| {
        let (rank, associativity) = place(declared, usual);
        Operation { alternative: alternative.clone(), fixity, tokens, rank, associativity }
    };
    Some(found.into_iter().map(operation).collect())
}

/// Short expressions in brackets that show how `operand` groups, with operators that are `wanted` if there are any.
pub fn groupings(written: &Written, operand: RuleId, wanted: impl Fn(&str) -> bool) -> Vec<String> {
    let mut alternatives = written.rules[operand].alternatives.to_vec();
    let kinds = alternatives.iter().filter_map(|one| one.elements.iter().exactly_one().ok()?.rule()).collect_vec();
    alternatives.extend(kinds.into_iter().flat_map(|kind| written.rules[kind].alternatives.to_vec()));
    let mut draws = Vec::new();
    for alternative in alternatives {
        match mixed_operator(written, &alternative, operand) {
            Some(index) => draws.extend(tokens(written, &alternative, operand).into_iter().map(|token| {
                let mut one = alternative.clone();
                one.elements[index] = Element::of_symbol(Symbol::Terminal(token));
                one
            })),
            None => draws.push(alternative),
        }
    }
    const MOST_COMPARED: usize = 60;
    let operations = ranked(written, operand, &draws[..draws.len().min(MOST_COMPARED)]).unwrap_or_default();
    let is_wanted = |own: &Operation| own.tokens.first().is_none_or(|&token| wanted(&written.terminals[token].name));
    let of = |fixity: Fixity| operations.iter().filter(move |own| own.fixity == fixity);
    let nests_right = |left: &Operation, right: &Operation| {
        left.rank < right.rank || (left.rank == right.rank && right.associativity == Associativity::Right)
    };
    let example = |fixity: Fixity| {
        let pairs = of(fixity).cartesian_product(of(Fixity::Infix));
        let (left, right) = pairs
            .filter(|(_, right)| right.associativity != Associativity::NonAssociative)
            .min_by_key(|(left, right)| {
                let length = left.alternative.elements.len() + right.alternative.elements.len();
                (!is_wanted(left) && !is_wanted(right), left.rank >= right.rank, std::ptr::eq(*left, *right), length)
            })?;
        let [a, b, c] = if fixity == Fixity::Prefix { ["", "a ", "b"] } else { ["a ", "b ", "c"] };
        let [one, other] = [left, right].map(|own| sign(written, own));
        Some(match nests_right(left, right) {
            true => format!("{a}{one}({b}{other}{c})"),
            false => format!("({a}{one}{}) {other}{c}", b.trim_end()),
        })
    };
    [Fixity::Infix, Fixity::Prefix].into_iter().filter_map(example).collect()
}

/// What stands before an operation's last operand and after any first, with a space after it.
fn sign(written: &Written, operation: &Operation) -> String {
    let first = usize::from(operation.fixity == Fixity::Infix);
    let word = |(index, element): (usize, &Element)| {
        let token = operation.tokens.first().copied().filter(|_| index == 0);
        let token = token.or_else(|| element.symbol()?.terminal());
        format!("{} ", token.map_or("…", |token| unquoted(&written.terminals[token].name)))
    };
    operation.alternative.elements[first..].iter().dropping_back(1).enumerate().map(word).collect()
}
