//! The grammar as its author wrote it: rules whose alternatives may hold groups and repetitions.

use std::ops::{Deref, DerefMut};
use std::sync::Arc;

use index_vec::IndexVec;
use itertools::Itertools;

use super::{Name, RuleId, Site, Symbol, Terminal, TerminalId};

/// The name of the terminals that stand for text which cannot be read.
pub const UNREAD: &str = "‹unread›";

/// Why a rule exists. Every helper knows the named rule that it was made for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Named,
    /// A group or an optional part.
    Choice(RuleId),
    Repetition(RuleId),
    /// The end of an alternative that would multiply out too far.
    Remainder(RuleId),
    /// A Yacc action in the middle of an alternative.
    Action(RuleId),
    /// One of ABNF's core rules.
    Predefined,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Written {
    pub terminals: IndexVec<TerminalId, Terminal>,
    pub rules: IndexVec<RuleId, WrittenRule>,
    pub starts: Vec<RuleId>,
    /// Whether an alternative without `%prec` takes the precedence of its last terminal.
    pub default_precedence: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub struct WrittenRule {
    pub name: Name,
    pub role: Role,
    pub alternatives: Alternatives,
    /// The name at the head of its first definition.
    pub site: Site,
}

/// A rule's alternatives. The versions of a grammar share them until one changes them.
#[derive(Clone, Debug, Default)]
pub struct Alternatives(Arc<Vec<Alternative>>);

impl PartialEq for Alternatives {
    fn eq(&self, other: &Alternatives) -> bool {
        Arc::ptr_eq(&self.0, &other.0) || self.0 == other.0
    }
}

impl Deref for Alternatives {
    type Target = Vec<Alternative>;

    fn deref(&self) -> &Vec<Alternative> {
        &self.0
    }
}

impl DerefMut for Alternatives {
    fn deref_mut(&mut self) -> &mut Vec<Alternative> {
        Arc::make_mut(&mut self.0)
    }
}

impl From<Vec<Alternative>> for Alternatives {
    fn from(all: Vec<Alternative>) -> Alternatives {
        Alternatives(Arc::new(all))
    }
}

impl<'a> IntoIterator for &'a Alternatives {
    type Item = &'a Alternative;
    type IntoIter = std::slice::Iter<'a, Alternative>;

    fn into_iter(self) -> Self::IntoIter {
        self.iter()
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Alternative {
    pub elements: Vec<Element>,
    /// The terminal that `%prec` names.
    pub precedence: Option<TerminalId>,
    /// After a rewrite, the alternative whose ending (comment, action) this one carries on, if any.
    pub site: Site,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Element {
    pub form: Form,
    pub site: Site,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Form {
    Symbol(Symbol),
    Group(Box<Group>),
}

/// A bracketed choice, or anything under `?`, `*` or `+`.
#[derive(Clone, Debug, PartialEq)]
pub struct Group {
    pub repeat: Repeat,
    pub alternatives: Vec<Alternative>,
    /// Set when the author wrote something else for it, such as `'a'..'z'` or `2*4x`. No rewrite looks inside.
    pub label: Option<Name>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Repeat {
    Once,
    Optional,
    Star,
    Plus,
}

impl Repeat {
    pub fn of_suffix(suffix: &str) -> Repeat {
        let repeats = [Repeat::Optional, Repeat::Star, Repeat::Plus];
        repeats.into_iter().find(|repeat| repeat.suffix() == suffix).unwrap_or(Repeat::Once)
    }

    pub fn may_skip(self) -> bool {
        matches!(self, Repeat::Optional | Repeat::Star)
    }

    pub fn loops(self) -> bool {
        matches!(self, Repeat::Star | Repeat::Plus)
    }

    pub fn suffix(self) -> &'static str {
        match self {
            Repeat::Once => "",
            Repeat::Optional => "?",
            Repeat::Star => "*",
            Repeat::Plus => "+",
        }
    }
}

impl Site {
    /// The site of whatever a rewrite makes up.
    pub const NOWHERE: Site = Site::from_raw_unchecked(u32::MAX);
}

impl Default for Written {
    fn default() -> Written {
        Written {
            terminals: [Terminal::named("$end")].into_iter().collect(),
            rules: IndexVec::new(),
            starts: Vec::new(),
            default_precedence: true,
        }
    }
}

impl Written {
    pub fn name(&self, symbol: Symbol) -> &Name {
        match symbol {
            Symbol::Terminal(terminal) => &self.terminals[terminal].name,
            Symbol::Rule(rule) => &self.rules[rule].name,
        }
    }

    /// Visits every alternative, also those inside groups.
    pub fn for_each_alternative<'a>(&'a self, visit: &mut impl FnMut(&'a Alternative)) {
        let outermost = self.rules.iter().flat_map(|rule| &rule.alternatives);
        outermost.for_each(|alternative| alternative.for_each_alternative(visit));
    }

    /// Each use of a rule: the rule that it is in, and the rule that it names.
    pub fn uses(&self) -> Vec<(RuleId, RuleId)> {
        let mut uses = Vec::new();
        for (user, rule) in self.rules.iter_enumerated() {
            rule.for_each_symbol(|symbol, _| uses.extend(symbol.rule().map(|used| (user, used))));
        }
        uses
    }

    pub fn groups(&self) -> usize {
        self.count_groups(|_| true)
    }

    pub fn lists(&self) -> usize {
        self.count_groups(Repeat::loops)
    }

    fn count_groups(&self, is_counted: fn(Repeat) -> bool) -> usize {
        let mut count = 0;
        self.for_each_alternative(&mut |alternative| {
            count += alternative.elements.iter().filter_map(Element::group).filter(|own| is_counted(own.repeat)).count()
        });
        count
    }

    /// Alternatives to put in the place of text that cannot be read. Their new terminals group with nothing, keep the
    /// rule productive, and keep the rules that the text `mentions` reachable.
    pub fn stand_in_for_unread(&mut self, mentions: &[RuleId], site: Site) -> Vec<Alternative> {
        let mut unread =
            || Element { form: Form::Symbol(Symbol::Terminal(self.terminals.push(Terminal::named(UNREAD)))), site };
        let mut sequences = vec![vec![unread()]];
        if !mentions.is_empty() {
            let (opener, separator) = (unread(), unread());
            let listed =
                mentions.iter().flat_map(|&rule| [Element { site, ..Element::of_rule(rule) }, separator.clone()]);
            sequences.push(std::iter::once(opener).chain(listed).collect());
        }
        sequences.into_iter().map(|elements| Alternative { elements, precedence: None, site }).collect()
    }

    /// The elements in standard EBNF, with the file's names.
    pub fn spell(&self, elements: &[Element]) -> String {
        if elements.is_empty() {
            return "ε".to_owned();
        }
        let spell_one = |element: &Element| match &element.form {
            Form::Symbol(symbol) => self.name(*symbol).to_string(),
            Form::Group(group) => self.spell_group(group, group.repeat),
        };
        elements.iter().map(spell_one).join(" ")
    }

    pub fn spell_group(&self, group: &Group, repeat: Repeat) -> String {
        if let Some(label) = &group.label {
            return format!("{label}{}", repeat.suffix());
        }
        let inside = group.alternatives.iter().map(|alternative| self.spell(&alternative.elements)).join(" | ");
        match group.sole_element() {
            Some(_) => format!("{inside}{}", repeat.suffix()),
            None => format!("({inside}){}", repeat.suffix()),
        }
    }
}

impl WrittenRule {
    pub fn for_each_symbol(&self, mut visit: impl FnMut(Symbol, Site)) {
        self.alternatives.iter().for_each(|alternative| alternative.for_each_symbol(&mut visit));
    }
}

impl Alternative {
    pub fn new(elements: Vec<Element>) -> Alternative {
        Alternative { elements, precedence: None, site: Site::NOWHERE }
    }

    /// One piece of a choice that is written as one word.
    pub fn of_symbol(symbol: Symbol, site: Site) -> Alternative {
        Alternative { elements: vec![Element { form: Form::Symbol(symbol), site }], precedence: None, site }
    }

    /// Other elements with this alternative's ending.
    pub fn with_elements(&self, elements: Vec<Element>) -> Alternative {
        Alternative { elements, precedence: self.precedence, site: self.site }
    }

    pub fn for_each_symbol(&self, visit: &mut impl FnMut(Symbol, Site)) {
        for element in &self.elements {
            match &element.form {
                Form::Symbol(symbol) => visit(*symbol, element.site),
                Form::Group(group) => group.alternatives.iter().for_each(|inner| inner.for_each_symbol(visit)),
            }
        }
    }

    /// Visits this alternative and those inside its groups.
    pub fn for_each_alternative<'a>(&'a self, visit: &mut impl FnMut(&'a Alternative)) {
        visit(self);
        let groups = self.elements.iter().filter_map(Element::group);
        groups.flat_map(|group| &group.alternatives).for_each(|inner| inner.for_each_alternative(visit));
    }

    /// How many elements both start with.
    pub fn common_length(&self, other: &Alternative) -> usize {
        self.elements.iter().zip(&other.elements).take_while(|(own, other)| own.shape() == other.shape()).count()
    }

    pub fn reads_as(&self, other: &Alternative) -> bool {
        let alike = |(own, other): (&Element, &Element)| {
            own.symbol() == other.symbol() && (own.symbol().is_some() || own.shape() == other.shape())
        };
        self.elements.len() == other.elements.len() && self.elements.iter().zip(&other.elements).all(alike)
    }

    /// What is written, without where: equal for alternatives that read the same.
    pub fn shape(&self) -> Vec<u64> {
        let mut shape = Vec::with_capacity(self.elements.len());
        self.elements.iter().for_each(|element| element.write_shape(&mut shape));
        shape
    }
}

impl Element {
    pub fn of_symbol(symbol: Symbol) -> Element {
        Element { form: Form::Symbol(symbol), site: Site::NOWHERE }
    }

    pub fn of_rule(rule: RuleId) -> Element {
        Element::of_symbol(Symbol::Rule(rule))
    }

    pub fn of_group(repeat: Repeat, alternatives: Vec<Alternative>) -> Element {
        Element { form: Form::Group(Box::new(Group { repeat, alternatives, label: None })), site: Site::NOWHERE }
    }

    pub fn symbol(&self) -> Option<Symbol> {
        match self.form {
            Form::Symbol(symbol) => Some(symbol),
            Form::Group(_) => None,
        }
    }

    pub fn rule(&self) -> Option<RuleId> {
        self.symbol()?.rule()
    }

    pub fn group(&self) -> Option<&Group> {
        match &self.form {
            Form::Group(group) => Some(group),
            Form::Symbol(_) => None,
        }
    }

    /// See [`Alternative::shape`].
    pub fn shape(&self) -> Vec<u64> {
        let mut shape = Vec::new();
        self.write_shape(&mut shape);
        shape
    }

    fn write_shape(&self, shape: &mut Vec<u64>) {
        let tagged = |tag: u64, value: usize| tag << 32 | value as u64;
        match &self.form {
            Form::Symbol(Symbol::Terminal(terminal)) => shape.push(tagged(0, terminal.index())),
            Form::Symbol(Symbol::Rule(rule)) => shape.push(tagged(1, rule.index())),
            Form::Group(group) => {
                shape.push(tagged(2 + group.repeat as u64, group.alternatives.len()));
                for alternative in &group.alternatives {
                    shape.push(tagged(6, alternative.elements.len()));
                    alternative.elements.iter().for_each(|element| element.write_shape(shape));
                }
            }
        }
    }
}

impl Group {
    /// The `x` of `x*`: contents that need no brackets.
    pub fn sole_element(&self) -> Option<&Element> {
        let [alternative] = self.alternatives.as_slice() else { return None };
        let [element] = alternative.elements.as_slice() else { return None };
        element.group().is_none_or(|inner| inner.repeat == Repeat::Once).then_some(element)
    }
}
