//! Directives that are outdated, that lack their argument, or that do nothing where they are.

use super::File;
use crate::finding::{Code, Finding};
use crate::lower::yacc::flavour::stated_language;
use crate::lower::yacc::tokens::DECLARES_TYPES;
use crate::spelling;
use crate::syntax::{Kind, NodeExt, Spanned, View};
use crate::text::{Edit, Span};

const LANGUAGES: [&str; 4] = ["c", "c++", "d", "java"];

pub fn outdated(span: Span, old: &str, new: &str) -> Finding {
    let finding = Finding::warning(
        Code::DeprecatedDirective,
        span.clone(),
        format!("`{old}` is outdated: Bison now writes `{new}`"),
    );
    finding.suggest(format!("Change to `{new}`"), vec![Edit::replace(span, new)])
}

pub fn report(file: &File, found: &mut Vec<Finding>) {
    let (language, mut has_language) = (stated_language(file.directives), false);
    for (keyword, directive) in file.directives {
        let (view, modern) = (View::from(directive), keyword.text().replace('_', "-"));
        let invalid = |span: Span, message: String| Finding::error(Code::InvalidDeclaration, span, message);
        let literal = view.first(Kind::Literal);
        let value = literal.map_or("", |own| own.text().trim_matches('"'));
        let whole = keyword.span().start..literal.map_or(keyword.span().end, |own| own.span().end);
        let replacement = match modern.as_str() {
            "%pure-parser" => Some("%define api.pure".to_owned()),
            "%error-verbose" => Some("%define parse.error verbose".to_owned()),
            "%fixed-output-files" => Some("%output \"y.tab.c\"".to_owned()),
            "%name-prefix" => Some(format!("%define api.prefix {{{value}}}")),
            "%file-prefix" | "%output" if view.first(Kind::Sign).is_some() => Some(format!("{modern} \"{value}\"")),
            "%no-lines" | "%token-table" | "%expect-rr" | "%default-prec" | "%no-default-prec"
                if modern != keyword.text() =>
            {
                Some(modern.clone())
            }
            _ => None,
        };
        if let Some(new) = replacement {
            let mut finding = outdated(whole.clone(), &file.text[whole.clone()], &new);
            if modern == "%name-prefix" {
                finding.suggestions[0].title += ", which renames `YYSTYPE` and its kin too";
            }
            found.push(finding);
        }
        if let Some(wanted) = missing(&modern, view).filter(|_| view.first(Kind::Error).is_none()) {
            // Bison finds out at whatever comes next.
            let later = std::iter::successors(directive.last_token(), |own| own.next_token()).skip(1);
            let next = later.into_iter().find(|own| !own.kind().is_trivia()).map_or(keyword.span(), |own| own.span());
            let message = format!("expected {wanted} for `{}` before this", keyword.text());
            found.push(Finding::error(Code::SyntaxError, next, message).see(keyword.span(), "the directive"));
        }
        match (modern.as_str(), view.first(Kind::Name)) {
            ("%language", _) if std::mem::replace(&mut has_language, true) => {
                found.push(invalid(whole, "the file already has a `%language`".to_owned()))
            }
            ("%language", _) if literal.is_some() && !LANGUAGES.contains(&value.to_lowercase().as_str()) => {
                found.push(invalid(whole, format!("Bison writes no {value}, only C, C++, D and Java")))
            }
            ("%require", _) if literal.is_some() && !value.starts_with(|first: char| first.is_ascii_digit()) => {
                found.push(invalid(whole, "`%require` takes a version, such as \"3.8\"".to_owned()))
            }
            ("%code", Some(place)) => {
                let places: &[&str] = match language.as_deref() {
                    None | Some("c" | "c++") => &["top", "requires", "provides", "pre-printer", "post-printer"],
                    Some("java" | "d") => &["imports", "lexer", "init"],
                    Some(_) => continue,
                };
                if !places.contains(&place.text()) {
                    let message = format!("`%code` has no place `{}`, only `{}`", place.text(), places.join("`, `"));
                    let meant = spelling::nearest(place.text(), places.iter().copied());
                    found.push(invalid(place.span(), message).meaning(meant, [place.span()]));
                }
            }
            _ => {}
        }
    }
    if !file.lowered.declared.expected.glr
        && !file.has("%skeleton")
        && ["%dprec", "%merge"].iter().any(|own| file.text.contains(own))
    {
        let keywords = file
            .root
            .all_tokens()
            .filter(|own| own.kind() == Kind::Keyword && ["%dprec", "%merge"].contains(&own.text()));
        let message = |keyword: &str| format!("`{keyword}` does nothing without `%glr-parser`");
        found.extend(keywords.map(|own| Finding::warning(Code::InvalidDeclaration, own.span(), message(own.text()))));
    }
}

fn missing(keyword: &str, directive: View) -> Option<&'static str> {
    let (kind, wanted) = match keyword {
        _ if DECLARES_TYPES.contains(&keyword) || keyword == "%start" => (Kind::Symbol, "a symbol"),
        "%union" | "%code" | "%destructor" | "%printer" | "%initial-action" | "%param" | "%parse-param"
        | "%lex-param" => (Kind::Code, "code in braces"),
        "%define" => (Kind::Name, "a variable"),
        "%require" | "%language" | "%skeleton" | "%output" | "%file-prefix" | "%name-prefix" => {
            (Kind::Literal, "a string")
        }
        _ => return None,
    };
    let has_quoted_variable = keyword == "%define" && directive.first(Kind::Literal).is_some();
    (directive.first(kind).is_none() && !has_quoted_variable).then_some(wanted)
}
