//! The wording of what Lezer's tokenizer cannot do.

use rustc_hash::FxHashSet;

use super::lr::span;
use crate::analysis::Lr;
use crate::analysis::lezer::Fault;
use crate::analysis::lr::Item;
use crate::document::Snapshot;
use crate::finding::{Code, Finding};
use crate::grammar::{Generator, TerminalId};
use crate::render::phrase;

pub fn report(snapshot: &Snapshot, lr: &Lr, found: &mut Vec<Finding>) {
    let Generator::Lezer(spec) = &snapshot.model().generator else { return };
    let input = snapshot.analysis().bottom_up();
    let name = |terminal: TerminalId| phrase::terminals(&input.grammar, &[terminal], "");
    let place = |item: Item| span(snapshot, item, true);
    let at = |item: Item| format!("`{}`", phrase::item(input, item));
    let definition = |terminal: TerminalId| spec.tokens.site(terminal).map(|site| snapshot.span(site));
    // One unclear end shows in several states, and is one fault.
    let home =
        |item: Item| input.items.production(item).map(|production| input.grammar.home(input.grammar.lhs(production)));
    let mut rivals = FxHashSet::default();
    let faults = lr.faults.iter().filter(|fault| match **fault {
        Fault::InconsistentSkip { item, rival } => {
            let [one, other] = [home(item), home(rival.unwrap_or(item))];
            rivals.insert((one.min(other), one.max(other)))
        }
        _ => true,
    });
    found.extend(faults.map(|fault| match *fault {
        Fault::InconsistentSkip { item, rival: Some(rival) } => {
            let message = format!("two skip sets apply at once: one at {} and another at {}; a rule with its own `@skip` must end clearly", at(item), at(rival));
            Finding::error(Code::InconsistentSkip, place(item), message).see(place(rival), "skips differently here")
        }
        Fault::InconsistentSkip { item, rival: None } => {
            Finding::error(Code::InconsistentSkip, place(item), format!("two skip sets apply after {}, since rules with different `@skip` sets expect it at the same point", at(item)))
        }
        Fault::SkippedAndExpected { terminal, item } => {
            Finding::error(Code::InconsistentSkip, place(item), format!("{} is expected at {}, but `@skip` would drop it there", name(terminal), at(item)))
        }
        Fault::LocalWithOther { local, other, item } => {
            let message = format!("the local token {} is expected at {}, where {} may come too; a local group must be alone, with `@skip {{}}`", name(local), at(item), name(other));
            definition(other).into_iter().fold(Finding::error(Code::InvalidToken, place(item), message), |finding, span| finding.see(span, "not of the local group"))
        }
        Fault::Overlapping { ref overlap, item } => {
            let [one, other] = overlap.tokens.map(name);
            let overlap_is = match &overlap.examples {
                None => format!("`@conflict` keeps {one} and {other} apart"),
                Some([first, second]) if first == second => format!("{one} and {other} both match {first:?}"),
                Some([first, second]) => format!("{one} and {other} overlap, as {first:?} and {second:?}"),
            };
            let context = item.map_or_else(|| "they are in one local group".to_owned(), |item| format!("both can come next at {}", at(item)));
            let advice = if overlap.examples.is_some() { "; put them in order with a `@precedence` among the tokens" } else { "" };
            // A token with a rule of its own is a better place than some use of a literal.
            let mut spans: Vec<_> = overlap.tokens.iter().filter_map(|&token| definition(token)).collect();
            spans.sort_by_key(|span| (snapshot.text[span.clone()].starts_with(['"', '\'']), std::cmp::Reverse(span.start)));
            let finding = Finding::error(Code::OverlappingTokens, spans.first().cloned().unwrap_or_default(), format!("{overlap_is}, and {context}{advice}"));
            let related = spans.into_iter().skip(1).map(|span| (span, "the other token")).chain(item.map(|item| (place(item), "both can come here")));
            related.fold(finding, |finding, (span, note)| finding.see(span, note))
        }
    }));
}
