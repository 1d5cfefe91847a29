//! One directive or rule of a Yacc file.

use super::lexer::Lexer;
use crate::syntax::Kind;
use crate::syntax::builder::Builder;
use crate::syntax::lexeme::Lexeme;
use crate::syntax::source::{is_blank, is_space};
use crate::text::line_end;

/// Directives whose arguments are grammar symbols.
const LISTS_SYMBOLS: &[&str] = &[
    "%token",
    "%term",
    "%0",
    "%nterm",
    "%type",
    "%start",
    "%left",
    "%right",
    "%nonassoc",
    "%binary",
    "%precedence",
    "%<",
    "%>",
    "%2",
    "%destructor",
    "%printer",
];

fn significant<'a>(lexer: &Lexer<'a>, mut at: usize, seen: &mut usize) -> Option<Lexeme<'a>> {
    loop {
        at = lexer.source.skip(at, is_space);
        *seen = at.max(*seen);
        let lexeme = lexer.at(at)?;
        *seen = lexeme.seen.max(*seen);
        if !lexeme.kind.is_trivia() {
            return Some(lexeme);
        }
        at = lexeme.end();
    }
}

/// `;` is optional, so a rule is known only by its `name [label] :` or `name -> Type:`.
pub fn is_head(lexer: &Lexer, name: Lexeme, seen: &mut usize) -> bool {
    if name.kind != Kind::Name {
        return false;
    }
    let mut at = name.end();
    let mut labelled = false;
    loop {
        at = lexer.source.skip(at, is_space);
        *seen = at.max(*seen);
        // Looking at the first character spares a scan of the symbol or action that usually follows.
        let may_lead_to_colon = matches!(lexer.source.text.as_bytes().get(at), Some(b':' | b'[' | b'-' | b'/' | b'#'));
        let Some(next) = may_lead_to_colon.then(|| lexer.at(at)).flatten() else { break };
        *seen = next.seen.max(*seen);
        match next.kind {
            Kind::Arrow => return true,
            Kind::Tag if next.text.starts_with(['[', '-']) && !labelled => labelled = true,
            kind if kind.is_trivia() => {}
            _ => break,
        }
        at = next.end();
    }
    false
}

pub struct Parser<'a> {
    lexer: &'a Lexer<'a>,
    pub tree: Builder<'a>,
    /// The next token that is not trivia, unless it starts another item.
    next: Option<Lexeme<'a>>,
}

impl<'a> Parser<'a> {
    pub fn new(lexer: &'a Lexer<'a>, tree: Builder<'a>) -> Parser<'a> {
        Parser { lexer, next: lexer.at(tree.at), tree }
    }

    fn next_is(&self, kind: Kind) -> bool {
        self.next.is_some_and(|next| next.kind == kind)
    }

    fn trivia(&mut self) {
        let Some(next) = self.next else { return };
        while self.tree.at < next.start {
            self.tree.token(Kind::Whitespace, self.lexer.source.skip(self.tree.at, is_space));
            if let Some(comment) = (self.tree.at < next.start).then(|| self.lexer.at(self.tree.at)).flatten() {
                self.tree.token(comment.kind, comment.end());
            }
        }
    }

    fn bump(&mut self) {
        let Some(lexeme) = self.next else { return };
        self.trivia();
        if let Some(flaw) = lexeme.flaw {
            let opener =
                lexeme.text.chars().take(if lexeme.text.starts_with(['%', '/']) { 2 } else { 1 }).map(char::len_utf8);
            self.tree.error(lexeme.start..lexeme.start + opener.sum::<usize>(), flaw);
        }
        self.tree.token(if lexeme.text == "%empty" { Kind::Empty } else { lexeme.kind }, lexeme.end());
        let mut seen = lexeme.seen;
        let next = significant(self.lexer, lexeme.end(), &mut seen);
        self.next = next
            .filter(|&next| next.text != "%%" && !next.text.starts_with("%{") && !is_head(self.lexer, next, &mut seen));
        self.tree.saw(seen);
    }

    fn open(&mut self, kind: Kind) {
        self.trivia();
        self.tree.open(kind);
    }

    fn bump_as(&mut self, kind: Kind) {
        self.open(kind);
        self.bump();
        self.tree.close();
    }

    fn unexpected(&mut self, lexeme: Lexeme, place: &str) {
        if lexeme.flaw.is_none() {
            let shown = if lexeme.kind == Kind::Code { "code".to_owned() } else { format!("`{}`", lexeme.text) };
            self.tree.error(lexeme.start..lexeme.end(), format!("unexpected {shown} {place}"));
        }
        self.bump_as(Kind::Error);
    }

    pub fn directive(&mut self) {
        let keyword = self.next.map_or("", |keyword| keyword.text);
        let lists_symbols = LISTS_SYMBOLS.contains(&keyword);
        self.bump();
        if ["%actiontype", "%parse-param", "%parse-generics"].contains(&keyword) {
            self.unbraced_code();
        }
        while let Some(next) = self.next.filter(|next| next.kind != Kind::Keyword) {
            match next.kind {
                Kind::Terminator => return self.bump(),
                Kind::Name | Kind::Literal if lists_symbols => self.bump_as(Kind::Symbol),
                Kind::Code if lists_symbols && !["%destructor", "%printer"].contains(&keyword) => {
                    self.unexpected(next, &format!("in `{keyword}`"))
                }
                Kind::Text | Kind::Pipe | Kind::Arrow => self.unexpected(next, &format!("in `{keyword}`")),
                _ => self.bump(),
            }
        }
    }

    /// grmtools takes the rest of the line as code.
    fn unbraced_code(&mut self) {
        let source = self.lexer.source;
        let (start, seen) = (source.skip(self.tree.at, is_blank), line_end(source.text, self.tree.at));
        let text = source.text[start..seen].trim_end();
        if !text.is_empty() && !text.starts_with(['{', '/', '"', '%']) {
            self.next = Some(Lexeme { kind: Kind::Code, text, start, seen, flaw: None });
            self.bump();
        }
    }

    /// Text that starts no item. It takes along whatever seems to belong to it.
    pub fn stray(&mut self, first: Lexeme, among_rules: bool) {
        let message = match first.kind {
            Kind::Name if among_rules => format!("expected `:` after `{}`, or `|` before it", first.text),
            Kind::Pipe => "this alternative belongs to no rule".to_owned(),
            Kind::Code => "this code belongs to no rule or directive".to_owned(),
            _ => format!(
                "unexpected `{}`: expected {}",
                first.text,
                if among_rules { "a rule" } else { "a `%` directive or `%%`" }
            ),
        };
        if first.flaw.is_none() {
            self.tree.error(first.start..first.end(), message);
        }
        self.bump();
        while self.next.is_some_and(|next| next.kind != Kind::Keyword || (among_rules && is_inside_rule(next.text))) {
            self.bump();
        }
    }

    pub fn rule(&mut self) {
        self.open(Kind::Head);
        self.bump();
        if self.next_is(Kind::Tag) {
            self.bump();
        }
        self.tree.close();
        self.bump();
        loop {
            self.alternative();
            while self.next_is(Kind::Terminator) {
                self.bump();
            }
            if !self.next_is(Kind::Pipe) {
                return;
            }
            self.bump();
        }
    }

    fn label(&mut self) {
        if self.next.is_some_and(|next| next.kind == Kind::Tag && next.text.starts_with('[')) {
            self.bump();
        }
    }

    fn next_in_alternative(&self) -> Option<Lexeme<'a>> {
        self.next.filter(|next| match next.kind {
            Kind::Pipe | Kind::Terminator => false,
            Kind::Keyword => is_inside_rule(next.text),
            _ => true,
        })
    }

    fn alternative(&mut self) {
        if self.next_in_alternative().is_some() {
            self.trivia();
        }
        self.tree.open(Kind::Alternative);
        while let Some(next) = self.next_in_alternative() {
            match next.kind {
                Kind::Name | Kind::Literal => {
                    self.open(Kind::Symbol);
                    self.bump();
                    self.label();
                    self.tree.close();
                }
                Kind::Keyword if next.text == "%empty" => self.bump(),
                Kind::Keyword => self.marker(next),
                Kind::Code | Kind::Tag | Kind::Sign if !next.text.starts_with(['[', ',', '-']) => self.action(next),
                _ => self.unexpected(next, "in a rule"),
            }
        }
        self.tree.close();
    }

    /// Code, perhaps after `<type>` or the `=` of old Yaccs.
    fn action(&mut self, first: Lexeme) {
        self.trivia();
        let start = self.tree.checkpoint();
        if first.kind != Kind::Code {
            self.bump();
        }
        let code = self.next.filter(|next| next.kind == Kind::Code);
        self.tree.open_at(start, if code.is_some_and(|code| code.flaw.is_none()) { Kind::Action } else { Kind::Error });
        if code.is_some() {
            self.bump();
            self.label();
        } else {
            self.tree.error(first.start..first.end(), format!("expected an action after `{}`", first.text));
        }
        self.tree.close();
    }

    fn marker(&mut self, keyword: Lexeme) {
        self.trivia();
        let start = self.tree.checkpoint();
        self.bump();
        let (kinds, wanted): (&[Kind], &str) = match keyword.text {
            "%prec" | "%=" => (&[Kind::Name, Kind::Literal], "a token"),
            "%merge" => (&[Kind::Tag], "a function's name in `<>`"),
            _ => (&[Kind::Number], "a number"),
        };
        let argument = self.next.filter(|next| kinds.contains(&next.kind));
        self.tree.open_at(start, if argument.is_some() { Kind::Marker } else { Kind::Error });
        match argument.map(|argument| argument.kind) {
            Some(Kind::Name | Kind::Literal) => self.bump_as(Kind::Symbol),
            Some(_) => self.bump(),
            None => {
                self.tree.error(keyword.start..keyword.end(), format!("expected {wanted} after `{}`", keyword.text))
            }
        }
        self.tree.close();
    }
}

fn is_inside_rule(keyword: &str) -> bool {
    matches!(keyword, "%prec" | "%=" | "%empty" | "%dprec" | "%merge" | "%expect" | "%expect-rr" | "%expect_rr")
}
