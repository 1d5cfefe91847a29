// The page that `grammar-ls report --format html` writes, opened from a file.
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { after, before, test } from "node:test";
import { pathToFileURL } from "node:url";
import { expect, launchChromium, photograph } from "./chromium.mjs";

const folder = fs.mkdtempSync(path.join(os.tmpdir(), "report-"));
const fixture = (name) => fs.readFileSync(path.join(process.env.FIXTURES, name), "utf8");
let browser;

before(async () => {
  browser = await launchChromium();
});

after(() => browser?.close());

/** Whatever `body` does, the page must ask for nothing and log no error. */
function pageTest(name, grammar, body) {
  test(name, async () => {
    const [source, file] = [path.join(folder, "test.grammar"), path.join(folder, "report.html")];
    fs.writeFileSync(source, grammar);
    const call = ["report", "--format", "html", source];
    fs.writeFileSync(file, execFileSync(process.env.GRAMMAR_LS, call, { maxBuffer: Infinity }));
    const url = pathToFileURL(file).href;
    const page = await browser.newPage({ viewport: { width: 1280, height: 1000 } });
    const [requests, errors] = [[], []];
    page.on("request", (request) => requests.push(request.url()));
    page.on("pageerror", (error) => errors.push(error.message));
    page.on("console", (message) => message.type() === "error" && errors.push(message.text()));
    try {
      await page.goto(url);
      await body(page);
      expect(requests).toEqual([url]);
      expect(errors).toEqual([]);
    } finally {
      await photograph(page, name, { fullPage: true });
      await page.close();
    }
  });
}

pageTest("sets, tables and pictures", fixture("statements.grammar"), async (page) => {
  await expect(page.locator(".classes")).toContainText("LALR(1): no");
  await expect(page.getByRole("row", { name: "cond no NUM '(' 'then' 'and'" })).toBeVisible();
  await expect(page.locator("td.conflict").first()).toContainText("'else'");
  await expect(page.locator("svg.railroad")).toHaveCount(5);
  await expect(page.locator("svg.tree").nth(1)).toBeVisible();
});

pageTest("state navigation", fixture("statements.grammar"), async (page) => {
  const [explorer, picker] = [page.locator(".explorer"), page.getByLabel("Look at state")];
  await expect(picker).toHaveValue("0");
  await explorer.getByRole("button", { name: "program ⇒" }).click();
  await expect(explorer.getByRole("row", { name: "accept $" })).toBeVisible();
  await explorer.locator('g[data-state="0"]').click();
  await expect(picker).toHaveValue("0");
  await explorer.locator("button.conflict").first().click();
  await expect(explorer.locator("table")).toContainText("cond → cond 'and' cond");
  await picker.fill("0");
  await expect(explorer.getByRole("button", { name: "program ⇒" })).toBeVisible();
});

pageTest("terminals stay text", fixture("markup.grammar"), async (page) => {
  for (const terminal of ["'</script>'", "'<img src=x id=injected>'", "'&amp;'", "'`'", `'"'`]) {
    await expect(page.getByRole("columnheader", { name: terminal }).first()).toBeAttached();
    await expect(page.locator("svg.railroad")).toContainText(terminal);
  }
  await expect(page.locator(".explorer").getByRole("button", { name: "'</script>' ⇒" })).toBeVisible();
  await expect(page.locator("#injected")).toHaveCount(0);
});

const chain = Array.from({ length: 3000 }, (_, rule) => `r${rule} -> 'a' r${rule + 1} | 'b'\n`).join("");

pageTest("3,000 rules are drawn on demand", `${chain}r3000 -> 'last'\n`, async (page) => {
  await expect(page.locator("svg.railroad")).toHaveCount(0);
  await page.getByLabel("Look at state").fill("5000");
  await expect(page.locator(".explorer")).toContainText("State 5000");
  expect(await page.locator(".state").count()).toBeLessThan(30);
  await page.locator("input.filter").fill("r3000");
  await page.locator("summary:visible").click();
  await expect(page.locator("svg.railroad")).toContainText("'last'");
});
