//! LR(0) items as integers: each production's dot positions lie side by side in one array.

use index_vec::IndexVec;

use crate::grammar::{END, Grammar, ProductionId, RuleId, Symbol, id_type};
use crate::lists::Lists;

id_type!(Item);

#[derive(PartialEq)]
pub struct Items {
    entries: IndexVec<Item, Entry>,
    /// Every symbol after a dot, and a filler for each finished item.
    symbols: Vec<Symbol>,
    /// For each rule, its productions with the dot in front. Productions left out of the automaton are missing.
    pub initial: Lists<RuleId, Item>,
    /// `$accept -> • S $end` for each start symbol `S`.
    pub roots: Vec<Item>,
    /// Empty unless some item has a cut.
    cuts: IndexVec<Item, u32>,
}

#[derive(Clone, Copy, PartialEq)]
struct Entry {
    production: ProductionId,
    dot: u32,
    remaining: u32,
}

/// The production of `$accept`. An `Option` would make each entry a third larger.
const ACCEPT: ProductionId = ProductionId::from_raw_unchecked(u32::MAX);

impl Items {
    pub fn new(grammar: &Grammar, kept: impl Fn(ProductionId) -> bool) -> Items {
        let lengths = grammar.productions.indices().map(|production| grammar.rhs(production).len() + 1);
        let most = lengths.sum::<usize>() + 3 * grammar.starts.len();
        let mut items = Items {
            entries: IndexVec::with_capacity(most),
            symbols: Vec::with_capacity(most),
            initial: Lists::default(),
            roots: Vec::new(),
            cuts: IndexVec::new(),
        };
        for &start in &grammar.starts {
            let root = items.add(ACCEPT, &[Symbol::Rule(start), Symbol::Terminal(END)]);
            items.roots.push(root);
        }
        let kept = grammar.productions.indices().filter(|&production| kept(production));
        let initial: Vec<(RuleId, Item)> =
            kept.map(|production| (grammar.lhs(production), items.add(production, grammar.rhs(production)))).collect();
        items.initial = Lists::grouped(grammar.rules.len(), initial.into_iter());
        items
    }

    fn add(&mut self, production: ProductionId, rhs: &[Symbol]) -> Item {
        let first = self.entries.next_idx();
        let length = rhs.len() as u32;
        self.entries.extend((0..=length).map(|dot| Entry { production, dot, remaining: length - dot }));
        self.symbols.extend(rhs.iter().chain([&Symbol::Terminal(END)]));
        first
    }

    /// Gives each position a *cut*. When a terminal is shifted, only the items with the highest cut go on.
    pub fn set_cuts(&mut self, cut_at: impl Fn(ProductionId, usize) -> u32) {
        let cut = |item: Item| self.production(item).map_or(0, |production| cut_at(production, self.dot(item)));
        let cuts: IndexVec<Item, u32> = self.entries.indices().map(cut).collect();
        self.cuts = if cuts.iter().any(|&cut| cut > 0) { cuts } else { IndexVec::new() };
    }

    pub fn has_cuts(&self) -> bool {
        !self.cuts.is_empty()
    }

    /// Drops the items that a cut rules out, from a kernel whose items have all just read one symbol.
    pub fn apply_cuts(&self, kernel: &mut Vec<Item>) {
        let cut = |item: &Item| {
            if matches!(self.next(*item - 1), Some(Symbol::Terminal(_))) { self.cuts[*item - 1] } else { 0 }
        };
        let highest = kernel.iter().map(cut).max();
        kernel.retain(|item| Some(cut(item)) == highest);
    }

    pub fn len(&self) -> usize {
        self.entries.len()
    }

    /// `None` for the items of `$accept`.
    pub fn production(&self, item: Item) -> Option<ProductionId> {
        Some(self.entries[item].production).filter(|&own| own != ACCEPT)
    }

    pub fn dot(&self, item: Item) -> usize {
        self.entries[item].dot as usize
    }

    pub fn next(&self, item: Item) -> Option<Symbol> {
        self.rest(item).first().copied()
    }

    /// Whether the kernel is one finished item, as most are. Its state has no move and no conflict.
    pub fn only_finishes(&self, kernel: &[Item]) -> bool {
        matches!(*kernel, [only] if self.next(only).is_none())
    }

    /// The symbols after the dot.
    pub fn rest(&self, item: Item) -> &[Symbol] {
        &self.symbols[item.index()..item.index() + self.entries[item].remaining as usize]
    }

    /// The symbols on both sides of the dot.
    pub fn whole(&self, item: Item) -> &[Symbol] {
        self.rest(item - self.dot(item))
    }

    /// The symbols before the dot.
    pub fn seen(&self, item: Item) -> &[Symbol] {
        &self.symbols[item.index() - self.dot(item)..item.index()]
    }
}
