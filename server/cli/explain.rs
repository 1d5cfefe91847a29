//! `grammar-ls explain`

use super::{Done, Status};
use crate::finding::Code;
use crate::manual;

#[derive(clap::Args)]
pub struct Arguments {
    /// A finding's code, such as `left-recursion`, or a conflict's cause, such as `dangling-else`
    #[arg(value_name = "CODE", value_parser = manual::page)]
    page: Option<String>,
}

pub fn run(arguments: &Arguments) -> Done {
    let list = || Code::ALL.iter().map(|&code| format!("{:22} {}\n", code.name(), manual::summary(code))).collect();
    Done::new(arguments.page.clone().unwrap_or_else(list), Status::Fine)
}
