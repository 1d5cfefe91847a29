//! What the directives of a BNF file declare.

use crate::finding::{Code, Finding};
use crate::grammar::{Spelling, Symbol};
use crate::lower::collector::{Collector, associativity, listed};
use crate::lower::{NameId, Test, Usage};
use crate::settings::ParserKind;
use crate::spelling;
use crate::syntax::bnf::{self, DIRECTIVES, literal_value, unquoted, words};
use crate::syntax::{Kind, Node, NodeExt, Spanned, Token, View};

/// Reads every directive, and tells whether `%token` is meant to list all bare terminals.
pub fn read(collector: &mut Collector, text: &str, root: &Node, is_quoting: bool) -> bool {
    check_comments(collector, text, root);
    let mut lists_tokens = false;
    for directive in bnf::directives(root) {
        let Some(keyword) = directive.token(Kind::Keyword) else { continue };
        let mut needs = |what: &str| {
            if directive
                .children_with_tokens()
                .all(|child| child.kind().is_trivia() || matches!(child.kind(), Kind::Keyword | Kind::Directive))
            {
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
                lists_tokens |= declare_tokens(collector, &directive) || is_quoting;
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
                None => collector.report_unknown_directive(&keyword, DIRECTIVES.iter().map(|(known, _)| *known), true),
            },
        }
    }
    lists_tokens
}

/// In a directive, `else` may stand for the `'else'` of the rules, and the other way round.
fn declare(collector: &mut Collector, token: View) -> NameId {
    let other_key =
        if token.kind() == Kind::Name { format!("'{}", token.text()) } else { unquoted(token.text()).to_owned() };
    let is_terminal = |&name: &NameId| collector.symbol(name).and_then(Symbol::terminal).is_some();
    let other = collector.keys.get(other_key.as_str()).copied().filter(is_terminal);
    if let (Some(name), None) = (other, collector.known(token))
        && token.kind() != Kind::Punctuation
    {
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
    for token in directive.tokens().chain(directive.nodes(Kind::Symbol).filter_map(|symbol| symbol.name())) {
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
        if let Some(complaint) = words::complaint(word.text()) {
            collector.report(Finding::error(Code::InvalidDeclaration, word.span(), complaint));
        }
    }
}

/// A comment inside a rule is only a comment, whatever it says.
fn check_comments(collector: &mut Collector, text: &str, root: &Node) {
    for at in bnf::directives_in_comment(text).filter(|&at| !text[at..].starts_with("%notation")) {
        if let Some(comment) = root.token_at(at).filter(|token| token.kind() == Kind::Comment) {
            let message = "this directive is ignored, since it stands inside a rule; move it above the rule";
            collector.report(Finding::warning(Code::UnknownDirective, comment.span(), message));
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
