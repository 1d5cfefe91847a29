//! Token rules to an automaton over characters. A rule may call itself only last, where the call is a jump back.

use super::declarations::Place;
use super::expression::{Expr, Shape};
use super::{Lowering, literal};
use crate::finding::{Code, Finding};
use crate::grammar::TerminalId;
use crate::graph::Graph;
use crate::limits;
use crate::text::Span;

/// A token rule that is being built: its use, and the states between which it matches.
struct Call {
    key: String,
    start: u32,
    end: u32,
}

struct Compiler<'a, 'b> {
    lowering: &'a mut Lowering<'b>,
    group: usize,
    calls: Vec<Call>,
    depth: usize,
    /// Edges that read nothing, with states counted from the token's first.
    silent: Vec<(u32, u32)>,
    first: u32,
}

impl Lowering<'_> {
    pub fn compile_token(&mut self, terminal: TerminalId, body: &Expr, name: &Span, group: usize) {
        let first = self.spec.tokens.groups[group].states;
        let mut compiler = Compiler { lowering: self, group, calls: Vec::new(), depth: 0, silent: Vec::new(), first };
        let (start, end) = (compiler.state(), compiler.state());
        compiler.calls.push(Call { key: compiler.lowering.written.terminals[terminal].name.to_string(), start, end });
        let is_complete = compiler.build(body, start, end).is_some();
        let silent = compiler.silent;

        let automaton = &mut self.spec.tokens.groups[group];
        automaton.edges.push((0, None, start));
        automaton.accepting.push((end, terminal));
        let shown = &self.written.terminals[terminal].name;
        if !is_complete {
            let message = format!(
                "the token `{shown}` is past the limit of {} states or of {} rules inside each other",
                limits::TOKEN_STATES,
                limits::NESTING
            );
            self.out.findings.push(Finding::error(Code::LimitExceeded, name.clone(), message));
        } else if Graph::new((automaton.states - first) as usize, &silent).reached_from([start - first])
            [(end - first) as usize]
        {
            self.out.findings.push(Finding::error(
                Code::InvalidToken,
                name.clone(),
                format!("the token `{shown}` can match nothing at all; make the rule that uses it optional instead"),
            ));
        }
    }
}

impl Compiler<'_, '_> {
    fn state(&mut self) -> u32 {
        self.lowering.spec.tokens.groups[self.group].states += 1;
        self.lowering.spec.tokens.groups[self.group].states - 1
    }

    fn edge(&mut self, from: u32, characters: Option<std::ops::Range<u32>>, to: u32) {
        self.silent.extend(characters.is_none().then(|| (from - self.first, to - self.first)));
        self.lowering.spec.tokens.groups[self.group].edges.push((from, characters, to));
    }

    fn refuse(&mut self, expression: &Expr, message: impl Into<String>) {
        self.lowering.refuse::<()>(Code::InvalidToken, expression, message.into());
    }

    /// `None` past a limit. What is merely wrong is reported, and matches nothing.
    fn build(&mut self, expression: &Expr, from: u32, to: u32) -> Option<()> {
        self.depth += 1;
        if self.depth > 4 * limits::NESTING
            || self.calls.len() > limits::NESTING
            || self.lowering.spec.tokens.groups[self.group].states as usize > limits::TOKEN_STATES
        {
            return None;
        }
        match &expression.shape {
            Shape::Literal(written) => match literal::code_points(written) {
                Ok(codes) => self.chain(codes.len(), from, to, |compiler, index, from, to| {
                    compiler.edge(from, Some(codes[index]..codes[index] + 1), to);
                    Some(())
                })?,
                Err(complaint) => self.refuse(expression, complaint),
            },
            Shape::Characters(written) => match literal::characters(written) {
                Ok(ranges) => ranges.into_iter().for_each(|range| self.edge(from, Some(range), to)),
                Err(complaint) => self.refuse(expression, complaint),
            },
            Shape::Sequence(_, markers) if markers.iter().any(|markers| !markers.is_empty()) => {
                self.refuse(expression, "`!` and `~` markers belong in rules, not in tokens")
            }
            Shape::Sequence(items, _) => {
                self.chain(items.len(), from, to, |compiler, index, from, to| compiler.build(&items[index], from, to))?
            }
            Shape::Choice(options) => options.iter().try_for_each(|option| self.build(option, from, to))?,
            Shape::Repeat(inner, sign) => self.repeat(inner, sign, from, to)?,
            Shape::Name(name, arguments) => self.call(name, arguments, expression, from, to)?,
            Shape::InPlace(_) | Shape::Specialised(..) => {
                self.refuse(expression, "a token cannot hold a rule or a specialisation")
            }
            Shape::Unread(_) => {}
        }
        self.depth -= 1;
        Some(())
    }

    fn chain(
        &mut self,
        length: usize,
        mut from: u32,
        to: u32,
        mut link: impl FnMut(&mut Self, usize, u32, u32) -> Option<()>,
    ) -> Option<()> {
        if length == 0 {
            self.edge(from, None, to);
        }
        for index in 0..length {
            let next = if index + 1 == length { to } else { self.state() };
            link(self, index, std::mem::replace(&mut from, next), next)?;
        }
        Some(())
    }

    fn repeat(&mut self, inner: &Expr, sign: &str, from: u32, to: u32) -> Option<()> {
        if sign != "+" {
            self.edge(from, None, to);
        }
        if sign == "?" {
            return self.build(inner, from, to);
        }
        let (start, end) = (self.state(), self.state());
        [(from, start), (end, start), (end, to)].into_iter().for_each(|(from, to)| self.edge(from, None, to));
        self.build(inner, start, end)
    }

    fn call(&mut self, name: &str, arguments: &[Expr], usage: &Expr, from: u32, to: u32) -> Option<()> {
        let Some(declared) = self.lowering.look_up(name, arguments, usage) else { return Some(()) };
        let key = usage.shown();
        match self.calls.iter().find(|call| call.key == key).map(|call| (call.start, call.end)) {
            _ if !matches!(declared.place, Place::Token { .. }) => {
                self.refuse(usage, format!("a token can use only token rules, and `{name}` is none"))
            }
            Some((start, end)) if end == to => self.edge(from, None, start),
            Some(_) => self.refuse(
                usage,
                format!("a token rule may lead back to itself only at its very end, and more follows this `{name}`"),
            ),
            None => {
                let (body, start) = (self.lowering.instantiate(&declared.definition, arguments)?.body, self.state());
                self.edge(from, None, start);
                self.calls.push(Call { key, start, end: to });
                self.build(&body, start, to)?;
                self.calls.pop();
            }
        }
        Some(())
    }
}
