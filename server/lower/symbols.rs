//! Findings about terminals that BNF and Yacc share: used but not declared, and declared but not used.

use std::cell::{Cell, LazyCell};

use index_vec::IndexVec;

use super::collector::Collector;
use super::{NameId, NameKind, Occurrence, Usage};
use crate::finding::{Code, Finding, Severity};
use crate::grammar::{END, Symbol, TerminalId};
use crate::graph::Graph;
use crate::spelling;

/// How many pairs of names are compared in search of a did-you-mean.
const MOST_COMPARISONS: usize = 500_000;

/// A name without a rule, as a dialect is asked about it.
pub struct Undeclared<'a> {
    pub text: &'a str,
    /// A rule that cannot be reached and whose name is nearly the same.
    pub near_unused_rule: Option<&'a str>,
    /// Whether it is long, and one slip away from a name with a rule or a declaration. Asking compares it with all.
    pub is_slip: &'a dyn Fn() -> bool,
    /// Whether it is one letter away from the name of a rule.
    pub is_one_slip: &'a dyn Fn() -> bool,
    /// It is `E'`, and `E` is a rule.
    pub is_primed_rule: bool,
}

/// A bare name that has neither rule nor declaration is reported only if `complaint` has one about it.
pub fn report(
    collector: &mut Collector,
    unused: Severity,
    complaint: impl Fn(&Undeclared) -> Option<(Severity, String)>,
) {
    let map = &collector.out.map;
    let mut declarations = IndexVec::from_vec(vec![None; map.names.len()]);
    for declaration in map.occurrences.iter().rev().filter(|occurrence| occurrence.usage == Usage::Declaration) {
        declarations[declaration.name] = Some(declaration);
    }
    let tokens = Tokens { collector, declarations };
    let (undefined, unused) = (tokens.undefined(complaint), tokens.unused(unused));
    for (finding, meant) in undefined {
        let rule = meant.and_then(|meant| collector.symbol(*collector.keys.get(meant.as_str())?)?.rule());
        collector.out.kept_rules.extend(rule.map(|rule| (rule, super::Kept::MaybeMeant)));
        collector.report(finding);
    }
    collector.out.findings.extend(unused);
}

struct Tokens<'a> {
    collector: &'a Collector,
    /// The first of each name.
    declarations: IndexVec<NameId, Option<&'a Occurrence>>,
}

impl Tokens<'_> {
    /// The terminals that the author has brought in, and of which all is known.
    fn own(&self) -> impl Iterator<Item = (NameId, TerminalId)> {
        let out = &self.collector.out;
        let all = out.map.names.iter_enumerated().filter_map(|(name, named)| Some((name, named.symbol?.terminal()?)));
        all.filter(|&(name, terminal)| {
            terminal != END && Some(terminal) != out.declared.error_token && !self.collector.is_in_unread_text(name)
        })
    }

    fn unused(&self, severity: Severity) -> Vec<Finding> {
        let in_markers = LazyCell::new(|| {
            let mut terminals = rustc_hash::FxHashSet::default();
            self.collector.written.for_each_alternative(&mut |alternative| terminals.extend(alternative.precedence));
            terminals
        });
        let finding = |(name, terminal): (NameId, TerminalId)| {
            let is_unused = |_: &_| !self.collector.is_used[terminal] && !in_markers.contains(&terminal);
            let span = self.declarations[name].filter(is_unused)?.span.clone();
            let message = format!("`{}` is declared, but no rule uses it", self.collector.out.map.names[name].text);
            Some(Finding::new(Code::UnusedToken, severity, span, message))
        };
        self.own().filter_map(finding).collect()
    }

    /// Each finding comes with the name that was probably meant.
    fn undefined(
        &self,
        complaint: impl Fn(&Undeclared) -> Option<(Severity, String)>,
    ) -> Vec<(Finding, Option<String>)> {
        let (collector, map) = (self.collector, &self.collector.out.map);
        let is_bare = |text: &str| {
            text.trim_start_matches(['<', '⟨', '〈', '.'])
                .starts_with(|first: char| first.is_alphabetic() || first == '_')
        };
        let suspects = self.own().filter(|&(name, terminal)| {
            collector.is_used[terminal]
                && self.declarations[name].is_none()
                && is_bare(&map.names[name].text)
                && !collector.descriptions.contains(&name)
        });
        let occurrences = LazyCell::new(|| map.by_name());
        let unused_rules = LazyCell::new(|| self.unreachable_rules());
        let defined = LazyCell::new(|| {
            let all = map.names.iter().zip(&self.declarations);
            let defined = all.filter(|(named, declaration)| named.kind == NameKind::Rule || declaration.is_some());
            defined.map(|(named, _)| &*named.text).collect::<Vec<_>>()
        });
        let comparisons = Cell::new(0);
        let nearest = |text: &str, candidates: &[&str]| {
            comparisons.update(|count| count + candidates.len());
            let affordable = if comparisons.get() <= MOST_COMPARISONS { candidates } else { &[] };
            spelling::nearest(text, affordable.iter().copied()).map(str::to_owned)
        };
        let finding = |(name, _): (NameId, TerminalId)| {
            let text = &*map.names[name].text;
            // Beside a rule `A`, a terminal `a` is no slip.
            let near_unused_rule = (text.chars().count() > 2).then(|| nearest(text, &unused_rules)).flatten();
            let unprimed = collector.keys.get(text.trim_end_matches('\''));
            let is_primed_rule = unprimed.and_then(|&name| collector.symbol(name)?.rule()).is_some();
            let meant = LazyCell::new(|| near_unused_rule.clone().or_else(|| nearest(text, &defined)));
            let is_slip = &|| text.len() > 5 && meant.as_ref().is_some_and(|meant| spelling::is_slip(text, meant));
            let is_one_slip =
                &|| text.len() > 3 && meant.as_ref().is_some_and(|meant| spelling::is_one_slip(text, meant));
            let (severity, message) = complaint(&Undeclared {
                text,
                near_unused_rule: near_unused_rule.as_deref(),
                is_slip,
                is_one_slip,
                is_primed_rule,
            })?;
            let uses = occurrences[name].iter().filter(|occurrence| occurrence.usage == Usage::Element);
            let mut spans = uses.map(|occurrence| occurrence.span.clone());
            let all = spans.clone();
            let finding = Finding::new(Code::UndefinedSymbol, severity, spans.next()?, message);
            let finding = finding.meaning(meant.as_deref(), all);
            Some((spans.take(20).fold(finding, |finding, span| finding.see(span, "also used here")), meant.clone()))
        };
        suspects.filter_map(finding).collect()
    }

    fn unreachable_rules(&self) -> Vec<&str> {
        let written = &self.collector.written;
        let edges: Vec<(u32, u32)> = written.uses().into_iter().map(|(user, used)| (user.raw(), used.raw())).collect();
        let reached =
            Graph::new(written.rules.len(), &edges).reached_from(written.starts.iter().map(|start| start.raw()));
        let names = self.collector.out.map.names.iter();
        let lost = names.filter(|named| named.symbol.and_then(Symbol::rule).is_some_and(|rule| !reached[rule.index()]));
        lost.map(|named| &*named.text).collect()
    }
}
