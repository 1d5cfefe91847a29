//! One ANTLR file as data, which outlives its tree.

use std::ops::RangeInclusive;
use std::sync::Arc;

use super::characters;
use crate::finding::Finding;
use crate::grammar::Repeat;
use crate::syntax::generators::antlr::is_token_name;
use crate::syntax::{Kind, Parse, Spanned, View};
use crate::text::Span;

#[derive(Clone, Default)]
pub struct Word {
    pub text: Arc<str>,
    pub span: Span,
}

#[derive(Clone, Copy, Default, PartialEq)]
pub enum FileKind {
    #[default]
    Combined,
    Lexer,
    Parser,
}

#[derive(Default)]
pub struct File {
    /// Empty for the document itself.
    pub file_name: String,
    pub kind: FileKind,
    pub name: Option<Word>,
    pub options: Vec<(Word, Word)>,
    pub imports: Vec<Word>,
    pub tokens: Vec<Word>,
    pub channels: Vec<Word>,
    pub modes: Vec<Word>,
    pub rules: Vec<Rule>,
    pub has_errors: bool,
    /// What is wrong with its literals and sets.
    pub faults: Vec<Finding>,
    is_in_token: bool,
}

pub struct Rule {
    pub name: Word,
    pub span: Span,
    pub is_fragment: bool,
    pub is_broken: bool,
    pub mode: Option<Arc<str>>,
    pub ignores_case: bool,
    pub has_parameters: bool,
    /// The text of its parameters, results, locals and named actions.
    pub declarations: Vec<String>,
    pub alternatives: Vec<Alternative>,
}

#[derive(Default)]
pub struct Alternative {
    pub span: Span,
    pub options: Option<Word>,
    pub items: Vec<Item>,
    pub label: Option<Word>,
    pub commands: Vec<(Word, Option<Word>)>,
}

pub struct Item {
    /// With its label and its quantifier.
    pub span: Span,
    /// The label, and whether it is `+=`.
    pub label: Option<(Word, bool)>,
    pub atom: Atom,
    pub atom_span: Span,
    pub repeat: Repeat,
    pub is_greedy: bool,
    /// There a name with a capital stands for characters, of which there may be none.
    pub is_in_token: bool,
    /// Its `[arguments]` and `<options>`.
    pub tags: Vec<Word>,
}

pub enum Atom {
    Name(Word),
    Literal(Word, Vec<u32>),
    /// `[…]` or `'a'..'z'`.
    Set(Vec<RangeInclusive<u32>>),
    Any,
    Not(Box<Item>),
    Block(Vec<Alternative>),
    Action {
        is_predicate: bool,
    },
}

impl Rule {
    pub fn is_token(&self) -> bool {
        is_token_name(&self.name.text)
    }

    /// Its items at any depth.
    pub fn items(&self) -> Vec<&Item> {
        items_of(&self.alternatives)
    }

    /// The literal that is all of the rule, by which parser rules can name it.
    pub fn sole_literal(&self) -> Option<&[u32]> {
        match &self.alternatives[..] {
            [only] if !self.is_fragment => match &only.items[..] {
                [item] | [item, Item { atom: Atom::Action { .. }, .. }] => item.literal(),
                _ => None,
            },
            _ => None,
        }
    }
}

pub fn items_of(alternatives: &[Alternative]) -> Vec<&Item> {
    fn add<'a>(item: &'a Item, found: &mut Vec<&'a Item>) {
        found.push(item);
        match &item.atom {
            Atom::Not(inner) => add(inner, found),
            Atom::Block(inner) => inner.iter().flat_map(|own| &own.items).for_each(|own| add(own, found)),
            _ => {}
        }
    }
    let mut found = Vec::new();
    alternatives.iter().flat_map(|own| &own.items).for_each(|own| add(own, &mut found));
    found
}

impl Item {
    pub fn name(&self) -> Option<&Word> {
        if let Atom::Name(name) = &self.atom { Some(name) } else { None }
    }

    /// Whether it is just `rule`, without a quantifier.
    pub fn is(&self, rule: &str) -> bool {
        self.repeat == Repeat::Once && self.name().is_some_and(|own| *own.text == *rule)
    }

    pub fn is_action(&self) -> bool {
        matches!(self.atom, Atom::Action { .. })
    }

    pub fn literal(&self) -> Option<&[u32]> {
        if let (Atom::Literal(_, codes), Repeat::Once) = (&self.atom, self.repeat) { Some(codes) } else { None }
    }
}

fn word(token: View) -> Word {
    Word { text: token.text().into(), span: token.span() }
}

fn options(list: View) -> Vec<(Word, Word)> {
    let parts: Vec<View> = list.parts().collect();
    parts.windows(3).filter(|own| own[1].text() == "=").map(|own| (word(own[0]), word(own[2]))).collect()
}

fn ignores_case(options: &[(Word, Word)]) -> Option<bool> {
    options.iter().find(|own| &*own.0.text == "caseInsensitive").map(|own| &*own.1.text == "true")
}

impl File {
    pub fn read(file_name: &str, parse: &Parse) -> File {
        let root = parse.root();
        let mut file =
            File { file_name: file_name.to_owned(), has_errors: !parse.errors.is_empty(), ..File::default() };
        for node in View::from(&root).nodes() {
            let names = || node.all(Kind::Name).map(word);
            match (node.kind(), node.parts().next().map_or("", View::text)) {
                (Kind::Rule, _) => {
                    let is_broken =
                        parse.errors.iter().any(|own| (node.span().start..=node.span().end).contains(&own.span.start));
                    file.read_rule(node, is_broken || node.first(Kind::Terminator).is_none());
                }
                (Kind::Directive, kind @ ("lexer" | "parser" | "grammar")) => {
                    file.kind = [("lexer", FileKind::Lexer), ("parser", FileKind::Parser)]
                        .iter()
                        .find(|own| own.0 == kind)
                        .map(|own| own.1)
                        .unwrap_or_default();
                    file.name = names().next();
                }
                (Kind::Directive, "options") => file.options.extend(options(node)),
                (Kind::Directive, "import") => {
                    let parts: Vec<View> = node.parts().collect();
                    let is_source = |own: &&[View]| own[0].kind() == Kind::Name && own[1].text() != "=";
                    file.imports.extend(parts.windows(2).filter(is_source).map(|own| word(own[0])));
                }
                (Kind::Directive, "tokens") => file.tokens.extend(names()),
                (Kind::Directive, "channels") => file.channels.extend(names()),
                (Kind::Directive, "mode") => file.modes.extend(names()),
                _ => {}
            }
        }
        file
    }

    fn read_rule(&mut self, node: View, is_broken: bool) {
        let Some((head, name)) = node.first(Kind::Head).and_then(|head| Some((head, head.name()?))) else { return };
        let own_case = node.first(Kind::Props).and_then(|own| ignores_case(&options(own)));
        let declarations =
            head.all(Kind::Tag).chain(node.parts().filter(|own| matches!(own.kind(), Kind::Tag | Kind::Code)));
        self.is_in_token = is_token_name(name.text());
        let alternatives = self.alternatives(node);
        self.rules.push(Rule {
            name: word(name),
            span: node.span(),
            is_fragment: node.parts().next().is_some_and(|own| own.text() == "fragment"),
            is_broken,
            mode: self.modes.last().map(|own| own.text.clone()).filter(|own| &**own != "DEFAULT_MODE"),
            ignores_case: own_case.or(ignores_case(&self.options)).unwrap_or(false),
            has_parameters: head.first(Kind::Tag).is_some(),
            declarations: declarations.map(|own| own.text().to_owned()).collect(),
            alternatives,
        });
    }

    fn alternatives(&mut self, parent: View) -> Vec<Alternative> {
        let mut read = |node: View| {
            let (mut own, mut label) = (Alternative { span: node.span(), ..Alternative::default() }, None);
            for part in node.nodes() {
                let tokens: Vec<View> =
                    if matches!(part.kind(), Kind::Marker | Kind::Props) { part.parts().collect() } else { Vec::new() };
                match (part.kind(), &tokens[..]) {
                    (Kind::Props, [name, sign]) => label = Some((word(*name), sign.text() == "+=")),
                    (Kind::Marker, [tag]) if tag.kind() == Kind::Tag => own.options = Some(word(*tag)),
                    (Kind::Marker, [sign, name]) if sign.text() == "#" => own.label = Some(word(*name)),
                    (Kind::Marker, [_, commands @ ..]) => {
                        let each = commands.split(|own| own.text() == ",");
                        own.commands
                            .extend(each.filter_map(|own| Some((word(*own.first()?), own.get(2).copied().map(word)))));
                    }
                    _ => own.items.extend(self.item(part).map(|item| {
                        let label = label.take();
                        Item {
                            span: label.as_ref().map_or(item.span.start, |own: &(Word, bool)| own.0.span.start)
                                ..item.span.end,
                            label,
                            ..item
                        }
                    })),
                }
            }
            own
        };
        parent.all(Kind::Alternative).map(&mut read).collect()
    }

    fn item(&mut self, node: View) -> Option<Item> {
        let atom = match node.kind() {
            Kind::Repeat => {
                let repeat = Repeat::of_suffix(node.first(Kind::Quantifier)?.text());
                return Some(Item {
                    span: node.span(),
                    repeat,
                    is_greedy: node.all(Kind::Quantifier).count() == 1,
                    ..self.item(node.nodes().next()?)?
                });
            }
            Kind::Action => Atom::Action { is_predicate: node.first(Kind::Quantifier).is_some() },
            Kind::Group => Atom::Block(self.alternatives(node)),
            Kind::Exception => Atom::Not(Box::new(self.item(node.nodes().next()?)?)),
            Kind::Range => {
                let mut ends = node.all(Kind::Symbol).filter_map(View::name);
                Atom::Set(characters::range([ends.next()?, ends.next()?], &mut self.faults))
            }
            Kind::Symbol => match node.name()? {
                token if token.kind() == Kind::Literal => {
                    Atom::Literal(word(token), characters::literal(token, &mut self.faults))
                }
                token if token.kind() == Kind::Pattern => Atom::Set(characters::set(token, &mut self.faults)),
                token if token.kind() == Kind::Name => Atom::Name(word(token)),
                _ => Atom::Any,
            },
            _ => return None,
        };
        let tags = node.all(Kind::Tag).map(word).collect();
        Some(Item {
            span: node.span(),
            label: None,
            atom,
            atom_span: node.span(),
            repeat: Repeat::Once,
            is_greedy: true,
            is_in_token: self.is_in_token,
            tags,
        })
    }
}
