//! Where a name ends.

use super::notation::{Notation, Switch};
use super::raw::bounded_line;
use crate::syntax::source::{Source, is_blank, is_name_character, is_space};
use crate::text::Span;

/// What people put round a name to set it off, longest first.
pub const WRAPPERS: &[(&str, &str)] = &[("**", "**"), ("*", "*"), ("[", "]"), ("`", "`"), ("{", "}")];

pub fn is_prime(character: char) -> bool {
    matches!(character, '\'' | '’' | '′' | '″' | '´' | 'ʹ')
}

/// The end of a plain or angled name, with its primes.
pub fn end(source: &Source, at: usize) -> Option<usize> {
    let end = angled_end(source, at, true).or_else(|| word_end(source, at, true))?;
    Some(source.skip(end, is_prime))
}

/// The name inside the file's wrapper, and the end of the wrapper.
pub fn wrapped(source: &Source, at: usize, notation: &Notation) -> Option<(Span, usize)> {
    let (opener, closer) = notation.names.wrapper?;
    source.from(at).strip_prefix(opener)?;
    let start = at + opener.len();
    let end = phrase_end(source, end(source, start)?);
    source.from(end).starts_with(closer).then_some((start..end, end + closer.len()))
}

pub fn word_end(source: &Source, at: usize, hyphens: bool) -> Option<usize> {
    let start = at + usize::from(source.from(at).starts_with(['$', '@']));
    let mut end = source.skip(start, is_name_character);
    if end == start {
        return None;
    }
    while hyphens && source.from(end).starts_with('-') && source.char_at(end + 1).is_some_and(is_name_character) {
        end = source.skip(end + 1, is_name_character);
    }
    // LaTeX's `int\_lit` and `E_{if}`.
    while source.from(end).starts_with("\\_") {
        end = source.skip(end + 1, is_name_character);
    }
    if source.text[..end].ends_with('_') && source.from(end).starts_with('{') {
        let close = source.skip(end + 1, is_name_character);
        end = if source.from(close).starts_with('}') { close + 1 } else { end };
    }
    Some(end)
}

/// The end of the further words that follow the one ending at `end` on its line.
pub fn phrase_end(source: &Source, mut end: usize) -> usize {
    const MOST_WORDS: usize = 8;
    for _ in 1..MOST_WORDS {
        end = word_end(source, source.skip(end, is_blank), true).unwrap_or(end);
    }
    end
}

/// The end of a head's name that goes on after its first word, as in `if statement`, `L*` and `list.rest`.
pub fn long_end(source: &Source, word_end: usize) -> Option<usize> {
    let end = match source.char_at(word_end)? {
        '*' | '+' | '?' | '.' | '/' | '!' => {
            let end = source.skip(word_end + 1, |next| is_name_character(next) || "./".contains(next));
            source.char_at(end).filter(|&next| is_space(next)).map(|_| end)?
        }
        _ => phrase_end(source, word_end),
    };
    (end > word_end).then_some(end)
}

/// The end of the long name at `at`, out of those that have rules.
pub fn listed_end(source: &Source, at: usize, notation: &Notation) -> Option<usize> {
    if !notation.has(Switch::LongNames) || notation.has(Switch::Compact) {
        return None;
    }
    let is_here = |name: &&String| {
        let rest = source.from(at).strip_prefix(name.as_str());
        rest.is_some_and(|rest| !(rest.starts_with(is_name_character) && name.ends_with(is_name_character)))
    };
    notation.names.listed.iter().find(is_here).map(|name| at + name.len())
}

/// In a file without primed rules, the quote in `E'+'T` opens a terminal.
pub fn primes_end(source: &Source, at: usize, notation: &Notation) -> usize {
    if !notation.names.primes && source.from(at).starts_with('\'') {
        let inside = bounded_line(source, at + 1).split_once('\'').map(|(inside, _)| inside);
        if inside.is_some_and(|inside| !inside.is_empty() && !inside.contains(is_space)) {
            return at;
        }
    }
    source.skip(at, is_prime)
}

pub fn angled_end(source: &Source, at: usize, padded: bool) -> Option<usize> {
    let (opener, closer) = match source.char_at(at)? {
        '<' => ("<", ">"),
        '⟨' => ("⟨", "⟩"),
        '〈' => ("〈", "〉"),
        '\\' if source.from(at).starts_with("\\langle") => ("\\langle", "\\rangle"),
        _ => return None,
    };
    let start = at + opener.len();
    let line = bounded_line(source, start);
    let inside = &line[..line.find(closer)?];
    let is_latex = opener.starts_with('\\');
    let name = if padded || is_latex { inside.trim_matches(is_blank) } else { inside };
    let starts_well = name.starts_with(is_name_character) || (is_latex && name.starts_with('\\'));
    let is_name = starts_well && !name.ends_with(is_blank) && !name.contains(opener) && !name.contains('|');
    is_name.then_some(start + inside.len() + closer.len())
}

/// A name without its angles, as uses and definitions have it in common.
pub fn core(name: &str) -> &str {
    name.strip_prefix('<').and_then(|name| name.strip_suffix('>')).map_or(name, str::trim)
}
