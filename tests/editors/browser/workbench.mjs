// Does what a user does in VS Code's window, and waits for the outcome.
import { expect, PATIENCE, photograph } from "./chromium.mjs";

export class Workbench {
  /** Runs `body` in a new window that shows `url` and the Problems view. */
  static async visit(browser, url, name, body) {
    const page = await browser.newPage({ viewport: { width: 1280, height: 1000 } });
    try {
      page.setDefaultTimeout(PATIENCE.timeout);
      await page.goto(url);
      const window = new Workbench(page);
      await window.lines.waitFor({ timeout: 2 * PATIENCE.timeout });
      // The editor takes the focus once, which would close anything that had been opened before.
      await expect(window.editor).toHaveClass(/\bfocused\b/);
      await window.command("View: Focus Problems");
      await body(window);
    } finally {
      await photograph(page, name);
      await page.close();
    }
  }

  constructor(page) {
    this.page = page;
    this.keyboard = page.keyboard;
    this.editor = page.locator(".editor-instance > .monaco-editor").first();
    this.lines = this.editor.locator(".view-lines").first();
    this.status = page.locator('[id="grammar-ls.grammar-ls.classes"]');
    this.notifications = page.locator(".notifications-toasts");
    this.report = page.frameLocator("iframe.webview").frameLocator("#active-frame");
  }

  /** Types into the quick input, whose first character chooses its mode, and takes the entry that shows `label`. */
  async pick(typed, label) {
    const widget = this.page.locator(".quick-input-widget");
    const input = widget.locator("input[type=text]");
    await expect(widget).toBeHidden();
    await this.keyboard.press("F1");
    await expect(input).toBeFocused();
    await input.fill(typed);
    await widget.locator(".monaco-list-row", { hasText: label }).first().click();
    // Over the editor, the mouse would open and close hovers of its own.
    await this.page.mouse.move(0, 0);
  }

  async command(title) {
    await this.pick(`>${title}`, title);
  }

  async openFile(name) {
    await this.page.locator(".explorer-item", { hasText: name }).dblclick();
    await expect(this.editor).toHaveAttribute("data-uri", new RegExp(`/${name}$`));
  }

  /** The lines on the screen, which are all lines for a small fixture. */
  text() {
    // In one step, since the editor replaces a line's element whenever its colours change.
    return this.lines.evaluate((container) => {
      const lines = [];
      for (const line of container.children) lines[Math.round(line.offsetTop / line.offsetHeight)] = line.textContent;
      return lines.join("\n").replaceAll("\u00a0", " ");
    });
  }

  async goTo(text) {
    await this.keyboard.press("Escape");
    // The report may have the focus.
    await this.page.locator(".tab.active .label-name").first().click();
    await expect.poll(() => this.text()).toContain(text);
    const lines = (await this.text()).split("\n");
    const line = lines.findIndex((candidate) => candidate.includes(text));
    const column = lines[line].indexOf(text) + 1;
    await this.pick(`:${line + 1}:${column}`, `line ${line + 1} and character ${column}`);
    await this.expectCursor(line + 1, column);
  }

  async expectCursor(line, column) {
    await expect(this.page.locator('[id="status.editor.selection"]')).toHaveText(`Ln ${line}, Col ${column}`);
  }

  /** Waits until the Problems view lists just these errors and warnings. */
  async expectFindings(codes) {
    const rows = this.page.locator(".markers-panel .monaco-list-row", {
      has: this.page.locator(".codicon-warning, .codicon-error"),
    });
    const shown = async () => (await rows.locator(".code-link, .marker-code").allTextContents()).filter(Boolean).sort();
    await expect.poll(shown).toEqual(codes.toSorted());
  }

  /** Leaves the hover open. */
  async expectHover(text, ...parts) {
    await this.goTo(text);
    await this.expectLastStage();
    for (const key of ["Control+K", "Control+I"]) await this.keyboard.press(key);
    for (const part of parts) await expect(this.editor.locator(".monaco-hover:visible")).toContainText(part);
  }

  /** New findings close hovers and menus. The last to come are the examples, a further line of each conflict. */
  async expectLastStage() {
    const conflicts = this.page.locator(".markers-panel .monaco-list-row", { hasText: /\/reduce conflict on/ });
    await expect(conflicts.filter({ hasNot: this.page.locator(".marker-message-line:nth-child(3)") })).toHaveCount(0);
  }

  async quickFix(text, title) {
    // The editor asks for fixes when the cursor moves, and it may be in place from the last fix.
    await this.goTo("");
    await this.goTo(text);
    await this.expectLastStage();
    // The bulb shows once the editor's own request for this place is answered, which would replace ours.
    await expect(this.editor.locator("[class*=lightbulb], [class*=light-bulb]").first()).toBeVisible();
    const before = await this.text();
    await this.keyboard.press("Control+Period");
    const { x, y, height } = await this.page
      .locator(".action-widget .action", { hasText: title })
      .first()
      .boundingBox();
    // The menu ignores a mouse that has not moved since it opened.
    await this.page.mouse.move(x + 40, y + height / 2, { steps: 3 });
    await this.page.mouse.click(x + 40, y + height / 2);
    await expect.poll(() => this.text()).not.toBe(before);
  }

  async rename(text, name) {
    await this.goTo(text);
    await this.keyboard.press("F2");
    const box = this.editor.locator(".rename-input");
    await expect(box).toBeFocused();
    await box.fill(name);
    await box.press("Enter");
  }

  async trust() {
    await this.page.locator(".statusbar-item", { hasText: "Restricted Mode" }).click();
    await this.page.locator(".workspace-trust-editor .monaco-button", { hasText: /^Trust$/ }).click();
  }

  async expectClasses(verdicts) {
    await expect(this.status).toHaveAttribute("aria-label", verdicts);
  }
}
