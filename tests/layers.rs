//! Holds the modules of `server/` to their layers: each may use only those below it.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};

/// Lowest first.
const LAYERS: &str = "limits lists parallel text spelling code settings manual syntax grammar graph analysis finding lower dialect \
    rewrite interpret render document findings fix ide files lsp cli";
const PROTOCOL_CRATES: [&str; 3] = ["tower_lsp", "lsp_types", "tokio"];
/// `cli` starts the server.
const PROTOCOL_LAYERS: [&str; 2] = ["lsp", "cli"];

#[test]
fn every_module_has_a_layer() {
    let modules: BTreeSet<String> = sources().into_iter().map(|source| source.module).collect();
    assert_eq!(modules, LAYERS.split(' ').map(String::from).collect());
}

#[test]
fn modules_use_only_lower_layers() {
    let rank = |module: &str| LAYERS.split(' ').position(|layer| layer == module);
    let mut violations = BTreeSet::new();
    for source in sources() {
        for used in used_modules(&source.code) {
            if rank(used).is_none() || rank(used) > rank(&source.module) {
                violations.insert(format!("{} uses crate::{used}", source.path.display()));
            }
        }
    }
    assert!(violations.is_empty(), "{violations:#?}");
}

#[test]
fn only_the_server_knows_the_protocol() {
    let mut violations = BTreeSet::new();
    for source in sources().iter().filter(|source| !PROTOCOL_LAYERS.contains(&source.module.as_str())) {
        for name in source.code.split(|c| !is_in_name(c)).filter(|name| PROTOCOL_CRATES.contains(name)) {
            violations.insert(format!("{} names {name}", source.path.display()));
        }
    }
    assert!(violations.is_empty(), "{violations:#?}");
}

/// A feature asks the table what a dialect does. Only a file that is named after a dialect may name it.
#[test]
fn no_feature_names_a_dialect() {
    let sources = sources();
    let rows = sources.iter().filter(|source| source.module == "dialect");
    let dialects: Vec<&str> = rows.map(Source::stem).filter(|stem| !["mod", "bnf"].contains(stem)).collect();
    assert!(dialects.contains(&"yacc"));
    let features: Vec<&str> = LAYERS.split(' ').skip_while(|layer| *layer != "dialect").skip(1).collect();
    let mut violations = BTreeSet::new();
    for source in sources.iter().filter(|source| features.contains(&source.module.as_str())) {
        let has_file =
            |name: &str| sources.iter().any(|other| other.path == source.path.with_file_name(format!("{name}.rs")));
        let paths = dialects
            .iter()
            .filter(|name| !has_file(name))
            .flat_map(|name| [format!("{name}::"), format!("\"{name}\"")]);
        let branches = ["\"bnf\"", "Generator::Textbook", "Generator::Bison", "Generator::Lezer", "Format::Fixed"];
        for mark in paths.chain(branches.map(String::from)) {
            if source.code.contains(&mark) && !dialects.contains(&source.stem()) {
                violations.insert(format!("{} has {mark}", source.path.display()));
            }
        }
    }
    assert!(violations.is_empty(), "{violations:#?}");
}

#[test]
fn no_logic_reads_prose() {
    let mut violations = BTreeSet::new();
    for source in sources() {
        for (field, method) in itertools::iproduct!(["message", "title"], ["starts_with", "ends_with", "contains"]) {
            if source.code.contains(&format!(".{field}.{method}(")) {
                violations.insert(format!("{} looks into a {field}", source.path.display()));
            }
        }
    }
    assert!(violations.is_empty(), "{violations:#?}");
}

#[test]
fn uses_are_found_in_groups_but_not_in_comments_or_tests() {
    let code = product_code(
        "//! See [`crate::comment`].
use crate::{
    a::{inner, other},
    b, c::*,
};
#[cfg(test)]
mod tests;
use crate::d::{Inner, Other};
#[cfg(test)]
mod inline {
    use crate::testing;
    fn helper() {
    }
}
pub(crate) fn last() -> crate::e::Type {}",
    );
    assert_eq!(used_modules(&code), ["a", "b", "c", "d", "e"]);
}

struct Source {
    /// Relative to `server/`.
    path: PathBuf,
    /// The top-level module that the file belongs to.
    module: String,
    code: String,
}

impl Source {
    fn stem(&self) -> &str {
        self.path.file_stem().unwrap().to_str().unwrap()
    }
}

/// The files of all top-level modules, except those that only tests use.
fn sources() -> Vec<Source> {
    let root = std::env::current_dir().unwrap().join("server");
    let source = |file: PathBuf| {
        let path = file.strip_prefix(&root).unwrap().to_owned();
        let module = path.iter().next()?.to_str()?.trim_end_matches(".rs").to_owned();
        let is_test = path.iter().any(|part| part == "tests.rs" || part == "tests");
        let is_layered = !is_test && !["testing", "main", "lib"].contains(&module.as_str());
        is_layered.then(|| Source { path, module, code: product_code(&fs::read_to_string(&file).unwrap()) })
    };
    rust_files(&root).into_iter().filter_map(source).collect()
}

fn rust_files(path: &Path) -> Vec<PathBuf> {
    if path.is_dir() {
        fs::read_dir(path).unwrap().flat_map(|entry| rust_files(&entry.unwrap().path())).collect()
    } else if path.extension().is_some_and(|extension| extension == "rs") {
        vec![path.to_owned()]
    } else {
        Vec::new()
    }
}

/// Drops comment lines and inline test modules. It relies on rustfmt's layout: a module ends at an unindented `}`.
fn product_code(text: &str) -> String {
    let mut kept = Vec::new();
    let mut lines = text.lines().filter(|line| !line.trim_start().starts_with("//"));
    while let Some(line) = lines.next() {
        if kept.last() == Some(&"#[cfg(test)]") && line.contains("mod ") && line.ends_with('{') {
            lines.find(|&line| line == "}");
        }
        kept.push(line);
    }
    kept.join("\n")
}

/// The names that follow `crate::`, alone or at the top of a `{…}` group.
fn used_modules(code: &str) -> Vec<&str> {
    let mut paths = Vec::new();
    for (at, prefix) in code.match_indices("crate::") {
        let path = &code[at + prefix.len()..];
        let Some(group) = path.strip_prefix('{') else {
            paths.push(path);
            continue;
        };
        paths.push(group);
        let mut depth = 0;
        for (at, character) in group.char_indices() {
            match character {
                '{' => depth += 1,
                '}' if depth == 0 => break,
                '}' => depth -= 1,
                ',' if depth == 0 => paths.push(&group[at + 1..]),
                _ => {}
            }
        }
    }
    let first_names = paths.into_iter().filter_map(|path| path.trim_start().split(|c| !is_in_name(c)).next());
    first_names.filter(|name| !name.is_empty()).collect()
}

fn is_in_name(character: char) -> bool {
    character.is_alphanumeric() || character == '_'
}
