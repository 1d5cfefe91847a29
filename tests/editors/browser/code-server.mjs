// Runs VS Code, through code-server, with the .vsix installed in a new home.
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { createInterface } from "node:readline";

const SETTINGS = {
  "breadcrumbs.enabled": false,
  "chat.commandCenter.enabled": false,
  "editor.fontFamily": "DejaVu Sans Mono",
  "editor.hover.above": false,
  "editor.minimap.enabled": false,
  "editor.scrollBeyondLastLine": false,
  "editor.stickyScroll.enabled": false,
  "extensions.autoCheckUpdates": false,
  "extensions.ignoreRecommendations": true,
  "files.autoSave": "off",
  "files.hotExit": "off",
  "git.enabled": false,
  "security.workspace.trust.startupPrompt": "never",
  "workbench.colorTheme": "Default Dark Modern",
  "workbench.startupEditor": "none",
};

export class CodeServer {
  home = fs.mkdtempSync(path.join(os.tmpdir(), "code-server-"));
  data = path.join(this.home, ".local/share/code-server");
  folderOnPath = path.join(this.home, "bin");

  async start({ asksForTrust = false } = {}) {
    const PATH = `${this.folderOnPath}:/usr/bin:/bin`;
    // VS Code takes its PATH from a login shell.
    fs.writeFileSync(path.join(this.home, ".profile"), `export PATH='${PATH}'\n`);
    const env = { PATH, HOME: this.home, TMPDIR: this.home, EXTENSIONS_GALLERY: "{}" };
    execFileSync(process.execPath, [process.env.CODE_SERVER, "--install-extension", process.env.VSIX], {
      env,
      stdio: "pipe",
    });
    const flags = ["--bind-addr", "127.0.0.1:0", "--auth", "none"];
    flags.push("--disable-telemetry", "--disable-update-check", "--disable-proxy");
    if (!asksForTrust) flags.push("--disable-workspace-trust");
    this.process = spawn(process.execPath, [process.env.CODE_SERVER, ...flags], {
      env,
      detached: true,
      stdio: ["ignore", "pipe", "ignore"],
    });
    // It has a process group of its own, so an interrupted test would leave it running.
    for (const signal of ["SIGINT", "SIGTERM"]) process.once(signal, () => this.stop().then(() => process.exit(1)));
    for await (const line of createInterface(this.process.stdout)) {
      this.address = line.match(/listening on http:\/\/(127\.0\.0\.1:\d+)/)?.[1];
      if (this.address) break;
    }
    if (!this.address) throw new Error("code-server ended before it listened");
    this.process.stdout.resume();
  }

  async stop() {
    if (this.process?.exitCode !== null || this.process.signalCode) return;
    process.kill(-this.process.pid, "SIGKILL");
    await once(this.process, "exit");
  }

  /** The window is a remote one, so the user's settings that name paths live with the machine. */
  setUserSettings(settings) {
    writeJson(path.join(this.data, "Machine/settings.json"), settings);
  }

  /** Adds an extension that is only a manifest. VS Code looks for such folders once, so this comes before `start`. */
  addExtension(name, contributes) {
    const manifest = { name, publisher: "test", version: "1.0.0", engines: { vscode: "^1.91.0" }, contributes };
    writeJson(path.join(this.data, "extensions", `test.${name}-1.0.0`, "package.json"), manifest);
  }

  get bundledServer() {
    const extensions = path.join(this.data, "extensions");
    const own = fs.readdirSync(extensions).find((name) => name.startsWith("grammar-ls."));
    return path.join(extensions, own, "bin/grammar-ls");
  }

  /** A new folder with a copy of the fixtures, and settings that no earlier test has changed. */
  newWorkspace() {
    writeJson(path.join(this.data, "User/settings.json"), SETTINGS);
    this.setUserSettings({});
    const folder = path.join(fs.mkdtempSync(path.join(this.home, "workspace-")), "grammars");
    fs.cpSync(process.env.FIXTURES, folder, { recursive: true });
    return folder;
  }

  url(folder, file) {
    const payload = JSON.stringify([["openFile", `vscode-remote://${this.address}${path.join(folder, file)}`]]);
    return `http://${this.address}/?${new URLSearchParams({ folder, payload })}`;
  }
}

export function writeJson(file, value) {
  fs.mkdirSync(path.dirname(file), { recursive: true });
  fs.writeFileSync(file, JSON.stringify(value));
}
