//! Running a document's grammar on an input.

use serde::Deserialize;

use crate::analysis::budget::Stop;
use crate::analysis::lr::Algorithm;
use crate::document::Snapshot;
use crate::interpret::{self, InputError, Lexicon, Method, Recovery, Refusal, Request};
use crate::limits;
use crate::render::parse::Parsed;
use crate::render::phrase;
use crate::text::counted;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize, clap::ValueEnum)]
#[serde(rename_all = "lowercase")]
pub enum Parser {
    /// Earley's algorithm, for any grammar
    #[default]
    General,
    /// Recursive descent with full backtracking
    Descent,
    Ll1,
    Lr0,
    Slr1,
    Lalr1,
    Ielr1,
    Lr1,
}

impl Parser {
    pub fn method(self) -> Method {
        match self {
            Parser::General => Method::General,
            Parser::Descent => Method::Descent,
            Parser::Ll1 => Method::Predictive,
            Parser::Lr0 => Method::ShiftReduce(Algorithm::Lr0),
            Parser::Slr1 => Method::ShiftReduce(Algorithm::Slr1),
            Parser::Lalr1 => Method::ShiftReduce(Algorithm::Lalr1),
            Parser::Ielr1 => Method::ShiftReduce(Algorithm::Ielr1),
            Parser::Lr1 => Method::ShiftReduce(Algorithm::Lr1),
        }
    }
}

#[derive(Clone, Debug)]
pub enum Failure {
    Cancelled,
    Refused(String),
}

impl std::fmt::Display for Failure {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        formatter.write_str(if let Failure::Refused(reason) = self { reason } else { "the grammar has changed" })
    }
}

/// A document's grammar, ready for any number of inputs.
pub struct Runner<'a> {
    snapshot: &'a Snapshot,
    pub lexicon: Lexicon,
    with_trace: bool,
    recover: bool,
}

impl<'a> Runner<'a> {
    pub fn new(snapshot: &'a Snapshot) -> Result<Runner<'a>, Failure> {
        let snapshot = snapshot.runnable();
        let declared = &snapshot.lowered().declared;
        if snapshot.written().starts.is_empty() {
            return Err(Failure::Refused("the grammar has no rules that can be read".to_owned()));
        }
        let lexicon = match declared.has_characters {
            true => Lexicon::of_characters(snapshot.written(), &declared.spellings),
            false => {
                Lexicon::new(snapshot.written(), &declared.spellings, &declared.skipped).map_err(Failure::Refused)?
            }
        };
        Ok(Runner { snapshot, lexicon, with_trace: false, recover: true })
    }

    pub fn tracing(self, with_trace: bool) -> Runner<'a> {
        Runner { with_trace, ..self }
    }

    pub fn stopping_at_first_error(self) -> Runner<'a> {
        Runner { recover: false, ..self }
    }

    pub fn run(&self, method: Method, input: &'a str) -> Result<Parsed<'a>, Failure> {
        let analysis = self.snapshot.analysis();
        let (mut tokens, mut stopped_at, mut lacks_tokens) = (self.lexicon.tokens(input), None, false);
        if let Some(lexed) = interpret::lex(self.snapshot.lowered(), input) {
            let lexed = lexed
                .map_err(|()| Failure::Refused("the lexer is past its limit on steps or on nesting".to_owned()))?;
            // Text that the lexer cannot read may be the names of tokens.
            if lexed.iter().all(|own| own.terminal.is_some()) || !self.lexicon.are_names(input, &tokens, true) {
                tokens = lexed;
            }
        } else if !self.lexicon.are_names(input, &tokens, true) {
            match interpret::scan(analysis, input) {
                Some(Ok(own)) if !self.lexicon.are_names(input, &tokens, own.stopped_at.is_none()) => {
                    (tokens, stopped_at, lacks_tokens) =
                        (own.tokens, own.stopped_at, own.lacks_tokens && own.stopped_at.is_some());
                }
                Some(Err(Stop::Cancelled)) => return Err(Failure::Cancelled),
                Some(Err(_)) => {
                    return Err(Failure::Refused(
                        "the tokenizer is over a limit; give the names of tokens instead".to_owned(),
                    ));
                }
                _ => {}
            }
        }
        if tokens.len() > limits::INPUT_TOKENS {
            return Err(Failure::Refused(format!("the input is over the limit of {} tokens", limits::INPUT_TOKENS)));
        }
        let error_token = self.snapshot.lowered().declared.error_token;
        let recover = self.recover && stopped_at.is_none();
        let request = Request { tokens: &tokens, with_trace: self.with_trace, recover, error_token };
        let mut run = interpret::run(analysis, method, &request).map_err(|refusal| match refusal {
            Refusal::Automaton(Stop::Cancelled) | Refusal::Steps(Stop::Cancelled) => Failure::Cancelled,
            Refusal::Automaton(_) => Failure::Refused("the automaton is over the size limit; the `general` parser needs none".to_owned()),
            Refusal::Steps(Stop::TooManyItems) => Failure::Refused(format!("the general parser is past its limit of {} items; an LR parser needs less memory", limits::CHART_ITEMS)),
            Refusal::Steps(_) => Failure::Refused(format!("the parser was stopped: it goes round in circles, or is past its limit of {} steps", request.steps())),
            Refusal::LeftRecursive(rule) => {
                let name = phrase::rule(&analysis.top_down().grammar, rule);
                Failure::Refused(format!("`{name}` is left-recursive, so a top-down parser would never stop; `grammar-ls fix` removes the recursion"))
            }
        })?;
        if let Some(at) = stopped_at.filter(|_| run.errors.is_empty()) {
            run.trees.clear();
            run.errors.push(InputError { at, expected: run.grammar.no_terminals(), recovery: Recovery::None });
            let caveat =
                Some("The rules allow these tokens, but the generated parser decides against them.".to_owned());
            return Ok(Parsed { input, tokens, method, run, plain: analysis.bottom_up(), caveat });
        }
        let conflicts = match method {
            Method::Predictive => Some((analysis.ll1_conflicts().len(), "LL(1)", "takes the earlier alternative")),
            Method::ShiftReduce(algorithm) => analysis.lr_if_ready(algorithm).map(|lr| {
                (lr.table.counts().total(), algorithm.title(), "shifts, or reduces by the earlier production")
            }),
            _ => None,
        };
        let caveat = conflicts.filter(|(count, ..)| *count > 0).map(|(count, class, choice)| {
            format!(
                "The grammar has {}. There this parser {choice}, so it may reject a sentence of the grammar.",
                counted(count, &format!("{class} conflict"))
            )
        });
        let ignores_precedence =
            method == Method::General && run.trees.len() > 1 && !self.snapshot.lowered().declared.precedence.is_empty();
        let caveat =
            caveat
                .or(ignores_precedence
                    .then(|| "The general parser ignores precedence; the LR parsers obey it.".to_owned()));
        let caveat =
            caveat
                .or(lacks_tokens
                    .then(|| "External tokens are not read, so the text may be valid all the same.".to_owned()));
        let caveat = caveat.or_else(|| self.left_out(!run.trees.is_empty()));
        Ok(Parsed { input, tokens, method, run, plain: analysis.bottom_up(), caveat })
    }

    /// What the grammar says that the parser could not take into account, if that may have changed the verdict.
    fn left_out(&self, is_accepted: bool) -> Option<String> {
        let (snapshot, declared) = (self.snapshot, &self.snapshot.lowered().declared);
        if is_accepted {
            let exception = phrase::excerpt(&snapshot.text[declared.loose_exceptions.first()?.clone()]);
            return Some(format!("Exceptions such as `{exception}` are not context-free, and were not checked."));
        }
        let names = snapshot.written().terminals.iter().skip(1).map(|terminal| &*terminal.name);
        let unmatched: Vec<&str> =
            names.filter(|name| name.starts_with(|first: char| first.is_alphabetic() || first == '<')).collect();
        (declared.has_characters && !unmatched.is_empty())
            .then(|| format!("No text matches {}, for lack of a rule.", phrase::listed(unmatched, "or")))
    }
}
