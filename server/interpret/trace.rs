//! What a parser did, step by step.

use crate::analysis::lr::{Item, StateId};
use crate::grammar::{ProductionId, Symbol, TerminalId};
use crate::limits;

/// How much of the stack a step records. One more entry than this means that there is more.
pub const STACK_SHOWN: usize = 16;

#[derive(Debug, Default)]
pub struct Trace {
    pub steps: Vec<Step>,
    /// Steps past the limit.
    pub omitted: usize,
    is_wanted: bool,
}

#[derive(Debug)]
pub struct Step {
    /// From the top down: what is still to be matched, or what has been read with the state that it led to.
    pub stack: Vec<(Option<Symbol>, Option<StateId>)>,
    /// How many tokens have been read.
    pub position: usize,
    pub event: Event,
}

#[derive(Debug, PartialEq)]
pub enum Event {
    Try(ProductionId),
    /// A dead end: back to the last choice.
    Retreat,
    Predict(ProductionId),
    Match(TerminalId),
    Shift(StateId),
    Reduce(ProductionId),
    /// One of Earley's sets: each item with the position where it began.
    Items(Vec<(Item, usize)>),
    Error,
    Skip,
    Drop(Symbol),
    Insert(TerminalId),
    Accept,
    /// The end was reached, but only after errors.
    Finish,
}

impl Trace {
    pub fn new(is_wanted: bool) -> Trace {
        Trace { is_wanted, ..Trace::default() }
    }

    pub fn is_recording(&self) -> bool {
        self.is_wanted && self.steps.len() < limits::TRACE_ROWS
    }

    pub fn record(
        &mut self,
        stack: impl Iterator<Item = (Option<Symbol>, Option<StateId>)>,
        position: usize,
        event: Event,
    ) {
        if self.is_recording() {
            self.steps.push(Step { stack: stack.take(STACK_SHOWN + 1).collect(), position, event });
        } else {
            self.omitted += usize::from(self.is_wanted);
        }
    }

    /// For a parser whose stack holds symbols alone.
    pub fn record_goals(&mut self, goals: impl Iterator<Item = Symbol>, position: usize, event: Event) {
        self.record(goals.map(|symbol| (Some(symbol), None)), position, event);
    }
}
