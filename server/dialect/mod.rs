//! The table of dialects: all that the features need to know of each. The layers above never ask which one a file has.

mod antlr;
mod beaver;
mod bnf;
mod grammatica;
mod lezer;
mod sablecc;
mod yacc;

use crate::finding::{Code, Finding};
use crate::lower::{Lowered, Lowering};
use crate::settings::ParserKind;
use crate::syntax::bnf::{Standard, Stated};
use crate::syntax::{Format, Hint, Parse, Reader, tools};

/// The first has every file that no other recognises.
static ALL: &[&Dialect] = &[
    &bnf::DIALECT,
    &yacc::DIALECT,
    &lezer::DIALECT,
    &sablecc::DIALECT,
    &beaver::DIALECT,
    &grammatica::DIALECT,
    &antlr::DIALECT,
];

/// Keywords, each with what it does.
pub type Keywords = &'static [(&'static str, &'static str)];

pub struct Dialect {
    pub name: &'static str,
    /// The generator that reads it. `fix` restructures only a grammar that has none.
    pub tool: Option<&'static str>,
    /// The extensions, and the names that editors have for it, which suggest it.
    extensions: &'static [&'static str],
    languages: &'static [&'static str],
    reader: Option<&'static Reader>,
    pub lower: Lowering,
    /// Adds the findings that the grammar does not depend on, so that a hover need not wait for them.
    pub check: fn(&str, &Parse, &Lowered, &mut Vec<Finding>),
    /// Left recursion and LL(1) conflicts are findings by default, and LR conflicts are.
    pub is_top_down: bool,
    pub is_bottom_up: bool,
    /// What is elsewhere a warning, and the generator refuses.
    pub refuses: &'static [Code],
    pub conflicts: Conflicts,
    /// It is an error if the start symbol can never finish.
    pub start_must_finish: bool,
    pub directives: Keywords,
    pub inner_keywords: Keywords,
    pub layout: Layout,
    /// The empty string, in a file that shows no way of its own. `None` if there is no empty alternative.
    pub empty: Option<&'static str>,
    pub tokens: Tokens,
    pub start_directive: Option<&'static str>,
    /// The directive that asks for a kind of parser, whose last word is its value.
    pub parser_directive: Option<fn(ParserKind) -> String>,
    /// Conflicts are settled by `!markers` inside alternatives, and not by `%left` and its kin.
    pub has_markers: bool,
    /// Conflicts can be settled by adding `%left` and `%prec`, as in Yacc.
    pub takes_precedence: bool,
    /// What gives an alternative the precedence of a terminal. It is empty if the generator has no precedence.
    pub precedence_marker: &'static str,
    /// Whether rules may have brackets, where that does not depend on the file.
    pub has_groups: Option<bool>,
    /// Actions name values by the labels of elements, so an alternative with one must stay as it is.
    pub has_aliases: bool,
    /// A file can use the rules and tokens of others in its folder. Its extension alone says that it has this dialect.
    pub reads_neighbours: bool,
    /// The writer can print its rules. Otherwise it has only the fixers that work on its text.
    pub takes_rewrites: bool,
    /// Actions name values as `$1` and `$name`.
    pub has_values: bool,
    /// A name with a capital adds a node to the tree.
    pub has_node_names: bool,
    pub has_ascii_names: bool,
    pub reserved_names: &'static [&'static str],
}

/// What becomes of an LR conflict that nothing settles.
#[derive(Clone, Copy, PartialEq)]
pub enum Conflicts {
    Open,
    /// The shift wins, or else the earlier alternative.
    Defaulted,
    /// The shift wins over an alternative without a precedence. Any other conflict is refused.
    ShiftWins,
    /// The generator builds no parser.
    Refused,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Layout {
    /// One rule to a line, with arrows lined up. A head may be repeated.
    Lines,
    /// Each rule is a paragraph, with one alternative to a line.
    Paragraphs,
    /// `name { body }`, in which no alternative is blank.
    Braces,
    /// `name = body ;`, which `fmt` leaves alone.
    Free,
}

/// The part that `%token` plays.
#[derive(Clone, Copy, PartialEq)]
pub enum Tokens {
    /// A file that declares one must declare all.
    AllOrNone,
    /// Each is declared, perhaps by its precedence, and may have a quoted alias.
    Declared,
    /// They have rules instead.
    Defined,
}

impl Dialect {
    pub fn of(parse: &Parse) -> &'static Dialect {
        let Format::Fixed(reader) = parse.format else { return ALL[0] };
        let has_it = |dialect: &&&Dialect| dialect.reader.is_some_and(|own| std::ptr::eq(own, reader));
        ALL.iter().find(has_it).expect("every reader comes from the table")
    }
}

/// The extensions that a search of a folder takes.
pub fn extensions() -> impl Iterator<Item = &'static str> {
    ALL.iter().flat_map(|dialect| dialect.extensions).copied()
}

fn extension(path: &str) -> String {
    path.rsplit_once('.').map_or("", |(_, extension)| extension).to_ascii_lowercase()
}

pub fn is_grammar_path(path: &str) -> bool {
    extensions().any(|known| known == extension(path))
}

/// `language` is what an editor calls the file, which counts where the extension says nothing.
pub fn hint(path: &str, language: &str) -> Hint {
    let extension = extension(path);
    let name = if is_grammar_path(path) || language.is_empty() { &extension } else { language };
    let suggested = ALL.iter().find(|dialect| dialect.extensions.contains(&name) || dialect.languages.contains(&name));
    Hint {
        readers: ALL.iter().filter_map(|dialect| dialect.reader).collect(),
        suggested: suggested.and_then(|dialect| dialect.reader),
        is_sure: suggested.is_some_and(|dialect| dialect.reads_neighbours),
        is_markdown: [name, &extension].iter().any(|name| ["md", "markdown"].contains(name)),
        tool: tools::of_extension(&extension),
        stated: Stated { standard: Standard::named(name).filter(|standard| standard.is_strict()), ..Stated::default() },
    }
}
