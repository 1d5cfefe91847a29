//! The hover of a terminal.

use std::collections::BTreeMap;

use itertools::Itertools;

use super::markup::Markup;
use super::names;
use crate::analysis::lr::{Decision, Outcome};
use crate::document::Snapshot;
use crate::grammar::{Associativity, TerminalId};
use crate::render::phrase;

pub fn describe(snapshot: &Snapshot, terminal: TerminalId, page: &mut Markup) {
    let top_down = snapshot.analysis().top_down();
    let grammar = &top_down.grammar;
    page.paragraph(format!("terminal {}", page.code(phrase::terminal(grammar, terminal))));
    page.set("FOLLOW", names(grammar, &top_down.sets.follow_of_terminal(grammar, terminal)));
    let Some(precedence) = grammar.terminals[terminal].precedence else { return };
    let levels =
        grammar.terminals.iter().filter_map(|one| Some(one.precedence?.level)).fold(precedence.level, u32::max);
    let grouping = match precedence.associativity {
        Associativity::Left => "groups to the left",
        Associativity::Right => "groups to the right",
        Associativity::NonAssociative => "does not chain",
        Associativity::Unspecified => "no associativity",
    };
    page.paragraph(format!(
        "{}: level {} of {levels} (higher binds tighter), {grouping}",
        page.bold("Precedence"),
        precedence.level
    ));
    decisions(snapshot, terminal, page);
}

/// What the terminal's precedence settled: as the next token, and as the precedence of an alternative.
fn decisions(snapshot: &Snapshot, terminal: TerminalId, page: &mut Markup) {
    const MOST: usize = 8;
    let Some(lr) = snapshot.checks().bottom_up.and_then(|algorithm| snapshot.analysis().lr(algorithm).ok()) else {
        return;
    };
    let grammar = &snapshot.analysis().bottom_up().grammar;
    let level_giver = |decision: &Decision| grammar.productions[decision.production].precedence;
    let mut others: BTreeMap<(bool, Outcome), Vec<TerminalId>> = BTreeMap::new();
    for decision in &lr.table.decisions {
        if level_giver(decision) == Some(terminal) {
            others.entry((false, decision.outcome)).or_default().push(decision.terminal);
        } else if decision.terminal == terminal {
            others.entry((true, decision.outcome)).or_default().extend(level_giver(decision));
        }
    }
    let own = page.code(phrase::terminal(grammar, terminal));
    let describe = |((is_next, outcome), others): ((bool, Outcome), Vec<TerminalId>)| {
        let others: Vec<TerminalId> = others.into_iter().sorted().dedup().collect();
        let more = if others.len() > MOST { format!(" and {} more", others.len() - MOST) } else { String::new() };
        let others =
            others.iter().take(MOST).map(|&other| page.code(phrase::terminal(grammar, other))).join(" ") + &more;
        let (earlier, later) = if is_next { (&others, &own) } else { (&own, &others) };
        let result = match outcome {
            Outcome::Reduce => "reduce, so the earlier binds first",
            Outcome::Shift => "shift, so the later binds first",
            Outcome::Error => "a syntax error",
        };
        format!("{earlier} then {later}: {result}")
    };
    let entries: Vec<String> = others.into_iter().map(describe).collect();
    page.paragraph(if entries.is_empty() { "It settles no conflict." } else { "It decides:" }.to_owned());
    page.list(entries);
}
