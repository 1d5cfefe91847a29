//! `@isGroup` gives a name to the nodes that a rule stands for, so each of its sentences must make at most one.

use rustc_hash::FxHashMap;

use super::Lowering;
use crate::finding::{Code, Finding};
use crate::grammar::{Alternative, Form, RuleId, Symbol};
use crate::limits;

const REPEATS: &str = "it repeats or recurses without making a node of its own";

impl Lowering<'_> {
    pub fn check_groups(&mut self) {
        let mut walk = Walk { lowering: self, known: FxHashMap::default(), depth: 0 };
        let complaint = |(rule, span): &(RuleId, crate::text::Span)| {
            let reason = walk.of_symbol(Symbol::Rule(*rule)).err()?;
            Some(Finding::error(
                Code::InvalidDeclaration,
                span.clone(),
                format!("`{}` cannot be a group: {reason}", self.written.rules[*rule].name),
            ))
        };
        let findings: Vec<Finding> = self.groups.iter().filter_map(complaint).collect();
        self.out.findings.extend(findings);
    }
}

/// Whether something can make a node, or why it is unfit for a group.
type Yield = Result<bool, &'static str>;

struct Walk<'a> {
    lowering: &'a Lowering<'a>,
    known: FxHashMap<RuleId, Yield>,
    depth: usize,
}

impl Walk<'_> {
    fn of_symbol(&mut self, symbol: Symbol) -> Yield {
        let makes_node = self.lowering.makes_node.contains(&symbol);
        let Some(rule) = symbol.rule().filter(|rule| !makes_node && !self.lowering.out.broken_rules.contains(rule))
        else {
            return Ok(makes_node);
        };
        if let Some(&known) = self.known.get(&rule) {
            return known;
        }
        self.known.insert(rule, Err(REPEATS));
        let found = self.of_alternatives(&self.lowering.written.rules[rule].alternatives);
        self.known.insert(rule, found);
        found
    }

    fn of_alternatives(&mut self, alternatives: &[Alternative]) -> Yield {
        if self.depth > 4 * limits::NESTING {
            return Err("its rules lie deeper inside each other than the limit");
        }
        self.depth += 1;
        let found = alternatives.iter().try_fold(false, |any, alternative| {
            let mut nodes = 0;
            for element in &alternative.elements {
                nodes += usize::from(match &element.form {
                    Form::Symbol(symbol) => self.of_symbol(*symbol)?,
                    Form::Group(group) if group.repeat.loops() => return Err(REPEATS),
                    Form::Group(group) => self.of_alternatives(&group.alternatives)?,
                });
            }
            if nodes > 1 { Err("one of its alternatives makes several nodes") } else { Ok(any || nodes == 1) }
        });
        self.depth -= 1;
        found
    }
}
