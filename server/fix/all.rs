//! Applying fixes one after another until none is left.

use std::rc::Rc;
use std::sync::Arc;

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use super::effects::conflicts;
use super::fixers::in_own_style;
use super::fixers::unconflict::in_layers;
use super::table::{self, fixes_down_to};
use super::{Fix, Rank, Refusal};
use crate::document::Snapshot;
use crate::finding::{Cause, Code, Finding, Problem};
use crate::findings::{Stage, findings};
use crate::grammar::{Name, RuleId};
use crate::limits;
use crate::rewrite::operations::has_infix_operator;
use crate::rewrite::tidy;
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

/// Applies the preferred fixes, of the findings with one of the codes in `only` if that has any.
pub fn fix_all(snapshot: &Arc<Snapshot>, only: &[Code]) -> Fixed {
    let run = |most_conflicts: Option<usize>| {
        let fixed = Fixed { after: snapshot.clone(), applied: Vec::new(), refused: Vec::new(), is_cut_short: false };
        let (hopeless, tries, helpers, found) = Default::default();
        Run { fixed, only, hopeless, tries, most_conflicts, helpers, found }.finish()
    };
    // One fix may add conflicts that the next ones take away, so only the end counts, unless that is worse.
    let fixed = run(None);
    let is_worse = only.is_empty() && !fixed.applied.is_empty() && conflicts(&fixed.after) > conflicts(snapshot);
    if is_worse { run(Some(conflicts(snapshot))) } else { fixed }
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
    /// No fix may leave more conflicts than this.
    most_conflicts: Option<usize>,
    helpers: FxHashSet<Name>,
    /// The findings of the text as it stands, if they have been asked for.
    found: FxHashMap<Stage, Rc<[Finding]>>,
}

#[derive(PartialEq, Eq, Hash)]
enum Attempt {
    Fix(Identity),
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
    fn finish(mut self) -> Fixed {
        if self.fixed.after.doubt().is_some() {
            return Fixed { refused: vec![("any fix".to_owned(), Refusal::Unsure)], ..self.fixed };
        }
        let only = self.only;
        if self.fixed.after.parser_kind() == Some(ParserKind::Ll1) && only.is_empty() {
            self.layer_operators();
        }
        loop {
            let applied = self.fixed.applied.len();
            for code in table::order().filter(|code| only.is_empty() || only.contains(code)) {
                while self.step(code) {}
            }
            if self.fixed.applied.len() == applied {
                self.tidy();
                return self.fixed;
            }
        }
    }

    /// Up to this many findings of one code are fixed one by one, each with its own title.
    fn few(&self) -> usize {
        if self.fixed.after.written().rules.len() > 50 { 1 } else { 16 }
    }

    fn may_try(&mut self) -> bool {
        let affordable = limits::FIX_BYTES / (1 + self.fixed.after.text.len());
        self.fixed.is_cut_short |= self.tries >= affordable.clamp(16, limits::FIXES_PER_FILE);
        !self.fixed.is_cut_short
    }

    fn step(&mut self, code: Code) -> bool {
        let (snapshot, stage) = (self.fixed.after.clone(), Stage::of(code));
        let found = self.found.entry(stage).or_insert_with(|| findings(&snapshot, stage).unwrap_or_default().into());
        let found = found.clone();
        let mut open = identified(&snapshot, &found, code);
        open.retain(|(identity, _)| !self.hopeless.contains(&Attempt::Fix(identity.clone())));
        // A prefix that is written out costs nothing to factor, and the other conflicts are smaller afterwards.
        open.sort_by_key(|(_, finding)| finding.problem.cause() != Some(Cause::CommonPrefix));
        let problems = open.iter().map(|(_, finding)| &finding.problem).collect_vec();
        table::bulk(&snapshot, code).any(|fixer| self.fix_most(code, &problems, |some| fixer(&snapshot, some)))
            || open.into_iter().any(|(identity, finding)| self.fix_one(&snapshot, identity, finding))
    }

    /// Takes `fix` for all of `targets` or, if that is refused, for their first half, and so on down to a few.
    fn fix_most<T>(&mut self, code: Code, mut targets: &[T], fix: impl Fn(&[T]) -> Option<Fix>) -> bool {
        while targets.len() > self.few() && self.may_try() {
            let Some(fix) = fix(targets) else { break };
            self.tries += 1;
            if fix.rank == Rank::Preferred && self.take(code, &fix).is_ok() {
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
            let reason = match fix.rank <= worst {
                true => match self.take(finding.code(), &fix) {
                    Ok(()) => return true,
                    Err(reason) => Some(reason),
                },
                false => fix.refusal().cloned(),
            };
            refusal = refusal.or(reason.map(|reason| (fix.title.clone(), reason)));
        }
        self.hopeless.insert(Attempt::Fix(identity));
        if let Some(refusal) = refusal
            && Stage::of(finding.code()) == Stage::Sets
            && self.fixed.refused.iter().all(|(title, _)| *title != refusal.0)
        {
            self.fixed.refused.push(refusal);
        }
        false
    }

    fn take(&mut self, code: Code, fix: &Fix) -> Result<(), Refusal> {
        let before = &self.fixed.after;
        let after = fix.outcome().map_or_else(|| before.after(fix.edits()), |outcome| outcome.after.clone());
        if self.most_conflicts.is_some_and(|most| conflicts(&after) > most) {
            return Err(Refusal::MoreConflicts(code));
        }
        self.helpers.extend(fix.outcome().iter().flat_map(|outcome| &outcome.helpers).cloned());
        self.fixed.applied.push(fix.title(before));
        self.fixed.after = after;
        self.found.clear();
        Ok(())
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
            if !self.fix_most(Code::Ll1Conflict, &rules, |some| in_layers(&current, some)) {
                self.tries += 1;
                self.hopeless.insert(key(rules[0]));
                self.take_if_possible(in_layers(&current, &rules[..1]));
            }
        }
    }

    /// A later fix can leave an earlier one's helper an alias, or the twin of another.
    fn tidy(&mut self) {
        let current = self.fixed.after.clone();
        let rules = current.written().rules.iter_enumerated();
        let helpers = rules.filter(|(_, rule)| self.helpers.contains(&rule.name)).map(|(rule, _)| rule).collect_vec();
        if helpers.is_empty() {
            return;
        }
        self.take_if_possible(in_own_style(&current, |style| {
            let rewrite = tidy::old_helpers(current.analysis(), &helpers, style)?;
            Some(Fix::rewriting(&current, "Merge and inline the new rules that are not needed".to_owned(), &rewrite))
        }));
    }

    /// For a step that no finding asks for, so that there is nothing to say if it fails.
    fn take_if_possible(&mut self, fix: Option<Fix>) {
        if let Some(fix) = fix.filter(|fix| fix.outcome().is_some()) {
            self.take(Code::Ll1Conflict, &fix).ok();
        }
    }
}
