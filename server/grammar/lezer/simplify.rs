//! The generator's simplifications. They decide which conflicts a grammar has, so they are part of its meaning.

use index_vec::IndexVec;
use rustc_hash::FxHashMap;

use super::{Marks, Traits};
use crate::grammar::{Part, RuleId, Site, Symbol};
use crate::limits;

/// A production in the making.
#[derive(Clone)]
pub(super) struct Sequence {
    pub parts: Vec<Part>,
    /// One more than there are parts.
    pub marks: Vec<Marks>,
    pub site: Site,
}

impl Sequence {
    pub fn of(parts: &[Part], site: Site) -> Sequence {
        Sequence { parts: parts.to_vec(), marks: vec![Marks::default(); parts.len() + 1], site }
    }

    pub fn mark_end(&mut self, marks: &Marks) {
        self.marks.last_mut().into_iter().for_each(|last| last.join(marks));
    }

    /// Each of `fronts` followed by each of `backs`. Markers at the seam combine.
    pub fn product(fronts: Vec<Sequence>, backs: &[Sequence]) -> Vec<Sequence> {
        let joined = |(mut front, back): (Sequence, &Sequence)| {
            front.mark_end(&back.marks[0]);
            front.parts.extend(&back.parts);
            front.marks.extend_from_slice(&back.marks[1..]);
            front
        };
        fronts.into_iter().flat_map(|front| std::iter::repeat_n(front, backs.len()).zip(backs)).map(joined).collect()
    }
}

type Definitions = IndexVec<RuleId, Vec<Sequence>>;

/// `order` has each rule after those that it uses, as far as recursion allows. `None` past the size limit.
pub fn simplify(definitions: &mut Definitions, order: &[RuleId], traits: &IndexVec<RuleId, Traits>) -> Option<()> {
    let mut inliner = Inliner {
        users: IndexVec::from_vec(vec![Vec::new(); definitions.len()]),
        room: 16 * limits::PRODUCTIONS_PER_GRAMMAR,
        definitions,
    };
    order.iter().for_each(|&user| inliner.note_uses(user));
    for &rule in order.iter().filter(|&&rule| traits[rule].is_inline) {
        if !inliner.uses(rule, rule) {
            inliner.inline(rule, false)?;
        }
    }
    let mut has_changed = true;
    while std::mem::take(&mut has_changed) {
        for &rule in order.iter().filter(|&&rule| traits[rule].is_plain) {
            let [only] = &inliner.definitions[rule][..] else { continue };
            let skips_alike = || {
                inliner.users[rule]
                    .iter()
                    .all(|&user| traits[user].skip == traits[rule].skip || !inliner.uses(user, rule))
            };
            if only.parts.len() <= 2 && !inliner.uses(rule, rule) && (only.parts.len() == 1 || skips_alike()) {
                inliner.inline(rule, true)?;
                has_changed = true;
            }
        }
    }
    merge_equal_rules(definitions, order, traits);
    Some(())
}

struct Inliner<'a> {
    definitions: &'a mut Definitions,
    /// For each rule, the rules that use it or once did.
    users: IndexVec<RuleId, Vec<RuleId>>,
    /// Symbols that may still be written.
    room: usize,
}

impl Inliner<'_> {
    fn note_uses(&mut self, user: RuleId) {
        for used in self.definitions[user].iter().flat_map(|sequence| &sequence.parts).filter_map(|part| part.0.rule())
        {
            if self.users[used].last() != Some(&user) {
                self.users[used].push(user);
            }
        }
    }

    fn uses(&self, user: RuleId, rule: RuleId) -> bool {
        self.definitions[user].iter().flat_map(|sequence| &sequence.parts).any(|part| part.0 == Symbol::Rule(rule))
    }

    /// Writes the rule out in its users. A small rule's symbols take the site of its use, which is what the author sees.
    fn inline(&mut self, rule: RuleId, at_use: bool) -> Option<()> {
        let body = std::mem::take(&mut self.definitions[rule]);
        let mut users = std::mem::take(&mut self.users[rule]);
        users.sort_unstable();
        users.dedup();
        for &user in &users {
            for sequence in std::mem::take(&mut self.definitions[user]) {
                if sequence.parts.iter().all(|part| part.0 != Symbol::Rule(rule)) {
                    self.definitions[user].push(sequence);
                    continue;
                }
                let mut results =
                    vec![Sequence { parts: Vec::new(), marks: sequence.marks[..1].to_vec(), site: sequence.site }];
                for (&(symbol, site), after) in sequence.parts.iter().zip(&sequence.marks[1..]) {
                    let mut choices = if symbol == Symbol::Rule(rule) {
                        body.clone()
                    } else {
                        vec![Sequence::of(&[(symbol, site)], site)]
                    };
                    if at_use {
                        choices.iter_mut().flat_map(|choice| &mut choice.parts).for_each(|part| part.1 = site);
                    }
                    choices.iter_mut().for_each(|choice| choice.mark_end(after));
                    let written: usize = choices.iter().map(|choice| 1 + choice.parts.len()).sum();
                    self.room = self
                        .room
                        .checked_sub(results.len() * (written + (choices.len().max(1) - 1) * sequence.parts.len()))?;
                    results = Sequence::product(results, &choices);
                }
                self.definitions[user].extend(results);
            }
        }
        for used in body.iter().flat_map(|sequence| &sequence.parts).filter_map(|part| part.0.rule()) {
            self.room = self.room.checked_sub(users.len())?;
            self.users[used].extend(&users);
        }
        Some(())
    }
}

fn merge_equal_rules(definitions: &mut Definitions, order: &[RuleId], traits: &IndexVec<RuleId, Traits>) {
    let mut kept = FxHashMap::default();
    let mut replacement: IndexVec<RuleId, RuleId> = definitions.indices().collect();
    for &rule in order.iter().rev().filter(|&&rule| traits[rule].is_plain && !definitions[rule].is_empty()) {
        let reading = |sequence: &Sequence| {
            (sequence.parts.iter().map(|part| part.0).collect::<Vec<_>>(), sequence.marks.clone())
        };
        replacement[rule] =
            *kept.entry((traits[rule].skip, definitions[rule].iter().map(reading).collect::<Vec<_>>())).or_insert(rule);
    }
    for (rule, sequences) in definitions.iter_mut_enumerated() {
        sequences.retain(|_| replacement[rule] == rule);
        for part in sequences.iter_mut().flat_map(|sequence| &mut sequence.parts) {
            part.0 = part.0.rule().map_or(part.0, |used| Symbol::Rule(replacement[used]));
        }
    }
}
