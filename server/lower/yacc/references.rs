//! Yacc actions that read a position which their alternative does not have.

use crate::finding::{Code, Finding};
use crate::syntax::values::{Target, references};
use crate::syntax::{Kind, Parse, Spanned, View};
use crate::text::counted;

pub fn report(text: &str, parse: &Parse, found: &mut Vec<Finding>) {
    let root = parse.root();
    for alternative in View::from(&root).all(Kind::Rule).flat_map(|rule| rule.all(Kind::Alternative)) {
        let readable = alternative.nodes().take_while(|node| node.kind() != Kind::Error);
        for (before, node) in readable.filter(|node| node.kind() != Kind::Marker).enumerate() {
            let Some(code) = node.first(Kind::Code) else { continue };
            for reference in references(code.text()) {
                if matches!(reference.target, Target::Position(position) if position > before) {
                    let span = code.span().start + reference.sign..code.span().start + reference.span.end;
                    let symbols = if before == 0 { "no symbol".to_owned() } else { counted(before, "symbol") };
                    let text = &text[span.clone()];
                    let message = format!("`{text}` is out of range: this action has {symbols} before it");
                    found.push(Finding::error(Code::InvalidReference, span, message));
                }
            }
        }
    }
}
