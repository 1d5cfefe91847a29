//! Applying fixes one after another until none is left.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::assists::{Assist, AssistKind, Rank, in_layers, quick_fixes};
use super::findings::{Stage, findings, is_caused_by_recursion};
use super::{Options, Snapshot};
use crate::finding::{Code, Finding};
use crate::limits;
use crate::render::phrase::counted;
use crate::rewrite::layers::has_infix_operator;
use crate::settings::{ParserKind, Settings};
use crate::text::Edit;

pub struct Fixed {
    pub after: Arc<Snapshot>,
    /// The title of each fix, in order.
    pub applied: Vec<String>,
    /// Fixes that could not be made, each with the reason.
    pub refused: Vec<String>,
}

/// Duplicates go first and factoring last, since each kind can make the later ones needless.
const ORDER: [Code; 7] = [
    Code::DuplicateAlternative,
    Code::ShiftReduce,
    Code::ReduceReduce,
    Code::CyclicRule,
    Code::LeftRecursion,
    Code::Ll1Conflict,
    Code::ExpectMismatch,
];

/// Applies about `most` preferred fixes, of the findings with one of the codes in `only` if that has any.
pub fn fix_all(snapshot: &Arc<Snapshot>, only: &[Code], most: usize) -> Fixed {
    let mut fixer = Fixer {
        fixed: Fixed { after: snapshot.clone(), applied: Vec::new(), refused: Vec::new() },
        only,
        hopeless: FxHashSet::default(),
    };
    let wants_ll1 = snapshot.parser_kind() == Some(ParserKind::Ll1) && only.is_empty();
    if wants_ll1 {
        fixer.layer_operators();
    }
    while fixer.fixed.applied.len() < most && (fixer.step() || (wants_ll1 && fixer.factor_patiently())) {}
    fixer.fixed
}

struct Fixer<'a> {
    fixed: Fixed,
    only: &'a [Code],
    /// The messages of findings that had no fix, so that they are not tried again in every round.
    hopeless: FxHashSet<String>,
}

impl Fixer<'_> {
    fn step(&mut self) -> bool {
        let snapshot = self.fixed.after.clone();
        let found = findings(&snapshot, Stage::Conflicts).unwrap_or_default();
        let codes = ORDER.iter().filter(|code| self.only.is_empty() || self.only.contains(code));
        for finding in codes.flat_map(|code| found.iter().filter(|finding| finding.code == *code)) {
            if self.hopeless.contains(&finding.message) {
                continue;
            }
            let is_wanted = |assist: &Assist| {
                assist.rank == Rank::Preferred || (assist.rank == Rank::OnRequest && !self.only.is_empty())
            };
            let mut refusal = None;
            let note_refusal = |assist: &Assist| {
                refusal =
                    refusal.take().or(assist.refusal().map(|reason| format!("{}: {reason}", assist.title(&snapshot))))
            };
            let chosen = quick_fixes(&snapshot, finding).inspect(note_refusal).find(is_wanted);
            if let Some(assist) = chosen {
                self.take(&snapshot, &assist);
                return true;
            }
            self.hopeless.insert(finding.message.clone());
            self.fixed.refused.extend(
                refusal
                    .filter(|refusal| Stage::of(finding.code) == Stage::Sets && !self.fixed.refused.contains(refusal)),
            );
        }
        false
    }

    fn take(&mut self, snapshot: &Snapshot, assist: &Assist) {
        self.fixed.applied.push(assist.title(snapshot));
        self.fixed.after =
            assist.outcome().map_or_else(|| snapshot.after(assist.edits()), |outcome| outcome.after.clone());
    }

    /// No rewrite for LL(1) can settle an ambiguous operator rule, so those are put into layers first.
    fn layer_operators(&mut self) {
        let written = self.fixed.after.written();
        let operator_rules = written.rules.indices().filter(|&rule| has_infix_operator(written, rule));
        for name in operator_rules.map(|rule| written.rules[rule].name.clone()).collect::<Vec<_>>() {
            let current = self.fixed.after.clone();
            let rule = current.written().rules.position(|rule| rule.name == name);
            if let Some(assist) =
                rule.and_then(|rule| in_layers(&current, rule)).filter(|assist| assist.outcome().is_some())
            {
                self.take(&current, &assist);
            }
        }
    }

    /// A prefix can hide several rules deep, where one round of inlining only moves the conflict. This takes a few
    /// such rounds in a row, and keeps them only if they end with fewer conflicts, so that it cannot go on for ever.
    fn factor_patiently(&mut self) -> bool {
        const MOST_ROUNDS: usize = 4;
        let start = self.fixed.after.clone();
        let conflicts = |snapshot: &Snapshot| snapshot.analysis().ll1_conflicts().len();
        for first in ll1_findings(&start)
            .into_iter()
            .filter(|finding| self.hopeless.insert(format!("again: {}", finding.message)))
            .collect::<Vec<_>>()
        {
            let mut chain: Vec<(Arc<Snapshot>, Assist)> = Vec::new();
            let (mut current, mut candidates) = (start.clone(), vec![first]);
            while chain.len() < MOST_ROUNDS {
                let factoring = candidates.iter().find_map(|finding| {
                    quick_fixes(&current, finding).next().filter(|assist| assist.outcome().is_some())
                });
                let Some((assist, (after, rules))) = factoring.and_then(|assist| {
                    assist
                        .outcome()
                        .map(|outcome| (outcome.after.clone(), outcome.rules.clone()))
                        .map(|result| (assist, result))
                }) else {
                    break;
                };
                chain.push((std::mem::replace(&mut current, after), assist));
                if conflicts(&current) < conflicts(&start) {
                    chain.iter().for_each(|(snapshot, assist)| self.take(snapshot, assist));
                    return true;
                }
                let root = current.parse.root();
                candidates = ll1_findings(&current);
                candidates
                    .retain(|finding| current.rule_at(&root, &finding.span).is_some_and(|rule| rules.contains(&rule)));
            }
        }
        false
    }
}

fn ll1_findings(snapshot: &Snapshot) -> Vec<Finding> {
    findings(snapshot, Stage::Sets)
        .unwrap_or_default()
        .into_iter()
        .filter(|finding| finding.code == Code::Ll1Conflict)
        .collect()
}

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
        Code::Ll1Conflict if finding.message.starts_with("FIRST/FOLLOW") => {
            Some("no factoring helps where a token can both start a part and follow it; the grammar may be ambiguous")
        }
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
    let settings = Settings { forced_parser: Some(ParserKind::Ll1), ..Settings::default() };
    let fixed = fix_all(
        &Snapshot::of(&snapshot.text, Options { settings: Arc::new(settings), ..snapshot.options.clone() }),
        &[],
        limits::FIXES_PER_FILE,
    );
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

/// Edits that turn `old` into `new`, touching only the lines that differ.
fn line_edits(old: &str, new: &str) -> Vec<Edit> {
    let [old_lines, new_lines] = [old, new].map(|text| text.split_inclusive('\n').collect::<Vec<_>>());
    let starts: Vec<usize> = std::iter::once(0)
        .chain(old_lines.iter().scan(0, |end, line| {
            *end += line.len();
            Some(*end)
        }))
        .collect();
    let changes = similar::capture_diff_slices(similar::Algorithm::Patience, &old_lines, &new_lines)
        .into_iter()
        .filter(|change| change.tag() != similar::DiffTag::Equal);
    changes
        .map(|change| {
            Edit::replace(
                starts[change.old_range().start]..starts[change.old_range().end],
                new_lines[change.new_range()].concat(),
            )
        })
        .collect()
}
