//! Telling a file in some other format from a grammar that is only half typed.

use rustc_hash::FxHashSet;

use super::evidence::{Clue, Evidence};
use super::frame::Line;
use super::head;
use super::notation::Frame;
use crate::syntax::pieces::Pieces;

/// What the file seems to be, if it is not BNF.
pub fn recognise(text: &str, lines: &Pieces<Line>, frame: &Frame, rules: &[&Evidence]) -> Option<&'static str> {
    let is_content = |line: &Line| matches!(line, Line::Other { .. } | Line::Head(_));
    let (start, _) = lines.iter().find(|(_, line)| is_content(line))?;
    let content = text[start..].trim_start();
    let first_line = content.lines().next().unwrap_or_default().trim_end();
    let rules: Vec<&Evidence> = rules.iter().copied().filter(|rule| rule.tally.has(Clue::Rule)).collect();
    let other_lines = lines.values().filter(|line| is_content(line)).count().saturating_sub(rules.len());
    let is_weak = rules.is_empty() || head::is_weak(frame.arrows[0]);

    let after_bracket = content.strip_prefix(['{', '[']).map(str::trim_start);
    if is_weak && after_bracket.is_some_and(|rest| rest.starts_with(['"', '{', '[', '}', ']'])) {
        return Some("JSON");
    }
    if content.starts_with("<?xml") || content.starts_with("<!") {
        return Some("XML or HTML");
    }
    if !is_weak {
        return None;
    }
    let opens_block = |name: &str| {
        name.split("<:").all(|part| part.trim().chars().all(char::is_alphanumeric) && !part.trim().is_empty())
    };
    if frame.arrows[0] == "=" && first_line.strip_suffix('{').is_some_and(opens_block) && text.trim_end().ends_with('}')
    {
        return Some("an Ohm grammar");
    }
    if content.contains(" :: ") && content.contains("::=") {
        return Some("an Ott definition");
    }
    if rules.is_empty() && first_line.starts_with('(') && first_line.len() > 8 {
        return Some("s-expressions");
    }
    let names: FxHashSet<&str> = rules.iter().map(|rule| &*rule.name).collect();
    let is_peg = match frame.arrows[0] {
        "<-" | "←" => names.len() == rules.len() && !rules.iter().any(|rule| rule.tally.has(Clue::HasPipe)),
        _ => rules.len() < other_lines && content.contains(" <- "),
    };
    if is_peg {
        return Some("a parsing expression grammar");
    }
    // Settings and programs have `name = value` lines too, but theirs offer no choice and do not name each other.
    let is_grammatical = |rule: &&&Evidence| {
        let mentions = |symbol: &str| {
            names.contains(symbol)
                || (rule.name.len() == 1
                    && symbol.contains(|letter: char| names.contains(&*letter.encode_utf8(&mut [0; 4]))))
        };
        rule.tally.has(Clue::HasPipe) || rule.first_names.iter().any(mentions)
    };
    let grammatical = rules.iter().filter(is_grammatical).count();
    let is_mostly_loose =
        lines.values().filter(|line| **line == Line::Other { indented: false }).count() > 6 * rules.len() + 2;
    let is_recursive_choice =
        |rule: &&Evidence| rule.tally.has(Clue::HasPipe) && rule.first_names.iter().any(|name| *name == *rule.name);
    let is_clear = !rules.is_empty() && rules.iter().all(is_recursive_choice);
    ((is_mostly_loose && !is_clear)
        || (rules.is_empty() && other_lines > 2)
        || (names.len() > 4 && 8 * grammatical < rules.len()))
    .then_some("some other format")
}
