//! Precedence that decides nothing, and alternatives that lose every decision.

use index_vec::IndexVec;
use rustc_hash::{FxHashMap, FxHashSet};

use super::written_text;
use crate::analysis::Lr;
use crate::finding::{Code, Finding, Severity};
use crate::grammar::{Generator, ProductionId, Site};
use crate::ide::Snapshot;
use crate::render::phrase;

pub fn report(snapshot: &Snapshot, lr: &Lr, found: &mut Vec<Finding>) {
    // Text that cannot be read may hold the conflicts that would say otherwise.
    if snapshot.parse.errors.is_empty() && !snapshot.model().generator.refuses_conflicts() {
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
        found.iter().filter(|finding| finding.code == Code::UnusedToken).map(|finding| finding.span.start).collect();
    for (&terminal, span) in &snapshot.lowered().declared.precedence {
        if !used.contains(terminal) && !unused_tokens.contains(&span.start) {
            let message = format!("the precedence of `{}` never settles a conflict", &snapshot.text[span.clone()]);
            found.push(Finding::new(Code::UnusedPrecedence, Severity::Information, span.clone(), message));
        }
    }
}

/// One production for each alternative that the parser cannot use.
pub fn never_reduced(snapshot: &Snapshot, lr: &Lr) -> Vec<ProductionId> {
    let (input, table) = (snapshot.analysis().bottom_up(), &lr.table);
    let grammar = &input.grammar;
    // Bison settles what is left by its defaults. Elsewhere, a conflict that is left has its own finding.
    let applies_defaults =
        snapshot.model().generator != Generator::Textbook && !snapshot.lowered().declared.expected.glr;
    let mut losses = FxHashMap::default();
    for conflict in table.conflicts.iter().filter(|_| applies_defaults) {
        for &item in &conflict.reductions[usize::from(conflict.shifts.is_empty())..] {
            *losses.entry((conflict.state, item)).or_insert(0) += 1;
        }
    }
    let mut is_reduced: IndexVec<ProductionId, bool> = grammar.productions.iter().map(|_| false).collect();
    for state in table.automaton.states().filter(|&state| table.reachable[state]) {
        for reduction in table.automaton.reductions_of(state) {
            let item = table.automaton.reductions[reduction];
            let wins =
                table.lookaheads[reduction].iter().nth(losses.get(&(state, item)).copied().unwrap_or(0)).is_some();
            input.items.production(item).into_iter().for_each(|production| is_reduced[production] |= wins);
        }
    }
    let site = |production: ProductionId| grammar.productions[production].site;
    let lost: Vec<ProductionId> = grammar
        .productions
        .indices()
        .filter(|&production| input.useful[production] && !is_reduced[production])
        .collect();
    let mut settled: FxHashSet<Site> = grammar
        .productions
        .indices()
        .filter(|&production| !lost.is_empty() && is_reduced[production])
        .map(site)
        .collect();
    lost.into_iter().filter(|&production| settled.insert(site(production))).collect()
}
