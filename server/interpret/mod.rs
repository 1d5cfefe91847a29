//! A grammar and an input to a trace and trees, one parser a file.

mod antlr;
mod descent;
mod earley;
mod forest;
pub mod generate;
mod lexicon;
mod lezer;
mod predictive;
mod repair;
mod shift_reduce;
pub mod stack;
#[cfg(test)]
mod tests;
pub mod trace;

use std::sync::Arc;

pub use antlr::lex;
pub use lexicon::{Lexicon, Token};
pub use lezer::scan;
use trace::Trace;

use crate::analysis::Analysis;
use crate::analysis::budget::{Budget, Stop};
use crate::analysis::lr::Algorithm;
use crate::grammar::{END, Grammar, NodeId, ProductionId, RuleId, TerminalId, TerminalSet, Tree};
use crate::limits;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Method {
    General,
    Descent,
    Predictive,
    ShiftReduce(Algorithm),
}

pub struct Request<'a> {
    pub tokens: &'a [Token],
    pub with_trace: bool,
    /// Go on after an error, to find later ones.
    pub recover: bool,
    /// The token of error productions.
    pub error_token: Option<TerminalId>,
}

pub struct Run {
    /// The grammar whose productions the trees and the trace use.
    pub grammar: Arc<Grammar>,
    /// One for accepted input, or two if it is ambiguous.
    pub trees: Vec<Tree>,
    pub errors: Vec<InputError>,
    pub trace: Trace,
}

impl Run {
    fn new(grammar: &Arc<Grammar>, request: &Request) -> Run {
        Run { grammar: grammar.clone(), trees: Vec::new(), errors: Vec::new(), trace: Trace::new(request.with_trace) }
    }
}

#[derive(Debug)]
pub struct InputError {
    /// The index of the token, or the number of tokens for the end of input.
    pub at: usize,
    pub expected: TerminalSet,
    pub recovery: Recovery,
}

#[derive(Debug, PartialEq)]
pub enum Recovery {
    /// Parsing ends here.
    None,
    /// Panic mode: tokens were skipped and symbols given up until the two fitted again.
    Synchronised {
        skipped: usize,
    },
    /// An error production took over, after skipping some tokens.
    ErrorProduction {
        skipped: usize,
    },
    Repaired(Vec<Repair>),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Repair {
    Insert { terminal: TerminalId, before: usize },
    Delete(usize),
}

/// Why a parser cannot give an answer.
#[derive(Debug)]
pub enum Refusal {
    LeftRecursive(RuleId),
    /// The automaton, or else the run, was stopped.
    Automaton(Stop),
    Steps(Stop),
}

impl Request<'_> {
    /// `None` for text that is no token.
    fn terminal(&self, position: usize) -> Option<TerminalId> {
        self.tokens.get(position).map_or(Some(END), |token| token.terminal)
    }

    pub fn steps(&self) -> usize {
        limits::PARSE_STEPS + limits::PARSE_STEPS_PER_TOKEN * self.tokens.len()
    }
}

pub fn run(analysis: &Analysis, method: Method, request: &Request) -> Result<Run, Refusal> {
    let budget: &mut Budget = &mut analysis.budget(request.steps());
    if matches!(method, Method::Descent | Method::Predictive) {
        let reachable = &analysis.top_down().sets.reachable;
        if let Some(cycle) = analysis.left_recursion().cycles.iter().find(|cycle| reachable[cycle.rule]) {
            return Err(Refusal::LeftRecursive(cycle.rule));
        }
    }
    match method {
        Method::General => earley::parse(analysis.bottom_up(), request, budget),
        Method::Predictive => predictive::parse(analysis.top_down(), request, budget),
        Method::ShiftReduce(algorithm) => shift_reduce::parse(
            analysis.bottom_up(),
            &analysis.lr(algorithm).map_err(Refusal::Automaton)?.table,
            request,
            budget,
        ),
        // Backtracking cannot tell where an input went wrong, so the general parser says that.
        Method::Descent => {
            descent::parse(analysis.top_down(), request, budget).and_then(|run| match run.trees.is_empty() {
                true => Ok(Run {
                    errors: earley::parse(analysis.bottom_up(), &Request { with_trace: false, ..*request }, budget)?
                        .errors,
                    ..run
                }),
                false => Ok(run),
            })
        }
    }
    .map_err(Refusal::Steps)
}

/// The tree of a leftmost derivation from the first start symbol.
fn tree_of_leftmost(grammar: &Grammar, derivation: &[ProductionId]) -> Tree {
    let mut tree = Tree::default();
    tree.root = tree.leaf(crate::grammar::Symbol::Rule(grammar.starts[0]));
    let mut open: Vec<NodeId> = vec![tree.root];
    for &production in derivation {
        let children = open.pop().map(|leaf| tree.expand(grammar, leaf, production)).unwrap_or_default();
        open.extend(children.into_iter().rev().filter(|&child| tree[child].symbol.rule().is_some()));
    }
    tree
}
