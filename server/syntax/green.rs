//! Assembles rowan's nodes, sharing tokens and symbols that come again.
//!
//! rowan's own builder keeps every small node in a table that grows with the file, which took a third of a parse.

use std::hash::BuildHasher;

use rowan::{GreenNode, GreenToken, NodeOrToken};
use rustc_hash::FxBuildHasher;

use super::kind::Kind;

pub type Green = NodeOrToken<GreenNode, GreenToken>;

const SLOTS: usize = 2048;

/// A token that was made lately, and the `Symbol` node round it if there has been one.
#[derive(Clone)]
struct Recent {
    token: GreenToken,
    symbol: Option<GreenNode>,
}

/// A place among the children of the open node.
#[derive(Clone, Copy)]
pub struct Checkpoint(usize);

pub struct Assembler {
    /// A token has one slot, and takes it from whichever was there.
    recent: Vec<Option<Recent>>,
    last_slot: usize,
    children: Vec<Green>,
    open: Vec<(Kind, Checkpoint)>,
}

impl Default for Assembler {
    fn default() -> Assembler {
        Assembler { recent: vec![None; SLOTS], last_slot: 0, children: Vec::new(), open: Vec::new() }
    }
}

impl Assembler {
    /// A token that belongs to no node yet.
    pub fn shared_token(&mut self, kind: Kind, text: &str) -> Green {
        self.last_slot = FxBuildHasher.hash_one(text) as usize % SLOTS;
        let slot = &mut self.recent[self.last_slot];
        slot.take_if(|recent| recent.token.kind() != kind.into() || recent.token.text() != text);
        let fresh = || Recent { token: GreenToken::new(kind.into(), text), symbol: None };
        slot.get_or_insert_with(fresh).token.clone().into()
    }

    pub fn token(&mut self, kind: Kind, text: &str) {
        let token = self.shared_token(kind, text);
        self.children.push(token);
    }

    pub fn checkpoint(&self) -> Checkpoint {
        Checkpoint(self.children.len())
    }

    pub fn open_at(&mut self, checkpoint: Checkpoint, kind: Kind) {
        self.open.push((kind, checkpoint));
    }

    pub fn close(&mut self) {
        let node = self.take_node();
        self.children.push(node);
    }

    /// Closes the open node without adding it to another.
    pub fn take_node(&mut self) -> Green {
        let (kind, Checkpoint(first)) = self.open.pop().unwrap_or((Kind::Error, Checkpoint(0)));
        let is_lone_symbol = kind == Kind::Symbol && matches!(self.children[first..], [NodeOrToken::Token(_)]);
        let children = self.children.drain(first..);
        match &mut self.recent[self.last_slot] {
            Some(recent) if is_lone_symbol => {
                recent.symbol.get_or_insert_with(|| GreenNode::new(kind.into(), children)).clone().into()
            }
            _ => GreenNode::new(kind.into(), children).into(),
        }
    }
}
