//! Settle an LR conflict by the few steps that let the parser decide later, or that leave it nothing to decide.

use itertools::Itertools;

use crate::analysis::lr::groups::ConflictGroup;
use crate::document::Snapshot;
use crate::finding::Cause;
use crate::fix::effects::if_it_helps;
use crate::fix::writer::code;
use crate::fix::{Fix, Rank};
use crate::grammar::{RuleId, Site};
use crate::render::phrase;
use crate::rewrite::Rewrite;
use crate::rewrite::postpone::{Law, Step, search};
use crate::text::counted;

/// Each cure that is written out costs a reading of the whole file.
const MOST_WRITTEN: usize = 8;

pub fn decision(snapshot: &Snapshot, group: &ConflictGroup) -> Option<Fix> {
    if group.cause.is_about_operators() || group.cause == Cause::DanglingElse {
        return None;
    }
    let (mut refused, mut written) = (None, 0);
    let take = |rewrite: &Rewrite, steps: &[Step]| {
        written += 1;
        match if_it_helps(snapshot, cure(snapshot, rewrite, steps)) {
            Some(fix) if fix.refusal().is_none() => return Some(Some(fix)),
            other => refused = refused.take().or(other),
        }
        (written == MOST_WRITTEN).then_some(None)
    };
    search(snapshot.analysis(), snapshot.algorithm(), group, &code::by_site(snapshot), take).flatten().or(refused)
}

fn cure(snapshot: &Snapshot, rewrite: &Rewrite, steps: &[Step]) -> Fix {
    let chunks = steps
        .chunk_by(|one, next| matches!([one.law, next.law], [Law::Inline, Law::Inline] | [Law::Drop(_), Law::Drop(_)]));
    let mut title = chunks.map(|alike| describe(snapshot, alike)).dedup().join(", then ");
    let gives_up_tree = steps.iter().any(|step| step.gives_up_tree);
    if !gives_up_tree && steps.iter().all(|step| step.law == Law::Inline) {
        title += ", so that the parser decides later";
    }
    let fix = Fix::rewriting(snapshot, title[..1].to_uppercase() + &title[1..], rewrite);
    let fix = if gives_up_tree { fix.noting("keeps one of two ways to derive some input") } else { fix };
    let fix = if steps.len() > 2 { fix.at_best(Rank::OnRequest) } else { fix };
    let is_node = |step: &Step| snapshot.written().rules[step.rule].name.starts_with(char::is_uppercase);
    if snapshot.dialect().has_node_names && steps.iter().any(is_node) {
        return fix.noting("changes the syntax tree").at_best(Rank::Other);
    }
    fix
}

fn describe(snapshot: &Snapshot, alike: &[Step]) -> String {
    let (written, Step { law, rule, .. }) = (snapshot.written(), alike[0]);
    let name = phrase::listed(
        alike.iter().map(|step| step.rule).sorted().dedup().map(|rule| &*written.rules[rule].name),
        "and",
    );
    let is_left_recursive = || {
        written.rules[rule]
            .alternatives
            .iter()
            .any(|own| own.elements.first().and_then(|first| first.rule()) == Some(rule))
    };
    match law {
        Law::Inline => format!("inline {name}"),
        Law::Unfold => format!("inline {name} where the conflict is"),
        Law::Drop(_) if alike.len() > 1 => {
            format!("remove {} alternatives of {name} that are derived another way too", alike.len())
        }
        Law::Drop(site) => format!("remove {}, which is derived another way too", alternative(snapshot, rule, site)),
        Law::Merge => format!("write {name} once where it stands twice"),
        Law::WriteOut(site) => format!("move {} to where the rule is used", alternative(snapshot, rule, site)),
        Law::SplitOff(_) if is_left_recursive() => format!("unfold the first step of {name}"),
        Law::SplitOff(site) => format!("inline {} where the conflict is", alternative(snapshot, rule, site)),
        Law::Turn { is_left } => format!("make the list {name} {}-recursive", if is_left { "left" } else { "right" }),
        Law::Absorb(token) => format!("read `{}` before {name} ends", written.terminals[token].name),
        Law::Delay(count) => format!("run the action in {name} {} later", counted(count, "symbol")),
        Law::Share => format!("make the equal actions in {name} one rule"),
    }
}

fn alternative(snapshot: &Snapshot, rule: RuleId, site: Site) -> String {
    let (written, name) = (snapshot.written(), &snapshot.written().rules[rule].name);
    match written.rules[rule].alternatives.iter().find(|own| own.site == site) {
        Some(own) if own.elements.is_empty() => format!("the empty alternative of `{name}`"),
        Some(own) => format!("`{}` of `{name}`", phrase::excerpt(&written.spell(&own.elements))),
        None => format!("an alternative of `{name}`"),
    }
}
