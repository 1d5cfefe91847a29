//! The report as JSON.

use itertools::Itertools;
use serde_json::{Value, json};

use super::Report;
use crate::analysis::sets::Sets;
use crate::grammar::{RuleId, Symbol, Terminals};
use crate::render::phrase;

pub fn report(report: &Report) -> Value {
    let analysis = report.analysis;
    let grammar = &analysis.bottom_up().grammar;
    let top_down = analysis.top_down();
    // The automaton's own sets leave out useless rules.
    let sets = Sets::new(grammar);
    let name = |symbol: Symbol| &**grammar.name(symbol);
    let names = |set: &Terminals| {
        phrase::ordered(set.iter()).into_iter().map(|terminal| name(Symbol::Terminal(terminal))).collect_vec()
    };
    let nonterminal = |rule: RuleId| {
        let is_named = !grammar.is_helper(rule);
        let sets = if is_named { &top_down.sets } else { &sets };
        json!({
            "name": name(Symbol::Rule(rule)),
            "helper": !is_named,
            "nullable": sets.is_nullable(Symbol::Rule(rule)),
            "left_recursive": is_named && analysis.left_recursion().includes(rule),
            "first": names(&sets.first[rule]),
            "follow": names(&sets.follow[rule]),
        })
    };
    let production = |id| json!({"lhs": name(Symbol::Rule(grammar.lhs(id))), "rhs": grammar.rhs(id).iter().map(|&symbol| name(symbol)).collect_vec()});
    let cells = analysis.ll1_conflicts().iter().flat_map(|conflict| {
        conflict.terminals.iter().map(|&terminal| (top_down.grammar.home(conflict.rule), terminal))
    });
    let cells = cells.unique().map(|(rule, terminal)| json!({"nonterminal": name(Symbol::Rule(rule)), "terminal": name(Symbol::Terminal(terminal))}));
    let counts = report.lr.map(|lr| lr.table.counts());
    json!({
        "dialect": report.dialect,
        "notation": report.notation,
        "start": analysis.model.written.starts.iter().map(|&start| name(Symbol::Rule(start))).collect_vec(),
        "nonterminals": grammar.rules.indices().map(nonterminal).collect_vec(),
        "productions": grammar.productions.indices().map(production).collect_vec(),
        "ll1": {"conflicts": cells.collect_vec()},
        "lr": {
            "algorithm": report.algorithm.parser().name(),
            "states": report.lr.map(|lr| analysis.state_count(&lr.table)),
            "shift_reduce": counts.map(|counts| counts.shift_reduce),
            "reduce_reduce": counts.map(|counts| counts.reduce_reduce),
        },
    })
}
