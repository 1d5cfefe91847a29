//! What lowering BNF and lowering Yacc have in common: a table of symbols, and the declarations that fill it.

use std::borrow::Cow;
use std::sync::Arc;

use index_vec::IndexVec;
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Lowered, NameId, NameKind, SourceMap, Usage};
use crate::finding::{Code, Finding, Severity};
use crate::grammar::{
    Alternative, Alternatives, Associativity, Element, Generator, Model, Name, Precedence, Role, RuleId, Site, Symbol,
    Terminal, TerminalId, Written, WrittenRule,
};
use crate::spelling;
use crate::syntax::{Kind, Node, NodeExt, Spanned, Token, View, is_name_character};
use crate::text::Span;

/// Maps the spellings of one symbol to one key.
pub type KeyOf = for<'a> fn(View<'a>) -> Cow<'a, str>;

pub struct Collector {
    pub written: Written,
    pub out: Lowered,
    pub keys: FxHashMap<Name, NameId>,
    /// Every `Range` node, with the site of the group that stands for it.
    pub ranges: Vec<(Site, Node)>,
    /// The sites of the groups that stand for exceptions.
    pub exceptions: FxHashSet<Site>,
    /// The terminals that are described in words, and so are no names.
    pub descriptions: FxHashSet<NameId>,
    /// How many copies counts have made so far.
    pub copies: usize,
    /// Words in text that could not be read.
    pub unread_words: FxHashSet<String>,
    key_of: KeyOf,
    pub is_used: IndexVec<TerminalId, bool>,
    levels: u32,
    pub actions: usize,
    /// The elements of the alternatives that are being read, which are then stored at their exact size.
    pub elements: Vec<Element>,
}

impl Collector {
    pub fn new(root: &Node, key_of: KeyOf) -> Collector {
        // Guesses that spare most of the copying as the lists grow. What is left over is never touched.
        let (items, symbols) = (View::from(root).nodes().count(), root.span().len() / 8);
        let (sites, occurrences) = (IndexVec::with_capacity(symbols), Vec::with_capacity(symbols));
        Collector {
            written: Written::default(),
            out: Lowered { map: SourceMap { sites, occurrences, ..SourceMap::default() }, ..Lowered::default() },
            keys: FxHashMap::with_capacity_and_hasher(2 * items, Default::default()),
            ranges: Vec::new(),
            exceptions: FxHashSet::default(),
            descriptions: FxHashSet::default(),
            copies: 0,
            unread_words: FxHashSet::default(),
            key_of,
            is_used: IndexVec::from_vec(vec![true]),
            levels: 0,
            actions: 0,
            elements: Vec::new(),
        }
    }

    /// With the symbols and rules of `old`, all in use, and no place yet.
    pub fn resuming(root: &Node, key_of: KeyOf, old: &Lowered) -> Collector {
        let (written, mut collector) = (&old.model.written, Collector::new(root, key_of));
        collector.written = written.clone();
        collector.is_used.resize(written.terminals.len(), true);
        (collector.keys, collector.out.map.names) = (old.map.keys.clone(), old.map.names.clone());
        collector
    }

    pub fn report(&mut self, finding: Finding) {
        self.out.findings.push(finding);
    }

    pub fn known<'a>(&self, token: impl Into<View<'a>>) -> Option<NameId> {
        self.keys.get(&*(self.key_of)(token.into())).copied()
    }

    pub fn symbol(&self, name: NameId) -> Option<Symbol> {
        self.out.map.names[name].symbol
    }

    /// Makes `token` another spelling of `name`.
    pub fn alias<'a>(&mut self, token: impl Into<View<'a>>, name: NameId) {
        self.add_key(&(self.key_of)(token.into()), name);
    }

    fn add_key(&mut self, key: &str, name: NameId) {
        let text = &self.out.map.names[name].text;
        self.keys.insert(if **text == *key { text.clone() } else { key.into() }, name);
    }

    pub fn add_terminal(&mut self, key: &str, text: &str) -> NameId {
        let terminal = self.written.terminals.push(Terminal::named(text));
        self.is_used.push(false);
        let name = self.out.map.add_name(
            self.written.terminals[terminal].name.clone(),
            NameKind::Terminal,
            Some(Symbol::Terminal(terminal)),
        );
        self.add_key(key, name);
        name
    }

    /// What `token` names, which is a new terminal if nothing is known of it.
    pub fn resolve<'a>(&mut self, token: impl Into<View<'a>>, usage: Usage) -> NameId {
        let token = token.into();
        let key = (self.key_of)(token);
        let name = self.keys.get(&*key).copied().unwrap_or_else(|| self.add_terminal(&key, token.text()));
        self.out.map.note(token.span(), name, usage);
        name
    }

    /// Registers the rule that `definition` defines. All rules are named before any is read, since uses may come first.
    pub fn name_rule(&mut self, definition: View) -> Option<RuleId> {
        let token = definition.first(Kind::Head)?.name()?;
        let name = self.known(token).unwrap_or_else(|| {
            let site = self.out.map.sites.push(token.span());
            let text: Arc<str> = token.text().into();
            let rule = self.written.rules.push(WrittenRule {
                name: text.clone(),
                role: Role::Named,
                alternatives: Alternatives::default(),
                site,
            });
            let name = self.out.map.add_name(text, NameKind::Rule, Some(Symbol::Rule(rule)));
            self.alias(token, name);
            name
        });
        self.out.map.note(token.span(), name, Usage::Definition);
        self.symbol(name)?.rule()
    }

    pub fn note_unread(&mut self, node: &Node) {
        self.note_words(&node.text().to_string());
    }

    /// Any name in `text` may be used there.
    pub fn note_words(&mut self, text: &str) {
        let words = text.split(|character: char| !is_name_character(character) && !"-.'".contains(character));
        let parts = text.split(|character: char| !is_name_character(character));
        let angled = text.split('<').filter_map(|rest| Some(rest.split_once('>')?.0));
        self.unread_words.extend(words.chain(parts).chain(angled).map(str::to_owned));
    }

    /// Notes a use of `rule` that the grammar does not show.
    pub fn keep_rule(&mut self, rule: RuleId) {
        self.out.maybe_used.push(rule);
        self.out.kept_rules.push((rule, super::Kept::NamedAside));
    }

    pub fn keep_rules_of(&mut self, element: &Element) {
        let alternative = Alternative::new(vec![element.clone()]);
        alternative.for_each_symbol(&mut |symbol, _| symbol.rule().into_iter().for_each(|rule| self.keep_rule(rule)));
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

    pub fn declare_start(&mut self, token: View) {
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

    pub fn report_unknown_directive<'a>(
        &mut self,
        keyword: &Token,
        known: impl IntoIterator<Item = &'a str>,
        is_ignored: bool,
    ) {
        let (severity, effect) =
            if is_ignored { (Severity::Warning, ", and is ignored") } else { (Severity::Error, "") };
        let message = format!("`{}` is not a known directive{effect}", keyword.text());
        let meant = spelling::nearest(keyword.text(), known);
        self.report(
            Finding::new(Code::UnknownDirective, severity, keyword.span(), message).meaning(meant, [keyword.span()]),
        );
    }

    pub fn finish(mut self, generator: Generator) -> Lowered {
        let names = self.out.map.names.indices().filter(|&name| self.is_in_unread_text(name));
        let rules: Vec<RuleId> = names.filter_map(|name| self.symbol(name)?.rule()).collect();
        self.out.maybe_used.extend(rules);
        self.out.map.keys = self.keys;
        Lowered { model: Arc::new(Model { written: self.written, generator }), ..self.out }
    }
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

/// Each directive that has a keyword, with that keyword.
pub fn directives_of(root: &Node) -> Vec<(Token, Node)> {
    root.nodes(Kind::Directive).filter_map(|node| Some((node.token(Kind::Keyword)?, node))).collect()
}

/// The symbols that a directive lists.
pub fn listed(directive: &Node) -> impl Iterator<Item = View<'_>> {
    View::from(directive).all(Kind::Symbol).filter_map(View::name)
}
