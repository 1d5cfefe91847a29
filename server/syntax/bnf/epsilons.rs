//! The ways in which people write the empty string.

use super::{literal, names};
use crate::syntax::source::{Source, is_name_character};

/// Letters that look like an epsilon. They are empty wherever they stand.
const EPSILONS: &[&str] =
    &["ε", "ϵ", "𝜀", "𝜖", "𝛆", "𝜺", "𝝐", "𝛜", "ɛ", "Ɛ", "ℇ", "є", "Є", "ԑ", "ϵ", "\\epsilon", "\\varepsilon"];
/// Empty unless the file also uses them as symbols, in any case and with or without angles.
const WORDS: &[&str] = &[
    "epsilon",
    "eps",
    "lambda",
    "empty",
    "λ",
    "Λ",
    "𝜆",
    "∈",
    "ε",
    "\\lambda",
    "\\l",
    "\\e",
    "empty string",
    "empty-string",
    "empty_string",
    "épsilon",
    "rien",
    "vide",
    "vacio",
    "vacío",
    "vacia",
    "vacía",
    "nada",
    "vazio",
    "vazia",
    "vuoto",
    "leer",
    "leeg",
    "pusty",
    "puste",
    "prazno",
    "пусто",
    "κενό",
    "kosong",
    "boş",
    "空",
    "空串",
];
/// What people type when they cannot type `ε`. At most one is taken, and only if nothing better is there.
pub const STAND_INS: &[&str] =
    &["#", "$", "~", "@", "^", "&", "!", "e", "€", "£", "î", "Ø", "∅", "ø", "§", "ξ", "Ε", "э", "`", "ƛ"];
/// Stand-ins that are real symbols more often than not.
pub const UNLIKELY: &[&str] = &["E", "_", "null", "NULL", "nil", "NIL", "none", "nothing", "*", "-", "?"];

#[inline]
pub fn is_epsilon(text: &str) -> bool {
    !text.starts_with(|first: char| first.is_ascii_alphanumeric()) && EPSILONS.contains(&text)
}

pub fn is_known(text: &str) -> bool {
    let core = names::core(text);
    core.len() <= 14 && (is_epsilon(core) || WORDS.iter().any(|word| word.eq_ignore_ascii_case(core)))
}

pub fn may_stand_in(sign: &str) -> bool {
    STAND_INS.contains(&sign) || UNLIKELY.contains(&sign) || is_known(sign)
}

/// A file that quotes every terminal may quote its `E` too.
pub fn may_stand_in_quotes(literal: &str) -> bool {
    let inside = literal::unquoted(literal);
    ["e", "E"].contains(&inside) || is_known(inside)
}

/// The end of `[empty]`, `*empty*` or `(EMPTY)`.
pub fn decorated_end(source: &Source, at: usize) -> Option<usize> {
    let closer = match source.char_at(at)? {
        '[' => ']',
        '(' => ')',
        other => other,
    };
    let end = source.skip(at + 1, is_name_character);
    let is_word =
        ["empty", "epsilon", "vazio", "vide"].iter().any(|word| word.eq_ignore_ascii_case(&source.text[at + 1..end]));
    (is_word && source.from(end).starts_with(closer)).then_some(end + 1)
}
