//! Runs Bison and grammar-ls on a text, and reads their answers into one form.

use std::fs;
use std::path::Path;
use std::process::{Command, Output};

use serde_json::Value;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Counts {
    pub states: usize,
    pub shift_reduce: usize,
    pub reduce_reduce: usize,
}

impl Counts {
    pub fn has_conflicts(self) -> bool {
        self.shift_reduce + self.reduce_reduce > 0
    }
}

pub struct Answer {
    /// `None` if the file is refused.
    pub counts: Option<Counts>,
    pub messages: String,
}

pub fn bison(text: &str) -> Answer {
    in_folder(text, |folder| {
        let output = run(folder, "bison", &["--report=state", "-fno-caret", "--output=parser.c", "random.y"]);
        let messages = String::from_utf8_lossy(&output.stderr).into_owned();
        assert!(matches!(output.status.code(), Some(0 | 1)), "Bison died on\n{text}\n{messages}");
        let counts = output.status.success().then(|| {
            read_bison_report(&fs::read_to_string(folder.join("parser.output")).expect("Bison writes a report"))
        });
        Answer { counts, messages }
    })
}

/// Reads the lines `State 7` and `State 7 conflicts: 1 shift/reduce, 2 reduce/reduce`.
fn read_bison_report(report: &str) -> Counts {
    let mut counts = Counts { states: 0, shift_reduce: 0, reduce_reduce: 0 };
    for line in report.lines().filter(|line| line.starts_with("State ")) {
        counts.states += usize::from(!line.contains("conflicts:"));
        counts.shift_reduce += number_before(line, " shift/reduce").unwrap_or(0);
        counts.reduce_reduce += number_before(line, " reduce/reduce").unwrap_or(0);
    }
    counts
}

pub fn number_before(line: &str, words: &str) -> Option<usize> {
    line.split_once(words)?.0.rsplit(' ').next()?.parse().ok()
}

pub fn grammar_ls(text: &str) -> Answer {
    in_folder(text, |folder| {
        let json = |command: &str| -> Value {
            let output = run(folder, env!("CARGO_BIN_EXE_grammar-ls"), &[command, "--format", "json", "random.y"]);
            serde_json::from_slice(&output.stdout).unwrap_or_else(|_| panic!("`{command}` of\n{text}\ngave {output:?}"))
        };
        let check = json("check");
        let findings = check["files"][0]["diagnostics"].as_array().expect("`check` lists findings");
        let errors = findings.iter().filter(|finding| finding["severity"] == "error");
        let messages: String = errors.map(|error| format!("{}: {}\n", error["code"], error["message"])).collect();
        let counts = messages.is_empty().then(|| {
            let report = json("report");
            let count = |name: &str| report["lr"][name].as_u64().unwrap_or_else(|| panic!("no {name} for\n{text}"));
            Counts {
                states: count("states") as usize,
                shift_reduce: count("shift_reduce") as usize,
                reduce_reduce: count("reduce_reduce") as usize,
            }
        });
        Answer { counts, messages }
    })
}

pub fn in_folder<T>(text: &str, work: impl FnOnce(&Path) -> T) -> T {
    let folder = tempfile::tempdir().expect("a temporary folder");
    fs::write(folder.path().join("random.y"), text).expect("the grammar is written");
    work(folder.path())
}

pub fn run(folder: &Path, program: &str, arguments: &[&str]) -> Output {
    let output = Command::new(program).args(arguments).current_dir(folder).env("LC_ALL", "C").output();
    output.unwrap_or_else(|error| panic!("this test needs `{program}`, which did not start: {error}"))
}
