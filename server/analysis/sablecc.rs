//! The grammar that SableCC builds its automaton from: options multiplied out, and rules inlined while that can help.

use std::sync::Arc;

use itertools::Itertools;

use super::budget::Budget;
use super::lr::{Algorithm, Base, Prepared};
use crate::grammar::{Element, Grammar, Part, Repeat, Role, RuleId, Site, Symbol, Written, for_lr};

const MOST_INLINED_ALTERNATIVES: usize = 20;
/// Past this many productions, nothing more is multiplied out or inlined.
const MOST_PRODUCTIONS: usize = 20_000;

type Production = (RuleId, Vec<Part>, Site);
/// The name, the first user and the place of a rule for `x+`.
type List = (String, RuleId, Site);

pub fn prepare(written: &Written, budget: &mut Budget) -> Prepared {
    let Some((lists, mut productions)) = multiplied_out(written) else {
        return Prepared::new(Arc::new(for_lr(written)));
    };
    loop {
        let mut grammar = Grammar::with_symbols_of(written);
        for (name, home, site) in &lists {
            grammar.add_helper(name, Role::Repetition(*home), *site);
        }
        for (rule, parts, site) in &productions {
            grammar.add_production(*rule, parts.iter().copied(), None, *site);
        }
        let input = Prepared::new(Arc::new(grammar));
        let inlined = to_inline(&input, budget).and_then(|rules| rules.into_iter().try_fold(productions, inline));
        let Some(next) = inlined else { return input };
        productions = next;
    }
}

/// The rules that the first conflict reduces and that can be inlined. SableCC gives up at a conflict with none; here the
/// others are still tried, so that only those which stay are reported.
fn to_inline(input: &Prepared, budget: &mut Budget) -> Option<Vec<RuleId>> {
    let mut table = Base::new(input, budget).ok()?.table(input, Algorithm::Lalr1, budget).ok()?;
    table.settle_by_precedence(input, false);
    let grammar = &input.grammar;
    let can_be_inlined = |&rule: &RuleId| {
        let own = &grammar.rules[rule].productions;
        own.len() <= MOST_INLINED_ALTERNATIVES
            && !grammar.starts.contains(&rule)
            && !own.iter().any(|&production| grammar.rhs(production).contains(&Symbol::Rule(rule)))
    };
    let by_state = table.conflicts.chunk_by(|one, other| one.state == other.state);
    let reduced =
        by_state.map(|cells| cells.iter().flat_map(|cell| &cell.reductions).filter_map(|&item| input.lhs(item)));
    reduced.map(|rules| rules.unique().filter(can_be_inlined).collect_vec()).find(|rules| !rules.is_empty())
}

fn inline(productions: Vec<Production>, rule: RuleId) -> Option<Vec<Production>> {
    let bodies = productions.iter().filter(|own| own.0 == rule).map(|own| own.1.clone()).collect_vec();
    if bodies.iter().flatten().any(|part| part.0 == Symbol::Rule(rule)) {
        return Some(productions);
    }
    let mut result = Vec::new();
    for (lhs, parts, site) in productions {
        let choices =
            parts.into_iter().map(|part| if part.0 == Symbol::Rule(rule) { bodies.clone() } else { vec![vec![part]] });
        add_all(&mut result, lhs, choices, site)?;
    }
    Some(result)
}

/// One production for each way to take one of each of the `choices`.
fn add_all(
    productions: &mut Vec<Production>,
    rule: RuleId,
    choices: impl Iterator<Item = Vec<Vec<Part>>>,
    site: Site,
) -> Option<()> {
    let room = MOST_PRODUCTIONS.checked_sub(productions.len())?;
    productions.extend(choices.multi_cartesian_product().take(room + 1).map(|taken| (rule, taken.concat(), site)));
    (productions.len() <= MOST_PRODUCTIONS).then_some(())
}

fn multiplied_out(written: &Written) -> Option<(Vec<List>, Vec<Production>)> {
    let (mut lists, mut productions) = (Vec::<List>::new(), Vec::new());
    let mut listed = indexmap::IndexSet::new();
    for (rule, definition) in written.rules.iter_enumerated() {
        for alternative in &definition.alternatives {
            let mut choices = |element: &Element| {
                let Some(group) = element.group() else { return Some(vec![vec![(element.symbol()?, element.site)]]) };
                let mut part = (group.sole_element()?.symbol()?, element.site);
                if group.repeat.loops() {
                    let (index, is_new) = listed.insert_full(part.0);
                    let list = RuleId::new(written.rules.len() + index);
                    if is_new {
                        lists.push((written.spell_group(group, Repeat::Plus), rule, element.site));
                        productions.extend(
                            [vec![part], vec![(Symbol::Rule(list), part.1), part]].map(|own| (list, own, part.1)),
                        );
                    }
                    part.0 = Symbol::Rule(list);
                }
                Some(std::iter::once(vec![part]).chain(group.repeat.may_skip().then(Vec::new)).collect())
            };
            let choices: Vec<_> = alternative.elements.iter().map(&mut choices).collect::<Option<_>>()?;
            add_all(&mut productions, rule, choices.into_iter(), alternative.site)?;
        }
    }
    Some((lists, productions))
}
