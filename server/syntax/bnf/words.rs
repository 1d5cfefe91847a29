//! The words of `%notation`. Each sets one aspect of a notation, so they are also the steps by which the search gets
//! from one candidate to the next, and the quick-fixes of a doubt.

use itertools::Itertools;

use super::head::ARROWS;
use super::notation::{FirstPipe, Heads, Notation, Separator, Sign, Standard, Switch, Usage};
use super::seen::Seen;

pub struct Word {
    pub text: &'static str,
    /// The word that undoes it, if it is a switch.
    pub opposite: &'static str,
    pub meaning: &'static str,
    setting: Setting,
    /// How unusual it is, in the units of `score.rs`.
    pub rarity: u32,
    /// It is worth a try only in a file that shows one of these.
    pub needs: Seen,
}

#[derive(Clone, Copy, PartialEq)]
enum Setting {
    Heads(Heads),
    End(Option<&'static str>),
    Separator(Separator),
    FirstPipe(FirstPipe),
    Usage(Sign, Usage),
    AllUsages(Usage),
    Switch(Switch),
}

const fn word(text: &'static str, setting: Setting, rarity: u32, needs: Seen, meaning: &'static str) -> Word {
    Word { text, opposite: "", meaning, setting, rarity, needs }
}

const fn switch(texts: [&'static str; 2], switch: Switch, rarity: u32, needs: Seen, meaning: &'static str) -> Word {
    Word { text: texts[0], opposite: texts[1], meaning, setting: Setting::Switch(switch), rarity, needs }
}

const fn usage(text: &'static str, sign: Sign, usage: Usage, rarity: u32, meaning: &'static str) -> Word {
    word(text, Setting::Usage(sign, usage), rarity, Seen::of(["?*+", "()", "[]", "{}"][sign as usize]), meaning)
}

const OPERATORS: Seen = Seen::of("?*+()[]{}");

/// In the order in which the search tries them: what decides the extent of a rule comes before what is inside it.
#[rustfmt::skip]
pub const WORDS: &[Word] = &[
    word("arrow=none", Setting::Heads(Heads::OwnLine), 0, Seen::NOTHING, "a name alone on its line starts a rule"),
    word("arrow=space", Setting::Heads(Heads::FirstWord), 0, Seen::NOTHING, "the first word of a line is the name of its rule"),
    switch(["latex", "no-latex"], Switch::Latex, 15, Seen::of("\\"), "the text is LaTeX, whose markup is passed over"),
    switch(["long-names", "no-long-names"], Switch::LongNames, 15, Seen::LONG_HEAD, "names may hold spaces or signs, as in `if statement` and `L*`"),
    switch(["hash-comments", "no-hash-comments"], Switch::HashComments, 10, Seen::of("#"), "`#` after a symbol starts a comment"),
    switch(["semicolon-comments", "no-semicolon-comments"], Switch::SemicolonComments, 20, Seen::of(";"), "`;` starts a comment"),
    switch(["dash-comments", "no-dash-comments"], Switch::DashComments, 15, Seen::DASHES, "`--` after a symbol starts a comment"),
    switch(["bare-slashes", "no-bare-slashes"], Switch::BareSlashes, 10, Seen::SLASHES, "`//` before a few symbols is a terminal"),
    word("end=none", Setting::End(None), 0, Seen::of(";.,="), "a rule ends where the next begins"),
    word("end=;", Setting::End(Some(";")), 8, Seen::of(";"), "a rule ends with `;`"),
    word("end=.", Setting::End(Some(".")), 12, Seen::of("."), "a rule ends with `.`"),
    word("end=,", Setting::End(Some(",")), 20, Seen::of(","), "a rule ends with `,`"),
    word("end==:", Setting::End(Some("=:")), 15, Seen::of("="), "a rule ends with `=:`"),
    switch(["stray-ends", "no-stray-ends"], Switch::StrayEnds, 25, Seen::STRAY_END, "a `;` that ends a rule is no terminal, although other rules lack it"),
    switch(["flush-wraps", "no-flush-wraps"], Switch::FlushWraps, 12, Seen::STRAY_LINE, "a rule goes on in lines that are not indented"),
    switch(["bare-quotes", "no-bare-quotes"], Switch::BareQuotes, 10, Seen::LOOSE_QUOTE, "a quotation mark before a space is a terminal"),
    switch(["no-escapes", "escapes"], Switch::NoEscapes, 5, Seen::NOTHING, "a backslash between quotes is only a backslash"),
    word("or=|", Setting::Separator(Separator::Pipe), 0, Seen::of("|/").with(Seen::WRAP), "alternatives are separated by `|`"),
    word("or=||", Setting::Separator(Separator::DoublePipe), 25, Seen::DOUBLE_PIPE, "alternatives are separated by `||`"),
    word("or=/", Setting::Separator(Separator::Slash), 20, Seen::of("/"), "alternatives are separated by `/`"),
    word("or=|/", Setting::Separator(Separator::PipeOrSlash), 45, Seen::of("/"), "alternatives are separated by `|` or `/`"),
    word("or=line", Setting::Separator(Separator::Line), 20, Seen::WRAP, "each line of a rule is an alternative"),
    word("or=stacked", Setting::Separator(Separator::Stacked), 30, Seen::WRAP, "each line of a rule is an alternative, unless it is indented further, and `|` is a terminal"),
    word("plain", Setting::AllUsages(Usage::Terminal), 0, OPERATORS, "`? * + ( ) [ ] { }` are terminals"),
    word("ebnf", Setting::AllUsages(Usage::Operator), 0, OPERATORS.with(Seen::of("'\"")), "`? * + ( ) [ ] { }` are operators"),
    word("ebnf=clear", Setting::AllUsages(Usage::WhereClear), 0, OPERATORS, "`? * + ( ) [ ] { }` are operators where that is clear"),
    switch(["compact", "spaced"], Switch::Compact, 8, Seen::SHORT_NAMES, "symbols run together: `aSb` is `a S b`"),
    switch(["actions", "no-actions"], Switch::Actions, 20, Seen::of("{"), "code in `{ }` is an action, and no part of the grammar"),
    switch(["commas", "no-commas"], Switch::Commas, 25, Seen::of(","), "commas join symbols"),
    word("first-pipe=empty", Setting::FirstPipe(FirstPipe::Empty), 0, Seen::FIRST_PIPE, "a `|` straight after the arrow follows an empty alternative"),
    word("first-pipe=ignored", Setting::FirstPipe(FirstPipe::Ignored), 12, Seen::FIRST_PIPE, "a `|` straight after the arrow is decoration"),
    word("first-pipe=terminal", Setting::FirstPipe(FirstPipe::Terminal), 20, Seen::FIRST_PIPE, "a `|` straight after the arrow is a terminal"),
    usage("quantifiers=terminals", Sign::Quantifiers, Usage::Terminal, 0, "`? * +` are terminals"),
    usage("quantifiers=operators", Sign::Quantifiers, Usage::Operator, 0, "`? * +` are operators"),
    usage("quantifiers=clear", Sign::Quantifiers, Usage::WhereClear, 0, "`? * +` are operators where they hang on a symbol"),
    usage("parentheses=terminals", Sign::Parentheses, Usage::Terminal, 0, "`( )` are terminals"),
    usage("parentheses=operators", Sign::Parentheses, Usage::Operator, 0, "`( )` group"),
    usage("parentheses=clear", Sign::Parentheses, Usage::WhereClear, 0, "`( )` group a choice or a repetition, and are terminals elsewhere"),
    usage("brackets=terminals", Sign::Brackets, Usage::Terminal, 0, "`[ ]` are terminals"),
    usage("brackets=operators", Sign::Brackets, Usage::Operator, 0, "`[ ]` hold an optional part"),
    usage("brackets=clear", Sign::Brackets, Usage::WhereClear, 0, "`[ ]` hold an optional part where that is clear, and are terminals elsewhere"),
    usage("brackets=tight", Sign::Brackets, Usage::WhereTight, 10, "`[x]` is optional, and `[ x ]` has two terminals"),
    usage("brackets=classes", Sign::Brackets, Usage::Class, 20, "`[ ]` list characters"),
    usage("brackets=tokens", Sign::Brackets, Usage::Token, 30, "`[name]` is one terminal"),
    usage("braces=terminals", Sign::Braces, Usage::Terminal, 0, "`{ }` are terminals"),
    usage("braces=operators", Sign::Braces, Usage::Operator, 0, "`{ }` hold a repeated part"),
    usage("braces=clear", Sign::Braces, Usage::WhereClear, 0, "`{ }` hold a repeated part where that is clear, and are terminals elsewhere"),
    usage("braces=tight", Sign::Braces, Usage::WhereTight, 10, "`{x}` is repeated, and `{ x }` has two terminals"),
    usage("braces=groups", Sign::Braces, Usage::Group, 30, "`{ }` only group"),
    switch(["dots-repeat", "no-dots-repeat"], Switch::DotsRepeat, 15, Seen::ELLIPSIS, "`x ...` is one or more of `x`"),
    switch(["exceptions", "no-exceptions"], Switch::Exceptions, 22, Seen::of("-"), "`a - b` is any `a` that is no `b`"),
    switch(["prefix-counts", "no-prefix-counts"], Switch::PrefixCounts, 22, Seen::of("*"), "a count stands before what it repeats, as in `3 * x` and `1*x`"),
    switch(["opt-suffix", "no-opt-suffix"], Switch::OptSuffix, 15, Seen::OPT, "`opt` after a name makes it optional"),
    switch(["minus", "hyphens"], Switch::HyphenIsMinus, 10, Seen::HYPHEN, "`a-b` is three symbols"),
    switch(["roles", "no-roles"], Switch::Roles, 20, Seen::GLUED_PARENTHESIS, "the `(role)` in `NAME(role)` is a remark"),
    switch(["remarks", "no-remarks"], Switch::Remarks, 20, Seen::FINAL_PARENTHESIS, "text in `( )` at the end of a line is a remark"),
    switch(["no-prose", "prose"], Switch::LiteralProse, 0, Seen::PROSE, "words such as `any letter` are symbols, and no description"),
];

/// The words that take a value, and so are not in [`WORDS`].
pub const OPEN_WORDS: &[(&str, &str)] = &[
    ("arrow=", "the arrow, such as `arrow=::=`"),
    ("also-arrow=", "a further arrow"),
    ("empty=", "one more marker for the empty string, or `empty=none` for `ε` and `%empty` alone"),
    (HOME_MADE, "no published notation"),
];

pub const HOME_MADE: &str = "home-made";

/// Every word with its meaning.
pub fn vocabulary() -> impl Iterator<Item = (&'static str, String)> {
    let standards = Standard::ALL.iter().map(|standard| (standard.facts().word, standard.facts().title.to_owned()));
    let opposites = WORDS.iter().filter(|word| !word.opposite.is_empty());
    standards
        .chain(WORDS.iter().map(|word| (word.text, word.meaning.to_owned())))
        .chain(opposites.map(|word| (word.opposite, format!("the opposite of `{}`", word.text))))
        .chain(OPEN_WORDS.iter().map(|(text, meaning)| (*text, (*meaning).to_owned())))
}

/// A word as its key and its value, which may be quoted.
pub fn split(word: &str) -> (&str, &str) {
    let (key, value) = word.split_once('=').unwrap_or((word, ""));
    let unquoted = ['"', '\''].iter().find_map(|&quote| value.strip_prefix(quote)?.strip_suffix(quote));
    (key, unquoted.unwrap_or(value))
}

/// Why `word` cannot follow `%notation`, if it cannot.
pub fn complaint(word: &str) -> Option<String> {
    if Notation::default().apply(word) {
        return None;
    }
    let key = split(word).0;
    let alike = vocabulary().filter(|(known, _)| known.contains('=') && split(known).0 == key);
    let advice = match &alike.collect_vec()[..] {
        [] => match crate::spelling::did_you_mean(word, vocabulary().map(|(known, _)| known)) {
            near if near.is_empty() => {
                let standards = Standard::ALL.iter().map(|standard| format!("`{}`", standard.facts().word)).join(", ");
                format!(": use {standards}, or words such as `ebnf`, `plain`, `compact` and `end=;`")
            }
            near => near,
        },
        [.., (_, meaning)] if ["arrow", "also-arrow", "empty"].contains(&key) => format!(": `{key}=` is for {meaning}"),
        alike => format!(": use {}", alike.iter().map(|(known, _)| format!("`{known}`")).join(", ")),
    };
    Some(format!("`{word}` is not a notation{advice}"))
}

impl Word {
    pub fn holds_in(&self, notation: &Notation) -> bool {
        match self.setting {
            Setting::Heads(heads) => notation.heads == heads,
            Setting::End(end) => notation.end == end,
            Setting::Separator(separator) => notation.separator == separator,
            Setting::FirstPipe(first_pipe) => notation.first_pipe == first_pipe,
            Setting::Usage(sign, usage) => notation.usage(sign) == usage,
            Setting::AllUsages(usage) => notation.usages == [usage; 4],
            Setting::Switch(switch) => notation.has(switch),
        }
    }

    /// The word that changes `notation` in this aspect, if one does.
    pub fn step_from(&self, notation: &Notation) -> Option<&'static str> {
        Some(if self.holds_in(notation) { self.opposite } else { self.text }).filter(|text| !text.is_empty())
    }
}

impl Notation {
    /// Applies one word, and tells whether it is one. The name of a standard picks the candidates, and sets nothing.
    pub fn apply(&mut self, text: &str) -> bool {
        let (key, value) = split(text);
        if let Some(word) = WORDS.iter().find(|word| split(word.text) == (key, value) || word.opposite == text) {
            match word.setting {
                Setting::Heads(heads) => (self.heads, self.arrows) = (heads, Vec::new()),
                Setting::End(end) => self.end = end,
                Setting::Separator(separator) => self.separator = separator,
                Setting::FirstPipe(first_pipe) => self.first_pipe = first_pipe,
                Setting::Usage(sign, usage) => self.usages[sign as usize] = usage,
                Setting::AllUsages(usage) => self.usages = [usage; 4],
                Setting::Switch(switch) => self.switches.set(switch, word.opposite != text),
            }
            return true;
        }
        match (key, value, ARROWS.iter().find(|arrow| **arrow == value)) {
            ("arrow", _, Some(arrow)) => (self.heads, self.arrows) = (Heads::Arrow, vec![*arrow]),
            ("also-arrow", _, Some(arrow)) if self.arrows.contains(arrow) => {}
            ("also-arrow", _, Some(arrow)) => self.arrows.push(arrow),
            ("empty", "none", _) => self.empty_markers.clear(),
            ("empty", marker, _) if !marker.is_empty() => {
                self.empty_markers.retain(|known| known != marker);
                self.empty_markers.insert(0, marker.to_owned());
            }
            _ => return text == HOME_MADE || Standard::named(text).is_some(),
        }
        true
    }

    /// What the notation is before any word adjusts it.
    pub fn base(&self) -> Notation {
        self.standard.map_or_else(Notation::default, Standard::notation)
    }

    /// The words that say what holds here and not in `other`.
    pub fn words_against(&self, other: &Notation) -> Vec<String> {
        if self.standard != other.standard {
            return vec![self.standard.map_or(HOME_MADE, |standard| standard.facts().word).to_owned()];
        }
        let mut words = Vec::new();
        let mut reached = other.clone();
        if self.arrows != other.arrows {
            let keys = std::iter::once("arrow").chain(std::iter::repeat("also-arrow"));
            words.extend(keys.zip(&self.arrows).map(|(key, arrow)| format!("{key}={arrow}")));
        }
        for word in WORDS {
            if word.holds_in(self) != word.holds_in(&reached)
                && let Some(step) = word.step_from(&reached)
            {
                reached.apply(step);
                words.push(step.to_owned());
            }
        }
        let has_more_markers = other.empty_markers.iter().any(|marker| !self.empty_markers.contains(marker));
        words.extend(has_more_markers.then(|| "empty=none".to_owned()));
        let markers = self.empty_markers.iter().filter(|own| has_more_markers || !other.empty_markers.contains(own));
        words.extend(markers.map(|own| format!("empty={own}")));
        words
    }

    /// The reading in words, one aspect an entry.
    pub fn describe(&self) -> Vec<String> {
        let mut lines = Vec::from_iter(self.standard.map(|standard| standard.facts().title.to_owned()));
        if self.heads == Heads::Arrow {
            lines.push(format!("arrow: {}", quoted(&self.arrows)));
        }
        let mut signs = Vec::new();
        for word in WORDS.iter().filter(|word| word.holds_in(self)) {
            match word.setting {
                Setting::AllUsages(_) | Setting::FirstPipe(FirstPipe::Empty) => {}
                Setting::Switch(Switch::LiteralProse) => {}
                Setting::Usage(sign, Usage::Terminal | Usage::Operator) => signs.push(sign),
                _ => lines.push(word.meaning.to_owned()),
            }
        }
        if !self.empty_markers.is_empty() {
            lines.push(format!("empty: {}", quoted(&self.empty_markers)));
        }
        for (usage, meaning) in [(Usage::Operator, "are operators"), (Usage::Terminal, "are terminals")] {
            let texts = signs.iter().filter(|&&sign| self.usage(sign) == usage).map(|sign| sign.text()).collect_vec();
            if !texts.is_empty() && (usage == Usage::Operator || !self.standard.is_some_and(Standard::has_characters)) {
                lines.push(format!("{} {meaning}", quoted(&texts)));
            }
        }
        lines
    }
}

fn quoted(texts: &[impl std::fmt::Display]) -> String {
    texts.iter().map(|text| format!("`{text}`")).join(", ")
}
