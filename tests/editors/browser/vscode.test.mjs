// The extension at work, installed from the .vsix.
import path from "node:path";
import { after, before, test } from "node:test";
import { launchChromium, photograph } from "./chromium.mjs";
import { CodeServer, writeJson } from "./code-server.mjs";
import { expect, Workbench } from "./workbench.mjs";

const ALL_FINDINGS = ["left-recursion", "left-recursion", "ll1-conflict", "shift-reduce"];
const code = new CodeServer();
let browser;

before(async () => {
  browser = await launchChromium();
  await code.start();
});

after(() => Promise.all([browser?.close(), code.stop()]));

/** Each test has a window and a workspace of its own. */
function windowTest(name, file, findings, body) {
  test(name, async () => {
    const folder = code.newWorkspace();
    await Workbench.visit(browser, code.url(folder, file), name, async (window) => {
      await window.expectFindings(findings);
      await body(window, folder);
    });
  });
}

windowTest("findings, hover, quick-fixes and rename", "statements.grammar", ALL_FINDINGS, async (window) => {
  await window.expectClasses(/Not LL\(1\): \d+ conflicts; Not LALR\(1\): 1 conflict$/);
  const hover = await window.hover("cond    ->");
  await expect(hover).toContainText("FIRST: NUM '('");
  await expect(hover).toContainText("FOLLOW: 'then' 'and'");
  await photograph(window.page, "hover");
  await window.keyboard.press("Escape");
  await expect(await window.hover("cond 'and'")).toContainText("The grammar is ambiguous");
  await photograph(window.page, "conflict");
  await window.keyboard.press("Escape");

  await window.quickFix("'if' cond 'then' stmt 'else'", "Left-factor");
  await window.expectFindings(["left-recursion", "left-recursion", "shift-reduce"]);
  await window.quickFix("expr '+' term", "Remove left recursion");
  await window.expectFindings(["left-recursion", "shift-reduce"]);
  await window.quickFix("cond 'and'", "one rule per precedence level");
  await window.expectFindings(["left-recursion"]);
  await window.quickFix("cond 'and'", "Remove left recursion");
  await window.expectFindings([]);
  await window.expectClasses(/Is LL\(1\); Is LALR\(1\)/);

  const renamed = (await window.text()).replace(/\bstmt\b/g, "line");
  await window.rename("stmt", "line");
  await expect.poll(() => window.text()).toBe(renamed);
});

windowTest("settings apply live", "statements.grammar", ALL_FINDINGS, async (window, folder) => {
  const configure = (settings) => writeJson(path.join(folder, ".vscode/settings.json"), settings);
  configure({ "grammar-ls.parser": "lalr1", "grammar-ls.inlayHints.first": true });
  await window.expectFindings(["shift-reduce"]);
  await expect(window.lines).toContainText("FIRST");
  configure({ "grammar-ls.severity": { "left-recursion": "off" } });
  await window.expectFindings(["ll1-conflict", "shift-reduce"]);
  await expect(window.lines).not.toContainText("FIRST");
});

windowTest("Make this grammar LL(1)", "statements.grammar", ALL_FINDINGS, async (window) => {
  await window.command("Grammar: Make this grammar LL(1)");
  await window.expectFindings([]);
  await window.command("Grammar: Make this grammar LL(1)");
  await expect(window.notifications).toContainText("LL(1) already");
});

windowTest("a Yacc file", "sums.y", ["shift-reduce"], async (window) => {
  await expect(await window.hover("sum :")).toContainText("FOLLOW: '+' $");
  await window.keyboard.press("Escape");
  await window.quickFix("sum '+'", "Declare the usual precedence");
  await window.expectFindings([]);
  expect(await window.text()).toContain("%left '+'");
});

windowTest("an untitled buffer, with a snippet and a comment", "sums.y", ["shift-reduce"], async (window) => {
  await window.command("View: Close All Editors");
  await window.expectFindings([]);
  await window.command("File: New Untitled Text File");
  await expect(window.editor).toHaveAttribute("data-uri", /^untitled:/);
  await window.command("Change Language Mode");
  await window.page.locator(".quick-input-widget input[placeholder*='Language Mode']").fill("Grammar");
  await window.page.locator(".quick-input-widget .monaco-list-row", { hasText: "(grammar)" }).first().click();
  await window.command("Snippets: Insert Snippet");
  await window.page.locator(".quick-input-widget .monaco-list-row", { hasText: "Sums and products" }).click();
  await window.expectClasses(/Is LL\(1\); Is LALR\(1\)/);
  await window.keyboard.press("Escape");
  await window.keyboard.press("Control+Slash");
  await expect.poll(() => window.text()).toMatch(/^\/\/ expr -> term expr_tail/);
});
