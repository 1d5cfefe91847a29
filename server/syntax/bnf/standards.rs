//! The published notations. Their rules come from their standards, and not from a file's evidence.

use super::notation::{Notation, Separator, Standard, Switch, Switches, Usage};

pub struct Facts {
    /// The word after `%notation`.
    pub word: &'static str,
    pub title: &'static str,
    pub arrows: &'static [&'static str],
    end: Option<&'static str>,
    separator: Separator,
    usages: [Usage; 4],
    switches: &'static [Switch],
    /// The `%notation` words for the liberties that real copies take.
    pub liberties: &'static [&'static str],
    /// What opens and closes a comment.
    pub comment: [&'static str; 2],
    /// How to write the empty string. Where there is no way, an optional part takes its place.
    pub empty: Option<&'static str>,
    /// What joins the words of a name, if the standard leaves no choice.
    pub joiner: Option<&'static str>,
}

use Usage::{Class, Group, Operator, Terminal, WhereClear, WhereTight};

/// RFC 5234 and RFC 7405.
const ABNF: Facts = Facts {
    word: "abnf",
    title: "ABNF",
    arrows: &["=", "=/"],
    end: None,
    separator: Separator::Slash,
    usages: [Terminal, Operator, Operator, Terminal],
    switches: &[Switch::NoEscapes, Switch::SemicolonComments, Switch::PrefixCounts, Switch::LiteralProse],
    liberties: &["or=|", "or=|/", "flush-wraps"],
    comment: [";", ""],
    empty: Some("\"\""),
    joiner: Some("-"),
};

/// Section 6 of the XML recommendation.
const W3C: Facts = Facts {
    word: "w3c",
    title: "W3C EBNF",
    arrows: &["::="],
    end: None,
    separator: Separator::Pipe,
    usages: [Operator, Operator, Class, Terminal],
    switches: &[Switch::NoEscapes, Switch::Exceptions],
    liberties: &["escapes", "end=;", "first-pipe=ignored", "flush-wraps", "hash-comments", "semicolon-comments"],
    comment: ["/*", " */"],
    empty: None,
    joiner: None,
};

/// ISO/IEC 14977.
const ISO: Facts = Facts {
    word: "iso",
    title: "ISO 14977 EBNF",
    arrows: &["="],
    end: Some(";"),
    separator: Separator::Pipe,
    usages: [Operator; 4],
    switches: &[Switch::NoEscapes, Switch::Commas, Switch::Exceptions, Switch::PrefixCounts],
    liberties: &["escapes", "end=.", "or=|/", "long-names", "first-pipe=ignored"],
    comment: ["(*", " *)"],
    empty: Some(""),
    joiner: None,
};

/// Wirth (1977), and the Go specification.
const WIRTH: Facts = Facts {
    word: "wirth",
    title: "Wirth's EBNF",
    arrows: &["="],
    end: Some("."),
    separator: Separator::Pipe,
    usages: [Operator; 4],
    switches: &[],
    liberties: &[],
    comment: ["/*", " */"],
    empty: None,
    joiner: None,
};

/// ISO/IEC 9075.
const SQL: Facts = Facts {
    word: "sql",
    title: "SQL's BNF",
    arrows: &["::="],
    end: None,
    separator: Separator::Pipe,
    usages: [Terminal, Terminal, Operator, Group],
    switches: &[Switch::DotsRepeat, Switch::BareQuotes],
    liberties: &["flush-wraps"],
    comment: ["--", ""],
    empty: None,
    joiner: None,
};

/// The specifications of C, Java and ECMAScript.
const SPEC: Facts = Facts {
    word: "spec",
    title: "specification style",
    arrows: &[":", "::", ":::"],
    end: None,
    separator: Separator::Stacked,
    usages: [WhereClear, Terminal, WhereTight, WhereTight],
    switches: &[Switch::OptSuffix],
    liberties: &["flush-wraps", "bare-quotes", "no-opt-suffix", "brackets=terminals", "braces=terminals", "or=line"],
    comment: ["//", ""],
    empty: Some("[empty]"),
    joiner: None,
};

/// The grammars of llama.cpp.
const GBNF: Facts = Facts {
    word: "gbnf",
    title: "GBNF",
    arrows: &["::="],
    end: None,
    separator: Separator::Pipe,
    usages: [Operator, Operator, Class, Terminal],
    switches: &[Switch::HashComments, Switch::LiteralProse],
    liberties: &[],
    comment: ["#", ""],
    empty: Some("\"\""),
    joiner: Some("-"),
};

impl Standard {
    pub const ALL: [Standard; 7] =
        [Standard::Abnf, Standard::W3c, Standard::Iso, Standard::Wirth, Standard::Sql, Standard::Spec, Standard::Gbnf];

    pub fn named(word: &str) -> Option<Standard> {
        Standard::ALL.into_iter().find(|standard| standard.facts().word == word)
    }

    pub fn facts(self) -> &'static Facts {
        [&ABNF, &W3C, &ISO, &WIRTH, &SQL, &SPEC, &GBNF][self as usize]
    }

    pub fn notation(self) -> Notation {
        let Facts { arrows, end, separator, usages, switches, .. } = *self.facts();
        let switches = Switches::of(switches);
        Notation {
            standard: Some(self),
            arrows: arrows.to_vec(),
            end,
            separator,
            usages,
            switches,
            ..Notation::default()
        }
    }

    /// Whether its grammars describe characters, and not the tokens of a lexer.
    pub fn has_characters(self) -> bool {
        matches!(self, Standard::Abnf | Standard::W3c | Standard::Gbnf)
    }

    /// Whether every terminal is quoted and every name has a rule, so that anything else is a mistake.
    pub fn is_strict(self) -> bool {
        matches!(self, Standard::Abnf | Standard::Gbnf)
    }
}
