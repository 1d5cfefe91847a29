//! EBNF to BNF for an LR parser, inventing no conflict.
//!
//! A helper for `a?` would force a reduction before the parser knows whether it is in that alternative, so choices
//! and optional parts are multiplied out. Repetitions become left-recursive lists, and equal ones share a helper.
//! Where multiplying out would grow too far, the *end* of the alternative moves into a helper: that is reduced
//! together with the alternative itself, so it forces no earlier decision.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{
    Alternative, Element, Form, Grammar, Group, Part, Repeat, Role, RuleId, Site, Symbol, TerminalId, Written,
};

/// How many symbols multiplying out one group may copy.
const MOST_COPIED: usize = 256;

pub fn for_lr(written: &Written) -> Grammar {
    let mut expander = Expander { written, grammar: Grammar::with_symbols_of(written), lists: FxHashMap::default() };
    for (rule, definition) in written.rules.iter_enumerated() {
        for alternative in &definition.alternatives {
            for ending in expander.expand(alternative, rule) {
                expander.add(rule, &ending, None, alternative.site);
            }
        }
    }
    expander.grammar
}

/// The end of a production. It grows leftwards, so its parts are stored last first.
#[derive(Clone, Default)]
struct Ending {
    reversed: Vec<Part>,
    precedence: Option<TerminalId>,
}

struct Expander<'a> {
    written: &'a Written,
    grammar: Grammar,
    /// The helper for each repeated shape, and whether the repeated part may be empty.
    lists: FxHashMap<Vec<Vec<u64>>, (Option<RuleId>, bool)>,
}

impl Expander<'_> {
    fn add(&mut self, lhs: RuleId, ending: &Ending, first: Option<Part>, site: Site) {
        let parts = first.into_iter().chain(ending.reversed.iter().rev().copied());
        self.grammar.add_production(lhs, parts, ending.precedence, site);
    }

    fn expand(&mut self, alternative: &Alternative, home: RuleId) -> Vec<Ending> {
        let mut endings = self.prepend(alternative, vec![Ending::default()], home, alternative.site);
        if endings.len() > 1 {
            // `a? a?` is one alternative to its author, however it reads a single `a`.
            let mut seen = FxHashSet::default();
            endings.retain(|ending| seen.insert(ending.reversed.iter().map(|part| part.0).collect::<Vec<_>>()));
        }
        endings
    }

    fn prepend(&mut self, alternative: &Alternative, mut endings: Vec<Ending>, home: RuleId, top: Site) -> Vec<Ending> {
        for element in alternative.elements.iter().rev() {
            endings = self.prepend_element(element, endings, home, top);
        }
        endings.iter_mut().for_each(|ending| ending.precedence = ending.precedence.or(alternative.precedence));
        endings
    }

    fn prepend_element(&mut self, element: &Element, mut endings: Vec<Ending>, home: RuleId, top: Site) -> Vec<Ending> {
        let push = |mut endings: Vec<Ending>, symbol: Symbol| {
            endings.iter_mut().for_each(|ending| ending.reversed.push((symbol, element.site)));
            endings
        };
        let group = match &element.form {
            Form::Symbol(symbol) if endings.len() <= MOST_COPIED => return push(endings, *symbol),
            Form::Symbol(symbol) => return push(self.fold(&endings, home, top), *symbol),
            Form::Group(group) => group,
        };
        let copies =
            usize::from(group.repeat.may_skip()) + if group.repeat.loops() { 1 } else { group.alternatives.len() };
        let size: usize = endings.iter().map(|ending| ending.reversed.len()).sum();
        if size > 2 && size * (copies.max(1) - 1) > MOST_COPIED {
            endings = self.fold(&endings, home, top);
        }
        let mut skippable = group.repeat.may_skip();
        let mut longer = Vec::new();
        if group.repeat.loops() {
            let (list, may_be_empty) = self.list(group, element.site, home);
            skippable |= may_be_empty;
            longer.extend(list.into_iter().flat_map(|list| push(endings.clone(), Symbol::Rule(list))));
        } else {
            for alternative in &group.alternatives {
                longer.extend(self.prepend(alternative, endings.clone(), home, top));
            }
        }
        if skippable {
            longer.append(&mut endings);
        }
        longer
    }

    /// Moves `endings` into a helper, and returns the one ending that names it.
    fn fold(&mut self, endings: &[Ending], home: RuleId, top: Site) -> Vec<Ending> {
        let name = format!("{}…", self.written.rules[home].name);
        let remainder = self.grammar.add_helper(&name, Role::Remainder(home), top);
        endings.iter().for_each(|ending| self.add(remainder, ending, None, top));
        vec![Ending { reversed: vec![(Symbol::Rule(remainder), top)], precedence: None }]
    }

    /// The helper for one or more of the group's contents (none if those are always empty), and whether they may be.
    fn list(&mut self, group: &Group, site: Site, home: RuleId) -> (Option<RuleId>, bool) {
        let shape: Vec<Vec<u64>> = group.alternatives.iter().map(Alternative::shape).collect();
        if let Some(known) = self.lists.get(&shape) {
            return *known;
        }
        let mut bodies = Vec::new();
        for alternative in &group.alternatives {
            bodies.extend(self.expand(alternative, home).into_iter().map(|body| (body, alternative.site)));
        }
        let may_be_empty = bodies.iter().any(|(body, _)| body.reversed.is_empty());
        bodies.retain(|(body, _)| !body.reversed.is_empty());
        let list = (!bodies.is_empty()).then(|| {
            let name = self.written.spell_group(group, Repeat::Plus);
            let list = self.grammar.add_helper(&name, Role::Repetition(home), site);
            for (body, body_site) in &bodies {
                self.add(list, body, None, *body_site);
                self.add(list, body, Some((Symbol::Rule(list), site)), *body_site);
            }
            list
        });
        self.lists.insert(shape, (list, may_be_empty));
        (list, may_be_empty)
    }
}
