//! Settle a conflict by declaring precedence.

use std::collections::BTreeMap;

use indexmap::IndexMap;
use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::operators::{Usual, continuation, family, with_groupings};
use crate::analysis::lr::groups::ConflictGroup;
use crate::analysis::lr::{Item, Outcome};
use crate::dialect::Layout;
use crate::document::Snapshot;
use crate::finding::Cause;
use crate::fix::Fix;
use crate::fix::declaring::{declarations_end, fresh_name};
use crate::fix::effects::{if_it_helps, is_ambiguity};
use crate::grammar::{Associativity, Name, Precedence, ProductionId, RuleId, TerminalId};
use crate::render::phrase;
use crate::rewrite::operations::Fixity;
use crate::rewrite::operators::{self, ADJACENT, OPEN, UNKNOWN};
use crate::syntax::{Kind, Node, NodeExt, Spanned};
use crate::text::{Edit, line_break, line_start, next_line};

pub fn conventional(snapshot: &Snapshot, group: &ConflictGroup) -> Option<Fix> {
    let plan = declare_operators(snapshot, group, |usual| usual)?;
    let title = match plan.names(|_| true) {
        Some(names) => format!("Declare the usual precedence for {names}"),
        None => "Give the alternatives their usual precedence with `%prec`".to_owned(),
    };
    plan.showing_groupings(title, group.subject)
}

/// The other way to read a chain of operators: one level, and for a single operator, the other direction.
pub fn one_level(snapshot: &Snapshot, group: &ConflictGroup) -> Option<Fix> {
    let texts = |plan: &Plan| Some(plan.edits()?.into_iter().map(|edit| edit.text).collect_vec());
    let usual = texts(&declare_operators(snapshot, group, |usual| usual)?)?;
    let differing = |associativity: Associativity| {
        let level = Precedence { associativity, ..operators::level(UNKNOWN) };
        let plan = declare_operators(snapshot, group, |_| level)?;
        let title = format!("Declare {} as one `{}` level", plan.names(|own| own == level)?, associativity.directive());
        (texts(&plan)? != usual).then_some((title, plan))
    };
    let (title, plan) = [Associativity::Left, Associativity::Right].into_iter().find_map(differing)?;
    plan.showing_groupings(title, group.subject)
}

/// `infix_level` is given the usual level of each infix operator.
fn declare_operators<'a>(
    snapshot: &'a Snapshot,
    group: &ConflictGroup,
    infix_level: impl Fn(Precedence) -> Precedence,
) -> Option<Plan<'a>> {
    let (input, operand) = (snapshot.analysis().bottom_up(), group.subject);
    if !snapshot.dialect().takes_precedence
        || group.pairs.iter().any(|pair| continuation(snapshot, pair, operand).is_none())
    {
        return None;
    }
    let pairs = family(snapshot, group).into_iter().flat_map(|group| &group.pairs);
    let pairs = pairs.filter_map(|pair| Some((pair, continuation(snapshot, pair, operand)?))).collect_vec();
    let is_adjacent = |level: Precedence| level == operators::level(ADJACENT);
    let chosen = |fixity: Fixity, usual: Precedence| {
        if fixity == Fixity::Infix && !is_adjacent(usual) { infix_level(usual) } else { usual }
    };

    let mut contested: BTreeMap<TerminalId, Vec<(Fixity, Precedence)>> = BTreeMap::new();
    for (pair, item) in &pairs {
        let usual = Usual::of(input, *item, operand)?;
        for (token, level) in usual.levels.into_iter().filter(|own| pair.terminals.contains(&own.0)) {
            contested.entry(token).or_default().push((usual.fixity, level));
        }
    }
    let mut plan = Plan::new(snapshot);
    for (&token, uses) in &contested {
        // In `a - b` the sign could also start an operand. That is a conflict of two reductions, which no level settles.
        uses.iter().map(|own| is_adjacent(own.1)).all_equal_value().ok()?;
        let &(fixity, level) = uses.iter().min_by_key(|own| own.0 != Fixity::Infix)?;
        plan.declare(token, chosen(fixity, level));
    }
    for reduce in pairs.iter().map(|(pair, _)| pair.reduce).unique() {
        let (production, usual) = (input.items.production(reduce)?, Usual::of(input, reduce, operand)?);
        let own = input.grammar.productions[production].precedence;
        if own.is_some_and(|own| input.grammar.terminals[own].precedence.is_some()) {
            continue;
        }
        let level = chosen(usual.fixity, usual.level()?);
        match (usual.fixity, own) {
            (Fixity::Infix, _) if !is_adjacent(level) => {
                let tokens = usual.levels.iter().map(|own| own.0).collect_vec();
                tokens.iter().for_each(|&token| plan.declare(token, level));
                tokens.iter().map(|&token| input.grammar.terminals[token].precedence).all_equal_value().ok()?;
                if own.is_none_or(|own| !tokens.contains(&own)) {
                    plan.mark_as(production, &input.grammar.terminals[tokens[0]].name);
                }
            }
            (Fixity::Prefix, Some(own)) if plan.declared.get(&own).is_none_or(|other| *other == level) => {
                plan.declare(own, level)
            }
            // `- e` and `e - e` share a token, so the first needs a name of its own.
            _ => plan.mark(production, &operators::level_name(level.level).to_uppercase(), level),
        }
    }
    Some(plan)
}

/// Where the grammar is ambiguous, as with a dangling else, the longer alternative wins.
fn prefer_shift(snapshot: &Snapshot, group: &ConflictGroup, title: impl Fn(&str) -> String) -> Option<Fix> {
    const MOST_TOKENS: usize = 6;
    let input = snapshot.analysis().bottom_up();
    // Between operators, always shifting would group everything to the right.
    let has_levels = group.pairs.iter().any(|pair| continuation(snapshot, pair, group.subject).is_some());
    let applies = group.is_shift_reduce && !(group.cause.is_about_operators() && has_levels);
    if !snapshot.dialect().takes_precedence || !applies || (group.terminals.len() > MOST_TOKENS && !is_nesting(group)) {
        return None;
    }
    let tokens = phrase::terminals(&input.grammar, &group.terminals, "and");
    let stem = if tokens.to_lowercase().contains("else") { "NO_ELSE" } else { "SHORTER" };
    let mut plan = Plan::new(snapshot);
    let lower = Precedence { level: 0, associativity: Associativity::NonAssociative };
    for reduce in group.pairs.iter().map(|pair| pair.reduce).unique() {
        plan.mark(input.items.production(reduce)?, stem, lower);
    }
    group.terminals.iter().for_each(|&terminal| plan.declare(terminal, operators::level(OPEN)));
    if is_ambiguity(snapshot, group) { plan.fix(title(&tokens)) } else { None }
}

/// Whether one construct ends in another, and either could take the token.
fn is_nesting(group: &ConflictGroup) -> bool {
    matches!(group.cause, Cause::DanglingElse | Cause::OperatorPrecedence)
}

pub fn bind_to_nearest(snapshot: &Snapshot, group: &ConflictGroup) -> Option<Fix> {
    let title = |tokens: &str| {
        let opener = if tokens.to_lowercase().contains("else") { "`if`" } else { "construct that can take it" };
        format!("Bind {tokens} to the nearest {opener} by precedence")
    };
    if is_nesting(group) { prefer_shift(snapshot, group, title) } else { None }
}

pub fn always_shift(snapshot: &Snapshot, group: &ConflictGroup) -> Option<Fix> {
    let title = |tokens: &str| format!("Always shift {tokens} here, by precedence");
    if is_nesting(group) { None } else { prefer_shift(snapshot, group, title) }
}

/// Whether new declarations leave each decision of the old ones as it is, and settle no conflict by accident.
fn only_settles_ambiguities(before: &Snapshot, after: &Snapshot, marked: &[ProductionId]) -> Option<bool> {
    let decisions = |snapshot: &Snapshot| {
        let names = &snapshot.analysis().bottom_up().grammar.terminals;
        let all = snapshot.analysis().lr(snapshot.algorithm()).ok()?.table.decisions.iter();
        let named = all.map(|own| ((own.production, names[own.terminal].name.clone()), own.outcome));
        Some(named.collect::<FxHashMap<(ProductionId, Name), Outcome>>())
    };
    let (old, new, input) = (decisions(before)?, decisions(after)?, before.analysis().bottom_up());
    let is_reversed = |(key, outcome): (_, &Outcome)| new.get(key).is_some_and(|own| own != outcome);
    let is_accident = |group: &ConflictGroup, reduce: Item, token: TerminalId| {
        let Some(production) = input.items.production(reduce).filter(|own| !marked.contains(own)) else { return false };
        let outcome = new.get(&(production, input.grammar.terminals[token].name.clone()));
        outcome.is_some_and(|&outcome| {
            !group.cause.is_about_operators() && (group.cause, outcome) != (Cause::DanglingElse, Outcome::Shift)
        })
    };
    let mut groups = before.analysis().lr(before.algorithm()).ok()?.groups.iter();
    let has_accident = groups.any(|group| {
        group.pairs.iter().any(|pair| pair.terminals.iter().any(|&token| is_accident(group, pair.reduce, token)))
    });
    Some(!has_accident && !old.iter().any(is_reversed))
}

/// Declarations to add. Levels are conventional ones, which say where among the file's own they go.
struct Plan<'a> {
    snapshot: &'a Snapshot,
    declared: IndexMap<TerminalId, Precedence>,
    lines: BTreeMap<(u32, &'static str), Vec<String>>,
    markers: Vec<Edit>,
    marked: Vec<ProductionId>,
}

impl<'a> Plan<'a> {
    fn new(snapshot: &'a Snapshot) -> Plan<'a> {
        Plan { snapshot, declared: IndexMap::new(), lines: BTreeMap::new(), markers: Vec::new(), marked: Vec::new() }
    }

    fn fix(&self, title: String) -> Option<Fix> {
        let fix = Fix::trying(self.snapshot, title, self.edits()?);
        let is_sound = only_settles_ambiguities(self.snapshot, &fix.outcome()?.after, &self.marked)?;
        if is_sound { if_it_helps(self.snapshot, fix) } else { None }
    }

    fn showing_groupings(&self, title: String, operand: RuleId) -> Option<Fix> {
        let (fix, grammar) = (self.fix(title)?, &self.snapshot.analysis().bottom_up().grammar);
        let after = fix.outcome()?.after.clone();
        let is_new = |name: &str| self.declared.keys().any(|&token| *grammar.terminals[token].name == *name);
        Some(with_groupings(fix, &after, &grammar.rules[operand].name, is_new))
    }

    fn add(&mut self, name: &str, precedence: Precedence) {
        let line = self.lines.entry((precedence.level, precedence.associativity.directive())).or_default();
        if !line.iter().any(|known| known == name) {
            line.push(name.to_owned());
        }
    }

    fn declare(&mut self, terminal: TerminalId, precedence: Precedence) {
        let own = &self.snapshot.written().terminals[terminal];
        if own.precedence.is_none() && !self.declared.contains_key(&terminal) {
            self.declared.insert(terminal, precedence);
            self.add(&own.name, precedence);
        }
    }

    /// The terminals that get a precedence which is `wanted`, if any do.
    fn names(&self, wanted: impl Fn(Precedence) -> bool) -> Option<String> {
        let grammar = &self.snapshot.analysis().bottom_up().grammar;
        let chosen = self.declared.iter().filter(|(_, precedence)| wanted(**precedence));
        let names = phrase::listed(chosen.map(|(&terminal, _)| phrase::terminal(grammar, terminal)), "and");
        Some(names).filter(|names| !names.is_empty())
    }

    /// Gives an alternative a `%prec` with a new name.
    fn mark(&mut self, production: ProductionId, stem: &str, precedence: Precedence) {
        let name = fresh_name(stem, |name| self.snapshot.map().names.iter().any(|named| *named.text == *name));
        self.mark_as(production, &name);
        self.add(&name, precedence);
    }

    fn mark_as(&mut self, production: ProductionId, name: &str) {
        let span = self.snapshot.span(self.snapshot.analysis().bottom_up().grammar.productions[production].site);
        let edit = if &self.snapshot.text[span.clone()] == "{" {
            Edit::insert(span.start, format!("%prec {name} "))
        } else {
            Edit::insert(span.end, format!(" %prec {name}"))
        };
        if !self.markers.contains(&edit) {
            self.markers.push(edit);
        }
        self.marked.push(production);
    }

    fn edits(&self) -> Option<Vec<Edit>> {
        let (snapshot, mut markers) = (self.snapshot, self.markers.clone());
        let (text, root) = (&snapshot.text, snapshot.parse.root());
        // Each of the file's own lines, with the usual level of its first operator that has one.
        let spans = snapshot.lowered().declared.precedence.values().sorted_by_key(|span| span.start);
        let existing: Vec<(Node, Option<u32>)> = spans
            .filter_map(|span| {
                Some((
                    root.enclosing(span, Kind::Directive)?,
                    operators::known(&text[span.clone()]).map(|own| own.level),
                ))
            })
            .coalesce(|one, other| if one.0 == other.0 { Ok((one.0, one.1.or(other.1))) } else { Err((one, other)) })
            .collect();
        let unknown = operators::level(UNKNOWN).level;
        let line_break = line_break(text);
        let first = existing.first().map(|(first, _)| line_start(text, first.span().start));
        let top = first.or_else(|| declarations_end(snapshot, &root))?;
        for ((level, directive), names) in &self.lines {
            let looser = existing.iter().rfind(|(_, own)| own.unwrap_or(unknown) <= *level);
            markers.push(match looser {
                Some((line, own))
                    if *own == Some(*level)
                        && line.token(Kind::Keyword).is_some_and(|keyword| keyword.text() == *directive) =>
                {
                    Edit::insert(line.nodes(Kind::Symbol).last()?.span().end, format!(" {}", names.join(" ")))
                }
                _ => Edit::insert(
                    looser.map_or(top, |(line, _)| next_line(text, line.span().end)),
                    snapshot.parse.declaration(&format!("{directive} {}", names.join(" "))) + line_break,
                ),
            });
        }
        if existing.is_empty() && snapshot.dialect().layout == Layout::Lines {
            markers.push(Edit::insert(top, line_break));
        }
        Some(markers)
    }
}
