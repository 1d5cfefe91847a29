//! Settings from the editor and from `grammar-ls.toml`.

use lsp_types::notification::ShowMessage;
use lsp_types::{MessageType, ShowMessageParams, Url};
use rustc_hash::FxHashSet;
use serde_json::Value;

use super::transport::Outbox;
use crate::settings::Settings;

#[derive(Default)]
pub struct Configuration {
    at_start: Settings,
    /// A client may send its settings, or answer when it is asked, or both. `null` means that it has none.
    pushed: Settings,
    pulled: Option<Settings>,
    /// Each complaint is shown once.
    shown: FxHashSet<String>,
}

impl Configuration {
    pub fn start_with(&mut self, options: &Value, outbox: &Outbox) {
        self.at_start = self.of_editor(options, outbox).unwrap_or_default();
    }

    pub fn push(&mut self, value: &Value, outbox: &Outbox) {
        if let Some(settings) = self.of_editor(value, outbox) {
            self.pushed = settings;
            // With `null`, a client that answers only says to ask again.
            self.pulled.take_if(|_| !value.is_null());
        }
    }

    pub fn pull(&mut self, value: &Value, outbox: &Outbox) {
        if let Some(settings) = self.of_editor(value, outbox) {
            self.pulled = Some(settings).filter(|_| !value.is_null());
        }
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
        let path = if uri.scheme() == "file" { uri.to_file_path().ok() } else { None };
        let stored = path.and_then(|path| self.accept(crate::files::settings_for(&path), outbox));
        stored.unwrap_or_default().over(self.pulled.as_ref().unwrap_or(&self.pushed)).over(&self.at_start)
    }
}
