//! Grammars as data. This layer knows no text: a [`Site`] is all that ties a symbol to a place in a file.
//!
//! - A *terminal* is a token; a *rule* is a nonterminal with all its alternatives.
//! - [`Written`] is the grammar as its author wrote it, with EBNF groups and repetitions.
//! - [`Grammar`] is plain BNF, made from it by [`for_ll`] or [`for_lr`]. Its *productions* have no groups; *helper*
//!   rules stand in for them. A named rule has the same [`RuleId`] in all three.

mod expand_ll;
mod expand_lr;
pub mod lezer;
mod model;
mod plain;
mod symbol;
mod terminal_set;
mod tree;
mod written;

pub use expand_ll::for_ll;
pub use expand_lr::for_lr;
pub use model::{Generator, Model, Spelling};
pub use plain::{Grammar, Part, Uses};
pub use symbol::{Associativity, END, Name, Precedence, ProductionId, RuleId, Site, Symbol, Terminal, TerminalId};
pub use terminal_set::{SetId, SetPool, SetTable, TerminalSet, Terminals};
pub use tree::{NodeId, Tree, Visit};
pub use written::{Alternative, Alternatives, Element, Form, Group, Repeat, Role, UNREAD, Written, WrittenRule};

/// Declares an index type, so that one kind of index cannot be used for another.
macro_rules! id_type {
    ($(#[$doc:meta])* $name:ident) => {
        index_vec::define_index_type! {
            $(#[$doc])*
            pub struct $name = u32;
            DISABLE_MAX_INDEX_CHECK = true;
        }
    };
}
pub(crate) use id_type;
