//! EBNF to BNF as a recursive-descent parser sees it: each operator is one decision, so each gets one helper.

use super::{Alternative, Form, Grammar, Group, Part, Repeat, Role, RuleId, Site, Symbol, Written};

pub fn for_ll(written: &Written) -> Grammar {
    let mut expander = Expander { written, grammar: Grammar::with_symbols_of(written) };
    for (rule, definition) in written.rules.iter_enumerated() {
        expander.add(rule, &definition.alternatives, None);
    }
    expander.grammar
}

struct Expander<'a> {
    written: &'a Written,
    grammar: Grammar,
}

impl Expander<'_> {
    fn add(&mut self, lhs: RuleId, alternatives: &[Alternative], then: Option<Part>) {
        let home = self.grammar.home(lhs);
        let mut parts = Vec::new();
        for alternative in alternatives {
            for element in &alternative.elements {
                match &element.form {
                    Form::Symbol(symbol) => parts.push((*symbol, element.site)),
                    Form::Group(group) => self.stand_in(group, element.site, home, &mut parts),
                }
            }
            self.grammar.add_production(lhs, parts.drain(..).chain(then), alternative.precedence, alternative.site);
        }
    }

    /// Appends the helpers that stand for `group`.
    fn stand_in(&mut self, group: &Group, site: Site, home: RuleId, parts: &mut Vec<Part>) {
        let mut helper = |repeat: Repeat| {
            let role = if repeat.loops() { Role::Repetition(home) } else { Role::Choice(home) };
            let rule = self.grammar.add_helper(&self.written.spell_group(group, repeat), role, site);
            parts.push((Symbol::Rule(rule), site));
            rule
        };
        let skippable = match group.repeat {
            Repeat::Once | Repeat::Optional => {
                let choice = helper(group.repeat);
                self.add(choice, &group.alternatives, None);
                choice
            }
            Repeat::Star => {
                let more = helper(Repeat::Star);
                self.add(more, &group.alternatives, Some((Symbol::Rule(more), site)));
                more
            }
            Repeat::Plus => {
                // The body is expanded once and shared, so a conflict inside it is found once.
                let (body, more) = (helper(Repeat::Plus), helper(Repeat::Star));
                self.grammar.rules[body].role = Role::Choice(home);
                self.grammar.rules[body].name = format!("{}#once", self.grammar.rules[body].name).into();
                self.add(body, &group.alternatives, None);
                let body_site = group.alternatives.first().map_or(site, |first| first.site);
                self.grammar.add_production(more, [body, more].map(|rule| (Symbol::Rule(rule), site)), None, body_site);
                more
            }
        };
        if group.repeat != Repeat::Once {
            self.grammar.add_production(skippable, [], None, site);
        }
    }
}
