//! Yacc actions that read a position which their alternative does not have.

use crate::finding::{Code, Finding};
use crate::ide::Snapshot;
use crate::render::phrase::counted;
use crate::syntax::yacc::{Target, references};
use crate::syntax::{Dialect, Kind, Spanned, View};

pub fn report(snapshot: &Snapshot, found: &mut Vec<Finding>) {
    if snapshot.dialect() != Dialect::Yacc {
        return;
    }
    let root = snapshot.parse.root();
    for alternative in View::from(&root).all(Kind::Rule).flat_map(|rule| rule.all(Kind::Alternative)) {
        let readable = alternative.nodes().take_while(|node| node.kind() != Kind::Error);
        for (before, node) in readable.filter(|node| node.kind() != Kind::Marker).enumerate() {
            let Some(code) = node.first(Kind::Code) else { continue };
            for reference in references(code.text()) {
                if matches!(reference.target, Target::Position(position) if position > before) {
                    let span = code.span().start + reference.sign..code.span().start + reference.span.end;
                    let symbols = if before == 0 { "no symbol".to_owned() } else { counted(before, "symbol") };
                    let text = &snapshot.text[span.clone()];
                    let message = format!("`{text}` is out of range: this action has {symbols} before it");
                    found.push(Finding::error(Code::InvalidReference, span, message));
                }
            }
        }
    }
}
