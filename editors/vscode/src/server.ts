// The server's process, and requests to it.
import * as vscode from "vscode";
import {
  DidChangeConfigurationNotification,
  LanguageClient,
  LSPErrorCodes,
  ResponseError,
  State,
  type WorkspaceEdit,
} from "vscode-languageclient/node";
import { findBinary, PATH_SETTING } from "./binary";
import { grammars } from "./documents";
import type { Requests } from "./protocol";

const ASK_LATER: number[] = [LSPErrorCodes.ContentModified, LSPErrorCodes.RequestCancelled];

export class Server {
  readonly log = vscode.window.createOutputChannel("grammar-ls", { log: true });
  private readonly analysed = new vscode.EventEmitter<vscode.Uri>();
  private readonly stateChanged = new vscode.EventEmitter<void>();
  /** Fires whenever a document's findings arrive, which they do after every edit and change of settings. */
  readonly onDidAnalyse = this.analysed.event;
  readonly onDidChangeState = this.stateChanged.event;
  private client: LanguageClient | undefined;
  private command: string | undefined;
  private hasStarted = false;
  private isReplacing = false;
  private lastTurn = Promise.resolve();

  constructor(private readonly extensionPath: string) {}

  get isStopped(): boolean {
    return !this.isReplacing && this.client?.state !== State.Starting && this.client?.state !== State.Running;
  }

  /** The extension also wakes for Markdown, which seldom needs a server. */
  async startOnce(): Promise<void> {
    if (!this.hasStarted) await this.restart();
  }

  restart(): Promise<void> {
    return this.inTurn(() => this.replace());
  }

  /** Restarts, unless the settings still lead to the binary that runs. */
  followBinary(): Promise<void> {
    return this.inTurn(async () => {
      const wanted = await findBinary(this.extensionPath).catch(() => undefined);
      if (this.isStopped || wanted !== this.command) await this.replace();
    });
  }

  async stop(): Promise<void> {
    const client = this.client;
    this.client = undefined;
    // A server that crashed or hangs cannot be shut down in good order, and must not block the next one.
    await client?.dispose().catch((error: unknown) => {
      this.log.warn(`The server did not shut down: ${messageOf(error)}`);
    });
  }

  /** The server then asks for the new values. */
  async announceSettings(): Promise<void> {
    if (this.client?.isRunning())
      await this.client.sendNotification(DidChangeConfigurationNotification.type, { settings: null });
  }

  /** Undefined if there is no answer yet; `onDidAnalyse` says when to ask again. */
  async ask<Method extends keyof Requests>(
    method: Method,
    document: vscode.TextDocument,
    params: Requests[Method]["params"],
  ): Promise<Requests[Method]["result"] | undefined> {
    if (!this.client?.isRunning()) return undefined;
    const textDocument = this.client.code2ProtocolConverter.asTextDocumentIdentifier(document);
    try {
      return (
        (await this.client.sendRequest<Requests[Method]["result"] | null>(method, { ...params, textDocument })) ??
        undefined
      );
    } catch (error) {
      if (error instanceof ResponseError && ASK_LATER.includes(error.code)) return undefined;
      throw error;
    }
  }

  async apply(edit: WorkspaceEdit): Promise<boolean> {
    const converted = await this.client?.protocol2CodeConverter.asWorkspaceEdit(edit);
    return converted !== undefined && vscode.workspace.applyEdit(converted);
  }

  /** Restarts take turns, so that two servers never run at once. */
  private inTurn(step: () => Promise<void>): Promise<void> {
    this.hasStarted = true;
    this.lastTurn = this.lastTurn.then(step);
    return this.lastTurn;
  }

  private async replace(): Promise<void> {
    this.isReplacing = true;
    await this.stop();
    try {
      this.start(await findBinary(this.extensionPath));
    } catch (error) {
      void this.explain(messageOf(error));
    }
    this.isReplacing = false;
    this.stateChanged.fire();
  }

  /** Does not wait for the server's answer: a wrong program may never give one, and must still be replaceable. */
  private start(command: string): void {
    this.log.info(`Starting ${command}`);
    const client = new LanguageClient(
      "grammar-ls",
      "grammar-ls",
      { command, args: ["--stdio"] },
      {
        documentSelector: grammars(),
        outputChannel: this.log,
        middleware: {
          handleDiagnostics: (uri, diagnostics, next) => {
            next(uri, diagnostics);
            this.analysed.fire(uri);
          },
        },
      },
    );
    this.client = client;
    this.command = command;
    client.onDidChangeState(() => {
      this.stateChanged.fire();
    });
    client.start().catch((error: unknown) => {
      if (this.client === client) void this.explain(`${command} did not answer as a server: ${messageOf(error)}`);
    });
  }

  private async explain(cause: string): Promise<void> {
    this.log.error(cause);
    if (await vscode.window.showErrorMessage(`grammar-ls cannot start. ${cause}`, "Open setting")) {
      await vscode.commands.executeCommand("workbench.action.openSettings", PATH_SETTING);
    }
  }
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
