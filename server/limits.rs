//! The bounds on size and effort that change a result. `docs/limits.md` explains them to users.
//!
//! Searches count steps, never time, so that findings depend on the text alone.

pub const FILE_BYTES: usize = 16 << 20;
pub const MESSAGE_BYTES: usize = 128 << 20;
/// Brackets and postfix operators round one symbol. Code may recurse on this depth and on no other.
pub const NESTING: usize = 100;
/// The start of a file on which candidate notations are compared.
pub const COMPARED_BYTES: usize = 32 << 10;
/// Names with spaces or signs, or run together, that can be picked out of a rule.
pub const LISTED_NAMES: usize = 1000;
/// Copies that the counts of one file, such as `2*4x`, add up to.
pub const COUNTED_COPIES: usize = 200_000;
/// Symbols of a grammar of characters, once its classes and strings are spelled out.
pub const SPELLED_SYMBOLS: usize = 2_000_000;
/// Rules times terminals: the bits in one table of FIRST or FOLLOW sets.
pub const SET_BITS: usize = 500_000_000;
pub const LR_STATES: usize = 250_000;
/// Items visited and set words written while one automaton is built.
pub const LR_STEPS: usize = 100_000_000;
/// Cycles reported for one component of mutually left-recursive rules.
pub const CYCLES_PER_COMPONENT: usize = 32;
/// Symbols that one rewrite may write.
pub const REWRITE_SYMBOLS: usize = 200_000;
/// Steps that the search for one conflict's examples may take, and that all searches in a file share.
pub const SEARCH_STEPS_PER_CONFLICT: usize = 2_000_000;
pub const SEARCH_STEPS_PER_FILE: usize = 20_000_000;
/// Conflict findings in one file that get examples.
pub const EXPLAINED_CONFLICTS: usize = 1000;
/// Fixes that one run of `fix` tries on one file, and the text that it reads again to check them.
pub const FIXES_PER_FILE: usize = 1000;
pub const FIX_BYTES: usize = 8 << 20;
/// The states of all the automata that the search for one cure builds.
pub const CURE_STATES: usize = 60_000;
/// Steps that a parser may take on one input, and further steps for each of its tokens.
pub const PARSE_STEPS: usize = 5_000_000;
pub const PARSE_STEPS_PER_TOKEN: usize = 200;
/// Tokens of one input, and items in the general parser's chart. Both keep `parse` within 2 GB.
pub const INPUT_TOKENS: usize = 3_000_000;
pub const CHART_ITEMS: usize = 16_000_000;
/// Bytes of one name, quoted terminal or pattern in BNF, so that an open quote costs no search of the whole line.
pub const TOKEN_BYTES: usize = 1000;
/// Insertions and deletions in one repair, and the parser steps that the search for it may take.
pub const REPAIR_EDITS: usize = 4;
pub const REPAIR_STEPS: usize = 100_000;
/// Errors reported for one input.
pub const INPUT_ERRORS: usize = 50;
/// Rows of a trace or a derivation.
pub const TRACE_ROWS: usize = 10_000;
/// Productions that one Lezer rule, and a whole Lezer grammar, may multiply out to.
pub const PRODUCTIONS_PER_RULE: usize = 20_000;
pub const PRODUCTIONS_PER_GRAMMAR: usize = 200_000;
/// Symbols in one use of a Lezer template with its arguments, and in all instances of a grammar together.
pub const TEMPLATE_ARGUMENT_SIZE: usize = 5_000;
pub const INSTANTIATED_SIZE: usize = 500_000;
/// States of the automaton for Lezer's tokens.
pub const TOKEN_STATES: usize = 50_000;
