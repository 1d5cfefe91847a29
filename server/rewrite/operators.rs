//! How operators conventionally rank, going by their signs or names.

use Associativity::{Left, Right};

use crate::grammar::{Associativity, Precedence};

/// Loosest first, as in C and in mathematics. Token names are matched without prefixes such as `T_`.
const LEVELS: &[(Associativity, &[&str])] = &[
    (Left, &[";", "semi", "semicolon"]),
    (Left, &[",", "comma"]),
    (Right, &["=", ":=", "+=", "-=", "*=", "/=", "%=", "<-", "assign"]),
    (Right, &["?", ":", "question", "colon"]),
    (Right, &["->", "=>", "→", "implies", "arrow"]),
    (Left, &["||", "∨", "or", "lor"]),
    (Left, &["&&", "∧", "and", "land"]),
    (Left, &["|", "pipe", "bar", "bitor"]),
    (Left, &["xor"]),
    (Left, &["&", "amp", "bitand"]),
    (Left, &["==", "!=", "<>", "===", "!==", "≠", "eq", "ne", "neq", "equal", "equals", "notequal", "notequals"]),
    (
        Left,
        &[
            "<",
            ">",
            "<=",
            ">=",
            "≤",
            "≥",
            "lt",
            "gt",
            "le",
            "ge",
            "leq",
            "geq",
            "less",
            "greater",
            "lesseq",
            "greatereq",
        ],
    ),
    (Left, &["<<", ">>", "shl", "shr", "lshift", "rshift"]),
    (Left, &["+", "-", "−", "plus", "minus", "add", "sub", "dash"]),
    (
        Left,
        &["*", "/", "%", "×", "÷", "·", "times", "star", "mul", "mult", "multiply", "div", "divide", "slash", "mod"],
    ),
    (Right, &["^", "**", "↑", "pow", "power", "caret"]),
];

/// Above every infix operator.
pub const PREFIX: Precedence = Precedence { level: LEVELS.len() as u32 + 2, associativity: Right };
pub const POSTFIX: Precedence = Precedence { level: LEVELS.len() as u32 + 3, associativity: Left };

/// The usual place of an infix operator. One that is not known binds tighter than all that are.
pub fn conventional(name: &str) -> Precedence {
    let bare =
        if name.chars().count() > 2 { name.trim_matches(['\'', '"', '‘', '’', '“', '”']) } else { name }.to_lowercase();
    let unprefixed = ["t_", "tk_", "tok_", "token_", "op_"].iter().find_map(|prefix| bare.strip_prefix(prefix));
    let stem = unprefixed.or(bare.strip_suffix("_op")).unwrap_or(&bare);
    let index = LEVELS.iter().position(|(_, names)| names.contains(&stem));
    Precedence {
        level: 1 + index.unwrap_or(LEVELS.len()) as u32,
        associativity: index.map_or(Left, |index| LEVELS[index].0),
    }
}

/// What to call a level, where levels need names.
pub fn level_name(level: u32) -> &'static str {
    const NAMES: [&str; LEVELS.len() + 3] = [
        "sequence", "comma", "assign", "ternary", "arrow", "or", "and", "bitOr", "bitXor", "bitAnd", "equal",
        "compare", "shift", "plus", "times", "power", "operator", "prefix", "postfix",
    ];
    NAMES.get(level as usize - 1).unwrap_or(&"operator")
}
