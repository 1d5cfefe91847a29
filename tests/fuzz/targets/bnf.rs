#![no_main]

libfuzzer_sys::fuzz_target!(|text: &str| server::every_feature_answers(server::Dialect::Bnf, text));
