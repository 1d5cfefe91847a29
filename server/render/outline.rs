//! A tree as people are shown it: labels alone, in preorder, without the helpers that stand in for EBNF.

use super::phrase;
use crate::grammar::{Grammar, NodeId, Symbol, Tree, Visit};

pub struct Outline {
    /// Each label with its depth.
    pub entries: Vec<(usize, String)>,
}

impl Outline {
    /// `label` names each leaf, given its number. The conflict `point` goes before the leaf with that number.
    pub fn new(
        grammar: &Grammar,
        tree: &Tree,
        point: Option<usize>,
        label: impl Fn(Symbol, usize) -> String,
    ) -> Outline {
        let is_spliced = |node: NodeId| {
            node != tree.root
                && tree[node].production.is_some()
                && tree[node].symbol.rule().is_some_and(|rule| grammar.is_helper(rule))
        };
        let (mut entries, mut depth, mut leaves): (Vec<(usize, String)>, usize, usize) = (Vec::new(), 0, 0);
        for visit in tree.walk() {
            match visit {
                Visit::Enter(node) | Visit::Leave(node) if is_spliced(node) => {}
                Visit::Enter(node) if tree[node].production.is_none() => {
                    leaves += 1;
                    let mark = if point == Some(leaves) { " •" } else { "" };
                    let before = if point == Some(0) && leaves == 1 { "• " } else { "" };
                    entries.push((depth, format!("{before}{}{mark}", label(tree[node].symbol, leaves - 1))));
                }
                Visit::Enter(node) => {
                    entries.push((depth, phrase::symbol(grammar, tree[node].symbol).to_owned()));
                    depth += 1;
                }
                Visit::Leave(node) if tree[node].production.is_some() => {
                    if entries.last().is_some_and(|(last, _)| *last < depth) {
                        entries.push((depth, "ε".to_owned()));
                    }
                    depth -= 1;
                }
                Visit::Leave(_) => {}
            }
        }
        Outline { entries }
    }

    pub fn of_example(grammar: &Grammar, example: &crate::analysis::explain::Example) -> Outline {
        Outline::new(grammar, &example.tree, Some(example.point), |symbol, _| {
            phrase::symbol(grammar, symbol).to_owned()
        })
    }

    pub fn is_empty_marker(&self, entry: usize) -> bool {
        self.entries[entry].1 == "ε"
    }

    /// The same tree without what is empty, without pairs of brackets, and with each single child in its parent's place.
    pub fn abstracted(&self) -> Outline {
        let mut children = self.children();
        let is_leaf: Vec<bool> = children.iter().map(Vec::is_empty).collect();
        let bracket = |entry: usize| if is_leaf[entry] { self.entries[entry].1.trim_matches(['\'', '"']) } else { "" };
        let mut stand_in: Vec<Option<usize>> = vec![None; children.len()];
        for entry in (0..children.len()).rev() {
            let own = std::mem::take(&mut children[entry]);
            let has = |sign: &str| own.iter().any(|&child| bracket(child) == sign);
            let pairs = [["(", ")"], ["[", "]"], ["{", "}"]].into_iter();
            let paired: Vec<&str> = pairs.filter(|pair| pair.iter().all(|sign| has(sign))).flatten().collect();
            let kept = own.iter().filter(|&&child| !paired.contains(&bracket(child)));
            children[entry] = kept.filter_map(|&child| stand_in[child]).collect();
            stand_in[entry] = match children[entry][..] {
                [only] => Some(only),
                [] if self.is_empty_marker(entry) || (!is_leaf[entry] && paired.is_empty()) => None,
                _ => Some(entry),
            };
        }
        let (mut entries, mut pending) = (Vec::new(), vec![(0, stand_in[0].unwrap_or(0))]);
        while let Some((depth, entry)) = pending.pop() {
            entries.push((depth, self.entries[entry].1.clone()));
            pending.extend(children[entry].iter().rev().map(|&child| (depth + 1, child)));
        }
        Outline { entries }
    }

    /// The children of each entry.
    pub fn children(&self) -> Vec<Vec<usize>> {
        let mut children = vec![Vec::new(); self.entries.len()];
        let mut path: Vec<usize> = Vec::new();
        for (index, (depth, _)) in self.entries.iter().enumerate() {
            path.truncate(*depth);
            path.last().into_iter().for_each(|&parent| children[parent].push(index));
            path.push(index);
        }
        children
    }

    /// The column of each entry's middle and the width of the whole, given how wide labels are and how far apart.
    pub fn layout(&self, width_of: impl Fn(&str) -> usize, gap: usize) -> (Vec<usize>, usize) {
        let children = self.children();
        let count = self.entries.len();
        let (mut widths, mut below) = (vec![0; count], vec![0; count]);
        for index in (0..count).rev() {
            below[index] = children[index].iter().map(|&child| widths[child] + gap).sum::<usize>().saturating_sub(gap);
            widths[index] = below[index].max(width_of(&self.entries[index].1));
        }
        let mut lefts = vec![0; count];
        for index in 0..count {
            let mut left = lefts[index] + (widths[index] / 2 - below[index] / 2).min(widths[index] - below[index]);
            for &child in &children[index] {
                lefts[child] = left;
                left += widths[child] + gap;
            }
        }
        let mut middles = vec![0; count];
        for index in (0..count).rev() {
            let own = width_of(&self.entries[index].1);
            let (lowest, highest) = (lefts[index] + own / 2, lefts[index] + widths[index] - own + own / 2);
            let ends = children[index].first().zip(children[index].last());
            middles[index] =
                ends.map_or(lowest, |(&first, &last)| (middles[first] + middles[last]) / 2).clamp(lowest, highest);
        }
        (middles, widths.first().copied().unwrap_or(0))
    }
}
