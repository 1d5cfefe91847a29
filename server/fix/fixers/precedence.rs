//! Settle a conflict by declaring precedence.

use std::collections::BTreeMap;

use indexmap::IndexMap;
use itertools::Itertools;

use crate::analysis::lr::groups::ConflictGroup;
use crate::dialect::Layout;
use crate::document::Snapshot;
use crate::fix::declaring::{declarations_end, fresh_name};
use crate::fix::effects::if_it_helps;
use crate::fix::{Fix, Rank};
use crate::grammar::{Associativity, Precedence, ProductionId, Symbol, TerminalId};
use crate::render::phrase;
use crate::rewrite::operators;
use crate::syntax::{Kind, Node, NodeExt, Spanned};
use crate::text::{Edit, line_break, line_start, next_line};

pub fn conventional(snapshot: &Snapshot, group: &ConflictGroup) -> Option<Fix> {
    let plan = declare_operators(snapshot, group, operators::conventional)?;
    let title = format!("Declare the usual precedence for {}", plan.names(|_| true)?);
    if_it_helps(snapshot, Fix::trying(snapshot, title, plan.edits()?))
}

/// The other way to read a chain of operators: one level, and for a single operator, the other direction.
pub fn one_level(snapshot: &Snapshot, group: &ConflictGroup) -> Option<Fix> {
    let usual = declare_operators(snapshot, group, operators::conventional)?.edits()?;
    let differing = |associativity: Associativity| {
        let level = Precedence { level: 0, associativity };
        let plan = declare_operators(snapshot, group, |_| level)?;
        let title = format!("Declare {} as one `{}` level", plan.names(|own| own == level)?, associativity.directive());
        let edits = plan.edits()?;
        let is_new = edits.iter().map(|edit| &edit.text).ne(usual.iter().map(|edit| &edit.text));
        is_new.then_some((title, edits))
    };
    let (title, edits) = [Associativity::Left, Associativity::Right].into_iter().find_map(differing)?;
    if_it_helps(snapshot, Fix::trying(snapshot, title, edits))
}

fn reduced(snapshot: &Snapshot, group: &ConflictGroup) -> Vec<ProductionId> {
    let items = &snapshot.analysis().bottom_up().items;
    group.pairs.iter().filter_map(|pair| items.production(pair.reduce)).unique().collect()
}

fn declare_operators<'a>(
    snapshot: &'a Snapshot,
    group: &ConflictGroup,
    rank_of: impl Fn(&str) -> Precedence,
) -> Option<Plan<'a>> {
    let (Some(rule), false) = (group.operand(snapshot.analysis().bottom_up()), snapshot.dialect().has_markers) else {
        return None;
    };
    let input = snapshot.analysis().bottom_up();
    let grammar = &input.grammar;
    let mut plan = Plan::new(snapshot);
    let shifts = group.pairs.iter().flat_map(|pair| {
        pair.terminals
            .iter()
            .map(|&terminal| (terminal, input.items.rest(pair.rival).last() == Some(&Symbol::Rule(rule))))
    });
    for (terminal, is_infix) in shifts.sorted_by_key(|&(terminal, is_infix)| (terminal, !is_infix)) {
        plan.declare(terminal, if is_infix { rank_of(&grammar.terminals[terminal].name) } else { operators::POSTFIX });
    }
    for production in reduced(snapshot, group) {
        let is_prefix = grammar.rhs(production).first() != Some(&Symbol::Rule(rule));
        match grammar.productions[production].precedence {
            Some(terminal) if grammar.terminals[terminal].precedence.is_some() => {}
            // `- e` and `e - e` share a token, so the first needs a name of its own to bind tighter.
            Some(terminal) if is_prefix && group.terminals.contains(&terminal) => {
                plan.mark(production, "UNARY", operators::PREFIX)
            }
            Some(terminal) if is_prefix && grammar.rhs(production).len() > 2 => plan.declare(terminal, LOOSEST),
            Some(terminal) => plan.declare(
                terminal,
                if is_prefix { operators::PREFIX } else { rank_of(&grammar.terminals[terminal].name) },
            ),
            None => plan.mark(production, "ADJACENT", rank_of("")),
        }
    }
    Some(plan)
}

const LOOSEST: Precedence = Precedence { level: 0, associativity: Associativity::Right };

/// For a dangling else and its like: the longer alternative wins.
pub fn prefer_shift(snapshot: &Snapshot, group: &ConflictGroup) -> Option<Fix> {
    const MOST_TOKENS: usize = 3;
    let is_early = group.is_shift_reduce && !group.cause.is_about_operators();
    if snapshot.dialect().has_markers || !is_early || group.terminals.len() > MOST_TOKENS {
        return None;
    }
    let grammar = &snapshot.analysis().bottom_up().grammar;
    let tokens = phrase::terminals(grammar, &group.terminals, "and");
    let is_else = tokens.to_lowercase().contains("else");
    let mut plan = Plan::new(snapshot);
    let lower = Precedence { level: 0, associativity: Associativity::NonAssociative };
    plan.mark(*reduced(snapshot, group).first()?, if is_else { "NO_ELSE" } else { "SHORTER" }, lower);
    group.terminals.iter().for_each(|&terminal| plan.declare(terminal, LOOSEST));
    let title = if is_else {
        format!("Bind {tokens} to the nearest `if` by precedence")
    } else {
        format!("Always shift {tokens} here, by precedence")
    };
    let fix = if_it_helps(snapshot, Fix::trying(snapshot, title, plan.edits()?))?;
    Some(if is_else { fix } else { fix.noting("may reject sentences").at_best(Rank::Other) })
}

/// Declarations to add. Levels are conventional ones, which say where among the file's own they go.
struct Plan<'a> {
    snapshot: &'a Snapshot,
    declared: IndexMap<TerminalId, Precedence>,
    lines: BTreeMap<(u32, &'static str), Vec<String>>,
    markers: Vec<Edit>,
}

impl<'a> Plan<'a> {
    fn new(snapshot: &'a Snapshot) -> Plan<'a> {
        Plan { snapshot, declared: IndexMap::new(), lines: BTreeMap::new(), markers: Vec::new() }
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
        let span = self.snapshot.span(self.snapshot.analysis().bottom_up().grammar.productions[production].site);
        let edit = if &self.snapshot.text[span.clone()] == "{" {
            Edit::insert(span.start, format!("%prec {name} "))
        } else {
            Edit::insert(span.end, format!(" %prec {name}"))
        };
        if !self.markers.contains(&edit) {
            self.markers.push(edit);
        }
        self.add(&name, precedence);
    }

    fn edits(self) -> Option<Vec<Edit>> {
        let Plan { snapshot, lines, mut markers, .. } = self;
        let (text, root) = (&snapshot.text, snapshot.parse.root());
        // Each of the file's own lines, with the conventional level of its first operator.
        let spans = snapshot.lowered().declared.precedence.values().sorted_by_key(|span| span.start);
        let existing: Vec<(Node, u32)> = spans
            .filter_map(|span| {
                Some((root.enclosing(span, Kind::Directive)?, operators::conventional(&text[span.clone()]).level))
            })
            .dedup_by(|one, other| one.0 == other.0)
            .collect();
        let line_break = line_break(text);
        let first = existing.first().map(|(first, _)| line_start(text, first.span().start));
        let top = first.or_else(|| declarations_end(snapshot, &root))?;
        for ((level, directive), names) in &lines {
            let looser = existing.iter().rfind(|(_, own)| own <= level);
            markers.push(match looser {
                Some((line, own))
                    if own == level
                        && line.token(Kind::Keyword).is_some_and(|keyword| keyword.text() == *directive)
                        && *level != operators::conventional("").level =>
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
