//! What could be typed at the cursor: a directive, its argument, or a symbol.

use itertools::Itertools;

use crate::document::Snapshot;
use crate::lower::{NameKind, Usage};
use crate::settings::ParserKind;
use crate::syntax::{Kind, NodeExt, Spanned, bnf, is_name_character};
use crate::text::{Span, line_start};

pub struct Completions {
    /// What has been typed of the word, which a choice replaces.
    pub span: Span,
    pub choices: Vec<Choice>,
}

pub struct Choice {
    pub text: String,
    /// `None` for a keyword.
    pub kind: Option<NameKind>,
    pub detail: String,
}

pub fn completions(snapshot: &Snapshot, offset: usize) -> Option<Completions> {
    let root = snapshot.parse.root();
    let token = offset.checked_sub(1).and_then(|before| root.token_at(before));
    if token
        .as_ref()
        .is_some_and(|token| token.kind() == Kind::Comment || (token.kind() == Kind::Code && offset < token.span().end))
    {
        return None;
    }
    let line = &snapshot.text[line_start(&snapshot.text, offset)..offset];
    let line = match line.split_once(bnf::MARKER) {
        Some((_, directive)) if snapshot.parse.reading().is_some() => directive,
        _ => line,
    };
    let typed = &line[word_start(snapshot, line)..];
    let before = line[..line.len() - typed.len()].trim();
    let keywords = |list: &[(&str, &str)]| {
        list.iter()
            .map(|(text, detail)| Choice { text: text.to_string(), kind: None, detail: detail.to_string() })
            .collect_vec()
    };
    let dialect = snapshot.dialect();
    let choices = match before.split_whitespace().next() {
        None if typed.starts_with(['%', '@']) => keywords(&[dialect.directives, dialect.inner_keywords].concat()),
        Some(_) if typed.starts_with(['%', '@']) => keywords(dialect.inner_keywords),
        Some("%parser") => keywords(&ParserKind::NAMES.map(|name| (name, "kind of parser"))),
        Some("%notation") => bnf::words::vocabulary()
            .map(|(text, detail)| Choice { text: text.to_owned(), kind: None, detail })
            .collect(),
        Some("%accept" | "%reject") => return None,
        first => symbols(snapshot, offset, first, before.ends_with(['!', '~']) && dialect.has_markers),
    };
    Some(Completions { span: offset - typed.len()..offset, choices })
}

fn word_start(snapshot: &Snapshot, line: &str) -> usize {
    let has_angles = snapshot.parse.notation().is_some_and(|notation| notation.names.angles);
    let open_angle = line.rfind('<').filter(|&at| {
        has_angles
            && line[at + 1..].chars().all(|inside| is_name_character(inside) || " -'".contains(inside))
            && !line[at..].starts_with("< ")
    });
    let stem = line
        .trim_end_matches('\'')
        .trim_end_matches(|character: char| is_name_character(character) || character == '-');
    let stem = if line[stem.len()..].starts_with('-') && line.len() == stem.len() + 1 { line } else { stem };
    open_angle.unwrap_or(stem.strip_suffix(['%', '@', '\'', '"']).unwrap_or(stem).len())
}

fn symbols(snapshot: &Snapshot, offset: usize, directive: Option<&str>, wants_label: bool) -> Vec<Choice> {
    let map = snapshot.map();
    let token = snapshot.parse.root().token_at(offset.saturating_sub(1));
    let scope = token.and_then(|token| token.parent_ancestors().filter(|node| node.kind() == Kind::Rule).last());
    let choice = |(named, occurrences): (&crate::lower::Named, &[&crate::lower::Occurrence])| {
        // The half-typed word itself is no suggestion.
        let elsewhere: Vec<_> =
            occurrences.iter().filter(|found| !(found.span.start..=found.span.end).contains(&offset)).collect();
        let fits = match named.kind {
            NameKind::Label => wants_label,
            NameKind::Parameter => {
                !wants_label
                    && scope
                        .as_ref()
                        .is_some_and(|rule| elsewhere.iter().any(|found| rule.span().contains(&found.span.start)))
            }
            NameKind::Rule => {
                !wants_label && !matches!(directive, Some("%left" | "%right" | "%nonassoc" | "%precedence" | "%token"))
            }
            NameKind::Terminal => !wants_label && directive != Some("%start"),
        };
        let is_declared = elsewhere.iter().any(|found| found.usage != Usage::Element);
        let detail = match named.kind {
            NameKind::Rule => "rule",
            NameKind::Terminal if is_declared => "token",
            NameKind::Terminal => "terminal",
            NameKind::Parameter => "parameter",
            NameKind::Label => "marker",
        };
        (fits && !elsewhere.is_empty()).then(|| Choice {
            text: named.text.to_string(),
            kind: Some(named.kind),
            detail: detail.to_owned(),
        })
    };
    let by_name = map.by_name();
    map.names.iter().zip(by_name.iter()).filter_map(choice).unique_by(|choice| choice.text.clone()).collect()
}
