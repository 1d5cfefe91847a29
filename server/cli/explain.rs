//! `grammar-ls explain`

use super::{Done, Status};
use crate::finding::Code;
use crate::manual;

#[derive(clap::Args)]
pub struct Arguments {
    /// A finding's code, such as `left-recursion`
    #[arg(value_parser = Code::named)]
    code: Option<Code>,
}

pub fn run(arguments: &Arguments) -> Done {
    let list = || Code::ALL.iter().map(|&code| format!("{:22} {}\n", code.name(), manual::summary(code))).collect();
    Done::new(arguments.code.map_or_else(list, manual::page), Status::Fine)
}
