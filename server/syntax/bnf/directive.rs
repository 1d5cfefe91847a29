//! Directives: lines that start with `%`, and the same in a comment after `grammar-ls:`.

use super::asides::MARKER;
use super::classify::Lexeme;
use super::notation::{Notation, Switch};
use super::raw::{self, Context, RawKind};
use super::{head, literal, rule, scan};
use crate::syntax::builder::Builder;
use crate::syntax::source::{Source, is_blank, is_name_character, is_space};
use crate::syntax::{Kind, Node, NodeExt};
use crate::text::{Span, is_line_break, line_end, next_line};

/// Each directive with what it does.
pub const DIRECTIVES: &[(&str, &str)] = &[
    ("%start", "names the start symbol"),
    ("%token", "declares terminals; `%token NUM /[0-9]+/` also says how one is spelled"),
    ("%skip", "text to skip between tokens, such as `%skip /\\s+/`"),
    ("%left", "operators that group to the left; later lines bind tighter"),
    ("%right", "operators that group to the right; later lines bind tighter"),
    ("%nonassoc", "operators that do not chain; later lines bind tighter"),
    ("%precedence", "a precedence level without associativity"),
    ("%parser", "keeps only the findings that matter for one kind of parser"),
    ("%notation", "overrides how the file is read"),
    ("%accept", "a test: input that the grammar must accept"),
    ("%reject", "a test: input that the grammar must reject"),
];

/// Whether a directive starts `text`. ABNF's `%x20` and `%s"a"` are none.
pub fn starts(text: &str) -> bool {
    let Some(rest) = text.strip_prefix('%') else { return false };
    let word = rest.split(|character: char| !character.is_ascii_alphabetic()).next().unwrap_or_default();
    let is_number = word.starts_with(['x', 'X']) && word[1..].chars().all(|digit| digit.is_ascii_hexdigit());
    word.len() > 1 && !is_number && !["prec", "empty"].contains(&word)
}

/// Where the directives in a comment start.
pub fn in_comment(comment: &str) -> impl Iterator<Item = usize> {
    let after_markers =
        comment.match_indices(MARKER).map(|(at, _)| comment[at + MARKER.len()..].trim_start_matches(is_blank));
    after_markers.filter(|rest| starts(rest)).map(|rest| comment.len() - rest.len())
}

/// The words after `%notation`.
pub fn notation_words(line: &str) -> impl Iterator<Item = &str> {
    let ends_words = |word: &&str| ["//", "/*", "#", "*/", "*)", "-->"].iter().any(|sign| word.starts_with(sign));
    line.split(is_space).filter(|word| !word.is_empty()).take_while(move |word| !ends_words(word))
}

/// The directives of a file. Those after the first in one comment are inside its node.
pub fn all(root: &Node) -> impl Iterator<Item = Node> + use<> {
    root.nodes(Kind::Directive).flat_map(|first| std::iter::once(first.clone()).chain(first.nodes(Kind::Directive)))
}

pub fn read(source: &Source, at: usize, notation: &Notation, seen: &mut usize) -> Vec<Lexeme> {
    let mut reader = Reader { source, notation, at, lexemes: Vec::new(), seen };
    reader.directive();
    reader.lexemes
}

/// The lexemes of a comment that holds directives. Each ends with its line, or with the comment.
pub fn read_comment(source: &Source, comment: Span, notation: &Notation) -> Vec<Lexeme> {
    let text = &source.text[comment.clone()];
    let closer = [("/*", "*/"), ("(*", "*)"), ("<!--", "-->")].into_iter().find(|(opener, _)| text.starts_with(opener));
    let inside_end = comment.end - closer.map_or(0, |(_, closer)| closer.len());
    let mut lexemes: Vec<Lexeme> = Vec::new();
    let mut done = comment.start;
    for start in in_comment(text).map(|offset| comment.start + offset) {
        if start < done {
            continue;
        }
        lexemes.push(Lexeme { kind: Kind::Comment, span: done..start, is_clear: false });
        let line = Source::new(&source.text[..line_end(source.text, start).min(inside_end)]);
        lexemes.extend(read(&line, start, notation, &mut 0));
        done = lexemes.last().map_or(start, |last| last.span.end);
    }
    lexemes.push(Lexeme { kind: Kind::Comment, span: done..comment.end, is_clear: false });
    lexemes
}

pub fn parse(tree: &mut Builder, lexemes: &[Lexeme]) {
    let (mut keywords, mut has_symbols) = (0, true);
    for Lexeme { kind, span, .. } in lexemes {
        let text = &tree.text[span.clone()];
        if *kind == Kind::Keyword {
            (keywords, has_symbols) = (keywords + 1, text != "%notation");
            if keywords > 2 {
                tree.close();
            }
            if keywords > 1 {
                tree.open(Kind::Directive);
            }
        }
        match kind {
            Kind::Name | Kind::Literal | Kind::Punctuation if has_symbols => tree.leaf(Kind::Symbol, *kind, span.end),
            Kind::Error => {
                tree.error(span.clone(), rule::complaint(text, Kind::Error));
                tree.leaf(Kind::Error, Kind::Text, span.end);
            }
            _ => tree.token(*kind, span.end),
        }
    }
    if keywords > 1 {
        tree.close();
    }
}

struct Reader<'a> {
    source: &'a Source<'a>,
    notation: &'a Notation,
    at: usize,
    lexemes: Vec<Lexeme>,
    seen: &'a mut usize,
}

impl Reader<'_> {
    fn take(&mut self, kind: Kind, end: usize) {
        if end > self.at {
            self.lexemes.push(Lexeme { kind, span: self.at..end, is_clear: false });
            self.at = end;
        }
    }

    fn directive(&mut self) {
        let source = self.source;
        let end = source.skip(self.at + 1, |character| is_name_character(character) || character == '-');
        let keyword = &source.text[self.at..end];
        self.take(Kind::Keyword, end);
        if keyword == "%notation" {
            for word in notation_words(&source.text[end..line_end(source.text, end)]) {
                self.take(Kind::Whitespace, source.skip(self.at, is_space));
                self.take(Kind::Name, self.at + word.len());
            }
        } else if DIRECTIVES.iter().any(|(known, _)| *known == keyword) {
            self.arguments(keyword);
            while let Some(next) = self.continuation(false) {
                self.take(Kind::Whitespace, next);
                self.arguments(keyword);
            }
        } else {
            self.take(Kind::Text, line_end(source.text, self.at));
            while let Some(next) = self.continuation(true) {
                self.take(Kind::Text, line_end(source.text, next));
            }
        }
    }

    /// Where the next line's text starts, if it is indented and so goes on with this directive.
    fn continuation(&mut self, in_braces: bool) -> Option<usize> {
        let source = self.source;
        source.char_at(source.skip(self.at, is_blank)).filter(|&next| is_line_break(next))?;
        let line = next_line(source.text, self.at);
        let start = source.skip(line, is_blank);
        *self.seen = start.max(*self.seen);
        let is_head = head::at(source, start, 0, self.notation, self.seen).is_some();
        let rest = source.from(start);
        let is_other = is_head || starts(rest) || rest.is_empty() || rest.starts_with(['\n', '\r', '#', '/', ';']);
        (!is_other && (start > line || (in_braces && rest.starts_with('}')))).then_some(start)
    }

    fn arguments(&mut self, keyword: &str) {
        let source = self.source;
        // Signs are terminals here, and a test's input has escapes whatever the rules have.
        let mut notation = Notation { names: self.notation.names.clone(), ..Notation::default() };
        let is_input = matches!(keyword, "%accept" | "%reject" | "%skip");
        notation.switches.set(Switch::LiteralProse, true);
        notation.switches.set(Switch::NoEscapes, self.notation.has(Switch::NoEscapes) && !is_input);
        let comments = [Switch::HashComments, Switch::SemicolonComments];
        for switch in comments.into_iter().chain([Switch::LongNames, Switch::HyphenIsMinus]) {
            notation.switches.set(switch, self.notation.has(switch));
        }
        notation.switches.set(Switch::Commas, self.notation.has_phrases() && keyword == "%start");
        loop {
            let start = source.skip(self.at, is_blank);
            if source.char_at(start).is_none_or(is_line_break) {
                return;
            }
            // `%left # x` is rarer than a remark.
            let is_hash_remark = source.from(start).starts_with("# ") && !raw::ends_line(source, start + 1);
            let context = Context { after_space: start > self.at, ..Context::default() };
            let token = scan::token(source, start, &notation, context, self.seen);
            let ends_line = raw::ends_line(source, token.end());
            if (token.kind == RawKind::Comment && ends_line) || (is_hash_remark && context.after_space) {
                return;
            }
            self.take(Kind::Whitespace, start);
            let has_patterns = matches!(keyword, "%token" | "%skip");
            let opens_pattern = token.is_any_of("/") && source.char_at(token.end()).is_some_and(|next| !is_space(next));
            let is_glued = |sign: char| sign.is_ascii_punctuation() && !"'\",;_".contains(sign);
            match token.kind {
                RawKind::Comment => self.take(Kind::Comment, token.end()),
                RawKind::Word | RawKind::Angled => self.take(Kind::Name, token.end()),
                RawKind::Quoted => self.take(Kind::Literal, token.end()),
                RawKind::Unclosed => self.take(Kind::Error, token.end()),
                _ if has_patterns && opens_pattern => match literal::regex_end(source, start) {
                    Some(end) => self.take(Kind::Pattern, end),
                    None => self.take(Kind::Error, line_end(source.text, start)),
                },
                _ if token.is_any_of(",") && !context.after_space => self.take(Kind::Sign, token.end()),
                _ if token.is_any_of(";") && ends_line && self.notation.end == Some(";") => {
                    self.take(Kind::Terminator, token.end())
                }
                RawKind::Sign => self.take(Kind::Punctuation, source.skip(token.end(), is_glued)),
                _ => self.take(Kind::Punctuation, token.end()),
            }
        }
    }
}
