//! A file with the files that it names: its imports, merged as ANTLR merges them, and its token vocabulary.

use std::sync::Arc;

use indexmap::IndexMap;
use itertools::Itertools;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::rules::{Alternative, Atom, File, FileKind, Item, Rule, Word};
use crate::finding::{Code, Finding};
use crate::lower::Folder;
use crate::syntax::Parse;
use crate::syntax::generators::antlr::{READER, is_token_name};
use crate::text::Span;

pub struct Program {
    /// The first is the document. Each other has the place there that brings it in.
    pub files: Vec<(File, Span)>,
    /// The file and the index of each rule, in the order in which lexer rules rank.
    by_name: IndexMap<Arc<str>, (usize, usize), FxBuildHasher>,
    /// The names and literals of a `.tokens` file.
    pub listed: Vec<(String, String)>,
    /// Some file could not be read in full, so any name may be defined there.
    pub is_partial: bool,
    nullable: FxHashSet<Arc<str>>,
}

impl Program {
    pub fn load(own: File, folder: Option<&dyn Folder>, found: &mut Vec<Finding>) -> Program {
        let vocabulary = own.options.iter().find(|own| &*own.0.text == "tokenVocab").map(|own| own.1.clone());
        let (by_name, listed, nullable) = Default::default();
        let mut program = Program { is_partial: own.has_errors, files: vec![(own, 0..0)], by_name, listed, nullable };
        program.import(0, &mut Vec::new(), folder, found);
        let imported = program.files.len();
        if let Some(word) = vocabulary {
            program.read_vocabulary(&word, folder, found);
        }
        for (number, (file, _)) in program.files.iter().enumerate() {
            for (index, rule) in file.rules.iter().enumerate().filter(|own| number < imported || own.1.is_token()) {
                program.by_name.entry(rule.name.text.clone()).or_insert((number, index));
            }
        }
        program.find_nullable();
        program
    }

    /// After the first round, only the users of the rules found in the last one are looked at again.
    fn find_nullable(&mut self) {
        let mut users: FxHashMap<Arc<str>, Vec<Arc<str>>> = FxHashMap::default();
        for (rule, item) in self.rules().flat_map(|rule| rule.items().into_iter().map(move |item| (rule, item))) {
            if let Atom::Name(used) = &item.atom {
                users.entry(used.text.clone()).or_default().push(rule.name.text.clone());
            }
        }
        let mut names = self.by_name.keys().cloned().collect_vec();
        while !names.is_empty() {
            let is_empty = |name: &str| self.rule(name).is_some_and(|rule| self.has_empty(&rule.alternatives));
            names.retain(|name| !self.nullable.contains(name) && is_empty(name));
            self.nullable.extend(names.iter().cloned());
            names = names.iter().filter_map(|name| users.remove(name)).flatten().unique().collect();
        }
    }

    fn open(&mut self, name: &str, place: Span, folder: Option<&dyn Folder>) -> Option<usize> {
        let file = File::read(name, &Parse::by(&READER, &folder?.read(name)?));
        self.is_partial |= file.has_errors;
        self.files.push((file, place));
        Some(self.files.len() - 1)
    }

    /// `path` has the grammars whose imports lead here.
    fn import(
        &mut self,
        number: usize,
        path: &mut Vec<Arc<str>>,
        folder: Option<&dyn Folder>,
        found: &mut Vec<Finding>,
    ) {
        path.extend(self.files[number].0.name.iter().map(|own| own.text.clone()));
        let length = path.len();
        for word in self.files[number].0.imports.clone() {
            let place = if number == 0 { word.span.clone() } else { self.files[number].1.clone() };
            let (name, kind) = (format!("{}.g4", word.text), self.files[number].0.kind);
            let error = |message: String| Finding::error(Code::InvalidImport, place.clone(), message);
            if path.contains(&word.text) {
                found.push(error(format!("the imports go round in a circle: `{} → {}`", path.join(" → "), word.text)));
            } else if self.files.iter().all(|own| own.0.file_name != name) {
                let Some(new) = self.open(&name, place.clone(), folder) else {
                    self.is_partial = true;
                    found.push(error(format!("there is no `{name}` beside this file")));
                    continue;
                };
                let other = &self.files[new].0;
                let fits = if kind == FileKind::Combined { other.modes.is_empty() } else { other.kind == kind };
                found.extend((!fits).then(|| error(format!("`{name}` is of another kind: lexers import lexers, parsers parsers, and combined grammars any without modes"))));
                found.extend(other.has_errors.then(|| error(format!("`{name}` has a syntax error"))));
                self.import(new, path, folder, found);
                path.truncate(length);
            }
        }
    }

    fn read_vocabulary(&mut self, word: &Word, folder: Option<&dyn Folder>, found: &mut Vec<Finding>) {
        let stem = word.text.trim_matches('\'');
        let mut names = [Some(stem), stem.strip_suffix("Lexer")].into_iter().flatten().map(|own| format!("{own}.g4"));
        if let Some(new) = names.find_map(|name| self.open(&name, word.span.clone(), folder)) {
            return self.import(new, &mut Vec::new(), folder, &mut Vec::new());
        }
        let Some(text) = folder.and_then(|own| own.read(&format!("{stem}.tokens"))) else {
            self.is_partial = true;
            let message = format!("there is no `{stem}.g4` or `{stem}.tokens` beside this file");
            return found.push(Finding::error(Code::InvalidImport, word.span.clone(), message));
        };
        let entries = text.lines().filter_map(|line| line.rsplit_once('='));
        self.listed.extend(entries.map(|(name, number)| (name.trim().to_owned(), number.trim().to_owned())));
    }

    pub fn own(&self) -> &File {
        &self.files[0].0
    }

    pub fn rules(&self) -> impl Iterator<Item = &Rule> {
        self.by_name.values().map(|&(file, index)| &self.files[file].0.rules[index])
    }

    pub fn rule(&self, name: &str) -> Option<&Rule> {
        self.by_name.get(name).map(|&(file, index)| &self.files[file].0.rules[index])
    }

    pub fn file_of(&self, name: &str) -> Option<usize> {
        self.by_name.get(name).map(|own| own.0)
    }

    /// Whether a parser rule can name it without making it up.
    pub fn has_token(&self, name: &str) -> bool {
        let makes_own_type = |rule: &Rule| {
            let mut commands = rule.alternatives.iter().flat_map(|own| &own.commands);
            !rule.is_fragment && !commands.any(|own| ["type", "more"].contains(&&*own.0.text))
        };
        name == "EOF"
            || (is_token_name(name) && self.rule(name).is_some_and(makes_own_type))
            || self.files.iter().flat_map(|own| &own.0.tokens).any(|own| *own.text == *name)
            || self.listed.iter().any(|own| own.0 == name)
    }

    pub fn has_empty(&self, alternatives: &[Alternative]) -> bool {
        alternatives.iter().any(|own| own.items.iter().all(|item| self.is_nullable(item)))
    }

    pub fn is_nullable(&self, item: &Item) -> bool {
        item.repeat.may_skip() || self.is_body_nullable(item)
    }

    pub fn is_body_nullable(&self, item: &Item) -> bool {
        match &item.atom {
            Atom::Name(name) => self.nullable.contains(&name.text) && (item.is_in_token || !is_token_name(&name.text)),
            Atom::Block(inner) => self.has_empty(inner),
            Atom::Action { .. } => true,
            _ => false,
        }
    }

    /// The items that can come first, inside blocks too.
    pub fn leading<'a>(&self, items: &'a [Item], found: &mut Vec<&'a Item>) {
        for item in items {
            match &item.atom {
                Atom::Block(inner) => inner.iter().for_each(|own| self.leading(&own.items, found)),
                _ => found.push(item),
            }
            if !self.is_nullable(item) {
                break;
            }
        }
    }

    /// The rules that `rule` can start with, once ANTLR has rewritten its direct left recursion.
    pub fn corners<'a>(&self, rule: &'a Rule) -> Vec<&'a Word> {
        let mut found = Vec::new();
        for alternative in &rule.alternatives {
            match &alternative.items[..] {
                [first, rest @ ..] if first.is(&rule.name.text) && !rule.is_token() => {
                    self.leading(if self.is_nullable(first) { rest } else { &[] }, &mut found)
                }
                all => self.leading(all, &mut found),
            }
        }
        let names = found.into_iter().filter_map(Item::name);
        names.filter(|own| is_token_name(&own.text) == rule.is_token()).collect()
    }
}
