//! Settings reach open documents from each place that can hold them.

use serde_json::{Value, json};

use crate::client::{Client, URI, document, range};
use crate::sandbox::{CLEAN, LEFT_RECURSIVE, Sandbox, codes, list, text, with_code};

#[test]
fn initialization_options_choose_the_parser() {
    let mut client = Client::start(json!({"capabilities": {}, "initializationOptions": {"parser": "lalr1"}}));
    client.open(URI, LEFT_RECURSIVE);
    assert_eq!(codes(&client.diagnostics(URI)), [""; 0]);
}

#[test]
fn the_editor_is_asked_again_when_its_configuration_changes() {
    let mut client = Client::start(json!({"capabilities": {"workspace": {"configuration": true}}}));
    let question = client.next(|message| message["method"] == "workspace/configuration");
    assert_eq!(question["params"]["items"][0]["section"], "grammar-ls");
    client.open(URI, LEFT_RECURSIVE);
    assert_eq!(with_code(&client.diagnostics(URI), "left-recursion")["severity"], 2);

    client.configuration = json!({"severity": {"left-recursion": "error", "ll1-conflict": "off"}});
    client.notify("workspace/didChangeConfiguration", json!({"settings": null}));
    let found = client.diagnostics_until(URI, |found| codes(found) == ["left-recursion"]);
    assert_eq!(found[0]["severity"], 1);
}

#[test]
fn a_new_settings_file_is_noticed_and_beats_the_editor() {
    let mut client = Client::start(json!({"capabilities": {}, "initializationOptions": {"parser": "lalr1"}}));
    let uri = client.sandbox.uri("grammars/sum.grammar");
    client.open(&uri, LEFT_RECURSIVE);
    assert_eq!(codes(&client.diagnostics(&uri)), [""; 0]);
    client.sandbox.write("grammar-ls.toml", "parser = \"ll1\"\n");
    let found = client.diagnostics_until(&uri, |found| !found.is_empty());
    assert!(codes(&found).contains(&"left-recursion"));
}

#[test]
fn a_wrong_setting_is_named_and_the_defaults_hold() {
    let mut client = Client::start(json!({"capabilities": {}, "initializationOptions": {"parser": "packrat"}}));
    let complaint = client.next(|message| message["method"] == "window/showMessage");
    assert!(text(&complaint["params"]["message"]).contains("packrat"), "{complaint}");
    client.open(URI, LEFT_RECURSIVE);
    assert!(codes(&client.diagnostics(URI)).contains(&"left-recursion"));
}

#[test]
fn inlay_hints_are_off_until_asked_for() {
    let mut client = Client::editing(CLEAN);
    let hints = |client: &mut Client| -> Value {
        client.request("textDocument/inlayHint", document(URI, json!({"range": range((0, 0), (2, 0))})))
    };
    assert_eq!(hints(&mut client), json!([]));
    let settings = json!({"grammar-ls": {"inlayHints": {"first": true}}});
    client.notify("workspace/didChangeConfiguration", json!({"settings": settings}));
    let shown = hints(&mut client);
    assert_eq!(list(&shown).len(), 2);
    assert!(text(&shown[1]["label"]).contains("word"), "{shown}");
}

#[test]
fn a_flag_beats_a_directive_which_beats_the_settings_file() {
    let sandbox = Sandbox::with("grammar-ls.toml", "parser = \"lalr1\"\n");
    sandbox.write("silent.grammar", LEFT_RECURSIVE);
    sandbox.write("directed.grammar", format!("%parser ll1\n{LEFT_RECURSIVE}"));
    sandbox.run(&["check", "silent.grammar"]).exits(0);
    sandbox.run(&["check", "directed.grammar"]).exits(1);
    sandbox.run(&["check", "--parser", "lalr1", "directed.grammar"]).exits(0);

    sandbox.write("grammar-ls.toml", "parsre = \"lalr1\"\n");
    let complaint = sandbox.run(&["check", "silent.grammar"]).exits(2).stderr;
    assert!(complaint.contains("grammar-ls.toml") && complaint.contains("parsre"), "{complaint}");
}
