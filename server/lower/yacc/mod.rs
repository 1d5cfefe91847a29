//! Lowering of the `yacc` dialect, with Bison's ideas of what is one symbol and what is an error.

mod flavour;
mod literal;
mod options;
mod splice;
mod tokens;
pub mod verdict;

use std::borrow::Cow;

use index_vec::IndexVec;
use itertools::Itertools;

use super::collector::{Collector, directives_of, listed};
use super::{Lowered, NameId, NameKind, Occurrence, Usage, Wishes, alternatives, symbols};
use crate::finding::{Code, Finding, Severity};
use crate::grammar::{END, Element, Generator, Role, RuleId, Symbol};
use crate::spelling;
use crate::syntax::{Kind, Node, NodeExt, Parse, Spanned, View};
use crate::text::{Edit, line_break, line_start};

pub fn lower(text: &str, parse: &Parse, wishes: &Wishes) -> Lowered {
    wishes.earlier.and_then(|earlier| splice::splice(text, parse, earlier)).unwrap_or_else(|| afresh(text, parse))
}

fn afresh(text: &str, parse: &Parse) -> Lowered {
    let (root, has_errors) = (&parse.root(), !parse.errors.is_empty());
    let mut collector = Collector::new(root, key_of);
    let directives = directives_of(root);
    (collector.out.declared.is_for_other_tool, collector.out.declared.has_c_actions) = flavour::of(root, &directives);
    tokens::declare(&mut collector, &directives);

    let mut rules = Vec::new();
    for definition in View::from(root).all(Kind::Rule) {
        if let Some(rule) = collector.name_rule(definition) {
            rules.push((rule, definition));
        } else if let Some(name) = definition.first(Kind::Head).and_then(View::name) {
            let message = format!("`{}` is declared as a token, so it cannot have a rule", name.text());
            collector.report(Finding::error(Code::InvalidDeclaration, name.span(), message));
            root.enclosing(&name.span(), Kind::Rule).iter().for_each(|node| collector.note_unread(node));
        }
    }
    for &(rule, definition) in &rules {
        read_definition(&mut collector, text, root, definition, rule, has_errors);
    }
    if has_errors {
        root.nodes(Kind::Error).for_each(|unread| collector.note_unread(&unread));
    }

    let keep_unreachable_states = options::read(&mut collector, &directives);
    for (keyword, directive) in &directives {
        match keyword.text() {
            "%start" => listed(directive).for_each(|token| declare_start(&mut collector, token)),
            "%type" | "%nterm" | "%destructor" | "%printer" => {
                listed(directive).for_each(|token| mention(&mut collector, token))
            }
            _ => {}
        }
    }
    if collector.written.starts.is_empty() {
        collector.written.starts.extend(rules.first().map(|(rule, _)| *rule));
    }
    let is_pasted = check_sections(&mut collector, text, root, has_errors);
    tokens::note_spellings(&mut collector);
    tokens::note_types(&mut collector, &directives);
    report_undeclared_precedence(&mut collector);
    symbols::report(&mut collector, Severity::Hint, |name| {
        let message = || format!("`{}` has no rule and is not declared with `%token`", name.text);
        (name.text != "YYUNDEF" && !is_pasted).then(|| (Severity::Error, message()))
    });
    collector.finish(Generator::Bison { keep_unreachable_states })
}

fn read_definition(
    collector: &mut Collector,
    text: &str,
    root: &Node,
    definition: View,
    rule: RuleId,
    has_errors: bool,
) {
    let earlier = collector.written.rules[rule].alternatives.len();
    alternatives::read(collector, root, definition, rule, has_errors, None);
    if text[definition.span()].contains('%') {
        read_markers(collector, definition, rule, earlier);
    }
}

/// `'A'` and `'\101'` are one token. Strings are compared as they are written.
fn key_of(token: View<'_>) -> Cow<'_, str> {
    match token.text() {
        text if text.starts_with("'\\") => format!("'{}'", literal::value(text)).into(),
        text => text.strip_prefix("_(").and_then(|text| text.strip_suffix(')')).unwrap_or(text).into(),
    }
}

fn declare_start(collector: &mut Collector, token: View) {
    let map = &collector.out.map;
    let declares = |own: &&Occurrence| Some(own.name) == collector.known(token) && own.usage == Usage::Declaration;
    let Some((name, span)) = map.occurrences.iter().find(declares).map(|own| (own.name, own.span.clone())) else {
        return collector.declare_start(token);
    };
    collector.out.map.note(token.span(), name, Usage::Mention);
    let message = format!("`{}` is a token, so it cannot be the start symbol", token.text());
    collector
        .report(Finding::error(Code::InvalidDeclaration, span, message).see(token.span(), "`%start` names it here"));
}

/// A name that stands only after `%prec` has no precedence to give.
fn report_undeclared_precedence(collector: &mut Collector) {
    let map = &collector.out.map;
    let mut is_known = IndexVec::<NameId, bool>::from_vec(vec![false; map.names.len()]);
    map.occurrences.iter().filter(|own| own.usage != Usage::Mention).for_each(|own| is_known[own.name] = true);
    let finding = |own: &Occurrence| {
        let text = &*map.names[own.name].text;
        let terminal = collector.symbol(own.name)?.terminal().filter(|_| !text.starts_with(['\'', '"']))?;
        (terminal != END && Some(terminal) != collector.out.declared.error_token).then_some(())?;
        let declared =
            collector.out.declared.precedence.keys().sorted().map(|&own| &*collector.written.terminals[own].name);
        let message = format!("`{text}` is not declared, so `%prec` gives no precedence");
        Some(
            Finding::warning(Code::UndefinedSymbol, own.span.clone(), message)
                .meaning(spelling::nearest(text, declared), [own.span.clone()]),
        )
    };
    let unknown = map.occurrences.iter().filter(|own| !is_known[own.name] && !collector.is_in_unread_text(own.name));
    let found = unknown.filter_map(finding).take(100).collect_vec();
    collector.out.findings.extend(found);
}

fn mention(collector: &mut Collector, token: View) {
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
fn read_markers(collector: &mut Collector, definition: View, rule: RuleId, earlier: usize) {
    let is_marked =
        |alternative: &View| alternative.parts().any(|part| matches!(part.kind(), Kind::Marker | Kind::Empty));
    for alternative in definition.all(Kind::Alternative).filter(is_marked) {
        let lowered = &collector.written.rules[rule].alternatives[earlier..];
        let index =
            lowered.partition_point(|lowered| collector.out.map.span(lowered.site).start < alternative.span().start);
        let Some(lowered) = lowered.get(index).cloned() else { continue };
        let mut invalid =
            |span, message: &str| collector.report(Finding::error(Code::InvalidDeclaration, span, message));
        if let Some(empty) = alternative.first(Kind::Empty)
            && !lowered.elements.is_empty()
            && alternative.first(Kind::Error).is_none()
        {
            invalid(empty.span(), "this alternative says `%empty`, but is not empty");
        }
        if let Some(second) = alternative.all(Kind::Marker).filter(|marker| marker.first(Kind::Symbol).is_some()).nth(1)
        {
            invalid(second.span(), "an alternative can have only one `%prec`");
        }
        for marker in alternative.all(Kind::Marker) {
            let Some(keyword) = marker.first(Kind::Keyword).filter(|keyword| keyword.text().starts_with("%expect"))
            else {
                continue;
            };
            // A mid-rule action takes the counts that are stated before the symbol after it.
            let place = |site| collector.out.map.span(site).start;
            let next = lowered.elements.partition_point(|element| place(element.site) < marker.span().start);
            let is_action = |element: &&Element| {
                element.rule().is_some_and(|inner| matches!(collector.written.rules[inner].role, Role::Action(_)))
            };
            let is_followed = alternative
                .nodes()
                .any(|later| later.kind() != Kind::Marker && later.span().start > marker.span().start);
            let action = lowered.elements[next.saturating_sub(1)..].iter().find(is_action);
            let site = if let Some(action) = action
                && is_followed
            {
                action.site
            } else {
                lowered.site
            };
            options::note_expectation(
                collector.out.declared.expected.by_alternative.entry(site).or_default(),
                keyword,
                marker,
            );
        }
    }
}

/// Tells whether the file is only the rules of one, with neither `%%` nor `%token`.
fn check_sections(collector: &mut Collector, text: &str, root: &Node, has_errors: bool) -> bool {
    let separator = View::from(root).parts().find(|token| token.text() == "%%").map(|token| token.span());
    match (View::from(root).first(Kind::Rule).and_then(|rule| rule.first(Kind::Head)?.name()), separator) {
        (Some(name), None) => {
            let lists_tokens =
                root.nodes(Kind::Directive).any(|directive| text[directive.span()].starts_with("%token"));
            let tokens = if lists_tokens { Vec::new() } else { undeclared(collector) };
            let (at, line_break) = (line_start(text, name.span().start), line_break(text));
            let (message, title, declaration) = match tokens.is_empty() {
                true => ("rules must come after a `%%` line", "Add `%%`", String::new()),
                false => (
                    "these rules lack a `%%` line above them, and `%token` for the names without a rule",
                    "Add `%token` and `%%`",
                    tokens.chunks(8).map(|line| format!("%token {}{line_break}", line.join(" "))).collect(),
                ),
            };
            let edits = vec![Edit::insert(at, format!("{declaration}%%{line_break}"))];
            collector.report(Finding::error(Code::SyntaxError, name.span(), message).suggest(title, edits));
            return !lists_tokens;
        }
        (Some(name), Some(separator)) if name.span().start < separator.start => {
            collector.report(Finding::error(Code::SyntaxError, name.span(), "rules must come after a `%%` line"));
        }
        (None, Some(separator)) if !has_errors => {
            collector.report(Finding::error(Code::SyntaxError, separator, "expected a rule after `%%`"))
        }
        _ => {}
    }
    false
}

fn undeclared(collector: &Collector) -> Vec<&str> {
    let map = &collector.out.map;
    let by_name = map.by_name();
    let is_undeclared = |name: &NameId| {
        let is_named = map.names[*name].kind == NameKind::Terminal && !map.names[*name].text.starts_with(['\'', '"']);
        let is_error = collector.symbol(*name).and_then(Symbol::terminal) == collector.out.declared.error_token;
        let uses = &by_name[*name];
        is_named
            && !is_error
            && !uses.is_empty()
            && uses.iter().all(|occurrence| occurrence.usage != Usage::Declaration)
    };
    map.names.indices().filter(is_undeclared).map(|name| &*map.names[name].text).collect()
}
