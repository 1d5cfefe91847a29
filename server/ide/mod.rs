//! What editors and commands ask of a document, as plain data with byte offsets. This layer knows no protocol.

pub mod assists;
pub mod completion;
mod definitions;
mod document;
pub mod findings;
pub mod fix_all;
pub mod format;
pub mod highlight;
pub mod hints;
pub mod hover;
pub mod make_ll1;
pub mod navigation;
pub mod outline;
pub mod rename;
pub mod report;
pub mod run;
#[cfg(test)]
mod tests;
mod writer;

pub use document::{Document, Options, Snapshot};
