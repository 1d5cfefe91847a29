//! Incremental reading, with a memo table as in incremental packrat parsing (Dubroy and Warth, 2017).
//!
//! A reader starts at an offset in a small state, never looks back, and says how far ahead it looked. An entry that did
//! not look at edited text is therefore still right, and once the reader arrives at an old boundary past the edit in
//! the old state, so is everything after it.

use crate::parallel;
use crate::text::{Span, line_end};

/// What an edit did: `removed`, in the old text, became `inserted` bytes.
#[derive(Clone, Debug)]
pub struct Change {
    pub removed: Span,
    pub inserted: usize,
}

/// What a reader found at one offset.
pub struct Read<T> {
    pub value: T,
    /// Past the offset, so that reading moves on.
    pub end: usize,
    /// The reader looked at nothing beyond the end of the line that holds this offset.
    pub seen: usize,
    pub state: u32,
}

struct Entry<T> {
    value: T,
    length: u32,
    /// From the entry's start.
    lookahead: u32,
    state_after: u32,
}

impl<T> Entry<T> {
    /// `line` remembers the last line that was looked up, since a long one holds many entries.
    fn new(text: &str, at: usize, found: Read<T>, line: &mut Span) -> Entry<T> {
        let seen = found.seen.max(found.end).min(text.len());
        if !line.contains(&seen) {
            *line = seen..line_end(text, seen) + 1;
        }
        let (length, lookahead) = ((found.end - at) as u32, (line.end - at) as u32);
        Entry { value: found.value, length, lookahead, state_after: found.state }
    }
}

pub struct MemoTable<T>(Vec<Entry<T>>);

impl<T> Default for MemoTable<T> {
    fn default() -> MemoTable<T> {
        MemoTable(Vec::new())
    }
}

impl<T: PartialEq> MemoTable<T> {
    /// Brings the entries up to date with `text`. Without a `change`, all are read afresh.
    pub fn update(&mut self, text: &str, change: Option<&Change>, read: impl FnMut(usize, u32) -> Read<T>) {
        self.update_until(text, usize::MAX, change, read);
    }

    /// The same, for at least the entries that start before `reach`.
    pub fn update_until(
        &mut self,
        text: &str,
        reach: usize,
        change: Option<&Change>,
        mut read: impl FnMut(usize, u32) -> Read<T>,
    ) {
        let everything = Change { removed: 0..0, inserted: text.len() };
        let change = change.unwrap_or_else(|| {
            self.0.clear();
            &everything
        });
        let (mut first, mut at) = (0, 0);
        while self.0.get(first).is_some_and(|entry| at + (entry.lookahead as usize) < change.removed.start) {
            at += self.0[first].length as usize;
            first += 1;
        }
        let state_before =
            |entries: &[Entry<T>], index: usize| index.checked_sub(1).map_or(0, |last| entries[last].state_after);
        let mut state = state_before(&self.0, first);
        let (mut resume, mut old_at) = (first, at);
        let mut fresh = Vec::new();
        let mut line = 0..0;
        let end = text.len().min(reach);
        while at < end {
            if let Some(past_edit) = at.checked_sub(change.removed.start + change.inserted) {
                while resume < self.0.len() && old_at < change.removed.end + past_edit {
                    old_at += self.0[resume].length as usize;
                    resume += 1;
                }
                if old_at == change.removed.end + past_edit && state_before(&self.0, resume) == state {
                    break;
                }
            }
            let entry = Entry::new(text, at, read(at, state), &mut line);
            (at, state) = (at + entry.length as usize, entry.state_after);
            fresh.push(entry);
        }
        if at >= end {
            resume = self.0.len();
        }
        keep_equal(&mut self.0[first..resume], &mut fresh);
        self.0.splice(first..resume, fresh);
        if reach != usize::MAX {
            self.extend(text, reach, read);
        }
    }

    /// Reads on from the last entry, as far as `reach`.
    pub fn extend(&mut self, text: &str, reach: usize, read: impl FnMut(usize, u32) -> Read<T>) {
        self.read_on(text, self.end(), reach, read);
    }

    /// The offset and the state after the last entry.
    fn end(&self) -> (usize, u32) {
        (self.0.iter().map(|entry| entry.length as usize).sum(), self.0.last().map_or(0, |last| last.state_after))
    }

    fn read_on(
        &mut self,
        text: &str,
        (mut at, mut state): (usize, u32),
        reach: usize,
        mut read: impl FnMut(usize, u32) -> Read<T>,
    ) {
        let mut line = 0..0;
        while at < text.len().min(reach) {
            let entry = Entry::new(text, at, read(at, state), &mut line);
            (at, state) = (at + entry.length as usize, entry.state_after);
            self.0.push(entry);
        }
    }

    /// Reads all afresh, on two threads. The second starts at a `guess` of an offset and a state, and its entries count
    /// only if the first arrives just there.
    pub fn read_halves<R: FnMut(usize, u32) -> Read<T>>(
        &mut self,
        text: &str,
        guess: (usize, u32),
        reader: impl Fn() -> R + Sync,
    ) where
        T: Send,
    {
        let (mut later, mut read) = (MemoTable::default(), reader());
        self.0.clear();
        parallel::both(
            true,
            || self.extend(text, guess.0, &mut read),
            || later.read_on(text, guess, usize::MAX, reader()),
        );
        if self.end() == guess { self.0.append(&mut later.0) } else { self.extend(text, usize::MAX, read) }
    }

    /// Each value with its offset.
    pub fn iter(&self) -> impl Iterator<Item = (usize, &T)> {
        self.0.iter().scan(0, |at, entry| Some((std::mem::replace(at, *at + entry.length as usize), &entry.value)))
    }

    pub fn values(&self) -> impl ExactSizeIterator<Item = &T> + DoubleEndedIterator + Clone {
        self.0.iter().map(|entry| &entry.value)
    }
}

/// Neighbours that were read again only because they had looked at the edit keep their old values.
fn keep_equal<T: PartialEq>(old: &mut [Entry<T>], fresh: &mut [Entry<T>]) {
    let swap_if_equal = |(old, fresh): (&mut Entry<T>, &mut Entry<T>)| {
        (old.value == fresh.value).then(|| std::mem::swap(&mut old.value, &mut fresh.value))
    };
    let front = old.iter_mut().zip(fresh.iter_mut()).map_while(swap_if_equal).count();
    old[front..].iter_mut().rev().zip(fresh[front..].iter_mut().rev()).map_while(swap_if_equal).for_each(drop);
}
