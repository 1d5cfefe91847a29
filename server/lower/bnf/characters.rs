//! A grammar of characters, spelled out so that any parser can run it.
//!
//! Classes overlap each other and the strings, so no lexer can split an input. The characters are therefore divided
//! into *atoms*, the largest sets that no terminal tells apart, and each terminal becomes a sequence of choices between
//! atoms. Then a character has exactly one atom, and an overlap shows as the conflict that it is.

use index_vec::IndexVec;
use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::spelling::{Set, as_class, set};
use crate::finding::{Code, Finding};
use crate::grammar::{Alternative, Element, Form, Group, Name, Repeat, Site, Spelling, Symbol, TerminalId};
use crate::limits;
use crate::lower::collector::Collector;

/// `terminals` has a set for each character of each terminal that has any.
pub fn spell_out(collector: &mut Collector, terminals: &[(TerminalId, Vec<Set>)]) {
    let mut budget = limits::SPELLED_SYMBOLS;
    if try_spelling_out(collector, terminals, &mut budget).is_none() {
        let message =
            format!("spelled out by characters, this grammar is over the limit of {} symbols", limits::SPELLED_SYMBOLS);
        let first = collector.written.rules.first().map(|rule| collector.out.map.span(rule.site));
        collector.report(Finding::error(Code::LimitExceeded, first.unwrap_or_default(), message));
        collector.written.starts.clear();
    }
}

fn try_spelling_out(collector: &mut Collector, terminals: &[(TerminalId, Vec<Set>)], budget: &mut usize) -> Option<()> {
    let ranges_of = |set: &Set| set.iter().map(|range| (range.start(), range.end())).collect_vec();
    let sets = terminals.iter().flat_map(|(_, sets)| sets).map(ranges_of).unique().collect_vec();
    let (atoms, members) = atoms(&sets, budget)?;

    // A terminal that is an atom already keeps its name.
    let singles = terminals.iter().rev().filter(|(_, sets)| sets.len() == 1);
    let written: FxHashMap<Vec<(char, char)>, TerminalId> =
        singles.map(|(terminal, sets)| (ranges_of(&sets[0]), *terminal)).collect();
    let mut terminal_of = |atom: &Set| {
        let ranges = ranges_of(atom);
        let terminal = written.get(&ranges).copied().or_else(|| {
            let name = match ranges[..] {
                [(low, high)] if low == high && low.is_ascii_graphic() && low != '"' => format!("\"{low}\""),
                _ => as_class(atom, 6),
            };
            let name = collector.add_terminal(&format!("..{name}"), &name);
            collector.symbol(name)?.terminal()
        })?;
        collector.out.declared.spellings.push((terminal, Spelling::Characters(ranges)));
        Some(terminal)
    };
    let atoms: Vec<TerminalId> = atoms.iter().map(&mut terminal_of).collect::<Option<_>>()?;
    let choices: FxHashMap<&Vec<(char, char)>, Vec<TerminalId>> =
        sets.iter().zip(members).map(|(set, own)| (set, own.into_iter().map(|atom| atoms[atom]).collect())).collect();

    let mut spelled: IndexVec<TerminalId, Option<Spelled>> = collector.written.terminals.iter().map(|_| None).collect();
    for (terminal, sets) in terminals {
        let places = sets.iter().map(|set| (as_class(set, 6).into(), choices[&ranges_of(set)].as_slice())).collect();
        spelled[*terminal] = Some(Spelled { name: collector.written.terminals[*terminal].name.clone(), places });
    }
    collector.written.rules.iter_mut().try_for_each(|rule| replace(&mut rule.alternatives, &spelled, budget))
}

/// The atoms, and for each of `sets` the numbers of those that make it up.
fn atoms(sets: &[Vec<(char, char)>], budget: &mut usize) -> Option<(Vec<Set>, Vec<Vec<usize>>)> {
    let ends = |&(low, high): &(char, char)| [u32::from(low), u32::from(high) + 1];
    let cuts = sets.iter().flatten().flat_map(ends).sorted_unstable().dedup().collect_vec();
    let stretches = |set: &'_ Vec<(char, char)>| {
        let places = set.iter().map(|range| ends(range).map(|end| cuts.partition_point(|cut| *cut < end)));
        places.flat_map(|[first, end]| first..end).collect_vec()
    };
    // Each set splits every class of stretches that it takes a part of. Class 0 is in no set.
    let (mut class_of, mut classes) = (vec![0; cuts.len()], 1..);
    for set in sets {
        let mut split: FxHashMap<usize, usize> = FxHashMap::default();
        for stretch in stretches(set) {
            *budget = budget.checked_sub(1)?;
            class_of[stretch] =
                *split.entry(class_of[stretch]).or_insert_with(|| classes.next().expect("numbers never run out"));
        }
    }
    let mut atoms: indexmap::IndexMap<usize, Vec<(char, char)>> = indexmap::IndexMap::new();
    for (stretch, bounds) in cuts.windows(2).enumerate().filter(|(stretch, _)| class_of[*stretch] > 0) {
        let mut characters = (bounds[0]..bounds[1]).filter_map(char::from_u32);
        let range = characters.next().map(|low| (low, characters.next_back().unwrap_or(low)));
        range.into_iter().for_each(|range| atoms.entry(class_of[stretch]).or_default().push(range));
    }
    let members = |set| {
        stretches(set).into_iter().filter_map(|stretch| atoms.get_index_of(&class_of[stretch])).unique().collect()
    };
    Some((atoms.values().map(|ranges| set(ranges.iter().copied())).collect(), sets.iter().map(members).collect()))
}

struct Spelled<'a> {
    name: Name,
    /// For each character, its class and the atoms of that.
    places: Vec<(Name, &'a [TerminalId])>,
}

fn replace(
    alternatives: &mut [Alternative],
    spelled: &IndexVec<TerminalId, Option<Spelled>>,
    budget: &mut usize,
) -> Option<()> {
    for element in alternatives.iter_mut().flat_map(|alternative| &mut alternative.elements) {
        match &mut element.form {
            Form::Group(group) => replace(&mut group.alternatives, spelled, budget)?,
            Form::Symbol(symbol) => {
                let Some(Spelled { name, places }) = symbol.terminal().and_then(|terminal| spelled[terminal].as_ref())
                else {
                    continue;
                };
                *budget = budget.checked_sub(places.iter().map(|(_, atoms)| atoms.len()).sum())?;
                let site = element.site;
                element.form = match &places[..] {
                    [(_, atoms)] => choice(name, atoms, site),
                    _ => {
                        let elements =
                            places.iter().map(|(class, atoms)| Element { form: choice(class, atoms, site), site });
                        labelled(name, vec![Alternative { elements: elements.collect(), precedence: None, site }])
                    }
                };
            }
        }
    }
    Some(())
}

fn choice(label: &Name, atoms: &[TerminalId], site: Site) -> Form {
    match atoms {
        [only] => Form::Symbol(Symbol::Terminal(*only)),
        _ => labelled(label, atoms.iter().map(|&atom| Alternative::of_symbol(Symbol::Terminal(atom), site)).collect()),
    }
}

fn labelled(label: &Name, alternatives: Vec<Alternative>) -> Form {
    Form::Group(Box::new(Group { repeat: Repeat::Once, alternatives, label: Some(label.clone()) }))
}
