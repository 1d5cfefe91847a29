//! Names for new rules, in the manner of the names that the file has.

use rustc_hash::{FxHashMap, FxHashSet};

use super::conventions::Conventions;
use crate::document::Snapshot;
use crate::grammar::{RuleId, Written};
use crate::rewrite::operators::unquoted;
use crate::rewrite::{Fresh, Purpose, Rewrite};
use crate::syntax::bnf::Switch;

pub fn choose(snapshot: &Snapshot, rewrite: &Rewrite, conventions: &Conventions) -> FxHashMap<RuleId, String> {
    let rules = &snapshot.written().rules;
    let mut taken: FxHashSet<String> = snapshot.map().names.iter().map(|named| bare(&named.text).to_owned()).collect();
    let sample: Vec<&str> = rules.iter().take(300).map(|rule| bare(&rule.name)).collect();
    let standard_joiner = snapshot.parse.notation().and_then(|notation| notation.standard?.facts().joiner);
    let namer = Namer {
        joiner: standard_joiner
            .or(["_", "-", " "].into_iter().find(|joiner| sample.iter().any(|name| name.contains(joiner)))),
        is_camel: sample.iter().any(|name| has_hump(name)),
        has_primes: sample.iter().any(|name| name.ends_with('\'')),
        may_prime: conventions.primes,
        is_compact: snapshot.parse.notation().is_some_and(|notation| notation.has(Switch::Compact)),
        hides: snapshot.dialect().has_node_names,
    };
    // Where each stem's numbering stands, so that a thousand rules of one parent take a thousand tries.
    let mut tried: FxHashMap<(RuleId, String), usize> = FxHashMap::default();
    let name = |fresh: &Fresh| {
        let parent = &rules[fresh.parent].name;
        let stem = bare(parent);
        let word = word(snapshot.written(), fresh.purpose);
        let number = tried.entry((fresh.parent, word.clone())).or_default();
        let mut numbered = std::iter::repeat_with(|| {
            *number += 1;
            namer.numbered(stem, parent.starts_with('<'), fresh.purpose, &word, *number)
        });
        let traditional = namer.traditional(stem, fresh.purpose).filter(|name| taken.insert(name.clone()));
        let name =
            traditional.or_else(|| numbered.find(|name| taken.insert(name.clone()))).expect("numbers never run out");
        (fresh.rule, parent.replacen(stem, &name, 1))
    };
    rewrite.fresh.iter().map(name).collect()
}

fn bare(name: &str) -> &str {
    name.strip_prefix(['<', '⟨']).and_then(|name| name.strip_suffix(['>', '⟩'])).map_or(name, str::trim)
}

fn has_hump(name: &str) -> bool {
    name.chars().zip(name.chars().skip(1)).any(|(one, next)| one.is_lowercase() && next.is_uppercase())
}

fn word(written: &Written, purpose: Purpose) -> String {
    let word = match purpose {
        Purpose::Before(token) => return token_word(unquoted(&written.terminals[token].name)),
        Purpose::Others => "other",
        Purpose::Marker => "action",
        Purpose::Tail => "tail",
        Purpose::Rest => "rest",
        Purpose::NonEmpty => "nonempty",
        Purpose::List => "list",
        Purpose::Optional => "opt",
        Purpose::Part => "part",
        Purpose::Layer { .. } => "",
        Purpose::Matched => "matched",
        Purpose::Unmatched => "unmatched",
    };
    word.to_owned()
}

fn token_word(token: &str) -> String {
    const SIGNS: &[(&str, &str)] =
        &[(",", "comma"), (";", "semicolon"), (":", "colon"), (".", "dot"), ("|", "bar"), ("\\n", "newline")];
    let sign = SIGNS.iter().find(|sign| sign.0 == token).map(|sign| sign.1.to_owned());
    let letters =
        token.rsplit('_').next().filter(|own| !own.is_empty() && own.chars().all(|own| own.is_ascii_alphabetic()));
    sign.or(letters.map(str::to_lowercase)).unwrap_or("more".to_owned())
}

struct Namer {
    /// What the file puts between the words of a name.
    joiner: Option<&'static str>,
    is_camel: bool,
    has_primes: bool,
    may_prime: bool,
    is_compact: bool,
    /// A capital would add a node to the tree.
    hides: bool,
}

impl Namer {
    /// The names that textbooks give to the two tightest layers, and to the two kinds of statement.
    fn traditional(&self, stem: &str, purpose: Purpose) -> Option<String> {
        let is_letter = stem.chars().count() == 1;
        let word = match purpose {
            Purpose::Layer { tighter: 0 } => "factor",
            Purpose::Layer { tighter: 1 } => "term",
            Purpose::Matched if is_letter => "matched",
            Purpose::Unmatched if is_letter => "unmatched",
            _ => return None,
        };
        Some(self.hidden(cased_like(stem, if is_letter { &word[..1] } else { word })))
    }

    fn numbered(&self, stem: &str, is_angled: bool, purpose: Purpose, word: &str, number: usize) -> String {
        let is_textbook = self.is_compact || (stem.trim_end_matches('\'').chars().count() <= 2 && !is_angled);
        let continues = matches!(purpose, Purpose::Tail | Purpose::Rest);
        if self.may_prime && continues && (self.has_primes || is_textbook) && number + stem.matches('\'').count() <= 3 {
            return format!("{stem}{}", "'".repeat(number));
        }
        // Where symbols run together, `A1` could be `A` and `1`.
        if self.is_compact
            && let Some(letter) = ('A'..='Z').rev().nth(number - 1)
        {
            return letter.to_string();
        }
        let stem = stem.trim_end_matches('\'');
        if self.is_compact || word.is_empty() || (is_textbook && self.may_prime && continues) {
            return self.hidden(format!("{stem}{}", number + usize::from(word.is_empty())));
        }
        let shorter = ["tail", "rest"].iter().find_map(|old| stem.strip_suffix(&self.suffix(stem, is_angled, old)));
        let stem = shorter.filter(|rest| continues && !rest.is_empty()).unwrap_or(stem);
        let number = if number > 1 { number.to_string() } else { String::new() };
        self.hidden(format!("{stem}{}{number}", self.suffix(stem, is_angled, word)))
    }

    fn suffix(&self, stem: &str, is_angled: bool, word: &str) -> String {
        let own_joiner = ["_", "-", " "].into_iter().find(|joiner| stem.contains(joiner));
        let is_shouted = stem.chars().count() > 1 && !stem.contains(char::is_lowercase);
        let is_camel = has_hump(stem)
            || self.hides
            || (self.joiner.is_none() && (self.is_camel || stem.starts_with(char::is_uppercase)));
        match own_joiner {
            None if is_camel && !is_shouted => cased_like("Aa", word),
            _ => {
                let joiner = own_joiner
                    .or(self.joiner.filter(|joiner| is_angled || *joiner != " "))
                    .unwrap_or(if is_angled && !is_shouted { "-" } else { "_" });
                format!("{joiner}{}", if is_shouted { word.to_uppercase() } else { word.to_owned() })
            }
        }
    }

    fn hidden(&self, name: String) -> String {
        let mut characters = name.chars();
        match characters.next() {
            Some(first) if self.hides => first.to_lowercase().chain(characters).collect(),
            _ => name,
        }
    }
}

fn cased_like(model: &str, word: &str) -> String {
    match (model.starts_with(char::is_uppercase), model.contains(char::is_lowercase)) {
        (false, _) => word.to_owned(),
        (true, false) => word.to_uppercase(),
        (true, true) => word[..1].to_uppercase() + &word[1..],
    }
}
