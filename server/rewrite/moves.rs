//! The laws that bear on a conflict between two items.

use itertools::Itertools;

use super::Purpose;
use super::draft::Draft;
use super::postpone::Actions;
use crate::analysis::lr::{Conflict, Item, Prepared, Table};
use crate::grammar::{Role, RuleId, Site, Symbol, TerminalId};

const LONGEST_DELAY: usize = 6;

/// One law, with the rule and the index of the alternative that it is applied to.
#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Move {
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

pub struct Moves<'a> {
    pub draft: &'a Draft<'a>,
    pub actions: &'a Actions,
    pub input: &'a Prepared,
    pub table: &'a Table,
    pub sides: [Item; 2],
    pub token: TerminalId,
}

impl Moves<'_> {
    pub fn all(&self) -> Vec<Move> {
        let (items, sides) = (&self.input.items, self.sides);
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

    fn cells(&self) -> impl Iterator<Item = &Conflict> {
        let is_ours =
            |cell: &&Conflict| cell.terminal == self.token && cell.pairs().contains(&(self.sides[0], self.sides[1]));
        self.table.conflicts.iter().filter(is_ours)
    }

    /// The rule and the index of the written alternative that `item` is in.
    fn alternative(&self, item: Item) -> Option<(RuleId, usize)> {
        let (grammar, production) = (&self.input.grammar, self.input.items.production(item)?);
        let rule = Some(grammar.lhs(production)).filter(|&rule| !grammar.is_helper(rule))?;
        if self.draft.fresh.iter().any(|fresh| fresh.rule == rule && fresh.purpose == Purpose::Marker) {
            return None;
        }
        let alternatives = self.draft.alternatives(rule);
        let has_site = |index: &usize| alternatives[*index].site == grammar.productions[production].site;
        let has_sites =
            |index: &usize| alternatives[*index].elements.iter().map(|own| &own.site).eq(grammar.sites(production));
        Some((rule, (0..alternatives.len()).filter(has_site).find_or_first(has_sites)?))
    }

    /// The uses of `rule` for which the finished `item` would be reduced in this conflict.
    fn uses(&self, item: Item, rule: RuleId) -> Vec<Site> {
        let Prepared { grammar, items, sets, .. } = self.input;
        let (automaton, states) = (&self.table.automaton, self.cells().map(|cell| cell.state).collect_vec());
        let leads_here = |&state: &_| {
            let end = items.whole(item).iter().try_fold(state, |state, &symbol| automaton.target(state, symbol));
            automaton.target(state, Symbol::Rule(rule)).is_some() && end.is_some_and(|end| states.contains(&end))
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
        let rivals = self.cells().flat_map(|own| &own.reductions).filter_map(action).map(|own| own.1);
        let sites = sites.into_iter().chain(rivals).sorted_unstable().dedup().collect_vec();
        let is_shared =
            sites.iter().map(|site| self.actions.get(site)).all_equal_value().is_ok_and(|code| code.is_some());
        let shared = is_shared.then(|| Move::Share(home, sites.clone()));
        shared.into_iter().chain((1..=LONGEST_DELAY).map(|count| Move::Delay(home, sites.clone(), count))).collect()
    }
}
