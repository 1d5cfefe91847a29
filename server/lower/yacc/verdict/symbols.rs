//! Declarations of symbols that repeat or contradict one another.

use std::collections::hash_map::Entry;
use std::hash::Hash;

use rustc_hash::FxHashMap;

use super::File;
use crate::finding::{Code, Finding, Severity};
use crate::grammar::Symbol;
use crate::lower::yacc::literal;
use crate::lower::yacc::tokens::{DECLARES_TYPES, entries};
use crate::syntax::{Kind, Spanned, View};
use crate::text::{Edit, Span};

/// What was said first of each key, and where.
type Firsts<K, V> = FxHashMap<K, (V, Span)>;

fn earlier<K: Eq + Hash, V: Clone>(firsts: &mut Firsts<K, V>, key: K, value: V, span: Span) -> Option<(V, Span)> {
    match firsts.entry(key) {
        Entry::Occupied(first) => Some(first.get().clone()),
        Entry::Vacant(slot) => {
            slot.insert((value, span));
            None
        }
    }
}

pub fn report(file: &File, found: &mut Vec<Finding>) {
    let (mut declared, mut numbers, mut owners, mut aliases) = Default::default();
    let mut clash = |severity: Severity, span: Span, message: String, first: Span| {
        found.push(Finding::new(Code::InvalidDeclaration, severity, span, message).see(first, "declared here"));
    };
    for (keyword, directive) in file.directives {
        let keyword = if keyword.text() == "%term" { "%token" } else { keyword.text() };
        for entry in entries(directive, keyword == "%token") {
            let Some(symbol) = file.symbol(entry.symbol) else { continue };
            let (span, name) = (entry.symbol.span(), &file.text[entry.symbol.span()]);
            let mut again =
                |what: &'static str| earlier(&mut declared, (what, Ok(symbol)), (), span.clone()).map(|own| own.1);
            if let Some(first) = entry.tag.filter(|_| DECLARES_TYPES.contains(&keyword)).and_then(|_| again("type")) {
                clash(Severity::Error, span.clone(), format!("`{name}` already has a type"), first);
            }
            let once =
                ["%token", "%nterm", "%start", "%destructor", "%printer"].into_iter().find(|own| *own == keyword);
            match once.and_then(&mut again) {
                Some(first) if ["%destructor", "%printer"].contains(&keyword) => {
                    let code = View::from(directive).first(Kind::Code).map_or(span.clone(), |own| own.span());
                    clash(Severity::Error, code, format!("`{name}` already has a `{keyword}`"), first)
                }
                Some(first) => {
                    clash(Severity::Warning, span.clone(), format!("`{name}` is in `{keyword}` twice"), first)
                }
                None => {}
            }
            if keyword == "%nterm" && (symbol.terminal().is_some() || entry.number.is_some()) {
                let is_token = name.starts_with(['\'', '"']) || declared.contains_key(&("%token", Ok(symbol)));
                if is_token || entry.number.is_some() {
                    clash(
                        Severity::Error,
                        span.clone(),
                        format!("`{name}` cannot be both a token and a nonterminal"),
                        span.clone(),
                    );
                }
            }
            if let Some((number, place)) = entry.number.and_then(|own| Some((literal::number(own.text())?, own.span())))
            {
                if let Some((old, first)) =
                    earlier(&mut numbers, symbol, number, place.clone()).filter(|own| own.0 != number)
                {
                    clash(Severity::Error, place, format!("`{name}` already has the number {old}"), first);
                }
                if let Some((_, first)) =
                    earlier(&mut owners, number, symbol, span.clone()).filter(|own| own.0 != symbol)
                {
                    let other = &file.text[first.clone()];
                    clash(
                        Severity::Error,
                        span.clone(),
                        format!("`{name}` has the number {number}, and so has `{other}`"),
                        first,
                    );
                }
            }
            if let Some(alias) = entry.alias {
                let text = &file.text[alias.span()];
                if let Some((_, first)) =
                    earlier(&mut aliases, text, symbol, alias.span()).filter(|own| own.0 != symbol)
                {
                    clash(
                        Severity::Warning,
                        alias.span(),
                        format!("{text} is already the alias of another token"),
                        first,
                    );
                }
            }
        }
        let Some(keyword) = ["%destructor", "%printer"].into_iter().find(|own| *own == keyword) else { continue };
        for tag in View::from(directive).all(Kind::Tag) {
            if let Some(((), first)) = earlier(&mut declared, (keyword, Err(tag.text())), (), tag.span()) {
                clash(Severity::Error, tag.span(), format!("`{}` already has a `{keyword}`", tag.text()), first);
            }
        }
    }
    characters_with_taken_numbers(file, &owners, found);
    unused_tags(file, found);
    for comma in
        file.directives.iter().flat_map(|own| View::from(&own.1).all(Kind::Sign)).filter(|own| own.text() == ",")
    {
        let gap = if file.text[comma.span().end..].starts_with(char::is_whitespace) { "" } else { " " };
        let finding = Finding::warning(Code::InvalidDeclaration, comma.span(), "Bison wants only spaces between these");
        found.push(finding.suggest("Remove the comma", vec![Edit::replace(comma.span(), gap)]));
    }
}

/// A character's number is its code.
fn characters_with_taken_numbers(file: &File, owners: &Firsts<usize, Symbol>, found: &mut Vec<Finding>) {
    let map = &file.lowered.map;
    for (name, named) in map.names.iter_enumerated().filter(|own| own.1.text.starts_with('\'') && !owners.is_empty()) {
        let code = literal::value(&named.text).chars().next().map_or(0, |own| own as usize);
        let owner = owners.get(&code).filter(|own| Some(own.0) != named.symbol);
        if let Some(((_, first), own)) = owner.zip(owner.and_then(|_| map.occurrences_of(name).next())) {
            let message = format!("`{}` has the number {code}, and so has `{}`", named.text, &file.text[first.clone()]);
            found.push(
                Finding::error(Code::InvalidDeclaration, own.span.clone(), message).see(first.clone(), "declared here"),
            );
        }
    }
}

fn unused_tags(file: &File, found: &mut Vec<Finding>) {
    let with_code = file.directives.iter().filter(|own| ["%destructor", "%printer"].contains(&own.0.text()));
    for tag in with_code.flat_map(|own| View::from(&own.1).all(Kind::Tag)) {
        let name = tag.text()[1..tag.text().len() - 1].trim();
        let is_on_action = || {
            file.text
                .match_indices(tag.text())
                .any(|(at, own)| file.text[at + own.len()..].trim_start().starts_with('{'))
        };
        if !["", "*"].contains(&name)
            && !file.lowered.declared.types.values().any(|own| **own == *name)
            && !is_on_action()
        {
            found.push(Finding::warning(
                Code::InvalidDeclaration,
                tag.span(),
                format!("no symbol has the type `{}`", tag.text()),
            ));
        }
    }
}
