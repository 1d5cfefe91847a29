//! Settings from the editor and from `grammar-ls.toml`, applied to open documents as they change.

use std::time::Duration;

use lsp_types::notification::ShowMessage;
use lsp_types::{ConfigurationItem, MessageType, ShowMessageParams, Url};
use rustc_hash::FxHashSet;
use serde_json::Value;

use super::state::Shared;
use super::transport::Outbox;
use crate::settings::Settings;

/// Not every client watches files, so the server looks for itself.
const POLL: Duration = Duration::from_secs(1);

#[derive(Default)]
pub struct Configuration {
    at_start: Settings,
    from_editor: Settings,
    /// Each complaint is shown once.
    shown: FxHashSet<String>,
}

impl Configuration {
    pub fn start_with(&mut self, options: &Value, outbox: &Outbox) {
        self.at_start = self.of_editor(options, outbox).unwrap_or_default();
    }

    fn of_editor(&mut self, value: &Value, outbox: &Outbox) -> Option<Settings> {
        self.accept(
            Settings::from_json(value).map_err(|cause| format!("cannot use the editor's settings: {cause}")),
            outbox,
        )
    }

    fn accept(&mut self, settings: Result<Settings, String>, outbox: &Outbox) -> Option<Settings> {
        let complain = |complaint: String| {
            if self.shown.insert(complaint.clone()) {
                outbox.notify::<ShowMessage>(ShowMessageParams {
                    typ: MessageType::WARNING,
                    message: format!("grammar-ls {complaint}"),
                });
            }
        };
        settings.map_err(complain).ok()
    }

    pub fn for_document(&mut self, uri: &Url, outbox: &Outbox) -> Settings {
        let path = uri.to_file_path().ok().filter(|_| uri.scheme() == "file");
        let stored = path.and_then(|path| self.accept(crate::files::settings_for(&path), outbox));
        stored.unwrap_or_default().over(&self.from_editor).over(&self.at_start)
    }
}

impl Shared {
    pub fn use_editor_settings(&self, value: &Value) {
        let mut state = self.lock();
        if let Some(settings) = state.configuration.of_editor(value, &self.outbox) {
            state.configuration.from_editor = settings;
        }
        drop(state);
        self.refresh_settings();
    }

    /// Asks the editor, from a task of its own: a handler that waits for the client can deadlock.
    pub fn fetch_editor_settings(&self) {
        let shared = self.clone();
        if self.lock().abilities.configuration {
            tokio::spawn(async move {
                let answers = shared
                    .client
                    .configuration(vec![ConfigurationItem { scope_uri: None, section: Some("grammar-ls".to_owned()) }])
                    .await;
                answers
                    .iter()
                    .flatten()
                    .filter(|value| !value.is_null())
                    .for_each(|value| shared.use_editor_settings(value));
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
                open.changed.send_replace(());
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
