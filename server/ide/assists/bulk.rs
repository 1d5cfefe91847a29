//! The preferred fix for many findings of one code at once. Trying a fix reads the whole file again, so thousands of
//! them cannot be tried one by one.

use super::{Assist, factor, recursion, small, unconflict};
use crate::finding::{Code, Finding};
use crate::ide::Snapshot;
use crate::rewrite::Style;
use crate::rewrite::layers::has_declared_operator;

pub fn can_take(snapshot: &Snapshot, finding: &Finding) -> bool {
    match finding.code {
        Code::DuplicateAlternative => true,
        Code::LeftRecursion | Code::CyclicRule => {
            recursion::rule_of(snapshot, finding).is_some_and(|rule| !has_declared_operator(snapshot.written(), rule))
        }
        Code::Ll1Conflict => factor::written_prefix(snapshot, finding).is_some(),
        Code::ShiftReduce => {
            super::fixers::restructures(snapshot) && unconflict::operator_rule(snapshot, finding).is_some()
        }
        _ => false,
    }
}

pub fn fix(snapshot: &Snapshot, findings: &[&Finding]) -> Option<Assist> {
    match findings.first()?.code {
        Code::DuplicateAlternative => small::remove_duplicates(snapshot, findings),
        Code::Ll1Conflict => factor::written_prefixes(snapshot, findings),
        Code::ShiftReduce => unconflict::layers_for_all(snapshot, findings),
        _ => {
            let rules: Vec<_> = findings.iter().filter_map(|finding| recursion::rule_of(snapshot, finding)).collect();
            recursion::remove(snapshot, &rules, Style::Rules)
        }
    }
}
