//! The wording of shift/reduce and reduce/reduce conflicts.

use itertools::Itertools;

use super::{Cancelled, MOST_RELATED, Stage, causes, expect};
use crate::analysis::Lr;
use crate::analysis::explain::{Explanation, Verdict};
use crate::analysis::lr::groups::{ConflictGroup, Pair};
use crate::analysis::lr::{Item, Prepared};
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
    let groups = match stage == Stage::Examples && lr.groups.iter().any(|group| is_shown(group)) {
        true => snapshot.analysis().explanations(lr).map_err(|_| Cancelled)?.to_vec(),
        false => lr.groups.iter().map(|group| (group.clone(), None)).collect(),
    };
    for (group, explanation) in groups.into_iter().filter(|(group, _)| is_shown(group)) {
        let is_ranked = |pair: &Pair| {
            input.items.production(pair.reduce).is_some_and(|own| input.grammar.productions[own].precedence.is_some())
        };
        let severity = match snapshot.dialect().conflicts {
            Conflicts::Refused => Severity::Error,
            Conflicts::ShiftWins if !group.is_shift_reduce || group.pairs.iter().any(is_ranked) => Severity::Error,
            _ => Severity::Warning,
        };
        let evidence = explanation.as_ref().map(|explanation| evidence(input, explanation));
        let headline = causes::headline(snapshot, &group, explanation.as_deref());
        let message = std::iter::once(headline).chain(evidence).chain([choice(input, &group)]).join("\n");
        let own = span(snapshot, group.culprit, false);
        let mut finding = Finding::new(Problem::Lr(group.clone(), explanation), severity, own.clone(), message);
        let sides = group.pairs.iter().flat_map(|pair| [pair.rival, pair.reduce]).filter(|&item| item != group.culprit);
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

fn choice(input: &Prepared, group: &ConflictGroup) -> String {
    let (pair, kind) = (&group.pairs[0], if group.is_shift_reduce { "shift/reduce" } else { "reduce/reduce" });
    let tokens = phrase::terminals(&input.grammar, &group.terminals, "or");
    let [rival, reduce] = [pair.rival, pair.reduce].map(|item| phrase::item(input, item));
    let more = if group.pairs.len() > 1 { format!(" (and {} like it)", group.pairs.len() - 1) } else { String::new() };
    format!("The {kind} conflict on {tokens}: {} `{rival}` or reduce `{reduce}`{more}", action(input, pair.rival))
}

fn evidence(input: &Prepared, explanation: &Explanation) -> String {
    let [one, other] = match explanation.verdict {
        Verdict::Ambiguous => examples::groupings(&input.grammar, &explanation.examples),
        _ => explanation.examples.each_ref().map(|example| examples::form(&input.grammar, example)),
    };
    match explanation.verdict {
        Verdict::Ambiguous => format!("The grammar is ambiguous: `{one}` against `{other}`"),
        Verdict::Merge => format!("LR(1) would not have this conflict: compare `{one}` with `{other}`"),
        Verdict::Lookahead(_) => format!("This is no ambiguity: compare `{one}` with `{other}`"),
        Verdict::Unknown => {
            format!("No ambiguity was found, nor a proof that there is none: compare `{one}` with `{other}`")
        }
    }
}

/// What each of an explanation's trees shows.
pub fn captions(input: &Prepared, explanation: &Explanation) -> [String; 2] {
    explanation.items.map(|item| format!("{} {}", action(input, item), phrase::item(input, item)))
}

/// Both trees, drawn as text.
pub fn drawing(input: &Prepared, explanation: &Explanation) -> String {
    let [one, other] = captions(input, explanation);
    tree_text::draw_pair(
        [&one, &other],
        &explanation.examples.each_ref().map(|example| Outline::of_example(&input.grammar, example)),
    )
}
