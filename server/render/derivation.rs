//! A tree as a leftmost or rightmost derivation.

use itertools::Itertools;

use super::outline::Outline;
use super::phrase;
use crate::grammar::{Grammar, Tree};
use crate::limits;

/// How many symbols are shown on each side of the one that is replaced next.
const CONTEXT: usize = 40;

/// One sentential form a line. An EBNF alternative is applied in one step, with its repetitions written out.
pub fn forms(grammar: &Grammar, tree: &Tree, leftmost: bool) -> Vec<String> {
    let outline = Outline::new(grammar, tree, None, |symbol, _| phrase::symbol(grammar, symbol).to_owned());
    let children = outline.children();
    // The form is `done` followed by `rest` reversed, read from the side that is worked on.
    let (mut done, mut rest): (Vec<usize>, Vec<usize>) = (Vec::new(), vec![0]);
    let mut lines = Vec::new();
    loop {
        while let Some(leaf) = rest.pop_if(|next| children[*next].is_empty()) {
            if !outline.is_empty_marker(leaf) {
                done.push(leaf);
            }
        }
        let dots = |side: &[usize]| (side.len() > CONTEXT).then_some("…");
        let near = done[done.len().saturating_sub(CONTEXT)..].iter().chain(rest.iter().rev().take(CONTEXT));
        let near = near.map(|&entry| outline.entries[entry].1.as_str());
        let words: Vec<&str> = dots(&done).into_iter().chain(near).chain(dots(&rest)).collect();
        let form = if leftmost { words.join(" ") } else { words.iter().rev().join(" ") };
        lines.push(format!(
            "{} {}",
            if lines.is_empty() { " " } else { "⇒" },
            if form.is_empty() { "ε" } else { &form }
        ));
        let Some(next) = rest.pop() else { return lines };
        if lines.len() == limits::TRACE_ROWS {
            lines.push("… and further steps".to_owned());
            return lines;
        }
        if leftmost { rest.extend(children[next].iter().rev()) } else { rest.extend(&children[next]) }
    }
}
