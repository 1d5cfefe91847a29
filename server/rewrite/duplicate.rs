//! Dropping alternatives that are written twice.

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::Rewrite;
use super::draft::{Draft, list_with};
use crate::analysis::Analysis;
use crate::grammar::{Alternative, RuleId, Site};

pub fn remove(analysis: &Analysis, duplicates: &[(RuleId, Site)]) -> Rewrite {
    let mut draft = Draft::new(analysis, 0);
    let sites: FxHashSet<Site> = duplicates.iter().map(|&(_, site)| site).collect();
    let is_duplicate = |alternative: &Alternative| sites.contains(&alternative.site);
    for rule in duplicates.iter().map(|&(rule, _)| rule).dedup() {
        while let Some(list) = list_with(draft.alternatives_mut(rule), &is_duplicate) {
            list.retain(|alternative| !is_duplicate(alternative));
        }
    }
    draft.finish()
}
