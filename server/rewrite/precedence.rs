//! An alternative has the precedence of its last terminal, which a rewrite can change. Where that precedence settled
//! a conflict, the alternative gets a `%prec` that keeps it.

use std::borrow::Cow;
use std::cell::LazyCell;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::analysis::Analysis;
use crate::analysis::lr::Algorithm;
use crate::grammar::{Alternative, Site, TerminalId, Written};

pub fn keep(analysis: &Analysis, new: &mut Cow<Written>) {
    let old = &analysis.model.written;
    if old.terminals.iter().all(|terminal| terminal.precedence.is_none()) {
        return;
    }
    // An alternative goes by its own site and by that of its last element, which is where it is reduced.
    let mut sources: FxHashMap<Site, (Site, TerminalId)> = FxHashMap::default();
    for alternative in old.rules.iter().flat_map(|rule| &rule.alternatives) {
        let sites = alternative.elements.last().map(|last| last.site).into_iter().chain([alternative.site]);
        let source = deciding_terminal(old, alternative).map(|terminal| (alternative.site, terminal));
        sources.extend(sites.filter_map(|site| Some((site, source?))));
    }
    let deciders = LazyCell::new(|| deciding_alternatives(analysis));
    let level = |terminal: Option<TerminalId>| old.terminals[terminal?].precedence;
    for alternative in new.to_mut().rules.iter_mut().flat_map(|rule| rule.alternatives.iter_mut()) {
        let last = alternative.elements.last().map(|last| last.site);
        let own = level(deciding_terminal(old, alternative));
        let mut candidates = last.into_iter().chain([alternative.site]).filter_map(|site| sources.get(&site));
        let has_changed = candidates.clone().any(|source| level(Some(source.1)) != own);
        if !has_changed || last == Some(Site::NOWHERE) || alternative.precedence.is_some() {
            continue;
        }
        let source = candidates.find(|source| deciders.contains(&source.0));
        if let Some(&(_, terminal)) = source.filter(|source| level(Some(source.1)) != own) {
            alternative.precedence = Some(terminal);
        }
    }
}

/// `None` also where a group comes after it, as then it differs from one reading to the next.
fn deciding_terminal(written: &Written, alternative: &Alternative) -> Option<TerminalId> {
    let last = alternative.elements.iter().rfind(|element| element.rule().is_none());
    alternative.precedence.or_else(|| if written.default_precedence { last?.symbol()?.terminal() } else { None })
}

fn deciding_alternatives(analysis: &Analysis) -> FxHashSet<Site> {
    let decisions = analysis.lr(Algorithm::Lalr1).into_iter().flat_map(|lr| &lr.table.decisions);
    decisions.map(|decision| analysis.bottom_up().grammar.productions[decision.production].site).collect()
}
