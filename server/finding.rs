//! What is said about a file: codes, severities and the finding itself.

use crate::text::{Edit, Span};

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

#[derive(Clone, Debug, PartialEq)]
pub struct Finding {
    pub code: Code,
    pub severity: Severity,
    pub span: Span,
    /// The first line is enough to act on.
    pub message: String,
    pub related: Vec<Related>,
    /// Repairs that take no analysis.
    pub suggestions: Vec<Suggestion>,
    /// Which of the analysis's cycles, conflicts or clashes this is; the code says which list.
    pub index: Option<usize>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Related {
    pub span: Span,
    pub message: String,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Suggestion {
    pub title: String,
    pub edits: Vec<Edit>,
    /// It chooses nothing for the author, so `fix` applies it.
    pub is_preferred: bool,
}

impl Finding {
    pub fn new(code: Code, severity: Severity, span: Span, message: impl Into<String>) -> Finding {
        Finding {
            code,
            severity,
            span,
            message: message.into(),
            related: Vec::new(),
            suggestions: Vec::new(),
            index: None,
        }
    }

    pub fn error(code: Code, span: Span, message: impl Into<String>) -> Finding {
        Finding::new(code, Severity::Error, span, message)
    }

    pub fn warning(code: Code, span: Span, message: impl Into<String>) -> Finding {
        Finding::new(code, Severity::Warning, span, message)
    }

    pub fn hint(code: Code, span: Span, message: impl Into<String>) -> Finding {
        Finding::new(code, Severity::Hint, span, message)
    }

    pub fn see(mut self, span: Span, message: impl Into<String>) -> Finding {
        self.related.push(Related { span, message: message.into() });
        self
    }

    pub fn suggest(mut self, title: impl Into<String>, edits: Vec<Edit>) -> Finding {
        self.suggestions.push(Suggestion { title: title.into(), edits, is_preferred: false });
        self
    }

    pub fn prefer(mut self, title: impl Into<String>, edits: Vec<Edit>) -> Finding {
        self.suggestions.push(Suggestion { title: title.into(), edits, is_preferred: true });
        self
    }

    /// Names `meant` as what was probably meant by the text at each of `spans`, and offers to write it there.
    pub fn meaning(mut self, meant: Option<&str>, spans: impl IntoIterator<Item = Span>) -> Finding {
        let Some(meant) = meant else { return self };
        self.message += &format!("; did you mean `{meant}`?");
        self.suggest(format!("Change to `{meant}`"), spans.into_iter().map(|span| Edit::replace(span, meant)).collect())
    }

    pub fn at_index(self, index: usize) -> Finding {
        Finding { index: Some(index), ..self }
    }
}
