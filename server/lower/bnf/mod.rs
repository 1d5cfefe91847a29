//! Lowering of the `bnf` dialect.

mod characters;
mod directives;
mod doubts;
mod exceptions;
mod prose;
mod spelling;
mod start;

use itertools::Itertools;

use super::collector::Collector;
use super::symbols::{self, Undeclared};
use super::{Lowered, Usage, Wishes, alternatives, ranges};
use crate::finding::{Code, Finding, Severity};
use crate::grammar::{Generator, RuleId, Spelling, Symbol, TerminalId};
use crate::syntax::bnf::{Reading, Standard};
use crate::syntax::{Kind, Node, NodeExt, Parse, Spanned, View, is_name_character};

pub fn lower(text: &str, parse: &Parse, wishes: &Wishes) -> Lowered {
    let reading = parse.reading().expect("a BNF file has a reading");
    let (root, notation) = (&parse.root(), &reading.notation);
    let mut collector = Collector::new(root, spelling::key_of(notation));
    let definitions = View::from(root).all(Kind::Rule);
    let rules: Vec<_> =
        definitions.filter_map(|definition| Some((collector.name_rule(definition)?, definition))).collect();
    if text.contains('<') {
        let_angles_be_optional(&mut collector, reading);
    }
    for (rule, definition) in rules {
        alternatives::read(&mut collector, root, definition, rule, !parse.errors.is_empty(), Some(notation));
    }
    root.nodes(Kind::Error).for_each(|unread| collector.note_unread(&unread));
    if notation.is(Standard::Spec) {
        note_restrictions(&mut collector, root);
    }
    ranges::fill(&mut collector);
    let lists_tokens = directives::read(&mut collector, text, root, reading.is_quoting);
    let named_start = prose::read(&mut collector, root, parse.is_markdown);

    // A file that says how to split its input has tokens after all.
    let declared = &collector.out.declared;
    let has_characters = reading.has_characters && declared.skipped.is_empty() && declared.spellings.is_empty();
    let is_spelled_out = has_characters && (wishes.runs_parser || declared.parser.is_some());
    (collector.out.declared.has_characters, collector.out.declared.is_spelled_out) = (has_characters, is_spelled_out);
    choose_start(&mut collector, reading, wishes, named_start);
    let error_token = collector.keys.get("error").and_then(|&name| collector.symbol(name)?.terminal());
    collector.out.declared.error_token = if has_characters { None } else { error_token };

    let characters = note_spellings(&mut collector, reading);
    if is_spelled_out {
        characters::spell_out(&mut collector, &characters);
    }
    exceptions::resolve(&mut collector, is_spelled_out || !has_characters);
    if let Some(span) = collector.out.declared.loose_exceptions.first().cloned() {
        let message =
            "this exception is not context-free, so it is left out and the grammar has more sentences than it says";
        collector.report(Finding::hint(Code::NotationGuess, span, message));
    }
    symbols::report(&mut collector, Severity::Warning, |name| undefined(name, reading, lists_tokens));
    collector.out.findings.extend(doubts::findings(text, parse, reading));
    collector.finish(Generator::Textbook)
}

/// A name without a rule is a terminal, unless something shows that it was meant to have one.
fn undefined(name: &Undeclared, reading: &Reading, lists_tokens: bool) -> Option<(Severity, String)> {
    let text = name.text;
    let is_angled = text.starts_with(['<', '⟨', '〈']);
    let is_meant_as_rule = name.near_unused_rule.is_some()
        || name.is_primed_rule
        || (reading.is_quoting && text.contains(char::is_lowercase) && (name.is_slip)())
        || if is_angled { reading.notation.names.angles } else { reading.has_characters };
    if is_meant_as_rule {
        Some((Severity::Warning, format!("`{text}` has no rule")))
    } else if lists_tokens {
        Some((Severity::Warning, format!("`{text}` has no rule and is not in `%token`")))
    } else {
        (name.is_one_slip)().then(|| (Severity::Hint, format!("`{text}` has no rule, so it is read as a terminal")))
    }
}

/// A file that defines `expr` and uses `<expr>` means one rule. In ABNF that holds the other way round too.
fn let_angles_be_optional(collector: &mut Collector, reading: &Reading) {
    let plain = collector.keys.iter().filter(|(key, _)| !key.starts_with('<'));
    let mut others: Vec<_> = plain.map(|(key, &name)| (format!("<{key}>"), name)).collect();
    if reading.notation.is(Standard::Abnf) {
        let angled = collector.keys.iter().filter(|(key, _)| key.starts_with('<'));
        others.extend(angled.map(|(key, &name)| (key.trim_matches(['<', '>']).to_owned(), name)));
    }
    for (key, name) in others {
        collector.keys.entry(key.into()).or_insert(name);
    }
}

/// ECMAScript's `[lookahead ∉ Digit]` is left out of the analysis, but the rules that it names are used there.
fn note_restrictions(collector: &mut Collector, root: &Node) {
    let mut restrictions =
        root.all_tokens().filter(|token| token.kind() == Kind::Remark && token.text().starts_with('[')).peekable();
    if let Some(first) = restrictions.peek() {
        let message = "parameters and restrictions such as this are left out, so the grammar has more sentences and conflicts than it says";
        collector.report(Finding::hint(Code::NotationGuess, first.span(), message));
    }
    for restriction in
        restrictions.filter(|token| token.text().starts_with("[lookahead") || token.text().starts_with("[no "))
    {
        let mut start = restriction.span().start;
        for piece in restriction.text().split_inclusive(|sign: char| !is_name_character(sign)) {
            let word = piece.trim_end_matches(|sign: char| !is_name_character(sign));
            if let Some(&name) = collector.keys.get(word)
                && let Some(rule) = collector.symbol(name).and_then(Symbol::rule)
            {
                collector.out.map.note(start..start + word.len(), name, Usage::Mention);
                collector.keep_rule(rule);
            }
            start += piece.len();
        }
    }
}

/// A flag beats `%start`, which beats the settings, which beat what the text suggests.
fn choose_start(collector: &mut Collector, reading: &Reading, wishes: &Wishes, in_header: Option<RuleId>) {
    let rule_named = |name: &str| {
        let spellings = [name.to_owned(), format!("<{name}>"), name.to_ascii_lowercase()];
        let spellings = spellings.into_iter().take(if reading.notation.is(Standard::Abnf) { 3 } else { 2 });
        spellings.filter_map(|key| collector.symbol(*collector.keys.get(key.as_str())?)?.rule()).next()
    };
    let by_default = if collector.written.starts.is_empty() { wishes.start } else { None };
    let wished = wishes.forced_start.or(by_default).map(|name| rule_named(name).ok_or(name));
    let root = if reading.notation.is(Standard::Gbnf) { rule_named("root") } else { None };
    match (wished, collector.written.rules.first()) {
        (Some(Ok(rule)), _) => collector.written.starts = vec![rule],
        (Some(Err(name)), Some(first)) => {
            let advice = crate::spelling::did_you_mean(name, collector.written.rules.iter().map(|rule| &*rule.name));
            let message = format!("the start symbol `{name}`, which a flag or setting names, has no rule{advice}");
            collector.report(Finding::error(Code::UndefinedSymbol, collector.out.map.span(first.site), message));
        }
        _ => {}
    }
    if collector.written.starts.is_empty() {
        collector.written.starts.extend(in_header.or(root).or_else(|| start::guess(&collector.written)));
    }
}

/// Literals, classes and `/patterns/` in rules say themselves how they look in input. For a grammar of characters,
/// returns those of each terminal.
fn note_spellings(collector: &mut Collector, reading: &Reading) -> Vec<(TerminalId, Vec<spelling::Set>)> {
    let terminals =
        collector.keys.iter().filter_map(|(key, &name)| Some((collector.symbol(name)?.terminal()?, key.clone(), name)));
    let terminals = terminals.filter(|(_, key, _)| !key.starts_with(char::is_alphabetic) && !key.starts_with(".."));
    let mut all_characters = Vec::new();
    for (terminal, key, name) in
        terminals.sorted_by(|one, other| (one.0, &one.1).cmp(&(other.0, &other.1))).collect_vec()
    {
        let regex = key.strip_prefix('/').and_then(|inside| inside.strip_suffix('/'));
        let regex =
            regex.or(Some(&*key).filter(|key| key.starts_with('[') && !key.contains("#x") && !reading.has_characters));
        let spelling = match (key.strip_prefix('\''), regex) {
            (Some(text), _) if !collector.out.declared.has_characters => Spelling::Text(text.to_owned()),
            (None, Some(regex)) if regex_syntax::parse(regex).is_ok() => Spelling::Regex(regex.to_owned()),
            (None, Some(_)) => continue,
            _ => match spelling::characters(&key, &reading.notation) {
                Some(Ok(sets)) if collector.out.declared.has_characters => {
                    all_characters.push((terminal, sets));
                    continue;
                }
                Some(Ok(sets)) if sets.iter().all(|set| !set.ranges().is_empty()) => {
                    Spelling::Regex(sets.iter().map(|set| spelling::as_class(set, usize::MAX)).collect())
                }
                Some(Err(complaint)) if reading.has_characters => {
                    let message = format!("`{}` cannot be used: {complaint}", collector.out.map.names[name].text);
                    let span = collector.out.map.occurrences_of(name).next().map(|first| first.span.clone());
                    collector.report(Finding::error(Code::InvalidToken, span.unwrap_or_default(), message));
                    continue;
                }
                _ => continue,
            },
        };
        collector.out.declared.spellings.push((terminal, spelling));
    }
    all_characters
}
