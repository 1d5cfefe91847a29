//! The open documents, and all else that messages change.

use std::path::PathBuf;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use lsp_types::notification::PublishDiagnostics;
use lsp_types::{ConfigurationItem, PublishDiagnosticsParams, TextDocumentContentChangeEvent, Url};
use rustc_hash::FxHashMap;
use tokio::sync::watch;
use tower_lsp::Client;

use super::answers::Answers;
use super::capabilities::Abilities;
use super::configuration::Configuration;
use super::convert::{self, View};
use super::transport::Outbox;
use crate::document::Document;
use crate::finding::Finding;
use crate::text::Edit;

/// Not every client watches files, so the server looks for itself.
const POLL: Duration = Duration::from_secs(1);

/// What handlers and background tasks share. The lock is never held across an `await` or an analysis.
#[derive(Clone)]
pub struct Shared {
    pub client: Client,
    pub outbox: Outbox,
    state: Arc<Mutex<State>>,
}

#[derive(Default)]
pub struct State {
    pub abilities: Abilities,
    pub configuration: Configuration,
    pub folders: Vec<PathBuf>,
    pub buffers: crate::files::Buffers,
    pub documents: FxHashMap<Url, OpenDocument>,
}

pub struct OpenDocument {
    pub document: Document,
    pub version: i32,
    /// The slow findings that were last shown, moved along with each edit, to show until new ones are ready.
    pub carried: Vec<Finding>,
    /// Wakes the document's publisher, and ends it when dropped.
    changed: watch::Sender<()>,
    answers: Arc<Answers>,
}

impl OpenDocument {
    pub fn new(document: Document, version: i32, changed: watch::Sender<()>) -> OpenDocument {
        OpenDocument { document, version, carried: Vec::new(), changed, answers: Arc::default() }
    }

    fn note_change(&mut self) {
        self.answers = Arc::default();
        self.changed.send_replace(());
    }
}

impl Shared {
    pub fn new(client: Client, outbox: Outbox) -> Shared {
        Shared { client, outbox, state: Arc::default() }
    }

    pub fn lock(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn close(&self, uri: &Url) {
        let mut state = self.lock();
        if let Some(open) = state.documents.remove(uri) {
            open.document.close();
            state.tell_neighbours(uri);
            self.outbox.notify::<PublishDiagnostics>(PublishDiagnosticsParams::new(uri.clone(), Vec::new(), None));
        }
    }

    /// Asks the editor, from a task of its own: a handler that waits for the client can deadlock.
    pub fn fetch_editor_settings(&self) {
        let shared = self.clone();
        if self.lock().abilities.configuration {
            tokio::spawn(async move {
                let section = ConfigurationItem { scope_uri: None, section: Some("grammar-ls".to_owned()) };
                let answers = shared.client.configuration(vec![section]).await;
                for value in answers.iter().flatten() {
                    shared.lock().configuration.pull(value, &shared.outbox);
                    shared.refresh_settings();
                }
            });
        }
    }

    pub fn refresh_settings(&self) {
        let state = &mut *self.lock();
        let mut hints_changed = false;
        for (uri, open) in &mut state.documents {
            let (old, new) =
                (&open.document.snapshot().options.settings, state.configuration.for_document(uri, &self.outbox));
            if **old != new {
                hints_changed |= old.hints != new.hints;
                open.document.set_settings(new);
                open.carried.clear();
                open.note_change();
            }
        }
        if hints_changed && state.abilities.hint_refresh {
            let client = self.client.clone();
            tokio::spawn(async move { client.inlay_hint_refresh().await });
        }
    }

    pub async fn watch_settings_files(self) {
        loop {
            tokio::time::sleep(POLL).await;
            self.refresh_settings();
        }
    }
}

impl State {
    pub fn view(&self, uri: &Url) -> Option<View> {
        let open = self.documents.get(uri)?;
        Some(View {
            uri: uri.clone(),
            version: Some(open.version),
            snapshot: open.document.snapshot().clone(),
            client: self.abilities.clone(),
            answers: open.answers.clone(),
        })
    }

    pub fn change(&mut self, uri: &Url, version: i32, changes: Vec<TextDocumentContentChangeEvent>) {
        let Some(open) = self.documents.get_mut(uri) else {
            return tracing::warn!("{uri} was changed, but is not open");
        };
        for change in changes {
            let snapshot = open.document.snapshot();
            let edit = match change.range {
                Some(range) => Edit::replace(convert::span(&snapshot.lines, range, self.abilities.unit), change.text),
                None => Edit::between(&snapshot.text, &change.text),
            };
            for finding in &mut open.carried {
                finding.span = edit.moved(&finding.span);
                finding.related.iter_mut().for_each(|related| related.span = edit.moved(&related.span));
            }
            open.carried.retain(|finding| !finding.span.is_empty());
            open.document.edit(&edit);
        }
        open.version = version;
        open.note_change();
        self.tell_neighbours(uri);
    }

    /// The document at `uri` has changed or is gone, and others of its folder may have read it.
    pub fn tell_neighbours(&mut self, uri: &Url) {
        let Ok(path) = uri.to_file_path() else { return };
        let reads_neighbours = |open: &OpenDocument| open.document.snapshot().dialect().reads_neighbours;
        let text =
            self.documents.get(uri).filter(|own| reads_neighbours(own)).map(|own| own.document.snapshot().text.clone());
        let mut buffers = self.buffers.lock().unwrap_or_else(PoisonError::into_inner);
        if buffers.remove(&path).is_none() && text.is_none() {
            return;
        }
        buffers.extend(text.map(|own| (path.clone(), own)));
        let is_beside =
            |other: &Url| other != uri && other.to_file_path().is_ok_and(|own| own.parent() == path.parent());
        for (_, open) in self.documents.iter_mut().filter(|(other, open)| reads_neighbours(open) && is_beside(other)) {
            open.document.set_settings((*open.document.snapshot().options.settings).clone());
            open.note_change();
        }
    }
}
