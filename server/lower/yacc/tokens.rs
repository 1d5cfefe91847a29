//! `%token` and the precedence directives.

use rustc_hash::FxHashMap;

use super::literal;
use crate::grammar::{END, Name, Spelling, Symbol};
use crate::lower::collector::{Collector, associativity, listed};
use crate::lower::{NameId, NameKind, Usage};
use crate::syntax::values::type_in;
use crate::syntax::{Kind, Node, Spanned, Token, View};

pub fn declare(collector: &mut Collector, directives: &[(Token, Node)]) {
    let end = collector.out.map.add_name("YYEOF".into(), NameKind::Terminal, Some(Symbol::Terminal(END)));
    collector.keys.insert("YYEOF".into(), end);
    let error = collector.add_terminal("error", "error");
    collector.keys.insert("YYerror".into(), error);
    collector.out.declared.error_token = collector.symbol(error).and_then(Symbol::terminal);

    // An alias holds for the whole file, also above the line that makes it.
    for (_, directive) in directives.iter().filter(|(keyword, _)| matches!(keyword.text(), "%token" | "%term" | "%0")) {
        declare_with_aliases(collector, directive, end);
    }
    for (keyword, directive) in directives {
        if let Some(associativity) = associativity(keyword.text()) {
            let entries: Vec<_> =
                listed(directive).map(|token| (collector.resolve(token, Usage::Declaration), token.span())).collect();
            collector.declare_level(associativity, &entries);
        }
    }
}

pub const DECLARES_TYPES: &[&str] =
    &["%token", "%term", "%type", "%nterm", "%left", "%right", "%nonassoc", "%binary", "%precedence"];

/// One symbol of a directive, with what stands round it.
pub struct Entry<'a> {
    pub tag: Option<&'a str>,
    pub symbol: View<'a>,
    pub number: Option<View<'a>>,
    pub alias: Option<View<'a>>,
}

pub fn entries(directive: &Node, has_aliases: bool) -> Vec<Entry<'_>> {
    let (mut found, mut tag) = (Vec::<Entry>::new(), None);
    for part in View::from(directive).parts() {
        let is_string = part.first(Kind::Literal).is_some_and(|own| !own.text().starts_with('\''));
        match (part.kind(), found.last_mut()) {
            (Kind::Tag, _) => tag = type_in(part.text()),
            (Kind::Number, Some(last)) => last.number = Some(part),
            (Kind::Symbol, Some(last)) if has_aliases && is_string && last.alias.is_none() => last.alias = Some(part),
            (Kind::Symbol, _) => found.push(Entry { tag, symbol: part, number: None, alias: None }),
            _ => {}
        }
    }
    found
}

pub fn note_types(collector: &mut Collector, directives: &[(Token, Node)]) {
    let mut names: FxHashMap<&str, Name> = FxHashMap::default();
    for (keyword, directive) in directives.iter().filter(|own| DECLARES_TYPES.contains(&own.0.text())) {
        for Entry { tag, symbol, .. } in entries(directive, keyword.text() == "%token") {
            let symbol = symbol.name().and_then(|own| collector.symbol(collector.known(own)?));
            if let Some((symbol, tag)) = symbol.zip(tag) {
                collector
                    .out
                    .declared
                    .types
                    .entry(symbol)
                    .or_insert_with(|| names.entry(tag).or_insert_with(|| tag.into()).clone());
            }
        }
    }
}

/// Each entry is a name or a character, then perhaps its number, then perhaps a string.
fn declare_with_aliases(collector: &mut Collector, directive: &Node, end: NameId) {
    let mut awaiting_alias = None;
    let mut parts = View::from(directive).parts().peekable();
    while let Some(part) = parts.next() {
        let (Kind::Symbol, Some(token)) = (part.kind(), part.name()) else { continue };
        let is_string = token.kind() == Kind::Literal && !token.text().starts_with('\'');
        match awaiting_alias.take() {
            Some(name) if is_string && collector.known(token).is_none() => collector.alias(token, name),
            _ if parts.peek().is_some_and(|number| literal::number(number.text()) == Some(0)) => {
                collector.out.map.names[end].text = token.text().into();
                collector.alias(token, end);
            }
            _ => {}
        }
        let name = collector.resolve(token, Usage::Declaration);
        awaiting_alias = if is_string { None } else { Some(name) };
    }
}

/// Characters and aliases are how tokens look in input.
pub fn note_spellings(collector: &mut Collector) {
    let mut spellings = Vec::new();
    for (key, &name) in collector.keys.iter().filter(|(key, _)| key.starts_with(['\'', '"'])) {
        let text =
            if key.starts_with('"') { literal::value(key) } else { crate::syntax::bnf::unquoted(key).to_owned() };
        let terminal = collector.symbol(name).and_then(Symbol::terminal).filter(|&terminal| terminal != END);
        spellings.extend(terminal.map(|terminal| (terminal, text)));
    }
    spellings.sort();
    collector.out.declared.spellings =
        spellings.into_iter().map(|(terminal, text)| (terminal, Spelling::Text(text))).collect();
}
