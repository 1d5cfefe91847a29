//! Which signs among a rule's raw tokens look like EBNF operators, whatever the file's notation.

use super::scan::{Raw, RawKind};

pub fn significant<'a>(tokens: &'a [Raw<'a>]) -> Vec<&'a Raw<'a>> {
    let mut kept = Vec::with_capacity(tokens.len());
    kept.extend(tokens.iter().filter(|token| !token.is_trivia()));
    kept
}

pub fn touches(one: &Raw, other: &Raw) -> bool {
    one.end() == other.start
}

pub fn is_operand(token: &Raw) -> bool {
    token.is_symbol() || token.is_any_of(")]}")
}

/// Whether the token at `index` is a `?`, `*` or `+` that hangs on what is before it, and on nothing after it.
pub fn is_attached_quantifier(tokens: &[&Raw], index: usize) -> bool {
    let token = tokens[index];
    let stands_free = tokens.get(index + 1).is_none_or(|next| !touches(token, next) || next.is_any_of("|)]};.,"));
    let ends_part = tokens.get(index + 1).is_none_or(|next| next.is_any_of(")]}"));
    let before = index.checked_sub(1).map(|before| tokens[before]);
    // `R -> R ?` describes regular expressions.
    let is_letter = |before: &Raw| before.kind == RawKind::Word && before.text.len() == 1;
    let hangs_on = |before: &Raw| match token.sign() {
        Some('?') => {
            (touches(before, token) && (stands_free || before.is_any_of(")]"))) || (ends_part && !is_letter(before))
        }
        _ => touches(before, token) && stands_free,
    };
    token.is_any_of("?*+") && before.is_some_and(|before| is_operand(before) && hangs_on(before))
}

/// Whether the token at `index` is the number of ISO's `3 * item`.
pub fn is_count(tokens: &[&Raw], index: usize) -> bool {
    let has_item = tokens.get(index + 2).is_some_and(|item| item.is_symbol() || item.is_any_of("([{"));
    has_item && tokens[index + 1].is_any_of("*") && tokens[index].text.parse::<u8>().is_ok()
}

/// A pair of matching brackets, by token index.
pub struct Bracketed {
    pub open: usize,
    pub close: usize,
    /// It holds a `|` with something on both sides, or has a quantifier after it.
    pub is_clear: bool,
}

/// The pairs among `tokens`, and whether every bracket is in one.
pub fn bracket_pairs(tokens: &[&Raw]) -> (Vec<Bracketed>, bool) {
    let mut open: Vec<(usize, Option<bool>)> = Vec::new();
    let (mut pairs, mut balanced) = (Vec::new(), true);
    for (index, token) in tokens.iter().enumerate() {
        match token.sign() {
            Some('(' | '[' | '{') => open.push((index, None)),
            Some('|') => {
                let is_solid =
                    |neighbour: Option<&&Raw>, edge: &str| neighbour.is_some_and(|token| !token.is_any_of(edge));
                if let Some((_, has_choice)) = open.last_mut() {
                    let between = is_solid(tokens.get(index - 1), "([{|") && is_solid(tokens.get(index + 1), ")]}|");
                    *has_choice = Some(has_choice.unwrap_or(true) && between);
                }
            }
            Some(close @ (')' | ']' | '}')) => {
                match open.pop_if(|(start, _)| tokens[*start].sign().map(closer) == Some(close)) {
                    Some((start, has_choice)) => {
                        let is_quantified = index + 1 < tokens.len() && is_attached_quantifier(tokens, index + 1);
                        pairs.push(Bracketed {
                            open: start,
                            close: index,
                            is_clear: has_choice == Some(true) || is_quantified,
                        });
                    }
                    None => balanced = false,
                }
            }
            _ => {}
        }
    }
    (pairs, balanced && open.is_empty())
}

pub fn closer(opener: char) -> char {
    match opener {
        '(' => ')',
        '[' => ']',
        _ => '}',
    }
}
