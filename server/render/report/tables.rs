//! The tables of a report, the same for text and HTML.

use itertools::Itertools;

use super::Report;
use super::states::States;
use crate::analysis::ll1;
use crate::grammar::{Grammar, RuleId, Site, Symbol, TerminalId, Terminals};
use crate::render::phrase;
use crate::render::sheet::{Cell, Sheet};

/// A grid with more cells than this is given row by row.
const MOST_CELLS: usize = 40_000;

/// The attributes that make a cell lead to its place in the source.
pub type Link<'a> = &'a dyn Fn(Site) -> String;

pub fn set(grammar: &Grammar, set: &Terminals) -> String {
    phrase::ordered(set.iter()).into_iter().map(|terminal| phrase::terminal(grammar, terminal)).join(" ")
}

pub fn named_rules<'a>(report: &Report<'a>) -> impl Iterator<Item = RuleId> + 'a {
    let grammar = &report.analysis.top_down().grammar;
    grammar.rules.indices().filter(|&rule| !grammar.is_helper(rule))
}

pub fn productions(report: &Report, link: Link) -> Sheet {
    let grammar = &report.analysis.bottom_up().grammar;
    let row = |id: crate::grammar::ProductionId| {
        vec![
            Cell::of((id.index() + 1).to_string()),
            Cell::of(phrase::production(grammar, id)).linked(link(grammar.productions[id].site)),
        ]
    };
    Sheet { rows: grammar.productions.indices().map(row).collect(), ..Sheet::new(["No.", "Production"]) }
}

pub fn sets(report: &Report, rules: impl Iterator<Item = RuleId>, link: Link) -> Sheet {
    let (grammar, sets) = (&report.analysis.top_down().grammar, &report.analysis.top_down().sets);
    let row = |rule: RuleId| {
        let nullable = if sets.is_nullable(Symbol::Rule(rule)) { "yes" } else { "no" };
        let name = Cell::of(phrase::rule(grammar, rule)).linked(link(grammar.rules[rule].site));
        vec![
            name,
            Cell::of(nullable),
            Cell::of(set(grammar, &sets.first[rule])),
            Cell::of(set(grammar, &sets.follow[rule])),
        ]
    };
    Sheet { rows: rules.map(row).collect(), ..Sheet::new(["Rule", "Nullable", "FIRST", "FOLLOW"]) }
}

/// The terminals that some production has, with the end of input last.
fn columns(grammar: &Grammar) -> Vec<TerminalId> {
    let symbols = grammar.productions.indices().flat_map(|production| grammar.rhs(production));
    let used = symbols.filter_map(|symbol| symbol.terminal());
    phrase::ordered(used.chain([crate::grammar::END]).unique())
}

/// The predictive table as a grid, unless that has more than `most_columns` columns or too many cells.
pub fn ll1_grid(report: &Report, most_columns: usize, link: Link) -> Option<Sheet> {
    let (grammar, sets) = (&report.analysis.top_down().grammar, &report.analysis.top_down().sets);
    let terminals = Some(columns(grammar))
        .filter(|terminals| terminals.len() <= most_columns && terminals.len() * grammar.rules.len() <= MOST_CELLS)?;
    let row = |rule: RuleId| {
        let entries = ll1::row(grammar, sets, rule).into_iter().into_group_map();
        let cell = |terminal: &TerminalId| match entries.get(terminal) {
            Some(productions) => {
                let lines = productions.iter().map(|&production| phrase::right_side(grammar, production)).collect();
                Cell::of_entries(lines).linked(link(grammar.productions[productions[0]].site))
            }
            None => Cell::default(),
        };
        std::iter::once(Cell::of(phrase::rule(grammar, rule)).linked(link(grammar.rules[rule].site)))
            .chain(terminals.iter().map(cell))
            .collect()
    };
    let header = std::iter::once("").chain(terminals.iter().map(|&terminal| phrase::terminal(grammar, terminal)));
    Some(Sheet { rows: grammar.rules.indices().map(row).collect(), ..Sheet::new(header) })
}

/// The same table with one row for each alternative of `rules`.
pub fn ll1_list(report: &Report, rules: impl Iterator<Item = RuleId>, link: Link) -> Sheet {
    let (grammar, sets) = (&report.analysis.top_down().grammar, &report.analysis.top_down().sets);
    let conflicts = report.analysis.ll1_conflicts();
    let mut sheet = Sheet::new(["Alternative", "Predicted by"]);
    for rule in rules {
        let own = conflicts[conflicts.partition_point(|conflict| conflict.rule < rule)..]
            .iter()
            .take_while(|conflict| conflict.rule == rule);
        let contested: rustc_hash::FxHashSet<_> = own.flat_map(|conflict| [conflict.earlier, conflict.later]).collect();
        sheet.rows.extend(grammar.rules[rule].productions.iter().map(|&production| {
            let predicted = Cell {
                is_conflict: contested.contains(&production),
                ..Cell::of(set(grammar, &sets.predict(grammar, production)))
            };
            vec![
                Cell::of(phrase::production(grammar, production)).linked(link(grammar.productions[production].site)),
                predicted,
            ]
        }));
    }
    sheet
}

/// The action and goto tables side by side, on the same terms as [`ll1_grid`].
pub fn lr_grid(states: &States, most_columns: usize) -> Option<Sheet> {
    let (grammar, automaton) = (&states.input.grammar, &states.table.automaton);
    let terminals = columns(grammar);
    let rules: Vec<RuleId> = automaton.gotos.iter().map(|goto| goto.0).unique().sorted().collect();
    let width = terminals.len() + rules.len();
    if width > most_columns || width * automaton.len() > MOST_CELLS {
        return None;
    }
    let row = |state: crate::analysis::lr::StateId| {
        let actions = terminals.iter().map(|&terminal| Cell::of_entries(states.actions(state, terminal)));
        let gotos = rules.iter().map(|&rule| {
            automaton
                .target(state, Symbol::Rule(rule))
                .map_or_else(Cell::default, |target| Cell::of(target.index().to_string()))
        });
        let head = Cell::of(state.index().to_string()).linked(format!(" data-state=\"{}\"", state.index()));
        std::iter::once(head).chain(actions).chain(gotos).collect()
    };
    let symbols = terminals.iter().copied().map(Symbol::Terminal).chain(rules.iter().copied().map(Symbol::Rule));
    Some(Sheet {
        rows: automaton.states().map(row).collect(),
        ..Sheet::new(std::iter::once("State").chain(symbols.map(|symbol| phrase::symbol(grammar, symbol))))
    })
}
