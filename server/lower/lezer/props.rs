//! The `[props]` of a rule or token: what they mean, and which combinations the generator refuses.

use super::Lowering;
use super::expression::{Prop, PropPart};
use crate::finding::{Code, Finding};
use crate::spelling;
use crate::text::Span;

const BUILT_IN: [&str; 6] = ["@name", "@dialect", "@dynamicPrecedence", "@inline", "@isGroup", "@export"];
const NODE_PROPS: [&str; 4] = ["closedBy", "openedBy", "group", "isolate"];

#[derive(Clone, Default, PartialEq)]
pub struct Properties {
    /// The name of the tree node that it makes, if any.
    pub node: Option<String>,
    pub dialect: Option<String>,
    pub is_dynamic: bool,
    pub is_inline: bool,
    pub is_exported: bool,
    pub group: Option<Span>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Owner {
    Rule,
    Top,
    Token,
}

/// A name makes a node unless it starts with `_` or a lower-case letter.
pub fn node_name(name: &str) -> Option<String> {
    let first = name.chars().next().filter(|&first| first != '_')?;
    first.to_uppercase().eq([first]).then(|| name.to_owned())
}

impl Lowering<'_> {
    pub fn properties(&mut self, props: &[Prop], node: Option<String>, owner: Owner) -> Properties {
        let mut found = Properties { node, ..Properties::default() };
        for prop in props {
            let complaint = self.read_prop(prop, owner, &mut found);
            self.out
                .findings
                .extend(complaint.map(|message| Finding::error(Code::InvalidDeclaration, prop.span.clone(), message)));
        }
        let custom = props.iter().find(|prop| !prop.name.starts_with('@'));
        let complaint = match (custom, props.iter().find(|prop| prop.name == "@inline")) {
            (_, Some(inline)) if custom.is_some() || found.is_dynamic => Some((
                inline,
                "an `@inline` rule makes no node, so it cannot have props or a dynamic precedence".to_owned(),
            )),
            (Some(prop), _) if found.node.is_none() && owner != Owner::Top => {
                Some((prop, format!("`{}` needs a node to sit on: capitalise the name, or add `@name`", prop.name)))
            }
            _ => None,
        };
        self.out.findings.extend(
            complaint.map(|(prop, message)| Finding::error(Code::InvalidDeclaration, prop.span.clone(), message)),
        );
        if found.is_inline {
            found.node = None;
        }
        found
    }

    /// Notes what the prop says, or returns what is wrong with it.
    fn read_prop(&self, prop: &Prop, owner: Owner, found: &mut Properties) -> Option<String> {
        for part in &prop.value {
            match part {
                PropPart::Parameter(name) => return Some(format!("`{name}` is not a parameter of this rule")),
                PropPart::Unusable(argument) => {
                    return Some(format!("only a name or a string can go into a prop, not `{argument}`"));
                }
                PropPart::Text(_) => {}
            }
        }
        let (name, value) = (prop.name.as_str(), prop.text());
        match name {
            "@name" if value.contains(' ') => return Some("a node's name cannot have a space".to_owned()),
            "@name" => found.node = Some(value).filter(|value| !value.is_empty()),
            "@dialect" if owner != Owner::Token => return Some("only a token can have a `@dialect`".to_owned()),
            "@dialect" if !self.declarations.dialects.contains(&value) => {
                return Some(format!("`{value}` is not in `@dialects`"));
            }
            "@dialect" => found.dialect = Some(value),
            "@dynamicPrecedence" | "@inline" | "@isGroup" if owner != Owner::Rule => {
                return Some(format!("only an ordinary rule can have `{name}`"));
            }
            "@dynamicPrecedence" => match value.parse::<i8>().ok().filter(|level| (-10..=10).contains(level)) {
                Some(level) => found.is_dynamic = level != 0,
                None => return Some("`@dynamicPrecedence` is a whole number from -10 to 10".to_owned()),
            },
            "@inline" if !prop.value.is_empty() => return Some("`@inline` takes no value".to_owned()),
            "@inline" => found.is_inline = true,
            "@isGroup" => found.group = Some(prop.span.clone()),
            "@export" => found.is_exported = true,
            _ if NODE_PROPS.contains(&name) || self.declarations.props.contains(name) => {}
            _ => {
                let advice = spelling::did_you_mean(name, BUILT_IN.into_iter().chain(NODE_PROPS));
                return Some(format!("`{name}` is neither a built-in prop nor an `@external prop`{advice}"));
            }
        }
        None
    }
}
