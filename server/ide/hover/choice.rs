//! The hover of `|` and of EBNF operators: the tokens that predict each way.

use super::markup::Markup;
use super::names;
use crate::document::Snapshot;
use crate::findings::written_text;
use crate::grammar::{ProductionId, Role};
use crate::render::phrase;
use crate::syntax::{Kind, Node, Spanned, Token};
use crate::text::Span;

pub fn describe(snapshot: &Snapshot, token: &Token, page: &mut Markup) {
    let Some(parent) = token.parent() else { return };
    match token.kind() {
        Kind::Pipe => {
            let mut later =
                std::iter::successors(token.next_sibling_or_token(), |element| element.next_sibling_or_token());
            let next = later.find_map(|element| element.into_node());
            next.into_iter().for_each(|next| alternative(snapshot, &next, token, page));
        }
        Kind::Empty | Kind::Arrow => {
            let own = parent.ancestors().chain(parent.children()).find(|node| node.kind() == Kind::Alternative);
            own.into_iter().for_each(|own| alternative(snapshot, &own, token, page));
        }
        Kind::Open | Kind::Close | Kind::Quantifier if matches!(parent.kind(), Kind::Group | Kind::Repeat) => {
            let is_repeated = |outer: &Node| outer.kind() == Kind::Repeat && parent.kind() == Kind::Group;
            let whole = parent.parent().filter(is_repeated).unwrap_or(parent);
            operator(snapshot, &whole.span(), page);
        }
        _ => {}
    }
}

fn predicted(snapshot: &Snapshot, title: &str, productions: &[ProductionId], page: &mut Markup) {
    let top_down = snapshot.analysis().top_down();
    let mut set = top_down.grammar.no_terminals();
    productions.iter().for_each(|&production| set.add_all(&top_down.sets.predict(&top_down.grammar, production)));
    page.set(title, names(&top_down.grammar, &set));
}

fn alternative(snapshot: &Snapshot, node: &Node, sign: &Token, page: &mut Markup) {
    let grammar = &snapshot.analysis().top_down().grammar;
    // An alternative without text is placed on the sign before it.
    let (start, end) = if node.span().is_empty() {
        (sign.span().start, sign.span().end)
    } else {
        (node.span().start, node.span().end)
    };
    let is_here = |production: &ProductionId| {
        Some(snapshot.span(grammar.productions[*production].site))
            .filter(|span| span.start == start && span.end <= end)
            .map(|span| span.end)
    };
    let here = grammar.productions.indices().filter(|production| is_here(production).is_some());
    let fit = |production: &ProductionId| (is_here(production), !grammar.is_helper(grammar.lhs(*production)));
    let Some(production) = here.rev().max_by_key(fit) else {
        return;
    };
    let text = written_text(snapshot, grammar, production);
    page.paragraph(format!("alternative {}", page.code(&text)));
    predicted(snapshot, "Predicted by", &[production], page);
}

fn operator(snapshot: &Snapshot, span: &Span, page: &mut Markup) {
    let grammar = &snapshot.analysis().top_down().grammar;
    // `x+` has two helpers, and the later one decides whether to repeat.
    let Some(helper) = grammar.rules.iter().rfind(|rule| rule.role != Role::Named && snapshot.span(rule.site) == *span)
    else {
        return;
    };
    let (skips, bodies): (Vec<ProductionId>, Vec<ProductionId>) =
        helper.productions.iter().copied().partition(|&production| grammar.is_skip(production));
    page.paragraph(page.code(&phrase::excerpt(&snapshot.text[span.clone()])));
    let (enter, pass) = if matches!(helper.role, Role::Repetition(_)) {
        ("Repeated on", "Left on")
    } else {
        ("Entered on", "Skipped on")
    };
    predicted(snapshot, enter, &bodies, page);
    if !skips.is_empty() {
        predicted(snapshot, pass, &skips, page);
    }
}
