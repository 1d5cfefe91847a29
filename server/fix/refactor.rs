//! Rewrites that need no finding: what can be done to the rule or the selection under the cursor.

use itertools::Itertools;

use super::fixers::{factor, recursion, unconflict};
use super::{Fix, FixKind};
use crate::document::Snapshot;
use crate::fix::writer::conventions::Conventions;
use crate::grammar::{Element, RuleId, Site, Symbol};
use crate::lower::Usage;
use crate::rewrite::{Style, extract, inline, operations, to_bnf};
use crate::text::Span;

pub fn refactorings(snapshot: &Snapshot, selection: &Span) -> Vec<Fix> {
    if !snapshot.dialect().takes_rewrites {
        return Vec::new();
    }
    let root = snapshot.parse.root();
    let cursor = selection.start.min(snapshot.text.len().saturating_sub(1));
    let Some(rule) = snapshot
        .rule_at(&root, &(cursor..cursor + 1))
        .or_else(|| snapshot.rule_at(&root, &(cursor.checked_sub(1)?..cursor)))
    else {
        return Vec::new();
    };
    let operators = Conventions::of(snapshot, &root).operators();
    let mut fixes: Vec<Fix> =
        inline_here(snapshot, selection.start, operators.unwrap_or(Style::Rules)).into_iter().collect();
    fixes.extend(extract_selection(snapshot, rule, selection));

    let mut rewrites = convert_to_bnf(snapshot, rule);
    // Where these are findings, they are quick-fixes already.
    if !snapshot.checks().top_down {
        for style in std::iter::once(Style::Rules).chain(operators) {
            rewrites.extend(recursion::keeping_precedence(snapshot, &[rule], style));
            let alike = alike_alternative(snapshot, rule, cursor);
            rewrites.extend(alike.and_then(|site| factor::factor_out(snapshot, &[(rule, site)], style)));
        }
    }
    if operations::has_infix_operator(snapshot.written(), rule) {
        rewrites.extend(unconflict::in_layers(snapshot, &[rule]));
    }
    fixes.extend(rewrites.into_iter().map(|fix| fix.of_kind(FixKind::Rewrite)));
    fixes
}

/// On a use, that use; on a rule's own name, all of them.
fn inline_here(snapshot: &Snapshot, offset: usize, style: Style) -> Option<Fix> {
    let occurrence = snapshot.map().occurrence_at(offset)?;
    let named = &snapshot.map().names[occurrence.name];
    let rule = named.symbol.and_then(Symbol::rule)?;
    let (only_at, title) = match occurrence.usage {
        Usage::Element => {
            let mut site = None;
            for user in &snapshot.written().rules {
                user.for_each_symbol(|symbol, own| {
                    if symbol.rule() == Some(rule) && snapshot.span(own).start == occurrence.span.start {
                        site.get_or_insert(own);
                    }
                });
            }
            (Some(site?), format!("Inline `{}` here", named.text))
        }
        _ => (None, format!("Inline `{}` everywhere", named.text)),
    };
    let rewrite = inline::inline(snapshot.analysis(), &[rule], only_at, style)?;
    Some(Fix::rewriting(snapshot, title, &rewrite).of_kind(FixKind::Inline))
}

fn extract_selection(snapshot: &Snapshot, rule: RuleId, selection: &Span) -> Option<Fix> {
    let is_selected =
        |site: Site| selection.start <= snapshot.span(site).start && snapshot.span(site).end <= selection.end;
    let rewrite = extract::extract(snapshot.analysis(), rule, is_selected)?;
    Some(Fix::rewriting(snapshot, "Extract into a new rule".to_owned(), &rewrite).of_kind(FixKind::Extract))
}

fn convert_to_bnf(snapshot: &Snapshot, rule: RuleId) -> Vec<Fix> {
    let written = snapshot.written();
    let left_lists = !snapshot.checks().top_down;
    let Some(own) = to_bnf::convert(snapshot.analysis(), std::iter::once(rule), left_lists) else { return Vec::new() };
    let all =
        to_bnf::convert(snapshot.analysis(), written.rules.indices(), left_lists).filter(|all| all.changed.len() > 1);
    let own = Fix::rewriting(snapshot, format!("Convert `{}` from EBNF to BNF", written.rules[rule].name), &own);
    std::iter::once(own)
        .chain(all.map(|all| Fix::rewriting(snapshot, "Convert every rule from EBNF to BNF".to_owned(), &all)))
        .collect()
}

/// An alternative that starts as another does: as the one under the cursor if that has a partner, else the first.
fn alike_alternative(snapshot: &Snapshot, rule: RuleId, cursor: usize) -> Option<Site> {
    let alternatives = snapshot.written().rules[rule].alternatives.iter();
    let by_first = alternatives
        .filter_map(|alternative| Some((Element::shape(alternative.elements.first()?), alternative.site)))
        .into_group_map();
    let groups = by_first.into_values().filter(|sites| sites.len() > 1);
    let best =
        groups.min_by_key(|sites| (!sites.iter().any(|&site| snapshot.span(site).contains(&cursor)), sites[0]))?;
    Some(best[0])
}
