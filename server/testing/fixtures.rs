//! Snapshots and settings for unit tests.

use std::sync::Arc;

use crate::document::{Options, Snapshot};
use crate::finding::Finding;
use crate::findings::{Stage, findings};
use crate::settings::Settings;

pub fn snapshot(text: &str) -> Arc<Snapshot> {
    Snapshot::of(text, Options::new(crate::dialect::hint("", ""), Settings::default()))
}

pub fn all_findings(snapshot: &Snapshot) -> Vec<Finding> {
    findings(snapshot, Stage::Examples).unwrap()
}

/// A fixture with `‸` for the cursor, or two round a selection.
pub fn with_cursor(fixture: &str) -> (Arc<Snapshot>, std::ops::Range<usize>) {
    let start = fixture.find('‸').unwrap();
    let end = fixture.replacen('‸', "", 1).find('‸').unwrap_or(start);
    (snapshot(&fixture.replace('‸', "")), start..end)
}

/// Property tests are seeded, so a failure comes back on every run. `PROPTEST_CASES` and `PROPTEST_RNG_SEED` try others.
/// Only with `ALL_CASES` set, as in CI, do they run all `count` cases, and otherwise a tenth.
pub fn cases(count: u32) -> proptest::test_runner::Config {
    let mut config = proptest::test_runner::Config { failure_persistence: None, ..Default::default() };
    if std::env::var_os("PROPTEST_CASES").is_none() {
        config.cases = if std::env::var_os("ALL_CASES").is_some() { count } else { count / 10 };
    }
    if std::env::var_os("PROPTEST_RNG_SEED").is_none() {
        config.rng_seed = proptest::test_runner::RngSeed::Fixed(1);
    }
    config
}
