#![no_main]

libfuzzer_sys::fuzz_target!(|text: &str| {
    // Only content selects this dialect.
    grammar_ls::internals::every_feature_answers("lezer", &format!("@precedence {{}}\n{text}"));
});
