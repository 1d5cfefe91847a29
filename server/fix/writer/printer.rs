//! Alternatives to text. Whatever a rewrite left as it was is copied from the source.

use std::borrow::Cow;

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use super::comments::Comments;
use super::conventions::{Conventions, Operators, Spacing};
use super::layout::Line;
use super::stacked::StackedGroup;
use super::{Original, Sources, actions};
use crate::document::Snapshot;
use crate::fix::refusal::{Obstacle, Refusal};
use crate::grammar::{Alternative, Element, Form, Group, Repeat, RuleId, Site, Symbol};
use crate::rewrite::{Rewrite, choice};
use crate::syntax::{Kind, Node, NodeExt, Spanned, is_name_character};
use crate::text::Span;

pub struct Printer<'a> {
    snapshot: &'a Snapshot,
    rewrite: &'a Rewrite,
    sources: &'a Sources,
    conventions: &'a Conventions<'a>,
    names: &'a FxHashMap<RuleId, String>,
    originals: FxHashMap<Site, Original<'a>>,
    elements: FxHashMap<Site, &'a Element>,
    /// The alternatives whose endings have been written.
    carried: FxHashSet<Site>,
    output: String,
}

impl<'a> Printer<'a> {
    pub fn new(
        snapshot: &'a Snapshot,
        rewrite: &'a Rewrite,
        sources: &'a Sources,
        conventions: &'a Conventions<'a>,
        names: &'a FxHashMap<RuleId, String>,
    ) -> Printer<'a> {
        let (mut originals, mut elements) = (FxHashMap::default(), FxHashMap::default());
        for (&rule, nodes) in &sources.definitions {
            let nodes = nodes.iter().flat_map(|node| node.nodes(Kind::Alternative));
            for (alternative, node) in snapshot.written().rules[rule].alternatives.iter().zip(nodes) {
                originals.insert(alternative.site, Original { rule, alternative, node });
                // A range comes before its pieces, which share its site.
                alternative.for_each_alternative(&mut |inner| {
                    for element in &inner.elements {
                        elements.entry(element.site).or_insert(element);
                    }
                });
            }
        }
        let (carried, output) = Default::default();
        Printer { snapshot, rewrite, sources, conventions, names, originals, elements, carried, output }
    }

    pub fn alternatives(
        &mut self,
        rule: RuleId,
        comments: &mut Comments,
        own_lines: bool,
    ) -> Result<Vec<Line>, Refusal> {
        let mut lines = Vec::new();
        let mut alternatives = Cow::Borrowed(&self.rewrite.grammar.rules[rule].alternatives);
        if self.conventions.empty.is_none()
            && alternatives.len() > 1
            && alternatives.iter().any(|one| one.elements.is_empty())
        {
            alternatives = Cow::Owned(vec![Alternative::new(choice(alternatives.into_owned()))]);
        }
        for alternative in alternatives.iter() {
            let mut line = Line { text: self.top_level(rule, alternative, comments)?, ..Line::default() };
            comments.attach(alternative.site, &mut line, own_lines);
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

    fn top_level(
        &mut self,
        rule: RuleId,
        alternative: &Alternative,
        comments: &mut Comments,
    ) -> Result<String, Refusal> {
        self.carried.insert(alternative.site);
        let original = self.originals.get(&alternative.site);
        if let Some(original) = original.filter(|original| original.rule == rule && original.alternative == alternative)
        {
            return Ok(self.copy(&original.node.span(), comments));
        }
        let at_home = original.filter(|original| original.rule == rule);
        actions::check_inner(self.snapshot, alternative, at_home)?;
        if let Some(definitions) = self.sources.definitions.get(&rule) {
            actions::check_default_value(self.snapshot, rule, definitions, alternative, at_home)?;
        }
        let (mut body, mut parts, mut tail) = (Cow::Borrowed(alternative), Vec::new(), None);
        for (original, part) in
            original.iter().flat_map(|&own| ending(&own.node).into_iter().map(move |part| (own, part)))
        {
            if part.kind() != Kind::Action {
                parts.push(part.text().to_string());
                continue;
            }
            parts.push(actions::renumbered(self.snapshot, &part, original, rule, alternative)?);
            if !actions::is_blank(&part) && actions::ends_in_new_tail(self.rewrite, rule, alternative) {
                if actions::sets_value(&part) {
                    return Err(Obstacle::ValueNotLast.of(&self.snapshot.written().rules[original.rule].name));
                }
                let last = body.to_mut().elements.pop().into_iter().collect();
                body.to_mut().precedence = None;
                tail = Some(self.sequence(&alternative.with_elements(last), comments));
            }
        }
        let mut text = self.sequence(&body, comments);
        if text.is_empty() && !parts.is_empty() && tail.is_none() {
            text = self.conventions.empty().to_owned();
        }
        Ok(std::iter::once(text).chain(parts).chain(tail).filter(|part| !part.is_empty()).join(" "))
    }

    fn copy(&self, span: &Span, comments: &mut Comments) -> String {
        comments.copied(span);
        self.snapshot.text[span.clone()].to_owned()
    }

    fn sequence(&self, alternative: &Alternative, comments: &mut Comments) -> String {
        let mut text = String::new();
        let mut previous_end = None;
        for element in &alternative.elements {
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
                (Some(span), _) if is_unchanged => self.copy(span, comments),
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
                "{} %prec {}",
                if text.is_empty() { self.conventions.empty() } else { &text },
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
            let mut line = Line { text: self.sequence(alternative, comments), ..Line::default() };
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
            let is_final = |node: &Node| node.next_sibling().is_none_or(|next| next.kind() == Kind::Marker);
            let is_rewritten = [&self.rewrite.changed, &self.rewrite.removed]
                .iter()
                .any(|rules| rules.binary_search(&original.rule).is_ok());
            for node in original.node.descendants() {
                let text = node.text();
                let is_lost = match node.kind() {
                    Kind::Action if actions::is_blank(&node) => false,
                    // The action of a rule that was written out elsewhere would not run there.
                    Kind::Action if is_final(&node) => {
                        self.rewrite.written_out.contains(&original.rule)
                            || (is_rewritten && !self.carried.contains(site))
                    }
                    Kind::Action => is_rewritten && !self.output.contains(&text.to_string()),
                    Kind::Marker if node.node(Kind::Symbol).is_some() => {
                        is_rewritten && !self.carried.contains(site) && !self.output.contains("%prec")
                    }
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

/// What stands after an alternative's last symbol, other than `%prec`: markers, and the final action.
fn ending(alternative: &Node) -> Vec<Node> {
    let mut has_action = false;
    let backwards = std::iter::successors(alternative.last_child(), Node::prev_sibling);
    let is_ending = |node: &Node| {
        node.kind() == Kind::Marker || (node.kind() == Kind::Action && !std::mem::replace(&mut has_action, true))
    };
    let mut parts: Vec<Node> =
        backwards.take_while(is_ending).filter(|node| node.node(Kind::Symbol).is_none()).collect();
    parts.reverse();
    parts
}
