//! Raw tokens, which can be told apart before knowing which signs are operators, and the lines that they stand in.

use super::notation::Notation;
use crate::syntax::source::{Source, is_blank};
use crate::text::{Span, is_line_break, line_end};

/// No quoted terminal, `<name>` or pattern is longer, so a stray opener never costs a scan of a huge line.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum RawKind {
    Space,
    Comment,
    /// An action, a note beside a symbol, or markup.
    Remark,
    Word,
    Angled,
    /// A name inside the file's wrapper.
    Wrapped,
    Quoted,
    /// A class, a regular expression or characters by number.
    Pattern,
    /// A terminal that is described in words.
    Description,
    /// How often the next item comes: `3 *`, `1*`, `*`.
    PrefixCount,
    /// `{2,3}`.
    SuffixCount,
    /// `%prec`, `%empty`.
    Keyword,
    /// Punctuation that can only be a terminal, such as a backslash and what it escapes.
    Escape,
    /// One sign, which the notation may give a meaning.
    Sign,
    /// A quote, comment or `<name` that is never closed.
    Unclosed,
}

#[derive(Clone, Debug)]
pub struct Raw<'a> {
    pub kind: RawKind,
    pub text: &'a str,
    pub start: usize,
}

impl Raw<'_> {
    pub fn end(&self) -> usize {
        self.start + self.text.len()
    }

    pub fn span(&self) -> Span {
        self.start..self.end()
    }

    pub fn is_trivia(&self) -> bool {
        matches!(self.kind, RawKind::Space | RawKind::Comment | RawKind::Remark)
    }

    pub fn breaks_line(&self) -> bool {
        self.kind == RawKind::Space && self.text != " " && self.text.contains(is_line_break)
    }

    pub fn is_symbol(&self) -> bool {
        use RawKind::*;
        matches!(self.kind, Word | Angled | Wrapped | Quoted | Pattern | Description | Escape)
    }

    /// The sign in its usual spelling.
    #[inline]
    pub fn sign(&self) -> Option<char> {
        match (self.kind, self.text.as_bytes()) {
            (RawKind::Sign, [sign]) => Some(char::from(*sign)),
            (RawKind::Sign, _) => usual_sign(self.text),
            _ => None,
        }
    }

    #[inline]
    pub fn is_any_of(&self, signs: &str) -> bool {
        self.sign().is_some_and(|sign| sign.is_ascii() && signs.as_bytes().contains(&(sign as u8)))
    }

    pub fn is_end(&self, notation: &Notation) -> bool {
        self.kind == RawKind::Sign && Some(self.text) == notation.end
    }
}

/// Word processors, East Asian keyboards, LaTeX and ISO 14977 have other spellings.
pub fn usual_sign(text: &str) -> Option<char> {
    match text {
        "│" | "｜" | "∣" | "\\mid" | "\\vert" => Some('|'),
        "(/" => Some('['),
        "/)" => Some(']'),
        "(:" => Some('{'),
        ":)" => Some('}'),
        "∗" => Some('*'),
        "..." | ".." | "\\dots" | "\\ldots" | "\\cdots" => Some('…'),
        _ => text.chars().next(),
    }
}

/// What comes before the token being scanned.
#[derive(Clone, Copy, Default)]
pub struct Context {
    pub line_start: bool,
    /// The line is indented further than the head of its rule.
    pub is_indented: bool,
    pub after_space: bool,
    /// After an arrow, a separator, a comma or an opening bracket.
    pub expects_operand: bool,
    /// The rule describes comments, so their marks may be its terminals.
    pub describes_comments: bool,
}

impl Context {
    pub const LINE_START: Context = Context {
        line_start: true,
        is_indented: false,
        after_space: true,
        expects_operand: false,
        describes_comments: false,
    };
}

/// The rest of the line, or as much of it as a token may take.
pub fn bounded_line<'a>(source: &Source<'a>, at: usize) -> &'a str {
    let end = source.text.floor_char_boundary(at + crate::limits::TOKEN_BYTES);
    &source.text[at..line_end(&source.text[..end], at)]
}

pub fn ends_line(source: &Source, at: usize) -> bool {
    source.char_at(source.skip(at, is_blank)).is_none_or(is_line_break)
}

/// The width of the white space that a line starts with, given the white space before its first token.
pub fn indentation(space: &str) -> u32 {
    space.chars().rev().take_while(|&blank| is_blank(blank)).map(|blank| if blank == '\t' { 4 } else { 1 }).sum()
}
