#![no_main]

libfuzzer_sys::fuzz_target!(|text: &str| {
    server::rewrites_keep_the_language(server::Dialect::Bnf, text, 3);
});
