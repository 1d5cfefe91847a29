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
use crate::analysis::Analysis;
use crate::analysis::lr::groups::{ConflictGroup, Pair};
use crate::analysis::lr::{Algorithm, Item, Outcome, Prepared, Table};
use crate::grammar::{
    Alternative, Element, Generator, Model, Role, RuleId, Site, Symbol, TerminalId, Written, WrittenRule,
};

const MOST_STEPS: usize = 4;
/// What all the steps may write.
const MOST_SYMBOLS: usize = 1200;
/// The productions of all the automata that one search builds.
const WORK: usize = 24_000;
const LONGEST_DELAY: usize = 6;

/// The alternatives that end in an action, and the actions in the middle that name no value. Equal code, equal number.
pub type Actions = FxHashMap<Site, u64>;

/// One law, with the rule and the index of the alternative that it is applied to.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Move {
    Drop(RuleId, usize),
    Merge(RuleId),
    Inline(RuleId),
    WriteOut(RuleId, usize),
    Turn(RuleId),
    Unfold(RuleId, Vec<Site>),
    SplitOff(RuleId, usize, Vec<Site>),
    Absorb(RuleId, TerminalId),
    Delay(RuleId, Vec<Site>, usize),
    Share(RuleId, Vec<Site>),
}

/// What a move did, in terms of the old grammar.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Step {
    pub law: Law,
    pub rule: RuleId,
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

fn signatures<'a>(input: &Prepared, pair: &'a Pair) -> impl Iterator<Item = Signature> + use<'a> {
    let site = |item: Item| input.items.production(item).map(|own| input.grammar.productions[own].site);
    let mut sites = [site(pair.reduce), site(pair.rival)];
    sites.sort_unstable();
    pair.terminals.iter().map(move |&token| (token, sites))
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
    algorithm: Algorithm,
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
    let is_lezer = matches!(analysis.model.generator, Generator::Lezer(_));
    let algorithm = if is_lezer { Algorithm::Lalr1 } else { algorithm };
    let unmarked = is_lezer.then(|| analysed(analysis.model.written.clone()));
    let start = unmarked.as_ref().unwrap_or(analysis);
    let (input, lr) = (start.bottom_up(), start.lr(algorithm).ok()?);
    let target: FxHashSet<_> = group.pairs.iter().flat_map(|pair| signatures(analysis.bottom_up(), pair)).collect();
    let all = lr.groups.iter().flat_map(|group| &group.pairs).flat_map(|pair| signatures(input, pair));
    let tolerated = all.filter(|own| !target.contains(own)).collect();
    let search = Search { algorithm, actions, tolerated, decisions: decisions(input, &lr.table) };

    let mut frontier = vec![search.node(Draft::new(analysis, MOST_SYMBOLS), Vec::new(), start)?];
    let mut left = (WORK / input.grammar.productions.len().max(1)).clamp(8, 240);
    let mut seen = FxHashSet::default();
    while let Some(best) = frontier.iter().position_min_by_key(|node| (node.open.min(3) + node.steps.len(), node.cost))
    {
        let node = frontier.remove(best);
        analysis.budget(usize::MAX).spend(1).ok().filter(|()| left > 0)?;
        let applied = node.moves.iter().filter_map(|own| search.apply(&node, own));
        let drafts = applied.filter(|own| seen.insert(fingerprint(&own.0))).take(left).collect_vec();
        left -= drafts.len();
        let children = drafts.into_par_iter().filter_map(|(draft, steps)| {
            let result = analysed(draft.clone().finish().grammar);
            search.node(draft, steps, &result)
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
fn analysed(mut written: Written) -> Analysis {
    let (mut used, mut copies) = (FxHashSet::default(), Vec::new());
    let roles = written.rules.iter().map(|rule| rule.role).collect_vec();
    let alternatives = written.rules.iter_mut().flat_map(|rule| &mut rule.alternatives);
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
    Analysis::new(Arc::new(Model { written, generator: Generator::Textbook }))
}

impl Search<'_> {
    /// `None` if precedence decides something new, which could reject sentences.
    fn node<'a>(&self, draft: Draft<'a>, steps: Vec<Step>, result: &Analysis) -> Option<Node<'a>> {
        const PAIRS_LOOKED_AT: usize = 2;
        let (input, lr) = (result.bottom_up(), result.lr(self.algorithm).ok()?);
        if !decisions(input, &lr.table).is_subset(&self.decisions) {
            return None;
        }
        let pairs = lr.groups.iter().flat_map(|group| &group.pairs);
        let open_token =
            |pair: &Pair| signatures(input, pair).find(|own| !self.tolerated.contains(own)).map(|own| own.0);
        let open = pairs.filter_map(|pair| Some((pair, open_token(pair)?))).collect_vec();
        let moves = open.iter().take(PAIRS_LOOKED_AT).flat_map(|&(pair, token)| {
            Moves { draft: &draft, actions: self.actions, input, table: &lr.table, pair, token }.all()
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
        let step = Step { law, rule: draft.parent(rule) };
        Some((draft, [&node.steps[..], &[step]].concat()))
    }
}

/// The laws that bear on one pair of items.
struct Moves<'a> {
    draft: &'a Draft<'a>,
    actions: &'a Actions,
    input: &'a Prepared,
    table: &'a Table,
    pair: &'a Pair,
    token: TerminalId,
}

impl Moves<'_> {
    fn all(&self) -> Vec<Move> {
        let (items, sides) = (&self.input.items, [self.pair.reduce, self.pair.rival]);
        let mut moves = self.for_actions(&sides);
        for (item, (rule, index)) in sides.into_iter().filter_map(|item| Some((item, self.alternative(item)?))) {
            moves.push(Move::Drop(rule, index));
            moves.push(Move::Merge(rule));
            if items.next(item).is_none() {
                let uses = self.uses(item, rule);
                moves.extend([Move::Inline(rule), Move::WriteOut(rule, index), Move::Unfold(rule, uses.clone())]);
                moves.extend([Move::SplitOff(rule, index, uses), Move::Absorb(rule, self.token)]);
                moves.extend(self.followers(rule));
            }
            moves.push(Move::Turn(rule));
        }
        moves
    }

    /// The rule and the index of the written alternative that `item` is in.
    fn alternative(&self, item: Item) -> Option<(RuleId, usize)> {
        let (grammar, production) = (&self.input.grammar, self.input.items.production(item)?);
        let rule = Some(grammar.lhs(production)).filter(|&rule| !grammar.is_helper(rule))?;
        let alternatives = self.draft.alternatives(rule);
        let has_site = |index: &usize| alternatives[*index].site == grammar.productions[production].site;
        let has_sites =
            |index: &usize| alternatives[*index].elements.iter().map(|own| &own.site).eq(grammar.sites(production));
        Some((rule, (0..alternatives.len()).filter(has_site).find_or_first(has_sites)?))
    }

    /// The uses of `rule` for which the finished `item` would be reduced in this conflict.
    fn uses(&self, item: Item, rule: RuleId) -> Vec<Site> {
        let Prepared { grammar, items, sets, .. } = self.input;
        let automaton = &self.table.automaton;
        let leads_here = |&state: &_| {
            let end = items.whole(item).iter().try_fold(state, |state, &symbol| automaton.target(state, symbol));
            automaton.target(state, Symbol::Rule(rule)).is_some()
                && end.is_some_and(|end| self.pair.states.contains(&end))
        };
        let starts_with_token = |symbol: &Symbol| match *symbol {
            Symbol::Terminal(terminal) => terminal == self.token,
            Symbol::Rule(rule) => sets.first[rule].contains(self.token),
        };
        let may_precede_token = |&user: &Item| {
            let rest = &items.rest(user)[1..];
            sets.left_corners(rest).iter().any(starts_with_token) || rest.iter().all(|&own| sets.is_nullable(own))
        };
        let users = automaton
            .states()
            .filter(leads_here)
            .flat_map(|state| automaton.expecting(items, state, Symbol::Rule(rule)));
        let site = |user: Item| Some(grammar.sites(items.production(user)?)[items.dot(user)]);
        users.filter(may_precede_token).filter_map(site).sorted_unstable().dedup().collect()
    }

    /// Where the token that follows `rule` is hidden in another rule, that is unfolded, so that it can be absorbed.
    fn followers(&self, rule: RuleId) -> Vec<Move> {
        const MOST_HIDING: usize = 2;
        let enders = self.draft.ending_in(rule);
        let alternatives = self.draft.grammar.rules.iter().flat_map(|own| &own.alternatives);
        let hiding = alternatives.flat_map(|own| own.elements.iter().tuple_windows()).filter_map(|(one, next)| {
            let follower = next.rule().filter(|&own| !self.input.grammar.is_helper(own))?;
            (enders.contains(&one.rule()?) && self.input.sets.first[follower].contains(self.token))
                .then_some((follower, next.site))
        });
        let by_rule = hiding.into_group_map().into_iter().sorted().take(MOST_HIDING);
        by_rule.map(|(follower, uses)| Move::Unfold(follower, uses)).collect()
    }

    fn for_actions(&self, sides: &[Item]) -> Vec<Move> {
        let action = |item: &Item| {
            let rule = &self.input.grammar.rules[self.input.lhs(*item)?];
            if let Role::Action(home) = rule.role { Some((home, rule.site)) } else { None }
        };
        let (homes, sites): (Vec<RuleId>, Vec<Site>) = sides.iter().filter_map(action).unique().unzip();
        let Some(&home) = homes.first() else { return Vec::new() };
        // All actions of the state go together, or else the next would be in the same conflict.
        let cells = self
            .table
            .conflicts
            .iter()
            .filter(|own| own.terminal == self.token && self.pair.states.contains(&own.state));
        let rivals = cells.flat_map(|own| &own.reductions).filter_map(action).map(|own| own.1);
        let sites = sites.into_iter().chain(rivals).sorted_unstable().dedup().collect_vec();
        let is_shared =
            sites.iter().map(|site| self.actions.get(site)).all_equal_value().is_ok_and(|code| code.is_some());
        let shared = is_shared.then(|| Move::Share(home, sites.clone()));
        shared.into_iter().chain((1..=LONGEST_DELAY).map(|count| Move::Delay(home, sites.clone(), count))).collect()
    }
}
