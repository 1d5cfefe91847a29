//! Earley's (1970) parser, for any grammar, with Aycock and Horspool's (2002) treatment of empty rules.
//!
//! A rule is completed only if the next token can follow it. Without that, every item of a right-recursive list would
//! complete all those before it; with it, LL(1) and SLR(1) grammars are parsed in linear time.

use std::collections::VecDeque;
use std::ops::Range;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::forest::{self, Child, Entry, Link};
use super::repair::{self, LOOKBACK, Recogniser};
use super::trace::Event;
use super::{InputError, Recovery, Request, Run};
use crate::analysis::budget::{Budget, Stop};
use crate::analysis::lr::{Item, Prepared};
use crate::grammar::{END, RuleId, Symbol, TerminalId, TerminalSet};
use crate::limits;

/// The entries that have just read a token.
#[derive(Clone)]
struct Kernel {
    entries: Rc<[Entry]>,
    /// How many tokens precede the set that grows from it.
    position: usize,
}

/// Sets are only ever added, so a kernel stays valid whatever is parsed after it.
struct Chart<'a> {
    input: &'a Prepared,
    entries: Vec<Entry>,
    /// For each set, where its part of `waiting` is, and how many tokens precede it.
    sets: Vec<(Range<usize>, usize)>,
    /// The entries that expect a rule, sorted by that rule within each set.
    waiting: Vec<(RuleId, u32)>,
    in_this_set: FxHashMap<(Item, u32), u32>,
}

pub fn parse(input: &Prepared, request: &Request, budget: &mut Budget) -> Result<Run, Stop> {
    let mut chart =
        Chart { input, entries: Vec::new(), sets: Vec::new(), waiting: Vec::new(), in_this_set: FxHashMap::default() };
    let mut run = Run::new(&input.grammar, request);
    let roots = input.items.roots.iter().take(1).map(|&item| Entry { item, origin: 0, links: [None; 2] });
    let mut kernel = Kernel { entries: roots.collect(), position: 0 };
    let mut position = 0;
    let mut recent: VecDeque<(Kernel, usize)> = VecDeque::new();
    while position <= request.tokens.len() {
        recent.pop_front_if(|(_, earliest)| *earliest + LOOKBACK < position);
        kernel.position = position;
        recent.push_back((kernel.clone(), position));
        let first_new = chart.entries.len();
        let next =
            request.terminal(position).map(|terminal| chart.feed(&kernel, terminal, budget)).transpose()?.flatten();
        let items = chart.entries[first_new..].iter().map(|entry| (entry.item, chart.sets[entry.origin as usize].1));
        let event = Event::Items(if run.trace.is_recording() { items.collect() } else { Vec::new() });
        run.trace.record(std::iter::empty(), position, event);
        if let Some(next) = next {
            (kernel, position) = (next, position + 1);
            continue;
        }
        run.trace.record(std::iter::empty(), position, Event::Error);
        let mut expected = chart.expected(&kernel, budget)?;
        request.error_token.into_iter().for_each(|token| expected.remove(token));
        let may_recover = request.recover && run.errors.len() + 1 < limits::INPUT_ERRORS;
        let repaired =
            may_recover.then(|| repair::search(&mut chart, request, recent[0].clone(), position, budget)).flatten();
        run.errors.push(InputError {
            at: position,
            expected,
            recovery: repaired.as_ref().map_or(Recovery::None, |found| Recovery::Repaired(found.repairs.clone())),
        });
        let Some(repaired) = repaired else { return Ok(run) };
        (kernel, position) = (repaired.state, repaired.position);
        recent.clear();
    }
    run.trace.record(
        std::iter::empty(),
        request.tokens.len(),
        if run.errors.is_empty() { Event::Accept } else { Event::Finish },
    );
    if run.errors.is_empty()
        && let Some(accepting) = kernel.entries.first().and_then(|entry| entry.links[0])
    {
        run.trees = forest::trees(input, &chart.entries, accepting.previous, budget)?;
    }
    Ok(run)
}

impl Chart<'_> {
    /// Makes the set that grows from `kernel`, leaving out what `next` rules out. Returns where its entries are.
    fn close(&mut self, kernel: &Kernel, next: Option<TerminalId>, budget: &mut Budget) -> Result<Range<usize>, Stop> {
        let Prepared { grammar, sets, items, .. } = self.input;
        let (here, first, first_waiting) = (self.sets.len() as u32, self.entries.len(), self.waiting.len());
        if first > limits::CHART_ITEMS {
            return Err(Stop::TooManyItems);
        }
        self.sets.push((first_waiting..first_waiting, kernel.position));
        self.in_this_set.clear();
        self.entries.extend(kernel.entries.iter());
        let mut index = first;
        while let Some(&Entry { item, origin, .. }) = self.entries.get(index) {
            let own = index as u32;
            index += 1;
            budget.spend(1)?;
            match (items.next(item), items.production(item).map(|production| grammar.lhs(production))) {
                (Some(Symbol::Rule(rule)), _) => {
                    self.waiting.push((rule, own));
                    let can_start = |item: &&Item| {
                        sets.left_corners(items.rest(**item))
                            .iter()
                            .any(|&symbol| next.is_none_or(|next| sets.starts_with(symbol, next)))
                    };
                    let mut predicted = items.initial[rule].iter().filter(can_start).peekable();
                    if predicted.peek().is_some_and(|&&first| !self.in_this_set.contains_key(&(first, here))) {
                        predicted.for_each(|&item| self.add(item, here, None));
                    }
                    if sets.is_nullable(Symbol::Rule(rule)) {
                        self.add(item + 1, origin, Some(Link { previous: own, child: Child::Empty(rule) }));
                    }
                }
                (None, Some(rule)) if origin != here && next.is_none_or(|next| sets.follow[rule].contains(next)) => {
                    let range = self.sets[origin as usize].0.clone();
                    let start =
                        range.start + self.waiting[range.clone()].partition_point(|(expected, _)| *expected < rule);
                    for at in start..range.end {
                        let (expected, parent) = self.waiting[at];
                        if expected != rule {
                            break;
                        }
                        budget.spend(1)?;
                        let Entry { item, origin, .. } = self.entries[parent as usize];
                        self.add(item + 1, origin, Some(Link { previous: parent, child: Child::Finished(own) }));
                    }
                }
                _ => {}
            }
        }
        self.waiting[first_waiting..].sort_unstable();
        self.sets[here as usize].0.end = self.waiting.len();
        Ok(first..self.entries.len())
    }

    /// A second way to the same entry is kept: it is what makes the input ambiguous.
    fn add(&mut self, item: Item, origin: u32, link: Option<Link>) {
        let fresh = self.entries.len() as u32;
        match *self.in_this_set.entry((item, origin)).or_insert(fresh) {
            index if index == fresh => self.entries.push(Entry { item, origin, links: [link, None] }),
            index => {
                let links = &mut self.entries[index as usize].links;
                links[1] = links[1].or(link);
            }
        }
    }
}

impl Recogniser for Chart<'_> {
    type State = Kernel;

    fn feed(&mut self, kernel: &Kernel, terminal: TerminalId, budget: &mut Budget) -> Result<Option<Kernel>, Stop> {
        let items = &self.input.items;
        let (mut kernel, position) = (kernel.clone(), kernel.position + 1);
        loop {
            let reading = self
                .close(&kernel, Some(terminal), budget)?
                .filter(|&index| items.next(self.entries[index].item) == Some(Symbol::Terminal(terminal)));
            let link = |index: usize| Some(Link { previous: index as u32, child: Child::Token });
            kernel.entries = reading
                .map(|index| Entry {
                    item: self.entries[index].item + 1,
                    origin: self.entries[index].origin,
                    links: [link(index), None],
                })
                .collect();
            // A rule may name the end of input, which then stays next.
            match kernel.entries.iter().find(|entry| items.production(entry.item).is_none()) {
                _ if terminal != END || kernel.entries.is_empty() => {
                    return Ok(Some(Kernel { position, ..kernel }).filter(|kernel| !kernel.entries.is_empty()));
                }
                Some(accepted) => return Ok(Some(Kernel { entries: [*accepted].into(), position })),
                None => {}
            }
        }
    }

    fn expected(&mut self, kernel: &Kernel, budget: &mut Budget) -> Result<TerminalSet, Stop> {
        let mut expected = self.input.grammar.no_terminals();
        let set = self.close(kernel, None, budget)?;
        expected.extend(self.entries[set].iter().filter_map(|entry| self.input.items.next(entry.item)?.terminal()));
        Ok(expected)
    }
}
