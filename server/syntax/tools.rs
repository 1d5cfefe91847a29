//! Grammars for other tools. They look enough like BNF or Yacc to be misread, so they are declined by name.

use memchr::memmem;

use super::memo::Change;
use super::source::{is_blank, is_name_character};
use crate::text::{line_end, line_start};

/// What only one tool's files have.
pub enum Mark {
    /// A line that starts so, with no letter next.
    Starts(&'static str),
    /// A line that is just this.
    Line(&'static str),
    /// A line that has this, and passes the test.
    Has(&'static str, fn(&str) -> bool),
}

use Mark::{Has, Line, Starts};

struct Tool {
    format: &'static str,
    extensions: &'static [&'static str],
    /// All the marks of any one entry.
    marks: &'static [&'static [Mark]],
}

#[rustfmt::skip]
const TOOLS: &[Tool] = &[
    Tool { format: "a Jison grammar with a `%lex` section", extensions: &[], marks: &[&[Starts("%lex")]] },
    Tool { format: "a Happy grammar", extensions: &["ly"], marks: &[&[Starts("%tokentype")], &[Starts("> %tokentype")], &[Starts("%name"), Starts("%monad")]] },
    Tool { format: "a Lemon grammar", extensions: &["lemon"], marks: &[
        &[Starts("%token_type")], &[Starts("%token_prefix")], &[Starts("%syntax_error")], &[Starts("%extra_argument")],
        &[Starts("%start_symbol")], &[Starts("%include"), Has("::=", ends_with_dot)], &[Has(") ::=", has_lemon_label)],
    ] },
    Tool { format: "a Racc grammar", extensions: &["racc", "ry"], marks: &[&[Starts("class"), Line("rule")], &[Starts("class"), Starts("prechigh")]] },
    Tool { format: "a Menhir or ocamlyacc grammar", extensions: &["mly"], marks: &[
        &[Has("%start <", is_at_start)], &[Has("%start<", is_at_start)], &[Starts("%{"), Has("open ", opens_module), Starts("%token")], &[Starts("%inline")],
    ] },
    Tool { format: "a CUP grammar", extensions: &["cup"], marks: &[
        &[Has("non terminal ", is_declaration)], &[Has("nonterminal ", is_declaration), Has("terminal ", is_declaration)], &[Starts("import java_cup")],
    ] },
    Tool { format: "a JSGF grammar", extensions: &["jsgf"], marks: &[&[Has("#JSGF", is_at_start)], &[Has("grammar ", is_declaration), Has("public <", is_at_start)]] },
    Tool { format: "a nearley grammar", extensions: &["ne"], marks: &[&[Has("{%", |line| line.contains("->") && !line.contains("\"{%"))], &[Starts("@{%")], &[Starts("@builtin")], &[Starts("@lexer")], &[Starts("@preprocessor")]] },
    Tool { format: "a Lark grammar", extensions: &["lark"], marks: &[&[Has("%import ", |line| line.starts_with("%import ") && !line.contains(';'))], &[Starts("%ignore"), Has("start:", |line| line.trim_start_matches(['?', '!']).starts_with("start:"))]] },
    Tool { format: "a pest grammar", extensions: &["pest"], marks: &[&[Has("{", opens_pest_rule), Has("~", |_| true)]] },
    Tool { format: "a PEG.js or Peggy grammar", extensions: &["pegjs", "peggy"], marks: &[&[Has("return ", has_label_and_action), Has("=", |line| !line.contains("::="))]] },
    Tool { format: "a BNFC grammar", extensions: &["lbnf"], marks: &[&[Has("::=", has_bnfc_label)]] },
    Tool { format: "an Ott definition", extensions: &["ott"], marks: &[&[Has(" :: ", |line| line.contains("::=") && line.find(" :: ") < line.find("::=")), Has(":: ::", |_| true)]] },
    Tool { format: "McKeeman Form", extensions: &[], marks: &[&[Has("' . '", |line| line.starts_with('\'') && !line.contains(['|', '=', ':'])), Line("\"\"")]] },
];

fn is_at_start(line: &str) -> bool {
    line.starts_with(['%', '#']) || line.starts_with("public <")
}

fn ends_with_dot(line: &str) -> bool {
    line.split('{').next().is_some_and(|rule| rule.trim_end().ends_with(['.', ']']))
}

/// `non terminal Integer expr;`
pub fn is_declaration(line: &str) -> bool {
    let keywords = ["non terminal ", "nonterminal ", "terminal ", "Package ", "grammar ", "%goal ", "%typeof "];
    keywords.iter().any(|keyword| line.starts_with(keyword))
        && line.ends_with([';', ','])
        && !line.contains(['|', ':'])
        && (line.starts_with('%') || !line.contains(['=', '>']))
}

/// `open Ast`
fn opens_module(line: &str) -> bool {
    let name = line.trim_start_matches(['%', '{', ' ']).strip_prefix("open ");
    let name = name.map(|name| name.trim_end_matches(['%', '}', ' ', ';']));
    name.is_some_and(|name| {
        name.starts_with(char::is_uppercase) && name.chars().all(|part| is_name_character(part) || part == '.')
    })
}

/// `expr(A) ::= expr(B) PLUS expr(C).`
fn has_lemon_label(line: &str) -> bool {
    line.split_once('(').is_some_and(|(name, _)| name.chars().all(is_name_character)) && ends_with_dot(line)
}

/// `name = _{`
fn opens_pest_rule(line: &str) -> bool {
    let Some((name, body)) = line.split_once('=') else { return false };
    let body = body.trim_start();
    let has_sequence = body.starts_with('{') && body.contains(" ~ ") && !body.ends_with([';', '.']);
    name.trim().chars().all(is_name_character)
        && (has_sequence || ["_{", "@{", "${", "!{"].iter().any(|opener| body.starts_with(opener)))
}

/// `head:term "+" tail:sum { return head + tail; }`
fn has_label_and_action(line: &str) -> bool {
    let Some((symbols, action)) = line.split_once('{') else { return false };
    let is_label = |run: &[u8]| {
        run[0].is_ascii_alphanumeric() && run[1] == b':' && (run[2].is_ascii_alphabetic() || b"[($_".contains(&run[2]))
    };
    let starts_alternative = symbols.starts_with('/') || symbols.contains('=');
    action.trim_start().starts_with("return ") && starts_alternative && symbols.as_bytes().windows(3).any(is_label)
}

/// `EAdd. Exp ::= Exp "+" Exp1 ;`
fn has_bnfc_label(line: &str) -> bool {
    let Some((label, rest)) = line.split_once('.') else { return false };
    let is_category = rest.split_once("::=").is_some_and(|(name, _)| {
        let name = name.trim().trim_matches(['[', ']']);
        name.starts_with(char::is_uppercase) && name.chars().all(is_name_character)
    });
    let label = label.trim();
    label.starts_with(char::is_uppercase)
        && label.chars().filter(|letter| letter.is_alphabetic()).count() > 1
        && label.chars().all(is_name_character)
        && is_category
        && line.contains(';')
}

pub fn of_extension(extension: &str) -> Option<&'static str> {
    TOOLS.iter().find(|tool| tool.extensions.contains(&extension)).map(|tool| tool.format)
}

/// How much of a text is looked at.
const MOST_BYTES: usize = 32 << 10;

/// Whether the text has all the marks of any one entry.
pub fn is_marked(text: &str, marks: &[&[Mark]]) -> bool {
    let start = &text[..text.floor_char_boundary(MOST_BYTES)];
    marks.iter().any(|marks| marks.iter().all(|mark| mark.is_in(start)))
}

impl Mark {
    fn is_in(&self, text: &str) -> bool {
        const MOST_LINES: usize = 300;
        let (Starts(needle) | Line(needle) | Has(needle, _)) = *self;
        let mut done = 0;
        let lines = memmem::find_iter(text.as_bytes(), needle).filter_map(|at| {
            if at < done {
                return None;
            }
            done = line_end(text, at);
            Some(text[line_start(text, at)..done].trim_matches(is_blank))
        });
        lines.take(MOST_LINES).any(|line| match *self {
            Starts(_) => line.strip_prefix(needle).is_some_and(|rest| {
                !rest.starts_with(|next: char| is_name_character(next) || next == '-')
                    && !rest.trim_start().starts_with([':', '=', '→', '-'])
            }),
            Line(_) => line == needle,
            Has(_, test) => !line.starts_with("//") && test(line),
        })
    }
}

/// The answer for one text after another. It depends only on how a text starts, so most edits leave it as it is.
#[derive(Default)]
pub struct Recogniser {
    tool: Option<&'static str>,
    looked_at: usize,
}

impl Recogniser {
    pub fn update(&mut self, text: &str, change: Option<&Change>) -> Option<&'static str> {
        if change.is_none_or(|change| change.removed.start <= self.looked_at) {
            let start = &text[..text.floor_char_boundary(MOST_BYTES)];
            // What follows a `%%` may be a program that has any of the marks in it.
            let separator = memmem::find(start.as_bytes(), b"\n%%");
            let start = &start[..separator.unwrap_or(start.len())];
            // These have no `%%`, so in a file with one their marks are only C.
            let fits = |tool: &&Tool| {
                separator.is_none() || tool.marks.iter().any(|marks| matches!(marks[0], Starts(needle) | Has(needle, _) if needle.starts_with(['%', '>']) && needle != "%import "))
            };
            self.tool = TOOLS.iter().filter(fits).find(|tool| is_marked(start, tool.marks)).map(|tool| tool.format);
            self.looked_at = separator.map_or(MOST_BYTES, |at| at + 3);
        }
        self.tool
    }
}
