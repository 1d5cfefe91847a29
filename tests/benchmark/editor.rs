//! As much of an editor as it takes to type into one document.

use std::io::{BufRead, BufReader, Read, Write};
use std::process::{Child, ChildStdin, ChildStdout, Command, Stdio};

use grammar_ls::internals::{Edit, Lines, Unit};
use serde_json::{Value, json};

use crate::Outcome;

pub struct Editor {
    server: Child,
    input: ChildStdin,
    output: BufReader<ChildStdout>,
    uri: String,
    lines: Lines,
    takes_whole_text: bool,
    version: u64,
    /// The diagnostics last published, if they are for this version.
    findings: Option<Vec<Value>>,
}

impl Editor {
    pub fn open(server: &mut Command, file: &str, text: &str) -> Outcome<Editor> {
        let name = server.get_program().display().to_string();
        let server = server.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::null()).spawn();
        let mut server = server.map_err(|cause| format!("cannot run {name}; is it on PATH? {cause}"))?;
        let (input, output) = server.stdin.take().zip(server.stdout.take()).ok_or("the server has no pipes")?;
        let (output, uri, lines) = (BufReader::new(output), format!("file:///benchmark/{file}"), Lines::new(text));
        let mut editor =
            Editor { server, input, output, uri, lines, takes_whole_text: false, version: 0, findings: None };
        let offer = editor.request("initialize", json!({"capabilities": {}}))?;
        editor.takes_whole_text = offer["capabilities"]["textDocumentSync"] == 1;
        editor.send(json!({"method": "initialized", "params": {}}))?;
        let document = json!({"uri": editor.uri, "languageId": "", "version": 0, "text": text});
        editor.send(json!({"method": "textDocument/didOpen", "params": {"textDocument": document}}))?;
        editor.await_findings(|_| true)?;
        Ok(editor)
    }

    pub fn edit(&mut self, edit: &Edit) -> Outcome<()> {
        let range = json!({"start": self.position(edit.span.start), "end": self.position(edit.span.end)});
        self.lines.apply(edit);
        let change = match self.takes_whole_text {
            true => json!({"text": self.lines.text()}),
            false => json!({"range": range, "text": edit.text}),
        };
        (self.version, self.findings) = (self.version + 1, None);
        self.send(json!({"method": "textDocument/didChange", "params": {
            "textDocument": {"uri": self.uri, "version": self.version},
            "contentChanges": [change],
        }}))
    }

    pub fn hover(&mut self, offset: usize) -> Outcome<String> {
        let place = json!({"textDocument": {"uri": self.uri}, "position": self.position(offset)});
        Ok(self.request("textDocument/hover", place)?["contents"]["value"].as_str().unwrap_or_default().to_owned())
    }

    pub fn quick_fixes(&mut self, finding: &Value) -> Outcome<Value> {
        let context = json!({"diagnostics": [finding], "only": ["quickfix"]});
        let place = json!({"textDocument": {"uri": self.uri}, "range": finding["range"], "context": context});
        self.request("textDocument/codeAction", place)
    }

    pub fn await_findings(&mut self, wanted: impl Fn(&[Value]) -> bool) -> Outcome<&[Value]> {
        while !self.findings.as_deref().is_some_and(&wanted) {
            self.receive()?;
        }
        Ok(self.findings.as_deref().unwrap_or_default())
    }

    fn position(&self, offset: usize) -> Value {
        let position = self.lines.position(offset, Unit::Utf16);
        json!({"line": position.line, "character": position.column})
    }

    fn request(&mut self, method: &str, params: Value) -> Outcome<Value> {
        self.send(json!({"id": self.version, "method": method, "params": params}))?;
        loop {
            let mut message = self.receive()?;
            if let Some(error) = message.get("error") {
                return Err(format!("{method} failed: {error}").into());
            } else if message["method"].is_null() {
                return Ok(message["result"].take());
            }
        }
    }

    fn send(&mut self, mut message: Value) -> Outcome<()> {
        message["jsonrpc"] = "2.0".into();
        let body = message.to_string();
        Ok(self.input.write_all(format!("Content-Length: {}\r\n\r\n{body}", body.len()).as_bytes())?)
    }

    fn receive(&mut self) -> Outcome<Value> {
        let mut header = String::new();
        self.output.read_line(&mut header)?;
        let length = header.strip_prefix("Content-Length:").ok_or("the server has ended")?.trim().parse::<usize>()?;
        let mut body = vec![0; "\r\n".len() + length];
        self.output.read_exact(&mut body)?;
        let message: Value = serde_json::from_slice(&body)?;
        if let Some(findings) = message["params"]["diagnostics"].as_array()
            && message["params"]["version"].as_u64().is_none_or(|version| version == self.version)
        {
            self.findings = Some(findings.clone());
        }
        Ok(message)
    }
}

impl Drop for Editor {
    fn drop(&mut self) {
        if let Err(cause) = self.server.kill().and_then(|()| self.server.wait()) {
            eprintln!("benchmark: cannot stop the server: {cause}");
        }
    }
}
