//! `'a'..'z'` as a choice between terminals.
//!
//! Ranges are cut wherever another range or a one-character terminal begins or ends, so that no two terminals share
//! a character and an overlap shows as the conflict that it is.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use crate::grammar::{Alternative, Form, Site, Spelling, Symbol};
use crate::lower::collector::{Collector, listed};
use crate::syntax::bnf::single_character;
use crate::syntax::{Kind, View};

struct CharacterRange {
    low: u32,
    high: u32,
    /// Empty for `a..z`.
    quote: String,
}

/// Whether `[ ]` lists characters, as in `[0..9]+` and `["a"-"z" "_"]`, rather than holding an optional part.
pub fn is_class(group: View, quantified: bool) -> bool {
    let members = || group.all(Kind::Alternative).flat_map(View::nodes);
    let ranges = || members().filter(|member| member.kind() == Kind::Range);
    let is_member = |member: View| {
        member.kind() == Kind::Range
            || member.first(Kind::Literal).is_some_and(|literal| single_character(literal.text()).is_some())
    };
    let has_dash = |range: View| range.first(Kind::Dots).is_some_and(|sign| sign.text().starts_with('-'));
    let is_one_run = group.all(Kind::Alternative).count() == 1;
    group.first(Kind::Open).is_some_and(|open| open.text() == "[")
        && ranges().next().is_some()
        && members().all(is_member)
        && (quantified || (is_one_run && (ranges().count() > 1 || ranges().any(has_dash))))
}

pub fn fill(collector: &mut Collector) {
    let read = |(site, node)| {
        let ends: Vec<_> = listed(&node).collect();
        let quote =
            ends.first().filter(|low| low.kind() == Kind::Literal).and_then(|low| low.text().chars().next_back());
        let code = |index: usize| single_character(ends.get(index)?.text()).map(u32::from);
        Some((site, CharacterRange { low: code(0)?, high: code(1)?, quote: quote.into_iter().collect() }))
    };
    let ranges: Vec<(Site, CharacterRange)> =
        std::mem::take(&mut collector.ranges).into_iter().filter_map(read).collect();
    if ranges.is_empty() {
        return;
    }
    let has_bare = ranges.iter().any(|(_, range)| range.quote.is_empty());
    let characters = collector.keys.keys().filter_map(|key| {
        if has_bare { key.strip_prefix('\'').unwrap_or(key) } else { key.strip_prefix('\'')? }.parse::<char>().ok()
    });
    let mut cuts: BTreeSet<u32> = characters.flat_map(|character| [character as u32, character as u32 + 1]).collect();
    cuts.extend(ranges.iter().flat_map(|(_, range)| [range.low, range.high + 1]));

    let mut pieces: FxHashMap<Site, Vec<Symbol>> = FxHashMap::default();
    for (site, range) in &ranges {
        let bounds: Vec<u32> = cuts.range(range.low..=range.high + 1).copied().collect();
        pieces.insert(
            *site,
            bounds.windows(2).filter_map(|bounds| piece(collector, bounds[0], bounds[1] - 1, &range.quote)).collect(),
        );
    }
    for rule in &mut collector.written.rules {
        place(&mut rule.alternatives, &pieces);
    }
}

fn piece(collector: &mut Collector, low: u32, high: u32, quote: &str) -> Option<Symbol> {
    let (low, high) = ((low..=high).find_map(char::from_u32)?, (low..=high).rev().find_map(char::from_u32)?);
    let spell = |character: char| format!("{quote}{}{quote}", character.escape_debug());
    let is_name = |key: &String| {
        collector.keys.get(key.as_str()).is_none_or(|&name| collector.symbol(name).and_then(Symbol::rule).is_none())
    };
    let (key, text) = match Some(low.to_string()).filter(|key| quote.is_empty() && is_name(key)) {
        _ if low < high => (format!("..{low}{high}"), format!("{}..{}", spell(low), spell(high))),
        Some(bare) => (bare, spell(low)),
        None => (format!("'{low}"), spell(low)),
    };
    let name = collector.keys.get(key.as_str()).copied().unwrap_or_else(|| {
        let name = collector.add_terminal(&key, &text);
        if low < high
            && let Some(Symbol::Terminal(terminal)) = collector.symbol(name)
        {
            collector.out.declared.spellings.push((terminal, Spelling::Range(low, high)));
        }
        name
    });
    collector.symbol(name)
}

fn place(alternatives: &mut [Alternative], pieces: &FxHashMap<Site, Vec<Symbol>>) {
    for element in alternatives.iter_mut().flat_map(|alternative| &mut alternative.elements) {
        let site = element.site;
        let Form::Group(group) = &mut element.form else { continue };
        match pieces.get(&site) {
            Some(symbols) if group.label.is_some() => {
                group.alternatives = symbols.iter().map(|&symbol| Alternative::of_symbol(symbol, site)).collect()
            }
            _ => place(&mut group.alternatives, pieces),
        }
    }
}
