//! Workspace symbols: the rules of the open documents, and of the grammar files in the workspace's folders.

use std::path::PathBuf;

use lsp_types::{SymbolInformation, Url};

use super::Waiter;
use super::structure::flat_symbols;
use crate::document::{Options, Snapshot};
use crate::files;
use crate::lsp::capabilities::Abilities;
use crate::lsp::convert::View;
use crate::lsp::state::State;

const MOST_RESULTS: usize = 1000;

pub struct Search {
    query: String,
    open: Vec<View>,
    folders: Vec<PathBuf>,
    client: Abilities,
}

impl Search {
    pub fn new(state: &State, query: String) -> Search {
        let open = state.documents.keys().filter_map(|uri| state.view(uri)).collect();
        Search { query: query.to_lowercase(), open, folders: state.folders.clone(), client: state.abilities.clone() }
    }

    pub fn run(self, waiter: &Waiter) -> Vec<SymbolInformation> {
        let open_paths: Vec<PathBuf> = self.open.iter().filter_map(|view| view.uri.to_file_path().ok()).collect();
        let found = self.folders.iter().flat_map(|folder| files::grammars_in(folder)).flatten();
        let paths = found.filter(|path| !open_paths.contains(path)).take_while(|_| waiter.check().is_ok());
        let on_disk = paths.filter_map(|path| {
            let options = Options::new(
                crate::dialect::hint(&path.to_string_lossy(), ""),
                files::settings_for(&path).unwrap_or_default(),
            );
            let snapshot = Snapshot::of(&files::read(&path).ok()?.text, options);
            Some(View::of_file(Url::from_file_path(&path).ok()?, snapshot, &self.client))
        });
        let matches = |symbol: &SymbolInformation| {
            let mut letters = symbol.name.chars().flat_map(char::to_lowercase);
            self.query.chars().all(|wanted| letters.any(|letter| letter == wanted))
        };
        let views = self.open.iter().cloned().chain(on_disk);
        views.flat_map(|view| flat_symbols(&view)).filter(matches).take(MOST_RESULTS).collect()
    }
}
