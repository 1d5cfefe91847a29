//! What a file's author does throughout: how the empty string is written, and what stands between symbols.

use crate::dialect::Layout;
use crate::document::Snapshot;
use crate::rewrite::Style;
use crate::syntax::bnf::{Notation, Sign, Standard, Switch, Usage};
use crate::syntax::{Kind, Node, NodeExt, Spanned};

/// Conventions are taken from this many rules.
const SAMPLE: usize = 300;

#[derive(Clone)]
pub struct Conventions<'a> {
    pub line_break: &'a str,
    /// `None` where the notation has no empty alternative, and takes an optional part for it.
    pub empty: Option<String>,
    /// What stands between the alternatives of a group.
    pub separator: &'static str,
    pub spacing: Spacing,
    /// New names may end in `'`.
    pub primes: bool,
    pub operators: Operators,
    /// There is a space inside brackets.
    pub padded_brackets: bool,
    pub has_groups: bool,
}

/// How options and repetitions are written.
#[derive(Clone, Copy, PartialEq)]
pub enum Operators {
    /// `x?`, `x*`, `x+`.
    Suffixes,
    /// `[x]`, `{x}`.
    Brackets,
    /// ABNF's `[x]`, `*x`, `1*x`.
    Prefixes,
    /// SQL's `[x]`, `[x...]`, `x...`, with `{ }` to group.
    Dots,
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

impl<'a> Conventions<'a> {
    pub fn of(snapshot: &'a Snapshot, root: &Node) -> Conventions<'a> {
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
        let is_quoting = snapshot.parse.reading().is_some_and(|reading| reading.is_quoting);
        let standard = notation.and_then(|notation| notation.standard);
        let has_brackets = |notation: &Notation| {
            let brackets = openers.iter().filter(|open| open.text() != "(").count();
            notation.usage(Sign::Braces) != Usage::Terminal && brackets > of_kind(Kind::Repeat).count()
        };
        // Many files that are read as ISO EBNF leave its commas out, or write `x*`.
        let gaps = of_kind(Kind::Symbol)
            .filter_map(|own| Some(&snapshot.text[own.span().end..own.next_sibling()?.span().start]));
        let uses_commas = 2 * gaps.filter(|gap| gap.contains(',')).count() >= all;
        let uses_suffixes = of_kind(Kind::Repeat).any(|own| snapshot.text[own.span()].ends_with(['*', '?']))
            && openers.iter().all(|open| open.text() == "(");
        Conventions {
            separator: notation.and_then(|notation| notation.separator.text()).unwrap_or("|"),
            line_break: crate::text::line_break(&snapshot.text),
            empty: empty_marker(snapshot, of_kind(Kind::Alternative)),
            spacing: match notation {
                Some(notation) if notation.has(Switch::Commas) && uses_commas => Spacing::Commas,
                _ if standard.is_some() => Spacing::Spaces,
                Some(notation)
                    if 3 * touching > 2 * all
                        && (notation.has(Switch::Compact) || (has_letter_rules && !is_quoting)) =>
                {
                    Spacing::Compact
                }
                Some(_) if 3 * touching > 2 * all && !is_quoting => Spacing::Tight,
                _ => Spacing::Spaces,
            },
            primes: notation.is_some() && standard.is_none(),
            operators: match (standard, notation) {
                (Some(Standard::Abnf), _) => Operators::Prefixes,
                (Some(Standard::Iso | Standard::Wirth), _) if !uses_suffixes => Operators::Brackets,
                (_, Some(notation))
                    if notation.has(Switch::DotsRepeat) && notation.usage(Sign::Braces) == Usage::Group =>
                {
                    Operators::Dots
                }
                (_, Some(notation)) if has_brackets(notation) => Operators::Brackets,
                (_, None) if openers.iter().any(|open| open.text() != "(") => Operators::Brackets,
                _ => Operators::Suffixes,
            },
            padded_brackets: 2 * padded > openers.len(),
            has_groups: snapshot.dialect().has_groups.unwrap_or_else(|| {
                standard.map_or(snapshot.written().groups() > 0, |standard| standard != Standard::Spec)
            }),
        }
    }

    /// The same, without the conventions that could change how the file is read.
    pub fn plain(self) -> Conventions<'a> {
        let spacing = if self.spacing == Spacing::Commas { Spacing::Commas } else { Spacing::Spaces };
        Conventions { spacing, primes: self.spacing == Spacing::Compact, ..self }
    }

    /// The text of an empty alternative.
    pub fn empty(&self) -> &str {
        self.empty.as_deref().unwrap_or_default()
    }

    /// How to write with operators, if the file does.
    pub fn operators(&self) -> Option<Style> {
        self.has_groups.then_some(Style::Operators { plus: self.operators != Operators::Brackets })
    }
}

fn empty_marker<'a>(snapshot: &Snapshot, alternatives: impl Iterator<Item = &'a Node>) -> Option<String> {
    let notation = snapshot.parse.notation();
    let can_be_blank = notation.is_some_and(|notation| !notation.separator.takes_lines());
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
    let fallback = match snapshot.dialect().empty? {
        only if snapshot.dialect().layout == Layout::Braces => return Some(only.to_owned()),
        // An editor does not say how it will save the file. An encoding with Greek letters or arrows has this one too.
        "ε" if !snapshot.text.contains(|own| matches!(own, 'Α'..='ϵ' | '←'..='⟿')) => {
            if snapshot.parse.reading().is_some_and(|reading| reading.is_quoting) { "\"\"" } else { "epsilon" }
        }
        usual => usual,
    };
    let fallback =
        notation.and_then(|notation| notation.standard).map_or(Some(fallback), |standard| standard.facts().empty);
    alternatives.into_iter().find_map(marker).or(declared).or(fallback.map(str::to_owned))
}
