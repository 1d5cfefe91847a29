//! The first line of an LR conflict: its cause in the author's names, and what to do.

use itertools::Itertools;

use crate::analysis::explain::{Explanation, Verdict};
use crate::analysis::lr::groups::ConflictGroup;
use crate::analysis::lr::{Algorithm, Item, Prepared};
use crate::document::Snapshot;
use crate::finding::Cause;
use crate::grammar::{END, Role, RuleId, Symbol};
use crate::render::phrase;

/// How far away the deciding token is, in brackets after a space, or nothing if that is not known.
pub fn distance(explanation: Option<&Explanation>) -> String {
    match explanation.map(|explanation| (explanation.verdict, explanation.is_unbounded)) {
        Some((Verdict::Lookahead(Some(tokens)), _)) => format!(" ({tokens} tokens of lookahead would do)"),
        Some((Verdict::Lookahead(None), true)) => {
            " (it is no ambiguity, but the deciding token comes after a list of any length)".to_owned()
        }
        Some((_, true)) => " (no fixed lookahead is enough)".to_owned(),
        _ => String::new(),
    }
}

pub fn headline(snapshot: &Snapshot, group: &ConflictGroup, explanation: Option<&Explanation>) -> String {
    let words = Words { snapshot, input: snapshot.analysis().bottom_up(), group, explanation };
    let (cause, cure) = words.cause_and_cure();
    format!("{cause}{}; {cure}", distance(explanation))
}

struct Words<'a> {
    snapshot: &'a Snapshot,
    input: &'a Prepared,
    group: &'a ConflictGroup,
    explanation: Option<&'a Explanation>,
}

impl Words<'_> {
    fn cause_and_cure(&self) -> (String, String) {
        let (group, items, pair) = (self.group, &self.input.items, &self.group.pairs[0]);
        let (subject, tokens) =
            (self.rule(group.subject), phrase::terminals(&self.input.grammar, &group.terminals, "or"));
        let is_ambiguous = self.explanation.is_some_and(|explanation| explanation.verdict == Verdict::Ambiguous);
        let precedence =
            if self.snapshot.dialect().has_markers { "`!precedence` markers" } else { "`%left` or `%right`" };
        let has_no_precedence = self.snapshot.dialect().precedence_marker.is_empty();
        let (cause, cure) = match group.cause {
            Cause::OperatorPrecedence if items.dot(group.culprit) == 0 => (
                format!(
                    "{} has no closing token, so a following {tokens} can belong inside it or outside",
                    self.alternative(group.culprit)
                ),
                "close it with a token, or move it up to the loosest level",
            ),
            Cause::OperatorPrecedence if has_no_precedence => {
                return (self.ungrouped(), "give each level a rule".to_owned());
            }
            Cause::OperatorRule if has_no_precedence => {
                (format!("nothing says how {} groups", self.alternative(pair.witness)), "give each level a rule")
            }
            Cause::OperatorPrecedence => {
                return (self.ungrouped(), format!("declare that with {precedence}, or give each level a rule"));
            }
            Cause::OperatorRule => {
                let operators =
                    group.pairs.iter().map(|pair| phrase::symbol(&self.input.grammar, items.whole(pair.witness)[1]));
                let cause = format!(
                    "the operator of {} is a rule, so no precedence can say how it groups",
                    self.alternative(pair.witness)
                );
                return (
                    cause,
                    format!("inline {}, so that {precedence} can apply", phrase::listed(operators.unique(), "and")),
                );
            }
            Cause::Juxtaposition => (
                format!(
                    "the operands of {} stand side by side, and nothing says how they group",
                    self.alternative(pair.witness)
                ),
                "make one of them a rule of a tighter level",
            ),
            Cause::DanglingElse if !self.nests() => (
                format!("{tokens} can belong to {subject} or to the {} round it", self.rule_of(pair.witness)),
                "bind it to the nearest, or let only one of them take it",
            ),
            Cause::DanglingElse => (
                format!("where one {subject} ends another, {tokens} can belong to the inner or to the outer"),
                "bind it to the nearest, or close the construct with a token",
            ),
            Cause::ListEnd if self.input.lhs(pair.witness) != Some(group.subject) => (
                format!(
                    "{tokens} can continue {subject} or go on to the next element of {}",
                    self.rule_of(pair.witness)
                ),
                "end each element with a token of its own",
            ),
            Cause::ListEnd => (
                format!("on {tokens}, {subject} may go on or may have ended"),
                if is_ambiguous {
                    "end it with a token of its own, or merge it into what surrounds it"
                } else {
                    "put it in one rule with what follows it"
                },
            ),
            Cause::EmptyElement => {
                let element = phrase::sequence(&self.input.grammar, &items.rest(pair.witness)[..1]);
                (
                    format!("`{element}` can be empty, so {subject} can have any number of empty ones"),
                    "make the element non-empty",
                )
            }
            Cause::EarlyEmpty if self.input.grammar.is_helper(group.subject) && !is_ambiguous => (
                format!(
                    "`{}` can be empty, so the parser must decide before it sees {}",
                    phrase::rule(&self.input.grammar, group.subject),
                    self.decider()
                ),
                "write the alternative once with it and once without",
            ),
            Cause::EarlyEmpty if is_ambiguous => (
                format!("{subject} can be empty, and input that starts with {tokens} fits with it empty and without"),
                "make it non-empty, or let only one of the two take that input",
            ),
            Cause::EarlyEmpty => (
                format!("{subject} can be empty, so the parser must decide before it sees {}", self.decider()),
                "inline it",
            ),
            Cause::EarlyReduction if group.is_shift_reduce => {
                let cause = format!(
                    "the parser must finish {} before it sees {}",
                    self.alternative(pair.reduce),
                    self.decider()
                );
                return (cause, format!("inline {}, so that it decides later", self.rule_of(pair.reduce)));
            }
            Cause::EarlyReduction => (
                format!("{}, and the parser must choose before it sees {}", self.two_readings(), self.decider()),
                "inline them, or use one rule for both",
            ),
            Cause::MidRuleAction => (
                format!("an action in the middle of {subject} must run before the parser sees {}", self.decider()),
                "move it past the token that decides",
            ),
            Cause::RedundantAlternative => (
                format!("{} adds nothing, as {} derives it too", self.alternative(group.culprit), self.cover()),
                "remove it",
            ),
            Cause::LalrMerge => return self.weak_automaton(),
            _ if group.is_shift_reduce => (
                format!(
                    "{tokens} can belong to {} or come after {}, and the input fits both",
                    self.alternative(pair.rival),
                    self.alternative(pair.reduce)
                ),
                "change one of them so that it does not",
            ),
            _ => (format!("{} in the same place", self.two_readings()), "let only one of them match it"),
        };
        (cause, cure.to_owned())
    }

    /// Whether the construct that takes the tail is the one that may do without.
    fn nests(&self) -> bool {
        let (items, pair) = (&self.input.items, &self.group.pairs[0]);
        let is_short = |&item: &Item| items.whole(item).starts_with(items.seen(pair.witness));
        items.initial[self.group.subject].iter().any(is_short)
    }

    /// A list in EBNF goes by its text, and any other helper by the rule that holds it.
    fn rule(&self, rule: RuleId) -> String {
        let grammar = &self.input.grammar;
        let is_list = matches!(grammar.rules[rule].role, Role::Repetition(_));
        format!("`{}`", phrase::rule(grammar, if is_list { rule } else { grammar.home(rule) }))
    }

    fn rule_of(&self, item: Item) -> String {
        self.input.lhs(item).map_or_else(|| "the end of the input".to_owned(), |rule| self.rule(rule))
    }

    fn alternative(&self, item: Item) -> String {
        match self.input.items.production(item) {
            Some(production) if !self.input.grammar.is_helper(self.input.grammar.lhs(production)) => {
                format!("`{}`", phrase::production(&self.input.grammar, production))
            }
            _ => self.rule_of(item),
        }
    }

    fn ungrouped(&self) -> String {
        let (grammar, group) = (&self.input.grammar, self.group);
        let unranked = group
            .terminals
            .iter()
            .copied()
            .filter(|&terminal| grammar.terminals[terminal].precedence.is_none())
            .collect_vec();
        let has_infix = |&terminal: &_| {
            group.pairs.iter().any(|pair| self.input.items.whole(pair.reduce).contains(&Symbol::Terminal(terminal)))
        };
        if !unranked.iter().any(has_infix) {
            let tokens = phrase::terminals(grammar, &group.terminals, "or");
            return format!(
                "nothing says whether {} binds tighter than a following {tokens}",
                self.alternative(group.pairs[0].reduce)
            );
        }
        let verb = if unranked.len() == 1 { "groups" } else { "group" };
        format!(
            "nothing says how {} {verb} in {}",
            phrase::terminals(grammar, &unranked, "and"),
            self.rule(group.subject)
        )
    }

    fn two_readings(&self) -> String {
        let (pair, items) = (&self.group.pairs[0], &self.input.items);
        let (one, other) = (items.seen(pair.rival), items.seen(pair.reduce));
        let [first, second] = match self.input.lhs(pair.rival) == self.input.lhs(pair.reduce) {
            true => [pair.rival, pair.reduce].map(|item| self.alternative(item)),
            false => [pair.rival, pair.reduce].map(|item| self.rule_of(item)),
        };
        let verb = if one == other { "be" } else { "end" };
        match if one.len() < other.len() { one } else { other } {
            [] => format!("the empty string can {verb} {first} or {second}"),
            shared => format!("`{}` can {verb} {first} or {second}", phrase::sequence(&self.input.grammar, shared)),
        }
    }

    /// What the parser would have to see.
    fn decider(&self) -> String {
        let grammar = &self.input.grammar;
        let after = |explanation: &Explanation| {
            explanation
                .examples
                .each_ref()
                .map(|example| example.tree.leaves().skip(example.point).take(2).collect_vec())
        };
        if let Some([one, other]) = self.explanation.filter(|found| found.verdict.tokens() == Some(2)).map(after)
            && let [first @ Symbol::Terminal(_), second @ Symbol::Terminal(_)] = one[..]
            && other.first() == Some(&first)
            && other.get(1) != Some(&second)
        {
            return format!(
                "whether `{}` follows `{}`",
                phrase::symbol(grammar, second),
                phrase::symbol(grammar, first)
            );
        }
        match &self.group.terminals[..] {
            [END] => "the end of input".to_owned(),
            terminals => format!("what follows {}", phrase::terminals(grammar, terminals, "or")),
        }
    }

    /// The alternative that makes the culprit redundant.
    fn cover(&self) -> String {
        let examples = self.explanation.iter().flat_map(|explanation| &explanation.examples);
        let mut outermost = examples.filter_map(|example| example.tree[example.tree.root].production);
        let other = outermost.find(|&other| Some(other) != self.input.items.production(self.group.culprit));
        format!("`{}`", phrase::right_side(&self.input.grammar, other.expect("two trees prove a redundancy")))
    }

    fn weak_automaton(&self) -> (String, String) {
        let (algorithm, pair) = (self.snapshot.algorithm(), &self.group.pairs[0]);
        let (cause, stronger) = match algorithm {
            Algorithm::Lr0 | Algorithm::Slr1 => (
                format!("{} does not see what can really follow {} here", algorithm.title(), self.rule_of(pair.reduce)),
                Algorithm::Lalr1,
            ),
            _ => {
                let [one, other] = [pair.rival, pair.reduce].map(|item| self.rule_of(item));
                (
                    format!("{} confuses {one} and {other} only because it merges states", algorithm.title()),
                    Algorithm::Ielr1,
                )
            }
        };
        match self.snapshot.dialect().parser_directive {
            Some(directive) => (cause, format!("choose a stronger parser, as with `{}`", directive(stronger.parser()))),
            None => (cause, "choose a stronger parser".to_owned()),
        }
    }
}
