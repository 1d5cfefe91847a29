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

/// Whoever asked. tower-lsp drops a request that is cancelled, and with it what this points to.
pub struct Waiter(pub std::sync::Weak<()>);

impl Waiter {
    pub fn check(&self) -> Result<(), Error> {
        if self.0.strong_count() > 0 { Ok(()) } else { Err(Error::request_cancelled()) }
    }
}

impl From<Cancelled> for Error {
    fn from(_: Cancelled) -> Error {
        Error::content_modified()
    }
}
