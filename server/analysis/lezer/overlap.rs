//! Which tokens of a group can match the same text, or one the start of the other.
//!
//! In the tokens' deterministic automaton each text leads to one state. So two tokens match the same text just if one
//! state accepts both, and one starts the other just if a state that accepts it leads to a state that accepts the other.

use indexmap::{IndexMap, IndexSet};
use itertools::Itertools;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};
use smallvec::SmallVec;

use crate::analysis::budget::{Budget, Stop};
use crate::grammar::TerminalId;
use crate::grammar::lezer::TokenAutomaton;
use crate::limits;

#[derive(Clone, Debug)]
pub struct Overlap {
    pub tokens: [TerminalId; 2],
    /// A text for each token. Missing for a pair that the author declared.
    pub examples: Option<[String; 2]>,
    pub keyword: Option<Keyword>,
    /// One is only the start of the other and neither ends in a loop, so the longer simply wins.
    pub is_mere_prefix: bool,
}

/// A token for just one word, and a token for names of any length that matches that word too.
#[derive(Clone, Debug)]
pub struct Keyword {
    pub token: TerminalId,
    pub word: String,
    pub name: TerminalId,
}

/// The deterministic automaton. Its letters are ranges of characters that no edge tells apart.
struct Dfa {
    /// Where each letter's range starts.
    letters: Vec<u32>,
    states: Vec<State>,
}

struct State {
    accepts: Vec<TerminalId>,
    moves: Vec<(usize, usize)>,
    /// One move to each next state, by a letter that can be printed if there is one.
    ways_on: Vec<(usize, usize)>,
}

pub fn find(automaton: &TokenAutomaton, budget: &mut Budget) -> Result<Vec<Overlap>, Stop> {
    let dfa = Dfa::new(automaton, budget)?;
    let looping = dfa.looping_tokens(budget)?;
    let from_start = dfa.paths_from(0);
    let words = dfa.sole_words(&from_start);
    let keyword = |token: TerminalId, name: TerminalId| {
        let (word, state) = words.get(&token)?;
        let is_name = looping.contains(&name) && dfa.states[*state].accepts.contains(&name);
        is_name.then(|| Keyword { token, word: word.clone(), name })
    };
    let mut found: IndexMap<[TerminalId; 2], Overlap, FxBuildHasher> = IndexMap::default();
    for (&state, _) in from_start.iter().filter(|(state, _)| !dfa.states[**state].accepts.is_empty()) {
        let onward = dfa.paths_from(state);
        for (&later, _) in &onward {
            budget.spend(
                1 + dfa.states[later].moves.len() + dfa.states[state].accepts.len() * dfa.states[later].accepts.len(),
            )?;
            let pairs = dfa.states[state].accepts.iter().cartesian_product(&dfa.states[later].accepts);
            for (&short, &long) in pairs.filter(|(short, long)| short != long) {
                let tokens = [short.min(long), short.max(long)];
                let is_mere_prefix = later != state && !tokens.iter().any(|token| looping.contains(token));
                if found.get(&tokens).is_none_or(|known| known.is_mere_prefix && !is_mere_prefix) {
                    let start = dfa.text(&from_start, state);
                    let mut examples = [start.clone(), start + &dfa.text(&onward, later)];
                    examples.rotate_left(usize::from(long < short));
                    let keyword = keyword(short, long).or_else(|| keyword(long, short));
                    found.insert(tokens, Overlap { tokens, examples: Some(examples), keyword, is_mere_prefix });
                }
            }
        }
    }
    Ok(found.into_values().collect())
}

/// For each state reached, the state and letter before it on a shortest path.
type Paths = IndexMap<usize, Option<(usize, usize)>, FxBuildHasher>;

impl Dfa {
    fn new(automaton: &TokenAutomaton, budget: &mut Budget) -> Result<Dfa, Stop> {
        let bounds =
            automaton.edges.iter().filter_map(|edge| edge.1.as_ref()).flat_map(|range| [range.start, range.end]);
        let letters: Vec<u32> = bounds.sorted_unstable().dedup().collect();
        let letter = |character: u32| letters.partition_point(|&start| start < character);
        let mut edges = vec![Vec::new(); automaton.states.max(1) as usize];
        for (from, range, to) in &automaton.edges {
            edges[*from as usize].push((range.as_ref().map(|range| letter(range.start)..letter(range.end)), *to));
        }
        let accepted: FxHashMap<u32, TerminalId> = automaton.accepting.iter().copied().collect();
        let close = |mut pending: Vec<u32>| {
            let mut closure = FxHashSet::default();
            while let Some(state) = pending.pop() {
                if closure.insert(state) {
                    pending.extend(edges[state as usize].iter().filter(|edge| edge.0.is_none()).map(|edge| edge.1));
                }
            }
            closure.into_iter().sorted_unstable().collect::<Vec<u32>>()
        };

        let mut subsets: IndexSet<Vec<u32>, FxBuildHasher> = [close(vec![0])].into_iter().collect();
        let (mut states, mut known) = (Vec::new(), FxHashMap::<SmallVec<[u32; 4]>, usize>::default());
        while let Some(subset) = subsets.get_index(states.len()).cloned() {
            if subsets.len() > limits::TOKEN_STATES {
                return Err(Stop::TooManyTokenStates);
            }
            let leaving = subset.iter().flat_map(|&state| &edges[state as usize]);
            let steps = leaving.flat_map(|(range, to)| range.clone().into_iter().flatten().map(|letter| (letter, *to)));
            let steps: Vec<(usize, u32)> = steps.sorted_unstable().collect();
            budget.spend(4 * (subset.len() + steps.len()))?;
            let target = |run: &[(usize, u32)]| {
                let reached = known.entry(run.iter().map(|step| step.1).collect());
                (run[0].0, *reached.or_insert_with_key(|reached| subsets.insert_full(close(reached.to_vec())).0))
            };
            let moves: Vec<(usize, usize)> = steps.chunk_by(|one, other| one.0 == other.0).map(target).collect();
            let (plain, odd): (Vec<_>, Vec<_>) =
                moves.iter().partition(|own| example(&letters, own.0).is_ascii_graphic());
            let mut reached = FxHashSet::default();
            states.push(State {
                accepts: subset.iter().filter_map(|state| accepted.get(state)).copied().sorted().collect(),
                ways_on: plain.into_iter().chain(odd).filter(|own: &(usize, usize)| reached.insert(own.1)).collect(),
                moves,
            });
        }
        Ok(Dfa { letters, states })
    }

    /// The tokens that can take one more character and be in the same state, once equal states are one (Moore 1956).
    fn looping_tokens(&self, budget: &mut Budget) -> Result<FxHashSet<TerminalId>, Stop> {
        let mut classes = vec![0; self.states.len()];
        let mut count = 0;
        loop {
            let mut kinds: IndexSet<_, FxBuildHasher> = IndexSet::default();
            budget.spend(self.states.iter().map(|state| 1 + state.moves.len()).sum())?;
            let behaviour =
                |state: &State| state.moves.iter().map(|&(letter, to)| (letter, classes[to])).collect::<Vec<_>>();
            classes = self.states.iter().map(|state| kinds.insert_full((&state.accepts, behaviour(state))).0).collect();
            if std::mem::replace(&mut count, kinds.len()) == kinds.len() {
                break;
            }
        }
        let classed = self.states.iter().zip(&classes);
        let loops = classed.filter(|(state, class)| state.moves.iter().any(|&(_, to)| classes[to] == **class));
        Ok(loops.flat_map(|(state, _)| &state.accepts).copied().collect())
    }

    /// The tokens that match just one word, each with that word and the state that accepts it.
    fn sole_words(&self, from_start: &Paths) -> FxHashMap<TerminalId, (String, usize)> {
        let mut entries = vec![0; self.states.len()];
        self.states.iter().flat_map(|state| &state.moves).for_each(|&(_, to)| entries[to] += 1);
        let accepting = self.states.iter().flat_map(|state| &state.accepts).counts();
        let mut has_one_text = vec![false; self.states.len()];
        let mut words = FxHashMap::default();
        for (&state, &way) in from_start {
            has_one_text[state] = way.is_none_or(|(before, letter)| {
                has_one_text[before] && entries[state] == 1 && self.letters[letter] + 1 == self.letters[letter + 1]
            });
            for token in self.states[state].accepts.iter().filter(|token| has_one_text[state] && accepting[token] == 1)
            {
                words.insert(*token, (self.text(from_start, state), state));
            }
        }
        words.retain(|_, (word, _)| word.starts_with(char::is_alphabetic));
        words
    }

    fn paths_from(&self, start: usize) -> Paths {
        let mut paths: Paths = [(start, None)].into_iter().collect();
        let mut next = 0;
        while let Some((&state, _)) = paths.get_index(next) {
            for &(letter, to) in &self.states[state].ways_on {
                paths.entry(to).or_insert(Some((state, letter)));
            }
            next += 1;
        }
        paths
    }

    fn text(&self, paths: &Paths, end: usize) -> String {
        let letters: Vec<usize> =
            std::iter::successors(paths[&end], |(state, _)| paths[state]).map(|(_, letter)| letter).collect();
        letters.into_iter().rev().map(|letter| example(&self.letters, letter)).collect()
    }
}

fn example(letters: &[u32], letter: usize) -> char {
    let range = letters[letter]..letters[letter + 1];
    let printable = range.start.max('!' as u32);
    char::from_u32(if range.contains(&printable) { printable } else { range.start }).unwrap_or('␄')
}
