//! Many short lists in one allocation.

use std::hash::{BuildHasher, Hash};
use std::marker::PhantomData;
use std::ops::Index;

use hashbrown::HashTable;
use index_vec::Idx;
use rustc_hash::FxBuildHasher;

/// A list for each index.
#[derive(Clone, Debug, PartialEq)]
pub struct Lists<I, T> {
    /// List `i` is `values[bounds[i]..bounds[i + 1]]`.
    bounds: Vec<u32>,
    values: Vec<T>,
    index: PhantomData<I>,
}

impl<I, T> Default for Lists<I, T> {
    fn default() -> Lists<I, T> {
        Lists { bounds: vec![0], values: Vec::new(), index: PhantomData }
    }
}

impl<I: Idx, T> Lists<I, T> {
    /// Sorts values into `count` lists, in which they keep their order.
    pub fn grouped(count: usize, entries: impl DoubleEndedIterator<Item = (I, T)> + Clone) -> Lists<I, T>
    where
        T: Copy,
    {
        let mut bounds = vec![0u32; count + 1];
        entries.clone().for_each(|(list, _)| bounds[list.index()] += 1);
        for list in 1..=count {
            bounds[list] += bounds[list - 1];
        }
        let mut values = entries.clone().next().map_or_else(Vec::new, |(_, any)| vec![any; bounds[count] as usize]);
        entries.rev().for_each(|(list, value)| {
            bounds[list.index()] -= 1;
            values[bounds[list.index()] as usize] = value;
        });
        Lists { bounds, values, index: PhantomData }
    }

    pub fn push(&mut self, list: impl IntoIterator<Item = T>) -> I {
        self.values.extend(list);
        self.bounds.push(self.values.len() as u32);
        I::from_usize(self.len() - 1)
    }

    pub fn len(&self) -> usize {
        self.bounds.len() - 1
    }

    /// How many values the lists before this one have.
    pub fn start(&self, list: I) -> usize {
        self.bounds[list.index()] as usize
    }

    pub fn total(&self) -> usize {
        self.values.len()
    }

    pub fn iter(&self) -> impl Iterator<Item = &[T]> {
        self.bounds.windows(2).map(|ends| &self.values[ends[0] as usize..ends[1] as usize])
    }
}

impl<I: Idx, T> Index<I> for Lists<I, T> {
    type Output = [T];

    fn index(&self, list: I) -> &[T] {
        &self.values[self.bounds[list.index()] as usize..self.bounds[list.index() + 1] as usize]
    }
}

impl<I: Idx, T, List: IntoIterator<Item = T>> FromIterator<List> for Lists<I, T> {
    fn from_iter<All: IntoIterator<Item = List>>(all: All) -> Lists<I, T> {
        let mut lists = Lists::default();
        for list in all {
            lists.push(list);
        }
        lists
    }
}

/// Lists that can be looked up by their values, so that equal ones get one index.
pub struct UniqueLists<I, T> {
    pub all: Lists<I, T>,
    /// Each index has its list's hash, so that the table grows without reading the lists.
    known: HashTable<(u32, I)>,
}

impl<I, T> Default for UniqueLists<I, T> {
    fn default() -> UniqueLists<I, T> {
        UniqueLists { all: Lists::default(), known: HashTable::new() }
    }
}

impl<I: Idx, T: Copy + Eq + Hash> UniqueLists<I, T> {
    pub fn intern(&mut self, list: &[T]) -> I {
        let UniqueLists { all, known } = self;
        let (hash, widened) =
            (FxBuildHasher.hash_one(list) as u32, |hash: u32| u64::from(hash) << 32 | u64::from(hash));
        let entry = known.entry(widened(hash), |own| own.0 == hash && all[own.1] == *list, |own| widened(own.0));
        entry.or_insert_with(|| (hash, all.push(list.iter().copied()))).get().1
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    index_vec::define_index_type! { struct Id = u32; }

    #[test]
    fn grouping_keeps_the_order_and_the_empty_lists() {
        let lists: Lists<Id, char> =
            Lists::grouped(4, [(2, 'a'), (0, 'b'), (2, 'c')].map(|(id, value)| (Id::new(id), value)).into_iter());
        assert_eq!(lists.iter().map(String::from_iter).collect::<Vec<_>>(), ["b", "", "ac", ""]);
        assert_eq!(lists[Id::new(2)], ['a', 'c']);
    }
}
