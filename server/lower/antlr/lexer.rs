//! Running ANTLR's lexer rules. Actions are passed over, and predicates hold.

use std::cell::Cell;

use itertools::Itertools;

use super::program::Program;
use super::rules::{Alternative, Atom, Item, Rule};
use crate::grammar::Repeat;

pub struct Matcher<'a> {
    program: &'a Program,
    text: &'a str,
    steps_left: Cell<usize>,
}

#[derive(Clone, Copy)]
struct Call {
    ignores_case: bool,
    depth: usize,
}

impl<'a> Matcher<'a> {
    pub fn new(program: &'a Program, text: &'a str, steps: usize) -> Matcher<'a> {
        Matcher { program, text, steps_left: Cell::new(steps) }
    }

    pub fn is_exhausted(&self) -> bool {
        self.steps_left.get() == 0
    }

    /// The end of the longest match from `start`, and the first alternative that has it.
    pub fn longest<'r>(&self, rule: &'r Rule, start: usize) -> Option<(usize, &'r Alternative)> {
        let call = Call { ignores_case: rule.ignores_case, depth: 0 };
        let ends = rule
            .alternatives
            .iter()
            .rev()
            .filter_map(|own| Some((self.sequence(&own.items, vec![start], call).pop()?, own)));
        ends.max_by_key(|own| own.0)
    }

    fn choice(&self, alternatives: &[Alternative], starts: &[usize], call: Call) -> Vec<usize> {
        const DEEPEST: usize = 400;
        if call.depth > DEEPEST {
            self.steps_left.set(0);
        }
        let call = Call { depth: call.depth + 1, ..call };
        alternatives
            .iter()
            .flat_map(|own| self.sequence(&own.items, starts.to_vec(), call))
            .sorted_unstable()
            .dedup()
            .collect()
    }

    /// All places that the items can reach from `places`, in order.
    fn sequence(&self, items: &[Item], mut places: Vec<usize>, call: Call) -> Vec<usize> {
        for (index, item) in items.iter().enumerate() {
            if places.is_empty() {
                break;
            }
            let rest = &items[index + 1..];
            let mut round = if item.repeat.may_skip() { places } else { self.atom(item, &places, call) };
            let (mut reached, mut rounds_left) = (
                Vec::new(),
                if item.repeat.loops() { usize::MAX } else { usize::from(item.repeat == Repeat::Optional) },
            );
            while !round.is_empty() {
                // What a block or a fragment is followed by is not known here, so at its end a loop takes any length.
                if !item.is_greedy && (call.depth == 0 || !rest.is_empty()) {
                    let ends = self.sequence(
                        rest,
                        round.clone(),
                        Call { depth: call.depth + usize::from(call.depth > 0), ..call },
                    );
                    if !ends.is_empty() {
                        return ends;
                    }
                } else {
                    reached.extend(&round);
                }
                let Some(fewer) = rounds_left.checked_sub(1) else { break };
                let lowest = round[0];
                (round, rounds_left) = (self.atom(item, &round, call), fewer);
                round.retain(|&own| own > lowest);
            }
            places = reached.into_iter().sorted_unstable().dedup().collect();
        }
        places
    }

    fn atom(&self, item: &Item, starts: &[usize], call: Call) -> Vec<usize> {
        let Some(left) = self.steps_left.get().checked_sub(starts.len()).filter(|&own| own > 0) else {
            self.steps_left.set(0);
            return Vec::new();
        };
        self.steps_left.set(left);
        let one = |at: usize, fits: &dyn Fn(u32) -> bool| {
            let own = self.text[at..].chars().next()?;
            let cases = own.to_lowercase().chain(own.to_uppercase()).filter(|_| call.ignores_case);
            cases.chain([own]).any(|own| fits(u32::from(own))).then_some(at + own.len_utf8())
        };
        let each = |step: &dyn Fn(usize) -> Option<usize>| starts.iter().filter_map(|&at| step(at)).collect();
        match &item.atom {
            Atom::Name(name) if &*name.text == "EOF" => each(&|at| Some(at).filter(|&at| at == self.text.len())),
            Atom::Name(name) => self.program.rule(&name.text).map_or(Vec::new(), |rule| {
                self.choice(&rule.alternatives, starts, Call { ignores_case: rule.ignores_case, ..call })
            }),
            Atom::Literal(_, codes) => each(&|at| codes.iter().try_fold(at, |at, &code| one(at, &|own| own == code))),
            Atom::Set(ranges) => each(&|at| one(at, &|own| ranges.iter().any(|range| range.contains(&own)))),
            Atom::Any => each(&|at| one(at, &|_| true)),
            Atom::Not(inner) => each(&|at| one(at, &|_| true).filter(|_| self.atom(inner, &[at], call).is_empty())),
            Atom::Block(inner) => self.choice(inner, starts, call),
            Atom::Action { .. } => starts.to_vec(),
        }
    }
}
