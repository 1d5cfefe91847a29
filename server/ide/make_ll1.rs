//! "Make this grammar LL(1)", and why a grammar still is not.

use super::Snapshot;
use super::assists::{Assist, AssistKind};
use super::findings::{Stage, findings, is_caused_by_recursion};
use super::fix_all::fix_all;
use crate::finding::{Code, Finding};
use crate::render::phrase::counted;
use crate::settings::ParserKind;
use crate::text::line_edits;

/// Why a grammar is still not LL(1), one line for each cause.
pub fn obstacles_to_ll1(snapshot: &Snapshot) -> Vec<(Finding, &'static str)> {
    let reason = |finding: &Finding| match finding.code {
        Code::LeftRecursion => Some("it has no way to end, or cannot be rewritten"),
        Code::Ll1Conflict
            if finding.index.is_some_and(|index| {
                is_caused_by_recursion(snapshot.analysis(), &snapshot.analysis().ll1_conflicts()[index])
            }) =>
        {
            Some("it goes when the left recursion does")
        }
        Code::Ll1Conflict if finding.message.starts_with("FIRST/FOLLOW") => Some(
            "a token can both start a part and follow it, and no step here settles that; the grammar may be ambiguous",
        ),
        Code::Ll1Conflict => {
            Some("inlining and factoring only move this conflict; the choice may need unbounded lookahead")
        }
        _ => None,
    };
    let found = findings(snapshot, Stage::Sets).unwrap_or_default();
    found.into_iter().filter_map(|finding| reason(&finding).map(|reason| (finding, reason))).collect()
}

/// The source action that does what `fix --parser ll1` does. Unless it `is_asked_for` by name, it is offered only
/// for a grammar small enough that working it out keeps nobody waiting.
pub fn make_ll1(snapshot: &Snapshot, is_asked_for: bool) -> Option<Assist> {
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
            let rule = fixed
                .after
                .rule_at(&fixed.after.parse.root(), &first.span)
                .map_or("", |rule| &fixed.after.written().rules[rule].name);
            format!(
                "Make this grammar LL(1) as far as possible (leaves {}; in `{rule}`, {reason})",
                counted(left.len(), "conflict")
            )
        }
    };
    (!fixed.applied.is_empty())
        .then(|| Assist::plain(title, line_edits(&snapshot.text, &fixed.after.text)).of_kind(AssistKind::Source))
}
