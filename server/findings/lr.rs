//! The wording of shift/reduce and reduce/reduce conflicts.

use itertools::Itertools;

use super::{Cancelled, MOST_RELATED, Stage, expect};
use crate::analysis::Lr;
use crate::analysis::explain::{Explanation, Verdict};
use crate::analysis::lr::groups::{Cause, ConflictGroup, Pair};
use crate::analysis::lr::{Algorithm, Item, Prepared};
use crate::dialect::Conflicts;
use crate::document::Snapshot;
use crate::finding::{Finding, Problem, Severity};
use crate::grammar::Site;
use crate::render::outline::Outline;
use crate::render::{examples, phrase, tree_text};
use crate::text::Span;

pub(super) fn report(snapshot: &Snapshot, lr: &Lr, stage: Stage, found: &mut Vec<Finding>) -> Result<(), Cancelled> {
    let input = snapshot.analysis().bottom_up();
    let is_expected = expect::check(snapshot, lr, found);
    let is_textbook = snapshot.dialect().conflicts == Conflicts::Open;
    let is_duplication =
        |group: &ConflictGroup| is_textbook && group.pairs.iter().all(|pair| is_duplicate(input, pair));
    let is_shown = |group: &ConflictGroup| !is_expected(group) && !is_duplication(group);
    let shown: Vec<_> = lr.groups.iter().enumerate().filter(|(_, group)| is_shown(group)).collect();
    let explanations = match stage == Stage::Examples && !shown.is_empty() {
        true => snapshot.analysis().explanations(lr).map_err(|_| Cancelled)?,
        false => &[],
    };
    let severity = if snapshot.dialect().conflicts == Conflicts::Refused { Severity::Error } else { Severity::Warning };
    for (index, group) in shown {
        let explanation = explanations.get(index).and_then(Option::as_ref);
        let pair = &group.pairs[explanation.map_or(0, |explanation| explanation.pair)];
        let mut message = headline(input, group, pair);
        message.extend(explanation.map(|explanation| format!("\n{}", verdict(input, lr.algorithm, explanation))));
        let own = span(snapshot, group.culprit, false);
        let mut finding =
            Finding::new(Problem::Lr(group.clone(), explanation.cloned()), severity, own.clone(), message);
        let pairs = std::iter::once(pair).chain(&group.pairs);
        let sides = pairs.flat_map(|pair| [pair.rival, pair.reduce]).filter(|&item| item != group.culprit);
        let places = sides.map(|item| (span(snapshot, item, true), item)).filter(|(span, _)| *span != own);
        for (span, item) in places.unique_by(|(_, item)| input.items.production(*item)).take(MOST_RELATED) {
            finding = finding.see(span, format!("{} `{}`", action(input, item), phrase::item(input, item)));
        }
        found.push(finding);
    }
    Ok(())
}

/// An alternative that is written twice has a finding of its own.
fn is_duplicate(input: &Prepared, pair: &Pair) -> bool {
    let finished = |item: Item| if input.items.next(item).is_none() { input.items.production(item) } else { None };
    let [one, other] = [pair.reduce, pair.rival].map(finished);
    let grammar = &input.grammar;
    let is_plain = |production| {
        let siblings = grammar.rules[grammar.lhs(production)].productions.iter();
        siblings.filter(|&&other| grammar.productions[other].site == grammar.productions[production].site).count() == 1
    };
    one.zip(other).is_some_and(|(one, other)| {
        grammar.lhs(one) == grammar.lhs(other)
            && grammar.rhs(one) == grammar.rhs(other)
            && is_plain(one)
            && is_plain(other)
    })
}

/// An item's alternative or, if `at_dot`, the symbol that it shifts.
pub fn span(snapshot: &Snapshot, item: Item, at_dot: bool) -> Span {
    let input = snapshot.analysis().bottom_up();
    let grammar = &input.grammar;
    let Some(production) = input.items.production(item) else {
        let start = input.items.seen(item).iter().find_map(|symbol| symbol.rule());
        return snapshot.span(start.map_or(Site::NOWHERE, |start| grammar.rules[start].site));
    };
    match grammar.sites(production).get(input.items.dot(item)) {
        Some(&next) if at_dot => snapshot.span(next),
        _ => snapshot.span(grammar.productions[production].site),
    }
}

fn action(input: &Prepared, item: Item) -> &'static str {
    match (input.items.production(item), input.items.next(item)) {
        (None, _) => "accept",
        (_, None) => "reduce",
        _ => "shift",
    }
}

fn headline(input: &Prepared, group: &ConflictGroup, pair: &Pair) -> String {
    let grammar = &input.grammar;
    let tokens = phrase::terminals(grammar, &group.terminals, "or");
    let [rival, reduce] = [pair.rival, pair.reduce].map(|item| phrase::item(input, item));
    let choice = format!("{} `{rival}` or reduce `{reduce}`", action(input, pair.rival));
    let more = if group.pairs.len() > 1 { format!(" (and {} like it)", group.pairs.len() - 1) } else { String::new() };
    match group.cause {
        Cause::Operators(rule) => {
            format!(
                "shift/reduce conflict on {tokens}: no precedence says how the operators of `{}` group; {choice}{more}",
                phrase::rule(grammar, grammar.home(rule))
            )
        }
        Cause::EarlyReduction(_) => format!("shift/reduce conflict on {tokens}: {choice}{more}"),
        Cause::SameText(..) => format!("reduce/reduce conflict on {tokens}: {choice}{more}"),
    }
}

fn verdict(input: &Prepared, algorithm: Algorithm, explanation: &Explanation) -> String {
    let [one, other] = explanation.examples.each_ref().map(|example| examples::form(&input.grammar, example));
    match explanation.verdict {
        Verdict::Ambiguous => {
            let [one, other] = examples::groupings(&input.grammar, &explanation.examples);
            format!("The grammar is ambiguous: `{one}` against `{other}`")
        }
        Verdict::Merge => {
            let flaw = if algorithm == Algorithm::Lalr1 {
                "merges states that differ in what can follow"
            } else {
                "does not see what can really follow here"
            };
            format!("LR(1) would not have this conflict; {} {flaw}: `{one}` against `{other}`", algorithm.title())
        }
        Verdict::Lookahead(Some(tokens)) => {
            format!("This is no ambiguity, but it takes {tokens} tokens of lookahead to tell `{one}` from `{other}`")
        }
        Verdict::Lookahead(None) => {
            format!("This is no ambiguity, but it takes more than one token to tell `{one}` from `{other}`")
        }
        Verdict::Unknown => {
            format!("The search ended without proving or ruling out an ambiguity; compare `{one}` with `{other}`")
        }
    }
}

/// What each of an explanation's trees shows.
pub fn captions(input: &Prepared, group: &ConflictGroup, explanation: &Explanation) -> [String; 2] {
    let pair = &group.pairs[explanation.pair];
    [pair.rival, pair.reduce].map(|item| format!("{} {}", action(input, item), phrase::item(input, item)))
}

/// Both trees, drawn as text.
pub fn drawing(input: &Prepared, group: &ConflictGroup, explanation: &Explanation) -> String {
    let [one, other] = captions(input, group, explanation);
    tree_text::draw_pair(
        [&one, &other],
        &explanation.examples.each_ref().map(|example| Outline::of_example(&input.grammar, example)),
    )
}
