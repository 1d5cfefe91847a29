//! The actions of a new alternative: those of the old ones that it is made of, renumbered and joined in their order.

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use super::origin::{Origin, Part};
use super::types::Types;
use super::{Original, code};
use crate::document::Snapshot;
use crate::fix::declaring::fresh_name;
use crate::fix::refusal::{Obstacle, Refusal};
use crate::grammar::{Alternative, Element, RuleId, Symbol};
use crate::render::phrase::excerpt;
use crate::rewrite::Rewrite;
use crate::syntax::values::{Target, references, visible_name};
use crate::syntax::{Kind, NodeExt, Spanned};
use crate::text::{Edit, apply, is_line_break, line_break, line_start};

#[derive(Default)]
pub struct Composed {
    pub last: Option<String>,
    /// The actions in the middle, by their index among the elements.
    pub middle: FxHashMap<usize, String>,
    /// Some code now runs after tokens that it used to run before.
    pub runs_later: bool,
}

/// Where the value of an old element is now.
#[derive(Clone, PartialEq)]
enum Value {
    At(usize),
    Variable { name: String, rule: RuleId },
    Result,
    Missing,
}

/// What the alternative around an inlined one does with its value.
#[derive(Clone, Copy, PartialEq)]
enum Demand {
    None,
    Read,
    /// It is the value of the whole.
    Result,
}

pub struct Composer<'a> {
    snapshot: &'a Snapshot,
    rewrite: &'a Rewrite,
    types: &'a Types<'a>,
    rule: RuleId,
    alternative: &'a Alternative,
    variables: Vec<(&'a str, String)>,
    statements: Vec<String>,
    composed: Composed,
    /// No element has a new name or a new neighbour that could have the same, so `$name` still serves.
    keeps_names: bool,
}

impl<'a> Composer<'a> {
    pub fn new(
        snapshot: &'a Snapshot,
        rewrite: &'a Rewrite,
        types: &'a Types,
        rule: RuleId,
        alternative: &'a Alternative,
    ) -> Self {
        let (variables, statements, composed) = Default::default();
        Composer { snapshot, rewrite, types, rule, alternative, variables, statements, composed, keeps_names: false }
    }

    pub fn compose(mut self, origin: &Origin, is_whole: bool) -> Result<Composed, Refusal> {
        let Origin { original, parts, .. } = origin;
        let is_as_it_was = |(part, old): (&Part, &Element)| match part {
            Part::At(at) => self.alternative.elements[*at] == *old,
            Part::Inlined(_) => false,
            Part::Action { .. } | Part::Gone => true,
        };
        self.keeps_names =
            self.rule == original.rule && parts.iter().zip(&original.alternative.elements).all(is_as_it_was);
        let action = self.final_action(original);
        let hands_on = is_whole && self.types.has_value(original.rule) && self.takes_default(original);
        let demand = if action.is_none_or(code::is_blank) { Demand::Result } else { Demand::Read };
        let values = self.values(origin, if hands_on { demand } else { Demand::None })?;
        if let Some(action) = action {
            self.check_passing(action, original, &self.alternative.elements[origin.range.end..])?;
        }
        let gains_action = action.is_none() && !self.statements.is_empty();
        match values.first().filter(|_| hands_on) {
            None | Some(Value::Result | Value::Missing) => {}
            Some(Value::At(0)) if !gains_action => {}
            Some(first) if self.types.is_c => self.statements.push(format!("$$ = {};", self.spell(first, None))),
            Some(_) => return Err(Obstacle::DefaultValue.of(self.name(original))),
        }
        let own = action.map(|action| self.renumbered(action, origin, &values, &Value::Result)).transpose()?;
        self.composed.last = match self.statements.is_empty() {
            true => own,
            false => Some(self.joined(original, own.as_deref().unwrap_or("{}"))?),
        };
        Ok(self.composed)
    }

    fn name(&self, original: &Original) -> &'a crate::grammar::Name {
        &self.snapshot.written().rules[original.rule].name
    }

    fn final_action(&self, original: &Original) -> Option<&'a str> {
        Some(&self.snapshot.text[original.node.nodes(Kind::Action).last().filter(code::is_final)?.span()])
    }

    /// Whether the value of the first element can be that of the alternative.
    fn takes_default(&self, original: &Original) -> bool {
        let sets = |action: &str| code::always_sets(action, |target| position(original, target) == Some(0));
        self.has_type_of_rule(original, 0) && !self.final_action(original).is_some_and(sets)
    }

    fn has_type_of_rule(&self, original: &Original, index: usize) -> bool {
        let symbol = original.alternative.elements.get(index).and_then(Element::symbol);
        symbol.is_some_and(|symbol| self.types.tag(symbol) == self.types.tag(Symbol::Rule(original.rule)))
    }

    /// The value of each old element, after the code of those that are inlined.
    fn values(&mut self, origin: &Origin, of_first: Demand) -> Result<Vec<Value>, Refusal> {
        let (original, text) = (origin.original, &self.snapshot.text);
        let named = original.node.nodes(Kind::Action).flat_map(|action| references(&text[action.span()]));
        let read: FxHashSet<usize> = named.filter_map(|own| position(original, own.target)).collect();
        let mut values = Vec::new();
        for (index, part) in origin.parts.iter().enumerate() {
            let demand = match (index, read.contains(&(index + 1))) {
                (_, true) => Demand::Read,
                (0, false) => of_first,
                _ => Demand::None,
            };
            let value = match part {
                Part::At(at) => Value::At(*at),
                Part::Gone => Value::Missing,
                Part::Inlined(inner) => self.inlined(inner, demand)?,
                Part::Action { at, passed } => {
                    let action = &text[self.snapshot.span(original.alternative.elements[index].site)];
                    self.check_passing(action, original, &self.alternative.elements[passed.clone()])?;
                    // A variable belongs to the final action.
                    let on_stack =
                        |value: &Value| if let Value::At(_) = value { value.clone() } else { Value::Missing };
                    let renumbered =
                        self.renumbered(action, origin, &values.iter().map(on_stack).collect_vec(), &Value::Result)?;
                    self.composed.middle.insert(*at, renumbered);
                    Value::At(*at)
                }
            };
            values.push(value);
        }
        Ok(values)
    }

    fn inlined(&mut self, origin: &Origin, demand: Demand) -> Result<Value, Refusal> {
        let original = origin.original;
        let is_needed =
            |action: &&str| !code::is_blank(action) && (demand != Demand::None || code::touches_state(action));
        let action = self.final_action(original).filter(is_needed);
        let copied = action.map_or(Some(1), code::copied_position).and_then(|position| position.checked_sub(1));
        let (Some(action), false) = (action, copied.is_some_and(|index| self.has_type_of_rule(original, index))) else {
            let index = copied.filter(|&index| self.has_type_of_rule(original, index));
            let values =
                self.values(origin, if action.is_none() && index.is_some() { demand } else { Demand::None })?;
            return Ok(index.map_or(Value::Missing, |index| values[index].clone()));
        };
        let body = code::body(action).filter(|body| self.types.is_c && (body.contains(';') || body.ends_with('}')));
        let body = body.ok_or_else(|| Obstacle::NotC(excerpt(action)).of(self.name(original)))?;
        if let Some(word) = code::jump(body) {
            return Err(Obstacle::Jump(word.to_owned()).of(self.name(original)));
        }
        self.check_passing(action, original, &self.alternative.elements[origin.range.end..])?;
        let takes_default = demand != Demand::None && self.takes_default(original);
        let values = self.values(origin, if takes_default { Demand::Read } else { Demand::None })?;
        let first = values.first().filter(|first| takes_default && **first != Value::Missing).cloned();
        let result = match (references(action).iter().any(|own| position(original, own.target) == Some(0)), demand) {
            (false, _) => first.unwrap_or(Value::Missing),
            (true, demand) => {
                let result = if demand == Demand::Result { Value::Result } else { self.variable(original.rule) };
                self.statements.extend(
                    first.map(|first| format!("{} = {};", self.spell(&result, None), self.spell(&first, None))),
                );
                result
            }
        };
        let renumbered = self.renumbered(action, origin, &values, &result)?;
        // Braces keep its local names to itself, and one plain statement has none that matter.
        let is_plain = |body: &&str| {
            body.find(';') == Some(body.len() - 1) && !body.contains(is_line_break) && !body.contains("//")
        };
        self.statements.push(code::body(&renumbered).filter(is_plain).unwrap_or(&renumbered).to_owned());
        Ok(result)
    }

    fn variable(&mut self, rule: RuleId) -> Value {
        let stem = self.snapshot.written().rules[rule].name.replace(|own: char| !own.is_ascii_alphanumeric(), "_");
        let is_taken = |name: &str| self.snapshot.text.contains(name) || self.variables.iter().any(|own| own.1 == name);
        let name = fresh_name(&format!("{stem}_value"), is_taken);
        self.variables.push((self.types.variable_type(rule), name.clone()));
        Value::Variable { name, rule }
    }

    /// `action` used to run before the elements that it has `passed` were read.
    fn check_passing(&mut self, action: &str, original: &Original, passed: &[Element]) -> Result<(), Refusal> {
        if passed.is_empty() || !code::touches_state(action) {
            return Ok(());
        } else if let Some(word) = code::lexer_word(action) {
            return Err(Obstacle::LexerState(word.to_owned()).of(self.name(original)));
        }
        let (snapshot, root) = (self.snapshot, self.snapshot.parse.root());
        let acting = code::actions(&root).filter(|own| code::touches_state(&snapshot.text[own.span()]));
        let acting: FxHashSet<RuleId> = acting.filter_map(|own| snapshot.rule_at(&root, &own.span())).collect();
        let (mut pending, mut seen) = (passed.iter().filter_map(Element::rule).collect_vec(), FxHashSet::default());
        while let Some(rule) = pending.pop() {
            let old = self.rewrite.as_fresh(rule).map_or(rule, |fresh| fresh.parent);
            let home = snapshot.analysis().top_down().grammar.home(old);
            if acting.contains(&home) {
                let other = snapshot.written().rules[home].name.clone();
                return Err(Obstacle::Order(excerpt(action), other).of(self.name(original)));
            } else if seen.insert(old) {
                snapshot.written().rules[old].for_each_symbol(|symbol, _| pending.extend(symbol.rule()));
            }
        }
        self.composed.runs_later = true;
        Ok(())
    }

    fn spell(&self, value: &Value, tag: Option<&str>) -> String {
        let tagged = tag.map(|tag| format!("<{tag}>")).unwrap_or_default();
        match value {
            Value::At(at) => format!("${tagged}{}", at + 1),
            Value::Variable { name, rule } => match tag.or(self.types.tag(Symbol::Rule(*rule))) {
                Some(member) if !self.types.tags_are_types() => format!("{name}.{member}"),
                _ => name.clone(),
            },
            Value::Result | Value::Missing => format!("${tagged}$"),
        }
    }

    fn renumbered(&self, action: &str, origin: &Origin, values: &[Value], result: &Value) -> Result<String, Refusal> {
        let (original, mut edits) = (origin.original, Vec::new());
        let is_outermost = original.alternative.site == self.alternative.site && origin.range.start == 0;
        for reference in references(action) {
            let Some(old) = position(original, reference.target) else { continue };
            let written = &action[reference.sign..reference.span.end];
            let gone = || Obstacle::Reference(written.to_owned()).of(self.name(original));
            let new = match (old.checked_sub(1), written.starts_with('@')) {
                (_, true) if !self.rewrite.absorbed.is_empty() => return Err(gone()),
                (None, true) if is_outermost => "@$".to_owned(),
                (index, true) => {
                    let range = match index.map(|index| origin.parts.get(index)) {
                        None => origin.range.clone(),
                        Some(Some(Part::At(at) | Part::Action { at, .. })) => *at..at + 1,
                        Some(Some(Part::Inlined(inner))) => inner.range.clone(),
                        Some(_) => return Err(gone()),
                    };
                    format!("@{}", range.exactly_one().map_err(|_| gone())? + 1)
                }
                (index, false) => {
                    let value = index.map_or(Some(result), |index| values.get(index));
                    let tag = reference.tag(action);
                    self.spell(value.filter(|own| **own != Value::Missing).ok_or_else(gone)?, tag)
                }
            };
            if !(self.keeps_names && matches!(reference.target, Target::Named(_))) {
                edits.push(Edit::replace(reference.sign..reference.span.end, new));
            }
        }
        Ok(apply(action, &edits))
    }

    /// The variables and the statements of the inlined alternatives, at the top of the action `own`.
    fn joined(&self, original: &Original, own: &str) -> Result<String, Refusal> {
        let body = code::body(own).ok_or_else(|| Obstacle::NotC(excerpt(own)).of(self.name(original)))?;
        let declarations = self.variables.iter().map(|(kind, name)| format!("{kind} {name};"));
        let mut parts = declarations.chain(self.statements.iter().cloned());
        let opening = &own[1..own.len() - own[1..].trim_start().len()];
        let text = &self.snapshot.text;
        let gap = match (
            opening.contains(is_line_break),
            body.contains(is_line_break),
            original.node.nodes(Kind::Action).last(),
        ) {
            (true, ..) => format!("{}{}", line_break(text), &opening[line_start(opening, opening.len())..]),
            (_, true, Some(action)) => {
                let lead = &text[line_start(text, action.span().start)..action.span().start + 1 + opening.len()];
                format!("{}{}", line_break(text), lead.replace(|own: char| own != '\t', " "))
            }
            _ => " ".to_owned(),
        };
        Ok(match body.is_empty() {
            true if self.variables.is_empty() && matches!(&self.statements[..], [only] if only.starts_with('{')) => {
                parts.join("")
            }
            true => format!("{{ {} }}", parts.join(" ")),
            false => format!("{{{opening}{}{gap}{}", parts.join(&gap), &own[1 + opening.len()..]),
        })
    }
}

/// The element that a reference in `original` means, counted from one. Zero is the rule itself.
fn position(original: &Original, target: Target) -> Option<usize> {
    match target {
        Target::Result => Some(0),
        Target::Position(position) => Some(position),
        Target::Named(wanted) => {
            let head = original.node.parent()?.node(Kind::Head);
            let values = original.node.children().filter(|node| node.kind() != Kind::Marker);
            head.into_iter().chain(values).position(|node| visible_name((&node).into()) == Some(wanted))
        }
        Target::Below => None,
    }
}
