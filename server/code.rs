//! The codes and severities of findings, which users name in settings and comments.

macro_rules! codes {
    ($($code:ident = $name:literal,)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
        pub enum Code {
            $($code,)*
        }

        impl Code {
            pub const ALL: &[Code] = &[$(Code::$code,)*];

            pub fn name(self) -> &'static str {
                match self {
                    $(Code::$code => $name,)*
                }
            }
        }
    };
}

codes! {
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
