//! How one file writes its rules.

/// What is needed to find the rules at all.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Frame {
    /// The usual one comes first.
    pub arrows: Vec<&'static str>,
    /// Every rule starts with `#`.
    pub hash_heads: bool,
    /// Some line is a `#` comment.
    pub hash_comments: bool,
    /// Some rule's name ends in a prime.
    pub primes: bool,
    /// Some rule's name is in `<angles>`.
    pub angles: bool,
    /// Names are written `< like this >`.
    pub padded_angles: bool,
    /// Names have spaces and no angles, as in ISO EBNF.
    pub spaced_names: bool,
    /// Words such as `Terminals` that look like the head of a rule but begin a header line.
    pub header_words: Vec<String>,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Notation {
    pub frame: Frame,
    pub terminator: Option<char>,
    pub separator: Separator,
    /// A separator before the first alternative is only there for looks.
    pub decorative_first_pipe: bool,
    /// Long rules go on in the next line without indentation.
    pub flush_wraps: bool,
    /// Words and signs that mean "empty" when they stand alone.
    pub empty_markers: Vec<String>,
    /// The file quotes its terminals.
    pub quoting: bool,
    /// A quotation mark before a space is a terminal.
    pub bare_quotes: bool,
    /// `# text` after a rule is a comment.
    pub trailing_hash_comments: bool,
    /// `; text` after a rule is a comment.
    pub semicolon_comments: bool,
    /// `a-b` is three symbols.
    pub hyphen_is_minus: bool,
    pub quantifiers: Usage,
    pub parentheses: Usage,
    /// Both `[ ]` and `{ }`, in that order.
    pub brackets: [Usage; 2],
    /// Commas join the symbols of an alternative, as in ISO EBNF.
    pub commas: bool,
    /// For a file that runs symbols together, as in `S->aSb`: the names of its rules, longest first.
    pub compact: Option<Vec<String>>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Separator {
    #[default]
    Pipe,
    DoublePipe,
    Slash,
    /// Each line of a rule is an alternative.
    Line,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Usage {
    #[default]
    Terminal,
    Operator,
    /// An operator only where it is unmistakable, as in `E -> T (+ T)*` beside `F -> ( E )`.
    WhereClear,
}

/// A guess that another reader might make differently.
#[derive(Clone, Debug, PartialEq)]
pub struct Doubt {
    /// The text of the token to put the hint on.
    pub token: String,
    pub reading: String,
    /// What to write after `%notation` for the other reading. Empty if there is none.
    pub otherwise: String,
}

/// The words of `%notation`, each with its meaning.
pub const OVERRIDES: &[(&str, &str)] = &[
    ("ebnf", "`? * + ( ) [ ] { }` are operators"),
    ("plain", "`? * + ( ) [ ] { }` are terminals"),
    ("compact", "symbols run together, as in `aSb`"),
    ("spaced", "white space separates symbols"),
    ("arrow=", "the arrow, such as `arrow=::=`"),
    ("end=", "what ends a rule: `end=;`, `end=.` or `end=none`"),
    ("empty=", "one more marker for the empty string, or `empty=none` for `ε` and `%empty` alone"),
    ("or=", "what separates alternatives: `or=|`, `or=||`, `or=/` or `or=line`"),
    ("first-pipe=", "a `|` straight after the arrow: `first-pipe=empty` or `first-pipe=ignored`"),
];

impl Separator {
    pub fn text(self) -> &'static str {
        match self {
            Separator::Pipe | Separator::Line => "|",
            Separator::DoublePipe => "||",
            Separator::Slash => "/",
        }
    }
}

/// A word of `%notation` as its key and its value, which may be quoted.
pub fn split_override(word: &str) -> (&str, &str) {
    let (key, value) = word.split_once('=').unwrap_or((word, ""));
    let unquoted = ['"', '\''].iter().find_map(|&quote| value.strip_prefix(quote)?.strip_suffix(quote));
    (key, unquoted.unwrap_or(value))
}

impl Notation {
    pub fn has_ebnf(&self) -> bool {
        [self.quantifiers, self.parentheses].iter().chain(&self.brackets).any(|&usage| usage != Usage::Terminal)
    }

    pub fn usage(&self, opening: char) -> Usage {
        match opening {
            '(' => self.parentheses,
            '[' => self.brackets[0],
            _ => self.brackets[1],
        }
    }

    /// Applies one word of `%notation`, and tells whether it is one.
    pub fn apply_override(&mut self, word: &str, rule_names: impl FnOnce() -> Vec<String>) -> bool {
        let mut set_operators =
            |usage: Usage| (self.quantifiers, self.parentheses, self.brackets) = (usage, usage, [usage; 2]);
        match split_override(word) {
            ("ebnf", "") => set_operators(Usage::Operator),
            ("plain", "") => set_operators(Usage::Terminal),
            ("compact", "") => (self.compact, self.hyphen_is_minus) = (Some(rule_names()), true),
            ("spaced", "") => self.compact = None,
            ("arrow", arrow) => return super::head::ARROWS.contains(&arrow),
            ("end", "none") => self.terminator = None,
            ("end", end @ (";" | "." | ",")) => self.terminator = end.chars().next(),
            ("empty", "none") => self.empty_markers.retain(|marker| marker == "ε"),
            ("empty", marker) if !marker.is_empty() => self.empty_markers.insert(0, marker.to_owned()),
            ("or", "|") => self.separator = Separator::Pipe,
            ("or", "||") => self.separator = Separator::DoublePipe,
            ("or", "/") => self.separator = Separator::Slash,
            ("or", "line") => self.separator = Separator::Line,
            ("first-pipe", choice @ ("empty" | "ignored")) => self.decorative_first_pipe = choice == "ignored",
            _ => return false,
        }
        true
    }

    /// The words of `%notation` that say what was inferred.
    pub fn as_overrides(&self) -> Vec<String> {
        let operators =
            if self.has_ebnf() { (self.quantifiers == Usage::Operator).then_some("ebnf") } else { Some("plain") };
        let spacing = if self.compact.is_some() { "compact" } else { "spaced" };
        let end = format!("end={}", self.terminator.map_or("none".to_owned(), String::from));
        let empty = format!("empty={}", self.empty_markers.first().map_or("none", String::as_str));
        std::iter::once(spacing).chain(operators).map(str::to_owned).chain([end, empty]).collect()
    }

    /// The reading in words, one aspect an entry.
    pub fn describe(&self) -> Vec<String> {
        let quoted = |texts: &[&str]| texts.iter().map(|text| format!("`{text}`")).collect::<Vec<_>>().join(", ");
        let mut lines = vec![format!("arrow: {}", quoted(&self.frame.arrows))];
        lines.push(match self.terminator {
            Some(end) => format!("a rule ends with `{end}`"),
            None => "a rule ends where the next begins".to_owned(),
        });
        lines.push(match self.separator {
            Separator::Line => "each line of a rule is an alternative".to_owned(),
            other => format!("alternatives are separated by `{}`", other.text()),
        });
        if !self.empty_markers.is_empty() {
            lines
                .push(format!("empty: {}", quoted(&self.empty_markers.iter().map(String::as_str).collect::<Vec<_>>())));
        }
        let signs = [
            (self.quantifiers, "? * +"),
            (self.parentheses, "( )"),
            (self.brackets[0], "[ ]"),
            (self.brackets[1], "{ }"),
        ];
        for (usage, meaning) in [
            (Usage::Operator, "are operators"),
            (Usage::WhereClear, "are operators where that is clear, as in `(a | b)*`, and terminals elsewhere"),
            (Usage::Terminal, "are terminals"),
        ] {
            let with_usage: Vec<&str> = signs.iter().filter(|sign| sign.0 == usage).map(|sign| sign.1).collect();
            lines.extend((!with_usage.is_empty()).then(|| format!("{} {meaning}", quoted(&with_usage))));
        }
        lines.extend(self.commas.then(|| "commas join symbols".to_owned()));
        lines.extend(self.compact.as_ref().map(|_| "symbols run together: `aSb` is `a S b`".to_owned()));
        lines
    }
}
