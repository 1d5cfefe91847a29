//! Text to raw tokens.

use super::notation::{Notation, Sign, Standard, Switch, Usage};
use super::raw::{self, Context, Raw, RawKind, bounded_line, usual_sign};
use super::{asides, literal, markup, names};
use crate::syntax::source::{Source, is_blank, is_name_character, is_space};

/// The raw token at `at`, which is before the end. `seen` moves on if the scan looked past its line.
pub fn token<'a>(source: &Source<'a>, at: usize, notation: &Notation, context: Context, seen: &mut usize) -> Raw<'a> {
    let first = source.text.as_bytes()[at];
    let (kind, end) = if matches!(first, b' ' | b'\t' | b'\r' | b'\n') {
        (RawKind::Space, source.skip(at, is_space))
    } else if first.is_ascii_alphabetic() {
        word(source, at, notation, context)
    } else if let Some(own) = notation.standard.and_then(|standard| standard_token(source, at, standard, context)) {
        own
    } else if let Some(comment) = asides::comment(source, at, notation, context, seen) {
        comment
    } else if notation.has(Switch::Latex)
        && let Some(end) = markup::end(source, at)
    {
        (RawKind::Remark, end)
    } else if let Some(end) = asides::remark_end(source, at, notation, context, seen) {
        (RawKind::Remark, end)
    } else if let Some((_, end)) = names::wrapped(source, at, notation) {
        (RawKind::Wrapped, end)
    } else {
        other_token(source, at, notation, context, seen)
            .unwrap_or_else(|| (RawKind::Sign, sign_end(source, at, notation)))
    };
    Raw { kind, text: &source.text[at..end], start: at }
}

fn word(source: &Source, at: usize, notation: &Notation, context: Context) -> (RawKind, usize) {
    let is_compact = notation.has(Switch::Compact);
    if let Some(end) = names::listed_end(source, at, notation) {
        return (RawKind::Word, end);
    }
    if (context.expects_operand || context.line_start)
        && !notation.has(Switch::LiteralProse)
        && let Some(end) = asides::prose_end(source, at, notation)
    {
        return (RawKind::Description, end);
    }
    if !is_compact
        && source.from(at).starts_with("r\"")
        && let Some((kind, end)) = literal::quoted(source, at + 1, notation)
    {
        return (if kind == RawKind::Quoted { RawKind::Pattern } else { kind }, end);
    }
    let has_hyphens = !is_compact && !notation.has(Switch::HyphenIsMinus);
    let end = names::word_end(source, at, has_hyphens).unwrap_or(at + 1);
    // A token's class with its text, as interpreters' tutorials write it.
    let is_qualified = &source.text[at..end] == "KEYWORD" && source.from(end).starts_with(':');
    let end = if is_qualified { names::word_end(source, end + 1, true).unwrap_or(end) } else { end };
    // A token as a program names it: `Token::If`.
    let is_path =
        source.from(end).starts_with("::") && source.char_at(end + 2).is_some_and(char::is_uppercase) && !is_compact;
    let end = if is_path { names::word_end(source, end + 2, true).unwrap_or(end) } else { end };
    match notation.standard {
        Some(Standard::Abnf | Standard::Gbnf) => (RawKind::Word, end),
        _ if notation.has_phrases() => (RawKind::Word, names::phrase_end(source, end)),
        _ => (RawKind::Word, names::primes_end(source, end, notation)),
    }
}

/// The tokens that only one published notation has.
fn standard_token(source: &Source, at: usize, standard: Standard, context: Context) -> Option<(RawKind, usize)> {
    let line = || bounded_line(source, at);
    match (standard, source.from(at).as_bytes()) {
        (Standard::Abnf, [b'%', b's' | b'S' | b'i' | b'I', b'"', ..]) => Some(
            line()[3..].find('"').map_or((RawKind::Unclosed, at + line().len()), |end| (RawKind::Quoted, at + end + 4)),
        ),
        (Standard::Abnf, [b'%', b'x' | b'X' | b'd' | b'D' | b'b' | b'B', ..]) => {
            Some((RawKind::Pattern, source.skip(at + 2, |part| part.is_ascii_alphanumeric() || ".-".contains(part))))
        }
        (Standard::Abnf, [b'0'..=b'9' | b'*', ..]) => {
            let least = digits_end(source, at);
            Some((
                RawKind::PrefixCount,
                if source.from(least).starts_with('*') { digits_end(source, least + 1) } else { least },
            ))
        }
        (Standard::Abnf, [b'<', ..]) if names::angled_end(source, at, false).is_none() => {
            line().find('>').map(|length| (RawKind::Description, at + length + 1))
        }
        (Standard::Gbnf, [b'.', ..]) => Some((RawKind::Pattern, at + 1)),
        (Standard::Iso, [b'(', b'/' | b':', ..] | [b'/' | b':', b')', ..]) => Some((RawKind::Sign, at + 2)),
        (Standard::Spec, [b'>', b' ', b'a'..=b'z' | b'A'..=b'Z', ..])
            if context.line_start && line().matches(' ').count() > 2 =>
        {
            Some((RawKind::Description, at + line().trim_end().len()))
        }
        // A rule that names a sign has nothing else in its body.
        (Standard::Sql, _) if context.expects_operand => {
            let signs = line().split("!!").next()?.trim_end();
            let is_sign = |sign: char| sign.is_ascii_punctuation();
            let is_whole_body = source.text[..at].trim_end().ends_with(":=");
            (is_whole_body && !signs.is_empty() && signs.chars().all(is_sign) && is_last_line(source, at))
                .then_some((RawKind::Escape, at + signs.len()))
        }
        _ => None,
    }
}

/// Whether the next line is blank or starts a rule, as it does not below a `{` that opens a group.
fn is_last_line(source: &Source, at: usize) -> bool {
    let next = bounded_line(source, crate::text::next_line(source.text, at));
    next.trim().is_empty() || next.contains(":=") || !next.starts_with(is_blank)
}

fn other_token(
    source: &Source,
    at: usize,
    notation: &Notation,
    context: Context,
    seen: &mut usize,
) -> Option<(RawKind, usize)> {
    let first = source.char_at(at)?;
    let after = at + first.len_utf8();
    let second = source.char_at(after).unwrap_or(' ');
    let is_spaced = !notation.has(Switch::Compact);
    if notation.has(Switch::PrefixCounts)
        && let Some(end) = prefix_count_end(source, at, context)
    {
        return Some((RawKind::PrefixCount, end));
    }
    match first {
        _ if is_space(first) => Some((RawKind::Space, source.skip(at, is_space))),
        '0'..='9' if is_spaced && fraction_end(source, at).is_some() => {
            Some((RawKind::Word, fraction_end(source, at)?))
        }
        _ if is_name_character(first) => Some(word(source, at, notation, context)),
        '#' if second == 'x' && source.char_at(after + 1).is_some_and(|digit| digit.is_ascii_hexdigit()) => {
            Some((RawKind::Pattern, source.skip(after + 1, |digit| digit.is_ascii_hexdigit())))
        }
        '$' | '@' | '#' if is_spaced && context.after_space && second.is_alphabetic() => {
            names::word_end(source, after, true).map(|end| (RawKind::Word, end))
        }
        '<' | '⟨' | '〈' if is_spaced || notation.names.angles => angled(source, at, notation, context, seen),
        '\'' | '"' | '‘' | '’' | '“' | '”' | '„' | '`' => literal::quoted(source, at, notation),
        '%' => names::word_end(source, after, true)
            .filter(|&end| ["%prec", "%empty"].contains(&&source.text[at..end]))
            .map(|end| (RawKind::Keyword, end)),
        '\\' if second.is_alphabetic() => angled(source, at, notation, context, seen).or_else(|| {
            let end = source.skip(after, char::is_alphabetic);
            let is_sign = usual_sign(&source.text[at..end]) != Some('\\');
            Some((if is_sign { RawKind::Sign } else { RawKind::Escape }, end))
        }),
        '\\' if !is_space(second) && (second != '|' || context.after_space) => {
            Some((RawKind::Escape, after + second.len_utf8()))
        }
        '[' if is_spaced && literal::class_end(source, at, notation).is_some() => {
            Some((RawKind::Pattern, literal::class_end(source, at, notation)?))
        }
        '[' | '*' | '(' if context.expects_operand || context.line_start => {
            let end = super::epsilons::decorated_end(source, at)?;
            Some((RawKind::Keyword, end))
        }
        '{' if !context.expects_operand && notation.usage(Sign::Quantifiers) != Usage::Terminal => {
            let is_glued = !context.after_space || notation.is(Standard::Gbnf);
            if is_glued { Some((RawKind::SuffixCount, suffix_count_end(source, at)?)) } else { None }
        }
        '.' if context.expects_operand => asides::omission_end(source, at).map(|end| (RawKind::Description, end)),
        '?' if context.expects_operand && (notation.is_ebnf() || notation.has(Switch::Commas)) => {
            asides::special_end(source, at, notation, seen).map(|end| (RawKind::Description, end))
        }
        '/' if is_spaced && !is_space(second) && second != '*' && !notation.separator.takes_slash() => {
            let end = literal::regex_end(source, at)?;
            // Without quotes round terminals, only a whole alternative that is plainly a regular expression.
            let is_plain = source.text[at..end].contains(['[', '\\']) && raw::ends_line(source, end);
            let is_regex = if notation.is_ebnf() { context.after_space } else { context.expects_operand && is_plain };
            is_regex.then_some((RawKind::Pattern, end))
        }
        _ => None,
    }
}

fn sign_end(source: &Source, at: usize, notation: &Notation) -> usize {
    let rest = source.from(at);
    let whole = notation.end.into_iter().chain(["...", ".."]).filter(|sign| rest.starts_with(sign)).map(str::len).max();
    at + whole.unwrap_or_else(|| rest.chars().next().map_or(0, char::len_utf8))
}

fn digits_end(source: &Source, at: usize) -> usize {
    source.skip(at, |digit| digit.is_ascii_digit())
}

/// The end of a number such as `0.25`.
fn fraction_end(source: &Source, at: usize) -> Option<usize> {
    let point = Some(digits_end(source, at)).filter(|&point| source.from(point).starts_with('.'))?;
    Some(digits_end(source, point + 1)).filter(|&end| end > point + 1)
}

/// ISO's `3 *`, and ABNF's `1*`, `2*4` and `*` where a home-made notation borrows them.
fn prefix_count_end(source: &Source, at: usize, context: Context) -> Option<usize> {
    let least_end = digits_end(source, at);
    let star = if least_end > at { source.skip(least_end, is_blank) } else { at };
    source.from(star).strip_prefix('*')?;
    let end = if star == least_end { digits_end(source, star + 1) } else { star + 1 };
    let item = if least_end > at { source.skip(end, is_blank) } else { end };
    let has_item = source.char_at(item).is_some_and(|first| is_name_character(first) || "([{<\"'?".contains(first));
    (has_item && (context.after_space || context.expects_operand)).then_some(end)
}

fn suffix_count_end(source: &Source, at: usize) -> Option<usize> {
    let close = source.skip(at + 1, |part| part.is_ascii_digit() || ", *+?".contains(part));
    let inside = source.text[at + 1..close].trim();
    let is_number =
        inside.contains(char::is_numeric) && inside.matches(',').count() < 2 && !inside.contains(['*', '+', '?']);
    ((is_number || ["*", "+", "?"].contains(&inside)) && source.from(close).starts_with('}')).then_some(close + 1)
}

fn angled(
    source: &Source,
    at: usize,
    notation: &Notation,
    context: Context,
    seen: &mut usize,
) -> Option<(RawKind, usize)> {
    if let Some(end) = names::angled_end(source, at, notation.names.padded_angles) {
        return Some((RawKind::Angled, names::primes_end(source, end, notation)));
    }
    if !context.after_space || !source.from(at).starts_with('<') {
        return None;
    }
    let prose = asides::angled_prose_end(source, at, seen).map(|end| (RawKind::Description, end));
    let unclosed = || names::word_end(source, at + 1, true).map(|end| (RawKind::Unclosed, end));
    if notation.names.angles { prose.or_else(unclosed) } else { prose }
}

/// In a list after `one of`, white space alone ends a symbol.
pub fn listed_token<'a>(
    source: &Source<'a>,
    at: usize,
    notation: &Notation,
    context: Context,
    seen: &mut usize,
) -> Raw<'a> {
    let usual = token(source, at, notation, context, seen);
    let is_whole = source.char_at(usual.end()).is_none_or(is_space);
    let kind = match usual.kind {
        RawKind::Space => return usual,
        RawKind::Comment if context.line_start && usual.text.len() > 2 && usual.text.starts_with('/') => return usual,
        RawKind::Word | RawKind::Angled | RawKind::Wrapped | RawKind::Quoted if is_whole => return usual,
        _ => RawKind::Escape,
    };
    Raw { kind, text: &source.text[at..source.skip(at, |part| !is_space(part))], start: at }
}
