//! What a user can set, and where: flags, `grammar-ls.toml` and the editor. `docs/settings.md` lists it all.

use std::collections::BTreeMap;
use std::path::{Component, Path, PathBuf};

use serde::Deserialize;

use crate::code::{Code, Severity};

pub const FILE_NAME: &str = "grammar-ls.toml";

/// The parser that a grammar is meant for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum ParserKind {
    Ll1,
    Lr0,
    Slr1,
    Lalr1,
    Ielr1,
    Lr1,
    General,
}

impl ParserKind {
    pub const NAMES: [&str; 7] = ["ll1", "lr0", "slr1", "lalr1", "ielr1", "lr1", "general"];

    pub fn named(name: &str) -> Option<ParserKind> {
        clap::ValueEnum::from_str(name, true).ok()
    }

    pub fn name(self) -> &'static str {
        ParserKind::NAMES[self as usize]
    }
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Settings {
    /// From a flag. It beats the file's own directive.
    pub forced_parser: Option<ParserKind>,
    /// For files that do not say.
    pub parser: Option<ParserKind>,
    /// Words of `%notation`, from a flag and for files that do not say.
    pub forced_notation: Vec<String>,
    pub notation: Vec<String>,
    /// The start symbol, likewise.
    pub forced_start: Option<String>,
    pub start: Option<String>,
    /// `None` switches a finding off.
    pub severities: BTreeMap<Code, Option<Severity>>,
    pub hints: Hints,
}

/// Which inlay hints to show after a rule's name.
#[derive(Clone, Copy, Debug, Default, PartialEq, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Hints {
    pub nullable: Option<bool>,
    pub first: Option<bool>,
    pub follow: Option<bool>,
}

/// Settings as they are written, in TOML or in an editor's JSON.
#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
struct Stored {
    parser: Option<String>,
    notation: Option<String>,
    start: Option<String>,
    files: Vec<ForFiles>,
    severity: BTreeMap<String, String>,
    #[serde(rename = "inlay-hints", alias = "inlayHints")]
    hints: Hints,
}

/// Settings for the files that a glob matches, from the folder of `grammar-ls.toml`.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct ForFiles {
    glob: String,
    parser: Option<String>,
    notation: Option<String>,
    start: Option<String>,
}

impl Stored {
    /// Later entries beat earlier ones, and all beat the top level.
    fn narrowed_to(mut self, path: &Path) -> Result<Stored, String> {
        for ForFiles { glob, parser, notation, start } in std::mem::take(&mut self.files) {
            // As in `.gitignore`, a glob without a `/` matches in any folder.
            let anchored =
                if glob.contains('/') { glob.trim_start_matches("./").to_owned() } else { format!("**/{glob}") };
            let matcher = globset::GlobBuilder::new(&anchored).literal_separator(true).build();
            let matcher = matcher.map_err(|error| format!("`{glob}` is not a glob: {}", error.kind()))?;
            Stored { parser: parser.clone(), ..Stored::default() }.check()?;
            if matcher.compile_matcher().is_match(path) {
                (self.parser, self.notation, self.start) =
                    (parser.or(self.parser), notation.or(self.notation), start.or(self.start));
            }
        }
        Ok(self)
    }

    fn check(self) -> Result<Settings, String> {
        let parser = self.parser.filter(|name| !name.is_empty() && name != "default").map(|name| {
            ParserKind::named(&name)
                .ok_or_else(|| format!("`{name}` is not a parser: use one of {}", ParserKind::NAMES.join(", ")))
        });
        let mut severities = BTreeMap::new();
        for (code, name) in self.severity {
            let severity = [Severity::Error, Severity::Warning, Severity::Information, Severity::Hint]
                .into_iter()
                .find(|known| known.name() == name);
            if severity.is_none() && name != "off" {
                return Err(format!("`{name}` is not a severity: use error, warning, information, hint or off"));
            }
            severities.insert(Code::named(&code)?, severity);
        }
        let notation = self.notation.iter().flat_map(|words| words.split_whitespace()).map(str::to_owned).collect();
        Ok(Settings {
            parser: parser.transpose()?,
            notation,
            start: self.start,
            severities,
            hints: self.hints,
            ..Settings::default()
        })
    }
}

impl Settings {
    /// An editor's settings. They may sit under a `grammar-ls` key, beside keys that only the client reads.
    pub fn from_json(value: &serde_json::Value) -> Result<Settings, String> {
        let section = value.get("grammar-ls").or(value.get("grammar_ls")).unwrap_or(value);
        // Lua cannot tell an empty table from an empty list.
        let is_set =
            |value: &serde_json::Value| !value.is_null() && value.as_array().is_none_or(|list| !list.is_empty());
        let entries = section.as_object().into_iter().flatten();
        let own = entries
            .filter(|(key, value)| ["parser", "severity", "inlayHints"].contains(&key.as_str()) && is_set(value));
        let own = own.map(|(key, value)| (key.clone(), value.clone())).collect();
        serde_json::from_value::<Stored>(serde_json::Value::Object(own)).map_err(|error| error.to_string())?.check()
    }

    /// The settings for `file` in the nearest `grammar-ls.toml` above it.
    pub fn for_file(file: &Path) -> Result<Settings, String> {
        let file = std::path::absolute(file).unwrap_or_else(|_| file.to_owned());
        // What is above `a/..` is not what is above `a`.
        let parts: Vec<Component> = file.components().collect();
        let (climb, rest) =
            parts.split_at(parts.iter().rposition(|own| *own == Component::ParentDir).map_or(0, |at| at + 1));
        let file =
            PathBuf::from_iter(climb).canonicalize().map_or(file.clone(), |top| top.join(PathBuf::from_iter(rest)));
        let Some(folder) = file.ancestors().skip(1).find(|folder| folder.join(FILE_NAME).is_file()) else {
            return Ok(Settings::default());
        };
        let path = folder.join(FILE_NAME);
        let read = || {
            let (text, _) = crate::text::decode(&std::fs::read(&path).map_err(|error| error.to_string())?)?;
            let stored: Stored = toml::from_str(&text).map_err(|error| error.to_string().trim_end().to_owned())?;
            stored.narrowed_to(file.strip_prefix(folder).unwrap_or(&file))?.check()
        };
        read().map_err(|cause: String| format!("cannot use {}: {cause}", path.display()))
    }

    /// These settings, with `weaker` ones wherever these are silent.
    pub fn over(self, weaker: &Settings) -> Settings {
        Settings {
            forced_parser: self.forced_parser.or(weaker.forced_parser),
            parser: self.parser.or(weaker.parser),
            forced_notation: [&weaker.forced_notation[..], &self.forced_notation].concat(),
            notation: [&weaker.notation[..], &self.notation].concat(),
            forced_start: self.forced_start.or_else(|| weaker.forced_start.clone()),
            start: self.start.or_else(|| weaker.start.clone()),
            severities: weaker.severities.clone().into_iter().chain(self.severities).collect(),
            hints: Hints {
                nullable: self.hints.nullable.or(weaker.hints.nullable),
                first: self.hints.first.or(weaker.hints.first),
                follow: self.hints.follow.or(weaker.hints.follow),
            },
        }
    }
}
