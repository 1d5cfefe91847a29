//! Dropping an alternative that is written twice.

use super::Rewrite;
use super::draft::{Draft, list_with};
use crate::analysis::Analysis;
use crate::grammar::{RuleId, Site};

pub fn remove(analysis: &Analysis, rule: RuleId, duplicate: Site) -> Option<Rewrite> {
    let mut draft = Draft::new(analysis, 0);
    let list = list_with(&mut draft.grammar.rules[rule].alternatives, &|alternative| alternative.site == duplicate)?;
    list.retain(|alternative| alternative.site != duplicate);
    Some(draft.finish())
}
