//! Writing a rule's alternatives in the place of its name.

use super::draft::{Draft, choice};
use super::{Rewrite, Style};
use crate::analysis::Analysis;
use crate::grammar::{Alternative, Element, Form, RuleId, Site};

/// Each use multiplies its alternative, so the result can be huge. Past this size nobody wants it.
const MOST_SYMBOLS: usize = 20_000;

/// Inlines `rules` at one use, or else at all. A rule that names itself cannot be inlined everywhere.
pub fn inline(analysis: &Analysis, rules: &[RuleId], only_at: Option<Site>, style: Style) -> Option<Rewrite> {
    let mut draft = Draft::new(analysis, MOST_SYMBOLS);
    rules.iter().try_for_each(|&rule| inline_one(&mut draft, rule, only_at, style))?;
    Some(draft.finish()).filter(|rewrite| !rewrite.changed.is_empty())
}

fn inline_one(draft: &mut Draft, rule: RuleId, only_at: Option<Site>, style: Style) -> Option<()> {
    let body = draft.consult(rule);
    if only_at.is_none() && mentions(&body, rule) {
        return None;
    }
    substitute(draft, rule, &|site| only_at.is_none_or(|only| only == site), body, style)
}

pub fn mentions(alternatives: &[Alternative], rule: RuleId) -> bool {
    let mut is_found = false;
    alternatives.iter().for_each(|own| own.for_each_symbol(&mut |symbol, _| is_found |= symbol.rule() == Some(rule)));
    is_found
}

/// Writes `body` for `rule` at the uses that are `wanted`. A made-up name that stands alone takes over the use's site.
pub fn substitute(
    draft: &mut Draft,
    rule: RuleId,
    wanted: &dyn Fn(Site) -> bool,
    body: Vec<Alternative>,
    style: Style,
) -> Option<()> {
    let inliner = Inliner { rule, wanted, style, body };
    for user in draft.grammar.rules.indices() {
        let mut is_user = false;
        draft.grammar.rules[user]
            .for_each_symbol(|symbol, site| is_user |= symbol.rule() == Some(rule) && wanted(site));
        if is_user {
            let alternatives = draft.alternatives(user).to_vec();
            let inlined = inliner.apply(draft, alternatives)?;
            draft.define(user, inlined);
        }
    }
    Some(())
}

struct Inliner<'a> {
    rule: RuleId,
    wanted: &'a dyn Fn(Site) -> bool,
    style: Style,
    body: Vec<Alternative>,
}

impl Inliner<'_> {
    fn apply(&self, draft: &mut Draft, alternatives: Vec<Alternative>) -> Option<Vec<Alternative>> {
        let mut results = Vec::new();
        for mut alternative in alternatives {
            for element in &mut alternative.elements {
                if let Form::Group(group) = &mut element.form
                    && group.label.is_none()
                {
                    let inlined = self.apply(draft, group.alternatives.clone())?;
                    if inlined != group.alternatives {
                        *element = Element::of_group(group.repeat, inlined);
                    }
                }
            }
            let is_use = |element: &Element| element.rule() == Some(self.rule) && (self.wanted)(element.site);
            let uses: Vec<usize> =
                (0..alternative.elements.len()).filter(|&index| is_use(&alternative.elements[index])).collect();
            let grouped = [Alternative::new(choice(self.body.clone()))];
            let body =
                if self.style == Style::Rules || alternative.elements.len() == 1 { &self.body[..] } else { &grouped };
            let mut variants = vec![alternative];
            for &index in uses.iter().rev() {
                let pairs = body.iter().flat_map(|inner| variants.iter().map(move |variant| (variant, inner)));
                let splice = |(variant, inner): (&Alternative, &Alternative)| {
                    let mut spliced = draft.splice(variant, index, inner)?;
                    if matches!(&inner.elements[..], [only] if only.site == Site::NOWHERE && only.rule().is_some()) {
                        spliced.elements[index].site = variant.elements[index].site;
                    }
                    Some(spliced)
                };
                variants = pairs.map(splice).collect::<Option<_>>()?;
            }
            results.extend(variants);
        }
        Some(results)
    }
}
