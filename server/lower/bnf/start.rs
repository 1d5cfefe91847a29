//! The start symbol of a file that names none.

use crate::grammar::{RuleId, Written};
use crate::graph::Graph;

/// The first rule, unless exactly one rule that nothing uses leads to it.
pub fn guess(written: &Written) -> Option<RuleId> {
    let first = written.rules.indices().next()?;
    let uses = written.uses().into_iter().filter(|(user, used)| user != used);
    let users = Graph::new(written.rules.len(), &uses.map(|(user, used)| (used.raw(), user.raw())).collect::<Vec<_>>());
    let leads_to_first = users.reached_from([first.raw()]);
    let is_root = |rule: &RuleId| leads_to_first[rule.index()] && users.successors(rule.raw()).is_empty();
    Some(itertools::Itertools::exactly_one(written.rules.indices().filter(is_root)).unwrap_or(first))
}
