//! Facts to words, tables and pictures. This layer knows grammars and their analysis, but not where they are written.

mod derivation;
pub mod examples;
mod html;
pub mod json;
pub mod outline;
pub mod parse;
pub mod phrase;
mod railroad;
pub mod report;
mod sheet;
mod tree_svg;
pub mod tree_text;
