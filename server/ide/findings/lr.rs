//! The wording of shift/reduce and reduce/reduce conflicts.

use itertools::Itertools;

use super::{Cancelled, MOST_RELATED, Stage, expect};
use crate::analysis::Lr;
use crate::analysis::explain::{Explanation, Verdict};
use crate::analysis::lr::clash::{Cause, Clash, Pair};
use crate::analysis::lr::{Algorithm, Item, Prepared};
use crate::finding::{Code, Finding, Severity};
use crate::grammar::Generator;
use crate::ide::Snapshot;
use crate::render::outline::Outline;
use crate::render::{examples, phrase, tree_text};
use crate::text::Span;

pub(super) fn report(snapshot: &Snapshot, lr: &Lr, stage: Stage, found: &mut Vec<Finding>) -> Result<(), Cancelled> {
    let input = snapshot.analysis().bottom_up();
    let is_expected = expect::check(snapshot, lr, found);
    let is_textbook = snapshot.model().generator == Generator::Textbook;
    let is_duplication = |clash: &Clash| is_textbook && clash.pairs.iter().all(|pair| is_duplicate(input, pair));
    let is_shown = |clash: &Clash| !is_expected(clash) && !is_duplication(clash);
    let shown: Vec<(usize, &Clash)> = lr.clashes.iter().enumerate().filter(|(_, clash)| is_shown(clash)).collect();
    let explanations = match stage == Stage::Examples && !shown.is_empty() {
        true => snapshot.analysis().explanations(lr).map_err(|_| Cancelled)?,
        false => &[],
    };
    let severity = if snapshot.model().generator.refuses_conflicts() { Severity::Error } else { Severity::Warning };
    for (index, clash) in shown {
        let explanation = explanations.get(index).and_then(Option::as_ref);
        let pair = &clash.pairs[explanation.map_or(0, |explanation| explanation.pair)];
        let mut message = headline(input, clash, pair);
        message.extend(explanation.map(|explanation| format!("\n{}", verdict(input, lr.algorithm, explanation))));
        let code = if clash.is_shift_reduce() { Code::ShiftReduce } else { Code::ReduceReduce };
        let own = span(snapshot, clash.culprit, false);
        let mut finding = Finding::new(code, severity, own.clone(), message).at_index(index);
        let sides = std::iter::once(pair)
            .chain(&clash.pairs)
            .flat_map(|pair| [pair.rival, pair.reduce])
            .filter(|&item| item != clash.culprit);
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
    let [one, other] =
        [pair.reduce, pair.rival].map(|item| input.items.production(item).filter(|_| input.items.next(item).is_none()));
    let grammar = &input.grammar;
    let is_plain = |production| {
        grammar.rules[grammar.lhs(production)]
            .productions
            .iter()
            .filter(|&&other| grammar.productions[other].site == grammar.productions[production].site)
            .count()
            == 1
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
    snapshot.span(match input.items.production(item) {
        Some(production) => *grammar
            .sites(production)
            .get(input.items.dot(item))
            .filter(|_| at_dot)
            .unwrap_or(&grammar.productions[production].site),
        None => input
            .items
            .seen(item)
            .iter()
            .find_map(|symbol| symbol.rule())
            .map_or(crate::grammar::Site::NOWHERE, |start| grammar.rules[start].site),
    })
}

fn action(input: &Prepared, item: Item) -> &'static str {
    match (input.items.production(item), input.items.next(item)) {
        (None, _) => "accept",
        (_, None) => "reduce",
        _ => "shift",
    }
}

fn headline(input: &Prepared, clash: &Clash, pair: &Pair) -> String {
    let grammar = &input.grammar;
    let tokens = phrase::terminals(grammar, &clash.terminals, "or");
    let [rival, reduce] = [pair.rival, pair.reduce].map(|item| phrase::item(input, item));
    let choice = format!("{} `{rival}` or reduce `{reduce}`", action(input, pair.rival));
    let more = if clash.pairs.len() > 1 { format!(" (and {} like it)", clash.pairs.len() - 1) } else { String::new() };
    match clash.cause {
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

/// The explanation of a conflict finding, if its search has finished.
pub fn explanation<'a>(snapshot: &'a Snapshot, finding: &Finding) -> Option<(&'a Clash, Option<&'a Explanation>)> {
    let index = finding.index.filter(|_| matches!(finding.code, Code::ShiftReduce | Code::ReduceReduce))?;
    let lr = snapshot.analysis().lr_if_ready(snapshot.algorithm())?;
    Some((lr.clashes.get(index)?, lr.explanation_if_ready(index)))
}

/// What each of an explanation's trees shows.
pub fn captions(input: &Prepared, clash: &Clash, explanation: &Explanation) -> [String; 2] {
    let pair = &clash.pairs[explanation.pair];
    [pair.rival, pair.reduce].map(|item| format!("{} {}", action(input, item), phrase::item(input, item)))
}

/// Both trees, drawn as text.
pub fn drawing(input: &Prepared, clash: &Clash, explanation: &Explanation) -> String {
    let [one, other] = captions(input, clash, explanation);
    tree_text::draw_pair(
        [&one, &other],
        &explanation.examples.each_ref().map(|example| Outline::of_example(&input.grammar, example)),
    )
}
