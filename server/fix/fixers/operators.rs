//! What the fixes for operators share: which conflicts go together, the usual levels, and examples for a title.

use itertools::Itertools;

use crate::analysis::lr::groups::{ConflictGroup, Pair};
use crate::analysis::lr::{Item, Prepared};
use crate::document::Snapshot;
use crate::fix::Fix;
use crate::grammar::{Precedence, RuleId, Symbol, TerminalId};
use crate::rewrite::operations::{self, Fixity};

/// The groups about the operators of the same rule as `group`. Levels only make sense for all of them at once.
pub fn family<'a>(snapshot: &'a Snapshot, group: &ConflictGroup) -> Vec<&'a ConflictGroup> {
    let groups = snapshot.analysis().lr(snapshot.algorithm()).into_iter().flat_map(|lr| &lr.groups);
    let is_kin = |other: &&ConflictGroup| other.cause.is_about_operators() && other.subject == group.subject;
    groups.map(|other| &**other).filter(is_kin).filter(|_| group.cause.is_about_operators()).collect()
}

/// The item in which an operator follows `operand`, if the pair is between that and the end of another operation.
pub fn continuation(snapshot: &Snapshot, pair: &Pair, operand: RuleId) -> Option<Item> {
    let (input, operand) = (snapshot.analysis().bottom_up(), Symbol::Rule(operand));
    let ends_in_operand = matches!(input.items.seen(pair.reduce), [_, .., last] if *last == operand);
    let goes_on = |item: &Item| {
        let has_token = |next: RuleId| input.sets.first[next].contains(pair.terminals[0]);
        input.items.seen(*item) == [operand]
            && input.items.next(*item).is_some_and(|next| *item == pair.rival || next.rule().is_some_and(has_token))
    };
    let kernel = snapshot.analysis().lr(snapshot.algorithm()).ok()?.table.automaton.kernel(pair.states[0]);
    std::iter::once(pair.rival).chain(kernel.iter().copied()).find(goes_on).filter(|_| ends_in_operand)
}

pub struct Usual {
    pub fixity: Fixity,
    /// The item whose dot is before the operator.
    pub operator: Item,
    /// The tokens that the operator starts with, by their usual levels.
    pub levels: Vec<(TerminalId, Precedence)>,
}

impl Usual {
    /// For the production of `item`, if it is an operation on `operand`.
    pub fn of(input: &Prepared, item: Item, operand: RuleId) -> Option<Usual> {
        let symbols = input.items.whole(item);
        let [first, .., last] = symbols else { return None };
        let fixity = Fixity::with_operands([first, last].map(|end| *end == Symbol::Rule(operand)))?;
        let operator = item - input.items.dot(item) + usize::from(fixity != Fixity::Prefix);
        let tokens = match input.items.next(operator)? {
            Symbol::Terminal(terminal) => vec![terminal],
            Symbol::Rule(rule) => input.sets.first[rule].iter().collect(),
        };
        let names = symbols.iter().map(|&symbol| &**input.grammar.name(symbol)).collect_vec();
        let level = |token: TerminalId| fixity.usual_level(names.clone(), Some(&input.grammar.terminals[token].name));
        Some(Usual { fixity, operator, levels: tokens.into_iter().map(|token| (token, level(token))).collect() })
    }

    /// `None` where the operator is a rule for tokens of several levels.
    pub fn level(&self) -> Option<Precedence> {
        self.levels.iter().map(|own| own.1).all_equal_value().ok()
    }
}

/// The fix with examples of how `operand` groups in `shown`, by preference with operators that are `wanted`.
pub fn with_groupings(fix: Fix, shown: &Snapshot, operand: &str, wanted: impl Fn(&str) -> bool) -> Fix {
    let rule = shown.written().rules.position(|rule| *rule.name == *operand);
    let examples = rule.map(|rule| operations::groupings(shown.written(), rule, wanted)).unwrap_or_default();
    if examples.is_empty() {
        return fix;
    }
    let examples = examples.iter().map(|example| format!("`{example}`")).join(" and ");
    Fix { title: format!("{}, as in {examples}", fix.title), ..fix }
}
