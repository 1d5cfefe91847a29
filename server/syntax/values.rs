//! How an action names a value or a location: `$$`, `$2`, `$<type>2`, `@2`, `$name`, `$[dotted.name]`.

use smallvec::SmallVec;

use super::code::hidden_end;
use crate::syntax::source::{Source, is_name_character};
use crate::syntax::{Kind, View};
use crate::text::Span;

pub struct Reference<'a> {
    pub target: Target<'a>,
    /// Where its `$` or `@` is in the action.
    pub sign: usize,
    /// Where the number or name is, with any brackets.
    pub span: Span,
}

impl Reference<'_> {
    /// The `type` of `$<type>2`.
    pub fn tag<'a>(&self, action: &'a str) -> Option<&'a str> {
        type_in(&action[self.sign + 1..self.span.start])
    }
}

/// The `type` of `<type>`. Labels are tags too, and have none.
pub fn type_in(tag: &str) -> Option<&str> {
    Some(tag.strip_prefix('<')?.strip_suffix('>')?.trim())
}

/// The `type` of `<type>{ … }`.
pub fn type_of_action(action: View<'_>) -> Option<&str> {
    action.all(Kind::Tag).find_map(|tag| type_in(tag.text()))
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Target<'a> {
    /// `$$`.
    Result,
    Position(usize),
    /// `$0`, `$-1`: a value of whichever rule is using this one.
    Below,
    Named(&'a str),
}

pub fn references(action: &str) -> Vec<Reference<'_>> {
    signs(action).into_iter().flatten().collect()
}

/// What each `$` and `@` outside strings and comments starts: a reference, or else only its place.
pub fn signs(action: &str) -> Vec<Result<Reference<'_>, usize>> {
    let source = Source::new(action);
    let (mut found, mut at) = (Vec::new(), 0);
    while let Some(gap) = action.as_bytes()[at..].iter().position(|byte| b"$@/\"'`".contains(byte)) {
        at += gap;
        let sign = action[at..].starts_with(['$', '@']).then(|| read(action, at).ok_or(at));
        at = sign.iter().flatten().next().map(|own| own.span.end).or_else(|| hidden_end(&source, at)).unwrap_or(at + 1);
        found.extend(sign);
    }
    found
}

/// The names in an action that are no references, each with the text before and after it.
pub fn words(action: &str) -> Vec<[&str; 3]> {
    let source = Source::new(action);
    let (mut found, mut at) = (Vec::new(), 0);
    while let Some(next) = action[at..].chars().next() {
        let reference = matches!(next, '$' | '@').then(|| read(action, at)).flatten();
        let length = action[at..].find(|own| !is_name_character(own)).unwrap_or(action.len() - at);
        if length > 0 && !next.is_numeric() {
            found.push([action[..at].trim_end(), &action[at..at + length], action[at + length..].trim_start()]);
        }
        let hidden = || "/\"'`".contains(next).then(|| hidden_end(&source, at)).flatten();
        at = reference.map(|own| own.span.end).or_else(hidden).unwrap_or(at + length.max(next.len_utf8()));
    }
    found
}

fn read(action: &str, sign: usize) -> Option<Reference<'_>> {
    let rest = &action[sign + 1..];
    let tag_end = rest
        .strip_prefix('<')
        .and_then(|tag| tag.find(['>', '$', '@']).filter(|&end| end > 0 && tag[end..].starts_with('>')));
    let rest = tag_end.map_or(rest, |end| &rest[end + "<>".len()..]);
    let run = |text: &str, goes_on: fn(char) -> bool| text.len() - text.trim_start_matches(goes_on).len();
    let digits = |text: &str| run(text, |digit| digit.is_ascii_digit());
    let (target, length) = match rest.chars().next()? {
        '$' => (Target::Result, 1),
        '-' if digits(&rest[1..]) > 0 => (Target::Below, 1 + digits(&rest[1..])),
        '0'..='9' => match rest[..digits(rest)].parse().unwrap_or(usize::MAX) {
            0 => (Target::Below, digits(rest)),
            position => (Target::Position(position), digits(rest)),
        },
        '[' => {
            let end = 1 + run(&rest[1..], |next| is_name_character(next) || ".-".contains(next));
            rest[end..].strip_prefix(']')?;
            (Target::Named(&rest[1..end]), end + 1)
        }
        first if is_name_character(first) => {
            (Target::Named(&rest[..run(rest, is_name_character)]), run(rest, is_name_character))
        }
        _ => return None,
    };
    let start = action.len() - rest.len();
    Some(Reference { target, sign, span: start..start + length })
}

/// What `$name` calls a head, a symbol or an action: its `[label]`, which hides its own name.
pub fn visible_name(node: View<'_>) -> Option<&str> {
    let label = node.all(Kind::Tag).find_map(|tag| tag.text().strip_prefix('[')?.strip_suffix(']'));
    label.map(str::trim).or_else(|| node.first(Kind::Name).map(View::text))
}

/// What the actions of one alternative can name: the head, and then each symbol and action in order.
pub struct Scope<'a>(pub SmallVec<[View<'a>; 8]>);

impl<'a> Scope<'a> {
    pub fn of(head: View<'a>, alternative: View<'a>) -> Scope<'a> {
        let readable = alternative.nodes().take_while(|node| node.kind() != Kind::Error);
        Scope(std::iter::once(head).chain(readable.filter(|node| node.kind() != Kind::Marker)).collect())
    }

    /// The indices of all that `target` can mean in the action at `index`. In the middle, `$$` is the action itself.
    pub fn meanings(&self, index: usize, target: Target) -> Vec<usize> {
        let own = if index + 1 == self.0.len() { 0 } else { index };
        match target {
            Target::Result => vec![own],
            Target::Position(position) => Vec::from_iter((position < index).then_some(position)),
            Target::Named(name) => {
                (1..index).chain([own]).filter(|&at| visible_name(self.0[at]) == Some(name)).collect()
            }
            Target::Below => Vec::new(),
        }
    }
}
