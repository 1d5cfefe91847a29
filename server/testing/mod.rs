//! What the tests of all layers share.

#[cfg(test)]
mod fixtures;
pub mod invariants;
#[cfg_attr(not(test), expect(dead_code, reason = "the fuzz targets need only its sentences"))]
pub mod oracle;
#[cfg(test)]
pub mod random;

#[cfg(test)]
pub use fixtures::*;
