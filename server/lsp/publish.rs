//! One task for each open document, which publishes its findings stage by stage.

use std::sync::Arc;
use std::time::Duration;

use lsp_types::notification::PublishDiagnostics;
use lsp_types::{Diagnostic, PublishDiagnosticsParams, Url};
use tokio::sync::{mpsc, oneshot, watch};
use tokio::task::spawn_blocking;
use tokio::time::{Instant, timeout_at};

use super::convert::View;
use super::progress::Busy;
use super::state::Shared;
use crate::finding::Finding;
use crate::findings::Stage;

/// The stages that end this soon after an edit go out as one, so that a small grammar's findings do not flicker.
const PATIENCE: Duration = Duration::from_millis(25);
/// The last stage of a longer text seldom ends that soon, so the earlier ones are not held back for it.
const PATIENT_BYTES: usize = 32 << 10;

pub async fn keep_published(shared: Shared, uri: Url, mut changed: watch::Receiver<()>) {
    while changed.has_changed().is_ok() {
        changed.mark_unchanged();
        let Some(view) = shared.lock().view(&uri) else { return };
        let ((sender, stages), (first_stage, first_stage_end)) = (mpsc::unbounded_channel(), oneshot::channel());
        let own = view.clone();
        spawn_blocking(move || find(&own, &sender, first_stage));
        let run = async {
            publish_stages(&shared, view, stages).await;
            std::future::pending::<()>().await;
        };
        tokio::select! {
            () = run => {}
            _ = changed.changed() => {}
        }
        // The first stage cannot be cancelled. Edits that come while it runs wait for it, and then count as one.
        let _ = first_stage_end.await;
    }
}

struct Found {
    stage: Stage,
    diagnostics: Vec<Diagnostic>,
    slow: Vec<Finding>,
}

/// Sends each stage's findings, until the text has changed. It drops `first_stage` when that has ended.
fn find(view: &View, sender: &mpsc::UnboundedSender<Found>, first_stage: oneshot::Sender<()>) {
    let send = |stage: Stage| {
        let all = view.findings(stage).ok()?;
        let slow = all.iter().filter(|finding| Stage::of(finding.code()) > Stage::Sets).cloned().collect();
        sender
            .send(Found { stage, diagnostics: all.iter().map(|finding| view.diagnostic(finding)).collect(), slow })
            .ok()
    };
    // One after the other, they leave a core to the editor and to a hover that follows the edit.
    let first = send(Stage::Sets);
    drop(first_stage);
    let second = first.and_then(|()| send(Stage::Conflicts));
    view.snapshot.free_outdated();
    second.and_then(|()| send(Stage::Examples));
}

async fn publish_stages(shared: &Shared, view: View, mut stages: mpsc::UnboundedReceiver<Found>) {
    let _busy = Busy::with(shared, view.file_name());
    let (mut held, mut shown) = (None, None);
    if view.snapshot.text.len() <= PATIENT_BYTES {
        let deadline = Instant::now() + PATIENCE;
        while held.as_ref().is_none_or(|found: &Found| found.stage < Stage::Examples)
            && let Ok(Some(found)) = timeout_at(deadline, stages.recv()).await
        {
            held = Some(found);
        }
    }
    held.into_iter().for_each(|found| publish(shared, &view, found, &mut shown));
    while let Some(found) = stages.recv().await {
        publish(shared, &view, found, &mut shown);
    }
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
