//! What the directives of a BNF file declare.

use crate::finding::{Code, Finding};
use crate::grammar::{Spelling, Symbol};
use crate::lower::collector::{Collector, associativity, listed};
use crate::lower::{NameId, Test, Usage};
use crate::settings::ParserKind;
use crate::spelling;
use crate::syntax::bnf::{DIRECTIVES, Notation, OVERRIDES, literal_value, unquoted};
use crate::syntax::{Kind, Node, NodeExt, Spanned, Token, View};

/// Reads every directive, and tells whether `%token` is meant to list all bare terminals.
pub fn read(collector: &mut Collector, root: &Node, notation: &Notation) -> bool {
    let mut lists_tokens = false;
    for directive in root.nodes(Kind::Directive) {
        let Some(keyword) = directive.token(Kind::Keyword) else { continue };
        let mut needs = |what: &str| {
            if directive.children_with_tokens().all(|child| child.kind().is_trivia() || child.kind() == Kind::Keyword) {
                collector.report(Finding::error(
                    Code::SyntaxError,
                    keyword.span(),
                    format!("`{}` needs {what}", keyword.text()),
                ));
            }
        };
        match keyword.text() {
            "%start" => {
                needs("the name of a rule");
                listed(&directive).for_each(|token| collector.declare_start(token));
            }
            "%token" => {
                needs("the names of terminals");
                lists_tokens |= declare_tokens(collector, &directive) || notation.quoting;
            }
            "%skip" => {
                needs("a `/regular expression/` or a quoted text");
                declare_skipped(collector, &directive);
            }
            "%parser" => {
                needs("a kind of parser, such as `ll1` or `lalr1`");
                listed(&directive).for_each(|token| declare_parser(collector, token));
            }
            "%notation" => {
                needs("a word such as `ebnf` or `compact`");
                check_overrides(collector, &directive);
            }
            "%accept" | "%reject" => {
                needs("an input in quotes");
                for (index, token) in listed(&directive).enumerate() {
                    declare_test(collector, token, keyword.text() == "%accept", index == 0);
                }
            }
            other => match associativity(other) {
                Some(associativity) => {
                    needs("the operators that it ranks");
                    let entries: Vec<_> =
                        listed(&directive).map(|token| (declare(collector, token), token.span())).collect();
                    collector.declare_level(associativity, &entries);
                }
                None => collector.report_unknown_directive(&keyword, DIRECTIVES.iter().map(|(known, _)| *known)),
            },
        }
    }
    lists_tokens
}

/// In a directive, `else` may stand for the `'else'` of the rules, and the other way round.
fn declare(collector: &mut Collector, token: View) -> NameId {
    let other_key =
        if token.kind() == Kind::Name { format!("'{}", token.text()) } else { unquoted(token.text()).to_owned() };
    let other = collector
        .keys
        .get(other_key.as_str())
        .copied()
        .filter(|&name| collector.symbol(name).and_then(Symbol::terminal).is_some());
    if let Some(name) = other.filter(|_| collector.known(token).is_none() && token.kind() != Kind::Punctuation) {
        collector.alias(token, name);
    }
    collector.resolve(token, Usage::Declaration)
}

/// Tells whether some name has no pattern after it.
fn declare_tokens(collector: &mut Collector, directive: &Node) -> bool {
    let (mut last, mut unspelled) = (None, 0);
    for child in directive.children_with_tokens() {
        if let Some(token) = child.as_node().filter(|node| node.kind() == Kind::Symbol).and_then(Node::name) {
            let name = declare(collector, (&token).into());
            last = collector.symbol(name).and_then(Symbol::terminal);
            unspelled += 1;
            if last.is_none() {
                let message = format!("`{}` is declared as a terminal, but has a rule", token.text());
                collector.report(Finding::error(Code::InvalidDeclaration, token.span(), message));
            }
        } else if let Some(token) = child.as_token().filter(|token| token.kind() == Kind::Pattern) {
            match (last.take(), pattern(collector, token)) {
                (Some(terminal), spelling) => {
                    collector.out.declared.spellings.extend(spelling.map(|spelling| (terminal, spelling)));
                    unspelled -= 1;
                }
                (None, _) => collector.report(Finding::error(
                    Code::InvalidDeclaration,
                    token.span(),
                    "a pattern must follow the name of its terminal",
                )),
            }
        }
    }
    unspelled > 0
}

fn pattern(collector: &mut Collector, token: &Token) -> Option<Spelling> {
    let regex = unquoted(token.text());
    let complaint = match regex_syntax::parse(regex) {
        Ok(parsed) if parsed.properties().maximum_len() == Some(0) => "it matches only the empty text".to_owned(),
        Ok(_) => return Some(Spelling::Regex(regex.to_owned())),
        Err(regex_syntax::Error::Parse(error)) => error.kind().to_string(),
        Err(regex_syntax::Error::Translate(error)) => error.kind().to_string(),
        Err(other) => other.to_string(),
    };
    collector.report(Finding::error(
        Code::InvalidToken,
        token.span(),
        format!("this regular expression cannot be used: {complaint}"),
    ));
    None
}

fn declare_skipped(collector: &mut Collector, directive: &Node) {
    for token in directive.all_tokens() {
        let spelling = match token.kind() {
            Kind::Pattern => pattern(collector, &token),
            Kind::Literal => Some(Spelling::Text(literal_value(token.text()))),
            Kind::Name | Kind::Punctuation => {
                collector.report(Finding::error(
                    Code::SyntaxError,
                    token.span(),
                    "`%skip` takes a `/regular expression/` or a quoted text",
                ));
                None
            }
            _ => None,
        };
        collector.out.declared.skipped.extend(spelling);
    }
}

fn declare_parser(collector: &mut Collector, token: View) {
    match ParserKind::named(token.text()) {
        Some(kind) => collector.out.declared.parser = Some(kind),
        None => {
            let message = format!("`{}` is not one of {}", token.text(), ParserKind::NAMES.join(", "));
            let meant = spelling::nearest(token.text(), ParserKind::NAMES);
            collector
                .report(Finding::error(Code::InvalidDeclaration, token.span(), message).meaning(meant, [token.span()]));
        }
    }
}

fn check_overrides(collector: &mut Collector, directive: &Node) {
    for word in directive.tokens().filter(|token| token.kind() == Kind::Name) {
        if !Notation::default().apply_override(word.text(), Vec::new) {
            let message = match OVERRIDES.iter().find(|(key, _)| key.ends_with('=') && word.text().starts_with(key)) {
                Some((key, meaning)) => format!("`{}` is not a notation: `{key}` is for {meaning}", word.text()),
                None => format!(
                    "`{}` is not a notation: use {}",
                    word.text(),
                    itertools::join(OVERRIDES.iter().map(|(key, _)| format!("`{key}`")), ", ")
                ),
            };
            collector.report(Finding::error(Code::InvalidDeclaration, word.span(), message));
        }
    }
}

fn declare_test(collector: &mut Collector, token: View, should_accept: bool, is_first: bool) {
    if token.kind() == Kind::Literal {
        collector.out.declared.tests.push(Test {
            input: literal_value(token.text()),
            should_accept,
            span: token.span(),
        });
    } else if is_first {
        collector.report(Finding::error(
            Code::SyntaxError,
            token.span(),
            "a test's input goes in quotes, as in `%accept \"a b\"`",
        ));
    }
}
