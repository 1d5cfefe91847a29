//! Rules are made on demand, starting from the tops: one for each use of a template with new arguments, and one for
//! each in-place rule.

use std::rc::Rc;

use super::declarations::{Declared, Place};
use super::expression::{Definition, Expr, Marker, Shape};
use super::props::{Owner, node_name};
use super::{Lowering, template};
use crate::finding::{Code, Finding};
use crate::grammar::lezer::{Marks, Traits};
use crate::grammar::{
    Alternative, Alternatives, Element, Form, Group, Repeat, Role, RuleId, Site, Symbol, WrittenRule,
};
use crate::{limits, spelling};

impl Lowering<'_> {
    /// Makes a rule whose alternatives `define_pending` will fill in.
    pub fn add_rule(&mut self, definition: &Definition, name: &str, skip: usize, owner: Owner) -> RuleId {
        let properties = self.properties(&definition.props, node_name(&definition.name), owner);
        let site = self.out.map.sites.push(definition.span.clone());
        let name = if name.is_empty() { properties.node.as_deref().unwrap_or("{…}") } else { name };
        let rule = self.written.rules.push(WrittenRule {
            name: name.into(),
            role: Role::Named,
            alternatives: Alternatives::default(),
            site,
        });
        let is_plain = owner == Owner::Rule
            && properties.node.is_none()
            && !properties.is_exported
            && !properties.is_dynamic
            && !properties.is_inline;
        self.spec.rules.push(Traits { skip, is_plain, is_inline: properties.is_inline });
        if properties.node.is_some() || owner == Owner::Top {
            self.makes_node.extend([Symbol::Rule(rule)]);
        }
        self.groups.extend(properties.group.map(|span| (rule, span)));
        self.symbol_at.entry(definition.span.start).or_insert(Symbol::Rule(rule));
        self.pending.push_back((rule, definition.body.clone()));
        rule
    }

    pub fn define_pending(&mut self) {
        while let Some((rule, body)) = self.pending.pop_front() {
            let mut alternatives = self.alternatives(&body, rule);
            let (count, in_lists) = multiplied_out(&alternatives);
            self.productions = self.productions.saturating_add(count).saturating_add(in_lists);
            if count.max(in_lists) > limits::PRODUCTIONS_PER_RULE || self.productions > limits::PRODUCTIONS_PER_GRAMMAR
            {
                let WrittenRule { name, site, .. } = self.written.rules[rule].clone();
                let message = format!(
                    "the choices and optional parts of `{name}` multiply out past the limit of {} productions for a rule, or {} for a grammar; move some into rules of their own",
                    limits::PRODUCTIONS_PER_RULE,
                    limits::PRODUCTIONS_PER_GRAMMAR
                );
                self.out.findings.push(Finding::error(Code::LimitExceeded, self.out.map.span(site), message));
                let left = self.productions.saturating_sub(count).saturating_sub(in_lists);
                self.productions = left.min(limits::PRODUCTIONS_PER_GRAMMAR);
                self.out.broken_rules.push(rule);
                alternatives = self.written.stand_in_for_unread(&[], site);
            }
            self.written.rules[rule].alternatives = alternatives.into();
        }
    }

    fn alternatives(&mut self, expression: &Expr, rule: RuleId) -> Vec<Alternative> {
        match &expression.shape {
            Shape::Choice(options) => options.iter().map(|option| self.alternative(option, rule)).collect(),
            Shape::Unread(text) => {
                let names = text.split(|character| !crate::syntax::lezer::is_name_character(character));
                let known = names
                    .filter_map(|name| self.declarations.named.get(name))
                    .filter(|known| known.definition.parameters.is_empty());
                let rules: Vec<&Declared> = known.filter(|known| matches!(known.place, Place::Rule { .. })).collect();
                let mentioned: Vec<RuleId> =
                    rules.into_iter().filter_map(|known| self.instance(known, &[], expression)?.rule()).collect();
                self.out.broken_rules.push(rule);
                let site = self.out.map.sites.push(expression.span.clone());
                self.written.stand_in_for_unread(&mentioned, site)
            }
            _ => vec![self.alternative(expression, rule)],
        }
    }

    fn alternative(&mut self, expression: &Expr, rule: RuleId) -> Alternative {
        let site = self.out.map.sites.push(expression.span.clone());
        let no_markers = [Vec::new(), Vec::new()];
        let (items, markers) = match &expression.shape {
            Shape::Sequence(items, markers) => (&items[..], &markers[..]),
            _ => (std::slice::from_ref(expression), &no_markers[..]),
        };
        let elements: Vec<Element> = items.iter().map(|item| self.element(item, rule)).collect();
        for (own, markers) in elements.iter().map(|element| element.site).chain([site]).zip(markers) {
            markers.iter().for_each(|marker| self.mark(marker, own, site));
        }
        Alternative { elements, precedence: None, site }
    }

    fn mark(&mut self, marker: &Marker, here: Site, end: Site) {
        let (at_marker, at_end) = if marker.is_ambiguity {
            (
                Marks {
                    ambiguities: vec![self.ambiguities.insert_full(marker.name.clone()).0 as u32],
                    ..Marks::default()
                },
                Marks::default(),
            )
        } else if let Some(declared) = self.declarations.precedences.get(&marker.name) {
            declared.clone()
        } else {
            let name = marker.span.end - marker.name.len()..marker.span.end;
            let meant = spelling::nearest(&marker.name, self.declarations.precedences.keys().map(String::as_str));
            let finding = Finding::error(
                Code::UndefinedSymbol,
                marker.span.clone(),
                format!("`{}` is not in `@precedence`", marker.name),
            )
            .meaning(meant, [name]);
            if !self.unread_words.contains(&marker.name) {
                self.out.findings.push(finding);
            }
            return;
        };
        self.spec.marks.entry(here).or_default().join(&at_marker);
        self.spec.marks.entry(end).or_default().join(&at_end);
    }

    fn element(&mut self, expression: &Expr, rule: RuleId) -> Element {
        let site = self.out.map.sites.push(expression.span.clone());
        let (repeat, inside) = match &expression.shape {
            Shape::Repeat(inner, sign) => (Repeat::of_suffix(sign), inner),
            Shape::Sequence(..) | Shape::Choice(_) | Shape::Unread(_) => (Repeat::Once, expression),
            _ => {
                // What cannot be resolved has been reported, and becomes a terminal that groups with nothing.
                let symbol = self
                    .symbol(expression, self.spec.rules[rule].skip)
                    .unwrap_or_else(|| Symbol::Terminal(self.add_terminal(&expression.shown())));
                return Element { form: Form::Symbol(symbol), site };
            }
        };
        if repeat.loops() {
            self.spec.lists.insert(site, self.lists.insert_full(inside.key()).0);
        }
        Element {
            form: Form::Group(Box::new(Group { repeat, alternatives: self.alternatives(inside, rule), label: None })),
            site,
        }
    }

    /// The symbol that an expression without operators stands for.
    pub fn symbol(&mut self, expression: &Expr, skip: usize) -> Option<Symbol> {
        let symbol = match &expression.shape {
            Shape::Name(name, arguments) => self
                .look_up(name, arguments, expression)
                .and_then(|declared| self.instance(declared, arguments, expression)),
            Shape::Literal(text) => Some(Symbol::Terminal(self.literal(text, expression))),
            Shape::InPlace(definition) => {
                Some(Symbol::Rule(self.add_rule(definition, &definition.name, skip, Owner::Rule)))
            }
            Shape::Specialised(keyword, props, arguments) => {
                self.specialised(keyword, props, arguments, expression).map(Symbol::Terminal)
            }
            Shape::Characters(text) => self.refuse(
                Code::InvalidToken,
                expression,
                format!("`{text}` matches characters, so it belongs in a rule of `@tokens`"),
            ),
            _ => None,
        }?;
        self.symbol_at.entry(expression.span.start).or_insert(symbol);
        Some(symbol)
    }

    fn instance(&mut self, declared: &Declared, arguments: &[Expr], usage: &Expr) -> Option<Symbol> {
        let name = &declared.definition.name;
        let key = (name.clone(), arguments.iter().map(|argument| argument.key()).collect());
        if let Some(&known) = self.instances.get(&key) {
            return Some(known);
        }
        let definition = self.instantiate(&declared.definition, arguments)?;
        let shown = if arguments.is_empty() { name.clone() } else { usage.shown() };
        let symbol = match declared.place {
            Place::Rule { skip } => Symbol::Rule(self.add_rule(&definition, &shown, skip, Owner::Rule)),
            Place::Top { .. } => {
                return self.refuse(
                    Code::UndefinedSymbol,
                    usage,
                    format!("`{name}` is a `@top` rule, which no other rule can use"),
                );
            }
            place => Symbol::Terminal(self.token(&definition, &shown, place)),
        };
        self.instances.insert(key, symbol);
        Some(symbol)
    }

    /// The definition with its arguments put in, unless templates have grown past their limits.
    pub fn instantiate(&mut self, template: &Rc<Definition>, arguments: &[Expr]) -> Option<Definition> {
        let is_modest = arguments
            .iter()
            .all(|argument| argument.size <= limits::TEMPLATE_ARGUMENT_SIZE && argument.depth <= limits::NESTING);
        let instance = (is_modest && self.instantiated <= limits::INSTANTIATED_SIZE)
            .then(|| template::instantiate(template, arguments, &mut self.out.findings));
        self.instantiated =
            self.instantiated.saturating_add(instance.as_ref().map_or(0, |instance| {
                instance.body.size + arguments.iter().map(|argument| argument.size).sum::<usize>()
            }));
        let instance = if self.instantiated <= limits::INSTANTIATED_SIZE { instance } else { None };
        if instance.is_none() && !self.out.findings.iter().any(|finding| finding.code() == Code::LimitExceeded) {
            let message = format!(
                "`{}` expands past the size limit; a template that calls itself with ever larger arguments never ends",
                template.name
            );
            self.out.findings.push(Finding::error(Code::LimitExceeded, template.span.clone(), message));
        }
        instance
    }

    pub fn export(&mut self, declared: &Declared) -> Option<RuleId> {
        self.instance(declared, &[], &declared.definition.body)?.rule()
    }
}

/// How many productions the alternatives become, and how many more their repetitions do.
fn multiplied_out(alternatives: &[Alternative]) -> (usize, usize) {
    let (mut count, mut in_lists) = (0usize, 0usize);
    for alternative in alternatives {
        let mut product = 1usize;
        for group in alternative.elements.iter().filter_map(Element::group) {
            let (inside, further) = multiplied_out(&group.alternatives);
            in_lists = in_lists.saturating_add(further).saturating_add(if group.repeat.loops() { inside } else { 0 });
            product = product.saturating_mul(
                if group.repeat.loops() { 1 } else { inside }.saturating_add(usize::from(group.repeat.may_skip())),
            );
        }
        count = count.saturating_add(product);
    }
    (count, in_lists)
}
