//! What is said about the thing under the pointer. Nothing here waits for an automaton, except that a hover on an
//! operator with a precedence needs one to say what that decided.

mod choice;
mod markup;
mod rule;
mod terminal;
#[cfg(test)]
mod tests;
mod value;

use markup::Markup;

use crate::document::Snapshot;
use crate::findings::lr;
use crate::grammar::{Grammar, Symbol, Terminals};
use crate::render::phrase;
use crate::syntax::{Kind, NodeExt, Spanned, Token};
use crate::text::Span;

pub struct Hover {
    pub span: Span,
    pub text: String,
}

pub fn hover(snapshot: &Snapshot, offset: usize, markdown: bool) -> Option<Hover> {
    let root = snapshot.parse.root();
    let mut page = Markup::new(markdown);
    let under = root.token_at(offset).filter(|token| !token.kind().is_trivia());
    let occurrence =
        snapshot.map().occurrence_at(offset).filter(|occurrence| offset < occurrence.span.end || under.is_none());
    let span = match (occurrence, under) {
        (Some(occurrence), _) => {
            rule::definition(snapshot, &root, occurrence.name, &mut page);
            if let Some((other, name)) = super::across::definition(snapshot, offset) {
                let own = other.map().occurrence_at(name.start).map(|own| own.name);
                own.into_iter().for_each(|own| rule::definition(&other, &other.parse.root(), own, &mut page));
            }
            match snapshot.map().symbol_of(occurrence) {
                Some(Symbol::Rule(rule)) => rule::sets(snapshot, rule, &mut page),
                Some(Symbol::Terminal(terminal)) => terminal::describe(snapshot, terminal, &mut page),
                None => {}
            }
            occurrence.span.clone()
        }
        (None, Some(token)) if let Some(span) = value::describe(snapshot, &token, offset, &mut page) => span,
        (None, Some(token)) => {
            describe_sign(snapshot, &token, &mut page);
            token.span()
        }
        (None, None) => offset..offset,
    };
    draw_conflict(snapshot, offset, &mut page);
    Some(Hover { span, text: page.finish()? })
}

fn describe_sign(snapshot: &Snapshot, token: &Token, page: &mut Markup) {
    match (token.kind(), snapshot.parse.notation()) {
        (Kind::Arrow, Some(notation)) => {
            page.paragraph(page.bold("How this file is read"));
            let written = snapshot.written();
            let starts =
                written.starts.iter().map(|&start| format!("start symbol: {}", page.code(&written.rules[start].name)));
            let entries: Vec<String> = notation.describe().into_iter().chain(starts).collect();
            page.list(entries);
            page.paragraph(format!("{} overrides it.", page.code("%notation")));
        }
        (Kind::Keyword, _) => {
            let meaning = snapshot.dialect().directives.iter().find(|(name, _)| *name == token.text());
            meaning.into_iter().for_each(|(name, meaning)| page.paragraph(format!("{}: {meaning}", page.code(name))));
        }
        _ => choice::describe(snapshot, token, page),
    }
}

/// The trees of the first conflict whose finding is here, if they have been found.
fn draw_conflict(snapshot: &Snapshot, offset: usize, page: &mut Markup) {
    let Some(table) = snapshot.checks().bottom_up.and_then(|algorithm| snapshot.analysis().lr_if_ready(algorithm))
    else {
        return;
    };
    let mut all = table.explanations_if_ready().iter();
    if let Some((_, Some(explanation))) =
        all.find(|(group, _)| lr::span(snapshot, group.culprit, false).contains(&offset))
    {
        page.paragraph(format!("{}: two derivations", page.bold("Conflict")));
        page.block("text", &lr::drawing(snapshot.analysis().bottom_up(), explanation));
    }
}

fn names<'a>(grammar: &'a Grammar, set: &Terminals) -> Vec<&'a str> {
    let mut names: Vec<&str> =
        phrase::ordered(set.iter()).into_iter().map(|terminal| phrase::terminal(grammar, terminal)).collect();
    names.dedup();
    names
}
