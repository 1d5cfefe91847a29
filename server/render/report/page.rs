//! The report as a page that needs no network, and as the parts of one for an editor's panel.

use std::hash::{DefaultHasher, Hash, Hasher};

use serde_json::json;

use super::{Conflict, Details, Report, automaton_svg, explorer, tables};
use crate::grammar::{RuleId, Site};
use crate::lists::Lists;
use crate::render::html::{escape, sentence};
use crate::render::{phrase, railroad, tree_svg};
use crate::text::Position;

pub const STYLE: &str = include_str!("page.css");
/// Defines `startReport(container)`, to be called once the body is in `container`.
pub const SCRIPT: &str = include_str!("page.js");

/// With more productions than this, a rule's sets and diagram are put on the page only when it is opened.
const MOST_PRODUCTIONS: usize = 400;
const MOST_CONFLICTS: usize = 200;

pub fn standalone(name: &str, report: &Report, details: &Details) -> String {
    let (name, body) = (escape(name), body(report, details));
    // To hold the nonce, a grammar would have to hold the hash of its own page. The page stays the same from run to run.
    let mut hasher = DefaultHasher::new();
    (&name, &body).hash(&mut hasher);
    let nonce = format!("{:016x}", hasher.finish());
    format!(
        "<!DOCTYPE html>\n<html lang=\"en\"><head><meta charset=\"utf-8\"><meta name=\"viewport\" content=\"width=device-width\">\
         <meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none'; img-src data:; style-src 'nonce-{nonce}'; script-src 'nonce-{nonce}'\">\
         <link rel=\"icon\" href=\"data:,\"><title>{name}</title><style nonce=\"{nonce}\">{STYLE}</style></head>\n\
         <body class=\"standalone\"><h1>{name}</h1>\n{body}\n<script nonce=\"{nonce}\">{SCRIPT}startReport(document.body);\n</script></body></html>\n"
    )
}

fn link_to(position: Position) -> String {
    format!(" data-line=\"{}\" data-character=\"{}\"", position.line, position.column)
}

pub fn body(report: &Report, details: &Details) -> String {
    let link = &|site: Site| link_to((details.locate)(site));
    let is_small = report.analysis.bottom_up().grammar.productions.len() <= MOST_PRODUCTIONS;
    let mut sections: Vec<(String, String)> = Vec::new();
    if !details.conflicts.is_empty() {
        let more = details.conflicts.len().saturating_sub(MOST_CONFLICTS);
        let more = (more > 0).then(|| format!("<p>{more} more: <code>grammar-ls check</code> lists them all.</p>"));
        sections.push((
            "Conflicts".to_owned(),
            details.conflicts.iter().take(MOST_CONFLICTS).map(conflict).chain(more).collect(),
        ));
    }
    let grammar = &report.analysis.top_down().grammar;
    let with_helpers =
        Lists::grouped(grammar.rules.len(), grammar.rules.indices().map(|rule| (grammar.home(rule), rule)));
    let card = |rule: RuleId| {
        railroad::draw(&report.analysis.model.written, rule)
            + &tables::sets(report, std::iter::once(rule), link).html()
            + &tables::ll1_list(report, with_helpers[rule].iter().copied(), link).html()
    };
    let mut cards = Vec::new();
    if is_small {
        sections.push(("FIRST and FOLLOW".to_owned(), tables::sets(report, tables::named_rules(report), link).html()));
        let all_rules = grammar.rules.indices();
        sections.push((
            "LL(1) table".to_owned(),
            tables::ll1_grid(report, usize::MAX, link)
                .unwrap_or_else(|| tables::ll1_list(report, all_rules, link))
                .html(),
        ));
    } else {
        cards.extend(tables::named_rules(report).map(card));
    }
    let states = report.states();
    if let Some(states) = &states {
        let title = report.algorithm.title();
        let grid = tables::lr_grid(states, usize::MAX).map(|grid| {
            format!("<div class=\"beside\">{}{}</div>", tables::productions(report, link).html(), grid.html())
        });
        sections.extend(grid.map(|grid| (format!("{title} action and goto tables"), grid)));
        sections.push((
            format!("{title} automaton"),
            "<div class=\"explorer\"></div>".to_owned() + &automaton_svg::draw(states).unwrap_or_default(),
        ));
    }
    sections.push(("Rules".to_owned(), rules(report, is_small, link)));

    // `<` is escaped, so that no name can close the element.
    let data =
        json!({"cards": cards, "automaton": states.as_ref().map(explorer::data)}).to_string().replace('<', "\\u003c");
    let (mut contents, mut body) = (String::new(), String::new());
    for (index, (title, html)) in sections.iter().enumerate() {
        contents += &format!("<a href=\"#section{index}\">{title}</a>");
        body += &format!("<section id=\"section{index}\"><h2>{title}</h2>{html}</section>\n");
    }
    format!(
        "{}<nav>{contents}</nav>\n{body}<script type=\"application/json\" class=\"report-data\">{data}</script>",
        summary(report, details)
    )
}

fn summary(report: &Report, details: &Details) -> String {
    let badge = |class: &crate::analysis::classes::Class| {
        let kind = class.conflicts.map_or("unknown", |conflicts| if conflicts == 0 { "yes" } else { "no" });
        format!("<li class=\"{kind}\">{}</li>", super::verdict(class))
    };
    let facts: String = super::overview(report).iter().map(|fact| format!("<p>{}</p>", sentence(fact))).collect();
    format!(
        "<ul class=\"classes\">{}</ul><div class=\"facts\">{facts}</div>",
        details.classes.iter().map(badge).collect::<String>()
    )
}

fn conflict(conflict: &Conflict) -> String {
    let figure = |(caption, outline)| {
        format!("<figure><figcaption><code>{}</code></figcaption>{}</figure>", escape(caption), tree_svg::draw(outline))
    };
    let trees =
        conflict.trees.iter().flat_map(|(captions, outlines)| captions.iter().map(String::as_str).zip(outlines));
    let figures: String = trees.map(figure).collect();
    let message = itertools::join(conflict.message.lines().map(sentence), "<br>");
    format!(
        "<article><p><span{}>Line {}</span>: {message}</p><div class=\"beside\">{figures}</div></article>",
        link_to(conflict.position),
        conflict.position.line + 1
    )
}

fn rules(report: &Report, is_small: bool, link: tables::Link) -> String {
    let grammar = &report.analysis.top_down().grammar;
    let entry = |(index, rule): (usize, RuleId)| match (is_small, escape(phrase::rule(grammar, rule))) {
        (true, name) => format!(
            "<h3><span{}>{name}</span></h3>{}",
            link(grammar.rules[rule].site),
            railroad::draw(&report.analysis.model.written, rule)
        ),
        (false, name) => format!("<details data-card=\"{index}\"><summary>{name}</summary></details>"),
    };
    let intro = if is_small {
        ""
    } else {
        "<p>Open a rule for its diagram, its FIRST and FOLLOW sets and its row of the LL(1) table.</p><input class=\"filter\" type=\"search\" placeholder=\"Find a rule\" aria-label=\"Find a rule\">"
    };
    std::iter::once(intro.to_owned()).chain(tables::named_rules(report).enumerate().map(entry)).collect()
}
