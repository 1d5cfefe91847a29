//! Names that several files of a folder share.

use std::sync::Arc;

use itertools::Itertools;

use crate::document::Snapshot;
use crate::lower::{NameId, Usage};
use crate::syntax::values::{Target, references};
use crate::syntax::{Kind, NodeExt, Spanned, is_name_character};
use crate::text::{Edit, Span};

type FileEdits = (Arc<Snapshot>, Vec<Edit>);

/// The other file that defines the name at `offset`, with the place of the name there.
pub fn definition(snapshot: &Snapshot, offset: usize) -> Option<(Arc<Snapshot>, Span)> {
    let place = snapshot.lowered().declared.elsewhere.get(&snapshot.map().occurrence_at(offset)?.name)?;
    let other = snapshot.neighbour(&place.file)?;
    // The file may have changed on disk since it was read.
    other.text.get(place.name.clone())?;
    Some((other, place.name.clone()))
}

fn home(snapshot: &Snapshot, name: NameId) -> Option<&str> {
    let elsewhere = snapshot.lowered().declared.elsewhere.get(&name).map(|own| &own.file);
    Some(elsewhere.unwrap_or(&snapshot.options.place.as_ref()?.name))
}

/// Each file in which the name at `offset` means the same, with what it is called there. `None` if files share nothing.
pub fn users(snapshot: &Arc<Snapshot>, offset: usize) -> Option<Vec<(Arc<Snapshot>, NameId)>> {
    let place = snapshot.options.place.as_ref().filter(|_| snapshot.dialect().reads_neighbours)?;
    let name = snapshot.map().occurrence_at(offset)?.name;
    let (text, file) = (&snapshot.map().names[name].text, home(snapshot, name)?);
    let extension = std::path::Path::new(&place.name).extension();
    let others = place
        .folder
        .names()
        .into_iter()
        .filter(|own| *own != place.name && std::path::Path::new(own).extension() == extension);
    let user = |other: String| {
        let other = snapshot.neighbour(&other).filter(|own| own.text.contains(&**text))?;
        let own = other.map().names.position(|own| own.text == *text)?;
        (home(&other, own)? == file).then_some((other, own))
    };
    Some(std::iter::once((snapshot.clone(), name)).chain(others.filter_map(user)).collect())
}

/// The edits for each of `users`. Actions name a symbol as `$name`.
pub fn rename(users: Vec<(Arc<Snapshot>, NameId)>, new: &str) -> Result<Vec<FileEdits>, String> {
    let edits = |(snapshot, name): (Arc<Snapshot>, NameId)| {
        let (map, root) = (snapshot.map(), snapshot.parse.root());
        let old = &*map.names[name].text;
        if !new.starts_with(char::is_alphabetic) || !new.chars().all(is_name_character) {
            return Err(format!("`{new}` cannot be a name here"));
        } else if new.starts_with(char::is_uppercase) != old.starts_with(char::is_uppercase) {
            return Err(format!("`{new}` must start in the same case as `{old}`, which tells tokens from rules"));
        } else if new != old
            && root.all_tokens().any(|own| matches!(own.kind(), Kind::Name | Kind::Keyword) && own.text() == new)
        {
            return Err(format!("`{new}` is already a name in this grammar"));
        }
        let uses = map.occurrences_of(name).filter(|own| snapshot.text[own.span.clone()] == *old).collect_vec();
        let rules = uses
            .iter()
            .filter(|own| own.usage != Usage::Mention)
            .filter_map(|own| root.enclosing(&own.span, Kind::Rule))
            .dedup();
        let mut spans = uses.iter().map(|own| own.span.clone()).collect_vec();
        for code in rules
            .flat_map(|own| own.all_tokens().collect_vec())
            .filter(|own| matches!(own.kind(), Kind::Code | Kind::Tag))
        {
            let named = references(code.text()).into_iter().filter(|own| own.target == Target::Named(old));
            spans.extend(named.map(|own| code.span().start + own.span.start..code.span().start + own.span.end));
        }
        Ok((snapshot.clone(), spans.into_iter().map(|span| Edit::replace(span, new)).collect()))
    };
    users.into_iter().map(edits).collect()
}
