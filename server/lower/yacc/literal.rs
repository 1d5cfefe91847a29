//! What a C literal stands for.

pub fn number(literal: &str) -> Option<usize> {
    match literal.strip_prefix("0x").or(literal.strip_prefix("0X")) {
        Some(digits) => usize::from_str_radix(digits, 16).ok(),
        None => literal.parse().ok(),
    }
}

pub fn value(literal: &str) -> String {
    crate::syntax::bnf::unescaped(literal, unescape)
}

/// The character that the text after a backslash means, and how much of that text it takes.
pub fn unescape(escape: &str) -> (Option<char>, usize) {
    let number = |skip: usize, radix: u32, most: usize| {
        let digits = escape[skip..].chars().take(most).take_while(|digit| digit.is_digit(radix)).count();
        (u32::from_str_radix(&escape[skip..skip + digits], radix).ok().and_then(char::from_u32), skip + digits)
    };
    match escape.chars().next() {
        None => (None, 0),
        Some('0'..='7') => number(0, 8, 3),
        Some('x' | 'U') => number(1, 16, 8),
        Some('u') => number(1, 16, 4),
        Some(letter) => {
            (Some("abtnvfr".find(letter).map_or(letter, |index| char::from(7 + index as u8))), letter.len_utf8())
        }
    }
}
