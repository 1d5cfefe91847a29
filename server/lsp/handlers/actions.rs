//! Code actions.

use itertools::Itertools;
use lsp_types::*;
use tower_lsp::jsonrpc::Result;

use super::Waiter;
use crate::finding::{Code, Finding, Problem};
use crate::findings::Stage;
use crate::fix::make_ll1::make_ll1;
use crate::fix::{Fix, FixKind, Rank, attempts, refactorings};
use crate::lsp::convert::View;
use crate::parallel;

/// Each fix is tried on a copy of the grammar, so a selection of the whole file is not answered in full.
const MOST_FINDINGS: usize = 8;

/// For a client that takes only commands. Its argument is the edit.
pub const APPLY: &str = "grammar-ls.applyEdit";

fn kind(kind: FixKind) -> CodeActionKind {
    match kind {
        FixKind::QuickFix => CodeActionKind::QUICKFIX,
        FixKind::Rewrite => CodeActionKind::REFACTOR_REWRITE,
        FixKind::Inline => CodeActionKind::REFACTOR_INLINE,
        FixKind::Extract => CodeActionKind::REFACTOR_EXTRACT,
        FixKind::Source => CodeActionKind::new("source.makeLl1"),
    }
}

const REFACTORINGS: [FixKind; 3] = [FixKind::Rewrite, FixKind::Inline, FixKind::Extract];

pub fn kinds() -> Vec<CodeActionKind> {
    [FixKind::QuickFix, FixKind::Source].into_iter().chain(REFACTORINGS).map(kind).collect()
}

pub fn code_actions(
    view: &View,
    range: Range,
    context: &CodeActionContext,
    waiter: &Waiter,
) -> Result<Option<CodeActionResponse>> {
    let is_wanted = |own: FixKind| match &context.only {
        Some(only) => only.iter().any(|asked| {
            asked.as_str().is_empty() || format!("{}.", kind(own).as_str()).starts_with(&format!("{}.", asked.as_str()))
        }),
        // Editors ask on every move of the cursor, only to decide whether to show a light bulb.
        None => own == FixKind::QuickFix || context.trigger_kind != Some(CodeActionTriggerKind::AUTOMATIC),
    };
    let mut actions =
        if is_wanted(FixKind::QuickFix) { quick_fixes(view, range, context, waiter)? } else { Vec::new() };
    waiter.check()?;
    let mut others = if REFACTORINGS.into_iter().any(is_wanted) {
        refactorings(&view.snapshot, &view.span(range))
    } else {
        Vec::new()
    };
    if is_wanted(FixKind::Source) && (context.only.is_some() || view.snapshot.checks().top_down) {
        others.extend(make_ll1(&view.snapshot, context.only.is_some()));
    }
    let fixes = actions.len();
    for action in others.iter().filter(|fix| is_wanted(fix.kind)).filter_map(|fix| encode(view, fix, None)) {
        let is_source = action.kind == Some(kind(FixKind::Source));
        if is_source || action.edit.is_none() || actions[..fixes].iter().all(|fix| fix.edit != action.edit) {
            actions.push(action);
        }
    }
    let in_clients_form = |action: CodeAction| match view.client.action_literals {
        true => Some(CodeActionOrCommand::CodeAction(action)),
        false => Some(Command::new(action.title, APPLY.to_owned(), Some(vec![serde_json::json!(action.edit?)])).into()),
    };
    Ok(Some(actions.into_iter().filter_map(in_clients_form).collect()))
}

/// The preferred ones come first, and those that only silence a finding last.
fn quick_fixes(view: &View, range: Range, context: &CodeActionContext, waiter: &Waiter) -> Result<Vec<CodeAction>> {
    let (stage, numbers) = findings_at(view, range, context)?;
    let mut jobs = Vec::new();
    for number in numbers {
        let finding = &view.findings(stage)?[number];
        let all = attempts(Rank::Silencing, &view.snapshot, finding).enumerate();
        jobs.extend(all.map(|(index, attempt)| (view.offer((stage, number, index)), attempt, finding)));
    }
    if jobs.iter().any(|(offer, ..)| offer.get().is_none()) {
        parallel::for_each(&jobs, |(offer, attempt, finding)| {
            if waiter.check().is_ok() {
                offer.get_or_init(|| attempt().and_then(|fix| Some((encode(view, &fix, Some(finding))?, fix.rank))));
            }
        });
    }
    let (mut actions, mut silencing): (Vec<CodeAction>, Vec<CodeAction>) = Default::default();
    for (action, rank) in jobs.iter().filter_map(|(offer, ..)| offer.get()?.as_ref()) {
        let actions = if *rank == Rank::Silencing { &mut silencing } else { &mut actions };
        match actions.iter_mut().find(|known| known.title == action.title && known.edit == action.edit) {
            Some(known) => known.is_preferred = known.is_preferred.or(action.is_preferred),
            None => actions.push(action.clone()),
        }
    }
    actions.sort_by_key(|action| action.is_preferred.is_none());
    actions.extend(silencing);
    Ok(actions)
}

/// A stage and the numbers of its findings in `range`: of those, the ones that the client names, if it names any.
fn findings_at(view: &View, range: Range, context: &CodeActionContext) -> Result<(Stage, Vec<usize>)> {
    let code = |diagnostic: &Diagnostic| match &diagnostic.code {
        Some(NumberOrString::String(name)) => Code::named(name).ok(),
        _ => None,
    };
    let named: Vec<Code> = context.diagnostics.iter().filter_map(code).collect();
    let is_automatic = context.trigger_kind == Some(CodeActionTriggerKind::AUTOMATIC);
    let stage = named.iter().map(|&code| Stage::of(code)).max().unwrap_or(if is_automatic {
        Stage::Sets
    } else {
        Stage::Conflicts
    });
    let span = view.span(range);
    let is_meant = |finding: &Finding| {
        // One finding stands for all the alternatives that start alike, and each of them offers its fixes.
        let others = if let Problem::Ll1(..) = finding.problem { &finding.related[..] } else { &[] };
        let mut places = others.iter().map(|other| &other.span).chain([&finding.span]);
        places.any(|place| place.start <= span.end && span.start <= place.end)
            && (named.is_empty() || named.contains(&finding.code()))
    };
    let at = |stage: Stage| -> Result<Vec<usize>> {
        Ok(view.findings(stage)?.iter().positions(&is_meant).take(MOST_FINDINGS).collect())
    };
    // The search can move a conflict to another alternative, and the client may show it from before or after that.
    let explained = if stage == Stage::Conflicts { at(Stage::Examples)? } else { Vec::new() };
    Ok(if explained.is_empty() { (stage, at(stage)?) } else { (Stage::Examples, explained) })
}

fn encode(view: &View, fix: &Fix, finding: Option<&Finding>) -> Option<CodeAction> {
    (fix.refusal().is_none() || view.client.disabled_actions).then(|| CodeAction {
        title: fix.title(&view.snapshot),
        kind: Some(kind(fix.kind)),
        diagnostics: finding.map(|finding| vec![view.diagnostic(finding)]),
        edit: fix.refusal().is_none().then(|| view.workspace_edit(fix.edits())),
        is_preferred: (fix.rank == Rank::Preferred).then_some(true),
        disabled: fix.refusal().map(|reason| CodeActionDisabled { reason: reason.to_string() }),
        ..Default::default()
    })
}
