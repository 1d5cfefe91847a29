//! What the line breaks, comments and remarks of a rule show.

use super::super::raw;
use super::Gatherer;
use crate::syntax::Kind;
use crate::syntax::bnf::asides;
use crate::syntax::bnf::classify::Lexeme;
use crate::syntax::bnf::head::Head;
use crate::syntax::bnf::item::MID_LINE;
use crate::syntax::bnf::notation::{FirstPipe, Separator};
use crate::syntax::bnf::seen::Seen;
use crate::syntax::bnf::share::Count;
use crate::syntax::bnf::symptom::Symptom;
use crate::text::{Span, is_line_break, line_start};

/// A line shorter than this had room for more.
const SHORT_LINE: usize = 50;

/// The line of a rule that was read last.
struct Line {
    indent: u32,
    start: usize,
    has_inner_pipe: bool,
}

impl Gatherer<'_> {
    pub(super) fn layout(&mut self, head: &Head, lexemes: &[Lexeme]) {
        let (mut previous, mut indent): (Option<&Lexeme>, Option<u32>) = (None, None);
        let mut line = Line { indent: 0, start: head.name.start, has_inner_pipe: false };
        let (mut breaks, mut depth) = (Vec::new(), 0);
        for (index, lexeme) in lexemes.iter().enumerate() {
            let (own, span) = (self.text(&lexeme.span), lexeme.span.clone());
            match lexeme.kind {
                Kind::Whitespace if own != " " && own.contains(is_line_break) => indent = Some(raw::indentation(own)),
                Kind::Whitespace => {}
                Kind::Comment | Kind::Remark => self.aside(span),
                _ => {
                    let is_outer_pipe = lexeme.is_written_pipe() && depth == 0;
                    self.count(Count::WrittenSeparators, is_outer_pipe);
                    self.count(Count::FirstSeparators, is_outer_pipe && previous.is_none());
                    self.count(
                        Count::ImpliedSeparators,
                        lexeme.kind == Kind::Pipe && own.is_empty() && !head.is_one_of,
                    );
                    match (indent.take(), previous) {
                        (Some(indent), _) => {
                            if depth == 0 {
                                let symptom = self.line_break(head, previous, &lexemes[index..], &line, indent);
                                breaks.extend(symptom.map(|symptom| (symptom, span.clone())));
                            }
                            line = Line { indent, start: span.start, has_inner_pipe: false };
                        }
                        (None, None) => line.indent = self.column(span.start),
                        (None, Some(_)) => line.has_inner_pipe |= is_outer_pipe,
                    }
                    depth = lexeme.depth_after(depth);
                    previous = Some(lexeme);
                }
            }
        }
        self.add_breaks(head, breaks);
        self.first_pipe(head, lexemes);
        self.see_if(self.notation.separator.takes_lines(), Seen::WRAP);
    }

    fn column(&self, at: usize) -> u32 {
        let item = &self.source.text[self.start..at];
        let margin = if self.share.state == MID_LINE { 0 } else { self.share.state };
        margin + item[line_start(item, item.len())..].chars().count() as u32
    }

    /// What is odd about the break between the line `above` and the `rest` of the rule.
    fn line_break(
        &self,
        head: &Head,
        last: Option<&Lexeme>,
        rest: &[Lexeme],
        above: &Line,
        indent: u32,
    ) -> Option<Symptom> {
        let (first, notation) = (&rest[0], self.notation);
        let Some(last) = last else {
            let follows_blank = first.kind == Kind::Pipe
                && self.text(&first.span).starts_with('|')
                && notation.first_pipe == FirstPipe::Empty;
            return (follows_blank && self.text(&head.arrow) != ":").then_some(Symptom::BlankBeforeListedPipe);
        };
        if first.kind == Kind::Terminator || head.is_one_of {
            return None;
        }
        if first.is_written_pipe() || last.is_written_pipe() {
            return notation.separator.takes_lines().then_some(Symptom::NeedlessPipe);
        }
        let is_lined_up = indent == above.indent;
        if last.kind == Kind::Pipe {
            return (!is_lined_up && notation.separator == Separator::Line).then_some(Symptom::RaggedAlternative);
        }
        let mut rest_of_line = rest.iter().take_while(|next| !self.text(&next.span).contains(is_line_break));
        Some(if !is_lined_up || last.kind == Kind::Sign {
            Symptom::Wrap
        } else if above.has_inner_pipe && rest_of_line.any(|next| next.kind == Kind::Pipe) {
            Symptom::WrapBetweenChoices
        } else if last.span.end - above.start < SHORT_LINE {
            Symptom::NeedlessWrap
        } else {
            Symptom::Wrap
        })
    }

    fn add_breaks(&mut self, head: &Head, breaks: Vec<(Symptom, Span)>) {
        // Lines that are indented to show a structure are no list, even where some line up.
        let count = |wanted: Symptom| breaks.iter().filter(|(symptom, _)| *symptom == wanted).count();
        let is_structured = 4 * count(Symptom::Wrap) > count(Symptom::NeedlessWrap);
        for (symptom, span) in breaks {
            let symptom = match symptom {
                Symptom::NeedlessWrap if is_structured => Symptom::Wrap,
                Symptom::NeedlessWrap if raw::ends_line(self.source, head.end) => Symptom::WrapInStack,
                other => other,
            };
            self.see(Seen::WRAP);
            self.add(symptom, span);
        }
    }

    fn first_pipe(&mut self, head: &Head, lexemes: &[Lexeme]) {
        let mut parts = lexemes.iter().filter(|lexeme| !lexeme.kind.is_trivia());
        let Some(first) = parts.next().filter(|first| self.text(&first.span) == "|") else { return };
        self.see(Seen::FIRST_PIPE);
        let has_more = parts.any(|part| part.kind == Kind::Pipe);
        let is_below_head = self.text(&(head.end..first.span.start)).contains(is_line_break);
        if self.notation.first_pipe == FirstPipe::Ignored && !has_more && !is_below_head {
            self.add(Symptom::OddDecoration, first.span.clone());
        }
    }

    fn aside(&mut self, span: Span) {
        let text = self.text(&span);
        let starts_line =
            self.source.text[self.start..span.start].trim_end_matches([' ', '\t']).ends_with(is_line_break);
        match text.as_bytes() {
            [b'{', _, ..] => {
                self.see(Seen::of("{"));
                let is_statement = text.contains(['=', '(']) || text.len() < 4;
                self.add(
                    if asides::is_code(text) || is_statement { Symptom::Aside } else { Symptom::ActionWithoutCode },
                    span.clone(),
                );
                self.hide(&span, if asides::is_code(text) { 0 } else { 15 }, if asides::is_code(text) { 0 } else { 8 });
            }
            [b'(', next, ..] if *next != b'*' && !starts_line => {
                self.see(Seen::GLUED_PARENTHESIS.with(Seen::FINAL_PARENTHESIS));
                self.add(Symptom::Aside, span.clone());
                self.hide(&span, 15, 15);
            }
            _ if !starts_line => self.comment(span),
            _ => {}
        }
    }
}
