//! One rule, from its lexemes to its node.

use super::classify::Lexeme;
use super::head::Head;
use super::notation::{FirstPipe, Notation};
use super::operators::closer;
use super::raw::usual_sign;
use crate::limits;
use crate::syntax::Kind;
use crate::syntax::builder::Builder;
use crate::syntax::source::is_space;
use crate::text::is_line_break;

pub fn parse(tree: &mut Builder, head: &Head, lexemes: &[Lexeme], notation: &Notation) {
    // A rule's number is text like any other, but markup and parameters have a meaning that a rewrite would lose.
    let is_number =
        !tree.text[tree.at..head.name.start].contains(['\\', '$', '{', '`']) && notation.names.wrapper.is_none();
    gap(tree, if is_number { Kind::Text } else { Kind::Remark }, head.name.start);
    tree.leaf(Kind::Head, Kind::Name, head.name.end);
    gap(tree, Kind::Remark, head.arrow.start);
    tree.token(Kind::Arrow, head.arrow.end);
    gap(tree, Kind::Remark, head.end);
    let mut parser = Parser { tree, rest: lexemes, notation };
    if notation.first_pipe == FirstPipe::Ignored && parser.peek() == Some(Kind::Pipe) {
        parser.bump();
    }
    parser.alternatives(0);
    while !parser.rest.is_empty() {
        parser.bump_one();
    }
}

/// Adds the text up to `end` as one token of `kind`, with the white space round it.
pub fn gap(tree: &mut Builder, kind: Kind, end: usize) {
    let text = &tree.text[tree.at..end];
    tree.token(Kind::Whitespace, end - text.trim_start_matches(is_space).len());
    tree.token(kind, end - text.len() + text.trim_end_matches(is_space).len());
    tree.token(Kind::Whitespace, end);
}

struct Parser<'a, 'b> {
    tree: &'a mut Builder<'b>,
    rest: &'a [Lexeme],
    notation: &'a Notation,
}

impl<'a, 'b> Parser<'a, 'b> {
    fn next(&self) -> Option<&'a Lexeme> {
        self.rest.iter().find(|lexeme| !lexeme.kind.is_trivia())
    }

    fn peek(&self) -> Option<Kind> {
        self.next().map(|lexeme| lexeme.kind)
    }

    fn text(&self, lexeme: &Lexeme) -> &'b str {
        &self.tree.text[lexeme.span.clone()]
    }

    fn bump_one(&mut self) {
        if let Some((first, rest)) = self.rest.split_first() {
            self.tree.token(if first.kind == Kind::Error { Kind::Text } else { first.kind }, first.span.end);
            self.rest = rest;
        }
    }

    fn trivia(&mut self) {
        while self.rest.first().is_some_and(|lexeme| lexeme.kind.is_trivia()) {
            self.bump_one();
        }
    }

    fn bump(&mut self) {
        self.trivia();
        self.bump_one();
    }

    fn bump_as(&mut self, node: Kind) {
        self.trivia();
        self.tree.open(node);
        self.bump_one();
        self.tree.close();
    }

    fn at_alternative_end(&self, depth: usize) -> bool {
        matches!(self.peek(), None | Some(Kind::Pipe | Kind::Terminator))
            || (depth > 0 && self.peek() == Some(Kind::Close))
    }

    fn at_new_line(&self) -> bool {
        let mut trivia = self.rest.iter().take_while(|lexeme| lexeme.kind.is_trivia());
        trivia.any(|lexeme| self.text(lexeme).contains(is_line_break))
    }

    /// Returns how deep the deepest element nests.
    fn alternatives(&mut self, depth: usize) -> usize {
        let mut deepest = depth;
        loop {
            if !self.at_alternative_end(depth) {
                self.trivia();
            }
            self.tree.open(Kind::Alternative);
            while !self.at_alternative_end(depth) {
                deepest = deepest.max(self.exception(depth));
            }
            self.tree.close();
            if self.peek() != Some(Kind::Pipe) {
                return deepest;
            }
            self.bump();
        }
    }

    /// An element, less any others that follow it after a `-`.
    fn exception(&mut self, depth: usize) -> usize {
        self.trivia();
        let start = self.tree.checkpoint();
        let mut deepest = self.element(depth);
        if self.peek() == Some(Kind::Except) {
            self.tree.open_at(start, Kind::Exception);
            while self.peek() == Some(Kind::Except) {
                self.bump();
                if !self.at_alternative_end(depth) {
                    deepest = deepest.max(self.element(depth));
                }
            }
            self.tree.close();
        }
        deepest
    }

    fn element(&mut self, depth: usize) -> usize {
        self.trivia();
        let Some(first) = self.next() else { return depth };
        let start = self.tree.checkpoint();
        let mut deepest = depth;
        match first.kind {
            Kind::Open if depth >= limits::NESTING => self.give_up(first),
            Kind::Open => deepest = self.group(first, depth + 1),
            Kind::Number if depth >= limits::NESTING => self.give_up(first),
            Kind::Number => {
                self.bump();
                let has_item = !self.at_alternative_end(depth + 1);
                self.tree.open_at(start, if has_item { Kind::Repeat } else { Kind::Error });
                match has_item {
                    true => deepest = self.element(depth + 1),
                    false => self
                        .tree
                        .error(first.span.clone(), format!("`{}` has nothing after it to repeat", self.text(first))),
                }
                self.tree.close();
            }
            Kind::Empty | Kind::Sign => self.bump(),
            Kind::Keyword => self.precedence(first),
            kind if kind.is_symbol() => {
                self.bump_as(Kind::Symbol);
                if self.peek() == Some(Kind::Dots) {
                    self.tree.open_at(start, Kind::Range);
                    self.bump();
                    self.bump_as(Kind::Symbol);
                    self.tree.close();
                }
            }
            _ => {
                let message = complaint(self.text(first), first.kind);
                self.tree.error(first.span.clone(), message);
                self.bump_as(Kind::Error);
            }
        }
        while let Some(quantifier) = self.next().filter(|next| next.kind == Kind::Quantifier) {
            deepest += 1;
            if deepest > limits::NESTING {
                self.give_up(quantifier);
            } else {
                self.tree.open_at(start, Kind::Repeat);
                self.bump();
                self.tree.close();
            }
        }
        deepest
    }

    fn group(&mut self, opening: &Lexeme, depth: usize) -> usize {
        let opener = self.text(opening);
        let wanted = closer(usual_sign(opener).unwrap_or('('));
        let is_wanted = |found: &str| usual_sign(found).unwrap_or(')') == wanted;
        self.tree.open(Kind::Group);
        self.bump();
        if self.notation.first_pipe == FirstPipe::Ignored && self.peek() == Some(Kind::Pipe) && self.at_new_line() {
            self.bump();
        }
        let deepest = self.alternatives(depth);
        let closing = self.next().filter(|next| next.kind == Kind::Close);
        match closing.map(|closing| (closing, self.text(closing))) {
            Some((_, found)) if is_wanted(found) => {}
            Some((closing, found)) => self
                .tree
                .error(closing.span.clone(), format!("expected `{wanted}` to close `{opener}`, found `{found}`")),
            None => self.tree.error(
                opening.span.clone(),
                format!("this `{opener}` is never closed: add `{wanted}`, or quote it if it is a terminal"),
            ),
        }
        if closing.is_none_or(|closing| !is_wanted(self.text(closing))) {
            self.tree.open(Kind::Error);
            self.tree.close();
        }
        if closing.is_some() {
            self.bump();
        }
        self.tree.close();
        deepest
    }

    fn precedence(&mut self, keyword: &Lexeme) {
        let start = self.tree.checkpoint();
        self.bump();
        let has_name = matches!(self.peek(), Some(Kind::Name | Kind::Literal | Kind::Punctuation));
        self.tree.open_at(start, if has_name { Kind::Marker } else { Kind::Error });
        if has_name {
            self.bump_as(Kind::Symbol);
        } else {
            self.tree.error(keyword.span.clone(), "`%prec` needs the terminal whose precedence this alternative takes");
        }
        self.tree.close();
    }

    /// Puts the rest of the rule into one flat node.
    fn give_up(&mut self, at: &Lexeme) {
        self.tree.too_deep(at.span.clone());
        self.tree.leaf(Kind::Error, Kind::Text, self.rest.last().map_or(at.span.end, |last| last.span.end));
        self.rest = &[];
    }
}

pub fn complaint(text: &str, kind: Kind) -> String {
    let first = text.chars().next().unwrap_or(' ');
    match (kind, first) {
        (Kind::Close, _) => format!("this `{text}` closes nothing: remove it, or quote it if it is a terminal"),
        (Kind::Quantifier, _) => format!("`{text}` has nothing before it to repeat"),
        (Kind::Except | Kind::Dots, _) => format!("`{text}` needs a symbol on each side"),
        _ if text.starts_with("/*") => "this comment is never closed: add `*/`".to_owned(),
        _ if text.starts_with("(*") => "this comment is never closed: add `*)`".to_owned(),
        _ if text.len() + 4 >= crate::limits::TOKEN_BYTES => {
            format!("this is not closed within {} bytes, which is the limit for one symbol", crate::limits::TOKEN_BYTES)
        }
        (_, '<') if text.contains(char::is_alphanumeric) => format!("`{text}` lacks its closing `>`"),
        (_, '/') if text.contains(char::is_alphanumeric) => {
            "this regular expression is never closed: add `/`".to_owned()
        }
        (_, '[') => "this character class is never closed: add `]`".to_owned(),
        (_, '%') if text.contains('"') => "this quoted terminal is never closed: add `\"`".to_owned(),
        _ if first.is_ascii_punctuation() && !"'\"`".contains(first) => {
            format!("`{text}` means nothing in this notation: quote it if it is a terminal")
        }
        _ => format!("this quoted terminal is never closed: add `{first}`"),
    }
}
