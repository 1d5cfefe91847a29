//! The right sides of BNF and Yacc rules.

use itertools::Itertools;

use super::collector::Collector;
use super::counts::Count;
use super::{Usage, core_rules, ranges};
use crate::finding::{Code, Finding};
use crate::grammar::{Alternative, Element, Form, Group, Repeat, Role, RuleId, Symbol, TerminalId, WrittenRule};
use crate::syntax::bnf::{self, Notation, Sign, Standard, Switch, usual_sign};
use crate::syntax::{Kind, Node, NodeExt, Spanned, View};
use crate::text::{Edit, Span, excerpt};

/// A Yacc rule has no `notation`.
pub fn read(
    collector: &mut Collector,
    root: &Node,
    definition: View,
    rule: RuleId,
    has_errors: bool,
    notation: Option<&Notation>,
) {
    let mut reader = Reader { collector, root, rule, notation };
    reader.collector.written.rules[rule].alternatives.reserve(definition.all(Kind::Alternative).count());
    for (view, span) in with_spans(definition) {
        if has_errors && view.count(Kind::Error) > 0 {
            reader.read_broken(view, span);
        } else {
            let alternative = reader.alternative(view, span);
            reader.collector.written.rules[rule].alternatives.push(alternative);
        }
    }
}

/// The alternatives of a rule or group, each with where it is shown: on its symbols, without a final action. One
/// with no text is shown on the sign before it.
fn with_spans(parent: View<'_>) -> impl Iterator<Item = (View<'_>, Span)> {
    let mut before = None;
    parent.parts().filter_map(move |part| {
        let sign = before.replace(part.span());
        (part.kind() == Kind::Alternative).then(|| (part, visible_span(part, sign)))
    })
}

/// Where one alternative is shown.
pub fn span_of(alternative: &Node) -> Span {
    let mut earlier =
        std::iter::successors(alternative.prev_sibling_or_token(), |element| element.prev_sibling_or_token());
    let sign = earlier.find(|element| !element.kind().is_trivia());
    visible_span(alternative.into(), sign.map(|sign| sign.text_range().into()))
}

fn visible_span(alternative: View, sign: Option<Span>) -> Span {
    let span = alternative.span();
    let (mut end, mut before_action) = (span.start + 1, None);
    for part in alternative.parts() {
        before_action = (part.kind() == Kind::Action).then_some(end);
        end = part.span().end;
    }
    match before_action {
        Some(end) => span.start..end,
        None if span.is_empty() => sign.unwrap_or(span),
        None => span,
    }
}

struct Reader<'a> {
    collector: &'a mut Collector,
    root: &'a Node,
    rule: RuleId,
    notation: Option<&'a Notation>,
}

impl Reader<'_> {
    fn alternative(&mut self, view: View, span: Span) -> Alternative {
        let site = self.collector.out.map.sites.push(span);
        let first = self.collector.elements.len();
        let (mut precedence, mut pending_action) = (None, None);
        for child in view.nodes() {
            if child.kind() == Kind::Marker {
                let token = child.first(Kind::Symbol).and_then(View::name);
                precedence = token.and_then(|token| self.precedence_marker(token)).or(precedence);
                continue;
            }
            // An action with more to follow is an empty rule of its own.
            if let Some(action) = pending_action.take() {
                let element = self.action_rule(action);
                self.collector.elements.push(element);
            }
            if child.kind() == Kind::Action {
                pending_action = Some(child.span());
            } else if let Some(element) = self.element(child, false) {
                self.collector.elements.push(element);
            }
        }
        Alternative { elements: self.collector.elements.split_off(first), precedence, site }
    }

    fn precedence_marker(&mut self, token: View) -> Option<TerminalId> {
        let name = self.collector.resolve(token, Usage::Mention);
        let terminal = self.collector.symbol(name)?.terminal();
        if terminal.is_none() {
            let message = format!("`%prec` takes a terminal, and `{}` is a rule", token.text());
            self.collector.report(Finding::error(Code::InvalidDeclaration, token.span(), message));
        }
        terminal
    }

    fn action_rule(&mut self, span: Span) -> Element {
        self.collector.actions += 1;
        let site = self.collector.out.map.sites.push(span);
        let alternatives = vec![Alternative { elements: Vec::new(), precedence: None, site }].into();
        let name = format!("$@{}", self.collector.actions).into();
        let rule =
            self.collector.written.rules.push(WrittenRule { name, role: Role::Action(self.rule), alternatives, site });
        Element { form: Form::Symbol(Symbol::Rule(rule)), site }
    }

    fn element(&mut self, view: View, quantified: bool) -> Option<Element> {
        let site = self.collector.out.map.sites.push(view.span());
        let group = |repeat: Repeat, alternatives: Vec<Alternative>| {
            Form::Group(Box::new(Group { repeat, alternatives, label: None }))
        };
        let labelled = |label: &str, alternatives: Vec<Alternative>| {
            Form::Group(Box::new(Group { repeat: Repeat::Once, alternatives, label: Some(excerpt(label).into()) }))
        };
        let alone = |member: Element| Alternative { site: member.site, elements: vec![member], precedence: None };
        let form = match view.kind() {
            Kind::Symbol => Form::Symbol(self.use_symbol(view.name()?)?),
            Kind::Group if ranges::is_class(view, quantified) => {
                let members =
                    view.all(Kind::Alternative).flat_map(View::nodes).filter_map(|member| self.element(member, false));
                group(Repeat::Once, members.map(alone).collect())
            }
            Kind::Group => {
                let only_groups =
                    self.notation.is_some_and(|notation| notation.usage(Sign::Braces) == bnf::Usage::Group);
                let repeat = match view.first(Kind::Open).and_then(|open| usual_sign(open.text())) {
                    Some('[') => Repeat::Optional,
                    Some('{') if !only_groups => Repeat::Star,
                    _ => Repeat::Once,
                };
                group(repeat, with_spans(view).map(|(inner, span)| self.alternative(inner, span)).collect())
            }
            Kind::Exception => {
                self.collector.exceptions.insert(site);
                let parts = view.nodes().filter_map(|part| self.element(part, false)).map(alone).collect_vec();
                labelled(&self.node_of(view)?.text().to_string(), Some(parts).filter(|parts| !parts.is_empty())?)
            }
            Kind::Repeat => {
                let count = Count::of(
                    view,
                    self.notation.is_some_and(|notation| notation.has(Switch::Commas) && notation.arrows == ["="]),
                )?;
                let inner = self.element(view.nodes().next()?, true)?;
                let Some(repeat) = count.as_repeat() else {
                    let elements = count.spell_out(self.collector, inner, view, self.rule, site);
                    let form = labelled(
                        &self.node_of(view)?.text().to_string(),
                        vec![Alternative { elements, precedence: None, site }],
                    );
                    return Some(Element { form, site });
                };
                let braced = view.nodes().next()?.first(Kind::Open).is_some_and(|open| open.text() != "(");
                match inner.form {
                    // In `{x}+` and `[x]*` the brackets only group.
                    Form::Group(inner) if inner.label.is_none() && (inner.repeat == Repeat::Once || braced) => {
                        let keeps_optional = inner.repeat == Repeat::Optional && repeat == Repeat::Plus;
                        group(if keeps_optional { Repeat::Star } else { repeat }, inner.alternatives)
                    }
                    _ => group(repeat, vec![alone(inner)]),
                }
            }
            Kind::Range => {
                let node = self.node_of(view)?;
                self.collector.ranges.push((site, node.clone()));
                // `a | … | z` cannot be copied into a sequence.
                let is_listed = view.first(Kind::Dots)?.text().contains(['|', ',']);
                let ends = view.all(Kind::Symbol).filter_map(View::name).map(View::text);
                labelled(&if is_listed { ends.format("..").to_string() } else { node.text().to_string() }, Vec::new())
            }
            _ => return None,
        };
        Some(Element { form, site })
    }

    fn node_of(&self, view: View) -> Option<Node> {
        let span = view.span();
        let mut outer = self.root.token_at(span.start)?.parent_ancestors();
        outer.find(|node| node.kind() == view.kind() && node.span() == span)
    }

    /// A terminal goes by the spelling that its first use in a rule has.
    fn use_symbol(&mut self, token: View) -> Option<Symbol> {
        let collector = &mut *self.collector;
        if self.notation.is_some_and(|notation| notation.is(Standard::Abnf)) {
            core_rules::define(collector, token);
        }
        let name = collector.resolve(token, Usage::Element);
        if token.kind() == Kind::Literal && self.notation.is_some() && bnf::is_unclosed(token.text()) {
            let quote: String = token.text().chars().take(1).collect();
            let message = format!("this quoted terminal is never closed, and is read as `{}{quote}`", token.text());
            let finding = Finding::warning(Code::NotationGuess, token.span(), message);
            collector.report(finding.suggest(format!("Add `{quote}`"), vec![Edit::insert(token.span().end, quote)]));
        }
        if token.kind() == Kind::Description {
            collector.descriptions.insert(name);
            collector.note_words(token.text());
        }
        let symbol = collector.symbol(name)?;
        if let Symbol::Terminal(terminal) = symbol
            && !std::mem::replace(&mut collector.is_used[terminal], true)
            && *collector.written.terminals[terminal].name != *token.text()
        {
            collector.written.terminals[terminal].name = token.text().into();
        }
        Some(symbol)
    }

    fn read_broken(&mut self, view: View, span: Span) {
        let node = self.node_of(view);
        let collector = &mut *self.collector;
        let mut mentioned = Vec::new();
        let symbols = node.iter().flat_map(Node::descendants).filter(|inner| inner.kind() == Kind::Symbol);
        for token in symbols.filter_map(|symbol| symbol.name()) {
            if let Some(name) = collector.known(&token) {
                collector.out.map.note(token.span(), name, Usage::Element);
                match collector.symbol(name) {
                    Some(Symbol::Rule(rule)) => mentioned.push(rule),
                    Some(Symbol::Terminal(terminal)) => collector.is_used[terminal] = true,
                    None => {}
                }
            }
        }
        node.iter().for_each(|node| collector.note_unread(node));
        let site = collector.out.map.sites.push(span);
        let stand_ins = collector.written.stand_in_for_unread(&mentioned, site);
        collector.is_used.resize(collector.written.terminals.len(), true);
        collector.written.rules[self.rule].alternatives.extend(stand_ins);
        collector.out.broken_rules.push(self.rule);
    }
}
