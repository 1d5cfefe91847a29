//! SableCC 3.7.

use std::borrow::Cow;

use rustc_hash::FxHashSet;

use super::sablecc_tokens::Patterns;
use super::{read_rules, refuse, report_symbols, sablecc_names, section};
use crate::finding::{Code, Finding};
use crate::grammar::{Generator, Symbol};
use crate::lower::collector::Collector;
use crate::lower::{Lowered, Usage, Wishes};
use crate::syntax::{Kind, Parse, Spanned, View};
use crate::text::{Edit, line_break};

/// A token also goes by `T.name`, and only by that if a production has its name.
fn key_of(token: View<'_>) -> Cow<'_, str> {
    token.text().strip_prefix("P.").unwrap_or(token.text()).into()
}

pub fn lower(text: &str, parse: &Parse, _: &Wishes) -> Lowered {
    let root = &parse.root();
    let mut collector = Collector::new(root, key_of);
    let rules = || View::from(root).all(Kind::Rule);
    let heads: FxHashSet<&str> = rules().filter_map(|own| Some(own.first(Kind::Head)?.name()?.text())).collect();
    let ignoring = View::from(root)
        .all(Kind::Directive)
        .filter(|own| own.first(Kind::Keyword).is_some_and(|own| own.text() == "Ignored Tokens"));
    let ignored: Vec<View> = ignoring.flat_map(|own| own.all(Kind::Symbol)).filter_map(View::name).collect();

    let mut patterns = Patterns::default();
    for (helper, definition) in section(root, "Helpers") {
        patterns.define_helper(&mut collector, helper, definition);
    }
    for (token, definition) in section(root, "Tokens") {
        let (own, spelling) = (token.text(), patterns.spelling(&mut collector, definition));
        if collector.keys.contains_key(&*format!("T.{own}")) {
            refuse(&mut collector, token.span(), format!("`{own}` is defined twice"));
            continue;
        }
        let name = collector.add_terminal(&format!("T.{own}"), own);
        collector.out.map.note(token.span(), name, Usage::Declaration);
        if !heads.contains(own) {
            collector.alias(token, name);
        }
        let Some(Symbol::Terminal(terminal)) = collector.symbol(name) else { continue };
        // A file without productions makes only a lexer, which uses all its tokens.
        collector.is_used[terminal] = heads.is_empty() || ignored.iter().any(|other| other.text() == own);
        match ignored.iter().any(|other| other.text() == own) {
            true => collector.out.declared.skipped.extend(spelling),
            false => collector.out.declared.spellings.extend(spelling.map(|own| (terminal, own))),
        }
    }
    for token in &ignored {
        match collector.keys.get(&*format!("T.{}", token.text())) {
            Some(&name) => collector.out.map.note(token.span(), name, Usage::Mention),
            None if parse.errors.is_empty() => collector.report(Finding::error(
                Code::UndefinedSymbol,
                token.span(),
                format!("`{}` is not a token", token.text()),
            )),
            None => {}
        }
    }
    read_rules(&mut collector, root, parse, false);

    let elements = rules().flat_map(|own| own.all(Kind::Alternative)).flat_map(sablecc_names::symbols);
    for token in elements.filter_map(View::name) {
        let (own, span) = (token.text(), token.span());
        if heads.contains(own) && collector.keys.contains_key(&*format!("T.{own}")) {
            let finding = Finding::error(
                Code::InvalidDeclaration,
                span.clone(),
                format!("`{own}` is both a token and a production; say which"),
            );
            let spelled = |all: Finding, mark: &str| {
                all.suggest(format!("Change to `{mark}{own}`"), vec![Edit::insert(span.start, mark)])
            };
            collector.report(["P.", "T."].into_iter().fold(finding, spelled));
        } else if !heads.contains(own) && ignored.iter().any(|other| other.text() == own.trim_start_matches("T.")) {
            refuse(&mut collector, span, format!("`{own}` is an ignored token, so the parser never sees it"));
        }
    }
    sablecc_names::check(&mut collector, root);
    if root.last_token().is_some_and(|last| last.kind() == Kind::Comment && last.text().starts_with("//")) {
        let finding = Finding::error(
            Code::SyntaxError,
            text.len()..text.len(),
            "SableCC needs a line break after the last comment",
        );
        collector.report(finding.suggest("Add it", vec![Edit::insert(text.len(), line_break(text))]));
    }
    report_symbols(&mut collector);
    collector.finish(Generator::SableCc)
}
