//! Small random Yacc grammars that use everything that changes Bison's automaton.

use fastrand::Rng;
use itertools::Itertools;

/// Each terminal's spellings: a name with its alias, a character with its escape, or a plain name.
const TERMINALS: [&[&str]; 6] =
    [&["PLUS", "\"+\""], &["'*'", "'\\x2a'"], &["ID"], &["ELSE", "\"else\""], &["'('"], &["NUM"]];
const DECLARATIONS: &str = "%token PLUS \"+\" ELSE \"else\"\n%token ID NUM";
const ASSOCIATIVITIES: [&str; 4] = ["%left", "%right", "%nonassoc", "%precedence"];
/// A token that only `%prec` names.
const UNARY: &str = "UNARY";

#[derive(Clone)]
pub struct Grammar {
    directives: Vec<String>,
    /// What `%start` names. If nothing, `n0` is the start.
    starts: Vec<usize>,
    /// The alternatives of the rules `n0`, `n1`, …, each a list of symbols, actions and directives.
    pub rules: Vec<Vec<Vec<String>>>,
}

impl Grammar {
    pub fn random(rng: &mut Rng) -> Grammar {
        let terminals = &TERMINALS[..rng.usize(2..=TERMINALS.len())];
        let rule_count = rng.usize(1..=6);
        let mut directives = vec![DECLARATIONS.to_owned(), format!("%token {UNARY}")];
        if rng.bool() {
            directives.extend(precedence_levels(rng, terminals));
        }
        let start_count = if one_in(rng, 6) { rng.usize(1..=3) } else { 0 };
        let starts = rng.choose_multiple(0..rule_count, start_count);
        if !starts.is_empty() {
            directives.push(format!("%start {}", starts.iter().map(|rule| format!("n{rule}")).join(" ")));
        }
        for (odds, directive) in
            [(12, "%no-default-prec"), (10, "%define lr.keep-unreachable-state"), (4, "%glr-parser")]
        {
            if one_in(rng, odds) {
                directives.push(directive.to_owned());
            }
        }
        // Nothing makes a rule reachable or productive, so useless ones come by themselves.
        let rules = (0..rule_count)
            .map(|_| (0..rng.usize(1..=4)).map(|_| alternative(rng, terminals, rule_count)).collect())
            .collect();
        Grammar { directives, starts, rules }
    }

    pub fn with(&self, directive: &str) -> Grammar {
        let mut grammar = self.clone();
        grammar.directives.push(directive.to_owned());
        grammar
    }

    /// Drops what is unproductive or unreachable. A grammar with an unproductive start is left as it is.
    pub fn without_useless_rules(&self) -> Grammar {
        let mut productive = vec![false; self.rules.len()];
        let derives = |parts: &Vec<String>, productive: &[bool]| used_rules(parts).all(|rule| productive[rule]);
        for _ in &self.rules {
            productive = self.rules.iter().map(|rule| rule.iter().any(|parts| derives(parts, &productive))).collect();
        }
        let mut pending = if self.starts.is_empty() { vec![0] } else { self.starts.clone() };
        if pending.iter().any(|&start| !productive[start]) {
            return self.clone();
        }
        let mut rules = vec![Vec::new(); self.rules.len()];
        while let Some(rule) = pending.pop() {
            if rules[rule].is_empty() {
                rules[rule] = self.rules[rule].iter().filter(|parts| derives(parts, &productive)).cloned().collect();
                pending.extend(rules[rule].iter().flat_map(|parts| used_rules(parts)));
            }
        }
        Grammar { rules, ..self.clone() }
    }

    pub fn text(&self) -> String {
        let rules = self.rules.iter().enumerate().filter(|(_, alternatives)| !alternatives.is_empty());
        let mut rules = rules.map(|(rule, alternatives)| {
            format!("n{rule}: {} ;", alternatives.iter().map(|parts| parts.join(" ")).join("\n  | "))
        });
        format!("{}\n%%\n{}\n", self.directives.join("\n"), rules.join("\n"))
    }
}

fn used_rules(parts: &[String]) -> impl Iterator<Item = usize> {
    parts.iter().filter_map(|part| part.strip_prefix('n')?.parse().ok())
}

pub fn one_in(rng: &mut Rng, odds: u32) -> bool {
    rng.u32(..odds) == 0
}

fn pick<T: Copy>(rng: &mut Rng, items: &[T]) -> T {
    items[rng.usize(..items.len())]
}

fn terminal(rng: &mut Rng, terminals: &[&[&str]]) -> String {
    let spellings = pick(rng, terminals);
    pick(rng, spellings).to_owned()
}

fn precedence_levels(rng: &mut Rng, terminals: &[&[&str]]) -> Vec<String> {
    let mut tokens = terminals.iter().map(|spellings| pick(rng, spellings)).chain([UNARY]).collect_vec();
    rng.shuffle(&mut tokens);
    tokens.truncate(rng.usize(2..=tokens.len()));
    tokens
        .chunks(rng.usize(1..=2))
        .map(|level| format!("{} {}", pick(rng, &ASSOCIATIVITIES), level.join(" ")))
        .collect()
}

fn alternative(rng: &mut Rng, terminals: &[&[&str]], rule_count: usize) -> Vec<String> {
    let rule = |rng: &mut Rng| format!("n{}", rng.usize(..rule_count));
    let mut parts = if one_in(rng, 6) {
        // Operators give precedence something to decide.
        let operand = rule(rng);
        vec![operand.clone(), terminal(rng, terminals), operand]
    } else {
        (0..rng.usize(..=4))
            .map(|_| match rng.u32(..20) {
                0 => "error".to_owned(),
                1 => "{ act(); }".to_owned(),
                2..9 => rule(rng),
                _ => terminal(rng, terminals),
            })
            .collect()
    };
    if parts.is_empty() && rng.bool() {
        parts.push("%empty".to_owned());
    }
    if one_in(rng, 7) {
        let token = if rng.bool() { UNARY.to_owned() } else { terminal(rng, terminals) };
        parts.insert(rng.usize(..=parts.len()), format!("%prec {token}"));
    }
    parts
}
