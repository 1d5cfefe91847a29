//! Precedence that decides nothing, and alternatives that lose every decision.

use index_vec::IndexVec;
use rustc_hash::{FxHashMap, FxHashSet};

use super::written_text;
use crate::analysis::Lr;
use crate::dialect::Conflicts;
use crate::document::Snapshot;
use crate::finding::{Code, Finding, Problem, Severity};
use crate::grammar::{ProductionId, Site};
use crate::render::phrase;
use crate::text::Unit;

pub fn report(snapshot: &Snapshot, lr: &Lr, found: &mut Vec<Finding>) {
    // Text that cannot be read may hold the conflicts that would say otherwise.
    if snapshot.parse.errors.is_empty() && snapshot.dialect().conflicts != Conflicts::Refused {
        unused(snapshot, lr, found);
        let grammar = &snapshot.analysis().bottom_up().grammar;
        for production in never_reduced(snapshot, lr) {
            let rule = phrase::rule(grammar, grammar.home(grammar.lhs(production)));
            let text = written_text(snapshot, grammar, production);
            let message = format!("the parser never uses `{rule} → {text}`: conflicts are always settled against it");
            found.push(Finding::warning(
                Code::NeverReduced,
                snapshot.span(grammar.productions[production].site),
                message,
            ));
        }
    }
}

fn unused(snapshot: &Snapshot, lr: &Lr, found: &mut Vec<Finding>) {
    let grammar = &snapshot.analysis().bottom_up().grammar;
    let mut used = grammar.no_terminals();
    for decision in &lr.table.decisions {
        used.extend(grammar.productions[decision.production].precedence.into_iter().chain([decision.terminal]));
    }
    let unused_tokens: FxHashSet<usize> =
        found.iter().filter(|finding| finding.code() == Code::UnusedToken).map(|finding| finding.span.start).collect();
    for (&terminal, span) in &snapshot.lowered().declared.precedence {
        if !used.contains(terminal) && !unused_tokens.contains(&span.start) {
            let name = &snapshot.text[span.clone()];
            let finding =
                |message: String| Finding::new(Code::UnusedPrecedence, Severity::Information, span.clone(), message);
            let is_about_it = |other: &&Finding| matches!(&other.problem, Problem::Lr(group, _) if group.cause.is_about_operators() && group.terminals.contains(&terminal));
            let finding = match found.iter().find(is_about_it) {
                Some(conflict) => {
                    let line = snapshot.lines.position(conflict.span.start, Unit::Byte).line + 1;
                    let message = format!(
                        "the precedence of `{name}` has no effect until the conflict on line {line} is mended, as that alternative has no precedence to compare it with"
                    );
                    finding(message).see(conflict.span.clone(), "this conflict")
                }
                None => finding(format!("the precedence of `{name}` never settles a conflict")),
            };
            found.push(finding);
        }
    }
}

/// One production for each alternative that the parser cannot use.
pub fn never_reduced(snapshot: &Snapshot, lr: &Lr) -> Vec<ProductionId> {
    let (input, table) = (snapshot.analysis().bottom_up(), &lr.table);
    let grammar = &input.grammar;
    // Bison settles what is left by its defaults. Elsewhere, a conflict that is left has its own finding.
    let applies_defaults = matches!(snapshot.dialect().conflicts, Conflicts::Defaulted | Conflicts::Refused)
        && !snapshot.lowered().declared.expected.glr;
    let mut losses = FxHashMap::default();
    let defaulted = if applies_defaults { &table.conflicts[..] } else { &[] };
    for conflict in defaulted {
        for &item in &conflict.reductions[usize::from(conflict.shifts.is_empty())..] {
            *losses.entry((conflict.state, item)).or_insert(0) += 1;
        }
    }
    let mut is_reduced: IndexVec<ProductionId, bool> = grammar.productions.iter().map(|_| false).collect();
    for state in table.automaton.states().filter(|&state| table.reachable[state]) {
        for reduction in table.automaton.reductions_of(state) {
            let item = table.automaton.reductions[reduction];
            if let Some(production) = input.items.production(item).filter(|&own| !is_reduced[own]) {
                let lost = losses.get(&(state, item)).copied().unwrap_or(0);
                is_reduced[production] = table.lookaheads[reduction].iter().nth(lost).is_some();
            }
        }
    }
    let site = |production: ProductionId| grammar.productions[production].site;
    let (reduced, mut lost): (Vec<_>, Vec<_>) = grammar.productions.indices().partition(|&one| is_reduced[one]);
    lost.retain(|&production| input.useful[production]);
    let mut settled: FxHashSet<Site> =
        if lost.is_empty() { return lost } else { reduced.into_iter().map(site).collect() };
    lost.into_iter().filter(|&production| settled.insert(site(production))).collect()
}
