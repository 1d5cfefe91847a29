//! A temporary folder to run the program in, away from the user's own settings and cache.

use std::io::{Seek, Write};
use std::path::PathBuf;
use std::process::Command;

use serde_json::Value;
use tempfile::TempDir;

pub const PROGRAM: &str = env!("CARGO_BIN_EXE_grammar-ls");

pub const CLEAN: &str = "list -> item list | end\nitem -> word\n";
pub const LEFT_RECURSIVE: &str = "sum -> sum plus term | term\nterm -> number\n";

pub struct Sandbox {
    folder: TempDir,
    home: TempDir,
}

#[derive(Debug)]
pub struct Outcome {
    /// `None` after a signal, such as that of a stack overflow.
    pub status: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl Sandbox {
    pub fn new() -> Sandbox {
        Sandbox { folder: TempDir::new().unwrap(), home: TempDir::new().unwrap() }
    }

    pub fn with(name: &str, contents: impl AsRef<[u8]>) -> Sandbox {
        let sandbox = Sandbox::new();
        sandbox.write(name, contents);
        sandbox
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    pub fn uri(&self, name: &str) -> String {
        let path = self.path(name).to_string_lossy().replace('\\', "/").replace(' ', "%20");
        format!("file:///{}", path.trim_start_matches('/'))
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        let path = self.path(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, contents).unwrap();
    }

    pub fn read(&self, name: &str) -> Vec<u8> {
        std::fs::read(self.path(name)).unwrap()
    }

    pub fn command(&self, program: &str, arguments: &[&str]) -> Command {
        let mut command = Command::new(program);
        command.args(arguments).current_dir(&self.folder);
        for variable in ["HOME", "XDG_CACHE_HOME", "XDG_CONFIG_HOME"] {
            command.env(variable, self.home.path());
        }
        for variable in ["NO_COLOR", "CLICOLOR", "CLICOLOR_FORCE", "GRAMMAR_LS_LOG"] {
            command.env_remove(variable);
        }
        command
    }

    pub fn run(&self, arguments: &[&str]) -> Outcome {
        Outcome::of(&mut self.command(PROGRAM, arguments))
    }
}

/// Runs the program with `input` on its standard input.
pub fn filter(arguments: &[&str], input: impl AsRef<[u8]>) -> Outcome {
    let mut file = tempfile::tempfile().unwrap();
    file.write_all(input.as_ref()).unwrap();
    file.rewind().unwrap();
    Outcome::of(Sandbox::new().command(PROGRAM, arguments).stdin(file))
}

impl Outcome {
    pub fn of(command: &mut Command) -> Outcome {
        let output = command.output().unwrap();
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Outcome { status: output.status.code(), stdout: text(output.stdout), stderr: text(output.stderr) }
    }

    #[track_caller]
    pub fn exits(self, status: i32) -> Outcome {
        assert_eq!(self.status, Some(status), "{}\n{:.2000}", self.stderr, self.stdout);
        self
    }

    #[track_caller]
    pub fn json(&self) -> Value {
        serde_json::from_str(&self.stdout).unwrap_or_else(|error| panic!("{error}: {self:?}"))
    }
}

/// What `check` finds in a file with these contents.
pub fn findings(contents: impl AsRef<[u8]>) -> Vec<Value> {
    let outcome = filter(&["check", "--exit-zero", "--format", "json", "-"], contents).exits(0);
    list(&outcome.json()["files"][0]["diagnostics"]).to_vec()
}

#[track_caller]
pub fn list(value: &Value) -> &[Value] {
    value.as_array().unwrap_or_else(|| panic!("{value} is not a list"))
}

#[track_caller]
pub fn text(value: &Value) -> &str {
    value.as_str().unwrap_or_else(|| panic!("{value} is not a string"))
}

pub fn fields<'a>(objects: &'a [Value], key: &str) -> Vec<&'a str> {
    objects.iter().map(|object| text(&object[key])).collect()
}

/// The distinct codes, in alphabetical order.
pub fn codes(findings: &[Value]) -> Vec<&str> {
    let mut codes = fields(findings, "code");
    codes.sort_unstable();
    codes.dedup();
    codes
}

#[track_caller]
pub fn with_code<'a>(findings: &'a [Value], code: &str) -> &'a Value {
    let found = findings.iter().find(|finding| finding["code"] == code);
    found.unwrap_or_else(|| panic!("no {code} among {:?}", codes(findings)))
}

pub fn example_path(name: &str) -> PathBuf {
    std::env::current_dir().unwrap().join("grammars").join(name)
}

pub fn example(name: &str) -> String {
    std::fs::read_to_string(example_path(name)).unwrap()
}
