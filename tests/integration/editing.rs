//! Findings as a document is opened, changed, fixed and closed.

use serde_json::{Value, json};

use crate::client::{Client, URI, at, document, range, start};
use crate::sandbox::{CLEAN, LEFT_RECURSIVE, codes, example, fields, findings, list, text, with_code};

fn has(code: &str) -> impl Fn(&[Value]) -> bool {
    move |found| codes(found).contains(&code)
}

fn apply_preferred_fix(client: &mut Client, diagnostic: &Value) {
    let context = json!({"diagnostics": [diagnostic], "only": ["quickfix"]});
    let params = document(URI, json!({"range": diagnostic["range"], "context": context}));
    let actions = client.request("textDocument/codeAction", params);
    assert_eq!(actions[0]["isPreferred"], true, "{actions}");
    client.apply(URI, list(&actions[0]["edit"]["changes"][URI]));
}

#[test]
fn three_kinds_of_finding_go_with_two_quick_fixes() {
    let mut client = Client::editing("stmt -> print sum semi | print text semi\nsum -> sum plus sum | number\n");
    let found = client.diagnostics_until(URI, has("shift-reduce"));
    assert_eq!(codes(&found), ["left-recursion", "ll1-conflict", "shift-reduce"]);
    assert_eq!(start(with_code(&found, "left-recursion")), (1, 7));

    let hover = client.request("textDocument/hover", at(1, 0, json!({})));
    let (first, follow) = text(&hover["contents"]["value"]).split_once("FOLLOW").unwrap();
    assert!(first.split_once("FIRST").unwrap().1.contains("number"), "{hover}");
    assert!(follow.contains("plus") && follow.contains("semi"), "{hover}");

    client.replace(URI, range((1, 16), (1, 19)), "number");
    let found = client.diagnostics_until(URI, |found| !has("shift-reduce")(found));
    apply_preferred_fix(&mut client, with_code(&found, "left-recursion"));
    let found = client.diagnostics(URI);
    assert_eq!(codes(&found), ["ll1-conflict"]);
    apply_preferred_fix(&mut client, &found[0]);
    assert_eq!(codes(&client.diagnostics(URI)), [""; 0]);
    let status = client.request("grammar/status", document(URI, json!({})));
    assert!(list(&status["classes"]).iter().all(|class| class["conflicts"] == 0), "{status}");
}

#[test]
fn quick_fixes_are_the_same_when_asked_for_again_and_move_with_an_edit() {
    let mut client = Client::editing(LEFT_RECURSIVE);
    let ask = |client: &mut Client, finding: &Value| {
        let context = json!({"diagnostics": [finding], "only": ["quickfix"]});
        client.request("textDocument/codeAction", document(URI, json!({"range": finding["range"], "context": context})))
    };
    let line = |actions: &Value| start(&actions[0]["edit"]["changes"][URI][0]).0;
    let found = client.diagnostics_until(URI, has("left-recursion"));
    let first = ask(&mut client, with_code(&found, "left-recursion"));
    assert_eq!(ask(&mut client, with_code(&found, "left-recursion")), first);

    client.replace(URI, range((0, 0), (0, 0)), "\n\n");
    let found = client.diagnostics_until(URI, has("left-recursion"));
    assert_eq!(line(&ask(&mut client, with_code(&found, "left-recursion"))), line(&first) + 2);
}

#[test]
fn conflicts_come_before_their_examples_and_end_as_check_prints_them() {
    // No proof covers these palindromes, so the search for two readings runs until its steps are used up.
    let grammar = "%parser lalr1\ns -> p q\np -> a p a | b p b | ε\nq -> a q b b | c\n";
    let checked = findings(grammar);
    let mut client = Client::start(json!({"capabilities": {
        "textDocument": {"publishDiagnostics": {"relatedInformation": true}}
    }}));
    client.open(URI, grammar);
    let first = client.diagnostics_until(URI, has("shift-reduce"));
    assert_ne!(fields(&first, "message"), fields(&checked, "message"));
    let last = client.diagnostics_until(URI, |found| fields(found, "message") == fields(&checked, "message"));
    assert_eq!(first.iter().map(start).collect::<Vec<_>>(), last.iter().map(start).collect::<Vec<_>>());
}

#[test]
fn positions_count_in_the_negotiated_unit() {
    for (offered, chosen, column) in [(json!(["utf-16"]), "utf-16", 14), (json!(["utf-8", "utf-16"]), "utf-8", 17)] {
        let mut client = Client::start(json!({"capabilities": {"general": {"positionEncodings": offered}}}));
        assert_eq!(client.offer["positionEncoding"], chosen);
        client.open(URI, "<s> ::= '😀é' <missing>\n<t> ::= 'x'\n");
        let found = client.diagnostics(URI);
        let name = range((0, column), (0, column + 9));
        assert_eq!(with_code(&found, "undefined-symbol")["range"], name);
        client.replace(URI, name, "<t>");
        assert_eq!(codes(&client.diagnostics(URI)), [""; 0]);
    }
}

#[test]
fn yacc_and_lezer_files_get_their_own_checks() {
    for (uri, dialect, grammar) in [
        ("untitled:sums.y", "yacc", "%token N\n%%\ne: e '+' e { $$ = $1 + $3; } | N ;\n"),
        ("untitled:sums.grammar", "lezer", "@top Sum { e }\ne { e \"+\" e | N }\n@tokens { N { @digit+ } }\n"),
    ] {
        let mut client = Client::plain();
        client.open(uri, grammar);
        assert_eq!(codes(&client.diagnostics_until(uri, has("shift-reduce"))), ["shift-reduce"]);
        assert_eq!(client.request("grammar/status", document(uri, json!({})))["dialect"], dialect);
    }
}

#[test]
fn any_kind_of_uri_comes_back_as_it_was_sent() {
    let mut client = Client::plain();
    for uri in ["file:///c%3A/My%20Grammars/sum.grammar", "file:///D:/sum.bnf", "git:/sum.grammar?ref", URI] {
        client.open(uri, LEFT_RECURSIVE);
        assert!(has("left-recursion")(&client.diagnostics(uri)));
        let params = document(uri, json!({"position": {"line": 1, "character": 0}, "newName": "atom"}));
        assert_eq!(list(&client.request("textDocument/rename", params)["changes"][uri]).len(), 3);
    }
}

#[test]
fn closing_a_file_clears_its_findings() {
    let mut client = Client::editing(LEFT_RECURSIVE);
    assert!(has("left-recursion")(&client.diagnostics(URI)));
    client.close(URI);
    assert_eq!(codes(&client.diagnostics(URI)), [""; 0]);
    assert_eq!(client.request("textDocument/hover", at(0, 0, json!({}))), Value::Null);
}

#[test]
fn a_burst_of_edits_keeps_its_order() {
    let mut client = Client::editing("s -> x\n");
    let mut name = "s".to_owned();
    for index in 0..1000 {
        let digit = (index % 10).to_string();
        client.replace(URI, range((0, index + 1), (0, index + 1)), &digit);
        name += &digit;
    }
    let symbols = client.request("textDocument/documentSymbol", document(URI, json!({})));
    assert_eq!(fields(list(&symbols), "name"), [name]);
}

#[test]
fn ranges_past_the_end_are_clamped() {
    let mut client = Client::editing(CLEAN);
    client.replace(URI, range((1, 999), (1, 9999)), " | item word");
    client.replace(URI, range((70, 0), (80, 5)), "spare -> word\n");
    let found = client.diagnostics(URI);
    assert_eq!(start(with_code(&found, "left-recursion")), (1, 15));
    assert_eq!(start(with_code(&found, "unreachable-rule")), (2, 0));
}

#[test]
fn a_report_and_a_parse_are_served_for_the_open_text() {
    let mut client = Client::editing(&example("expressions.grammar"));
    let report = client.request("grammar/report", document(URI, json!({})));
    assert!(text(&report["text"]).contains("FOLLOW"), "{report}");
    let page = client.request("grammar/report", document(URI, json!({"format": "html"})));
    assert!(text(&page["text"]).contains("</html>"));
    for (input, accepted) in [("id + id * id", true), ("id + * id", false)] {
        let parsed = client.request("grammar/parse", document(URI, json!({"input": input})));
        assert_eq!(parsed["accepted"], accepted, "{parsed}");
    }
}

#[cfg(target_os = "linux")]
#[test]
fn ten_thousand_edits_leave_memory_flat() {
    let mut client = Client::plain();
    let uris: Vec<String> = (0..20).map(|index| format!("untitled:{index}")).collect();
    let grammar = format!(
        "start -> t00000 program\n{}",
        (0..30).fold("program -> r0\n".to_owned(), |rules, index| {
            rules + &format!("r{index} -> open r{} close | word{index}\n", index + 1)
        })
    );
    uris.iter().for_each(|uri| client.open(uri, &grammar));
    let mut resident_kib_after = |rounds: std::ops::Range<u32>| {
        for round in rounds {
            uris.iter().for_each(|uri| client.replace(uri, range((0, 10), (0, 15)), &format!("{round:05}")));
            if round % 10 == 9 {
                uris.iter().for_each(|uri| drop(client.diagnostics(uri)));
            }
        }
        let status = std::fs::read_to_string(format!("/proc/{}/status", client.server.id())).unwrap();
        let line = status.lines().find(|line| line.starts_with("RssAnon:")).unwrap();
        line.split_whitespace().nth(1).unwrap().parse::<u64>().unwrap()
    };
    let (warm, end) = (resident_kib_after(0..100), resident_kib_after(100..500));
    // The margin is for the allocator's arenas. Keeping each version's text and tree would exceed it.
    assert!(end < warm + 16 * 1024, "{warm} KiB grew to {end} KiB");
}
