//! grammar-ls: a language server and checker for context-free grammars.
//!
//! `docs/architecture.md` describes the layers, and `tests/layers.rs` holds them to it.

mod analysis;
mod cli;
mod code;
mod dialect;
mod document;
mod files;
mod finding;
mod findings;
mod fix;
mod grammar;
mod graph;
mod ide;
mod interpret;
mod limits;
mod lists;
mod lower;
mod lsp;
mod manual;
mod parallel;
mod render;
mod rewrite;
mod settings;
mod spelling;
mod syntax;
#[cfg(any(test, feature = "internals"))]
mod testing;
mod text;

pub use cli::run;

/// What the fuzz targets and the benchmark need. It may change at any time.
#[cfg(feature = "internals")]
pub mod internals {
    pub use crate::dialect::{Dialect, hint};
    pub use crate::syntax::{Kind, NodeExt, Parser, Spanned};
    pub use crate::testing::invariants::*;
    pub use crate::text::{Edit, Lines, Unit, apply};
}
