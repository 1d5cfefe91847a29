//! The signs of a misreading that one item can show by itself, and what each costs.
//!
//! A cost says how surprised we would be to see the thing in a file that is read rightly: 10 is about two to one.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Symptom {
    /// A bracket or quote that is never closed, as an operator or as a terminal.
    Unclosed,
    /// A line that was meant as a rule, but has no head.
    BrokenHead,
    /// Any other text that cannot be read.
    Error,
    /// A terminal bracket that closes nothing.
    Unopened,
    MissingEnd,
    /// An alternative that is just the name of its rule.
    DerivesItself,
    /// `( a b )` as a group, which it would take no brackets to write.
    PointlessGroup,
    /// One that is glued to a name, or is all that an alternative has: `f(x)`, `F -> ( E )`.
    GroupLikeCall,
    /// `{ x* }`, and `a | [b]` for `[a | b]`.
    OddOperator,
    /// A terminal where only an operator would stand, as in `(a | b)*`.
    OperatorAsTerminal,
    /// `[a]` and `{a}` as terminals.
    TightBrackets,
    ArrowAsTerminal,
    PipeAsTerminal,
    /// A comment mark, an ellipsis or LaTeX's markup as a terminal.
    MarkAsTerminal,
    /// A program in braces as symbols.
    CodeAsSymbols,
    /// An action that reads like no program.
    ActionWithoutCode,
    /// A remark, or a comment after symbols.
    Aside,
    /// One that starts with a quote or a sign, or holds a `|`.
    AsideLikeSymbols,
    /// Quoted text or a class that seems to hold symbols.
    SwallowedSymbols,
    /// A comma between operators, or one with nothing to join.
    OddComma,
    /// A `;` terminal that ends an alternative, where rules end with `;` too.
    InnerEnd,
    /// A sequence goes on in the next line, where nothing called for a break.
    NeedlessWrap,
    /// One in a body that starts below its head, as a list would.
    WrapInStack,
    /// One between two lines that each have several alternatives.
    WrapBetweenChoices,
    Wrap,
    /// A line break as a separator, between lines that are not lined up.
    RaggedAlternative,
    /// A `|` at the edge of a line, where the break would do.
    NeedlessPipe,
    /// An empty alternative before a `|` that starts its line.
    BlankBeforeListedPipe,
    /// A `|` that decorates the only alternative, or a list in which the first has none.
    OddDecoration,
    SkippedLine,
    /// One that looks like a rule or a part of one.
    SkippedRule,
    /// A rule with another arrow than the usual.
    SecondArrow,
}

impl Symptom {
    pub fn cost(self) -> u32 {
        use Symptom::*;
        match self {
            Wrap | Aside => 2,
            SkippedLine => 3,
            SecondArrow => 5,
            TightBrackets => 7,
            NeedlessWrap | BlankBeforeListedPipe | InnerEnd | OddDecoration => 10,
            NeedlessPipe | GroupLikeCall => 12,
            WrapInStack | MissingEnd | PointlessGroup | RaggedAlternative | OddComma => 15,
            OperatorAsTerminal | MarkAsTerminal | ActionWithoutCode | AsideLikeSymbols | SwallowedSymbols
            | ArrowAsTerminal => 20,
            OddOperator | PipeAsTerminal | Unopened | Unclosed | SkippedRule | WrapBetweenChoices => 25,
            BrokenHead | Error | DerivesItself | CodeAsSymbols => 30,
        }
    }

    /// Whether a rule shows it on the way to being typed.
    pub fn is_unfinished(self) -> bool {
        matches!(self, Symptom::Unclosed | Symptom::MissingEnd | Symptom::BrokenHead)
    }

    /// What to say of it, if a file that is read rightly hardly ever has it. `{}` stands for the text.
    pub fn complaint(self) -> Option<&'static str> {
        use Symptom::*;
        match self {
            Unclosed | Unopened => Some("`{}` has no partner"),
            Error | BrokenHead => Some("`{}` cannot be read"),
            ArrowAsTerminal | MarkAsTerminal | CodeAsSymbols => Some("`{}` is read as a terminal"),
            SkippedRule => Some("`{}` looks like part of the grammar, but is skipped"),
            _ => None,
        }
    }
}
