//! The wording of what Lezer's tokenizer cannot do.

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::lr::span;
use crate::analysis::lezer::{Contexts, Fault, Keyword, MOST_GROUPS, Overlap};
use crate::analysis::lr::{Item, Prepared};
use crate::document::Snapshot;
use crate::finding::{Code, Finding, Problem, Severity};
use crate::grammar::lezer::Spec;
use crate::grammar::{Generator, ProductionId, RuleId, TerminalId};
use crate::render::phrase;
use crate::text::Span;

pub fn report(snapshot: &Snapshot, contexts: &Contexts, found: &mut Vec<Finding>) {
    let Generator::Lezer(spec) = &snapshot.model().generator else { return };
    let input = snapshot.analysis().bottom_up();
    // One unclear end shows in several states, and is one fault.
    let home = |item: Item| input.lhs(item).map(|rule| input.grammar.home(rule));
    let mut rivals = FxHashSet::default();
    let faults = contexts.faults.iter().filter(|fault| match **fault {
        Fault::InconsistentSkip { item, rival, .. } => {
            let [one, other] = [home(item), home(rival.unwrap_or(item))];
            rivals.insert((one.min(other), one.max(other)))
        }
        _ => true,
    });
    found.extend(faults.map(|fault| Words { snapshot, spec, input }.finding(fault)));
}

struct Words<'a> {
    snapshot: &'a Snapshot,
    spec: &'a Spec,
    input: &'a Prepared,
}

impl Words<'_> {
    fn name(&self, terminal: TerminalId) -> String {
        phrase::terminals(&self.input.grammar, &[terminal], "")
    }

    fn at(&self, item: Item) -> String {
        format!("`{}`", phrase::item(self.input, item))
    }

    fn place(&self, item: Item) -> Span {
        span(self.snapshot, item, true)
    }

    fn definition(&self, terminal: TerminalId) -> Option<Span> {
        self.spec.tokens.site(terminal).map(|site| self.snapshot.span(site))
    }

    fn finding(&self, fault: &Fault) -> Finding {
        match *fault {
            Fault::InconsistentSkip { item, rival, is_skipped } => {
                let unclear = if is_skipped { self.unclear_end(item, rival) } else { None };
                unclear.unwrap_or_else(|| self.two_skip_sets(item, rival))
            }
            Fault::SkippedAndExpected { terminal, item } => {
                let (token, at) = (self.name(terminal), self.at(item));
                let message = format!("{token} is expected at {at}, but `@skip` would drop it there");
                Finding::error(Code::InconsistentSkip, self.place(item), message)
            }
            Fault::LocalWithOther { local, other, item } => {
                let (local, at, name) = (self.name(local), self.at(item), self.name(other));
                let message = format!(
                    "the local token {local} is expected at {at}, where {name} may come too; a local group must be alone, with `@skip {{}}`"
                );
                let finding = Finding::error(Code::InvalidToken, self.place(item), message);
                self.definition(other).into_iter().fold(finding, |all, span| all.see(span, "not of the local group"))
            }
            Fault::Overlapping { overlap: Overlap { keyword: Some(ref keyword), .. }, .. } => {
                let (token, name) = (self.name(keyword.token), self.name(keyword.name));
                self.keyword(keyword, Severity::Error, format!("the keyword {token} is also a {name}"))
            }
            Fault::Overlapping { ref overlap, item } => self.overlap(overlap, item),
            Fault::TooManyGroups { is_sure, tokens } => {
                let (severity, need) =
                    if is_sure { (Severity::Error, "need") } else { (Severity::Warning, "may need") };
                let [one, other] = tokens.map(|token| self.name(token));
                let message = format!(
                    "overlapping tokens such as {one} and {other} {need} more than the {MOST_GROUPS} token groups that Lezer has; make tokens for the same text one token"
                );
                let place = tokens.iter().rev().find_map(|&token| self.definition(token)).unwrap_or_default();
                Finding::new(Code::OverlappingTokens, severity, place, message)
            }
            Fault::OrderedKeyword { ref keyword, wins } => {
                let (token, name, word) = (self.name(keyword.token), self.name(keyword.name), &keyword.word);
                let effect = match wins {
                    true => {
                        format!("{token} win even over a longer {name}, so a name that starts with {word:?} is split")
                    }
                    false => format!("{name} win, so the keyword {token} is read as a name"),
                };
                self.keyword(keyword, Severity::Hint, format!("`@precedence` makes {effect}"))
            }
        }
    }

    fn keyword(&self, keyword: &Keyword, severity: Severity, fault: String) -> Finding {
        let name = &self.input.grammar.terminals[keyword.name].name;
        let message = format!("{fault}; write it as `@specialize<{name}, {:?}>`", keyword.word);
        let place = self.definition(keyword.token).unwrap_or_default();
        let finding = Finding::new(Problem::Keyword(keyword.clone()), severity, place, message);
        self.definition(keyword.name).into_iter().fold(finding, |all, span| all.see(span, "the token for names"))
    }

    fn overlap(&self, overlap: &Overlap, item: Option<Item>) -> Finding {
        let [one, other] = overlap.tokens.map(|token| self.name(token));
        let fault = match &overlap.examples {
            None => format!("`@conflict` keeps {one} and {other} apart"),
            Some([first, second]) if first == second => format!("{one} and {other} both match {first:?}"),
            Some([first, second]) => format!("{one} and {other} overlap, as {first:?} and {second:?}"),
        };
        let context = match item {
            Some(item) => format!("both can come next at {}", self.at(item)),
            None => "they are in one local group".to_owned(),
        };
        let advice =
            if overlap.examples.is_some() { "; put them in order with a `@precedence` among the tokens" } else { "" };
        // A token with a rule of its own is a better place than some use of a literal.
        let is_literal = |span: &Span| self.snapshot.text[span.clone()].starts_with(['"', '\'']);
        let spans = overlap.tokens.iter().filter_map(|&token| self.definition(token));
        let mut spans = spans.sorted_by_key(|span| (is_literal(span), std::cmp::Reverse(span.start)));
        let message = format!("{fault}, and {context}{advice}");
        let finding = Finding::error(Code::OverlappingTokens, spans.next().unwrap_or_default(), message);
        let both = item.map(|item| (self.place(item), "both can come here"));
        spans.map(|span| (span, "the other token")).chain(both).fold(finding, |all, (span, note)| all.see(span, note))
    }

    fn two_skip_sets(&self, item: Item, rival: Option<Item>) -> Finding {
        let (at, error) = (self.at(item), |message| Finding::error(Code::InconsistentSkip, self.place(item), message));
        let Some(rival) = rival else {
            return error(format!(
                "two skip sets apply after {at}, since rules with different `@skip` sets expect it at the same point"
            ));
        };
        let message = format!(
            "two skip sets apply at once: one at {at} and another at {}; a rule with its own `@skip` must end clearly",
            self.at(rival)
        );
        error(message).see(self.place(rival), "skips differently here")
    }

    /// Blames the entry of a `@skip` set that can end with one of the items.
    fn unclear_end(&self, item: Item, rival: Option<Item>) -> Option<Finding> {
        let grammar = &self.input.grammar;
        let entries = self.spec.skip_sets.iter().flatten().flat_map(|&rule| &grammar.rules[rule].productions);
        let finished = [Some(item), rival].into_iter().flatten().filter(|&item| self.input.items.next(item).is_none());
        let (last, &entry) = finished
            .cartesian_product(entries)
            .find(|&(last, &entry)| self.input.lhs(last).is_some_and(|rule| self.can_end(entry, rule)))?;
        let other = if last == item { rival } else { Some(item) };
        let going_on = other.map(|other| format!(" with {}", self.at(other))).unwrap_or_default();
        let message = format!(
            "the skipped `{}` has no clear end: it may end at {} or go on{going_on}; end it with a token of its own",
            phrase::right_side(grammar, entry),
            self.at(last),
        );
        let finding =
            Finding::error(Code::InconsistentSkip, self.snapshot.span(grammar.productions[entry].site), message);
        let finding = finding.see(self.place(last), "it may end here");
        Some(other.into_iter().fold(finding, |all, other| all.see(self.place(other), "or go on here")))
    }

    fn can_end(&self, production: ProductionId, wanted: RuleId) -> bool {
        let grammar = &self.input.grammar;
        let (mut pending, mut seen) = (vec![production], FxHashSet::default());
        while let Some(production) = pending.pop() {
            let last = grammar.rhs(production).last().and_then(|symbol| symbol.rule());
            pending.extend(
                last.filter(|&rule| seen.insert(rule)).iter().flat_map(|&rule| &grammar.rules[rule].productions),
            );
        }
        seen.contains(&wanted)
    }
}
