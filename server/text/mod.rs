//! Text before it is a grammar: bytes, lines and edits.

mod encoding;
mod lines;

pub use encoding::{Encoding, decode};
pub use lines::{Lines, Position, Unit};

/// A range of byte offsets.
pub type Span = std::ops::Range<usize>;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Edit {
    pub span: Span,
    pub text: String,
}

impl Edit {
    pub fn replace(span: Span, text: impl Into<String>) -> Edit {
        Edit { span, text: text.into() }
    }

    pub fn insert(at: usize, text: impl Into<String>) -> Edit {
        Edit::replace(at..at, text)
    }

    pub fn delete(span: Span) -> Edit {
        Edit::replace(span, "")
    }

    /// The one edit that turns `old` into `new` and leaves what they start and end with.
    pub fn between(old: &str, new: &str) -> Edit {
        let alike = |(one, other): (char, char)| (one == other).then(|| one.len_utf8());
        let front: usize = old.chars().zip(new.chars()).map_while(alike).sum();
        let back: usize = old[front..].chars().rev().zip(new[front..].chars().rev()).map_while(alike).sum();
        Edit::replace(front..old.len() - back, &new[front..new.len() - back])
    }

    /// Where `span` is after this edit. An end inside the replaced text moves to the edge of the new text.
    pub fn moved(&self, span: &Span) -> Span {
        let shifted = |offset: usize| offset.max(self.span.end) - self.span.len() + self.text.len();
        let start = if span.start < self.span.end { span.start.min(self.span.start) } else { shifted(span.start) };
        let end = if span.end <= self.span.start { span.end } else { shifted(span.end) };
        start..end.max(start)
    }
}

/// Applies edits that do not overlap. Insertions at one place keep their order.
pub fn apply(text: &str, edits: &[Edit]) -> String {
    let mut ordered: Vec<&Edit> = edits.iter().collect();
    ordered.sort_by_key(|edit| (edit.span.start, edit.span.end));
    let mut result = String::with_capacity(text.len());
    let mut done = 0;
    for edit in ordered {
        result.push_str(&text[done..edit.span.start.max(done)]);
        result.push_str(&edit.text);
        done = done.max(edit.span.end);
    }
    result + &text[done..]
}

/// Edits that turn `old` into `new`, touching only the lines that differ.
pub fn line_edits(old: &str, new: &str) -> Vec<Edit> {
    let [old_lines, new_lines] = [old, new].map(|text| text.split_inclusive('\n').collect::<Vec<_>>());
    let starts: Vec<usize> = std::iter::once(0)
        .chain(old_lines.iter().scan(0, |end, line| {
            *end += line.len();
            Some(*end)
        }))
        .collect();
    let changes = similar::capture_diff_slices(similar::Algorithm::Patience, &old_lines, &new_lines)
        .into_iter()
        .filter(|change| change.tag() != similar::DiffTag::Equal);
    changes
        .map(|change| {
            Edit::replace(
                starts[change.old_range().start]..starts[change.old_range().end],
                new_lines[change.new_range()].concat(),
            )
        })
        .collect()
}

pub fn is_line_break(character: char) -> bool {
    character == '\n' || character == '\r'
}

pub fn line_breaks(text: &str) -> usize {
    text.matches(is_line_break).count() - text.matches("\r\n").count()
}

pub fn line_start(text: &str, at: usize) -> usize {
    memchr::memrchr2(b'\n', b'\r', &text.as_bytes()[..at]).map_or(0, |index| index + 1)
}

/// Where the line's break begins.
pub fn line_end(text: &str, at: usize) -> usize {
    memchr::memchr2(b'\n', b'\r', &text.as_bytes()[at..]).map_or(text.len(), |index| at + index)
}

pub fn next_line(text: &str, at: usize) -> usize {
    let end = line_end(text, at);
    text.len().min(end + if text[end..].starts_with("\r\n") { 2 } else { 1 })
}

/// The line break that the file uses.
pub fn line_break(text: &str) -> &str {
    match &text[line_end(text, 0)..next_line(text, 0)] {
        "" => "\n",
        first => first,
    }
}

/// Source text on one line, cut short if it is long.
pub fn excerpt(text: &str) -> String {
    const LONGEST: usize = 60;
    let mut line = String::new();
    for word in text.split_whitespace() {
        if line.len() > LONGEST {
            return line + " …";
        }
        line.push_str(if line.is_empty() { "" } else { " " });
        line.extend(word.chars().take(LONGEST));
    }
    line
}

/// "1 conflict", "2 conflicts".
pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
