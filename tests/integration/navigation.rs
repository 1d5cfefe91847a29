//! Requests about names and layout.

use serde_json::json;

use crate::client::{Client, URI, at, document, range, start};
use crate::sandbox::{CLEAN, LEFT_RECURSIVE, fields, list, text};

#[test]
fn a_use_leads_to_its_definition_and_to_the_other_uses() {
    let mut client = Client::editing(LEFT_RECURSIVE);
    let definition = client.request("textDocument/definition", at(0, 17, json!({})));
    assert_eq!(definition, json!([{"uri": URI, "range": range((1, 0), (1, 4))}]));
    for (with_declaration, expected) in [(false, &[(0, 16), (0, 23)][..]), (true, &[(0, 16), (0, 23), (1, 0)])] {
        let params = at(0, 17, json!({"context": {"includeDeclaration": with_declaration}}));
        let mut found: Vec<_> = list(&client.request("textDocument/references", params)).iter().map(start).collect();
        found.sort_unstable();
        assert_eq!(found, expected);
    }
}

#[test]
fn rename_reaches_every_use_and_refuses_a_name_that_is_taken() {
    let mut client = Client::editing(CLEAN);
    let refusal = client.refusal("textDocument/rename", at(1, 0, json!({"newName": "list"})));
    assert!(text(&refusal["message"]).contains("list"), "{refusal}");

    let edit = client.request("textDocument/rename", at(1, 0, json!({"newName": "entry"})));
    client.apply(URI, list(&edit["changes"][URI]));
    let symbols = client.request("textDocument/documentSymbol", document(URI, json!({})));
    assert_eq!(fields(list(&symbols), "name"), ["list", "entry"]);
    assert!(client.diagnostics(URI).is_empty());
}

#[test]
fn workspace_symbols_include_files_that_are_not_open() {
    let mut client = Client::plain();
    client.sandbox.write("deep/sum.grammar", LEFT_RECURSIVE);
    let added = json!([{"uri": client.sandbox.uri(""), "name": "project"}]);
    client.notify("workspace/didChangeWorkspaceFolders", json!({"event": {"added": added, "removed": []}}));
    let symbols = client.request("workspace/symbol", json!({"query": "term"}));
    assert_eq!(fields(list(&symbols), "name"), ["term"]);
    assert!(text(&symbols[0]["location"]["uri"]).ends_with("/deep/sum.grammar"));
}

#[test]
fn formatting_twice_changes_nothing_more() {
    let mut client = Client::editing("list   ->  item list|end\nitem ->   word\n");
    let params = document(URI, json!({"options": {"tabSize": 4, "insertSpaces": true}}));
    let edits = client.request("textDocument/formatting", params.clone());
    assert!(!list(&edits).is_empty());
    client.apply(URI, list(&edits));
    assert_eq!(client.request("textDocument/formatting", params), json!([]));
}

#[test]
fn semantic_tokens_tell_rules_from_terminals() {
    let mut client = Client::editing(CLEAN);
    let tokens = client.request("textDocument/semanticTokens/full", document(URI, json!({})));
    let legend = list(&client.offer["semanticTokensProvider"]["legend"]["tokenTypes"]);
    let numbers: Vec<usize> = serde_json::from_value(tokens["data"].clone()).unwrap();
    let (mut line, mut column, mut kinds) = (0, 0, std::collections::HashMap::new());
    for token in numbers.chunks(5) {
        (line, column) = (line + token[0], if token[0] == 0 { column + token[1] } else { token[1] });
        kinds.insert(&CLEAN.lines().nth(line).unwrap()[column..][..token[2]], &legend[token[3]]);
    }
    assert_eq!(kinds["list"], kinds["item"]);
    assert_eq!(kinds["word"], kinds["end"]);
    assert_ne!(kinds["item"], kinds["word"]);
}
