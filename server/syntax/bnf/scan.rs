//! Raw tokens: what can be told apart before knowing which signs are operators.

use super::notation::Notation;
use crate::syntax::source::{Source, is_blank, is_name_character, is_space};
use crate::text::{Span, is_line_break, line_end};

/// No quoted terminal, `<name>` or pattern is longer, so a stray opener never costs a scan of a huge line.
const LONGEST_TOKEN: usize = 1000;

/// What word processors and East Asian keyboards have for `|`.
const BARS: [char; 3] = ['│', '｜', '∣'];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum RawKind {
    Space,
    Comment,
    Word,
    Angled,
    Quoted,
    Pattern,
    /// `%prec`, `%empty`.
    Keyword,
    /// A backslash and what it escapes.
    Escape,
    /// One character of punctuation.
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
        matches!(self.kind, RawKind::Space | RawKind::Comment)
    }

    pub fn breaks_line(&self) -> bool {
        self.kind == RawKind::Space && self.text.contains(is_line_break)
    }

    pub fn is_symbol(&self) -> bool {
        matches!(self.kind, RawKind::Word | RawKind::Angled | RawKind::Quoted | RawKind::Pattern | RawKind::Escape)
    }

    pub fn sign(&self) -> Option<char> {
        let sign = self.text.chars().next().filter(|_| self.kind == RawKind::Sign)?;
        Some(if BARS.contains(&sign) { '|' } else { sign })
    }

    /// `signs` are ASCII.
    #[inline]
    pub fn is_any_of(&self, signs: &str) -> bool {
        self.kind == RawKind::Sign
            && match self.text.as_bytes() {
                [sign] => signs.bytes().any(|known| known == *sign),
                _ => self.text.starts_with(BARS) && signs.contains('|'),
            }
    }
}

/// What comes before the token being scanned.
#[derive(Clone, Copy)]
pub struct Context {
    pub line_start: bool,
    pub after_space: bool,
    /// After an arrow, a separator, a comma or an opening bracket.
    pub expects_operand: bool,
}

pub fn is_prime(character: char) -> bool {
    matches!(character, '\'' | '’' | '′' | '″' | '´' | 'ʹ')
}

/// The raw token at `at`, which is before the end. `seen` moves on if the scan looked past its line.
pub fn token<'a>(source: &Source<'a>, at: usize, notation: &Notation, context: Context, seen: &mut usize) -> Raw<'a> {
    let (kind, end) = match source.text.as_bytes()[at] {
        b' ' | b'\t' | b'\r' | b'\n' => (RawKind::Space, source.skip(at, is_space)),
        b'/' | b'(' | b'#' | b'-' | b';' => {
            comment(source, at, notation, context, seen).unwrap_or_else(|| plain_token(source, at, notation, context))
        }
        _ => plain_token(source, at, notation, context),
    };
    Raw { kind, text: &source.text[at..end], start: at }
}

fn plain_token(source: &Source, at: usize, notation: &Notation, context: Context) -> (RawKind, usize) {
    let rest = source.from(at);
    let first = rest.chars().next().unwrap_or(' ');
    let after = at + first.len_utf8();
    let second = source.char_at(after).unwrap_or(' ');
    let spaced = notation.compact.is_none();
    let word = |from: usize| word_end(source, from, !notation.hyphen_is_minus);
    let found = match first {
        _ if is_space(first) => Some((RawKind::Space, source.skip(at, is_space))),
        'r' if spaced && second == '"' => quoted(source, after, notation)
            .map(|(kind, end)| (if kind == RawKind::Quoted { RawKind::Pattern } else { kind }, end)),
        '0'..='9' if spaced && fraction_end(source, at).is_some() => {
            fraction_end(source, at).map(|end| (RawKind::Word, end))
        }
        _ if first.is_alphabetic() && notation.frame.spaced_names => {
            word(at).map(|end| (RawKind::Word, phrase_end(source, end)))
        }
        _ if is_name_character(first) => word(at).map(|end| (RawKind::Word, primes_end(source, end, notation))),
        '$' | '@' | '#' if spaced && context.after_space && second.is_alphabetic() => {
            word(after).map(|end| (RawKind::Word, end))
        }
        '<' | '⟨' | '〈' if spaced || notation.frame.angles => angled(source, at, notation, context),
        '\'' | '"' | '‘' | '’' | '“' | '”' | '„' | '`' => quoted(source, at, notation),
        '%' => word(after)
            .filter(|&end| ["%prec", "%empty"].contains(&&source.text[at..end]))
            .map(|end| (RawKind::Keyword, end)),
        '\\' if second.is_alphabetic() => Some((RawKind::Escape, source.skip(after, char::is_alphabetic))),
        '\\' if !is_space(second) && (second != '|' || context.after_space) => {
            Some((RawKind::Escape, after + second.len_utf8()))
        }
        '[' if spaced => class_end(source, at, notation).map(|end| (RawKind::Pattern, end)),
        '?' if context.expects_operand && (notation.quoting || notation.commas) => {
            let inside = bounded_line(source, after).split_once('?').map(|(inside, _)| inside);
            inside.filter(|inside| is_description(inside)).map(|inside| (RawKind::Pattern, after + inside.len() + 1))
        }
        '/' if notation.quoting && context.after_space && !is_space(second) => {
            regex_end(source, at).map(|end| (RawKind::Pattern, end))
        }
        // Without quotes round terminals, only a whole alternative that is plainly a regular expression.
        '/' if spaced && context.expects_operand && !is_space(second) => regex_end(source, at)
            .filter(|&end| source.text[at..end].contains(['[', '\\']) && bounded_line(source, end).trim().is_empty())
            .map(|end| (RawKind::Pattern, end)),
        _ => None,
    };
    found.unwrap_or((RawKind::Sign, after))
}

/// What may stand between ISO's two `?`.
fn is_description(inside: &str) -> bool {
    let is_padded = inside.len() > 2 && inside.starts_with(' ') && inside.ends_with(' ');
    inside.contains(char::is_alphabetic) || (is_padded && !inside.contains('|'))
}

fn comment(
    source: &Source,
    at: usize,
    notation: &Notation,
    context: Context,
    seen: &mut usize,
) -> Option<(RawKind, usize)> {
    let rest = source.from(at);
    let to_line_end = || Some((RawKind::Comment, line_end(source.text, at)));
    // `op -> / | // | %` and `A -> # | a` list signs.
    let stands_alone =
        |length: usize| !context.line_start && source.from(source.skip(at + length, is_blank)).starts_with('|');
    match rest.as_bytes() {
        [b'/', b'/', ..] if !(context.expects_operand && stands_alone(2)) => to_line_end(),
        [b'/', b'*', ..] | [b'(', b'*', b' ' | b'\t' | b'\r' | b'\n' | b'*' | b'A'..=b'Z' | b'a'..=b'z', ..] => {
            let is_parenthesis = rest.starts_with('(');
            // In `F->(*E)` and `(* F)*` the star is a terminal.
            if is_parenthesis
                && !context.line_start
                && !notation.quoting
                && !bounded_line(source, at + 2).contains("*)")
            {
                return None;
            }
            let end = source.block_comment_end(at);
            *seen = end.unwrap_or(source.text.len()).max(*seen);
            match end {
                Some(end) => Some((RawKind::Comment, end)),
                None if context.line_start || (context.after_space && !is_parenthesis && !stands_alone(2)) => {
                    Some((RawKind::Unclosed, line_end(source.text, at)))
                }
                None => None,
            }
        }
        [b'#', ..] if context.line_start => to_line_end(),
        [b'#', ..] if notation.trailing_hash_comments && context.after_space && !stands_alone(1) => {
            let has_text =
                source.char_at(source.skip(at + 1, is_blank)).is_some_and(|next| !is_line_break(next) && next != ';');
            to_line_end().filter(|_| has_text)
        }
        [b';', b' ', ..] if notation.semicolon_comments && context.after_space => to_line_end(),
        [b'-', b'-', next, ..] if context.line_start && *next != b'>' => to_line_end(),
        [b'-', b'-', b' ', ..] if notation.quoting && context.after_space && !context.expects_operand => to_line_end(),
        _ => None,
    }
}

/// The rest of the line, or as much of it as a token may take.
pub fn bounded_line<'a>(source: &Source<'a>, at: usize) -> &'a str {
    let mut end = source.text.len().min(at + LONGEST_TOKEN);
    while !source.text.is_char_boundary(end) {
        end -= 1;
    }
    &source.text[at..line_end(&source.text[..end], at)]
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
    Some(end)
}

/// The end of the further words that follow the one ending at `end` on its line.
pub fn phrase_end(source: &Source, mut end: usize) -> usize {
    while let Some(further) = word_end(source, source.skip(end, is_blank), true).filter(|&further| further > end) {
        end = further;
    }
    end
}

/// The end of a number such as `0.25`.
fn fraction_end(source: &Source, at: usize) -> Option<usize> {
    let digits_end = |from: usize| source.skip(from, |digit| digit.is_ascii_digit());
    let point = Some(digits_end(at)).filter(|&point| source.from(point).starts_with('.'))?;
    Some(digits_end(point + 1)).filter(|&end| end > point + 1)
}

/// In a file without primed rules, the quote in `E'+'T` opens a terminal.
fn primes_end(source: &Source, at: usize, notation: &Notation) -> usize {
    if !notation.frame.primes && source.from(at).starts_with('\'') {
        let inside = bounded_line(source, at + 1).split_once('\'').map(|(inside, _)| inside);
        if inside.is_some_and(|inside| !inside.is_empty() && !inside.contains(is_space)) {
            return at;
        }
    }
    source.skip(at, is_prime)
}

pub fn angled_name_end(source: &Source, at: usize, padded: bool) -> Option<usize> {
    let opener = source.char_at(at)?;
    let closer = ['<', '⟨', '〈'].iter().position(|&known| known == opener).map(|index| ['>', '⟩', '〉'][index])?;
    let start = at + opener.len_utf8();
    let line = bounded_line(source, start);
    let length = line.find([opener, closer, '|'])?;
    let inside = if padded { line[..length].trim_matches(is_blank) } else { &line[..length] };
    let is_name =
        line[length..].starts_with(closer) && inside.starts_with(is_name_character) && !inside.ends_with(is_blank);
    is_name.then_some(start + length + closer.len_utf8())
}

fn angled(source: &Source, at: usize, notation: &Notation, context: Context) -> Option<(RawKind, usize)> {
    match angled_name_end(source, at, notation.frame.padded_angles) {
        Some(end) => Some((RawKind::Angled, primes_end(source, end, notation))),
        None if notation.frame.angles && context.after_space && source.from(at).starts_with('<') => {
            word_end(source, at + 1, true).map(|end| (RawKind::Unclosed, end))
        }
        None => None,
    }
}

fn quoted(source: &Source, at: usize, notation: &Notation) -> Option<(RawKind, usize)> {
    let opener = source.char_at(at)?;
    let closers: &[char] = match opener {
        '‘' | '’' => &['’', '‘', '\''],
        '“' | '”' | '„' => &['”', '“', '"'],
        '`' => &['`', '\''],
        _ => &[opener],
    };
    let start = at + opener.len_utf8();
    let line = bounded_line(source, start);
    let before_space = line.chars().next().is_none_or(is_blank);
    if before_space && notation.bare_quotes {
        return None;
    }
    let ends_symbol = |rest: &str| rest.chars().next().is_none_or(|next| is_blank(next) || "|)]},;*+?".contains(next));
    // `'''` and `'\'` are how people write a quote and a backslash when they do not think of escapes.
    let unescaped = [opener, '\\'].iter().find_map(|&inside| line.strip_prefix(inside)?.strip_prefix(closers));
    if let Some(rest) = unescaped.filter(|rest| ends_symbol(rest)) {
        return Some((RawKind::Quoted, start + line.len() - rest.len()));
    }
    match unescaped_position(line, |character| closers.contains(&character)) {
        Some(end) => Some((RawKind::Quoted, start + end)),
        None if opener == '`' || (before_space && !notation.quoting) => None,
        None => Some((RawKind::Unclosed, start + line.trim_end().len())),
    }
}

/// Just past the first `wanted` character that no backslash hides.
fn unescaped_position(line: &str, mut wanted: impl FnMut(char) -> bool) -> Option<usize> {
    let mut characters = line.char_indices();
    while let Some((index, character)) = characters.next() {
        if character == '\\' {
            characters.next();
        } else if wanted(character) {
            return Some(index + character.len_utf8());
        }
    }
    None
}

pub fn regex_end(source: &Source, at: usize) -> Option<usize> {
    let mut in_class = false;
    let closes = |character: char| {
        in_class = character == '[' || (in_class && character != ']');
        character == '/' && !in_class
    };
    unescaped_position(bounded_line(source, at + 1), closes).map(|length| at + 1 + length)
}

/// `[a-z]` and `[^"]` are character classes, where `[a-list]` is an optional part.
fn class_end(source: &Source, at: usize, notation: &Notation) -> Option<usize> {
    let line = bounded_line(source, at + 1);
    let length = unescaped_position(line, |character| character == ']')?;
    let inside = &line[..length - 1];
    let is_range = |ends: &[u8]| {
        let alike = [u8::is_ascii_digit, u8::is_ascii_lowercase, u8::is_ascii_uppercase];
        ends[1] == b'-' && ends[0] < ends[2] && alike.iter().any(|is| is(&ends[0]) && is(&ends[2]))
    };
    let has_word = inside.as_bytes().windows(3).any(|run| run.iter().all(u8::is_ascii_lowercase));
    let has_range =
        inside.as_bytes().windows(3).any(is_range) && !has_word && !inside.starts_with([' ', '<', '"', '\'']);
    let has_class_syntax = inside.starts_with(['^', '\\'])
        || inside.starts_with("#x")
        || inside.starts_with(" \\")
        || ["\"'", "'\""].contains(&inside);
    let only_signs = notation.quoting && !inside.is_empty() && inside.chars().all(|sign| "+-*/_.".contains(sign));
    (has_range || has_class_syntax || only_signs).then_some(at + 1 + length)
}
