//! The fewest insertions and deletions that let a parser go on.
//!
//! The search is breadth-first in the number of edits. It starts some tokens before the error, since the mistake may
//! lie before the place where it shows, and a repair counts once the parser has accepted or is well past the error.

use super::{Repair, Request};
use crate::analysis::budget::{Budget, Stop};
use crate::grammar::{END, TerminalId, TerminalSet};
use crate::limits;

/// How many tokens before the error may be edited.
pub const LOOKBACK: usize = 8;
/// How many tokens must parse after the error and after the last edit.
const CONFIRMATION: usize = 5;

/// A parser whose states can be kept and gone back to.
pub trait Recogniser {
    type State: Clone;

    /// The state after `terminal`, if it can come next. For the end of input, that is acceptance.
    fn feed(
        &mut self,
        state: &Self::State,
        terminal: TerminalId,
        budget: &mut Budget,
    ) -> Result<Option<Self::State>, Stop>;

    fn expected(&mut self, state: &Self::State, budget: &mut Budget) -> Result<TerminalSet, Stop>;
}

#[derive(Clone)]
pub struct Attempt<S> {
    /// The parser just after the last edit.
    pub state: S,
    pub position: usize,
    pub repairs: Vec<Repair>,
}

/// Every place passed, and how many tokens were read, counting the end of input.
type Advance<S> = (Vec<Attempt<S>>, usize);

/// The best repair for the error at token `error`, starting from `state`, which has read `position` tokens.
pub fn search<R: Recogniser>(
    parser: &mut R,
    request: &Request,
    (state, position): (R::State, usize),
    error: usize,
    budget: &Budget,
) -> Option<Attempt<R::State>> {
    let mut search = Search { parser, request, error, budget: budget.part(limits::REPAIR_STEPS) };
    search.run(Attempt { state, position, repairs: Vec::new() }).ok().flatten()
}

struct Search<'a, R> {
    parser: &'a mut R,
    request: &'a Request<'a>,
    error: usize,
    budget: Budget<'a>,
}

impl<R: Recogniser> Search<'_, R> {
    fn run(&mut self, start: Attempt<R::State>) -> Result<Option<Attempt<R::State>>, Stop> {
        let mut level = self.advance(start)?.0;
        for _ in 0..limits::REPAIR_EDITS {
            let mut next_level = Vec::new();
            let mut best: Option<(usize, Attempt<R::State>)> = None;
            // Later places first: an edit at the error is the one that people expect.
            level.sort_by_key(|attempt| std::cmp::Reverse(attempt.position));
            let explored = level.iter().try_for_each(|attempt| {
                for edited in self.edits(attempt)? {
                    let (stops, reach) = self.advance(edited.clone())?;
                    let is_confirmed =
                        reach > self.request.tokens.len() || reach >= self.error.max(edited.position) + CONFIRMATION;
                    if is_confirmed && best.as_ref().is_none_or(|(furthest, _)| reach > *furthest) {
                        best = Some((reach, edited));
                    }
                    next_level.extend(stops);
                }
                Ok(())
            });
            if let Some((_, attempt)) = best {
                return Ok(Some(attempt));
            }
            explored?;
            level = next_level;
        }
        Ok(None)
    }

    fn edits(&mut self, from: &Attempt<R::State>) -> Result<Vec<Attempt<R::State>>, Stop> {
        let with = |state: R::State, position: usize, repair: Repair| Attempt {
            state,
            position,
            repairs: [&from.repairs[..], &[repair]].concat(),
        };
        let mut edited = Vec::new();
        let expected = self.parser.expected(&from.state, &mut self.budget)?;
        for terminal in expected.iter().filter(|&one| one != END && Some(one) != self.request.error_token) {
            let state = self.parser.feed(&from.state, terminal, &mut self.budget)?;
            edited.extend(
                state.map(|state| with(state, from.position, Repair::Insert { terminal, before: from.position })),
            );
        }
        // Deleting after inserting is the same as inserting after deleting.
        let follows_insertion =
            matches!(from.repairs.last(), Some(Repair::Insert { before, .. }) if *before == from.position);
        let can_delete = from.position < self.request.tokens.len() && !follows_insertion;
        edited.extend(can_delete.then(|| with(from.state.clone(), from.position + 1, Repair::Delete(from.position))));
        Ok(edited)
    }

    /// Parses on without edits.
    fn advance(&mut self, mut attempt: Attempt<R::State>) -> Result<Advance<R::State>, Stop> {
        let far_enough = self.error + 8 * CONFIRMATION;
        let mut stops = Vec::new();
        while attempt.position <= self.request.tokens.len().min(far_enough) {
            stops.push(attempt.clone());
            let terminal = self.request.terminal(attempt.position);
            let fed = terminal.map(|terminal| self.parser.feed(&attempt.state, terminal, &mut self.budget));
            let Some(state) = fed.transpose()?.flatten() else {
                break;
            };
            (attempt.state, attempt.position) = (state, attempt.position + 1);
        }
        Ok((stops, attempt.position))
    }
}
