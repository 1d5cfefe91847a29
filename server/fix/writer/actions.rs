//! What keeps an alternative with actions from being cut into pieces, as factoring and removing recursion do.

use super::origin::{Origin, Part};
use super::types::Types;
use super::{Original, code};
use crate::document::Snapshot;
use crate::fix::refusal::{Obstacle, Refusal};
use crate::grammar::{Alternative, Element, Role, RuleId, Site};
use crate::rewrite::{Purpose, Rewrite};
use crate::syntax::values::{Target, references, visible_name};
use crate::syntax::{Kind, Node, NodeExt};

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
    let is_tail =
        |last: RuleId| last == rule || rewrite.as_fresh(last).is_some_and(|fresh| fresh.purpose == Purpose::Tail);
    alternative.elements.last().is_some_and(|last| last.site == Site::NOWHERE && last.rule().is_some_and(is_tail))
}

/// `list: %empty | list item` becomes `list: item list | %empty`, whose empty alternative is reduced last.
pub fn check_start_of_list(rewrite: &Rewrite, original: &Original) -> Result<(), Refusal> {
    let rule = &rewrite.grammar.rules[original.rule];
    let loops = |alternative: &Alternative| alternative.elements.last() == Some(&Element::of_rule(original.rule));
    let acts = original.alternative.elements.is_empty()
        && original.node.nodes(Kind::Action).any(|own| !code::is_blank(&own.to_string()));
    if acts && rule.alternatives.iter().any(loops) { Err(Obstacle::EmptyAction.of(&rule.name)) } else { Ok(()) }
}

/// Unless its action sets one, an alternative has the value of its first symbol.
pub fn check_default_value(
    snapshot: &Snapshot,
    types: &Types,
    rule: RuleId,
    definitions: &[Node],
    alternative: &Alternative,
    original: Option<&Original>,
) -> Result<(), Refusal> {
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
        nodes.any(|node| node.kind() == Kind::Action && sets_value(&node))
            || types.is_typed(rule)
            || definitions.iter().any(has_result_type)
    };
    if snapshot.dialect().has_values && !is_kept && has_value() {
        return Err(Obstacle::DefaultValue.of(&snapshot.written().rules[rule].name));
    }
    Ok(())
}

/// Whether a rule's head is grmtools's `name -> Type:`.
pub fn has_result_type(definition: &Node) -> bool {
    definition.node(Kind::Head).and_then(|head| head.token(Kind::Tag)).is_some_and(|tag| tag.text().starts_with("->"))
}

/// An action in the middle that reads values may stay only where all before it stays.
pub fn check_inner(snapshot: &Snapshot, alternative: &Alternative, original: Option<&Original>) -> Result<(), Refusal> {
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
            return Err(Obstacle::InnerAction.of(&rules[home].name));
        }
    }
    Ok(())
}

/// `$0` and `$-1` depend on what every user of a rule has before it, which any rewrite can change.
pub fn check_stack_is_not_read(snapshot: &Snapshot, root: &Node) -> Result<(), Refusal> {
    let may_read = ["$0", "$-", ">0", ">-", "@0", "@-"].iter().any(|sign| snapshot.text.contains(sign));
    if !snapshot.dialect().has_values || !may_read {
        return Ok(());
    }
    let reads = |action: &Node| {
        action.kind() == Kind::Action
            && targets(&action.text().to_string()).any(|target| matches!(target, Target::Below))
    };
    let reader = root.nodes(Kind::Rule).find(|rule| rule.descendants().any(|node| reads(&node)));
    reader.and_then(|rule| rule.name()).map_or(Ok(()), |name| Err(Obstacle::StackRead.of(&name.text().into())))
}

/// Where actions name values by their aliases, one can stay only with all of its own elements and no others.
pub fn check_aliases(snapshot: &Snapshot, origin: &Origin, is_whole: bool) -> Result<(), Refusal> {
    let action = origin.original.node.node(Kind::Action).filter(|_| snapshot.dialect().has_aliases);
    match action.filter(|_| !is_whole || !origin.parts.iter().all(|part| matches!(part, Part::At(_)))) {
        Some(action) => {
            let name = &snapshot.written().rules[origin.original.rule].name;
            Err(Obstacle::Rewritten(crate::text::excerpt(&action.to_string())).of(name))
        }
        None => Ok(()),
    }
}
