//! Yacc and Bison files: declarations, `%%`, rules, and perhaps `%%` and more code.

mod lexer;
mod parser;

use std::cell::RefCell;

use lexer::Lexer;
use parser::Parser;

use super::builder::{Builder, TopItem};
use super::green::Assembler;
use super::memo::{Change, MemoTable, Read};
use super::source::{Source, is_blank, is_space, starts_line};
use super::{Kind, Reader, bnf};
use crate::parallel;
use crate::text::line_end;

pub static READER: Reader = Reader { recognises, comment: ["/*", " */"], read };

fn read(source: &Source, items: &mut MemoTable<TopItem>, change: Option<&Change>, assembler: &mut Assembler) {
    let text = source.text;
    let is_long = change.is_none() && text.len() >= parallel::BYTES;
    if let Some(middle) = is_long.then(|| likely_rule(source, text.floor_char_boundary(text.len() / 2))).flatten() {
        return items.read_halves(text, (middle, RULES), || {
            let (source, unclosed, mut assembler) = (Source::new(text), RefCell::default(), Assembler::default());
            move |at, section| read_item(&Lexer { source: &source, unclosed: &unclosed }, at, section, &mut assembler)
        });
    }
    let lexer = Lexer { source, unclosed: &RefCell::default() };
    items.update(text, change, |at, section| read_item(&lexer, at, section, assembler));
}

/// The next line that starts with a name and a colon.
fn likely_rule(source: &Source, from: usize) -> Option<usize> {
    let lines = memchr::memchr_iter(b'\n', source.from(from).as_bytes()).map(|length| from + length + 1);
    lines.take(1000).find(|&at| {
        let end = source.skip_word(at);
        end > at && source.char_at(source.skip(end, is_space)) == Some(':')
    })
}

/// The state between items is the number of `%%` lines so far.
const RULES: u32 = 1;
const EPILOGUE: u32 = 2;

/// The directives that people write today, each with what it does.
pub const DIRECTIVES: &[(&str, &str)] = &[
    ("%token", "declares terminals"),
    ("%nterm", "declares nonterminals"),
    ("%type", "gives symbols a value type"),
    ("%start", "names the start symbol"),
    ("%left", "operators that group to the left; later lines bind tighter"),
    ("%right", "operators that group to the right; later lines bind tighter"),
    ("%nonassoc", "operators that do not chain; later lines bind tighter"),
    ("%precedence", "a precedence level without associativity"),
    ("%expect", "how many shift/reduce conflicts are intended"),
    ("%expect-rr", "how many reduce/reduce conflicts a GLR parser is meant to have"),
    ("%glr-parser", "builds a parser that tries every side of a conflict"),
    ("%define", "sets a variable, such as `lr.type`"),
    ("%code", "code to copy into the parser"),
    ("%union", "the type of semantic values"),
    ("%destructor", "code to run when a symbol is discarded"),
    ("%printer", "code to print a symbol's value in traces"),
    ("%initial-action", "code to run before parsing"),
    ("%param", "an argument of both parser and lexer"),
    ("%parse-param", "an argument of the parser"),
    ("%lex-param", "an argument of the lexer"),
    ("%locations", "tracks source locations"),
    ("%no-default-prec", "only `%prec` gives an alternative a precedence"),
    ("%require", "the oldest Bison that can read this file"),
    ("%language", "the language of the parser"),
    ("%skeleton", "the template of the parser"),
    ("%header", "writes a header file"),
    ("%output", "names the parser's file"),
    ("%file-prefix", "the stem of all output files"),
    ("%verbose", "writes the automaton to a report"),
    ("%debug", "adds tracing to the parser"),
];

/// Older directives, and those of other Yaccs, which are read without complaint.
pub const OTHER_DIRECTIVES: &[&str] = &[
    "%term",
    "%binary",
    "%0",
    "%2",
    "%<",
    "%>",
    "%default-prec",
    "%defines",
    "%error-verbose",
    "%fixed-output-files",
    "%name-prefix",
    "%no-lines",
    "%nondeterministic-parser",
    "%pure-parser",
    "%token-table",
    "%yacc",
    "%ident",
    "%error",
    "%actiontype",
    "%avoid-insert",
    "%epp",
    "%expect-unused",
    "%grmtools",
    "%implicit-tokens",
    "%parse-generics",
];

fn recognises(text: &str) -> bool {
    let is_separator = |at: usize| {
        let after = text[at + 2..].trim_start_matches(is_blank);
        let ends_line = after.is_empty() || after.starts_with(['\n', '\r', '/']);
        // `%% start: a ;` is Yacc too, but `%% A title` is a remark in TeX's manner.
        let starts_rule =
            after.trim_start_matches(|name: char| name.is_alphanumeric() || "_ ".contains(name)).starts_with(':')
                && after.split(':').next().is_some_and(|name| !name.trim().contains(' '));
        starts_line(text, at) && (ends_line || starts_rule)
    };
    let separator = memchr::memmem::find_iter(text.as_bytes(), "%%").find(|&at| is_separator(at));
    separator.is_some_and(|separator| !has_other_arrow(text, separator))
}

/// Whether the first rule after the `%%` has an arrow that no Yacc has. grmtools writes `name -> Type:`.
fn has_other_arrow(text: &str, separator: usize) -> bool {
    let source = Source::new(text);
    let start = source.skip(separator + 2, is_space);
    let line = &text[start..line_end(text, start)];
    match bnf::arrow_at(&source, start) {
        Some("::" | "::=" | "=" | "→") => true,
        Some("->") => !line.contains(':') && line.contains('|'),
        _ => false,
    }
}

fn read_item(lexer: &Lexer, at: usize, section: u32, assembler: &mut Assembler) -> Read<TopItem> {
    let text = lexer.source.text;
    let Some(first) = (if section == EPILOGUE { None } else { lexer.at(at) }) else {
        return TopItem::token(Kind::Code, text, at..text.len(), section, assembler);
    };
    let mut whole =
        |state: u32| Read { seen: first.seen, ..TopItem::token(first.kind, text, at..first.end(), state, assembler) };
    match first.kind {
        Kind::Sign if first.text == "%%" => return whole(section + 1),
        Kind::Whitespace | Kind::Comment | Kind::Terminator => return whole(section),
        Kind::Code if first.text.starts_with("%{") && first.flaw.is_none() => return whole(section),
        _ => {}
    }
    let mut seen = first.seen;
    let kind = match first.kind {
        Kind::Keyword => Kind::Directive,
        _ if parser::is_head(lexer, first, &mut seen) => Kind::Rule,
        _ => Kind::Error,
    };
    let mut parser = Parser::new(lexer, Builder::new(kind, text, at, assembler));
    parser.tree.saw(seen);
    match kind {
        Kind::Directive => parser.directive(),
        Kind::Rule => parser.rule(),
        _ => parser.stray(first, section == RULES),
    }
    parser.tree.finish(section)
}
