//! How far a rule's right side reaches, and its raw tokens.

use super::head::{self, Head};
use super::notation::{Heads, Notation, Separator, Standard, Switch};
use super::raw::{self, Context, Raw, RawKind};
use super::{asides, directive, scan};
use crate::syntax::source::Source;
use crate::text::line_breaks;

pub struct Body<'a> {
    /// From the head to the last token that belongs to the rule.
    pub tokens: Vec<Raw<'a>>,
    /// The first token of the line right below, if that line belongs to nothing.
    pub stray: Option<Raw<'a>>,
    pub seen: usize,
}

/// The rule so far, and what lies between it and the next token.
struct Reader<'a> {
    source: &'a Source<'a>,
    notation: &'a Notation,
    head_indent: u32,
    last: Option<Raw<'a>>,
    depth: usize,
    /// The body started at the margin, so it may go on there.
    is_flush: bool,
    /// Set once a line break has been passed.
    indent: Option<u32>,
    blank_line: bool,
}

pub fn read<'a>(source: &'a Source<'a>, head: &Head, head_indent: u32, notation: &'a Notation) -> Body<'a> {
    let mut body = Body { tokens: Vec::with_capacity(32), stray: None, seen: head.end };
    let has = |part: &str| {
        let name = source.text[head.name.clone()].as_bytes();
        name.windows(part.len()).any(|run| run.eq_ignore_ascii_case(part.as_bytes()))
    };
    let describes_comments =
        matches!(notation.standard, None | Some(Standard::Spec)) && (has("comment") || has("coment"));
    let mut context = Context { after_space: true, expects_operand: true, describes_comments, ..Context::default() };
    let mut reader = Reader {
        source,
        notation,
        head_indent,
        last: None,
        depth: 0,
        is_flush: false,
        indent: None,
        blank_line: false,
    };
    let scan = if head.is_one_of { scan::listed_token } else { scan::token };
    let (mut at, mut kept) = (head.end, 0);
    while at < source.text.len() && !reader.is_at_next_head(at, &mut body.seen) {
        let has_pages = context.line_start && notation.is(Standard::Abnf);
        let token = match if has_pages { page_header_end(source, at) } else { None } {
            Some(end) => Raw { kind: RawKind::Comment, text: &source.text[at..end], start: at },
            None => scan(source, at, notation, context, &mut body.seen),
        };
        at = token.end();
        context.after_space = token.is_trivia();
        if token.breaks_line() {
            reader.indent = Some(raw::indentation(token.text));
            reader.blank_line |= line_breaks(token.text) > 1;
            (context.line_start, context.is_indented) = (true, reader.is_indented());
        } else if reader.indent.is_none()
            && (token.kind == RawKind::Remark || (token.kind == RawKind::Comment && reader.is_alternative(&token)))
        {
            kept = body.tokens.len() + 1;
        } else if !token.is_trivia() {
            if reader.indent.is_some() && !reader.goes_on_with(&token) {
                body.stray = Some(token).filter(|token| {
                    (!reader.blank_line || reader.last.is_none()) && !directive::starts(source.from(token.start))
                });
                break;
            }
            let expects_operand = token.is_any_of("|,([{")
                || token.kind == RawKind::PrefixCount
                || (token.is_any_of("-") && notation.has(Switch::Exceptions))
                || (token.is_any_of("/") && notation.separator.takes_slash());
            context = Context { expects_operand, describes_comments, ..Context::default() };
            reader.take(&token);
            kept = body.tokens.len() + 1;
        }
        body.tokens.push(token);
    }
    body.seen = body.seen.max(at);
    body.tokens.truncate(kept);
    body
}

/// The end of the line that an RFC has at the top or the bottom of each page.
fn page_header_end(source: &Source, at: usize) -> Option<usize> {
    let line = raw::bounded_line(source, at).trim_end();
    let is_header = line.strip_prefix("RFC ").is_some_and(|rest| rest.starts_with(char::is_numeric));
    (is_header || (line.ends_with(']') && line.contains("[Page "))).then_some(at + line.len())
}

impl<'a> Reader<'a> {
    fn is_indented(&self) -> bool {
        self.indent > Some(self.head_indent)
    }

    fn is_ended(&self) -> bool {
        self.last.as_ref().is_some_and(|last| last.is_end(self.notation))
    }

    fn is_separator(&self, token: &Raw) -> bool {
        match self.notation.separator {
            Separator::Stacked => false,
            separator => token.is_any_of("|") || (separator.takes_slash() && token.is_any_of("/")),
        }
    }

    fn is_after_separator(&self) -> bool {
        self.last.as_ref().is_some_and(|last| self.is_separator(last))
    }

    /// A lone `/* empty */` is the last alternative, and any comment may be the whole body.
    fn is_alternative(&self, comment: &Raw) -> bool {
        let is_closed = comment.text.starts_with(['/', '(']) && comment.text.ends_with(['/', ')']);
        !comment.text.contains(asides::MARKER)
            && if self.last.is_none() {
                is_closed || !asides::says_empty(comment.text)
            } else {
                is_closed && self.is_after_separator()
            }
    }

    fn take(&mut self, token: &Raw<'a>) {
        self.is_flush |= self.last.is_none() && self.indent.is_some() && !self.is_indented();
        self.depth += usize::from(token.is_any_of("([{"));
        self.depth = self.depth.saturating_sub(usize::from(token.is_any_of(")]}")));
        (self.last, self.indent, self.blank_line) = (Some(token.clone()), None, false);
    }

    fn is_at_next_head(&self, at: usize, seen: &mut usize) -> bool {
        let Reader { source, notation, .. } = *self;
        if self.indent.is_none() && !self.is_ended() {
            return false;
        }
        let Some(next) = head::at(source, at, self.indent.unwrap_or(0), notation, seen) else { return false };
        if !self.is_indented() || self.blank_line || self.is_ended() {
            return true;
        }
        // Below `stmt = a |`, an indented `id = expr` is the next alternative, and so is C's `default : statement`.
        let arrow = &source.text[next.arrow];
        let awaits_alternative = self.last.is_none() || self.is_after_separator() || notation.separator.takes_lines();
        let is_own_arrow = notation.arrows.first() == Some(&arrow) || notation.is(Standard::Abnf);
        notation.heads == Heads::Arrow && (!head::is_weak(arrow) || (is_own_arrow && !awaits_alternative))
    }

    /// Whether the line that `first` starts, which is not the head of a rule, is part of this one.
    fn goes_on_with(&self, first: &Raw) -> bool {
        let Reader { source, notation, .. } = *self;
        let text = raw::bounded_line(source, first.start);
        let is_indented = self.is_indented();
        if directive::starts(text) || (first.kind == RawKind::Unclosed && text.starts_with(['/', '('])) {
            return false;
        }
        let is_remark = !is_indented
            && text.starts_with(';')
            && text[1..].trim_start_matches([';', ' ']).starts_with(char::is_alphabetic);
        // It closes the `P = {` above the rules, or a comment round them.
        let is_closer = ["}", "-->"].contains(&text.trim_end()) && !(notation.separator.takes_lines() && is_indented);
        let is_rule_off =
            text.len() > 3 && text.trim_end().chars().all(|sign| "|-=*_+~#: ".contains(sign)) && !is_indented;
        let is_table = self.blank_line && !is_indented && text.starts_with('|') && text.trim_end().ends_with('|');
        if (self.depth == 0 && is_closer && !self.is_after_separator())
            || is_rule_off
            || is_table
            || text.starts_with("%%")
        {
            return false;
        }
        if self.is_separator(first) || (first.is_end(notation) && !is_remark) {
            return true;
        }
        // A strong arrow outside quotes shows a rule whose left side is mistyped.
        let unquoted = text.split(['\'', '"']).next().unwrap_or(text);
        let has_arrow = notation.arrows.iter().any(|arrow| !head::is_weak(arrow) && unquoted.contains(arrow));
        let repeats_arrow = notation.arrows.first().is_some_and(|arrow| text.starts_with(arrow));
        if self.is_ended() || is_remark || (has_arrow && !is_indented && !repeats_arrow) {
            return false;
        }
        let is_in_group = self.depth > 0 && notation.is_ebnf();
        let is_open = notation.end.is_some() || self.is_after_separator() || is_in_group;
        if self.blank_line {
            let has_pages = notation.is(Standard::Abnf) || notation.separator == Separator::Stacked;
            let awaits_body = self.last.is_none() && (is_indented || notation.has(Switch::FlushWraps));
            awaits_body || (is_indented && (is_open || has_pages))
        } else {
            let starts_body = self.last.is_none() && notation.heads == Heads::Arrow;
            // `B - c` lacks only a part of its arrow.
            let starts_arrow = |arrow: &&str| {
                arrow.len() > 1
                    && arrow.is_ascii()
                    && text.get(first.text.len()..).unwrap_or_default().trim_start().starts_with(&arrow[..1])
            };
            let is_wrapped = self.is_flush
                || (notation.has(Switch::FlushWraps) && !notation.arrows.first().is_some_and(starts_arrow));
            is_indented || is_open || starts_body || repeats_arrow || is_wrapped
        }
    }
}
