//! `grammar-ls: allow CODE` in a comment accepts a finding on one rule.

use rustc_hash::FxHashSet;

use crate::document::Snapshot;
use crate::finding::{Code, Finding};
use crate::lower::NameId;
use crate::syntax::{Kind, Node, NodeExt, Spanned, Token};
use crate::text::{is_line_break, line_end};

pub const MARKER: &str = "grammar-ls: allow";

/// What a comment speaks for: all definitions of a rule, or one other item by its offset.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Subject {
    Rule(NameId),
    Item(usize),
}

pub fn apply(snapshot: &Snapshot, findings: &mut Vec<Finding>) {
    let root = snapshot.parse.root();
    let mut allowed: FxHashSet<(Subject, Code)> = FxHashSet::default();
    for at in memchr::memmem::find_iter(snapshot.text.as_bytes(), MARKER) {
        let Some(comment) = root.token_at(at).filter(|token| token.kind() == Kind::Comment) else { continue };
        let start = at + MARKER.len();
        let list = &snapshot.text[start..line_end(&snapshot.text, start).min(comment.span().end)];
        let words = list.split([' ', '\t', ',']).filter(|word| !word.is_empty());
        let words = words.map(|word| word.trim_end_matches(['*', '/', ')', ':']));
        for (index, word) in words.enumerate() {
            match Code::named(word) {
                Ok(code) => allowed.extend(commented_node(&comment).map(|node| (subject(snapshot, &node), code))),
                // A reason may follow the codes.
                Err(_) if index > 0 => break,
                Err(complaint) => {
                    findings.push(Finding::warning(
                        Code::UnknownDirective,
                        at..start + list.trim_end().len(),
                        complaint,
                    ));
                    break;
                }
            }
        }
    }
    if allowed.is_empty() {
        return;
    }
    findings.retain(|finding| {
        let holders = root.token_at(finding.span.start).into_iter().flat_map(|token| token.parent_ancestors());
        !holders.filter(is_item).any(|node| allowed.contains(&(subject(snapshot, &node), finding.code())))
    });
}

fn is_item(node: &Node) -> bool {
    matches!(node.kind(), Kind::Rule | Kind::Directive | Kind::Prose)
}

fn subject(snapshot: &Snapshot, node: &Node) -> Subject {
    match snapshot.defined_by(node) {
        Some(name) if node.kind() == Kind::Rule => Subject::Rule(name),
        _ => Subject::Item(node.span().start),
    }
}

/// The rule that a comment is in, else the item before it on its line, else the next.
fn commented_node(comment: &Token) -> Option<Node> {
    let parent = comment.parent()?;
    let inside = parent.ancestors().find(|node| node.kind() == Kind::Rule);
    let earlier = std::iter::successors(comment.prev_sibling_or_token(), |element| element.prev_sibling_or_token());
    let on_line =
        earlier.take_while(|element| element.as_token().is_none_or(|token| !token.text().contains(is_line_break)));
    let later = std::iter::successors(comment.next_sibling_or_token(), |element| element.next_sibling_or_token());
    let neighbour = || on_line.chain(later).find_map(|element| element.into_node().filter(is_item));
    inside.or_else(neighbour).or(Some(parent).filter(is_item))
}
