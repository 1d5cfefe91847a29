//! What the terminals of a rule show: a sign that belongs to the notation, or a quotation that swallows symbols.

use super::Gatherer;
use crate::syntax::Kind;
use crate::syntax::bnf::classify::Lexeme;
use crate::syntax::bnf::literal::{is_unclosed, unquoted};
use crate::syntax::bnf::notation::{Separator, Sign, Standard, Switch, Usage};
use crate::syntax::bnf::operators::closer;
use crate::syntax::bnf::raw::usual_sign;
use crate::syntax::bnf::seen::Seen;
use crate::syntax::bnf::share::Count;
use crate::syntax::bnf::symptom::Symptom;
use crate::syntax::bnf::{asides, head};
use crate::text::Span;

impl Gatherer<'_> {
    pub(super) fn literal(&mut self, span: Span) {
        let inside = unquoted(self.text(&span));
        let is_sign = inside.starts_with(|first: char| first.is_ascii_punctuation());
        self.count(if is_sign { Count::QuotedSigns } else { Count::QuotedWords }, true);
        self.see(Seen::of("\""));
        if is_unclosed(self.text(&span)) {
            self.add(Symptom::Unclosed, span.clone());
        }
        if inside.len() == 1 {
            self.share.quoted = self.share.quoted.with(Seen::of(inside));
        }
        if inside.starts_with(' ') && inside.ends_with(' ') && !inside.trim().is_empty() {
            self.see(Seen::LOOSE_QUOTE);
            self.hide(&span, 20, 20);
            if inside.contains(" | ") && inside.len() > 3 {
                self.add(Symptom::SwallowedSymbols, span);
            }
        }
    }

    pub(super) fn pattern(&mut self, span: Span) {
        let text = self.text(&span);
        self.see_if(text.starts_with('%') || text.contains("#x"), Seen::CHARACTERS);
        if self.notation.usage(Sign::Brackets) == Usage::Token && text.starts_with('[') {
            self.see(Seen::of("["));
            self.hide(&span, 15, 0);
        }
        let (Usage::Class, Some(inside)) = (self.notation.usage(Sign::Brackets), text.strip_prefix('[')) else {
            return;
        };
        self.see(Seen::of("["));
        let is_quoted = inside.len() > 3 && inside.trim_start().starts_with(['"', '\'', '<']) && !inside.contains('\\');
        let is_wordy =
            inside.trim_end_matches(']').split(' ').any(|word| word.len() > 2 && word.chars().all(char::is_alphabetic));
        if (is_quoted || is_wordy) && !self.notation.standard.is_some_and(Standard::has_characters) {
            self.add(Symptom::SwallowedSymbols, span.clone());
        }
        if inside.len() > 3 && !inside.starts_with('^') && !text.contains("a-z") && !text.contains("#x") {
            self.hide(&span, 30, 30);
        }
    }

    /// `brackets` has the terminal brackets that are open.
    pub(super) fn punctuation(&mut self, parts: &[&Lexeme], index: usize, is_alone: bool, brackets: &mut Vec<usize>) {
        let part = parts[index];
        let (text, span) = (self.text(&part.span), part.span.clone());
        let (before, after) = (index.checked_sub(1).map(|before| parts[before]), parts.get(index + 1).copied());
        let first = text.chars().next().filter(char::is_ascii).map_or("", |_| &text[..1]);
        self.see(Seen::of(if first == "\\" && text.len() < 4 { "" } else { first }));
        self.share.first_bare_sign.get_or_insert(span.start - self.start..span.end - self.start);
        if text.len() == 1 {
            self.share.terminals = self.share.terminals.with(Seen::of(text));
        }
        let is_prose =
            |next: &Lexeme| next.kind == Kind::Name && self.text(&next.span).starts_with(char::is_alphabetic);
        let starts_remark = before.is_some_and(|before| before.span.end < span.start)
            && parts[index + 1..].iter().take(2).any(|next| is_prose(next));
        let symptom = match text {
            _ if self.is_markup(&span) => Some(Symptom::MarkAsTerminal),
            "||" => return self.see(Seen::DOUBLE_PIPE),
            "'" | "\"" => return self.see(Seen::LOOSE_QUOTE),
            "..." | "…" | ".." => {
                self.see(Seen::ELLIPSIS);
                (text != ".." || is_alone).then_some(Symptom::MarkAsTerminal)
            }
            "//" => return self.see(Seen::SLASHES),
            "--" => return self.see(Seen::DASHES),
            "|" if self.notation.separator != Separator::Stacked && index == 0 => None,
            "|" if !is_alone => Some(Symptom::PipeAsTerminal),
            "#" => starts_remark.then_some(Symptom::MarkAsTerminal),
            "?" | "*" | "+" => (part.is_clear
                && !(self.notation.has(Switch::Compact) && before.is_some_and(|before| before.kind == Kind::Name)))
            .then_some(Symptom::OperatorAsTerminal),
            "," => {
                self.count(Count::LeaningCommas, before.is_some_and(|before| before.span.end == span.start));
                let is_between_operators = before.is_some_and(|before| before.kind == Kind::Close)
                    || after.is_some_and(|after| after.kind == Kind::Open);
                (is_between_operators && before.is_some_and(|before| before.kind != Kind::Open))
                    .then_some(Symptom::OddComma)
            }
            _ if is_alone => None,
            "(" | "[" | "{" => {
                brackets.push(index);
                part.is_clear.then_some(Symptom::OperatorAsTerminal)
            }
            ")" | "]" | "}" => {
                let opens =
                    |open: &mut usize| usual_sign(self.text(&parts[*open].span)).map(closer) == usual_sign(text);
                match brackets.pop_if(opens) {
                    Some(open) => return self.terminal_pair(parts, open..index),
                    None => Some(Symptom::Unopened),
                }
            }
            "\\\\" => Some(Symptom::MarkAsTerminal),
            _ if text.starts_with('\\') && text.len() > 3 => Some(Symptom::MarkAsTerminal),
            _ => (text == "::=" || (self.notation.arrows.contains(&text) && !head::is_weak(text)))
                .then_some(Symptom::ArrowAsTerminal),
        };
        if let Some(symptom) = symptom {
            self.add(symptom, span);
        }
    }

    /// Whether a sign starts HTML's `&nbsp;` or ABNF's `%x41`, or sets words in italics where that is how names are written.
    fn is_markup(&self, sign: &Span) -> bool {
        let (text, after) = (self.text(sign), self.source.from(sign.end));
        let is_entity =
            ["nbsp;", "emsp;", "ensp;", "lt;", "gt;", "amp;", "124;"].iter().any(|name| after.starts_with(name));
        let is_wrapper =
            self.notation.names.wrapper.is_some_and(|(opener, _)| opener.starts_with('*') && text.starts_with('*'));
        let is_number =
            after.strip_prefix('x').is_some_and(|digits| digits.starts_with(|digit: char| digit.is_ascii_hexdigit()));
        (text.ends_with('%') && is_number)
            || (text.ends_with(['&', '#']) && is_entity)
            || (is_wrapper && after.starts_with(char::is_alphabetic))
    }

    fn terminal_pair(&mut self, parts: &[&Lexeme], pair: Span) {
        let (open, close) = (&parts[pair.start].span, &parts[pair.end].span);
        let whole = self.text(&(open.start..close.end));
        let stands_apart = pair.start == 0 || parts[pair.start - 1].span.end < open.start;
        let is_tight = pair.len() > 1
            && open.end == parts[pair.start + 1].span.start
            && parts[pair.end - 1].span.end == close.start;
        self.count(Count::LooseTerminals, !whole.starts_with('('));
        if whole.starts_with('{') && pair.end + 1 == parts.len() && asides::is_code(whole) {
            self.add(Symptom::CodeAsSymbols, open.clone());
        } else if is_tight && stands_apart && !whole.starts_with('(') && !self.notation.has(Switch::Compact) {
            self.add(Symptom::TightBrackets, open.clone());
        }
    }
}
