//! What is wrong with lexer rules: their commands and sets, and tokens that another always takes.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::characters::Ranges;
use super::check_names::error;
use super::lexer::Matcher;
use super::program::Program;
use super::rules::{Alternative, Atom, FileKind, Item, Rule, Word};
use crate::finding::{Code, Finding};
use crate::grammar::Repeat;
use crate::spelling::nearest;

/// Each with whether it takes an argument.
const COMMANDS: [(&str, bool); 7] = [
    ("skip", false),
    ("more", false),
    ("popMode", false),
    ("mode", true),
    ("pushMode", true),
    ("type", true),
    ("channel", true),
];

pub fn report(program: &Program, found: &mut Vec<Finding>) {
    found.extend(program.own().faults.iter().cloned());
    for rule in program.own().rules.iter().filter(|own| !own.is_broken) {
        if !rule.is_token() {
            let ranges = rule.items().into_iter().filter(|own| matches!(own.atom, Atom::Set(_)));
            found.extend(ranges.map(|own| {
                Finding::error(Code::InvalidToken, own.span.clone(), "a range of characters belongs in a lexer rule")
            }));
            continue;
        }
        if !rule.is_fragment && program.has_empty(&rule.alternatives) {
            found.push(Finding::warning(
                Code::EmptyMatch,
                rule.name.span.clone(),
                format!("the token `{}` can be empty", rule.name.text),
            ));
        }
        check_commands(program, rule, found);
        rule.items().into_iter().for_each(|item| check_set(rule, item, found));
    }
    check_shadows(program, found);
}

fn check_commands(program: &Program, rule: &Rule, found: &mut Vec<Finding>) {
    let warning = |word: &Word, fault: &str| {
        Finding::warning(Code::InvalidDeclaration, word.span.clone(), format!("`{}` {fault}", word.text))
    };
    let items = rule.items();
    let inner =
        items.iter().filter_map(|own| if let Atom::Block(inner) = &own.atom { Some(inner) } else { None }).flatten();
    let misplaced = inner
        .chain(rule.alternatives.iter().filter(|_| rule.alternatives.len() > 1))
        .flat_map(|own| own.commands.first())
        .next();
    found.extend(misplaced.map(|_| {
        error(&rule.name, "has a command, which must end the rule's only outer alternative; put `( )` round the choice")
    }));
    let has_action = items.iter().any(|own| matches!(own.atom, Atom::Action { is_predicate: false }));
    if rule.is_fragment && (has_action || rule.alternatives.iter().any(|own| !own.commands.is_empty())) {
        found.push(warning(&rule.name, "is a fragment, so its actions and commands never run"));
    }
    for commands in rule.alternatives.iter().map(|own| &own.commands) {
        for (index, (command, argument)) in commands.iter().enumerate() {
            let has = |list: fn(&super::rules::File) -> &Vec<Word>, word: &Word| {
                program.files.iter().flat_map(|own| list(&own.0)).any(|own| own.text == word.text)
            };
            let takes = COMMANDS.iter().find(|own| *own.0 == *command.text).map(|own| own.1);
            found.extend(match (takes, argument, &*command.text) {
                (None, ..) => Some(
                    error(command, "is no command")
                        .meaning(nearest(&command.text, COMMANDS.map(|own| own.0)), [command.span.clone()]),
                ),
                (Some(true), None, _) => Some(error(command, "needs an argument")),
                (Some(false), Some(_), _) => Some(error(command, "takes no argument")),
                (_, Some(word), _) if program.is_partial || word.text.starts_with(|own: char| own.is_ascii_digit()) => {
                    None
                }
                (_, Some(word), "type") => (!program.has_token(&word.text)).then(|| error(word, "is no token")),
                (_, Some(word), "channel") => {
                    let is_known =
                        ["HIDDEN", "DEFAULT_TOKEN_CHANNEL"].contains(&&*word.text) || has(|own| &own.channels, word);
                    (!is_known).then(|| error(word, "is no channel; declare it in `channels { }`"))
                }
                (_, Some(word), _) => {
                    let is_known = program.own().kind == FileKind::Lexer && has(|own| &own.modes, word);
                    (&*word.text != "DEFAULT_MODE" && !is_known).then(|| error(word, "is no mode of a lexer grammar"))
                }
                _ => None,
            });
            let is_fate = |word: &Word| ["skip", "more", "type", "channel"].contains(&&*word.text);
            let clashes = |other: &&Word| match other.text == command.text {
                true => !["pushMode", "popMode"].contains(&&*command.text),
                false => {
                    is_fate(other)
                        && is_fate(command)
                        && [other, command].iter().any(|own| ["skip", "more"].contains(&&*own.text))
                }
            };
            found.extend(
                commands[..index]
                    .iter()
                    .map(|own| &own.0)
                    .find(clashes)
                    .map(|other| warning(command, &format!("does not go with the `{}` before it", other.text))),
            );
        }
    }
}

/// The characters of an item that matches just one.
fn members(item: &Item) -> Option<Ranges> {
    let alone = |own: &Alternative| {
        if let [only] = &own.items[..] { members(only).filter(|_| only.repeat == Repeat::Once) } else { None }
    };
    match &item.atom {
        Atom::Literal(_, codes) if codes.len() <= 1 => Some(codes.iter().map(|&own| own..=own).collect()),
        Atom::Set(ranges) => Some(ranges.clone()),
        Atom::Block(inner) => Some(inner.iter().map(alone).collect::<Option<Vec<_>>>()?.concat()),
        _ => None,
    }
}

fn check_set(rule: &Rule, item: &Item, found: &mut Vec<Finding>) {
    if let Atom::Not(inner) = &item.atom
        && members(inner).is_none()
    {
        found.push(Finding::error(
            Code::InvalidToken,
            item.span.clone(),
            "`~` takes only single characters and sets, and no rule or longer literal",
        ));
    }
    // A Unicode property has hundreds of ranges, and may overlap others.
    let Some(mut ranges) = members(item).filter(|own| own.len() < 64 && !matches!(item.atom, Atom::Literal(..))) else {
        return;
    };
    if rule.ignores_case {
        let lower = |code: u32| {
            char::from_u32(code).filter(char::is_ascii_uppercase).map(|own| u32::from(own.to_ascii_lowercase()))
        };
        ranges.iter_mut().for_each(|own| {
            *own = lower(*own.start()).zip(lower(*own.end())).map_or(own.clone(), |(low, high)| low..=high)
        });
    }
    ranges.sort_by_key(|own| *own.start());
    let twice =
        ranges.windows(2).find(|own| own[1].start() <= own[0].end()).and_then(|own| char::from_u32(*own[1].start()));
    let is_reported =
        || found.last().is_some_and(|last| last.span.contains(&item.span.start) && last.code() == Code::InvalidToken);
    if let Some(twice) = twice.filter(|_| !is_reported()) {
        found.push(Finding::warning(Code::InvalidToken, item.span.clone(), format!("this set has {twice:?} twice")));
    }
}

/// The text of each alternative that is only literals.
fn words(rule: &Rule) -> impl Iterator<Item = Option<String>> {
    let word = |own: &Alternative| {
        let literals = own
            .items
            .iter()
            .filter(|item| !matches!(item.atom, Atom::Action { is_predicate: false }))
            .map(Item::literal);
        Some(literals.collect::<Option<Vec<_>>>()?.concat().into_iter().filter_map(char::from_u32).collect())
            .filter(|own: &String| !own.is_empty())
    };
    rule.alternatives.iter().map(word)
}

fn check_shadows(program: &Program, found: &mut Vec<Finding>) {
    const STEPS: usize = 20_000;
    let (mut first, mut patterns) = (FxHashMap::default(), Vec::<&Rule>::new());
    for rule in program.own().rules.iter().filter(|own| own.is_token() && !own.is_fragment && !own.is_broken) {
        let warning = |message: String, other: &Rule| {
            Finding::warning(Code::OverlappingTokens, rule.name.span.clone(), message)
                .see(other.name.span.clone(), "this one wins")
        };
        let own = words(rule).collect_vec();
        for word in own.iter().flatten() {
            let takes = |other: &&&Rule| {
                other.mode == rule.mode
                    && Matcher::new(program, word, STEPS).longest(other, 0).is_some_and(|own| own.0 == word.len())
            };
            match first.insert((rule.mode.clone(), word.clone()), rule).or_else(|| patterns.iter().find(takes).copied())
            {
                Some(other) if std::ptr::eq(other, rule) => {
                    found.push(warning(format!("`{}` has {word:?} twice", rule.name.text), other))
                }
                Some(other) => {
                    let (name, winner) = (&rule.name.text, &other.name.text);
                    let is_part = other.items().iter().filter_map(|own| own.name()).any(|own| own.text == *name);
                    let cure = if is_part { "make this rule a `fragment`" } else { "move this rule above that one" };
                    let cause = format!("{word:?} is never `{name}`, since the earlier `{winner}` matches it too");
                    found.push(warning(format!("{cause}; {cure}"), other));
                }
                None => {}
            }
        }
        let has_predicate = rule.items().iter().any(|own| matches!(own.atom, Atom::Action { is_predicate: true }));
        patterns.extend((own.contains(&None) && !has_predicate).then_some(rule));
    }
}
