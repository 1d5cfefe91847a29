//! A link from each code to its page of the manual. The pages ship in the binary and are written to the user's cache
//! folder, so the links work offline and match the version that is running.

use std::path::PathBuf;
use std::sync::LazyLock;

use lsp_types::Url;

use crate::finding::Code;
use crate::manual;

static FOLDER: LazyLock<Option<PathBuf>> = LazyLock::new(|| {
    let folder = dirs::cache_dir()?.join("grammar-ls").join(env!("CARGO_PKG_VERSION"));
    let write = |code: &Code| std::fs::write(folder.join(format!("{}.md", code.name())), manual::code_page(*code));
    let written = std::fs::create_dir_all(&folder).and_then(|()| Code::ALL.iter().try_for_each(write));
    written
        .inspect_err(|error| {
            tracing::warn!("codes will have no links, since {} cannot be written: {error}", folder.display())
        })
        .ok()?;
    Some(folder)
});

pub fn link(code: Code) -> Option<Url> {
    Url::from_file_path(FOLDER.as_ref()?.join(format!("{}.md", code.name()))).ok()
}
