//! Finding, reading and replacing grammar files.

use std::fs::File;
use std::io::{Read, Write};
use std::path::{Path, PathBuf};
use std::sync::Mutex;

use crate::settings::{self, Settings};
use crate::syntax::bnf;
use crate::text::{Encoding, decode};
use crate::{dialect, limits};

pub struct Contents {
    pub text: String,
    pub encoding: Encoding,
}

/// The grammar files below `folder`, in order, leaving out what ignore files name and what is hidden.
pub fn grammars_in(folder: &Path) -> Vec<Result<PathBuf, String>> {
    let found = Mutex::new(Vec::new());
    ignore::WalkBuilder::new(folder).require_git(false).build_parallel().run(|| {
        Box::new(|entry| {
            let entry = entry.map(ignore::DirEntry::into_path).map_err(|error| format!("cannot read {error}"));
            if entry.as_ref().map_or(true, |path| dialect::is_grammar_path(&path.to_string_lossy()) && path.is_file()) {
                found.lock().expect("no walker panics").push(entry);
            }
            ignore::WalkState::Continue
        })
    });
    let mut found = found.into_inner().expect("no walker panics");
    found.sort();
    found
}

/// The stored settings for the file at `path`.
pub fn settings_for(path: &Path) -> Result<Settings, String> {
    let stored = Settings::for_file(path)?;
    match stored.notation.iter().find_map(|word| bnf::words::complaint(word)) {
        Some(complaint) => Err(format!("cannot use the {} for {}: {complaint}", settings::FILE_NAME, path.display())),
        None => Ok(stored),
    }
}

/// An operating system's error without its number.
pub fn cause(error: &std::io::Error) -> String {
    let text = error.to_string();
    text.split(" (os error").next().unwrap_or(&text).to_lowercase()
}

pub fn read(path: &Path) -> Result<Contents, String> {
    read_from(File::open(path).map_err(|error| cause(&error))?)
}

/// Reads no more than it takes to see that a text is over the size limit, even in UTF-16.
pub fn read_from(source: impl Read) -> Result<Contents, String> {
    let mut bytes = Vec::new();
    source.take(2 * limits::FILE_BYTES as u64 + 4).read_to_end(&mut bytes).map_err(|error| cause(&error))?;
    let (text, encoding) = decode(&bytes)?;
    Ok(Contents { text, encoding })
}

/// Replaces a file in one step, so that it is either all old or all new. A link stays a link.
pub fn replace(path: &Path, old: &Contents, new_text: &str) -> Result<(), String> {
    let bytes = old.encoding.encode(new_text)?;
    let write = || {
        let target = std::fs::canonicalize(path)?;
        let metadata = std::fs::metadata(&target)?;
        if metadata.permissions().readonly() || !metadata.is_file() {
            return Err(std::io::Error::other(if metadata.is_file() {
                "it is read-only"
            } else {
                "it is not a regular file"
            }));
        }
        let mut temporary =
            tempfile::Builder::new().prefix(".grammar-ls-").tempfile_in(target.parent().unwrap_or(Path::new(".")))?;
        temporary.as_file_mut().write_all(&bytes)?;
        keep_owner(temporary.as_file(), &metadata);
        temporary.as_file().set_permissions(metadata.permissions())?;
        temporary.as_file().sync_all()?;
        if read(&target).is_ok_and(|now| now.text == old.text) {
            temporary.persist(&target).map(drop).map_err(|error| error.error)
        } else {
            Err(std::io::Error::other("it has changed since it was read"))
        }
    };
    write().map_err(|error| cause(&error))
}

/// Only root may give a file away, and for anyone else the new file is as much theirs as any that they save.
#[cfg(unix)]
fn keep_owner(file: &File, metadata: &std::fs::Metadata) {
    use std::os::unix::fs::{MetadataExt, fchown};
    let _ =
        fchown(file, Some(metadata.uid()), Some(metadata.gid())).or_else(|_| fchown(file, None, Some(metadata.gid())));
}

#[cfg(not(unix))]
fn keep_owner(_: &File, _: &std::fs::Metadata) {}
