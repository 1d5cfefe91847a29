// The extension at work, installed from the .vsix.
import path from "node:path";
import { after, before, test } from "node:test";
import { expect, launchChromium, photograph } from "./chromium.mjs";
import { CodeServer, writeJson } from "./code-server.mjs";
import { Workbench } from "./workbench.mjs";

const ALL_FINDINGS = ["left-recursion", "left-recursion", "ll1-conflict", "shift-reduce"];
const code = new CodeServer();
let browser;

before(async () => {
  browser = await launchChromium();
  code.addExtension("lezer", { languages: [{ id: "lezer", aliases: ["Lezer"], filenames: ["lezer.grammar"] }] });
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
  await window.expectHover("cond 'and'", "The grammar is ambiguous");
  await photograph(window.page, "conflict");
  await window.expectHover("cond    ->", "FIRST: NUM '('", "FOLLOW: 'then' 'and'");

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
  await window.expectHover("sum :", "FOLLOW: '+' $");
  await window.quickFix("sum '+'", "Declare the usual precedence");
  await window.expectFindings([]);
  expect(await window.text()).toContain("%left '+'");
});

windowTest("an ABNF file", "sums.abnf", ["unreachable-rule"], async (window) => {
  await window.expectHover("sum ", "FIRST: %x30-39");
  await window.goTo("spare");
  await window.keyboard.press("Control+Slash");
  await expect.poll(() => window.text()).toContain("; spare");
  await window.expectFindings([]);
});

windowTest("Markdown, once the settings name it", "statements.grammar", ALL_FINDINGS, async (window, folder) => {
  await window.command("View: Close All Editors");
  await window.openFile("notes.md");
  await window.expectFindings([]);
  writeJson(path.join(folder, ".vscode/settings.json"), { "grammar-ls.markdown": ["notes.md"] });
  await window.expectFindings(["left-recursion"]);
  await window.command("Grammar: Make this grammar LL(1)");
  await window.expectFindings([]);
  expect(await window.text()).toContain("A sum is one number or more.");
});

windowTest("a Lezer file, in another extension's language", "lezer.grammar", ["shift-reduce"], async (window) => {
  await expect(window.page.locator('[id="status.editor.mode"]')).toHaveText("Lezer");
  await expect(window.editor.locator(".squiggly-error").first()).toBeAttached();
  await window.expectHover("e {", 'FIRST: "n"', 'FOLLOW: "+" $');
  await window.rename("e {", "sum");
  await expect.poll(() => window.text()).toBe('@top T { sum }\nsum { sum "+" sum | "n" }\n');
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

windowTest("the README's picture", "statements.grammar", ALL_FINDINGS, async (window) => {
  await window.command("View: Toggle Primary Side Bar Visibility");
  await window.page.setViewportSize({ width: 1100, height: 980 });
  await window.expectHover("term    ->", "FIRST: NUM '('", "FOLLOW: 'then' ';' 'and' '<' '+' ')'");
  await photograph(window.page, "vscode", { forDocs: true });
});

windowTest("the report follows edits, the theme and clicks", "statements.grammar", ALL_FINDINGS, async (window) => {
  const { report } = window;
  const violations = [];
  window.page.on("console", (message) => {
    if (/Content Security Policy.*'nonce-/.test(message.text())) violations.push(message.text());
  });
  await window.status.click();
  await expect(report.locator(".classes")).toContainText("LL(1): no");
  await photograph(window.page, "panel");

  await report.getByRole("cell", { name: "term", exact: true }).first().click();
  await window.expectCursor(15, 1);

  await report.getByRole("link", { name: "LALR(1) automaton" }).click();
  await report.getByLabel("Look at state").fill("3");
  await expect(report.locator(".explorer")).toContainText("accept");
  const scrolled = () => report.locator("html").evaluate((root) => root.scrollTop);
  const position = await scrolled();
  expect(position).toBeGreaterThan(500);
  await window.rename("term    ->", "atom");
  await expect(report.getByRole("cell", { name: "atom", exact: true }).first()).toBeAttached();
  await expect.poll(scrolled).toBe(position);
  await expect(report.getByLabel("Look at state")).toHaveValue("3");

  await expect(report.locator("body")).toHaveCSS("background-color", "rgb(31, 31, 31)");
  await window.command("Preferences: Toggle between Light/Dark Themes");
  await expect(report.locator("body")).toHaveCSS("background-color", "rgb(255, 255, 255)");
  expect(violations).toEqual([]);
});

windowTest("the report's box parses as one types", "statements.grammar", ALL_FINDINGS, async (window) => {
  const { report } = window;
  const [input, output] = [report.getByLabel("Input to parse"), report.locator("#panel-output")];
  await window.command("View: Toggle Primary Side Bar Visibility");
  await window.command("View: Toggle Panel Visibility");
  await window.command("Grammar: Show grammar report");
  await input.pressSequentially("print NUM +");
  await expect(output).toContainText("Rejected");
  await photograph(window.page, "rejected");
  await input.pressSequentially(" NUM ;");
  await expect(output).toContainText("Accepted");
  await expect(output.locator("svg")).toContainText("program");

  await report.getByLabel("Parser").selectOption("descent");
  await expect(report.getByRole("status")).toContainText("cond");
  await expect(output).toBeEmpty();
  await report.getByLabel("Parser").selectOption("lalr1");
  await expect(output).toContainText("reduce expr → expr '+' term");
  await expect(report.getByRole("status")).toBeEmpty();
  await photograph(window.page, "report", { forDocs: true });

  await window.rename("term    ->", "atom");
  await expect(output).toContainText("reduce expr → expr '+' atom");
  await report.getByLabel("Trace").uncheck();
  await expect(output).not.toContainText("reduce expr");
  await input.clear();
  await expect(output).toBeEmpty();
});

windowTest("the report follows the active file, and keeps text as text", "sums.y", ["shift-reduce"], async (window) => {
  const { report } = window;
  await window.command("Grammar: Show grammar report");
  await expect(report.locator(".facts")).toContainText("yacc");
  await window.openFile("markup.grammar");
  await expect(report.getByRole("columnheader", { name: "'</script>'" }).first()).toBeAttached();
  await report.getByLabel("Input to parse").fill('<img src=x id=injected> | ` &amp; "');
  await expect(report.locator("#panel-output svg")).toContainText("'<img src=x id=injected>'");
  await expect(report.locator("#injected")).toHaveCount(0);

  // Even markup that got past the server could not run.
  const blocked = await report.locator("#panel-report").evaluate((container) => {
    const violation = new Promise((resolve) => {
      container.addEventListener("securitypolicyviolation", (event) => resolve(event.effectiveDirective));
    });
    container.insertAdjacentHTML("beforeend", `<b onclick="this.textContent = 'ran'"></b>`);
    container.lastElementChild.click();
    return container.lastElementChild.textContent || violation;
  });
  expect(blocked).toBe("script-src-attr");
  await window.expectHover("page ->", "FIRST: '</script>' '<img src=x id=injected>' '|'");
});
