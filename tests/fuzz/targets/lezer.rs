#![no_main]

libfuzzer_sys::fuzz_target!(|text: &str| {
    // Only content selects this dialect.
    server::every_feature_answers(server::Dialect::Lezer, &format!("@precedence {{}}\n{text}"));
});
