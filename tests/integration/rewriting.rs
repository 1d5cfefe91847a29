//! `grammar-ls fix` and `grammar-ls fmt` change the text and nothing else about a file.

use crate::sandbox::*;

/// Both commands have something to do here.
const UNTIDY: &str = "// déjà vu\nsum   ->  sum plus term|term\nterm ->   number\n";
const COMMANDS: [&str; 2] = ["fix", "fmt"];

fn rewritten(command: &str) -> String {
    let text = filter(&[command, "-"], UNTIDY).exits(0).stdout;
    assert_ne!(text, UNTIDY);
    text
}

#[test]
fn a_fixed_file_passes_the_check() {
    let sandbox = Sandbox::with("e.grammar", example("expressions.grammar"));
    sandbox.run(&["check", "e.grammar"]).exits(1);
    sandbox.run(&["fix", "e.grammar"]).exits(0);
    sandbox.run(&["check", "e.grammar"]).exits(0);
    sandbox.run(&["parse", "--parser", "ll1", "e.grammar", "( id + id ) * id"]).exits(0);
}

#[test]
fn a_dry_run_prints_a_diff_and_writes_nothing() {
    for (command, flag) in [("fix", "--diff"), ("fmt", "--check")] {
        let sandbox = Sandbox::with("sum.grammar", UNTIDY);
        let diff = sandbox.run(&[command, flag, "sum.grammar"]).exits(1).stdout;
        assert!(diff.contains("\n-sum   ->") && diff.contains("\n+sum"), "{diff}");
        assert_eq!(sandbox.read("sum.grammar"), UNTIDY.as_bytes());
        sandbox.run(&[command, "sum.grammar"]).exits(0);
        assert_eq!(sandbox.run(&[command, flag, "sum.grammar"]).exits(0).stdout, "");
    }
}

#[test]
fn encodings_and_line_ends_are_kept() {
    let savers: [fn(&str) -> Vec<u8>; 5] = [
        |text| format!("\u{feff}{text}").into(),
        |text| format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
        |text| format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_be_bytes).collect(),
        |text| text.replace('\n', "\r\n").into(),
        |text| text.replace('\n', "\r").into(),
    ];
    for command in COMMANDS {
        let expected = rewritten(command);
        for (index, save) in savers.iter().enumerate() {
            let sandbox = Sandbox::with("sum.grammar", save(UNTIDY));
            sandbox.run(&[command, "sum.grammar"]).exits(0);
            assert_eq!(sandbox.read("sum.grammar"), save(&expected), "{command}, way {index}");
        }
    }
}

#[test]
fn a_windows_1252_file_gets_no_character_that_it_cannot_hold() {
    let latin: Vec<u8> = UNTIDY.chars().map(|character| u8::try_from(character).unwrap()).collect();
    for command in COMMANDS {
        let sandbox = Sandbox::with("sum.grammar", &latin);
        sandbox.run(&[command, "sum.grammar"]).exits(0);
        let bytes = sandbox.read("sum.grammar");
        let rules = bytes.strip_prefix(b"// d\xe9j\xe0 vu\n").unwrap();
        assert!(rules.is_ascii() && bytes != latin, "{}", String::from_utf8_lossy(rules));
    }
}

#[test]
fn a_read_only_file_is_left_alone() {
    let sandbox = Sandbox::with("sum.grammar", UNTIDY);
    let mut permissions = std::fs::metadata(sandbox.path("sum.grammar")).unwrap().permissions();
    permissions.set_readonly(true);
    std::fs::set_permissions(sandbox.path("sum.grammar"), permissions).unwrap();
    for command in COMMANDS {
        let complaint = sandbox.run(&[command, "sum.grammar"]).exits(2).stderr;
        assert!(complaint.contains("sum.grammar") && complaint.contains("read-only"), "{complaint}");
        assert_eq!(sandbox.read("sum.grammar"), UNTIDY.as_bytes());
    }
}

#[cfg(unix)]
#[test]
fn links_and_permissions_are_kept() {
    use std::os::unix::fs::{PermissionsExt, symlink};
    for command in COMMANDS {
        let sandbox = Sandbox::with("real/sum.grammar", UNTIDY);
        let (target, link) = (sandbox.path("real/sum.grammar"), sandbox.path("link.grammar"));
        std::fs::set_permissions(&target, PermissionsExt::from_mode(0o754)).unwrap();
        symlink("real/sum.grammar", &link).unwrap();
        sandbox.run(&[command, "link.grammar"]).exits(0);
        assert!(link.is_symlink());
        assert_eq!(sandbox.read("real/sum.grammar"), rewritten(command).as_bytes());
        assert_eq!(target.metadata().unwrap().permissions().mode() & 0o777, 0o754);
    }
}

#[cfg(unix)]
#[test]
fn a_write_that_fails_or_is_killed_halfway_leaves_the_file_whole() {
    let long = format!("{UNTIDY}{}", "// more than the one block that may be written\n".repeat(100));
    for command in COMMANDS {
        let sandbox = Sandbox::with("sum.grammar", &long);
        let run = |prelude: &str| {
            let script = format!("{prelude} ulimit -c 0; ulimit -f 1; exec \"$0\" {command} sum.grammar");
            Outcome::of(&mut sandbox.command("sh", &["-c", &script, PROGRAM]))
        };
        // With its signal ignored, the size limit acts like a full disk.
        let complaint = run("trap '' XFSZ;").exits(2).stderr;
        assert!(complaint.contains("sum.grammar") && complaint.contains("too large"), "{complaint}");
        assert_eq!(sandbox.path("").read_dir().unwrap().count(), 1, "a temporary file is left");
        assert_ne!(run("").status, Some(0));
        assert_eq!(sandbox.read("sum.grammar"), long.as_bytes());
    }
}
