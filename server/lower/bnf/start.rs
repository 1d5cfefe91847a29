//! The start symbol of a file that names none.

use itertools::Itertools;

use crate::grammar::{RuleId, Written};
use crate::graph::Graph;
use crate::spelling;

/// The first rule, unless exactly one rule that nothing uses leads to it.
pub fn guess(written: &Written) -> Option<RuleId> {
    let first = written.rules.indices().next()?;
    let uses = written.uses().into_iter().filter(|(user, used)| user != used);
    let users = Graph::new(written.rules.len(), &uses.map(|(user, used)| (used.raw(), user.raw())).collect::<Vec<_>>());
    let leads_to_first = users.reached_from([first.raw()]);
    let is_root = |rule: &RuleId| leads_to_first[rule.index()] && users.successors(rule.raw()).is_empty();
    let root = written.rules.indices().filter(is_root).exactly_one().ok();
    Some(root.filter(|&root| !is_misspelt(written, root)).unwrap_or(first))
}

/// A rule is also unused when its uses are spelt another way.
fn is_misspelt(written: &Written, rule: RuleId) -> bool {
    let name = &written.rules[rule].name;
    let words = written.terminals.iter().map(|terminal| &*terminal.name).filter(|word| !word.starts_with(['\'', '"']));
    spelling::nearest(name, words).is_some_and(|word| spelling::is_slip(word, name))
}
