//! Yacc actions name values by position, and run in an order. A rewrite keeps both, or is refused with the reason.

use super::printer::Original;
use crate::grammar::{Alternative, Element, Role, RuleId, Site, Symbol};
use crate::ide::Snapshot;
use crate::lower::Usage;
use crate::rewrite::{Purpose, Rewrite};
use crate::syntax::yacc::{Target, references, visible_name};
use crate::syntax::{Dialect, Kind, Node, NodeExt, Spanned};
use crate::text::{Edit, apply};

fn targets(action: &str) -> impl Iterator<Item = Target<'_>> {
    references(action).into_iter().map(|reference| reference.target)
}

/// Whether an action names the value of its own rule.
pub fn sets_value(action: &Node) -> bool {
    let head = action.ancestors().find_map(|outer| outer.node(Kind::Head));
    let own = head.as_ref().and_then(|head| visible_name(head.into())).map(Target::Named);
    targets(&action.text().to_string()).any(|target| target == Target::Result || Some(target) == own)
}

/// Whether `alternative` ends in the rest of a list, which its action used to run before.
pub fn ends_in_new_tail(rewrite: &Rewrite, rule: RuleId, alternative: &Alternative) -> bool {
    let is_tail = |last: RuleId| {
        let fresh = rewrite.fresh.binary_search_by_key(&last, |fresh| fresh.rule);
        last == rule || fresh.is_ok_and(|index| rewrite.fresh[index].purpose == Purpose::Tail)
    };
    alternative.elements.last().is_some_and(|last| last.site == Site::NOWHERE && last.rule().is_some_and(is_tail))
}

/// Whether an action does nothing.
pub fn is_blank(action: &Node) -> bool {
    action
        .token(Kind::Code)
        .is_some_and(|code| code.text().trim_matches(['{', '}', ' ', '\t', '\r', '\n', ';']).is_empty())
}

/// `list: %empty | list item` becomes `list: item list | %empty`, whose empty alternative is reduced last.
pub fn check_start_of_list(rewrite: &Rewrite, original: &Original) -> Result<(), String> {
    let rule = &rewrite.grammar.rules[original.rule];
    let loops = |alternative: &Alternative| alternative.elements.last() == Some(&Element::of_rule(original.rule));
    let acts = original.alternative.elements.is_empty() && original.node.nodes(Kind::Action).any(|own| !is_blank(&own));
    match acts && rule.alternatives.iter().any(loops) {
        true => Err(format!("the action of the empty `{}` would run after the list, not before it", rule.name)),
        false => Ok(()),
    }
}

/// The final action of `original`, as it must read at the end of `alternative` of `rule`.
pub fn renumbered(
    snapshot: &Snapshot,
    action: &Node,
    original: &Original,
    rule: RuleId,
    alternative: &Alternative,
) -> Result<String, String> {
    let text = action.text().to_string();
    let name = &snapshot.written().rules[original.rule].name;
    let new_position = |old: usize| {
        let old = original.alternative.elements.get(old - 1)?;
        alternative.elements.iter().position(|element| element == old).map(|index| index + 1)
    };
    if rule != original.rule && sets_value(action) {
        return Err(format!("an action sets the value of `{name}`, and would move to another rule"));
    }
    let mut edits = Vec::new();
    for reference in references(&text) {
        let old = match reference.target {
            Target::Position(old) => Some(old),
            Target::Named(wanted) => {
                let mut values = original.node.children().filter(|node| node.kind() != Kind::Marker);
                values.position(|node| visible_name((&node).into()) == Some(wanted)).map(|index| index + 1)
            }
            Target::Result | Target::Below => None,
        };
        let Some(old) = old else { continue };
        let new = new_position(old).ok_or_else(|| {
            let written = &text[reference.sign..reference.span.end];
            format!("an action of `{name}` uses `{written}`, which would no longer be in its alternative")
        })?;
        if reference.target == Target::Position(old) {
            edits.push(Edit::replace(reference.span, new.to_string()));
        }
    }
    Ok(apply(&text, &edits))
}

/// Unless its action sets one, an alternative has the value of its first symbol.
pub fn check_default_value(
    snapshot: &Snapshot,
    rule: RuleId,
    definitions: &[Node],
    alternative: &Alternative,
    original: Option<&Original>,
) -> Result<(), String> {
    let first = |alternative: &Alternative| alternative.elements.first().map(|first| first.form.clone());
    let is_kept = match original {
        Some(original) => {
            first(original.alternative) == first(alternative)
                || original.node.nodes(Kind::Action).any(|action| sets_value(&action))
        }
        None => alternative.elements.first().is_none_or(|first| first.site != Site::NOWHERE),
    };
    let has_value = || {
        let mut nodes = definitions.iter().flat_map(Node::descendants);
        nodes.any(|node| node.kind() == Kind::Action && sets_value(&node)) || has_type(snapshot, rule, definitions)
    };
    match snapshot.dialect() == Dialect::Yacc && !is_kept && has_value() {
        true => {
            let name = &snapshot.written().rules[rule].name;
            Err(format!("`{name}` has a value, and the default `$$ = $1` would take it from another symbol"))
        }
        false => Ok(()),
    }
}

fn has_type(snapshot: &Snapshot, rule: RuleId, definitions: &[Node]) -> bool {
    let (map, root) = (snapshot.map(), snapshot.parse.root());
    let mentions = map.occurrences.iter().filter(|occurrence| {
        occurrence.usage == Usage::Mention && map.names[occurrence.name].symbol == Some(Symbol::Rule(rule))
    });
    let mut directives = mentions.filter_map(|mention| root.enclosing(&mention.span, Kind::Directive));
    definitions.iter().any(has_result_type)
        || directives.any(|directive| {
            ["%type", "%nterm"].iter().any(|keyword| snapshot.text[directive.span()].starts_with(keyword))
                && directive.token(Kind::Tag).is_some()
        })
}

/// Whether a rule's head is grmtools's `name -> Type:`.
pub fn has_result_type(definition: &Node) -> bool {
    definition.node(Kind::Head).and_then(|head| head.token(Kind::Tag)).is_some_and(|tag| tag.text().starts_with("->"))
}

/// An action in the middle that reads values may stay only where all before it stays.
pub fn check_inner(snapshot: &Snapshot, alternative: &Alternative, original: Option<&Original>) -> Result<(), String> {
    let rules = &snapshot.written().rules;
    for (index, element) in alternative.elements.iter().enumerate() {
        let Some(Role::Action(home)) = element.rule().and_then(|rule| rules.get(rule)).map(|rule| rule.role) else {
            continue;
        };
        let reads_values =
            targets(&snapshot.text[snapshot.span(element.site)]).any(|target| !matches!(target, Target::Result));
        if reads_values
            && original.is_none_or(|original| {
                original.alternative.elements.get(..=index) != alternative.elements.get(..=index)
            })
        {
            return Err(format!("an action in the middle of `{}` uses values that would move", rules[home].name));
        }
    }
    Ok(())
}

/// `$0` and `$-1` depend on what every user of a rule has before it, which any rewrite can change.
pub fn check_stack_is_not_read(snapshot: &Snapshot, root: &Node) -> Result<(), String> {
    let may_read = snapshot.dialect() == Dialect::Yacc
        && ["$0", "$-", ">0", ">-", "@0", "@-"].iter().any(|sign| snapshot.text.contains(sign));
    let reads = |action: &Node| {
        action.kind() == Kind::Action
            && targets(&action.text().to_string()).any(|target| matches!(target, Target::Below))
    };
    match root
        .nodes(Kind::Rule)
        .filter(|_| may_read)
        .find(|rule| rule.descendants().any(|node| reads(&node)))
        .and_then(|rule| rule.name())
    {
        Some(name) => Err(format!("an action of `{}` reads below its rule with `$0` or `$-n`", name.text())),
        None => Ok(()),
    }
}
