//! Applying fixes one after another until none is left.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::Snapshot;
use super::assists::{Assist, Rank, bulk, fixes_down_to, in_layers};
use super::findings::{Stage, findings};
use crate::finding::{Code, Finding};
use crate::grammar::RuleId;
use crate::limits;
use crate::rewrite::layers::has_infix_operator;
use crate::settings::ParserKind;

pub struct Fixed {
    pub after: Arc<Snapshot>,
    /// The title of each fix, in order.
    pub applied: Vec<String>,
    /// Fixes that could not be made, each with the reason.
    pub refused: Vec<String>,
    /// The limit was reached before all was tried.
    pub is_cut_short: bool,
}

/// Duplicates go first and factoring last, since each kind can make the later ones needless.
const ORDER: [Code; 8] = [
    Code::SyntaxError,
    Code::DuplicateAlternative,
    Code::ShiftReduce,
    Code::ReduceReduce,
    Code::CyclicRule,
    Code::LeftRecursion,
    Code::Ll1Conflict,
    Code::ExpectMismatch,
];

/// Up to this many findings of one code are fixed one by one, each with its own title.
const FEW: usize = 16;

/// Applies the preferred fixes, of the findings with one of the codes in `only` if that has any.
pub fn fix_all(snapshot: &Arc<Snapshot>, only: &[Code]) -> Fixed {
    let mut fixer = Fixer {
        fixed: Fixed { after: snapshot.clone(), applied: Vec::new(), refused: Vec::new(), is_cut_short: false },
        only,
        hopeless: FxHashSet::default(),
        tries: 0,
    };
    if let Err(reason) = snapshot.check_certainty() {
        return Fixed { refused: vec![format!("any fix: {reason}")], ..fixer.fixed };
    }
    let wants_ll1 = snapshot.parser_kind() == Some(ParserKind::Ll1) && only.is_empty();
    if wants_ll1 {
        fixer.layer_operators();
    }
    while fixer.step() || (wants_ll1 && fixer.factor_patiently()) {}
    fixer.fixed
}

struct Fixer<'a> {
    fixed: Fixed,
    only: &'a [Code],
    /// The messages of findings that had no fix, so that they are not tried again in every round.
    hopeless: FxHashSet<String>,
    tries: usize,
}

impl Fixer<'_> {
    fn may_try(&mut self) -> bool {
        let affordable = limits::FIX_BYTES / (1 + self.fixed.after.text.len());
        self.fixed.is_cut_short |= self.tries >= affordable.clamp(FEW, limits::FIXES_PER_FILE);
        !self.fixed.is_cut_short
    }

    fn step(&mut self) -> bool {
        let snapshot = self.fixed.after.clone();
        let found = findings(&snapshot, Stage::Conflicts).unwrap_or_default();
        let only = self.only;
        ORDER.iter().filter(|code| only.is_empty() || only.contains(code)).any(|code| {
            let is_open = |finding: &&Finding| finding.code == *code && !self.hopeless.contains(&finding.message);
            let open: Vec<&Finding> = found.iter().filter(is_open).collect();
            let alike: Vec<&Finding> =
                open.iter().copied().filter(|finding| bulk::can_take(&snapshot, finding)).collect();
            self.fix_most(&snapshot, &alike, |some| bulk::fix(&snapshot, some))
                || open.iter().any(|finding| self.fix_one(&snapshot, finding))
        })
    }

    /// Takes `fix` for all of `targets` or, if that fails, for their first half, and so on down to a few.
    fn fix_most<T>(&mut self, snapshot: &Snapshot, mut targets: &[T], fix: impl Fn(&[T]) -> Option<Assist>) -> bool {
        while targets.len() > FEW && self.may_try() {
            self.tries += 1;
            if let Some(assist) = fix(targets).filter(|assist| assist.outcome().is_some()) {
                self.take(snapshot, &assist);
                return true;
            }
            targets = &targets[..targets.len() / 2];
        }
        false
    }

    fn fix_one(&mut self, snapshot: &Snapshot, finding: &Finding) -> bool {
        if !self.may_try() {
            return false;
        }
        let (worst, mut refusal) = (if self.only.is_empty() { Rank::Preferred } else { Rank::OnRequest }, None);
        for assist in fixes_down_to(worst, snapshot, finding) {
            self.tries += 1;
            if assist.rank <= worst {
                self.take(snapshot, &assist);
                return true;
            }
            refusal = refusal.or(assist.refusal().map(|reason| format!("{}: {reason}", assist.title(snapshot))));
        }
        self.hopeless.insert(finding.message.clone());
        let is_news =
            |refusal: &String| Stage::of(finding.code) == Stage::Sets && !self.fixed.refused.contains(refusal);
        self.fixed.refused.extend(refusal.filter(is_news));
        false
    }

    fn take(&mut self, snapshot: &Snapshot, assist: &Assist) {
        self.fixed.applied.push(assist.title(snapshot));
        self.fixed.after =
            assist.outcome().map_or_else(|| snapshot.after(assist.edits()), |outcome| outcome.after.clone());
    }

    /// No rewrite for LL(1) can settle an ambiguous operator rule, so those are put into layers first.
    fn layer_operators(&mut self) {
        loop {
            let current = self.fixed.after.clone();
            let written = current.written();
            let key = |rule: RuleId| format!("layers: {}", written.rules[rule].name);
            let is_open = |rule: &RuleId| has_infix_operator(written, *rule) && !self.hopeless.contains(&key(*rule));
            let rules: Vec<RuleId> = written.rules.indices().filter(is_open).collect();
            let Some(&first) = rules.first().filter(|_| self.may_try()) else { return };
            if !self.fix_most(&current, &rules, |some| in_layers(&current, some)) {
                self.tries += 1;
                self.hopeless.insert(key(first));
                let layered = in_layers(&current, &[first]).filter(|assist| assist.outcome().is_some());
                layered.iter().for_each(|assist| self.take(&current, assist));
            }
        }
    }

    /// A prefix can hide several rules deep, where one round of inlining only moves the conflict. This takes a few
    /// such rounds in a row, and keeps them only if they end with fewer conflicts, so that it cannot go on for ever.
    fn factor_patiently(&mut self) -> bool {
        const MOST_ROUNDS: usize = 4;
        let start = self.fixed.after.clone();
        let conflicts = |snapshot: &Snapshot| snapshot.analysis().ll1_conflicts().len();
        for first in ll1_findings(&start) {
            if !self.hopeless.insert(format!("again: {}", first.message)) {
                continue;
            }
            let mut chain: Vec<(Arc<Snapshot>, Assist)> = Vec::new();
            let (mut current, mut candidates) = (start.clone(), vec![first]);
            while chain.len() < MOST_ROUNDS && self.may_try() {
                let tried = |finding: &Finding| {
                    let assist = fixes_down_to(Rank::Preferred, &current, finding).next()?;
                    let outcome = assist.outcome()?;
                    Some((outcome.after.clone(), outcome.rules.clone(), assist))
                };
                let Some((after, rules, assist)) = candidates.iter().find_map(tried) else { break };
                self.tries += 1;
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
