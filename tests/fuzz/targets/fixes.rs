#![no_main]

libfuzzer_sys::fuzz_target!(|text: &str| {
    grammar_ls::internals::rewrites_keep_the_language("bnf", text, 3);
});
