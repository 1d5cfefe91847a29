//! Lines that start with `%`.

use super::body::is_directive;
use super::notation::Notation;
use super::scan::{self, Context, RawKind};
use super::{frame, head, rule};
use crate::syntax::Kind;
use crate::syntax::builder::Builder;
use crate::syntax::source::{Source, is_blank, is_name_character, is_space};
use crate::text::{is_line_break, line_end, next_line};

/// Each directive with what it does.
pub const DIRECTIVES: &[(&str, &str)] = &[
    ("%start", "names the start symbol"),
    ("%token", "declares terminals; `%token NUM /[0-9]+/` also says how one is spelled"),
    ("%skip", "text to skip between tokens, such as `%skip /\\s+/`"),
    ("%left", "operators that group to the left; later lines bind tighter"),
    ("%right", "operators that group to the right; later lines bind tighter"),
    ("%nonassoc", "operators that do not chain; later lines bind tighter"),
    ("%precedence", "a precedence level without associativity"),
    ("%parser", "keeps only the findings that matter for one kind of parser"),
    ("%notation", "overrides how the file is read"),
    ("%accept", "a test: input that the grammar must accept"),
    ("%reject", "a test: input that the grammar must reject"),
];

pub fn parse(tree: &mut Builder, source: &Source, notation: &Notation) {
    let end = source.skip(tree.at + 1, |character| is_name_character(character) || character == '-');
    let keyword = &source.text[tree.at..end];
    tree.token(Kind::Keyword, end);
    match keyword {
        "%notation" => override_words(tree, source),
        _ if DIRECTIVES.iter().any(|(known, _)| *known == keyword) => {
            let patterns = matches!(keyword, "%token" | "%skip");
            arguments(tree, source, notation, patterns);
            while let Some(next) = continuation(tree, source, notation, false) {
                tree.token(Kind::Whitespace, next);
                arguments(tree, source, notation, patterns);
            }
        }
        _ => {
            tree.token(Kind::Text, line_end(source.text, tree.at));
            while let Some(next) = continuation(tree, source, notation, true) {
                tree.token(Kind::Text, line_end(source.text, next));
            }
        }
    }
}

fn override_words(tree: &mut Builder, source: &Source) {
    for word in frame::override_words(&source.text[tree.at..line_end(source.text, tree.at)]) {
        tree.token(Kind::Whitespace, source.skip(tree.at, is_space));
        tree.token(Kind::Name, tree.at + word.len());
    }
}

/// Where the next line's text starts, if it is indented and so goes on with this directive.
fn continuation(tree: &mut Builder, source: &Source, notation: &Notation, in_braces: bool) -> Option<usize> {
    source.char_at(source.skip(tree.at, is_blank)).filter(|&next| is_line_break(next))?;
    let line = next_line(source.text, tree.at);
    let start = source.skip(line, is_blank);
    let mut seen = start;
    let is_head = head::at(source, start, Some(&notation.frame), &mut seen).is_some();
    tree.saw(seen);
    let rest = source.from(start);
    let is_other = is_head || is_directive(rest) || rest.is_empty() || rest.starts_with(['\n', '\r', '#', '/']);
    (!is_other && (start > line || (in_braces && rest.starts_with('}')))).then_some(start)
}

fn arguments(tree: &mut Builder, source: &Source, notation: &Notation, patterns: bool) {
    // A test's input may start with a space, and `%left # x` is rarer than a remark.
    let notation = Notation { bare_quotes: false, quoting: false, compact: None, ..notation.clone() };
    loop {
        let start = source.skip(tree.at, is_blank);
        if source.char_at(start).is_none_or(is_line_break) {
            return;
        }
        let context = Context { line_start: false, after_space: start > tree.at, expects_operand: false };
        let mut seen = start;
        let token = scan::token(source, start, &notation, context, &mut seen);
        tree.saw(seen);
        let ends_line = source.char_at(source.skip(token.end(), is_blank)).is_none_or(is_line_break);
        if token.kind == RawKind::Comment && ends_line {
            return;
        }
        tree.token(Kind::Whitespace, start);
        match token.kind {
            RawKind::Comment => tree.token(Kind::Comment, token.end()),
            RawKind::Word | RawKind::Angled => tree.leaf(Kind::Symbol, Kind::Name, token.end()),
            RawKind::Quoted => tree.leaf(Kind::Symbol, Kind::Literal, token.end()),
            RawKind::Unclosed => {
                tree.error(token.span(), rule::complaint(token.text, Kind::Error));
                tree.leaf(Kind::Error, Kind::Text, token.end());
            }
            _ if patterns
                && token.is_any_of("/")
                && source.char_at(token.end()).is_some_and(|next| !is_space(next)) =>
            {
                let end = scan::regex_end(source, start);
                if end.is_none() {
                    tree.error(token.span(), "this regular expression is never closed: add `/`");
                }
                tree.token(
                    end.map_or(Kind::Text, |_| Kind::Pattern),
                    end.unwrap_or_else(|| line_end(source.text, start)),
                );
            }
            _ if token.is_any_of(",") && !context.after_space => tree.token(Kind::Sign, token.end()),
            _ if token.is_any_of(";") && ends_line && notation.terminator == Some(';') => {
                tree.token(Kind::Terminator, token.end())
            }
            RawKind::Sign => {
                let is_glued = |sign: char| sign.is_ascii_punctuation() && !"'\",;_".contains(sign);
                tree.leaf(Kind::Symbol, Kind::Punctuation, source.skip(token.end(), is_glued));
            }
            _ => tree.leaf(Kind::Symbol, Kind::Punctuation, token.end()),
        }
    }
}
