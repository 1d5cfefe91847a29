import * as vscode from "vscode";
import { PATH_SETTING } from "./binary";
import { isGrammar, MARKDOWN_SETTING } from "./documents";
import { makeLl1 } from "./make-ll1";
import { ReportPanel } from "./report-panel";
import { Server } from "./server";
import { showStatus } from "./status";

let running: Server | undefined;

export async function activate({ extensionPath, subscriptions }: vscode.ExtensionContext): Promise<void> {
  const server = new Server(extensionPath);
  running = server;
  subscriptions.push(
    showStatus(server),
    vscode.commands.registerCommand("grammar-ls.restart", () => server.restart()),
    vscode.commands.registerCommand("grammar-ls.makeLl1", () => makeLl1(server)),
    vscode.commands.registerCommand("grammar-ls.showReport", () => {
      ReportPanel.show(server, extensionPath);
    }),
    vscode.workspace.onDidChangeConfiguration(async (change) => {
      if (change.affectsConfiguration(MARKDOWN_SETTING)) await server.restart();
      else if (change.affectsConfiguration(PATH_SETTING)) await server.followBinary();
      if (change.affectsConfiguration("grammar-ls")) await server.announceSettings();
    }),
    vscode.workspace.onDidOpenTextDocument(async (document) => {
      if (isGrammar(document)) await server.startOnce();
    }),
    vscode.workspace.onDidGrantWorkspaceTrust(() => server.followBinary()),
  );
  if (vscode.workspace.textDocuments.some(isGrammar)) await server.startOnce();
}

export async function deactivate(): Promise<void> {
  await running?.stop();
}
