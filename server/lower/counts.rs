//! Quantifiers and counts: `x*`, `2*4x`, `3 * x`, `x{2,4}`, `x ...`, `x_opt`.

use crate::finding::{Code, Finding};
use crate::grammar::{Alternative, Alternatives, Element, Form, Repeat, Role, RuleId, Site, Symbol, WrittenRule};
use crate::limits;
use crate::lower::collector::Collector;
use crate::syntax::bnf::usual_sign;
use crate::syntax::{Kind, Spanned, View};

/// Up to this many optional copies are written into the alternative itself.
const MOST_NESTED: usize = 8;

#[derive(Clone, Copy)]
pub struct Count {
    least: usize,
    most: Option<usize>,
}

impl Count {
    /// `is_iso` reads `3*` as exactly three, where ABNF reads three or more.
    pub fn of(repeat: View, is_iso: bool) -> Option<Count> {
        let number = |digits: &str| {
            Some(digits.trim()).filter(|digits| !digits.is_empty()).map(|digits| digits.parse().unwrap_or(usize::MAX))
        };
        let between = |text: &str, sign: char| match text.split_once(sign) {
            Some((least, most)) => Count { least: number(least).unwrap_or(0), most: number(most) },
            None => Count { least: number(text).unwrap_or(1), most: number(text) },
        };
        if let Some(prefix) = repeat.first(Kind::Number).map(View::text) {
            let is_exact = prefix.len() > 1 && prefix.ends_with('*') && (is_iso || prefix.ends_with(" *"));
            return Some(between(if is_exact { prefix.trim_end_matches('*') } else { prefix }, '*'));
        }
        let suffix = repeat.first(Kind::Quantifier)?.text().trim_matches(['{', '}', ' ']);
        Some(match usual_sign(suffix)? {
            _ if suffix.contains("opt") => Count { least: 0, most: Some(1) },
            '?' => Count { least: 0, most: Some(1) },
            '*' => Count { least: 0, most: None },
            '+' | '-' | '…' => Count { least: 1, most: None },
            _ => between(suffix, ','),
        })
    }

    pub fn as_repeat(self) -> Option<Repeat> {
        match (self.least, self.most) {
            (0, Some(1)) => Some(Repeat::Optional),
            (0, None) => Some(Repeat::Star),
            (1, None) => Some(Repeat::Plus),
            _ => None,
        }
    }

    /// The elements for so many of `item`. Copies past the first few are a chain of helpers, each one symbol long.
    pub fn spell_out(
        self,
        collector: &mut Collector,
        item: Element,
        repeat: View,
        home: RuleId,
        site: Site,
    ) -> Vec<Element> {
        let Count { least, most } = self;
        let copies = most.unwrap_or(least).max(least);
        if let Some(complaint) = self.complaint(collector.copies) {
            let code = if most.is_some_and(|most| most < least) { Code::SyntaxError } else { Code::LimitExceeded };
            collector.report(Finding::error(code, repeat.span(), complaint));
            return vec![item];
        }
        collector.copies += copies;
        if copies == 0 && most.is_some() {
            collector.keep_rules_of(&item);
        }
        let alternative = |elements: Vec<Element>| Alternative { elements, precedence: None, site };
        let group = |repeat: Repeat, elements: Vec<Element>| Element {
            site,
            ..Element::of_group(repeat, vec![alternative(elements)])
        };
        let name = crate::text::excerpt(&collector.written.spell(std::slice::from_ref(&item)));
        let mut helper = |name: String, alternatives: Vec<Alternative>| {
            let rule = WrittenRule {
                name: name.into(),
                role: Role::Choice(home),
                alternatives: Alternatives::from(alternatives),
                site,
            };
            Element { form: Form::Symbol(Symbol::Rule(collector.written.rules.push(rule))), site }
        };
        // Copies of copies would multiply.
        let is_large = item.group().is_some() && (copies > MOST_NESTED || repeat.nodes().any(has_count));
        let item =
            if is_large { helper(format!("{name}#{}", site.index()), vec![alternative(vec![item])]) } else { item };
        let mut rest = most.is_none().then(|| group(Repeat::Star, vec![item.clone()]));
        for count in 1..=copies - least {
            let more: Vec<Element> = std::iter::once(item.clone()).chain(rest).collect();
            rest = Some(match copies - least {
                ..=MOST_NESTED => group(Repeat::Optional, more),
                _ => helper(
                    format!("{name}{{0,{count}}}#{}", site.index()),
                    vec![alternative(more), alternative(Vec::new())],
                ),
            });
        }
        std::iter::repeat_n(item, least).chain(rest).collect()
    }

    fn complaint(self, copies_so_far: usize) -> Option<String> {
        let copies = self.most.unwrap_or(self.least).max(self.least);
        if self.most.is_some_and(|most| most < self.least) {
            return Some("this count's least is more than its most".to_owned());
        }
        (copies.saturating_add(copies_so_far) > limits::COUNTED_COPIES).then(|| {
            format!("the counts of a file may add up to {}, and this one is past that", limits::COUNTED_COPIES)
        })
    }
}

fn has_count(view: View) -> bool {
    let is_count = view.kind() == Kind::Repeat
        && Count::of(view, false).is_some_and(|count| count.least > 1 || count.most > Some(1));
    is_count || view.first(Kind::Number).is_some_and(|number| number.text().len() > 2) || view.nodes().any(has_count)
}
