//! Which words and signs stand for the empty string in a file.

use std::sync::LazyLock;

use super::compact::is_one_letter;
use super::notation::Doubt;
use super::scan::Raw;

/// Letters that look like an epsilon. They are empty wherever they stand.
const EPSILONS: &[&str] =
    &["ε", "ϵ", "𝜀", "𝜖", "𝛆", "𝜺", "𝝐", "𝛜", "ɛ", "Ɛ", "ℇ", "є", "Є", "ԑ", "\\epsilon", "\\varepsilon"];
/// Empty unless the file also uses them as symbols.
const WORDS: &[&str] = &[
    "epsilon",
    "eps",
    "lambda",
    "empty",
    "λ",
    "𝜆",
    "∈",
    "<empty>",
    "<epsilon>",
    "<eps>",
    "<lambda>",
    "<ε>",
    "\\lambda",
    "\\l",
    "rien",
    "vacio",
    "vacío",
    "vazio",
    "空",
    "<空>",
    "\\e",
];
/// What people type when they cannot type `ε`. At most one is taken, and only if nothing better is there.
const STAND_INS: &[&str] = &["#", "$", "~", "@", "^", "&", "!", "e", "€", "£", "E", "_", "null", "NULL"];
/// Stand-ins that are real symbols more often than not, and so must end a list somewhere.
const UNLIKELY: &[&str] = &["E", "_", "null", "NULL"];

pub fn is_epsilon(text: &str) -> bool {
    EPSILONS.contains(&text)
}

fn is_word(text: &str) -> bool {
    text.len() <= 9 && (text == "Λ" || WORDS.iter().any(|word| word.eq_ignore_ascii_case(text)))
}

fn is_candidate(text: &str) -> bool {
    const EXPLICIT: &[&str] = &["''", "\"\"", "%empty", "Λ"];
    // Every symbol of a file is asked about, and its first byte rules out most.
    static CAN_START: LazyLock<[bool; 256]> = LazyLock::new(|| {
        let all = [EPSILONS, WORDS, STAND_INS, EXPLICIT].concat();
        std::array::from_fn(|byte| all.iter().any(|text| text.as_bytes()[0].eq_ignore_ascii_case(&(byte as u8))))
    });
    text.bytes().next().is_some_and(|first| CAN_START[usize::from(first)])
        && (is_epsilon(text) || is_word(text) || STAND_INS.contains(&text) || EXPLICIT.contains(&text))
}

/// One appearance of a possible marker.
#[derive(PartialEq)]
pub struct Sighting {
    text: Box<str>,
    company: Company,
}

#[derive(Clone, Copy, PartialEq)]
enum Company {
    /// Among other symbols.
    InSequence,
    /// An alternative to itself.
    Alone,
    /// Alone, as the only short way out of a rule that names itself.
    EndsList,
    /// Alone, but in a list of its like: `+ | - | !`, `c | d | e`.
    Listed,
}

impl Sighting {
    pub fn as_terminal(text: &str) -> Option<Sighting> {
        is_candidate(text).then(|| Sighting { text: text.into(), company: Company::InSequence })
    }
}

pub fn sightings(rule: &str, tokens: &[&Raw]) -> Vec<Sighting> {
    if !tokens.iter().any(|token| is_candidate(token.text)) {
        return Vec::new();
    }
    let alternatives: Vec<&[&Raw]> = tokens.split(|token| token.is_any_of("|/")).collect();
    let is_sign =
        |alternative: &[&Raw]| !alternative.is_empty() && alternative.iter().all(|token| token.sign().is_some());
    let lists_signs = alternatives.len() > 2 && alternatives.iter().all(|alternative| is_sign(alternative));
    let lists_letters = ["d", "f", "E"]
        .iter()
        .any(|letter| alternatives.iter().any(|one| matches!(one, [only] if only.text == *letter)))
        && alternatives.iter().all(|alternative| matches!(alternative, [only] if only.text.len() == 1));
    let names_rule = |token: &&Raw| token.text == rule || (is_one_letter(rule) && token.text.ends_with(rule));
    let is_list = tokens.iter().any(names_rule)
        && alternatives.iter().filter(|one| matches!(one, [only] if !names_rule(only))).count() == 1;
    let mut found = Vec::new();
    for (index, token) in tokens.iter().enumerate().filter(|(_, token)| is_candidate(token.text)) {
        // The `!` of `!=` is no symbol of its own.
        if token.sign().is_some()
            && tokens.get(index + 1).is_some_and(|next| next.start == token.end() && next.is_any_of("=&"))
        {
            continue;
        }
        let opens = index == 0
            || tokens[index - 1].is_any_of("|/")
            || (tokens[index - 1].is_any_of("([{") && is_word(token.text));
        let closes = tokens.get(index + 1).is_none_or(|next| {
            next.is_any_of("|/") || next.text == "%prec" || (next.is_any_of(")]}") && is_word(token.text))
        });
        let company = match opens && closes {
            true if lists_signs || lists_letters || is_among_letters(tokens, index) => Company::Listed,
            true if is_list => Company::EndsList,
            true => Company::Alone,
            false => Company::InSequence,
        };
        found.push(Sighting { text: token.text.into(), company });
    }
    found
}

/// Whether the token at `index` is a letter with `d |` before it, or with other letters on both sides.
fn is_among_letters(tokens: &[&Raw], index: usize) -> bool {
    let letter = |index: Option<usize>| {
        let lone = |&index: &usize| {
            let mut sides = index.checked_sub(1).into_iter().chain([index + 1]).filter_map(|side| tokens.get(side));
            sides.all(|side| side.is_any_of("|([{}])"))
        };
        tokens.get(index.filter(lone)?)?.text.parse::<char>().ok().filter(char::is_ascii_alphabetic)
    };
    let [before, own, after] = [index.checked_sub(2), Some(index), Some(index + 2)].map(letter);
    own.is_some() && before.is_some_and(|before| before.eq_ignore_ascii_case(&'d') || after.is_some())
}

/// What the rest of the file says about the rule in which a marker was seen.
pub struct Surroundings<'a> {
    /// Whether the text is a rule, or a letter in a run of symbols.
    pub is_symbol: &'a dyn Fn(&str) -> bool,
    /// Whether the rule has an alternative with a name in it, other than the marker. A list of operators has none.
    pub has_real_alternative: &'a dyn Fn(&str, &str) -> bool,
    pub has_blank_alternatives: bool,
}

/// The file's markers, from each sighting and the name of its rule.
pub fn decide(sightings: &[(&str, &Sighting)], file: &Surroundings, doubts: &mut Vec<Doubt>) -> Vec<String> {
    let mut texts: Vec<&str> = Vec::new();
    for (_, sighting) in sightings {
        if !texts.contains(&&*sighting.text) && !(file.is_symbol)(&sighting.text) {
            texts.push(&sighting.text);
        }
    }
    let of = |text: &str| sightings.iter().filter(|(_, sighting)| &*sighting.text == text).copied().collect::<Vec<_>>();
    let always_alone = |text: &str| of(text).iter().all(|(_, sighting)| sighting.company != Company::InSequence);
    let is_sure = |text: &&str| !STAND_INS.contains(text) && (!is_word(text) || always_alone(text));
    let sure: Vec<String> = texts.iter().copied().filter(is_sure).map(str::to_owned).collect();
    if !sure.is_empty() || file.has_blank_alternatives {
        return sure;
    }
    let score = |text: &str| {
        let counts = |(rule, sighting): &&(&str, &Sighting)| {
            sighting.company != Company::Listed && (text == "#" || (file.has_real_alternative)(rule, text))
        };
        if !STAND_INS.contains(&text) || !always_alone(text) {
            return 0;
        }
        let own = of(text);
        let count = own.iter().filter(counts).count();
        let ends_list = own.iter().any(|(_, sighting)| sighting.company == Company::EndsList);
        if !UNLIKELY.contains(&text) || ends_list || (text == "E" && count > 2) { count } else { 0 }
    };
    let best = texts
        .iter()
        .rev()
        .copied()
        .filter(|text| score(text) > 0)
        .max_by_key(|text| (!UNLIKELY.contains(text), score(text)));
    doubts.extend(best.filter(|text| score(text) < 3 || UNLIKELY.contains(text)).map(|text| Doubt {
        token: text.to_owned(),
        reading: format!("`{text}` is read as the empty string, since it always stands alone"),
        otherwise: "empty=none".to_owned(),
    }));
    best.map(str::to_owned).into_iter().collect()
}
