//! Grammatica 1.6.

use std::borrow::Cow;

use rustc_hash::FxHashMap;

use super::{inside, read_rules, refuse, report_symbols, section};
use crate::finding::{Code, Finding};
use crate::grammar::{Alternative, Element, Form, Generator, Site, Spelling, Symbol};
use crate::lower::collector::Collector;
use crate::lower::{Lowered, Usage, Wishes};
use crate::syntax::{Kind, Node, Parse, Spanned, View};

/// Either quote makes the same string.
fn key_of(token: View<'_>) -> Cow<'_, str> {
    if token.kind() == Kind::Literal { format!("\"{}", inside(token)).into() } else { token.text().into() }
}

pub fn lower(text: &str, parse: &Parse, _: &Wishes) -> Lowered {
    let root = &parse.root();
    let mut collector = Collector::new(root, key_of);
    check_header(&mut collector, root, text);
    for (token, definition) in section(root, "%tokens%") {
        read_token(&mut collector, token, definition);
    }
    read_rules(&mut collector, root, parse, false);

    let map = &collector.out.map;
    let (mut by_stem, mut faults) = (FxHashMap::default(), Vec::new());
    let declared: rustc_hash::FxHashSet<_> =
        map.occurrences.iter().filter(|own| own.usage == Usage::Declaration).map(|own| own.name).collect();
    for own in &map.occurrences {
        let (written, span) = (&text[own.span.clone()], own.span.clone());
        match (own.usage, written.starts_with(['"', '\''])) {
            (Usage::Element, true) if !declared.contains(&own.name) && parse.errors.is_empty() => {
                faults.push(Finding::error(
                    Code::UndefinedSymbol,
                    span,
                    format!("no token under `%tokens%` is {written}"),
                ));
            }
            (Usage::Declaration | Usage::Definition, false) => {
                let other = *by_stem.entry(written.replace('_', "").to_uppercase()).or_insert(written);
                let message =
                    || format!("`{written}` and `{other}` differ only in case or `_`, which Grammatica ignores");
                faults.extend((other != written).then(|| Finding::error(Code::InvalidDeclaration, span, message())));
            }
            _ => {}
        }
    }
    collector.out.findings.extend(faults);
    let mut empty = Vec::new();
    let sound = collector.written.rules.indices().filter(|own| !collector.out.broken_rules.contains(own));
    sound.for_each(|rule| find_empty(&collector.written.rules[rule].alternatives, &mut empty));
    for site in empty {
        let span = collector.out.map.span(site);
        refuse(
            &mut collector,
            span,
            "this can match nothing, which Grammatica refuses; put `[ ]` or `{ }` round its use instead".to_owned(),
        );
    }
    report_symbols(&mut collector);
    collector.finish(Generator::Grammatica)
}

fn check_header(collector: &mut Collector, root: &Node, text: &str) {
    let kind = section(root, "%header%").into_iter().find(|own| own.0.text() == "GRAMMARTYPE");
    match kind.and_then(|own| own.1.first(Kind::Literal)) {
        Some(value) if inside(value) != "LL" => {
            refuse(collector, value.span(), "the only `GRAMMARTYPE` is \"LL\"".to_owned())
        }
        None if kind.is_none() => {
            let first = View::from(root).first(Kind::Directive).and_then(|own| own.parts().next());
            refuse(
                collector,
                first.map_or(0..text.floor_char_boundary(1), |own| own.span()),
                "`%header%` must say `GRAMMARTYPE = \"LL\"`".to_owned(),
            );
        }
        _ => {}
    }
}

fn read_token(collector: &mut Collector, token: View, definition: View) {
    if collector.known(token).is_some() {
        return refuse(collector, token.span(), format!("`{}` is defined twice", token.text()));
    }
    let name = collector.resolve(token, Usage::Declaration);
    let Some(Symbol::Terminal(terminal)) = collector.symbol(name) else { return };
    let literal = definition.first(Kind::Literal);
    if let Some(literal) = literal.filter(|&own| collector.known(own).is_none()) {
        collector.alias(literal, name);
        collector.resolve(literal, Usage::Declaration);
    }
    let pattern = definition.first(Kind::Pattern).map(|own| &own.text()[2..own.text().len() - 2]);
    // Java has a few patterns that `parse` cannot run. Such a token is given by its name.
    let pattern = pattern.filter(|own| regex_syntax::parse(own).is_ok()).map(|own| Spelling::Regex(own.to_owned()));
    let spelling = literal.map(|own| Spelling::Text(inside(own).to_owned())).or(pattern);
    let option = definition.first(Kind::Keyword).map(View::text);
    collector.is_used[terminal] |= option.is_some();
    match option {
        Some(option) if option.starts_with("%ignore") => collector.out.declared.skipped.extend(spelling),
        _ => collector.out.declared.spellings.extend(spelling.map(|own| (terminal, own))),
    }
}

/// A group is a production too.
fn find_empty(alternatives: &[Alternative], found: &mut Vec<Site>) {
    for alternative in alternatives {
        if alternative.elements.iter().all(|own| matches!(&own.form, Form::Group(group) if group.repeat.may_skip())) {
            found.push(alternative.site);
        }
        alternative.elements.iter().filter_map(Element::group).for_each(|group| find_empty(&group.alternatives, found));
    }
}
