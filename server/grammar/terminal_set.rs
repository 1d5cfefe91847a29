//! Sets of terminals, one bit each.
//!
//! An automaton has tens of thousands of them, so a [`SetTable`] keeps its sets in one allocation, which bit-set
//! libraries cannot. [`Terminals`] is to [`TerminalSet`] what `str` is to `String`.

use std::marker::PhantomData;
use std::ops::{Deref, DerefMut, Index, IndexMut, Range};

use index_vec::Idx;
use ref_cast::RefCast;
use smallvec::{SmallVec, smallvec};

use super::{TerminalId, id_type};
use crate::lists::UniqueLists;

type Word = u64;
const BITS: usize = Word::BITS as usize;

/// Sets that are combined must have room for the same terminals.
#[derive(Debug, PartialEq, Eq, Hash, RefCast)]
#[repr(transparent)]
pub struct Terminals([Word]);

impl Terminals {
    pub fn insert(&mut self, terminal: TerminalId) {
        self.0[terminal.index() / BITS] |= 1 << (terminal.index() % BITS);
    }

    pub fn remove(&mut self, terminal: TerminalId) {
        self.0[terminal.index() / BITS] &= !(1 << (terminal.index() % BITS));
    }

    pub fn extend(&mut self, terminals: impl IntoIterator<Item = TerminalId>) {
        terminals.into_iter().for_each(|terminal| self.insert(terminal));
    }

    pub fn clear(&mut self) {
        self.0.fill(0);
    }

    pub fn contains(&self, terminal: TerminalId) -> bool {
        self.0[terminal.index() / BITS] >> (terminal.index() % BITS) & 1 == 1
    }

    pub fn is_empty(&self) -> bool {
        self.0.iter().all(|&word| word == 0)
    }

    fn combine(&mut self, other: &Terminals, combined: impl Fn(Word, Word) -> Word) {
        debug_assert_eq!(self.words(), other.words());
        self.0.iter_mut().zip(&other.0).for_each(|(own, &other)| *own = combined(*own, other));
    }

    pub fn add_all(&mut self, other: &Terminals) {
        self.combine(other, |own, other| own | other);
    }

    pub fn remove_all(&mut self, other: &Terminals) {
        self.combine(other, |own, other| own & !other);
    }

    pub fn keep_only(&mut self, other: &Terminals) {
        self.combine(other, |own, other| own & other);
    }

    pub fn meets(&self, other: &Terminals) -> bool {
        self.0.iter().zip(&other.0).any(|(own, other)| own & other != 0)
    }

    pub fn common(&self, other: &Terminals) -> TerminalSet {
        let mut common = self.to_set();
        common.keep_only(other);
        common
    }

    pub fn to_set(&self) -> TerminalSet {
        TerminalSet(SmallVec::from_slice(&self.0))
    }

    pub fn iter(&self) -> impl Iterator<Item = TerminalId> + '_ {
        self.0.iter().enumerate().flat_map(|(index, &word)| {
            let rests = std::iter::successors(Some(word), |rest| Some(rest & rest.wrapping_sub(1)));
            let bits = rests.take_while(|&rest| rest != 0).map(Word::trailing_zeros);
            bits.map(move |bit| TerminalId::new(index * BITS + bit as usize))
        })
    }

    /// Sets of several kinds can lie side by side in one, each in whole words of its own.
    pub fn part(&self, words: Range<usize>) -> &Terminals {
        Terminals::ref_cast(&self.0[words])
    }

    pub fn part_mut(&mut self, words: Range<usize>) -> &mut Terminals {
        Terminals::ref_cast_mut(&mut self.0[words])
    }

    /// The work that one operation on the whole set takes.
    pub fn words(&self) -> usize {
        self.0.len()
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct TerminalSet(SmallVec<[Word; 4]>);

impl TerminalSet {
    pub fn empty(terminals: usize) -> TerminalSet {
        TerminalSet::of_words(terminals.div_ceil(BITS))
    }

    pub fn of_words(words: usize) -> TerminalSet {
        TerminalSet(smallvec![0; words])
    }
}

impl Deref for TerminalSet {
    type Target = Terminals;

    fn deref(&self) -> &Terminals {
        Terminals::ref_cast(&self.0)
    }
}

impl DerefMut for TerminalSet {
    fn deref_mut(&mut self) -> &mut Terminals {
        Terminals::ref_cast_mut(&mut self.0)
    }
}

/// A set for each index.
#[derive(Clone, Debug, PartialEq)]
pub struct SetTable<I> {
    words: Vec<Word>,
    width: usize,
    index: PhantomData<I>,
}

impl<I: Idx> SetTable<I> {
    pub fn empty(sets: usize, terminals: usize) -> SetTable<I> {
        let width = terminals.div_ceil(BITS);
        SetTable { words: vec![0; sets * width], width, index: PhantomData }
    }

    /// One more set of the same size as these, but apart from them.
    pub fn empty_set(&self) -> TerminalSet {
        TerminalSet::of_words(self.width)
    }

    pub fn push(&mut self, set: &Terminals) {
        debug_assert_eq!(set.words(), self.width);
        self.words.extend_from_slice(&set.0);
    }

    fn place(&self, set: I) -> Range<usize> {
        set.index() * self.width..(set.index() + 1) * self.width
    }
}

impl<I: Idx> Index<I> for SetTable<I> {
    type Output = Terminals;

    fn index(&self, set: I) -> &Terminals {
        Terminals::ref_cast(&self.words[self.place(set)])
    }
}

impl<I: Idx> IndexMut<I> for SetTable<I> {
    fn index_mut(&mut self, set: I) -> &mut Terminals {
        let place = self.place(set);
        Terminals::ref_cast_mut(&mut self.words[place])
    }
}

id_type!(SetId);

/// Sets of one size, each kept once. An automaton's tens of thousands of sets are a few hundred different ones.
pub struct SetPool(UniqueLists<SetId, Word>);

impl SetPool {
    pub const EMPTY: SetId = SetId::from_raw_unchecked(0);

    pub fn new(empty: &Terminals) -> SetPool {
        let mut pool = SetPool(UniqueLists::default());
        pool.intern(empty);
        pool
    }

    pub fn len(&self) -> usize {
        self.0.all.len()
    }

    pub fn intern(&mut self, set: &Terminals) -> SetId {
        self.0.intern(&set.0)
    }

    pub fn table<I: Idx>(&self, sets: impl ExactSizeIterator<Item = SetId>, words: Range<usize>) -> SetTable<I> {
        let mut table =
            SetTable { words: Vec::with_capacity(sets.len() * words.len()), width: words.len(), index: PhantomData };
        sets.for_each(|set| table.push(self[set].part(words.clone())));
        table
    }
}

impl Index<SetId> for SetPool {
    type Output = Terminals;

    fn index(&self, set: SetId) -> &Terminals {
        Terminals::ref_cast(&self.0.all[set])
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::grammar::RuleId;

    #[test]
    fn sets_span_words_and_do_not_leak_into_their_neighbours() {
        let members = |set: &Terminals| set.iter().map(TerminalId::index).collect::<Vec<_>>();
        let [before, own, after] = [0, 1, 2].map(RuleId::new);
        let mut table = SetTable::empty(3, 300);
        table[own].extend([0, 63, 64, 299].map(TerminalId::new));
        assert_eq!(members(&table[own]), [0, 63, 64, 299]);
        assert!(table[before].is_empty() && table[after].is_empty());

        let mut other = table.empty_set();
        other.extend([64, 65, 299].map(TerminalId::new));
        assert_eq!(members(&other.common(&table[own])), [64, 299]);
        table[own].remove_all(&other);
        assert_eq!(members(&table[own]), [0, 63]);
        assert!(!table[own].meets(&other));
    }
}
