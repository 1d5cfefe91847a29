//! The message loop round tower-lsp's service.
//!
//! Each handler runs up to its first `await` before the next message is looked at. Handlers change state and take
//! their snapshot before that, so edits and requests keep their order however long the answers take.

use std::panic::AssertUnwindSafe;
use std::time::Duration;

use futures::{FutureExt, SinkExt, StreamExt};
use serde_json::Value;
use tokio::sync::mpsc::Receiver;
use tokio::task::JoinSet;
use tower::Service;
use tower_lsp::jsonrpc::{Error, Id, Request, Response};
use tower_lsp::{ClientSocket, LanguageServer, LspService};

use super::transport::{Incoming, Outbox};

/// Runs until `exit`, the end of input or the end of the client's process. Tells whether `shutdown` came first.
pub async fn run<S: LanguageServer>(
    mut service: LspService<S>,
    socket: ClientSocket,
    mut incoming: Receiver<Incoming>,
    outbox: Outbox,
) -> bool {
    let (mut to_client, mut from_client) = socket.split();
    let forwarder = outbox.clone();
    tokio::spawn(async move {
        while let Some(request) = to_client.next().await {
            forwarder.send(&request);
        }
    });
    let mut answering = JoinSet::new();
    let (mut was_shut_down, mut client) = (false, None);
    loop {
        let message = tokio::select! {
            message = incoming.recv() => message,
            () = process_end(client) => None,
        };
        while answering.try_join_next().is_some() {}
        match message
            .map(|message| message.map_err(|cause| failure(Id::Null, Error::parse_error(), cause)).and_then(decode))
        {
            None => break,
            Some(Err(reply)) => outbox.send(&reply),
            Some(Ok(Message::Response(response))) => drop(from_client.send(response).await),
            Some(Ok(Message::Request(request))) if request.method() == "exit" => break,
            Some(Ok(Message::Request(request))) => {
                was_shut_down |= request.method() == "shutdown";
                client = client.or_else(|| client_process(&request));
                let mut answer = Box::pin(answer(&mut service, request, outbox.clone()));
                if futures::poll!(&mut answer).is_pending() {
                    answering.spawn(answer);
                }
            }
        }
    }
    // A script that pipes in a whole exchange still gets its answers.
    let _ = tokio::time::timeout(Duration::from_millis(500), answering.join_all()).await;
    was_shut_down
}

enum Message {
    Request(Request),
    Response(Response),
}

fn failure(id: Id, error: Error, message: String) -> Box<Response> {
    Box::new(Response::from_error(id, Error { message: message.into(), ..error }))
}

fn decode(mut message: Value) -> Result<Message, Box<Response>> {
    let id = message.get("id").and_then(|id| serde_json::from_value(id.clone()).ok()).unwrap_or(Id::Null);
    let takes_nothing = message.get("method").is_some_and(|method| method == "shutdown");
    if let Some(fields) =
        message.as_object_mut().filter(|fields| takes_nothing || fields.get("params") == Some(&Value::Null))
    {
        fields.remove("params");
    }
    message.get_mut("params").into_iter().for_each(super::uris::disguise);
    if message.get("method").is_some_and(|method| method == "initialize") {
        message.get_mut("params").into_iter().for_each(super::capabilities::wrap);
    }
    let is_response =
        message.get("method").is_none() && (message.get("result").is_some() || message.get("error").is_some());
    match is_response {
        true => serde_json::from_value(message).map(Message::Response).map_err(|error| (Id::Null, error)),
        false if message.get("method").is_none() => Err((id, serde::de::Error::missing_field("method"))),
        false => serde_json::from_value(message).map(Message::Request).map_err(|error| (id, error)),
    }
    .map_err(|(id, error)| failure(id, Error::invalid_request(), format!("this is not a JSON-RPC message: {error}")))
}

/// A panic costs the one request.
fn answer<S: LanguageServer>(
    service: &mut LspService<S>,
    request: Request,
    outbox: Outbox,
) -> impl Future<Output = ()> + use<S> {
    let (id, method) = (request.id().cloned(), request.method().to_owned());
    let call = AssertUnwindSafe(service.call(request)).catch_unwind();
    async move {
        let reply = match call.await {
            Ok(reply) => reply.ok().flatten(),
            Err(_) => id.clone().map(|id| {
                *failure(id, Error::internal_error(), format!("grammar-ls failed on {method}; its log has the cause"))
            }),
        };
        // tower-lsp leaves an unknown `$/` request unanswered.
        if let Some(reply) = reply.or(id.map(|id| Response::from_error(id, Error::method_not_found()))) {
            outbox.send(&reply);
        }
    }
}

fn is_running(process: u64) -> bool {
    std::path::Path::new(&format!("/proc/{process}")).exists()
}

/// The client's process, if it can be watched. In a container, or without `/proc`, the end of input has to do.
fn client_process(request: &Request) -> Option<u64> {
    if request.method() != "initialize" {
        return None;
    }
    request.params()?.get("processId")?.as_u64().filter(|&process| is_running(process))
}

async fn process_end(process: Option<u64>) {
    let Some(process) = process else { return std::future::pending().await };
    loop {
        tokio::time::sleep(Duration::from_secs(1)).await;
        if !is_running(process) {
            return;
        }
    }
}

#[cfg(test)]
mod tests {
    use lsp_types::{InitializeParams, InitializeResult};
    use serde_json::json;

    use super::*;

    struct Faulty;

    #[tower_lsp::async_trait]
    impl LanguageServer for Faulty {
        async fn initialize(&self, _: InitializeParams) -> tower_lsp::jsonrpc::Result<InitializeResult> {
            Ok(InitializeResult::default())
        }

        async fn shutdown(&self) -> tower_lsp::jsonrpc::Result<()> {
            Ok(())
        }

        async fn hover(&self, _: lsp_types::HoverParams) -> tower_lsp::jsonrpc::Result<Option<lsp_types::Hover>> {
            panic!("a fault in a handler")
        }
    }

    #[tokio::test]
    async fn a_panic_costs_one_request() {
        let (sender, incoming) = tokio::sync::mpsc::channel(8);
        let place = json!({"textDocument": {"uri": "untitled:a"}, "position": {"line": 0, "character": 0}});
        for (id, method, params) in [
            (1, "initialize", json!({"capabilities": {}})),
            (2, "textDocument/hover", place),
            (3, "shutdown", Value::Null),
        ] {
            sender.send(Ok(json!({"jsonrpc": "2.0", "id": id, "method": method, "params": params}))).await.unwrap();
        }
        drop(sender);
        let (outbox, sent) = Outbox::collecting();
        let (service, socket) = LspService::new(|_| Faulty);
        assert!(run(service, socket, incoming, outbox).await);
        let replies: Vec<Value> =
            sent.try_iter().flatten().map(|body| serde_json::from_slice(&body).unwrap()).collect();
        assert_eq!(replies[1]["error"]["code"], -32603);
        assert_eq!(replies[2], json!({"jsonrpc": "2.0", "result": null, "id": 3}));
    }
}
