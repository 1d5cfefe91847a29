//! The codes, causes and severities of findings, which users name in settings and comments.

macro_rules! named {
    ($(#[$doc:meta])* $kind:ident { $($case:ident = $name:literal,)* }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
        pub enum $kind {
            $($case,)*
        }

        impl $kind {
            pub const ALL: &[$kind] = &[$($kind::$case,)*];

            pub fn name(self) -> &'static str {
                match self {
                    $($kind::$case => $name,)*
                }
            }
        }
    };
}

named!(Code {
    SyntaxError = "syntax-error",
    UnknownFormat = "unknown-format",
    LimitExceeded = "limit-exceeded",
    SkippedText = "skipped-text",
    DoubtfulReading = "doubtful-reading",
    NotationGuess = "notation-guess",
    UnknownDirective = "unknown-directive",
    InvalidDeclaration = "invalid-declaration",
    UndefinedSymbol = "undefined-symbol",
    UnusedToken = "unused-token",
    UnreachableRule = "unreachable-rule",
    UnproductiveRule = "unproductive-rule",
    CyclicRule = "cyclic-rule",
    DuplicateAlternative = "duplicate-alternative",
    LeftRecursion = "left-recursion",
    Ll1Conflict = "ll1-conflict",
    ShiftReduce = "shift-reduce",
    ReduceReduce = "reduce-reduce",
    UnusedPrecedence = "unused-precedence",
    NeverReduced = "never-reduced",
    ExpectMismatch = "expect-mismatch",
    FailedTest = "failed-test",
    WrongArguments = "wrong-arguments",
    InvalidToken = "invalid-token",
    OverlappingTokens = "overlapping-tokens",
    InconsistentSkip = "inconsistent-skip",
    InvalidReference = "invalid-reference",
    TypeClash = "type-clash",
    UnusedValue = "unused-value",
    DeprecatedDirective = "deprecated-directive",
    InvisibleCharacter = "invisible-character",
    MissingName = "missing-name",
    EmptyMatch = "empty-match",
    InvalidImport = "invalid-import",
});

named!(
/// Why there is a conflict. The first five are those of LL(1) conflicts.
Cause {
    LeftRecursion = "left-recursion",
    CommonPrefix = "common-prefix",
    HiddenPrefix = "hidden-prefix",
    Follow = "follow",
    Ambiguous = "ambiguous",
    OperatorPrecedence = "operator-precedence",
    OperatorRule = "operator-rule",
    Juxtaposition = "juxtaposition",
    DanglingElse = "dangling-else",
    ListEnd = "list-end",
    EmptyElement = "empty-element",
    EarlyEmpty = "early-empty",
    EarlyReduction = "early-reduction",
    MidRuleAction = "mid-rule-action",
    RedundantAlternative = "redundant-alternative",
    LalrMerge = "lalr-merge",
    Other = "other",
});

impl Cause {
    pub fn is_about_operators(self) -> bool {
        matches!(self, Cause::OperatorPrecedence | Cause::OperatorRule | Cause::Juxtaposition)
    }
}

impl Code {
    pub fn named(name: &str) -> Result<Code, String> {
        Code::ALL.iter().copied().find(|code| code.name() == name).ok_or_else(|| {
            let advice = crate::spelling::did_you_mean(name, Code::ALL.iter().map(|code| code.name()));
            format!("`{name}` is not the code of a finding{advice}")
        })
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Severity {
    Error,
    Warning,
    Information,
    Hint,
}

impl Severity {
    pub fn name(self) -> &'static str {
        ["error", "warning", "information", "hint"][self as usize]
    }
}
