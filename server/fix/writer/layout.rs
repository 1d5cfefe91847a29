//! How one rule is laid out, copied so that its replacement and its new neighbours look the same.

use unicode_width::UnicodeWidthStr;

use super::conventions::Conventions;
use crate::dialect;
use crate::document::Snapshot;
use crate::document::definitions::statement;
use crate::lower::Usage;
use crate::syntax::{Kind, Node, NodeExt, Spanned};
use crate::text::{Span, is_line_break, line_breaks, line_start};

/// A rule that would be wider than this on one line gets a line for each alternative.
const WIDEST: usize = 100;

/// An alternative ready to be laid out.
#[derive(Default)]
pub struct Line {
    pub text: String,
    pub comments_above: Vec<String>,
    pub comments_after: Vec<String>,
}

pub struct Layout<'a> {
    line_break: &'a str,
    indent: String,
    /// From the start of the rule to the end of its arrow, as it stands.
    head: &'a str,
    /// The `#` that some files put before every rule.
    prefix: &'a str,
    name: String,
    before_arrow: String,
    arrow: &'a str,
    after_arrow: String,
    choice: Choice,
    ending: String,
    blank_line_between: bool,
}

#[derive(Clone)]
enum Choice {
    RepeatedHead,
    /// A sign with the white space round it. If `aligned_to` is set, a new line's indentation suits an arrow there.
    Separated {
        before: String,
        sign: String,
        after: String,
        aligned_to: Option<usize>,
    },
}

impl<'a> Layout<'a> {
    pub fn of(snapshot: &'a Snapshot, definitions: &[Node], conventions: &Conventions<'a>) -> Option<Layout<'a>> {
        let reader = Reader { text: &snapshot.text, line_break: conventions.line_break };
        let (text, rule) = (reader.text, definitions.first()?);
        let (name, arrow) = (rule.name()?, arrow(rule)?);
        let choice = match definitions.iter().find_map(|node| reader.choice(node)) {
            Some(own) => own,
            None if definitions.len() > 1 && !is_published(snapshot) => Choice::RepeatedHead,
            None => reader.usual_choice(snapshot, rule, &arrow),
        };
        let first = rule.node(Kind::Alternative)?;
        let after_arrow = match (&choice, first.span().is_empty()) {
            (_, false) => reader.space_before(first.span().start),
            (Choice::Separated { before, after, aligned_to: None, .. }, true)
                if before.contains(is_line_break) && !reader.is_line_start(arrow.start) =>
            {
                format!("{before} {after}")
            }
            _ => if text[arrow.end..].starts_with(char::is_whitespace) || text[..arrow.start].ends_with(' ') {
                " "
            } else {
                ""
            }
            .to_owned(),
        };
        let terminator = rule.tokens().filter(|token| matches!(token.kind(), Kind::Terminator | Kind::Close)).last();
        let whole = statement(rule).span();
        let line = &text[line_start(text, whole.start)..whole.start];
        let is_set_apart = |space: &str| line_breaks(space) > 1;
        let after = &text[whole.end..text.len() - text[whole.end..].trim_start().len()];
        Some(Layout {
            line_break: conventions.line_break,
            indent: line[..line.len() - line.trim_start().len()].to_owned(),
            head: &text[rule.span().start..arrow.end],
            prefix: Some(&text[rule.span().start..name.span().start])
                .filter(|prefix| prefix.starts_with(['#', '•']))
                .unwrap_or(""),
            name: name.text().to_owned(),
            before_arrow: reader.space_before(arrow.start),
            // ABNF's `=/` only adds to a rule.
            arrow: if &text[arrow.clone()] == "=/" { "=" } else { &text[arrow] },
            after_arrow,
            ending: terminator.map(|token| reader.space_before(token.span().start) + token.text()).unwrap_or_default(),
            blank_line_between: match whole.end + after.len() == text.len() {
                true => {
                    is_set_apart(&text[text[..whole.start].trim_end().len()..whole.start])
                        && rule.prev_sibling().is_some_and(|before| before.kind() == Kind::Rule)
                }
                false => is_set_apart(after) && !matches!(choice, Choice::RepeatedHead),
            } || (snapshot.dialect().layout == dialect::Layout::Paragraphs
                && line_breaks(&text[whole.clone()]) > 0),
            choice,
        })
    }

    pub fn new_line(&self) -> String {
        format!("{}{}", self.line_break, self.indent)
    }

    pub fn between_rules(&self) -> String {
        format!("{}{}", if self.blank_line_between { self.line_break } else { "" }, self.new_line())
    }

    pub fn has_line_per_alternative(&self) -> bool {
        match &self.choice {
            Choice::RepeatedHead => true,
            Choice::Separated { before, after, .. } => before.contains(is_line_break) || after.contains(is_line_break),
        }
    }

    /// The head of a rule called `name`. Arrows that are lined up stay so.
    fn head_for(&self, name: &str) -> String {
        let is_padded = self.before_arrow.len() > 1 && self.before_arrow.chars().all(|space| space == ' ');
        let padding = || " ".repeat((self.name.width() + self.before_arrow.len()).saturating_sub(name.width()).max(1));
        format!("{}{name}{}{}", self.prefix, if is_padded { padding() } else { self.before_arrow.clone() }, self.arrow)
    }

    /// The text of the rule itself, or of a new one called `name`.
    pub fn rule(&self, name: Option<&str>, lines: &[Line]) -> String {
        let head = name.map_or_else(|| self.head.to_owned(), |name| self.head_for(name));
        let column = self.indent.width() + head.rsplit(is_line_break).next().unwrap_or_default().width();
        let Choice::Separated { before, sign, after, aligned_to } = &self.choice else {
            let again = self.head_for(name.unwrap_or(&self.name));
            let heads = std::iter::once(&head).chain(std::iter::repeat(&again));
            return itertools::join(
                heads
                    .zip(lines)
                    .map(|(head, line)| self.separated(head, std::slice::from_ref(line), ["", "", "", &self.ending])),
                &self.new_line(),
            );
        };
        let realign = |space: &str| match *aligned_to {
            Some(old) if space.contains(is_line_break) => format!(
                "{}{}",
                self.line_break,
                " ".repeat((space.len() - self.line_break.len() + column).saturating_sub(old))
            ),
            _ => space.to_owned(),
        };
        // A `;` under the bars stays under them.
        let ending =
            match self.ending.strip_prefix(before.as_str()).filter(|rest| !rest.starts_with(char::is_whitespace)) {
                Some(terminator) => realign(before) + terminator,
                None => self.ending.clone(),
            };
        let text = self.separated(&head, lines, [&realign(before), sign, &realign(after), &ending]);
        let has_block =
            lines.iter().rev().skip(1).any(|line| line.text.contains(is_line_break) && line.text.ends_with('}'));
        let fits = !has_block && text.lines().all(|line| line.width() <= WIDEST);
        if self.has_line_per_alternative() || fits || self.arrow == "{" {
            return text;
        }
        self.separated(
            &head,
            lines,
            [&format!("{}{}", self.line_break, " ".repeat(column.saturating_sub(1).max(1))), sign, " ", &self.ending],
        )
    }

    fn separated(&self, head: &str, lines: &[Line], [before, sign, after, ending]: [&str; 4]) -> String {
        let is_leading = before.contains(is_line_break);
        let above_head = lines.iter().take(1).flat_map(|line| &line.comments_above);
        let mut text: String = above_head.map(|comment| format!("{comment}{}", self.new_line())).collect();
        text += head;
        for (index, line) in lines.iter().enumerate() {
            let above = |space: &str| -> String {
                line.comments_above.iter().map(|comment| format!("{space}{comment}")).collect()
            };
            let lead = if index == 0 { &self.after_arrow } else { after };
            match index {
                0 => {}
                _ if is_leading => text += &format!("{}{before}{sign}", above(before)),
                _ => text += &above(after),
            }
            if !line.text.is_empty() {
                text += &format!("{lead}{}", line.text);
            }
            let remarks: String = line.comments_after.iter().map(|comment| format!(" {comment}")).collect();
            text += &match index + 1 == lines.len() {
                true if ending.contains(is_line_break) => remarks + ending,
                true if line.text.is_empty() && !ending.is_empty() && !ending.starts_with(' ') => {
                    format!("{lead}{ending}{remarks}")
                }
                true => format!("{ending}{remarks}"),
                false if is_leading => remarks,
                false => format!("{before}{sign}{remarks}"),
            };
        }
        text
    }
}

/// No published notation lets a head be repeated as it stands.
fn is_published(snapshot: &Snapshot) -> bool {
    snapshot.parse.notation().is_some_and(|notation| notation.standard.is_some())
}

/// The arrow, or Lezer's `{`, or else the end of the name.
fn arrow(rule: &Node) -> Option<Span> {
    let sign = rule.tokens().find(|token| matches!(token.kind(), Kind::Arrow | Kind::Open));
    sign.map(|token| token.span()).or_else(|| rule.name().map(|name| name.span().end..name.span().end))
}

struct Reader<'a> {
    text: &'a str,
    line_break: &'a str,
}

impl Reader<'_> {
    /// The white space that ends at `offset`, with at most one line break.
    fn space_before(&self, offset: usize) -> String {
        let space = &self.text[self.text[..offset].trim_end().len()..offset];
        space
            .rsplit_once(is_line_break)
            .map_or_else(|| space.to_owned(), |(_, indent)| format!("{}{indent}", self.line_break))
    }

    fn is_line_start(&self, offset: usize) -> bool {
        self.space_before(offset).contains(is_line_break)
    }

    fn column(&self, offset: usize) -> usize {
        self.text[line_start(self.text, offset)..offset].width()
    }

    /// How a definition separates its alternatives. If any has a line of its own, that is the way.
    fn choice(&self, rule: &Node) -> Option<Choice> {
        // A list after `one of` has no separators to copy.
        if rule
            .children_with_tokens()
            .any(|child| child.as_token().is_some_and(|token| token.text().contains("one of")))
        {
            return None;
        }
        let arrow = arrow(rule)?;
        let spacing = |alternative: Node| {
            let mut earlier =
                std::iter::successors(alternative.prev_sibling_or_token(), |element| element.prev_sibling_or_token());
            let pipe = earlier.find(|element| !element.kind().is_trivia()).and_then(|element| element.into_token());
            let before = pipe.as_ref().map(|pipe| self.space_before(pipe.span().start)).unwrap_or_default();
            let after = if alternative.span().is_empty() {
                if before.is_empty() { "" } else { " " }.to_owned()
            } else {
                self.space_before(alternative.span().start)
            };
            (before, pipe.map(|pipe| pipe.text().to_owned()).unwrap_or_default(), after)
        };
        let all: Vec<_> = rule.nodes(Kind::Alternative).skip(1).take(50).map(spacing).collect();
        let stacked =
            all.iter().find(|(before, _, after)| before.contains(is_line_break) || after.contains(is_line_break));
        let (before, sign, after) = stacked.or(all.first())?.clone();
        let broken = [&before, &after].into_iter().find_map(|space| space.strip_prefix(self.line_break));
        let first_is_on_head_line = rule
            .node(Kind::Alternative)
            .is_some_and(|first| first.span().is_empty() || !self.is_line_start(first.span().start));
        let is_aligned = broken
            .is_some_and(|indent| !indent.contains('\t') && indent.len() >= self.column(arrow.start).max(1))
            && first_is_on_head_line;
        let before = if before.contains(is_line_break) || before.len() < 2 { before } else { " ".to_owned() };
        Some(Choice::Separated { before, sign, after, aligned_to: is_aligned.then(|| self.column(arrow.end)) })
    }

    /// For a rule with one alternative: what the other rules do.
    fn usual_choice(&self, snapshot: &Snapshot, rule: &Node, arrow: &Span) -> Choice {
        let is_rule = |node: &Node| node.kind() == Kind::Rule;
        let near = |direction| rule.siblings(direction).take(100);
        let others = near(rowan::Direction::Prev).chain(near(rowan::Direction::Next)).filter(is_rule);
        if let Some(choice) = others.into_iter().find_map(|other| self.choice(&other)) {
            return choice;
        }
        let heads = snapshot.map().occurrences.iter().filter(|occurrence| occurrence.usage == Usage::Definition);
        let may_repeat_heads = snapshot.dialect().layout == dialect::Layout::Lines && !is_published(snapshot);
        if may_repeat_heads && heads.count() > snapshot.written().rules.len() {
            return Choice::RepeatedHead;
        }
        let space = if self.text[arrow.end..].starts_with(char::is_whitespace) { " " } else { "" };
        let [before, sign, after] =
            match snapshot.parse.notation().map_or(Some("|"), |notation| notation.separator.text()) {
                Some(sign) => [space, sign, space].map(str::to_owned),
                None => {
                    let first = rule.node(Kind::Alternative).map_or(arrow.end, |first| first.span().start);
                    [String::new(), String::new(), self.space_before(first)]
                }
            };
        Choice::Separated { before, sign, after, aligned_to: None }
    }
}
