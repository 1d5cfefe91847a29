//! Bytes, files and terminals come to no harm, and the server keeps to the protocol.

use encoding_rs::{GBK, SHIFT_JIS, WINDOWS_1251, WINDOWS_1252};
use serde_json::{Value, json};

use crate::client::{Client, document, range};
use crate::sandbox::{Sandbox, codes, example, filter, list, text};

const LEFT: &str = "E -> E + T | T\nT -> id\n";

#[test]
fn each_dialect_reads_the_same_however_it_is_saved() {
    let abnf = "list = item *(\",\" item)\nitem = 1*DIGIT / list \"!\"\n".to_owned();
    let yacc = "%token N\n%%\ne: e '+' e { $$ = $1 + $3; }\n | N\n ;\n".to_owned();
    let samples = [
        ("a.grammar", LEFT.to_owned(), "//"),
        ("a.abnf", abnf, ";"),
        ("a.y", yacc, "//"),
        ("l.grammar", example("lezer-lists.grammar"), "//"),
    ];
    for (name, grammar, comment) in samples {
        let with = |remark: &str| format!("{grammar}{comment} {remark}\n");
        let read = |bytes: &[u8]| {
            let sandbox = Sandbox::with(name, bytes);
            let report = sandbox.run(&["report", "--format", "json", name]).exits(0);
            (report.json()["productions"].take(), report.stderr)
        };
        let utf16 = |order: fn(u16) -> [u8; 2]| format!("\u{feff}{grammar}").encode_utf16().flat_map(order).collect();
        let variants: [Vec<u8>; 10] = [
            format!("\u{feff}{grammar}").into(),
            grammar.replace('\n', "\r\n").into(),
            grammar.replace('\n', "\u{200e}\n").into(),
            utf16(u16::to_le_bytes),
            utf16(u16::to_be_bytes),
            WINDOWS_1252.encode(&with("règle")).0.into(),
            WINDOWS_1251.encode(&with("правило")).0.into(),
            SHIFT_JIS.encode(&with("まあ、表")).0.into(),
            GBK.encode(&with("燗牋")).0.into(),
            [with("voilà").as_bytes(), comment.as_bytes(), b" caf\xe9\n"].concat(),
        ];
        for (index, bytes) in variants.iter().enumerate() {
            assert_eq!(read(bytes), read(grammar.as_bytes()), "{name}, variant {index}");
        }
    }
}

#[test]
fn formatting_changes_no_byte_of_a_comment_and_its_diff_has_them() {
    for remark in [
        SHIFT_JIS.encode("これは文法の規則です。まあ").0.to_vec(),
        GBK.encode("燗牋").0.to_vec(),
        ["à".as_bytes(), b" \xe9"].concat(),
    ] {
        let file = |rule: &str| [b"// ", &remark[..], b"\n", rule.as_bytes()].concat();
        let sandbox = Sandbox::with("a.grammar", file("S   -> a\n"));
        let diff = sandbox
            .command(env!("CARGO_BIN_EXE_grammar-ls"), &["fmt", "--check", "a.grammar"])
            .output()
            .unwrap()
            .stdout;
        assert!(diff.ends_with(&file("-S   -> a\n+S -> a\n")), "{diff:?}");
        sandbox.run(&["fmt", "a.grammar"]).exits(0);
        assert_eq!(sandbox.read("a.grammar"), file("S -> a\n"));
    }
}

#[test]
fn a_symbol_that_depends_on_a_guessed_encoding_is_named() {
    let said = filter(&["check", "-"], GBK.encode("S -> a S | ε\n").0).stderr;
    assert!(said.starts_with("-:1:12: warning: the file is not UTF-8"), "{said}");
}

#[test]
fn no_command_prints_an_escape_sequence() {
    let sandbox = Sandbox::with("a.grammar", "E -> E \"\x1b[31mY\" T | T\nT -> \"\u{9b}Y\" | \"\u{9b}Y\" a\n");
    for call in ["report", "generate", "check", "check --format github", "check --format json", "fix"] {
        let outcome = sandbox.run(&call.split(' ').chain(["a.grammar"]).collect::<Vec<_>>());
        let printed = outcome.stdout + &outcome.stderr;
        assert!(printed.contains('Y') && !printed.contains(['\x1b', '\u{9b}']), "{call}: {printed:?}");
    }
}

#[test]
fn ignore_files_and_settings_of_other_folders_do_not_count() {
    let sandbox = Sandbox::with(".gitignore", "*\n");
    sandbox.write("project/.git/HEAD", "");
    sandbox.write("project/.ignore", "[z-a]\n");
    sandbox.write("project/b/g.grammar", LEFT);
    sandbox.write("project/a/grammar-ls.toml", "parser = \"general\"\n");
    for path in ["project", "project/b", "project/a/../b/g.grammar"] {
        assert!(sandbox.run(&["check", path]).exits(1).stdout.contains("left-recursion"), "{path}");
    }
}

#[cfg(unix)]
#[test]
fn a_file_under_three_names_is_fixed_once_and_keeps_them() {
    let sandbox = Sandbox::with("a.grammar", LEFT);
    std::fs::hard_link(sandbox.path("a.grammar"), sandbox.path("b.grammar")).unwrap();
    std::os::unix::fs::symlink("a.grammar", sandbox.path("c.grammar")).unwrap();
    assert_eq!(sandbox.run(&["fix", "."]).exits(0).stderr.matches("Remove left").count(), 1);
    assert!(sandbox.read("b.grammar").starts_with(b"E -> T E'"));
    assert_eq!(sandbox.read("a.grammar"), sandbox.read("b.grammar"));
}

#[test]
fn sarif_tells_of_a_file_that_was_not_read() {
    let log = Sandbox::new().run(&["check", "--format", "sarif", "missing.y"]).exits(2).json();
    let invocation = &log["runs"][0]["invocations"][0];
    assert_eq!(invocation["executionSuccessful"], false);
    assert!(text(&invocation["toolExecutionNotifications"][0]["message"]["text"]).contains("missing.y"));
}

#[test]
fn a_limit_is_called_by_its_name() {
    let said = |grammar: String| filter(&["check", "-"], grammar).stdout;
    assert!(said(format!("S -> 'a' | 'b'\nT -> 'c' '{}'\n", "x".repeat(2000))).contains("the limit for one symbol"));
    let token = format!("@top T {{ A }}\n@tokens {{ A {{ $[ab]* \"a\" {}}} }}\n", "$[ab] ".repeat(17));
    assert!(said(token).contains("automaton for the tokens"));
}

fn actions(client: &mut Client, uri: &str) -> Value {
    let params = json!({"range": range((0, 5), (0, 5)), "context": {"diagnostics": []}});
    client.request("textDocument/codeAction", document(uri, params))
}

#[test]
fn a_uri_comes_back_as_it_was_sent() {
    let mut client = Client::plain();
    for uri in ["file://", "file:///", "FILE:///a/../b c.grammar", "no scheme"] {
        client.open(uri, LEFT);
        assert!(codes(&client.diagnostics(uri)).contains(&"left-recursion"));
        assert!(actions(&mut client, uri)[0]["edit"]["changes"][uri].is_array());
    }
}

#[test]
fn a_client_gets_what_its_capabilities_ask_for() {
    let mut client = Client::start(json!({"trace": "compact", "capabilities": {"textDocument": {
        "semanticTokens": {"requests": {"range": {}}},
        "foldingRange": {"foldingRangeKind": {"valueSet": ["custom"]}},
        "hover": {"contentFormat": ["plaintext", "markdown"]},
    }}}));
    client.open("untitled:a", LEFT);
    let at_start = json!({"position": {"line": 0, "character": 0}});
    assert_eq!(client.request("textDocument/hover", document("untitled:a", at_start))["contents"]["kind"], "plaintext");
    let offered = actions(&mut client, "untitled:a");
    assert!(list(&offered).iter().all(|action| action["command"] == "grammar-ls.applyEdit"));
    let call = json!({"jsonrpc": "2.0", "id": "run", "method": "workspace/executeCommand", "params": offered[0]});
    client.send_bytes(&crate::client::framed(call.to_string().as_bytes()));
    assert_eq!(client.next(|own| own["method"] == "workspace/applyEdit")["params"]["edit"], offered[0]["arguments"][0]);
}

#[test]
fn a_null_configuration_ends_the_old_settings() {
    let mut client = Client::plain();
    client.open("untitled:a", LEFT);
    for (settings, is_clean) in [(json!({"parser": "lalr1"}), true), (Value::Null, false)] {
        client.notify("workspace/didChangeConfiguration", json!({"settings": settings}));
        client.diagnostics_until("untitled:a", |found| found.is_empty() == is_clean);
    }
}
