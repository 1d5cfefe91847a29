//! Lines that are neither rules nor directives: titles, lists of symbols, sample input.

use itertools::Itertools;

use crate::finding::{Code, Finding, Severity};
use crate::grammar::RuleId;
use crate::lower::Usage;
use crate::lower::collector::Collector;
use crate::syntax::{Kind, Node, NodeExt, Spanned};
use crate::text::Span;

/// Reports what is skipped, and returns the start symbol that the header names.
pub fn read(collector: &mut Collector, root: &Node, is_markdown: bool) -> Option<RuleId> {
    let lines: Vec<Node> = root.nodes(Kind::Prose).collect();
    let line = lines.first()?;
    let Some(first_rule) = root.node(Kind::Rule) else {
        if root.node(Kind::Error).is_none() && !is_markdown {
            collector.report(Finding::error(
                Code::SyntaxError,
                line.span(),
                "expected a rule, such as `Sum -> Sum + Term | Term`",
            ));
        }
        return None;
    };
    let last_rule = root.nodes(Kind::Rule).last().map_or(0, |rule| rule.span().start);
    let (header, rest) = lines.split_at(lines.partition_point(|line| line.span().start < first_rule.span().start));
    let start = named_start(collector, header);
    // Markdown is prose, and a hint would cover the fences' marks.
    if is_markdown {
        return start;
    }
    if let Some(span) = span_of(header) {
        let named =
            start.map(|rule| format!("; `{}` is taken as the start symbol", collector.written.rules[rule].name));
        let message = format!("the text above the first rule is skipped{}", named.unwrap_or_default());
        collector.report(Finding::hint(Code::SkippedText, span, message));
    }
    let has_words = |line: &&Node| line.text().to_string().contains(char::is_alphanumeric);
    let rest: Vec<Node> = rest.iter().filter(has_words).cloned().collect();
    for run in rest.chunk_by(|one, other| one.next_sibling().as_ref() == Some(other)) {
        let Some(span) = span_of(run) else { continue };
        // Between rules, a skipped line is more likely to be a rule gone wrong.
        let severity = if span.start < last_rule { Severity::Information } else { Severity::Hint };
        collector.report(Finding::new(
            Code::SkippedText,
            severity,
            span,
            "this is not a rule, and is skipped; indent it if it continues the rule above",
        ));
    }
    start
}

fn span_of(lines: &[Node]) -> Option<Span> {
    Some(lines.first()?.span().start..lines.last()?.span().end)
}

/// The rule named by a line such as `Start = E`, or else by the only line that is just a rule's name.
fn named_start(collector: &mut Collector, header: &[Node]) -> Option<RuleId> {
    let mut labelled = Vec::new();
    let mut alone = Vec::new();
    for line in header {
        let text = line.text().to_string();
        let (label, value) =
            text.split_once([':', '=']).or_else(|| text.rsplit_once(char::is_whitespace)).unwrap_or(("", &text));
        let value = value.trim_matches(|edge: char| edge.is_whitespace() || "{};,.=\"".contains(edge));
        let Some(&name) = collector.keys.get(value) else { continue };
        let at = line.span().start + text.rfind(value).expect("the value is a part of its line");
        let found =
            collector.symbol(name).and_then(|symbol| symbol.rule()).map(|rule| (rule, name, at..at + value.len()));
        let label = label.trim().to_lowercase();
        if label == "s"
            || ["start", "axiom", "ini", "goal", "root"]
                .iter()
                .any(|word| label.split_whitespace().any(|part| part.starts_with(word)))
        {
            if label != "s" || text.contains('=') {
                labelled.extend(found);
            }
        } else if label.is_empty() {
            alone.extend(found);
        }
    }
    let only_alone = alone.iter().map(|found| found.0).all_equal();
    let (rule, name, span) = if labelled.is_empty() && only_alone { alone.pop() } else { labelled.into_iter().next() }?;
    collector.out.map.note(span, name, Usage::Mention);
    Some(rule)
}
