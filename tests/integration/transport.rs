//! The server outlives bad messages, and ends when its client does.

use serde_json::{Value, json};

use crate::client::{Client, URI, at, document, framed, range, start};
use crate::sandbox::{CLEAN, with_code};

const PARSE_ERROR: i64 = -32700;
const INVALID_REQUEST: i64 = -32600;
const METHOD_NOT_FOUND: i64 = -32601;
const INVALID_PARAMS: i64 = -32602;
const NOT_INITIALIZED: i64 = -32002;
const CANCELLED: i64 = -32800;

#[track_caller]
fn assert_still_answers(client: &mut Client) {
    assert_eq!(client.request("textDocument/hover", at(0, 0, json!({})))["range"], range((0, 0), (0, 4)));
}

#[test]
fn a_message_that_cannot_be_read_gets_an_error() {
    let mut client = Client::editing(CLEAN);
    for (bytes, code) in [
        (framed(b"{\"jsonrpc\": "), PARSE_ERROR),
        (framed(b""), PARSE_ERROR),
        (framed(b"{\"method\": \"\xff\xfe\"}"), PARSE_ERROR),
        (framed(&[b'['; 100_000]), PARSE_ERROR),
        (b"Content-Length: many\r\n\r\n{}".to_vec(), PARSE_ERROR),
        (b"Content-Type: text/plain\r\n\r\n".to_vec(), PARSE_ERROR),
        (framed(b"[]"), INVALID_REQUEST),
    ] {
        client.send_bytes(&bytes);
        assert_eq!(client.response(&Value::Null)["error"]["code"], code, "{:.60}", String::from_utf8_lossy(&bytes));
        assert_still_answers(&mut client);
    }
}

#[test]
fn a_message_without_a_method_is_an_invalid_request() {
    let mut client = Client::editing(CLEAN);
    for message in [json!({"jsonrpc": "2.0", "id": "bare"}), json!({"jsonrpc": "2.0"})] {
        client.send_bytes(&framed(message.to_string().as_bytes()));
        assert_eq!(client.response(&message["id"])["error"]["code"], INVALID_REQUEST);
    }
    assert_still_answers(&mut client);
}

#[test]
fn a_message_over_the_size_limit_is_skipped() {
    let mut client = Client::editing(CLEAN);
    let (mebibyte, count) = (vec![b' '; 1 << 20], 129);
    client.send_bytes(format!("Content-Length: {}\r\n\r\n", count << 20).as_bytes());
    (0..count).for_each(|_| client.send_bytes(&mebibyte));
    let error = client.response(&Value::Null)["error"].to_string();
    assert!(error.contains("limit"), "{error}");
    assert_still_answers(&mut client);
}

#[test]
fn half_a_surrogate_pair_keeps_its_place_in_the_text() {
    let mut client = Client::editing(CLEAN);
    let change = json!({"jsonrpc": "2.0", "method": "textDocument/didChange", "params": {
        "textDocument": {"uri": URI, "version": 2}, "contentChanges": [{"text": "<s> ::= 'HALF' <missing>\n"}]
    }});
    client.send_bytes(&framed(change.to_string().replace("HALF", "\\ud83d").as_bytes()));
    let published = client.next(|message| message["params"]["version"] == 2);
    assert_eq!(start(with_code(published["params"]["diagnostics"].as_array().unwrap(), "undefined-symbol")), (0, 12));
}

#[test]
fn wrong_requests_are_refused_and_wrong_notifications_ignored() {
    let mut client = Client::editing(CLEAN);
    assert_eq!(client.refusal("grammar/unheardOf", json!({}))["code"], METHOD_NOT_FOUND);
    assert_eq!(client.refusal("$/unheardOf", json!({}))["code"], METHOD_NOT_FOUND);
    assert_eq!(client.refusal("textDocument/hover", json!({"position": "here"}))["code"], INVALID_PARAMS);
    assert_eq!(client.refusal("initialize", json!({"capabilities": {}}))["code"], INVALID_REQUEST);
    client.notify("textDocument/didOpen", json!({"textDocument": 7}));
    let unopened = json!({"uri": "untitled:unopened", "version": 2});
    client.notify("textDocument/didChange", json!({"textDocument": unopened, "contentChanges": [{"text": ""}]}));
    client.send_bytes(&framed(br#"{"jsonrpc": "2.0", "id": 999, "result": null}"#));
    assert_still_answers(&mut client);
}

#[test]
fn a_request_before_initialize_is_refused() {
    let mut client = Client::spawn();
    assert_eq!(client.refusal("textDocument/hover", at(0, 0, json!({})))["code"], NOT_INITIALIZED);
    assert_eq!(client.request("initialize", json!({"capabilities": {}}))["serverInfo"]["name"], "grammar-ls");
}

#[test]
fn hundreds_of_requests_at_once_are_all_answered() {
    let mut client = Client::editing(CLEAN);
    let ids: Vec<Value> = (0..300).map(|_| client.ask("textDocument/hover", at(0, 0, json!({})))).collect();
    for id in ids {
        assert!(client.response(&id)["result"]["contents"].is_object());
    }
}

#[test]
fn a_slow_request_can_be_cancelled() {
    let mut client = Client::editing(CLEAN);
    let slow = "untitled:slow";
    client.open(slow, "%parser general\ns -> s s | s s s | a\n");
    let parse = document(slow, json!({"input": "a ".repeat(20_000)}));
    // One write, so that the cancellation is there as soon as the request is.
    let messages = [
        json!({"jsonrpc": "2.0", "id": "slow", "method": "grammar/parse", "params": parse}),
        json!({"jsonrpc": "2.0", "method": "$/cancelRequest", "params": {"id": "slow"}}),
    ];
    client.send_bytes(&messages.map(|message| framed(message.to_string().as_bytes())).concat());
    assert_still_answers(&mut client);
    assert_eq!(client.response(&json!("slow"))["error"]["code"], CANCELLED);
}

#[test]
fn exit_ends_the_server_while_its_input_is_open() {
    for (shuts_down, status) in [(true, 0), (false, 1)] {
        let mut client = Client::editing(CLEAN);
        if shuts_down {
            assert_eq!(client.request("shutdown", Value::Null), Value::Null);
            assert_eq!(client.refusal("textDocument/hover", at(0, 0, json!({})))["code"], INVALID_REQUEST);
        }
        client.notify("exit", Value::Null);
        assert_eq!(client.exit_status(), Some(status));
    }
}

#[test]
fn the_end_of_input_ends_the_server_even_inside_a_message() {
    for last_bytes in ["", "Content-Length: 100\r\n\r\n{"] {
        let mut client = Client::editing(CLEAN);
        client.send_bytes(last_bytes.as_bytes());
        drop(client.server.stdin.take());
        assert_eq!(client.exit_status(), Some(1));
    }
}

#[cfg(target_os = "linux")]
#[test]
fn the_end_of_the_editors_process_ends_the_server() {
    let editor = Client::spawn();
    let mut client = Client::start(json!({"capabilities": {}, "processId": editor.server.id()}));
    drop(editor);
    assert_eq!(client.exit_status(), Some(1));
}
