//! The table-driven LL(1) parser, with panic-mode recovery on FOLLOW sets.

use index_vec::IndexVec;

use super::trace::Event;
use super::{InputError, Recovery, Request, Run, tree_of_leftmost};
use crate::analysis::budget::{Budget, Stop};
use crate::analysis::{TopDown, ll1};
use crate::grammar::{END, ProductionId, RuleId, Symbol, TerminalId};
use crate::limits;

pub fn parse(top_down: &TopDown, request: &Request, budget: &mut Budget) -> Result<Run, Stop> {
    let TopDown { grammar, sets } = top_down;
    let mut run = Run::new(grammar, request);
    let mut rows: IndexVec<RuleId, Option<Vec<(TerminalId, ProductionId)>>> = grammar.per_rule(None);
    let mut stack = vec![Symbol::Terminal(END), Symbol::Rule(grammar.starts[0])];
    let mut derivation = Vec::new();
    // Where the derivation stood at the last match. Until the next one, further errors follow from the first.
    let (mut position, mut since_match, mut is_recovering) = (0, 0, false);
    while let Some(&top) = stack.last() {
        let next = request.terminal(position);
        let mut predicted = |rule: RuleId| {
            // In a cell with a conflict, the earlier alternative is taken.
            let row = rows[rule].get_or_insert_with(|| ll1::row(grammar, sets, rule));
            row.get(row.partition_point(|cell| Some(cell.0) < next))
                .filter(|cell| Some(cell.0) == next)
                .map(|cell| Event::Predict(cell.1))
        };
        let event = match top {
            Symbol::Terminal(END) if next == Some(END) && stack.len() == 1 => {
                Some(if run.errors.is_empty() { Event::Accept } else { Event::Finish })
            }
            Symbol::Terminal(terminal) => (next == Some(terminal)).then_some(Event::Match(terminal)),
            Symbol::Rule(rule) => predicted(rule),
        };
        if event.is_none() && !std::mem::replace(&mut is_recovering, true) {
            // Rules that vanished on this token could have gone on, too.
            let mut expected = grammar.no_terminals();
            derivation[since_match..]
                .iter()
                .for_each(|&production| expected.add_all(&sets.first[grammar.lhs(production)]));
            let _ = stack.iter().rev().all(|&symbol| sets.add_first(&[symbol], &mut expected));
            run.trace.record_goals(stack.iter().rev().copied(), position, Event::Error);
            let goes_on = request.recover && run.errors.len() + 1 < limits::INPUT_ERRORS;
            run.errors.push(InputError {
                at: position,
                expected,
                recovery: if goes_on { Recovery::Synchronised { skipped: 0 } } else { Recovery::None },
            });
            if !goes_on {
                return Ok(run);
            }
        }
        let can_follow = |rule: RuleId| next.is_some_and(|next| sets.follow[rule].contains(next));
        let event = event.unwrap_or(match top {
            _ if next == Some(END) => Event::Drop(top),
            Symbol::Rule(rule) if can_follow(rule) && stack.len() > 2 => Event::Drop(top),
            Symbol::Terminal(terminal) if terminal != END && next.is_some() => Event::Drop(top),
            _ => Event::Skip,
        });
        let top = || stack.iter().rev().take(super::trace::STACK_SHOWN + 1).copied().collect::<Vec<_>>();
        let stack_before = run.trace.is_recording().then(top);
        let position_before = position;
        budget.spend(1)?;
        match event {
            Event::Skip => {
                position += 1;
                if let Some(Recovery::Synchronised { skipped }) = run.errors.last_mut().map(|error| &mut error.recovery)
                {
                    *skipped += 1;
                }
            }
            Event::Predict(production) => {
                budget.spend(grammar.rhs(production).len())?;
                stack.pop();
                stack.extend(grammar.rhs(production).iter().rev());
                derivation.push(production);
            }
            Event::Match(_) => {
                stack.pop();
                (position, since_match, is_recovering) = (position + 1, derivation.len(), false);
            }
            _ => stack.truncate(stack.len() - 1),
        }
        run.trace.record_goals(stack_before.into_iter().flatten(), position_before, event);
    }
    run.trees.extend(run.errors.is_empty().then(|| tree_of_leftmost(grammar, &derivation)));
    Ok(run)
}
