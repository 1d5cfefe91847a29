//! Lowering of the `lezer` dialect. Whatever lezer-generator refuses before it builds its automaton is an error here.

mod characters;
mod declarations;
mod expression;
mod groups;
mod literal;
mod names;
mod props;
mod rules;
mod template;
mod terminals;

use std::collections::VecDeque;
use std::sync::Arc;

use declarations::{Declarations, Declared, Place};
use expression::{Definition, Expr};
use indexmap::IndexSet;
use props::Owner;
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Lowered, Wishes};
use crate::finding::{Code, Finding};
use crate::grammar::lezer::{Spec, TokenAutomaton};
use crate::grammar::{Generator, Model, RuleId, Symbol, TerminalId, Written};
use crate::spelling;
use crate::syntax::lezer::is_name_character;
use crate::syntax::{Kind, Node, Parse, Spanned};
use crate::text::Span;

struct Lowering<'a> {
    declarations: &'a Declarations,
    written: Written,
    spec: Spec,
    out: Lowered,
    /// The symbol for each name and literal, with the keys of its arguments.
    instances: FxHashMap<(String, Vec<String>), Symbol>,
    specialisations: FxHashMap<(TerminalId, String), terminals::Specialisation>,
    specialised_bases: Vec<Option<TerminalId>>,
    pending: VecDeque<(RuleId, Expr)>,
    lists: IndexSet<String>,
    ambiguities: IndexSet<String>,
    makes_node: FxHashSet<Symbol>,
    /// The rules with `@isGroup`, and where they say so.
    groups: Vec<(RuleId, Span)>,
    /// The first symbol made from the text at each offset.
    symbol_at: FxHashMap<usize, Symbol>,
    used: FxHashSet<&'a str>,
    unread_words: FxHashSet<String>,
    instantiated: usize,
    productions: usize,
}

pub fn lower(_: &str, parse: &Parse, _: &Wishes) -> Lowered {
    let root = &parse.root();
    let mut out = Lowered::default();
    let declarations = declarations::read(root, &mut out.findings);
    let unread = root.descendants().filter(|node| node.kind() == Kind::Error).map(|node| node.text().to_string());
    let mut lowering = Lowering {
        declarations: &declarations,
        written: Written::default(),
        spec: Spec::default(),
        out,
        instances: FxHashMap::default(),
        specialisations: FxHashMap::default(),
        specialised_bases: Vec::new(),
        pending: VecDeque::new(),
        lists: IndexSet::new(),
        ambiguities: IndexSet::new(),
        makes_node: FxHashSet::default(),
        groups: Vec::new(),
        symbol_at: FxHashMap::default(),
        used: FxHashSet::default(),
        unread_words: unread
            .flat_map(|text| {
                text.split(|character| !is_name_character(character)).map(str::to_owned).collect::<Vec<_>>()
            })
            .collect(),
        instantiated: 0,
        productions: 0,
    };
    let no_tokens = || TokenAutomaton { states: 1, ..TokenAutomaton::default() };
    lowering.spec.tokens.groups.resize_with(declarations.token_groups, no_tokens);
    lowering.make_roots();
    lowering.define_pending();
    lowering.order_tokens();
    lowering.check_groups();
    lowering.report_unused(root);
    lowering.note_names(root);
    let Lowering { written, mut spec, mut out, ambiguities, .. } = lowering;
    spec.ambiguities = ambiguities.len();
    // Rules exist here only if something uses them.
    out.maybe_used = written.rules.indices().collect();
    Lowered { model: Arc::new(Model { written, generator: Generator::Lezer(Box::new(spec)) }), ..out }
}

impl<'a> Lowering<'a> {
    fn make_roots(&mut self) {
        let declarations = self.declarations;
        self.specialised_bases = declarations.specialised.iter().map(|base| self.base_token(base)).collect();
        for top in &declarations.tops {
            let Place::Top { skip } = top.place else { continue };
            let rule = self.add_rule(&top.definition, &top.definition.name, skip, Owner::Top);
            self.written.starts.push(rule);
        }
        for skipped in &declarations.skip_sets {
            let as_rule = |body: &Expr| Definition {
                name: String::new(),
                span: body.span.start..body.span.start + 1,
                props: Vec::new(),
                parameters: Vec::new(),
                body: body.clone(),
            };
            let rule = skipped.as_ref().map(|body| self.add_rule(&as_rule(body), "@skip", 0, Owner::Top));
            // The rule has no name in the text, and its first symbol is something else.
            self.symbol_at.retain(|_, symbol| rule.is_none_or(|rule| *symbol != Symbol::Rule(rule)));
            self.spec.skip_sets.push(rule);
        }
        for declared in declarations.named.values().filter(|declared| declared.definition.parameters.is_empty()) {
            let is_exported = matches!(declared.place, Place::Rule { .. })
                && declared.definition.props.iter().any(|prop| prop.name == "@export");
            if is_exported || matches!(declared.place, Place::External { .. } | Place::Fallback { .. }) {
                self.used.insert(&declared.definition.name);
                self.export(declared);
            }
        }
    }

    /// Reports an error, in the place of a result.
    fn refuse<T>(&mut self, code: Code, expression: &Expr, message: String) -> Option<T> {
        self.out.findings.push(Finding::error(code, expression.span.clone(), message));
        None
    }

    fn look_up(&mut self, name: &str, arguments: &[Expr], usage: &Expr) -> Option<&'a Declared> {
        const MOST_SUGGESTIONS: usize = 100;
        let named = &self.declarations.named;
        let Some((own, declared)) = named.get_key_value(name) else {
            let span = usage.span.start..usage.span.end.min(usage.span.start + name.len());
            if !self.unread_words.contains(name) {
                let most = if self.out.findings.len() < MOST_SUGGESTIONS { named.len() } else { 0 };
                let meant = spelling::nearest(name, named.keys().take(most).map(String::as_str));
                let finding = Finding::error(Code::UndefinedSymbol, span.clone(), format!("`{name}` has no rule"));
                self.out.findings.push(finding.meaning(meant, [span]));
            }
            return None;
        };
        self.used.insert(own);
        let wanted = declared.definition.parameters.len();
        if wanted != arguments.len() && !matches!(declared.definition.body.shape, expression::Shape::Unread(_)) {
            let message = format!(
                "`{name}` takes {wanted} argument{}, but is given {}",
                if wanted == 1 { "" } else { "s" },
                arguments.len()
            );
            self.out.findings.push(
                Finding::error(Code::WrongArguments, usage.span.clone(), message)
                    .see(declared.definition.span.clone(), "defined here"),
            );
            return None;
        }
        Some(declared)
    }

    /// While some text cannot be read, anything might be used or be the top.
    fn report_unused(&mut self, root: &Node) {
        if !self.unread_words.is_empty()
            || self.out.findings.iter().any(|finding| finding.code() == Code::LimitExceeded)
        {
            return;
        }
        if self.declarations.tops.is_empty() {
            let first = root.first_child().and_then(|item| item.first_token()).map_or(0..0, |token| token.span());
            return self.out.findings.push(Finding::error(
                Code::InvalidDeclaration,
                first,
                "the grammar has no `@top` rule to start from",
            ));
        }
        for (name, declared) in self.declarations.named.iter().filter(|(name, _)| !self.used.contains(name.as_str())) {
            let code = match declared.place {
                Place::Top { .. } => continue,
                Place::Rule { .. } => Code::UnreachableRule,
                _ => Code::UnusedToken,
            };
            self.out.findings.push(Finding::warning(
                code,
                declared.definition.span.clone(),
                format!("`{name}` cannot be reached from a `@top`, so nothing else about it is checked"),
            ));
        }
    }
}
