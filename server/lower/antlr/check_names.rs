//! What ANTLR says of the names in a file: those of the grammar, its options, rules, tokens and labels.

use std::cell::LazyCell;
use std::sync::Arc;

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use super::program::Program;
use super::rules::{Atom, File, FileKind, Item, Rule, Word, items_of};
use crate::finding::{Code, Finding};
use crate::lower::Wishes;
use crate::spelling::nearest;
use crate::syntax::Parse;
use crate::syntax::generators::antlr::{READER, is_token_name};
use crate::text::Edit;

const OPTIONS: &[&str] = &[
    "superClass",
    "contextSuperClass",
    "TokenLabelType",
    "tokenVocab",
    "language",
    "accessLevel",
    "exportMacro",
    "caseInsensitive",
];
const RESERVED: &[&str] =
    &["EOF", "SKIP", "MORE", "HIDDEN", "DEFAULT_MODE", "DEFAULT_TOKEN_CHANNEL", "MIN_CHAR_VALUE", "MAX_CHAR_VALUE"];

pub fn error(word: &Word, fault: &str) -> Finding {
    Finding::error(Code::InvalidDeclaration, word.span.clone(), format!("`{}` {fault}", word.text))
}

/// Tells whether the file is only a part of others, which import it.
pub fn report(program: &Program, wishes: &Wishes, found: &mut Vec<Finding>) -> bool {
    let file = program.own();
    check_file(program, wishes.place.and_then(|own| own.name.strip_suffix(".g4")), found);
    let importers = importers(file, wishes);
    let is_known_outside =
        |name: &str| program.is_partial || importers.iter().any(|own| own.rule(name).is_some() || own.has_token(name));
    let (mut first, mut made_up) = (FxHashMap::default(), FxHashSet::default());
    let defined = LazyCell::new(|| program.rules().map(|own| &*own.name.text).collect_vec());
    for rule in &file.rules {
        if let Some(earlier) = first.insert(&rule.name.text, &rule.name.span) {
            found.push(error(&rule.name, "is defined twice").see(earlier.clone(), "first here"));
        }
        found.extend(match (file.kind, rule.is_token()) {
            _ if RESERVED.contains(&&*rule.name.text) => Some(error(&rule.name, "is one of ANTLR's own names")),
            (FileKind::Parser, true) => Some(error(&rule.name, "is a lexer rule, and this is a parser grammar")),
            (FileKind::Lexer, false) => Some(error(&rule.name, "is a parser rule, and this is a lexer grammar")),
            _ => None,
        });
        for (item, word) in rule.items().into_iter().filter_map(|own| Some((own, own.name()?))) {
            let undefined = |message: String, is_error: bool| {
                let meant = nearest(&word.text, defined.iter().copied().filter(|own| **own != *word.text).take(2000));
                let new = if is_error { Finding::error } else { Finding::warning };
                new(Code::UndefinedSymbol, word.span.clone(), message).meaning(meant, [word.span.clone()])
            };
            let has_arguments = item.tags.iter().any(|own| own.text.starts_with('['));
            found.extend(match (program.rule(&word.text), rule.is_token(), is_token_name(&word.text)) {
                (_, false, true)
                    if program.has_token(&word.text) || is_known_outside(&word.text) || !made_up.insert(&word.text) =>
                {
                    None
                }
                (own, false, true) => {
                    let fault = if own.is_some() { "makes no token of its own" } else { "has no lexer rule" };
                    Some(undefined(format!("`{}` {fault}, so the parser never gets it", word.text), false))
                }
                (None, ..) if &*word.text == "EOF" || is_known_outside(&word.text) => None,
                (None, ..) => Some(undefined(format!("`{}` has no rule", word.text), true)),
                (_, true, false) => Some(error(word, "is a parser rule, which a lexer rule cannot use")),
                (Some(own), false, _) if own.has_parameters != has_arguments => {
                    let fault = if has_arguments { "takes no arguments" } else { "needs its arguments" };
                    Some(Finding::error(Code::WrongArguments, word.span.clone(), format!("`{}` {fault}", word.text)))
                }
                _ => None,
            });
        }
        check_labels(program, rule, found);
    }
    check_alternative_labels(program, found);
    !importers.is_empty()
}

/// The grammars in the folder that import this one.
fn importers(file: &File, wishes: &Wishes) -> Vec<Program> {
    let (Some(place), Some(name)) = (wishes.place, &file.name) else { return Vec::new() };
    let importer = |other: String| {
        let text = place.folder.read(&other)?;
        let mut statements = text.match_indices("import").filter_map(|(at, _)| text[at..].split(';').next());
        statements.any(|own| own.contains(&*name.text)).then_some(())?;
        let program =
            Program::load(File::read(&other, &Parse::by(&READER, &text)), Some(&*place.folder), &mut Vec::new());
        program.own().imports.iter().any(|own| own.text == name.text).then_some(program)
    };
    place
        .folder
        .names()
        .into_iter()
        .filter(|own| *own != place.name && own.ends_with(".g4"))
        .filter_map(importer)
        .collect()
}

fn check_file(program: &Program, stem: Option<&str>, found: &mut Vec<Finding>) {
    let file = program.own();
    let Some(name) = &file.name else {
        let place = file.rules.first().map_or(0..0, |own| own.name.span.clone());
        return found.extend(
            (!file.has_errors)
                .then(|| Finding::error(Code::SyntaxError, place, "the file must start with `grammar Name;`")),
        );
    };
    if let Some(stem) = stem.filter(|own| **own != *name.text) {
        let finding = error(name, &format!("must be the name of the file, which is `{stem}`"));
        found.push(finding.suggest(format!("Change to `{stem}`"), vec![Edit::replace(name.span.clone(), stem)]));
    }
    if !program.is_partial && !program.rules().any(|own| own.is_token() == (file.kind == FileKind::Lexer)) {
        found.push(error(
            name,
            if file.kind == FileKind::Lexer {
                "has no rules"
            } else {
                "has no parser rules; one with lexer rules alone is a `lexer grammar`"
            },
        ));
    }
    for (option, _) in file.options.iter().filter(|own| !OPTIONS.contains(&&*own.0.text)) {
        let finding = Finding::warning(
            Code::UnknownDirective,
            option.span.clone(),
            format!("ANTLR 4 has no option `{}`", option.text),
        );
        found.push(finding.meaning(nearest(&option.text, OPTIONS.iter().copied()), [option.span.clone()]));
    }
    let twice = file.tokens.iter().duplicates_by(|own| &own.text);
    found.extend(twice.map(|own| {
        Finding::warning(Code::InvalidDeclaration, own.span.clone(), format!("`{}` is in `tokens` twice", own.text))
    }));
    if file.kind != FileKind::Lexer {
        let misplaced = file.modes.first().into_iter().chain(file.channels.first());
        found.extend(
            misplaced.map(|own| error(own, "cannot be declared here: only a `lexer grammar` has modes and channels")),
        );
    }
    let is_empty = |mode: &&Word| {
        &*mode.text != "DEFAULT_MODE"
            && !program.rules().any(|own| !own.is_fragment && own.mode.as_ref() == Some(&mode.text))
    };
    found.extend(file.modes.iter().filter(is_empty).map(|own| error(own, "is a mode without a token")));
}

fn check_labels(program: &Program, rule: &Rule, found: &mut Vec<Finding>) {
    let mut kinds: FxHashMap<_, (Option<&Arc<str>>, bool)> = FxHashMap::default();
    for alternative in &rule.alternatives {
        for item in items_of(std::slice::from_ref(alternative)) {
            let Some((label, is_list)) = &item.label else { continue };
            let is_token = |own: &Item| {
                own.repeat == crate::grammar::Repeat::Once
                    && own.label.is_none()
                    && match &own.atom {
                        Atom::Name(word) => is_token_name(&word.text),
                        other => matches!(other, Atom::Literal(..)),
                    }
            };
            let kind = (item.name().map(|own| &own.text).filter(|own| !is_token_name(own)), *is_list);
            let scope = alternative.label.as_ref().map(|own| &own.text);
            found.extend(match &item.atom {
                _ if program.rule(&label.text).is_some() || program.has_token(&label.text) => {
                    Some(error(label, "cannot be a label, since a rule or token has that name"))
                }
                Atom::Block(inner) if !inner.iter().all(|own| matches!(&own.items[..], [only] if is_token(only))) => {
                    Some(error(label, "labels a block, which must then be a choice of single tokens"))
                }
                _ if *kinds.entry((scope, &label.text)).or_insert(kind) != kind => {
                    Some(error(label, "already labels something of another kind in this rule"))
                }
                _ => None,
            });
        }
    }
}

/// Each becomes a class, as each rule does.
fn check_alternative_labels(program: &Program, found: &mut Vec<Finding>) {
    let folded =
        |name: &str| name.chars().take(1).flat_map(char::to_lowercase).chain(name.chars().skip(1)).collect::<String>();
    let mut owners: FxHashMap<String, (&Rule, &Word)> = FxHashMap::default();
    for rule in program.own().rules.iter().filter(|own| !own.is_broken) {
        let labels = rule.alternatives.iter().filter_map(|own| own.label.as_ref()).collect_vec();
        if !labels.is_empty() && labels.len() < rule.alternatives.len() {
            found.push(error(&rule.name, "must have a `# Label` on all its alternatives, or on none"));
        }
        for label in labels {
            let (owner, first) = *owners.entry(folded(&label.text)).or_insert((rule, label));
            if program.rule(&folded(&label.text)).is_some() {
                found.push(error(label, "cannot be a label, since a rule has that name"));
            } else if owner.name.text != rule.name.text {
                found.push(
                    error(first, &format!("is a label in `{}` too", rule.name.text)).see(label.span.clone(), "here"),
                );
            }
        }
    }
}
