//! Which signs among a rule's raw tokens look like EBNF operators, whatever the file's notation.

use super::raw::{Raw, RawKind};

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
    let stands_free = tokens.get(index + 1).is_none_or(|next| {
        !touches(token, next)
            || next.is_any_of("|)]};.,")
            || next.kind == RawKind::Angled && tokens[index.saturating_sub(1)].is_any_of(")]}")
    });
    let ends_part = tokens.get(index + 1).is_none_or(|next| next.is_any_of(")]}"));
    let before = index.checked_sub(1).map(|before| tokens[before]);
    // `R -> R ?` describes regular expressions.
    let is_letter = |before: &Raw| before.kind == RawKind::Word && before.text.len() == 1;
    let hangs_on = |before: &Raw| match token.sign() {
        Some('?') => {
            (touches(before, token) && (stands_free || before.is_any_of(")]"))) || (ends_part && !is_letter(before))
        }
        _ => touches(before, token) && (stands_free || before.kind == RawKind::Pattern),
    };
    token.is_any_of("?*+") && before.is_some_and(|before| is_operand(before) && hangs_on(before))
}

/// A pair of matching brackets, by token index.
pub struct Bracketed {
    pub open: usize,
    pub close: usize,
    /// No language has such a pair: it holds a choice, has a quantifier after it, or starts in the middle of a phrase.
    pub is_clear: bool,
    /// Both brackets touch what they hold.
    pub is_tight: bool,
}

/// The pairs among `tokens`, in the order in which they close.
pub fn bracket_pairs(tokens: &[&Raw]) -> Vec<Bracketed> {
    let mut open: Vec<(usize, Option<bool>)> = Vec::new();
    let mut pairs: Vec<Bracketed> = Vec::new();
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
                let Some((start, has_choice)) =
                    open.pop_if(|(start, _)| tokens[*start].sign().map(closer) == Some(close))
                else {
                    continue;
                };
                let is_quantified = tokens
                    .get(index + 1)
                    .is_some_and(|next| next.kind == RawKind::SuffixCount || is_attached_quantifier(tokens, index + 1));
                let opens_with_group = pairs.last().is_some_and(|inner| inner.open == start + 1 && inner.is_clear);
                let is_mid_phrase =
                    close != ')' && (starts_mid_phrase(tokens, start, index) || (close == ']' && opens_with_group));
                pairs.push(Bracketed {
                    open: start,
                    close: index,
                    is_clear: has_choice == Some(true) || is_quantified || is_mid_phrase,
                    is_tight: index > start + 1
                        && touches(tokens[start], tokens[start + 1])
                        && touches(tokens[index - 1], token),
                });
            }
            _ => {}
        }
    }
    pairs
}

/// `term { + term }`, `{ , id }` and `[ else stmt ]` are no program's brackets.
fn starts_mid_phrase(tokens: &[&Raw], open: usize, close: usize) -> bool {
    let (first, last) = (tokens[open + 1], tokens[close - 1]);
    let repeats_previous =
        tokens[open].is_any_of("{") && open > 0 && last.is_symbol() && last.text == tokens[open - 1].text;
    repeats_previous || first.is_any_of(",;+-*/=:") || first.text.eq_ignore_ascii_case("else")
}

pub fn closer(opener: char) -> char {
    match opener {
        '(' => ')',
        '[' => ']',
        _ => '}',
    }
}
