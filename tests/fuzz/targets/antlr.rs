#![no_main]

libfuzzer_sys::fuzz_target!(|text: &str| grammar_ls::internals::every_feature_answers(
    "",
    &format!("grammar G;\n{text}")
));
