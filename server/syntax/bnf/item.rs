//! One top-level item of a file, as a notation reads it. The tree and the score are both made from it.

use super::classify::{Lexeme, classify};
use super::head::{self, Head};
use super::notation::{Notation, Switch};
use super::raw::{self, Context, Raw, RawKind};
use super::regions::{Place, Regions};
use super::{body, directive, markup, rule, scan};
use crate::syntax::Kind;
use crate::syntax::builder::{Builder, TopItem};
use crate::syntax::green::Assembler;
use crate::syntax::memo::Read;
use crate::syntax::source::{Source, is_space};
use crate::text::{is_line_break, line_end};

/// The state between items is the indentation if nothing else precedes on the line, else this.
pub const MID_LINE: u32 = u32::MAX;

pub enum Item {
    Space,
    /// Text round the grammar, such as Markdown's prose.
    Outside,
    Comment,
    Rule {
        head: Head,
        lexemes: Vec<Lexeme>,
        /// The line right below belongs to nothing.
        has_stray: bool,
    },
    Directive(Vec<Lexeme>),
    /// A line that is neither rule nor directive.
    Prose,
    /// A line that was clearly meant as a rule, with what is wrong.
    Broken(String),
}

pub fn read(regions: &Regions, at: usize, state: u32, notation: &Notation) -> Read<Item> {
    let source = match regions.place(at) {
        Place::Inside(source) => source,
        Place::Outside { end } => return Read { value: Item::Outside, end, seen: end, state: 0 },
    };
    let space = &source.text[at..source.skip(at, is_space)];
    if !space.is_empty() {
        let starts_line = state != MID_LINE || space.contains(is_line_break);
        let state = if starts_line { raw::indentation(space) } else { MID_LINE };
        return Read { value: Item::Space, end: at + space.len(), seen: at, state };
    }
    let mut seen = at;
    let indent = if state == MID_LINE { 0 } else { state };
    let (value, end) = if let Some(head) = head::at(source, at, indent, notation, &mut seen) {
        let body = body::read(source, &head, indent, notation);
        seen = seen.max(body.seen);
        let (lexemes, end) =
            (classify(source.text, &head, &body.tokens, notation), body.tokens.last().map_or(head.end, Raw::end));
        (Item::Rule { head, lexemes, has_stray: body.stray.is_some() }, end)
    } else if directive::starts(source.from(at)) {
        let lexemes = directive::read(source, at, notation, &mut seen);
        let end = lexemes.last().map_or(at + 1, |last| last.span.end);
        (Item::Directive(lexemes), end)
    } else {
        read_other(source, at, notation, &mut seen)
    };
    Read { value, end, seen, state: MID_LINE }
}

/// A comment, a line of prose, or a rule whose head cannot be read.
fn read_other(source: &Source, at: usize, notation: &Notation, seen: &mut usize) -> (Item, usize) {
    let first = scan::token(source, at, notation, Context::LINE_START, seen);
    let line = source.text[at..line_end(source.text, at)].trim_end_matches(is_space);
    let is_markup = notation.has(Switch::Latex) && markup::skip(source, at, notation) >= at + line.len();
    let comment = match first.kind {
        RawKind::Comment => first.text,
        _ if line.starts_with("% ") || (line.starts_with(';') && line.len() > 1) || is_markup => line,
        // Turtle and its kin mark their lexical part so.
        _ if line == "@terminals" || line.starts_with("@pass") => line,
        RawKind::Unclosed if line.starts_with(['/', '(']) => {
            return (Item::Broken(rule::complaint(line, Kind::Error)), at + line.len());
        }
        _ => return (broken_head(line, &first, notation).map_or(Item::Prose, Item::Broken), at + line.len()),
    };
    let end = at + comment.len();
    match directive::in_comment(comment).next() {
        Some(_) => (Item::Directive(directive::read_comment(source, at..end, notation)), end),
        None => (Item::Comment, end),
    }
}

/// What is wrong with a line that was clearly meant as a rule.
fn broken_head(line: &str, first: &Raw, notation: &Notation) -> Option<String> {
    let arrow = *notation.arrows.first()?;
    let is_name = matches!(first.kind, RawKind::Word | RawKind::Angled);
    let after_name = line.get(first.text.len()..).unwrap_or_default().trim_start();
    let attempt = after_name.split(|sign: char| !"-=:>".contains(sign)).next().unwrap_or_default();
    let left = if head::is_weak(arrow) { None } else { line.split_once(arrow).map(|(left, _)| left.trim()) };
    let is_table = line.len() > 2 && line.ends_with('|');
    match left {
        _ if is_table && line.starts_with('|') => None,
        Some("") => Some(format!("this rule has no name before its `{arrow}`")),
        Some(left) if left.split_whitespace().count() < 4 && !left.ends_with(':') => {
            Some(format!("the left side of a rule must be one name, not `{left}`"))
        }
        _ if line.starts_with('|') && !line.starts_with("|| ") && line.contains(char::is_alphanumeric) => {
            Some("this alternative belongs to no rule".to_owned())
        }
        _ if is_name
            && ((line.contains(" | ") && !is_table)
                || (attempt != arrow
                    && attempt.starts_with('-')
                    && attempt.len() < 3
                    && arrow.starts_with('-')
                    && after_name.len() < 40)
                || attempt.starts_with("::")) =>
        {
            Some(format!("expected `{arrow}` after `{}`", first.text))
        }
        _ => None,
    }
}

pub fn tree(regions: &Regions, at: usize, state: u32, notation: &Notation, assembler: &mut Assembler) -> Read<TopItem> {
    let Read { value: item, end, seen, state } = read(regions, at, state, notation);
    let kind = match item {
        Item::Space => Kind::Whitespace,
        Item::Outside => Kind::Code,
        Item::Comment => Kind::Comment,
        Item::Rule { .. } => Kind::Rule,
        Item::Directive(_) => Kind::Directive,
        Item::Prose => Kind::Prose,
        Item::Broken(_) => Kind::Error,
    };
    if matches!(item, Item::Space | Item::Outside | Item::Comment) {
        return Read { seen, ..TopItem::token(kind, regions.text, at..end, state, assembler) };
    }
    let mut tree = Builder::new(kind, regions.text, at, assembler);
    match item {
        Item::Rule { head, lexemes, .. } => rule::parse(&mut tree, &head, &lexemes, notation),
        Item::Directive(lexemes) => directive::parse(&mut tree, &lexemes),
        Item::Broken(complaint) => tree.error(at..end, complaint),
        _ => {}
    }
    tree.token(Kind::Text, end);
    tree.saw(seen);
    tree.finish(state)
}
