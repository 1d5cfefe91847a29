//! One item's share of the score. It is kept beside the item, so that an edit works out one share for each candidate.

use std::hash::{Hash, Hasher};

use rustc_hash::FxHasher;

use super::names;
use super::notation::{Notation, Standard};
use super::seen::Seen;
use super::symptom::Symptom;
use crate::text::Span;

/// What is only a sign of misreading in proportion to the rest of the file.
#[derive(Clone, Copy)]
pub enum Count {
    Rules,
    Alternatives,
    /// Those that name their own rule, and those of them that end with it.
    RecursiveAlternatives,
    TailAlternatives,
    /// Separators and operators that offer a choice.
    Choices,
    QuotedWords,
    QuotedSigns,
    BareSigns,
    /// Those of them that are brackets, and those that are not and stand among other symbols.
    BareBrackets,
    SignsInSequence,
    /// Pairs of `[ ]` and `{ }` that nothing shows to be operators, as operators and as terminals.
    LooseOperators,
    LooseTerminals,
    /// Separators that are written, and line breaks that serve as such.
    WrittenSeparators,
    ImpliedSeparators,
    /// Separators straight after the arrow.
    FirstSeparators,
    BlankAlternatives,
    WrittenEmpties,
    /// Rules whose last symbol is the terminal `;`, `.` or `,`.
    EndsAsTerminals,
    /// Two words with nothing but space between them.
    WordGaps,
    /// Quantifiers that stand as the `*` of `a * b` does.
    InfixQuantifiers,
    /// A bare `-`, `/` or `%` that stands so too.
    InfixSigns,
    MissingCommas,
    LeaningCommas,
}

#[derive(Clone, Default, PartialEq)]
pub struct Counts([u32; Count::LeaningCommas as usize + 1]);

impl Counts {
    pub fn of(&self, count: Count) -> u32 {
        self.0[count as usize]
    }

    pub fn add_all(&mut self, other: &Counts) {
        self.0.iter_mut().zip(other.0).for_each(|(own, more)| *own += more);
    }

    pub fn note(&mut self, count: Count, is_seen: bool) {
        self.0[count as usize] += u32::from(is_seen);
    }
}

/// A name or a word, whose cost depends on whether it has a rule.
#[derive(Clone, Copy, PartialEq)]
pub struct Mention {
    pub key: u64,
    /// From the start of the item.
    pub start: u32,
    pub length: u16,
    pub role: Role,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Role {
    Symbol {
        /// The alternative that cannot do without it, if there is one.
        needed_by: Option<u16>,
        company: Company,
    },
    /// In a comment, a class or a skipped line, with what it costs if it has a rule.
    Hidden(u8),
    /// It starts a skipped line that has an arrow.
    SkippedHead,
    /// After `%token`.
    Declared,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Company {
    /// An alternative to itself.
    Alone,
    /// Alone, but in a list of its like, as in `+ | - | !` and `c | d | e`, or in a group.
    Listed,
    InSequence,
    /// Straight after another bare word.
    InRun,
    /// In what would be a remark, with the switch for that.
    InParentheses,
}

impl Mention {
    pub fn span(&self, item: usize) -> Span {
        item + self.start as usize..item + self.start as usize + usize::from(self.length)
    }
}

#[derive(Default, PartialEq)]
pub struct Share {
    /// The name of the rule, if the item is one.
    pub name: Option<Mention>,
    /// With places counted from the start of the item.
    pub symptoms: Vec<(Symptom, Span)>,
    pub cost: u32,
    /// The part of the cost that may only mean that the item is not typed to its end.
    pub unfinished: u32,
    pub counts: Counts,
    pub mentions: Vec<Mention>,
    pub seen: Seen,
    /// The signs of [`Sign::ALL`] that are here as operators, as bare terminals and in quotes.
    pub operators: Seen,
    pub terminals: Seen,
    pub quoted: Seen,
    pub first_bare_sign: Option<Span>,
    /// Equal for two readings that make the same of the item.
    pub fingerprint: u64,
    /// The state in which the item starts.
    pub state: u32,
}

impl Share {
    pub fn has_skipped_head(&self) -> bool {
        self.mentions.first().is_some_and(|first| first.role == Role::SkippedHead)
    }
}

pub fn key(name: &str, notation: &Notation) -> u64 {
    let mut hasher = FxHasher::default();
    match names::core(name) {
        name if notation.is(Standard::Abnf) => name.to_ascii_lowercase().hash(&mut hasher),
        name => name.hash(&mut hasher),
    }
    hasher.finish()
}
