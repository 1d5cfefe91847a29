//! The layers of the server that the targets exercise. The product has no library for them to depend on.
#![allow(dead_code, unused_imports)]

#[path = "../../server/analysis/mod.rs"]
mod analysis;
#[path = "../../server/finding.rs"]
mod finding;
#[path = "../../server/grammar/mod.rs"]
mod grammar;
#[path = "../../server/graph.rs"]
mod graph;
#[path = "../../server/ide/mod.rs"]
mod ide;
#[path = "../../server/interpret/mod.rs"]
mod interpret;
#[path = "../../server/limits.rs"]
mod limits;
#[path = "../../server/lists.rs"]
mod lists;
#[path = "../../server/lower/mod.rs"]
mod lower;
#[path = "../../server/manual.rs"]
mod manual;
#[path = "../../server/render/mod.rs"]
mod render;
#[path = "../../server/rewrite/mod.rs"]
mod rewrite;
#[path = "../../server/settings.rs"]
mod settings;
#[path = "../../server/spelling.rs"]
mod spelling;
#[path = "../../server/syntax/mod.rs"]
mod syntax;
#[path = "../../server/text/mod.rs"]
mod text;

#[path = "../../server/testing"]
mod testing {
    pub mod invariants;
    pub mod oracle;
}

pub use syntax::Dialect;
pub use testing::invariants::*;
