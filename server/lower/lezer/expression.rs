//! Lezer expressions as values, so that a template's arguments can be put in the place of its parameters.

use std::rc::Rc;

use itertools::Itertools;

use super::literal;
use crate::syntax::{Kind, Node, NodeExt, Spanned};
use crate::text::Span;

pub type Expr = Rc<Expression>;

pub struct Expression {
    pub shape: Shape,
    pub span: Span,
    pub size: usize,
    pub depth: usize,
}

#[derive(Clone)]
pub enum Shape {
    Name(String, Vec<Expr>),
    /// As it is written.
    Literal(String),
    /// A set, `_` or a built-in class, as it is written.
    Characters(String),
    /// There is a list of markers before each item, and one at the end.
    Sequence(Vec<Expr>, Vec<Vec<Marker>>),
    Choice(Vec<Expr>),
    Repeat(Expr, String),
    InPlace(Rc<Definition>),
    /// `@specialize` or `@extend`, with its props and arguments.
    Specialised(String, Vec<Prop>, Vec<Expr>),
    /// Text that could not be read.
    Unread(String),
}

#[derive(Clone)]
pub struct Marker {
    pub is_ambiguity: bool,
    pub name: String,
    pub span: Span,
}

#[derive(Clone)]
pub struct Definition {
    /// Empty for `[props] { … }`.
    pub name: String,
    pub span: Span,
    pub props: Vec<Prop>,
    pub parameters: Vec<String>,
    pub body: Expr,
}

#[derive(Clone)]
pub struct Prop {
    pub name: String,
    pub value: Vec<PropPart>,
    pub span: Span,
}

#[derive(Clone)]
pub enum PropPart {
    Text(String),
    /// `{name}`, with no argument put in yet.
    Parameter(String),
    /// An argument that is neither a name nor a string.
    Unusable(String),
}

pub fn make(shape: Shape, span: Span) -> Expr {
    let parts: &[Expr] = match &shape {
        Shape::Name(_, parts) | Shape::Sequence(parts, _) | Shape::Choice(parts) | Shape::Specialised(_, _, parts) => {
            parts
        }
        Shape::Repeat(inner, _) => std::slice::from_ref(inner),
        Shape::InPlace(definition) => std::slice::from_ref(&definition.body),
        Shape::Literal(_) | Shape::Characters(_) | Shape::Unread(_) => &[],
    };
    let size = parts.iter().fold(1usize, |size, part| size.saturating_add(part.size));
    let depth = 1 + parts.iter().map(|part| part.depth).max().unwrap_or(0);
    Rc::new(Expression { shape, span, size, depth })
}

pub fn definition(rule: &Node) -> Definition {
    let head = rule.node(Kind::Head).unwrap_or_else(|| rule.clone());
    let list = head.node(Kind::Arguments).into_iter().flat_map(|list| list.tokens());
    let parameters = list.filter(|token| token.kind() == Kind::Name);
    Definition {
        name: rule.name().map(|name| name.text().to_owned()).unwrap_or_default(),
        span: rule.name().map_or(head.span(), |name| name.span()),
        props: props(&head),
        parameters: parameters.map(|token| token.text().to_owned()).collect(),
        body: choice(rule),
    }
}

pub fn props(owner: &Node) -> Vec<Prop> {
    let tokens: Vec<_> = owner.node(Kind::Props).into_iter().flat_map(|props| props.tokens()).collect();
    let prop = |tokens: &[crate::syntax::Token]| {
        let (name, last) = (tokens.first()?, tokens.last()?);
        let parts =
            tokens.windows(2).skip(1).filter(|pair| !matches!(pair[1].kind(), Kind::Open | Kind::Close)).map(|pair| {
                match pair[1].kind() {
                    _ if pair[0].kind() == Kind::Open => PropPart::Parameter(pair[1].text().to_owned()),
                    Kind::Literal => PropPart::Text(literal::text(pair[1].text())),
                    _ => PropPart::Text(pair[1].text().to_owned()),
                }
            });
        Some(Prop { name: name.text().to_owned(), value: parts.collect(), span: name.span().start..last.span().end })
    };
    tokens.split(|token| token.kind() == Kind::Sign && "[,]".contains(token.text())).filter_map(prop).collect()
}

/// The alternatives of a rule or a group.
pub fn choice(owner: &Node) -> Expr {
    let mut alternatives: Vec<Expr> =
        owner.nodes(Kind::Alternative).map(|alternative| sequence(&alternative)).collect();
    match alternatives.len() {
        0 => make(Shape::Unread(String::new()), owner.span()),
        1 => alternatives.swap_remove(0),
        _ => make(Shape::Choice(alternatives), owner.span()),
    }
}

fn sequence(alternative: &Node) -> Expr {
    let (mut items, mut markers) = (Vec::new(), vec![Vec::new()]);
    for child in alternative.children() {
        match child.token(Kind::Name) {
            Some(name) if child.kind() == Kind::Marker => markers[items.len()].push(Marker {
                is_ambiguity: child.text().char_at(0.into()) == Some('~'),
                name: name.text().to_owned(),
                span: child.span(),
            }),
            _ => {
                items.push(element(&child));
                markers.push(Vec::new());
            }
        }
    }
    if items.len() == 1 && markers.iter().all(Vec::is_empty) {
        return items.swap_remove(0);
    }
    make(Shape::Sequence(items, markers), crate::lower::alternatives::span_of(alternative))
}

pub fn element(node: &Node) -> Expr {
    let arguments = || {
        let list = node.node(Kind::Arguments).into_iter().flat_map(|list| list.nodes(Kind::Group));
        list.map(|argument| choice(&argument)).collect()
    };
    let first = node.tokens().next().map(|token| (token.kind(), token.text().to_owned()));
    let shape = match (node.kind(), first) {
        (Kind::Group, _) => choice(node).shape.clone(),
        (Kind::Rule, _) => Shape::InPlace(Rc::new(definition(node))),
        (Kind::Repeat, Some((_, sign))) => {
            node.first_child().map_or(Shape::Unread(String::new()), |inner| Shape::Repeat(element(&inner), sign))
        }
        (Kind::Symbol, Some((Kind::Empty, _))) => Shape::Sequence(Vec::new(), vec![Vec::new()]),
        (Kind::Symbol, Some((Kind::Literal, text))) => Shape::Literal(text),
        (Kind::Symbol, Some((Kind::Name, name))) if name != "_" => Shape::Name(name, arguments()),
        (Kind::Symbol, Some((_, keyword))) if node.node(Kind::Arguments).is_some() && keyword != "_" => {
            Shape::Specialised(keyword, props(node), arguments())
        }
        (Kind::Symbol, Some((_, text))) => Shape::Characters(text),
        _ => Shape::Unread(node.text().to_string()),
    };
    make(shape, node.span())
}

impl Expression {
    /// Equal for expressions that the generator takes to be the same.
    pub fn key(&self) -> String {
        self.written(true)
    }

    /// The expression in few words, with the bodies of in-place rules left out.
    pub fn shown(&self) -> String {
        crate::text::excerpt(&self.written(false))
    }

    fn written(&self, in_full: bool) -> String {
        let list = |parts: &[Expr], separator: &str| parts.iter().map(|part| part.written(in_full)).join(separator);
        let bracketed = |part: &Expr| match part.shape {
            Shape::Sequence(..) | Shape::Choice(_) => format!("({})", part.written(in_full)),
            _ => part.written(in_full),
        };
        let props = |props: &[Prop]| {
            let shown = if in_full { props } else { &[] };
            shown.iter().map(|prop| format!("[{}={}]", prop.name, prop.text())).join("")
        };
        match &self.shape {
            Shape::Name(name, arguments) if arguments.is_empty() => name.clone(),
            Shape::Name(name, arguments) => format!("{name}<{}>", list(arguments, ", ")),
            Shape::Literal(text) if in_full => format!("{:?}", literal::text(text)),
            Shape::Literal(text) | Shape::Characters(text) | Shape::Unread(text) => text.clone(),
            Shape::Sequence(items, markers) => {
                let mut text = String::new();
                for (index, markers) in markers.iter().enumerate() {
                    text.extend(
                        markers
                            .iter()
                            .map(|marker| format!("{}{} ", if marker.is_ambiguity { '~' } else { '!' }, marker.name)),
                    );
                    text.extend(items.get(index).map(|item| bracketed(item) + " "));
                }
                text.trim_end().to_owned()
            }
            Shape::Choice(options) => options.iter().map(bracketed).join(" | "),
            Shape::Repeat(inner, sign) => bracketed(inner) + sign,
            Shape::InPlace(rule) if in_full => format!("{}{}{{{}}}", rule.name, props(&rule.props), rule.body.key()),
            Shape::InPlace(rule) => format!("{} {{…}}", rule.name),
            Shape::Specialised(keyword, own, arguments) => {
                format!("{keyword}{}<{}>", props(own), list(arguments, ", "))
            }
        }
    }
}

impl Prop {
    pub fn text(&self) -> String {
        use PropPart::*;
        self.value.iter().map(|(Text(text) | Parameter(text) | Unusable(text))| text.as_str()).collect()
    }
}
