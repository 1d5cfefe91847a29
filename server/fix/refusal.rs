//! Why a fix cannot be made.

use crate::finding::Code;
use crate::grammar::Name;
use crate::lower::Kept;

#[derive(Clone, Debug, PartialEq)]
pub enum Refusal {
    Unsure,
    ReadsBackDifferently,
    StillLeftRecursive,
    UnknownLayout,
    /// What the generator would then say.
    NewError(String),
    /// The general rewrites know nothing of the dialect.
    Dialect(&'static str),
    /// The code that asks for it all the same.
    MoreConflicts(Code),
    /// Something in the way in one rule.
    In(Name, Obstacle),
}

#[derive(Clone, Debug, PartialEq)]
pub enum Obstacle {
    Keep(Kept),
    SyntaxError,
    Template,
    Precedence,
    ResultType,
    Remark(String),
    /// An action or a marker that would be dropped.
    Dropped(String),
    /// A `$n` or `$name` whose symbol would be gone.
    Reference(String),
    /// An action that would have to be joined with another, in a language that is not known.
    NotC(String),
    /// An action that would have to be written anew.
    Rewritten(String),
    TreeSection,
    Unreachable,
    /// A word of an action that must stay last, or must not wait.
    Jump(String),
    LexerState(String),
    /// An action, and the rule whose actions would now run before it.
    Order(String, Name),
    ValueMoves,
    ValueNotLast,
    DefaultValue,
    EmptyAction,
    InnerAction,
    StackRead,
}

const BY_HAND: &str = "make the change by hand, and write that code anew for the new rules";

impl Obstacle {
    pub fn of(self, rule: &Name) -> Refusal {
        Refusal::In(rule.clone(), self)
    }

    fn describe(&self, name: &str) -> String {
        use Obstacle::*;
        match self {
            Keep(Kept::MaybeMeant) => {
                format!("it would remove `{name}`, and a name without a rule may be a slip for it")
            }
            Keep(Kept::NamedAside) => {
                format!("it would remove `{name}`, and it is named in an exception, a count or a restriction")
            }
            SyntaxError => format!("`{name}` has a syntax error"),
            Template => format!("`{name}` comes from a template"),
            Precedence => format!(
                "the declared precedence would no longer settle `{name}`; give it one rule for each level first"
            ),
            ResultType => format!("a new rule beside `{name}` would need a type and actions"),
            Remark(text) => format!("`{name}` has `{text}`, which would have to be moved by hand"),
            Dropped(text) => format!("it would drop `{text}` of `{name}`; {BY_HAND}"),
            NotC(text) => format!(
                "`{text}` of `{name}` would be joined with another action, which is done for C and C++ only; {BY_HAND}"
            ),
            Rewritten(text) => format!("`{text}` of `{name}` would have other elements before it; {BY_HAND}"),
            Unreachable => format!("`{name}` has a syntax error, or is in another file"),
            TreeSection => {
                format!("`{name}` builds nodes of the tree, and its transformations would have to change; {BY_HAND}")
            }
            Jump(word) => format!("an action of `{name}` has `{word}`, and would be joined with another; {BY_HAND}"),
            LexerState(word) => format!(
                "an action of `{name}` uses `{word}`, and would run after more tokens are read; if the lexer does not depend on it, make the change by hand"
            ),
            Order(text, other) => format!(
                "`{text}` of `{name}` would run after the actions of `{other}`, not before; if their order does not matter, make the change by hand"
            ),
            Reference(text) => {
                format!("an action of `{name}` uses `{text}`, which would no longer be in its alternative; {BY_HAND}")
            }
            ValueMoves => format!("an action sets the value of `{name}`, and would move to another rule"),
            ValueNotLast => format!("an action sets the value of `{name}`, and would no longer come last"),
            DefaultValue => {
                format!("`{name}` has a value, and the default `$$ = $1` would take it from another symbol")
            }
            EmptyAction => format!("the action of the empty `{name}` would run after the list, not before it"),
            InnerAction => format!("an action in the middle of `{name}` uses values that would move"),
            StackRead => format!("an action of `{name}` reads below its rule with `$0` or `$-n`"),
        }
    }
}

impl std::fmt::Display for Refusal {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        formatter.write_str(match self {
            Refusal::Unsure => crate::document::UNSURE,
            Refusal::ReadsBackDifferently => "the result would not read back as the same grammar",
            Refusal::StillLeftRecursive => "the result would still be left-recursive",
            Refusal::UnknownLayout => "the rule's layout cannot be copied",
            Refusal::NewError(message) => return write!(formatter, "the result would have an error: {message}"),
            Refusal::Dialect(tool) => {
                return write!(formatter, "this rewrite cannot keep {tool}'s labels, actions and precedence");
            }
            Refusal::MoreConflicts(code) => {
                let flag = code.name();
                return write!(formatter, "the grammar would end with more conflicts; `--only {flag}` does it anyway");
            }
            Refusal::In(rule, obstacle) => return formatter.write_str(&obstacle.describe(rule)),
        })
    }
}
