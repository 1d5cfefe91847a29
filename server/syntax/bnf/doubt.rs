//! How sure a reading is: the rivals that come close, and the signs that even the best reading is wrong.

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::classify::Lexeme;
use super::item::{self, Item};
use super::notation::{Heads, Notation};
use super::regions::Regions;
use super::score::{Shares, Totals};
use super::share::{Count, Mention, Role, Share};
use crate::syntax::Kind;
use crate::text::{Span, excerpt, line_end, line_start};

/// A rival whose score is within this of the best is as likely as not.
pub const CLOSE: u32 = 5;

/// Another way to read the file, which gives another grammar.
#[derive(Clone, Debug, PartialEq)]
pub struct Rival {
    /// How much worse its score is.
    pub margin: u32,
    /// The first text on which the two differ.
    pub span: Span,
    /// The reading that was taken, and this one.
    pub choices: [Choice; 2],
}

#[derive(Clone, Debug, PartialEq)]
pub struct Choice {
    /// What to write after `%notation` to have it.
    pub words: Vec<String>,
    /// The line in question, as it is then read.
    pub line: String,
}

/// Text that no reading makes sense of.
#[derive(Clone, Debug, PartialEq)]
pub struct Oddity {
    pub span: Span,
    pub complaint: String,
    /// How many items have one.
    pub count: usize,
}

/// The first item that two readings differ on, by its offset and state. One that is only half typed does not count.
pub fn first_difference(own: &Shares, other: &Shares) -> Option<(usize, u32)> {
    let rules = |shares: &'_ Shares<'_>| -> Vec<(usize, u64, u32, bool)> {
        let rules = shares.iter().filter(|(_, share)| share.name.is_some());
        rules.map(|(at, share)| (*at, share.fingerprint, share.state, share.unfinished > 0)).collect()
    };
    let (own, other) = (rules(own), rules(other));
    let pairs = own.iter().merge_join_by(&other, |one, other| one.0.cmp(&other.0));
    let differing = pairs.filter(|pair| pair.as_ref().both().is_none_or(|(one, other)| one.1 != other.1)).collect_vec();
    let is_unfinished = |pair: &itertools::EitherOrBoth<&(usize, u64, u32, bool)>| {
        pair.as_ref().both().is_some_and(|(one, other)| one.3 && other.3)
    };
    let first = differing.iter().find(|pair| differing.len() > 1 || !is_unfinished(pair))?;
    first.as_ref().left().or(first.as_ref().right()).map(|&&(at, _, state, _)| (at, state))
}

impl Rival {
    /// `item` is the offset and state of one on which the notations differ.
    pub fn new(regions: &Regions, notations: [&Notation; 2], item: (usize, u32), margin: u32) -> Rival {
        let text = regions.text;
        let items = notations.map(|notation| item::read(regions, item.0, item.1, notation));
        let parts = items.each_ref().map(|read| match &read.value {
            Item::Rule { head, lexemes, .. } => {
                Some((head, lexemes.iter().filter(|part| !part.kind.is_trivia()).collect_vec()))
            }
            _ => None,
        });
        let span = match &parts {
            [Some((head, own)), Some((_, other))] => {
                let shown = |parts: &[&Lexeme]| {
                    let telling = parts.iter().filter(|part| part.kind != Kind::Sign);
                    telling.map(|part| (part.kind, part.span.clone())).collect_vec()
                };
                let (own, other) = (shown(own), shown(other));
                let same = own.iter().zip(&other).take_while(|(one, other)| one == other).count();
                let differing =
                    own[same..].iter().chain(&other[same..]).map(|(_, span)| span).filter(|span| !span.is_empty());
                let first = differing.min_by_key(|span| (span.start, std::cmp::Reverse(span.end)));
                first.or(own.first().map(|(_, span)| span)).unwrap_or(&head.name).clone()
            }
            _ => item.0..item.0 + text[item.0..line_end(text, item.0)].trim_end().len(),
        };
        let line = |side: usize| match &parts[side] {
            Some((head, parts)) => as_read(text, &text[head.name.clone()], parts, &span, notations[side]),
            None => format!("skipped text (`{}`)", excerpt(&text[item.0..line_end(text, item.0)])),
        };
        let choices =
            [0, 1].map(|side| Choice { words: notations[side].words_against(notations[1 - side]), line: line(side) });
        Rival { margin, span, choices }
    }
}

/// The part of a rule round `span`, with every terminal sign in quotes and the empty string written out.
fn as_read(text: &str, name: &str, parts: &[&Lexeme], span: &Span, notation: &Notation) -> String {
    const AROUND: usize = 6;
    let here = parts.partition_point(|part| part.span.end <= span.start && part.span.start < span.start);
    let skips_first = notation.first_pipe == super::notation::FirstPipe::Ignored
        && parts.first().is_some_and(|first| first.kind == Kind::Pipe);
    let (first, last) = (here.saturating_sub(AROUND).max(usize::from(skips_first)), parts.len().min(here + AROUND));
    let mut words: Vec<String> = Vec::from_iter((first > usize::from(skips_first)).then(|| "…".to_owned()));
    for part in parts[first.min(last)..last].iter().filter(|part| !matches!(part.kind, Kind::Sign | Kind::Terminator)) {
        let own = excerpt(&text[part.span.clone()]);
        if part.kind == Kind::Pipe && words.last().is_none_or(|last| last == "|") {
            words.push("ε".to_owned());
        }
        match (part.kind, words.last_mut()) {
            (Kind::Quantifier, Some(last)) => {
                *last += if own.contains("opt") {
                    "?"
                } else if own == "..." {
                    "+"
                } else {
                    &own
                }
            }
            (Kind::Punctuation, _) => words.push(if own == "'" { "\"'\"".to_owned() } else { format!("'{own}'") }),
            (Kind::Pipe, _) => words.push("|".to_owned()),
            (Kind::Empty, _) => words.push("ε".to_owned()),
            _ => words.push(own),
        }
    }
    if words.last().is_none_or(|last| last == "|") && last == parts.len() {
        words.push("ε".to_owned());
    }
    words.extend((last < parts.len()).then(|| "…".to_owned()));
    format!("`{name} → {}`", words.join(" "))
}

/// What makes even the best reading implausible. One odd item is a slip or is being typed, so it takes several, and
/// a good part of the file.
pub fn oddity(text: &str, notation: &Notation, shares: &Shares, totals: &Totals) -> Option<Oddity> {
    let rules = totals.counts.of(Count::Rules) as usize;
    let first_rule = shares.iter().find(|(_, share)| share.name.is_some())?.0;
    if notation.heads == Heads::FirstWord {
        let complaint =
            "no arrow shows where a rule's name ends, or whether its words are a sequence or alternatives".to_owned();
        return Some(Oddity { span: first_rule..line_end(text, first_rule), complaint, count: rules });
    }
    let defined: FxHashSet<u64> = shares.iter().filter_map(|(_, share)| Some(share.name?.key)).collect();
    let symbols = || {
        let mentions = shares.iter().flat_map(|(_, share)| &share.mentions);
        mentions.filter(|mention| matches!(mention.role, Role::Symbol { .. }))
    };
    let undefined = std::cell::LazyCell::new(|| {
        symbols().map(|mention| mention.key).filter(|key| !defined.contains(key)).collect::<FxHashSet<u64>>()
    });
    let quoted = totals.counts.of(Count::QuotedSigns) + totals.counts.of(Count::QuotedWords);
    let is_mixed = totals.quotes_plain_signs() && 2 * quoted > totals.counts.of(Count::BareSigns) && notation.is_ebnf();
    let oddity_of = |&(at, share): &(usize, &Share)| -> Option<(Span, &'static str, usize)> {
        let placed = |span: &Span| at + span.start..at + span.end;
        let is_wanted = |mention: &&Mention| mention.role == Role::SkippedHead && undefined.contains(&mention.key);
        if share.mentions.iter().find(is_wanted).is_some() && share.mentions.len() > 1 {
            let line = line_start(text, at).max(at)..line_end(text, at);
            return Some((line, "`{}` seems to define a name that the rules use, but is skipped", 2));
        }
        let symptom = share.symptoms.iter().find_map(|(symptom, span)| Some((placed(span), symptom.complaint()?, 2)));
        let bare = if is_mixed { share.first_bare_sign.as_ref() } else { None };
        symptom.or(bare.map(|span| (placed(span), "`{}` is read as a terminal, although others are quoted", 1)))
    };
    let odd = shares.iter().filter_map(oddity_of).collect_vec();
    let weight: usize = odd.iter().map(|(_, _, weight)| weight).sum();
    let (span, complaint, _) = odd.iter().find(|(_, _, weight)| *weight > 1).or(odd.first())?;
    let complaint = complaint.replace("{}", &excerpt(&text[span.clone()]));
    (weight >= 5 && 2 * weight >= rules).then(|| Oddity { span: span.clone(), complaint, count: odd.len() })
}
