//! The first look at a file: line by line, which arrow its rules use.

use rustc_hash::FxHashMap;

use super::head;
use super::notation::{Frame, Notation, split_override};
use super::scan::{self, Context, RawKind};
use crate::syntax::pieces::{Pieces, Read};
use crate::syntax::source::{Source, is_blank, is_space};
use crate::text::{is_line_break, line_end};

#[derive(PartialEq)]
pub enum Line {
    Head(HeadLine),
    HashComment,
    Overrides(Vec<String>),
    /// A line of anything but comments and directives.
    Other {
        indented: bool,
    },
    Ignored,
}

#[derive(PartialEq)]
pub struct HeadLine {
    name: Box<str>,
    arrow: &'static str,
    hash: bool,
    indented: bool,
    /// Nothing follows the arrow.
    bare: bool,
    has_comma: bool,
}

/// Reads one line, with any comment that opens in it and the white space after it.
pub fn read_line(source: &Source, at: usize, indented: u32) -> Read<Line> {
    let start = source.skip(at, is_space);
    let mut seen = start;
    let rest = source.from(start);
    let line = &source.text[start..line_end(source.text, start)];
    let value = if let Some(head) = head::at(source, start, None, &mut seen) {
        Line::Head(HeadLine {
            name: source.text[head.name].into(),
            arrow: head::ARROWS.iter().find(|arrow| **arrow == &source.text[head.arrow.clone()]).unwrap_or(&"->"),
            hash: rest.starts_with('#'),
            indented: indented == 1,
            has_comma: source.text[start..line_end(source.text, head.arrow.end)].contains(','),
            bare: source.char_at(source.skip(head.arrow.end, is_blank)).is_none_or(is_line_break),
        })
    } else if let Some(words) = line.strip_prefix("%notation") {
        Line::Overrides(override_words(words).map(str::to_owned).collect())
    } else if line.starts_with('#') {
        if line.trim_end().len() > 1 { Line::HashComment } else { Line::Ignored }
    } else if line.is_empty() || ["%", "//", "/*", "(*", "--"].iter().any(|opener| line.starts_with(opener)) {
        Line::Ignored
    } else {
        Line::Other { indented: indented == 1 }
    };
    let end = if line.contains('*') { past_comments(source, start, &mut seen) } else { start + line.len() };
    let next = source.skip(end, is_space);
    Read { value, end: next, seen, state: u32::from(source.text[end..next].ends_with(is_blank)) }
}

pub fn override_words(line: &str) -> impl Iterator<Item = &str> {
    line.split(is_space)
        .filter(|word| !word.is_empty())
        .take_while(|word| !["//", "/*", "#"].iter().any(|opener| word.starts_with(opener)))
}

/// The end of the line, or of a comment that starts in it and runs on.
fn past_comments(source: &Source, mut at: usize, seen: &mut usize) -> usize {
    let end = line_end(source.text, at);
    let notation = Notation::default();
    let mut context = Context { line_start: true, after_space: true, expects_operand: false };
    while at < end {
        let token = scan::token(source, at, &notation, context, seen);
        at = if token.kind == RawKind::Space { token.end().min(end) } else { token.end() };
        context = Context { line_start: false, after_space: token.is_trivia(), ..context };
    }
    at
}

pub fn overrides(lines: &Pieces<Line>) -> impl Iterator<Item = &str> {
    lines
        .values()
        .flat_map(|line| if let Line::Overrides(words) = line { words.as_slice() } else { &[] })
        .map(String::as_str)
}

pub fn decide(lines: &Pieces<Line>) -> Frame {
    let all_heads = || lines.values().filter_map(|line| if let Line::Head(head) = line { Some(head) } else { None });
    let hashed = all_heads().filter(|head| head.hash).count();
    let hash_heads =
        hashed > 1 && hashed == all_heads().count() && !lines.values().any(|line| *line == Line::HashComment);
    // ISO EBNF joins symbols with commas, which frees the space for use in names.
    let is_spaced = |head: &HeadLine| head.name.contains(' ') && head.name.starts_with(char::is_alphabetic);
    let is_iso = all_heads().all(|head| head.arrow == "=") && all_heads().any(|head| head.has_comma);
    let heads: Vec<&HeadLine> =
        all_heads().filter(|head| head.hash == hash_heads && (is_iso || !is_spaced(head))).collect();
    let (header, heads) = heads.split_at(header_length(&heads));

    let mut weights: FxHashMap<&'static str, usize> = FxHashMap::default();
    for run in heads.chunk_by(|one, other| one.arrow == other.arrow) {
        *weights.entry(run[0].arrow).or_default() += run.len() * if head::is_weak(run[0].arrow) { 2 } else { 9 };
    }
    let asked = overrides(lines).map(split_override).filter(|(key, _)| *key == "arrow").last();
    let asked = asked.and_then(|(_, wanted)| head::ARROWS.iter().find(|arrow| **arrow == wanted));
    let mut used: Vec<&'static str> =
        head::ARROWS.iter().copied().filter(|arrow| weights.contains_key(arrow)).collect();
    used.sort_by_key(|arrow| std::cmp::Reverse(weights[arrow]));
    let mut arrows = vec![asked.or(used.first()).copied().unwrap_or("->")];
    let usual = arrows[0];
    let is_variant = |arrow: &&str| {
        let heads_a_line = heads.iter().any(|head| head.arrow == *arrow && (!head.indented || !head::is_weak(usual)));
        *arrow != usual && heads_a_line && (!head::is_weak(arrow) || (*arrow, usual) == (":=", "::="))
    };
    arrows.extend(used.iter().copied().filter(is_variant).filter(|_| asked.is_none()));

    let names = || heads.iter().filter(|head| arrows.contains(&head.arrow)).map(|head| &*head.name);
    Frame {
        hash_heads,
        spaced_names: heads.iter().any(|head| is_spaced(head)),
        hash_comments: !hash_heads && (hashed > 0 || lines.values().any(|line| *line == Line::HashComment)),
        primes: names().any(|name| name.ends_with(scan::is_prime)),
        angles: names().any(|name| name.starts_with(['<', '⟨', '〈'])),
        padded_angles: names().any(|name| name.starts_with("< ") || name.ends_with(" >")),
        header_words: header
            .iter()
            .filter(|head| arrows.contains(&head.arrow))
            .map(|head| head.name.to_string())
            .collect(),
        arrows,
    }
}

/// How many of the first heads are lines such as `Terminals: a b`, `Start: S` and `Rules:`.
fn header_length(heads: &[&HeadLine]) -> usize {
    let word = |head: &HeadLine| head.name.to_lowercase().replace(['-', '_'], "");
    let lists_symbols = |head: &HeadLine| {
        let word = word(head);
        let is_list = ["terminals", "terminales", "terminaux", "terminais"].iter().any(|ending| word.ends_with(ending));
        is_list || ["alphabet", "variaveis", "variáveis"].contains(&word.as_str())
    };
    let belongs = |head: &HeadLine| {
        let word = word(head);
        let is_field = ["start", "startsymbol", "axiom", "axioma", "inicial", "variables", "tokens", "epsilon"]
            .contains(&word.as_str());
        let is_caption =
            head.bare && ["productions", "producoes", "producciones", "rules", "grammar"].contains(&word.as_str());
        head::is_weak(head.arrow) && (lists_symbols(head) || is_field || is_caption)
    };
    let length = heads.iter().take_while(|head| belongs(head)).count();
    if length < heads.len() && heads[..length].iter().any(|head| lists_symbols(head)) { length } else { 0 }
}
