//! Findings about terminals that BNF and Yacc share: used but not declared, and declared but not used.

use super::collector::Collector;
use super::{NameId, NameKind, Occurrence, Usage};
use crate::finding::{Code, Finding, Severity};
use crate::grammar::{END, Symbol};
use crate::graph::Graph;
use crate::spelling;

/// How many pairs of names are compared in search of a did-you-mean.
const MOST_COMPARISONS: usize = 500_000;

/// A name without a rule, as a dialect is asked about it.
pub struct Undeclared<'a> {
    pub text: &'a str,
    /// A rule that cannot be reached and whose name is nearly the same.
    pub near_unused_rule: Option<&'a str>,
}

/// Reports each bare name that has neither rule nor declaration, if `complaint` has one about it.
pub fn report_undefined(
    collector: &mut Collector,
    severity: Severity,
    complaint: impl Fn(&Undeclared) -> Option<String>,
) {
    let map = &collector.out.map;
    let [declared, used] = [Usage::Declaration, Usage::Element].map(|usage| map.first_with(usage));
    let given = [Some(END), collector.out.declared.error_token].map(|terminal| terminal.map(Symbol::Terminal));
    let is_suspect = |&name: &NameId| {
        let named = &map.names[name];
        let is_name = || {
            named
                .text
                .trim_start_matches(['<', '⟨', '.'])
                .starts_with(|first: char| first.is_alphabetic() || first == '_')
        };
        named.kind == NameKind::Terminal
            && used[name].is_some()
            && declared[name].is_none()
            && is_name()
            && !given.contains(&named.symbol)
            && !collector.is_in_unread_text(name)
    };
    let suspects: Vec<NameId> = map.names.indices().filter(is_suspect).collect();
    if suspects.is_empty() {
        return;
    }
    let occurrences = map.by_name();
    let mut edges = Vec::new();
    let rules = &collector.written.rules;
    edges.extend(collector.written.starts.iter().map(|start| (rules.len() as u32, start.raw())));
    rules.iter_enumerated().for_each(|(user, rule)| {
        rule.for_each_symbol(|symbol, _| edges.extend(symbol.rule().map(|used| (user.raw(), used.raw()))))
    });
    let reached = Graph::new(rules.len() + 1, &edges).reached_from(rules.len() as u32);
    let texts = |wanted: &dyn Fn(NameId) -> bool| {
        map.names.indices().filter(|&name| wanted(name)).map(|name| &*map.names[name].text).collect()
    };
    let is_rule = |name: NameId| map.names[name].kind == NameKind::Rule;
    let unused_rules: Vec<&str> =
        texts(&|name| map.names[name].symbol.and_then(Symbol::rule).is_some_and(|rule| !reached[rule.index()]));
    let defined: Vec<&str> = texts(&|name| is_rule(name) || declared[name].is_some());

    let mut comparisons = 0;
    let mut nearest = |text: &str, candidates: &[&'_ str]| {
        comparisons += candidates.len();
        (comparisons <= MOST_COMPARISONS)
            .then(|| spelling::nearest(text, candidates.iter().copied()).map(str::to_owned))
            .flatten()
    };
    let mut findings = Vec::new();
    for name in suspects {
        let named = &map.names[name];
        let uses: Vec<&Occurrence> =
            occurrences[name].iter().copied().filter(|occurrence| occurrence.usage == Usage::Element).collect();
        // Beside a rule `A`, a terminal `a` is no slip.
        let near_unused_rule = nearest(&named.text, &unused_rules).filter(|_| named.text.chars().count() > 2);
        let Some(message) = complaint(&Undeclared { text: &named.text, near_unused_rule: near_unused_rule.as_deref() })
        else {
            continue;
        };
        let meant = near_unused_rule.or_else(|| nearest(&named.text, &defined));
        let finding = Finding::new(Code::UndefinedSymbol, severity, uses[0].span.clone(), message);
        let finding = finding.meaning(meant.as_deref(), uses.iter().map(|occurrence| occurrence.span.clone()));
        findings.push(
            uses[1..].iter().take(20).fold(finding, |finding, other| finding.see(other.span.clone(), "also used here")),
        );
    }
    collector.out.findings.extend(findings);
}

pub fn report_unused_tokens(collector: &mut Collector, severity: Severity) {
    let (map, declared) = (&collector.out.map, &collector.out.declared);
    let mut in_markers = rustc_hash::FxHashSet::default();
    collector.written.for_each_alternative(&mut |alternative| in_markers.extend(alternative.precedence));
    let mut findings = Vec::new();
    let used = map.first_with(Usage::Element);
    for (name, declaration) in map.first_with(Usage::Declaration).into_iter_enumerated() {
        let Some(terminal) = map.names[name].symbol.and_then(Symbol::terminal) else { continue };
        let is_used = used[name].is_some() || in_markers.contains(&terminal);
        if is_used || terminal == END || Some(terminal) == declared.error_token || collector.is_in_unread_text(name) {
            continue;
        }
        if let Some(declaration) = declaration {
            let message = format!("`{}` is declared, but no rule uses it", map.names[name].text);
            findings.push(Finding::new(Code::UnusedToken, severity, declaration.span.clone(), message));
        }
    }
    collector.out.findings.extend(findings);
}
