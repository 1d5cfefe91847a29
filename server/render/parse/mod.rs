//! What a parser made of an input: the verdict, the errors, and the views that were asked for.

mod trace;

use itertools::Itertools;
use serde::Deserialize;

use super::html::{escape, sentence};
use super::outline::Outline;
use super::sheet::Sheet;
use super::{derivation, phrase, tree_svg, tree_text};
use crate::analysis::lr::Prepared;
use crate::grammar::{END, Tree};
use crate::interpret::{InputError, Method, Recovery, Repair, Run, Token};
use crate::limits;
use crate::text::{Lines, Position, Unit};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, clap::ValueEnum)]
#[serde(rename_all = "lowercase")]
pub enum View {
    /// Each step of the parser
    Trace,
    /// The parse tree
    Tree,
    /// The tree without single-child chains and brackets
    Ast,
    /// The leftmost derivation
    Leftmost,
    /// The rightmost derivation
    Rightmost,
}

pub struct Parsed<'a> {
    pub input: &'a str,
    pub tokens: Vec<Token>,
    pub method: Method,
    pub run: Run,
    /// The grammar as `report` gives it.
    pub plain: &'a Prepared,
    /// What the reader must know to trust the verdict.
    pub caveat: Option<String>,
}

enum Block {
    Table(Sheet),
    Picture(Outline),
    Lines(Vec<String>),
}

impl Parsed<'_> {
    pub fn is_accepted(&self) -> bool {
        !self.run.trees.is_empty()
    }

    pub fn token_text(&self, index: usize) -> String {
        self.tokens.get(index).map_or_else(
            || phrase::terminal(&self.run.grammar, END).to_owned(),
            |token| {
                let text = &self.input[token.span.clone()];
                if text.contains(char::is_control) || text.trim().is_empty() {
                    format!("{:?}", text.chars().take(60).collect::<String>())
                } else {
                    phrase::excerpt(text)
                }
            },
        )
    }

    /// Where each error is in the input.
    pub fn error_positions(&self) -> Vec<Position> {
        let lines = Lines::new(if self.run.errors.is_empty() { "" } else { self.input });
        let offset = |error: &InputError| {
            self.tokens.get(error.at).map_or(self.input.trim_end().len(), |token| token.span.start)
        };
        self.run.errors.iter().map(|error| lines.position(offset(error), Unit::Character)).collect()
    }

    pub fn complaint(&self, error: &InputError) -> String {
        const MOST_EXPECTED: usize = 20;
        let expected = phrase::ordered(error.expected.iter());
        let name = |&terminal: &_| {
            if terminal == crate::grammar::END {
                "the end of input".to_owned()
            } else {
                format!("`{}`", phrase::terminal(&self.run.grammar, terminal))
            }
        };
        let mut names: Vec<String> = expected.iter().take(MOST_EXPECTED).map(name).collect();
        names.extend((expected.len() > MOST_EXPECTED).then(|| format!("{} more", expected.len() - MOST_EXPECTED)));
        let expected = if names.is_empty() {
            "the grammar has no sentence that goes on from here".to_owned()
        } else {
            format!("expected {}", phrase::series(&names, "or"))
        };
        match self.tokens.get(error.at).map(|token| token.terminal) {
            None => format!("the input ends too early; {expected}"),
            Some(None) => format!("no terminal matches `{}`; {expected}", self.token_text(error.at)),
            Some(Some(_)) => format!("unexpected `{}`; {expected}", self.token_text(error.at)),
        }
    }

    pub fn recovery(&self, error: &InputError) -> String {
        let skipping = |skipped: usize| {
            if skipped == 0 { String::new() } else { format!(", skipping {}", crate::text::counted(skipped, "token")) }
        };
        let place = |index: usize| {
            if index == self.tokens.len() {
                "at the end".to_owned()
            } else {
                format!("before `{}` (token {})", self.token_text(index), index + 1)
            }
        };
        let describe = |repair: &Repair| match *repair {
            Repair::Insert { terminal, before } => {
                format!("insert `{}` {}", phrase::terminal(&self.run.grammar, terminal), place(before))
            }
            Repair::Delete(index) => format!("delete `{}` (token {})", self.token_text(index), index + 1),
        };
        match &error.recovery {
            Recovery::None if self.run.errors.len() == limits::INPUT_ERRORS => {
                format!("stopped at the limit of {} errors", limits::INPUT_ERRORS)
            }
            Recovery::None => format!("stopped, since no repair of up to {} edits was found", limits::REPAIR_EDITS),
            Recovery::Synchronised { skipped } => format!("went on in panic mode{}", skipping(*skipped)),
            Recovery::ErrorProduction { skipped } => format!("went on by an `error` production{}", skipping(*skipped)),
            Recovery::Repaired(repairs) => format!("fewest edits: {}", repairs.iter().map(describe).join(", ")),
        }
    }

    fn verdict(&self) -> Vec<String> {
        let headline = match self.run.trees.len() {
            0 => "Rejected.",
            1 => "Accepted.",
            _ => "Accepted, but the input is ambiguous: it has at least two trees.",
        };
        let errors = self.run.errors.iter().zip(self.error_positions());
        let errors = errors.flat_map(|(error, at)| {
            [
                format!("{}:{}: {}", at.line + 1, at.column + 1, self.complaint(error)),
                format!("  {}", self.recovery(error)),
            ]
        });
        std::iter::once(headline.to_owned()).chain(self.caveat.clone()).chain(errors).collect()
    }

    /// A leaf has the text that it matched, unless its name says that already.
    fn outline(&self, tree: &Tree) -> Outline {
        Outline::new(&self.run.grammar, tree, None, |symbol, index| {
            let (name, text) = (phrase::symbol(&self.run.grammar, symbol), self.token_text(index));
            if name == text || name.get(1..name.len() - 1) == Some(&text) {
                name.to_owned()
            } else {
                format!("{name} {text}")
            }
        })
    }

    fn blocks(&self, views: &[View]) -> Vec<(String, Block)> {
        let mut blocks = Vec::new();
        for &view in views {
            if view == View::Trace {
                blocks.push(("Trace".to_owned(), Block::Table(trace::sheet(self))));
                continue;
            }
            for (index, tree) in self.run.trees.iter().enumerate() {
                let (title, block) = match view {
                    View::Ast => ("Abstract tree", Block::Picture(self.outline(tree).abstracted())),
                    View::Leftmost => {
                        ("Leftmost derivation", Block::Lines(derivation::forms(&self.run.grammar, tree, true)))
                    }
                    View::Rightmost => {
                        ("Rightmost derivation", Block::Lines(derivation::forms(&self.run.grammar, tree, false)))
                    }
                    _ => ("Parse tree", Block::Picture(self.outline(tree))),
                };
                blocks.push((
                    if self.run.trees.len() > 1 { format!("{title} {}", index + 1) } else { title.to_owned() },
                    block,
                ));
            }
        }
        blocks
    }

    pub fn text(&self, views: &[View]) -> String {
        let block = |(title, block): (String, Block)| match block {
            Block::Table(sheet) => format!("\n{title}\n\n{}", sheet.text()),
            Block::Picture(outline) => format!("\n{title}\n\n{}\n", tree_text::draw(&outline).join("\n")),
            Block::Lines(lines) => format!("\n{title}\n\n{}\n", lines.join("\n")),
        };
        self.verdict().into_iter().map(|line| line + "\n").chain(self.blocks(views).into_iter().map(block)).collect()
    }

    pub fn html(&self, views: &[View]) -> String {
        let figure = |(title, block): (String, Block)| {
            let body = match block {
                Block::Table(sheet) => sheet.html(),
                Block::Picture(outline) => tree_svg::draw(&outline),
                Block::Lines(lines) => format!("<pre>{}</pre>", escape(&lines.join("\n"))),
            };
            format!("<figure><figcaption>{title}</figcaption>{body}</figure>")
        };
        let (class, verdict) = (if self.is_accepted() { "yes" } else { "no" }, self.verdict());
        let details: String = verdict[1..].iter().map(|line| format!("<br>{}", sentence(line))).collect();
        format!(
            "<p><strong class=\"{class}\">{}</strong>{details}</p><div class=\"beside\">{}</div>",
            verdict[0],
            self.blocks(views).into_iter().map(figure).collect::<String>()
        )
    }
}
