//! BNF and EBNF as people type them.
//!
//! A file is looked at three times: for its arrow (`frame`), for what each rule shows of the notation (`evidence`),
//! and, once `infer` has settled that, for the tree. Each look is incremental.

mod body;
mod classify;
mod compact;
mod directive;
mod empty;
mod evidence;
mod foreign;
mod frame;
mod head;
mod infer;
mod notation;
mod operators;
mod rule;
mod scan;

pub use compact::is_one_letter;
pub use directive::DIRECTIVES;
pub use infer::Reading;
pub use notation::{Notation, OVERRIDES, Separator, Usage};

use super::Kind;
use super::builder::{Builder, TopItem};
use super::green::Assembler;
use super::pieces::{Change, Pieces, Read};
use super::source::{Source, is_space};
use crate::text::{is_line_break, line_end};
use evidence::Evidence;
use notation::Frame;
use scan::{Context, RawKind};

/// What is known of a file's notation, kept from edit to edit.
#[derive(Default)]
pub struct Survey {
    lines: Pieces<frame::Line>,
    frame: Frame,
    rules: Pieces<Option<Box<Evidence>>>,
}

impl Survey {
    /// The notation of `source`, or what it seems to be if it is no BNF.
    pub fn update(&mut self, source: &Source, change: Option<&Change>) -> Result<Reading, &'static str> {
        self.lines.update(source.text, change, |at, state| frame::read_line(source, at, state));
        let frame = frame::decide(&self.lines);
        let provisional = evidence::provisional(&frame);
        let change = change.filter(|_| frame == self.frame);
        self.rules.update(source.text, change, |at, indent| evidence::read(source, at, indent, &provisional));
        self.frame = frame;
        let rules: Vec<&Evidence> = self.rules.values().flatten().map(Box::as_ref).collect();
        match foreign::recognise(source.text, &self.lines, &self.frame, &rules) {
            Some(format) if frame::overrides(&self.lines).next().is_none() => Err(format),
            _ => Ok(infer::decide(&self.frame, &rules, frame::overrides(&self.lines))),
        }
    }

    /// Whether there are rules with an arrow that no Yacc file has.
    pub fn has_arrow_rules(&self) -> bool {
        !head::is_weak(self.frame.arrows[0]) && self.rules.values().flatten().any(|rule| !rule.name.is_empty())
    }
}

/// The state between items: the indentation if nothing else precedes on the line, else this.
const MID_LINE: u32 = u32::MAX;

pub fn read_item(
    source: &Source,
    at: usize,
    state: u32,
    notation: &Notation,
    assembler: &mut Assembler,
) -> Read<TopItem> {
    let text = source.text;
    let space = &text[at..source.skip(at, is_space)];
    if !space.is_empty() {
        let state =
            if state != MID_LINE || space.contains(is_line_break) { body::indentation(space) } else { MID_LINE };
        return TopItem::token(Kind::Whitespace, text, at..at + space.len(), state, assembler);
    }
    let mut seen = at;
    let mut read = if let Some(head) = head::at(source, at, Some(&notation.frame), &mut seen) {
        let body = body::read(source, &head, if state == MID_LINE { 0 } else { state }, notation);
        let mut tree = Builder::new(Kind::Rule, text, at, assembler);
        rule::parse(&mut tree, &head, &classify::classify(text, &body.tokens, notation), notation);
        tree.saw(body.seen);
        tree.finish(MID_LINE)
    } else if body::is_directive(source.from(at)) {
        let mut tree = Builder::new(Kind::Directive, text, at, assembler);
        directive::parse(&mut tree, source, notation);
        tree.finish(MID_LINE)
    } else {
        read_other(source, at, notation, assembler, &mut seen)
    };
    read.seen = read.seen.max(seen);
    read
}

/// A comment, a line of prose, or a rule whose head cannot be read.
fn read_other(
    source: &Source,
    at: usize,
    notation: &Notation,
    assembler: &mut Assembler,
    seen: &mut usize,
) -> Read<TopItem> {
    let context = Context { line_start: true, after_space: true, expects_operand: false };
    let first = scan::token(source, at, notation, context, seen);
    let line = source.text[at..line_end(source.text, at)].trim_end_matches(is_space);
    if first.kind == RawKind::Comment {
        return TopItem::token(
            Kind::Comment,
            source.text,
            at..at + first.text.trim_end_matches(is_space).len(),
            MID_LINE,
            assembler,
        );
    }
    if line.starts_with("% ") || (line.starts_with(';') && line.len() > 1) {
        return TopItem::token(Kind::Comment, source.text, at..at + line.len(), MID_LINE, assembler);
    }
    let complaint = match first.kind {
        RawKind::Unclosed if line.starts_with(['/', '(']) => Some(rule::complaint(line, Kind::Error)),
        _ => broken_head(line, &first, notation),
    };
    let mut tree =
        Builder::new(if complaint.is_some() { Kind::Error } else { Kind::Prose }, source.text, at, assembler);
    tree.token(Kind::Text, at + line.len());
    complaint.into_iter().for_each(|complaint| tree.error(at..at + line.len(), complaint));
    tree.finish(MID_LINE)
}

/// What is wrong with a line that was clearly meant as a rule.
fn broken_head(line: &str, first: &scan::Raw, notation: &Notation) -> Option<String> {
    let arrow = notation.frame.arrows[0];
    let is_name = matches!(first.kind, RawKind::Word | RawKind::Angled);
    let after_name = line.get(first.text.len()..).unwrap_or_default().trim_start();
    let attempt = after_name.split(|sign: char| !"-=:>".contains(sign)).next().unwrap_or_default();
    let left = line.split_once(arrow).map(|(left, _)| left.trim()).filter(|_| !head::is_weak(arrow));
    match left {
        Some("") => Some(format!("this rule has no name before its `{arrow}`")),
        Some(left) if left.split_whitespace().count() < 4 && !left.ends_with(':') => {
            Some(format!("the left side of a rule must be one name, not `{left}`"))
        }
        _ if line.starts_with('|') => Some("this alternative belongs to no rule".to_owned()),
        _ if is_name
            && (line.contains(" | ")
                || (attempt != arrow && attempt.starts_with('-') && arrow.starts_with('-'))
                || attempt.starts_with("::")) =>
        {
            Some(format!("expected `{arrow}` after `{}`", first.text))
        }
        _ => None,
    }
}

/// The text between the quotes.
pub fn unquoted(literal: &str) -> &str {
    let mut characters = literal.chars();
    characters.next();
    characters.next_back();
    characters.as_str()
}

/// The text that a quoted terminal stands for.
pub fn literal_value(literal: &str) -> String {
    unescaped(literal, |escape| {
        unescape(escape).map_or((Some('\\'), 0), |(character, length)| (Some(character), length))
    })
}

/// The text between the quotes, where `unescape` says what follows each backslash and how long that is.
pub fn unescaped(literal: &str, unescape: impl Fn(&str) -> (Option<char>, usize)) -> String {
    let mut value = String::new();
    let mut rest = unquoted(literal);
    while let Some((before, escape)) = rest.split_once('\\') {
        let (character, length) = unescape(escape);
        value += before;
        value.extend(character);
        rest = &escape[length..];
    }
    value + rest
}

/// The character that the text after a backslash means, and how much of that text it takes.
fn unescape(escape: &str) -> Option<(char, usize)> {
    let coded = |digits: usize| {
        let code = escape.get(1..=digits).filter(|code| code.bytes().all(|digit| digit.is_ascii_hexdigit()))?;
        Some((char::from_u32(u32::from_str_radix(code, 16).ok()?)?, 1 + digits))
    };
    match escape.chars().next()? {
        'n' => Some(('\n', 1)),
        'r' => Some(('\r', 1)),
        't' => Some(('\t', 1)),
        'x' => coded(2),
        'u' => coded(4),
        sign @ ('\\' | '\'' | '"') => Some((sign, 1)),
        _ => None,
    }
}

/// The character that `'a'` or `a` stands for.
pub fn single_character(symbol: &str) -> Option<char> {
    let value = if symbol.starts_with(char::is_alphanumeric) { symbol.to_owned() } else { literal_value(symbol) };
    value.parse().ok()
}
