//! What ANTLR's literals and sets stand for.

use std::ops::RangeInclusive;

use regex_syntax::hir::{Class, HirKind};

use crate::finding::{Code, Finding};
use crate::syntax::{Spanned, View};

pub type Ranges = Vec<RangeInclusive<u32>>;

enum Part {
    Plain(char),
    Escaped(u32),
    Property(Ranges),
}

impl Part {
    fn code(&self) -> Option<u32> {
        match self {
            Part::Plain(own) => Some(u32::from(*own)),
            Part::Escaped(own) => Some(*own),
            Part::Property(_) => None,
        }
    }
}

fn fault(token: View, what: &str) -> Finding {
    Finding::error(Code::InvalidToken, token.span(), format!("`{}` {what}", crate::text::excerpt(token.text())))
}

/// `own` has the signs that a backslash may stand before.
fn parts(token: View, own: &str, faults: &mut Vec<Finding>) -> Vec<Part> {
    let (mut rest, mut found) = (&token.text()[1..token.text().len() - 1], Vec::new());
    if rest.is_empty() {
        faults.push(fault(token, "is empty, and must match a character"));
    }
    while let Some(first) = rest.chars().next() {
        let (part, length) =
            if first == '\\' { escape(&rest[1..], own) } else { (Some(Part::Plain(first)), first.len_utf8() - 1) };
        if part.is_none() {
            faults.push(fault(token, &format!("has `{}`, which is no escape of ANTLR here", &rest[..=length])));
        }
        found.extend(part);
        rest = &rest[1 + length..];
    }
    found
}

/// What the text after a backslash means, and how much of it that takes.
fn escape(text: &str, own: &str) -> (Option<Part>, usize) {
    let number = |digits: &str| {
        u32::from_str_radix(digits, 16)
            .ok()
            .filter(|&code| code <= 0x10_ffff && !digits.starts_with('+'))
            .map(Part::Escaped)
    };
    let braced = text.get(1..).and_then(|rest| rest.strip_prefix('{')?.split_once('}')).map(|own| own.0);
    match (text.chars().next(), braced) {
        (None, _) => (None, 0),
        (Some('u'), Some(digits)) => (number(digits), digits.len() + 3),
        (Some('u'), None) => text.get(1..5).and_then(number).map_or((None, 1), |own| (Some(own), 5)),
        (Some('p' | 'P'), Some(name)) if own.contains(']') => {
            (Some(Part::Property(property(&text[..name.len() + 3]))), name.len() + 3)
        }
        (Some(letter), _) => {
            let control = "btnfr".find(letter).map(|index| [8, 9, 10, 12, 13][index]);
            (control.or(own.contains(letter).then_some(u32::from(letter))).map(Part::Escaped), letter.len_utf8())
        }
    }
}

/// ANTLR knows more properties, such as blocks. Those match nothing here.
fn property(escape: &str) -> Ranges {
    match regex_syntax::parse(&format!("\\{escape}")).map(|own| own.into_kind()) {
        Ok(HirKind::Class(Class::Unicode(class))) => {
            class.iter().map(|own| u32::from(own.start())..=u32::from(own.end())).collect()
        }
        _ => Vec::new(),
    }
}

pub fn literal(token: View, faults: &mut Vec<Finding>) -> Vec<u32> {
    parts(token, "\\'", faults).iter().filter_map(Part::code).collect()
}

fn between(token: View, low: u32, high: u32, faults: &mut Vec<Finding>) -> RangeInclusive<u32> {
    let letters = [low, high].map(|own| char::from_u32(own).filter(char::is_ascii_alphabetic));
    if low > high {
        faults.push(fault(token, "has a range that runs backwards, and so is empty"));
    } else if let [Some(low), Some(high)] = letters
        && low.is_uppercase() != high.is_uppercase()
    {
        let message =
            format!("the range from `{low}` to `{high}` also has the signs between the cases, such as `[` and `_`");
        faults.push(Finding::warning(Code::InvalidToken, token.span(), message));
    }
    low..=high
}

pub fn range(ends: [View; 2], faults: &mut Vec<Finding>) -> Ranges {
    let codes = ends.map(|end| {
        let codes = literal(end, faults);
        faults.extend((codes.len() > 1).then(|| fault(end, "is more than one character, so it cannot end a range")));
        codes.first().copied()
    });
    Vec::from_iter(codes[0].zip(codes[1]).map(|(low, high)| between(ends[0], low, high, faults)))
}

pub fn set(token: View, faults: &mut Vec<Finding>) -> Ranges {
    let (all, mut found) = (parts(token, "\\]-", faults), Vec::new());
    let mut rest = &all[..];
    while let [first, after @ ..] = rest {
        rest = match (first, after) {
            (Part::Property(ranges), _) => {
                found.extend(ranges.iter().cloned());
                after
            }
            (_, [Part::Plain('-'), last, after @ ..]) if last.code().is_some() => {
                found.extend(first.code().zip(last.code()).map(|(low, high)| between(token, low, high, faults)));
                after
            }
            _ => {
                found.extend(first.code().map(|own| own..=own));
                after
            }
        };
    }
    found
}
