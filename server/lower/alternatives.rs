//! The right sides of BNF and Yacc rules.

use super::Usage;
use super::bnf::ranges;
use super::collector::Collector;
use crate::finding::{Code, Finding};
use crate::grammar::{Alternative, Element, Form, Group, Repeat, Role, RuleId, Symbol, TerminalId, WrittenRule};
use crate::syntax::{Kind, Node, NodeExt, Spanned, View};
use crate::text::Span;

pub fn read(collector: &mut Collector, root: &Node, definition: View, rule: RuleId, has_errors: bool) {
    let mut reader = Reader { collector, root, rule };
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
        None => sign.filter(|_| span.is_empty()).unwrap_or(span),
    }
}

struct Reader<'a> {
    collector: &'a mut Collector,
    root: &'a Node,
    rule: RuleId,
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
        let alternatives = vec![Alternative { elements: Vec::new(), precedence: None, site }];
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
        let labelled = |node: &Node, alternatives: Vec<Alternative>| {
            Form::Group(Box::new(Group {
                repeat: Repeat::Once,
                alternatives,
                label: Some(node.text().to_string().into()),
            }))
        };
        let form = match view.kind() {
            Kind::Symbol => Form::Symbol(self.use_symbol(view.name()?)?),
            Kind::Group if ranges::is_class(view, quantified) => {
                let members =
                    view.all(Kind::Alternative).flat_map(View::nodes).filter_map(|member| self.element(member, false));
                let alone =
                    |member: Element| Alternative { site: member.site, elements: vec![member], precedence: None };
                group(Repeat::Once, members.map(alone).collect())
            }
            Kind::Group => {
                let repeat = match view.first(Kind::Open)?.text() {
                    "[" => Repeat::Optional,
                    "{" => Repeat::Star,
                    _ => Repeat::Once,
                };
                self.doubt_count_in_braces(view);
                group(repeat, with_spans(view).map(|(inner, span)| self.alternative(inner, span)).collect())
            }
            Kind::Repeat if view.first(Kind::Number).is_some() => {
                let elements = vec![self.element(view.nodes().next()?, false)?; self.count(view)?];
                labelled(&self.node_of(view)?, vec![Alternative { elements, precedence: None, site }])
            }
            Kind::Repeat => {
                let repeat = Repeat::of_suffix(view.first(Kind::Quantifier)?.text());
                let inner = self.element(view.nodes().next()?, true)?;
                let braced = view.nodes().next()?.first(Kind::Open).is_some_and(|open| open.text() != "(");
                match inner.form {
                    // In `{x}+` and `[x]*` the brackets only group.
                    Form::Group(inner) if inner.label.is_none() && (inner.repeat == Repeat::Once || braced) => {
                        let keeps_optional = inner.repeat == Repeat::Optional && repeat == Repeat::Plus;
                        group(if keeps_optional { Repeat::Star } else { repeat }, inner.alternatives)
                    }
                    _ => group(repeat, vec![Alternative { site: inner.site, elements: vec![inner], precedence: None }]),
                }
            }
            Kind::Range => {
                let node = self.node_of(view)?;
                self.collector.ranges.push((site, node.clone()));
                labelled(&node, Vec::new())
            }
            _ => return None,
        };
        Some(Element { form, site })
    }

    fn node_of(&self, view: View) -> Option<Node> {
        let span = view.span();
        self.root
            .token_at(span.start)?
            .parent_ancestors()
            .find(|node| node.kind() == view.kind() && node.span() == span)
    }

    /// `x{2,3}` is a count in regular expressions, and no BNF has a repetition of only numbers and a comma.
    fn doubt_count_in_braces(&mut self, group: View) {
        const LONGEST: usize = "{100,100}".len();
        let is_candidate =
            group.span().len() <= LONGEST && group.first(Kind::Open).is_some_and(|open| open.text() == "{");
        let Some(node) = is_candidate.then(|| self.node_of(group)).flatten() else { return };
        let text = node.text().to_string();
        let is_count = text.contains(|digit: char| digit.is_ascii_digit())
            && text.chars().all(|sign| "{0123456789,}".contains(sign));
        if is_count && node.prev_sibling_or_token().is_some_and(|before| before.as_node().is_some()) {
            let message =
                format!("`{text}` is read as a repetition, not as a count; write the copies out, as in `x x x?`");
            self.collector.report(Finding::warning(Code::NotationGuess, group.span(), message));
        }
    }

    /// The `3` of `3 * x`.
    fn count(&mut self, view: View) -> Option<usize> {
        // Counts inside counts would multiply without bound.
        if view.count(Kind::Number) > 1 {
            let message = "a count cannot hold another; give the inner part a rule of its own";
            self.collector.report(Finding::error(Code::LimitExceeded, view.span(), message));
            return Some(1);
        }
        Some(view.first(Kind::Number)?.text().trim_end_matches(['*', ' ', '\t']).parse().unwrap_or(1))
    }

    /// A terminal goes by the spelling that its first use in a rule has.
    fn use_symbol(&mut self, token: View) -> Option<Symbol> {
        let collector = &mut *self.collector;
        let name = collector.resolve(token, Usage::Element);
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
