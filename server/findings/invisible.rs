//! Characters that cannot be seen, where they make a symbol another than it looks.

use crate::document::Snapshot;
use crate::finding::{Code, Finding};
use crate::syntax::{Kind, NodeExt, is_invisible, is_name_character};
use crate::text::Edit;

const MOST_REPORTED: usize = 100;

pub fn report(snapshot: &Snapshot, found: &mut Vec<Finding>) {
    let (text, root) = (&*snapshot.text, snapshot.parse.root());
    if text.is_ascii() {
        return;
    }
    // Some scripts and emoji are spelled with these.
    let is_joiner = |own: char| matches!(own, '\u{200c}' | '\u{200d}' | '\u{34f}' | '\u{fe00}'..='\u{fe0f}');
    let is_hidden = |own: char| is_invisible(own) || is_joiner(own);
    let finding = |(at, character): (usize, char)| {
        let span = at..at + character.len_utf8();
        let neighbours = [text[..at].chars().next_back(), text[span.end..].chars().next()];
        let token = root.token_at(at)?;
        let effect = match token.kind() {
            Kind::Whitespace if neighbours.iter().all(|own| own.is_some_and(is_name_character)) => {
                "splits this word in two"
            }
            Kind::Name | Kind::Literal if is_joiner(character) && neighbours[0].is_some_and(|own| !own.is_ascii()) => {
                return None;
            }
            // Between quotes of its own, it is meant.
            Kind::Literal if token.text().chars().count() == 3 => return None,
            _ if snapshot.map().occurrence_at(at).is_some_and(|own| own.span.contains(&at)) => "is part of this symbol",
            _ => return None,
        };
        let message = format!("the invisible character U+{:04X} {effect}", u32::from(character));
        Some(
            Finding::warning(Code::InvisibleCharacter, span.clone(), message)
                .suggest("Remove it", vec![Edit::delete(span)]),
        )
    };
    found.extend(text.char_indices().filter(|own| is_hidden(own.1)).filter_map(finding).take(MOST_REPORTED));
}
