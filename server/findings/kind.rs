//! What kind of grammar a document has, in a few words.

use itertools::Itertools;

use crate::analysis::explain::Verdict;
use crate::analysis::explain::bottom_up::Explained;
use crate::analysis::lr::Algorithm;
use crate::analysis::{Analysis, Lr};
use crate::document::Snapshot;
use crate::finding::{Code, Finding};

pub const ANY_PARSER: &str = "`--parser` keeps only the findings for one kind of parser.";

pub struct Kind {
    is_ambiguous: bool,
    /// The k of LL(k), if it is checked and is small.
    top_down: Option<Option<u8>>,
    /// The weakest of SLR(1), LALR(1) and LR(1) that takes it.
    bottom_up: Option<Algorithm>,
    needs_precedence: bool,
}

impl Kind {
    /// Nothing where a parser is named or cannot be, or where the grammar is not wholly known.
    pub fn of(snapshot: &Snapshot, found: &[Finding]) -> Option<Kind> {
        let (analysis, checks) = (snapshot.analysis(), snapshot.checks());
        let is_known = snapshot.doubt().is_none() && snapshot.lowered().errors().next().is_none();
        let may_choose = snapshot.parser_kind().is_none() && snapshot.dialect().parser_directive.is_some();
        if !is_known || !may_choose || snapshot.written().starts.is_empty() {
            return None;
        }
        let lr = analysis.lr(checks.bottom_up?).ok()?;
        let is_merge = |(_, found): &Explained| found.as_ref().is_some_and(|found| found.verdict == Verdict::Merge);
        let needs_precedence = !lr.table.decisions.is_empty();
        let is_slr = |slr: &Lr| slr.groups.is_empty() && slr.table.decisions.len() == lr.table.decisions.len();
        let bottom_up = match lr.explanations_if_ready() {
            _ if lr.groups.is_empty() && checks.top_down && analysis.lr(Algorithm::Slr1).is_ok_and(is_slr) => {
                Some(Algorithm::Slr1)
            }
            _ if lr.groups.is_empty() => Some(Algorithm::Lalr1),
            all @ [_, ..] if all.iter().all(is_merge) => Some(Algorithm::Lr1),
            _ => None,
        };
        let is_ambiguity =
            |finding: &Finding| finding.problem.is_ambiguity() || finding.code() == Code::DuplicateAlternative;
        let is_ambiguous = bottom_up.is_none() && found.iter().any(is_ambiguity);
        Some(Kind { is_ambiguous, top_down: checks.top_down.then(|| lookahead(analysis)), bottom_up, needs_precedence })
    }

    /// The one word that says most.
    pub fn name(&self) -> String {
        match (self.top_down.flatten(), self.bottom_up) {
            _ if self.is_ambiguous => "ambiguous".to_owned(),
            (Some(1), _) => "LL(1)".to_owned(),
            (_, Some(algorithm)) => algorithm.title().to_owned(),
            (Some(tokens), None) => format!("LL({tokens})"),
            (None, None) => "not LALR(1)".to_owned(),
        }
    }

    pub fn describe(&self) -> String {
        if self.is_ambiguous {
            return "ambiguous".to_owned();
        }
        let precedence = if self.needs_precedence { " with its declared precedence" } else { "" };
        let top_down = self.top_down.flatten().map(|tokens| format!("LL({tokens})"));
        let is = top_down
            .into_iter()
            .chain(self.bottom_up.map(|algorithm| format!("{}{precedence}", algorithm.title())))
            .join(" and ");
        let lacks = [(self.lacks_ll1(), "LL(1)"), (!self.is_lalr(), "LALR(1)")];
        match (is.as_str(), lacks.iter().filter(|lack| lack.0).map(|lack| lack.1).join(" or ")) {
            (_, is_not) if is_not.is_empty() => is,
            ("", is_not) => format!("not {is_not}"),
            (_, is_not) => format!("{is}, but not {is_not}"),
        }
    }

    pub fn advice(&self) -> &'static str {
        match (self.lacks_ll1(), self.is_lalr()) {
            (true, true) => "For an LR parser such as Bison's, `--parser lalr1` leaves out the LL findings.",
            (true, false) => {
                "For an LR parser such as Bison's, `--parser lalr1` leaves out the LL findings; `--parser ll1` does the opposite."
            }
            _ => ANY_PARSER,
        }
    }

    fn lacks_ll1(&self) -> bool {
        self.top_down.is_some_and(|tokens| tokens != Some(1))
    }

    fn is_lalr(&self) -> bool {
        matches!(self.bottom_up, Some(Algorithm::Slr1 | Algorithm::Lalr1))
    }
}

/// The least k for which the grammar is proved to be LL(k).
fn lookahead(analysis: &Analysis) -> Option<u8> {
    let groups = analysis.ll1_groups();
    // Alternatives are compared within a group, which is all that is needed only if no two groups share a cell.
    let mut cells = groups
        .iter()
        .flat_map(|group| group.terminals().into_iter().map(|terminal| (group.conflicts[0].rule, terminal)));
    let is_all_grouped =
        groups.iter().map(|group| group.conflicts.len()).sum::<usize>() == analysis.ll1_conflicts().len();
    if !analysis.left_recursion().cycles.is_empty() || !is_all_grouped || !cells.all_unique() {
        return None;
    }
    let mut explanations = analysis.ll1_explanations().ok()?.iter();
    explanations.try_fold(1, |most, explanation| Some(explanation.as_ref()?.found.verdict.tokens()?.max(most)))
}
