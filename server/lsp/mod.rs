//! The language server: the only layer that knows tower-lsp, lsp-types and tokio.

mod answers;
mod capabilities;
mod configuration;
mod convert;
mod dispatch;
mod handlers;
mod manual_links;
mod offer;
mod progress;
mod publish;
mod server;
mod state;
mod transport;
mod uris;

use std::process::ExitCode;

use server::Server;
use tower_lsp::LspService;

/// Serves on standard input and output until the client says `exit` or goes away.
pub fn serve() -> std::io::Result<ExitCode> {
    let level =
        std::env::var("GRAMMAR_LS_LOG").ok().and_then(|level| level.parse().ok()).unwrap_or(tracing::Level::WARN);
    tracing_subscriber::fmt().with_writer(std::io::stderr).log_internal_errors(false).with_max_level(level).init();

    let (outbox, writer) = transport::spawn_writer();
    let (service, socket) = LspService::build(|client| Server::new(client, outbox.clone()))
        .custom_method("grammar/status", Server::status)
        .custom_method("grammar/report", Server::report)
        .custom_method("grammar/parse", Server::parse)
        .finish();
    let runtime = tokio::runtime::Builder::new_current_thread().enable_time().build()?;
    let was_shut_down = runtime.block_on(dispatch::run(service, socket, transport::spawn_reader(), outbox));
    // Analyses that are still running have nobody to report to.
    runtime.shutdown_background();
    writer.finish();
    Ok(if was_shut_down { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}
