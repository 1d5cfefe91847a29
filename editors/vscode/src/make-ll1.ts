// The command for the server's source action.
import * as vscode from "vscode";
import { Range } from "vscode-languageclient/node";
import { activeGrammar } from "./documents";
import type { Server } from "./server";

const WHOLE_SUCCESS = "Make this grammar LL(1)";

export async function makeLl1(server: Server): Promise<void> {
  const document = activeGrammar();
  if (!document) return;
  const version = document.version;
  // Not through `vscode.executeCodeActionProvider`, which gives up whenever any extension registers a provider.
  const actions = await vscode.window.withProgress(
    { location: vscode.ProgressLocation.Window, title: "Making the grammar LL(1)" },
    () =>
      server.ask("textDocument/codeAction", document, {
        range: Range.create(0, 0, 0, 0),
        context: { diagnostics: [], only: ["source.makeLl1"] },
      }),
  );
  const action = actions?.[0];
  if (!action?.edit) {
    void vscode.window.showInformationMessage(await whyNot(server, document));
  } else if (document.version !== version || !(await server.apply(action.edit))) {
    void vscode.window.showWarningMessage("The grammar changed meanwhile or is read-only, so it was not rewritten.");
  } else if (action.title !== WHOLE_SUCCESS) {
    // A longer title says what is left, and why.
    void vscode.window.showWarningMessage(action.title);
  }
}

async function whyNot(server: Server, document: vscode.TextDocument): Promise<string> {
  const status = await server.ask("grammar/status", document, {});
  if (!status) return "The language server is not ready.";
  return status.classes.some(({ name, conflicts }) => name === "LL(1)" && conflicts === 0)
    ? "This grammar is LL(1) already."
    : "No rewrite brings this grammar closer to LL(1).";
}
