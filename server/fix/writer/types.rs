//! The types of values, as `%type` and its like declare them.

use rustc_hash::FxHashMap;

use crate::document::Snapshot;
use crate::grammar::{Name, RuleId, Symbol};
use crate::lower::Declared;
use crate::rewrite::Rewrite;
use crate::syntax::{Kind, Node, NodeExt, Spanned};
use crate::text::Edit;

pub struct Types<'a> {
    snapshot: &'a Snapshot,
    tags: &'a FxHashMap<Symbol, Name>,
    pub is_c: bool,
    sets_values: bool,
}

/// The symbols in the directives that say something of their values.
fn declared(snapshot: &Snapshot, root: &Node) -> Vec<(Node, Symbol)> {
    let is_about_values = |directive: &Node| {
        directive
            .token(Kind::Keyword)
            .is_some_and(|own| ["%type", "%typeof", "%nterm", "%destructor", "%printer"].contains(&own.text()))
    };
    let map = snapshot.map();
    let nodes = root.nodes(Kind::Directive).filter(is_about_values).flat_map(|own| own.nodes(Kind::Symbol));
    nodes.filter_map(|node| Some((node.clone(), map.symbol_of(map.occurrence_at(node.span().start)?)?))).collect()
}

impl<'a> Types<'a> {
    pub fn of(snapshot: &'a Snapshot) -> Types<'a> {
        let Declared { types: tags, has_c_actions, .. } = &snapshot.lowered().declared;
        let sets_values = snapshot.dialect().has_values && snapshot.text.contains("$$");
        Types { snapshot, tags, is_c: *has_c_actions, sets_values }
    }

    pub fn tag(&self, symbol: Symbol) -> Option<&'a str> {
        self.tags.get(&symbol).map(|tag| &**tag)
    }

    /// Without any types, every rule may hand a value on.
    pub fn has_value(&self, rule: RuleId) -> bool {
        if self.tags.is_empty() { self.sets_values } else { self.is_typed(rule) }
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
    let edit = |(node, symbol): (Node, Symbol)| {
        let parent = symbol.rule()?;
        let variants = rewrite.fresh.iter().filter(|fresh| rewrite.kind_of(fresh.rule) == parent);
        let gap = if node.parent()?.token(Kind::Arrow).is_some() { ", " } else { " " };
        let listed: String = variants.map(|fresh| format!("{gap}{}", names[&fresh.rule])).collect();
        Some(match rewrite.removed.contains(&parent) {
            true => Edit::replace(node.span(), listed.get(gap.len()..)?),
            false => Edit::insert(node.span().end, listed),
        })
    };
    declared(snapshot, root).into_iter().filter_map(edit).collect()
}
