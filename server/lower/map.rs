//! The way back from a grammar to its text.

use index_vec::IndexVec;
use rustc_hash::FxHashMap;

use crate::grammar::{Name, Site, Symbol, id_type};
use crate::lists::Lists;
use crate::text::Span;

id_type!(NameId);

#[derive(Clone, Debug, Default, PartialEq)]
pub struct SourceMap {
    pub sites: IndexVec<Site, Span>,
    pub names: IndexVec<NameId, Named>,
    /// The collector's names by their spellings, with which a later version's lowering can resume.
    pub keys: FxHashMap<Name, NameId>,
    /// In reading order.
    pub occurrences: Vec<Occurrence>,
    /// Which instance the name of a template stands for, by the offset of its occurrence.
    pub instances: FxHashMap<usize, Symbol>,
}

/// Something that the text can refer to.
#[derive(Clone, Debug, PartialEq)]
pub struct Named {
    pub text: Name,
    pub kind: NameKind,
    /// Missing for what is no symbol of the grammar: a template, a parameter, a precedence.
    pub symbol: Option<Symbol>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum NameKind {
    Rule,
    Terminal,
    /// A template's parameter.
    Parameter,
    /// The name of a precedence, an ambiguity or a dialect.
    Label,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Occurrence {
    pub span: Span,
    pub name: NameId,
    pub usage: Usage,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Usage {
    /// The head of a rule.
    Definition,
    /// An entry in `%token` or its like.
    Declaration,
    /// An element of an alternative.
    Element,
    /// Any other mention, such as after `%prec` or `%type`.
    Mention,
}

impl SourceMap {
    pub fn span(&self, site: Site) -> Span {
        self.sites.get(site).cloned().unwrap_or_default()
    }

    pub fn add_name(&mut self, text: Name, kind: NameKind, symbol: Option<Symbol>) -> NameId {
        self.names.push(Named { text, kind, symbol })
    }

    pub fn note(&mut self, span: Span, name: NameId, usage: Usage) {
        self.occurrences.push(Occurrence { span, name, usage });
    }

    /// The occurrence that the cursor is in, or else at the end of.
    pub fn occurrence_at(&self, offset: usize) -> Option<&Occurrence> {
        let after = self.occurrences.partition_point(|occurrence| occurrence.span.start <= offset);
        self.occurrences[..after].last().filter(|occurrence| offset <= occurrence.span.end)
    }

    pub fn occurrences_in(&self, span: &Span) -> &[Occurrence] {
        let before = |offset: usize| self.occurrences.partition_point(|occurrence| occurrence.span.start < offset);
        &self.occurrences[before(span.start)..before(span.end)]
    }

    pub fn occurrences_of(&self, name: NameId) -> impl Iterator<Item = &Occurrence> {
        self.occurrences.iter().filter(move |occurrence| occurrence.name == name)
    }

    /// Every name's occurrences, for passes over all names.
    pub fn by_name(&self) -> Lists<NameId, &Occurrence> {
        Lists::grouped(self.names.len(), self.occurrences.iter().map(|occurrence| (occurrence.name, occurrence)))
    }

    pub fn symbol_of(&self, occurrence: &Occurrence) -> Option<Symbol> {
        self.names[occurrence.name].symbol.or_else(|| self.instances.get(&occurrence.span.start).copied())
    }
}
