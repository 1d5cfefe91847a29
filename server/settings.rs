//! What a user can set, and where: flags, `grammar-ls.toml` and the editor. `docs/settings.md` lists it all.

use std::collections::BTreeMap;
use std::path::Path;

use serde::Deserialize;

use crate::finding::{Code, Severity};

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
    severity: BTreeMap<String, String>,
    #[serde(rename = "inlay-hints", alias = "inlayHints")]
    hints: Hints,
}

impl Stored {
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
        Ok(Settings { forced_parser: None, parser: parser.transpose()?, severities, hints: self.hints })
    }
}

impl Settings {
    /// An editor's settings. They may sit under a `grammar-ls` key, beside keys that only the client reads.
    pub fn from_json(value: &serde_json::Value) -> Result<Settings, String> {
        let section = value.get("grammar-ls").or(value.get("grammar_ls")).unwrap_or(value);
        // Lua cannot tell an empty table from an empty list.
        let is_set =
            |value: &serde_json::Value| !value.is_null() && value.as_array().is_none_or(|list| !list.is_empty());
        let own = section
            .as_object()
            .into_iter()
            .flatten()
            .filter(|(key, value)| ["parser", "severity", "inlayHints"].contains(&key.as_str()) && is_set(value));
        let own = own.map(|(key, value)| (key.clone(), value.clone())).collect();
        serde_json::from_value::<Stored>(serde_json::Value::Object(own)).map_err(|error| error.to_string())?.check()
    }

    /// The settings in the nearest `grammar-ls.toml` at or above `folder`.
    pub fn from_folder(folder: &Path) -> Result<Settings, String> {
        let folder = std::path::absolute(folder).unwrap_or_else(|_| folder.to_owned());
        let Some(path) = folder.ancestors().map(|folder| folder.join(FILE_NAME)).find(|path| path.is_file()) else {
            return Ok(Settings::default());
        };
        let read = || {
            let (text, _) = crate::text::decode(&std::fs::read(&path).map_err(|error| error.to_string())?)?;
            toml::from_str::<Stored>(&text).map_err(|error| error.to_string().trim_end().to_owned())?.check()
        };
        read().map_err(|cause: String| format!("cannot use {}: {cause}", path.display()))
    }

    /// These settings, with `weaker` ones wherever these are silent.
    pub fn over(self, weaker: &Settings) -> Settings {
        Settings {
            forced_parser: self.forced_parser.or(weaker.forced_parser),
            parser: self.parser.or(weaker.parser),
            severities: weaker.severities.clone().into_iter().chain(self.severities).collect(),
            hints: Hints {
                nullable: self.hints.nullable.or(weaker.hints.nullable),
                first: self.hints.first.or(weaker.hints.first),
                follow: self.hints.follow.or(weaker.hints.follow),
            },
        }
    }
}
