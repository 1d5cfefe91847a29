//! Why a conflict is there: its kind, and two derivations that show it.

mod context;
pub mod provenance;
pub mod reach;
mod replay;
mod search;

use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use context::Context;
use rayon::prelude::*;
use search::{Goal, Move, Search};

use super::budget::{Budget, Stop};
use super::lr::groups::{ConflictGroup, Pair};
use super::lr::{Base, Item, Prepared, StateId, Table};
use crate::grammar::{TerminalSet, Tree};
use crate::limits;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    Ambiguous,
    /// LR(1) would not have the conflict.
    Merge,
    /// No ambiguity parts here. If a small number of tokens is known to decide, this is it.
    Lookahead(Option<u8>),
    Unknown,
}

impl Verdict {
    pub fn name(self) -> &'static str {
        match self {
            Verdict::Ambiguous => "ambiguous",
            Verdict::Merge => "lalr-merge",
            Verdict::Lookahead(_) => "lookahead",
            Verdict::Unknown => "unknown",
        }
    }
}

#[derive(Debug)]
pub struct Explanation {
    pub verdict: Verdict,
    /// Which of the group's pairs the examples are for.
    pub pair: usize,
    /// The rival's derivation, then the reduction's.
    pub examples: [Example; 2],
}

#[derive(Clone, Debug)]
pub struct Example {
    pub tree: Tree,
    /// How many leaves are left of the conflict point.
    pub point: usize,
}

/// Explains each of one or more groups, on all cores. Past the limit on their number, the rest get `None`.
pub fn explain(
    input: &Prepared,
    base: &Base,
    table: &Table,
    groups: &[Arc<ConflictGroup>],
    cancelled: &AtomicBool,
) -> Result<Vec<Option<Arc<Explanation>>>, Stop> {
    let context = Context::new(input, base, table);
    let explained = groups.len().min(limits::EXPLAINED_CONFLICTS);
    let steps = limits::SEARCH_STEPS_PER_CONFLICT.min(limits::SEARCH_STEPS_PER_FILE / explained);
    let explain_one = |(index, group): (usize, &Arc<ConflictGroup>)| match index < explained {
        true => {
            Investigation { context: &context, group, steps, cancelled }.conclude().map(|found| found.map(Arc::new))
        }
        false => Ok(None),
    };
    groups.par_iter().enumerate().with_max_len(1).map(explain_one).collect()
}

struct Investigation<'a> {
    context: &'a Context<'a>,
    group: &'a ConflictGroup,
    steps: usize,
    cancelled: &'a AtomicBool,
}

enum Answer {
    Found(Vec<Move>),
    Impossible,
    GaveUp,
}

impl Investigation<'_> {
    fn conclude(&self) -> Result<Option<Explanation>, Stop> {
        let pairs = &self.group.pairs;
        // Most ambiguities are shallow, so every pair gets a quick look before any gets a long one.
        let mut verdicts = vec![Verdict::Unknown; pairs.len()];
        for (share, most_pairs) in [(64, 16), (2, 1), (8, 4)] {
            let open = (0..pairs.len()).filter(|&index| verdicts[index] == Verdict::Unknown);
            for index in Vec::from_iter(open.take(most_pairs)) {
                match self.search(&pairs[index], Goal::Ambiguity, &mut self.budget(share))? {
                    Answer::Found(moves) => return Ok(Some(self.explanation(Verdict::Ambiguous, index, &moves, 2))),
                    Answer::Impossible => verdicts[index] = Verdict::Lookahead(None),
                    Answer::GaveUp => {}
                }
            }
            if share == 64 {
                self.count_deciding_tokens(&mut verdicts)?;
            }
        }
        // The group is as bad as its worst pair.
        let badness = |verdict: Verdict| match verdict {
            Verdict::Merge => 0,
            Verdict::Lookahead(tokens) => tokens.unwrap_or(u8::MAX - 1),
            _ => u8::MAX,
        };
        let worst = (0..pairs.len()).rev().max_by_key(|&index| badness(verdicts[index])).expect("a group has a pair");
        for sides in [2, 1, 0].into_iter().filter(|&sides| sides < 2 || verdicts[worst] != Verdict::Merge) {
            let mut budget = if sides == 0 {
                Budget::new(limits::SEARCH_STEPS_PER_CONFLICT, self.cancelled)
            } else {
                self.budget(4)
            };
            if let Answer::Found(moves) = self.search(&pairs[worst], Goal::Examples { sides }, &mut budget)? {
                return Ok(Some(self.explanation(verdicts[worst], worst, &moves, sides)));
            }
        }
        Ok(None)
    }

    /// Finds, for each pair, the fewest tokens on which its two sides cannot agree.
    fn count_deciding_tokens(&self, verdicts: &mut [Verdict]) -> Result<(), Stop> {
        const MOST_TOKENS: u8 = 4;
        let mut budget = self.budget(4);
        for (pair, verdict) in self.group.pairs.iter().zip(verdicts) {
            for tokens in 1..=MOST_TOKENS {
                match self.search(pair, Goal::Tokens(tokens), &mut budget)? {
                    Answer::Found(_) => continue,
                    Answer::Impossible if tokens == 1 => *verdict = Verdict::Merge,
                    Answer::Impossible => *verdict = Verdict::Lookahead(Some(tokens)),
                    Answer::GaveUp => return Ok(()),
                }
                break;
            }
        }
        Ok(())
    }

    fn budget(&self, share: usize) -> Budget<'_> {
        Budget::new(self.steps / share, self.cancelled)
    }

    fn search(&self, pair: &Pair, goal: Goal, budget: &mut Budget) -> Result<Answer, Stop> {
        let mut terminals: TerminalSet = self.context.input.grammar.no_terminals();
        terminals.extend(pair.terminals.iter().copied());
        let states: Vec<StateId> = pair.states.iter().map(|&state| self.context.core[state]).collect();
        match Search::run(self.context, goal, (sides(pair), states, &terminals), budget) {
            Ok(Some(moves)) => Ok(Answer::Found(moves)),
            Ok(None) => Ok(Answer::Impossible),
            Err(Stop::Cancelled) => Err(Stop::Cancelled),
            Err(_) => Ok(Answer::GaveUp),
        }
    }

    fn explanation(&self, verdict: Verdict, pair: usize, moves: &[Move], matched_sides: usize) -> Explanation {
        Explanation {
            verdict,
            pair,
            examples: replay::examples(self.context, sides(&self.group.pairs[pair]), moves, matched_sides),
        }
    }
}

fn sides(pair: &Pair) -> [Item; 2] {
    [pair.rival, pair.reduce]
}
