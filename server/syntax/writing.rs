//! How a comment or a directive is added to a file.

use super::bnf::{self, Switch};
use super::{Format, Kind, NodeExt, Parse, Spanned};
use crate::text::{Edit, line_break, line_start};

impl Parse {
    /// `remark` as a comment on a line of its own, of the kind that the file has.
    pub fn comment(&self, remark: &str) -> String {
        let [opener, closer] = match &self.format {
            Format::Fixed(reader) => reader.comment,
            Format::Inferred(reading) => self.comment_signs(reading),
            _ => ["//", ""],
        };
        format!("{opener} {remark}{closer}")
    }

    fn comment_signs(&self, reading: &bnf::Reading) -> [&'static str; 2] {
        let notation = &reading.notation;
        let is_first_comment = |opener: &str| {
            let mut tokens = self.root().children_with_tokens().filter_map(|child| child.into_token());
            tokens.find(|token| token.kind() == Kind::Comment).is_some_and(|first| first.text().starts_with(opener))
        };
        match notation.standard {
            Some(standard) => standard.facts().comment,
            None if notation.has(Switch::Latex) => ["%", ""],
            None if reading.has_hash_comments => ["#", ""],
            None if notation.has(Switch::SemicolonComments) => [";", ""],
            None => [["(*", " *)"], ["/*", " */"], ["--", ""]]
                .into_iter()
                .find(|signs| is_first_comment(signs[0]))
                .unwrap_or(["//", ""]),
        }
    }

    /// The line that states `directive`. People feed BNF files to programs of their own, so one that has no bare
    /// directive yet gets it in a comment.
    pub fn declaration(&self, directive: &str) -> String {
        let is_bare = |node: super::Node| node.first_token().is_some_and(|first| first.kind() == Kind::Keyword);
        match self.reading().is_some() && !self.root().nodes(Kind::Directive).any(is_bare) {
            true => self.comment(&format!("{} {directive}", bnf::MARKER)),
            false => directive.to_owned(),
        }
    }

    /// Puts `directive` above the whole grammar.
    pub fn declaration_at_top(&self, text: &str, directive: &str) -> Edit {
        let mut children = self.root().children_with_tokens();
        let first = children.find(|child| {
            !matches!(child.kind(), Kind::Code | Kind::Whitespace) && !child.to_string().starts_with("<!--")
        });
        let first = first.map_or(0, |first| {
            first.as_node().map_or_else(|| first.text_range().start().into(), |node| node.span().start)
        });
        let start = line_start(text, first);
        Edit::insert(start, format!("{}{}{}", &text[start..first], self.declaration(directive), line_break(text)))
    }
}
