//! What must hold for any text at all. The property tests and the fuzz targets both check it.

use std::collections::BTreeSet;

use super::oracle::Oracle;
use crate::dialect::{Tokens, hint};
use crate::document::{Options, Snapshot};
use crate::findings::{Stage, findings};
use crate::fix::{quick_fixes, refactorings};
use crate::grammar::Symbol;
use crate::ide::{completion, format, highlight, hover, navigation, outline, rename};
use crate::settings::Settings;
use crate::syntax::Parser;
use crate::text::{Edit, apply};

fn boundary(text: &str, wanted: usize) -> usize {
    text.floor_char_boundary(wanted % (text.len() + 1))
}

/// Each edit is a place, a length and new text.
pub fn reparse_equals_full_parse(language: &str, text: &str, edits: &[(usize, usize, String)]) {
    let mut parser = Parser::new(hint("", language));
    let mut text = text.to_owned();
    assert_eq!(parser.parse(&text, None).root().to_string(), text);
    for (at, length, new) in edits {
        let start = boundary(&text, *at);
        let edit = Edit::replace(start..start + boundary(&text[start..], (*length).min(text.len() - start)), new);
        let before = std::mem::take(&mut text);
        text = apply(&before, std::slice::from_ref(&edit));
        let (incremental, full) =
            (parser.parse(&text, Some(&edit)), Parser::new(hint("", language)).parse(&text, None));
        assert_eq!(full.root().to_string(), text);
        assert_eq!(incremental.notation(), full.notation(), "{before:?} to {text:?}");
        assert!(
            incremental.root().green() == full.root().green(),
            "{before:?} to {text:?}: {:#?} {:#?}",
            incremental.root(),
            full.root()
        );
        assert_eq!(incremental.errors, full.errors, "{before:?} to {text:?}");
    }
}

/// Every feature answers, with places that are in the text.
pub fn every_feature_answers(language: &str, text: &str) {
    let snapshot = Snapshot::of(text, Options::new(hint("", language), Settings::default()));
    let is_in_text = |span: &std::ops::Range<usize>| assert!(text.get(span.clone()).is_some(), "{span:?} in {text:?}");
    for finding in findings(&snapshot, Stage::Examples).unwrap() {
        std::iter::once(&finding.span).chain(finding.related.iter().map(|related| &related.span)).for_each(is_in_text);
    }
    for offset in (0..=text.len()).step_by(1 + text.len() / 40).map(|offset| boundary(text, offset)) {
        hover::hover(&snapshot, offset, true).iter().for_each(|hover| is_in_text(&hover.span));
        completion::completions(&snapshot, offset).iter().for_each(|completions| is_in_text(&completions.span));
        outline::selections(&snapshot, offset)
            .iter()
            .chain(&navigation::definitions(&snapshot, offset))
            .for_each(is_in_text);
        rename::prepare(&snapshot, offset).iter().for_each(is_in_text);
    }
    outline::symbols(&snapshot).iter().for_each(|entry| is_in_text(&entry.whole));
    outline::folds(&snapshot).iter().for_each(|fold| is_in_text(&fold.span));
    highlight::highlights(&snapshot).iter().for_each(|highlight| is_in_text(&highlight.span));
    if let Ok(edits) = format::format(&snapshot) {
        let formatted = snapshot.after(&edits);
        assert_eq!(format::format(&formatted), Ok(Vec::new()), "formatting {:?} again", formatted.text);
    }
}

/// Every rewrite on offer has the sentences that the grammar had, by an oracle that shares nothing with the product's
/// own check. Returns how many there were.
pub fn rewrites_keep_the_language(language: &str, text: &str, longest: usize) -> usize {
    let snapshot = Snapshot::of(text, Options::new(hint("", language), Settings::default()));
    let found = findings(&snapshot, Stage::Conflicts).unwrap();
    let fixes = found.iter().take(6).flat_map(|finding| quick_fixes(&snapshot, finding));
    let places = snapshot.map().occurrences.iter().take(12).step_by(3);
    let fixes = fixes.chain(places.flat_map(|place| refactorings(&snapshot, &place.span)));
    let language = std::cell::LazyCell::new(|| sentences(&snapshot, longest));
    let mut rewrites = 0;
    for fix in fixes {
        let (title, after) = (fix.title(&snapshot), snapshot.after(fix.edits()));
        if fix.outcome().is_some_and(|outcome| !outcome.rules.is_empty()) {
            assert_eq!(sentences(&after, longest), *language, "{title}: {text:?} to {:?}", after.text);
            rewrites += 1;
        }
    }
    rewrites
}

/// A token with an alias goes by its first use, which a rewrite may move. Here it goes by its declaration.
fn sentences(snapshot: &Snapshot, longest: usize) -> BTreeSet<Vec<String>> {
    let mut grammar = crate::grammar::for_ll(snapshot.written());
    for named in &snapshot.map().names {
        if snapshot.dialect().tokens == Tokens::Declared
            && let Some(terminal) = named.symbol.and_then(Symbol::terminal)
        {
            grammar.terminals[terminal].name = named.text.clone();
        }
    }
    Oracle::of(&grammar).sentences(longest)
}
