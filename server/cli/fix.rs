//! `grammar-ls fix`

use std::path::PathBuf;

use super::check::counts_against;
use super::input::{self, Input};
use super::{Done, Status, fail_all, note};
use crate::finding::Code;
use crate::findings::{Stage, findings};
use crate::fix::all::{Fixed, fix_all, further_flags};
use crate::fix::make_ll1::obstacles_to_ll1;
use crate::settings::ParserKind;
use crate::text::counted;

#[derive(clap::Args)]
pub struct Arguments {
    /// Fix only findings with this code. `shift-reduce` also lets precedence be declared
    #[arg(long, value_name = "CODE", value_parser = Code::named, value_delimiter = ',')]
    only: Vec<Code>,
    /// Print the changes instead of writing them
    #[arg(long)]
    diff: bool,
    /// Fix only what matters for this parser. `ll1` goes as far as it can towards LL(1)
    #[arg(long, value_enum)]
    parser: Option<ParserKind>,
    #[command(flatten)]
    reading: super::input::Reading,
    /// Files, folders, or `-` to filter standard input
    #[arg(required = true, value_name = "PATH")]
    paths: Vec<PathBuf>,
}

pub fn run(arguments: &Arguments) -> Done {
    let (files, complaints) = input::for_each(&arguments.paths, &arguments.reading.with(arguments.parser), |input| {
        let fixed = fix_all(&input.snapshot, &arguments.only);
        let output = if arguments.diff { input.diff(&fixed.after.text)? } else { input.write(&fixed.after.text)? };
        Ok((output, account(&input, &fixed, arguments)))
    });
    let (mut all_output, mut status) = (Vec::new(), fail_all(&complaints));
    for (output, (lines, is_clean)) in files {
        lines.iter().for_each(|line| note(line));
        all_output.extend(output);
        status = status.max(if is_clean { Status::Fine } else { Status::Found });
    }
    Done::new(all_output, status)
}

/// What was done and what is left, and whether the file as it now stands is clean.
fn account(input: &Input, fixed: &Fixed, arguments: &Arguments) -> (Vec<String>, bool) {
    let name = input.name();
    let mut lines: Vec<String> = fixed.applied.iter().map(|title| format!("{name}: {title}")).collect();
    lines.extend(fixed.refused.iter().map(|(title, reason)| format!("{name}: not done: {title}: {reason}")));
    if fixed.is_cut_short {
        let advice = if fixed.applied.is_empty() { "" } else { "; run again to go on" };
        lines.push(format!("{name}: stopped at the limit on fixes tried in one run{advice}"));
    }
    if fixed.after.parser_kind() == Some(ParserKind::Ll1) && arguments.only.is_empty() {
        for (finding, reason) in obstacles_to_ll1(&fixed.after) {
            let rule = fixed.after.rule_at(&fixed.after.parse.root(), &finding.span);
            let rule = rule.map(|rule| format!(" in `{}`", fixed.after.written().rules[rule].name)).unwrap_or_default();
            lines.push(format!("{}: still not LL(1){rule}: {reason}", input.place(&fixed.after, finding.span.start)));
        }
    }
    let left = findings(&fixed.after, Stage::Examples).expect("a command cancels nothing");
    if arguments.only.is_empty() {
        let flags = further_flags(&fixed.after, &left);
        lines.extend(flags.iter().map(|(flag, title)| format!("{name}: not done without `{flag}`: {title}")));
    }
    let left = left
        .iter()
        .filter(|finding| {
            counts_against(finding) && (arguments.only.is_empty() || arguments.only.contains(&finding.code()))
        })
        .count();
    if left > 0 {
        lines.push(format!(
            "{name}: {} left without a preferred fix; `grammar-ls check` shows what",
            counted(left, "finding")
        ));
    }
    (lines, left == 0 && (!arguments.diff || fixed.applied.is_empty()))
}
