//! Input to tokens: the terminals' names, real text split by longest match, or single characters.

use regex_automata::meta::Regex;
use regex_automata::{Anchored, Input};
use rustc_hash::FxHashMap;

use crate::grammar::{END, Spelling, TerminalId, UNREAD, Written};
use crate::text::Span;

#[derive(Clone, Debug)]
pub struct Token {
    /// `None` for text that no terminal matches.
    pub terminal: Option<TerminalId>,
    pub span: Span,
}

enum Matcher {
    Text(String),
    Range(char, char),
    Regex(Regex),
}

#[derive(Default)]
pub struct Lexicon {
    /// For a grammar of characters, the ranges of its terminals, in order.
    characters: Option<Vec<(char, char, TerminalId)>>,
    /// Names, and the texts of literals.
    words: FxHashMap<String, TerminalId>,
    literals: Vec<TerminalId>,
    /// The lengths of those words, longest first.
    lengths: Vec<usize>,
    patterns: Vec<(TerminalId, Matcher)>,
    skipped: Vec<Matcher>,
    /// The word that names each terminal in input.
    pub spelled: Vec<String>,
}

impl Matcher {
    fn new(spelling: &Spelling) -> Result<Matcher, String> {
        Ok(match spelling {
            Spelling::Text(text) => Matcher::Text(text.clone()),
            Spelling::Range(low, high) => Matcher::Range(*low, *high),
            Spelling::Characters(_) => return Err("a grammar of characters has no lexer".to_owned()),
            Spelling::Regex(pattern) => {
                Matcher::Regex(Regex::new(pattern).map_err(|error| format!("/{pattern}/ cannot be used: {error}"))?)
            }
        })
    }

    /// How many bytes match at `at`.
    fn length(&self, input: &str, at: usize) -> usize {
        match self {
            Matcher::Text(text) => {
                if input[at..].starts_with(text) {
                    text.len()
                } else {
                    0
                }
            }
            Matcher::Range(low, high) => {
                input[at..].chars().next().filter(|first| (low..=high).contains(&first)).map_or(0, char::len_utf8)
            }
            Matcher::Regex(regex) => regex
                .search_half(&Input::new(input).range(at..).anchored(Anchored::Yes))
                .map_or(0, |end| end.offset() - at),
        }
    }
}

impl Lexicon {
    pub fn new(
        written: &Written,
        spellings: &[(TerminalId, Spelling)],
        skipped: &[Spelling],
    ) -> Result<Lexicon, String> {
        let named =
            written.terminals.iter_enumerated().filter(|(terminal, own)| *terminal != END && &*own.name != UNREAD);
        let mut words: FxHashMap<String, TerminalId> =
            named.map(|(terminal, own)| (own.name.to_string(), terminal)).collect();
        let mut spelled: Vec<String> = written.terminals.iter().map(|terminal| terminal.name.to_string()).collect();
        let mut patterns = Vec::new();
        for (terminal, spelling) in spellings {
            match spelling {
                // Where `int` and `'int'` are both terminals, the quoted one has to be typed with its quotes.
                Spelling::Text(text)
                    if *words.entry(text.clone()).or_insert(*terminal) != *terminal
                        && !spellings.iter().any(|(other, _)| *other == words[text]) => {}
                Spelling::Text(text) => {
                    words.insert(text.clone(), *terminal);
                    if !text.contains(char::is_whitespace) {
                        spelled[terminal.index()].clone_from(text);
                    }
                }
                Spelling::Range(low, _) if !low.is_whitespace() => {
                    spelled[terminal.index()] = low.to_string();
                    patterns.push((*terminal, Matcher::new(spelling)?));
                }
                _ => patterns.push((*terminal, Matcher::new(spelling)?)),
            }
        }
        let mut lengths: Vec<usize> = words.keys().map(String::len).collect();
        lengths.sort_unstable_by(|one, other| other.cmp(one));
        lengths.dedup();
        Ok(Lexicon {
            characters: None,
            words,
            literals: spellings.iter().map(|own| own.0).collect(),
            lengths,
            patterns,
            skipped: skipped.iter().map(Matcher::new).collect::<Result<_, _>>()?,
            spelled,
        })
    }

    pub fn of_characters(written: &Written, spellings: &[(TerminalId, Spelling)]) -> Lexicon {
        let mut spelled: Vec<String> = written.terminals.iter().map(|terminal| terminal.name.to_string()).collect();
        let mut characters = Vec::new();
        for (terminal, spelling) in spellings {
            let Spelling::Characters(ranges) = spelling else { continue };
            characters.extend(ranges.iter().map(|&(low, high)| (low, high, *terminal)));
            let mut members = ranges.iter().flat_map(|&(low, high)| low..=high);
            let example = members.clone().find(|member| !member.is_control()).or(members.next());
            spelled[terminal.index()] = example.into_iter().collect();
        }
        characters.sort_unstable();
        Lexicon { characters: Some(characters), spelled, ..Lexicon::default() }
    }

    pub fn tokens(&self, input: &str) -> Vec<Token> {
        if let Some(ranges) = &self.characters {
            let token = |(at, character): (usize, char)| {
                let range = ranges.get(ranges.partition_point(|range| range.1 < character));
                Token {
                    terminal: range.filter(|range| range.0 <= character).map(|range| range.2),
                    span: at..at + character.len_utf8(),
                }
            };
            return input.char_indices().map(token).collect();
        }
        let tokens = self.as_names(input).unwrap_or_else(|| self.as_text(input));
        let is_empty = input.trim() == "ε" && tokens.iter().all(|token| token.terminal.is_none());
        if is_empty { Vec::new() } else { tokens }
    }

    /// Whether `tokens` are not text, but the names of terminals. Literals alone can be either.
    pub fn are_names(&self, input: &str, tokens: &[Token], is_valid_text: bool) -> bool {
        let is_name = |token: &Token| token.terminal.is_some_and(|own| !self.literals.contains(&own));
        let is_listed = || !is_valid_text && tokens.len() != 1 && self.as_names(input).is_some() || input.trim() == "ε";
        tokens.iter().all(|token| token.terminal.is_some()) && (tokens.iter().any(is_name) || is_listed())
    }

    /// The input word by word, if every word is a terminal and white space is none.
    fn as_names(&self, input: &str) -> Option<Vec<Token>> {
        let is_significant = |(at, _): (usize, &str)| self.longest(input, at).0 > 0 && self.skip_length(input, at) == 0;
        let word = |word: &str| {
            let start = word.as_ptr() as usize - input.as_ptr() as usize;
            let in_range = || {
                self.patterns.iter().find(|(_, matcher)| {
                    matches!(matcher, Matcher::Range(..)) && matcher.length(input, start) == word.len()
                })
            };
            Some(Token {
                terminal: Some(self.words.get(word).copied().or_else(|| Some(in_range()?.0))?),
                span: start..start + word.len(),
            })
        };
        let tokens: Option<Vec<Token>> = input.split_whitespace().map(word).collect();
        if input.match_indices(char::is_whitespace).any(is_significant) { None } else { tokens }
    }

    fn as_text(&self, input: &str) -> Vec<Token> {
        let mut tokens: Vec<Token> = Vec::new();
        let mut at = 0;
        while let Some(first) = input[at..].chars().next() {
            let (length, terminal) = self.longest(input, at);
            let is_default_skip = self.skipped.is_empty() && length == 0 && first.is_whitespace();
            let skipped = if is_default_skip { first.len_utf8() } else { self.skip_length(input, at) };
            let end = at + length.max(skipped).max(first.len_utf8());
            match tokens.last_mut() {
                _ if skipped > length => {}
                Some(last) if terminal.is_none() && last.terminal.is_none() && last.span.end == at => {
                    last.span.end = end
                }
                _ => tokens.push(Token { terminal, span: at..end }),
            }
            at = end;
        }
        tokens
    }

    fn skip_length(&self, input: &str, at: usize) -> usize {
        self.skipped.iter().map(|matcher| matcher.length(input, at)).max().unwrap_or(0)
    }

    /// On a tie a keyword beats a pattern, and a pattern beats both a later one and the name of a pattern.
    fn longest(&self, input: &str, at: usize) -> (usize, Option<TerminalId>) {
        let word =
            self.lengths.iter().find_map(|&length| Some((length, *self.words.get(input.get(at..at + length)?)?)));
        let word = word.map(|(length, terminal)| {
            ((length, if self.patterns.iter().any(|(own, _)| *own == terminal) { 0 } else { 2 }), terminal)
        });
        let patterns =
            self.patterns.iter().rev().map(|(terminal, matcher)| ((matcher.length(input, at), 1), *terminal));
        let best = patterns.chain(word).filter(|((length, _), _)| *length > 0).max_by_key(|(rank, _)| *rank);
        best.map_or((0, None), |((length, _), terminal)| (length, Some(terminal)))
    }
}
