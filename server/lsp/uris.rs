//! URIs come back as the client sent them.
//!
//! lsp-types parses each into a `Url`, which refuses some and respells others. Such a one is given its own text as a
//! fragment on the way in, and is replaced by that on the way out.

use lsp_types::Url;
use percent_encoding::{NON_ALPHANUMERIC, percent_decode_str, utf8_percent_encode};
use serde_json::Value;

const MARK: &str = "#grammar-ls-as-sent=";

pub fn disguise(value: &mut Value) {
    match value {
        Value::Array(items) => items.iter_mut().for_each(disguise),
        Value::Object(fields) => {
            for (key, field) in fields {
                match field {
                    Value::String(uri) if ["uri", "rootUri"].contains(&key.as_str()) => *uri = disguised(uri),
                    _ => disguise(field),
                }
            }
        }
        _ => {}
    }
}

fn disguised(uri: &str) -> String {
    let parsed = Url::parse(uri).map(String::from).unwrap_or_else(|_| "unknown:".to_owned());
    match parsed.split('#').next() {
        Some(stem) if parsed != uri || uri.contains(MARK) => {
            format!("{stem}{MARK}{}", utf8_percent_encode(uri, NON_ALPHANUMERIC))
        }
        _ => parsed,
    }
}

/// The body of a message to the client.
pub fn restored(body: Vec<u8>) -> Vec<u8> {
    if memchr::memmem::find(&body, MARK.as_bytes()).is_none() {
        return body;
    }
    let Ok(mut message) = serde_json::from_slice(&body) else { return body };
    restore(&mut message, false);
    message.to_string().into_bytes()
}

/// The keys of a workspace edit's `changes` are URIs too.
fn restore(value: &mut Value, has_uris_as_keys: bool) {
    let as_sent = |uri: &str| match uri.split_once(MARK) {
        Some((_, own)) => percent_decode_str(own).decode_utf8_lossy().into_owned(),
        None => uri.to_owned(),
    };
    match value {
        Value::Array(items) => items.iter_mut().for_each(|item| restore(item, false)),
        Value::Object(fields) if has_uris_as_keys => {
            *fields = std::mem::take(fields).into_iter().map(|(uri, edits)| (as_sent(&uri), edits)).collect();
        }
        Value::Object(fields) => {
            for (key, field) in fields {
                match field {
                    Value::String(uri) if key == "uri" => *uri = as_sent(uri),
                    _ => restore(field, key == "changes"),
                }
            }
        }
        _ => {}
    }
}
