//! Yacc actions name values by position. A rewrite renumbers them, or is refused with the reason.

use super::printer::Original;
use crate::grammar::{Alternative, Role, RuleId};
use crate::ide::Snapshot;
use crate::syntax::yacc::references;
use crate::syntax::{Dialect, Kind, Node, NodeExt};
use crate::text::{Edit, Span, apply};

enum Target {
    /// `$$`.
    Result,
    /// `$2`, with where its number is.
    Position(usize, Span),
    /// `$0`, `$-1`: a value of whichever rule is using this one.
    Below,
    Named,
}

fn targets(action: &str) -> impl Iterator<Item = Target> + '_ {
    references(action).into_iter().filter_map(|rest| {
        let digits = rest.bytes().take_while(u8::is_ascii_digit).count();
        let start = action.len() - rest.len();
        match (rest.chars().next()?, rest[..digits].parse()) {
            ('$', _) => Some(Target::Result),
            ('-', _) | (_, Ok(0)) => Some(Target::Below),
            (_, Ok(position)) => Some(Target::Position(position, start..start + digits)),
            (first, _) => (first.is_alphabetic() || "[_".contains(first)).then_some(Target::Named),
        }
    })
}

/// Whether an action does nothing.
pub fn is_blank(action: &Node) -> bool {
    action
        .token(Kind::Code)
        .is_some_and(|code| code.text().trim_matches(['{', '}', ' ', '\t', '\r', '\n', ';']).is_empty())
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
    let mut edits = Vec::new();
    for target in targets(&text) {
        match target {
            Target::Position(old, span) => {
                let new = new_position(old).ok_or_else(|| {
                    format!("an action of `{name}` uses `${old}`, which would no longer be in its alternative")
                })?;
                edits.push(Edit::replace(span, new.to_string()));
            }
            Target::Result | Target::Named if rule != original.rule => {
                return Err(format!("an action sets the value of `{name}`, and would move to another rule"));
            }
            Target::Named if (1..=original.alternative.elements.len()).any(|old| new_position(old).is_none()) => {
                return Err(format!(
                    "an action of `{name}` uses a symbol by name, which would no longer be in its alternative"
                ));
            }
            _ => {}
        }
    }
    Ok(apply(&text, &edits))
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
