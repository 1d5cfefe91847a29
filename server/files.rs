//! Finding, reading and replacing grammar files.

use std::fs::File;
use std::io::{Error, Read, Write};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};

use itertools::Itertools;
use rustc_hash::FxHashMap;

use crate::lower::{Folder, Place};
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
    // In a repository, Git's rules hold, and they stop at its root.
    let is_in_repository =
        folder.canonicalize().is_ok_and(|own| own.ancestors().any(|above| above.join(".git").exists()));
    ignore::WalkBuilder::new(folder).require_git(is_in_repository).build_parallel().run(|| {
        Box::new(|entry| {
            // Git passes over a pattern that it cannot read, too.
            if entry.as_ref().is_err_and(|error| error.io_error().is_none()) {
                return ignore::WalkState::Continue;
            }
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
    text.split_once(" (os error").map_or_else(|| text.clone(), |own| own.0.to_lowercase())
}

pub fn read(path: &Path) -> Result<Contents, String> {
    read_from(File::open(path).map_err(|error| cause(&error))?)
}

/// Reads no more than it takes to see that a text is over the size limit, even in UTF-16.
pub fn read_from(source: impl Read) -> Result<Contents, String> {
    // Room that is not used costs nothing, and growing would copy.
    let mut bytes = Vec::with_capacity(1 << 20);
    source.take(2 * limits::FILE_BYTES as u64 + 4).read_to_end(&mut bytes).map_err(|error| cause(&error))?;
    let (text, encoding) = decode(&bytes)?;
    Ok(Contents { text, encoding })
}

/// The texts that an editor has open, which count before those on disk.
pub type Buffers = Arc<Mutex<FxHashMap<PathBuf, Arc<str>>>>;

struct Directory(PathBuf, Buffers);

impl Folder for Directory {
    fn read(&self, name: &str) -> Option<Arc<str>> {
        let path = Some(self.0.join(name)).filter(|own| own.file_name().is_some_and(|own| own == name))?;
        let open = self.1.lock().ok()?.get(&path).cloned();
        open.or_else(|| Some(read(path.is_file().then_some(&path)?).ok()?.text.into()))
    }

    fn names(&self) -> Vec<String> {
        let entries = std::fs::read_dir(self.0.join(".")).into_iter().flatten().flatten();
        entries.filter_map(|entry| entry.file_name().into_string().ok()).sorted().collect()
    }
}

pub fn place(path: &Path, buffers: &Buffers) -> Option<Place> {
    let folder = Arc::new(Directory(path.parent()?.to_owned(), buffers.clone()));
    Some(Place { name: path.file_name()?.to_str()?.to_owned(), folder })
}

/// The same for every name of one file.
#[derive(PartialEq, Eq, Hash)]
pub enum Identity {
    Node(u64, u64),
    Path(PathBuf),
}

pub fn identity(path: &Path) -> Identity {
    let node = std::fs::metadata(path).ok().and_then(|metadata| system::node(&metadata));
    node.unwrap_or_else(|| Identity::Path(path.canonicalize().unwrap_or_else(|_| path.to_owned())))
}

/// Replaces a file in one step, so that it is either all old or all new. Where a new file could not be all that the old
/// one is, with its owner, attributes and other names, the old one is overwritten once the new text is safe beside it.
pub fn replace(path: &Path, old: &Contents, new_text: &str) -> Result<(), String> {
    let bytes = old.encoding.encode_change(&old.text, new_text)?;
    let write = || {
        let target = std::fs::canonicalize(path)?;
        let metadata = std::fs::metadata(&target)?;
        if metadata.permissions().readonly() || !metadata.is_file() {
            return Err(Error::other(if metadata.is_file() { "it is read-only" } else { "it is not a regular file" }));
        }
        // Renaming asks only the folder for permission.
        let mut original = File::options().write(true).open(&target)?;
        let mut temporary =
            tempfile::Builder::new().prefix(".grammar-ls-").tempfile_in(target.parent().unwrap_or(Path::new(".")))?;
        temporary.as_file_mut().write_all(&bytes)?;
        let can_stand_in = system::make_like(temporary.as_file(), &original).is_ok();
        temporary.as_file().sync_all()?;
        if !read(&target).is_ok_and(|now| now.text == old.text) {
            return Err(Error::other("it has changed since it was read"));
        } else if can_stand_in {
            drop(original);
            return temporary.persist(&target).map(drop).map_err(|error| error.error);
        }
        let mut overwrite = || {
            original.write_all(&bytes)?;
            original.set_len(bytes.len() as u64)?;
            original.sync_all()
        };
        overwrite().or_else(|error| {
            let (_, copy) = temporary.keep()?;
            Err(Error::other(format!("{}, or in part; the new text is in {}", cause(&error), copy.display())))
        })
    };
    write().map_err(|error| cause(&error))
}

#[cfg(unix)]
mod system {
    use std::fs::{File, Metadata};
    use std::os::unix::fs::{MetadataExt, fchown};

    use xattr::FileExt;

    pub fn node(metadata: &Metadata) -> Option<super::Identity> {
        Some(super::Identity::Node(metadata.dev(), metadata.ino()))
    }

    /// An access control list is one of the extended attributes, and a new file may inherit one from its folder.
    pub fn make_like(new: &File, old: &File) -> std::io::Result<()> {
        let metadata = old.metadata()?;
        if metadata.nlink() > 1 {
            return Err(std::io::Error::other("it has other names"));
        }
        fchown(new, Some(metadata.uid()), Some(metadata.gid()))?;
        new.set_permissions(metadata.permissions())?;
        for name in [new, old].iter().flat_map(|file| file.list_xattr()).flatten() {
            match old.get_xattr(&name)? {
                same if same == new.get_xattr(&name)? => {}
                Some(value) => new.set_xattr(&name, &value)?,
                None => new.remove_xattr(&name)?,
            }
        }
        Ok(())
    }
}

#[cfg(not(unix))]
mod system {
    use std::fs::{File, Metadata};

    pub fn node(_: &Metadata) -> Option<super::Identity> {
        None
    }

    pub fn make_like(_: &File, _: &File) -> std::io::Result<()> {
        Err(std::io::Error::other("its access control list cannot be copied"))
    }
}
