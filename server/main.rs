//! grammar-ls: a language server and checker for context-free grammars.
//!
//! `docs/architecture.md` describes the layers, and `tests/layers.rs` holds them to it.

mod analysis;
mod cli;
mod files;
mod finding;
mod grammar;
mod graph;
mod ide;
mod interpret;
mod limits;
mod lists;
mod lower;
mod lsp;
mod manual;
mod render;
mod rewrite;
mod settings;
mod spelling;
mod syntax;
#[cfg(test)]
mod testing;
mod text;

fn main() -> std::process::ExitCode {
    cli::run()
}
