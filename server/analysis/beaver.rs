//! Beaver's grammar, in which `x?` and `x+` are shared rules, and its use of ranks.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::lr::{Decision, Item, Outcome, Prepared, Table};
use crate::grammar::{Associativity, Element, Grammar, Part, Precedence, Repeat, Role, RuleId, Symbol, Written};

pub fn prepare(written: &Written) -> Prepared {
    let mut grammar = Grammar::with_symbols_of(&Written { default_precedence: false, ..written.clone() });
    // A token without a rank lies below every alternative with one.
    let has_ranks = written.terminals.iter().any(|terminal| terminal.precedence.is_some());
    for terminal in grammar.terminals.iter_mut().filter(|_| has_ranks) {
        terminal.precedence.get_or_insert(Precedence { level: 0, associativity: Associativity::Unspecified });
    }
    let mut helpers: FxHashMap<(Symbol, Repeat), RuleId> = FxHashMap::default();
    let ranked = |part: &Part| part.0.terminal().filter(|&own| written.terminals[own].precedence.is_some());
    for (rule, definition) in written.rules.iter_enumerated() {
        for alternative in &definition.alternatives {
            let mut part = |element: &Element| {
                let (Some(group), site) = (element.group(), element.site) else {
                    return Some((element.symbol()?, element.site));
                };
                let mut symbol = group.sole_element()?.symbol()?;
                for (repeat, _) in [(Repeat::Plus, group.repeat.loops()), (Repeat::Optional, group.repeat.may_skip())]
                    .into_iter()
                    .filter(|own| own.1)
                {
                    let new = || {
                        let (role, shown) = if repeat.loops() {
                            (Role::Repetition(rule), repeat)
                        } else {
                            (Role::Choice(rule), group.repeat)
                        };
                        let helper = grammar.add_helper(&written.spell_group(group, shown), role, site);
                        let longer = if repeat.loops() {
                            vec![(Symbol::Rule(helper), site), (symbol, site)]
                        } else {
                            Vec::new()
                        };
                        for parts in [vec![(symbol, site)], longer] {
                            let rank = parts.iter().rev().find_map(ranked);
                            grammar.add_production(helper, parts, rank, site);
                        }
                        helper
                    };
                    symbol = Symbol::Rule(*helpers.entry((symbol, repeat)).or_insert_with(new));
                }
                Some((symbol, site))
            };
            let parts: Vec<Part> = alternative.elements.iter().filter_map(&mut part).collect();
            let stated = alternative.precedence.filter(|&own| written.terminals[own].precedence.is_some());
            let rank = stated.or_else(|| parts.iter().rev().find_map(ranked));
            grammar.add_production(rule, parts, rank, alternative.site);
        }
    }
    Prepared::new(Arc::new(grammar))
}

/// Of several reductions, the one with the highest rank wins.
pub fn settle_reductions(input: &Prepared, table: &mut Table) {
    let grammar = &input.grammar;
    let level = |item: Item| {
        Some(grammar.terminals[grammar.productions[input.items.production(item)?].precedence?].precedence?.level)
    };
    let Table { conflicts, lookaheads, automaton, decisions, .. } = table;
    for conflict in conflicts.iter_mut() {
        let highest = conflict.reductions.iter().map(|&item| level(item)).max().flatten();
        let losers: Vec<Item> = conflict.reductions.extract_if(.., |item| level(*item) < highest).collect();
        for reduction in losers.iter().filter_map(|&item| automaton.reduction(conflict.state, item)) {
            lookaheads[reduction].remove(conflict.terminal);
        }
        let winners =
            conflict.reductions.iter().filter(|_| !losers.is_empty()).filter_map(|&item| input.items.production(item));
        decisions.extend(winners.map(|production| Decision {
            terminal: conflict.terminal,
            production,
            outcome: Outcome::Reduce,
        }));
    }
    conflicts.retain(|own| own.shifts.len() + own.reductions.len() > 1);
}
