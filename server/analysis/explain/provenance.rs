//! Why a terminal is in a FIRST or FOLLOW set, as a shortest chain of productions.
//!
//! The links are those that define the sets, so every member has a chain, and a breadth-first search finds a shortest.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;

use crate::analysis::sets::Sets;
use crate::grammar::{END, Grammar, ProductionId, RuleId, Symbol, TerminalId};

/// The productions from `rule` down to one that starts with `terminal`.
pub fn in_first(grammar: &Grammar, sets: &Sets, rule: RuleId, terminal: TerminalId) -> Vec<ProductionId> {
    let found = shortest_chain(rule, |outer| {
        let corners = |production: ProductionId| {
            sets.left_corners(grammar.rhs(production)).iter().map(move |&symbol| (production, symbol))
        };
        let all = grammar.rules[outer].productions.iter().flat_map(|&production| corners(production));
        all.filter(|&(_, symbol)| sets.starts_with(symbol, terminal))
            .map(|(production, symbol)| (Some(production), symbol.rule()))
            .collect()
    });
    found.unwrap_or_default()
}

/// The productions from one that ends with `rule`, outwards, to one in which `terminal` follows. For the end of
/// input, the chain ends at a start symbol instead.
pub fn in_follow(grammar: &Grammar, sets: &Sets, rule: RuleId, terminal: TerminalId) -> Vec<ProductionId> {
    let found = shortest_chain(rule, |inner| {
        if terminal == END && grammar.starts.contains(&inner) {
            return vec![(None, None)];
        }
        let link = |&(production, position): &(ProductionId, u32)| {
            let (lhs, after): (RuleId, &[Symbol]) =
                (grammar.lhs(production), &grammar.rhs(production)[position as usize + 1..]);
            if !sets.reachable[lhs] && sets.reachable[inner] {
                None
            } else if sets.can_start(after, terminal) {
                Some((Some(production), None))
            } else if sets.follow[lhs].contains(terminal) && sets.all_nullable(after) {
                Some((Some(production), Some(lhs)))
            } else {
                None
            }
        };
        grammar.uses()[inner].iter().filter_map(link).collect()
    });
    found.unwrap_or_default()
}

/// `links` gives a rule's productions, each with the rule to go on with, or with none if the chain ends there.
fn shortest_chain(
    from: RuleId,
    links: impl Fn(RuleId) -> Vec<(Option<ProductionId>, Option<RuleId>)>,
) -> Option<Vec<ProductionId>> {
    let mut came_by: FxHashMap<RuleId, (RuleId, Option<ProductionId>)> = FxHashMap::default();
    let mut queue = VecDeque::from([from]);
    loop {
        let rule = queue.pop_front()?;
        for (production, next) in links(rule) {
            match next {
                Some(next) if next == from || came_by.contains_key(&next) => {}
                Some(next) => {
                    came_by.insert(next, (rule, production));
                    queue.push_back(next);
                }
                None => {
                    let back = std::iter::successors(Some((rule, production)), |(rule, _)| came_by.get(rule).copied());
                    let mut chain: Vec<ProductionId> = back.filter_map(|(_, production)| production).collect();
                    chain.reverse();
                    return Some(chain);
                }
            }
        }
    }
}
