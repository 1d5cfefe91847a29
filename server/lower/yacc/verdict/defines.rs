//! `%define`: which variables there are, for which language, and what they take.

use Takes::{Anything, Braces, Flag, OneOf};
use rustc_hash::FxHashMap;

use super::File;
use super::directives::outdated;
use crate::finding::{Code, Finding};
use crate::lower::yacc::flavour::stated_language;
use crate::spelling;
use crate::syntax::{Kind, Spanned, View};
use crate::text::{Edit, Span};

#[derive(Clone, Copy)]
enum Takes {
    Anything,
    Braces,
    Flag,
    OneOf(&'static str),
}

/// The names, what they take, and the languages that have them if not all do.
const VARIABLES: &[(&str, Takes, &str)] = &[
    ("api.prefix api.token.prefix api.location.type", Braces, ""),
    ("api.symbol.prefix api.value.union.name api.header.include locations tool.xsltproc", Anything, ""),
    ("api.token.raw lr.keep-unreachable-state parse.assert parse.trace posix", Flag, ""),
    ("lr.type", Anything, ""),
    ("lr.default-reduction", OneOf("most consistent accepting"), ""),
    ("parse.error", OneOf("simple detailed verbose custom"), ""),
    ("parse.lac", OneOf("none full"), ""),
    ("parse.lac.es-capacity-initial parse.lac.memory-trace", Anything, "c"),
    ("api.value.type", OneOf("union union-directive variant none yystype"), ""),
    ("api.pure", OneOf(" true false full"), "c"),
    ("api.push-pull", OneOf("pull push both"), "c d java"),
    ("api.namespace", Braces, "c++"),
    ("api.filename.type api.location.file api.location.include", Anything, "c++"),
    ("api.value.automove define_location_comparison", Flag, "c++"),
    ("api.token.constructor", Flag, "c++ d"),
    ("api.parser.class", Braces, "c++ d java"),
    ("api.parser.public api.parser.final api.parser.abstract api.parser.strictfp", Flag, "d java"),
    (
        "api.parser.annotations api.parser.extends api.parser.implements api.package api.position.type",
        Anything,
        "d java",
    ),
    ("init_throws lex_throws throws", Anything, "d java"),
];

const RENAMED: &[(&str, &str)] = &[
    ("api.push_pull", "api.push-pull"),
    ("api.tokens.prefix", "api.token.prefix"),
    ("filename_type", "api.filename.type"),
    ("lex_symbol", "api.token.constructor"),
    ("location_type", "api.location.type"),
    ("position_type", "api.position.type"),
    ("lr.default-reductions", "lr.default-reduction"),
    ("lr.keep-unreachable-states", "lr.keep-unreachable-state"),
    ("lr.keep_unreachable_states", "lr.keep-unreachable-state"),
    ("namespace", "api.namespace"),
    ("package", "api.package"),
    ("parser_class_name", "api.parser.class"),
    ("stype", "api.value.type"),
    ("variant", "api.value.type variant"),
    ("abstract", "api.parser.abstract"),
    ("annotations", "api.parser.annotations"),
    ("extends", "api.parser.extends"),
    ("final", "api.parser.final"),
    ("implements", "api.parser.implements"),
    ("public", "api.parser.public"),
    ("strictfp", "api.parser.strictfp"),
];

pub fn report(file: &File, found: &mut Vec<Finding>) {
    // The language can also be given on the command line, so C is assumed only where nothing looks like C++.
    let looks_like_c = || !["::", "namespace", "class ", "import "].iter().any(|sign| file.text.contains(sign));
    let language = stated_language(file.directives).or_else(|| looks_like_c().then(|| "c".to_owned()));
    // A skeleton of one's own, or a later Bison, can have any variable.
    let is_later = |version: &str| version.starts_with("\"3.9") || version.starts_with("\"3.10") || version >= "\"4";
    let mut required = file.directives.iter().filter(|own| own.0.text() == "%require");
    let knows_all = language.as_deref() != Some("")
        && !required.any(|own| View::from(&own.1).first(Kind::Literal).is_some_and(|own| is_later(own.text())));
    let mut defined: FxHashMap<&str, (&str, Span)> = FxHashMap::default();
    for (_, directive) in file.directives.iter().filter(|own| own.0.text() == "%define") {
        let mut words =
            View::from(directive).parts().skip(1).filter(|own| !matches!(own.kind(), Kind::Terminator | Kind::Error));
        let (Some(variable), written) = (words.next(), words.next()) else { continue };
        let span = directive.span().start..written.unwrap_or(variable).span().end;
        let invalid = |message: String| Finding::error(Code::InvalidDeclaration, span.clone(), message);
        let mut name = variable.text().trim_matches('"');
        let mut value = written.map_or("", |own| own.text().trim_matches(['"', '{', '}']).trim());
        if let Some(&(_, new)) = RENAMED.iter().find(|own| own.0 == name) {
            found.push(outdated(variable.span(), name, new));
            (name, value) = new.split_once(' ').unwrap_or((new, value));
        }
        if let Some((old, first)) = defined.insert(name, (value, span.clone())) {
            let finding = invalid(format!("`{name}` is already defined")).see(first, "defined here");
            found.push(if old == value {
                Finding { severity: crate::finding::Severity::Warning, ..finding }
            } else {
                finding
            });
        }
        let Some(&(_, takes, languages)) = VARIABLES.iter().find(|own| own.0.split(' ').any(|own| own == name)) else {
            let meant = spelling::nearest(name, VARIABLES.iter().flat_map(|own| own.0.split(' ')));
            found.extend(
                knows_all.then(|| invalid(format!("Bison has no variable `{name}`")).meaning(meant, [variable.span()])),
            );
            continue;
        };
        let languages = if (name, value) == ("api.value.type", "variant") { "c++" } else { languages };
        if let Some(own) = language
            .as_deref()
            .filter(|own| knows_all && !languages.is_empty() && !languages.split(' ').any(|one| one == *own))
        {
            let message = format!(
                "a parser in {} has no `{}`; it needs another `%language`",
                own.to_uppercase(),
                &file.text[variable.span().start..span.end]
            );
            found.push(invalid(message));
            continue;
        }
        let (kind, choices) = (written.map(View::kind), if let OneOf(own) = takes { own } else { " true false" });
        let respelled = match (takes, kind) {
            (OneOf(_), Some(Kind::Code)) if name == "api.value.type" => continue,
            (Braces, Some(Kind::Literal | Kind::Name)) => Some(format!("{{{value}}}")),
            (OneOf(_), Some(Kind::Literal | Kind::Code)) => Some(value.to_owned()),
            _ => None,
        };
        if matches!(takes, OneOf(_) | Flag) && knows_all && !choices.split(' ').any(|own| own == value) {
            let listed = choices.trim().replace(' ', "`, `");
            let braces = if name == "api.value.type" { ", or a type in braces" } else { "" };
            let meant = spelling::nearest(value, choices.split_whitespace());
            found.push(
                invalid(format!("`{name}` takes one of `{listed}`{braces}"))
                    .meaning(meant, written.map(|own| own.span())),
            );
        } else if let Some((new, old)) = respelled.zip(written) {
            let finding = Finding::warning(
                Code::DeprecatedDirective,
                span.clone(),
                format!("Bison now wants this value written as `{new}`"),
            );
            found.push(finding.suggest(format!("Change to `{new}`"), vec![Edit::replace(old.span(), new)]));
        }
    }
    for (name, rival) in [("api.value.type", "%union"), ("api.prefix", "%name-prefix"), ("api.prefix", "%name_prefix")]
    {
        if let Some((_, span)) = defined.get(name).filter(|own| own.0 != "union-directive" && file.has(rival)) {
            found.push(Finding::error(
                Code::InvalidDeclaration,
                span.clone(),
                format!("`{name}` and `{rival}` cannot be used together"),
            ));
        }
    }
}
