//! Recursive descent with full backtracking: after a dead end, even a rule that had succeeded tries its next way.
//!
//! That visits every leftmost derivation that agrees with the input, and without left recursion they are finitely many.

use super::stack::{Stack, Stacks};
use super::trace::Event;
use super::{Request, Run, tree_of_leftmost};
use crate::analysis::TopDown;
use crate::analysis::budget::{Budget, Stop};
use crate::grammar::{END, ProductionId, Symbol};

/// A rule that has been entered, and what to restore before trying its next alternative.
struct Choice<'a> {
    untried: &'a [ProductionId],
    taken: Option<ProductionId>,
    goals_after: Stack,
    newest: Stack,
    position: usize,
}

pub fn parse(top_down: &TopDown, request: &Request, budget: &mut Budget) -> Result<Run, Stop> {
    let grammar = &top_down.grammar;
    let mut run = Run::new(grammar, request);
    let mut stacks = Stacks::new();
    let mut goals = stacks.push_all(Stack::EMPTY, &[Symbol::Rule(grammar.starts[0]), Symbol::Terminal(END)]);
    let mut choices: Vec<Choice> = Vec::new();
    let mut position = 0;
    while let Some((goal, after)) = stacks.pop(goals) {
        budget.spend(1)?;
        match goal {
            Symbol::Terminal(terminal) if request.terminal(position) == Some(terminal) => {
                run.trace.record_goals(
                    stacks.iter(goals),
                    position,
                    if after == Stack::EMPTY { Event::Accept } else { Event::Match(terminal) },
                );
                (goals, position) = (after, position + 1);
                continue;
            }
            Symbol::Terminal(_) => run.trace.record_goals(stacks.iter(goals), position, Event::Retreat),
            Symbol::Rule(rule) => {
                // A repetition whose last round matched nothing would go round for ever.
                let is_stuck = grammar.is_helper(rule)
                    && choices.iter().rev().take_while(|choice| choice.position == position).any(|choice| {
                        choice.goals_after == after && choice.taken.is_some_and(|taken| grammar.lhs(taken) == rule)
                    });
                let untried = if is_stuck { &[] } else { &grammar.rules[rule].productions[..] };
                choices.push(Choice { untried, taken: None, goals_after: after, newest: stacks.newest(), position });
            }
        }
        while choices.pop_if(|choice| choice.untried.is_empty()).is_some() {}
        let Some(choice) = choices.last_mut() else { return Ok(run) };
        let production = choice.untried[0];
        (choice.untried, choice.taken, position) = (&choice.untried[1..], Some(production), choice.position);
        stacks.release_after(choice.newest);
        let entered = std::iter::once(Symbol::Rule(grammar.lhs(production))).chain(stacks.iter(choice.goals_after));
        run.trace.record_goals(entered, position, Event::Try(production));
        budget.spend(grammar.rhs(production).len())?;
        goals = stacks.push_all(choice.goals_after, grammar.rhs(production));
    }
    run.trees.push(tree_of_leftmost(grammar, &choices.iter().filter_map(|choice| choice.taken).collect::<Vec<_>>()));
    Ok(run)
}
