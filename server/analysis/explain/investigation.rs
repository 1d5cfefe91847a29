//! The questions that are put to the pairs of one group of conflicts, and the steps that each may take.

use std::sync::atomic::AtomicBool;

use super::context::Context;
use super::search::{Goal, Move, Search};
use super::{Explanation, Verdict, noncanonical, replay};
use crate::analysis::budget::{Budget, Stop};
use crate::analysis::lr::groups::Pair;
use crate::analysis::lr::{Item, StateId};
use crate::grammar::TerminalSet;
use crate::limits;

pub struct Investigation<'a> {
    context: &'a Context<'a>,
    pairs: &'a [Pair],
    steps: usize,
    cancelled: &'a AtomicBool,
    pub verdicts: Vec<Verdict>,
    /// For an ambiguous pair, the moves that prove it.
    proofs: Vec<Vec<Move>>,
}

enum Answer {
    Found(Vec<Move>),
    Impossible,
    GaveUp,
}

impl<'a> Investigation<'a> {
    pub fn new(context: &'a Context, pairs: &'a [Pair], steps: usize, cancelled: &'a AtomicBool) -> Investigation<'a> {
        let (verdicts, proofs) = (vec![Verdict::Unknown; pairs.len()], vec![Vec::new(); pairs.len()]);
        Investigation { context, pairs, steps, cancelled, verdicts, proofs }
    }

    pub fn is_ambiguous(&self) -> bool {
        self.verdicts.contains(&Verdict::Ambiguous)
    }

    fn unknown(&self, most: usize) -> Vec<usize> {
        (0..self.pairs.len()).filter(|&index| self.verdicts[index] == Verdict::Unknown).take(most).collect()
    }

    /// Gives each of `most_pairs` one `share` of the steps.
    pub fn seek_ambiguity(&mut self, share: usize, most_pairs: usize, stops_at_first: bool) -> Result<(), Stop> {
        for index in self.unknown(most_pairs) {
            if stops_at_first && self.is_ambiguous() {
                break;
            }
            match self.search(index, Goal::Ambiguity, &mut self.budget(share))? {
                Answer::Found(moves) => (self.verdicts[index], self.proofs[index]) = (Verdict::Ambiguous, moves),
                Answer::Impossible => self.verdicts[index] = Verdict::Lookahead(None),
                Answer::GaveUp => {}
            }
        }
        Ok(())
    }

    /// Finds, for each pair, the fewest tokens on which its two sides cannot agree.
    pub fn count_deciding_tokens(&mut self, share: usize) -> Result<(), Stop> {
        let mut budget = self.budget(share);
        for index in 0..self.pairs.len() {
            let most = if self.verdicts[index] == Verdict::Ambiguous { 0 } else { Verdict::MOST_TOKENS };
            for tokens in 1..=most {
                self.verdicts[index] = match self.search(index, Goal::Tokens(tokens), &mut budget)? {
                    Answer::Found(_) => continue,
                    Answer::Impossible if tokens == 1 => Verdict::Merge,
                    Answer::Impossible => Verdict::Lookahead(Some(tokens)),
                    Answer::GaveUp => return Ok(()),
                };
                break;
            }
        }
        Ok(())
    }

    /// For a grammar that is known to have no ambiguity.
    pub fn take_as_unambiguous(&mut self) {
        self.unknown(usize::MAX).into_iter().for_each(|index| self.verdicts[index] = Verdict::Lookahead(None));
    }

    /// Goes through the pairs until one cannot be proved unambiguous. They share the steps.
    pub fn rule_out_ambiguity(&mut self, share: usize) -> Result<(), Stop> {
        if !self.unknown(1).is_empty() && self.context.is_plainly_unambiguous() {
            self.take_as_unambiguous();
        }
        let mut budget = self.budget(share);
        for index in self.unknown(usize::MAX) {
            let (items, states, terminals) = self.start(index);
            match noncanonical::is_unambiguous(self.context, (items, states, &terminals), &mut budget) {
                Ok(true) => self.verdicts[index] = Verdict::Lookahead(None),
                Err(Stop::Cancelled) => return Err(Stop::Cancelled),
                _ => break,
            }
        }
        Ok(())
    }

    /// Several pairs are as bad as the worst of them.
    pub fn worst(&self, among: impl DoubleEndedIterator<Item = usize>) -> Option<usize> {
        among.rev().max_by_key(|&index| match self.verdicts[index] {
            Verdict::Merge => 0,
            Verdict::Lookahead(tokens) => tokens.unwrap_or(u8::MAX - 2),
            Verdict::Unknown => u8::MAX - 1,
            Verdict::Ambiguous => u8::MAX,
        })
    }

    /// The verdict on one pair with its two derivations, unless even they cannot be found.
    pub fn explanation(&self, index: usize) -> Result<Option<Explanation>, Stop> {
        let (verdict, items) = (self.verdicts[index], self.start(index).0);
        let is_unbounded = matches!(verdict, Verdict::Lookahead(None) | Verdict::Unknown)
            && matches!(self.search(index, Goal::Unbounded, &mut self.budget(64))?, Answer::Found(_));
        let explanation = |moves: &[Move], sides: usize| {
            let examples = replay::examples(self.context, items, moves, sides);
            Ok(Some(Explanation { verdict, is_unbounded, items, examples }))
        };
        let goals = match verdict {
            Verdict::Ambiguous => return explanation(&self.proofs[index], 2),
            Verdict::Merge => Vec::from_iter([1, 0].map(|sides| Goal::Examples { sides })),
            Verdict::Lookahead(Some(tokens)) if self.context.is_top_down => vec![Goal::Tokens(tokens - 1)],
            _ if self.context.is_top_down => vec![Goal::Tokens(1)],
            _ => Vec::from_iter([2, 1, 0].map(|sides| Goal::Examples { sides })),
        };
        for goal in goals {
            let sides = if let Goal::Examples { sides } = goal { sides } else { 2 };
            let steps = if sides == 0 { limits::SEARCH_STEPS_PER_CONFLICT } else { self.steps / 4 };
            if let Answer::Found(moves) = self.search(index, goal, &mut Budget::new(steps, self.cancelled))? {
                return explanation(&moves, sides);
            }
        }
        Ok(None)
    }

    fn budget(&self, share: usize) -> Budget<'a> {
        Budget::new(self.steps / share, self.cancelled)
    }

    fn start(&self, index: usize) -> ([Item; 2], Vec<StateId>, TerminalSet) {
        let pair = &self.pairs[index];
        let mut terminals = self.context.input.grammar.no_terminals();
        terminals.extend(pair.terminals.iter().copied());
        ([pair.rival, pair.reduce], pair.states.iter().map(|&state| self.context.core[state]).collect(), terminals)
    }

    fn search(&self, index: usize, goal: Goal, budget: &mut Budget) -> Result<Answer, Stop> {
        let (items, states, terminals) = self.start(index);
        match Search::run(self.context, goal, (items, states, &terminals), budget) {
            Ok(Some(moves)) => Ok(Answer::Found(moves)),
            Ok(None) => Ok(Answer::Impossible),
            Err(Stop::Cancelled) => Err(Stop::Cancelled),
            Err(_) => Ok(Answer::GaveUp),
        }
    }
}
