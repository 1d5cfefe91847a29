// Finds the server: the setting, then the bundled binary, then PATH.
import * as os from "node:os";
import * as path from "node:path";
import * as vscode from "vscode";
import which from "which";

export const PATH_SETTING = "grammar-ls.server.path";

/** The binary's absolute path. The error's message tells the user what to do. */
export async function findBinary(extensionPath: string): Promise<string> {
  // VS Code leaves an untrusted workspace's value out: see `restrictedConfigurations` in package.json.
  const configured = vscode.workspace.getConfiguration().get<string | null>(PATH_SETTING)?.trim();
  const candidates = configured ? [expand(configured)] : [path.join(extensionPath, "bin", "grammar-ls"), "grammar-ls"];
  for (const candidate of candidates) {
    const found = await which(candidate, { nothrow: true });
    if (found) return path.resolve(found);
  }
  throw new Error(
    configured
      ? `There is no program at "${configured}". Correct the setting ${PATH_SETTING}, or clear it to use the bundled server.`
      : `The server was not found. Install the .vsix for this platform, put grammar-ls on PATH, or name it in the setting ${PATH_SETTING}.`,
  );
}

function expand(configured: string): string {
  if (/^~[/\\]/.test(configured)) return path.join(os.homedir(), configured.slice(2));
  if (path.isAbsolute(configured) || path.basename(configured) === configured) return configured;
  // Even the user's own relative path would run whatever the workspace keeps there.
  const folder = vscode.workspace.workspaceFolders?.[0];
  if (!folder || !vscode.workspace.isTrusted) {
    throw new Error(
      `"${configured}" needs a trusted workspace folder. Give ${PATH_SETTING} an absolute path, or clear it.`,
    );
  }
  return path.resolve(folder.uri.fsPath, configured);
}
