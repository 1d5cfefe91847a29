//! Incremental reading, for any reader that goes through a text piece by piece.
//!
//! A reader starts at an offset in a small state, never looks back, and says how far ahead it looked. A piece that did
//! not look at edited text is therefore still right, and once the reader arrives at an old boundary past the edit in
//! the old state, so is everything after it.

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

struct Piece<T> {
    value: T,
    length: u32,
    /// From the piece's start.
    lookahead: u32,
    state_after: u32,
}

impl<T> Piece<T> {
    /// `line` remembers the last line that was looked up, since a long one holds many pieces.
    fn new(text: &str, at: usize, found: Read<T>, line: &mut Span) -> Piece<T> {
        let seen = found.seen.max(found.end).min(text.len());
        if !line.contains(&seen) {
            *line = seen..line_end(text, seen) + 1;
        }
        let (length, lookahead) = ((found.end - at) as u32, (line.end - at) as u32);
        Piece { value: found.value, length, lookahead, state_after: found.state }
    }
}

pub struct Pieces<T>(Vec<Piece<T>>);

impl<T> Default for Pieces<T> {
    fn default() -> Pieces<T> {
        Pieces(Vec::new())
    }
}

impl<T: PartialEq> Pieces<T> {
    /// Brings the pieces up to date with `text`. Without a `change`, all are read afresh.
    pub fn update(&mut self, text: &str, change: Option<&Change>, read: impl FnMut(usize, u32) -> Read<T>) {
        self.update_until(text, usize::MAX, change, read);
    }

    /// The same, for at least the pieces that start before `reach`.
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
        while self.0.get(first).is_some_and(|piece| at + (piece.lookahead as usize) < change.removed.start) {
            at += self.0[first].length as usize;
            first += 1;
        }
        let state_before =
            |pieces: &[Piece<T>], index: usize| index.checked_sub(1).map_or(0, |last| pieces[last].state_after);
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
            let piece = Piece::new(text, at, read(at, state), &mut line);
            (at, state) = (at + piece.length as usize, piece.state_after);
            fresh.push(piece);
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

    /// Reads on from the last piece, as far as `reach`.
    pub fn extend(&mut self, text: &str, reach: usize, mut read: impl FnMut(usize, u32) -> Read<T>) {
        let mut at = self.0.iter().map(|piece| piece.length as usize).sum();
        let mut line = 0..0;
        while at < text.len().min(reach) {
            let piece = Piece::new(text, at, read(at, self.0.last().map_or(0, |last| last.state_after)), &mut line);
            at += piece.length as usize;
            self.0.push(piece);
        }
    }

    /// Each value with its offset.
    pub fn iter(&self) -> impl Iterator<Item = (usize, &T)> {
        self.0.iter().scan(0, |at, piece| Some((std::mem::replace(at, *at + piece.length as usize), &piece.value)))
    }

    pub fn values(&self) -> impl ExactSizeIterator<Item = &T> + DoubleEndedIterator + Clone {
        self.0.iter().map(|piece| &piece.value)
    }
}

/// Neighbours that were read again only because they had looked at the edit keep their old values.
fn keep_equal<T: PartialEq>(old: &mut [Piece<T>], fresh: &mut [Piece<T>]) {
    let swap_if_equal = |(old, fresh): (&mut Piece<T>, &mut Piece<T>)| {
        (old.value == fresh.value).then(|| std::mem::swap(&mut old.value, &mut fresh.value))
    };
    let front = old.iter_mut().zip(fresh.iter_mut()).map_while(swap_if_equal).count();
    old[front..].iter_mut().rev().zip(fresh[front..].iter_mut().rev()).map_while(swap_if_equal).for_each(drop);
}
