//! LL(1) conflicts: alternatives that one token of lookahead cannot tell apart.

use indexmap::IndexMap;
use itertools::Itertools;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::sets::Sets;
use crate::code::Cause;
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

/// Conflicts with one cause.
#[derive(Debug)]
pub struct Ll1Group {
    /// As far as the rules show it. Only a search can add that it is an ambiguity.
    pub cause: Cause,
    pub conflicts: Vec<Ll1Conflict>,
}

impl Ll1Group {
    /// In the order of the grammar.
    pub fn productions(&self) -> Vec<ProductionId> {
        self.conflicts.iter().flat_map(|conflict| [conflict.earlier, conflict.later]).sorted().dedup().collect()
    }

    pub fn terminals(&self) -> Vec<TerminalId> {
        self.conflicts.iter().flat_map(|conflict| &conflict.terminals).copied().sorted().dedup().collect()
    }
}

/// `recursion` gives the component whose left recursion causes a conflict. An alternative that is written twice is
/// left out, as it has a finding of its own.
pub fn groups(
    grammar: &Grammar,
    conflicts: &[Ll1Conflict],
    recursion: impl Fn(&Ll1Conflict) -> Option<u32>,
) -> Vec<Ll1Group> {
    let mut groups: IndexMap<(Cause, u32, Option<Symbol>), Vec<Ll1Conflict>, FxBuildHasher> = IndexMap::default();
    for conflict in conflicts {
        let [earlier, later] = [conflict.earlier, conflict.later].map(|production| grammar.rhs(production));
        let rule = conflict.rule.raw();
        let key = match recursion(conflict) {
            _ if earlier == later && !grammar.is_skip(conflict.later) => continue,
            Some(component) => (Cause::LeftRecursion, component, None),
            None if !earlier.is_empty() && earlier.first() == later.first() => {
                (Cause::CommonPrefix, rule, Some(earlier[0]))
            }
            None if conflict.is_first_first => {
                (Cause::HiddenPrefix, rule, Some(Symbol::Terminal(conflict.terminals[0])))
            }
            None => (Cause::Follow, rule, None),
        };
        groups.entry(key).or_default().push(conflict.clone());
    }
    groups.into_iter().map(|((cause, ..), conflicts)| Ll1Group { cause, conflicts }).collect()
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
