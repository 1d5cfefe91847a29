//! LL(1) conflicts: alternatives that one token of lookahead cannot tell apart.

use indexmap::IndexMap;

use super::sets::Sets;
use crate::grammar::{Grammar, ProductionId, RuleId, TerminalId};

/// Two productions of one rule that the same tokens predict.
#[derive(Debug)]
pub struct Ll1Conflict {
    pub rule: RuleId,
    pub earlier: ProductionId,
    pub later: ProductionId,
    pub terminals: Vec<TerminalId>,
}

/// Each production is set against the first that claims its tokens, so n clashing ones make n - 1 conflicts.
pub fn conflicts(grammar: &Grammar, sets: &Sets) -> Vec<Ll1Conflict> {
    let mut found = Vec::new();
    let mut claims: Vec<Option<ProductionId>> = vec![None; grammar.terminals.len()];
    for (rule, definition) in grammar.rules.iter_enumerated().filter(|(_, rule)| rule.productions.len() > 1) {
        for &later in &definition.productions {
            let mut rivals: IndexMap<ProductionId, Vec<TerminalId>> = IndexMap::new();
            for terminal in sets.predict(grammar, later).iter() {
                match claims[terminal.index()].filter(|&earlier| grammar.lhs(earlier) == rule) {
                    Some(earlier) => rivals.entry(earlier).or_default().push(terminal),
                    None => claims[terminal.index()] = Some(later),
                }
            }
            found.extend(rivals.into_iter().map(|(earlier, terminals)| Ll1Conflict {
                rule,
                earlier,
                later,
                terminals,
            }));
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
