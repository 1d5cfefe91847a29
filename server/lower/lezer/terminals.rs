//! Terminals: one for each literal, each use of a token rule with new arguments, and each specialisation.

use super::declarations::Place;
use super::expression::{Definition, Expr, Prop, Shape};
use super::props::{Owner, Properties, node_name};
use super::{Lowering, literal};
use crate::finding::{Code, Finding};
use crate::grammar::lezer::Origin;
use crate::grammar::{Spelling, Symbol, Terminal, TerminalId};
use crate::graph::Graph;
use crate::text::Span;

/// A specialisation, with all that must be the same wherever it is written.
pub struct Specialisation {
    terminal: TerminalId,
    keyword: String,
    properties: Properties,
    span: Span,
}

impl Lowering<'_> {
    pub fn add_terminal(&mut self, name: &str) -> TerminalId {
        self.written.terminals.push(Terminal::named(name))
    }

    fn add_token(&mut self, name: &str, origin: Origin, span: &Span, properties: &Properties) -> TerminalId {
        let terminal = self.add_terminal(name);
        self.spec.tokens.origins.insert(terminal, (origin, self.out.map.sites.push(span.clone())));
        self.makes_node.extend(properties.node.as_ref().map(|_| Symbol::Terminal(terminal)));
        terminal
    }

    pub fn token(&mut self, definition: &Definition, name: &str, place: Place) -> TerminalId {
        let origin = match place {
            Place::Token { group } | Place::Fallback { group } => Origin::Group(group),
            Place::External { specialiser: Some(index) } => {
                self.specialised_bases.get(index).copied().flatten().map_or(Origin::External, Origin::Specialised)
            }
            _ => Origin::External,
        };
        let properties = self.properties(&definition.props, node_name(&definition.name), Owner::Token);
        let terminal = self.add_token(name, origin, &definition.span, &properties);
        self.symbol_at.entry(definition.span.start).or_insert(Symbol::Terminal(terminal));
        if let Place::Fallback { group } = place {
            self.spec.tokens.fallbacks.insert(group, terminal);
        } else if let Place::Token { group } = place {
            self.compile_token(terminal, &definition.body, &definition.span, group);
        }
        terminal
    }

    pub fn literal(&mut self, written: &str, usage: &Expr) -> TerminalId {
        let (text, key) = (literal::text(written), (usage.key(), Vec::new()));
        if let Some(known) = self.instances.get(&key).and_then(|symbol| symbol.terminal()) {
            return known;
        }
        let declarations = self.declarations;
        let props = declarations.literals.get(&text);
        let properties =
            props.map(|props| self.properties(props, Some(text.clone()), Owner::Token)).unwrap_or_default();
        let terminal = self.add_token(written, Origin::Group(0), &usage.span, &properties);
        self.instances.insert(key, Symbol::Terminal(terminal));
        self.out.declared.spellings.push((terminal, Spelling::Text(text)));
        self.compile_token(terminal, usage, &usage.span, 0);
        terminal
    }

    /// The token that a specialisation replaces.
    pub fn base_token(&mut self, expression: &Expr) -> Option<TerminalId> {
        let is_single = matches!(expression.shape, Shape::Name(..) | Shape::Literal(_) | Shape::Specialised(..));
        let symbol = if is_single { Some(self.symbol(expression, 0)?) } else { None };
        symbol.and_then(Symbol::terminal).or_else(|| {
            self.refuse(
                Code::WrongArguments,
                expression,
                format!("only a token can be specialised, and `{}` is none", expression.shown()),
            )
        })
    }

    /// All the strings of one `@specialize` are one terminal.
    pub fn specialised(
        &mut self,
        keyword: &str,
        props: &[Prop],
        arguments: &[Expr],
        usage: &Expr,
    ) -> Option<TerminalId> {
        let (base, strings) = match arguments {
            [base, strings] => (base, strings),
            [literal] if matches!(literal.shape, Shape::Literal(_)) => (literal, literal),
            _ => {
                return self.refuse(
                    Code::WrongArguments,
                    usage,
                    format!("`{keyword}` takes a token and a string, or one string for both"),
                );
            }
        };
        let base = self.base_token(base)?;
        let options =
            if let Shape::Choice(options) = &strings.shape { &options[..] } else { std::slice::from_ref(strings) };
        let Some(texts) = options.iter().map(plain_text).collect::<Option<Vec<String>>>() else {
            return self.refuse(
                Code::WrongArguments,
                strings,
                format!("`{keyword}` needs a string here, or a choice of strings"),
            );
        };
        let properties = self.properties(props, None, Owner::Token);
        let mut terminal = None;
        for text in texts {
            let Some(earlier) = self.specialisations.get(&(base, text.clone())) else {
                let is_taken = self.specialisations.keys().any(|(_, other)| *other == text)
                    || self.instances.contains_key(&(format!("{text:?}"), Vec::new()));
                let name = if is_taken {
                    format!("{}/{text:?}", self.written.terminals[base].name)
                } else {
                    format!("{text:?}")
                };
                let own = *terminal.get_or_insert_with(|| {
                    self.add_token(&name, Origin::Specialised(base), &strings.span, &properties)
                });
                self.out.declared.spellings.push((own, Spelling::Text(text.clone())));
                self.spec.tokens.specialised.insert((base, text.clone()), (own, keyword == "@extend"));
                self.specialisations.insert(
                    (base, text),
                    Specialisation {
                        terminal: own,
                        keyword: keyword.to_owned(),
                        properties: properties.clone(),
                        span: strings.span.clone(),
                    },
                );
                continue;
            };
            let differences = [
                (earlier.keyword != keyword, "once with `@specialize` and once with `@extend`"),
                (earlier.properties.node != properties.node, "under two node names"),
                (earlier.properties.dialect != properties.dialect, "in two dialects"),
                (*terminal.get_or_insert(earlier.terminal) != earlier.terminal, "in two different sets of strings"),
            ];
            if let Some((_, how)) = differences.into_iter().find(|(differs, _)| *differs) {
                let finding = Finding::error(
                    Code::InvalidToken,
                    strings.span.clone(),
                    format!("{text:?} is specialised twice, {how}"),
                );
                self.out.findings.push(finding.see(earlier.span.clone(), "the other is here"));
            }
        }
        terminal
    }

    /// The tokens in use that an entry of `@precedence` or `@conflict` names. A template's bare name is all its instances.
    fn listed_tokens(&mut self, entry: &Expr, group: usize) -> Vec<TerminalId> {
        let is_named = |(name, arguments): &(String, Vec<String>)| match &entry.shape {
            Shape::Name(own, given) => {
                own == name
                    && (given.is_empty() || given.iter().map(|argument| argument.key()).eq(arguments.iter().cloned()))
            }
            _ => *name == entry.key(),
        };
        let named = self.instances.iter().filter(|(key, _)| is_named(key)).filter_map(|(_, symbol)| symbol.terminal());
        let mut tokens: Vec<TerminalId> = named
            .filter(|token| {
                self.spec.tokens.origins.get(token).is_some_and(|(origin, _)| *origin == Origin::Group(group))
            })
            .collect();
        tokens.sort_unstable();
        if tokens.is_empty() && self.unread_words.is_empty() {
            self.out.findings.push(Finding::warning(
                Code::UnusedToken,
                entry.span.clone(),
                format!("no rule uses `{}` as a token of this block, so listing it has no effect", entry.shown()),
            ));
        }
        tokens
    }

    pub fn order_tokens(&mut self) {
        let declarations = self.declarations;
        let mut places = Vec::new();
        for (group, entries) in &declarations.token_orders {
            let mut earlier: Vec<TerminalId> = Vec::new();
            for entry in entries {
                let own = self.listed_tokens(entry, *group);
                let pairs = earlier.iter().flat_map(|&first| own.iter().map(move |&then| (first, then)));
                self.spec.tokens.ordered.extend(pairs);
                places.resize(self.spec.tokens.ordered.len(), entry);
                earlier.extend(own);
            }
        }
        let ordered = &self.spec.tokens.ordered;
        let edges: Vec<(u32, u32)> = ordered.iter().map(|(first, then)| (first.raw(), then.raw())).collect();
        let component = Graph::new(self.written.terminals.len(), &edges).components().of_node;
        if let Some(index) =
            ordered.iter().rposition(|(first, then)| component[first.index()] == component[then.index()])
        {
            let [first, then] = [ordered[index].0, ordered[index].1].map(|token| &self.written.terminals[token].name);
            let message =
                format!("token precedence goes round in a circle: `{then}` comes both before and after `{first}`");
            self.out.findings.push(Finding::error(Code::InvalidToken, places[index].span.clone(), message));
        }
        for pair in &declarations.token_rivals {
            let [one, other] = [0, 1].map(|side| self.listed_tokens(&pair[side], 0).first().copied());
            self.spec.tokens.rivals.extend(one.zip(other));
        }
        let token =
            |name: &String| self.instances.get(&(name.clone(), Vec::new())).and_then(|symbol| symbol.terminal());
        // An external tokenizer can name only what the generated module exports.
        let is_exported = |name: &&String| {
            declarations.named.get(*name).is_some_and(|declared| {
                let has_prop =
                    declared.definition.props.iter().any(|prop| prop.name == "@export" || prop.name == "@name");
                has_prop || node_name(name).is_some() || matches!(declared.place, Place::External { .. })
            })
        };
        for (own, rivals) in &declarations.external_rivals {
            for rival in rivals.iter().filter(is_exported).filter(|rival| !own.contains(rival)).filter_map(token) {
                self.spec.tokens.rivals.extend(own.iter().filter_map(token).map(|external| (external, rival)));
            }
        }
    }
}

/// The text of a string, or of several in a row.
fn plain_text(expression: &Expr) -> Option<String> {
    match &expression.shape {
        Shape::Literal(written) => Some(literal::text(written)),
        Shape::Sequence(items, markers) if markers.iter().all(Vec::is_empty) => items.iter().map(plain_text).collect(),
        _ => None,
    }
}
