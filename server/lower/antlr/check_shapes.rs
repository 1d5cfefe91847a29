//! Left recursion that ANTLR cannot rewrite, loops that match nothing, and alternatives that are never chosen.

use std::collections::VecDeque;

use indexmap::IndexMap;
use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use super::check_names::error;
use super::program::Program;
use super::rules::{Alternative, Atom, Item, Rule, Word};
use crate::finding::{Code, Finding, Problem, Severity};
use crate::grammar::{Repeat, Written};
use crate::graph::Graph;
use crate::syntax::generators::antlr::is_token_name;

pub fn report(program: &Program, written: &Written, found: &mut Vec<Finding>) {
    for rule in program.own().rules.iter().filter(|own| !own.is_broken) {
        check_loops(program, rule, found);
        if !rule.is_token() {
            check_direct_recursion(program, rule, found);
            check_choices(program, rule, found);
        }
    }
    for cycle in cycles(program) {
        let names = || cycle.iter().map(|own| &own.0.name.text);
        let own_step = cycle.iter().rfind(|own| program.file_of(&own.0.name.text) == Some(0));
        let place = own_step.map_or_else(
            || program.files[program.file_of(&cycle[0].0.name.text).unwrap_or(0)].1.clone(),
            |own| own.1.span.clone(),
        );
        let (first, path) = (&cycle[0].0.name.text, names().chain(names().take(1)).join(" → "));
        let message = match (cycle.len(), cycle[0].0.is_token()) {
            (_, true) => format!("`{first}` is left-recursive by way of `{path}`, which no lexer rule may be"),
            (1, _) => format!(
                "`{first}` is left-recursive in a way that ANTLR refuses: the alternative must start with the bare name"
            ),
            _ => format!("`{first}` is left-recursive by way of `{path}`, and ANTLR takes only direct left recursion"),
        };
        let problem =
            written.rules.position(|own| own.name == *first).map_or(Code::LeftRecursion.into(), Problem::LeftRecursion);
        let others =
            cycle.iter().filter(|own| program.file_of(&own.0.name.text) == Some(0) && own.1.span != place).take(20);
        let finding = Finding::new(problem, Severity::Error, place.clone(), message);
        found.push(others.fold(finding, |all, own| {
            all.see(own.1.span.clone(), format!("`{}` can start with `{}`", own.0.name.text, own.1.text))
        }));
    }
}

/// Which rule can start with which. Rules go by their numbers.
struct Corners<'a> {
    rules: Vec<&'a Rule>,
    steps: Vec<Vec<(usize, &'a Word)>>,
    component: Vec<u32>,
}

fn corners(program: &Program) -> Corners<'_> {
    let rules = program.rules().collect_vec();
    let numbers: FxHashMap<&str, usize> =
        rules.iter().enumerate().map(|(index, own)| (&*own.name.text, index)).collect();
    let steps_of = |rule| {
        program.corners(rule).into_iter().filter_map(|word| Some((*numbers.get(&*word.text)?, word))).collect_vec()
    };
    let steps = rules.iter().map(|own| steps_of(own)).collect_vec();
    let edges = steps
        .iter()
        .enumerate()
        .flat_map(|(from, all)| all.iter().map(move |own| (from as u32, own.0 as u32)))
        .collect_vec();
    Corners { component: Graph::new(rules.len(), &edges).components().of_node, rules, steps }
}

/// The rules that are left-recursive through a left-recursive one, itself included.
pub fn cycle_members<'a>(program: &'a Program, name: &str) -> Vec<&'a Rule> {
    let Corners { rules, component, .. } = corners(program);
    let own = rules.iter().position(|rule| *rule.name.text == *name).map(|number| component[number]);
    rules.into_iter().zip(component).filter(|member| Some(member.1) == own).map(|member| member.0).collect()
}

/// A shortest cycle through each left-recursive rule that no earlier one has. A step is a rule and its use of the next.
fn cycles(program: &Program) -> Vec<Vec<(&Rule, &Word)>> {
    const MOST_CYCLES: usize = 100;
    let Corners { rules, steps, component } = corners(program);
    let (mut found, mut covered) = (Vec::new(), FxHashSet::default());
    for start in 0..rules.len() {
        let (mut came, mut pending) = (IndexMap::<usize, (usize, &Word)>::new(), VecDeque::from([start]));
        while let Some(from) = pending.pop_front().filter(|_| !covered.contains(&start) && found.len() < MOST_CYCLES) {
            for &(to, word) in steps[from].iter().filter(|own| component[own.0] == component[start]) {
                came.entry(to).or_insert_with(|| {
                    pending.push_back(to);
                    (from, word)
                });
            }
            if let Some(&last) = came.get(&start) {
                let backwards =
                    std::iter::successors(Some(last), |own| (own.0 != start).then(|| came[&own.0])).collect_vec();
                covered.extend(backwards.iter().map(|own| own.0));
                found.push(backwards.into_iter().rev().map(|(from, word)| (rules[from], word)).collect());
            }
        }
    }
    found
}

fn is_recursive(rule: &Rule, alternative: &Alternative) -> bool {
    alternative.items.first().is_some_and(|own| own.is(&rule.name.text))
}

fn check_direct_recursion(program: &Program, rule: &Rule, found: &mut Vec<Finding>) {
    let recursive = rule.alternatives.iter().filter(|own| is_recursive(rule, own)).collect_vec();
    let is_bare = |own: &&Alternative| own.items[1..].iter().all(Item::is_action);
    if recursive.is_empty() {
        return;
    } else if recursive.len() == rule.alternatives.len() {
        found.push(error(&rule.name, "needs an alternative that does not start with itself"));
    } else if rule.has_parameters || recursive.iter().any(is_bare) {
        found.push(error(
            &rule.name,
            "is left-recursive with parameters, or with nothing after itself, which ANTLR cannot rewrite",
        ));
    } else if let Some(own) = recursive.iter().find(|own| own.items[1..].iter().all(|item| program.is_nullable(item))) {
        let message =
            format!("all that follows `{0}` in a left-recursive alternative of `{0}` can be empty", rule.name.text);
        found.push(Finding::error(Code::EmptyMatch, rule.name.span.clone(), message).see(own.span.clone(), "this one"));
    }
    let misplaced = rule.items().into_iter().flat_map(|own| &own.tags).filter(|own| own.text.contains("assoc"));
    found.extend(misplaced.map(|own| {
        Finding::warning(
            Code::InvalidDeclaration,
            own.span.clone(),
            "`assoc` does nothing here; put it at the start of the alternative",
        )
    }));
}

fn check_loops(program: &Program, rule: &Rule, found: &mut Vec<Finding>) {
    let name = &rule.name.text;
    for item in rule.items().into_iter().filter(|own| own.repeat != Repeat::Once) {
        let starts_with_end = || {
            let (mut pending, mut seen) = (Vec::new(), FxHashSet::default());
            program.leading(std::slice::from_ref(item), &mut pending);
            while let Some(word) = pending.pop().map(Item::name) {
                let Some(word) = word.filter(|own| seen.insert(&own.text)) else { continue };
                let inner = program.rule(&word.text).filter(|own| own.is_token() == rule.is_token());
                inner
                    .iter()
                    .flat_map(|own| &own.alternatives)
                    .for_each(|own| program.leading(&own.items, &mut pending));
            }
            seen.iter().any(|own| &***own == "EOF")
        };
        let (severity, fault) = match (item.repeat.loops(), program.is_body_nullable(item)) {
            (true, true) => (Severity::Error, "a loop whose body can be empty"),
            (false, true) => (Severity::Warning, "an optional part that can be empty anyway"),
            (true, _) if !rule.is_token() && starts_with_end() => {
                (Severity::Error, "a loop whose body can start with `EOF`")
            }
            _ => {
                let is_any = |own: &Alternative| matches!(&own.items[..], [only] if matches!(only.atom, Atom::Any) && only.repeat == Repeat::Once);
                let takes_all = matches!(item.atom, Atom::Any)
                    || matches!(&item.atom, Atom::Block(inner) if inner.len() == 1 && is_any(&inner[0]));
                let message = "this greedy loop takes everything; add `?` to stop at what follows";
                found.extend(
                    (takes_all && item.is_greedy && item.repeat.loops())
                        .then(|| Finding::warning(Code::InvalidToken, item.span.clone(), message)),
                );
                continue;
            }
        };
        found.push(
            Finding::new(Code::EmptyMatch, severity, rule.name.span.clone(), format!("`{name}` has {fault}"))
                .see(item.span.clone(), "here"),
        );
    }
}

/// The tokens that an alternative matches on their own, and whether it matches nothing else.
fn single_tokens<'a>(program: &'a Program, alternative: &'a Alternative, depth: usize) -> (Vec<&'a str>, bool) {
    let [only] = &alternative.items[..] else { return (Vec::new(), false) };
    let inner = match &only.atom {
        _ if only.repeat != Repeat::Once || depth == 0 => return (Vec::new(), false),
        Atom::Literal(word, _) => return (vec![&word.text], true),
        Atom::Name(word) if is_token_name(&word.text) => return (vec![&word.text], true),
        Atom::Name(word) => program.rule(&word.text).map_or(&[][..], |own| &own.alternatives),
        Atom::Block(inner) => inner,
        _ => &[],
    };
    let all = inner.iter().map(|own| single_tokens(program, own, depth - 1)).collect_vec();
    (all.iter().flat_map(|own| &own.0).copied().take(2000).collect(), !all.is_empty() && all.iter().all(|own| own.1))
}

/// Of two alternatives for the same input, ANTLR takes the first. Equal ones have a finding of their own.
fn check_choices(program: &Program, rule: &Rule, found: &mut Vec<Finding>) {
    let mut takers: FxHashMap<&str, &Alternative> = FxHashMap::default();
    for alternative in &rule.alternatives {
        let (tokens, is_all) = single_tokens(program, alternative, 3);
        let earlier = tokens.iter().map(|own| takers.get(own).copied()).collect::<Option<Vec<_>>>();
        let is_plain = |own: &Alternative| single_tokens(program, own, 1).1;
        if let Some(&[first, ..]) =
            earlier.as_deref().filter(|own| is_all && !(is_plain(alternative) && own.iter().all(|own| is_plain(own))))
        {
            let message = "this alternative is never chosen: an earlier one matches all that it does";
            found.push(
                Finding::warning(Code::NeverReduced, alternative.span.clone(), message)
                    .see(first.span.clone(), "chosen instead"),
            );
        }
        tokens.into_iter().for_each(|own| _ = takers.entry(own).or_insert(alternative));
    }
}
