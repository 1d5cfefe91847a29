//! Works out an item's share of the score: its symptoms, its counts and the names that it mentions.

mod alternative;
mod layout;
mod terminals;

use std::hash::{Hash, Hasher};

use rustc_hash::FxHasher;

use super::any_head::any_head;
use super::classify::Lexeme;
use super::head::{self, Head};
use super::item::{self, Item, MID_LINE};
use super::notation::{FirstPipe, Notation, Standard, Switch};
use super::regions::{Place, Regions};
use super::seen::Seen;
use super::share::{Count, Mention, Role, Share, key};
use super::symptom::Symptom;
use super::{asides, names, raw};
use crate::syntax::Kind;
use crate::syntax::memo::Read;
use crate::syntax::source::{Source, is_name_character, is_space};
use crate::text::{Span, is_line_break};

/// The share of the item at `at`, which reaches to the next one.
pub fn read(regions: &Regions, at: usize, state: u32, notation: &Notation) -> Read<Option<Box<Share>>> {
    let Read { value: item, end, seen, state: mut next_state } = item::read(regions, at, state, notation);
    let (Place::Inside(source), false) = (regions.place(at), matches!(item, Item::Space)) else {
        return Read { value: None, end, seen, state: next_state };
    };
    let share = Share { state, ..Share::default() };
    let mut gatherer = Gatherer { source, notation, start: at, share, hasher: FxHasher::default() };
    let mut seen = seen;
    match &item {
        Item::Rule { head, lexemes, has_stray } => gatherer.rule(head, lexemes, *has_stray),
        Item::Comment if state == MID_LINE => gatherer.comment(at..end),
        Item::Prose => gatherer.skipped(at..end, &mut seen),
        Item::Broken(_) => {
            gatherer.add(Symptom::BrokenHead, at..end);
            gatherer.skipped(at..end, &mut seen);
        }
        Item::Directive(lexemes) => gatherer.directive(lexemes),
        Item::Comment | Item::Space | Item::Outside => {}
    }
    let space = &source.text[end..source.skip(end, is_space)];
    if space.contains(is_line_break) {
        next_state = raw::indentation(space);
    }
    let share = Share { fingerprint: gatherer.hasher.finish(), ..gatherer.share };
    let has_share = share.name.is_some() || share.cost > 0 || !share.mentions.is_empty();
    Read { value: has_share.then(|| Box::new(share)), end: end + space.len(), seen, state: next_state }
}

struct Gatherer<'a> {
    source: &'a Source<'a>,
    notation: &'a Notation,
    start: usize,
    share: Share,
    hasher: FxHasher,
}

impl<'a> Gatherer<'a> {
    fn text(&self, span: &Span) -> &'a str {
        &self.source.text[span.clone()]
    }

    fn add(&mut self, symptom: Symptom, span: Span) {
        self.share.cost += symptom.cost();
        self.share.unfinished += if symptom.is_unfinished() { symptom.cost() } else { 0 };
        self.share.symptoms.push((symptom, span.start - self.start..span.end - self.start));
    }

    fn see(&mut self, seen: Seen) {
        self.share.seen = self.share.seen.with(seen);
    }

    fn see_if(&mut self, is_seen: bool, seen: Seen) {
        if is_seen {
            self.see(seen);
        }
    }

    fn count(&mut self, count: Count, is_seen: bool) {
        self.share.counts.note(count, is_seen);
    }

    fn mention_of(&self, span: &Span, role: Role) -> Mention {
        let length = self.text(span).floor_char_boundary(usize::from(u16::MAX)) as u16;
        Mention { key: key(self.text(span), self.notation), start: (span.start - self.start) as u32, length, role }
    }

    fn mention(&mut self, span: &Span, role: Role) {
        self.share.mentions.push(self.mention_of(span, role));
    }

    /// Notes the first few words of text that the reading passes over.
    fn hide(&mut self, span: &Span, first_cost: u8, cost: u8) {
        const MOST: usize = 6;
        let (mut at, mut found) = (span.start, 0);
        while found < MOST && at < span.end {
            match names::end(self.source, at).filter(|&end| end <= span.end) {
                Some(end) => {
                    self.mention(&(at..end), Role::Hidden(if found == 0 { first_cost } else { cost }));
                    (at, found) = (end, found + 1);
                }
                None => at = self.source.text.ceil_char_boundary(at + 1),
            }
        }
    }

    /// A comment after symbols, which in another notation would be symbols too.
    fn comment(&mut self, span: Span) {
        let text = self.text(&span);
        if asides::may_divide(text) && self.notation.standard.is_none() {
            self.see(Seen::SLASHES);
            return self.hide(&span, 20, 10);
        }
        let Some(inside) = ["#", ";", "--"].iter().find_map(|mark| text.strip_prefix(mark)) else { return };
        self.see(if text.starts_with('-') { Seen::DASHES } else { Seen::of(&text[..1]) });
        self.add(Symptom::Aside, span.clone());
        if self.notation.standard.is_some_and(Standard::is_strict) {
            return;
        }
        let inside = inside.trim_start_matches(['#', ';', ' ', '\t']);
        if !inside.starts_with(is_name_character) || inside.contains(" | ") {
            self.add(Symptom::AsideLikeSymbols, span.clone());
        }
        self.hide(&span, 12, 3);
    }

    fn skipped(&mut self, span: Span, seen: &mut usize) {
        let text = self.text(&span);
        self.see_if(text.contains('\\'), Seen::of("\\"));
        let head = any_head(self.source, span.start, seen).map(|(head, _)| head);
        let has_usual_arrow =
            head.as_ref().is_some_and(|head| self.notation.arrows.first() == Some(&self.text(&head.arrow)));
        let is_header = head
            .as_ref()
            .is_some_and(|head| self.notation.names.header_words.iter().any(|word| word == self.text(&head.name)));
        let head = head.filter(|head| head.end <= span.end && !is_header);
        let body = head.as_ref().map_or(span.start, |head| head.end)..span.end;
        let has_symbols = self.text(&body).contains('|')
            || self.text(&body).contains(" / ")
            || self.text(&body).trim_start().starts_with(['"', '\'', '<']);
        let is_table = text.starts_with('|') && text.ends_with('|');
        let has_strong_arrow =
            head.as_ref().is_some_and(|head| !head.is_long && !head::is_weak(self.text(&head.arrow)));
        let is_like_rule = (has_usual_arrow && !is_header)
            || has_strong_arrow
            || (!is_table && has_symbols && (head.is_some() || self.text(&body).contains(['|', '"', '\''])));
        if self.share.cost == 0 {
            self.add(if is_like_rule { Symptom::SkippedRule } else { Symptom::SkippedLine }, span.clone());
        }
        match head {
            Some(head) => {
                self.mention(&head.name, Role::SkippedHead);
                self.hide(&body, 8, 8);
            }
            None if !is_table => self.hide(&body, if text.starts_with('<') { 20 } else { 10 }, 3),
            None => {}
        }
    }

    fn directive(&mut self, lexemes: &[Lexeme]) {
        let mut declares = false;
        for lexeme in lexemes {
            match lexeme.kind {
                Kind::Keyword => declares = self.text(&lexeme.span) == "%token",
                Kind::Name | Kind::Punctuation if declares => self.mention(&lexeme.span, Role::Declared),
                _ => {}
            }
        }
    }

    fn rule(&mut self, head: &Head, lexemes: &[Lexeme], has_stray: bool) {
        let notation = self.notation;
        let name = self.mention_of(&head.name, Role::Declared);
        name.key.hash(&mut self.hasher);
        self.share.name = Some(name);
        self.share.mentions.reserve(lexemes.len() / 2);
        self.count(Count::Rules, true);
        self.see_if(has_stray, Seen::STRAY_LINE);
        let arrow = self.text(&head.arrow);
        if notation.arrows.first().is_some_and(|usual| *usual != arrow) && !notation.base().arrows.contains(&arrow) {
            self.add(Symptom::SecondArrow, head.arrow.clone());
        }
        self.layout(head, lexemes);

        let mut parts: Vec<&Lexeme> = lexemes.iter().filter(|lexeme| !lexeme.kind.is_trivia()).collect();
        let end = parts.pop_if(|last| last.kind == Kind::Terminator);
        parts.pop_if(|last| last.kind == Kind::Terminator);
        self.see_if(notation.has(Switch::StrayEnds), Seen::STRAY_END);
        self.see(Seen::of(end.map_or("", |end| self.text(&end.span))));
        let last = parts.last().map_or(head.arrow.clone(), |last| last.span.clone());
        if end.is_none() && notation.end.is_some() {
            self.add(Symptom::MissingEnd, last.clone());
        }
        let is_end = parts.last().is_some_and(|last| last.kind == Kind::Punctuation)
            && [";", ".", ",", "=:"].contains(&self.text(&last));
        if is_end && end.is_none() {
            self.count(Count::EndsAsTerminals, true);
            self.see_if(self.text(&last) == ";" && notation.is_ebnf(), Seen::STRAY_END);
            if parts.len() > 1 && self.source.text[parts[parts.len() - 2].span.end..last.start].contains(is_line_break)
            {
                self.add(Symptom::MarkAsTerminal, last);
            }
        }
        if notation.first_pipe == FirstPipe::Ignored && parts.first().is_some_and(|first| first.kind == Kind::Pipe) {
            parts.remove(0);
        }
        let mut depth = 0usize;
        let alternatives: Vec<&[&Lexeme]> = parts
            .split(|part| {
                depth = part.depth_after(depth);
                depth == 0 && part.kind == Kind::Pipe
            })
            .collect();
        for index in 0..alternatives.len() {
            self.alternative(&alternatives, index);
        }
    }
}
