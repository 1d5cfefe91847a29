//! How one file writes its rules, as data. Published notations are constants of the same type (`standards.rs`).

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Notation {
    pub standard: Option<Standard>,
    pub names: Names,
    pub heads: Heads,
    /// The usual one comes first.
    pub arrows: Vec<&'static str>,
    pub end: Option<&'static str>,
    pub separator: Separator,
    pub first_pipe: FirstPipe,
    /// What each of [`Sign::ALL`] is.
    pub usages: [Usage; 4],
    pub switches: Switches,
    /// Words and signs that mean "empty" when they stand alone.
    pub empty_markers: Vec<String>,
}

/// What the heads of the rules show of the file's names.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Names {
    /// Every rule starts with `#`.
    pub hashed: bool,
    /// Some name ends in a prime.
    pub primes: bool,
    /// Some name is in `<angles>`.
    pub angles: bool,
    /// Names are written `< like this >`.
    pub padded_angles: bool,
    /// What stands round each name without being part of it, as in `[Name]` and `*name*`.
    pub wrapper: Option<(&'static str, &'static str)>,
    /// Words such as `Terminals` that look like the head of a rule but begin a header line.
    pub header_words: Vec<String>,
    /// The names that only a list can pick out of a rule, longest first: under [`Switch::LongNames`] those with
    /// spaces or signs, and under [`Switch::Compact`] all.
    pub listed: Vec<String>,
}

/// How the start of a rule is known.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Heads {
    #[default]
    Arrow,
    /// A name alone on its line, above indented lines.
    OwnLine,
    /// The first word of each line.
    FirstWord,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Separator {
    #[default]
    Pipe,
    DoublePipe,
    Slash,
    PipeOrSlash,
    /// Each line break, and `|` too.
    Line,
    /// Each line break, unless the next line is indented further. `|` is a terminal.
    Stacked,
}

/// What a `|` straight after the arrow is.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum FirstPipe {
    /// The end of an empty alternative.
    #[default]
    Empty,
    Ignored,
    Terminal,
}

/// The signs that are operators in one file and terminals in the next.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sign {
    Quantifiers,
    Parentheses,
    Brackets,
    Braces,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Usage {
    #[default]
    Terminal,
    Operator,
    /// An operator only where it is unmistakable, as in `E -> T (+ T)*` beside `F -> ( E )`.
    WhereClear,
    /// An operator where it touches what it holds, as in `{ [Statements] }`.
    WhereTight,
    /// Braces that only group.
    Group,
    /// Brackets that list characters.
    Class,
    /// Brackets that make one terminal of a word, and otherwise are operators.
    Token,
}

/// An aspect that is on or off. `words.rs` says what each means.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Switch {
    Compact,
    FlushWraps,
    StrayEnds,
    BareQuotes,
    NoEscapes,
    HashComments,
    SemicolonComments,
    DashComments,
    BareSlashes,
    HyphenIsMinus,
    Commas,
    Exceptions,
    PrefixCounts,
    DotsRepeat,
    OptSuffix,
    Actions,
    Roles,
    Remarks,
    LiteralProse,
    LongNames,
    Latex,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Switches(u32);

impl Switches {
    pub fn of(switches: &[Switch]) -> Switches {
        Switches(switches.iter().fold(0, |all, &switch| all | 1 << switch as u32))
    }

    pub fn set(&mut self, switch: Switch, on: bool) {
        self.0 = self.0 & !(1 << switch as u32) | u32::from(on) << switch as u32;
    }
}

impl Sign {
    pub const ALL: [Sign; 4] = [Sign::Quantifiers, Sign::Parentheses, Sign::Brackets, Sign::Braces];

    pub fn of(character: char) -> Option<Sign> {
        match character {
            '?' | '*' | '+' => Some(Sign::Quantifiers),
            '(' | ')' => Some(Sign::Parentheses),
            '[' | ']' => Some(Sign::Brackets),
            '{' | '}' => Some(Sign::Braces),
            _ => None,
        }
    }

    pub fn text(self) -> &'static str {
        ["? * +", "( )", "[ ]", "{ }"][self as usize]
    }
}

impl Separator {
    /// The sign to write between alternatives, if there is one.
    pub fn text(self) -> Option<&'static str> {
        match self {
            Separator::Pipe | Separator::PipeOrSlash | Separator::Line => Some("|"),
            Separator::DoublePipe => Some("||"),
            Separator::Slash => Some("/"),
            Separator::Stacked => None,
        }
    }

    pub fn takes_slash(self) -> bool {
        matches!(self, Separator::Slash | Separator::PipeOrSlash)
    }

    pub fn takes_lines(self) -> bool {
        matches!(self, Separator::Line | Separator::Stacked)
    }
}

impl Notation {
    #[inline]
    pub fn has(&self, switch: Switch) -> bool {
        self.switches.0 & 1 << switch as u32 != 0
    }

    #[inline]
    pub fn is(&self, standard: Standard) -> bool {
        self.standard == Some(standard)
    }

    pub fn usage(&self, sign: Sign) -> Usage {
        self.usages[sign as usize]
    }

    /// Whether signs are the notation's own unless they are quoted.
    pub fn is_ebnf(&self) -> bool {
        self.usage(Sign::Quantifiers) == Usage::Operator || self.usage(Sign::Parentheses) == Usage::Operator
    }

    /// Where commas join symbols, a space can only be part of a name.
    pub fn has_phrases(&self) -> bool {
        self.has(Switch::LongNames) && self.has(Switch::Commas)
    }
}

/// A published notation. `standards` has their rules.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Standard {
    Abnf,
    W3c,
    Iso,
    Wirth,
    Sql,
    Spec,
    Gbnf,
}
