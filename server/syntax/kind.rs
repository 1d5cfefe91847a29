//! The one vocabulary of nodes and tokens that every dialect parses into.

macro_rules! kinds {
    ($($(#[$doc:meta])* $kind:ident,)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
        pub enum Kind {
            $($(#[$doc])* $kind,)*
        }

        const ALL: &[Kind] = &[$(Kind::$kind,)*];
    };
}

kinds! {
    Whitespace,
    Comment,
    /// Beside the symbols of a BNF rule: an action, a note, a restriction or markup.
    Remark,
    Name,
    /// A quoted terminal or string.
    Literal,
    /// A terminal written without quotes, such as `+`.
    Punctuation,
    /// A regular expression, a character class, or characters by number.
    Pattern,
    /// A terminal that is described in words.
    Description,
    Arrow,
    /// Whatever separates alternatives.
    Pipe,
    Terminator,
    /// `ε` and its kin.
    Empty,
    Open,
    Close,
    /// `?`, `*` or `+` as an operator.
    Quantifier,
    /// What stands between the two ends of a range.
    Dots,
    /// The `-` or `but not` of an `Exception`.
    Except,
    /// Any other punctuation of the notation itself: commas, `%%`.
    Sign,
    /// `%left`, `@top`.
    Keyword,
    Number,
    /// Embedded code, with its braces.
    Code,
    /// Yacc's `<type>` and `[label]`.
    Tag,
    /// Text that is not part of the grammar.
    Text,

    File,
    /// One definition: a `Head`, then `Alternative`s.
    Rule,
    Head,
    Alternative,
    /// A use of a name or a terminal. Its first token spells it.
    Symbol,
    /// `( )`, `[ ]` or `{ }` round `Alternative`s.
    Group,
    /// An element and its `Quantifier`, or a `Number` in front of one.
    Repeat,
    /// An element, and the elements whose sentences it is to be without.
    Exception,
    /// Two `Symbol`s with dots between them.
    Range,
    Action,
    /// `%prec X`, `!level`, `~ambiguity`: part of an alternative that matches nothing.
    Marker,
    Directive,
    /// Lezer's `<…>` after a template's name.
    Arguments,
    /// Lezer's `[…]` after a name.
    Props,
    /// A line that is neither rule nor directive, such as a title.
    Prose,
    Error,
}

impl Kind {
    pub fn is_trivia(self) -> bool {
        matches!(self, Kind::Whitespace | Kind::Comment | Kind::Remark)
    }

    pub fn ends_operand(self) -> bool {
        self.is_symbol() || matches!(self, Kind::Close | Kind::Quantifier)
    }

    /// Whether a token of this kind spells a symbol in a BNF rule.
    pub fn is_symbol(self) -> bool {
        matches!(self, Kind::Name | Kind::Literal | Kind::Punctuation | Kind::Pattern | Kind::Description)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Language {}

impl rowan::Language for Language {
    type Kind = Kind;

    fn kind_from_raw(raw: rowan::SyntaxKind) -> Kind {
        ALL[raw.0 as usize]
    }

    fn kind_to_raw(kind: Kind) -> rowan::SyntaxKind {
        rowan::SyntaxKind(kind as u16)
    }
}

impl From<Kind> for rowan::SyntaxKind {
    fn from(kind: Kind) -> rowan::SyntaxKind {
        rowan::SyntaxKind(kind as u16)
    }
}
