//! The second look at a file: what each rule shows of the notation. It is kept per rule, so an edit redoes one.

use smallvec::SmallVec;

use super::notation::{Frame, Notation};
use super::operators::{Bracketed, bracket_pairs, is_attached_quantifier, is_count, is_operand, significant, touches};
use super::scan::{Raw, RawKind};
use super::{body, compact, empty, head};
use crate::syntax::pieces::Read;
use crate::syntax::source::{Source, is_space};
use crate::text::line_end;

#[derive(Clone, Copy)]
pub enum Clue {
    Rule,
    Quoted,
    QuotedPunctuation,
    /// Quoted text that neither starts nor ends with a space.
    TightQuote,
    /// A sign that no notation uses as an operator in that place.
    BareSign,
    /// A token named like `LPAREN`.
    NamedPunctuation,
    /// `x*` or `(…)?`.
    AttachedQuantifier,
    /// `( )` with `|` inside or a quantifier after.
    ClearParentheses,
    /// `( x )` with neither.
    PlainParentheses,
    ClearBrackets,
    ClearBraces,
    /// `{ }` with `*` after.
    QuantifiedBraces,
    Unbalanced,
    Comma,
    /// Two symbols with nothing but space between them.
    Neighbours,
    /// Two words with nothing but space between them.
    WordGap,
    EndsWithSemicolon,
    EndsWithDot,
    EndsWithComma,
    InnerSemicolon,
    /// The last sign has a line to itself.
    EndOnOwnLine,
    HasPipe,
    /// A `|` outside brackets.
    HasOuterPipe,
    HasDoublePipe,
    HasSlash,
    StartsWithPipe,
    /// Some line of the rule starts with `|`.
    PipeStartsLine,
    /// The first alternative and at least one more are on lines that start with `|`.
    PipeStartsEveryLine,
    /// Several lines, all below the head.
    Stacked,
    /// The same with a line that starts with the rule's own name, which no sequence could end.
    StackedAndRecursive,
    BlankAlternative,
    /// `; words`, set well apart from what is before it.
    SemicolonRemark,
    HashRemark,
}

#[derive(Clone, PartialEq)]
pub struct Tally([u32; Clue::HashRemark as usize + 1]);

impl Default for Tally {
    fn default() -> Tally {
        Tally([0; _])
    }
}

impl Tally {
    pub fn of(&self, clue: Clue) -> u32 {
        self.0[clue as usize]
    }

    pub fn has(&self, clue: Clue) -> bool {
        self.of(clue) > 0
    }

    pub fn add_all(&mut self, other: &Tally) {
        self.0.iter_mut().zip(other.0).for_each(|(own, more)| *own += more);
    }

    fn note(&mut self, clue: Clue, seen: bool) {
        self.0[clue as usize] += u32::from(seen);
    }
}

#[derive(Default, PartialEq)]
pub struct Evidence {
    /// Empty for a `%token` line.
    pub name: Box<str>,
    pub tally: Tally,
    /// The words of a rule with a one-letter name, and hyphenated words of any.
    pub words: Words,
    /// The first few symbols of the right side that are not bare signs.
    pub first_names: Words,
    pub markers: Vec<empty::Sighting>,
    /// How an unindented line right below the rule starts.
    pub stray: Option<Box<str>>,
}

/// Tokens in one allocation, a line each.
#[derive(Default, PartialEq)]
pub struct Words(Box<str>);

impl Words {
    fn of<'a>(words: impl Iterator<Item = &'a str>) -> Words {
        Words(words.collect::<SmallVec<[&str; 16]>>().join("\n").into())
    }

    pub fn iter(&self) -> impl Iterator<Item = &str> {
        self.0.split_terminator('\n')
    }
}

/// The notation to scan by while the real one is not known.
pub fn provisional(frame: &Frame) -> Notation {
    Notation {
        frame: frame.clone(),
        terminator: Some(';'),
        trailing_hash_comments: frame.hash_comments,
        ..Notation::default()
    }
}

/// Reads the rule or other line at `at`, and the white space after it. The state is the line's indentation.
pub fn read(source: &Source, at: usize, indent: u32, notation: &Notation) -> Read<Option<Box<Evidence>>> {
    let mut seen = at;
    let (value, end) = match head::at(source, at, Some(&notation.frame), &mut seen) {
        Some(head) => {
            let body = body::read(source, &head, indent, notation);
            seen = seen.max(body.seen);
            // Without an end mark after all, unindented lines below the rule were no part of it.
            let is_ended = body.tokens.last().is_some_and(|last| last.is_any_of(";."));
            let flush = flush_line(&body.tokens, indent).filter(|_| !is_ended);
            let own = &body.tokens[..flush.map_or(body.tokens.len(), |first| {
                body.tokens[..first].iter().rposition(|token| !token.is_trivia()).map_or(0, |last| last + 1)
            })];
            let mut evidence = gather(&source.text[head.name.clone()], own, notation);
            evidence.stray = flush
                .map(|first| body.tokens[first].clone())
                .or(body.stray)
                .filter(Raw::is_symbol)
                .map(|token| token.text.into());
            (Some(Box::new(evidence)), body.tokens.last().map_or(head.arrow.end, Raw::end))
        }
        None if source.char_at(at).is_some_and(is_space) => (None, at),
        None if source.from(at).starts_with("/*") || source.from(at).starts_with("(*") => {
            let end = source.block_comment_end(at);
            seen = end.unwrap_or(source.text.len());
            (None, end.unwrap_or_else(|| line_end(source.text, at)))
        }
        None => {
            let line = &source.text[at..line_end(source.text, at)];
            let declared =
                line.strip_prefix("%token").map(|names| names.split(is_space).filter_map(empty::Sighting::as_terminal));
            (
                declared.map(|markers| Box::new(Evidence { markers: markers.collect(), ..Evidence::default() })),
                at + line.len(),
            )
        }
    };
    let next = source.skip(end, is_space);
    Read { value, end: next, seen, state: body::indentation(&source.text[end..next]) }
}

/// The provisional terminator lets a rule run on over unindented lines. This finds the first token of the first.
fn flush_line(tokens: &[Raw], indent: u32) -> Option<usize> {
    let starts_flush = |space: &Raw| space.breaks_line() && body::indentation(space.text) <= indent;
    let mut last: Option<&Raw> = None;
    (0..tokens.len()).filter(|&index| !tokens[index].is_trivia()).find(|&index| {
        let after_pipe = last.replace(&tokens[index]).is_some_and(|last| last.is_any_of("|"));
        !after_pipe && tokens[index].is_symbol() && index > 0 && starts_flush(&tokens[index - 1])
    })
}

fn gather(name: &str, all: &[Raw], notation: &Notation) -> Evidence {
    let mut tokens = significant(all);
    let mut evidence = Evidence { name: name.into(), ..Evidence::default() };
    let tally = &mut evidence.tally;
    tally.note(Clue::Rule, true);

    note_lines(name, all, tally);
    tally.note(Clue::SemicolonRemark, all.windows(4).any(is_semicolon_remark));
    if let Some(remark) = hash_remark(&tokens).filter(|_| !notation.trailing_hash_comments) {
        tally.note(Clue::HashRemark, true);
        tokens.truncate(remark);
    }
    let is_dashes = |pair: &[&Raw]| pair.iter().all(|dash| dash.is_any_of("-")) && touches(pair[0], pair[1]);
    let dashes = tokens
        .windows(2)
        .position(is_dashes)
        .filter(|&at| tokens[..at].iter().any(|token| token.kind == RawKind::Quoted));
    tokens.truncate(dashes.unwrap_or(tokens.len()));
    let last = tokens.last().and_then(|token| token.sign());
    let is_ellipsis = tokens.len() > 1 && tokens[tokens.len() - 2].is_any_of(".");
    tally.note(Clue::EndsWithSemicolon, last == Some(';'));
    tally.note(Clue::EndsWithDot, last == Some('.') && !is_ellipsis);
    tally.note(Clue::EndsWithComma, last == Some(','));
    if matches!(last, Some(';' | '.' | ',')) {
        tally.note(Clue::EndOnOwnLine, all.len() > 1 && all[all.len() - 2].breaks_line());
        tokens.pop();
    }
    note_tokens(&tokens, tally);
    note_brackets(&tokens, tally);
    note_separators(&tokens, tally);
    // In `stmt -> ;` the sign may be the whole alternative.
    tally.note(
        Clue::BlankAlternative,
        tokens.last().is_none_or(|token| token.is_any_of("|")) && !matches!(last, Some(';' | '.' | ',')),
    );

    let words = tokens.iter().filter(|token| token.kind == RawKind::Word).map(|token| token.text);
    let is_letter = compact::is_one_letter(name);
    evidence.words = Words::of(words.filter(|word| is_letter || word.contains('-')));
    let names = tokens.iter().filter(|token| token.is_symbol());
    evidence.first_names = Words::of(names.take(4).map(|token| token.text));
    evidence.markers = empty::sightings(name, &tokens);
    evidence
}

fn note_lines(name: &str, all: &[Raw], tally: &mut Tally) {
    let mut lines = all.split(Raw::breaks_line).map(|line| line.iter().filter(|token| !token.is_trivia()));
    let beside_head: SmallVec<[&str; 2]> = lines.next().into_iter().flatten().take(2).map(|token| token.text).collect();
    let firsts: SmallVec<[&Raw; 16]> = lines.filter_map(|mut line| line.next()).collect();
    let is_end = |first: &&&Raw| first.is_any_of(";.)");
    let count = firsts.len() - firsts.iter().rev().take_while(is_end).count();
    let pipes = firsts.iter().filter(|first| first.is_any_of("|")).count();
    let is_stacked = beside_head.is_empty() && count > 1;
    tally.note(Clue::Stacked, is_stacked);
    tally.note(Clue::StackedAndRecursive, is_stacked && firsts.iter().any(|first| first.text == name));
    tally.note(Clue::PipeStartsLine, pipes > 0);
    tally.note(
        Clue::PipeStartsEveryLine,
        matches!(beside_head[..], [] | ["("]) && pipes > 1 && firsts[0].is_any_of("|"),
    );
}

fn is_semicolon_remark(tokens: &[Raw]) -> bool {
    let [gap, sign, space, word] = tokens else { return false };
    sign.is_any_of(";")
        && (gap.kind == RawKind::Space && gap.text != " " && !gap.breaks_line())
        && space.text == " "
        && word.kind == RawKind::Word
}

/// Where `# some words` starts. In `S -> # E #` the sign is a terminal.
fn hash_remark(tokens: &[&Raw]) -> Option<usize> {
    let is_prose = |token: &&Raw| {
        token.kind == RawKind::Word && token.text.chars().filter(|letter| letter.is_lowercase()).count() > 1
    };
    let start = tokens.iter().position(|token| token.is_any_of("#"))?;
    let after = &tokens[start + 1..];
    let follows_end = start > 0 && tokens[start - 1].is_any_of(";") && !touches(tokens[start - 1], tokens[start]);
    let opening = if follows_end { 1 } else { 2 };
    (after.len() >= opening
        && after.iter().take(opening).all(is_prose)
        && !after.iter().any(|token| token.is_any_of("#")))
    .then_some(start)
}

fn note_tokens(tokens: &[&Raw], tally: &mut Tally) {
    for (index, token) in tokens.iter().enumerate() {
        let (before, after) = (index.checked_sub(1).map(|before| tokens[before]), tokens.get(index + 1).copied());
        let follows_operand = before.is_some_and(|before| is_operand(before) || before.is_any_of("?*+"));
        tally.note(Clue::Neighbours, token.is_symbol() && before.is_some_and(Raw::is_symbol));
        match (token.kind, token.sign()) {
            (RawKind::Quoted, _) => {
                let inside = super::unquoted(token.text);
                tally.note(Clue::TightQuote, inside.trim() == inside);
                tally.note(Clue::Quoted, !inside.is_empty());
                tally.note(Clue::QuotedPunctuation, inside.starts_with(|first: char| first.is_ascii_punctuation()));
            }
            (RawKind::Word, _) => {
                tally.note(Clue::WordGap, before.is_some_and(|before| before.kind == RawKind::Word));
                let has = |part: &str| {
                    token.text.as_bytes().windows(part.len()).any(|run| run.eq_ignore_ascii_case(part.as_bytes()))
                };
                tally.note(
                    Clue::NamedPunctuation,
                    ["lpar", "rpar", "_par", "brace", "bracket", "semi", "comma"].into_iter().any(has)
                        && !has("command"),
                );
            }
            (_, Some('*')) if index > 0 && is_count(tokens, index - 1) => {}
            (_, Some('?' | '*' | '+')) if is_attached_quantifier(tokens, index) => {
                tally.note(Clue::AttachedQuantifier, true)
            }
            (_, Some('?' | '*' | '+')) => {
                let is_infix = before.is_some_and(Raw::is_symbol)
                    && after.is_some_and(|after| after.is_symbol() && after.kind != RawKind::Quoted);
                tally.note(Clue::BareSign, !token.is_any_of("?") && (!follows_operand || is_infix));
            }
            (_, Some(',')) => tally.note(if follows_operand { Clue::Comma } else { Clue::BareSign }, true),
            (_, Some(';')) => {
                [Clue::InnerSemicolon, Clue::BareSign].into_iter().for_each(|clue| tally.note(clue, true))
            }
            (_, Some('|' | '(' | ')' | '[' | ']' | '{' | '}' | '.' | '…')) | (_, None) => {}
            (_, Some('-')) if [before, after].iter().all(|end| end.is_some_and(|end| end.kind == RawKind::Quoted)) => {}
            _ => tally
                .note(Clue::BareSign, before.is_none_or(|before| before.sign().is_none() || !touches(before, token))),
        }
    }
}

fn note_brackets(tokens: &[&Raw], tally: &mut Tally) {
    let (pairs, balanced) = bracket_pairs(tokens);
    tally.note(Clue::Unbalanced, !balanced);
    let clear_openers: Vec<usize> = pairs.iter().filter(|pair| pair.is_clear).map(|pair| pair.open).take(100).collect();
    for Bracketed { open, close, is_clear } in pairs {
        let inside = &tokens[open + 1..close];
        // `term { + term }`, `{ , id }` and `[ else stmt ]` are no program's brackets.
        let repeats_previous =
            open > 0 && inside.last().is_some_and(|last| last.is_symbol() && last.text == tokens[open - 1].text);
        let starts_mid_phrase =
            inside.first().is_some_and(|first| first.is_any_of(",;+-*/") || first.text.eq_ignore_ascii_case("else"));
        match tokens[open].sign() {
            Some('(') => tally.note(if is_clear { Clue::ClearParentheses } else { Clue::PlainParentheses }, true),
            Some('[') => {
                tally.note(Clue::ClearBrackets, is_clear || starts_mid_phrase || clear_openers.contains(&(open + 1)))
            }
            _ => {
                tally.note(Clue::ClearBraces, is_clear || starts_mid_phrase || repeats_previous);
                tally.note(
                    Clue::QuantifiedBraces,
                    close + 1 < tokens.len()
                        && tokens[close + 1].is_any_of("*")
                        && is_attached_quantifier(tokens, close + 1),
                );
            }
        }
    }
}

fn note_separators(tokens: &[&Raw], tally: &mut Tally) {
    let runs = || tokens.chunk_by(|one, other| one.is_any_of("|") && other.is_any_of("|") && touches(one, other));
    let pipes = |length: usize| runs().any(|run| run.len() == length && run[0].is_any_of("|"));
    let mut depth = 0;
    let is_outer_pipe = |token: &&Raw| {
        depth += i32::from(token.is_any_of("([{")) - i32::from(token.is_any_of(")]}"));
        depth <= 0 && token.is_any_of("|")
    };
    tally.note(Clue::HasPipe, pipes(1));
    tally.note(Clue::HasOuterPipe, tokens.iter().any(is_outer_pipe));
    tally.note(Clue::HasDoublePipe, pipes(2));
    tally.note(Clue::HasSlash, tokens.iter().any(|token| token.is_any_of("/")));
    tally.note(Clue::StartsWithPipe, tokens.first().is_some_and(|first| first.is_any_of("|")));
}
