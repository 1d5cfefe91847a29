//! What `$2`, `$$` or `$name` in an action stands for.

use super::markup::Markup;
use crate::document::Snapshot;
use crate::syntax::values::{Scope, references, type_of_action};
use crate::syntax::{Kind, NodeExt, Spanned, Token, View};
use crate::text::Span;

/// Gives the place of the reference, if there is one at `offset`.
pub fn describe(snapshot: &Snapshot, code: &Token, offset: usize, page: &mut Markup) -> Option<Span> {
    let action = code.parent().filter(|own| own.kind() == Kind::Action && snapshot.dialect().has_values)?;
    let (alternative, start) = (action.parent()?, code.span().start);
    let head = alternative.parent()?.node(Kind::Head)?;
    let reference =
        references(code.text()).into_iter().find(|own| (own.sign..own.span.end).contains(&(offset - start)))?;
    let scope = Scope::of((&head).into(), (&alternative).into());
    let index = scope.0.iter().position(|part| part.span() == action.span())?;
    let &[meant] = &scope.meanings(index, reference.target)[..] else { return None };
    let (part, span) = (scope.0[meant], start + reference.sign..start + reference.span.end);

    let written = &snapshot.text[span.clone()];
    let name = page.code(part.name().map_or("", View::text));
    let (what, declared) = match part.kind() {
        Kind::Action => (format!("the action at position {meant}"), type_of_action(part)),
        _ => {
            let symbol = snapshot.map().occurrence_at(part.span().start).and_then(|own| snapshot.map().symbol_of(own));
            let tag = symbol.and_then(|own| snapshot.lowered().declared.types.get(&own)).map(|own| &**own);
            (if meant == 0 { format!("the new {name}") } else { format!("{name}, at position {meant}") }, tag)
        }
    };
    let is_location = written.starts_with('@');
    page.paragraph(format!("{}: the {} of {what}", page.code(written), if is_location { "location" } else { "value" }));
    if let Some(tag) = reference.tag(code.text()).or(declared).filter(|_| !is_location) {
        page.paragraph(format!("Type: {}", page.code(&format!("<{tag}>"))));
    }
    Some(span)
}
