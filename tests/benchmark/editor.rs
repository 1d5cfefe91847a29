//! As much of an editor as it takes to type into one Yacc document.

use std::io::{BufRead, BufReader, Read, Write};
use std::path::Path;
use std::process::{Child, ChildStdin, ChildStdout, Command, Stdio};

use grammar_ls::internals::{Edit, Lines, Unit};
use serde_json::{Value, json};

use crate::Outcome;

const URI: &str = "untitled:benchmark.y";

pub struct Editor {
    server: Child,
    input: ChildStdin,
    output: BufReader<ChildStdout>,
    lines: Lines,
    version: u64,
    /// The messages last published, if they are for this version.
    findings: Option<Vec<String>>,
}

impl Editor {
    pub fn open(server: &Path, text: &str) -> Outcome<Editor> {
        let mut server = Command::new(server).arg("--stdio").stdin(Stdio::piped()).stdout(Stdio::piped()).spawn()?;
        let (input, output) = server.stdin.take().zip(server.stdout.take()).ok_or("the server has no pipes")?;
        let output = BufReader::new(output);
        let mut editor = Editor { server, input, output, lines: Lines::new(text), version: 0, findings: None };
        editor.request("initialize", json!({"capabilities": {}}))?;
        editor.send(json!({"method": "initialized", "params": {}}))?;
        let document = json!({"uri": URI, "languageId": "yacc", "version": 0, "text": text});
        editor.send(json!({"method": "textDocument/didOpen", "params": {"textDocument": document}}))?;
        editor.await_findings(|_| true)?;
        Ok(editor)
    }

    pub fn edit(&mut self, edit: &Edit) -> Outcome<()> {
        let range = json!({"start": self.position(edit.span.start), "end": self.position(edit.span.end)});
        self.lines.apply(edit);
        (self.version, self.findings) = (self.version + 1, None);
        self.send(json!({"method": "textDocument/didChange", "params": {
            "textDocument": {"uri": URI, "version": self.version},
            "contentChanges": [{"range": range, "text": edit.text}],
        }}))
    }

    pub fn hover(&mut self, offset: usize) -> Outcome<String> {
        let place = json!({"textDocument": {"uri": URI}, "position": self.position(offset)});
        Ok(self.request("textDocument/hover", place)?["contents"]["value"].as_str().unwrap_or_default().to_owned())
    }

    pub fn await_findings(&mut self, wanted: impl Fn(&[String]) -> bool) -> Outcome<()> {
        while !self.findings.as_deref().is_some_and(&wanted) {
            self.receive()?;
        }
        Ok(())
    }

    fn position(&self, offset: usize) -> Value {
        let position = self.lines.position(offset, Unit::Utf16);
        json!({"line": position.line, "character": position.column})
    }

    fn request(&mut self, method: &str, params: Value) -> Outcome<Value> {
        self.send(json!({"id": self.version, "method": method, "params": params}))?;
        loop {
            let mut message = self.receive()?;
            if message["method"].is_null() {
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
            && message["params"]["version"] == self.version
        {
            self.findings =
                Some(findings.iter().filter_map(|finding| Some(finding["message"].as_str()?.to_owned())).collect());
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
