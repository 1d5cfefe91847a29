//! One task for each open document, which publishes its findings stage by stage.

use std::sync::Arc;
use std::time::Duration;

use lsp_types::notification::PublishDiagnostics;
use lsp_types::{Diagnostic, PublishDiagnosticsParams, Url};
use tokio::sync::watch;
use tokio::task::spawn_blocking;

use super::convert::View;
use super::progress::Busy;
use super::state::Shared;
use crate::finding::Finding;
use crate::findings::{Stage, findings};

/// Lets a burst of changes pass, and a hover that follows a change go first.
const DEBOUNCE: Duration = Duration::from_millis(6);
/// A stage is published alone only if the next takes longer than this, so small grammars get one message.
const PATIENCE: Duration = Duration::from_millis(25);

pub async fn keep_published(shared: Shared, uri: Url, mut changed: watch::Receiver<()>) {
    while changed.has_changed().is_ok() {
        changed.mark_unchanged();
        let Some(view) = shared.lock().view(&uri) else { return };
        let run = async {
            publish_stages(&shared, view).await;
            std::future::pending::<()>().await;
        };
        tokio::select! {
            () = run => {}
            _ = changed.changed() => tokio::time::sleep(DEBOUNCE).await,
        }
    }
}

struct Found {
    stage: Stage,
    diagnostics: Vec<Diagnostic>,
    slow: Vec<Finding>,
}

async fn publish_stages(shared: &Shared, view: View) {
    let _busy = Busy::with(shared, view.file_name());
    let mut ready: Option<Found> = None;
    let mut shown = None;
    for stage in [Stage::Sets, Stage::Conflicts, Stage::Examples] {
        let own = view.clone();
        let mut work = spawn_blocking(move || {
            let all = findings(&own.snapshot, stage).ok()?;
            let diagnostics = all.iter().map(|finding| own.diagnostic(finding)).collect();
            Some(Found {
                stage,
                diagnostics,
                slow: all.into_iter().filter(|finding| Stage::of(finding.code()) > Stage::Sets).collect(),
            })
        });
        let result = match tokio::time::timeout(PATIENCE, &mut work).await {
            Ok(result) => result,
            Err(_) => {
                ready.take().into_iter().for_each(|found| publish(shared, &view, found, &mut shown));
                work.await
            }
        };
        // After a panic, the stages before it still stand.
        let Ok(Some(found)) = result else { break };
        ready = Some(found);
    }
    ready.into_iter().for_each(|found| publish(shared, &view, found, &mut shown));
    spawn_blocking(move || view.snapshot.free_outdated());
}

fn publish(shared: &Shared, view: &View, mut found: Found, shown: &mut Option<Vec<Diagnostic>>) {
    let mut state = shared.lock();
    let Some(open) =
        state.documents.get_mut(&view.uri).filter(|open| Arc::ptr_eq(open.document.snapshot(), &view.snapshot))
    else {
        return;
    };
    match found.stage {
        Stage::Sets => found.diagnostics.extend(open.carried.iter().map(|finding| view.diagnostic(finding))),
        _ => open.carried = found.slow,
    }
    if shown.as_ref() != Some(&found.diagnostics) {
        *shown = Some(found.diagnostics.clone());
        shared.outbox.notify::<PublishDiagnostics>(PublishDiagnosticsParams::new(
            view.uri.clone(),
            found.diagnostics,
            view.version,
        ));
    }
}
