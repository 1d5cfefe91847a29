//! Applying fixes one after another until none is left.

use std::sync::Arc;

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use super::fixers::unconflict::in_layers;
use super::table::{self, fixes_down_to};
use super::{Fix, Rank, Refusal};
use crate::document::Snapshot;
use crate::finding::{Code, Finding, Problem};
use crate::findings::{Stage, findings};
use crate::grammar::{Name, RuleId};
use crate::limits;
use crate::rewrite::layers::has_infix_operator;
use crate::settings::ParserKind;

pub struct Fixed {
    pub after: Arc<Snapshot>,
    /// The title of each fix, in order.
    pub applied: Vec<String>,
    /// The same for those that could not be made.
    pub refused: Vec<(String, Refusal)>,
    /// The limit was reached before all was tried.
    pub is_cut_short: bool,
}

/// Up to this many findings of one code are fixed one by one, each with its own title.
const FEW: usize = 16;

/// Applies the preferred fixes, of the findings with one of the codes in `only` if that has any.
pub fn fix_all(snapshot: &Arc<Snapshot>, only: &[Code]) -> Fixed {
    let mut run = Run {
        fixed: Fixed { after: snapshot.clone(), applied: Vec::new(), refused: Vec::new(), is_cut_short: false },
        only,
        hopeless: FxHashSet::default(),
        tries: 0,
    };
    if snapshot.doubt().is_some() {
        return Fixed { refused: vec![("any fix".to_owned(), Refusal::Unsure)], ..run.fixed };
    }
    let wants_ll1 = snapshot.parser_kind() == Some(ParserKind::Ll1) && only.is_empty();
    if wants_ll1 {
        run.layer_operators();
    }
    while run.step() || (wants_ll1 && run.factor_patiently()) {}
    run.fixed
}

/// The flags with which `fix` would mend more of `left`, each with the title of a fix that it would make.
pub fn further_flags(snapshot: &Snapshot, left: &[Finding]) -> Vec<(String, String)> {
    const MOST_TRIED: usize = 8;
    let first = |snapshot: &Snapshot, found: &[Finding], code: Code, rank: Rank| {
        let findings = found.iter().filter(|finding| finding.code() == code).take(MOST_TRIED);
        findings
            .flat_map(|finding| fixes_down_to(rank, snapshot, finding))
            .find(|fix| fix.rank == rank)
            .map(|fix| fix.title(snapshot))
    };
    let on_request =
        |code: Code| Some((format!("--only {}", code.name()), first(snapshot, left, code, Rank::OnRequest)?));
    let mut flags: Vec<(String, String)> = table::order().filter_map(on_request).collect();
    if snapshot.parser_kind().is_none()
        && snapshot.checks().top_down
        && left.iter().any(|one| matches!(one.problem, Problem::Lr(..)))
    {
        let for_lr = Snapshot::of(
            &snapshot.text,
            snapshot.options.with(|settings| settings.forced_parser = Some(ParserKind::Lalr1)),
        );
        let found = findings(&for_lr, Stage::Conflicts).expect("nothing cancels a new snapshot");
        let title = table::order().find_map(|code| first(&for_lr, &found, code, Rank::Preferred));
        flags.extend(title.map(|title| ("--parser lalr1".to_owned(), title)));
    }
    flags
}

struct Run<'a> {
    fixed: Fixed,
    only: &'a [Code],
    /// What has failed, so that it is not tried again in every round.
    hopeless: FxHashSet<Attempt>,
    tries: usize,
}

#[derive(PartialEq, Eq, Hash)]
enum Attempt {
    Fix(Identity),
    PatientFactoring(Identity),
    Layers(Name),
}

/// What a finding is about, in terms that outlast a rewrite of other rules.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Identity {
    code: Code,
    /// Its rule, the terminals that are contested, and the text at each of its places.
    parts: Vec<Name>,
    /// How many findings before it are alike in all that.
    rank: usize,
}

fn identified<'a>(snapshot: &Snapshot, found: &'a [Finding], code: Code) -> Vec<(Identity, &'a Finding)> {
    let (root, written) = (snapshot.parse.root(), snapshot.written());
    let mut counts: FxHashMap<Vec<Name>, usize> = FxHashMap::default();
    let identify = |finding: &'a Finding| {
        let terminals = match &finding.problem {
            Problem::Ll1(group, _) => group.terminals(),
            Problem::Lr(group, _) => group.terminals.clone(),
            _ => Vec::new(),
        };
        let rule = snapshot.rule_at(&root, &finding.span).map(|rule| written.rules[rule].name.clone());
        let terminals = terminals.iter().map(|&terminal| written.terminals[terminal].name.clone()).sorted();
        let places = finding.related.iter().map(|related| &related.span).chain([&finding.span]);
        let texts = places.map(|span| snapshot.text[span.clone()].into());
        let parts: Vec<Name> = rule.into_iter().chain(terminals).chain(texts).collect();
        let rank = *counts.entry(parts.clone()).and_modify(|count| *count += 1).or_default();
        (Identity { code, parts, rank }, finding)
    };
    found.iter().filter(|finding| finding.code() == code).map(identify).collect()
}

impl Run<'_> {
    fn may_try(&mut self) -> bool {
        let affordable = limits::FIX_BYTES / (1 + self.fixed.after.text.len());
        self.fixed.is_cut_short |= self.tries >= affordable.clamp(FEW, limits::FIXES_PER_FILE);
        !self.fixed.is_cut_short
    }

    fn step(&mut self) -> bool {
        let snapshot = self.fixed.after.clone();
        let found = findings(&snapshot, Stage::Conflicts).unwrap_or_default();
        let only = self.only;
        table::order().filter(|code| only.is_empty() || only.contains(code)).any(|code| {
            let mut open = identified(&snapshot, &found, code);
            open.retain(|(identity, _)| !self.hopeless.contains(&Attempt::Fix(identity.clone())));
            if let Some(bulk) = table::bulk(&snapshot, code) {
                let places =
                    open.iter().filter_map(|(_, finding)| (bulk.place)(&snapshot, &finding.problem)).collect_vec();
                if self.fix_most(&snapshot, &places, |some| (bulk.fix)(&snapshot, some)) {
                    return true;
                }
            }
            open.into_iter().any(|(identity, finding)| self.fix_one(&snapshot, identity, finding))
        })
    }

    /// Takes `fix` for all of `targets` or, if that fails, for their first half, and so on down to a few.
    fn fix_most<T>(&mut self, snapshot: &Snapshot, mut targets: &[T], fix: impl Fn(&[T]) -> Option<Fix>) -> bool {
        while targets.len() > FEW && self.may_try() {
            self.tries += 1;
            if let Some(fix) = fix(targets).filter(|fix| fix.outcome().is_some()) {
                self.take(snapshot, &fix);
                return true;
            }
            targets = &targets[..targets.len() / 2];
        }
        false
    }

    fn fix_one(&mut self, snapshot: &Snapshot, identity: Identity, finding: &Finding) -> bool {
        if !self.may_try() {
            return false;
        }
        let (worst, mut refusal) = (if self.only.is_empty() { Rank::Preferred } else { Rank::OnRequest }, None);
        for fix in fixes_down_to(worst, snapshot, finding) {
            self.tries += 1;
            if fix.rank <= worst {
                self.take(snapshot, &fix);
                return true;
            }
            refusal = refusal.or(fix.refusal().map(|reason| (fix.title(snapshot), reason.clone())));
        }
        self.hopeless.insert(Attempt::Fix(identity));
        if let Some(refusal) = refusal
            && Stage::of(finding.code()) == Stage::Sets
            && !self.fixed.refused.contains(&refusal)
        {
            self.fixed.refused.push(refusal);
        }
        false
    }

    fn take(&mut self, snapshot: &Snapshot, fix: &Fix) {
        self.fixed.applied.push(fix.title(snapshot));
        self.fixed.after = fix.outcome().map_or_else(|| snapshot.after(fix.edits()), |outcome| outcome.after.clone());
    }

    /// No rewrite for LL(1) can settle an ambiguous operator rule, so those are put into layers first.
    fn layer_operators(&mut self) {
        loop {
            let current = self.fixed.after.clone();
            let written = current.written();
            let key = |rule: RuleId| Attempt::Layers(written.rules[rule].name.clone());
            let is_open = |rule: &RuleId| has_infix_operator(written, *rule) && !self.hopeless.contains(&key(*rule));
            let rules: Vec<RuleId> = written.rules.indices().filter(is_open).collect();
            if rules.is_empty() || !self.may_try() {
                return;
            }
            if !self.fix_most(&current, &rules, |some| in_layers(&current, some)) {
                self.tries += 1;
                self.hopeless.insert(key(rules[0]));
                let layered = in_layers(&current, &rules[..1]).filter(|fix| fix.outcome().is_some());
                layered.iter().for_each(|fix| self.take(&current, fix));
            }
        }
    }

    /// A prefix can hide several rules deep, where one round of inlining only moves the conflict. This takes a few
    /// such rounds in a row, and keeps them only if they end with fewer conflicts, so that it cannot go on for ever.
    fn factor_patiently(&mut self) -> bool {
        const MOST_ROUNDS: usize = 4;
        let start = self.fixed.after.clone();
        let conflicts = |snapshot: &Snapshot| snapshot.analysis().ll1_conflicts().len();
        for (identity, first) in identified(&start, &ll1_findings(&start), Code::Ll1Conflict) {
            if !self.hopeless.insert(Attempt::PatientFactoring(identity)) {
                continue;
            }
            let mut chain: Vec<(Arc<Snapshot>, Fix)> = Vec::new();
            let (mut current, mut candidates) = (start.clone(), vec![first.clone()]);
            while chain.len() < MOST_ROUNDS && self.may_try() {
                let tried = |finding: &Finding| {
                    let fix = fixes_down_to(Rank::Preferred, &current, finding).next()?;
                    let outcome = fix.outcome()?;
                    Some((outcome.after.clone(), outcome.rules.clone(), fix))
                };
                let Some((after, rules, fix)) = candidates.iter().find_map(tried) else { break };
                self.tries += 1;
                chain.push((std::mem::replace(&mut current, after), fix));
                if conflicts(&current) < conflicts(&start) {
                    chain.iter().for_each(|(snapshot, fix)| self.take(snapshot, fix));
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
    let found = findings(snapshot, Stage::Sets).expect("the first stage cannot be cancelled");
    found.into_iter().filter(|finding| finding.code() == Code::Ll1Conflict).collect()
}
