//! The wording of left recursion.

use itertools::Itertools;

use super::MOST_RELATED;
use crate::analysis::recursion::{Cycle, Step};
use crate::document::Snapshot;
use crate::finding::{Finding, Problem};
use crate::grammar::Grammar;
use crate::render::phrase;
use crate::text::Span;

pub fn report(snapshot: &Snapshot, found: &mut Vec<Finding>) {
    let grammar = &snapshot.analysis().top_down().grammar;
    for cycle in &snapshot.analysis().left_recursion().cycles {
        let mut steps = named_steps(snapshot, cycle);
        let Some((last, closing)) = steps.pop() else { continue };
        let name = phrase::rule(grammar, cycle.rule);
        let skipped = cycle.steps.iter().flat_map(|step| &grammar.rhs(step.production)[..step.position]).unique();
        let skipped: Vec<&str> = skipped.map(|&symbol| phrase::symbol(grammar, symbol)).collect();
        let condition = match skipped.len() {
            0 => String::new(),
            count => {
                format!(" when {} {} empty", phrase::listed(skipped, "and"), if count == 1 { "is" } else { "are" })
            }
        };
        let way =
            if steps.is_empty() { String::new() } else { format!(" by way of `{}`", path(grammar, cycle, " → ")) };
        let message = format!(
            "`{name}` is left-recursive: it starts with itself{way}{condition}, so a top-down parser would loop"
        );
        let mut finding =
            Finding::warning(Problem::LeftRecursion(grammar.home(grammar.lhs(last.production))), closing, message);

        let starts_with = |step: &Step| {
            format!(
                "`{}` can start with `{}`",
                phrase::rule(grammar, grammar.home(grammar.lhs(step.production))),
                phrase::rule(grammar, step.to)
            )
        };
        for (step, span) in steps.into_iter().take(MOST_RELATED) {
            finding = finding.see(span, starts_with(&step));
        }
        for step in cycle.also_closed_by.iter().take(MOST_RELATED) {
            finding = finding.see(span(snapshot, step), format!("{} here too", starts_with(step)));
        }
        found.push(finding);
    }
}

fn span(snapshot: &Snapshot, step: &Step) -> Span {
    snapshot.span(snapshot.analysis().top_down().grammar.sites(step.production)[step.position])
}

/// The steps that arrive at a rule of the author's, each with the symbol that makes it.
pub(super) fn named_steps(snapshot: &Snapshot, cycle: &Cycle) -> Vec<(Step, Span)> {
    let grammar = &snapshot.analysis().top_down().grammar;
    cycle.steps.iter().filter(|step| !grammar.is_helper(step.to)).map(|step| (*step, span(snapshot, step))).collect()
}

pub(super) fn path(grammar: &Grammar, cycle: &Cycle, arrow: &str) -> String {
    const KEPT: usize = 4;
    let rules = std::iter::once(cycle.rule)
        .chain(cycle.steps.iter().map(|step| step.to))
        .filter(|&rule| !grammar.is_helper(rule));
    let mut names: Vec<&str> = rules.map(|rule| phrase::rule(grammar, rule)).collect();
    if names.len() > 2 * KEPT + 1 {
        names.splice(KEPT..names.len() - KEPT, ["…"]);
    }
    names.join(arrow)
}
