// The status bar item: which classes the active grammar is in.
import * as vscode from "vscode";
import { activeGrammar } from "./documents";
import type { GrammarClass, Status } from "./protocol";
import { refresher } from "./refresher";
import { messageOf, type Server } from "./server";

export function showStatus(server: Server): vscode.Disposable {
  const item = vscode.window.createStatusBarItem("classes", vscode.StatusBarAlignment.Right, 101);
  item.name = "Grammar classes";
  const refresh = refresher(
    async () => {
      const document = activeGrammar();
      if (!document) return;
      if (server.isStopped) {
        showStopped(item);
        return;
      }
      const status = await server.ask("grammar/status", document, {});
      if (status && document === activeGrammar()) showClasses(item, status);
    },
    (error) => {
      server.log.warn(`No status: ${messageOf(error)}`);
    },
  );
  const reset = (): void => {
    item.hide();
    // The menus show our commands by it.
    void vscode.commands.executeCommand("setContext", "grammar-ls.isGrammar", activeGrammar() !== undefined);
    refresh();
  };
  return vscode.Disposable.from(
    item,
    server.onDidAnalyse(refresh),
    server.onDidChangeState(reset),
    vscode.window.onDidChangeActiveTextEditor(reset),
    // This is also how a change of language arrives.
    vscode.workspace.onDidCloseTextDocument((closed) => {
      if (closed === vscode.window.activeTextEditor?.document) reset();
    }),
  );
}

function showStopped(item: vscode.StatusBarItem): void {
  item.text = "$(warning) grammar-ls stopped";
  item.tooltip = "Click to restart the language server";
  item.accessibilityInformation = undefined;
  item.command = "grammar-ls.restart";
  item.show();
}

function showClasses(item: vscode.StatusBarItem, { dialect, classes }: Status): void {
  if (classes.length === 0) {
    item.hide();
    return;
  }
  const verdicts = classes.map(verdict);
  item.text = classes.map(({ name, conflicts }) => `$(${icon(conflicts)}) ${name}`).join("  ");
  item.tooltip = [`Read as ${dialect}`, ...verdicts, "Click for the grammar report"].join("\n");
  item.accessibilityInformation = { label: verdicts.join("; "), role: "button" };
  item.command = "grammar-ls.showReport";
  item.show();
}

function icon(conflicts: number | null): string {
  if (conflicts === null) return "question";
  return conflicts === 0 ? "check" : "x";
}

function verdict({ name, conflicts }: GrammarClass): string {
  if (conflicts === null) return `Too large to check for ${name}`;
  return conflicts === 0 ? `Is ${name}` : `Not ${name}: ${conflicts} ${conflicts === 1 ? "conflict" : "conflicts"}`;
}
