//! A small editor: it starts the server and talks to it over standard input and output.

use std::collections::{HashMap, VecDeque};
use std::io::{BufRead, BufReader, Write};
use std::process::{Child, Stdio};
use std::sync::mpsc::{Receiver, RecvTimeoutError, channel};
use std::time::Duration;

use serde_json::{Value, json};

use crate::sandbox::{PROGRAM, Sandbox, list};

/// Only there so that a hang fails the test.
const DEADLINE: Duration = Duration::from_secs(60);

pub const URI: &str = "untitled:Untitled-1";

pub struct Client {
    pub sandbox: Sandbox,
    pub server: Child,
    /// What the server said it can do.
    pub offer: Value,
    /// The answer to `workspace/configuration`.
    pub configuration: Value,
    incoming: Receiver<Value>,
    unread: VecDeque<Value>,
    versions: HashMap<String, i32>,
    last_id: u64,
}

impl Client {
    pub fn spawn() -> Client {
        let sandbox = Sandbox::new();
        let mut server =
            sandbox.command(PROGRAM, &["--stdio"]).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let mut output = BufReader::new(server.stdout.take().unwrap());
        let (sender, incoming) = channel();
        std::thread::spawn(move || while read_message(&mut output).is_some_and(|read| sender.send(read).is_ok()) {});
        let (offer, configuration, unread, versions) = Default::default();
        Client { sandbox, server, offer, configuration, incoming, unread, versions, last_id: 0 }
    }

    pub fn start(params: Value) -> Client {
        let mut client = Client::spawn();
        client.offer = client.request("initialize", params)["capabilities"].take();
        client.notify("initialized", json!({}));
        client
    }

    pub fn plain() -> Client {
        let actions = json!({"codeActionLiteralSupport": {"codeActionKind": {"valueSet": []}}});
        Client::start(json!({"capabilities": {"textDocument": {"codeAction": actions}}}))
    }

    /// A client that has `text` open at [`URI`].
    pub fn editing(text: &str) -> Client {
        let mut client = Client::plain();
        client.open(URI, text);
        client
    }

    pub fn send_bytes(&mut self, bytes: &[u8]) {
        self.server.stdin.as_mut().unwrap().write_all(bytes).unwrap();
    }

    fn send(&mut self, message: Value) {
        self.send_bytes(&framed(message.to_string().as_bytes()));
    }

    pub fn notify(&mut self, method: &str, params: Value) {
        self.send(json!({"jsonrpc": "2.0", "method": method, "params": params}));
    }

    /// Sends a request without waiting, and returns its id.
    pub fn ask(&mut self, method: &str, params: Value) -> Value {
        self.last_id += 1;
        self.send(json!({"jsonrpc": "2.0", "id": self.last_id, "method": method, "params": params}));
        json!(self.last_id)
    }

    #[track_caller]
    pub fn response(&mut self, id: &Value) -> Value {
        self.next(|message| message.get("method").is_none() && message["id"] == *id)
    }

    #[track_caller]
    pub fn request(&mut self, method: &str, params: Value) -> Value {
        let id = self.ask(method, params);
        let mut response = self.response(&id);
        assert!(response.get("result").is_some(), "{method}: {response}");
        response["result"].take()
    }

    #[track_caller]
    pub fn refusal(&mut self, method: &str, params: Value) -> Value {
        let id = self.ask(method, params);
        let mut response = self.response(&id);
        assert!(response.get("error").is_some(), "{method}: {response}");
        response["error"].take()
    }

    /// The earliest message that is wanted. The others are kept for later.
    #[track_caller]
    pub fn next(&mut self, is_wanted: impl Fn(&Value) -> bool) -> Value {
        if let Some(index) = self.unread.iter().position(&is_wanted) {
            return self.unread.remove(index).unwrap();
        }
        loop {
            let message = match self.incoming.recv_timeout(DEADLINE) {
                Ok(message) => message,
                Err(cause) => panic!("{cause}; the last other message was {:?}", self.unread.back()),
            };
            if message["method"] == "workspace/configuration" {
                self.send(json!({"jsonrpc": "2.0", "id": message["id"], "result": [self.configuration]}));
            }
            if is_wanted(&message) {
                return message;
            }
            self.unread.push_back(message);
        }
    }

    pub fn open(&mut self, uri: &str, text: &str) {
        self.versions.insert(uri.to_owned(), 1);
        let item = json!({"uri": uri, "languageId": "grammar", "version": 1, "text": text});
        self.notify("textDocument/didOpen", json!({"textDocument": item}));
    }

    pub fn close(&mut self, uri: &str) {
        self.versions.remove(uri);
        self.notify("textDocument/didClose", document(uri, json!({})));
    }

    /// Sends text edits as one incremental change, last first so that their ranges stay true.
    pub fn apply(&mut self, uri: &str, edits: &[Value]) {
        let mut edits = edits.to_vec();
        edits.sort_by_key(start);
        let changes: Vec<Value> =
            edits.iter().rev().map(|edit| json!({"range": edit["range"], "text": edit["newText"]})).collect();
        let version = self.versions.get_mut(uri).unwrap();
        *version += 1;
        let params = json!({"textDocument": {"uri": uri, "version": version}, "contentChanges": changes});
        self.notify("textDocument/didChange", params);
    }

    pub fn replace(&mut self, uri: &str, range: Value, text: &str) {
        self.apply(uri, &[json!({"range": range, "newText": text})]);
    }

    /// The next diagnostics for the document's current version.
    #[track_caller]
    pub fn diagnostics(&mut self, uri: &str) -> Vec<Value> {
        self.diagnostics_until(uri, |_| true)
    }

    /// Findings come in stages, so a test says which state it waits for.
    #[track_caller]
    pub fn diagnostics_until(&mut self, uri: &str, is_awaited: impl Fn(&[Value]) -> bool) -> Vec<Value> {
        let version = json!(self.versions.get(uri));
        let is_about =
            |message: &Value| message["method"] == "textDocument/publishDiagnostics" && message["params"]["uri"] == uri;
        let message = self.next(|message| {
            let params = &message["params"];
            is_about(message) && params["version"] == version && is_awaited(list(&params["diagnostics"]))
        });
        list(&message["params"]["diagnostics"]).to_vec()
    }

    /// Waits for the server to end by itself.
    pub fn exit_status(&mut self) -> Option<i32> {
        loop {
            match self.incoming.recv_timeout(DEADLINE) {
                Ok(_) => {}
                Err(RecvTimeoutError::Disconnected) => return self.server.wait().unwrap().code(),
                Err(RecvTimeoutError::Timeout) => panic!("the server is still running"),
            }
        }
    }
}

impl Drop for Client {
    fn drop(&mut self) {
        let _ = self.server.kill();
        let _ = self.server.wait();
    }
}

fn read_message(output: &mut impl BufRead) -> Option<Value> {
    let mut header = String::new();
    while !header.ends_with("\r\n\r\n") {
        output.read_line(&mut header).ok().filter(|&read| read > 0)?;
    }
    let length = header.strip_prefix("Content-Length: ").expect("only messages go to standard output");
    let mut body = vec![0; length.trim().parse().unwrap()];
    output.read_exact(&mut body).ok()?;
    Some(serde_json::from_slice(&body).unwrap())
}

pub fn framed(body: &[u8]) -> Vec<u8> {
    [format!("Content-Length: {}\r\n\r\n", body.len()).as_bytes(), body].concat()
}

/// `params`, about the document at `uri`.
pub fn document(uri: &str, mut params: Value) -> Value {
    params["textDocument"] = json!({"uri": uri});
    params
}

/// `params`, about a place in the document at [`URI`].
pub fn at(line: u64, character: u64, mut params: Value) -> Value {
    params["position"] = json!({"line": line, "character": character});
    document(URI, params)
}

pub fn range(start: (u64, u64), end: (u64, u64)) -> Value {
    json!({"start": {"line": start.0, "character": start.1}, "end": {"line": end.0, "character": end.1}})
}

/// The line and character where something with a `range` starts.
pub fn start(ranged: &Value) -> (u64, u64) {
    let start = &ranged["range"]["start"];
    (start["line"].as_u64().unwrap(), start["character"].as_u64().unwrap())
}
