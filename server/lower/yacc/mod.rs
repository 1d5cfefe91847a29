//! Lowering of the `yacc` dialect, with Bison's ideas of what is one symbol and what is an error.

mod literal;
mod options;
mod tokens;

use std::borrow::Cow;

use super::collector::{Collector, listed, visible_span};
use super::{Lowered, Usage, symbols};
use crate::finding::{Code, Finding, Severity};
use crate::grammar::{Generator, RuleId, Site};
use crate::syntax::{Kind, Node, NodeExt, Spanned, Token};

pub fn lower(root: &Node, has_errors: bool) -> Lowered {
    let mut collector = Collector::new(key_of);
    let directives: Vec<(Token, Node)> =
        root.nodes(Kind::Directive).filter_map(|node| Some((node.token(Kind::Keyword)?, node))).collect();
    tokens::declare(&mut collector, &directives);

    let mut rules = Vec::new();
    for node in root.nodes(Kind::Rule) {
        match (collector.name_rule(&node), node.name()) {
            (Some(rule), _) => rules.push((rule, node)),
            (None, Some(name)) => {
                let message = format!("`{}` is declared as a token, so it cannot have a rule", name.text());
                collector.report(Finding::error(Code::InvalidDeclaration, name.span(), message));
                collector.note_unread(&node);
            }
            (None, None) => {}
        }
    }
    for (rule, node) in &rules {
        let earlier = collector.written.rules[*rule].alternatives.len();
        collector.read_rule(node, *rule, has_errors);
        read_markers(&mut collector, node, *rule, earlier);
    }
    root.nodes(Kind::Error).for_each(|unread| collector.note_unread(&unread));

    let keep_unreachable_states = options::read(&mut collector, &directives);
    for (keyword, directive) in &directives {
        match keyword.text() {
            "%start" => listed(directive).for_each(|token| collector.declare_start(&token)),
            "%type" | "%nterm" | "%destructor" | "%printer" => {
                listed(directive).for_each(|token| mention(&mut collector, &token))
            }
            _ => {}
        }
    }
    if collector.written.starts.is_empty() {
        collector.written.starts.extend(rules.first().map(|(rule, _)| *rule));
    }
    check_sections(&mut collector, root, has_errors);
    tokens::note_spellings(&mut collector);
    symbols::report_undefined(&mut collector, Severity::Error, |name| {
        Some(format!("`{}` has no rule and is not declared with `%token`", name.text))
    });
    symbols::report_unused_tokens(&mut collector, Severity::Hint);
    collector.finish(Generator::Bison { keep_unreachable_states })
}

/// `'A'` and `'\101'` are one token. Strings are compared as they are written.
fn key_of(token: &Token) -> Cow<'_, str> {
    match token.text() {
        text if text.starts_with("'\\") => format!("'{}'", literal::value(text)).into(),
        text => text.strip_prefix("_(").and_then(|text| text.strip_suffix(')')).unwrap_or(text).into(),
    }
}

fn mention(collector: &mut Collector, token: &Token) {
    match collector.known(token) {
        Some(name) => collector.out.map.note(token.span(), name, Usage::Mention),
        None if token.kind() == Kind::Literal || collector.unread_words.contains(token.text()) => {}
        None => collector.report(Finding::warning(
            Code::UndefinedSymbol,
            token.span(),
            format!("`{}` has no rule and is not a token", token.text()),
        )),
    }
}

/// Checks `%empty` and `%prec`, and notes `%expect`, in the alternatives of one definition.
fn read_markers(collector: &mut Collector, node: &Node, rule: RuleId, earlier: usize) {
    let is_marked = |alternative: &Node| {
        alternative.green().children().any(|child| [Kind::Marker, Kind::Empty].map(Into::into).contains(&child.kind()))
    };
    for alternative in node.nodes(Kind::Alternative).filter(is_marked) {
        let span = visible_span(&alternative);
        let lowered = &collector.written.rules[rule].alternatives[earlier..];
        let index = lowered.partition_point(|lowered| collector.out.map.span(lowered.site).start < span.start);
        let Some((site, is_empty)): Option<(Site, bool)> =
            lowered.get(index).map(|lowered| (lowered.site, lowered.elements.is_empty()))
        else {
            continue;
        };
        let mut invalid =
            |span, message: &str| collector.report(Finding::error(Code::InvalidDeclaration, span, message));
        if let Some(empty) =
            alternative.token(Kind::Empty).filter(|_| !is_empty && alternative.node(Kind::Error).is_none())
        {
            invalid(empty.span(), "this alternative says `%empty`, but is not empty");
        }
        if let Some(second) =
            alternative.nodes(Kind::Marker).filter(|marker| marker.node(Kind::Symbol).is_some()).nth(1)
        {
            invalid(second.span(), "an alternative can have only one `%prec`");
        }
        for marker in alternative.nodes(Kind::Marker) {
            if let Some(keyword) = marker.token(Kind::Keyword).filter(|keyword| keyword.text().starts_with("%expect")) {
                options::note_expectation(
                    collector.out.declared.expected.by_alternative.entry(site).or_default(),
                    &keyword,
                    &marker,
                );
            }
        }
    }
}

fn check_sections(collector: &mut Collector, root: &Node, has_errors: bool) {
    let separator = root.tokens().find(|token| token.text() == "%%").map(|token| token.span());
    match (root.node(Kind::Rule).and_then(|rule| rule.name()), separator) {
        (Some(name), separator) if separator.as_ref().is_none_or(|separator| name.span().start < separator.start) => {
            collector.report(Finding::error(Code::SyntaxError, name.span(), "rules must come after a `%%` line"));
        }
        (None, Some(separator)) if !has_errors => {
            collector.report(Finding::error(Code::SyntaxError, separator, "expected a rule after `%%`"))
        }
        _ => {}
    }
}
