#![no_main]

libfuzzer_sys::fuzz_target!(|input: &str| {
    // A grammar, then edits: each is a `§`, a character for the place, one for the length, and the new text.
    let mut parts = input.split('§');
    let text = parts.next().unwrap_or_default();
    let edit = |part: &str| {
        let mut characters = part.chars();
        Some((characters.next()? as usize * 5, characters.next()? as usize % 16, characters.collect()))
    };
    let edits: Vec<_> = parts.filter_map(edit).collect();
    grammar_ls::internals::reparse_equals_full_parse("bnf", text, &edits);
});
