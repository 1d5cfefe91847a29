//! A search for a few laws that take an LR conflict away and bring no other.
//!
//! Most conflicts that are no ambiguity come from a reduction that the parser must choose before it can know. Each step
//! looks at the conflict as it now stands, tries the laws that bear on its two sides, and builds the automaton again.

use std::sync::Arc;

use itertools::Itertools;
use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use super::Rewrite;
use super::covered::is_covered;
use super::draft::{Draft, total_size};
use super::moves::{Move, Moves};
use crate::analysis::Analysis;
use crate::analysis::budget::Budget;
use crate::analysis::lr::groups::{ConflictGroup, Pair};
use crate::analysis::lr::{Algorithm, Base, Item, Outcome, Prepared, Table};
use crate::grammar::{Alternative, Element, Role, RuleId, Site, TerminalId, Written, WrittenRule, for_lr};
use crate::limits;

const MOST_STEPS: usize = 4;
/// What all the steps may write.
const MOST_SYMBOLS: usize = 1200;

/// The alternatives that end in an action, and the actions in the middle that name no value. Equal code, equal number.
pub type Actions = FxHashMap<Site, u64>;

/// What a move did, in terms of the old grammar.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Step {
    pub law: Law,
    pub rule: RuleId,
    /// Two alternatives came out equal.
    pub gives_up_tree: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Law {
    Drop(Site),
    Merge,
    Inline,
    WriteOut(Site),
    Turn { is_left: bool },
    Unfold,
    SplitOff(Site),
    Absorb(TerminalId),
    Delay(usize),
    Share,
}

/// A conflict or a decision in terms that outlast a rewrite: its token, and the alternatives that it is between.
type Signature = (TerminalId, [Option<Site>; 2]);

fn signature(input: &Prepared, sides: [Item; 2], token: TerminalId) -> Signature {
    let mut sites = sides.map(|item| input.items.production(item).map(|own| input.grammar.productions[own].site));
    sites.sort_unstable();
    (token, sites)
}

fn clashes(table: &Table) -> impl Iterator<Item = ([Item; 2], TerminalId)> {
    table.conflicts.iter().flat_map(|cell| cell.pairs().map(|sides| (sides.into(), cell.terminal)))
}

fn decisions(input: &Prepared, table: &Table) -> FxHashSet<(TerminalId, Site, Outcome)> {
    let all = table.decisions.iter();
    all.map(|own| (own.terminal, input.grammar.productions[own.production].site, own.outcome)).collect()
}

struct Node<'a> {
    draft: Draft<'a>,
    steps: Vec<Step>,
    /// How many pairs of items are in a conflict that must go.
    open: usize,
    cost: usize,
    moves: Vec<Move>,
}

struct Search<'a> {
    actions: &'a Actions,
    /// The other conflicts, which may stay.
    tolerated: FxHashSet<Signature>,
    decisions: FxHashSet<(TerminalId, Site, Outcome)>,
}

/// Offers the cures for `group` to `take`, the simplest first, until it returns something.
pub fn search<T>(
    analysis: &Analysis,
    algorithm: Algorithm,
    group: &ConflictGroup,
    actions: &Actions,
    mut take: impl FnMut(&Rewrite, &[Step]) -> Option<T>,
) -> Option<T> {
    // Lezer's markers belong to the old text. Without them it has more conflicts, and those are tolerated too.
    let algorithm = if analysis.model.generator.has_markers() { Algorithm::Lalr1 } else { algorithm };
    let built = |written: Written, steps: usize| table(written, algorithm, &mut analysis.budget(steps));
    let (input, start) = built(analysis.model.written.clone(), limits::LR_STEPS)?;
    let of_pair = |pair: &Pair| {
        let sides = [pair.reduce, pair.rival];
        pair.terminals.iter().map(|&token| signature(analysis.bottom_up(), sides, token)).collect_vec()
    };
    let target: FxHashSet<Signature> = group.pairs.iter().flat_map(of_pair).collect();
    let all = clashes(&start).map(|(sides, token)| signature(&input, sides, token));
    let tolerated = all.filter(|own| !target.contains(own)).collect();
    let search = Search { actions, tolerated, decisions: decisions(&input, &start) };

    let mut frontier = vec![search.node(Draft::new(analysis, MOST_SYMBOLS), Vec::new(), &input, &start)?];
    let most_open = 4 * frontier[0].open + 8;
    let mut left = (limits::CURE_STATES / (start.automaton.len() + start.conflicts.len())).clamp(8, 240);
    let mut seen = FxHashSet::default();
    while let Some(best) = frontier.iter().position_min_by_key(|node| (node.open.min(3) + node.steps.len(), node.cost))
    {
        let node = frontier.remove(best);
        analysis.budget(usize::MAX).spend(1).ok().filter(|()| left > 0)?;
        let applied = node.moves.iter().filter_map(|own| search.apply(&node, own));
        let drafts = applied.filter(|own| seen.insert(fingerprint(&own.0))).take(left).collect_vec();
        left -= drafts.len();
        let children = drafts.into_par_iter().filter_map(|(draft, steps)| {
            let (input, table) = built(draft.clone().finish().grammar, limits::LR_STEPS / 8)?;
            search.node(draft, steps, &input, &table).filter(|child| child.open <= most_open)
        });
        let (cures, open): (Vec<Node>, Vec<Node>) =
            children.collect::<Vec<_>>().into_iter().partition(|own| own.open == 0);
        let mut cures = cures.into_iter().sorted_by_key(|own| own.cost);
        if let Some(taken) = cures.find_map(|cure| take(&cure.draft.finish(), &cure.steps)) {
            return Some(taken);
        }
        frontier.extend(open.into_iter().filter(|own| own.steps.len() < MOST_STEPS));
    }
    None
}

/// The size of the grammar, and more for what an author would rather not have: new rules, the loss of a rule of some
/// substance, and a right-recursive list, whose items all wait on the stack.
fn cost(draft: &Draft, steps: &[Step]) -> usize {
    let in_use = draft.rules_in_use();
    let of_rule = |(rule, own): (RuleId, &WrittenRule)| match (in_use[rule], draft.is_fresh(rule)) {
        (true, is_fresh) => total_size(&own.alternatives) + 4 * usize::from(is_fresh),
        (false, true) => 0,
        (false, false) => 2 * total_size(&own.alternatives).saturating_sub(3),
    };
    let right_lists = steps.iter().filter(|step| step.law == Law::Turn { is_left: false }).count();
    draft.grammar.rules.iter_enumerated().map(of_rule).sum::<usize>() + 30 * right_lists
}

fn fingerprint(draft: &Draft) -> Vec<(RuleId, Vec<Vec<u64>>)> {
    let shapes = |rule: RuleId| draft.alternatives(rule).iter().map(Alternative::shape).sorted().collect();
    draft.touched.iter().sorted().map(|&rule| (rule, shapes(rule))).collect()
}

/// Each copy of an action in the middle is a rule of its own, as it will be in the text.
fn table(mut written: Written, algorithm: Algorithm, budget: &mut Budget) -> Option<(Prepared, Table)> {
    let (mut used, mut copies) = (FxHashSet::default(), Vec::new());
    let roles = written.rules.iter().map(|rule| rule.role).collect_vec();
    let alternatives = written.rules.iter_mut().flat_map(|rule| rule.alternatives.iter_mut());
    for element in alternatives.flat_map(|alternative| &mut alternative.elements) {
        if let Some(action) =
            element.rule().filter(|own| matches!(roles[own.index()], Role::Action(_)) && !used.insert(*own))
        {
            element.form = Element::of_rule(RuleId::new(roles.len() + copies.len())).form;
            copies.push(action);
        }
    }
    for action in copies {
        written.rules.push(written.rules[action].clone());
    }
    let input = Prepared::new(Arc::new(for_lr(&written)));
    let mut table = Base::new(&input, budget).ok()?.table(&input, algorithm, budget).ok()?;
    table.settle_by_precedence(&input, false);
    Some((input, table))
}

impl Search<'_> {
    /// `None` if precedence decides something new, which could reject sentences.
    fn node<'a>(&self, draft: Draft<'a>, steps: Vec<Step>, input: &Prepared, table: &Table) -> Option<Node<'a>> {
        const PAIRS_LOOKED_AT: usize = 2;
        if !decisions(input, table).is_subset(&self.decisions) {
            return None;
        }
        let open = clashes(table).filter(|&(sides, token)| !self.tolerated.contains(&signature(input, sides, token)));
        let open = open.unique_by(|own| own.0).sorted().collect_vec();
        let moves = open.iter().take(PAIRS_LOOKED_AT).flat_map(|&(sides, token)| {
            Moves { draft: &draft, actions: self.actions, input, table, sides, token }.all()
        });
        let moves = moves.unique().collect();
        Some(Node { open: open.len(), cost: cost(&draft, &steps), draft, steps, moves })
    }

    fn apply<'a>(&self, node: &Node<'a>, chosen: &Move) -> Option<(Draft<'a>, Vec<Step>)> {
        let mut draft = node.draft.clone();
        let site = |rule: RuleId, index: usize| node.draft.alternatives(rule)[index].site;
        let (rule, law) = match *chosen {
            Move::Drop(rule, index) => {
                let dropped = draft.alternatives_mut(rule).remove(index);
                let passable = |user: &Alternative| !self.actions.contains_key(&user.site);
                let is_needless = is_covered(&draft, rule, &dropped.elements, &passable);
                (rule, (is_needless && !draft.alternatives(rule).is_empty()).then_some(Law::Drop(dropped.site))?)
            }
            Move::Merge(rule) => (rule, draft.merge_lists(rule).map(|()| Law::Merge)?),
            Move::Inline(rule) => (rule, draft.unfold(rule, &|_| true).map(|()| Law::Inline)?),
            Move::WriteOut(rule, index) => {
                (rule, draft.write_out(rule, index).map(|()| Law::WriteOut(site(rule, index)))?)
            }
            Move::Turn(rule) => {
                let is_left = draft.turn(rule)?;
                // The base of the list is now at its other end, where its action does not belong.
                let acting = draft.alternatives_mut(rule).iter_mut().filter(|own| self.actions.contains_key(&own.site));
                acting.for_each(|own| own.site = Site::NOWHERE);
                (rule, Law::Turn { is_left })
            }
            Move::Unfold(rule, ref uses) => {
                (rule, draft.unfold(rule, &|own| uses.contains(&own)).map(|()| Law::Unfold)?)
            }
            Move::SplitOff(rule, index, ref uses) => {
                draft.split_off(rule, index, &|own| uses.contains(&own))?;
                (rule, Law::SplitOff(site(rule, index)))
            }
            Move::Absorb(rule, token) => (rule, draft.absorb(rule, token).map(|()| Law::Absorb(token))?),
            Move::Delay(home, ref sites, count) => (home, draft.delay(sites, count).map(|()| Law::Delay(count))?),
            Move::Share(home, ref sites) => (home, draft.share(sites, home).map(|()| Law::Share)?),
        };
        // Whose action goes with a tree that is given up is only known, and told, for an alternative as it is written.
        let gives_up_tree = std::mem::take(&mut draft.has_merged);
        let mut involved = draft.consulted.iter().chain(&draft.touched).filter(|&&own| !draft.is_fresh(own));
        let acts = |&own: &RuleId| {
            draft.analysis.model.written.rules[own].alternatives.iter().any(|one| self.actions.contains_key(&one.site))
        };
        let has_copies = !draft.written_out.is_empty() || !draft.fresh.is_empty();
        if (gives_up_tree || matches!(law, Law::Drop(_))) && has_copies && involved.any(acts) {
            return None;
        }
        let step = Step { law, rule: draft.parent(rule), gives_up_tree };
        Some((draft, [&node.steps[..], &[step]].concat()))
    }
}
