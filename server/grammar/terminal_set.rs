//! A set of terminals, one bit each.

use fixedbitset::FixedBitSet;

use super::TerminalId;

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct TerminalSet(FixedBitSet);

impl TerminalSet {
    pub fn empty(terminals: usize) -> TerminalSet {
        TerminalSet(FixedBitSet::with_capacity(terminals))
    }

    pub fn insert(&mut self, terminal: TerminalId) {
        self.0.insert(terminal.index());
    }

    pub fn remove(&mut self, terminal: TerminalId) {
        self.0.remove(terminal.index());
    }

    pub fn clear(&mut self) {
        self.0.clear();
    }

    pub fn contains(&self, terminal: TerminalId) -> bool {
        self.0.contains(terminal.index())
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_clear()
    }

    pub fn add_all(&mut self, other: &TerminalSet) {
        self.0.union_with(&other.0);
    }

    pub fn remove_all(&mut self, other: &TerminalSet) {
        self.0.difference_with(&other.0);
    }

    pub fn keep_only(&mut self, other: &TerminalSet) {
        self.0.intersect_with(&other.0);
    }

    pub fn meets(&self, other: &TerminalSet) -> bool {
        !self.0.is_disjoint(&other.0)
    }

    pub fn common(&self, other: &TerminalSet) -> TerminalSet {
        let mut common = self.clone();
        common.keep_only(other);
        common
    }

    pub fn iter(&self) -> impl Iterator<Item = TerminalId> + '_ {
        self.0.ones().map(TerminalId::new)
    }

    /// The work that one operation on the whole set takes.
    pub fn words(&self) -> usize {
        self.0.as_slice().len()
    }
}

impl Extend<TerminalId> for TerminalSet {
    fn extend<I: IntoIterator<Item = TerminalId>>(&mut self, terminals: I) {
        terminals.into_iter().for_each(|terminal| self.insert(terminal));
    }
}
