//! Findings with excerpts of their source, for a terminal.

use annotate_snippets::{AnnotationKind, Group, Level, Origin, Renderer, Snippet};
use itertools::Itertools;

use super::Checked;
use crate::finding::{Finding, Problem, Severity};
use crate::findings::kind::{ANY_PARSER, Kind};
use crate::findings::lr;
use crate::render::phrase::series;
use crate::text::{Span, counted, line_end, line_start};

const MOST_RELATED: usize = 4;
/// A longer line is pointed to, but not shown.
const LONGEST_LINE: usize = 1000;
/// Places this few lines apart share an excerpt.
const NEAR: usize = 12;

pub fn write(files: &[Checked]) -> String {
    let is_plain = anstream::AutoStream::choice(&std::io::stdout()) == anstream::ColorChoice::Never;
    let renderer = if is_plain { Renderer::plain() } else { Renderer::styled() };
    let mut text = String::new();
    for file in files {
        for finding in &file.findings {
            // The renderer shows only ASCII's control characters as pictures.
            text += &renderer
                .render(&[group(file, finding)])
                .replace(|own| ('\u{80}'..='\u{9f}').contains(&own), "\u{fffd}");
            text += "\n";
            if let Problem::Lr(_, Some(explanation)) = &finding.problem {
                let drawing = lr::drawing(file.input.snapshot.analysis().bottom_up(), explanation);
                text.extend(
                    ["\n".to_owned()]
                        .into_iter()
                        .chain(drawing.lines().map(|line| printable(format!("    {line}").trim_end()) + "\n")),
                );
            }
            text += "\n";
        }
    }
    if files.is_empty() { text } else { text + &summary(files) + &verdict(files).unwrap_or_default() }
}

/// Grammar text must not send escape sequences to the terminal.
fn printable(text: &str) -> String {
    text.replace(char::is_control, "\u{fffd}")
}

/// What the grammars are, for those that name no parser.
fn verdict(files: &[Checked]) -> Option<String> {
    let kinds = files.iter().filter_map(|file| Kind::of(&file.input.snapshot, &file.findings)).collect_vec();
    let line = match (&kinds[..], files.len()) {
        ([], _) => return None,
        ([kind], 1) => format!("The grammar is {}. {}", kind.describe(), kind.advice()),
        _ => {
            let counts = kinds.iter().map(Kind::name).counts().into_iter().sorted();
            let parts = counts.map(|(name, count)| format!("{count} {} {name}", if count == 1 { "is" } else { "are" }));
            format!("Of those that name no parser, {}. {ANY_PARSER}", series(&parts.collect_vec(), "and"))
        }
    };
    Some(line + "\n")
}

fn summary(files: &[Checked]) -> String {
    let counts = files.iter().flat_map(|file| &file.findings).counts_by(|finding| finding.severity);
    let part = |(&severity, &count): (&Severity, &usize)| {
        counted(count, if severity == Severity::Information { "note" } else { severity.name() })
    };
    let parts = counts.iter().sorted().map(part).join(", ");
    format!("{} in {}\n", if parts.is_empty() { "no findings" } else { &parts }, counted(files.len(), "file"))
}

fn group<'a>(file: &'a Checked, finding: &'a Finding) -> Group<'a> {
    let level = match finding.severity {
        Severity::Error => Level::ERROR,
        Severity::Warning => Level::WARNING,
        Severity::Information => Level::NOTE,
        Severity::Hint => Level::HELP.with_name("hint"),
    };
    let mut lines = finding.message.lines();
    let title = Group::with_title(level.primary_title(lines.next().unwrap_or_default()).id(finding.code().name()));
    let text = &file.input.snapshot.text;
    let is_shown = |span: &Span| line_end(text, span.start) - line_start(text, span.start) <= LONGEST_LINE;
    let group = if !is_shown(&finding.span) {
        let at = file.range(&finding.span).start;
        title.element(Origin::path(file.input.name()).line(at.line).char_column(at.column))
    } else {
        let related = finding.related.iter().take(MOST_RELATED).filter(|related| is_shown(&related.span));
        let marks = std::iter::once((&finding.span, None))
            .chain(related.map(|related| (&related.span, Some(related.message.as_str()))));
        let marks = marks.map(|(span, label)| Mark { line: file.range(span).start.line, span, label });
        let marks: Vec<Mark> = marks.sorted_by_key(|mark| mark.line).collect();
        let clusters = marks
            .chunk_by(|one, other| other.line - one.line <= NEAR)
            .sorted_by_key(|marks| marks.iter().all(|mark| mark.label.is_some()));
        title.elements(clusters.map(|marks| excerpt(file, marks)))
    };
    group.elements(lines.map(|line| Level::NOTE.no_name().message(printable(line))))
}

struct Mark<'a> {
    line: usize,
    span: &'a Span,
    /// The finding's own place has none.
    label: Option<&'a str>,
}

fn excerpt<'a>(file: &'a Checked, marks: &[Mark<'a>]) -> Snippet<'a, annotate_snippets::Annotation<'a>> {
    let text = &file.input.snapshot.text;
    let start = line_start(text, marks[0].span.start);
    let lines = &text[start..line_end(text, marks[marks.len() - 1].span.start)];
    // The renderer knows no lone carriage return. Both are one byte, so the offsets hold.
    let source = if lines.contains("\r\n") { lines.to_owned() } else { lines.replace('\r', "\n") };
    let annotation = |mark: &Mark<'a>| {
        let on_first_line = mark.span.start - start..mark.span.end.min(line_end(text, mark.span.start)) - start;
        let kind = if mark.label.is_some() { AnnotationKind::Context } else { AnnotationKind::Primary };
        kind.span(on_first_line).label(mark.label.map(printable))
    };
    Snippet::source(source).line_start(marks[0].line).path(file.input.name()).annotations(marks.iter().map(annotation))
}
