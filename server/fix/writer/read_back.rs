//! The check that every rewrite must pass: its text, read afresh, is the rewritten grammar, rule for rule.

use std::collections::BTreeSet;

use index_vec::IndexVec;
use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::document::Snapshot;
use crate::grammar::{Alternative, Element, Form, Role, RuleId, Symbol, TerminalId, Written};
use crate::rewrite::Rewrite;
use crate::rewrite::verify::hash;

/// The rewritten rules and then the new ones, as `after` numbers them, if all is well.
pub fn check(
    before: &Snapshot,
    after: &Snapshot,
    rewrite: &Rewrite,
    names: &FxHashMap<RuleId, String>,
) -> Option<Vec<RuleId>> {
    let errors = |snapshot: &Snapshot| snapshot.lowered().errors().count();
    let meant = Identities::of(before, &rewrite.grammar, names);
    let read = Identities::of(after, after.written(), &FxHashMap::default());
    let named = |written: &Written| written.rules.iter().filter(|rule| rule.role == Role::Named).count();
    let has_other_rules = before.parse.reading().is_some()
        && named(after.written()) + rewrite.removed.len() != named(before.written()) + rewrite.fresh.len();
    if errors(after) > errors(before) || after.doubt().is_some() || has_other_rules || meant.starts() != read.starts() {
        return None;
    }
    // Lezer's in-place rules may share a name.
    let by_name = after.written().rules.indices().into_group_map_by(|&rule| read.rules[rule]);
    let counterpart = |rule: RuleId| {
        let body = meant.choice(&rewrite.grammar.rules[rule].alternatives);
        let mut candidates = by_name.get(&meant.rules[rule])?.iter().copied();
        candidates.find(|&candidate| read.choice(&after.written().rules[candidate].alternatives) == body)
    };
    let rewritten: FxHashSet<&RuleId> = rewrite.changed.iter().chain(&rewrite.removed).collect();
    for (rule, definition) in before.written().rules.iter_enumerated() {
        if definition.role == Role::Named && !rewritten.contains(&rule) {
            counterpart(rule)?;
        }
    }
    rewrite.changed.iter().copied().chain(rewrite.fresh.iter().map(|fresh| fresh.rule)).map(counterpart).collect()
}

/// Sequences of hashed symbols and groups. Order, needless brackets and the spelling of an option leave no trace.
type Choice = BTreeSet<Vec<u64>>;

/// Symbols by name, since their numbers differ from one text to the next.
struct Identities<'a> {
    written: &'a Written,
    terminals: IndexVec<TerminalId, u64>,
    rules: IndexVec<RuleId, u64>,
}

impl<'a> Identities<'a> {
    fn of(snapshot: &Snapshot, written: &'a Written, fresh: &FxHashMap<RuleId, String>) -> Identities<'a> {
        // Which of `'+'`, `"+"` and `+`, or of a token's name and its alias, comes first may have changed.
        let of_terminal = |name: &str| {
            let bare = name.trim_matches(['\'', '"', '‘', '’', '“', '”']);
            hash((false, if bare.is_empty() { "'" } else { bare }))
        };
        let mut terminals: IndexVec<TerminalId, u64> =
            written.terminals.iter().map(|terminal| of_terminal(&terminal.name)).collect();
        for named in &snapshot.map().names {
            if let Some(Symbol::Terminal(terminal)) = named.symbol {
                terminals[terminal] = of_terminal(&named.text);
            }
        }
        let of_rule = |rule: RuleId| match written.rules[rule].role {
            Role::Named | Role::Predefined => {
                hash((true, fresh.get(&rule).map_or(&*written.rules[rule].name, |name| name)))
            }
            _ => 0,
        };
        Identities { written, terminals, rules: written.rules.indices().map(of_rule).collect() }
    }

    fn starts(&self) -> Vec<u64> {
        self.written.starts.iter().map(|&start| self.rules[start]).collect()
    }

    fn choice(&self, alternatives: &[Alternative]) -> Choice {
        alternatives.iter().flat_map(|alternative| self.sequence(&alternative.elements)).collect()
    }

    fn sequence(&self, elements: &[Element]) -> Choice {
        let is_nothing = |part: &Choice| part.len() == 1 && part.contains(&Vec::new());
        let parts = elements.iter().map(|element| self.element(element)).filter(|part| !is_nothing(part));
        parts.exactly_one().unwrap_or_else(|parts| {
            let flat = |mut part: Choice| if part.len() == 1 { part.pop_first() } else { Some(vec![hash(part)]) };
            Choice::from([parts.filter_map(flat).flatten().collect()])
        })
    }

    fn element(&self, element: &Element) -> Choice {
        let group = match &element.form {
            Form::Symbol(Symbol::Terminal(terminal)) => return Choice::from([vec![self.terminals[*terminal]]]),
            // Where an action stands is no matter of the language.
            Form::Symbol(Symbol::Rule(rule)) if matches!(self.written.rules[*rule].role, Role::Action(_)) => {
                return Choice::from([Vec::new()]);
            }
            Form::Symbol(Symbol::Rule(rule)) => return Choice::from([vec![self.rules[*rule]]]),
            Form::Group(group) => group,
        };
        let once = self.choice(&group.alternatives);
        let mut choice = if group.repeat.loops() { Choice::from([vec![hash((once, "+"))]]) } else { once };
        choice.extend(group.repeat.may_skip().then(Vec::new));
        choice
    }
}
