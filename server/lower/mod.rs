//! A tree to a grammar, with a map back to the text and the findings that take no analysis.

mod alternatives;
pub mod antlr;
pub mod bnf;
mod collector;
mod core_rules;
mod counts;
pub mod generators;
pub mod lezer;
mod map;
mod ranges;
mod symbols;
#[cfg(test)]
mod tests;
pub mod yacc;

use std::sync::Arc;

pub use alternatives::span_of;
pub use map::{NameId, NameKind, Named, Occurrence, SourceMap, Usage};
use rustc_hash::FxHashMap;

use crate::finding::{Code, Finding, Severity};
use crate::grammar::{Model, Name, RuleId, Site, Spelling, Symbol, TerminalId};
use crate::limits;
use crate::settings::ParserKind;
use crate::syntax::{Format, Parse};
use crate::text::Span;

#[derive(Default)]
pub struct Lowered {
    pub model: Arc<Model>,
    pub map: SourceMap,
    pub declared: Declared,
    pub findings: Vec<Finding>,
    /// Rules with an alternative that could not be read.
    pub broken_rules: Vec<RuleId>,
    /// Rules that text which could not be read may use.
    pub maybe_used: Vec<RuleId>,
    pub kept_rules: Vec<(RuleId, Kept)>,
}

/// Why no rewrite may remove a rule.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Kept {
    /// A name without a rule may be a slip for it.
    MaybeMeant,
    /// It is named in text that the grammar does not hold.
    NamedAside,
}

impl Lowered {
    pub fn errors(&self) -> impl Iterator<Item = &Finding> {
        self.findings.iter().filter(|finding| finding.severity == Severity::Error)
    }
}

/// What directives say that the analysis does not depend on.
#[derive(Clone, Default)]
pub struct Declared {
    pub parser: Option<ParserKind>,
    /// Where each terminal gets its precedence.
    pub precedence: FxHashMap<TerminalId, Span>,
    pub expected: Expected,
    pub tests: Vec<Test>,
    /// How terminals look in input, beyond their names.
    pub spellings: Vec<(TerminalId, Spelling)>,
    pub skipped: Vec<Spelling>,
    /// The token that error productions use.
    pub error_token: Option<TerminalId>,
    /// The rules describe characters, and not the tokens of a lexer.
    pub has_characters: bool,
    /// Then, whether its terminals are single characters that do not overlap, as a parser needs them.
    pub is_spelled_out: bool,
    /// The exceptions that are left out of the grammar.
    pub loose_exceptions: Vec<Span>,
    /// The type tag of each symbol that has one.
    pub types: FxHashMap<Symbol, Name>,
    /// The file shows that it is for another Yacc than Bison, which has other rules.
    pub is_for_other_tool: bool,
    /// Its actions are in C or C++.
    pub has_c_actions: bool,
    /// Every alternative builds nodes of a tree that the file declares, whether it says so or not.
    pub has_tree_section: bool,
    /// The definitions that other files have.
    pub elsewhere: FxHashMap<NameId, Elsewhere>,
    /// ANTLR's rules in full, with those of the lexer.
    pub program: Option<Arc<antlr::program::Program>>,
}

/// What flags and settings ask of a file.
#[derive(Default)]
pub struct Wishes<'a> {
    /// The start symbol of a BNF file, whatever it says itself, and if it says nothing.
    pub forced_start: Option<&'a str>,
    pub start: Option<&'a str>,
    /// A parser is named, or is about to run.
    pub runs_parser: bool,
    pub place: Option<&'a Place>,
    pub earlier: Option<&'a Earlier>,
}

/// An earlier version of the text in the same dialect, of which a lowering may keep what has not changed.
#[derive(Clone)]
pub struct Earlier {
    pub text: Arc<str>,
    pub parse: Parse,
    pub lowered: Arc<Lowered>,
}

/// The files beside a document.
pub trait Folder: Send + Sync {
    fn read(&self, name: &str) -> Option<Arc<str>>;
    fn names(&self) -> Vec<String>;
}

#[derive(Clone)]
pub struct Place {
    pub name: String,
    pub folder: Arc<dyn Folder>,
}

#[derive(Clone)]
pub struct Elsewhere {
    pub file: String,
    pub name: Span,
}

/// Bison's `%expect` and `%expect-rr`.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Expected {
    pub whole_file: Expectation,
    pub by_alternative: FxHashMap<Site, Expectation>,
    pub glr: bool,
}

/// Each count with the place of its number.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Expectation {
    pub shift_reduce: Option<(usize, Span)>,
    pub reduce_reduce: Option<(usize, Span)>,
}

/// `%accept "…"` or `%reject "…"`.
#[derive(Clone)]
pub struct Test {
    pub input: String,
    pub should_accept: bool,
    pub span: Span,
}

/// A dialect's way from its tree to a grammar.
pub type Lowering = fn(&str, &Parse, &Wishes) -> Lowered;

pub fn lower(text: &str, parse: &Parse, wishes: &Wishes, lowering: Lowering) -> Lowered {
    let only = |code: Code, message: String| {
        let start = text.len() - text.trim_start().len();
        let first_line =
            text[start..crate::text::line_end(text, start)].chars().take(80).map(char::len_utf8).sum::<usize>();
        Lowered { findings: vec![Finding::error(code, start..start + first_line, message)], ..Lowered::default() }
    };
    let mut lowered = match &parse.format {
        Format::Inferred(_) | Format::Fixed(_) => lowering(text, parse, wishes),
        // Most Markdown has no grammar, and is none the worse for it.
        Format::Foreign(_) if parse.is_markdown => {
            let mut lowered = only(
                Code::UnknownFormat,
                "no fence or other text here reads as a grammar; mark one as `bnf` or `ebnf`".to_owned(),
            );
            lowered.findings[0].severity = Severity::Hint;
            lowered
        }
        Format::Foreign(format) => only(
            Code::UnknownFormat,
            format!(
                "this looks like {format}; grammar-ls reads BNF and EBNF rules (such as `A -> b C | d`), and the files of Yacc, Bison, Lezer, ANTLR, SableCC, Beaver and Grammatica"
            ),
        ),
        Format::TooLarge => only(
            Code::LimitExceeded,
            format!("this file is over the size limit of {} MiB, and is not read", limits::FILE_BYTES >> 20),
        ),
    };
    let written = &lowered.model.written;
    let (rules, terminals) = (written.rules.len() + lowered.model.groups(), written.terminals.len());
    if rules.saturating_mul(terminals) > limits::SET_BITS {
        let limit = limits::SET_BITS;
        return only(
            Code::LimitExceeded,
            format!(
                "{rules} rules and groups times {terminals} terminals is over the limit of {limit} symbol pairs, so this grammar is not analysed"
            ),
        );
    }
    if !lowered.map.occurrences.is_sorted_by_key(|occurrence| occurrence.span.start) {
        lowered.map.occurrences.sort_by_key(|occurrence| occurrence.span.start);
    }
    let errors = parse.errors.iter().map(|error| {
        Finding::error(
            if error.is_limit { Code::LimitExceeded } else { Code::SyntaxError },
            error.span.clone(),
            &error.message,
        )
    });
    lowered.findings.extend(errors);
    lowered
}
