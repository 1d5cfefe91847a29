//! Raw tokens to the tokens of the tree, by the file's notation.

use super::head::Head;
use super::literal::{are_alike, single_character, unquoted};
use super::notation::{FirstPipe, Notation, Separator, Sign, Standard, Switch, Usage};
use super::operators::{bracket_pairs, is_attached_quantifier, significant, touches};
use super::raw::{Raw, RawKind, indentation};
use super::{asides, compact, epsilons, names};
use crate::syntax::Kind;
use crate::text::{Span, is_line_break};

/// Signs that stay whole even where symbols run together.
const OPERATORS: &[&str] =
    &["==", "!=", "<=", ">=", ":=", "&&", "||", "++", "--", "**", "->", "<<", ">>", "<>", "+=", "-="];

/// A separator or a bracket that the layout alone implies has no text.
#[derive(Clone, Debug, PartialEq)]
pub struct Lexeme {
    pub kind: Kind,
    pub span: Span,
    /// Its place makes it look like an operator, whatever it is read as.
    pub is_clear: bool,
}

impl Lexeme {
    pub fn is_written_pipe(&self) -> bool {
        self.kind == Kind::Pipe && !self.span.is_empty()
    }

    /// How many groups are open after it, if `depth` were before.
    pub fn depth_after(&self, depth: usize) -> usize {
        (depth + usize::from(self.kind == Kind::Open)).saturating_sub(usize::from(self.kind == Kind::Close))
    }
}

pub fn classify(text: &str, head: &Head, raw: &[Raw], notation: &Notation) -> Vec<Lexeme> {
    let tokens = significant(raw);
    let mut shapes = vec![Shape::default(); tokens.len()];
    for pair in bracket_pairs(&tokens) {
        let shape = Shape { is_clear: pair.is_clear, is_tight: pair.is_tight };
        (shapes[pair.open], shapes[pair.close]) = (shape, shape);
    }
    let lexemes = Vec::with_capacity(raw.len());
    let mut classifier =
        Classifier { text, tokens: &tokens, shapes, notation, lexemes, depth: 0, margin: None, is_excepting: false };
    // A body with nothing but a comment describes its text, unless the comment says that it is empty.
    let mut may_be_described = tokens.iter().all(|token| token.is_end(notation)) && !notation.has(Switch::LiteralProse);
    let (mut index, mut done) = (0, 0);
    for token in raw {
        match token.kind {
            _ if token.start < done => {}
            RawKind::Space => classifier.push(Kind::Whitespace, token.span()),
            RawKind::Comment if may_be_described && index == 0 && !asides::says_empty(token.text) => {
                may_be_described = false;
                classifier.push(Kind::Description, token.span());
            }
            RawKind::Comment => classifier.push(Kind::Comment, token.span()),
            RawKind::Remark => classifier.push(Kind::Remark, token.span()),
            _ if head.is_one_of => done = classifier.add_listed(index),
            _ => done = classifier.add(index),
        }
        index += usize::from(!token.is_trivia());
    }
    classifier.end_exception();
    classifier.lexemes
}

#[derive(Clone, Copy, Default)]
struct Shape {
    is_clear: bool,
    is_tight: bool,
}

struct Classifier<'a> {
    text: &'a str,
    tokens: &'a [&'a Raw<'a>],
    shapes: Vec<Shape>,
    notation: &'a Notation,
    lexemes: Vec<Lexeme>,
    depth: usize,
    /// The indentation of the first line below the head.
    margin: Option<u32>,
    /// After `but not`, to the end of the line.
    is_excepting: bool,
}

impl Classifier<'_> {
    fn push(&mut self, kind: Kind, span: Span) {
        self.lexemes.push(Lexeme { kind, span, is_clear: false });
    }

    /// Adds a lexeme without text, straight after the last one that is no white space or comment.
    fn imply(&mut self, kind: Kind) {
        let last = self.lexemes.iter().rposition(|lexeme| !lexeme.kind.is_trivia());
        if let Some(last) = last {
            let at = self.lexemes[last].span.end;
            self.lexemes.insert(last + 1, Lexeme { kind, span: at..at, is_clear: false });
        }
    }

    fn previous(&self) -> Option<&Lexeme> {
        self.lexemes.iter().rev().find(|lexeme| !lexeme.kind.is_trivia())
    }

    fn follows_operand(&self) -> bool {
        self.previous().is_some_and(|previous| previous.kind.ends_operand())
    }

    /// The indentation before the token at `index`, if it starts a line.
    fn indent_before(&self, index: usize) -> Option<u32> {
        let start = self.tokens.get(index)?.start;
        let gap_start = index
            .checked_sub(1)
            .map_or_else(|| Some(self.lexemes.first()?.span.start), |last| Some(self.tokens[last].end()))?;
        let gap = &self.text[gap_start..start];
        gap.contains(is_line_break).then(|| indentation(gap))
    }

    /// After `one of`, each word is an alternative.
    fn add_listed(&mut self, index: usize) -> usize {
        let token = self.tokens[index];
        let is_separator = token.text == "|" && self.notation.separator == Separator::Pipe;
        if self.follows_operand() && !is_separator {
            self.imply(Kind::Pipe);
        }
        let kind = match token.kind {
            _ if is_separator => Kind::Pipe,
            RawKind::Word | RawKind::Angled => Kind::Name,
            RawKind::Wrapped => return self.add_wrapped(token),
            RawKind::Quoted => Kind::Literal,
            _ => Kind::Punctuation,
        };
        self.push(kind, token.span());
        token.end()
    }

    /// Adds the token at `index`, perhaps with signs that follow it, and returns where that ends.
    fn add(&mut self, index: usize) -> usize {
        let (token, notation) = (self.tokens[index], self.notation);
        if notation.separator.takes_lines() {
            self.separate_lines(index);
        }
        let is_marker = notation.empty_markers.iter().any(|marker| {
            marker == token.text || (names::core(marker) == names::core(token.text) && epsilons::is_known(marker))
        });
        let (kind, end) = match token.kind {
            _ if epsilons::is_epsilon(token.text) || (is_marker && token.text.eq_ignore_ascii_case("epsilon")) => {
                (Kind::Empty, token.end())
            }
            _ if is_marker && !token.is_end(notation) && self.stands_alone(index) => (Kind::Empty, token.end()),
            RawKind::Word => return self.add_word(index),
            RawKind::Wrapped => return self.add_wrapped(token),
            RawKind::Angled => (Kind::Name, token.end()),
            RawKind::Quoted if unquoted(token.text).is_empty() => (Kind::Empty, token.end()),
            RawKind::Quoted => (Kind::Literal, token.end()),
            RawKind::Pattern => (Kind::Pattern, token.end()),
            RawKind::Description => (Kind::Description, token.end()),
            RawKind::PrefixCount => (Kind::Number, token.end()),
            RawKind::SuffixCount => (Kind::Quantifier, token.end()),
            RawKind::Keyword => (if token.text == "%prec" { Kind::Keyword } else { Kind::Empty }, token.end()),
            RawKind::Escape if notation.has(Switch::Latex) && token.text.len() == 2 => {
                self.push(Kind::Remark, token.start..token.start + 1);
                self.push(Kind::Punctuation, token.start + 1..token.end());
                return token.end();
            }
            RawKind::Escape => (Kind::Punctuation, token.end()),
            RawKind::Sign => self.sign(index),
            RawKind::Unclosed | RawKind::Space | RawKind::Comment | RawKind::Remark => (Kind::Error, token.end()),
        };
        let is_stray = kind == Kind::Punctuation && notation.standard.is_some_and(Standard::is_strict);
        let is_clear =
            self.shapes[index].is_clear || (token.is_any_of("?*+") && is_attached_quantifier(self.tokens, index));
        let lexeme = Lexeme { kind: if is_stray { Kind::Error } else { kind }, span: token.start..end, is_clear };
        self.depth = lexeme.depth_after(self.depth);
        self.lexemes.push(lexeme);
        end
    }

    fn separate_lines(&mut self, index: usize) {
        let Some(indent) = self.indent_before(index) else { return };
        let (token, notation) = (self.tokens[index], self.notation);
        let is_wrapped = notation.separator == Separator::Stacked && indent > *self.margin.get_or_insert(indent);
        let has_sign = token.is_any_of("|") && notation.separator == Separator::Line;
        if is_wrapped || has_sign || self.is_terminator(index) || self.repeats_arrow(index) {
            return;
        }
        self.end_exception();
        if self.depth == 0 && self.previous().is_some_and(|previous| previous.kind != Kind::Pipe) {
            self.imply(Kind::Pipe);
        }
    }

    fn end_exception(&mut self) {
        if std::mem::take(&mut self.is_excepting) {
            self.imply(Kind::Close);
        }
    }

    fn add_word(&mut self, index: usize) -> usize {
        let (token, notation) = (self.tokens[index], self.notation);
        let (text, start, end) = (token.text, token.start, token.end());
        let phrase_end = |words: &[&str]| {
            let own = self.tokens.get(index..index + words.len())?;
            own.iter().map(|token| token.text).eq(words.iter().copied()).then(|| own[words.len() - 1].end())
        };
        if notation.is(Standard::Spec)
            && text == "but"
            && self.follows_operand()
            && !self.is_excepting
            && let Some(end) = phrase_end(&["but", "not", "one", "of"]).or_else(|| phrase_end(&["but", "not"]))
        {
            self.push(Kind::Except, start..end);
            self.imply(Kind::Open);
            self.is_excepting = true;
            return end;
        }
        let suffixes: &[&str] = if notation.has(Switch::OptSuffix) { &["_opt", "-opt", "opt"] } else { &[] };
        match (text.as_bytes(), suffixes.iter().find_map(|suffix| text.strip_suffix(suffix))) {
            (b"or", _) if self.is_excepting => self.push(Kind::Pipe, start..end),
            (_, Some("")) if self.follows_operand() => self.push(Kind::Quantifier, start..end),
            (_, Some(stem)) if !stem.is_empty() => {
                self.push(Kind::Name, start..start + stem.len());
                self.push(Kind::Quantifier, start + stem.len()..end);
            }
            (b"a-z" | b"A-Z" | b"0-9" | b"1-9" | b"a-f" | b"A-F" | b"0-7", _) => {
                self.push(Kind::Name, start..start + 1);
                self.push(Kind::Dots, start + 1..start + 2);
                self.push(Kind::Name, start + 2..end);
            }
            _ if notation.has(Switch::Compact) => self.add_run(token),
            _ => self.push(Kind::Name, start..end),
        }
        end
    }

    fn add_wrapped(&mut self, token: &Raw) -> usize {
        let (opener, closer) = self.notation.names.wrapper.unwrap_or_default();
        let name = token.start + opener.len()..token.end() - closer.len();
        self.push(Kind::Remark, token.start..name.start);
        self.push(Kind::Name, name.clone());
        self.push(Kind::Remark, name.end..token.end());
        token.end()
    }

    fn add_run(&mut self, token: &Raw) {
        let rules = &self.notation.names.listed;
        let mut at = token.start;
        for part in compact::split(token.text, rules) {
            let is_empty = epsilons::is_epsilon(part) && !rules.iter().any(|rule| rule == part);
            self.push(if is_empty { Kind::Empty } else { Kind::Name }, at..at + part.len());
            at += part.len();
        }
    }

    fn stands_alone(&self, index: usize) -> bool {
        let on_next_line = self.notation.separator.takes_lines() && self.indent_before(index + 1).is_some();
        let ends_alternative =
            |next: &&Raw| next.is_any_of("|/)]};.,") || next.kind == RawKind::Keyword || on_next_line;
        !self.follows_operand()
            && (self.tokens.get(index + 1).is_none_or(ends_alternative) || self.repeats_arrow(index + 1))
    }

    fn is_terminator(&self, index: usize) -> bool {
        let notation = self.notation;
        match &self.tokens[index..] {
            [last] => last.is_end(notation) || (notation.has(Switch::StrayEnds) && last.is_any_of(";") && index > 0),
            // OCaml's `;;`.
            [one, other] => one.is_end(notation) && other.is_end(notation) && touches(one, other) && notation.is_ebnf(),
            _ => false,
        }
    }

    fn is_operator(&self, sign: Sign, is_clear: bool, is_tight: bool) -> bool {
        match self.notation.usage(sign) {
            Usage::Terminal | Usage::Class => false,
            Usage::Operator | Usage::Group | Usage::Token => true,
            Usage::WhereClear => is_clear,
            Usage::WhereTight => is_tight,
        }
    }

    fn sign(&self, index: usize) -> (Kind, usize) {
        let (token, notation) = (self.tokens[index], self.notation);
        let one = |kind: Kind| (kind, token.end());
        let Shape { is_clear, is_tight } = self.shapes[index];
        let character = token.sign().unwrap_or(' ');
        if self.is_terminator(index) {
            return one(Kind::Terminator);
        }
        if self.repeats_arrow(index) {
            return (Kind::Pipe, token.start + notation.arrows[0].len());
        }
        if let Some(end) = self.range_dots(index) {
            return (Kind::Dots, end);
        }
        let has_operand_after =
            self.tokens.get(index + 1).is_some_and(|next| next.is_symbol() || next.is_any_of("([{"));
        match (character, Sign::of(character)) {
            ('|', _) => self.pipe(index),
            ('/', _) if notation.separator.takes_slash() => one(Kind::Pipe),
            ('!', _) if notation.separator.takes_slash() && notation.is(Standard::Iso) => one(Kind::Pipe),
            ('(', _)
                if notation.has(Switch::OptSuffix)
                    && self.text[token.start..].starts_with("(opt)")
                    && self.follows_operand() =>
            {
                (Kind::Quantifier, token.start + "(opt)".len())
            }
            (_, Some(Sign::Quantifiers)) if !self.follows_operand() => (Kind::Punctuation, self.operator_end(index)),
            (_, Some(sign @ Sign::Quantifiers))
                if self.is_operator(sign, is_attached_quantifier(self.tokens, index), false) =>
            {
                one(Kind::Quantifier)
            }
            ('(' | '[' | '{', Some(sign)) if self.is_operator(sign, is_clear, is_tight) => one(Kind::Open),
            (')' | ']' | '}', Some(sign)) if self.is_operator(sign, is_clear, is_tight) => one(Kind::Close),
            ('…', _) if notation.has(Switch::DotsRepeat) && self.follows_operand() && token.text != ".." => {
                one(Kind::Quantifier)
            }
            (',', _) if notation.has(Switch::Commas) => one(Kind::Sign),
            ('-', _) if notation.has(Switch::Exceptions) && self.follows_operand() && has_operand_after => {
                one(Kind::Except)
            }
            // `{x}-` leaves out the empty string.
            ('-', _)
                if notation.has(Switch::Exceptions)
                    && index > 0
                    && self.tokens[index - 1].is_any_of("}")
                    && self.follows_operand() =>
            {
                one(Kind::Quantifier)
            }
            _ => (Kind::Punctuation, self.operator_end(index)),
        }
    }

    /// Some files start each further alternative with the arrow again.
    fn repeats_arrow(&self, index: usize) -> bool {
        let Some((token, arrow)) = self.tokens.get(index).zip(self.notation.arrows.first()) else { return false };
        let after = self.text[token.start..].strip_prefix(arrow);
        index > 0
            && self.notation.separator != Separator::Stacked
            && after.is_some_and(|after| after.starts_with(char::is_whitespace))
            && self.indent_before(index).is_some()
    }

    /// `||` and `|=` are operators of the language described, where terminals go unquoted.
    fn pipe(&self, index: usize) -> (Kind, usize) {
        let (token, notation) = (self.tokens[index], self.notation);
        let rest = &self.text[token.start..];
        let is_spaced = rest.get(2..).is_some_and(|after| after.chars().next().is_none_or(char::is_whitespace));
        let is_double = rest.starts_with("||") && !rest.starts_with("|||");
        let between_operands =
            self.follows_operand() && self.tokens.get(index + 2).is_some_and(|next| !next.is_any_of("|"));
        let after_space = self.lexemes.last().is_some_and(|last| last.kind == Kind::Whitespace);
        match notation.separator {
            Separator::DoublePipe if rest.starts_with("||") => (Kind::Pipe, token.start + 2),
            Separator::DoublePipe | Separator::Slash | Separator::Stacked => {
                (Kind::Punctuation, token.end() + usize::from(is_double || rest.starts_with("|=")))
            }
            _ if index == 0 && notation.first_pipe == FirstPipe::Terminal && !is_double => {
                (Kind::Punctuation, token.end())
            }
            _ if notation.standard.is_some() => (Kind::Pipe, token.end()),
            _ if is_double && (between_operands || is_spaced && !self.follows_operand()) => {
                (Kind::Punctuation, token.start + 2)
            }
            _ if rest.starts_with("|=") && is_spaced && after_space && !self.follows_operand() => {
                (Kind::Punctuation, token.start + 2)
            }
            _ => (Kind::Pipe, token.end()),
        }
    }

    /// The end of what stands between the two ends of a range: `..`, `…`, `-` or `| … |`.
    fn range_dots(&self, index: usize) -> Option<usize> {
        let low = self.tokens[index.checked_sub(1)?];
        if !self.tokens[index].is_any_of("|,-") && self.tokens[index].sign() != Some('…') {
            return None;
        }
        let signs = &self.tokens
            [index..index + self.tokens[index..].iter().take(4).position(|token| token.sign().is_none())?];
        let high = self.tokens[index + signs.len()];
        let is_alone = |neighbour: Option<&&Raw>| {
            neighbour.is_none_or(|sign| sign.is_any_of("|,([{}])") || sign.is_end(self.notation))
        };
        let shape: String = signs.iter().filter_map(|sign| sign.sign()).collect();
        let is_dash = matches!(shape.as_str(), "-" | "--");
        match shape.as_str() {
            "…" => {}
            "-" | "--" if low.kind == RawKind::Quoted => {}
            "|…|" | "|…" | "…|" | ",…,"
                if is_alone(self.tokens.get(index.wrapping_sub(2)))
                    && is_alone(self.tokens.get(index + signs.len() + 1)) => {}
            _ => return None,
        }
        let character =
            |end: &Raw| if let RawKind::Quoted | RawKind::Word = end.kind { single_character(end.text) } else { None };
        let (first, last) = (character(low)?, character(high)?);
        let mut earlier = self.lexemes.iter().rev().filter(|lexeme| !lexeme.kind.is_trivia());
        let is_open_range = self.previous().is_some_and(|previous| previous.kind.is_symbol())
            && earlier.nth(1).is_none_or(|before| before.kind != Kind::Dots);
        let is_sure = are_alike(first, last) || (low.kind == RawKind::Quoted && !is_dash);
        (is_open_range && low.kind == high.kind && first < last && is_sure).then(|| signs[signs.len() - 1].end())
    }

    /// Signs that touch, such as `<=`, are one terminal.
    fn operator_end(&self, index: usize) -> usize {
        let (token, notation) = (self.tokens[index], self.notation);
        let joins = |index: usize| {
            let sign = self.tokens[index];
            sign.is_any_of("+-*/=<>!&%^~:.?@#$")
                && !self.is_terminator(index)
                && !(notation.separator.takes_slash() && sign.is_any_of("/"))
        };
        let mut last = index;
        while joins(last)
            && last + 1 < self.tokens.len()
            && joins(last + 1)
            && touches(self.tokens[last], self.tokens[last + 1])
        {
            last += 1;
            if notation.has(Switch::Compact) {
                let pair = &self.text[token.start..self.tokens[last].end()];
                return if OPERATORS.contains(&pair) { self.tokens[last].end() } else { token.end() };
            }
        }
        self.tokens[last].end()
    }
}
