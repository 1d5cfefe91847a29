//! One item's share of the score. It is kept beside the item, so that an edit works out one share for each candidate.

use std::hash::{Hash, Hasher};

use rustc_hash::FxHasher;

use super::asides::{self, Parenthetical};
use super::classify::Lexeme;
use super::head::{self, Head};
use super::item::{self, Item, MID_LINE};
use super::literal::{is_unclosed, unquoted};
use super::notation::{FirstPipe, Notation, Separator, Sign, Switch, Usage};
use super::operators::closer;
use super::regions::{Place, Regions};
use super::scan::{Context, usual_sign};
use super::standards::Standard;
use super::symptom::Symptom;
use super::{body, empty, names, survey};
use crate::syntax::Kind;
use crate::syntax::pieces::Read;
use crate::syntax::source::{Source, is_name_character, is_space};
use crate::text::{Span, is_line_break, line_start};

/// A set of ASCII signs, with a few other sights in the places of control characters.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct Seen(u128);

impl Seen {
    pub const NOTHING: Seen = Seen(0);
    pub const WRAP: Seen = Seen(1 << 1);
    pub const STRAY_LINE: Seen = Seen(1 << 2);
    pub const LOOSE_QUOTE: Seen = Seen(1 << 3);
    pub const DASHES: Seen = Seen(1 << 4);
    pub const DOUBLE_PIPE: Seen = Seen(1 << 5);
    pub const FIRST_PIPE: Seen = Seen(1 << 6);
    pub const ELLIPSIS: Seen = Seen(1 << 7);
    pub const OPT: Seen = Seen(1 << 8);
    pub const HYPHEN: Seen = Seen(1 << 9);
    pub const GLUED_PARENTHESIS: Seen = Seen(1 << 10);
    pub const FINAL_PARENTHESIS: Seen = Seen(1 << 11);
    pub const PROSE: Seen = Seen(1 << 12);
    pub const LONG_HEAD: Seen = Seen(1 << 13);
    pub const SHORT_NAMES: Seen = Seen(1 << 14);
    /// Characters by number, or ABNF's counts.
    pub const CHARACTERS: Seen = Seen(1 << 15);

    pub const fn of(signs: &str) -> Seen {
        let (mut set, mut index) = (0, 0);
        while index < signs.len() {
            set |= 1 << (signs.as_bytes()[index] & 0x7f);
            index += 1;
        }
        Seen(set)
    }

    pub const fn with(self, other: Seen) -> Seen {
        Seen(self.0 | other.0)
    }

    pub fn meets(self, other: Seen) -> bool {
        self.0 & other.0 != 0
    }
}

/// What is only a sign of misreading in proportion to the rest of the file.
#[derive(Clone, Copy)]
pub enum Count {
    Rules,
    Alternatives,
    /// Those that name their own rule, and those of them that end with it.
    RecursiveAlternatives,
    TailAlternatives,
    /// Separators and operators that offer a choice.
    Choices,
    QuotedWords,
    QuotedSigns,
    BareSigns,
    /// Those of them that are brackets, and those that are not and stand among other symbols.
    BareBrackets,
    SignsInSequence,
    /// Pairs of `[ ]` and `{ }` that nothing shows to be operators, as operators and as terminals.
    LooseOperators,
    LooseTerminals,
    /// Separators that are written, and line breaks that serve as such.
    WrittenSeparators,
    ImpliedSeparators,
    BlankAlternatives,
    WrittenEmpties,
    /// Rules whose last symbol is the terminal `;`, `.` or `,`.
    EndsAsTerminals,
    /// Two words with nothing but space between them.
    WordGaps,
    /// Quantifiers that stand as the `*` of `a * b` does.
    InfixQuantifiers,
    MissingCommas,
    LeaningCommas,
}

#[derive(Clone, Default, PartialEq)]
pub struct Counts([u32; Count::LeaningCommas as usize + 1]);

impl Counts {
    pub fn of(&self, count: Count) -> u32 {
        self.0[count as usize]
    }

    pub fn add_all(&mut self, other: &Counts) {
        self.0.iter_mut().zip(other.0).for_each(|(own, more)| *own += more);
    }

    fn note(&mut self, count: Count, is_seen: bool) {
        self.0[count as usize] += u32::from(is_seen);
    }
}

/// A name or a word, whose cost depends on whether it has a rule.
#[derive(Clone, Copy, PartialEq)]
pub struct Mention {
    pub key: u64,
    /// From the start of the item.
    start: u32,
    length: u16,
    pub role: Role,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Role {
    Symbol {
        /// The alternative that cannot do without it, if there is one.
        needed_by: Option<u16>,
        company: Company,
    },
    /// In a comment, a class or a skipped line, with what it costs if it has a rule.
    Hidden(u8),
    /// It starts a skipped line that has an arrow.
    SkippedHead,
    /// After `%token`.
    Declared,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Company {
    /// An alternative to itself.
    Alone,
    /// Alone, but in a list of its like, as in `+ | - | !` and `c | d | e`, or in a group.
    Listed,
    InSequence,
    /// Straight after another bare word.
    InRun,
    /// In what would be a remark, with the switch for that.
    InParentheses,
}

impl Mention {
    pub fn span(&self, item: usize) -> Span {
        item + self.start as usize..item + self.start as usize + usize::from(self.length)
    }
}

#[derive(Default, PartialEq)]
pub struct Share {
    /// The name of the rule, if the item is one.
    pub name: Option<Mention>,
    /// With places counted from the start of the item.
    pub symptoms: Vec<(Symptom, Span)>,
    pub cost: u32,
    /// The part of the cost that may only mean that the item is not typed to its end.
    pub unfinished: u32,
    pub counts: Counts,
    pub mentions: Vec<Mention>,
    pub seen: Seen,
    /// The signs of [`Sign::ALL`] that are here as operators, as bare terminals and in quotes.
    pub operators: Seen,
    pub terminals: Seen,
    pub quoted: Seen,
    pub first_bare_sign: Option<Span>,
    /// Equal for two readings that make the same of the item.
    pub fingerprint: u64,
    /// The state in which the item starts.
    pub state: u32,
}

impl Share {
    pub fn has_skipped_head(&self) -> bool {
        self.mentions.first().is_some_and(|first| first.role == Role::SkippedHead)
    }
}

pub fn key(name: &str, notation: &Notation) -> u64 {
    let mut hasher = FxHasher::default();
    match names::core(name) {
        name if notation.is(Standard::Abnf) => name.to_ascii_lowercase().hash(&mut hasher),
        name => name.hash(&mut hasher),
    }
    hasher.finish()
}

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
        next_state = body::indentation(space);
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
        self.see(Seen::of(if text.contains('\\') { "\\" } else { "" }));
        let head = survey::any_head(self.source, span.start, seen).map(|(head, _)| head);
        let has_usual_arrow = head.as_ref().is_some_and(|head| self.notation.arrows.first() == Some(&self.text(&head.arrow)));
        let is_header = head.as_ref().is_some_and(|head| self.notation.names.header_words.iter().any(|word| word == self.text(&head.name)));
        let head = head.filter(|head| head.end <= span.end && !is_header);
        let body = head.as_ref().map_or(span.start, |head| head.end)..span.end;
        let has_symbols = self.text(&body).contains(" | ") || self.text(&body).trim_start().starts_with(['"', '\'', '<']);
        let is_table = text.starts_with('|') && text.ends_with('|');
        let is_like_rule = (has_usual_arrow && !is_header) || (!is_table && has_symbols && (head.is_some() || self.text(&body).contains(['|', '"', '\''])));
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
        self.see(if has_stray { Seen::STRAY_LINE } else { Seen::NOTHING });
        let arrow = self.text(&head.arrow);
        if notation.arrows.first().is_some_and(|usual| *usual != arrow) && !notation.base().arrows.contains(&arrow) {
            self.add(Symptom::SecondArrow, head.arrow.clone());
        }
        self.layout(head, lexemes);

        let mut parts: Vec<&Lexeme> = lexemes.iter().filter(|lexeme| !lexeme.kind.is_trivia()).collect();
        let end = parts.pop_if(|last| last.kind == Kind::Terminator);
        parts.pop_if(|last| last.kind == Kind::Terminator);
        self.see(Seen::of(end.map_or("", |end| self.text(&end.span))));
        let last = parts.last().map_or(head.arrow.clone(), |last| last.span.clone());
        if end.is_none() && notation.end.is_some() {
            self.add(Symptom::MissingEnd, last.clone());
        }
        let is_end = parts.last().is_some_and(|last| last.kind == Kind::Punctuation) && [";", ".", ",", "=:"].contains(&self.text(&last));
        if is_end && end.is_none() {
            self.count(Count::EndsAsTerminals, true);
            if parts.len() > 1 && self.source.text[parts[parts.len() - 2].span.end..last.start].contains(is_line_break) {
                self.add(Symptom::MarkAsTerminal, last);
            }
        }
        if notation.first_pipe == FirstPipe::Ignored && parts.first().is_some_and(|first| first.kind == Kind::Pipe) {
            parts.remove(0);
        }
        let mut depth = 0usize;
        let alternatives: Vec<&[&Lexeme]> = parts
            .split(|part| {
                depth = (depth + usize::from(part.kind == Kind::Open)).saturating_sub(usize::from(part.kind == Kind::Close));
                depth == 0 && part.kind == Kind::Pipe
            })
            .collect();
        for index in 0..alternatives.len() {
            self.alternative(&alternatives, index);
        }
    }

    /// What the line breaks, comments and remarks of a rule show.
    fn layout(&mut self, head: &Head, lexemes: &[Lexeme]) {
        let (text, notation) = (self.source.text, self.notation);
        let start = self.start;
        let column = |at: usize| text[start + line_start(&text[start..], at - start)..at].chars().count() as u32;
        let margin = if self.share.state == MID_LINE { 0 } else { self.share.state };
        let (mut previous, mut indent): (Option<&Lexeme>, Option<u32>) = (None, None);
        let (mut last_indent, mut line_start, mut has_inner_pipe, mut depth) = (None, head.name.start, false, 0usize);
        let mut symptoms = Vec::new();
        for (index, lexeme) in lexemes.iter().enumerate() {
            let (own, span) = (self.text(&lexeme.span), lexeme.span.clone());
            match lexeme.kind {
                Kind::Whitespace if own != " " && own.contains(is_line_break) => indent = Some(body::indentation(own)),
                Kind::Whitespace => {}
                Kind::Comment | Kind::Remark => symptoms.push((None, span)),
                _ => {
                    let is_pipe = lexeme.kind == Kind::Pipe && !own.is_empty();
                    let follows_pipe = previous.is_some_and(|last| last.kind == Kind::Pipe && !last.span.is_empty());
                    let is_lined_up = indent == last_indent;
                    let symptom = match (previous, indent) {
                        (None, _) if own.starts_with('|') && is_pipe && notation.first_pipe == FirstPipe::Empty => {
                            (indent.is_some() && self.text(&head.arrow) != ":").then_some(Symptom::BlankBeforeListedPipe)
                        }
                        (None, _) | (_, None) => None,
                        _ if depth > 0 || lexeme.kind == Kind::Terminator || head.is_one_of => None,
                        _ if is_pipe || follows_pipe => notation.separator.takes_lines().then_some(Symptom::NeedlessPipe),
                        (Some(last), _) if last.kind == Kind::Pipe => {
                            (!is_lined_up && notation.separator == Separator::Line).then_some(Symptom::RaggedAlternative)
                        }
                        (Some(last), _) if is_lined_up && last.kind != Kind::Sign => {
                            let mut rest_of_line = lexemes[index..].iter().take_while(|next| !self.text(&next.span).contains(is_line_break));
                            match (has_inner_pipe, last.span.end - line_start < 50) {
                                (true, _) if rest_of_line.any(|next| next.kind == Kind::Pipe) => Some(Symptom::WrapBetweenChoices),
                                (_, true) => Some(Symptom::NeedlessWrap),
                                _ => Some(Symptom::Wrap),
                            }
                        }
                        _ => Some(Symptom::Wrap),
                    };
                    self.count(Count::WrittenSeparators, is_pipe && depth == 0);
                    self.count(Count::ImpliedSeparators, lexeme.kind == Kind::Pipe && own.is_empty() && !head.is_one_of);
                    symptoms.extend(symptom.map(|symptom| (Some(symptom), span.clone())));
                    if let Some(indent) = indent.take() {
                        (last_indent, line_start, has_inner_pipe) = (Some(indent), span.start, false);
                    } else if previous.is_none() {
                        last_indent = Some(margin + column(span.start));
                    } else {
                        has_inner_pipe |= is_pipe && depth == 0;
                    }
                    depth = (depth + usize::from(lexeme.kind == Kind::Open)).saturating_sub(usize::from(lexeme.kind == Kind::Close));
                    previous = Some(lexeme);
                }
            }
        }
        // Lines that are indented to show a structure are no list, even where some line up.
        let count = |wanted: Symptom| symptoms.iter().filter(|(symptom, _)| *symptom == Some(wanted)).count();
        let is_structured = 4 * count(Symptom::Wrap) > count(Symptom::NeedlessWrap);
        for (symptom, span) in symptoms {
            let symptom = match symptom {
                Some(Symptom::NeedlessWrap) if is_structured => Some(Symptom::Wrap),
                Some(Symptom::NeedlessWrap) if head::ends_line(self.source, head.end) => Some(Symptom::WrapInStack),
                other => other,
            };
            match symptom {
                Some(symptom) => {
                    self.see(Seen::WRAP);
                    self.add(symptom, span);
                }
                None => self.aside(span),
            }
        }
        let mut parts = lexemes.iter().filter(|lexeme| !lexeme.kind.is_trivia());
        if let Some(first) = parts.next().filter(|first| self.text(&first.span) == "|") {
            self.see(Seen::FIRST_PIPE);
            let has_more = parts.any(|part| part.kind == Kind::Pipe);
            let is_below_head = text[head.end..first.span.start].contains(is_line_break);
            if notation.first_pipe == FirstPipe::Ignored && !has_more && !is_below_head {
                self.add(Symptom::OddDecoration, first.span.clone());
            }
        }
        self.see(if notation.separator.takes_lines() { Seen::WRAP } else { Seen::NOTHING });
    }

    fn aside(&mut self, span: Span) {
        let text = self.text(&span);
        let starts_line = self.source.text[self.start..span.start].trim_end_matches([' ', '\t']).ends_with(is_line_break);
        match text.as_bytes() {
            [b'{', _, ..] => {
                self.see(Seen::of("{"));
                let is_statement = text.contains(['=', '(']) || text.len() < 4;
                self.add(if asides::is_code(text) || is_statement { Symptom::Aside } else { Symptom::ActionWithoutCode }, span.clone());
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

    /// Whether the alternative at `index`, which is one symbol, stands in a list of its like.
    fn is_listed(&self, alternatives: &[&[&Lexeme]], index: usize) -> bool {
        let sole = |index: usize| if let [only] = alternatives.get(index)?[..] { Some(only) } else { None };
        let letter = |index: usize| self.text(&sole(index)?.span).parse::<char>().ok().filter(char::is_ascii_alphabetic);
        let is_sign = |index: usize| sole(index).is_some_and(|only| only.kind == Kind::Punctuation);
        let before = index.wrapping_sub(1);
        match letter(index) {
            Some(own) => {
                let is_neighbour = |other: char| other != own && (other.to_ascii_lowercase() as u8).abs_diff(own.to_ascii_lowercase() as u8) <= 1;
                letter(before).is_some_and(|other| is_neighbour(other) || letter(index + 1).is_some()) || letter(index + 1).is_some_and(is_neighbour)
            }
            None => is_sign(index) && alternatives.len() > 2 && (0..alternatives.len().min(20)).all(is_sign),
        }
    }

    fn alternative(&mut self, alternatives: &[&[&Lexeme]], number: usize) {
        let parts = alternatives[number];
        let own_key = self.share.name.map(|name| name.key);
        Kind::Alternative.hash(&mut self.hasher);
        self.count(Count::Alternatives, true);
        self.count(Count::Choices, number > 0);
        self.count(Count::BlankAlternatives, parts.is_empty());
        let (mut symbols, mut own_uses, mut ends_with_own, mut is_excepted) = (0, 0, false, false);
        let (mut groups, mut brackets): (Vec<(usize, bool, usize)>, Vec<usize>) = (Vec::new(), Vec::new());
        let (mut remark_end, mut first_group_end) = (0, None);
        for (index, part) in parts.iter().enumerate() {
            let (text, span) = (self.text(&part.span), part.span.clone());
            let (before, after) = (index.checked_sub(1).map(|before| parts[before]), parts.get(index + 1).copied());
            let kind_of = |neighbour: Option<&Lexeme>| neighbour.map_or(Kind::Pipe, |neighbour| neighbour.kind);
            let ends_operand = kind_of(before).is_symbol() || matches!(kind_of(before), Kind::Close | Kind::Quantifier);
            if part.kind != Kind::Sign {
                (part.kind, text).hash(&mut self.hasher);
            }
            if part.kind.is_symbol() || part.kind == Kind::Open {
                self.count(Count::MissingCommas, ends_operand && self.notation.has(Switch::Commas));
                symbols += usize::from(part.kind != Kind::Open && !is_excepted);
            }
            if text == "(" && let Some(before) = before {
                let context = Context { after_space: before.span.end < span.start, ..Context::default() };
                match asides::parenthetical(self.source, span.start, context).filter(|_| ends_operand) {
                    Some((Parenthetical::Role, _)) => self.see(Seen::GLUED_PARENTHESIS),
                    Some((Parenthetical::Final, end)) => {
                        self.see(Seen::FINAL_PARENTHESIS);
                        remark_end = end;
                    }
                    None => {}
                }
            }
            let is_word = |neighbour: &Lexeme| neighbour.kind == Kind::Name && self.text(&neighbour.span).starts_with(char::is_alphabetic);
            let follows_word = before.is_some_and(|before| is_word(before) && before.span.end < span.start) && is_word(part);
            let is_alone = matches!(kind_of(before), Kind::Pipe | Kind::Open) && matches!(kind_of(after), Kind::Pipe | Kind::Close | Kind::Keyword);
            let company = match is_alone {
                true if !groups.is_empty() || (text.len() == 1 && self.is_listed(alternatives, number)) => Company::Listed,
                true => Company::Alone,
                false if span.start < remark_end => Company::InParentheses,
                false if follows_word => Company::InRun,
                false => Company::InSequence,
            };
            match part.kind {
                Kind::Name if kind_of(before) == Kind::Dots || kind_of(after) == Kind::Dots => {}
                Kind::Name => {
                    let is_optional = kind_of(before) == Kind::Number
                        || after.is_some_and(|after| after.kind == Kind::Quantifier && self.text(&after.span) != "+" && !self.is_infix(parts, index + 1));
                    let needed_by = (!is_optional && !is_excepted).then_some(number.min(usize::from(u16::MAX)) as u16);
                    self.mention(&span, Role::Symbol { needed_by, company });
                    ends_with_own = self.share.mentions.last().map(|last| last.key) == own_key && !is_excepted;
                    own_uses += usize::from(ends_with_own);
                    ends_with_own &= after.is_none();
                    self.count(Count::WordGaps, follows_word);
                    self.count(Count::WrittenEmpties, is_alone && empty::is_known(text));
                    self.see(if text.ends_with("opt") { Seen::OPT } else { Seen::NOTHING });
                    self.see(if text.contains('-') && !text.starts_with('<') { Seen::HYPHEN } else { Seen::NOTHING });
                    if text.starts_with('#') && text[1..].starts_with(char::is_lowercase) {
                        self.add(Symptom::MarkAsTerminal, span);
                    }
                    self.see(Seen::of(if text.starts_with('#') { "#" } else { "" }));
                }
                Kind::Literal => self.literal(span),
                Kind::Pattern => self.pattern(span),
                Kind::Description => {
                    self.see(Seen::PROSE);
                    self.hide(&span, if text.starts_with(char::is_alphabetic) { 30 } else { 0 }, 0);
                }
                Kind::Punctuation => {
                    let is_stand_in = is_alone && empty::may_stand_in(text);
                    if empty::may_stand_in(text) {
                        self.mention(&span, Role::Symbol { needed_by: None, company });
                    }
                    self.punctuation(parts, index, is_alone, &mut brackets);
                    let (is_bare, is_bracket) = (!is_stand_in && !text.starts_with(['\\', '|']), "[]{}".contains(text) && !is_alone);
                    self.count(Count::BareSigns, is_bare);
                    self.count(Count::BareBrackets, is_bracket);
                    self.count(Count::SignsInSequence, is_bare && !is_bracket && !is_alone);
                }
                Kind::Empty => self.count(Count::WrittenEmpties, true),
                Kind::Open => {
                    self.operator(text);
                    groups.push((index, false, self.share.mentions.len()));
                }
                Kind::Pipe => {
                    groups.last_mut().into_iter().for_each(|(_, has_choice, _)| *has_choice = true);
                    if kind_of(before) == Kind::Open && text == "|" {
 self.see(Seen::FIRST_PIPE);
 if self.notation.first_pipe == FirstPipe::Empty && self.source.text[parts[index - 1].span.end..span.start].contains(is_line_break) { self.add(Symptom::BlankBeforeListedPipe, span.clone()); }
}
                    self.count(Count::Choices, true);
                    self.see(Seen::of(&text[..text.len().min(1).min(usize::from(text.is_ascii()))]));
                }
                Kind::Close => match groups.pop() {
                    Some((open, has_choice, mentions)) => {
                        let is_optional = has_choice || text != ")" || kind_of(after) == Kind::Quantifier || (open > 0 && parts[open - 1].kind == Kind::Number);
                        for mention in self.share.mentions[mentions..].iter_mut().filter(|_| is_optional) {
                            if let Role::Symbol { needed_by, .. } = &mut mention.role {
                                *needed_by = None;
                            }
                        }

 first_group_end = first_group_end.or((open == 0).then_some(index));
 self.group(parts, open..index, has_choice);
}
                    None => self.add(Symptom::Error, span),
                },
                Kind::Quantifier => {
                    self.operator(text);
                    self.see(if text.ends_with('t') { Seen::OPT } else { Seen::NOTHING });
                    self.count(Count::InfixQuantifiers, self.is_infix(parts, index));
                    self.count(Count::Choices, !self.is_infix(parts, index));
                }
                Kind::Number if matches!(kind_of(after), Kind::Pipe | Kind::Close) => self.add(Symptom::Unclosed, span),
                Kind::Number => {
                    self.see(Seen::of("*").with(if self.notation.is(Standard::Abnf) { Seen::CHARACTERS } else { Seen::NOTHING }));
                    self.count(Count::Choices, true);
                }
                Kind::Except => self.see(Seen::of("-")),
                Kind::Sign => {
                    self.see(Seen::of(","));
                    if !(ends_operand || kind_of(before) == Kind::Empty) || matches!(kind_of(after), Kind::Pipe | Kind::Close) {
                        self.add(Symptom::OddComma, span);
                    }
                }
                Kind::Error => {
                    self.see(if text.starts_with(['\'', '"']) { Seen::LOOSE_QUOTE } else { Seen::NOTHING });
                    let is_unclosed = text.starts_with(['\'', '"', '<', '[']) || text.starts_with("/*");
                    self.add(if is_unclosed { Symptom::Unclosed } else { Symptom::Error }, span);
                }
                _ => {}
            }
            is_excepted = part.kind == Kind::Except || (is_excepted && (part.kind == Kind::Open || !groups.is_empty()));
        }
        let is_finished = groups.is_empty();
        for open in groups.into_iter().map(|(open, ..)| open).chain(brackets).take(1) {
            self.see(Seen::of(self.text(&parts[open].span)));
            self.add(Symptom::Unclosed, parts[open].span.clone());
        }
        // An author may well write `A -> A`, so only what makes it so counts.
        let is_as_written = parts.len() == 1 && self.notation.separator == Separator::Pipe;
        if symbols == 1 && own_uses == 1 && is_finished && !is_as_written {
            self.add(Symptom::DerivesItself, parts[0].span.clone());
        }
        let closes_first = |end: usize| parts[0].kind == Kind::Open && first_group_end == Some(end);
        let is_optional = match parts[..] {
            [first, .., _] if self.text(&first.span) == "[" => closes_first(parts.len() - 1),
            [_, .., last] if last.kind == Kind::Quantifier && self.text(&last.span) == "?" => closes_first(parts.len() - 2),
            _ => false,
        };
        if is_optional && alternatives.len() > 1 {
            self.add(Symptom::OddOperator, parts[0].span.clone());
        }
        self.count(Count::RecursiveAlternatives, own_uses > 0);
        self.count(Count::TailAlternatives, ends_with_own);
        if let [_, .., last] = parts[..]
            && last.kind == Kind::Punctuation
            && number + 1 < alternatives.len()
            && Some(self.text(&last.span)) == self.notation.end
        {
            self.add(Symptom::InnerEnd, last.span.clone());
        }
    }

    /// Whether the quantifier at `index` stands as the `*` of `a * b` does.
    fn is_infix(&self, parts: &[&Lexeme], index: usize) -> bool {
        let (part, has_operand) = (parts[index], |next: &&Lexeme| next.kind.is_symbol() || next.kind == Kind::Open);
        let hangs_on = part.is_clear || self.source.text[..part.span.start].ends_with(')');
        ["*", "+"].contains(&self.text(&part.span)) && parts.get(index + 1).is_some_and(has_operand) && !hangs_on
    }

    fn operator(&mut self, text: &str) {
        let signs = Seen::of(if text.len() == 1 { text } else { "" });
        self.share.operators = self.share.operators.with(signs);
        self.see(signs.with(if usual_sign(text) == Some('…') { Seen::ELLIPSIS } else { Seen::NOTHING }));
    }

    fn group(&mut self, parts: &[&Lexeme], pair: Span, has_choice: bool) {
        let (open, close) = (parts[pair.start], parts[pair.end]);
        let Some(opener) = usual_sign(self.text(&open.span)) else { return };
        if usual_sign(self.text(&close.span)) != Some(closer(opener)) {
            return self.add(Symptom::Error, close.span.clone());
        }
        let is_operand = pair.start.checked_sub(1).is_some_and(|before| matches!(parts[before].kind, Kind::Number | Kind::Except))
            || parts.get(pair.end + 1).is_some_and(|after| matches!(after.kind, Kind::Quantifier | Kind::Except));
        let only_groups = opener == '(' || (opener == '{' && self.notation.usage(Sign::Braces) == Usage::Group);
        let is_tight = open.span.end == parts[pair.start + 1].span.start;
        self.count(Count::Choices, !only_groups);
        if pair.len() == 1 || (only_groups && !has_choice && !is_operand) {
            self.add(Symptom::PointlessGroup, open.span.clone());
            let is_glued = pair.start > 0 && parts[pair.start - 1].kind == Kind::Name && parts[pair.start - 1].span.end == open.span.start;
            if is_glued || (parts.len() == 3 && pair.len() == 2) {
                self.add(Symptom::GroupLikeCall, open.span.clone());
            }
        } else if !only_groups && !is_operand {
            let inside = &parts[pair.start + 1..pair.end];
            let is_one_item = inside.len() == 2 || (inside[0].kind == Kind::Open && inside.iter().filter(|part| part.kind == Kind::Open).count() == 1 && inside[inside.len() - 2].kind == Kind::Close);
            let last = inside[inside.len() - 1];
            let is_redundant = last.kind == Kind::Quantifier && (opener == '{' || ["?", "*"].contains(&self.text(&last.span)));
            if is_redundant && is_one_item {
                self.add(Symptom::OddOperator, open.span.clone());
            }
            self.count(Count::LooseOperators, !open.is_clear && !is_tight);
        }
    }

    fn literal(&mut self, span: Span) {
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

    fn pattern(&mut self, span: Span) {
        let text = self.text(&span);
        self.see(if text.starts_with('%') || text.contains("#x") { Seen::CHARACTERS } else { Seen::NOTHING });
        if self.notation.usage(Sign::Brackets) == Usage::Token && text.starts_with('[') {
            self.see(Seen::of("["));
            self.hide(&span, 15, 0);
        }
        let Some(inside) = text.strip_prefix('[').filter(|_| self.notation.usage(Sign::Brackets) == Usage::Class) else { return };
        self.see(Seen::of("["));
        let is_quoted = inside.len() > 3 && inside.trim_start().starts_with(['"', '\'', '<']) && !inside.contains('\\');
        let is_wordy = inside.trim_end_matches(']').split(' ').any(|word| word.len() > 2 && word.chars().all(char::is_alphabetic));
        if (is_quoted || is_wordy) && !self.notation.standard.is_some_and(Standard::has_characters) {
            self.add(Symptom::SwallowedSymbols, span.clone());
        }
        if inside.len() > 3 && !inside.starts_with('^') && !text.contains("a-z") && !text.contains("#x") {
            self.hide(&span, 30, 30);
        }
    }

    /// `brackets` has the terminal brackets that are open.
    fn punctuation(&mut self, parts: &[&Lexeme], index: usize, is_alone: bool, brackets: &mut Vec<usize>) {
        let part = parts[index];
        let (text, span) = (self.text(&part.span), part.span.clone());
        let (before, after) = (index.checked_sub(1).map(|before| parts[before]), parts.get(index + 1).copied());
        let first = text.chars().next().filter(char::is_ascii).map_or("", |_| &text[..1]);
        self.see(Seen::of(if first == "\\" && text.len() < 4 { "" } else { first }));
        self.share.first_bare_sign.get_or_insert(span.start - self.start..span.end - self.start);
        if text.len() == 1 {
            self.share.terminals = self.share.terminals.with(Seen::of(text));
        }
        let is_prose = |next: &Lexeme| next.kind == Kind::Name && self.text(&next.span).starts_with(char::is_alphabetic);
        let starts_remark = before.is_some_and(|before| before.span.end < span.start) && parts[index + 1..].iter().take(2).filter(|next| is_prose(next)).count() > 0;
        let symptom = match text {
            "||" => return self.see(Seen::DOUBLE_PIPE),
            "'" | "\"" => return self.see(Seen::LOOSE_QUOTE),
            "..." | "…" | ".." => {
                self.see(Seen::ELLIPSIS);
                (text != ".." || is_alone).then_some(Symptom::MarkAsTerminal)
            }
            "--" => return self.see(Seen::DASHES),
            "|" if self.notation.separator != Separator::Stacked && index == 0 => None,
            "|" if !is_alone => Some(Symptom::PipeAsTerminal),
            "#" => starts_remark.then_some(Symptom::MarkAsTerminal),
            "?" | "*" | "+" => (part.is_clear && !(self.notation.has(Switch::Compact) && before.is_some_and(|before| before.kind == Kind::Name))).then_some(Symptom::OperatorAsTerminal),
            "," => {
                self.count(Count::LeaningCommas, before.is_some_and(|before| before.span.end == span.start));
                let is_between_operators = before.is_some_and(|before| before.kind == Kind::Close) || after.is_some_and(|after| after.kind == Kind::Open);
                (is_between_operators && before.is_some_and(|before| before.kind != Kind::Open)).then_some(Symptom::OddComma)
            }
            _ if is_alone => None,
            "(" | "[" | "{" => {
                brackets.push(index);
                part.is_clear.then_some(Symptom::OperatorAsTerminal)
            }
            ")" | "]" | "}" => {
                let opens = |open: &mut usize| usual_sign(self.text(&parts[*open].span)).map(closer) == usual_sign(text);
                match brackets.pop_if(opens) {
                    Some(open) => return self.terminal_pair(parts, open..index),
                    None => Some(Symptom::Unopened),
                }
            }
            "\\\\" => Some(Symptom::MarkAsTerminal),
            _ if text.starts_with('\\') && text.len() > 3 => Some(Symptom::MarkAsTerminal),
            _ if self.notation.arrows.contains(&text) && (!head::is_weak(text) || text == ":=") && self.notation.arrows[0] == text => {
                (text == "::=" || text.len() > 2).then_some(Symptom::ArrowAsTerminal)
            }
            _ => (text == "::=").then_some(Symptom::ArrowAsTerminal),
        };
        symptom.into_iter().for_each(|symptom| self.add(symptom, span.clone()));
    }

    fn terminal_pair(&mut self, parts: &[&Lexeme], pair: Span) {
        let (open, close) = (&parts[pair.start].span, &parts[pair.end].span);
        let whole = self.text(&(open.start..close.end));
        let stands_apart = pair.start == 0 || parts[pair.start - 1].span.end < open.start;
        let is_tight = pair.len() > 1 && open.end == parts[pair.start + 1].span.start && parts[pair.end - 1].span.end == close.start;
        self.count(Count::LooseTerminals, !whole.starts_with('('));
        if whole.starts_with('{') && pair.end + 1 == parts.len() && asides::is_code(whole) {
            self.add(Symptom::CodeAsSymbols, open.clone());
        } else if is_tight && stands_apart && !whole.starts_with('(') && !self.notation.has(Switch::Compact) {
            self.add(Symptom::TightBrackets, open.clone());
        }
    }
}
