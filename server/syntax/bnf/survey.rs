//! The first look at a file, line by line: cheap evidence from which candidate notations are proposed.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::any_head::{Dress, any_head, arrow};
use super::head::{self, ARROWS};
use super::names::{self};
use super::notation::{Names, Notation, Standard};
use super::raw::{self, Context, RawKind};
use super::regions::{Place, Regions};
use super::{compact, directive, scan};
use crate::syntax::memo::{MemoTable, Read};
use crate::syntax::source::{Source, is_blank, is_name_character, is_space};
use crate::text::line_end;

#[derive(PartialEq)]
pub struct Line {
    pub kind: LineKind,
    /// A bit for each standard whose own signs the line shows.
    standards: u8,
}

#[derive(PartialEq)]
pub enum LineKind {
    Head(HeadLine),
    HashComment,
    /// The words of `%notation`.
    Stated(Vec<String>),
    /// A line of anything but comments and directives, with the name that it starts with.
    Other {
        indented: bool,
        name: Option<Box<str>>,
        is_alone: bool,
    },
    Ignored,
}

#[derive(PartialEq)]
pub struct HeadLine {
    name: Box<str>,
    arrow: &'static str,
    dress: Dress,
    hash: bool,
    indented: bool,
    /// Nothing follows the arrow.
    bare: bool,
    is_long: bool,
}

/// Reads one line, with any comment that opens in it and the white space after it.
pub fn read_line(regions: &Regions, at: usize, indented: u32) -> Read<Line> {
    let source = match regions.place(at) {
        Place::Inside(source) => source,
        Place::Outside { end } => {
            return Read { value: Line { kind: LineKind::Ignored, standards: 0 }, end, seen: end, state: 0 };
        }
    };
    let start = source.skip(at, is_space);
    let indented = if start > at { source.text[..start].ends_with(is_blank) } else { indented == 1 };
    let mut seen = start;
    let line = &source.text[start..line_end(source.text, start)];
    let end = if line.contains('*') { past_comments(source, start, &mut seen) } else { start + line.len() };
    let stated = stated_words(&source.text[start..end]);
    let kind = if !stated.is_empty() && !line.starts_with(is_name_character) {
        LineKind::Stated(stated)
    } else if let Some((head, dress)) = any_head(source, start, &mut seen) {
        LineKind::Head(HeadLine {
            name: source.text[head.name].into(),
            arrow: arrow(&source.text[head.arrow]),
            dress,
            hash: line.starts_with('#'),
            indented,
            bare: head.is_one_of || raw::ends_line(source, head.end),
            is_long: head.is_long,
        })
    } else if line.starts_with('#') && line.trim_end().len() > 1 {
        LineKind::HashComment
    } else if line.is_empty() || ["%", "#", "//", "/*", "(*", "--", ";"].iter().any(|opener| line.starts_with(opener)) {
        LineKind::Ignored
    } else {
        let name_end = if indented { None } else { names::end(source, start) };
        let is_alone = name_end.is_some_and(|end| raw::ends_line(source, end));
        LineKind::Other { indented, name: name_end.map(|end| source.text[start..end].into()), is_alone }
    };
    let next = source.skip(end, is_space);
    let value = Line { kind, standards: standards_shown(line) };
    Read { value, end: next, seen, state: u32::from(source.text[end..next].ends_with(is_blank)) }
}

fn stated_words(text: &str) -> Vec<String> {
    if !text.contains("%notation") {
        return Vec::new();
    }
    let directives = std::iter::once(0).chain(directive::in_comment(text));
    let lines = directives.filter_map(|at| text[at..line_end(text, at)].strip_prefix("%notation"));
    let words = lines.flat_map(directive::notation_words);
    words.map(|word| word.trim_end_matches("*/").trim_end_matches("*)").to_owned()).collect()
}

/// The bit for ABNF's `%x`, which no other notation has.
const NUMBERED: u8 = 1 << Standard::ALL.len();

fn standards_shown(line: &str) -> u8 {
    let bytes = line.as_bytes();
    let shown_at = |(at, byte): (usize, &u8)| {
        let before = || at.checked_sub(1).map_or(b' ', |before| bytes[before]);
        match (byte, &bytes[at + 1..]) {
            (b'%', [b'x', digit, ..]) | (b'%', [b'd' | b'b', digit @ b'0'..=b'9', ..]) if digit.is_ascii_hexdigit() => {
                Some(Standard::Abnf)
            }
            (b'%', [b's' | b'i', b'"', ..]) => Some(Standard::Abnf),
            (b'*', [next, ..])
                if (next.is_ascii_alphanumeric() || b"(\"".contains(next)) && b" ([0123456789".contains(&before()) =>
            {
                Some(Standard::Abnf)
            }
            (b'#', [b'x', digit, ..]) if digit.is_ascii_hexdigit() => Some(Standard::W3c),
            (b'.', [b'.', b'.', ..]) if line[..at].trim_end().ends_with(['>', '}', ']']) => Some(Standard::Sql),
            (b'!', [b'!', b' ', ..]) => Some(Standard::Sql),
            (b',', _) if before() != b'"' || bytes.get(at + 1) != Some(&b'"') => Some(Standard::Iso),
            (b'.', [] | [b' ', ..]) => Some(Standard::Wirth),
            (b'[', [b'^', ..] | [_, b'-', ..] | [b' ', b'\\', ..]) => Some(Standard::Gbnf),
            _ => None,
        }
    };
    let signs =
        bytes.iter().enumerate().filter(|(_, byte)| matches!(byte, b'%' | b'*' | b'#' | b'.' | b'!' | b',' | b'['));
    signs
        .filter_map(shown_at)
        .fold(if line.contains("%x") { NUMBERED } else { 0 }, |all, standard| all | 1 << standard as u8)
}

/// The end of the line, or of a comment that starts in it and runs on.
fn past_comments(source: &Source, mut at: usize, seen: &mut usize) -> usize {
    let end = line_end(source.text, at);
    let notation = Notation::default();
    let mut context = Context::LINE_START;
    while at < end {
        let token = scan::token(source, at, &notation, context, seen);
        at = if token.kind == RawKind::Space { token.end().min(end) } else { token.end() };
        context = Context { after_space: token.is_trivia(), ..Context::default() };
    }
    at
}

/// What the lines of a file add up to.
#[derive(Default)]
pub struct Survey<'a> {
    pub stated: Vec<&'a str>,
    pub names: Names,
    /// The usual one first.
    pub arrows: Vec<&'static str>,
    /// Those that cannot be anything else where they start a line.
    pub sure_arrows: Vec<&'static str>,
    /// The names that lines with an arrow start with.
    pub heads: Vec<&'a str>,
    pub long_names: Vec<&'a str>,
    pub needs_latex: bool,
    pub has_hash_comments: bool,
    /// Those that enough lines have for them to be the only one.
    pub common_arrows: Vec<&'static str>,
    pub bare_heads: usize,
    /// Where the first line with the usual arrow is.
    pub first_rule: usize,
    /// The names that other lines start with, at the margin, and those of them that are alone there.
    pub first_words: Vec<&'a str>,
    pub lone_words: Vec<&'a str>,
    pub indented_lines: usize,
    standards: u8,
}

impl<'a> Survey<'a> {
    pub fn of(lines: &'a MemoTable<Line>) -> Survey<'a> {
        let mut survey = Survey::default();
        let mut heads: Vec<&HeadLine> = Vec::new();
        for line in lines.values() {
            survey.standards |=
                if matches!(line.kind, LineKind::Head(_) | LineKind::Other { .. }) { line.standards } else { 0 };
            match &line.kind {
                LineKind::Head(head) => heads.push(head),
                LineKind::HashComment => survey.has_hash_comments = true,
                LineKind::Stated(words) => survey.stated.extend(words.iter().map(String::as_str)),
                LineKind::Other { indented, name, is_alone } => {
                    survey.indented_lines += usize::from(*indented);
                    survey.first_words.extend(name.as_deref());
                    if *is_alone {
                        survey.lone_words.extend(name.as_deref());
                    }
                }
                LineKind::Ignored => {}
            }
        }
        let hashed = heads.iter().filter(|head| head.hash).count();
        survey.names.hashed = hashed > 1 && hashed == heads.len() && !survey.has_hash_comments;
        survey.has_hash_comments |= hashed > 0 && !survey.names.hashed;
        heads.retain(|head| head.hash == survey.names.hashed);
        survey.take_heads(heads);
        let is_rule = |line: &Line| matches!(&line.kind, LineKind::Head(head) if head.arrow == survey.sure_arrows[0]);
        survey.first_rule = lines.iter().find(|(_, line)| is_rule(line)).map_or(0, |(at, _)| at);
        survey
    }

    fn take_heads(&mut self, mut heads: Vec<&'a HeadLine>) {
        let mut dresses: FxHashMap<Dress, usize> = FxHashMap::default();
        for run in heads.chunk_by(|one, other| one.dress == other.dress) {
            *dresses.entry(run[0].dress).or_default() += run.iter().map(|head| weight(head)).sum::<usize>();
        }
        let usual =
            heads.iter().map(|head| head.dress).dedup().max_by_key(|dress| dresses[dress]).unwrap_or(Dress::Plain);
        heads.retain(|head| head.dress == usual || head.dress == Dress::Plain);
        self.needs_latex = usual == Dress::Latex;
        self.names.wrapper = if let Dress::Wrapped(wrapper) = usual { Some(wrapper) } else { None };

        let (header, heads) = heads.split_at(header_length(&heads));
        self.names.header_words = header.iter().map(|head| head.name.to_string()).collect();
        let mut weights: FxHashMap<&'static str, usize> = FxHashMap::default();
        for run in heads.chunk_by(|one, other| one.arrow == other.arrow) {
            *weights.entry(run[0].arrow).or_default() += run.iter().map(|head| weight(head)).sum::<usize>();
        }
        self.arrows = ARROWS.iter().copied().filter(|arrow| weights.contains_key(arrow)).collect();
        self.arrows.sort_by_key(|arrow| std::cmp::Reverse(weights[arrow]));
        let usual = self.arrows.first().copied().unwrap_or("->");
        self.common_arrows = self.arrows.iter().copied().filter(|arrow| 2 * weights[arrow] >= weights[usual]).collect();
        let is_sure = |arrow: &&str| {
            let starts_rule = |head: &&HeadLine| head.arrow == *arrow && !head.is_long;
            *arrow != usual && !head::is_weak(arrow) && !head::is_weak(usual) && heads.iter().any(starts_rule)
        };
        self.sure_arrows = std::iter::once(usual).chain(self.arrows.iter().copied().filter(is_sure)).collect();

        let own = heads.iter().filter(|head| self.sure_arrows.contains(&head.arrow));
        for head in own {
            self.bare_heads += usize::from(head.bare);
            if head.is_long { &mut self.long_names } else { &mut self.heads }.push(&head.name);
        }
        let names = if self.heads.len() < self.lone_words.len() / 2 { &self.lone_words } else { &self.heads };
        self.names.primes = names.iter().any(|name| name.ends_with(names::is_prime));
        self.names.angles = names.iter().any(|name| name.starts_with(['<', '⟨', '〈']));
        self.names.padded_angles = names.iter().any(|name| name.starts_with("< ") || name.ends_with(" >"));
    }

    pub fn shows(&self, standard: Standard) -> bool {
        self.standards & 1 << standard as u8 != 0
    }

    pub fn has_numbered_characters(&self) -> bool {
        self.standards & NUMBERED != 0
    }

    /// Whether the rules are few and named by letters, as they are where symbols run together.
    pub fn has_short_names(names: &[&str]) -> bool {
        const MOST_RULES: usize = 200;
        let letters = names.iter().filter(|name| compact::is_one_letter(name)).count();
        4 * letters >= 3 * names.len() && names.iter().unique().nth(MOST_RULES).is_none()
    }
}

/// How much a line says about the file's arrow.
fn weight(head: &HeadLine) -> usize {
    match (head::is_weak(head.arrow), head.is_long) {
        (false, false) => 9,
        (false, true) => 3,
        (true, false) => 2,
        (true, true) => 1,
    }
}

/// How many of the first heads are lines such as `Terminals: a b`, `Start: S` and `Rules:`.
fn header_length(heads: &[&HeadLine]) -> usize {
    let word = |head: &HeadLine| head.name.to_lowercase().replace(['-', '_', ' '], "");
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

/// The arrow of the rule that starts at `at`, in whichever notation has one there.
pub fn arrow_at(source: &Source, at: usize) -> Option<&'static str> {
    any_head(source, at, &mut 0).filter(|(head, _)| !head.is_long).map(|(head, _)| arrow(&source.text[head.arrow]))
}
