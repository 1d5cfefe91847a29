//! Files that run symbols together, as in `S->aSb|ε`.

use super::names::is_prime;

/// Terminals that textbooks leave whole among single letters.
pub const WHOLE_WORDS: &[&str] = &[
    "identifier",
    "epsilon",
    "integer",
    "number",
    "lambda",
    "return",
    "string",
    "const",
    "digit",
    "false",
    "float",
    "ident",
    "print",
    "while",
    "begin",
    "empty",
    "else",
    "then",
    "true",
    "char",
    "and",
    "end",
    "eof",
    "eps",
    "for",
    "int",
    "not",
    "num",
    "var",
    "do",
    "id",
    "if",
    "or",
];

/// `S`, `E'`, `A1`, `T_2`.
pub fn is_one_letter(name: &str) -> bool {
    let mut characters = name.chars();
    characters.next().is_some_and(char::is_alphabetic)
        && characters.all(|rest| rest.is_numeric() || rest == '_' || is_prime(rest))
}

/// Whether a run of letters reads as a word of a language, rather than as a string over an alphabet.
fn is_word(run: &str) -> bool {
    let has_vowel = run.contains(['a', 'e', 'i', 'o', 'u']);
    let is_lower = run.chars().skip(1).all(|letter| letter.is_lowercase() || letter == '_');
    let late_letters = run.chars().filter(|letter| ('i'..='w').contains(letter)).count();
    let long_enough = run.len() > if run.starts_with(char::is_uppercase) { 3 } else { 2 };
    WHOLE_WORDS.iter().any(|word| word.eq_ignore_ascii_case(run))
        || (long_enough && is_lower && has_vowel && late_letters > 1)
}

/// How strongly `word` suggests that the file is compact.
pub fn weight(word: &str, rules: &[String]) -> u32 {
    let parts = split(word, rules);
    let named = parts.iter().filter(|part| rules.iter().any(|rule| rule == *part)).count();
    let is_shouted = word.chars().count() > 2 && word.chars().all(|letter| letter.is_uppercase() || letter == '_');
    let is_keyword = |length: usize| length > 3 && (named < length || is_word(word));
    match parts.len() {
        length if length == 1 || named == 0 || (is_shouted && (2 * named <= length || is_keyword(length))) => 0,
        length if named == length => 5,
        _ => 2,
    }
}

/// The symbols of a run. `rules` has the longest names first.
pub fn split<'a>(run: &'a str, rules: &[String]) -> Vec<&'a str> {
    let rule_at = |rest: &str| rules.iter().find(|rule| rest.starts_with(rule.as_str())).map(String::len);
    let only_rules = run.chars().all(|letter| rule_at(letter.encode_utf8(&mut [0; 4])).is_some());
    if is_word(run) && !only_rules {
        return vec![run];
    }
    let mut parts = Vec::new();
    let mut rest = run;
    while let Some(first) = rest.chars().next() {
        let word = WHOLE_WORDS.iter().find(|word| rest.starts_with(**word)).map(|word| word.len());
        let length = rule_at(rest).or(word).unwrap_or(first.len_utf8());
        let (part, after) = rest.split_at(rest.len() - rest[length..].trim_start_matches(is_prime).len());
        parts.push(part);
        rest = after;
    }
    parts
}

pub fn longest_first(names: &[&str]) -> Vec<String> {
    let mut names: Vec<String> = names.iter().map(|name| (*name).to_owned()).collect();
    names.sort_by(|one, other| other.len().cmp(&one.len()).then(one.cmp(other)));
    names.dedup();
    names
}
