//! Facts to words, tables and pictures. This layer knows grammars and their analysis, but not where they are written.

pub mod examples;
pub mod json;
pub mod outline;
pub mod phrase;
pub mod report;
pub mod tree_text;
