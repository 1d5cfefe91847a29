//! Renaming a symbol, checked by reading the result back.

use itertools::Itertools;

use crate::dialect::Tokens;
use crate::document::Snapshot;
use crate::grammar::{Alternative, Model, Role, Symbol};
use crate::lower::{NameId, Occurrence, Usage};
use crate::syntax::values::{Reference, Target, references, visible_name};
use crate::syntax::{Kind, Node, NodeExt, Spanned};
use crate::text::{Edit, Span};

/// The part of the symbol at `offset` that a rename replaces: what is inside its angles or quotes.
pub fn prepare(snapshot: &Snapshot, offset: usize) -> Result<Span, String> {
    let occurrence = snapshot.map().occurrence_at(offset).ok_or("there is no symbol here to rename")?;
    let text = &snapshot.text[occurrence.span.clone()];
    if snapshot.doubt().is_some() {
        return Err(crate::document::UNSURE.to_owned());
    }
    let dialect = snapshot.dialect();
    let rule = snapshot.map().symbol_of(occurrence).and_then(Symbol::rule);
    if rule.is_some_and(|rule| snapshot.written().rules[rule].role == Role::Predefined) {
        return Err(format!("`{text}` is one of ABNF's core rules"));
    }
    let kind = snapshot.parse.root().token_at(occurrence.span.start).map(|token| token.kind());
    if matches!(kind, Some(Kind::Pattern | Kind::Description)) || text.starts_with("%s\"") {
        return Err(format!("`{text}` says what the language matches, and is no name"));
    }
    if let Some(tool) = dialect.tool
        && dialect.reserved_names.contains(&text)
    {
        return Err(format!("`{text}` is {tool}'s own name"));
    }
    let has_name =
        snapshot.map().occurrences_of(occurrence.name).any(|other| !is_quoted(&snapshot.text[other.span.clone()]));
    if !text.contains(char::is_alphanumeric) && !is_quoted(text)
        || (is_quoted(text) && !(has_name && dialect.tokens == Tokens::Declared))
    {
        return Err(format!(
            "{text} is text that the language matches, not a name; changing it would change the language"
        ));
    }
    Ok(inner(snapshot, occurrence))
}

fn is_quoted(text: &str) -> bool {
    text.starts_with(['\'', '"', '‘', '’', '“', '”', '„', '`']) || text.starts_with("_(")
}

fn inner(snapshot: &Snapshot, occurrence: &Occurrence) -> Span {
    let text = &snapshot.text[occurrence.span.clone()];
    let inside = unwrapped(text.strip_prefix("_(").and_then(|text| text.strip_suffix(')')).unwrap_or(text));
    let start = occurrence.span.start + text.find(inside).expect("it is a part of the text");
    start..start + inside.len()
}

fn unwrapped(text: &str) -> &str {
    let angled = text.strip_prefix(['<', '⟨']).and_then(|inside| inside.strip_suffix(['>', '⟩'])).map(str::trim);
    angled.or(text.strip_prefix('"').and_then(|inside| inside.strip_suffix('"'))).unwrap_or(text)
}

/// Renaming a token leaves its alias, and renaming an alias leaves the token's name.
pub fn rename(snapshot: &Snapshot, offset: usize, new_name: &str) -> Result<Vec<Edit>, String> {
    let old = &snapshot.text[prepare(snapshot, offset)?];
    let (map, new_name) = (snapshot.map(), unwrapped(new_name.trim()));
    let target = map.occurrence_at(offset).ok_or("there is no symbol here to rename")?;
    let is_alias = |occurrence: &Occurrence| is_quoted(&snapshot.text[occurrence.span.clone()]);
    let alike = map.occurrences_of(target.name).filter(|other| is_alias(other) == is_alias(target));
    let mut edits: Vec<Edit> = alike.map(|other| Edit::replace(inner(snapshot, other), new_name)).collect();
    let dialect = snapshot.dialect();
    if let Some(tool) = dialect.tool
        && dialect.has_ascii_names
        && !is_alias(target)
        && !new_name.is_ascii()
    {
        return Err(format!("`{new_name}` cannot be a name here: {tool}'s names are ASCII"));
    }
    if dialect.has_values && !is_alias(target) {
        edits.extend(named_references(snapshot, target.name, old, new_name)?);
    }
    if let Some(standard) = snapshot.parse.notation().and_then(|notation| notation.standard)
        && standard.is_strict()
        && !new_name.chars().all(|part| part.is_ascii_alphanumeric() || part == '-')
    {
        let title = standard.facts().title;
        return Err(format!("`{new_name}` cannot be a name here: {title} has only letters, digits and `-`"));
    }

    let after = snapshot.after(&edits);
    let earlier = edits.iter().filter(|edit| edit.span.end <= target.span.start);
    let moved = earlier.fold(target.span.start, |at, edit| at + edit.text.len() - edit.span.len());
    let renamed = after.map().occurrence_at(moved).filter(|found| after.text[inner(&after, found)] == *new_name);
    let count = |snapshot: &Snapshot, name: NameId| snapshot.map().occurrences_of(name).count();
    match renamed {
        Some(renamed)
            if count(&after, renamed.name) > count(snapshot, target.name)
                || after.map().names.len() < map.names.len() =>
        {
            Err(format!("`{new_name}` is already the name of another symbol"))
        }
        Some(_)
            if after.parse.errors.len() <= snapshot.parse.errors.len()
                && after.doubt().is_none()
                && has_same_rules(snapshot.model(), after.model()) =>
        {
            Ok(edits)
        }
        _ => Err(format!("`{new_name}` cannot be a name here: the file would be read differently")),
    }
}

fn has_same_rules(old: &Model, new: &Model) -> bool {
    let shapes = |model: &Model| {
        let rules = model.written.rules.iter();
        rules.map(|rule| rule.alternatives.iter().map(Alternative::shape).collect_vec()).collect_vec()
    };
    old.written.starts == new.written.starts && shapes(old) == shapes(new)
}

/// The actions that can see a symbol.
fn actions_seeing(snapshot: &Snapshot, name: NameId) -> Vec<Node> {
    let root = snapshot.parse.root();
    let mut actions: Vec<Node> = Vec::new();
    for occurrence in snapshot.map().occurrences_of(name) {
        let kind = if occurrence.usage == Usage::Definition { Kind::Rule } else { Kind::Alternative };
        let is_hidden = |node: Node| visible_name((&node).into()) != Some(&snapshot.text[occurrence.span.clone()]);
        if !root.token_at(occurrence.span.start).and_then(|token| token.parent()).is_some_and(is_hidden) {
            let scope = root.enclosing(&occurrence.span, kind);
            actions.extend(scope.iter().flat_map(Node::descendants).filter(|node| node.kind() == Kind::Action));
        }
    }
    actions.sort_by_key(|action| action.span().start);
    actions.dedup();
    actions
}

/// Renames `$name`, `@name` and `$[name]`.
fn named_references(snapshot: &Snapshot, name: NameId, old: &str, new: &str) -> Result<Vec<Edit>, String> {
    let mut edits = Vec::new();
    for action in actions_seeing(snapshot, name) {
        let (start, text) = (action.span().start, &snapshot.text[action.span()]);
        let head = action.ancestors().find_map(|outer| outer.node(Kind::Head));
        let mut neighbours = action.parent().into_iter().flat_map(|parent| parent.children()).chain(head);
        let is_taken = old != new && neighbours.any(|node| visible_name((&node).into()) == Some(new));
        for Reference { target, span, .. } in references(text) {
            if is_taken && [Target::Named(old), Target::Named(new)].contains(&target) {
                return Err(format!("`${new}` already means something else in an action that sees `{old}`"));
            } else if target == Target::Named(old) {
                let needs_brackets = text[span.start..].starts_with('[') || new.contains(['.', '-']);
                let written = if needs_brackets { format!("[{new}]") } else { new.to_owned() };
                edits.push(Edit::replace(start + span.start..start + span.end, written));
            }
        }
    }
    Ok(edits)
}
