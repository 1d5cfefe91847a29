//! Lezer grammars, as CodeMirror's parser generator reads them.

mod cursor;
mod declaration;
mod expression;
mod lexer;

use cursor::Cursor;
pub use lexer::is_name_character;

use super::Reader;
use super::builder::{Builder, TopItem};
use super::green::Assembler;
use super::memo::Read;
use super::source::{Source, is_blank, starts_line};

pub static READER: Reader = Reader {
    recognises,
    comment: ["//", ""],
    read: |source, items, change, assembler| {
        items.update(source.text, change, |at, _| read_item(source, at, assembler))
    },
};

/// Each top-level declaration with what it does.
pub const DIRECTIVES: &[(&str, &str)] = &[
    ("@top", "a rule that parsing can start from"),
    ("@tokens", "the rules of the tokenizer"),
    ("@skip", "what may stand between tokens, everywhere or in the rules of a second block"),
    ("@precedence", "names for `!markers`, the tightest first"),
    ("@local", "tokens that are read only where no others are"),
    ("@external", "tokens, specialisers or props from a JavaScript module"),
    ("@context", "a context tracker from a JavaScript module"),
    ("@dialects", "names that switch tokens on"),
    ("@detectDelim", "marks matching brackets in the tree"),
];

fn is_declaration(text: &str) -> bool {
    text.starts_with('@') && DIRECTIVES.iter().any(|(known, _)| *known == text)
}

fn recognises(text: &str) -> bool {
    let declares = |at: usize| {
        let after = |keyword: &str| text[at..].strip_prefix(keyword).map(str::trim_start);
        let opens_block =
            ["@tokens", "@skip", "@precedence"].into_iter().filter_map(after).any(|rest| rest.starts_with('{'));
        let names_top = after("@top").is_some_and(|rest| {
            !text[at + 4..].starts_with(char::is_alphanumeric) && !rest.starts_with(['-', ':', '='])
        });
        let follows_block = || ["}", "*/"].iter().any(|end| text[..at].trim_end_matches(is_blank).ends_with(end));
        (opens_block || names_top) && (starts_line(text, at) || follows_block())
    };
    memchr::memchr_iter(b'@', text.as_bytes()).any(declares)
}

fn read_item(source: &Source, at: usize, assembler: &mut Assembler) -> Read<TopItem> {
    if let Some(trivia) = lexer::at(source, at).filter(|first| first.kind.is_trivia()) {
        return TopItem::token(trivia.kind, source.text, at..trivia.end(), 0, assembler);
    }
    let mut cursor = Cursor::new(source, at);
    declaration::top_level(&mut cursor);
    let mut tree = Builder::new(cursor.kind(), source.text, at, assembler);
    cursor.build(&mut tree);
    tree.finish(0)
}

/// The keywords that stand inside rules and blocks.
pub const INNER_KEYWORDS: &[(&str, &str)] = &[
    ("@specialize", "a token that replaces another when its text is this string"),
    ("@extend", "a token that may stand beside another when its text is this string"),
    ("@conflict", "two tokens that must never be expected together"),
    ("@else", "the local token for all other text"),
    ("@left", "groups to the left"),
    ("@right", "groups to the right"),
    ("@cut", "drops every other way to parse from here"),
    ("@asciiLetter", "a to z and A to Z"),
    ("@asciiLowercase", "a to z"),
    ("@asciiUppercase", "A to Z"),
    ("@digit", "0 to 9"),
    ("@whitespace", "a Unicode space"),
    ("@eof", "the end of input"),
];
