//! One directive, token or rule of SableCC, Beaver or Grammatica, and the steps that ANTLR shares.

use super::lexer::{Lexer, Tool};
use super::{OPTIONS, TOKENS};
use crate::limits;
use crate::syntax::Kind;
use crate::syntax::builder::Builder;
use crate::syntax::lexeme::Lexeme;

pub struct Parser<'a> {
    pub lexer: Lexer<'a>,
    pub tree: Builder<'a>,
    /// The next token that is not trivia, unless it starts another item.
    pub next: Option<Lexeme<'a>>,
    /// Here `name =` starts no item.
    pub is_in_head: bool,
    last: crate::text::Span,
}

impl<'a> Parser<'a> {
    pub fn new(lexer: Lexer<'a>, mut tree: Builder<'a>, seen: usize) -> Parser<'a> {
        tree.saw(seen);
        Parser { lexer, next: lexer.at(tree.at), last: tree.at..tree.at, tree, is_in_head: false }
    }

    pub fn next_is(&self, kind: Kind) -> bool {
        self.next.is_some_and(|next| next.kind == kind)
    }

    pub fn trivia(&mut self) {
        while let Some(own) =
            self.next.filter(|next| self.tree.at < next.start).and_then(|_| self.lexer.at(self.tree.at))
        {
            self.tree.token(own.kind, own.end());
        }
    }

    pub fn bump_as(&mut self, kind: Kind) {
        let Some(lexeme) = self.next else { return };
        self.trivia();
        if let Some(closer) = lexeme.flaw {
            self.tree.error(lexeme.start..lexeme.start + 1, format!("this is never closed: add `{closer}`"));
        }
        self.tree.token(kind, lexeme.end());
        let (mut seen, lexer) = (lexeme.seen, self.lexer);
        let is_option = |own: Lexeme| {
            lexer.section == TOKENS && ["%ignore", "%error"].iter().any(|word| own.text.starts_with(word))
        };
        self.next = lexer.significant(lexeme.end(), &mut seen).filter(|&next| match next.kind {
            Kind::Keyword => is_option(next),
            _ => self.is_in_head || !lexer.starts_definition(next, &mut seen),
        });
        self.last = lexeme.start..lexeme.end();
        self.tree.saw(seen);
    }

    pub fn bump(&mut self) {
        self.next.into_iter().for_each(|next| self.bump_as(next.kind));
    }

    pub fn take(&mut self, kind: Kind) -> bool {
        self.next_is(kind).then(|| self.bump()).is_some()
    }

    pub fn node(&mut self, kind: Kind, inside: impl FnOnce(&mut Self)) {
        self.trivia();
        self.tree.open(kind);
        inside(self);
        self.tree.close();
    }

    pub fn unexpected(&mut self, place: &str) {
        if let Some(own) = self.next.filter(|own| own.flaw.is_none()) {
            self.tree.error(own.start..own.end(), format!("unexpected `{}` {place}", crate::text::excerpt(own.text)));
        }
        self.node(Kind::Error, Self::bump);
    }

    pub fn terminator(&mut self) {
        if !self.take(Kind::Terminator) {
            self.tree.error(self.last.clone(), "expected `;` after this");
        }
    }

    pub fn stray(&mut self, first: Lexeme) {
        if first.flaw.is_none() {
            let shown = crate::text::excerpt(first.text);
            self.tree.error(first.start..first.end(), format!("unexpected `{shown}`: expected a rule"));
        }
        while self.next.is_some() && !self.take(Kind::Terminator) {
            self.bump();
        }
    }

    /// A section's heading, or a keyword and all up to its `;`.
    pub fn directive(&mut self, keyword: Lexeme) {
        const LISTS_SYMBOLS: &[&str] =
            &["%terminals", "%goal", "%typeof", "%left", "%right", "%nonassoc", "Ignored Tokens"];
        let has_list =
            self.lexer.tool == Tool::Beaver || ["Package", "States", "Ignored Tokens"].contains(&keyword.text);
        self.is_in_head = keyword.text == "%typeof";
        self.bump();
        if !has_list {
            return;
        }
        let mut after_name = false;
        while let Some(next) = self.next.filter(|next| next.kind != Kind::Terminator) {
            self.is_in_head &= next.kind != Kind::Arrow;
            match next.kind {
                Kind::Name if after_name => self.unexpected("without a `,` before it"),
                Kind::Name if LISTS_SYMBOLS.contains(&keyword.text) => self.node(Kind::Symbol, Self::bump),
                Kind::Name | Kind::Literal | Kind::Code | Kind::Sign | Kind::Arrow => self.bump(),
                _ => self.unexpected(&format!("in `{}`", keyword.text)),
            }
            after_name = next.kind == Kind::Name;
        }
        self.terminator();
    }

    /// A token, a helper, a fact of the header or a node of the tree. The lowering reads what follows the `=`.
    pub fn definition(&mut self) {
        self.is_in_head = true;
        self.take(Kind::Tag);
        self.node(Kind::Symbol, Self::bump);
        self.is_in_head = false;
        self.take(Kind::Code);
        self.bump();
        if self.lexer.tool == Tool::Grammatica {
            if !(self.take(Kind::Literal)
                || (self.lexer.section != OPTIONS && self.take(Kind::Pattern))
                || self.take(Kind::Text))
            {
                self.tree.error(self.last.clone(), "expected a string or a `<<pattern>>` after this");
            }
            self.take(Kind::Keyword);
            return;
        }
        while self.next.is_some_and(|next| next.kind != Kind::Terminator) {
            self.bump();
        }
        self.terminator();
    }

    pub fn rule(&mut self) {
        self.node(Kind::Head, |parser| {
            parser.bump();
            if parser.next_is(Kind::Code) {
                parser.bump_as(Kind::Tag);
            }
        });
        self.bump();
        self.alternatives(0);
        self.terminator();
    }

    fn alternatives(&mut self, depth: usize) {
        loop {
            self.alternative(depth);
            if !self.take(Kind::Pipe) {
                return;
            }
        }
    }

    /// Takes its leading tag too, if that starts with `opener`. An empty alternative stays before any trivia.
    pub fn open_alternative(&mut self, goes_on: impl Fn(&Lexeme) -> bool, opener: char) {
        if self.next.as_ref().is_some_and(goes_on) {
            self.trivia();
        }
        self.tree.open(Kind::Alternative);
        if self.next.is_some_and(|next| next.kind == Kind::Tag && next.text.starts_with(opener)) {
            self.node(Kind::Marker, Self::bump);
        }
    }

    fn alternative(&mut self, depth: usize) {
        let goes_on = |next: &Lexeme| {
            !(matches!(next.kind, Kind::Pipe | Kind::Terminator) || (depth > 0 && next.kind == Kind::Close))
        };
        self.open_alternative(goes_on, '{');
        let mut has_ended = false;
        while let Some(next) = self.next.filter(goes_on) {
            match (self.lexer.tool, next.kind) {
                (_, Kind::Code) if !std::mem::replace(&mut has_ended, true) => self.node(Kind::Action, Self::bump),
                _ if has_ended => self.unexpected("after the action, which ends an alternative"),
                (Tool::Beaver, Kind::Sign) if next.text == "@" => self.node(Kind::Marker, |parser| {
                    parser.bump();
                    match parser.next_is(Kind::Name) {
                        true => parser.node(Kind::Symbol, Self::bump),
                        false => parser.tree.error(parser.last.clone(), "expected a terminal after `@`"),
                    }
                }),
                (Tool::SableCc, Kind::Tag) if next.text.starts_with('[') => self.element(next, depth),
                (_, Kind::Name) | (Tool::Grammatica, Kind::Literal | Kind::Open) => self.element(next, depth),
                _ => self.unexpected("in a rule"),
            }
        }
        self.tree.close();
    }

    fn element(&mut self, first: Lexeme, depth: usize) {
        self.trivia();
        let start = self.tree.checkpoint();
        match first.kind {
            Kind::Open if depth >= limits::NESTING / 2 => {
                self.tree.too_deep(first.start..first.end());
                return self.node(Kind::Error, Self::bump);
            }
            Kind::Open => self.node(Kind::Group, |parser| {
                parser.bump();
                parser.alternatives(depth + 1);
                let closer = [("(", ")"), ("[", "]"), ("{", "}")]
                    .into_iter()
                    .find(|own| own.0 == first.text)
                    .map_or("", |own| own.1);
                if parser.next.is_none_or(|next| next.text != closer) {
                    parser.tree.error(
                        first.start..first.end(),
                        format!("this `{}` is never closed: add `{closer}`", first.text),
                    );
                }
                parser.take(Kind::Close);
            }),
            _ => {
                let has_label = self.take(Kind::Tag);
                let is_named = self.next_is(Kind::Name) || !has_label;
                self.tree.open_at(start, if is_named { Kind::Symbol } else { Kind::Error });
                match is_named {
                    true => self.bump(),
                    false => {
                        self.tree.error(self.last.clone(), "expected the name of a token or a production after this")
                    }
                }
                if self.next.is_some_and(|next| next.kind == Kind::Tag && next.text.starts_with('.')) {
                    self.bump();
                }
                self.tree.close();
            }
        }
        if self.next_is(Kind::Quantifier) && !["[", "{"].contains(&first.text) {
            self.tree.open_at(start, Kind::Repeat);
            self.bump();
            self.tree.close();
        }
    }
}
