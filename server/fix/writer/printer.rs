//! Alternatives to text. Whatever a rewrite left as it was is copied from the source.

use std::borrow::Cow;

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use super::comments::Comments;
use super::compose::{Composed, Composer};
use super::conventions::{Conventions, Operators, Spacing};
use super::layout::Line;
use super::origin::Origin;
use super::stacked::StackedGroup;
use super::types::Types;
use super::{Original, Sources, actions, code};
use crate::document::Snapshot;
use crate::fix::refusal::{Obstacle, Refusal};
use crate::grammar::{Alternative, Element, Form, Group, Repeat, RuleId, Site, Symbol};
use crate::rewrite::{Purpose, Rewrite, choice};
use crate::syntax::{Kind, Node, NodeExt, Spanned, is_name_character};
use crate::text::{Span, is_line_break};

pub struct Printer<'a> {
    snapshot: &'a Snapshot,
    rewrite: &'a Rewrite,
    sources: &'a Sources,
    conventions: &'a Conventions<'a>,
    names: &'a FxHashMap<RuleId, String>,
    originals: &'a FxHashMap<Site, Original<'a>>,
    /// The alternative that each last element ends.
    endings: FxHashMap<Site, Site>,
    types: Types<'a>,
    elements: FxHashMap<Site, &'a Element>,
    /// The alternatives whose endings have been written, and whether with all that stood before them.
    carried: FxHashSet<(Site, bool)>,
    output: String,
    /// Some alternative is not a whole old one.
    has_pieces: bool,
    pub runs_later: bool,
}

impl<'a> Printer<'a> {
    pub fn new(
        snapshot: &'a Snapshot,
        rewrite: &'a Rewrite,
        sources: &'a Sources,
        conventions: &'a Conventions<'a>,
        names: &'a FxHashMap<RuleId, String>,
        originals: &'a FxHashMap<Site, Original<'a>>,
    ) -> Printer<'a> {
        let (mut elements, mut endings) = (FxHashMap::default(), FxHashMap::default());
        for Original { alternative, .. } in originals.values() {
            endings.extend(alternative.elements.last().map(|last| (last.site, alternative.site)));
            // A range comes before its pieces, which share its site.
            alternative.for_each_alternative(&mut |inner| {
                for element in &inner.elements {
                    elements.entry(element.site).or_insert(element);
                }
            });
        }
        let types = Types::of(snapshot);
        let (carried, output, has_pieces, runs_later) = Default::default();
        Printer {
            snapshot,
            rewrite,
            sources,
            conventions,
            names,
            originals,
            elements,
            endings,
            types,
            carried,
            output,
            has_pieces,
            runs_later,
        }
    }

    pub fn alternatives(
        &mut self,
        rule: RuleId,
        comments: &mut Comments,
        own_lines: bool,
    ) -> Result<Vec<Line>, Refusal> {
        let mut lines = Vec::new();
        let mut alternatives = Cow::Borrowed(&self.rewrite.grammar.rules[rule].alternatives[..]);
        if self.conventions.empty.is_none()
            && alternatives.len() > 1
            && alternatives.iter().any(|one| one.elements.is_empty())
        {
            alternatives = Cow::Owned(vec![Alternative::new(choice(alternatives.into_owned()))]);
        }
        for alternative in alternatives.iter() {
            let (text, sites) = self.top_level(rule, alternative, comments)?;
            let mut line = Line { text, ..Line::default() };
            sites.into_iter().for_each(|site| comments.attach(site, &mut line, own_lines));
            let was_blank =
                self.originals.get(&alternative.site).is_some_and(|original| original.node.span().is_empty());
            if line.text.is_empty() && !was_blank {
                line.text = self.conventions.empty().to_owned();
            }
            self.output += &line.text;
            lines.push(line);
        }
        Ok(lines)
    }

    /// The text, and the old alternatives whose comments go with it.
    fn top_level(
        &mut self,
        rule: RuleId,
        alternative: &Alternative,
        comments: &mut Comments,
    ) -> Result<(String, Vec<Site>), Refusal> {
        let Printer { snapshot, rewrite, .. } = *self;
        let original = self.originals.get(&alternative.site);
        if let Some(original) = original.filter(|original| original.rule == rule && original.alternative == alternative)
        {
            self.carried.insert((alternative.site, true));
            return Ok((self.copy(&original.node.span(), comments), vec![alternative.site]));
        } else if rewrite.as_fresh(rule).is_some_and(|fresh| fresh.purpose == Purpose::Marker) {
            let action = self.copy(&snapshot.span(alternative.site), comments);
            return Ok((format!("{} {action}", self.conventions.empty()).trim_start().to_owned(), Vec::new()));
        }
        let whole = Origin::of(rewrite, self.originals, rule, alternative);
        let is_whole = whole.is_some();
        let is_own_variant =
            |only: &Element| only.rule().is_some_and(|own| rewrite.kind_of(own) == rewrite.kind_of(rule));
        if !is_whole && !matches!(&alternative.elements[..], [only] if is_own_variant(only)) {
            self.has_pieces = true;
            self.check_piece(rule, alternative, original)?;
        }
        let Some(origin) = whole.or_else(|| Some(Origin::piece(original?, alternative))) else {
            return Ok((self.sequence(alternative, &FxHashMap::default(), comments), self.ended_by(alternative)));
        };
        actions::check_aliases(snapshot, &origin, is_whole)?;
        self.carried.extend(origin.sites().into_iter().map(|site| (site, is_whole)));
        let Composed { mut last, middle, runs_later } =
            Composer::new(snapshot, rewrite, &self.types, rule, alternative).compose(&origin, is_whole)?;
        self.runs_later |= runs_later;

        let (mut body, mut tail) = (Cow::Borrowed(alternative), String::new());
        if last.as_deref().is_some_and(|own| !code::is_blank(own))
            && actions::ends_in_new_tail(rewrite, rule, alternative)
        {
            let last = body.to_mut().elements.pop().into_iter().collect();
            body.to_mut().precedence = None;
            tail = format!(" {}", self.sequence(&alternative.with_elements(last), &FxHashMap::default(), comments));
        }
        let mut end = String::new();
        for part in ending(&origin.original.node) {
            let before = &snapshot.text[..part.span().start];
            let space = &before[before.trim_end().len()..];
            end += if space.contains(is_line_break) && !alternative.elements.is_empty() { space } else { " " };
            end += &if part.kind() == Kind::Action { last.take().unwrap_or_default() } else { part.to_string() };
            comments.copied(&part.span());
        }
        end.extend(last.map(|action| format!(" {action}")));
        let mut text = self.sequence(&body, &middle, comments);
        if text.is_empty() && !end.is_empty() && tail.is_empty() {
            text = self.conventions.empty().to_owned();
        }
        let label =
            origin.original.node.first_child().filter(is_label).map(|own| format!("{own} ")).unwrap_or_default();
        Ok(((label + &text + &end + &tail).trim().to_owned(), origin.sites()))
    }

    /// The old alternative whose last element ends a made-up one, which then takes its comments.
    fn ended_by(&self, alternative: &Alternative) -> Vec<Site> {
        let last = alternative.elements.iter().rev().find(|element| element.site != Site::NOWHERE);
        let ended = last.and_then(|last| self.endings.get(&last.site));
        std::iter::once(alternative.site).chain(ended.copied()).collect()
    }

    fn check_piece(&self, rule: RuleId, alternative: &Alternative, original: Option<&Original>) -> Result<(), Refusal> {
        let at_home = original.filter(|original| original.rule == rule);
        actions::check_inner(self.snapshot, alternative, at_home)?;
        if let Some(definitions) = self.sources.definitions.get(&rule) {
            actions::check_default_value(self.snapshot, &self.types, rule, definitions, alternative, at_home)?;
        }
        let sets_value =
            |own: &&Original| own.node.nodes(Kind::Action).filter(code::is_final).any(|own| actions::sets_value(&own));
        let Some(setter) = original.filter(sets_value) else { return Ok(()) };
        let name = &self.snapshot.written().rules[setter.rule].name;
        match (setter.rule == rule, actions::ends_in_new_tail(self.rewrite, rule, alternative)) {
            (false, _) => Err(Obstacle::ValueMoves.of(name)),
            (true, true) => Err(Obstacle::ValueNotLast.of(name)),
            (true, false) => Ok(()),
        }
    }

    fn copy(&self, span: &Span, comments: &mut Comments) -> String {
        comments.copied(span);
        self.snapshot.text[span.clone()].to_owned()
    }

    fn sequence(
        &self,
        alternative: &Alternative,
        actions: &FxHashMap<usize, String>,
        comments: &mut Comments,
    ) -> String {
        let mut text = String::new();
        let mut previous_end = None;
        for (index, element) in alternative.elements.iter().enumerate() {
            let source = self.elements.get(&element.site).map(|_| self.with_markers(element.site));
            let is_unchanged = self.elements.get(&element.site) == Some(&element);
            let word = match (&source, &element.form) {
                (Some(span), Form::Group(group))
                    if let Some(label) = &group.label
                        && alternative.elements.len() > 1
                        && self.is_listed_range(span) =>
                {
                    label.to_string()
                }
                (Some(span), _) if is_unchanged => {
                    let copied = self.copy(span, comments);
                    actions.get(&index).cloned().unwrap_or(copied)
                }
                (Some(span), Form::Symbol(symbol)) if self.snapshot.dialect().has_aliases => {
                    self.with_alias(span, *symbol)
                }
                (_, Form::Symbol(symbol)) => self.name(*symbol),
                (_, Form::Group(group)) => self.group(group, element.site, comments),
            };
            // Neighbours that were neighbours before keep what stood between them.
            let old_gap =
                previous_end.zip(source.as_ref()).and_then(|(end, span)| self.snapshot.text.get(end..span.start));
            match old_gap.filter(|gap| ["", " "].contains(gap) && is_unchanged) {
                Some(gap) => text += gap,
                None if text.is_empty() => {}
                None => text += self.gap(&text, &word),
            }
            text += &word;
            previous_end = if is_unchanged { source.map(|span| span.end) } else { None };
        }
        match alternative.precedence {
            Some(terminal) => format!(
                "{} {} {}",
                if text.is_empty() { self.conventions.empty() } else { &text },
                self.snapshot.dialect().precedence_marker,
                self.name(Symbol::Terminal(terminal))
            ),
            None => text,
        }
    }

    /// Whether the text is `a | … | z`, which reads as a range only where it is a whole alternative.
    fn is_listed_range(&self, span: &Span) -> bool {
        let range = self.sources.root.enclosing(span, Kind::Range);
        range.and_then(|range| range.token(Kind::Dots)).is_some_and(|dots| dots.text().contains(['|', ',']))
    }

    /// An element's text, with the Lezer markers in front of it.
    fn with_markers(&self, site: Site) -> Span {
        let span = self.snapshot.span(site);
        let node = self.sources.root.token_at(span.start).and_then(|token| {
            token.parent_ancestors().filter(|node| node.span() == span && node.kind() != Kind::Alternative).last()
        });
        let earlier = std::iter::successors(node.and_then(|node| node.prev_sibling()), Node::prev_sibling);
        let markers = earlier.take_while(|node| node.kind() == Kind::Marker && node.token(Kind::Sign).is_some());
        markers.last().map_or(span.start, |marker| marker.span().start)..span.end
    }

    /// The element at `span`, with another symbol.
    fn with_alias(&self, span: &Span, symbol: Symbol) -> String {
        let (text, name) = (&self.snapshot.text, self.name(symbol));
        match self.snapshot.map().occurrences_in(span) {
            [old] => format!("{}{name}{}", &text[span.start..old.span.start], &text[old.span.end..span.end]),
            _ => name,
        }
    }

    fn name(&self, symbol: Symbol) -> String {
        let fresh = symbol.rule().and_then(|rule| self.names.get(&rule).cloned());
        fresh.unwrap_or_else(|| self.rewrite.grammar.name(symbol).to_string())
    }

    fn gap(&self, before: &str, after: &str) -> &'static str {
        let is_word = |character: char| is_name_character(character) || character == '\'';
        let is_operator = |character: char| "+-*/=<>!&%^~:.?".contains(character);
        let both = |is: &dyn Fn(char) -> bool| before.ends_with(is) && after.starts_with(is);
        match self.conventions.spacing {
            Spacing::Commas => ", ",
            Spacing::Tight if !both(&is_word) && !both(&is_operator) => "",
            Spacing::Compact => "",
            _ => " ",
        }
    }

    fn group(&self, group: &Group, site: Site, comments: &mut Comments) -> String {
        let old = if self.elements.contains_key(&site) {
            StackedGroup::at(self.snapshot, &self.sources.root, site)
        } else {
            None
        };
        let line = |alternative: &Alternative| {
            let mut line =
                Line { text: self.sequence(alternative, &FxHashMap::default(), comments), ..Line::default() };
            if old.is_some() {
                comments.attach(alternative.site, &mut line, true);
            }
            if line.text.is_empty() {
                line.text = self.conventions.empty().to_owned();
            }
            line
        };
        let lines: Vec<Line> = group.alternatives.iter().map(line).collect();
        if let Some(old) = old {
            return old.with(&lines);
        }
        let inside = lines.iter().map(|line| &line.text).join(&format!(" {} ", self.conventions.separator));
        let pad = if self.conventions.padded_brackets { " " } else { "" };
        let within = |[open, close]: [char; 2], inside: &str| format!("{open}{pad}{inside}{pad}{close}");
        let grouped =
            within(if self.conventions.operators == Operators::Dots { ['{', '}'] } else { ['(', ')'] }, &inside);
        // A count or an exception binds looser than a quantifier.
        let is_atom = |element: &Element| {
            element.group().is_none_or(|inner| {
                let label = inner.label.as_ref();
                label.is_none_or(|label| !label.contains([' ', '*']) && !label.starts_with(char::is_numeric))
            })
        };
        let operand = if group.sole_element().is_some_and(is_atom) && !inside.starts_with(['!', '~']) {
            &inside
        } else {
            &grouped
        };
        match (self.conventions.operators, group.repeat) {
            (_, Repeat::Once) => grouped,
            (Operators::Suffixes, repeat) | (Operators::Brackets, repeat @ Repeat::Plus) => {
                format!("{operand}{}", repeat.suffix())
            }
            (_, Repeat::Optional) => within(['[', ']'], &inside),
            (Operators::Brackets, Repeat::Star) => within(['{', '}'], &inside),
            (Operators::Prefixes, Repeat::Star) => format!("*{operand}"),
            (Operators::Prefixes, Repeat::Plus) => format!("1*{operand}"),
            (Operators::Dots, Repeat::Star) => within(['[', ']'], &format!("{operand}...")),
            (Operators::Dots, Repeat::Plus) => format!("{operand}..."),
        }
    }

    /// Every action and marker of the old rules must be somewhere in the new ones.
    pub fn check_nothing_is_lost(&self) -> Result<(), Refusal> {
        actions::check_stack_is_not_read(self.snapshot, &self.sources.root)?;
        let mut originals: Vec<(&Site, &Original)> = self.originals.iter().collect();
        originals.sort_by_key(|(site, _)| **site);
        for (site, original) in originals {
            actions::check_start_of_list(self.rewrite, original)?;
            let is_rewritten = self.rewrite.rewrites(original.rule);
            let is_whole = self.carried.contains(&(*site, true));
            let is_carried = is_whole || self.carried.contains(&(*site, false));
            for node in original.node.descendants() {
                let text = node.text();
                let is_lost = match node.kind() {
                    Kind::Action if code::is_blank(&text.to_string()) => false,
                    // Which pieces the action of a rule that was written out belongs to is not known.
                    Kind::Action if code::is_final(&node) && self.has_pieces => {
                        self.rewrite.written_out.contains(&original.rule) || (is_rewritten && !is_carried)
                    }
                    // The value of an empty alternative that is never used any more is not missed.
                    Kind::Action if code::is_final(&node) => {
                        let is_idle =
                            original.alternative.elements.is_empty() && !code::touches_state(&text.to_string());
                        is_rewritten && !is_carried && !(is_idle && self.rewrite.written_out.contains(&original.rule))
                    }
                    Kind::Action => is_rewritten && !(is_whole || self.output.contains(&text.to_string())),
                    Kind::Marker if node.node(Kind::Symbol).is_some() => {
                        is_rewritten && !is_carried && !self.output.contains(self.snapshot.dialect().precedence_marker)
                    }
                    // The name of an alternative that is gone names nothing.
                    Kind::Marker if is_label(&node) => false,
                    Kind::Marker => is_rewritten && !self.output.contains(&text.to_string()),
                    _ => false,
                };
                if is_lost {
                    let name = &self.snapshot.written().rules[original.rule].name;
                    return Err(Obstacle::Dropped(crate::render::phrase::excerpt(&text.to_string())).of(name));
                }
            }
        }
        Ok(())
    }
}

/// Whether a marker is the name of its alternative, which goes first.
fn is_label(node: &Node) -> bool {
    node.kind() == Kind::Marker && node.first_token().is_some_and(|own| own.kind() == Kind::Tag)
}

/// What stands after an alternative's last symbol, other than `%prec`: markers, and the final action.
fn ending(alternative: &Node) -> Vec<Node> {
    let mut has_action = false;
    let backwards = std::iter::successors(alternative.last_child(), Node::prev_sibling);
    let is_ending = |node: &Node| {
        node.kind() == Kind::Marker || (node.kind() == Kind::Action && !std::mem::replace(&mut has_action, true))
    };
    let mut parts: Vec<Node> =
        backwards.take_while(is_ending).filter(|node| node.node(Kind::Symbol).is_none() && !is_label(node)).collect();
    parts.reverse();
    parts
}
