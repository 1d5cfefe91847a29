//! LL(1) conflicts: alternatives that one token of lookahead cannot tell apart.

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::sets::Sets;
use crate::grammar::{Grammar, ProductionId, RuleId, Symbol, TerminalId};

/// Two productions of one rule that the same tokens predict.
#[derive(Clone, Debug)]
pub struct Ll1Conflict {
    pub rule: RuleId,
    pub earlier: ProductionId,
    pub later: ProductionId,
    pub terminals: Vec<TerminalId>,
    /// Both can start with one of the terminals. Otherwise one is chosen because it can be empty.
    pub is_first_first: bool,
}

/// Each production is set against one earlier production for each of its tokens, so n such productions make n - 1
/// conflicts. The rival is the one that factoring would join it with, if there is any.
pub fn conflicts(grammar: &Grammar, sets: &Sets) -> Vec<Ll1Conflict> {
    let mut found = Vec::new();
    let mut claims: Vec<Option<ProductionId>> = vec![None; grammar.terminals.len()];
    let starts = |production: ProductionId, terminal: TerminalId| sets.can_start(grammar.rhs(production), terminal);
    for (rule, definition) in grammar.rules.iter_enumerated().filter(|(_, rule)| rule.productions.len() > 1) {
        // Only productions that lost a claim are listed: one that holds it is the rival anyway.
        let mut first_with: FxHashMap<Option<&Symbol>, ProductionId> = FxHashMap::default();
        for &later in &definition.productions {
            let alike = first_with.get(&grammar.rhs(later).first()).copied();
            let mut rivals: IndexMap<ProductionId, Vec<TerminalId>, FxBuildHasher> = IndexMap::default();
            for terminal in sets.predict(grammar, later).iter() {
                let claim = claims[terminal.index()].filter(|&earlier| grammar.lhs(earlier) == rule);
                if let Some(earlier) = claim {
                    let rival = alike.filter(|&alike| starts(alike, terminal)).unwrap_or(earlier);
                    rivals.entry(rival).or_default().push(terminal);
                }
                if claim.is_none_or(|earlier| !starts(earlier, terminal) && starts(later, terminal)) {
                    claims[terminal.index()] = Some(later);
                }
            }
            if !rivals.is_empty() {
                first_with.entry(grammar.rhs(later).first()).or_insert(later);
            }
            for (earlier, terminals) in rivals {
                let is_first_first = terminals.iter().any(|&one| starts(earlier, one) && starts(later, one));
                found.push(Ll1Conflict { rule, earlier, later, terminals, is_first_first });
            }
        }
    }
    found
}

/// The rule's row of the predictive table: its filled cells, in the order of the terminals.
pub fn row(grammar: &Grammar, sets: &Sets, rule: RuleId) -> Vec<(TerminalId, ProductionId)> {
    let mut cells = Vec::new();
    for &production in &grammar.rules[rule].productions {
        cells.extend(sets.predict(grammar, production).iter().map(|terminal| (terminal, production)));
    }
    cells.sort_unstable();
    cells
}
