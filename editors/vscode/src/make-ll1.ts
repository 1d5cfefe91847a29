// The command for the server's source action.
import * as vscode from "vscode";
import { activeGrammar } from "./documents";
import type { Server } from "./server";

const WHOLE_SUCCESS = "Make this grammar LL(1)";

export async function makeLl1(server: Server): Promise<void> {
  const document = activeGrammar();
  if (!document) return;
  const version = document.version;
  const [action] = await vscode.window.withProgress(
    { location: vscode.ProgressLocation.Window, title: "Making the grammar LL(1)" },
    () =>
      vscode.commands.executeCommand<vscode.CodeAction[]>(
        "vscode.executeCodeActionProvider",
        document.uri,
        new vscode.Range(0, 0, 0, 0),
        "source.makeLl1",
      ),
  );
  if (document.version !== version) {
    void vscode.window.showWarningMessage("The grammar changed meanwhile, so it was not rewritten.");
  } else if (action?.edit) {
    await vscode.workspace.applyEdit(action.edit);
    // A longer title says what is left, and why.
    if (action.title !== WHOLE_SUCCESS) void vscode.window.showWarningMessage(action.title);
  } else {
    void vscode.window.showInformationMessage(await whyNot(server, document));
  }
}

async function whyNot(server: Server, document: vscode.TextDocument): Promise<string> {
  const status = await server.ask("grammar/status", document, {});
  if (!status) return "The language server is not ready.";
  return status.classes.some(({ name, conflicts }) => name === "LL(1)" && conflicts === 0)
    ? "This grammar is LL(1) already."
    : "No rewrite brings this grammar closer to LL(1).";
}
