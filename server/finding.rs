//! What is said about a file. Logic reads a finding's [`Problem`]; its words are only for people.

use std::sync::Arc;

use crate::analysis::explain::top_down::Ll1Explanation;
use crate::analysis::explain::{Explanation, Verdict};
use crate::analysis::lezer::Keyword;
use crate::analysis::ll1::Ll1Group;
use crate::analysis::lr::groups::ConflictGroup;
pub use crate::code::{Cause, Code, Severity};
use crate::grammar::{RuleId, Site};
use crate::text::{Edit, Span};

#[derive(Clone, Debug)]
pub enum Problem {
    /// The code and the place are all there is to know.
    Plain(Code),
    /// Each has the rule that closes the cycle.
    LeftRecursion(RuleId),
    Cyclic(RuleId),
    /// The later of two equal alternatives, in its rule.
    Duplicate(RuleId, Site),
    /// An explanation comes with the last stage.
    Ll1(Arc<Ll1Group>, Option<Arc<Ll1Explanation>>),
    Lr(Arc<ConflictGroup>, Option<Arc<Explanation>>),
    Keyword(Keyword),
}

impl Problem {
    pub fn explanation(&self) -> Option<&Explanation> {
        match self {
            Problem::Ll1(_, explanation) => Some(&explanation.as_ref()?.found),
            Problem::Lr(_, explanation) => explanation.as_deref(),
            _ => None,
        }
    }

    pub fn is_ambiguity(&self) -> bool {
        self.explanation().is_some_and(|explanation| explanation.verdict == Verdict::Ambiguous)
    }

    pub fn cause(&self) -> Option<Cause> {
        match self {
            Problem::Ll1(group, _) if self.is_ambiguity() && group.cause != Cause::LeftRecursion => {
                Some(Cause::Ambiguous)
            }
            Problem::Ll1(group, _) => Some(group.cause),
            Problem::Lr(group, _) => Some(group.cause),
            _ => None,
        }
    }

    /// How many tokens would settle a conflict, if a few would.
    pub fn lookahead(&self) -> Option<u8> {
        self.explanation()?.verdict.tokens()
    }
}

impl From<Code> for Problem {
    fn from(code: Code) -> Problem {
        Problem::Plain(code)
    }
}

#[derive(Clone, Debug)]
pub struct Finding {
    pub problem: Problem,
    pub severity: Severity,
    pub span: Span,
    /// The first line is enough to act on.
    pub message: String,
    pub related: Vec<Related>,
    /// Repairs that take no analysis.
    pub suggestions: Vec<Suggestion>,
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
}

impl Finding {
    pub fn new(problem: impl Into<Problem>, severity: Severity, span: Span, message: impl Into<String>) -> Finding {
        let (problem, message) = (problem.into(), message.into());
        Finding { problem, severity, span, message, related: Vec::new(), suggestions: Vec::new() }
    }

    pub fn code(&self) -> Code {
        match &self.problem {
            Problem::Plain(code) => *code,
            Problem::LeftRecursion(_) => Code::LeftRecursion,
            Problem::Cyclic(_) => Code::CyclicRule,
            Problem::Duplicate(..) => Code::DuplicateAlternative,
            Problem::Ll1(..) => Code::Ll1Conflict,
            Problem::Lr(group, _) if group.is_shift_reduce => Code::ShiftReduce,
            Problem::Lr(..) => Code::ReduceReduce,
            Problem::Keyword(_) => Code::OverlappingTokens,
        }
    }

    pub fn error(code: Code, span: Span, message: impl Into<String>) -> Finding {
        Finding::new(code, Severity::Error, span, message)
    }

    pub fn warning(problem: impl Into<Problem>, span: Span, message: impl Into<String>) -> Finding {
        Finding::new(problem, Severity::Warning, span, message)
    }

    pub fn hint(code: Code, span: Span, message: impl Into<String>) -> Finding {
        Finding::new(code, Severity::Hint, span, message)
    }

    pub fn see(mut self, span: Span, message: impl Into<String>) -> Finding {
        self.related.push(Related { span, message: message.into() });
        self
    }

    pub fn suggest(mut self, title: impl Into<String>, edits: Vec<Edit>) -> Finding {
        self.suggestions.push(Suggestion { title: title.into(), edits });
        self
    }

    /// Names `meant` as what was probably meant by the text at each of `spans`, and offers to write it there.
    pub fn meaning(mut self, meant: Option<&str>, spans: impl IntoIterator<Item = Span>) -> Finding {
        let Some(meant) = meant else { return self };
        self.message += &format!("; did you mean `{meant}`?");
        self.suggest(format!("Change to `{meant}`"), spans.into_iter().map(|span| Edit::replace(span, meant)).collect())
    }
}
