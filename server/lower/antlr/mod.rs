//! Lowering of ANTLR 4. The parser rules are the grammar, and the lexer rules its terminals.

mod characters;
mod check_lexer;
mod check_names;
mod check_shapes;
pub mod lexer;
pub mod program;
pub mod rules;

use std::sync::Arc;

pub use check_shapes::cycle_members;
use itertools::Itertools;
use program::Program;
use rules::{Atom, File, FileKind, Item, Word};
use rustc_hash::FxHashMap;

use super::{Elsewhere, Lowered, NameId, NameKind, Usage, Wishes};
use crate::finding::{Code, Finding};
use crate::grammar::{
    Alternative, Alternatives, END, Element, Form, Group, Model, Repeat, Role, Site, Spelling, Symbol, Terminal,
    TerminalId, Written, WrittenRule,
};
use crate::syntax::Parse;
use crate::syntax::generators::antlr::is_token_name;
use crate::text::{Span, excerpt};

struct Lowering<'a> {
    text: &'a str,
    program: &'a Program,
    written: Written,
    out: Lowered,
    names: FxHashMap<Arc<str>, NameId>,
    /// The tokens that each literal can mean.
    literals: FxHashMap<&'a [u32], Vec<NameId>>,
    /// For a rule of another file, the place here that brings it in.
    import: Option<Span>,
}

pub fn lower(text: &str, parse: &Parse, wishes: &Wishes) -> Lowered {
    let mut out = Lowered::default();
    let program = Program::load(File::read("", parse), wishes.place.map(|own| &*own.folder), &mut out.findings);
    let (written, names, literals) = Default::default();
    let mut lowering = Lowering { text, program: &program, written, out, names, literals, import: None };
    lowering.name_all();
    lowering.read_rules();
    let Lowering { written, mut out, .. } = lowering;

    let is_part = check_names::report(&program, wishes, &mut out.findings);
    check_shapes::report(&program, &written, &mut out.findings);
    check_lexer::report(&program, &mut out.findings);
    if is_part || program.is_partial {
        out.maybe_used.extend(written.rules.indices());
    }
    out.declared.program = Some(Arc::new(program));
    Lowered { model: Arc::new(Model { written, ..Model::default() }), ..out }
}

impl<'a> Lowering<'a> {
    fn add_terminal(&mut self, text: &Arc<str>) -> NameId {
        let terminal = if &**text == "EOF" { END } else { self.written.terminals.push(Terminal::named(text)) };
        self.add_name(text, NameKind::Terminal, Some(Symbol::Terminal(terminal)))
    }

    fn add_name(&mut self, text: &Arc<str>, kind: NameKind, symbol: Option<Symbol>) -> NameId {
        let name = self.out.map.add_name(text.clone(), kind, symbol);
        self.names.insert(text.clone(), name);
        name
    }

    fn site(&mut self, span: &Span) -> Site {
        self.out.map.sites.push(self.import.as_ref().unwrap_or(span).clone())
    }

    fn note(&mut self, span: &Span, name: NameId, usage: Usage) {
        if self.import.is_none() {
            self.out.map.note(span.clone(), name, usage);
        }
    }

    fn enter(&mut self, rule: &str) -> usize {
        let file = self.program.file_of(rule).unwrap_or(0);
        self.import = (file > 0).then(|| self.program.files[file].1.clone());
        file
    }

    fn name_all(&mut self) {
        let program = self.program;
        for rule in program.rules() {
            let (file, text) = (self.enter(&rule.name.text), &rule.name.text);
            let name = match (rule.is_token(), rule.is_fragment) {
                (true, false) => self.add_terminal(text),
                (_, true) => self.add_name(text, NameKind::Terminal, None),
                _ => {
                    let site = self.site(&rule.name.span);
                    let id = self.written.rules.push(WrittenRule {
                        name: text.clone(),
                        role: Role::Named,
                        alternatives: Alternatives::default(),
                        site,
                    });
                    self.out.maybe_used.extend((file > 0).then_some(id));
                    self.out.broken_rules.extend(rule.is_broken.then_some(id));
                    // Any rule can be called from outside, and one that ends the input is meant to be.
                    let reads_all = rule.alternatives.iter().any(|own| own.items.iter().any(|item| item.is("EOF")));
                    self.written.starts.extend((id == 0 || (reads_all && file == 0)).then_some(id));
                    self.add_name(text, NameKind::Rule, Some(Symbol::Rule(id)))
                }
            };
            if file > 0 {
                let file = program.files[file].0.file_name.clone();
                self.out.declared.elsewhere.insert(name, Elsewhere { file, name: rule.name.span.clone() });
            }
            if let Some(codes) = rule.sole_literal().filter(|_| rule.is_token()) {
                self.literals.entry(codes).or_default().push(name);
                self.spell(name, codes);
            }
        }
        self.import = None;
        let declared = program.files.iter().flat_map(|own| &own.0.tokens).map(|own| own.text.clone());
        for text in declared.chain(program.listed.iter().map(|own| own.0.as_str().into())) {
            if !self.names.contains_key(&text) {
                self.add_terminal(&text);
            }
        }
        let own = program.own();
        let heads = own.rules.iter().map(|rule| (&rule.name, Usage::Definition));
        for (word, usage) in heads.chain(own.tokens.iter().map(|word| (word, Usage::Declaration))) {
            self.note(&word.span, self.names[&word.text], usage);
        }
    }

    fn spell(&mut self, name: NameId, codes: &[u32]) {
        let terminal = self.out.map.names[name].symbol.and_then(Symbol::terminal);
        let text = codes.iter().filter_map(|&own| char::from_u32(own)).collect();
        self.out.declared.spellings.extend(terminal.map(|own| (own, Spelling::Text(text))));
    }

    fn read_rules(&mut self) {
        let program = self.program;
        // A wildcard needs all the tokens, and a literal can make one.
        for rule in program.rules() {
            self.enter(&rule.name.text);
            for item in rule.items() {
                let name = match &item.atom {
                    Atom::Name(word)
                        if is_token_name(&word.text) && !rule.is_token() && !self.names.contains_key(&word.text) =>
                    {
                        Some(self.add_terminal(&word.text))
                    }
                    Atom::Name(word) => self.names.get(&word.text).copied(),
                    Atom::Literal(word, codes) if !rule.is_token() => Some(self.literal(word, codes)),
                    _ => None,
                };
                if let (Some(name), Atom::Name(word) | Atom::Literal(word, _)) = (name, &item.atom) {
                    self.note(&word.span, name, Usage::Element);
                }
            }
            let commands = rule.alternatives.iter().flat_map(|own| &own.commands).filter(|own| &*own.0.text == "type");
            for word in commands.filter_map(|own| own.1.as_ref()) {
                self.names
                    .get(&word.text)
                    .copied()
                    .into_iter()
                    .for_each(|name| self.note(&word.span, name, Usage::Mention));
            }
        }
        for (index, rule) in program.rules().filter(|own| !own.is_token() && !own.is_fragment).enumerate() {
            self.enter(&rule.name.text);
            let mut alternatives = self.alternatives(&rule.alternatives);
            if rule.is_broken {
                let site = self.site(&rule.name.span);
                alternatives.extend(self.written.stand_in_for_unread(&[], site));
            }
            self.written.rules.raw[index].alternatives = alternatives.into();
        }
    }

    fn literal(&mut self, word: &Word, codes: &'a [u32]) -> NameId {
        let fault = match self.literals.get(codes).map(Vec::as_slice) {
            Some([_, _, ..]) => "is all of more than one lexer rule; use the name of one",
            Some(_) => "",
            None if self.program.own().kind == FileKind::Parser && !self.names.contains_key(&word.text) => {
                "is all of no lexer rule, and a parser grammar cannot make a token"
            }
            None => "",
        };
        if !fault.is_empty() && !self.program.is_partial && self.import.is_none() {
            self.out.findings.push(Finding::error(
                Code::UndefinedSymbol,
                word.span.clone(),
                format!("{} {fault}", word.text),
            ));
        }
        self.literals.get(codes).map(|own| own[0]).unwrap_or_else(|| {
            let name = self.names.get(&word.text).copied().unwrap_or_else(|| self.add_terminal(&word.text));
            self.literals.insert(codes, vec![name]);
            self.spell(name, codes);
            name
        })
    }

    fn alternatives(&mut self, all: &[rules::Alternative]) -> Vec<Alternative> {
        let mut one = |own: &rules::Alternative| {
            let site = self.site(&own.span);
            Alternative {
                elements: own.items.iter().filter_map(|item| self.element(item)).collect(),
                precedence: None,
                site,
            }
        };
        all.iter().map(&mut one).collect()
    }

    fn symbol(&self, item: &Item) -> Option<Symbol> {
        let name = match &item.atom {
            Atom::Name(word) => self.names.get(&word.text)?,
            Atom::Literal(_, codes) => self.literals.get(&codes[..])?.first()?,
            _ => return None,
        };
        self.out.map.names[*name].symbol
    }

    fn element(&mut self, item: &Item) -> Option<Element> {
        let site = self.site(&item.atom_span);
        let group = |repeat: Repeat, alternatives: Vec<Alternative>, label| {
            Form::Group(Box::new(Group { repeat, alternatives, label }))
        };
        let form = match &item.atom {
            Atom::Action { is_predicate: false } => return None,
            // Alternatives that differ in a predicate are not the same.
            Atom::Action { .. } => {
                let nothing = Alternative { site, ..Alternative::new(Vec::new()) };
                group(Repeat::Once, vec![nothing], Some("{…}?".into()))
            }
            Atom::Block(inner) => {
                return Some(Element { form: group(item.repeat, self.alternatives(inner), None), site });
            }
            Atom::Any | Atom::Not(_) => {
                let inner = if let Atom::Not(inner) = &item.atom { Some(&**inner) } else { None };
                let listed = inner
                    .into_iter()
                    .flat_map(|own| if let Atom::Block(all) = &own.atom { rules::items_of(all) } else { vec![own] });
                let excluded = listed.filter_map(|own| self.symbol(own)).collect_vec();
                let others = self
                    .written
                    .terminals
                    .indices()
                    .skip(1)
                    .map(|own: TerminalId| Symbol::Terminal(own))
                    .filter(|own| !excluded.contains(own));
                let label =
                    if self.import.is_none() { excerpt(&self.text[item.atom_span.clone()]) } else { "~…".to_owned() };
                group(Repeat::Once, others.map(|own| Alternative::of_symbol(own, site)).collect(), Some(label.into()))
            }
            _ => Form::Symbol(self.symbol(item).unwrap_or_else(|| {
                Symbol::Terminal(self.written.terminals.push(Terminal::named(crate::grammar::UNREAD)))
            })),
        };
        let once = Element { form, site };
        Some(match item.repeat {
            Repeat::Once => once,
            repeat => Element {
                form: group(repeat, vec![Alternative { elements: vec![once], precedence: None, site }], None),
                site: self.site(&item.span),
            },
        })
    }
}
