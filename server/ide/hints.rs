//! Inlay hints: nullable, FIRST and FOLLOW after a rule's name.

use itertools::Itertools;

use crate::document::Snapshot;
use crate::grammar::{Symbol, Terminals};
use crate::render::phrase;
use crate::text::Span;

const MOST_SHOWN: usize = 6;

/// Each hint with its offset, for the rules whose first head is in `span`.
pub fn hints(snapshot: &Snapshot, span: &Span) -> Vec<(usize, String)> {
    let wanted = snapshot.options.settings.hints;
    let [nullable, first, follow] = [wanted.nullable, wanted.first, wanted.follow].map(|wanted| wanted == Some(true));
    if !(nullable || first || follow) {
        return Vec::new();
    }
    let top_down = snapshot.analysis().top_down();
    let (grammar, sets) = (&top_down.grammar, &top_down.sets);
    let show = |title: &str, set: &Terminals| {
        let members = phrase::ordered(set.iter());
        let more = (members.len() > MOST_SHOWN).then(|| format!("+{}", members.len() - MOST_SHOWN));
        let shown = members.iter().take(MOST_SHOWN).map(|&member| phrase::terminal(grammar, member));
        format!("{title} {{{}}}", shown.chain(more.as_deref()).join(" "))
    };
    let named = grammar.rules.iter_enumerated().filter(|(rule, _)| !grammar.is_helper(*rule));
    let rules = named.map(|(rule, definition)| (snapshot.span(definition.site).end, rule));
    let hint = |(offset, rule)| {
        let parts = [
            (nullable && sets.is_nullable(Symbol::Rule(rule))).then(|| "nullable".to_owned()),
            first.then(|| show("FIRST", &sets.first[rule])),
            follow.then(|| show("FOLLOW", &sets.follow[rule])),
        ];
        Some((offset, parts.into_iter().flatten().join(" "))).filter(|(_, text)| !text.is_empty())
    };
    let visible = rules.filter(|(offset, _)| (span.start..=span.end).contains(offset));
    visible.unique_by(|(offset, _)| *offset).filter_map(hint).collect()
}
