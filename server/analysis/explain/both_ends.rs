//! A proof that a grammar is unambiguous by reading it from both ends, as palindromes need.
//!
//! Two trees for one text either use different alternatives for some part of it, or split one alternative in different
//! places (Brabrand, Giegerich and Møller 2007). The first cannot be if the alternatives differ in their first or last
//! terminal. The second cannot be if at most one symbol of the alternative varies in length.

use itertools::Itertools;

use crate::analysis::lr::Prepared;
use crate::analysis::shortest::Shortest;
use crate::grammar::{RuleId, Symbol, TerminalSet};

/// A larger grammar is never this simple.
const MOST_PRODUCTIONS: usize = 200;

pub fn is_unambiguous(input: &Prepared) -> bool {
    let (grammar, sets) = (&input.grammar, &input.sets);
    if grammar.productions.len().max(grammar.rules.len()) > MOST_PRODUCTIONS {
        return false;
    }
    let sides = |rule: RuleId| input.items.initial[rule].iter().map(|&item| input.items.rest(item));
    let shortest = Shortest::new(grammar);
    let (mut varies, mut last) = (grammar.per_rule(false), grammar.per_rule(grammar.no_terminals()));
    let last_of = |last: &index_vec::IndexVec<RuleId, TerminalSet>, side: &[Symbol]| {
        let mut found = grammar.no_terminals();
        for &symbol in side.iter().rev().take_while_inclusive(|&&symbol| sets.is_nullable(symbol)) {
            match symbol {
                Symbol::Terminal(terminal) => found.insert(terminal),
                Symbol::Rule(rule) => found.add_all(&last[rule]),
            }
        }
        found
    };
    // Each round carries the facts one rule further.
    for rule in grammar.rules.indices().cycle().take(grammar.rules.len().pow(2)) {
        varies[rule] = !sides(rule).map(|side| shortest.length_of(side)).all_equal()
            || sides(rule).flatten().filter_map(|symbol| symbol.rule()).any(|part| varies[part]);
        for side in sides(rule) {
            let found = last_of(&last, side);
            last[rule].add_all(&found);
        }
    }
    let ends = |side: &[Symbol]| {
        let mut first = grammar.no_terminals();
        (sets.add_first(side, &mut first), first, last_of(&last, side))
    };
    let splits_one_way =
        |side: &[Symbol]| side.iter().filter_map(|symbol| symbol.rule()).filter(|&part| varies[part]).count() <= 1;
    grammar.rules.indices().all(|rule| {
        let all = sides(rule).map(ends).collect_vec();
        let differ = |(index, (is_empty, first, last)): (usize, &(bool, TerminalSet, TerminalSet))| {
            all[..index].iter().all(|other| !(*is_empty && other.0 || first.meets(&other.1) && last.meets(&other.2)))
        };
        sides(rule).all(splits_one_way) && all.iter().enumerate().all(differ)
    })
}
