//! What ends a long computation early.

use std::sync::atomic::{AtomicBool, Ordering};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stop {
    /// The text has changed, and nobody wants the answer.
    Cancelled,
    TooManyStates,
    TooManySteps,
    TooManyTokenStates,
    TooManyProductions,
    /// The general parser has filled its chart.
    TooManyItems,
}

pub struct Budget<'a> {
    left: usize,
    cancelled: &'a AtomicBool,
}

impl<'a> Budget<'a> {
    pub fn new(steps: usize, cancelled: &'a AtomicBool) -> Budget<'a> {
        Budget { left: steps, cancelled }
    }

    /// A budget of its own that is cancelled along with this one.
    pub fn part(&self, steps: usize) -> Budget<'a> {
        Budget::new(steps, self.cancelled)
    }

    pub fn spend(&mut self, steps: usize) -> Result<(), Stop> {
        if self.cancelled.load(Ordering::Relaxed) {
            return Err(Stop::Cancelled);
        }
        self.left = self.left.checked_sub(steps).ok_or(Stop::TooManySteps)?;
        Ok(())
    }
}
