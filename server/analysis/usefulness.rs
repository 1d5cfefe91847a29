//! Which rules can be empty, can finish, and can be reached.

use index_vec::IndexVec;

use crate::grammar::{Grammar, ProductionId, RuleId, Uses};

pub type RuleFlags = IndexVec<RuleId, bool>;

/// For each rule that derives ε, a production that does so without going round in a circle.
pub fn nullable(grammar: &Grammar) -> IndexVec<RuleId, Option<ProductionId>> {
    // Most productions have a terminal, and drop out at once.
    let has_no_terminal =
        |&production: &ProductionId| grammar.rhs(production).iter().all(|symbol| symbol.rule().is_some());
    let uses = grammar.uses_in(grammar.productions.indices().filter(has_no_terminal));
    derivers(grammar, &uses, grammar.productions.indices().map(|production| grammar.rhs(production).len()).collect())
}

/// Rules that derive at least one sentence.
pub fn productive(grammar: &Grammar) -> RuleFlags {
    derivers(grammar, grammar.uses(), grammar.rule_counts()).iter().map(Option::is_some).collect()
}

/// Counts down each production's unproven symbols, so that every symbol is looked at once.
fn derivers(
    grammar: &Grammar,
    uses: &Uses,
    mut unproven: IndexVec<ProductionId, usize>,
) -> IndexVec<RuleId, Option<ProductionId>> {
    let mut proofs = grammar.per_rule(None);
    let mut ready: std::collections::VecDeque<ProductionId> =
        unproven.indices().filter(|&p| unproven[p] == 0).collect();
    while let Some(production) = ready.pop_front() {
        let rule = grammar.lhs(production);
        if proofs[rule].is_some() {
            continue;
        }
        proofs[rule] = Some(production);
        for &(user, _) in &uses[rule] {
            unproven[user] -= 1;
            if unproven[user] == 0 {
                ready.push_back(user);
            }
        }
    }
    proofs
}

/// Rules that a start symbol leads to, by way of the productions that are `usable`.
pub fn reachable(grammar: &Grammar, usable: impl Fn(ProductionId) -> bool) -> RuleFlags {
    reachable_from(grammar, grammar.starts.clone(), usable)
}

pub fn reachable_from(grammar: &Grammar, mut pending: Vec<RuleId>, usable: impl Fn(ProductionId) -> bool) -> RuleFlags {
    let mut reached = grammar.per_rule(false);
    pending.iter().for_each(|&rule| reached[rule] = true);
    while let Some(rule) = pending.pop() {
        for &production in grammar.rules[rule].productions.iter().filter(|&&production| usable(production)) {
            for used in grammar.rhs(production).iter().filter_map(|symbol| symbol.rule()) {
                if !std::mem::replace(&mut reached[used], true) {
                    pending.push(used);
                }
            }
        }
    }
    reached
}

/// Productions that take part in the derivation of some sentence.
pub fn useful_productions(grammar: &Grammar) -> IndexVec<ProductionId, bool> {
    let productive = productive(grammar);
    let finishes = |production: ProductionId| {
        grammar.rhs(production).iter().all(|symbol| symbol.rule().is_none_or(|rule| productive[rule]))
    };
    let reached = reachable(grammar, finishes);
    grammar.productions.indices().map(|production| reached[grammar.lhs(production)] && finishes(production)).collect()
}
