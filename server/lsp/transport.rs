//! Framing on standard input and output. tower-lsp's own ends the process at the first bad message; this one says
//! what was wrong and reads on.

use std::io::{BufRead, Read, Write};
use std::sync::mpsc;
use std::time::Duration;

use serde::Serialize;
use serde_json::Value;
use tokio::sync::mpsc as async_mpsc;

use crate::limits;

/// A message, or why it could not be read.
pub type Incoming = Result<Value, String>;

pub fn spawn_reader() -> async_mpsc::Receiver<Incoming> {
    let (sender, receiver) = async_mpsc::channel(256);
    std::thread::spawn(move || {
        let mut input = std::io::stdin().lock();
        while read_message(&mut input).is_some_and(|message| sender.blocking_send(message).is_ok()) {}
    });
    receiver
}

/// `None` at the end of input.
fn read_message(input: &mut impl BufRead) -> Option<Incoming> {
    let length = match read_header(input)? {
        Ok(length) => length,
        Err(complaint) => return Some(Err(complaint)),
    };
    let mut body = input.take(length);
    if length > limits::MESSAGE_BYTES as u64 {
        std::io::copy(&mut body, &mut std::io::sink()).ok()?;
        return Some(Err(format!("the message is over the size limit of {} MiB", limits::MESSAGE_BYTES >> 20)));
    }
    let mut bytes = Vec::new();
    body.read_to_end(&mut bytes).ok().filter(|&read| read as u64 == length)?;
    let parsed = serde_json::from_slice(&bytes).or_else(|_| serde_json::from_slice(mend_surrogates(&mut bytes)));
    Some(parsed.map_err(|error| format!("the message is not JSON in UTF-8: {error}")))
}

/// The length is looked for anywhere in a line: after a bad header, the next one follows the unread body directly.
fn read_header(input: &mut impl BufRead) -> Option<Result<u64, String>> {
    const NAME: &[u8] = b"content-length:";
    let (mut length, mut has_lines) = (None, false);
    loop {
        let mut line = Vec::new();
        input.take(limits::MESSAGE_BYTES as u64).read_until(b'\n', &mut line).ok().filter(|&read| read > 0)?;
        line.make_ascii_lowercase();
        if let Some(at) = memchr::memmem::rfind(&line, NAME) {
            length = std::str::from_utf8(&line[at + NAME.len()..]).ok().and_then(|digits| digits.trim().parse().ok());
        } else if line.trim_ascii().is_empty() && has_lines {
            return Some(length.ok_or_else(|| "the message has no valid Content-Length header".to_owned()));
        }
        has_lines |= !line.trim_ascii().is_empty();
    }
}

/// An editor can hold half of a surrogate pair. Dropping its message would put the two texts out of step, so the half
/// becomes U+FFFD, which takes the same room.
fn mend_surrogates(json: &mut [u8]) -> &[u8] {
    let unit = |json: &[u8], at: usize| {
        u16::from_str_radix(std::str::from_utf8(json.get(at..at + 6)?.strip_prefix(b"\\u")?).ok()?, 16).ok()
    };
    let mut at = 0;
    while at < json.len() {
        at += match unit(json, at) {
            Some(0xd800..0xdc00) if matches!(unit(json, at + 6), Some(0xdc00..0xe000)) => 12,
            Some(0xd800..0xe000) => {
                json[at + 2..at + 6].copy_from_slice(b"fffd");
                6
            }
            _ => 1 + usize::from(json[at] == b'\\'),
        };
    }
    json
}

/// Sends messages in the order of the calls, without ever waiting for the client.
#[derive(Clone)]
pub struct Outbox(mpsc::Sender<Option<Vec<u8>>>);

impl Outbox {
    /// An outbox, and the bodies sent to it. `None` asks the writer to stop.
    pub fn collecting() -> (Outbox, mpsc::Receiver<Option<Vec<u8>>>) {
        let (sender, bodies) = mpsc::channel();
        (Outbox(sender), bodies)
    }

    pub fn send(&self, message: &impl Serialize) {
        // If the writer is gone, so is the client.
        let _ = serde_json::to_vec(message).map(|body| self.0.send(Some(super::uris::restored(body))));
    }

    pub fn notify<N: lsp_types::notification::Notification>(&self, params: N::Params) {
        self.send(&serde_json::json!({"jsonrpc": "2.0", "method": N::METHOD, "params": params}));
    }
}

pub struct Writer {
    outbox: Outbox,
    done: mpsc::Receiver<()>,
}

impl Writer {
    /// Waits until all is written, unless the client has stopped reading.
    pub fn finish(self) {
        let _ = self.outbox.0.send(None);
        let _ = self.done.recv_timeout(Duration::from_secs(1));
    }
}

pub fn spawn_writer() -> (Outbox, Writer) {
    let (outbox, bodies) = Outbox::collecting();
    let (finished, done) = mpsc::channel();
    std::thread::spawn(move || {
        let mut output = std::io::stdout().lock();
        let write = |body: Vec<u8>| {
            output
                .write_all(&[format!("Content-Length: {}\r\n\r\n", body.len()).as_bytes(), &body].concat())
                .and_then(|()| output.flush())
        };
        let _ = bodies.iter().map_while(|body| body).try_for_each(write);
        drop(finished);
    });
    (outbox.clone(), Writer { outbox, done })
}
