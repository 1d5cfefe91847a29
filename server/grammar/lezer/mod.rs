//! What a Lezer grammar says beyond its rules, and the plain grammar that its generator builds from them.

mod expand;
mod simplify;

pub use expand::expand;
use index_vec::IndexVec;
use rustc_hash::FxHashMap;

use super::{RuleId, Site, TerminalId};

#[derive(Debug, Default, PartialEq)]
pub struct Spec {
    pub rules: IndexVec<RuleId, Traits>,
    /// The markers in front of an element, or at the end of an alternative.
    pub marks: FxHashMap<Site, Marks>,
    /// Repetitions of equal expressions have one number, and share a rule.
    pub lists: FxHashMap<Site, usize>,
    /// The rule for each skip set. The first set is the empty one, and has none.
    pub skip_sets: Vec<Option<RuleId>>,
    pub ambiguities: usize,
    pub tokens: Tokens,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Traits {
    pub skip: usize,
    /// It makes no node and nothing else refers to it, so the generator is free to take it apart.
    pub is_plain: bool,
    pub is_inline: bool,
}

/// The markers at one position of a production.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Marks {
    pub level: u32,
    pub cut: u32,
    /// Sorted.
    pub ambiguities: Vec<u32>,
}

impl Marks {
    pub fn join(&mut self, other: &Marks) {
        self.level = self.level.max(other.level);
        self.cut = self.cut.max(other.cut);
        self.ambiguities.extend(&other.ambiguities);
        self.ambiguities.sort_unstable();
        self.ambiguities.dedup();
    }
}

#[derive(Debug, Default, PartialEq)]
pub struct Tokens {
    /// Terminals that are not listed, such as the end of input, come from outside.
    pub origins: FxHashMap<TerminalId, (Origin, Site)>,
    /// The first is `@tokens`; the others are `@local`.
    pub groups: Vec<TokenAutomaton>,
    /// Pairs that a token `@precedence` puts in order.
    pub ordered: Vec<(TerminalId, TerminalId)>,
    /// Pairs that `@conflict` names.
    pub rivals: Vec<(TerminalId, TerminalId)>,
    /// What a token with a certain text becomes, and whether it may stay what it is too, as with `@extend`.
    pub specialised: FxHashMap<(TerminalId, String), (TerminalId, bool)>,
    /// The `@else` token of each local group that has one.
    pub fallbacks: FxHashMap<usize, TerminalId>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Origin {
    Group(usize),
    Specialised(TerminalId),
    External,
}

/// What `@eof` reads.
pub const EOF: u32 = 0x11_0000;

/// A nondeterministic automaton over code points, which starts in state 0.
#[derive(Debug, Default, PartialEq)]
pub struct TokenAutomaton {
    pub states: u32,
    /// From, the range read if any, to.
    pub edges: Vec<(u32, Option<std::ops::Range<u32>>, u32)>,
    pub accepting: Vec<(u32, TerminalId)>,
}

impl Tokens {
    /// The token that the tokenizer reads for `terminal`.
    pub fn base(&self, mut terminal: TerminalId) -> TerminalId {
        while let Some(&(Origin::Specialised(base), _)) = self.origins.get(&terminal) {
            terminal = base;
        }
        terminal
    }

    pub fn group(&self, terminal: TerminalId) -> Option<usize> {
        if let (Origin::Group(group), _) = self.origins.get(&self.base(terminal))? { Some(*group) } else { None }
    }

    pub fn site(&self, terminal: TerminalId) -> Option<Site> {
        self.origins.get(&terminal).map(|(_, site)| *site)
    }
}
