//! The check that every rewrite must pass: its text, read afresh, is the same language.

use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};

use index_vec::IndexVec;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::document::Snapshot;
use crate::grammar::{Alternative, Form, Role, RuleId, Symbol, TerminalId};
use crate::rewrite::Rewrite;
use crate::rewrite::verify::{Side, same_sentences};

/// The rewritten and new rules as `after` numbers them, if all is well.
pub fn check(
    before: &Snapshot,
    after: &Snapshot,
    rewrite: &Rewrite,
    names: &FxHashMap<RuleId, String>,
) -> Option<Vec<RuleId>> {
    let errors = |snapshot: &Snapshot| snapshot.lowered().errors().count();
    let (old, new) = (Identities::of(before), Identities::of(after));
    let starts = |side: &Identities, snapshot: &Snapshot| {
        snapshot.written().starts.iter().map(|&start| side.rules[start]).collect::<Vec<_>>()
    };
    let named = |snapshot: &Snapshot| snapshot.written().rules.iter().filter(|rule| rule.role == Role::Named).count();
    let has_other_rules =
        before.parse.reading().is_some() && named(after) + rewrite.removed.len() != named(before) + rewrite.fresh.len();
    if errors(after) > errors(before)
        || after.doubt().is_some()
        || has_other_rules
        || starts(&old, before) != starts(&new, after)
    {
        return None;
    }
    let by_identity: FxHashMap<u64, RuleId> =
        new.rules.iter_enumerated().map(|(rule, identity)| (*identity, rule)).collect();
    let counterpart = |rule: RuleId| by_identity.get(&old.rules[rule]).copied();
    let rewritten: FxHashSet<RuleId> = rewrite.changed.iter().chain(&rewrite.removed).copied().collect();
    let untouched = before.written().rules.iter_enumerated().filter(|(rule, _)| !rewritten.contains(rule));
    for (rule, definition) in untouched.filter(|(_, definition)| definition.role == Role::Named) {
        if old.fingerprint(&definition.alternatives)
            != new.fingerprint(&after.written().rules[counterpart(rule)?].alternatives)
        {
            return None;
        }
    }

    let pairs: Vec<[RuleId; 2]> =
        rewrite.changed.iter().map(|&rule| Some([rule, counterpart(rule)?])).collect::<Option<_>>()?;
    let by_name = |name: &str| by_identity.get(&hash((true, name))).copied();
    let fresh: Vec<RuleId> = rewrite.fresh.iter().map(|fresh| by_name(&names[&fresh.rule])).collect::<Option<_>>()?;
    let expanded_before: FxHashSet<RuleId> = rewritten.into_iter().chain(rewrite.consulted.iter().copied()).collect();
    let expanded_after: FxHashSet<RuleId> =
        expanded_before.iter().filter_map(|&rule| counterpart(rule)).chain(fresh.iter().copied()).collect();
    let sides = [
        Side {
            grammar: &before.analysis().top_down().grammar,
            identity: &|symbol| old.of_symbol(symbol),
            is_expanded: &|rule| expanded_before.contains(&rule),
        },
        Side {
            grammar: &after.analysis().top_down().grammar,
            identity: &|symbol| new.of_symbol(symbol),
            is_expanded: &|rule| expanded_after.contains(&rule),
        },
    ];
    same_sentences(sides, &pairs).then(|| pairs.iter().map(|pair| pair[1]).chain(fresh).collect())
}

fn hash(value: impl std::hash::Hash) -> u64 {
    BuildHasherDefault::<DefaultHasher>::default().hash_one(value)
}

/// Symbols by name, since their numbers differ from one text to the next.
struct Identities {
    terminals: IndexVec<TerminalId, u64>,
    rules: IndexVec<RuleId, u64>,
}

impl Identities {
    fn of(snapshot: &Snapshot) -> Identities {
        let written = snapshot.written();
        // Which of `'+'`, `"+"` and `+`, or of a token's name and its alias, comes first may have changed.
        let of_terminal = |name: &str| {
            hash((
                false,
                Some(name.trim_matches(['\'', '"', '‘', '’', '“', '”'])).filter(|bare| !bare.is_empty()).unwrap_or("'"),
            ))
        };
        let mut terminals: IndexVec<TerminalId, u64> =
            written.terminals.iter().map(|terminal| of_terminal(&terminal.name)).collect();
        for named in &snapshot.map().names {
            if let Some(Symbol::Terminal(terminal)) = named.symbol {
                terminals[terminal] = of_terminal(&named.text);
            }
        }
        let is_named = |role: Role| matches!(role, Role::Named | Role::Predefined);
        let rules =
            written.rules.iter().map(|rule| hash((true, if is_named(rule.role) { &rule.name } else { "" }))).collect();
        Identities { terminals, rules }
    }

    fn of_symbol(&self, symbol: Symbol) -> u64 {
        match symbol {
            Symbol::Terminal(terminal) => self.terminals[terminal],
            Symbol::Rule(rule) => self.rules.get(rule).copied().unwrap_or(0),
        }
    }

    fn fingerprint(&self, alternatives: &[Alternative]) -> u64 {
        let of_element = |form: &Form| match form {
            Form::Symbol(symbol) => self.of_symbol(*symbol),
            Form::Group(group) => hash((group.repeat, self.fingerprint(&group.alternatives))),
        };
        alternatives.iter().fold(0, |all, alternative| {
            alternative.elements.iter().fold(hash(all), |all, element| hash((all, of_element(&element.form))))
        })
    }
}
