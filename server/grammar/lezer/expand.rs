//! Lezer's EBNF to BNF: choices and optional parts are multiplied out, and `x+` is `R -> x | R R`.

use index_vec::IndexVec;
use rustc_hash::FxHashMap;

use super::simplify::{self, Sequence};
use super::{Marks, Spec, Traits};
use crate::grammar::{Alternative, Element, Form, Grammar, ProductionId, Repeat, Role, RuleId, Site, Symbol, Written};

pub struct Expanded {
    /// Its start symbols are the tops, then the rules of the skip sets.
    pub grammar: Grammar,
    /// One entry for each position of each production.
    pub marks: IndexVec<ProductionId, Vec<Marks>>,
    pub traits: IndexVec<RuleId, Traits>,
    /// Unset if `@inline` rules multiplied out past the limit.
    pub is_complete: bool,
}

pub fn expand(written: &Written, spec: &Spec) -> Expanded {
    let mut expander = Expander {
        written,
        spec,
        grammar: Grammar::with_symbols_of(written),
        traits: spec.rules.clone(),
        lists: FxHashMap::default(),
    };
    let skip_rules: Vec<RuleId> = spec.skip_sets.iter().flatten().copied().collect();
    let order = expander.discover(skip_rules.iter().chain(&written.starts).copied());
    let mut definitions: IndexVec<RuleId, Vec<Sequence>> = expander.grammar.per_rule(Vec::new());
    for &(rule, alternatives) in &order {
        definitions[rule] = alternatives.iter().flat_map(|alternative| expander.sequences(alternative)).collect();
        if rule >= written.rules.len() {
            let site = expander.grammar.rules[rule].site;
            definitions[rule].push(Sequence::of(&[(Symbol::Rule(rule), site); 2], site));
        }
    }
    let order: Vec<RuleId> = order.into_iter().map(|(rule, _)| rule).collect();
    let Expander { mut grammar, traits, .. } = expander;
    let is_complete = simplify::simplify(&mut definitions, &order, &traits).is_some();

    grammar.starts.extend(skip_rules);
    grammar.number_equal_names();
    let mut marks = IndexVec::new();
    // Reductions meet each other in this order, which can decide between three of them.
    for (rule, sequence) in order
        .into_iter()
        .flat_map(|rule| std::mem::take(&mut definitions[rule]).into_iter().map(move |sequence| (rule, sequence)))
    {
        grammar.add_production(rule, sequence.parts, None, sequence.site);
        marks.push(sequence.marks);
    }
    Expanded { grammar, marks, traits, is_complete }
}

struct Expander<'a> {
    written: &'a Written,
    spec: &'a Spec,
    grammar: Grammar,
    traits: IndexVec<RuleId, Traits>,
    lists: FxHashMap<usize, RuleId>,
}

enum Task<'a> {
    Visit(&'a Element, RuleId),
    Finish(RuleId, &'a [Alternative]),
}

impl<'a> Expander<'a> {
    /// Walks depth first from `roots`, giving each list its rule and the skip set of its first use. Returns the rules
    /// with their alternatives, each after those that it leads to.
    fn discover(&mut self, roots: impl Iterator<Item = RuleId>) -> Vec<(RuleId, &'a [Alternative])> {
        let mut is_seen = vec![false; self.written.rules.len()];
        let (mut order, mut tasks) = (Vec::new(), Vec::new());
        let enter = |tasks: &mut Vec<Task<'a>>, own: Option<RuleId>, home: RuleId, alternatives: &'a [Alternative]| {
            tasks.extend(own.map(|rule| Task::Finish(rule, alternatives)));
            tasks.extend(
                alternatives
                    .iter()
                    .flat_map(|alternative| &alternative.elements)
                    .rev()
                    .map(|element| Task::Visit(element, home)),
            );
        };
        for root in roots {
            let mut next = Some(root);
            loop {
                if let Some(rule) = next.take().filter(|rule| !std::mem::replace(&mut is_seen[rule.index()], true)) {
                    enter(&mut tasks, Some(rule), rule, &self.written.rules[rule].alternatives);
                }
                match tasks.pop() {
                    None => break,
                    Some(Task::Finish(rule, alternatives)) => order.push((rule, alternatives)),
                    Some(Task::Visit(element, home)) => match (&element.form, self.spec.lists.get(&element.site)) {
                        (Form::Symbol(symbol), _) => next = symbol.rule(),
                        (Form::Group(group), None) => enter(&mut tasks, None, home, &group.alternatives),
                        (Form::Group(_), Some(list)) if self.lists.contains_key(list) => {}
                        (Form::Group(group), Some(&list)) => {
                            let rule = self.grammar.add_helper(
                                &self.written.spell_group(group, Repeat::Plus),
                                Role::Repetition(home),
                                element.site,
                            );
                            self.traits.push(Traits { skip: self.traits[home].skip, ..Traits::default() });
                            self.lists.insert(list, rule);
                            enter(&mut tasks, Some(rule), home, &group.alternatives);
                        }
                    },
                }
            }
        }
        order
    }

    fn sequences(&self, alternative: &Alternative) -> Vec<Sequence> {
        let mark = |sequences: &mut Vec<Sequence>, site: Site| {
            if let Some(marks) = self.spec.marks.get(&site) {
                sequences.iter_mut().for_each(|sequence| sequence.mark_end(marks));
            }
        };
        let mut sequences = vec![Sequence::of(&[], alternative.site)];
        for element in &alternative.elements {
            mark(&mut sequences, element.site);
            let only = |symbol: Symbol| Sequence::of(&[(symbol, element.site)], element.site);
            let choices: Vec<Sequence> = match &element.form {
                Form::Symbol(symbol) => vec![only(*symbol)],
                Form::Group(group) => {
                    let present = match self.spec.lists.get(&element.site) {
                        Some(list) => vec![only(Symbol::Rule(self.lists[list]))],
                        None => group.alternatives.iter().flat_map(|inner| self.sequences(inner)).collect(),
                    };
                    let absent = group.repeat.may_skip().then(|| Sequence::of(&[], element.site));
                    absent.into_iter().chain(present).collect()
                }
            };
            sequences = Sequence::product(sequences, &choices);
        }
        mark(&mut sequences, alternative.site);
        sequences
    }
}
