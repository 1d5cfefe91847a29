//! Putting a template's arguments in the place of its parameters.

use std::rc::Rc;

use super::expression::{Definition, Expr, Prop, PropPart, Shape, make};
use super::literal;
use crate::finding::{Code, Finding};

/// The rule that `template` is for `arguments`. Their number has been checked.
pub fn instantiate(template: &Definition, arguments: &[Expr], findings: &mut Vec<Finding>) -> Definition {
    if arguments.is_empty() {
        return template.clone();
    }
    Definition {
        parameters: Vec::new(),
        ..Bindings { parameters: &template.parameters, arguments, findings }.definition(template)
    }
}

struct Bindings<'a> {
    parameters: &'a [String],
    arguments: &'a [Expr],
    findings: &'a mut Vec<Finding>,
}

impl<'a> Bindings<'a> {
    fn argument(&self, name: &str) -> Option<&'a Expr> {
        self.arguments.get(self.parameters.iter().position(|parameter| parameter == name)?)
    }

    fn definition(&mut self, definition: &Definition) -> Definition {
        Definition { props: self.props(&definition.props), body: self.apply(&definition.body), ..definition.clone() }
    }

    fn all(&mut self, parts: &[Expr]) -> Vec<Expr> {
        parts.iter().map(|part| self.apply(part)).collect()
    }

    fn apply(&mut self, expression: &Expr) -> Expr {
        let shape = match &expression.shape {
            Shape::Name(name, own) => match (self.argument(name), self.all(own)) {
                (None, own) => Shape::Name(name.clone(), own),
                (Some(argument), own) if own.is_empty() => return argument.clone(),
                (Some(argument), own) => match &argument.shape {
                    Shape::Name(template, given) if given.is_empty() => Shape::Name(template.clone(), own),
                    _ => {
                        let message = format!(
                            "`{name}` is given arguments here, so it must stand for a template's bare name, not for `{}`",
                            argument.shown()
                        );
                        self.findings.push(
                            Finding::error(Code::WrongArguments, expression.span.clone(), message)
                                .see(argument.span.clone(), "passed here"),
                        );
                        return argument.clone();
                    }
                },
            },
            Shape::Sequence(items, markers) => Shape::Sequence(self.all(items), markers.clone()),
            Shape::Choice(options) => Shape::Choice(self.all(options)),
            Shape::Repeat(inner, sign) => Shape::Repeat(self.apply(inner), sign.clone()),
            Shape::InPlace(definition) => Shape::InPlace(Rc::new(self.definition(definition))),
            Shape::Specialised(keyword, props, arguments) => {
                Shape::Specialised(keyword.clone(), self.props(props), self.all(arguments))
            }
            Shape::Literal(_) | Shape::Characters(_) | Shape::Unread(_) => return expression.clone(),
        };
        make(shape, expression.span.clone())
    }

    fn props(&self, props: &[Prop]) -> Vec<Prop> {
        let part = |part: &PropPart| {
            let argument = if let PropPart::Parameter(name) = part { self.argument(name) } else { None };
            argument.map_or_else(
                || part.clone(),
                |argument| match &argument.shape {
                    Shape::Literal(text) => PropPart::Text(literal::text(text)),
                    Shape::Name(name, given) if given.is_empty() => PropPart::Text(name.clone()),
                    _ => PropPart::Unusable(argument.shown()),
                },
            )
        };
        props.iter().map(|prop| Prop { value: prop.value.iter().map(part).collect(), ..prop.clone() }).collect()
    }
}
