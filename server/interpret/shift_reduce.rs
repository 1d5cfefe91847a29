//! The LR parser. In a cell with a conflict it does what Yacc does: shift, or else reduce the earliest production.

use std::collections::VecDeque;

use super::repair::{self, LOOKBACK, Recogniser};
use super::stack::{Stack, Stacks};
use super::trace::{Event, Trace};
use super::{InputError, Recovery, Repair, Request, Run};
use crate::analysis::budget::{Budget, Stop};
use crate::analysis::lr::{Action, Prepared, StateId, Table};
use crate::grammar::{END, NodeId, Symbol, TerminalId, TerminalSet, Tree};
use crate::limits;

/// A state with the tree of the symbol that led to it.
type Frame = (StateId, Option<NodeId>);

struct Machine<'a> {
    input: &'a Prepared,
    table: &'a Table,
    stacks: Stacks<Frame>,
    tree: Tree,
}

pub fn parse(input: &Prepared, table: &Table, request: &Request, budget: &mut Budget) -> Result<Run, Stop> {
    let mut machine = Machine { input, table, stacks: Stacks::new(), tree: Tree::default() };
    let mut run = Run::new(&input.grammar, request);
    let (mut stack, mut position) = (machine.stacks.push(Stack::EMPTY, (StateId::new(0), None)), 0);
    let mut recent: VecDeque<(Stack, usize)> = VecDeque::new();
    while position <= request.tokens.len() {
        recent.pop_front_if(|(_, earliest)| *earliest + LOOKBACK < position);
        recent.push_back((stack, position));
        if let Some(next) = machine.step(stack, request.terminal(position), Some((&mut run.trace, position)), budget)? {
            (stack, position) = (next, position + 1);
            continue;
        }
        let mut expected = machine.expected(&stack, budget)?;
        request.error_token.into_iter().for_each(|token| expected.remove(token));
        let mut error = InputError { at: position, expected, recovery: Recovery::None };
        if request.recover && run.errors.len() + 1 < limits::INPUT_ERRORS {
            if let Some((resumed, at)) =
                machine.use_error_production(stack, position, request, &mut run.trace, budget)?
            {
                error.recovery = Recovery::ErrorProduction { skipped: at - position };
                (stack, position) = (resumed, at);
            } else if let Some(repaired) = repair::search(&mut machine, request, recent[0], position, budget) {
                if run.trace.is_recording() {
                    machine.replay(&recent, &repaired.repairs, request, &mut run.trace, budget)?;
                }
                (stack, position, error.recovery) =
                    (repaired.state, repaired.position, Recovery::Repaired(repaired.repairs));
            }
        }
        recent.clear();
        let gives_up = error.recovery == Recovery::None;
        run.errors.push(error);
        if gives_up {
            return Ok(run);
        }
    }
    match (machine.stacks.pop(stack).and_then(|((_, root), _)| root), run.trace.steps.last_mut()) {
        (Some(root), _) if run.errors.is_empty() => {
            machine.tree.root = root;
            run.trees.push(machine.tree);
        }
        (_, Some(last)) if last.event == Event::Accept => last.event = Event::Finish,
        _ => {}
    }
    Ok(run)
}

impl Machine<'_> {
    fn state(&self, stack: Stack) -> StateId {
        self.stacks.pop(stack).map_or(StateId::new(0), |((state, _), _)| state)
    }

    /// Reduces as long as `terminal` says so, then shifts it.
    fn step(
        &mut self,
        mut stack: Stack,
        terminal: Option<TerminalId>,
        mut trace: Option<(&mut Trace, usize)>,
        budget: &mut Budget,
    ) -> Result<Option<Stack>, Stop> {
        let grammar = &self.input.grammar;
        // Where a conflict is settled the wrong way, the parser can reduce for ever without getting anywhere.
        let (mut height, mut lowest, mut idle) = (0isize, 0isize, 0);
        loop {
            budget.spend(1)?;
            (lowest, idle) = if height < lowest { (height, 0) } else { (lowest, idle + 1) };
            if idle > 1000 + 10 * grammar.productions.len() {
                return Err(Stop::TooManySteps);
            }
            let action = terminal
                .and_then(|terminal| self.table.actions(self.input, self.state(stack), terminal).first().copied());
            if let Some((trace, position)) = &mut trace {
                let event = match action {
                    None => Event::Error,
                    Some(Action::Accept) => Event::Accept,
                    Some(Action::Shift(state)) => Event::Shift(state),
                    Some(Action::Reduce(production)) => Event::Reduce(production),
                };
                self.record(trace, stack, *position, event);
            }
            match action.zip(terminal) {
                None => return Ok(None),
                Some((Action::Accept, _)) => return Ok(Some(stack)),
                Some((Action::Shift(state), terminal)) => {
                    stack = self.stacks.push(stack, (state, Some(self.tree.leaf(Symbol::Terminal(terminal)))));
                    // A rule may name the end of input, which then stays next.
                    if terminal != END {
                        return Ok(Some(stack));
                    }
                }
                Some((Action::Reduce(production), _)) => {
                    let mut children = Vec::with_capacity(grammar.rhs(production).len());
                    for _ in grammar.rhs(production) {
                        let Some(((_, node), below)) = self.stacks.pop(stack) else { break };
                        children.extend(node);
                        stack = below;
                    }
                    children.reverse();
                    height += 1 - children.len() as isize;
                    let Some(state) =
                        self.table.automaton.target(self.state(stack), Symbol::Rule(grammar.lhs(production)))
                    else {
                        return Ok(None);
                    };
                    stack = self.stacks.push(stack, (state, Some(self.tree.branch(grammar, production, &children))));
                }
            }
        }
    }

    fn record(&self, trace: &mut Trace, stack: Stack, position: usize, event: Event) {
        let frames =
            self.stacks.iter(stack).map(|(state, node)| (node.map(|node| self.tree[node].symbol), Some(state)));
        trace.record(frames, position, event);
    }

    /// Traces the way from the first repair to the last. `recent` has the stack at each place where they can begin.
    fn replay(
        &mut self,
        recent: &VecDeque<(Stack, usize)>,
        repairs: &[Repair],
        request: &Request,
        trace: &mut Trace,
        budget: &mut Budget,
    ) -> Result<(), Stop> {
        let place = |&(Repair::Insert { before: at, .. } | Repair::Delete(at)): &Repair| at;
        let begun = recent.iter().find(|(_, at)| Some(*at) == repairs.first().map(place));
        let Some(&(mut stack, mut position)) = begun else { return Ok(()) };
        for repair in repairs {
            for at in position..place(repair) {
                stack = self.step(stack, request.terminal(at), Some((trace, at)), budget)?.unwrap_or(stack);
            }
            position = place(repair);
            if let &Repair::Insert { terminal, .. } = repair {
                self.record(trace, stack, position, Event::Insert(terminal));
                stack = self.step(stack, Some(terminal), Some((trace, position)), budget)?.unwrap_or(stack);
            } else {
                self.record(trace, stack, position, Event::Skip);
                position += 1;
            }
        }
        Ok(())
    }

    /// Yacc's recovery: pop until `error` can be shifted, then skip input until a token fits.
    fn use_error_production(
        &mut self,
        mut stack: Stack,
        position: usize,
        request: &Request,
        trace: &mut Trace,
        budget: &mut Budget,
    ) -> Result<Option<(Stack, usize)>, Stop> {
        let Some(token) = request.error_token else { return Ok(None) };
        while self.feed(&stack, token, budget)?.is_none() {
            match self.stacks.pop(stack).filter(|(_, below)| *below != Stack::EMPTY) {
                Some((_, below)) => stack = below,
                None => return Ok(None),
            }
        }
        let Some(shifted) = self.feed(&stack, token, budget)? else { return Ok(None) };
        for at in position..=request.tokens.len() {
            if self.step(shifted, request.terminal(at), None, budget)?.is_some() {
                self.record(trace, stack, position, Event::Insert(token));
                (position..at).for_each(|skipped| trace.record(std::iter::empty(), skipped, Event::Skip));
                return Ok(Some((shifted, at)));
            }
        }
        Ok(None)
    }
}

impl Recogniser for Machine<'_> {
    type State = Stack;

    fn feed(&mut self, stack: &Stack, terminal: TerminalId, budget: &mut Budget) -> Result<Option<Stack>, Stop> {
        self.step(*stack, Some(terminal), None, budget)
    }

    /// Each terminal is tried, since a merged state can reduce on one that then cannot be shifted.
    fn expected(&mut self, stack: &Stack, budget: &mut Budget) -> Result<TerminalSet, Stop> {
        let (state, automaton) = (self.state(*stack), &self.table.automaton);
        let mut expected = self.input.grammar.no_terminals();
        automaton.add_shifted(&self.input.items, state, &mut expected);
        automaton.reductions_of(state).for_each(|reduction| expected.add_all(&self.table.lookaheads[reduction]));
        for terminal in expected.clone().iter() {
            if self.feed(stack, terminal, budget)?.is_none() {
                expected.remove(terminal);
            }
        }
        Ok(expected)
    }
}
