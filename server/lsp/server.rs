//! Which handler serves which method. Each takes its snapshot before its first `await`.

use std::sync::Arc;

use lsp_types::*;
use tokio::sync::{Semaphore, watch};
use tower_lsp::jsonrpc::{Error, Result};
use tower_lsp::{Client, LanguageServer};

use super::capabilities::Abilities;
use super::convert::View;
use super::handlers::{Waiter, actions, colours, editing, grammar, navigation, structure, workspace};
use super::publish::keep_published;
use super::state::{OpenDocument, Shared};
use super::transport::Outbox;
use crate::document::{Document, Options};

pub struct Server(Shared, Arc<Semaphore>);

/// The others wait their turn, and cost nothing if they are cancelled meanwhile.
const LONG_REQUESTS_AT_ONCE: usize = 2;

impl Server {
    pub fn new(client: Client, outbox: Outbox) -> Server {
        Server(Shared::new(client, outbox), Arc::new(Semaphore::new(LONG_REQUESTS_AT_ONCE)))
    }

    /// Runs `handler` off the serving task. A document that is not open has no answer.
    async fn try_on<T: Send + 'static>(
        &self,
        uri: &Url,
        handler: impl FnOnce(&View) -> Result<Option<T>> + Send + 'static,
    ) -> Result<Option<T>> {
        let Some(view) = self.0.lock().view(uri) else { return Ok(None) };
        in_background(move || handler(&view)).await?
    }

    /// Runs work that can take seconds.
    async fn in_turn<T: Send + 'static>(&self, work: impl FnOnce(&Waiter) -> Result<T> + Send + 'static) -> Result<T> {
        let (turn, waiting) = (self.1.clone().acquire_owned().await, Arc::new(()));
        let waiter = Waiter(Arc::downgrade(&waiting));
        in_background(move || {
            let _turn = turn;
            waiter.check().and_then(|()| work(&waiter))
        })
        .await?
    }

    async fn long_on<T: Send + 'static>(
        &self,
        uri: &Url,
        handler: impl FnOnce(&View, &Waiter) -> Result<Option<T>> + Send + 'static,
    ) -> Result<Option<T>> {
        let Some(view) = self.0.lock().view(uri) else { return Ok(None) };
        self.in_turn(move |waiter| handler(&view, waiter)).await
    }

    async fn on<T: Send + 'static>(
        &self,
        uri: &Url,
        handler: impl FnOnce(&View) -> Option<T> + Send + 'static,
    ) -> Result<Option<T>> {
        self.try_on(uri, |view| Ok(handler(view))).await
    }

    async fn at<T: Send + 'static>(
        &self,
        place: TextDocumentPositionParams,
        handler: impl FnOnce(&View, usize) -> Option<T> + Send + 'static,
    ) -> Result<Option<T>> {
        self.on(&place.text_document.uri, move |view| handler(view, view.offset(place.position))).await
    }

    pub async fn status(&self, params: grammar::DocumentParams) -> Result<Option<grammar::Status>> {
        self.try_on(&params.text_document.uri, grammar::status).await
    }

    pub async fn report(&self, params: grammar::ReportParams) -> Result<Option<serde_json::Value>> {
        self.long_on(&params.text_document.uri, move |view, _| grammar::report(view, params.format)).await
    }

    pub async fn parse(&self, params: grammar::ParseParams) -> Result<Option<serde_json::Value>> {
        self.long_on(&params.text_document.uri.clone(), move |view, _| grammar::parse(view, &params)).await
    }
}

async fn in_background<T: Send + 'static>(work: impl FnOnce() -> T + Send + 'static) -> Result<T> {
    tokio::task::spawn_blocking(work)
        .await
        .map_err(|cause| Error { message: format!("grammar-ls failed: {cause}").into(), ..Error::internal_error() })
}

#[tower_lsp::async_trait]
impl LanguageServer for Server {
    async fn initialize(&self, params: InitializeParams) -> Result<InitializeResult> {
        let mut state = self.0.lock();
        state.abilities = Abilities::of(&params.capabilities);
        state.configuration.start_with(&params.initialization_options.unwrap_or_default(), &self.0.outbox);
        let folders = params.workspace_folders.map(|folders| folders.into_iter().map(|folder| folder.uri).collect());
        let folders = folders.unwrap_or_else(|| Vec::from_iter(params.root_uri));
        state.folders = folders.iter().filter_map(|uri| uri.to_file_path().ok()).collect();
        let server_info =
            ServerInfo { name: "grammar-ls".to_owned(), version: Some(env!("CARGO_PKG_VERSION").to_owned()) };
        Ok(InitializeResult {
            capabilities: super::offer::capabilities(&state.abilities),
            server_info: Some(server_info),
        })
    }

    async fn initialized(&self, _: InitializedParams) {
        self.0.fetch_editor_settings();
        tokio::spawn(self.0.clone().watch_settings_files());
    }

    async fn shutdown(&self) -> Result<()> {
        Ok(())
    }

    async fn did_open(&self, params: DidOpenTextDocumentParams) {
        let TextDocumentItem { uri, language_id, version, text } = params.text_document;
        let hint = crate::dialect::hint(uri.path(), &language_id);
        let mut state = self.0.lock();
        let place = uri.to_file_path().ok().and_then(|path| crate::files::place(&path, &state.buffers));
        let options = Options::new(hint, state.configuration.for_document(&uri, &self.0.outbox));
        let document = Document::new(&text, options.at(place));
        let (changed, changes) = watch::channel(());
        let replaced = state.documents.insert(uri.clone(), OpenDocument::new(document, version, changed));
        replaced.into_iter().for_each(|old| old.document.close());
        state.tell_neighbours(&uri);
        tokio::spawn(keep_published(self.0.clone(), uri, changes));
    }

    async fn did_change(&self, params: DidChangeTextDocumentParams) {
        self.0.lock().change(&params.text_document.uri, params.text_document.version, params.content_changes);
    }

    async fn did_save(&self, _: DidSaveTextDocumentParams) {
        self.0.refresh_settings();
    }

    async fn did_close(&self, params: DidCloseTextDocumentParams) {
        self.0.close(&params.text_document.uri);
    }

    async fn did_change_configuration(&self, params: DidChangeConfigurationParams) {
        self.0.lock().configuration.push(&params.settings, &self.0.outbox);
        self.0.refresh_settings();
        self.0.fetch_editor_settings();
    }

    async fn did_change_watched_files(&self, _: DidChangeWatchedFilesParams) {
        self.0.refresh_settings();
    }

    async fn did_change_workspace_folders(&self, params: DidChangeWorkspaceFoldersParams) {
        let paths = |folders: &[WorkspaceFolder]| {
            folders.iter().filter_map(|folder| folder.uri.to_file_path().ok()).collect::<Vec<_>>()
        };
        let (removed, mut state) = (paths(&params.event.removed), self.0.lock());
        state.folders.retain(|folder| !removed.contains(folder));
        state.folders.extend(paths(&params.event.added));
    }

    async fn hover(&self, params: HoverParams) -> Result<Option<Hover>> {
        self.at(params.text_document_position_params, editing::hover).await
    }

    async fn completion(&self, params: CompletionParams) -> Result<Option<CompletionResponse>> {
        self.at(params.text_document_position, editing::completion).await
    }

    async fn inlay_hint(&self, params: InlayHintParams) -> Result<Option<Vec<InlayHint>>> {
        self.on(&params.text_document.uri, move |view| Some(editing::inlay_hints(view, params.range))).await
    }

    async fn formatting(&self, params: DocumentFormattingParams) -> Result<Option<Vec<TextEdit>>> {
        self.on(&params.text_document.uri, editing::format).await
    }

    async fn prepare_rename(&self, params: TextDocumentPositionParams) -> Result<Option<PrepareRenameResponse>> {
        self.try_on(&params.text_document.uri, move |view| editing::prepare_rename(view, params.position)).await
    }

    async fn rename(&self, params: RenameParams) -> Result<Option<WorkspaceEdit>> {
        let (place, name) = (params.text_document_position, params.new_name);
        self.try_on(&place.text_document.uri, move |view| editing::rename(view, place.position, &name)).await
    }

    async fn code_action(&self, params: CodeActionParams) -> Result<Option<CodeActionResponse>> {
        self.long_on(&params.text_document.uri, move |view, waiter| {
            actions::code_actions(view, params.range, &params.context, waiter)
        })
        .await
    }

    async fn execute_command(&self, params: ExecuteCommandParams) -> Result<Option<serde_json::Value>> {
        let edit = params.arguments.into_iter().next().filter(|_| params.command == actions::APPLY);
        let edit = edit.and_then(|edit| serde_json::from_value(edit).ok());
        let edit =
            edit.ok_or_else(|| Error::invalid_params(format!("the only command is {}, with an edit", actions::APPLY)))?;
        self.0.client.apply_edit(edit).await.map(|_| None)
    }

    async fn goto_definition(&self, params: GotoDefinitionParams) -> Result<Option<GotoDefinitionResponse>> {
        self.at(params.text_document_position_params, navigation::definition).await
    }

    async fn references(&self, params: ReferenceParams) -> Result<Option<Vec<Location>>> {
        self.at(params.text_document_position, move |view, offset| {
            navigation::references(view, offset, params.context.include_declaration)
        })
        .await
    }

    async fn document_highlight(&self, params: DocumentHighlightParams) -> Result<Option<Vec<DocumentHighlight>>> {
        self.at(params.text_document_position_params, navigation::highlights).await
    }

    async fn prepare_call_hierarchy(
        &self,
        params: CallHierarchyPrepareParams,
    ) -> Result<Option<Vec<CallHierarchyItem>>> {
        self.at(params.text_document_position_params, navigation::prepare_calls).await
    }

    async fn incoming_calls(
        &self,
        params: CallHierarchyIncomingCallsParams,
    ) -> Result<Option<Vec<CallHierarchyIncomingCall>>> {
        self.at(navigation::place_of(params.item), navigation::incoming_calls).await
    }

    async fn outgoing_calls(
        &self,
        params: CallHierarchyOutgoingCallsParams,
    ) -> Result<Option<Vec<CallHierarchyOutgoingCall>>> {
        self.at(navigation::place_of(params.item), navigation::outgoing_calls).await
    }

    async fn document_symbol(&self, params: DocumentSymbolParams) -> Result<Option<DocumentSymbolResponse>> {
        self.on(&params.text_document.uri, structure::symbols).await
    }

    async fn folding_range(&self, params: FoldingRangeParams) -> Result<Option<Vec<FoldingRange>>> {
        self.on(&params.text_document.uri, |view| {
            Some(structure::folds(view)?.into_iter().take(view.client.most_folds).collect())
        })
        .await
    }

    async fn selection_range(&self, params: SelectionRangeParams) -> Result<Option<Vec<SelectionRange>>> {
        self.on(&params.text_document.uri, move |view| structure::selections(view, &params.positions)).await
    }

    async fn semantic_tokens_full(&self, params: SemanticTokensParams) -> Result<Option<SemanticTokensResult>> {
        self.on(&params.text_document.uri, colours::tokens).await
    }

    async fn symbol(&self, params: WorkspaceSymbolParams) -> Result<Option<Vec<SymbolInformation>>> {
        let search = workspace::Search::new(&self.0.lock(), params.query);
        self.in_turn(|waiter| Ok(Some(search.run(waiter)))).await
    }
}
