//! A parser's steps as the table that a lecture would show.

use itertools::Itertools;

use super::Parsed;
use crate::interpret::Method;
use crate::interpret::trace::{Event, STACK_SHOWN, Step};
use crate::render::phrase;
use crate::render::sheet::{Cell, Sheet};

const INPUT_SHOWN: usize = 12;

pub fn sheet(parsed: &Parsed) -> Sheet {
    let trace = &parsed.run.trace;
    let mut sheet = Sheet::new(match parsed.method {
        Method::General => ["Read", "Input", "Items that fit the next token, @ where each began"],
        Method::Descent => ["To match", "Input", "Action"],
        Method::Predictive | Method::ShiftReduce(_) => ["Stack", "Input", "Action"],
    });
    for step in &trace.steps {
        let end = (parsed.tokens.len() + 1).min(step.position + INPUT_SHOWN);
        let more = (end <= parsed.tokens.len()).then(|| "…".to_owned());
        let input = (step.position..end).map(|index| parsed.token_text(index)).chain(more).join(" ");
        sheet.rows.push(vec![
            Cell::of(stack(parsed, step)),
            Cell::of(input),
            Cell { lines: action(parsed, step), ..Cell::default() },
        ]);
    }
    sheet.rows.extend(
        (trace.omitted > 0)
            .then(|| vec![Cell::of("…"), Cell::default(), Cell::of(format!("{} more steps", trace.omitted))]),
    );
    sheet
}

/// A top-down stack has its top on the left, and an LR stack on the right.
fn stack(parsed: &Parsed, step: &Step) -> String {
    let entry = |&(symbol, state): &(_, Option<crate::analysis::lr::StateId>)| {
        let symbol = Option::map(symbol, |symbol| phrase::symbol(&parsed.run.grammar, symbol).to_owned());
        symbol.into_iter().chain(state.map(|state| state.index().to_string())).join(" ")
    };
    let mut entries: Vec<String> = step.stack.iter().take(STACK_SHOWN).map(entry).collect();
    entries.extend((step.stack.len() > STACK_SHOWN).then(|| "…".to_owned()));
    match parsed.method {
        Method::General => step.position.to_string(),
        Method::ShiftReduce(_) => entries.iter().rev().join(" "),
        Method::Descent | Method::Predictive => entries.join(" "),
    }
}

fn action(parsed: &Parsed, step: &Step) -> Vec<String> {
    let grammar = &parsed.run.grammar;
    vec![match &step.event {
        Event::Items(items) => {
            let text = |item| phrase::plain_item(parsed.plain, item);
            return items.iter().map(|&(item, origin)| format!("{}  @{origin}", text(item))).collect();
        }
        Event::Try(production) => format!("try {}", phrase::production(grammar, *production)),
        Event::Retreat => "mismatch, retreat".to_owned(),
        Event::Predict(production) => phrase::production(grammar, *production),
        Event::Match(terminal) => format!("match {}", phrase::terminal(grammar, *terminal)),
        Event::Shift(state) => format!("shift {}", state.index()),
        Event::Reduce(production) => format!("reduce {}", phrase::production(grammar, *production)),
        Event::Error => "error".to_owned(),
        Event::Skip => format!("skip {}", parsed.token_text(step.position)),
        Event::Drop(symbol) => format!("give up {}", phrase::symbol(grammar, *symbol)),
        Event::Insert(terminal) => format!("insert {}", phrase::terminal(grammar, *terminal)),
        Event::Accept => "accept".to_owned(),
        Event::Finish => "end, after errors".to_owned(),
    }]
}
