//! One score for the grammar that a notation makes of a file. The lower, the likelier the reading.
//!
//! A slip of the author's costs every notation alike, so a score means something only beside another.

use rustc_hash::FxHashMap;

use super::compact;
use super::notation::{Heads, Notation, Sign, Standard, Switch};
use super::seen::Seen;
use super::share::{self, Company, Count, Counts, Role, Share};
use super::words::{WORDS, Word};

/// The items of a file under one notation, each with its offset.
pub type Shares<'a> = [(usize, &'a Share)];

/// What the shares add up to.
#[derive(Default)]
pub struct Totals {
    pub counts: Counts,
    pub seen: Seen,
    cost: u32,
    operators: Seen,
    terminals: Seen,
    quoted: Seen,
}

impl Totals {
    pub fn of(shares: &Shares) -> Totals {
        let mut totals = Totals::default();
        for (_, share) in shares {
            totals.counts.add_all(&share.counts);
            totals.cost += share.cost;
            totals.seen = totals.seen.with(share.seen);
            totals.operators = totals.operators.with(share.operators);
            totals.terminals = totals.terminals.with(share.terminals);
            totals.quoted = totals.quoted.with(share.quoted);
        }
        // Someone is typing in one of the items.
        totals.cost -= shares.iter().map(|(_, share)| share.unfinished.min(40)).max().unwrap_or(0) * 3 / 4;
        totals
    }

    /// Whether the file quotes signs that could not be taken for operators.
    pub fn quotes_plain_signs(&self) -> bool {
        self.quoted.meets(Seen::of("!#$%&,-./:;<=>@^~"))
    }

    /// Whether the file puts its terminals in quotes.
    pub fn is_quoting(&self) -> bool {
        let [words, signs, bare] =
            [Count::QuotedWords, Count::QuotedSigns, Count::BareSigns].map(|count| self.counts.of(count));
        words + signs > bare && (bare == 0 || signs > 0)
    }
}

/// The score, or anything over `bound` if it is sure to be.
pub fn score(text: &str, notation: &Notation, shares: &Shares, totals: &Totals, bound: u32) -> u32 {
    let cheap = rarity(notation) + totals.cost + inconsistency(notation, totals);
    if cheap > bound { cheap } else { cheap + Names::new(text, notation, shares).cost(&totals.counts) }
}

/// How unusual the notation is, whatever the file.
pub fn rarity(notation: &Notation) -> u32 {
    let base = notation.base();
    let least = |word: &Word| if notation.standard.is_some() { 10 } else { 5 * u32::from(!word.opposite.is_empty()) };
    let unusual = WORDS.iter().filter(|word| word.holds_in(notation) != word.holds_in(&base));
    let words: u32 = unusual
        .filter(|word| word.holds_in(notation) || !word.opposite.is_empty())
        .filter(|word| !(word.text == "or=line" && notation.heads == Heads::OwnLine))
        .map(|word| word.rarity.max(least(word)))
        .sum();
    let further_arrows = notation.arrows.iter().skip(1).filter(|arrow| !base.arrows.contains(arrow)).count() as u32;
    let standard = match notation.standard {
        None => 0,
        Some(Standard::Iso | Standard::Wirth | Standard::Spec | Standard::Sql) => 10,
        Some(Standard::W3c | Standard::Gbnf) => 0,
        Some(Standard::Abnf) => 20,
    };
    words + standard + 10 * further_arrows
}

/// An author keeps to one way of writing a thing.
fn inconsistency(notation: &Notation, totals: &Totals) -> u32 {
    let count = |count: Count| totals.counts.of(count);
    // It is near twice the smaller of the two, and still grows with the larger.
    let mixture = |one: u32, other: u32, weight: u32| {
        (2 * u64::from(weight) * u64::from(one) * u64::from(other) / u64::from(one + other).max(1)) as u32
    };
    let (rules, bare) = (count(Count::Rules), count(Count::BareSigns));
    let mut cost = mixture(2 * bare, 2 * count(Count::QuotedSigns) + count(Count::QuotedWords), 15) / 2;
    // A language has more signs than brackets, and where they go unquoted, brackets are most likely among them.
    cost += if bare > count(Count::BareBrackets) { 10 } else { 5 * u32::from(bare > 0) };
    cost += count(Count::InfixQuantifiers)
        * if totals.is_quoting() && count(Count::QuotedSigns) > 0 && count(Count::InfixSigns) == 0 { 3 } else { 25 };
    cost += match count(Count::SignsInSequence) {
        0 => 5 * count(Count::LooseTerminals).min(20),
        _ if notation.standard.is_some() || totals.is_quoting() => 0,
        _ => 7 * count(Count::LooseOperators).min(5),
    };
    cost += mixture(count(Count::ImpliedSeparators), count(Count::WrittenSeparators), 3);
    cost += if notation.separator.takes_lines() && notation.end.is_some() { 10 } else { 0 };
    cost += mixture(count(Count::BlankAlternatives), count(Count::WrittenEmpties), 20)
        + 3 * count(Count::BlankAlternatives);
    let ends = u64::from(count(Count::EndsAsTerminals));
    cost += (15 * ends * ends / u64::from(rules).max(1)) as u32;
    cost += (3 * count(Count::MissingCommas)).min(15 + count(Count::MissingCommas) / 2)
        + (4 * count(Count::LeaningCommas)).min(20);
    cost += if notation.has(Switch::Compact) { 5 * count(Count::WordGaps) } else { 0 };

    let has_operators = totals.operators != Seen::NOTHING;
    cost += if has_operators && notation.standard.is_none() {
        8 + 12 * u32::from(notation.has(Switch::Compact))
    } else {
        0
    };
    for sign in Sign::ALL {
        let signs = Seen::of(["?*+", "(", "[", "{"][sign as usize]);
        let (is_operator, is_terminal) = (totals.operators.meets(signs), totals.terminals.meets(signs));
        cost += if is_operator { 2 } else { 0 };
        cost += if is_operator && is_terminal && sign != Sign::Quantifiers && !notation.is(Standard::Spec) {
            15
        } else {
            0
        };
        cost += if is_terminal && totals.quoted.meets(signs) && sign != Sign::Quantifiers { 20 } else { 0 };
    }
    // Where terminals are quoted, a sign that is typed next will be an operator.
    cost + u32::from(totals.is_quoting() != notation.is_ebnf() && !has_operators)
}

/// The names of a reading: which have rules, and which rules are used.
struct Names<'a> {
    text: &'a str,
    notation: &'a Notation,
    shares: &'a Shares<'a>,
    rules: FxHashMap<u64, usize>,
}

impl<'a> Names<'a> {
    fn new(text: &'a str, notation: &'a Notation, shares: &'a Shares<'a>) -> Names<'a> {
        let mut rules = FxHashMap::with_capacity_and_hasher(shares.len(), Default::default());
        for name in shares.iter().filter_map(|(_, share)| share.name) {
            let next = rules.len();
            rules.entry(name.key).or_insert(next);
        }
        Names { text, notation, shares, rules }
    }

    fn is_rule(&self, name: &str) -> bool {
        self.rules.contains_key(&share::key(name, self.notation))
    }

    fn cost(&self, counts: &Counts) -> u32 {
        let mut cost = 0;
        let mut is_used = vec![false; self.rules.len()];
        let mut terminals: FxHashMap<u64, (u32, &str, Company)> = FxHashMap::default();
        let mut skipped_heads = Vec::new();
        for &(at, share) in self.shares {
            for mention in &share.mentions {
                match (mention.role, self.rules.get(&mention.key)) {
                    (Role::Symbol { .. }, Some(&rule)) => {
                        is_used[rule] |= share.name.is_some_and(|own| own.key != mention.key)
                    }
                    (Role::Symbol { company, .. }, None) => {
                        terminals.entry(mention.key).or_insert((0, &self.text[mention.span(at)], company)).0 += 1;
                        cost += if company == Company::InParentheses { 12 } else { 0 };
                    }
                    (Role::Hidden(hidden), Some(_)) => cost += u32::from(hidden),
                    (Role::SkippedHead, None) => skipped_heads.push(mention.key),
                    _ => {}
                }
            }
        }
        let [definitions, first_separators] = [Count::Rules, Count::FirstSeparators].map(|count| counts.of(count));
        if definitions as usize > self.rules.len() {
            // A file that gives each alternative a rule of its own has no use for a separator.
            cost +=
                if first_separators == counts.of(Count::WrittenSeparators) { 15 * first_separators.min(3) } else { 0 };
        } else if counts.of(Count::Choices) == 0 && definitions as usize + skipped_heads.len() > 1 {
            // A grammar without a choice has more likely a separator that was not seen.
            cost += 12 * (definitions + skipped_heads.len() as u32).min(4);
        }
        cost += 15 * is_used.iter().filter(|is_used| !**is_used).count().saturating_sub(1) as u32;
        cost += 30 * skipped_heads.iter().filter(|name| terminals.contains_key(name)).count() as u32;
        let short_names = self.short_names();
        for &(uses, word, company) in terminals.values() {
            cost += self.terminal_cost(word, uses, company, &short_names);
        }
        cost + 15 * self.unproductive().min(3)
    }

    /// The names of the rules, longest first, if symbols might run together.
    fn short_names(&self) -> Vec<String> {
        let names = self.shares.iter().filter_map(|(at, share)| Some(&self.text[share.name?.span(*at)]));
        let names: Vec<&str> = names.collect();
        let may_be_compact = !self.notation.has(Switch::Compact) && super::survey::Survey::has_short_names(&names);
        if may_be_compact { compact::longest_first(&names) } else { Vec::new() }
    }

    /// A terminal that has the name of a rule in it is more likely several symbols, and one that comes once may be prose.
    fn terminal_cost(&self, word: &str, uses: u32, company: Company, short_names: &[String]) -> u32 {
        if !word.starts_with(char::is_alphanumeric) {
            return 0;
        }
        let stem = ["_opt", "-opt", "opt"].iter().find_map(|suffix| word.strip_suffix(suffix));
        let joins_rules = word.contains('-')
            && word.split('-').all(|part| part.len() == 1 || self.is_rule(part))
            && word.split('-').any(|part| self.is_rule(part));
        let mut cost = if stem.is_some_and(|stem| stem.is_empty() || self.is_rule(stem)) { 30 } else { 0 };
        cost += if joins_rules { 25 } else { 0 };
        if !short_names.is_empty() {
            cost += word.split('-').map(|part| 10 * compact::weight(part, short_names)).sum::<u32>() * uses;
        }
        let is_wordy = uses == 1 && word.len() > 1 && word.contains(char::is_lowercase);
        cost + match company {
            _ if !is_wordy => 0,
            Company::Alone | Company::Listed => 0,
            Company::InSequence | Company::InParentheses => 2,
            Company::InRun => 8,
        }
    }

    /// How many rules can never finish.
    fn unproductive(&self) -> u32 {
        // Each alternative, with its rule and the number of uses of rules that it still waits for.
        let mut alternatives: Vec<(usize, u32)> = Vec::new();
        let mut waiting: Vec<(usize, usize)> = Vec::new();
        for (_, share) in self.shares {
            let Some(name) = share.name else { continue };
            let first = alternatives.len();
            alternatives.resize(first + share.counts.of(Count::Alternatives) as usize, (self.rules[&name.key], 0));
            for mention in &share.mentions {
                if let (Role::Symbol { needed_by: Some(number), .. }, Some(&rule)) =
                    (mention.role, self.rules.get(&mention.key))
                {
                    alternatives[first + usize::from(number)].1 += 1;
                    waiting.push((rule, first + usize::from(number)));
                }
            }
        }
        waiting.sort_unstable();
        let mut finishes = vec![false; self.rules.len()];
        let mut ready: Vec<usize> =
            alternatives.iter().filter(|(_, missing)| *missing == 0).map(|(rule, _)| *rule).collect();
        while let Some(rule) = ready.pop() {
            if std::mem::replace(&mut finishes[rule], true) {
                continue;
            }
            for &(_, alternative) in
                waiting[waiting.partition_point(|(own, _)| *own < rule)..].iter().take_while(|(own, _)| *own == rule)
            {
                alternatives[alternative].1 -= 1;
                if alternatives[alternative].1 == 0 {
                    ready.push(alternatives[alternative].0);
                }
            }
        }
        finishes.iter().filter(|finishes| !**finishes).count() as u32
    }
}
