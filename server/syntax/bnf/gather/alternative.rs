//! What the symbols and operators of one alternative show.

use std::hash::Hash;

use super::Gatherer;
use crate::syntax::Kind;
use crate::syntax::bnf::asides::{self, Parenthetical};
use crate::syntax::bnf::classify::Lexeme;
use crate::syntax::bnf::epsilons;
use crate::syntax::bnf::notation::{FirstPipe, Separator, Sign, Standard, Switch, Usage};
use crate::syntax::bnf::operators::closer;
use crate::syntax::bnf::raw::{Context, usual_sign};
use crate::syntax::bnf::seen::Seen;
use crate::syntax::bnf::share::{Company, Count, Role};
use crate::syntax::bnf::symptom::Symptom;
use crate::text::{Span, is_line_break};

/// The walk along one of a rule's `alternatives`.
#[derive(Default)]
struct Walk<'w> {
    alternatives: &'w [&'w [&'w Lexeme]],
    number: usize,
    parts: &'w [&'w Lexeme],
    index: usize,
    symbols: usize,
    /// How often the alternative names its own rule, and whether it ends so.
    own_uses: usize,
    ends_with_own: bool,
    /// After the `-` of an exception.
    is_excepted: bool,
    groups: Vec<OpenGroup>,
    /// The terminal brackets that are open.
    brackets: Vec<usize>,
    /// The end of the last text that could be a remark.
    remark_end: usize,
    /// Where the group that the alternative starts with closes.
    first_group_end: Option<usize>,
}

struct OpenGroup {
    index: usize,
    has_choice: bool,
    first_mention: usize,
}

impl<'w> Walk<'w> {
    fn part(&self) -> &'w Lexeme {
        self.parts[self.index]
    }

    fn before(&self) -> Option<&'w Lexeme> {
        self.parts[..self.index].last().copied()
    }

    fn after(&self) -> Option<&'w Lexeme> {
        self.parts.get(self.index + 1).copied()
    }

    fn kind_before(&self) -> Kind {
        self.before().map_or(Kind::Pipe, |before| before.kind)
    }

    fn kind_after(&self) -> Kind {
        self.after().map_or(Kind::Pipe, |after| after.kind)
    }

    fn follows_operand(&self) -> bool {
        self.kind_before().ends_operand()
    }

    fn is_last_of_choice(&self) -> bool {
        matches!(self.kind_after(), Kind::Pipe | Kind::Close)
    }

    fn is_alone(&self) -> bool {
        matches!(self.kind_before(), Kind::Pipe | Kind::Open)
            && (self.is_last_of_choice() || self.kind_after() == Kind::Keyword)
    }
}

impl Gatherer<'_> {
    pub(super) fn alternative(&mut self, alternatives: &[&[&Lexeme]], number: usize) {
        let parts = alternatives[number];
        Kind::Alternative.hash(&mut self.hasher);
        self.count(Count::Alternatives, true);
        self.count(Count::Choices, number > 0);
        self.count(Count::BlankAlternatives, parts.is_empty());
        let mut walk = Walk { alternatives, number, parts, ..Walk::default() };
        for (index, part) in parts.iter().enumerate() {
            walk.index = index;
            self.part(&mut walk);
            walk.is_excepted = part.kind == Kind::Except || (walk.is_excepted && !walk.groups.is_empty());
        }
        self.whole(&walk);
    }

    fn part(&mut self, walk: &mut Walk) {
        let part = walk.part();
        let (text, span) = (self.text(&part.span), part.span.clone());
        if part.kind != Kind::Sign {
            (part.kind, text).hash(&mut self.hasher);
        }
        if part.kind.is_symbol() || part.kind == Kind::Open {
            self.count(Count::MissingCommas, walk.follows_operand() && self.notation.has(Switch::Commas));
            walk.symbols += usize::from(part.kind != Kind::Open && !walk.is_excepted);
        }
        if text == "(" && walk.follows_operand() {
            self.possible_remark(walk);
        }
        match part.kind {
            Kind::Name if walk.kind_before() == Kind::Dots || walk.kind_after() == Kind::Dots => {}
            Kind::Name => self.name(walk),
            Kind::Literal => {
                if walk.is_alone() && epsilons::may_stand_in_quotes(text) {
                    self.mention(&span, Role::Symbol { needed_by: None, company: self.company(walk) });
                }
                self.literal(span);
            }
            Kind::Pattern => self.pattern(span),
            Kind::Description if text.starts_with("//") => self.comment(span),
            Kind::Description => {
                self.see(Seen::PROSE);
                self.hide(&span, if text.starts_with(char::is_alphabetic) { 30 } else { 0 }, 0);
            }
            Kind::Punctuation => self.bare_sign(walk),
            Kind::Empty => self.count(Count::WrittenEmpties, true),
            Kind::Open => {
                self.operator(text);
                walk.groups.push(OpenGroup {
                    index: walk.index,
                    has_choice: false,
                    first_mention: self.share.mentions.len(),
                });
            }
            Kind::Pipe => self.inner_pipe(walk),
            Kind::Close => self.close(walk),
            Kind::Quantifier => self.quantifier(walk),
            Kind::Number if walk.is_last_of_choice() => self.add(Symptom::Unclosed, span),
            Kind::Number => {
                self.see(Seen::of("*"));
                self.see_if(self.notation.is(Standard::Abnf), Seen::CHARACTERS);
                self.count(Count::Choices, true);
            }
            Kind::Except => self.see(Seen::of("-")),
            Kind::Sign => {
                self.see(Seen::of(","));
                if !(walk.follows_operand() || walk.kind_before() == Kind::Empty) || walk.is_last_of_choice() {
                    self.add(Symptom::OddComma, span);
                }
            }
            Kind::Error => {
                self.see_if(text.starts_with(['\'', '"']), Seen::LOOSE_QUOTE);
                let is_unclosed = text.starts_with(['\'', '"', '<', '[']) || text.starts_with("/*");
                self.add(if is_unclosed { Symptom::Unclosed } else { Symptom::Error }, span);
            }
            _ => {}
        }
    }

    /// What shows only once the alternative has been read.
    fn whole(&mut self, walk: &Walk) {
        let parts = walk.parts;
        if let Some(open) = walk.groups.first().map(|group| group.index).or(walk.brackets.first().copied()) {
            self.see(Seen::of(self.text(&parts[open].span)));
            self.add(Symptom::Unclosed, parts[open].span.clone());
        }
        // An author may well write `A -> A`, so only what makes it so counts.
        let is_as_written = parts.len() == 1 && self.notation.separator == Separator::Pipe;
        if walk.symbols == 1 && walk.own_uses == 1 && walk.groups.is_empty() && !is_as_written {
            self.add(Symptom::DerivesItself, parts[0].span.clone());
        }
        let is_optional = match parts[..] {
            [first, .., _] if self.is_optional_bracket(first) => walk.first_group_end == Some(parts.len() - 1),
            [_, .., last] if last.kind == Kind::Quantifier && self.text(&last.span) == "?" => {
                walk.first_group_end == Some(parts.len() - 2)
            }
            _ => false,
        };
        if is_optional && walk.alternatives.len() > 1 {
            self.add(Symptom::OddOperator, parts[0].span.clone());
        }
        self.count(Count::RecursiveAlternatives, walk.own_uses > 0);
        self.count(Count::TailAlternatives, walk.ends_with_own);
        if let [_, .., last] = parts[..]
            && last.kind == Kind::Punctuation
            && walk.number + 1 < walk.alternatives.len()
            && Some(self.text(&last.span)) == self.notation.end
        {
            self.add(Symptom::InnerEnd, last.span.clone());
        }
    }

    fn is_optional_bracket(&self, open: &Lexeme) -> bool {
        match self.text(&open.span) {
            "{" => self.notation.usage(Sign::Braces) != Usage::Group && !self.notation.is(Standard::Spec),
            other => other == "[",
        }
    }

    fn possible_remark(&mut self, walk: &mut Walk) {
        let start = walk.part().span.start;
        let context =
            Context { after_space: walk.before().is_some_and(|before| before.span.end < start), ..Context::default() };
        match asides::parenthetical(self.source, start, context) {
            Some((Parenthetical::Role, _)) => self.see(Seen::GLUED_PARENTHESIS),
            Some((Parenthetical::Final, end)) => {
                self.see(Seen::FINAL_PARENTHESIS);
                walk.remark_end = end;
            }
            None => {}
        }
    }

    fn follows_word(&self, walk: &Walk) -> bool {
        let is_word = |part: &Lexeme| part.kind == Kind::Name && self.text(&part.span).starts_with(char::is_alphabetic);
        is_word(walk.part())
            && walk.before().is_some_and(|before| is_word(before) && before.span.end < walk.part().span.start)
    }

    fn company(&self, walk: &Walk) -> Company {
        let span = &walk.part().span;
        match walk.is_alone() {
            true if !walk.groups.is_empty() || (span.len() == 1 && self.is_listed(walk.alternatives, walk.number)) => {
                Company::Listed
            }
            true => Company::Alone,
            false if span.start < walk.remark_end => Company::InParentheses,
            false if self.follows_word(walk) => Company::InRun,
            false => Company::InSequence,
        }
    }

    /// Whether the alternative at `index`, which is one symbol, stands in a list of its like.
    fn is_listed(&self, alternatives: &[&[&Lexeme]], index: usize) -> bool {
        let sole = |index: usize| if let [only] = alternatives.get(index)?[..] { Some(only) } else { None };
        let letter =
            |index: usize| self.text(&sole(index)?.span).parse::<char>().ok().filter(char::is_ascii_alphabetic);
        let is_sign = |index: usize| sole(index).is_some_and(|only| only.kind == Kind::Punctuation);
        let before = index.wrapping_sub(1);
        match letter(index) {
            Some(own) => {
                let is_neighbour = |other: char| {
                    other != own && (other.to_ascii_lowercase() as u8).abs_diff(own.to_ascii_lowercase() as u8) <= 1
                };
                letter(before).is_some_and(|other| is_neighbour(other) || letter(index + 1).is_some())
                    || letter(index + 1).is_some_and(is_neighbour)
            }
            None => is_sign(index) && alternatives.len() > 2 && (0..alternatives.len().min(20)).all(is_sign),
        }
    }

    fn name(&mut self, walk: &mut Walk) {
        let span = walk.part().span.clone();
        let text = self.text(&span);
        let makes_optional = |after: &Lexeme| {
            after.kind == Kind::Quantifier
                && self.text(&after.span) != "+"
                && !self.is_infix(walk.parts, walk.index + 1)
        };
        let is_needed =
            !walk.is_excepted && walk.kind_before() != Kind::Number && !walk.after().is_some_and(makes_optional);
        let needed_by = is_needed.then_some(walk.number.min(usize::from(u16::MAX)) as u16);
        let mention = self.mention_of(&span, Role::Symbol { needed_by, company: self.company(walk) });
        self.share.mentions.push(mention);
        let is_own = self.share.name.is_some_and(|name| name.key == mention.key) && !walk.is_excepted;
        walk.own_uses += usize::from(is_own);
        walk.ends_with_own = is_own && walk.after().is_none();
        self.count(Count::WordGaps, self.follows_word(walk));
        self.count(Count::WrittenEmpties, walk.is_alone() && epsilons::is_known(text));
        self.see_if(text.ends_with("opt"), Seen::OPT);
        self.see_if(text.contains('-') && !text.starts_with('<'), Seen::HYPHEN);
        if let Some(word) = text.strip_prefix('#') {
            self.see(Seen::of("#"));
            if word.starts_with(char::is_lowercase) {
                self.add(Symptom::MarkAsTerminal, span);
            }
        }
    }

    fn bare_sign(&mut self, walk: &mut Walk) {
        let (span, is_alone) = (&walk.part().span, walk.is_alone());
        let text = self.text(span);
        let may_stand_in = epsilons::may_stand_in(text);
        if may_stand_in {
            self.mention(span, Role::Symbol { needed_by: None, company: self.company(walk) });
        }
        self.punctuation(walk.parts, walk.index, is_alone, &mut walk.brackets);
        let is_bare = !(is_alone && may_stand_in || text.starts_with(['\\', '|']));
        let is_bracket = "[]{}".contains(text) && !is_alone;
        self.count(Count::BareSigns, is_bare);
        self.count(Count::BareBrackets, is_bracket);
        self.count(
            Count::InfixSigns,
            ["-", "/", "%"].contains(&text) && walk.kind_before() == Kind::Name && walk.kind_after() == Kind::Name,
        );
        self.count(Count::SignsInSequence, is_bare && !is_bracket && !is_alone);
    }

    fn inner_pipe(&mut self, walk: &mut Walk) {
        let span = walk.part().span.clone();
        let text = self.text(&span);
        if let Some(group) = walk.groups.last_mut() {
            group.has_choice = true;
        }
        if let Some(open) = walk.before().filter(|before| before.kind == Kind::Open && text == "|") {
            self.see(Seen::FIRST_PIPE);
            if self.notation.first_pipe == FirstPipe::Empty
                && self.text(&(open.span.end..span.start)).contains(is_line_break)
            {
                self.add(Symptom::BlankBeforeListedPipe, span);
            }
        }
        self.count(Count::Choices, true);
        self.see(Seen::of(text.get(..1).unwrap_or_default()));
    }

    fn close(&mut self, walk: &mut Walk) {
        let span = walk.part().span.clone();
        let Some(OpenGroup { index: open, has_choice, first_mention }) = walk.groups.pop() else {
            return self.add(Symptom::Error, span);
        };
        let is_counted = walk.kind_after() == Kind::Quantifier
            || walk.parts[..open].last().is_some_and(|before| before.kind == Kind::Number);
        if has_choice || is_counted || self.text(&span) != ")" {
            for mention in &mut self.share.mentions[first_mention..] {
                if let Role::Symbol { needed_by, .. } = &mut mention.role {
                    *needed_by = None;
                }
            }
        }
        if open == 0 {
            walk.first_group_end = Some(walk.index);
        }
        self.group(walk.parts, open..walk.index, has_choice);
    }

    fn quantifier(&mut self, walk: &Walk) {
        let span = &walk.part().span;
        let text = self.text(span);
        self.operator(text);
        self.see_if(text.ends_with('t'), Seen::OPT);
        let follows_number = walk.before().is_some_and(|before| {
            before.span.end == span.start && self.text(&before.span).starts_with(char::is_numeric)
        });
        // `1*x` is a count.
        if follows_number && walk.after().is_some_and(|after| after.span.start == span.end) {
            self.add(Symptom::OddOperator, span.clone());
        }
        self.count(if self.is_infix(walk.parts, walk.index) { Count::InfixQuantifiers } else { Count::Choices }, true);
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
        self.see(signs);
        self.see_if(usual_sign(text) == Some('…'), Seen::ELLIPSIS);
    }

    fn group(&mut self, parts: &[&Lexeme], pair: Span, has_choice: bool) {
        let (open, close) = (parts[pair.start], parts[pair.end]);
        let Some(opener) = usual_sign(self.text(&open.span)) else { return };
        if usual_sign(self.text(&close.span)) != Some(closer(opener)) {
            return self.add(Symptom::Error, close.span.clone());
        }
        let is_operand =
            pair.start.checked_sub(1).is_some_and(|before| matches!(parts[before].kind, Kind::Number | Kind::Except))
                || parts.get(pair.end + 1).is_some_and(|after| matches!(after.kind, Kind::Quantifier | Kind::Except));
        let only_groups = opener == '(' || (opener == '{' && self.notation.usage(Sign::Braces) == Usage::Group);
        let is_tight = open.span.end == parts[pair.start + 1].span.start;
        self.count(Count::Choices, !only_groups);
        // `((a | b) c)` has more likely lost its `*` than a language its parentheses.
        let holds_group = parts[pair.start + 1].kind == Kind::Open;
        if pair.len() == 1 || (only_groups && !has_choice && !is_operand && !holds_group) {
            self.add(Symptom::PointlessGroup, open.span.clone());
            let is_glued = pair.start > 0
                && parts[pair.start - 1].kind == Kind::Name
                && parts[pair.start - 1].span.end == open.span.start;
            if is_glued || (parts.len() == 3 && pair.len() == 2) {
                self.add(Symptom::GroupLikeCall, open.span.clone());
            }
        } else if !only_groups && !is_operand {
            let inside = &parts[pair.start + 1..pair.end];
            let is_one_item = inside.len() == 2
                || (inside[0].kind == Kind::Open
                    && inside.iter().filter(|part| part.kind == Kind::Open).count() == 1
                    && inside[inside.len() - 2].kind == Kind::Close);
            let last = inside[inside.len() - 1];
            let is_redundant =
                last.kind == Kind::Quantifier && (opener == '{' || ["?", "*"].contains(&self.text(&last.span)));
            if is_redundant && is_one_item {
                self.add(Symptom::OddOperator, open.span.clone());
            }
            self.count(Count::LooseOperators, !open.is_clear && !is_tight);
        }
    }
}
