//! Settle a conflict with `!precedence` or `~ambiguity` markers.

use std::collections::BTreeMap;

use itertools::Itertools;

use super::operators::{Usual, family, with_groupings};
use crate::analysis::lr::Item;
use crate::analysis::lr::groups::ConflictGroup;
use crate::document::Snapshot;
use crate::findings::lr;
use crate::fix::effects::{if_it_helps, is_ambiguity};
use crate::fix::{Fix, Rank, declaring};
use crate::grammar::{Associativity, ProductionId, RuleId, Symbol};
use crate::lower::NameKind;
use crate::render::phrase;
use crate::rewrite::operators;
use crate::syntax::{Kind, NodeExt, Spanned};
use crate::text::{Edit, line_break};

/// A group with more pairs than this would need markers all over the grammar.
const MOST_PAIRS: usize = 400;

fn can_be_marked(snapshot: &Snapshot, group: &ConflictGroup) -> bool {
    snapshot.dialect().has_markers && group.pairs.len() <= MOST_PAIRS
}

/// The edit that puts `marker` at the item's dot.
fn at_dot(snapshot: &Snapshot, item: Item, marker: &str) -> Edit {
    let span = lr::span(snapshot, item, true);
    match snapshot.analysis().bottom_up().items.next(item) {
        Some(_) => Edit::insert(span.start, format!("{marker} ")),
        None => Edit::insert(span.end, format!(" {marker}")),
    }
}

fn fresh_marker(snapshot: &Snapshot, stem: &str, chosen: &[String]) -> String {
    let labels = snapshot.map().names.iter().filter(|named| named.kind == NameKind::Label).map(|named| &*named.text);
    let taken = labels.chain(chosen.iter().map(String::as_str));
    declaring::fresh_name(stem, |name| taken.clone().contains(name))
}

/// Adds entries at the end of `@precedence`, where they bind loosest, or else makes the block.
fn declare(snapshot: &Snapshot, entries: &[String]) -> Option<Edit> {
    let root = snapshot.parse.root();
    let (entries, line_break) = (entries.join(", "), line_break(&snapshot.text));
    let block = root
        .nodes(Kind::Directive)
        .find(|node| node.token(Kind::Keyword).is_some_and(|keyword| keyword.text() == "@precedence"));
    Some(match block.and_then(|block| block.tokens().filter(|token| token.kind() != Kind::Close).last()) {
        Some(last) => {
            Edit::insert(last.span().end, format!("{} {entries}", if last.kind() == Kind::Open { "" } else { "," }))
        }
        None => Edit::insert(
            declaring::above_comments(snapshot, &root.first_child()?),
            format!("@precedence {{ {entries} }}{line_break}{line_break}"),
        ),
    })
}

fn offer(snapshot: &Snapshot, title: String, edits: impl Iterator<Item = Edit>) -> Option<Fix> {
    if_it_helps(snapshot, Fix::trying(snapshot, title, edits.unique_by(|edit| edit.span.start).collect()))
}

/// One level for each kind of operator, in the usual order.
pub fn for_operators(snapshot: &Snapshot, group: &ConflictGroup) -> Option<Fix> {
    let input = snapshot.analysis().bottom_up();
    let operand = group.operand(input).filter(|_| can_be_marked(snapshot, group))?;
    let direct = family(snapshot, group).into_iter().filter(|other| other.operand(input).is_some());
    let mut levels: BTreeMap<_, Vec<Item>> = BTreeMap::new();
    for item in direct.flat_map(|group| &group.pairs).flat_map(|pair| [pair.reduce, pair.rival]).unique() {
        let usual = Usual::of(input, item, operand)?;
        let (precedence, whole) = (usual.level()?, lr::span(snapshot, item - input.items.dot(item), false));
        if !snapshot.text[whole].split_whitespace().any(|word| word.starts_with('!')) {
            let level = (std::cmp::Reverse(precedence.level), precedence.associativity == Associativity::Right);
            levels.entry(level).or_default().push(usual.operator);
        }
    }
    // New entries bind loosest, which is the usual order only if no operator of this rule has a marker yet.
    let is_beside_others = has_marked_operator(snapshot, operand);
    let (mut names, mut entries, mut edits) = (Vec::new(), Vec::new(), Vec::new());
    for ((level, is_right), items) in levels {
        let name = fresh_marker(snapshot, operators::level_name(level.0), &names);
        edits.extend(items.into_iter().map(|item| at_dot(snapshot, item, &format!("!{name}"))));
        entries.push(format!("{name} {}", if is_right { "@right" } else { "@left" }));
        names.push(name);
    }
    let tokens = phrase::terminals(&input.grammar, &group.terminals, "and");
    let title = match is_beside_others {
        true => format!("Add `!precedence` markers for {tokens}, looser than those that exist"),
        false => format!("Add the usual `!precedence` markers for {tokens}"),
    };
    let fix = offer(snapshot, title, std::iter::once(declare(snapshot, &entries)?).chain(edits))?;
    Some(match is_beside_others {
        true => fix.at_best(Rank::Other),
        false => with_groupings(fix, snapshot, &input.grammar.rules[operand].name, |_| true),
    })
}

fn has_marked_operator(snapshot: &Snapshot, operand: RuleId) -> bool {
    let grammar = &snapshot.analysis().bottom_up().grammar;
    let is_operation = |&production: &ProductionId| matches!(grammar.rhs(production), [first, .., last] if [first, last].contains(&&Symbol::Rule(operand)));
    let text = |production: ProductionId| &snapshot.text[snapshot.span(grammar.productions[production].site)];
    let mut words = grammar.productions.indices().filter(is_operation).flat_map(|own| text(own).split_whitespace());
    words.any(|word| word.starts_with('!'))
}

/// Where the grammar is ambiguous, the shift wins, or of two reductions the earlier.
pub fn for_one_side(snapshot: &Snapshot, group: &ConflictGroup) -> Option<Fix> {
    let input = snapshot.analysis().bottom_up();
    if !can_be_marked(snapshot, group) || group.operand(input).is_some() || !is_ambiguity(snapshot, group) {
        return None;
    }
    let word = input.grammar.terminals[*group.terminals.first()?].name.trim_matches(['"', '\'']);
    let is_keyword = group.is_shift_reduce && word.chars().all(char::is_alphabetic);
    let name = fresh_marker(snapshot, if is_keyword { word } else { "preferred" }, &[]);
    let title = format!("Prefer `{}` with a `!{name}` marker", phrase::item(input, group.pairs[0].rival));
    let markers = group.pairs.iter().map(|pair| at_dot(snapshot, pair.rival, &format!("!{name}")));
    offer(snapshot, title, std::iter::once(declare(snapshot, std::slice::from_ref(&name))?).chain(markers))
}

pub fn for_both_sides(snapshot: &Snapshot, group: &ConflictGroup) -> Option<Fix> {
    if !can_be_marked(snapshot, group) {
        return None;
    }
    let marker = format!("~{}", fresh_marker(snapshot, "either", &[]));
    let markers =
        group.pairs.iter().flat_map(|pair| [pair.rival, pair.reduce]).map(|item| at_dot(snapshot, item, &marker));
    offer(snapshot, format!("Let the parser try both ways with `{marker}` markers"), markers)
}
