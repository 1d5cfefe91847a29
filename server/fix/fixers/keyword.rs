//! Turns a token for one word into a specialisation of the token for names.

use itertools::Itertools;

use crate::document::Snapshot;
use crate::finding::{Finding, Problem};
use crate::fix::Fix;
use crate::fix::writer::removal;
use crate::grammar::Symbol;
use crate::syntax::{Kind, Node, NodeExt, Spanned};
use crate::text::{Edit, line_break};

pub fn specialize(snapshot: &Snapshot, finding: &Finding) -> Option<Fix> {
    let Problem::Keyword(keyword) = &finding.problem else { return None };
    let (root, map, text) = (snapshot.parse.root(), snapshot.map(), &*snapshot.text);
    let (name, word) = (&snapshot.written().terminals[keyword.name].name, &keyword.word);
    let arguments = format!("<{name}, {word:?}>");
    let is_own = |node: &Node| {
        let occurrence = node.name().and_then(|name| map.occurrence_at(name.span().start));
        occurrence.and_then(|occurrence| map.symbol_of(occurrence)) == Some(Symbol::Terminal(keyword.token))
    };
    let own = root.descendants().filter(|node| matches!(node.kind(), Kind::Symbol | Kind::Head) && is_own(node));
    let (mut edits, mut literals, mut props) = (Vec::new(), Vec::new(), String::new());
    for node in own {
        let (parent, block) = (node.parent()?, node.ancestors().find(|outer| is_directive(outer, "@tokens")));
        match (node.kind(), block) {
            (Kind::Head, Some(block)) if parent.kind() == Kind::Rule => {
                let rule = format!("{0}{0}{1} {{ @specialize{arguments} }}", line_break(text), node.text());
                edits.extend([removal::item(text, parent.span()), Edit::insert(block.span().end, rule)]);
            }
            // A literal that is listed among the tokens has a node in the tree.
            (Kind::Head, Some(_)) if node.node(Kind::Props).is_none() => {
                props = format!("[@name={word:?}]");
                edits.push(removal::item(text, node.span()));
            }
            (Kind::Symbol, Some(_)) if parent.kind() == Kind::Directive => edits.push(unlist(text, &parent, &node)),
            (Kind::Symbol, _) if node.token(Kind::Literal).is_none() && !is_in_token(&node) => {}
            (Kind::Symbol, None) if !is_in_token(&node) => literals.push(node.span()),
            _ => return None,
        }
    }
    edits.extend(literals.into_iter().map(|span| Edit::replace(span, format!("@specialize{props}{arguments}"))));
    let fix = Fix::trying(snapshot, format!("Write it as `@specialize{arguments}`"), removal::without_overlaps(edits));
    let is_sound = fix.outcome()?.after.lowered().errors().count() <= snapshot.lowered().errors().count();
    is_sound.then_some(fix)
}

fn is_directive(node: &Node, keyword: &str) -> bool {
    node.kind() == Kind::Directive && node.token(Kind::Keyword).is_some_and(|own| own.text() == keyword)
}

fn is_in_token(node: &Node) -> bool {
    node.ancestors().any(|outer| is_directive(&outer, "@tokens") || is_directive(&outer, "@local"))
}

/// Takes an entry out of a `@precedence`, or the whole of it if nothing is left to order.
fn unlist(text: &str, list: &Node, entry: &Node) -> Edit {
    let entries = list.nodes(Kind::Symbol).collect_vec();
    match entries.iter().position(|other| other == entry) {
        _ if entries.len() <= 2 => removal::item(text, list.span()),
        Some(index @ 1..) => Edit::delete(entries[index - 1].span().end..entry.span().end),
        _ => Edit::delete(entry.span().start..entries[1].span().start),
    }
}
