//! What lowering BNF and lowering Yacc have in common: a table of symbols, and rules made from nodes.

use std::borrow::Cow;
use std::sync::Arc;

use index_vec::IndexVec;
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Lowered, NameId, NameKind, Usage};
use crate::finding::{Code, Finding};
use crate::grammar::{
    Alternative, Associativity, Element, Form, Generator, Group, Model, Precedence, Repeat, Role, RuleId, Site, Symbol,
    Terminal, TerminalId, Written, WrittenRule,
};
use crate::spelling;
use crate::syntax::{Kind, Node, NodeExt, Spanned, Token, is_name_character};
use crate::text::Span;

/// Maps the spellings of one symbol to one key.
pub type KeyOf = for<'a> fn(&'a Token) -> Cow<'a, str>;

pub struct Collector {
    pub written: Written,
    pub out: Lowered,
    pub keys: FxHashMap<Box<str>, NameId>,
    /// Every `Range` node, with the site of the group that stands for it.
    pub ranges: Vec<(Site, Node)>,
    /// Words in text that could not be read.
    pub unread_words: FxHashSet<String>,
    key_of: KeyOf,
    is_used: IndexVec<TerminalId, bool>,
    levels: u32,
    actions: usize,
}

impl Collector {
    pub fn new(key_of: KeyOf) -> Collector {
        Collector {
            written: Written::default(),
            out: Lowered::default(),
            keys: FxHashMap::default(),
            ranges: Vec::new(),
            unread_words: FxHashSet::default(),
            key_of,
            is_used: IndexVec::from_vec(vec![true]),
            levels: 0,
            actions: 0,
        }
    }

    pub fn report(&mut self, finding: Finding) {
        self.out.findings.push(finding);
    }

    pub fn known(&self, token: &Token) -> Option<NameId> {
        self.keys.get(&*(self.key_of)(token)).copied()
    }

    pub fn symbol(&self, name: NameId) -> Option<Symbol> {
        self.out.map.names[name].symbol
    }

    /// Makes `token` another spelling of `name`.
    pub fn alias(&mut self, token: &Token, name: NameId) {
        self.keys.insert((self.key_of)(token).into(), name);
    }

    pub fn add_terminal(&mut self, key: &str, text: &str) -> NameId {
        let terminal = self.written.terminals.push(Terminal::named(text));
        self.is_used.push(false);
        let name = self.out.map.add_name(
            self.written.terminals[terminal].name.clone(),
            NameKind::Terminal,
            Some(Symbol::Terminal(terminal)),
        );
        self.keys.insert(key.into(), name);
        name
    }

    /// What `token` names, which is a new terminal if nothing is known of it.
    pub fn resolve(&mut self, token: &Token, usage: Usage) -> NameId {
        let key = (self.key_of)(token);
        let name = self.keys.get(&*key).copied().unwrap_or_else(|| self.add_terminal(&key, token.text()));
        self.out.map.note(token.span(), name, usage);
        name
    }

    /// Registers the rule that `node` defines. All rules are named before any is read, since uses may come first.
    pub fn name_rule(&mut self, node: &Node) -> Option<RuleId> {
        let token = node.name()?;
        let name = self.known(&token).unwrap_or_else(|| {
            let site = self.out.map.sites.push(token.span());
            let text: Arc<str> = token.text().into();
            let rule = self.written.rules.push(WrittenRule {
                name: text.clone(),
                role: Role::Named,
                alternatives: Vec::new(),
                site,
            });
            let name = self.out.map.add_name(text, NameKind::Rule, Some(Symbol::Rule(rule)));
            self.alias(&token, name);
            name
        });
        self.out.map.note(token.span(), name, Usage::Definition);
        self.symbol(name)?.rule()
    }

    pub fn read_rule(&mut self, node: &Node, rule: RuleId, has_errors: bool) {
        for alternative in node.nodes(Kind::Alternative) {
            if has_errors && alternative.descendants().any(|inner| inner.kind() == Kind::Error) {
                self.read_broken(&alternative, rule);
            } else {
                let alternative = self.alternative(&alternative, rule);
                self.written.rules[rule].alternatives.push(alternative);
            }
        }
    }

    fn alternative(&mut self, node: &Node, rule: RuleId) -> Alternative {
        let site = self.out.map.sites.push(visible_span(node));
        let mut alternative = Alternative { elements: Vec::new(), precedence: None, site };
        let mut pending_action = None;
        for child in node.children() {
            if child.kind() == Kind::Marker {
                let token = child.node(Kind::Symbol).and_then(|symbol| symbol.name());
                alternative.precedence =
                    token.and_then(|token| self.precedence_marker(&token)).or(alternative.precedence);
                continue;
            }
            // An action with more to follow is an empty rule of its own.
            if let Some(action) = pending_action.take() {
                alternative.elements.push(self.action_rule(action, rule));
            }
            match child.kind() {
                Kind::Action => pending_action = Some(child.span()),
                _ => alternative.elements.extend(self.element(&child, rule)),
            }
        }
        alternative
    }

    fn precedence_marker(&mut self, token: &Token) -> Option<TerminalId> {
        let name = self.resolve(token, Usage::Mention);
        let terminal = self.symbol(name)?.terminal();
        if terminal.is_none() {
            self.report(Finding::error(
                Code::InvalidDeclaration,
                token.span(),
                format!("`%prec` takes a terminal, and `{}` is a rule", token.text()),
            ));
        }
        terminal
    }

    fn action_rule(&mut self, span: Span, home: RuleId) -> Element {
        self.actions += 1;
        let site = self.out.map.sites.push(span);
        let alternatives = vec![Alternative { elements: Vec::new(), precedence: None, site }];
        let name = format!("$@{}", self.actions).into();
        let rule = self.written.rules.push(WrittenRule { name, role: Role::Action(home), alternatives, site });
        Element { form: Form::Symbol(Symbol::Rule(rule)), site }
    }

    fn element(&mut self, node: &Node, rule: RuleId) -> Option<Element> {
        let site = self.out.map.sites.push(node.span());
        let group = |repeat: Repeat, alternatives: Vec<Alternative>| {
            Form::Group(Box::new(Group { repeat, alternatives, label: None }))
        };
        let form = match node.kind() {
            Kind::Symbol => Form::Symbol(self.use_symbol(&node.name()?)?),
            Kind::Group => {
                let repeat = match node.token(Kind::Open)?.text() {
                    "[" => Repeat::Optional,
                    "{" => Repeat::Star,
                    _ => Repeat::Once,
                };
                group(repeat, node.nodes(Kind::Alternative).map(|inner| self.alternative(&inner, rule)).collect())
            }
            Kind::Repeat if node.token(Kind::Number).is_some() => {
                let count = node.token(Kind::Number)?.text().trim_end_matches(['*', ' ', '\t']).parse().unwrap_or(1);
                let inner = self.element(&node.first_child()?, rule)?;
                // Counts inside counts would multiply without bound.
                let count = if node.descendants_with_tokens().filter(|inner| inner.kind() == Kind::Number).count() > 1 { self.refuse_nested_count(node) } else { count };
                let alternatives = vec![Alternative { elements: vec![inner; count], precedence: None, site }];
                Form::Group(Box::new(Group { repeat: Repeat::Once, alternatives, label: Some(node.text().to_string().into()) }))
            }
            Kind::Repeat => {
                let repeat = Repeat::of_suffix(node.token(Kind::Quantifier)?.text());
                let inner = self.element(&node.first_child()?, rule)?;
                let braced = node.first_child()?.token(Kind::Open).is_some_and(|open| open.text() != "(");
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
                self.ranges.push((site, node.clone()));
                Form::Group(Box::new(Group {
                    repeat: Repeat::Once,
                    alternatives: Vec::new(),
                    label: Some(node.text().to_string().into()),
                }))
            }
            _ => return None,
        };
        Some(Element { form, site })
    }

    fn refuse_nested_count(&mut self, node: &Node) -> usize {
        self.report(Finding::error(Code::LimitExceeded, node.span(), "a count cannot hold another; give the inner part a rule of its own"));
        1
    }

    /// A terminal goes by the spelling that its first use in a rule has.
    fn use_symbol(&mut self, token: &Token) -> Option<Symbol> {
        let name = self.resolve(token, Usage::Element);
        let symbol = self.symbol(name)?;
        if let Symbol::Terminal(terminal) = symbol
            && !std::mem::replace(&mut self.is_used[terminal], true)
        {
            self.written.terminals[terminal].name = token.text().into();
        }
        Some(symbol)
    }

    fn read_broken(&mut self, node: &Node, rule: RuleId) {
        let mut mentioned = Vec::new();
        for token in node.descendants().filter(|inner| inner.kind() == Kind::Symbol).filter_map(|symbol| symbol.name())
        {
            if let Some(name) = self.known(&token) {
                self.out.map.note(token.span(), name, Usage::Element);
                mentioned.extend(self.symbol(name).and_then(Symbol::rule));
            }
        }
        self.note_unread(node);
        let site = self.out.map.sites.push(visible_span(node));
        let stand_ins = self.written.stand_in_for_unread(&mentioned, site);
        self.is_used.resize(self.written.terminals.len(), true);
        self.written.rules[rule].alternatives.extend(stand_ins);
        self.out.broken_rules.push(rule);
    }

    pub fn note_unread(&mut self, node: &Node) {
        let text = node.text().to_string();
        let words = text.split(|character: char| !is_name_character(character) && !"-.'".contains(character));
        let parts = text.split(|character: char| !is_name_character(character));
        let angled = text.split('<').filter_map(|rest| Some(rest.split_once('>')?.0));
        self.unread_words.extend(words.chain(parts).chain(angled).map(str::to_owned));
    }

    pub fn is_in_unread_text(&self, name: NameId) -> bool {
        !self.unread_words.is_empty()
            && self.unread_words.contains(self.out.map.names[name].text.trim_matches(['<', '>', '\'', '"']))
    }

    /// Gives the terminals of one `%left` line, or its like, the next level.
    pub fn declare_level(&mut self, associativity: Associativity, entries: &[(NameId, Span)]) {
        self.levels += 1;
        for (name, span) in entries {
            let text = self.out.map.names[*name].text.clone();
            let invalid = |message: String| Finding::error(Code::InvalidDeclaration, span.clone(), message);
            match self.symbol(*name).and_then(Symbol::terminal) {
                None => self.report(invalid(format!("only a terminal can have a precedence, and `{text}` is a rule"))),
                Some(terminal) => match self.out.declared.precedence.get(&terminal).cloned() {
                    Some(earlier) => {
                        self.report(invalid(format!("`{text}` already has a precedence")).see(earlier, "declared here"))
                    }
                    None => {
                        self.written.terminals[terminal].precedence =
                            Some(Precedence { level: self.levels, associativity });
                        self.out.declared.precedence.insert(terminal, span.clone());
                    }
                },
            }
        }
    }

    pub fn declare_start(&mut self, token: &Token) {
        let name = self.known(token);
        name.into_iter().for_each(|name| self.out.map.note(token.span(), name, Usage::Mention));
        match name.and_then(|name| self.symbol(name)?.rule()) {
            Some(rule) if self.written.starts.contains(&rule) => {}
            Some(rule) => self.written.starts.push(rule),
            None if self.unread_words.contains(token.text()) => {}
            None => {
                let meant = spelling::nearest(token.text(), self.written.rules.iter().map(|rule| &*rule.name));
                let message = format!("the start symbol `{}` has no rule", token.text());
                let finding =
                    Finding::error(Code::UndefinedSymbol, token.span(), message).meaning(meant, [token.span()]);
                self.report(finding);
            }
        }
    }

    pub fn report_unknown_directive<'a>(&mut self, keyword: &Token, known: impl IntoIterator<Item = &'a str>) {
        let message = format!("`{}` is not a known directive, and is ignored", keyword.text());
        let meant = spelling::nearest(keyword.text(), known);
        self.report(Finding::warning(Code::UnknownDirective, keyword.span(), message).meaning(meant, [keyword.span()]));
    }

    pub fn finish(mut self, generator: Generator) -> Lowered {
        let names = self.out.map.names.indices().filter(|&name| self.is_in_unread_text(name));
        self.out.maybe_used = names.filter_map(|name| self.symbol(name)?.rule()).collect();
        Lowered { model: Arc::new(Model { written: self.written, generator }), ..self.out }
    }
}

/// An alternative's symbols, without a final action. One with no text is shown on the sign before it.
pub fn visible_span(alternative: &Node) -> Span {
    let span = alternative.span();
    if span.is_empty() {
        let mut earlier =
            std::iter::successors(alternative.prev_sibling_or_token(), |element| element.prev_sibling_or_token());
        return earlier.find(|element| !element.kind().is_trivia()).map_or(span, |sign| sign.text_range().into());
    }
    let Some(action) = alternative.last_child().filter(|last| last.kind() == Kind::Action) else { return span };
    let mut earlier = std::iter::successors(action.prev_sibling_or_token(), |element| element.prev_sibling_or_token());
    let last = earlier.find(|element| !element.kind().is_trivia());
    span.start..last.map_or(span.start + 1, |last| last.text_range().end().into())
}

pub fn associativity(keyword: &str) -> Option<Associativity> {
    match keyword {
        "%left" | "%<" => Some(Associativity::Left),
        "%right" | "%>" => Some(Associativity::Right),
        "%nonassoc" | "%binary" | "%2" => Some(Associativity::NonAssociative),
        "%precedence" => Some(Associativity::Unspecified),
        _ => None,
    }
}

/// The symbols that a directive lists.
pub fn listed(directive: &Node) -> impl Iterator<Item = Token> + use<> {
    directive.nodes(Kind::Symbol).filter_map(|symbol| symbol.name())
}
