//! What a file's author does throughout: how the empty string is written, and what stands between symbols.

use crate::ide::Snapshot;
use crate::rewrite::Style;
use crate::syntax::bnf::{Separator, Usage};
use crate::syntax::{Dialect, Kind, Node, NodeExt, Spanned};

/// Habits are taken from this many rules.
const SAMPLE: usize = 300;

#[derive(Clone)]
pub struct Habits<'a> {
    pub line_break: &'a str,
    pub empty: String,
    pub spacing: Spacing,
    /// New names may end in `'`.
    pub primes: bool,
    /// Repetitions and options are `{ }` and `[ ]`, not `*` and `?`.
    pub wirth: bool,
    /// There is a space inside brackets.
    pub padded_brackets: bool,
    pub has_groups: bool,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Spacing {
    Spaces,
    Commas,
    /// `E+T`, but `if E`.
    Tight,
    /// `aSb`.
    Compact,
}

impl<'a> Habits<'a> {
    pub fn of(snapshot: &'a Snapshot, root: &Node) -> Habits<'a> {
        let notation = snapshot.parse.notation();
        let rules = root.descendants().filter(|node| node.kind() == Kind::Rule).take(SAMPLE);
        let nodes: Vec<Node> = rules.flat_map(|rule| rule.descendants()).collect();
        let of_kind = |kind: Kind| nodes.iter().filter(move |node| node.kind() == kind);
        let neighbours =
            of_kind(Kind::Symbol).filter_map(|symbol| Some(symbol.span().end == symbol.next_sibling()?.span().start));
        let (touching, all) =
            neighbours.fold((0, 0), |(touching, all), touches| (touching + usize::from(touches), all + 1));
        let openers: Vec<_> = of_kind(Kind::Group).filter_map(|group| group.token(Kind::Open)).collect();
        let padded = openers.iter().filter(|open| snapshot.text[open.span().end..].starts_with(' ')).count();
        let has_letter_rules =
            snapshot.written().rules.iter().all(|rule| crate::syntax::bnf::is_one_letter(&rule.name));
        Habits {
            line_break: crate::text::line_break(&snapshot.text),
            empty: empty_marker(snapshot, of_kind(Kind::Alternative)),
            spacing: match notation {
                Some(notation) if notation.commas => Spacing::Commas,
                Some(notation)
                    if 3 * touching > 2 * all
                        && (notation.compact.is_some() || (has_letter_rules && !notation.quoting)) =>
                {
                    Spacing::Compact
                }
                Some(notation) if 3 * touching > 2 * all && !notation.quoting => Spacing::Tight,
                _ => Spacing::Spaces,
            },
            primes: notation.is_some(),
            wirth: notation.is_some_and(|notation| {
                notation.brackets[1] == Usage::Operator
                    && openers.iter().filter(|open| open.text() != "(").count() > of_kind(Kind::Repeat).count()
            }),
            padded_brackets: 2 * padded > openers.len(),
            has_groups: snapshot.written().groups() > 0,
        }
    }

    /// The same, without the habits that could change how the file is read.
    pub fn plain(self) -> Habits<'a> {
        let spacing = if self.spacing == Spacing::Commas { Spacing::Commas } else { Spacing::Spaces };
        Habits { spacing, primes: self.spacing == Spacing::Compact, ..self }
    }

    /// How to write with operators, if the file does.
    pub fn operators(&self) -> Option<Style> {
        self.has_groups.then_some(Style::Operators { plus: !self.wirth })
    }
}

fn empty_marker<'a>(snapshot: &Snapshot, alternatives: impl Iterator<Item = &'a Node>) -> String {
    let notation = snapshot.parse.notation();
    let can_be_blank = notation.is_some_and(|notation| notation.separator != Separator::Line);
    let marker = |alternative: &Node| {
        let next = alternative.next_sibling_or_token().and_then(|element| element.into_token());
        let comment = std::iter::successors(next, |token| token.next_sibling_or_token()?.into_token())
            .find(|token| token.kind() != Kind::Whitespace);
        let comment = comment.filter(|token| {
            token.kind() == Kind::Comment && token.text().len() < 20 && token.text().ends_with(['/', ')'])
        });
        match alternative.token(Kind::Empty) {
            Some(marker) => Some(marker.text().to_owned()),
            None if alternative.span().is_empty() => {
                comment.map(|comment| comment.text().to_owned()).or(can_be_blank.then(String::new))
            }
            None => None,
        }
    };
    let declared = notation.and_then(|notation| notation.empty_markers.first().cloned());
    let fallback = match snapshot.dialect() {
        Dialect::Lezer => return "\"\"".to_owned(),
        Dialect::Yacc => "/* empty */",
        Dialect::Bnf if snapshot.options.latin => "epsilon",
        Dialect::Bnf => "ε",
    };
    alternatives.into_iter().find_map(marker).or(declared).unwrap_or_else(|| fallback.to_owned())
}
