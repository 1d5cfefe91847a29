//! "Make this grammar LL(1)", and why a grammar still is not.

use super::all::fix_all;
use super::{Fix, FixKind};
use crate::document::Snapshot;
use crate::finding::{Cause, Finding, Problem};
use crate::findings::{Stage, findings};
use crate::settings::ParserKind;
use crate::text::{counted, line_edits};

/// Why a grammar is still not LL(1), one line for each cause.
pub fn obstacles_to_ll1(snapshot: &Snapshot) -> Vec<(Finding, &'static str)> {
    let reason = |finding: &Finding| match &finding.problem {
        Problem::LeftRecursion(_) => Some("it has no way to end, or cannot be rewritten"),
        Problem::Ll1(group, _) => Some(match group.cause {
            Cause::LeftRecursion => "it goes when the left recursion does",
            _ if finding.problem.is_ambiguity() => "the grammar is ambiguous",
            _ if finding.problem.explanation().is_some_and(|found| found.is_unbounded) => {
                "no fixed lookahead is enough, and factoring only moves the conflict"
            }
            Cause::Follow => "a token can both start a part and follow it, and no step here settles that",
            _ => "inlining and factoring only move this conflict",
        }),
        _ => None,
    };
    let found = findings(snapshot, Stage::Examples).expect("nothing cancels the result of a fix");
    found.into_iter().filter_map(|finding| reason(&finding).map(|reason| (finding, reason))).collect()
}

/// The source action that does what `fix --parser ll1` does. Unless it `is_asked_for` by name, it is offered only
/// for a grammar small enough that working it out keeps nobody waiting.
pub fn make_ll1(snapshot: &Snapshot, is_asked_for: bool) -> Option<Fix> {
    const SMALL: usize = 2000;
    if !is_asked_for && snapshot.written().rules.len() * snapshot.analysis().ll1_conflicts().len() > SMALL {
        return None;
    }
    let options = snapshot.options.with(|settings| {
        settings.forced_parser = Some(ParserKind::Ll1);
        settings.severities.clear();
    });
    let fixed = fix_all(&Snapshot::of(&snapshot.text, options), &[]);
    let title = match &obstacles_to_ll1(&fixed.after)[..] {
        [] => "Make this grammar LL(1)".to_owned(),
        left @ [(first, reason), ..] => {
            let (after, count) = (&fixed.after, counted(left.len(), "conflict"));
            let rule =
                after.rule_at(&after.parse.root(), &first.span).map_or("", |rule| &after.written().rules[rule].name);
            format!("Make this grammar LL(1) as far as possible (leaves {count}; in `{rule}`, {reason})")
        }
    };
    (!fixed.applied.is_empty())
        .then(|| Fix::plain(title, line_edits(&snapshot.text, &fixed.after.text)).of_kind(FixKind::Source))
}
