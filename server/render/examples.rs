//! A conflict's two derivations on one line each, with brackets where they differ.

use itertools::Itertools;

use super::phrase;
use crate::analysis::explain::Example;
use crate::grammar::{Grammar, Symbol, Visit};

/// A node as the leaves that it covers.
#[derive(Clone, Copy, PartialEq)]
struct Phrase {
    symbol: Symbol,
    start: usize,
    end: usize,
    depth: usize,
}

fn phrases(example: &Example) -> Vec<Phrase> {
    let (mut found, mut open, mut leaves) = (Vec::new(), Vec::new(), 0);
    for visit in example.tree.walk() {
        match visit {
            Visit::Enter(node) if example.tree[node].production.is_none() => leaves += 1,
            Visit::Enter(_) => open.push(leaves),
            Visit::Leave(node) if example.tree[node].production.is_some() => {
                let start = open.pop().expect("a node is left after it is entered");
                found.push(Phrase { symbol: example.tree[node].symbol, start, end: leaves, depth: open.len() });
            }
            Visit::Leave(_) => {}
        }
    }
    found
}

/// The leaves with the conflict point.
pub fn form(grammar: &Grammar, example: &Example) -> String {
    bracketed(grammar, example, &[], false)
}

/// Both trees of an ambiguity. Where brackets alone would look the same, they carry their rules' names.
pub fn groupings(grammar: &Grammar, examples: &[Example; 2]) -> [String; 2] {
    let all = [phrases(&examples[0]), phrases(&examples[1])];
    let length = examples[0].tree.leaves().count();
    let own = |side: usize, alike: &dyn Fn(&Phrase, &Phrase) -> bool| -> Vec<Phrase> {
        all[side].iter().filter(|phrase| !all[1 - side].iter().any(|other| alike(phrase, other))).copied().collect()
    };
    let by_extent = [0, 1].map(|side| {
        let differing = own(side, &|one, other| (one.start, one.end) == (other.start, other.end)).into_iter();
        let inner = differing.filter(|phrase| (2..length).contains(&(phrase.end - phrase.start)));
        inner.unique_by(|phrase| (phrase.start, phrase.end)).collect_vec()
    });
    if by_extent.iter().all(|phrases| !phrases.is_empty()) {
        return [0, 1].map(|side| bracketed(grammar, &examples[side], &by_extent[side], false));
    }
    let by_name = [0, 1].map(|side| {
        let differing =
            own(side, &|one, other| (one.symbol, one.start, one.end) == (other.symbol, other.start, other.end));
        let near = differing.into_iter().filter(|phrase| (phrase.start..=phrase.end).contains(&examples[side].point));
        near.unique_by(|phrase| (phrase.start, phrase.end)).take(3).collect_vec()
    });
    let named = |phrases: [&[Phrase]; 2]| [0, 1].map(|side| bracketed(grammar, &examples[side], phrases[side], true));
    Some(named([&by_name[0], &by_name[1]]))
        .filter(|[one, other]| one != other)
        .unwrap_or_else(|| named([&all[0], &all[1]]))
}

fn bracketed(grammar: &Grammar, example: &Example, phrases: &[Phrase], named: bool) -> String {
    let leaves: Vec<&str> = example.tree.leaves().map(|leaf| phrase::symbol(grammar, leaf)).collect();
    let pairs = [("(", ")"), ("[", "]"), ("⟦", "⟧")];
    // `S( S )` looks like more input wherever the grammar has that bracket.
    let is_taken =
        |sign: &&str| leaves.contains(sign) || (named && grammar.terminals.iter().any(|own| *own.name == **sign));
    let (open, close) = pairs.into_iter().find(|(open, close)| !is_taken(open) && !is_taken(close)).unwrap_or(pairs[2]);
    let opening = |phrase: &Phrase| {
        if named { format!("{}{open}", phrase::symbol(grammar, phrase.symbol)) } else { open.to_owned() }
    };
    let mut words: Vec<String> = Vec::new();
    for index in 0..=leaves.len() {
        let empty = phrases.iter().filter(|phrase| (phrase.start, phrase.end) == (index, index));
        words.extend((index == example.point).then(|| "•".to_owned()));
        words.extend(
            phrases.iter().filter(|phrase| phrase.end == index && phrase.start < index).map(|_| close.to_owned()),
        );
        words.extend(empty.map(|phrase| format!("{}{close}", opening(phrase))));
        let starting = phrases.iter().filter(|phrase| phrase.start == index && phrase.end > index);
        words.extend(starting.sorted_by_key(|phrase| phrase.depth).map(opening));
        words.extend(leaves.get(index).map(|leaf| leaf.to_string()));
    }
    words.join(" ")
}
