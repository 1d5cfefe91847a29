//! Everything that a Lezer file declares, before any of it is used.

use std::rc::Rc;

use indexmap::IndexMap;
use rustc_hash::{FxHashMap, FxHashSet};

use super::expression::{self, Definition, Expr, Prop, Shape};
use super::literal;
use crate::finding::{Code, Finding};
use crate::grammar::lezer::Marks;
use crate::syntax::{Kind, Node, NodeExt, Spanned, Token};
use crate::text::Span;

#[derive(Default)]
pub struct Declarations {
    pub named: IndexMap<String, Declared>,
    pub tops: Vec<Declared>,
    /// The expression of each skip set. The first is the empty set.
    pub skip_sets: Vec<Option<Expr>>,
    /// For each precedence, its marks where it is written and at the end of its sequence.
    pub precedences: FxHashMap<String, (Marks, Marks)>,
    pub dialects: FxHashSet<String>,
    pub props: FxHashSet<String>,
    /// The props of the literals that `@tokens` lists, by their text.
    pub literals: FxHashMap<String, Vec<Prop>>,
    pub token_groups: usize,
    /// Each `@precedence` among tokens, with its group.
    pub token_orders: Vec<(usize, Vec<Expr>)>,
    pub token_rivals: Vec<Vec<Expr>>,
    /// The tokens of an `@external tokens` block, and the names in its `@conflict`.
    pub external_rivals: Vec<(Vec<String>, Vec<String>)>,
    /// The token that each `@external specialize` works on.
    pub specialised: Vec<Expr>,
}

#[derive(Clone)]
pub struct Declared {
    pub definition: Rc<Definition>,
    pub place: Place,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Place {
    Rule {
        skip: usize,
    },
    Top {
        skip: usize,
    },
    Token {
        group: usize,
    },
    /// The `@else` of a local group.
    Fallback {
        group: usize,
    },
    /// With the index of its specialiser, if it has one.
    External {
        specialiser: Option<usize>,
    },
}

pub fn read(root: &Node, findings: &mut Vec<Finding>) -> Declarations {
    let mut reader = Reader {
        all: Declarations { skip_sets: vec![None], token_groups: 1, ..Declarations::default() },
        findings,
        singles: FxHashMap::default(),
    };
    let is_main_skip = |node: &Node| {
        keyword(node).is_some_and(|keyword| keyword.text() == "@skip") && node.token(Kind::Open).is_none()
    };
    let main_skip = root.nodes(Kind::Directive).find(is_main_skip).map_or(0, |node| reader.skip_set(&node));
    root.children().for_each(|item| reader.item(&item, main_skip));
    reader.all
}

fn keyword(directive: &Node) -> Option<Token> {
    if directive.kind() == Kind::Directive { directive.token(Kind::Keyword) } else { None }
}

struct Reader<'a> {
    all: Declarations,
    findings: &'a mut Vec<Finding>,
    /// Where each declaration that may come only once came first.
    singles: FxHashMap<String, Span>,
}

impl Reader<'_> {
    fn invalid(&mut self, span: Span, message: &str) {
        self.findings.push(Finding::error(Code::InvalidDeclaration, span, message));
    }

    fn define(&mut self, definition: Definition, place: Place) {
        let declared = Declared { definition: Rc::new(definition), place };
        let name = &declared.definition.name;
        if let Some(first) = self.all.named.get(name) {
            let finding = Finding::error(
                Code::InvalidDeclaration,
                declared.definition.span.clone(),
                format!("`{name}` is defined twice"),
            );
            return self.findings.push(finding.see(first.definition.span.clone(), "first defined here"));
        }
        self.all.tops.extend(matches!(place, Place::Top { .. }).then(|| declared.clone()));
        self.all.named.insert(name.clone(), declared);
    }

    /// A token that is declared by its name alone.
    fn define_bare(&mut self, head: &Node, place: Place) {
        let Some(name) = head.name() else { return };
        let body = expression::make(Shape::Choice(Vec::new()), name.span());
        self.define(
            Definition {
                name: name.text().to_owned(),
                span: name.span(),
                props: expression::props(head),
                parameters: Vec::new(),
                body,
            },
            place,
        );
    }

    fn only_once(&mut self, keyword: &Token) {
        if let Some(first) = self.singles.insert(keyword.text().to_owned(), keyword.span()) {
            let finding = Finding::error(
                Code::InvalidDeclaration,
                keyword.span(),
                format!("a grammar can have only one such `{}`", keyword.text()),
            );
            self.findings.push(finding.see(first, "the other is here"));
        }
    }

    fn skip_set(&mut self, directive: &Node) -> usize {
        let skipped = directive.node(Kind::Group).map(|group| expression::choice(&group));
        let Some(expression) = skipped.filter(|skipped| !skipped.key().is_empty()) else {
            return 0;
        };
        let known =
            self.all.skip_sets.iter().position(|set| set.as_ref().is_some_and(|set| set.key() == expression.key()));
        known.unwrap_or_else(|| {
            self.all.skip_sets.push(Some(expression));
            self.all.skip_sets.len() - 1
        })
    }

    fn item(&mut self, item: &Node, skip: usize) {
        if item.kind() == Kind::Rule {
            return self.define(expression::definition(item), Place::Rule { skip });
        }
        let Some(keyword) = keyword(item) else { return };
        let names: Vec<Token> = item.tokens().filter(|token| token.kind() == Kind::Name).collect();
        match (keyword.text(), names.first().map_or("", |first| first.text())) {
            ("@top", _) => {
                item.nodes(Kind::Rule).for_each(|rule| self.define(expression::definition(&rule), Place::Top { skip }))
            }
            ("@skip", _) if item.token(Kind::Open).is_some() => {
                let scoped = self.skip_set(item);
                item.children().for_each(|inner| self.item(&inner, scoped));
            }
            ("@skip" | "@context", _) => self.only_once(&keyword),
            ("@tokens", _) => {
                self.only_once(&keyword);
                self.tokens(item, 0);
            }
            ("@local", _) => {
                self.all.token_groups += 1;
                self.tokens(item, self.all.token_groups - 1);
            }
            ("@precedence", _) => {
                self.only_once(&keyword);
                self.precedences(item, &names);
            }
            ("@dialects", _) => self.all.dialects.extend(names.iter().map(|name| name.text().to_owned())),
            ("@external", "prop") => {
                self.all.props.extend(names.iter().rev().nth(1).map(|name| name.text().to_owned()))
            }
            ("@external", _) => {
                let specialiser = item.node(Kind::Group).map(|group| {
                    self.all.specialised.push(expression::choice(&group));
                    self.all.specialised.len() - 1
                });
                item.nodes(Kind::Head).for_each(|head| self.define_bare(&head, Place::External { specialiser }));
                let name = |node: Node| Some(node.name()?.text().to_owned());
                let rivals =
                    item.nodes(Kind::Directive).flat_map(|list| list.nodes(Kind::Symbol)).filter_map(name).collect();
                self.all.external_rivals.push((item.nodes(Kind::Head).filter_map(name).collect(), rivals));
            }
            _ => {}
        }
    }

    /// Of n entries, the ith has level 4(n - i), which leaves room for the associativity on either side.
    fn precedences(&mut self, directive: &Node, names: &[Token]) {
        let tokens: Vec<Token> = directive.tokens().collect();
        for (pair, rank) in
            tokens.windows(2).filter(|pair| pair[0].kind() == Kind::Name).zip((1..=names.len() as u32).rev())
        {
            let level = |level: u32| Marks { level, ..Marks::default() };
            self.all.precedences.entry(pair[0].text().to_owned()).or_insert(match pair[1].text() {
                "@cut" => (Marks { cut: rank, ..Marks::default() }, Marks::default()),
                "@left" => (level(4 * rank), level(4 * rank + 1)),
                "@right" => (level(4 * rank), level(4 * rank - 1)),
                _ => (level(4 * rank), level(4 * rank)),
            });
        }
    }

    fn tokens(&mut self, block: &Node, group: usize) {
        let mut has_fallback = false;
        for entry in block.children() {
            let listed = || entry.nodes(Kind::Symbol).map(|symbol| expression::element(&symbol)).collect::<Vec<_>>();
            match (entry.kind(), keyword(&entry).as_ref().map_or("", |keyword| keyword.text())) {
                (Kind::Rule, _) => self.define(expression::definition(&entry), Place::Token { group }),
                (Kind::Head, _) if group > 0 => self.invalid(entry.span(), "a local token needs a name and a rule"),
                (Kind::Head, _) => self
                    .all
                    .literals
                    .extend(entry.name().map(|text| (literal::text(text.text()), expression::props(&entry)))),
                (_, "@precedence") => self.all.token_orders.push((group, listed())),
                (_, "@conflict") if group == 0 && listed().len() == 2 => self.all.token_rivals.push(listed()),
                (_, "@conflict") => {
                    self.invalid(entry.span(), "`@conflict` belongs in `@tokens`, and names exactly two tokens")
                }
                (_, "@else") if group == 0 || std::mem::replace(&mut has_fallback, true) => {
                    self.invalid(entry.span(), "`@else` belongs in `@local tokens`, once")
                }
                (_, "@else") => {
                    entry.nodes(Kind::Head).for_each(|head| self.define_bare(&head, Place::Fallback { group }))
                }
                _ => {}
            }
        }
    }
}
