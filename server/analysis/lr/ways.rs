//! The ways into an automaton's states, found without going through the common shifts once for each state.

use index_vec::IndexVec;

use super::automaton::{Automaton, CommonId, Shift, StateId};
use crate::grammar::TerminalId;
use crate::lists::Lists;

pub struct Predecessors<'a> {
    automaton: &'a Automaton,
    by_own_move: Lists<StateId, StateId>,
    by_common_shift: Lists<StateId, (CommonId, TerminalId)>,
    users: Lists<CommonId, StateId>,
}

impl<'a> Predecessors<'a> {
    pub fn new(automaton: &'a Automaton) -> Predecessors<'a> {
        let (mut own, mut common, mut users) = (Vec::new(), Vec::new(), Vec::new());
        for from in automaton.states() {
            own.extend(automaton.own_shifts(from).iter().map(|&(_, to)| (to, from)));
            own.extend(automaton.gotos_of(from).map(|goto| (automaton.gotos[goto].1, from)));
            users.extend(automaton.common(from).map(|common| (common, from)));
        }
        for (id, shifts) in automaton.commons.iter_enumerated() {
            common.extend(shifts.shifts.iter().map(|&(terminal, to)| (to, (id, terminal))));
        }
        Predecessors {
            automaton,
            by_own_move: Lists::grouped(automaton.len(), own.iter().copied()),
            by_common_shift: Lists::grouped(automaton.len(), common.iter().copied()),
            users: Lists::grouped(automaton.commons.len(), users.iter().copied()),
        }
    }

    /// The states with a move to `state`, in no particular order.
    pub fn of(&self, state: StateId) -> impl Iterator<Item = StateId> {
        let by_common_shift = self.by_common_shift[state].iter().flat_map(move |&(common, terminal)| {
            self.users[common].iter().filter(move |&&user| self.automaton.own_target(user, terminal).is_none())
        });
        self.by_own_move[state].iter().chain(by_common_shift).copied()
    }
}

/// The states that the first `starts` lead to, by gotos and by the shifts that are taken.
pub fn reachable(
    automaton: &Automaton,
    starts: usize,
    is_taken: impl Fn(StateId, TerminalId) -> bool,
) -> IndexVec<StateId, bool> {
    let mut reached = IndexVec::from_vec(vec![false; automaton.len()]);
    let mut untaken: IndexVec<CommonId, Vec<Shift>> = automaton.commons.iter().map(|own| own.shifts.clone()).collect();
    let mut pending: Vec<StateId> = automaton.states().take(starts).collect();
    pending.iter().for_each(|&start| reached[start] = true);
    while let Some(state) = pending.pop() {
        // Tells whether `target` has been reached by now.
        let mut reach = |target: StateId, is_move: &dyn Fn() -> bool| {
            if !reached[target] && is_move() {
                reached[target] = true;
                pending.push(target);
            }
            reached[target]
        };
        for goto in automaton.gotos_of(state) {
            reach(automaton.gotos[goto].1, &|| true);
        }
        for &(terminal, target) in automaton.own_shifts(state) {
            reach(target, &|| is_taken(state, terminal));
        }
        if let Some(common) = automaton.common(state) {
            untaken[common].retain(|&(terminal, target)| {
                !reach(target, &|| automaton.own_target(state, terminal).is_none() && is_taken(state, terminal))
            });
        }
    }
    reached
}
