// Which server the extension starts.
import fs from "node:fs";
import path from "node:path";
import { after, before, test } from "node:test";
import { expect, launchChromium } from "./chromium.mjs";
import { CodeServer, writeJson } from "./code-server.mjs";
import { Workbench } from "./workbench.mjs";

const SETTING = "grammar-ls.server.path";
const code = new CodeServer();
let browser;

before(async () => {
  browser = await launchChromium();
  await code.start({ asksForTrust: true });
});

after(() => Promise.all([browser?.close(), code.stop()]));

/** Writes a program that runs the real server. Returns a function that counts its starts. */
function countingServer(file) {
  fs.mkdirSync(path.dirname(file), { recursive: true });
  fs.writeFileSync(`${file}.starts`, "");
  fs.writeFileSync(file, `#!/bin/sh\necho >>"$0.starts"\nexec '${process.env.GRAMMAR_LS}' "$@"\n`, { mode: 0o755 });
  return () => fs.statSync(`${file}.starts`).size;
}

/** `body` gets a new workspace, and a function that opens it once the settings are in place. */
function binaryTest(name, body) {
  test(name, () => {
    const folder = code.newWorkspace();
    for (const own of [code.folderOnPath, path.join(code.home, "own")])
      fs.rmSync(own, { recursive: true, force: true });
    fs.copyFileSync(process.env.GRAMMAR_LS, `${code.bundledServer}.new`);
    fs.renameSync(`${code.bundledServer}.new`, code.bundledServer);
    return body(folder, (steps) => Workbench.visit(browser, code.url(folder, "sums.y"), name, steps));
  });
}

binaryTest("a missing binary gets advice, and a restart finds it once it is there", (folder, visit) => {
  code.setUserSettings({ [SETTING]: "~/own/server" });
  return visit(async (window) => {
    await expect(window.notifications).toContainText(`There is no program at "~/own/server". Correct the setting`);
    await expect(window.status).toContainText("grammar-ls stopped");
    const starts = countingServer(path.join(code.home, "own/server"));
    await window.status.click();
    await window.expectFindings(["shift-reduce"]);
    expect(starts()).toBe(1);
    await window.command("Grammar: Restart language server");
    await expect.poll(starts).toBe(2);
    await window.expectFindings(["shift-reduce"]);
    await window.expectClasses(/Not LALR\(1\)/);
  });
});

for (const [fault, script] of Object.entries({ exits: "exit 1", "never answers": "cat >/dev/null" })) {
  binaryTest(`a program that ${fault} is replaced as soon as the setting is cleared`, (folder, visit) => {
    const program = path.join(folder, "broken");
    fs.writeFileSync(program, `#!/bin/sh\ntouch "$0.started"\n${script}\n`, { mode: 0o755 });
    code.setUserSettings({ [SETTING]: program });
    return visit(async (window) => {
      await expect.poll(() => fs.existsSync(`${program}.started`)).toBe(true);
      code.setUserSettings({});
      await window.expectFindings(["shift-reduce"]);
      await window.expectClasses(/Not LALR\(1\)/);
    });
  });
}

binaryTest("a workspace chooses the binary only once it is trusted", (folder, visit) => {
  const starts = countingServer(path.join(folder, "tools/server"));
  writeJson(path.join(folder, ".vscode/settings.json"), { [SETTING]: path.join(folder, "tools/server") });
  return visit(async (window) => {
    await window.expectFindings(["shift-reduce"]);
    expect(starts()).toBe(0);
    await window.trust();
    await expect.poll(starts).toBe(1);
  });
});

binaryTest("the user's relative path does not lead into an untrusted workspace", (folder, visit) => {
  const starts = countingServer(path.join(folder, "tools/server"));
  code.setUserSettings({ [SETTING]: "tools/server" });
  return visit(async (window) => {
    await expect(window.notifications).toContainText("needs a trusted workspace");
    expect(starts()).toBe(0);
    await window.trust();
    await expect.poll(starts).toBe(1);
  });
});

binaryTest("the bundled server comes before PATH, and with neither there is advice", (folder, visit) => {
  const onPath = path.join(code.folderOnPath, "grammar-ls");
  const starts = countingServer(onPath);
  return visit(async (window) => {
    await window.expectFindings(["shift-reduce"]);
    expect(starts()).toBe(0);
    fs.rmSync(code.bundledServer);
    await window.command("Grammar: Restart language server");
    await expect.poll(starts).toBe(1);
    await window.expectFindings(["shift-reduce"]);
    fs.rmSync(onPath);
    await window.command("Grammar: Restart language server");
    await expect(window.notifications).toContainText("put grammar-ls on PATH");
    await window.expectFindings([]);
  });
});
