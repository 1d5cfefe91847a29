//! From the paths of a command line to documents, and back to the files.

use std::io::IsTerminal;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use itertools::Itertools;
use rayon::prelude::*;

use super::{note, printable};
use crate::document::{Options, Snapshot};
use crate::files::{self, Contents};
use crate::finding::Code;
use crate::limits;
use crate::render::phrase::series;
use crate::settings::{ParserKind, Settings};
use crate::syntax::{Kind, NodeExt, bnf};
use crate::text::{Encoding, Unit};

/// The flags that say how a BNF file is read.
#[derive(clap::Args)]
pub struct Reading {
    /// Read BNF files with these words of `%notation`, such as `abnf` or "ebnf end=;"
    #[arg(long, value_name = "WORDS", value_parser = checked_notation)]
    notation: Vec<String>,
    /// Take this rule as the start symbol of BNF files
    #[arg(long, value_name = "RULE")]
    start: Option<String>,
}

fn checked_notation(words: &str) -> Result<String, String> {
    words.split_whitespace().find_map(bnf::words::complaint).map_or_else(|| Ok(words.to_owned()), Err)
}

impl Reading {
    /// The settings that beat all others.
    pub fn with(&self, forced_parser: Option<ParserKind>) -> Settings {
        let forced_notation =
            self.notation.iter().flat_map(|words| words.split_whitespace()).map(str::to_owned).collect();
        Settings { forced_parser, forced_notation, forced_start: self.start.clone(), ..Settings::default() }
    }
}

pub struct Input {
    pub path: PathBuf,
    pub snapshot: Arc<Snapshot>,
    contents: Contents,
}

fn is_stdin(path: &Path) -> bool {
    path == Path::new("-")
}

fn read_contents(path: &Path) -> Result<Contents, String> {
    let contents = if is_stdin(path) { files::read_from(std::io::stdin().lock()) } else { files::read(path) };
    contents.map_err(|cause| format!("cannot read {}: {cause}", path.display()))
}

/// The whole of a file that is no grammar.
pub fn read_text(path: &Path) -> Result<String, String> {
    let text = Some(read_contents(path)?.text).filter(|text| text.len() <= limits::FILE_BYTES);
    text.ok_or_else(|| {
        format!("cannot read {}: it is over the size limit of {} MiB", path.display(), limits::FILE_BYTES >> 20)
    })
}

impl Input {
    pub fn read(path: &Path, flags: &Settings) -> Result<Input, String> {
        let contents = read_contents(path)?;
        let settings = flags.clone().over(&files::settings_for(path)?);
        let hint = crate::dialect::hint(&path.to_string_lossy(), "");
        let options = Options::new(hint, settings).at(files::place(path, &files::Buffers::default()));
        let input = Input { path: path.to_owned(), snapshot: Snapshot::of(&contents.text, options), contents };
        input.warn_of_encoding();
        Ok(input)
    }

    /// A wrong guess matters only outside comments and code.
    fn warn_of_encoding(&self) {
        if matches!(self.contents.encoding, Encoding::Utf8 { .. } | Encoding::Utf16 { .. }) {
            return;
        }
        let (root, text) = (self.snapshot.parse.root(), &self.snapshot.text);
        let is_unread =
            |at: usize| root.token_at(at).is_none_or(|own| matches!(own.kind(), Kind::Comment | Kind::Code));
        let words = text.split_inclusive(|own: char| own.is_ascii_whitespace());
        let placed = words.scan(0, |end, word| Some((std::mem::replace(end, *end + word.len()), word)));
        let mut doubts = placed.filter_map(|(at, word)| Some((at, self.contents.encoding.doubt_about(word)?)));
        if let Some((at, doubt)) = doubts.find(|own| !is_unread(own.0)) {
            note(&format!("{}: warning: {doubt}; save it as UTF-8", self.place(&self.snapshot, at)));
        }
    }

    /// A document that has rules to work with, or why it has none.
    pub fn read_grammar(path: &Path, flags: &Settings) -> Result<Input, String> {
        let input = Input::read(path, flags)?;
        let errors = input.warn_of_errors();
        match input.snapshot.written().starts.is_empty() {
            true => Err(format!("{} has no rules{}", input.name(), if errors { " that can be read" } else { "" })),
            false => Ok(input),
        }
    }

    /// A result rests on the rules that could be read, and its reader should know. Tells whether there are errors.
    pub fn warn_of_errors(&self) -> bool {
        for doubt in self.snapshot.lowered().findings.iter().filter(|finding| finding.code() == Code::DoubtfulReading) {
            let first_line = doubt.message.lines().next().unwrap_or_default();
            note(&format!("{}: warning: {first_line}", self.place(&self.snapshot, doubt.span.start)));
        }
        let errors = self.snapshot.lowered().errors();
        errors
            .take(10)
            .inspect(|error| {
                note(&format!("{}: error: {}", self.place(&self.snapshot, error.span.start), error.message))
            })
            .count()
            > 0
    }

    pub fn name(&self) -> String {
        self.path.display().to_string()
    }

    /// `path:line:column` in some version of the file.
    pub fn place(&self, snapshot: &Snapshot, offset: usize) -> String {
        let at = snapshot.lines.position(offset, Unit::Character);
        format!("{}:{}:{}", self.name(), at.line + 1, at.column + 1)
    }

    /// Writes `text` where the input came from, in its encoding. For standard input, that is the returned output.
    pub fn write(&self, text: &str) -> Result<Vec<u8>, String> {
        let written = match is_stdin(&self.path) {
            true if self.contents.text.len() > limits::FILE_BYTES => Err("it is over the size limit".to_owned()),
            true => self.contents.encoding.encode_change(&self.contents.text, text),
            false if text == self.contents.text => Ok(Vec::new()),
            false => files::replace(&self.path, &self.contents, text).map(|()| Vec::new()),
        };
        written.map_err(|cause| format!("cannot write {}, which is left as it was: {cause}", self.name()))
    }

    /// For a terminal, a diff to read. For anything else, one that `patch` can apply to the bytes of the file.
    pub fn diff(&self, text: &str) -> Result<Vec<u8>, String> {
        let Contents { text: old, encoding } = &self.contents;
        let unified = |old: &str, new: &str, name: &str| {
            let [old, new] = [old, new].map(|own| own.split_inclusive('\n').collect_vec());
            let diff = similar::TextDiff::configure().newline_terminated(true).diff_slices(&old, &new);
            diff.unified_diff().header(name, name).to_string()
        };
        if std::io::stdout().is_terminal() {
            return Ok(printable(&unified(old, text, &self.name())).into_bytes());
        }
        let cannot = |cause: String| format!("cannot change {}: {cause}", self.name());
        let all = [
            encoding.encode(old).map_err(cannot)?,
            encoding.encode_change(old, text).map_err(cannot)?,
            self.name().into_bytes(),
        ];
        // Each byte goes through as the character with its number.
        let [old, new, name]: [String; 3] = all.map(|bytes| bytes.into_iter().map(char::from).collect());
        Ok(unified(&old, &new, &name).chars().map(|byte| byte as u8).collect())
    }
}

/// Runs `work` on each file that `paths` name or hold, in parallel. A file that fails does not stop the others,
/// and has its complaint.
pub fn for_each<T: Send>(
    paths: &[PathBuf],
    flags: &Settings,
    work: impl Fn(Input) -> Result<T, String> + Sync,
) -> (Vec<T>, Vec<String>) {
    let expand = |path: &PathBuf| if path.is_dir() { files::grammars_in(path) } else { vec![Ok(path.clone())] };
    let files: Vec<Result<PathBuf, String>> =
        paths.iter().flat_map(expand).unique_by(|own| own.clone().map(|path| files::identity(&path))).collect();
    if files.is_empty() {
        let extensions = crate::dialect::extensions().map(|extension| format!(".{extension}")).collect_vec();
        note(&format!("grammar-ls: found no {} file", series(&extensions, "or")));
    }
    let one = |path: Result<PathBuf, String>| work(Input::read(&path?, flags)?);
    // One file is not worth starting the pool for.
    let results: Vec<Result<T, String>> =
        if files.len() == 1 { files.into_iter().map(one).collect() } else { files.into_par_iter().map(one).collect() };
    let (done, complaints): (Vec<T>, Vec<String>) = results.into_iter().partition_result();
    (done, complaints.into_iter().unique().collect())
}
