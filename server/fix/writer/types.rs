//! The types of values, as `%type` and its like declare them.

use rustc_hash::FxHashMap;

use super::code;
use crate::document::Snapshot;
use crate::grammar::{RuleId, Symbol};
use crate::rewrite::Rewrite;
use crate::syntax::{Kind, Node, NodeExt, Spanned};
use crate::text::Edit;

pub struct Types<'a> {
    snapshot: &'a Snapshot,
    tags: FxHashMap<Symbol, &'a str>,
    pub is_c: bool,
    sets_values: bool,
}

/// Each symbol in a directive that says something of its value, with the tag that stands before it.
fn declared<'a>(snapshot: &'a Snapshot, root: &Node) -> Vec<(Node, Symbol, Option<&'a str>)> {
    const KEYWORDS: &[&str] =
        &["%type", "%nterm", "%token", "%left", "%right", "%nonassoc", "%precedence", "%destructor", "%printer"];
    let (map, mut found) = (snapshot.map(), Vec::new());
    for directive in root.nodes(Kind::Directive) {
        let Some(keyword) = directive.token(Kind::Keyword).filter(|own| KEYWORDS.contains(&own.text())) else {
            continue;
        };
        let mut tag = None;
        for part in directive.children_with_tokens() {
            let span: crate::text::Span = part.text_range().into();
            if part.kind() == Kind::Tag && !["%destructor", "%printer"].contains(&keyword.text()) {
                tag = snapshot.text[span].strip_prefix('<').and_then(|tag| tag.strip_suffix('>')).map(str::trim);
            } else if let Some(node) = part.into_node().filter(|node| node.kind() == Kind::Symbol) {
                let symbol = map.occurrence_at(span.start).and_then(|own| map.names[own.name].symbol);
                found.extend(symbol.map(|symbol| (node, symbol, tag)));
            }
        }
    }
    found
}

impl<'a> Types<'a> {
    pub fn of(snapshot: &'a Snapshot, root: &Node) -> Types<'a> {
        let tags = declared(snapshot, root).into_iter().filter_map(|(_, symbol, tag)| Some((symbol, tag?))).collect();
        let sets_values = snapshot.dialect().has_values && snapshot.text.contains("$$");
        Types { snapshot, tags, is_c: code::is_c(snapshot), sets_values }
    }

    pub fn tag(&self, symbol: Symbol) -> Option<&'a str> {
        self.tags.get(&symbol).copied()
    }

    /// Without any types, every rule may hand a value on.
    pub fn has_value(&self, rule: RuleId) -> bool {
        if self.tags.is_empty() { self.sets_values } else { self.tags.contains_key(&Symbol::Rule(rule)) }
    }

    pub fn is_typed(&self, rule: RuleId) -> bool {
        self.tags.contains_key(&Symbol::Rule(rule))
    }

    /// With `api.value.type union` or `variant`, a tag is a type and not a member.
    pub fn tags_are_types(&self) -> bool {
        let mut settings =
            self.snapshot.text.split("api.value.type").skip(1).filter_map(|rest| rest.split_whitespace().next());
        settings.any(|value| ["union", "variant"].contains(&value.trim_matches(['"', ';'])))
    }

    /// The type of a variable for a value of `rule`.
    pub fn variable_type(&self, rule: RuleId) -> &'a str {
        let is_class = ["lalr1.cc", "\"c++\"", "\"C++\""].iter().any(|sign| self.snapshot.text.contains(sign));
        let whole = if is_class { "semantic_type" } else { "YYSTYPE" };
        self.tag(Symbol::Rule(rule)).filter(|_| self.tags_are_types()).unwrap_or(whole)
    }
}

/// Lists each new rule wherever the value of the rule that it is a variant of is declared, in its place if that goes.
pub fn of_variants(
    snapshot: &Snapshot,
    root: &Node,
    rewrite: &Rewrite,
    names: &FxHashMap<RuleId, String>,
) -> Vec<Edit> {
    let edit = |(node, symbol, _): (Node, Symbol, _)| {
        let parent = symbol.rule()?;
        let variants = rewrite.fresh.iter().filter(|fresh| rewrite.kind_of(fresh.rule) == parent);
        let listed: String = variants.map(|fresh| format!(" {}", names[&fresh.rule])).collect();
        Some(match rewrite.removed.contains(&parent) {
            true => Edit::replace(node.span(), listed.get(1..)?),
            false => Edit::insert(node.span().end, listed),
        })
    };
    declared(snapshot, root).into_iter().filter_map(edit).collect()
}
