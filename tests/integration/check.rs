//! `grammar-ls check`: which files it reads, what it prints and how it exits.

use serde_json::Value;

use crate::sandbox::*;

/// A conflict on terminals that mean something to one output format or another.
const HOSTILE: &str = "s -> '%0A::error::\"</b>\\\\' a | '%0A::error::\"</b>\\\\' b\n";

#[test]
fn the_exit_status_tells_findings_from_failures() {
    let sandbox = Sandbox::with("clean.grammar", CLEAN);
    sandbox.write("sum.grammar", LEFT_RECURSIVE);
    sandbox.run(&["check", "clean.grammar"]).exits(0);
    sandbox.run(&["check", "clean.grammar", "sum.grammar"]).exits(1);
    sandbox.run(&["check", "--exit-zero", "sum.grammar"]).exits(0);
    sandbox.run(&["check", "--exit-zero", "absent.grammar"]).exits(2);
    sandbox.run(&["check", "--parser", "packrat", "clean.grammar"]).exits(2);
    sandbox.run(&["check"]).exits(2);
}

#[test]
fn a_file_that_cannot_be_read_is_named_and_stops_no_other() {
    let sandbox = Sandbox::with("sum.grammar", LEFT_RECURSIVE);
    sandbox.write("picture.grammar", b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR\0\0\0\x01");
    let outcome = sandbox.run(&["check", "absent.grammar", "picture.grammar", "sum.grammar"]).exits(2);
    let absent = if cfg!(windows) { "cannot find" } else { "no such file" };
    for (name, cause) in [("absent.grammar", absent), ("picture.grammar", "not a text file")] {
        assert!(outcome.stderr.lines().any(|line| line.contains(name) && line.contains(cause)), "{outcome:?}");
    }
    assert!(outcome.stdout.contains("left-recursion"), "{outcome:?}");
}

#[test]
fn folders_are_walked_in_order_without_what_is_ignored() {
    let sandbox = Sandbox::with(".gitignore", "build/\n");
    sandbox.write("b/.ignore", "draft.*\n");
    for name in ["z.ebnf", "a.grammar", "b/c.bnf", "b/draft.bnf", "build/d.grammar", ".hidden/e.grammar", "notes.txt"] {
        sandbox.write(name, CLEAN);
    }
    let checked = |path: &str| -> Vec<String> {
        let output = sandbox.run(&["check", "--format", "json", path]).exits(0).json();
        fields(list(&output["files"]), "path").iter().map(|path| path.replace('\\', "/")).collect()
    };
    assert_eq!(checked("."), ["./a.grammar", "./b/c.bnf", "./z.ebnf"]);
    assert_eq!(checked("build/d.grammar"), ["build/d.grammar"]);
}

#[test]
fn human_output_shows_the_place_and_is_coloured_only_on_request() {
    let sandbox = Sandbox::with("sum.grammar", LEFT_RECURSIVE);
    let output = |variables: &[(&str, &str)]| {
        Outcome::of(sandbox.command(PROGRAM, &["check", "sum.grammar"]).envs(variables.iter().copied())).stdout
    };
    let plain = output(&[]);
    assert!(plain.contains("sum.grammar:1:8") && plain.contains("sum -> sum plus term"), "{plain}");
    assert!(!plain.contains('\x1b'));
    assert!(output(&[("CLICOLOR_FORCE", "1")]).contains('\x1b'));
    assert_eq!(output(&[("CLICOLOR_FORCE", "1"), ("NO_COLOR", "1")]), plain);
}

#[test]
fn control_characters_of_a_grammar_do_not_reach_the_terminal() {
    let output = filter(&["check", "-"], "s -> '\x1b[2J' a | '\x1b[2J' b\n").exits(1).stdout;
    assert!(output.contains("ll1-conflict") && !output.contains('\x1b'), "{output:?}");
}

#[test]
fn json_counts_columns_in_characters_from_one() {
    let found = findings("<s> ::= '😀' <missing>\n");
    assert_eq!(with_code(&found, "undefined-symbol")["range"]["start"], serde_json::json!({"line": 1, "column": 13}));
}

#[test]
fn github_output_is_one_escaped_command_a_finding() {
    let sandbox = Sandbox::with("a,b%.grammar", HOSTILE);
    sandbox.write("else.grammar", example("dangling-else.grammar"));
    let output = sandbox.run(&["check", "--format", "github", "a,b%.grammar", "else.grammar"]).exits(1).stdout;
    assert_eq!(output.lines().count(), findings(HOSTILE).len() + findings(example("dangling-else.grammar")).len());
    assert!(output.lines().all(|line| line.starts_with("::")), "{output}");
    assert!(output.starts_with("::warning file=a%2Cb%25.grammar,line=1,"), "{output}");
    assert!(output.contains("%250A::error::"), "{output}");
}

#[test]
fn sarif_names_its_rules_and_encodes_its_paths() {
    let sandbox = Sandbox::with("my #1.grammar", HOSTILE);
    let log = sandbox.run(&["check", "--format", "sarif", "my #1.grammar"]).exits(1).json();
    assert_eq!(log["version"], "2.1.0");
    let (run, result) = (&log["runs"][0], &log["runs"][0]["results"][0]);
    assert_eq!(result["ruleId"], "ll1-conflict");
    assert!(fields(list(&run["tool"]["driver"]["rules"]), "id").contains(&"ll1-conflict"));
    assert!(text(&result["message"]["text"]).contains("%0A::error::\"</b>"), "{result}");
    assert_eq!(result["locations"][0]["physicalLocation"]["artifactLocation"]["uri"], "my%20%231.grammar");
}

#[test]
fn a_file_saved_another_way_has_the_same_findings() {
    let clean = "début -> début 'plus' terme | terme\nterme -> 'x' 'y' | 'x' 'z'\n";
    let utf16 = |bytes: fn(u16) -> [u8; 2]| format!("\u{feff}{clean}").encode_utf16().flat_map(bytes).collect();
    let summary = |contents: &[u8], lines_above: u64| -> Vec<(Value, u64, Value)> {
        let found = findings(contents).into_iter().filter(|finding| finding["severity"] != "hint");
        let summarise = |finding: Value| {
            let start = &finding["range"]["start"];
            (finding["code"].clone(), start["line"].as_u64().unwrap() - lines_above, start["column"].clone())
        };
        found.map(summarise).collect()
    };
    let expected = summary(clean.as_bytes(), 0);
    assert_eq!(expected.len(), 3);
    let variants: [(&str, Vec<u8>, u64); 11] = [
        ("BOM", format!("\u{feff}{clean}").into(), 0),
        ("UTF-16LE", utf16(u16::to_le_bytes), 0),
        ("UTF-16BE", utf16(u16::to_be_bytes), 0),
        ("Windows-1252", clean.chars().map(|character| u8::try_from(character).unwrap()).collect(), 0),
        ("CRLF", clean.replace('\n', "\r\n").into(), 0),
        ("CR", clean.replace('\n', "\r").into(), 0),
        ("tabs", clean.replace(' ', "\t").into(), 0),
        ("no-break spaces", clean.replace(' ', "\u{a0}").into(), 0),
        ("curly quotes", clean.replace(" '", " ‘").replace('\'', "’").into(), 0),
        ("a title", format!("Homework 3, the grammar of sums\n\n{clean}").into(), 2),
        ("blank lines", format!("\n\n\n{clean}\n\n").into(), 3),
    ];
    for (name, contents, lines_above) in variants {
        assert_eq!(summary(&contents, lines_above), expected, "{name}");
    }
}

#[test]
fn another_format_gets_one_finding() {
    assert_eq!(fields(&findings("{\n  \"name\": \"sum\",\n  \"rules\": [1, 2]\n}\n"), "code"), ["unknown-format"]);
}

#[test]
fn each_example_grammar_shows_what_it_is_there_to_show() {
    let expected: [(&str, &[&str]); 13] = [
        ("Paths.g4", &["left-recursion"]),
        ("beaver-sums.grammar", &[]),
        ("calculator.y", &[]),
        ("dangling-else.grammar", &["ll1-conflict", "shift-reduce"]),
        ("date-time.abnf", &[]),
        ("expressions.grammar", &["left-recursion", "ll1-conflict"]),
        ("grammatica-statements.grammar", &[]),
        ("indirect-recursion.grammar", &["left-recursion", "ll1-conflict", "shift-reduce"]),
        ("json.grammar", &[]),
        ("lezer-lists.grammar", &[]),
        ("operators.grammar", &[]),
        ("sablecc-settings.grammar", &[]),
        ("small-language.grammar", &[]),
    ];
    let folder = example_path("");
    let output = Sandbox::new().run(&["check", "--format", "json", folder.to_str().unwrap()]).exits(1).json();
    let found: Vec<(&str, Vec<&str>)> = list(&output["files"])
        .iter()
        .map(|file| (text(&file["path"]).rsplit(['/', '\\']).next().unwrap(), codes(list(&file["diagnostics"]))))
        .collect();
    assert_eq!(found, expected.map(|(name, codes)| (name, codes.to_vec())));
}
