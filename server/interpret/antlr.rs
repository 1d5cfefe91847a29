//! Text to tokens by ANTLR's lexer rules: the longest match of the current mode wins, and then the earliest rule.

use rustc_hash::FxHashMap;

use super::Token;
use crate::grammar::{Spelling, TerminalId};
use crate::limits;
use crate::lower::Lowered;
use crate::lower::antlr::lexer::Matcher;

/// `None` for a grammar without lexer rules, and an error past the limit on steps.
pub fn lex(lowered: &Lowered, text: &str) -> Option<Result<Vec<Token>, ()>> {
    let (program, terminals) = (lowered.declared.program.as_ref()?, &lowered.model.written.terminals);
    let by_name: FxHashMap<&str, TerminalId> = terminals.iter_enumerated().map(|(id, own)| (&*own.name, id)).collect();
    let rules: Vec<_> = program.rules().filter(|own| own.is_token() && !own.is_fragment).collect();
    let ignores_case =
        program.own().options.iter().any(|own| (&*own.0.text, &*own.1.text) == ("caseInsensitive", "true"));
    // A literal of the parser that no lexer rule has outranks them all.
    let spellings = lowered.declared.spellings.iter().filter(|own| terminals[own.0].name.starts_with('\''));
    let literals: Vec<_> =
        spellings.filter_map(|(id, own)| if let Spelling::Text(own) = own { Some((*id, own)) } else { None }).collect();
    let steps = limits::PARSE_STEPS + (limits::PARSE_STEPS_PER_TOKEN + 4 * rules.len()) * text.len();
    let (matcher, mut tokens, mut modes) = (Matcher::new(program, text, steps), Vec::new(), vec![None]);
    let (mut start, mut at) = (0, 0);
    while let Some(first) = text[at..].chars().next() {
        let mode = modes.last().cloned().flatten();
        let ruled = rules.iter().rev().filter(|own| own.mode == mode).filter_map(|own| {
            let (end, alternative) = matcher.longest(own, at)?;
            Some((end, by_name.get(&*own.name.text).copied(), &alternative.commands[..]))
        });
        let fits = |own: &str| {
            text.get(at..at + own.len())
                .is_some_and(|found| found == own || (ignores_case && found.eq_ignore_ascii_case(own)))
        };
        let written = literals.iter().filter(|own| fits(own.1)).map(|own| (at + own.1.len(), Some(own.0), &[][..]));
        let best = ruled.chain(written).filter(|own| own.0 > at).max_by_key(|own| own.0);
        if matcher.is_exhausted() {
            return Some(Err(()));
        }
        let (end, mut terminal, commands) = best.unwrap_or((at + first.len_utf8(), None, &[]));
        let (mut is_seen, mut goes_on) = (true, false);
        for (command, argument) in commands {
            let argument = argument.as_ref().map(|own| own.text.clone());
            let named_mode = argument.clone().filter(|own| !["DEFAULT_MODE", "0"].contains(&&**own));
            match &*command.text {
                "skip" => is_seen = false,
                "channel" => is_seen = argument.is_some_and(|own| ["0", "DEFAULT_TOKEN_CHANNEL"].contains(&&*own)),
                "more" => goes_on = true,
                "type" => terminal = argument.and_then(|own| by_name.get(&*own).copied()),
                "pushMode" => modes.push(named_mode),
                "mode" => drop(modes.splice(modes.len().saturating_sub(1).., [named_mode])),
                _ => drop(modes.pop()),
            }
        }
        at = end;
        if !goes_on {
            tokens.extend(is_seen.then_some(Token { terminal, span: start..at }));
            start = at;
        }
    }
    Some(Ok(tokens))
}
