//! The open documents, and all else that messages change.

use std::path::PathBuf;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use lsp_types::notification::PublishDiagnostics;
use lsp_types::{PublishDiagnosticsParams, TextDocumentContentChangeEvent, Url};
use rustc_hash::FxHashMap;
use tokio::sync::watch;
use tower_lsp::Client;

use super::capabilities::Abilities;
use super::configuration::Configuration;
use super::convert::{self, View};
use super::transport::Outbox;
use crate::finding::Finding;
use crate::ide::Document;
use crate::text::Edit;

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
    pub documents: FxHashMap<Url, OpenDocument>,
}

pub struct OpenDocument {
    pub document: Document,
    pub version: i32,
    /// The slow findings that were last shown, moved along with each edit, to show until new ones are ready.
    pub carried: Vec<Finding>,
    /// Wakes the document's publisher, and ends it when dropped.
    pub changed: watch::Sender<()>,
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
            self.outbox.notify::<PublishDiagnostics>(PublishDiagnosticsParams::new(uri.clone(), Vec::new(), None));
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
        open.changed.send_replace(());
    }
}
