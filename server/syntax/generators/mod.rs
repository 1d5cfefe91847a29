//! SableCC, Beaver, Grammatica and ANTLR. All write a name, its alternatives and `;`, and differ in their tokens and
//! sections.

pub mod antlr;
mod lexer;
mod parser;

use lexer::{Lexer, Tool};
use parser::Parser;

use super::builder::{Builder, TopItem};
use super::green::Assembler;
use super::lexeme::Lexeme;
use super::memo::Read;
use super::tools::Mark::{Has, Line, Starts};
use super::tools::{is_declaration, is_marked};
use super::{Kind, Reader};

const fn reader(recognises: fn(&str) -> bool, read: super::ReadItems) -> Reader {
    Reader { recognises, comment: ["//", ""], read }
}

pub static SABLECC: Reader = reader(
    |text| {
        let is_token = |line: &str| line.contains('=') && line.contains('\'') && line.ends_with(';');
        is_marked(
            text,
            &[
                &[Has("Package ", is_declaration), Starts("Tokens")],
                &[Line("Helpers"), Line("Tokens")],
                &[Line("Tokens"), Starts("Ignored Tokens")],
                &[Line("Tokens"), Line("Productions"), Has("=", is_token)],
            ],
        )
    },
    |source, items, change, assembler| {
        items.update(source.text, change, |at, section| {
            read_item(Lexer::new(source, Tool::SableCc, section), at, assembler)
        })
    },
);

pub static BEAVER: Reader = reader(
    |text| {
        let starts_list =
            |line: &str| line.starts_with("%terminals") && (line.ends_with([';', ',']) || line == "%terminals");
        is_marked(
            text,
            &[&[Has("%terminals", starts_list)], &[Has("%goal", is_declaration)], &[Has("%typeof", is_declaration)]],
        )
    },
    |source, items, change, assembler| {
        items.update(source.text, change, |at, _| {
            read_item(Lexer::new(source, Tool::Beaver, PRODUCTIONS), at, assembler)
        })
    },
);

pub static GRAMMATICA: Reader = reader(
    |text| is_marked(text, &[&[Starts("%header%")], &[Starts("%tokens%")], &[Starts("%productions%")]]),
    |source, items, change, assembler| {
        items.update(source.text, change, |at, section| {
            read_item(Lexer::new(source, Tool::Grammatica, section), at, assembler)
        })
    },
);

pub const SABLECC_SECTIONS: &[(&str, &str)] = &[
    ("Package", "the Java package of the generated classes"),
    ("Helpers", "parts of tokens"),
    ("States", "the states of the lexer"),
    ("Tokens", "what the lexer reads; the longest match wins, then the first"),
    ("Ignored Tokens", "the tokens that the parser never sees"),
    ("Productions", "the rules; the first is the start"),
    ("Abstract Syntax Tree", "the nodes that transformations build"),
];

pub const BEAVER_DIRECTIVES: &[(&str, &str)] = &[
    ("%terminals", "declares terminals"),
    ("%goal", "names the start symbol"),
    ("%typeof", "gives symbols a Java type"),
    ("%left", "operators that group to the left; earlier lines bind tighter"),
    ("%right", "operators that group to the right; earlier lines bind tighter"),
    ("%nonassoc", "operators that do not chain; earlier lines bind tighter"),
    ("%class", "the name of the parser's class"),
    ("%package", "its package"),
    ("%import", "what it imports"),
    ("%implements", "the interfaces that it implements"),
    ("%header", "code for the top of its file"),
    ("%embed", "code for its body"),
    ("%init", "code for its constructor"),
];

pub const GRAMMATICA_SECTIONS: &[(&str, &str)] = &[
    ("%header%", "facts about the grammar, such as `GRAMMARTYPE`"),
    ("%tokens%", "what the tokenizer reads; the longest match wins, then the first"),
    ("%productions%", "the rules; the first is the start"),
    ("%ignore%", "the parser never sees this token"),
];

/// The state between items is the section.
const OPTIONS: u32 = 0;
const TOKENS: u32 = 1;
const PRODUCTIONS: u32 = 2;
const TREE: u32 = 3;

fn read_trivia(lexer: Lexer, at: usize, trivia: Option<Lexeme>, assembler: &mut Assembler) -> Read<TopItem> {
    let text = lexer.source.text;
    let (kind, end, seen) = trivia.map_or((Kind::Text, text.len(), text.len()), |own| (own.kind, own.end(), own.seen));
    Read { seen, ..TopItem::token(kind, text, at..end, lexer.section, assembler) }
}

fn read_item(lexer: Lexer, at: usize, assembler: &mut Assembler) -> Read<TopItem> {
    let text = lexer.source.text;
    let first = match lexer.at(at) {
        Some(first) if !first.kind.is_trivia() => first,
        other => return read_trivia(lexer, at, other, assembler),
    };
    let section = match first.text.split_whitespace().next().filter(|_| first.kind == Kind::Keyword) {
        Some("Package" | "States" | "Ignored" | "%header%") => OPTIONS,
        Some("Helpers" | "Tokens" | "%tokens%") => TOKENS,
        Some("Productions" | "%productions%") => PRODUCTIONS,
        Some("Abstract") => TREE,
        _ => lexer.section,
    };
    let (lexer, mut seen) = (Lexer { section, ..lexer }, first.seen);
    let kind = match (first.kind, lexer.starts_definition(first, &mut seen)) {
        (_, true) if section == PRODUCTIONS => Kind::Rule,
        (Kind::Keyword, _) | (_, true) => Kind::Directive,
        _ => Kind::Error,
    };
    let mut parser = Parser::new(lexer, Builder::new(kind, text, at, assembler), seen);
    match kind {
        Kind::Rule => parser.rule(),
        Kind::Directive if first.kind == Kind::Keyword => parser.directive(first),
        Kind::Directive => parser.definition(),
        _ => parser.stray(first),
    }
    parser.tree.finish(section)
}
