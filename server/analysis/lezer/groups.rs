//! Lezer's limit on token groups. States can share a tokenizer unless one reads a token that overlaps one of the other.
//!
//! The generator puts each state into the first group that it fits, so its count depends on its own order of states.
//! States that all exclude one another need a group each in any order.

use itertools::Itertools;

use super::Fault;
use crate::grammar::{TerminalId, TerminalSet};

pub const MOST_GROUPS: usize = 16;

/// `exclusive` has each pair with whether one token merely starts the other, which excludes only at times.
pub fn check(read: &[TerminalSet], exclusive: &[([TerminalId; 2], bool)], local_groups: usize) -> Option<Fault> {
    let parts = |[one, other]: [TerminalId; 2], left: &TerminalSet, right: &TerminalSet| {
        (left.contains(one) && right.contains(other)) || (left.contains(other) && right.contains(one))
    };
    let mut groups: Vec<TerminalSet> = Vec::new();
    for live in read {
        match groups.iter().position(|group| !exclusive.iter().any(|own| parts(own.0, group, live))) {
            Some(index) => groups[index].add_all(live),
            None => groups.push(live.clone()),
        }
        if groups.len() + local_groups > MOST_GROUPS {
            let sure = exclusive.iter().filter(|own| !own.1).collect_vec();
            let mut apart: Vec<&TerminalSet> = Vec::new();
            for live in
                read.iter().filter(|live| sure.iter().any(|own| own.0.iter().any(|&token| live.contains(token))))
            {
                if apart.len() <= MOST_GROUPS
                    && apart.iter().all(|other| sure.iter().any(|own| parts(own.0, other, live)))
                {
                    apart.push(live);
                }
            }
            let tokens = exclusive.iter().find(|own| parts(own.0, &groups[0], live)).or(exclusive.first())?.0;
            return Some(Fault::TooManyGroups { is_sure: apart.len() + local_groups > MOST_GROUPS, tokens });
        }
    }
    None
}
