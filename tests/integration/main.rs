//! What only the real process shows: the server over standard input and output, and the command line.

mod antlr;
mod check;
mod client;
mod commands;
mod editing;
mod hazards;
mod limits;
mod navigation;
mod published;
mod reading;
mod rewriting;
mod sandbox;
mod settings;
mod transport;
