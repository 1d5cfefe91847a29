//! Fixes for the small findings.

use itertools::Itertools;
use rowan::Direction;

use crate::dialect::Tokens;
use crate::document::Snapshot;
use crate::document::definitions::{end_with_comment, statement};
use crate::finding::{Code, Finding, Problem, Severity};
use crate::findings::ALLOW_MARKER;
use crate::fix::Fix;
use crate::fix::declaring::declare;
use crate::fix::writer::conventions::Conventions;
use crate::fix::writer::layout::{Layout, Line};
use crate::fix::writer::removal;
use crate::grammar::{RuleId, Site, Symbol};
use crate::lower::Usage;
use crate::rewrite::duplicate;
use crate::syntax::{Kind, Node, NodeExt, Spanned, bnf};
use crate::text::{Edit, line_break, line_start};

/// Adds an empty rule below the one that uses the name.
pub fn define_rule(snapshot: &Snapshot, finding: &Finding) -> Option<Fix> {
    let root = snapshot.parse.root();
    let user =
        root.enclosing(&finding.span, Kind::Symbol)?.ancestors().filter(|node| node.kind() == Kind::Rule).last()?;
    let definitions = snapshot.definitions(&root, snapshot.defined_by(&user)?);
    let conventions = Conventions::of(snapshot, &root);
    let layout = Layout::of(snapshot, &definitions, &conventions)?;
    // A generator that has no empty rule would refuse this one.
    snapshot.dialect().empty?;
    let name = &snapshot.text[finding.span.clone()];
    let last = definitions.last()?;
    let end = end_with_comment(last);
    let rule = layout.rule(Some(name), &[Line { text: conventions.empty().to_owned(), ..Line::default() }]);
    Some(Fix::plain(format!("Define the rule `{name}`"), vec![Edit::insert(end, layout.between_rules() + &rule)]))
}

pub fn declare_token(snapshot: &Snapshot, finding: &Finding) -> Option<Fix> {
    let root = snapshot.parse.root();
    if snapshot.dialect().tokens == Tokens::Defined || root.enclosing(&finding.span, Kind::Alternative).is_none() {
        return None;
    }
    let (name, line_break) = (&snapshot.text[finding.span.clone()], line_break(&snapshot.text));
    let is_list =
        |directive: &_| NodeExt::token(directive, Kind::Keyword).is_some_and(|keyword| keyword.text() == "%token");
    let directive = format!("%token {name}");
    let edit = match root.nodes(Kind::Directive).filter(is_list).last() {
        Some(last) => {
            Edit::insert(end_with_comment(&last), line_break.to_owned() + &snapshot.parse.declaration(&directive))
        }
        // A first `%token` would make every other bare terminal undefined.
        None if snapshot.dialect().tokens == Tokens::AllOrNone => return None,
        None => declare(snapshot, &directive)?,
    };
    Some(Fix::plain(format!("Declare `{name}` as a token"), vec![edit]))
}

pub fn remove_rule(snapshot: &Snapshot, finding: &Finding) -> Option<Fix> {
    let (root, map) = (snapshot.parse.root(), snapshot.map());
    let name = map.occurrence_at(finding.span.start)?.name;
    let definitions = snapshot.definitions(&root, name);
    let mut uses = map.occurrences_of(name).filter(|occurrence| occurrence.usage == Usage::Element);
    if uses.any(|occurrence| !definitions.iter().any(|node| node.span().contains(&occurrence.span.start))) {
        return None;
    }
    let mut edits = removal::mentions(snapshot, &root, map.names[name].symbol.and_then(Symbol::rule).as_slice());
    edits.extend(definitions.iter().map(|node| removal::item(&snapshot.text, node.span())));
    Some(Fix::plain(format!("Remove the unused rule `{}`", map.names[name].text), removal::without_overlaps(edits)))
}

/// For a file that is written from the bottom up.
pub fn make_start(snapshot: &Snapshot, finding: &Finding) -> Option<Fix> {
    let (keyword, name) = (snapshot.dialect().start_directive?, &snapshot.text[finding.span.clone()]);
    let names_start = |directive: Node| directive.token(Kind::Keyword).is_some_and(|own| own.text() == keyword);
    if bnf::directives(&snapshot.parse.root()).any(names_start) {
        return None;
    }
    let edit = declare(snapshot, &format!("{keyword} {name}"))?;
    Some(Fix::plain(format!("Make `{name}` the start symbol"), vec![edit]))
}

pub fn remove_declaration(snapshot: &Snapshot, finding: &Finding) -> Option<Fix> {
    let symbol = snapshot.parse.root().enclosing(&finding.span, Kind::Symbol)?;
    let name = &snapshot.text[finding.span.clone()];
    let is_precedence = finding.code() == Code::UnusedPrecedence;
    let title = format!("Remove the {} of `{name}`", if is_precedence { "precedence" } else { "declaration" });
    let (removal, directive) = (removal::listed_symbol(&snapshot.text, &symbol, true)?, symbol.parent()?);
    let keeps_token = is_precedence && snapshot.dialect().tokens == Tokens::Declared;
    let edits = match keeps_token.then(|| remaining_declaration(snapshot, &symbol)).flatten() {
        None => vec![removal],
        Some(rest) if removal.span.contains(&directive.span().start) => vec![Edit::replace(directive.span(), rest)],
        Some(rest) => {
            vec![removal, Edit::insert(end_with_comment(&directive), format!("{}{rest}", line_break(&snapshot.text)))]
        }
    };
    Some(Fix::plain(title, edits))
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

pub fn remove_duplicates(snapshot: &Snapshot, problems: &[&Problem]) -> Option<Fix> {
    let place =
        |problem: &&Problem| if let Problem::Duplicate(rule, site) = **problem { Some((rule, site)) } else { None };
    let places: &[(RuleId, Site)] = &problems.iter().filter_map(place).collect_vec();
    let rewrite = Some(duplicate::remove(snapshot.analysis(), places)).filter(|rewrite| !rewrite.changed.is_empty())?;
    let title = match places.len() {
        1 => "Remove the duplicate alternative".to_owned(),
        count => format!("Remove {count} duplicate alternatives"),
    };
    Some(Fix::rewriting(snapshot, title, &rewrite))
}

/// Puts `grammar-ls: allow CODE` above the rule.
pub fn allow(snapshot: &Snapshot, finding: &Finding) -> Option<Fix> {
    if finding.severity == Severity::Error {
        return None;
    }
    let holders = snapshot.parse.root().token_at(finding.span.start)?.parent_ancestors();
    let item = holders
        .filter(|node| matches!(node.kind(), Kind::Rule | Kind::Directive | Kind::Prose))
        .reduce(|inner, outer| if outer.kind() == Kind::Rule { outer } else { inner })?;
    let start = statement(&item).span().start;
    let before = &snapshot.text[line_start(&snapshot.text, start)..start];
    let remark = format!("{ALLOW_MARKER} {}", finding.code().name());
    let (comment, line_break) = (snapshot.parse.comment(&remark), line_break(&snapshot.text));
    let comment = match before.trim() {
        "" => format!("{comment}{line_break}{before}"),
        _ if snapshot.parse.reading().is_some() => format!("{line_break}{comment}{line_break}"),
        _ => format!("{line_break}/* {remark} */ "),
    };
    Some(Fix::plain(format!("Allow {} here", finding.code().name()), vec![Edit::insert(start, comment)]))
}
