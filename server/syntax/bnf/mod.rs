//! BNF and EBNF as people type them.
//!
//! A notation is data (`notation`, `standards`, `words`). A `survey` of the lines proposes a few, and the `search`
//! reads the file in each and keeps the one whose grammar has the best `score`. What comes close is a `doubt`. Every
//! step is incremental, since each item keeps its `share` of each score.

mod any_head;
mod asides;
mod body;
mod classify;
mod compact;
mod directive;
mod doubt;
mod empty;
mod epsilons;
mod gather;
mod head;
mod item;
mod literal;
mod markup;
mod names;
mod notation;
mod operators;
mod raw;
mod reading;
mod regions;
mod rule;
mod scan;
mod score;
mod search;
mod seen;
mod share;
mod standards;
mod survey;
mod symptom;
pub mod words;

pub use asides::MARKER;
pub use compact::is_one_letter;
pub use directive::{DIRECTIVES, all as directives, in_comment as directives_in_comment};
pub use doubt::{Choice, Rival};
pub use item::tree as read_item;
pub use literal::{is_unclosed, literal_value, single_character, unescape, unescaped, unquoted};
pub use notation::{Notation, Separator, Sign, Standard, Switch, Usage};
pub use raw::usual_sign;
pub use reading::{Doubt, Inference, Reading, Stated};
pub use regions::{Regions, has_fences};
pub use survey::arrow_at;
