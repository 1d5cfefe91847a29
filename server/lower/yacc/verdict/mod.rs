//! The errors and default warnings of Bison that the grammar does not depend on.

mod actions;
mod defines;
mod directives;
mod literals;
mod symbols;

use crate::finding::Finding;
use crate::grammar::Symbol;
use crate::lower::Lowered;
use crate::lower::collector::directives_of;
use crate::syntax::{Kind, Node, Parse, Spanned, Token, View};

struct File<'a> {
    text: &'a str,
    root: &'a Node,
    lowered: &'a Lowered,
    directives: &'a [(Token, Node)],
}

impl File<'_> {
    /// What a `Symbol` or a `Head` names.
    fn symbol(&self, node: View) -> Option<Symbol> {
        let map = &self.lowered.map;
        map.symbol_of(map.occurrence_at(node.span().start).filter(|_| node.kind() != Kind::Action)?)
    }

    fn has(&self, keyword: &str) -> bool {
        self.directives.iter().any(|own| own.0.text() == keyword)
    }
}

pub fn report(text: &str, parse: &Parse, lowered: &Lowered, found: &mut Vec<Finding>) {
    let root = &parse.root();
    let directives = directives_of(root);
    let file = File { text, root, lowered, directives: &directives };
    actions::report(&file, found);
    if !lowered.declared.is_for_other_tool {
        literals::report(&file, found);
        symbols::report(&file, found);
        directives::report(&file, found);
        defines::report(&file, found);
    }
}
