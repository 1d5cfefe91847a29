//! Stacks that share their lower parts, so that keeping one to go back to costs nothing.

use std::hash::Hash;

use rustc_hash::FxHashMap;

use crate::analysis::lr::{Action, Automaton, StateId};
use crate::grammar::{Grammar, Symbol};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Stack(u32);

impl Stack {
    pub const EMPTY: Stack = Stack(0);
}

pub struct Stacks<T>(Vec<(T, Stack)>);

impl<T: Copy> Stacks<T> {
    pub fn new() -> Stacks<T> {
        Stacks(Vec::new())
    }

    pub fn push(&mut self, below: Stack, top: T) -> Stack {
        self.0.push((top, below));
        Stack(self.0.len() as u32)
    }

    /// Pushes `values` so that the first is on top.
    pub fn push_all(&mut self, below: Stack, values: &[T]) -> Stack {
        values.iter().rev().fold(below, |stack, &value| self.push(stack, value))
    }

    pub fn pop(&self, stack: Stack) -> Option<(T, Stack)> {
        self.0.get((stack.0 as usize).checked_sub(1)?).copied()
    }

    /// From the top down.
    pub fn iter(&self, stack: Stack) -> impl Iterator<Item = T> + '_ {
        std::iter::successors(self.pop(stack), |&(_, below)| self.pop(below)).map(|(value, _)| value)
    }

    /// Forgets every stack that was made after `stack`.
    pub fn release_after(&mut self, stack: Stack) {
        self.0.truncate(stack.0 as usize);
    }

    pub fn len(&self) -> usize {
        self.0.len()
    }

    pub fn newest(&self) -> Stack {
        Stack(self.0.len() as u32)
    }
}

impl Stacks<StateId> {
    pub fn top(&self, stack: Stack) -> StateId {
        self.pop(stack).expect("an LR stack keeps its start state").0
    }

    /// The stack of an LR parser after a shift or a reduction. `None` if no goto follows the reduction.
    pub fn after(&mut self, stack: Stack, action: Action, grammar: &Grammar, automaton: &Automaton) -> Option<Stack> {
        match action {
            Action::Accept => Some(stack),
            Action::Shift(state) => Some(self.push(stack, state)),
            Action::Reduce(production) => {
                let below = grammar.rhs(production).iter().try_fold(stack, |stack, _| Some(self.pop(stack)?.1))?;
                let state = automaton.target(self.pop(below)?.0, Symbol::Rule(grammar.lhs(production)))?;
                Some(self.push(below, state))
            }
        }
    }
}

/// Stacks that are the same stack if they hold the same values.
pub struct UniqueStacks<T> {
    pub all: Stacks<T>,
    known: FxHashMap<(Stack, T), Stack>,
}

impl<T: Copy + Eq + Hash> UniqueStacks<T> {
    pub fn new() -> UniqueStacks<T> {
        UniqueStacks { all: Stacks::new(), known: FxHashMap::default() }
    }

    pub fn push(&mut self, below: Stack, top: T) -> Stack {
        *self.known.entry((below, top)).or_insert_with(|| self.all.push(below, top))
    }
}
