//! Names, numbers and literals that Bison cannot read.

use super::File;
use crate::finding::{Code, Finding};
use crate::lower::yacc::literal;
use crate::syntax::{Kind, NodeExt, Spanned, View};
use crate::text::Edit;

pub fn report(file: &File, found: &mut Vec<Finding>) {
    let is_ascii = file.text.is_ascii();
    for span in file.lowered.map.occurrences.iter().map(|own| &own.span) {
        let text = &file.text[span.clone()];
        if is_ascii && text.as_bytes().first().is_some_and(u8::is_ascii_alphabetic) {
            continue;
        }
        let error = |fault: &str| Finding::error(Code::InvalidToken, span.clone(), format!("`{text}` {fault}"));
        let inside = text.strip_prefix("_(").unwrap_or(text).strip_prefix(['\'', '"']);
        found.extend(match inside.map(bad_escape) {
            None => (!text.is_ascii()).then(|| error("cannot be a name: Bison's names are ASCII")),
            Some(Some(fault)) => Some(error(&fault)),
            Some(None) if !text.starts_with('\'') => None,
            Some(None) if text == "''" => Some(error("is empty, and a character literal is one character")),
            Some(None) if text.is_ascii() && literal::value(text).chars().count() == 1 => None,
            Some(None) => {
                let string = format!("\"{}\"", text[1..text.len() - 1].replace('"', "\\\""));
                let uses = file.lowered.map.occurrences.iter().filter(|own| file.text[own.span.clone()] == *text);
                let edits = uses.take(1000).map(|own| Edit::replace(own.span.clone(), &string)).collect();
                let finding = error("is more than the one byte of a character literal; declare a token for it");
                Some(finding.suggest(format!("Change to the string {string}"), edits))
            }
        });
    }
    for number in file.root.nodes(Kind::Directive).flat_map(|own| own.tokens()).filter(|own| own.kind() == Kind::Number)
    {
        let text = View::from(&number).text();
        let fault = match literal::number(text) {
            Some(value) if value < i32::MAX as usize => continue,
            _ if text.bytes().all(|digit| digit.is_ascii_digit()) || text.starts_with("0x") => "is too large a number",
            _ => "cannot be a name, since it starts with a digit",
        };
        found.push(Finding::error(Code::InvalidToken, number.span(), format!("`{text}` {fault}")));
    }
}

fn bad_escape(mut rest: &str) -> Option<String> {
    while let Some((_, escape)) = rest.split_once('\\') {
        let (value, length) = literal::unescape(escape);
        let written = &escape[..length];
        let is_number = written.starts_with(|first: char| first.is_digit(8) || "xuU".contains(first));
        match value.map(u32::from) {
            Some(1..=255) if is_number => {}
            _ if is_number && written.len() > usize::from(written.starts_with(char::is_alphabetic)) => {
                return Some(format!("has `\\{written}`, and Bison takes only the characters from 1 to 255"));
            }
            _ if !is_number && "abtnvfr\\'\"?\r\n".contains(written) => {}
            _ => return Some(format!("has `\\{written}`, which is no escape of C; write `\\\\` for a backslash")),
        }
        rest = &escape[length..];
    }
    None
}
