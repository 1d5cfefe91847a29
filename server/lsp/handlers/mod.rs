//! Handlers only decode, call a feature in `ide`, and encode.

pub mod actions;
pub mod colours;
pub mod editing;
pub mod grammar;
pub mod navigation;
pub mod structure;
pub mod workspace;

use tower_lsp::jsonrpc::{Error, ErrorCode};

use crate::findings::Cancelled;

/// The protocol's `RequestFailed`: the request was understood, and this is why it cannot be done.
fn refusal(reason: String) -> Error {
    Error { code: ErrorCode::ServerError(-32803), message: reason.into(), data: None }
}

impl From<Cancelled> for Error {
    fn from(_: Cancelled) -> Error {
        Error::content_modified()
    }
}
