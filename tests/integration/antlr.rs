//! ANTLR grammars, alone and in several files.

use serde_json::json;

use crate::client::{Client, at, document};
use crate::sandbox::{Sandbox, list, text};

const LEXER: &str = "lexer grammar Words;\nNAME : [a-z]+ ;\nDOT : '.' ;\nSPACE : ' ' -> skip ;\n";
const PARSER: &str = "parser grammar Path;\noptions { tokenVocab = Words; }\npath : path '.' NAME | NAME ;\n";

/// Each finding as its line and code.
fn found(sandbox: &Sandbox, name: &str) -> Vec<String> {
    let output = sandbox.run(&["check", "--format", "github", name]).stdout;
    let field = |line: &str, key: &str| Some(line.split_once(key)?.1.split([',', ':']).next()?.to_owned());
    output.lines().filter_map(|line| Some(format!("{} {}", field(line, ",line=")?, field(line, "title=")?))).collect()
}

#[test]
fn each_fault_is_on_its_line() {
    for (rules, expected) in [
        ("e : e '+' e | A ;\nA : 'a' ;", &[][..]),
        ("e : (e '+') A | A ;\nA : 'a' ;", &["2 left-recursion"]),
        ("e : A\n  | other ;\nA : 'a' ;", &["3 undefined-symbol"]),
        ("e : (A?)+ ;\nA : 'a' ;", &["2 empty-match"]),
        ("e : NAME IF ;\nNAME : [a-z]+ ;\nIF : 'if' ;", &["4 overlapping-tokens"]),
        ("e : A | A ;\nA : 'a' ;", &["2 duplicate-alternative"]),
        ("e : A ;\nspare : A ;\nA : 'a' ;", &["3 unreachable-rule"]),
        ("import Missing;\ne : inside ;", &["2 invalid-import"]),
        ("e : A ;\nA : 'a' -> pushMode(M) ;\nmode M;\nB : 'b' ;", &["3 invalid-declaration", "4 invalid-declaration"]),
    ] {
        assert_eq!(found(&Sandbox::with("G.g4", format!("grammar G;\n{rules}\n")), "G.g4"), expected, "{rules}");
    }
}

#[test]
fn mutual_recursion_becomes_direct_with_labels() {
    let sandbox = Sandbox::with("Paths.g4", include_str!("../../grammars/Paths.g4"));
    sandbox.run(&["fix", "Paths.g4"]).exits(0);
    let fixed = String::from_utf8(sandbox.read("Paths.g4")).unwrap().replace('\r', "");
    let place =
        "place\n    : place '.' NAME # Field\n    | place '[' value ']' # Element\n    | NAME # NamePlace\n    ;";
    assert!(fixed.contains(place) && !fixed.contains("field   :"), "{fixed}");
    sandbox.run(&["parse", "Paths.g4", "a.b[c.d] = 12"]).exits(0);
    sandbox.run(&["parse", "Paths.g4", "a.[c] = 12"]).exits(1);
}

#[test]
fn a_parser_follows_its_lexer_into_an_open_buffer() {
    let sandbox = Sandbox::with("Words.g4", LEXER);
    sandbox.write("Path.g4", PARSER);
    sandbox.run(&["parse", "Path.g4", "one . two"]).exits(0);
    let (lexer, parser) = (sandbox.uri("Words.g4"), sandbox.uri("Path.g4"));
    let mut client = Client::plain();
    client.open(&parser, PARSER);
    assert_eq!(client.diagnostics(&parser).len(), 0);

    let on_name = |params| document(&parser, at(2, 17, params));
    assert_eq!(text(&client.request("textDocument/definition", on_name(json!({})))[0]["uri"]), lexer);
    let renamed = client.request("textDocument/rename", on_name(json!({"newName": "WORD"})));
    assert_eq!([&lexer, &parser].map(|uri| list(&renamed["changes"][uri]).len()), [1, 2]);

    client.open(&lexer, &LEXER.replace("'.'", "','"));
    assert_eq!(client.diagnostics_until(&parser, |all| !all.is_empty())[0]["code"], "undefined-symbol");
}
