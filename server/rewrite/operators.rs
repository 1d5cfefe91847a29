//! How operators usually rank, going by their signs or names.

use Associativity::{Left, Right};

use crate::grammar::{Associativity, Precedence};

/// Loosest first, as in mathematics and then as in C. Each level has a name, and the words that it is known by.
const LEVELS: &[(&str, Associativity, &str)] = &[
    (OPEN, Right, "let if λ \\ \\\\ lambda fun fn forall ∀ exists ∃ return yield throw raise print else then in"),
    ("sequence", Left, "; semi semicolon"),
    ("comma", Left, ", comma"),
    (ASSIGN, Right, "= := += -= *= /= %= <- assign"),
    ("ternary", Right, "? : question colon"),
    ("iff", Left, "<-> <=> ↔ ⇔ iff"),
    ("arrow", Right, "-> => → ⇒ implies arrow"),
    ("or", Left, "|| ∨ or lor"),
    ("and", Left, "&& ∧ and land"),
    (NOT, Right, "not ¬"),
    ("bitOr", Left, "| ∪ pipe bar bitor union"),
    ("bitXor", Left, "xor"),
    ("bitAnd", Left, "& ∩ amp bitand intersect"),
    ("equal", Left, "== != <> === !== ≠ eq ne neq equal equals notequal notequals"),
    ("compare", Left, "< > <= >= ≤ ≥ lt gt le ge leq geq less greater lesseq greatereq"),
    ("shift", Left, "<< >> shl shr lshift rshift"),
    ("plus", Left, "+ - − plus minus add sub dash"),
    ("times", Left, "* / % × ÷ · times star mul mult multiply div divide slash mod"),
    (UNKNOWN, Left, ""),
    (PREFIX, Right, "unary uminus uplus neg"),
    (ADJACENT, Left, "adjacent"),
    ("power", Right, "^ ** ↑ pow power caret"),
    ("member", Left, ". dot"),
    (POSTFIX, Left, ""),
];

pub const OPEN: &str = "open";
const ASSIGN: &str = "assign";
const NOT: &str = "not";
pub const UNKNOWN: &str = "operator";
pub const PREFIX: &str = "unary";
/// Operands side by side.
pub const ADJACENT: &str = "adjacent";
pub const POSTFIX: &str = "postfix";

pub fn level(name: &str) -> Precedence {
    at(LEVELS.iter().position(|level| level.0 == name).expect("the names above are in the table"))
}

fn at(index: usize) -> Precedence {
    Precedence { level: 1 + index as u32, associativity: LEVELS[index].1 }
}

pub fn level_name(level: u32) -> &'static str {
    LEVELS[level as usize - 1].0
}

pub fn unquoted(name: &str) -> &str {
    if name.chars().count() > 2 { name.trim_matches(['\'', '"', '‘', '’', '“', '”']) } else { name }
}

/// The level that a token is known on. Its name is matched without affixes such as `T_`.
pub fn known(name: &str) -> Option<Precedence> {
    let bare = unquoted(name).to_lowercase();
    let unprefixed = ["t_", "tk_", "tok_", "token_", "op_"].iter().find_map(|prefix| bare.strip_prefix(prefix));
    let stem = unprefixed.or(bare.strip_suffix("_op")).unwrap_or(&bare);
    LEVELS.iter().position(|level| level.2.split_whitespace().any(|word| word == stem)).map(at)
}

pub fn infix(name: &str) -> Precedence {
    let is_infix = |own: &Precedence| ![OPEN, NOT, PREFIX].contains(&level_name(own.level));
    known(name).filter(is_infix).unwrap_or(level(UNKNOWN))
}

/// The level of what `names` put before an operand. A sign or a cast binds tightly, and a phrase reaches as far right
/// as it can.
pub fn prefix(names: &[&str]) -> Precedence {
    let level_of = |name: Option<&&str>| Some(level_name(known(name?)?.level));
    let is_cast = names
        .first()
        .is_some_and(|first| ["(", "[", "<"].contains(&unquoted(first)) || first.to_lowercase().contains("par"));
    match level_of(names.first()) {
        Some(own @ (OPEN | NOT)) => level(own),
        _ if names.len() < 2 || is_cast => level(PREFIX),
        _ if level_of(names.last()) == Some(ASSIGN) => level(ASSIGN),
        _ => level(OPEN),
    }
}
