//! Slow answers straight from the definitions, on names, for the fast algorithms to be compared with.

use std::collections::{BTreeMap, BTreeSet};

use crate::grammar::{Grammar, Symbol};

pub type Names = BTreeSet<String>;
const END: &str = "$end";

pub struct Oracle {
    pub start: String,
    pub productions: Vec<(String, Vec<String>)>,
    pub nullable: Names,
    pub first: BTreeMap<String, Names>,
    pub follow: BTreeMap<String, Names>,
}

/// A production, a dot and a lookahead. The production past the last is `$accept -> start $end`.
pub type Lr1Item = (usize, usize, String);

fn until_stable<T: Clone + PartialEq>(mut value: T, step: impl Fn(&mut T)) -> T {
    loop {
        let before = value.clone();
        step(&mut value);
        if before == value {
            return value;
        }
    }
}

impl Oracle {
    pub fn of(grammar: &Grammar) -> Oracle {
        // A rule's number keeps it apart from a terminal of the same name, and quotes do not count.
        let name = |symbol: Symbol| match symbol {
            Symbol::Rule(rule) => format!("#{}", rule.index()),
            Symbol::Terminal(_) => grammar.name(symbol).replace(['\'', '"'], ""),
        };
        let production =
            |id| (name(Symbol::Rule(grammar.lhs(id))), grammar.rhs(id).iter().map(|&symbol| name(symbol)).collect());
        let nothing: BTreeMap<String, Names> =
            grammar.rules.indices().map(|rule| (name(Symbol::Rule(rule)), Names::new())).collect();
        let mut oracle = Oracle {
            start: grammar.starts.first().map(|&start| name(Symbol::Rule(start))).unwrap_or_default(),
            productions: grammar.productions.indices().map(production).collect(),
            nullable: Names::new(),
            first: nothing.clone(),
            follow: nothing,
        };
        oracle.nullable = oracle.derivers(false);
        oracle.first = until_stable(oracle.first.clone(), |first| {
            for (lhs, rhs) in &oracle.productions {
                let more = first_of(first, &oracle.nullable, rhs, &Names::new());
                first.get_mut(lhs).unwrap().extend(more);
            }
        });
        let reachable = oracle.reachable();
        oracle.follow.entry(oracle.start.clone()).or_default().insert(END.to_owned());
        oracle.follow = until_stable(oracle.follow.clone(), |follow| {
            for (lhs, rhs) in &oracle.productions {
                for (index, symbol) in
                    rhs.iter().enumerate().filter(|(_, symbol)| reachable.contains(lhs) || !reachable.contains(*symbol))
                {
                    let more = oracle.first_of(&rhs[index + 1..], &follow[lhs]);
                    follow.get_mut(symbol).into_iter().for_each(|own| own.extend(more.clone()));
                }
            }
        });
        oracle
    }

    fn derivers(&self, terminals_count: bool) -> Names {
        until_stable(Names::new(), |found| {
            for (lhs, rhs) in &self.productions {
                if rhs
                    .iter()
                    .all(|symbol| found.contains(symbol) || (terminals_count && !self.first.contains_key(symbol)))
                {
                    found.insert(lhs.clone());
                }
            }
        })
    }

    fn reachable(&self) -> Names {
        until_stable(Names::from([self.start.clone()]), |found| {
            for (lhs, rhs) in &self.productions {
                if found.contains(lhs) {
                    found.extend(rhs.clone());
                }
            }
        })
    }

    pub fn is_reduced(&self) -> bool {
        let (reachable, productive) = (self.reachable(), self.derivers(true));
        self.first.keys().all(|rule| reachable.contains(rule) && productive.contains(rule))
    }

    pub fn first_of(&self, symbols: &[String], then: &Names) -> Names {
        first_of(&self.first, &self.nullable, symbols, then)
    }

    pub fn left_recursive(&self) -> Names {
        let mut corners = BTreeSet::new();
        for (lhs, rhs) in &self.productions {
            let solid =
                rhs.iter().position(|symbol| !self.nullable.contains(symbol)).map_or(rhs.len(), |index| index + 1);
            corners.extend(rhs[..solid].iter().map(|symbol| (lhs, symbol)));
        }
        let closed = until_stable(corners.clone(), |all| {
            for (from, via) in all.clone() {
                all.extend(corners.iter().filter(|corner| corner.0 == via).map(|corner| (from, corner.1)));
            }
        });
        closed.into_iter().filter(|(from, to)| from == to).map(|(rule, _)| rule.clone()).collect()
    }

    pub fn sentences(&self, longest: usize) -> BTreeSet<Vec<String>> {
        let mut numbers: Vec<&String> = self.productions.iter().flat_map(|(_, rhs)| rhs).collect();
        numbers.dedup();
        let number = |symbol: &String| numbers.iter().position(|known| *known == symbol).unwrap() as u16;
        let empty: BTreeMap<&String, BTreeSet<Vec<u16>>> =
            self.first.keys().map(|rule| (rule, BTreeSet::new())).collect();
        let all = until_stable(empty, |known| {
            for (lhs, rhs) in &self.productions {
                let mut made = BTreeSet::from([Vec::new()]);
                for symbol in rhs {
                    let token = BTreeSet::from([vec![number(symbol)]]);
                    let tails = known.get(symbol).unwrap_or(&token);
                    made = made
                        .iter()
                        .flat_map(|head| {
                            tails
                                .iter()
                                .filter(|tail| head.len() + tail.len() <= longest)
                                .map(|tail| [&head[..], tail].concat())
                        })
                        .collect();
                }
                known.get_mut(lhs).unwrap().extend(made);
            }
        });
        all.get(&self.start)
            .into_iter()
            .flatten()
            .map(|sentence| sentence.iter().map(|&token| numbers[token as usize].clone()).collect())
            .collect()
    }

    pub fn rhs(&self, production: usize) -> Vec<String> {
        self.productions
            .get(production)
            .map_or_else(|| vec![self.start.clone(), END.to_owned()], |(_, rhs)| rhs.clone())
    }

    /// Knuth's canonical collection, with every item of every state.
    pub fn lr1_states(&self) -> Vec<BTreeSet<Lr1Item>> {
        let close = |kernel: BTreeSet<Lr1Item>| {
            let (mut state, mut pending) = (BTreeSet::new(), Vec::from_iter(kernel));
            while let Some((production, dot, ahead)) = pending.pop() {
                let rhs = self.rhs(production);
                if state.insert((production, dot, ahead.clone())) && dot < rhs.len() {
                    let aheads = self.first_of(&rhs[dot + 1..], &Names::from([ahead]));
                    let predicted = (0..self.productions.len()).filter(|&other| self.productions[other].0 == rhs[dot]);
                    pending
                        .extend(predicted.flat_map(|other| aheads.iter().map(move |ahead| (other, 0, ahead.clone()))));
                }
            }
            state
        };
        let mut states = vec![close(BTreeSet::from([(self.productions.len(), 0, END.to_owned())]))];
        let mut done = 0;
        while let Some(state) = states.get(done).cloned() {
            let mut moves: BTreeMap<String, BTreeSet<Lr1Item>> = BTreeMap::new();
            for (production, dot, ahead) in state {
                if let Some(next) = self.rhs(production).get(dot).filter(|next| *next != END) {
                    moves.entry(next.clone()).or_default().insert((production, dot + 1, ahead));
                }
            }
            for target in moves.into_values().map(close) {
                if !states.contains(&target) {
                    states.push(target);
                }
            }
            done += 1;
        }
        states
    }
}

fn first_of(first: &BTreeMap<String, Names>, nullable: &Names, symbols: &[String], then: &Names) -> Names {
    let mut found = Names::new();
    for symbol in symbols {
        found.extend(first.get(symbol).cloned().unwrap_or_else(|| Names::from([symbol.clone()])));
        if !nullable.contains(symbol) {
            return found;
        }
    }
    &found | then
}
