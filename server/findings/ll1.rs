//! The wording of LL(1) conflicts.

use std::sync::Arc;

use itertools::Itertools;

use super::{Cancelled, MOST_RELATED, Stage, causes, written_text};
use crate::analysis::budget::Stop;
use crate::analysis::explain::Verdict;
use crate::analysis::explain::top_down::Ll1Explanation;
use crate::analysis::ll1::Ll1Group;
use crate::document::Snapshot;
use crate::finding::{Cause, Finding, Problem, Related, Severity};
use crate::grammar::{Grammar, ProductionId, Role, RuleId, Site, Symbol, TerminalId};
use crate::render::{examples, phrase};
use crate::text::Unit;

pub fn report(snapshot: &Snapshot, stage: Stage, found: &mut Vec<Finding>) -> Result<(), Cancelled> {
    let analysis = snapshot.analysis();
    let explanations = match (stage == Stage::Examples).then(|| analysis.ll1_explanations()) {
        Some(Ok(explanations)) => &explanations[..],
        Some(Err(Stop::Cancelled)) => return Err(Cancelled),
        _ => &[],
    };
    let grammar = &analysis.top_down().grammar;
    for (index, group) in analysis.ll1_groups().iter().enumerate() {
        let explanation = explanations.get(index).and_then(Option::as_ref);
        found.push(Words { snapshot, grammar, group, explanation }.finding());
    }
    Ok(())
}

/// An ambiguity that is also an LR conflict is one fault. The LR finding names its cause, so the LL one points there.
pub fn defer_to_lr(snapshot: &Snapshot, found: &mut [Finding]) {
    let analysis = snapshot.analysis();
    let is_lr_ambiguity =
        |finding: &&Finding| matches!(finding.problem, Problem::Lr(..)) && finding.problem.is_ambiguity();
    let ambiguities = found.iter().filter(is_lr_ambiguity).cloned().collect_vec();
    for finding in found.iter_mut().filter(|finding| finding.problem.cause() == Some(Cause::Ambiguous)) {
        let (grammar, input) = (&analysis.top_down().grammar, analysis.bottom_up());
        let trees =
            finding.problem.explanation().into_iter().flat_map(|found| &found.examples).map(|example| &example.tree);
        let productions = trees.flat_map(|tree| tree.preorder().filter_map(|node| tree[node].production));
        let sites: Vec<Site> = productions.map(|production| grammar.productions[production].site).collect();
        let is_used =
            |item| input.items.production(item).is_none_or(|one| sites.contains(&input.grammar.productions[one].site));
        let is_same = |other: &&Finding| matches!(&other.problem, Problem::Lr(group, _) if group.pairs.iter().any(|pair| is_used(pair.reduce) && is_used(pair.rival)));
        let Some(other) = ambiguities.iter().find(is_same) else { continue };
        let (Problem::Ll1(group, explanation), line) =
            (&finding.problem, snapshot.lines.position(other.span.start, Unit::Byte).line + 1)
        else {
            continue;
        };
        let cause = Words { snapshot, grammar, group, explanation: explanation.as_ref() }.cause();
        finding.message = format!(
            "{cause}; that is the ambiguity of the `{}` conflict on line {line}, and goes with it",
            other.code().name()
        );
        finding.severity = Severity::Information;
        finding.related = vec![Related { span: other.span.clone(), message: "the same ambiguity".to_owned() }];
    }
}

struct Words<'a> {
    snapshot: &'a Snapshot,
    grammar: &'a Grammar,
    group: &'a Arc<Ll1Group>,
    explanation: Option<&'a Arc<Ll1Explanation>>,
}

impl Words<'_> {
    fn finding(&self) -> Finding {
        let (group, first) = (self.group, &self.group.conflicts[0]);
        let problem = Problem::Ll1(group.clone(), self.explanation.cloned());
        let cure = match problem.cause() {
            Some(Cause::LeftRecursion) => "; remove that first",
            Some(Cause::Ambiguous) => {
                ", and some input fits both; factoring cannot cure that, so change the rules until only one fits"
            }
            Some(Cause::CommonPrefix) => "; left-factor them",
            _ if problem.explanation().is_some_and(|found| found.is_unbounded) => {
                "; factoring helps only if both can be made to start with the same rules"
            }
            Some(Cause::HiddenPrefix) => "; inline the rules that they start with, then left-factor",
            _ => "; move what follows into it, then left-factor",
        };
        let distance = causes::distance(problem.explanation());
        let mut message = format!("{}{distance}{cure}", self.cause());
        message.extend(self.evidence().map(|evidence| format!("\n{evidence}")));
        let severity = if group.cause == Cause::LeftRecursion { Severity::Information } else { Severity::Warning };
        let span = |production: ProductionId| self.snapshot.span(self.grammar.productions[production].site);
        let mut finding = Finding::new(problem, severity, span(first.later), message);
        for other in
            group.productions().into_iter().filter(|&other| span(other) != span(first.later)).take(MOST_RELATED)
        {
            let own = group.conflicts.iter().filter(|conflict| [conflict.earlier, conflict.later].contains(&other));
            let terminals = own.flat_map(|conflict| &conflict.terminals).copied().unique().collect_vec();
            finding = finding
                .see(span(other), format!("also chosen on {}", phrase::terminals(self.grammar, &terminals, "and")));
        }
        finding
    }

    fn text(&self, production: ProductionId) -> String {
        written_text(self.snapshot, self.grammar, production)
    }

    /// A rule by its name, and a helper by its text and the rule that holds it.
    fn whole(&self, rule: RuleId) -> String {
        let home = phrase::rule(self.grammar, self.grammar.home(rule));
        match self.grammar.is_helper(rule) {
            true => format!(
                "`{}` in `{home}`",
                phrase::excerpt(&self.snapshot.text[self.snapshot.span(self.grammar.rules[rule].site)])
            ),
            false => format!("`{home}`"),
        }
    }

    fn cause(&self) -> String {
        let (grammar, group, sets) = (self.grammar, self.group, &self.snapshot.analysis().top_down().sets);
        let (productions, whole) = (group.productions(), self.whole(group.conflicts[0].rule));
        let starts = |production: ProductionId, terminal: TerminalId| sets.can_start(grammar.rhs(production), terminal);
        let starting = |least: usize| {
            let is_shared = |&terminal: &TerminalId| {
                productions.iter().filter(|&&one| starts(one, terminal)).nth(least - 1).is_some()
            };
            group.terminals().into_iter().filter(is_shared).collect_vec()
        };
        let texts = |productions: &[ProductionId]| {
            phrase::listed(
                productions.iter().map(|&one| self.text(one)).collect_vec().iter().map(String::as_str),
                "and",
            )
        };
        let empty = productions.iter().copied().filter(|&one| sets.all_nullable(grammar.rhs(one))).collect_vec();
        match group.cause {
            Cause::LeftRecursion => {
                let homes = group.conflicts.iter().map(|conflict| phrase::rule(grammar, grammar.home(conflict.rule)));
                format!(
                    "alternatives of {} start alike because of left recursion",
                    phrase::listed(homes.unique(), "and")
                )
            }
            Cause::CommonPrefix => {
                let first = grammar.rhs(productions[0]);
                let shared = |&one: &ProductionId| {
                    grammar.rhs(one).iter().zip(first).take_while(|(own, other)| own == other).count()
                };
                let prefix = &first[..productions.iter().map(shared).fold(first.len(), usize::min)];
                let count = if productions.len() == 2 { "two".to_owned() } else { productions.len().to_string() };
                format!("{count} alternatives of {whole} start with `{}`", phrase::sequence(grammar, prefix))
            }
            Cause::HiddenPrefix => {
                let (all, tokens) = (
                    if productions.len() == 2 { "both" } else { "each" },
                    phrase::terminals(grammar, &starting(2), "or"),
                );
                format!("{} can {all} start {whole} with {tokens}", texts(&productions))
            }
            _ if empty.len() > 1 && empty.iter().any(|&one| grammar.is_skip(one)) => {
                let is_loop = matches!(grammar.rules[group.conflicts[0].rule].role, Role::Repetition(_));
                format!("what {whole} {} can be empty itself", if is_loop { "repeats" } else { "makes optional" })
            }
            _ if empty.len() > 1 => format!("{} can both make {whole} empty", texts(&empty[..2])),
            _ => format!("{} can start {whole} and can also follow it", phrase::terminals(grammar, &starting(1), "or")),
        }
    }

    fn evidence(&self) -> Option<String> {
        let kind = if self.group.conflicts[0].is_first_first { "FIRST/FIRST" } else { "FIRST/FOLLOW" };
        let explanation = self.explanation?;
        if explanation.found.verdict == Verdict::Ambiguous {
            // Beside left recursion it is news only if no LR finding shows it.
            let is_news = self.group.cause != Cause::LeftRecursion || self.snapshot.checks().bottom_up.is_none();
            let [one, other] = examples::groupings(self.grammar, &explanation.found.examples);
            return is_news.then(|| format!("The grammar is ambiguous: `{one}` against `{other}`"));
        }
        let (before, after) = explanation.inputs.as_ref()?;
        let alike = after[0].iter().zip(&after[1]).take_while(|(one, other)| one == other).count();
        let [one, other] = [0, 1].map(|side| {
            let production = explanation.productions[side];
            let needs = match self.grammar.is_skip(production) {
                true => "passes over it".to_owned(),
                false => format!("takes `{}`", self.text(production)),
            };
            format!("`{}` {needs}", self.input(before, &after[side], alike))
        });
        Some(format!("A {kind} conflict: {one}, and {other}"))
    }

    /// An input with the choice marked. A long one keeps only what is near the choice, and a little past `alike`.
    fn input(&self, before: &[TerminalId], after: &[TerminalId], alike: usize) -> String {
        const MOST: usize = 7;
        const KEPT: usize = 3;
        let words = |terminals: &[TerminalId]| {
            phrase::sequence(self.grammar, &terminals.iter().copied().map(Symbol::Terminal).collect_vec())
        };
        let before =
            if before.len() > MOST { format!("… {}", words(&before[before.len() - KEPT..])) } else { words(before) };
        let after =
            if after.len() > alike + MOST { format!("{} …", words(&after[..alike + KEPT])) } else { words(after) };
        format!("{before} • {after}").trim().to_owned()
    }
}
