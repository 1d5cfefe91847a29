//! Fixes for the small findings.

use itertools::Itertools;
use rowan::Direction;

use super::Assist;
use super::declaring::declarations_end;
use crate::finding::{Code, Finding, Severity};
use crate::grammar::{Site, Symbol};
use crate::ide::Snapshot;
use crate::ide::definitions::{end_with_comment, statement};
use crate::ide::findings::ALLOW_MARKER;
use crate::ide::writer::habits::Habits;
use crate::ide::writer::layout::{Layout, Line};
use crate::ide::writer::removal;
use crate::lower::Usage;
use crate::rewrite::duplicate;
use crate::syntax::{Dialect, Kind, Node, NodeExt, Spanned, bnf};
use crate::text::{Edit, line_break, line_start};

/// Adds an empty rule below the one that uses the name.
pub fn define_rule(snapshot: &Snapshot, finding: &Finding) -> Option<Assist> {
    let root = snapshot.parse.root();
    let user =
        root.enclosing(&finding.span, Kind::Symbol)?.ancestors().filter(|node| node.kind() == Kind::Rule).last()?;
    let definitions = snapshot.definitions(&root, snapshot.defined_by(&user)?);
    let habits = Habits::of(snapshot, &root);
    let layout = Layout::of(snapshot, &definitions, &habits)?;
    let name = &snapshot.text[finding.span.clone()];
    let last = definitions.last()?;
    let end = end_with_comment(last);
    let rule = layout.rule(Some(name), &[Line { text: habits.empty().to_owned(), ..Line::default() }]);
    Some(Assist::plain(format!("Define the rule `{name}`"), vec![Edit::insert(end, layout.between_rules() + &rule)]))
}

pub fn declare_token(snapshot: &Snapshot, finding: &Finding) -> Option<Assist> {
    let root = snapshot.parse.root();
    root.enclosing(&finding.span, Kind::Alternative).filter(|_| snapshot.dialect() != Dialect::Lezer)?;
    let (name, line_break) = (&snapshot.text[finding.span.clone()], line_break(&snapshot.text));
    let is_list =
        |directive: &_| NodeExt::token(directive, Kind::Keyword).is_some_and(|keyword| keyword.text() == "%token");
    let edit = match root.nodes(Kind::Directive).filter(is_list).last() {
        Some(last) => Edit::insert(
            end_with_comment(&last),
            format!("{line_break}{}", snapshot.parse.declaration(&format!("%token {name}"))),
        ),
        // In a BNF file, a first `%token` would make every other bare terminal undefined.
        None if snapshot.dialect() == Dialect::Bnf => return None,
        None => Edit::insert(declarations_end(snapshot, &root)?, format!("%token {name}{line_break}")),
    };
    Some(Assist::plain(format!("Declare `{name}` as a token"), vec![edit]))
}

pub fn remove_rule(snapshot: &Snapshot, finding: &Finding) -> Option<Assist> {
    let (root, map) = (snapshot.parse.root(), snapshot.map());
    let name = map.occurrence_at(finding.span.start)?.name;
    let definitions = snapshot.definitions(&root, name);
    let mut uses = map.occurrences_of(name).filter(|occurrence| occurrence.usage == Usage::Element);
    if uses.any(|occurrence| !definitions.iter().any(|node| node.span().contains(&occurrence.span.start))) {
        return None;
    }
    let mut edits = removal::mentions(snapshot, &root, map.names[name].symbol.and_then(Symbol::rule).as_slice());
    edits.extend(definitions.iter().map(|node| removal::item(&snapshot.text, node.span())));
    Some(Assist::plain(format!("Remove the unused rule `{}`", map.names[name].text), removal::without_overlaps(edits)))
}

/// For a file that is written from the bottom up.
pub fn make_start(snapshot: &Snapshot, finding: &Finding) -> Option<Assist> {
    let root = snapshot.parse.root();
    let names_start = bnf::directives(&root)
        .any(|directive| directive.token(Kind::Keyword).is_some_and(|own| own.text() == "%start"));
    let at = declarations_end(snapshot, &root).filter(|_| !names_start && snapshot.dialect() != Dialect::Lezer)?;
    let name = &snapshot.text[finding.span.clone()];
    Some(Assist::plain(
        format!("Make `{name}` the start symbol"),
        vec![Edit::insert(at, snapshot.parse.declaration(&format!("%start {name}")) + line_break(&snapshot.text))],
    ))
}

pub fn remove_declaration(snapshot: &Snapshot, finding: &Finding) -> Option<Assist> {
    let symbol = snapshot.parse.root().enclosing(&finding.span, Kind::Symbol)?;
    let name = &snapshot.text[finding.span.clone()];
    let is_precedence = finding.code == Code::UnusedPrecedence;
    let title = if is_precedence {
        format!("Remove the precedence of `{name}`")
    } else {
        format!("Remove the declaration of `{name}`")
    };
    let (removal, directive) = (removal::listed_symbol(&snapshot.text, &symbol, true)?, symbol.parent()?);
    let keeps_token = is_precedence && snapshot.dialect() == Dialect::Yacc;
    let edits = match keeps_token.then(|| remaining_declaration(snapshot, &symbol)).flatten() {
        None => vec![removal],
        Some(rest) if removal.span.contains(&directive.span().start) => vec![Edit::replace(directive.span(), rest)],
        Some(rest) => {
            vec![removal, Edit::insert(end_with_comment(&directive), format!("{}{rest}", line_break(&snapshot.text)))]
        }
    };
    Some(Assist::plain(title, edits))
}

/// What a precedence line says of a token besides its precedence: that it is one, its `<type>` and its number.
fn remaining_declaration(snapshot: &Snapshot, symbol: &Node) -> Option<String> {
    let tokens = |direction| symbol.siblings_with_tokens(direction).skip(1).filter(|part| !part.kind().is_trivia());
    let tag = tokens(Direction::Prev).find(|part| part.kind() == Kind::Tag);
    let number = tokens(Direction::Next).next().filter(|part| part.kind() == Kind::Number);
    let (map, name) = (snapshot.map(), &snapshot.text[symbol.span()]);
    let occurrences = map.occurrences_of(map.occurrence_at(symbol.span().start)?.name);
    let is_declared =
        name.starts_with(['\'', '"']) || occurrences.filter(|other| other.usage == Usage::Declaration).count() > 1;
    let is_needed = !is_declared || tag.is_some() || number.is_some();
    is_needed.then(|| format!("%token {}", tag.into_iter().chain([symbol.clone().into()]).chain(number).join(" ")))
}

pub fn remove_duplicate(snapshot: &Snapshot, finding: &Finding) -> Option<Assist> {
    remove_duplicates(snapshot, &[finding])
}

pub fn remove_duplicates(snapshot: &Snapshot, findings: &[&Finding]) -> Option<Assist> {
    let root = snapshot.parse.root();
    let place = |finding: &&Finding| Some((snapshot.rule_at(&root, &finding.span)?, Site::new(finding.index?)));
    let places: Vec<_> = findings.iter().map(place).collect::<Option<_>>()?;
    let rewrite =
        Some(duplicate::remove(snapshot.analysis(), &places)).filter(|rewrite| !rewrite.changed.is_empty())?;
    let title = match places.len() {
        1 => "Remove the duplicate alternative".to_owned(),
        count => format!("Remove {count} duplicate alternatives"),
    };
    Some(Assist::rewriting(snapshot, title, &rewrite))
}

/// Puts `grammar-ls: allow CODE` above the rule.
pub fn allow(snapshot: &Snapshot, finding: &Finding) -> Option<Assist> {
    let holders = snapshot
        .parse
        .root()
        .token_at(finding.span.start)
        .filter(|_| finding.severity != Severity::Error)?
        .parent_ancestors();
    let item = holders
        .filter(|node| matches!(node.kind(), Kind::Rule | Kind::Directive | Kind::Prose))
        .reduce(|inner, outer| if outer.kind() == Kind::Rule { outer } else { inner })?;
    let start = statement(&item).span().start;
    let before = &snapshot.text[line_start(&snapshot.text, start)..start];
    let remark = format!("{ALLOW_MARKER} {}", finding.code.name());
    let (comment, line_break) = (snapshot.parse.comment(&remark), line_break(&snapshot.text));
    let comment = match before.trim() {
        "" => format!("{comment}{line_break}{before}"),
        _ if snapshot.dialect() == Dialect::Bnf => format!("{line_break}{comment}{line_break}"),
        _ => format!("{line_break}/* {remark} */ "),
    };
    Some(Assist::plain(format!("Allow {} here", finding.code.name()), vec![Edit::insert(start, comment)]))
}
