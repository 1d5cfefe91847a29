//! Beaver 0.9.

use rustc_hash::FxHashSet;

use super::{as_written, read_rules, refuse, report_symbols};
use crate::finding::{Code, Finding};
use crate::grammar::{Associativity, Generator, Symbol};
use crate::lower::collector::{Collector, associativity, directives_of, listed};
use crate::lower::{Lowered, Usage, Wishes};
use crate::syntax::generators::BEAVER_DIRECTIVES;
use crate::syntax::{Kind, Node, NodeExt, Parse, Spanned, View};

pub fn lower(_: &str, parse: &Parse, _: &Wishes) -> Lowered {
    let root = &parse.root();
    let mut collector = Collector::new(root, as_written);
    let directives = directives_of(root);
    let with = |keyword: &'static str| directives.iter().filter(move |own| own.0.text() == keyword).map(|own| &own.1);
    let error = collector.add_terminal("error", "error");
    collector.out.declared.error_token = collector.symbol(error).and_then(Symbol::terminal);
    for token in with("%terminals").flat_map(listed) {
        collector.resolve(token, Usage::Declaration);
    }
    let heads: FxHashSet<&str> =
        View::from(root).all(Kind::Rule).filter_map(|own| Some(own.first(Kind::Head)?.name()?.text())).collect();
    // The first line binds tightest. A tie under `%nonassoc` is fatal, and so stays a conflict.
    for (keyword, directive) in directives.iter().rev() {
        let Some(own) = associativity(keyword.text()) else { continue };
        let (rules, tokens): (Vec<View>, Vec<View>) = listed(directive).partition(|own| heads.contains(own.text()));
        for rule in rules {
            refuse(
                &mut collector,
                rule.span(),
                format!("only a terminal can have a precedence, and `{}` is a rule", rule.text()),
            );
        }
        let entries: Vec<_> =
            tokens.into_iter().map(|token| (collector.resolve(token, Usage::Declaration), token.span())).collect();
        collector.declare_level(
            if own == Associativity::NonAssociative { Associativity::Unspecified } else { own },
            &entries,
        );
    }
    read_rules(&mut collector, root, parse, true);
    if with("%goal").next().is_some() {
        let first = std::mem::take(&mut collector.written.starts);
        with("%goal").flat_map(listed).for_each(|token| collector.declare_start(token));
        if collector.written.starts.is_empty() {
            collector.written.starts = first;
        }
    }
    with("%typeof").for_each(|directive| read_types(&mut collector, directive));
    let first_rule = root.node(Kind::Rule).map_or(usize::MAX, |own| own.span().start);
    for (keyword, _) in &directives {
        if !BEAVER_DIRECTIVES.iter().any(|own| own.0 == keyword.text()) {
            collector.report_unknown_directive(keyword, BEAVER_DIRECTIVES.iter().map(|own| own.0), false);
        } else if keyword.span().start > first_rule {
            refuse(&mut collector, keyword.span(), format!("`{}` must come before the rules", keyword.text()));
        }
    }
    report_symbols(&mut collector);
    collector.finish(Generator::Beaver)
}

fn read_types(collector: &mut Collector, directive: &Node) {
    let tag = View::from(directive).first(Kind::Literal).map_or("", |own| own.text().trim_matches('"'));
    for token in listed(directive) {
        let (span, text) = (token.span(), token.text());
        let Some((name, symbol)) = collector.known(token).and_then(|name| Some((name, collector.symbol(name)?))) else {
            if !collector.unread_words.contains(text) {
                collector.report(Finding::error(
                    Code::UndefinedSymbol,
                    span,
                    format!("`{text}` has no rule and is not a token"),
                ));
            }
            continue;
        };
        collector.out.map.note(span.clone(), name, Usage::Mention);
        if collector.out.declared.types.insert(symbol, tag.into()).is_some() {
            refuse(collector, span, format!("`{text}` already has a type"));
        } else if symbol.terminal().is_some_and(|own| !collector.is_used[own]) && !collector.is_in_unread_text(name) {
            refuse(collector, span, format!("no rule uses `{text}`, so it cannot have a type"));
        }
    }
}
