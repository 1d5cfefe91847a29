//! The names of SableCC's alternatives and elements, which become classes and getters, and which transformations use.

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use super::{refuse, section};
use crate::finding::{Code, Finding};
use crate::lower::collector::Collector;
use crate::syntax::{Kind, Node, Spanned, View, is_name_character};
use crate::text::Edit;

/// The `Symbol` of each element.
pub fn symbols(alternative: View<'_>) -> impl Iterator<Item = View<'_>> {
    alternative.nodes().filter_map(|own| if own.kind() == Kind::Symbol { Some(own) } else { own.first(Kind::Symbol) })
}

fn word(tag: View<'_>) -> &str {
    tag.text().trim_matches(|own| !is_name_character(own))
}

fn element_name(symbol: View<'_>) -> &str {
    let bare = || symbol.name().and_then(|own| own.text().rsplit('.').next()).unwrap_or_default();
    symbol.first(Kind::Tag).map_or_else(bare, word)
}

fn alternative_name(alternative: View<'_>) -> Option<View<'_>> {
    alternative.first(Kind::Marker)?.first(Kind::Tag)
}

/// The first of `stems` that is free, or else the first with a number.
fn free_name<'a>(stems: impl Iterator<Item = &'a str> + Clone, taken: &mut FxHashSet<String>) -> String {
    let first = stems.clone().next().unwrap_or("empty");
    let numbered = (2..).map(|number| format!("{first}{number}"));
    let mut all = stems.chain([first]).map(str::to_owned).chain(numbered);
    all.find(|own| taken.insert(own.clone())).expect("numbers never run out")
}

pub fn check(collector: &mut Collector, root: &Node) {
    let has_tree = View::from(root)
        .all(Kind::Directive)
        .any(|own| own.first(Kind::Keyword).is_some_and(|own| own.text().starts_with("Abstract")));
    collector.out.declared.has_tree_section = has_tree;
    let nodes = section(root, "Abstract Syntax Tree");
    let kinds = |own: View<'_>| {
        own.all(Kind::Tag).filter(|tag| tag.text().starts_with('{')).map(|tag| word(tag).to_owned()).collect()
    };
    let nodes: FxHashMap<&str, Vec<String>> = nodes.into_iter().map(|(name, own)| (name.text(), kinds(own))).collect();
    let defined = View::from(root).nodes().filter_map(|own| own.first(Kind::Head).or(own.first(Kind::Symbol))?.name());
    let is_valid = |name: &str| {
        name.split('_').all(|part| {
            part.starts_with(|own: char| own.is_ascii_lowercase())
                && part.chars().all(|own| own.is_ascii_lowercase() || own.is_ascii_digit())
        })
    };
    for name in defined.filter(|own| !is_valid(own.text())) {
        refuse(
            collector,
            name.span(),
            format!("`{}` cannot be a name: it must be in lower case, with a letter after each `_`", name.text()),
        );
    }
    for rule in View::from(root).all(Kind::Rule).filter(|own| own.count(Kind::Error) == 0) {
        check_alternatives(collector, rule);
        for alternative in rule.all(Kind::Alternative) {
            check_elements(collector, alternative);
            match alternative.first(Kind::Action).and_then(|own| own.first(Kind::Code)) {
                Some(code) if !has_tree => refuse(
                    collector,
                    code.span(),
                    "a transformation needs an `Abstract Syntax Tree` section".to_owned(),
                ),
                Some(code) => check_transformation(collector, code, alternative, &nodes),
                None => {}
            }
        }
    }
}

fn check_alternatives(collector: &mut Collector, rule: View) {
    let mut taken: FxHashSet<String> =
        rule.all(Kind::Alternative).filter_map(alternative_name).map(|own| word(own).to_owned()).collect();
    let mut seen = FxHashSet::default();
    for alternative in rule.all(Kind::Alternative) {
        let tag = alternative_name(alternative);
        if seen.insert(tag.map(word)) {
            continue;
        }
        let stems = tag.map(word).into_iter().chain(symbols(alternative).map(element_name)).collect_vec();
        let (new, span) = (format!("{{{}}}", free_name(stems.into_iter(), &mut taken)), alternative.span());
        let (message, edit) = match tag {
            Some(tag) => ("another alternative of this production has this name", Edit::replace(tag.span(), &new)),
            None => {
                let text = if span.is_empty() { format!(" {new}") } else { format!("{new} ") };
                ("only one alternative of a production may be without a `{name}`", Edit::insert(span.start, text))
            }
        };
        let place = tag.map_or(span.start - usize::from(span.is_empty())..span.end, |own| own.span());
        collector
            .report(Finding::error(Code::MissingName, place, message).suggest(format!("Name it `{new}`"), vec![edit]));
    }
}

fn check_elements(collector: &mut Collector, alternative: View) {
    let mut taken: FxHashSet<String> =
        symbols(alternative).map(element_name).chain(["class"]).map(str::to_owned).collect();
    let mut seen = FxHashSet::from_iter(["class"]);
    for symbol in symbols(alternative).filter(|&own| !seen.insert(element_name(own))) {
        let name = element_name(symbol);
        let new = format!("[{}]:", free_name([name].into_iter(), &mut taken));
        let fault =
            if name == "class" { "Java has its own `getClass`" } else { "another element of this alternative has it" };
        let label = symbol.first(Kind::Tag).map_or(symbol.span().start..symbol.span().start, |own| own.span());
        let finding = Finding::error(
            Code::MissingName,
            symbol.span(),
            format!("`{name}` cannot be this element's name: {fault}"),
        );
        collector.report(finding.suggest(format!("Name it `{new}`"), vec![Edit::replace(label, new)]));
    }
}

/// The types of the terms are not checked.
fn check_transformation(
    collector: &mut Collector,
    code: View,
    alternative: View,
    nodes: &FxHashMap<&str, Vec<String>>,
) {
    let (text, mut unused) = (code.text(), symbols(alternative).map(element_name).collect_vec());
    let terms = text.split(|own| !is_name_character(own) && own != '.').filter(|own| !own.is_empty());
    let mut previous = "";
    for term in terms.take_while(|_| !text.contains('/')) {
        let at = term.as_ptr() as usize - text.as_ptr() as usize;
        let bare = term.strip_prefix("T.").or(term.strip_prefix("P.")).unwrap_or(term);
        let (name, part) = bare.split_once('.').map_or((bare, None), |own| (own.0, Some(own.1)));
        let is_in_list = text[..at].matches(['(', '[']).count() > text[..at].matches([')', ']']).count();
        let fault = match (previous, nodes.get(name)) {
            ("New", None) => Some(format!("the tree has no production `{name}`")),
            ("New", Some(kinds)) => part
                .filter(|own| !own.is_empty() && !kinds.iter().any(|kind| kind == own))
                .map(|own| format!("`{name}` of the tree has no alternative `{own}`")),
            _ if text[..at].trim_end().ends_with('.') || name.is_empty() => None,
            _ if is_in_list && !text[..at].trim_end().ends_with([',', '(', '[']) => {
                Some("expected `,` before this".to_owned())
            }
            _ if ["New", "Null"].contains(&name) => None,
            _ => match unused.iter().position(|own| *own == name) {
                Some(index) => {
                    unused.swap_remove(index);
                    None
                }
                None if symbols(alternative).any(|own| element_name(own) == name) => {
                    Some(format!("`{name}` can go into the tree only once"))
                }
                None => Some(format!("this alternative has no element `{name}`")),
            },
        };
        let start = code.span().start + at;
        collector
            .out
            .findings
            .extend(fault.map(|own| Finding::error(Code::InvalidReference, start..start + term.len(), own)));
        previous = term;
    }
}
