//! The parts of a text that hold its grammar: all of it, some fences of a Markdown file, or what precedes a program.

use rustc_hash::{FxHashMap, FxHashSet};

use super::any_head::{any_head, arrow};
use super::notation::Standard;
use super::{directive, head};
use crate::syntax::memo::Change;
use crate::syntax::source::{Source, is_blank, is_name_character};
use crate::text::{Span, line_end, line_start, next_line};

pub struct Regions<'a> {
    pub text: &'a str,
    /// In order, and none empty. Each comes with the text up to its end, so that nothing in it can reach further.
    parts: Vec<(Span, Source<'a>)>,
    /// The notation that the fences are marked with.
    pub standard: Option<Standard>,
}

pub enum Place<'a> {
    Inside(&'a Source<'a>),
    Outside { end: usize },
}

impl<'a> Regions<'a> {
    pub fn of(text: &'a str, is_markdown: bool) -> Regions<'a> {
        let (spans, standard) =
            if is_markdown { in_markdown(text) } else { (Vec::from_iter(Some(0..program_start(text))), None) };
        let parts = spans.into_iter().filter(|span| !span.is_empty());
        Regions { text, parts: parts.map(|span| (span.clone(), Source::new(&text[..span.end]))).collect(), standard }
    }

    pub fn place(&'a self, at: usize) -> Place<'a> {
        match self.parts.get(self.parts.partition_point(|(span, _)| span.end <= at)) {
            Some((span, source)) if span.start <= at => Place::Inside(source),
            next => Place::Outside { end: next.map_or(self.text.len(), |(span, _)| span.start) },
        }
    }

    pub fn spans(&self) -> Vec<Span> {
        self.parts.iter().map(|(span, _)| span.clone()).collect()
    }

    /// Whether these are the `old` regions, only moved by `change`.
    pub fn continue_from(&self, old: &[Span], change: &Change) -> bool {
        let shifted = |offset: usize| offset + change.inserted - change.removed.len();
        let moved = |span: &Span| match (change.removed.start, change.removed.end) {
            (start, _) if span.end < start => Some(span.clone()),
            (_, end) if end < span.start => Some(shifted(span.start)..shifted(span.end)),
            (start, end) => (span.start <= start && end <= span.end).then(|| span.start..shifted(span.end)),
        };
        old.iter().map(moved).eq(self.parts.iter().map(|(span, _)| Some(span.clone())))
    }
}

/// Some home-made generators put their rules between two `%%` lines, as Yacc does.
fn program_start(text: &str) -> usize {
    let starts = memchr::memmem::find_iter(text.as_bytes(), "\n%%").map(|at| at + 1);
    let is_separator = |&at: &usize| text[at + 2..line_end(text, at)].trim().is_empty();
    let first = text.starts_with("%%").then_some(0);
    first.into_iter().chain(starts).filter(is_separator).nth(1).unwrap_or(text.len())
}

/// Whether a file that is not named as Markdown has its fences all the same.
pub fn has_fences(text: &str) -> bool {
    usize::from(text.starts_with("```")) + memchr::memmem::find_iter(text.as_bytes(), "\n```").take(2).count() > 1
}

struct Fence<'a> {
    language: String,
    span: Span,
    /// The names that seem to have rules here, each with its arrow.
    heads: Vec<(&'a str, &'static str)>,
    /// Lines that are not indented further than the first, and start with a name.
    statements: usize,
}

fn in_markdown(text: &str) -> (Vec<Span>, Option<Standard>) {
    const LANGUAGES: &[&str] = &["bnf", "ebnf", "grammar", "cfg", "abnf", "gbnf"];
    let mut fences = fences(text);
    let is_marked = |fence: &Fence| LANGUAGES.contains(&fence.language.as_str());
    if fences.iter().any(is_marked) {
        fences.retain(is_marked);
    } else {
        keep_rules(text, &mut fences);
    }
    if fences.is_empty() {
        return (outside_fences(text), None);
    }
    let has_one_language = fences.iter().all(|fence| fence.language == fences[0].language);
    let standard = if has_one_language { Standard::named(&fences[0].language) } else { None };
    let mut spans: Vec<Span> = fences.into_iter().map(|fence| fence.span).collect();
    for at in directive::in_comment(text) {
        let line = line_start(text, at)..line_end(text, at);
        let is_new = !spans.iter().any(|span| span.contains(&at));
        if is_new && text[line.clone()].starts_with("<!--") {
            spans.push(line);
        }
    }
    spans.sort_by_key(|span| span.start);
    (spans, standard)
}

/// With no grammar in a fence, the text itself is the grammar.
fn outside_fences(text: &str) -> Vec<Span> {
    let mut spans = Vec::new();
    let front_matter =
        text.strip_prefix("---").filter(|rest| rest.starts_with(['\n', '\r'])).and_then(|rest| rest.find("\n---"));
    let mut start = front_matter.map_or(0, |length| next_line(text, length + "---\n".len()));
    for Fence { span, .. } in fences(text) {
        spans.push(start..line_start(text, text[..span.start].trim_end().len()).max(start));
        start = next_line(text, span.end).max(start);
    }
    spans.push(start..text.len());
    spans
}

fn fences(text: &str) -> Vec<Fence<'_>> {
    let mut fences = Vec::new();
    let (mut at, mut open) = (0, None);
    while at < text.len() {
        let (line, next) = (text[at..line_end(text, at)].trim_matches(is_blank), next_line(text, at));
        let marks = &line[..line.len() - line.trim_start_matches(['`', '~']).len()];
        let rest = line[marks.len()..].trim();
        match open {
            _ if marks.len() < 3 => {}
            None if !rest.contains('`') => open = Some((marks, rest, next)),
            Some((opener, info, start)) if marks.starts_with(opener) && rest.is_empty() => {
                fences.push(Fence::new(text, info, start..at));
                open = None;
            }
            _ => {}
        }
        at = next;
    }
    fences.extend(open.map(|(_, info, start)| Fence::new(text, info, start..text.len())));
    fences
}

impl<'a> Fence<'a> {
    fn new(text: &'a str, info: &str, span: Span) -> Fence<'a> {
        let language = info.split(|sign: char| !is_name_character(sign)).find(|word| !word.is_empty());
        let source = Source::new(&text[..span.end]);
        let (mut heads, mut statements, mut margin) = (Vec::new(), 0, None);
        let mut at = span.start;
        while at < span.end {
            let start = source.skip(at, is_blank);
            let head = any_head(&source, start, &mut 0)
                .filter(|(head, _)| !head.is_long || !text[head.name.clone()].contains(['.', '!']));
            let is_statement = head.is_some() || source.char_at(start).is_some_and(is_name_character);
            statements += usize::from(is_statement && start - at <= *margin.get_or_insert(start - at));
            heads.extend(head.map(|(head, _)| (&text[head.name], arrow(&text[head.arrow]))));
            at = next_line(source.text, at);
        }
        Fence { language: language.unwrap_or_default().to_lowercase(), span, heads, statements }
    }
}

/// Keeps the fences that read as rules. A sample program has `name = value` lines too, so a fence with such an arrow
/// must have the arrow of the others, and a name in common with them or with itself.
fn keep_rules(text: &str, fences: &mut Vec<Fence>) {
    fences.retain(|fence| !fence.heads.is_empty() && 3 * fence.heads.len() >= fence.statements);
    let offers_choice =
        |fence: &Fence| text[fence.span.clone()].split('\n').any(|line| line.contains('|') && !line.contains("||"));
    let mut weights: FxHashMap<&str, usize> = FxHashMap::default();
    for fence in fences.iter() {
        for (_, arrow) in &fence.heads {
            *weights.entry(arrow).or_default() +=
                if head::is_weak(arrow) { 1 } else { 3 } * if offers_choice(fence) { 3 } else { 1 };
        }
    }
    let Some((usual, _)) = weights.into_iter().max_by_key(|&(arrow, weight)| (weight, arrow)) else { return };
    let count = |fence: &Fence| fence.heads.iter().filter(|(_, arrow)| *arrow == usual).count();
    fences.retain(|fence| 2 * count(fence) >= fence.heads.len());
    let words = |span: &Span| text[span.clone()].split(|sign: char| !is_name_character(sign) && sign != '-');
    let mut uses: FxHashMap<&str, usize> = FxHashMap::default();
    fences.iter().flat_map(|fence| words(&fence.span)).for_each(|word| *uses.entry(word).or_default() += 1);
    let names: FxHashSet<&str> = fences.iter().flat_map(|fence| &fence.heads).map(|(name, _)| *name).collect();
    let is_linked = |fence: &Fence| words(&fence.span).any(|word| names.contains(word) && uses[word] > 1);
    let is_program = |fence: &Fence| {
        let own = &text[fence.span.clone()];
        let has_quotes_or_choice = offers_choice(fence) || own.contains(['"', '\'']);
        let is_listing = fence.heads.len() < fence.statements && !offers_choice(fence);
        let has_numbers =
            own.split_whitespace().filter(|word| word.trim_end_matches(';').parse::<f64>().is_ok()).count() > 0;
        is_listing
            || (has_numbers && !offers_choice(fence) && usual == "=")
            || (!has_quotes_or_choice && own.contains(" + ") && usual == "=")
    };
    fences.retain(|fence| {
        !head::is_weak(usual) || ((is_linked(fence) || fence.heads[0].0.contains(['<', ' '])) && !is_program(fence))
    });
}
