//! The shortest input that brings a predictive parser to a conflict.
//!
//! The parser stands at a rule once all to its left, in each rule above it, has been read. That is shortest if each
//! such symbol derives its shortest sentence, so Dijkstra's algorithm over the rules finds it. Where the conflict needs
//! a terminal to follow the rule, a node also records whether that terminal can follow there.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashMap;

use crate::analysis::ll1::Ll1Conflict;
use crate::analysis::sets::Sets;
use crate::analysis::shortest::Shortest;
use crate::grammar::{END, Grammar, ProductionId, RuleId, TerminalId};

/// Longer input teaches nothing.
const LONGEST: usize = 24;
/// Each terminal that has to follow takes its own pass over the grammar.
const MOST_WORK: usize = 20_000_000;

/// For each conflict, the input before the choice. The conflict's first terminal comes next.
pub fn inputs(
    grammar: &Grammar,
    sets: &Sets,
    conflicts: &[Ll1Conflict],
) -> FxHashMap<[ProductionId; 2], Vec<TerminalId>> {
    let shortest = Shortest::new(grammar);
    let most_passes = 1 + MOST_WORK / (1 + 8 * grammar.productions.len());
    let mut passes: FxHashMap<Option<TerminalId>, Ways> = FxHashMap::default();
    let mut input = |conflict: &Ll1Conflict| {
        let terminal = conflict.terminals[0];
        let starts = |production: ProductionId| sets.can_start(grammar.rhs(production), terminal);
        let must_follow = (!starts(conflict.earlier) || !starts(conflict.later)).then_some(terminal);
        if passes.len() >= most_passes && !passes.contains_key(&must_follow) {
            return None;
        }
        let ways = passes.entry(must_follow).or_insert_with(|| Ways::new(grammar, sets, &shortest, must_follow));
        let mut at = (conflict.rule, true);
        let mut parts = Vec::new();
        while let Some((from, production, position)) = *ways.0.get(&at)? {
            parts.push(shortest.sentence(grammar, &grammar.rhs(production)[..position]));
            at = from;
        }
        Some(parts.into_iter().rev().flatten().collect())
    };
    conflicts.iter().filter_map(|conflict| Some(([conflict.earlier, conflict.later], input(conflict)?))).collect()
}

/// A rule, and whether the wanted terminal can follow it there.
type Place = (RuleId, bool);

/// How each place is best reached: from which place, and by which symbol of which production.
struct Ways(FxHashMap<Place, Option<(Place, ProductionId, usize)>>);

impl Ways {
    fn new(grammar: &Grammar, sets: &Sets, shortest: &Shortest, must_follow: Option<TerminalId>) -> Ways {
        let mut ways = FxHashMap::default();
        let at_start = must_follow.is_none_or(|terminal| terminal == END);
        let mut queue: BinaryHeap<_> =
            grammar.starts.iter().map(|&start| Reverse(((0, 0), (start, at_start), None))).collect();
        while let Some(Reverse(((distance, depth), place, way))) = queue.pop() {
            if ways.contains_key(&place) || depth > 8 * LONGEST {
                continue;
            }
            ways.insert(place, way);
            for &production in &grammar.rules[place.0].productions {
                let rhs = grammar.rhs(production);
                let mut can_follow = vec![place.1; rhs.len()];
                for position in (1..rhs.len()).rev() {
                    let starts = must_follow.is_none_or(|terminal| sets.starts_with(rhs[position], terminal));
                    can_follow[position - 1] = starts || (can_follow[position] && sets.is_nullable(rhs[position]));
                }
                let mut distance = Some(distance);
                for (position, symbol) in rhs.iter().enumerate() {
                    let Some(so_far) = distance.filter(|&distance| distance <= LONGEST) else { break };
                    if let Some(rule) = symbol.rule() {
                        let way = Some((place, production, position));
                        queue.push(Reverse(((so_far, depth + 1), (rule, can_follow[position]), way)));
                    }
                    distance = shortest.length_of(&[*symbol]).map(|length| length.saturating_add(so_far));
                }
            }
        }
        Ways(ways)
    }
}
