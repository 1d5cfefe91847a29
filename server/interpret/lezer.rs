//! Text to tokens as a Lezer parser reads it. Which tokens it looks for, and what it skips, depend on its state, so
//! the parser is run, and tries every action that the table leaves open.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::Token;
use super::stack::{Stack, Stacks};
use crate::analysis::budget::{Budget, Stop};
use crate::analysis::lezer::Contexts;
use crate::analysis::lr::{Action, Algorithm, Prepared, StateId};
use crate::analysis::{Analysis, Lr};
use crate::grammar::lezer::{EOF, Origin, Spec, TokenAutomaton};
use crate::grammar::{END, Generator, Symbol, TerminalId, TerminalSet};
use crate::limits;

pub struct Scanned {
    pub tokens: Vec<Token>,
    /// The index of the token at which the parser stopped, if it did. Little is known of those after it.
    pub stopped_at: Option<usize>,
    /// Some tokens come from code, which is not run.
    pub lacks_tokens: bool,
}

/// `None` for a grammar that has no tokenizer.
pub fn scan(analysis: &Analysis, text: &str) -> Option<Result<Scanned, Stop>> {
    let Generator::Lezer(spec) = &analysis.model.generator else { return None };
    let tokens = &spec.tokens;
    let is_external = |(terminal, (origin, _)): (&TerminalId, &(Origin, _))| match origin {
        Origin::Specialised(_) => !tokens.specialised.values().any(|own| own.0 == *terminal),
        own => *own == Origin::External,
    };
    Some(analysis.lr(Algorithm::Lr1).and_then(|lr| {
        let steps = limits::PARSE_STEPS + limits::PARSE_STEPS_PER_TOKEN * text.len().min(limits::INPUT_TOKENS);
        let automata = tokens.groups.iter().map(Automaton::new).collect();
        let (input, budget) = (analysis.bottom_up(), analysis.budget(steps));
        let mut scanner = Scanner {
            input,
            lr,
            contexts: analysis.contexts(lr)?,
            spec,
            automata,
            text,
            budget,
            wanted: FxHashMap::default(),
        };
        let (mut found, end) = scanner.run(StateId::new(0), 0, 0)?;
        let stopped_at = end.is_err().then_some(found.len());
        if let Err(at) = end {
            let stray = scanner.longest(0, at, |_| true)?.filter(|own| own.1 > at);
            found.extend(stray.map(|(terminal, end)| Token {
                terminal: Some(scanner.readings(terminal, at, end)[0]),
                span: at..end,
            }));
            let rest = stray.map_or(at, |own| own.1)..text.len();
            let word = text[rest.clone()].char_indices().skip(1).find(|own| own.1.is_whitespace());
            let span = rest.start..word.map_or(rest.end, |own| rest.start + own.0);
            found.extend((!rest.is_empty()).then_some(Token { terminal: None, span }));
        }
        Ok(Scanned { tokens: found, stopped_at, lacks_tokens: tokens.origins.iter().any(is_external) })
    }))
}

/// The characters that it reads, if any, and its target.
type Edge<'a> = (Option<&'a std::ops::Range<u32>>, u32);

struct Automaton<'a> {
    edges: Vec<Vec<Edge<'a>>>,
    accepted: FxHashMap<u32, TerminalId>,
}

impl Automaton<'_> {
    fn new(automaton: &TokenAutomaton) -> Automaton<'_> {
        let mut edges = vec![Vec::new(); automaton.states.max(1) as usize];
        automaton.edges.iter().for_each(|(from, range, to)| edges[*from as usize].push((range.as_ref(), *to)));
        Automaton { edges, accepted: automaton.accepting.iter().copied().collect() }
    }

    fn closure(&self, states: impl Iterator<Item = u32>) -> Vec<u32> {
        let (mut found, mut done): (indexmap::IndexSet<u32, rustc_hash::FxBuildHasher>, usize) = (states.collect(), 0);
        while let Some(&state) = found.get_index(done) {
            found.extend(self.edges[state as usize].iter().filter(|edge| edge.0.is_none()).map(|edge| edge.1));
            done += 1;
        }
        found.into_iter().collect()
    }
}

/// What a state looks for.
#[derive(Clone)]
struct Wanted {
    group: usize,
    /// The tokens that overlap one of its own, and that it therefore does not see.
    hidden: TerminalSet,
}

struct Scanner<'a> {
    input: &'a Prepared,
    lr: &'a Lr,
    contexts: &'a Contexts,
    spec: &'a Spec,
    automata: Vec<Automaton<'a>>,
    text: &'a str,
    budget: Budget<'a>,
    wanted: FxHashMap<StateId, Wanted>,
}

/// The tokens that were read, and where the parser ended, or else where it got furthest.
type Outcome = (Vec<Token>, Result<usize, usize>);

impl Scanner<'_> {
    /// Parses the whole text at depth 0, and otherwise one skipped rule.
    fn run(&mut self, start: StateId, from: usize, depth: usize) -> Result<Outcome, Stop> {
        let Scanner { input, lr, .. } = *self;
        // Lists of tokens share their earlier parts, as the stacks do.
        let (mut stacks, mut read) = (Stacks::new(), Vec::<(Token, Option<usize>)>::new());
        let (mut pending, mut best) = (vec![(stacks.push(Stack::EMPTY, start), None, from)], (None, Err(from)));
        while let Some((stack, last, at)) = pending.pop() {
            self.budget.spend(1)?;
            let (at, choices) = self.choices(stacks.top(stack), at, depth)?;
            best = if best.1.is_err_and(|furthest| furthest <= at) { (last, Err(at)) } else { best };
            for (action, token) in choices.into_iter().rev() {
                let Some(after) = stacks.after(stack, action, &input.grammar, &lr.table.automaton) else { continue };
                match action {
                    Action::Accept => {
                        (best, pending) = ((last, Ok(at)), Vec::new());
                        break;
                    }
                    Action::Shift(_) => {
                        pending.push((after, Some(read.len()), token.span.end));
                        read.push((token, last));
                    }
                    Action::Reduce(_) => pending.push((after, last, at)),
                }
            }
            if stacks.len() > limits::CHART_ITEMS {
                return Err(Stop::TooManySteps);
            }
        }
        let mut tokens = std::iter::successors(best.0, |&own| read[own].1).map(|own| read[own].0.clone()).collect_vec();
        tokens.reverse();
        Ok((tokens, best.1))
    }

    /// Where the next token starts, and the actions for each way to read it.
    fn choices(&mut self, state: StateId, mut at: usize, depth: usize) -> Result<(usize, Vec<(Action, Token)>), Stop> {
        let Scanner { input, lr, .. } = *self;
        let (table, automaton) = (&lr.table, &lr.table.automaton);
        let with = |terminal: TerminalId, span: crate::text::Span| {
            table
                .actions(input, state, terminal)
                .into_iter()
                .map(move |action| (action, Token { terminal: Some(terminal), span: span.clone() }))
        };
        // With only one thing to do, no token is read. The end of the text is read, though, since space can precede it.
        let live = automaton.reductions_of(state).filter(|&own| !table.lookaheads[own].is_empty());
        // Finishing the top rule does not count as a thing to do, even where the text could end.
        let is_inner = |&own: &_| input.lhs(automaton.reductions[own]) != input.grammar.starts.first().copied();
        let live = live.collect_vec();
        let sole = live.iter().copied().filter(is_inner).exactly_one().ok().or(live.iter().copied().exactly_one().ok());
        let shifts = automaton.shifts(state).any(|own| table.takes(state, Symbol::Terminal(own.0)));
        if let Some(production) =
            sole.filter(|_| !shifts).and_then(|own| input.items.production(automaton.reductions[own]))
        {
            return Ok((at, vec![(Action::Reduce(production), Token { terminal: None, span: at..at })]));
        } else if depth > 0 && !shifts && automaton.accepting_item(&input.items, state).is_some() {
            return Ok((at, with(END, at..at).collect()));
        }
        let skip = self.contexts.skips[state].or(self.contexts.skips[StateId::new(0)].filter(|_| depth == 0));
        let skip = skip.and_then(|own| self.spec.skip_sets[own]);
        let Wanted { group, hidden } = self.wanted(state, skip);
        loop {
            let found = match self.longest(group, at, |token| !hidden.contains(token))? {
                None if group > 0 => self.fallback(group, at)?,
                found => found,
            };
            let readings = found.map(|(terminal, end)| self.readings(terminal, at, end)).unwrap_or_default();
            let end = found.map_or(at, |own| own.1);
            let mut choices = readings.iter().flat_map(|&terminal| with(terminal, at..end)).collect_vec();
            let skipped = skip
                .filter(|&rule| choices.is_empty() && readings.iter().any(|&own| input.sets.first[rule].contains(own)));
            let root = skipped.and_then(|rule| input.grammar.starts.iter().position(|&own| own == rule));
            match root
                .filter(|_| depth < limits::NESTING)
                .map(|root| self.run(StateId::new(root), at, depth + 1))
                .transpose()?
            {
                Some((_, Ok(end))) if end > at => at = end,
                _ => {
                    choices.extend(with(END, at..at).filter(|_| depth > 0 || at == self.text.len()));
                    return Ok((at, choices));
                }
            }
        }
    }

    fn wanted(&mut self, state: StateId, skip: Option<crate::grammar::RuleId>) -> Wanted {
        let Scanner { input, lr, contexts, spec, .. } = *self;
        let new = || {
            let expected =
                input.grammar.terminals.indices().filter(|&own| !lr.table.actions(input, state, own).is_empty());
            let skipped = skip.into_iter().flat_map(|rule| input.sets.first[rule].iter());
            let live = expected.chain(skipped).map(|own| spec.tokens.base(own)).collect_vec();
            let mut hidden = input.grammar.no_terminals();
            for &[one, other] in &contexts.exclusive {
                hidden.extend(
                    [(one, other), (other, one)].into_iter().filter(|own| live.contains(&own.0)).map(|own| own.1),
                );
            }
            Wanted { group: live.iter().filter_map(|&own| spec.tokens.group(own)).max().unwrap_or(0), hidden }
        };
        self.wanted.entry(state).or_insert_with(new).clone()
    }

    /// The longest token at `start` and its end. One that `@precedence` puts first beats even a longer one.
    fn longest(
        &mut self,
        group: usize,
        start: usize,
        is_seen: impl Fn(TerminalId) -> bool,
    ) -> Result<Option<(TerminalId, usize)>, Stop> {
        let Some(automaton) = self.automata.get(group) else { return Ok(None) };
        let ends = self.text[start..].char_indices().map(|(at, own)| (u32::from(own), start + at + own.len_utf8()));
        let (mut states, mut best) = (automaton.closure([0].into_iter()), None::<(TerminalId, usize)>);
        for (character, end) in ends.chain([(EOF, self.text.len())]) {
            self.budget.spend(1)?;
            let edges = states.iter().flat_map(|&state| &automaton.edges[state as usize]);
            states = automaton
                .closure(edges.filter(|edge| edge.0.is_some_and(|own| own.contains(&character))).map(|edge| edge.1));
            for &token in states.iter().filter_map(|state| automaton.accepted.get(state)).filter(|&&own| is_seen(own)) {
                if best.is_none_or(|(old, _)| !self.spec.tokens.ordered.contains(&(old, token))) {
                    best = Some((token, end));
                }
            }
            if states.is_empty() {
                break;
            }
        }
        Ok(best)
    }

    /// A local group's `@else` token takes all up to the next of its others.
    fn fallback(&mut self, group: usize, start: usize) -> Result<Option<(TerminalId, usize)>, Stop> {
        let Some(&token) = self.spec.tokens.fallbacks.get(&group).filter(|_| start < self.text.len()) else {
            return Ok(None);
        };
        for (offset, _) in self.text[start..].char_indices().skip(1) {
            if self.longest(group, start + offset, |_| true)?.is_some() {
                return Ok(Some((token, start + offset)));
            }
        }
        Ok(Some((token, self.text.len())))
    }

    fn readings(&self, token: TerminalId, start: usize, end: usize) -> Vec<TerminalId> {
        match self.spec.tokens.specialised.get(&(token, self.text[start..end].to_owned())) {
            Some(&(special, true)) => vec![special, token],
            Some(&(special, false)) => vec![special],
            None => vec![token],
        }
    }
}
