//! Which known name a mistyped one was meant to be.

fn core(name: &str) -> String {
    name.trim_matches(['<', '>']).to_lowercase().replace(['-', ' '], "_")
}

/// A bit for each ASCII letter that the name has.
fn letters(name: &str) -> u32 {
    name.bytes().filter(u8::is_ascii_alphabetic).fold(0, |all, letter| all | 1 << (letter.to_ascii_lowercase() - b'a'))
}

/// The closest candidate that differs only in case, or by one slip (two in a long name).
pub fn nearest<'a>(typed: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    const LONGEST: usize = 64;

    let typed_core = core(typed);
    let allowed = match typed_core.chars().count() {
        0..4 => 0,
        4..9 => 1,
        _ => 2,
    };
    // One slip adds a letter and drops a letter at most, which rules out most names at no cost.
    let typed_letters = letters(typed);
    let is_comparable = |candidate: &&str| {
        *candidate != typed
            && candidate.len() < LONGEST
            && candidate.len().abs_diff(typed.len()) < 5
            && (letters(candidate) ^ typed_letters).count_ones() as usize <= 2 * allowed
    };
    let distance = |candidate: &'a str| (strsim::osa_distance(&typed_core, &core(candidate)), candidate);
    let closest = candidates.into_iter().filter(is_comparable).map(distance).min_by_key(|(distance, _)| *distance);
    closest.filter(|(distance, _)| *distance <= allowed).map(|(_, candidate)| candidate)
}

/// The end of a message, empty if nothing is near.
pub fn did_you_mean<'a>(typed: &str, candidates: impl IntoIterator<Item = &'a str>) -> String {
    nearest(typed, candidates).map(|meant| format!("; did you mean `{meant}`?")).unwrap_or_default()
}

/// Whether two names that are near differ by a slip, and not as `item`, `items`, `<Item>` and `item2` do.
pub fn is_slip(typed: &str, meant: &str) -> bool {
    let [typed, meant] = [typed, meant].map(|name| core(name).replace(char::is_numeric, ""));
    !typed.starts_with(&meant) && !meant.starts_with(&typed)
}

/// Whether a terminal's name is a rule's with one letter wrong. `stmt` beside `stmts`, and `expr` beside `expr2`, are
/// how people name things.
pub fn is_one_slip(typed: &str, meant: &str) -> bool {
    let [typed, meant] = [typed, meant].map(|name| core(name).replace(|sign: char| !sign.is_alphabetic(), ""));
    let is_singular = meant.strip_suffix('s') == Some(&typed) && typed.len() < 12;
    strsim::osa_distance(&typed, &meant) == 1 && !is_singular
}
