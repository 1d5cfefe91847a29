//! How far a rule's right side reaches, and its raw tokens.

use super::head::{self, Head};
use super::notation::Notation;
use super::scan::{self, Context, Raw, RawKind};
use crate::syntax::source::{Source, is_blank};
use crate::text::line_breaks;

pub struct Body<'a> {
    /// From the arrow to the last token that belongs to the rule.
    pub tokens: Vec<Raw<'a>>,
    /// The first token of the line right below, if that line belongs to nothing.
    pub stray: Option<Raw<'a>>,
    pub seen: usize,
}

/// The width of the white space that a line starts with, given the white space before its first token.
pub fn indentation(space: &str) -> u32 {
    space.chars().rev().take_while(|&blank| is_blank(blank)).map(|blank| if blank == '\t' { 4 } else { 1 }).sum()
}

pub fn is_directive(rest: &str) -> bool {
    let word = rest.strip_prefix('%').map(|word| word.split(|character: char| !character.is_ascii_alphabetic()).next());
    word.flatten().is_some_and(|word| !["", "prec", "empty"].contains(&word))
}

/// What lies between the rule so far and the next token.
#[derive(Default)]
struct Gap {
    /// Set once a line break has been passed.
    indent: Option<u32>,
    blank_line: bool,
}

pub fn read<'a>(source: &Source<'a>, head: &Head, head_indent: u32, notation: &Notation) -> Body<'a> {
    let mut body = Body { tokens: Vec::with_capacity(32), stray: None, seen: head.arrow.end };
    let mut context = Context { line_start: false, after_space: true, expects_operand: true };
    let (mut at, mut kept, mut depth) = (head.arrow.end, 0, 0usize);
    let mut last: Option<Raw> = None;
    let mut gap = Gap::default();
    while at < source.text.len() {
        let terminated = last.as_ref().is_some_and(|last| last.sign().is_some() && last.sign() == notation.terminator);
        let awaits_alternative = last.as_ref().is_none_or(|last| last.is_any_of("|"));
        if (gap.indent.is_some() || terminated)
            && let Some(next) = head::at(source, at, Some(&notation.frame), &mut body.seen)
        {
            // Below `stmt = a |`, an indented `id = expr` is the next alternative.
            let is_alternative = awaits_alternative && gap.indent > Some(head_indent) && !gap.blank_line;
            if !(is_alternative && head::is_weak(&source.text[next.arrow])) {
                break;
            }
        }
        let token = scan::token(source, at, notation, context, &mut body.seen);
        at = token.end();
        context.after_space = token.is_trivia();
        if token.breaks_line() {
            gap.indent = Some(indentation(token.text));
            gap.blank_line |= line_breaks(token.text) > 1;
            context.line_start = true;
        } else if token.kind == RawKind::Comment
            && awaits_alternative
            && gap.indent.is_none()
            && token.text.ends_with(['/', ')'])
        {
            // A lone `/* empty */` is the last alternative.
            kept = body.tokens.len() + 1;
        } else if !token.is_trivia() {
            if let Some(indent) = gap.indent {
                let line = Line { first: &token, indented: indent > head_indent, after_blank: gap.blank_line };
                if !line.continues(source, notation, terminated, last.as_ref(), depth) {
                    body.stray = Some(token).filter(|token| !gap.blank_line && !is_directive(source.from(token.start)));
                    break;
                }
            }
            depth = (depth + usize::from(token.is_any_of("([{"))).saturating_sub(usize::from(token.is_any_of(")]}")));
            context = Context { line_start: false, after_space: false, expects_operand: token.is_any_of("|,([{") };
            (gap, last, kept) = (Gap::default(), Some(token.clone()), body.tokens.len() + 1);
        }
        body.tokens.push(token);
    }
    body.seen = body.seen.max(at);
    body.tokens.truncate(kept);
    body
}

/// A line below a rule that is not the head of another.
struct Line<'a> {
    first: &'a Raw<'a>,
    indented: bool,
    after_blank: bool,
}

impl Line<'_> {
    fn continues(
        &self,
        source: &Source,
        notation: &Notation,
        terminated: bool,
        last: Option<&Raw>,
        depth: usize,
    ) -> bool {
        let text = scan::bounded_line(source, self.first.start);
        if is_directive(text) || (self.first.kind == RawKind::Unclosed && text.starts_with(['/', '('])) {
            return false;
        }
        let is_terminator = self.first.sign().is_some() && self.first.sign() == notation.terminator;
        let is_remark = !self.indented
            && text.starts_with(';')
            && text[1..].trim_start_matches([';', ' ']).starts_with(char::is_alphabetic);
        // It closes the `P = {` above the rules.
        if depth == 0 && text.trim_end() == "}" && last.is_some_and(|last| !last.is_any_of("|")) {
            return false;
        }
        if self.first.is_any_of("|") || text.starts_with(notation.separator.text()) || (is_terminator && !is_remark) {
            return true;
        }
        // A strong arrow outside quotes shows a rule whose left side is mistyped.
        let unquoted = text.split(['\'', '"']).next().unwrap_or(text);
        let has_arrow = notation.frame.arrows.iter().any(|arrow| !head::is_weak(arrow) && unquoted.contains(arrow));
        if terminated || is_remark || (has_arrow && !self.indented) {
            return false;
        }
        let after_pipe = last.is_some_and(|last| last.is_any_of("|"));
        let closes_group = depth > 0 && notation.quoting && self.first.is_any_of(")]}");
        let is_open = notation.terminator.is_some() || after_pipe;
        if self.after_blank {
            self.indented && (is_open || last.is_none())
        } else {
            self.indented || is_open || closes_group || notation.flush_wraps
        }
    }
}
