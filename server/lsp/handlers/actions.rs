//! Code actions.

use lsp_types::*;
use tower_lsp::jsonrpc::Result;

use super::Waiter;
use crate::finding::{Code, Finding, Problem};
use crate::findings::{Stage, findings};
use crate::fix::make_ll1::make_ll1;
use crate::fix::{Fix, FixKind, Rank, quick_fixes, refactorings};
use crate::lsp::convert::View;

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
    let mut actions: Vec<CodeAction> = Vec::new();
    if is_wanted(FixKind::QuickFix) {
        let mut silencing: Vec<CodeAction> = Vec::new();
        for finding in findings_at(view, range, context)? {
            waiter.check()?;
            for fix in quick_fixes(&view.snapshot, &finding) {
                waiter.check()?;
                let Some(action) = encode(view, &fix, Some(&finding)) else { continue };
                let actions = if fix.rank == Rank::Silencing { &mut silencing } else { &mut actions };
                match actions.iter_mut().find(|known| known.title == action.title && known.edit == action.edit) {
                    Some(known) => known.is_preferred = known.is_preferred.or(action.is_preferred),
                    None => actions.push(action),
                }
            }
        }
        actions.sort_by_key(|action| action.is_preferred.is_none());
        actions.extend(silencing);
    }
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

/// The findings in `range`, and of those the ones that the client names, if it names any.
fn findings_at(view: &View, range: Range, context: &CodeActionContext) -> Result<Vec<Finding>> {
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
    let at = |stage: Stage| -> Result<Vec<Finding>> {
        Ok(findings(&view.snapshot, stage)?.into_iter().filter(is_meant).take(MOST_FINDINGS).collect())
    };
    // The search can move a conflict to another alternative, and the client may show it from before or after that.
    let explained = if stage == Stage::Conflicts { at(Stage::Examples)? } else { Vec::new() };
    if explained.is_empty() { at(stage) } else { Ok(explained) }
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
