//! Lowering of SableCC, Beaver and Grammatica. What each refuses before it looks for conflicts is an error here.

pub mod beaver;
pub mod grammatica;
pub mod sablecc;
mod sablecc_names;
mod sablecc_tokens;

use super::collector::Collector;
use super::{alternatives, symbols};
use crate::finding::{Code, Finding, Severity};
use crate::syntax::{Kind, Node, Parse, Spanned, View};
use crate::text::Span;

/// The definitions under one heading, each with the token of its name.
fn section<'a>(root: &'a Node, heading: &str) -> Vec<(View<'a>, View<'a>)> {
    let keyword = |own: &View<'a>| own.parts().next().filter(|own| own.kind() == Kind::Keyword).map(View::text);
    let below = View::from(root).all(Kind::Directive).skip_while(|own| keyword(own) != Some(heading)).skip(1);
    below
        .take_while(|own| keyword(own).is_none())
        .filter_map(|own| Some((own.first(Kind::Symbol)?.name()?, own)))
        .collect()
}

fn inside(literal: View<'_>) -> &str {
    &literal.text()[1..literal.text().len() - 1]
}

fn refuse(collector: &mut Collector, span: Span, message: String) {
    collector.report(Finding::error(Code::InvalidDeclaration, span, message));
}

/// Reads the rules, of which each may have only one definition unless it `may_be_split`. The first is the start.
fn read_rules(collector: &mut Collector, root: &Node, parse: &Parse, may_be_split: bool) {
    let mut rules = Vec::new();
    for definition in View::from(root).all(Kind::Rule) {
        let Some(name) = definition.first(Kind::Head).and_then(View::name) else { continue };
        let is_known = collector.known(name).is_some();
        match collector.name_rule(definition) {
            Some(rule) => rules.push((rule, definition)),
            None => refuse(collector, name.span(), format!("`{}` is a token, so it cannot have a rule", name.text())),
        }
        if is_known && !may_be_split && rules.last().is_some_and(|own| own.1.span() == definition.span()) {
            refuse(collector, name.span(), format!("`{}` is defined twice; join the two with `|`", name.text()));
        }
    }
    for &(rule, definition) in &rules {
        alternatives::read(collector, root, definition, rule, !parse.errors.is_empty(), None);
    }
    root.children().filter(|own| own.kind() == Kind::Error).for_each(|unread| collector.note_unread(&unread));
    collector.written.starts.extend(rules.first().map(|own| own.0));
}

fn report_symbols(collector: &mut Collector) {
    symbols::report(collector, Severity::Hint, |name| {
        Some((Severity::Error, format!("`{}` has no rule and is not a token", name.text)))
    });
}

fn as_written(token: View<'_>) -> std::borrow::Cow<'_, str> {
    token.text().into()
}
