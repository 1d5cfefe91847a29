//! The start symbol of a file that names none.

use crate::grammar::{RuleId, Written};

/// The first rule, unless exactly one rule that nothing uses leads to it.
pub fn guess(written: &Written) -> Option<RuleId> {
    let first = written.rules.indices().next()?;
    let mut users = vec![Vec::new(); written.rules.len()];
    for (user, rule) in written.rules.iter_enumerated() {
        rule.for_each_symbol(|symbol, _| {
            symbol.rule().filter(|&used| used != user).into_iter().for_each(|used| users[used.index()].push(user))
        });
    }
    let mut seen = vec![false; users.len()];
    let mut pending = vec![first];
    let mut unused = Vec::new();
    while let Some(rule) = pending.pop() {
        if !std::mem::replace(&mut seen[rule.index()], true) {
            unused.extend(users[rule.index()].is_empty().then_some(rule));
            pending.extend(&users[rule.index()]);
        }
    }
    Some(if let [only] = unused[..] { only } else { first })
}
