// The "Show grammar report" panel. Like a Markdown preview, it follows the active grammar.
import * as path from "node:path";
import * as vscode from "vscode";
import { activeGrammar } from "./documents";
import type { FromWebview, ToWebview } from "./messages";
import type { ParseQuery } from "./protocol";
import { refresher } from "./refresher";
import { reportPage } from "./report-page";
import { messageOf, type Server } from "./server";

export class ReportPanel {
  private static open: ReportPanel | undefined;

  private readonly panel = vscode.window.createWebviewPanel(
    "grammar-ls.report",
    "Grammar report",
    { viewColumn: vscode.ViewColumn.Beside, preserveFocus: true },
    { enableScripts: true, enableFindWidget: true, retainContextWhenHidden: true, localResourceRoots: [] },
  );
  private hasFrame = false;
  private query: ParseQuery | undefined;

  private readonly refreshReport = refresher(
    () => this.sendReport(),
    (error) => void vscode.window.showErrorMessage(`There is no grammar report: ${messageOf(error)}`),
  );
  private readonly refreshParse = refresher(
    () => this.sendParse(),
    (error) => void this.post({ kind: "refused", reason: messageOf(error) }),
  );

  static show(server: Server, extensionPath: string): void {
    const document = activeGrammar();
    if (ReportPanel.open) ReportPanel.open.panel.reveal(undefined, true);
    else if (document) ReportPanel.open = new ReportPanel(server, extensionPath, document);
    else void vscode.window.showInformationMessage("Open a grammar to see its report.");
  }

  private constructor(
    private readonly server: Server,
    private readonly extensionPath: string,
    private document: vscode.TextDocument,
  ) {
    const listeners = vscode.Disposable.from(
      server.onDidAnalyse((uri) => {
        if (uri.toString() === this.document.uri.toString()) this.refresh();
      }),
      vscode.window.onDidChangeActiveTextEditor(() => {
        const active = activeGrammar();
        if (active && active !== this.document) this.follow(active);
      }),
      this.panel.onDidChangeViewState(() => {
        this.refresh();
      }),
      this.panel.webview.onDidReceiveMessage((message: FromWebview) => this.receive(message)),
    );
    this.panel.onDidDispose(() => {
      listeners.dispose();
      ReportPanel.open = undefined;
    });
    this.follow(document);
  }

  private get isShown(): boolean {
    return ReportPanel.open === this && this.panel.visible;
  }

  private follow(document: vscode.TextDocument): void {
    this.document = document;
    this.panel.title = `Report: ${path.basename(document.fileName)}`;
    this.refresh();
  }

  private refresh(): void {
    this.refreshReport();
    this.refreshParse();
  }

  private async sendReport(): Promise<void> {
    const parts = this.isShown && (await this.server.ask("grammar/report", this.document, { format: "parts" }));
    if (!parts || ReportPanel.open !== this) return;
    if (this.hasFrame) {
      await this.post({ kind: "report", body: parts.body });
    } else {
      this.hasFrame = true;
      this.panel.webview.html = reportPage(this.extensionPath, parts);
    }
  }

  private async sendParse(): Promise<void> {
    if (!this.query?.input || !this.isShown) return;
    const result = await this.server.ask("grammar/parse", this.document, { ...this.query, format: "html" });
    if (result) await this.post({ kind: "parsed", html: result.output });
  }

  private async post(message: ToWebview): Promise<void> {
    if (ReportPanel.open === this) await this.panel.webview.postMessage(message);
  }

  private async receive(message: FromWebview): Promise<void> {
    switch (message.kind) {
      case "ready":
        this.refreshReport();
        break;
      case "parse":
        this.query = message.query;
        this.refreshParse();
        break;
      case "reveal":
        await this.reveal(new vscode.Position(message.line, message.character));
        break;
    }
  }

  private async reveal(position: vscode.Position): Promise<void> {
    const editor = vscode.window.visibleTextEditors.find(({ document }) => document === this.document);
    await vscode.window.showTextDocument(this.document.uri, {
      viewColumn: editor?.viewColumn ?? vscode.ViewColumn.One,
      selection: new vscode.Range(position, position),
    });
  }
}
