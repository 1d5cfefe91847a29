//! Symbols, items and lists in the words that messages use.

use itertools::Itertools;

use crate::analysis::lr::{Item, Prepared};
use crate::grammar::{END, Grammar, ProductionId, Role, RuleId, Symbol, TerminalId};
pub use crate::text::excerpt;

/// A symbol as people know it: `$` for the end of input, and a helper as the text that it stands for.
pub fn symbol(grammar: &Grammar, symbol: Symbol) -> &str {
    let name = grammar.name(symbol);
    match symbol.rule().map(|rule| grammar.rules[rule].role) {
        None if symbol == Symbol::Terminal(END) && !grammar.writes_dollar => "$",
        None => name,
        Some(Role::Remainder(_)) => "…",
        Some(Role::Action(_)) => "{…}",
        Some(_) => without_number(name.trim_end_matches("#once")),
    }
}

/// Rules with equal names are numbered, which matters only to programs.
fn without_number(name: &str) -> &str {
    name.rsplit_once('#').filter(|(_, number)| number.parse::<u32>().is_ok()).map_or(name, |(text, _)| text)
}

pub fn terminal(grammar: &Grammar, terminal: TerminalId) -> &str {
    symbol(grammar, Symbol::Terminal(terminal))
}

pub fn rule(grammar: &Grammar, rule: RuleId) -> &str {
    symbol(grammar, Symbol::Rule(rule))
}

/// A long sequence keeps its two ends.
pub fn sequence(grammar: &Grammar, symbols: &[Symbol]) -> String {
    const KEPT: usize = 10;
    let words = |symbols: &[Symbol]| symbols.iter().map(|&one| symbol(grammar, one)).join(" ");
    match symbols.len() {
        length if length > 2 * KEPT + 1 => {
            format!("{} … {}", words(&symbols[..KEPT]), words(&symbols[length - KEPT..]))
        }
        _ => words(symbols),
    }
}

pub fn right_side(grammar: &Grammar, production: ProductionId) -> String {
    match grammar.rhs(production) {
        [] => "ε".to_owned(),
        rhs => sequence(grammar, rhs),
    }
}

pub fn production(grammar: &Grammar, production: ProductionId) -> String {
    format!("{} → {}", rule(grammar, grammar.lhs(production)), right_side(grammar, production))
}

/// An item with its dot. One of a helper is shown inside the rule that the author wrote.
pub fn item(input: &Prepared, item: Item) -> String {
    let grammar = &input.grammar;
    let dotted = |seen: &[Symbol]| {
        format!("{} • {}", sequence(grammar, seen), sequence(grammar, input.items.rest(item))).trim().to_owned()
    };
    let seen = input.items.seen(item);
    let Some(lhs) = input.items.production(item).map(|production| grammar.lhs(production)) else { return dotted(seen) };
    let home = rule(grammar, grammar.home(lhs));
    match grammar.rules[lhs].role {
        Role::Named | Role::Predefined => format!("{home} → {}", dotted(seen)),
        Role::Action(_) => format!("{home} → … • {{…}} …"),
        Role::Repetition(_) => {
            format!("{home} → … ({})+ …", dotted(seen.strip_prefix(&[Symbol::Rule(lhs)]).unwrap_or(seen)))
        }
        Role::Choice(_) | Role::Remainder(_) => format!("{home} → … {}", dotted(seen)),
    }
}

/// An item as a plain production, for tables and traces.
pub fn plain_item(input: &Prepared, item: Item) -> String {
    let (grammar, items) = (&input.grammar, &input.items);
    let lhs = items.production(item).map_or("$accept", |production| rule(grammar, grammar.lhs(production)));
    let [seen, rest] = [items.seen(item), items.rest(item)].map(|symbols| sequence(grammar, symbols));
    [lhs, "→", &seen, "•", &rest].iter().filter(|part| !part.is_empty()).join(" ")
}

/// Terminals in the order of the file, with the end of input last.
pub fn ordered(terminals: impl IntoIterator<Item = TerminalId>) -> Vec<TerminalId> {
    terminals.into_iter().sorted_by_key(|&terminal| (terminal == END, terminal)).collect()
}

/// "`a`, `b` or `c`", cut short after a few.
pub fn listed<'a>(names: impl IntoIterator<Item = &'a str>, conjunction: &str) -> String {
    const MOST: usize = 6;
    let mut quoted: Vec<String> = names.into_iter().map(|name| format!("`{name}`")).collect();
    if quoted.len() > MOST {
        let more = quoted.split_off(MOST - 1).len();
        quoted.push(format!("{more} more"));
    }
    series(&quoted, conjunction)
}

/// "a, b or c".
pub fn series(parts: &[String], conjunction: &str) -> String {
    match parts.split_last() {
        Some((last, front)) if !front.is_empty() => format!("{} {conjunction} {last}", front.join(", ")),
        _ => parts.concat(),
    }
}

pub fn terminals(grammar: &Grammar, terminals: &[TerminalId], conjunction: &str) -> String {
    match terminals {
        [END] => "the end of input".to_owned(),
        _ => listed(ordered(terminals.iter().copied()).into_iter().map(|one| terminal(grammar, one)), conjunction),
    }
}
