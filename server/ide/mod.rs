//! What editors ask of a document, as plain data with byte offsets. This layer knows no protocol.

pub mod across;
pub mod completion;
pub mod format;
pub mod highlight;
pub mod hints;
pub mod hover;
pub mod navigation;
pub mod outline;
pub mod rename;
pub mod report;
#[cfg(test)]
mod tests;
