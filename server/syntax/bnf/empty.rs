//! Which words and signs stand for the empty string in a file. No choice here changes how the rest is read, so it is
//! made once, for the best notation, in the units of the score.

use indexmap::IndexMap;
use rustc_hash::{FxHashMap, FxHashSet};

use super::compact;
use super::epsilons::{STAND_INS, UNLIKELY, is_known};
use super::score::{Shares, Totals};
use super::share::{Company, Count, Counts, Role};

/// A word that may mean "empty", with how much better the grammar is if it does.
pub struct Marker<'a> {
    pub text: &'a str,
    pub gain: i32,
}

/// What is known of a word that is an alternative to itself somewhere.
#[derive(Default)]
struct Sightings<'a> {
    text: &'a str,
    /// The rules in which it is.
    alone: Vec<u64>,
    listed: i32,
    in_sequence: i32,
}

/// The words that are sure to be empty, or else the likeliest stand-in.
pub fn markers<'a>(text: &'a str, shares: &Shares, totals: &Totals) -> Vec<Marker<'a>> {
    let mut words: IndexMap<u64, Sightings, rustc_hash::FxBuildHasher> = IndexMap::default();
    let mentions =
        || shares.iter().flat_map(|&(at, share)| share.mentions.iter().map(move |mention| (at, share, mention)));
    for (at, _, mention) in mentions() {
        if let Role::Symbol { company: Company::Alone | Company::Listed, .. } = mention.role {
            words
                .entry(mention.key)
                .or_insert_with(|| Sightings { text: &text[mention.span(at)], ..Sightings::default() });
        }
    }
    let mut rules: FxHashMap<u64, Counts> = FxHashMap::default();
    let mut declared = FxHashSet::default();
    for (_, share, mention) in mentions() {
        let Some(word) = words.get_mut(&mention.key) else { continue };
        match (mention.role, share.name) {
            (Role::Symbol { company: Company::Alone, .. }, Some(rule)) => {
                word.alone.push(rule.key);
                rules.entry(rule.key).or_default();
            }
            (Role::Symbol { company: Company::Listed, .. }, _) => word.listed += 1,
            (Role::Symbol { .. }, _) => word.in_sequence += 1,
            (Role::Declared, _) => drop(declared.insert(mention.key)),
            _ => {}
        }
    }
    for (at, name, share) in shares.iter().filter_map(|(at, share)| Some((*at, share.name?, share))) {
        if words.get(&name.key).is_some_and(|word| word.text == &text[name.span(at)] || !is_known(word.text)) {
            declared.insert(name.key);
        }
        rules.entry(name.key).and_modify(|counts| counts.add_all(&share.counts));
    }
    let terminals = || words.iter().filter(|(key, _)| !declared.contains(*key)).map(|(_, word)| word);

    let known = terminals().filter(|word| is_known(word.text));
    let markers: Vec<Marker> = known.map(|word| Marker { text: word.text, gain: known_gain(word) }).collect();
    let has_empties = totals.counts.of(Count::BlankAlternatives) + totals.counts.of(Count::WrittenEmpties) > 0;
    if has_empties || markers.iter().any(|marker| marker.gain > 0) {
        return markers;
    }
    let stand_ins = terminals().filter(|word| word.in_sequence == 0 && !is_known(word.text));
    let candidates = stand_ins.map(|word| Marker { text: word.text, gain: stand_in_gain(word, &rules) });
    let best = candidates.rev().max_by_key(|marker| marker.gain);
    markers.into_iter().chain(best).collect()
}

/// `lambda x . term` makes `lambda` a keyword.
fn known_gain(word: &Sightings) -> i32 {
    match word.in_sequence {
        0 => 100,
        _ if word.text.eq_ignore_ascii_case("epsilon") => 100,
        uses => 10 * word.alone.len() as i32 - 25 * uses.min(3),
    }
}

/// The empty string is how a list ends, and it is no choice if it is the only alternative of its rule.
fn stand_in_gain(word: &Sightings, rules: &FxHashMap<u64, Counts>) -> i32 {
    let is_usual = STAND_INS.contains(&word.text);
    let is_unlikely = UNLIKELY.contains(&word.text)
        || ["<null>", "<nil>", "<e>", "<E>"].contains(&word.text)
        || word.text.to_lowercase().contains("empty");
    let could_be_word = word.text.chars().count() > 2
        && word.text.chars().all(char::is_alphabetic)
        && !compact::WHOLE_WORDS.contains(&word.text.to_lowercase().as_str());
    let is_quoted = word.text.starts_with(['\'', '"']);
    let evidence = |rule: &u64| {
        let [all, recursive, tails] = [Count::Alternatives, Count::RecursiveAlternatives, Count::TailAlternatives]
            .map(|count| rules[rule].of(count));
        match all {
            1 if word.text != "#" => -10,
            1 => 10,
            _ if tails + 1 == all => 30,
            _ if !is_usual && !is_unlikely && !is_quoted => 0,
            _ if recursive + 1 == all => 30,
            _ => 10,
        }
    };
    let rarity = match (is_usual, is_unlikely, could_be_word) {
        (true, ..) => 0,
        (_, true, _) => 20,
        _ if is_quoted => 45,
        (_, _, true) => 60,
        _ => return i32::MIN,
    };
    word.alone.iter().map(evidence).sum::<i32>() - 20 * word.listed - rarity
}
