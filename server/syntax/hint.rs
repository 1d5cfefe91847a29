//! What is known of a file apart from its text.

use super::bnf::{Standard, Stated};
use super::{Dialect, tools};

/// The extensions that a search of a folder takes.
pub const EXTENSIONS: &[&str] = &["grammar", "bnf", "ebnf", "abnf", "gbnf", "y", "yy", "ypp"];

#[derive(Clone, Debug, PartialEq)]
pub struct Hint {
    pub dialect: Dialect,
    pub is_markdown: bool,
    /// The other tool whose extension it has.
    pub tool: Option<&'static str>,
    pub stated: Stated,
}

impl From<Dialect> for Hint {
    fn from(dialect: Dialect) -> Hint {
        Hint { dialect, is_markdown: false, tool: None, stated: Stated::default() }
    }
}

fn extension(path: &str) -> String {
    path.rsplit_once('.').map_or("", |(_, extension)| extension).to_ascii_lowercase()
}

impl Hint {
    /// `language` is what an editor calls the file, which counts where the extension says nothing.
    pub fn of(path: &str, language: &str) -> Hint {
        let extension = extension(path);
        let name = if EXTENSIONS.contains(&extension.as_str()) || language.is_empty() { &extension } else { language };
        Hint {
            dialect: if ["y", "yy", "ypp", "yacc", "bison"].contains(&name) { Dialect::Yacc } else { Dialect::Bnf },
            is_markdown: [name, &extension].iter().any(|name| ["md", "markdown"].contains(name)),
            tool: tools::of_extension(&extension),
            stated: Stated {
                standard: Standard::named(name).filter(|standard| standard.is_strict()),
                ..Stated::default()
            },
        }
    }

    pub fn is_grammar_path(path: &str) -> bool {
        EXTENSIONS.contains(&extension(path).as_str())
    }
}
