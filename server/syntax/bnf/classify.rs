//! Raw tokens to the tokens of the tree, by the file's notation.

use super::notation::{Notation, Separator, Usage};
use super::operators::{bracket_pairs, is_attached_quantifier, is_count, significant};
use super::scan::{Raw, RawKind};
use super::{compact, empty, unquoted};
use crate::syntax::Kind;
use crate::text::Span;

/// Signs that stay whole even where symbols run together.
const OPERATORS: &[&str] =
    &["==", "!=", "<=", ">=", ":=", "&&", "||", "++", "--", "**", "->", "<<", ">>", "<>", "+=", "-="];

#[derive(Clone, Debug)]
pub struct Lexeme {
    pub kind: Kind,
    pub span: Span,
}

pub fn classify(text: &str, raw: &[Raw], notation: &Notation) -> Vec<Lexeme> {
    let tokens = significant(raw);
    let mut is_clear = vec![false; tokens.len()];
    for pair in bracket_pairs(&tokens).0.iter().filter(|pair| pair.is_clear) {
        (is_clear[pair.open], is_clear[pair.close]) = (true, true);
    }
    let mut classifier =
        Classifier { text, tokens: &tokens, is_clear, notation, lexemes: Vec::with_capacity(raw.len()) };
    let (mut index, mut done) = (0, 0);
    for token in raw {
        match token.kind {
            RawKind::Space | RawKind::Comment if token.start < done => {}
            RawKind::Space => classifier.push(Kind::Whitespace, token.span()),
            RawKind::Comment => classifier.push(Kind::Comment, token.span()),
            _ => {
                if token.start >= done {
                    done = classifier.add(index);
                }
                index += 1;
            }
        }
    }
    classifier.lexemes
}

struct Classifier<'a> {
    text: &'a str,
    tokens: &'a [&'a Raw<'a>],
    is_clear: Vec<bool>,
    notation: &'a Notation,
    lexemes: Vec<Lexeme>,
}

impl Classifier<'_> {
    fn push(&mut self, kind: Kind, span: Span) {
        self.lexemes.push(Lexeme { kind, span });
    }

    /// Adds the token at `index`, perhaps with signs that follow it, and returns where that ends.
    fn add(&mut self, index: usize) -> usize {
        let token = self.tokens[index];
        let is_marker = |text: &str| self.notation.empty_markers.iter().any(|marker| marker == text);
        let (kind, end) = match token.kind {
            _ if is_marker(token.text) && (empty::is_epsilon(token.text) || self.stands_alone(index)) => {
                (Kind::Empty, token.end())
            }
            RawKind::Word if self.notation.commas && is_count(self.tokens, index) => {
                (Kind::Number, self.tokens[index + 1].end())
            }
            RawKind::Word if self.notation.compact.is_some() => return self.add_run(token),
            RawKind::Word | RawKind::Angled => (Kind::Name, token.end()),
            RawKind::Quoted if unquoted(token.text).is_empty() => (Kind::Empty, token.end()),
            RawKind::Quoted => (Kind::Literal, token.end()),
            RawKind::Pattern => (Kind::Pattern, token.end()),
            RawKind::Keyword => (if token.text == "%empty" { Kind::Empty } else { Kind::Keyword }, token.end()),
            RawKind::Escape => (Kind::Punctuation, token.end()),
            RawKind::Sign => self.sign(index),
            RawKind::Unclosed | RawKind::Space | RawKind::Comment => (Kind::Error, token.end()),
        };
        self.push(kind, token.start..end);
        end
    }

    fn add_run(&mut self, token: &Raw) -> usize {
        let rules = self.notation.compact.as_deref().unwrap_or_default();
        let mut at = token.start;
        for part in compact::split(token.text, rules) {
            let is_empty = empty::is_epsilon(part) && !rules.iter().any(|rule| rule == part);
            self.push(if is_empty { Kind::Empty } else { Kind::Name }, at..at + part.len());
            at += part.len();
        }
        at
    }

    fn previous(&self) -> Option<&Lexeme> {
        self.lexemes.iter().rev().find(|lexeme| !lexeme.kind.is_trivia())
    }

    fn follows_operand(&self) -> bool {
        let is_operand = |kind: Kind| {
            matches!(
                kind,
                Kind::Name | Kind::Literal | Kind::Pattern | Kind::Punctuation | Kind::Close | Kind::Quantifier
            )
        };
        self.previous().is_some_and(|previous| is_operand(previous.kind))
    }

    fn stands_alone(&self, index: usize) -> bool {
        let token = self.tokens[index];
        let ends_alternative = |next: &&Raw| {
            let on_next_line =
                self.notation.separator == Separator::Line && self.text[token.end()..next.start].contains(['\n', '\r']);
            next.sign().is_some_and(|sign| "|/)]};.,".contains(sign)) || next.kind == RawKind::Keyword || on_next_line
        };
        (!self.follows_operand() || self.notation.separator == Separator::Line)
            && self.tokens.get(index + 1).is_none_or(ends_alternative)
    }

    fn is_terminator(&self, index: usize) -> bool {
        let rest = &self.tokens[index..];
        let is_end = |token: &&Raw| token.sign().is_some() && token.sign() == self.notation.terminator;
        match rest {
            [last] => is_end(last),
            // OCaml's `;;`.
            [one, other] => rest.iter().all(is_end) && one.end() == other.start && self.notation.quoting,
            _ => false,
        }
    }

    fn sign(&self, index: usize) -> (Kind, usize) {
        let (token, notation) = (self.tokens[index], self.notation);
        let one = |kind: Kind| (kind, token.end());
        let is_operator =
            |usage: Usage, is_clear: bool| usage == Usage::Operator || (usage == Usage::WhereClear && is_clear);
        match token.sign().unwrap_or(' ') {
            _ if self.is_terminator(index) => one(Kind::Terminator),
            _ if self.repeats_arrow(index) => (Kind::Pipe, token.start + notation.frame.arrows[0].len()),
            '|' => self.pipe(index),
            '/' if notation.separator == Separator::Slash => one(Kind::Pipe),
            opener @ ('(' | '[' | '{') if is_operator(notation.usage(opener), self.is_clear[index]) => one(Kind::Open),
            ')' if is_operator(notation.parentheses, self.is_clear[index]) => one(Kind::Close),
            ']' if is_operator(notation.brackets[0], self.is_clear[index]) => one(Kind::Close),
            '}' if is_operator(notation.brackets[1], self.is_clear[index]) => one(Kind::Close),
            '?' | '*' | '+'
                if self.follows_operand()
                    && is_operator(notation.quantifiers, is_attached_quantifier(self.tokens, index)) =>
            {
                one(Kind::Quantifier)
            }
            ',' if notation.commas => one(Kind::Sign),
            _ => self
                .range_dots(index)
                .map_or_else(|| (Kind::Punctuation, self.operator_end(index)), |end| (Kind::Sign, end)),
        }
    }

    /// Some files start each further alternative with the arrow again.
    fn repeats_arrow(&self, index: usize) -> bool {
        let start = self.tokens[index].start;
        let after = self.text[start..].strip_prefix(self.notation.frame.arrows[0]);
        index > 0
            && after.is_some_and(|after| after.starts_with(' '))
            && self.text[self.tokens[index - 1].end()..start].contains(['\n', '\r'])
    }

    /// `||` and `|=` are operators of the language described, where terminals go unquoted.
    fn pipe(&self, index: usize) -> (Kind, usize) {
        let token = self.tokens[index];
        let rest = &self.text[token.start..];
        let is_spaced = rest.get(2..).is_some_and(|after| after.chars().next().is_none_or(char::is_whitespace));
        let between_operands =
            self.follows_operand() && self.tokens.get(index + 2).is_some_and(|next| !next.is_any_of("|"));
        let after_space = self.lexemes.last().is_some_and(|last| last.kind == Kind::Whitespace);
        match self.notation.separator {
            Separator::DoublePipe if rest.starts_with("||") => (Kind::Pipe, token.start + 2),
            Separator::DoublePipe | Separator::Slash => (Kind::Punctuation, token.end()),
            _ if self.notation.quoting && !(rest.starts_with("|| ") && after_space && between_operands) => {
                (Kind::Pipe, token.end())
            }
            _ if rest.starts_with("||")
                && !rest.starts_with("|||")
                && (between_operands || is_spaced && !self.follows_operand()) =>
            {
                (Kind::Punctuation, token.start + 2)
            }
            _ if rest.starts_with("|=") && is_spaced && after_space && !self.follows_operand() => {
                (Kind::Punctuation, token.start + 2)
            }
            _ => (Kind::Pipe, token.end()),
        }
    }

    /// The end of the `..`, `...`, `…` or `-` between the two ends of a range.
    fn range_dots(&self, index: usize) -> Option<usize> {
        let rest = &self.text[self.tokens[index].start..];
        let dots = ["...", "..", "…", "-"].into_iter().find(|dots| rest.starts_with(dots))?;
        let (low, high) = (self.tokens[index.checked_sub(1)?], *self.tokens.get(index + dots.chars().count())?);
        let character = |end: &Raw| {
            let is_end = end.kind == RawKind::Quoted
                || (end.kind == RawKind::Word && dots != "-" && self.notation.compact.is_none());
            super::single_character(end.text).filter(|_| is_end)
        };
        let (first, last) = (character(low)?, character(high)?);
        let alike = [char::is_ascii_digit, char::is_ascii_lowercase, char::is_ascii_uppercase]
            .iter()
            .any(|is| is(&first) && is(&last));
        let is_range = low.kind == high.kind && first < last && (alike || (low.kind == RawKind::Quoted && dots != "-"));
        is_range.then(|| self.tokens[index].start + dots.len())
    }

    /// Signs that touch, such as `<=`, are one terminal.
    fn operator_end(&self, index: usize) -> usize {
        let token = self.tokens[index];
        let joins = |index: usize| self.tokens[index].is_any_of("+-*/=<>!&%^~:.?@#$") && !self.is_terminator(index);
        let mut last = index;
        while joins(last)
            && last + 1 < self.tokens.len()
            && joins(last + 1)
            && self.tokens[last].end() == self.tokens[last + 1].start
        {
            if self.notation.separator == Separator::Slash && self.tokens[last + 1].is_any_of("/") {
                break;
            }
            last += 1;
            if self.notation.compact.is_some() {
                let pair = &self.text[token.start..self.tokens[last].end()];
                return if OPERATORS.contains(&pair) { self.tokens[last].end() } else { token.end() };
            }
        }
        self.tokens[last].end()
    }
}
