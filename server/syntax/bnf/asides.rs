//! Text inside a rule that is no symbol: comments, actions, remarks and descriptions in prose.

use super::head;
use super::notation::{Notation, Separator, Sign, Standard, Switch, Usage};
use super::raw::{self, Context, RawKind, bounded_line};
use crate::syntax::source::{Source, is_blank, is_name_character};
use crate::text::{is_line_break, line_end, next_line};

/// What a directive in a comment stands after.
pub const MARKER: &str = "grammar-ls:";

pub fn comment(
    source: &Source,
    at: usize,
    notation: &Notation,
    context: Context,
    seen: &mut usize,
) -> Option<(RawKind, usize)> {
    let rest = source.from(at);
    // `op -> / | // | %` and `A -> # | a` list signs.
    let next_after = |length: usize| source.char_at(source.skip(at + length, is_blank)).unwrap_or('\n');
    let is_listed = |length: usize| !context.line_start && next_after(length) == '|';
    // Below the head of a specification's rule, a line may start with any sign.
    let starts_line = context.line_start && !(context.is_indented && notation.separator == Separator::Stacked);
    let is_symbol_next = |length: usize| matches!(next_after(length), '<' | '{' | '[' | '(' | '.');
    let mark = ["//", "/*", "(*", "--", "#", ";"]
        .into_iter()
        .find(|mark| context.describes_comments && rest.starts_with(mark));
    let starts_alternative = if context.line_start {
        context.is_indented && notation.separator.takes_lines()
    } else {
        context.expects_operand
    };
    if starts_alternative && mark.is_some_and(|mark| is_symbol_next(mark.len())) {
        return None;
    }
    let is_strict = notation.standard.is_some_and(Standard::is_strict);
    let is_among_symbols = || {
        !context.line_start
            && (context.expects_operand || !source.text[..at].ends_with("  ") && !source.text[..at].ends_with('\t'))
    };
    let is_comment = match rest.as_bytes() {
        [b'/', b'/', ..]
            if notation.has(Switch::BareSlashes) && is_among_symbols() && may_divide(bounded_line(source, at)) =>
        {
            false
        }
        [b'/', b'/', ..] => !(context.expects_operand && is_listed(2)) && (context.line_start || !is_strict),
        [b'/', b'*', ..] => return block_comment(source, at, notation, context, seen),
        [b'(', b'*', next, ..] if !notation.is(Standard::Abnf) && (!b")|,".contains(next) || context.line_start) => {
            return block_comment(source, at, notation, context, seen);
        }
        [b'#', b'x', digit, ..] if digit.is_ascii_hexdigit() && !notation.is(Standard::Gbnf) => false,
        [b'#', b'0'..=b'9', ..] if !starts_line && !is_strict => false,
        [b'#', ..] => {
            let has_text = !is_line_break(next_after(1)) && next_after(1) != ';' && !is_listed(1);
            starts_line || (notation.has(Switch::HashComments) && (is_strict || (context.after_space && has_text)))
        }
        [b';', ..] if notation.has(Switch::SemicolonComments) => {
            is_strict || ((starts_line || context.after_space) && !is_line_break(next_after(1)))
        }
        [b'-', b'-', b'>', ..] => false,
        [b'-', b'-', next, ..] => {
            let is_trailing = *next == b' ' && context.after_space && !context.expects_operand;
            (starts_line && !is_line_break(char::from(*next))) || (is_trailing && notation.has(Switch::DashComments))
        }
        [b'!', b'!', ..] if notation.is(Standard::Sql) && context.expects_operand => {
            return Some((RawKind::Description, at + bounded_line(source, at).trim_end().len()));
        }
        [b'!', b'!', ..] => notation.is(Standard::Sql),
        [b'%', ..] => notation.has(Switch::Latex) && !rest[1..].starts_with(char::is_alphabetic),
        [b'<', b'!', b'-', b'-', ..] => bounded_line(source, at).trim_end().ends_with("-->") && context.line_start,
        _ => false,
    };
    is_comment.then(|| (RawKind::Comment, at + source.text[at..line_end(source.text, at)].trim_end().len()))
}

/// Whether what starts with `//` could be the rest of `term -> term // factor`.
pub fn may_divide(rest_of_line: &str) -> bool {
    let Some(rest) = rest_of_line.strip_prefix("//") else { return false };
    let words = || rest.split('|').next().unwrap_or(rest).split_whitespace();
    let is_symbol = |word: &str| word.chars().all(|part| is_name_character(part) || "<>-'".contains(part));
    (1..=3).contains(&words().count()) && words().all(is_symbol)
}

fn block_comment(
    source: &Source,
    at: usize,
    notation: &Notation,
    context: Context,
    seen: &mut usize,
) -> Option<(RawKind, usize)> {
    let is_parenthesis = source.from(at).starts_with('(');
    // In `F->(*E)` and `(* F)*` the star is a terminal.
    let is_bare = is_parenthesis && !context.line_start && !notation.is_ebnf();
    // A specification describes comments, too.
    let is_described = notation.is(Standard::Spec) && (context.is_indented || !context.line_start);
    if (is_bare || is_described) && !bounded_line(source, at + 2).contains(if is_parenthesis { "*)" } else { "*/" }) {
        return None;
    }
    let end = source.block_comment_end(at);
    *seen = end.unwrap_or(source.text.len()).max(*seen);
    let is_listed = source.from(source.skip(at + 2, is_blank)).starts_with('|');
    match end {
        Some(end) if is_parenthesis && notation.is(Standard::Iso) => {
            Some((RawKind::Comment, nested_end(source, at, end, seen).unwrap_or(end)))
        }
        Some(end) => Some((RawKind::Comment, end)),
        None if context.line_start || (context.after_space && !is_parenthesis && !is_listed) => {
            Some((RawKind::Unclosed, line_end(source.text, at)))
        }
        None => None,
    }
}

/// ISO's comments nest. One that only mentions `(*` does not balance, and ends at `first_end` after all.
fn nested_end(source: &Source, at: usize, first_end: usize, seen: &mut usize) -> Option<usize> {
    const MOST_INNER: usize = 32;
    let (mut from, mut end, mut depth) = (at, first_end, 0);
    for _ in 0..MOST_INNER {
        depth += source.text[from..end - 2].matches("(*").count();
        depth -= 1;
        if depth == 0 {
            return Some(end);
        }
        let next = source.from(end).find("*)").map(|length| end + length + 2);
        *seen = next.unwrap_or(source.text.len()).max(*seen);
        (from, end) = (end, next?);
    }
    None
}

/// The end of an action, a role, an annotation or a number at `at`.
pub fn remark_end(
    source: &Source,
    at: usize,
    notation: &Notation,
    context: Context,
    seen: &mut usize,
) -> Option<usize> {
    if context.line_start
        && let Some(end) = head::number_end(source, at)
    {
        let next = source.from(source.skip(end, is_blank));
        let is_bracketed = !source.text[..end].ends_with(char::is_numeric);
        let repeats_arrow = notation.arrows.iter().any(|arrow| next.starts_with(arrow));
        let goes_on = next.starts_with('|') && (is_bracketed || !context.expects_operand);
        if goes_on || repeats_arrow || (is_bracketed && context.expects_operand && !raw::ends_line(source, end)) {
            return Some(end);
        }
    }
    match source.text.as_bytes()[at] {
        b'{' if notation.has(Switch::Actions) => {
            let end = braces_end(source, at, seen)?;
            (notation.usage(Sign::Braces) == Usage::Terminal || is_code(&source.text[at..end])).then_some(end)
        }
        b'(' => match parenthetical(source, at, context)? {
            (Parenthetical::Role, end) => notation.has(Switch::Roles).then_some(end),
            (Parenthetical::Final, end) => notation.has(Switch::Remarks).then_some(end),
        },
        b'[' => annotation_end(source, at, notation, context),
        _ => None,
    }
}

pub enum Parenthetical {
    /// One word, glued to a name.
    Role,
    /// Plain words at the end of a line.
    Final,
}

/// What the `( )` at `at` would be if it were a remark.
pub fn parenthetical(source: &Source, at: usize, context: Context) -> Option<(Parenthetical, usize)> {
    let line = bounded_line(source, at).trim_end();
    let close = match source.skip(at + 1, |inside| is_name_character(inside) || " .-,:'".contains(inside)) {
        // After a few words, anything may follow.
        stop if source.text[at..stop].contains([':', ' '])
            && !source.from(stop).starts_with(')')
            && !line.contains(['|', '"', '<']) =>
        {
            source.text.floor_char_boundary(at + line.len() - 1)
        }
        stop => stop,
    };
    let inside = source.text.get(at + 1..close)?;
    if context.expects_operand || !source.from(close).starts_with(')') || !inside.starts_with(is_name_character) {
        return None;
    }
    match context.after_space {
        false => inside.chars().all(is_name_character).then_some((Parenthetical::Role, close + 1)),
        true => (!context.line_start && raw::ends_line(source, close + 1)).then_some((Parenthetical::Final, close + 1)),
    }
}

/// The constraints of XML's grammar, and ECMAScript's parameters and restrictions.
fn annotation_end(source: &Source, at: usize, notation: &Notation, context: Context) -> Option<usize> {
    let line = bounded_line(source, at + 1);
    let starts_with = |openings: &[&str]| {
        let inside = line.trim_start();
        openings.iter().any(|opening| inside.get(..opening.len()).is_some_and(|own| own.eq_ignore_ascii_case(opening)))
    };
    if notation.is(Standard::Spec) {
        if !context.after_space || line.starts_with(['+', '~']) {
            let may_follow = line.starts_with(['+', '~']) || !context.expects_operand;
            return if may_follow { head::parameters_end(source, at) } else { None };
        }
        if !starts_with(&["lookahead ", "no ", "lexical goal ", "> ", "match only "]) {
            return None;
        }
    } else if !starts_with(&["wfc:", "vc:", "nsc:"]) {
        return None;
    }
    let mut is_quoted = false;
    let closes = |character: char| {
        is_quoted ^= character == '`';
        character == ']' && !is_quoted
    };
    line.find(closes).map(|length| at + length + 2)
}

fn braces_end(source: &Source, at: usize, seen: &mut usize) -> Option<usize> {
    const LONGEST: usize = 4000;
    let (bytes, mut depth) = (source.text.as_bytes(), 0);
    for index in at..bytes.len().min(at + LONGEST) {
        *seen = index.max(*seen);
        let is_quoted =
            index > at && b"'\"".contains(&bytes[index - 1]) && bytes.get(index + 1) == Some(&bytes[index - 1]);
        match bytes[index] {
            b'{' if !is_quoted => depth += 1,
            b'}' if !is_quoted && depth == 1 => return Some(index + 1),
            b'}' if !is_quoted => depth -= 1,
            _ => {}
        }
    }
    None
}

/// Whether text in braces reads as a program, rather than as a block of the language described.
pub fn is_code(braced: &str) -> bool {
    let outside_quotes = || braced.split(['"', '\'']).step_by(2);
    let is_glued = |run: &[u8]| match *run {
        [before, b'.' | b'(', after] if before.is_ascii_alphabetic() => after.is_ascii_alphabetic() || after == b')',
        [_, b'$', after] => after.is_ascii_alphanumeric() || after == b'$',
        [before, b':', b':'] => before.is_ascii_alphabetic(),
        _ => false,
    };
    braced[1..].trim_start().starts_with("return ") && !braced.contains('<')
        || outside_quotes().any(|part| part.as_bytes().windows(3).any(is_glued))
}

/// Whether a comment is a way to write the empty string.
pub fn says_empty(comment: &str) -> bool {
    const WORDS: &[&str] = &["nothing", "none", "null", "nil", "void", "blank", "optional", "no"];
    let words = || comment.split(|sign: char| !is_name_character(sign)).filter(|word| !word.is_empty());
    words().count() < 2
        || words().any(|word| super::epsilons::is_known(word) || WORDS.contains(&word.to_lowercase().as_str()))
}

/// The end of an alternative that describes its text in words, as `any character but a quote` does.
pub fn prose_end(source: &Source, at: usize, notation: &Notation) -> Option<usize> {
    const OPENERS: &[&str] = &["a", "an", "any", "anything", "all", "each", "every", "the", "one", "zero", "some"];
    const DESCRIBERS: &[&str] = &[
        "character",
        "char",
        "letter",
        "digit",
        "integer",
        "sequence",
        "series",
        "string",
        "except",
        "excluding",
        "unicode",
        "ascii",
        "valid",
        "printable",
        "alphanumeric",
        "more",
        "whitespace",
        "number",
        "identifier",
        "symbol",
        "constant",
        "literal",
    ];
    let first_end = source.skip(at, |letter| letter.is_ascii_alphabetic());
    let first = &source.text[at..first_end];
    if !source.from(first_end).starts_with(' ') || !OPENERS.iter().any(|opener| opener.eq_ignore_ascii_case(first)) {
        return None;
    }
    let line = bounded_line(source, at);
    let line = line.split_once(" | ").map_or(line, |(own, _)| own).trim_end();
    let line = notation.end.and_then(|end| line.strip_suffix(end)).unwrap_or(line).trim_end();
    let words = || line.split(|sign: char| !sign.is_alphanumeric()).filter(|word| !word.is_empty());
    let describes = |word: &str| DESCRIBERS.iter().any(|known| known.eq_ignore_ascii_case(word.trim_end_matches('s')));
    let starts_in_words = source.char_at(first_end + 1).is_some_and(char::is_alphabetic);
    // `S -> a number` has two symbols.
    let is_long_enough = first.len() > 1 || words().count() > 3;
    (starts_in_words && is_long_enough && words().take(6).any(describes)).then_some(at + line.len())
}

/// The end of `<…>` that is no name: it has quotes or signs in it, or runs over a few lines.
pub fn angled_prose_end(source: &Source, at: usize, seen: &mut usize) -> Option<usize> {
    const MOST_LINES: usize = 4;
    let first = bounded_line(source, at + 1);
    if !first.starts_with(|start: char| is_name_character(start) || start == '@') {
        return None;
    }
    let is_sentence =
        first.split_whitespace().take(3).filter(|word| word.chars().all(char::is_alphabetic)).count() == 3;
    let mut start = at + 1;
    for _ in 0..if is_sentence { MOST_LINES } else { 1 } {
        *seen = start.max(*seen);
        let line = bounded_line(source, start);
        if let Some(length) = line.find(['<', '>']) {
            let has_choice = line[..length].split(['"', '\'']).step_by(2).any(|outside| outside.contains('|'));
            return (line[length..].starts_with('>') && !has_choice && !line[..length].ends_with(['-', '=']))
                .then_some(start + length + 1);
        }
        start = next_line(source.text, start);
    }
    None
}

/// The end of ISO's `? any text ?`, which in ISO itself may run over lines.
pub fn special_end(source: &Source, at: usize, notation: &Notation, seen: &mut usize) -> Option<usize> {
    const LONGEST: usize = 1000;
    let mut reach = bounded_line(source, at + 1);
    if notation.is(Standard::Iso) && !reach.contains('?') {
        let end = source.text.floor_char_boundary(at + LONGEST);
        *seen = end.max(*seen);
        reach = source.text[at + 1..end].split(" = ").next().unwrap_or_default();
    }
    let inside = reach.split_once('?')?.0;
    let is_padded = inside.len() > 2 && inside.starts_with(' ') && inside.ends_with(' ');
    (inside.contains(char::is_alphanumeric) || (is_padded && !inside.contains('|'))).then_some(at + inside.len() + 2)
}

/// The end of `...omitted...`.
pub fn omission_end(source: &Source, at: usize) -> Option<usize> {
    let inside = bounded_line(source, at).strip_prefix("...")?.split_once("...")?.0;
    (inside.len() > 3 && inside.chars().all(|part| part.is_alphabetic() || part == ' '))
        .then_some(at + inside.len() + 6)
}
