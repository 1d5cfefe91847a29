//! What each name in the text refers to. This goes by scope alone, so it also holds in rules that nothing uses.

use rustc_hash::FxHashMap;

use super::declarations::Place;
use super::{Lowering, literal};
use crate::lower::{NameId, NameKind, Usage};
use crate::syntax::{Kind, Node, NodeExt, Spanned, Token};

#[derive(PartialEq, Eq, Hash)]
enum Key {
    Declared(String),
    /// An in-place rule or a parameter, by where it is defined.
    Local(usize),
    Literal(String),
    Precedence(String),
    Ambiguity(String),
    Dialect(String),
}

impl Lowering<'_> {
    pub fn note_names(&mut self, root: &Node) {
        let mut names: FxHashMap<Key, NameId> = FxHashMap::default();
        for token in root.all_tokens().filter(|token| matches!(token.kind(), Kind::Name | Kind::Literal)) {
            let Some((key, kind, usage)) = self.classify(&token) else { continue };
            let is_template = matches!(&key, Key::Declared(name) if self.declarations.named.get(name).is_some_and(|declared| !declared.definition.parameters.is_empty()));
            let name = *names.entry(key).or_insert_with(|| self.out.map.add_name(token.text().into(), kind, None));
            let symbol = self.symbol_at.get(&token.span().start).copied();
            match symbol {
                _ if !matches!(kind, NameKind::Rule | NameKind::Terminal) => {}
                Some(instance) if is_template => self.out.map.instances.extend([(token.span().start, instance)]),
                _ => self.out.map.names[name].symbol = self.out.map.names[name].symbol.or(symbol),
            }
            self.out.map.note(token.span(), name, usage);
        }
    }

    fn classify(&self, token: &Token) -> Option<(Key, NameKind, Usage)> {
        let (text, parent) = (token.text().to_owned(), token.parent()?);
        let before = |count: usize| {
            std::iter::successors(token.prev_token(), Token::prev_token)
                .filter(|token| !token.kind().is_trivia())
                .nth(count)
        };
        let is_before = |count: usize, wanted: &str| before(count).is_some_and(|token| token.text() == wanted);
        let declared = |usage: Usage| {
            let declared = self.declarations.named.get(&text);
            let is_rule = declared.is_none_or(|own| matches!(own.place, Place::Rule { .. } | Place::Top { .. }));
            (Key::Declared(text.clone()), if is_rule { NameKind::Rule } else { NameKind::Terminal }, usage)
        };
        let parameter = || {
            let rules = token.parent_ancestors().filter(|node| node.kind() == Kind::Rule);
            let lists = rules.filter_map(|node| node.node(Kind::Head)?.node(Kind::Arguments));
            let own = lists.flat_map(|list| list.tokens()).find(|parameter| parameter.text() == text)?;
            Some((
                Key::Local(own.span().start),
                NameKind::Parameter,
                if own == *token { Usage::Declaration } else { Usage::Mention },
            ))
        };
        let owner = parent.parent()?;
        let usage = if owner.kind() == Kind::Directive { Usage::Mention } else { Usage::Element };
        match (parent.kind(), token.kind()) {
            (Kind::Symbol, Kind::Literal) => Some((Key::Literal(literal::text(&text)), NameKind::Terminal, usage)),
            (Kind::Head, Kind::Literal) => {
                Some((Key::Literal(literal::text(&text)), NameKind::Terminal, Usage::Declaration))
            }
            (_, Kind::Literal) => None,
            (Kind::Symbol, _) => parameter().or((text != "_").then(|| declared(usage))),
            (Kind::Head, _) if owner.kind() != Kind::Rule => Some(declared(Usage::Declaration)),
            (Kind::Head, _) if owner.ancestors().any(|outer| outer.kind() == Kind::Alternative) => {
                Some((Key::Local(token.span().start), NameKind::Rule, Usage::Definition))
            }
            (Kind::Head, _) => Some(declared(Usage::Definition)),
            (Kind::Arguments, _) => parameter(),
            (Kind::Props, _) if is_before(0, "{") => parameter(),
            (Kind::Props, _) if is_before(1, "@dialect") => Some((Key::Dialect(text), NameKind::Label, Usage::Mention)),
            (Kind::Marker, _) => Some((
                if is_before(0, "~") { Key::Ambiguity(text) } else { Key::Precedence(text) },
                NameKind::Label,
                Usage::Mention,
            )),
            (Kind::Directive, _) => match parent.token(Kind::Keyword)?.text() {
                "@precedence" => Some((Key::Precedence(text), NameKind::Label, Usage::Declaration)),
                "@dialects" => Some((Key::Dialect(text), NameKind::Label, Usage::Declaration)),
                _ => None,
            },
            _ => None,
        }
    }
}
