// Starts Chromium, waits on its pages and photographs them.
import { execFileSync } from "node:child_process";
import path from "node:path";
import { chromium, expect as expectSoon } from "@playwright/test";

/** Long enough for a busy machine. Only a failure waits for all of it. */
export const PATIENCE = { timeout: 60_000 };
export const expect = expectSoon.configure(PATIENCE);

export function launchChromium() {
  return chromium.launch({
    executablePath: execFileSync("sh", ["-c", "command -v chromium"], { encoding: "utf8" }).trim(),
    args: ["--disable-gpu", "--disable-quic"],
  });
}

/** Does nothing unless a folder for such pictures was asked for. */
export async function photograph(page, name, { forDocs = false, fullPage = false } = {}) {
  const folder = (forDocs && process.env.DOCS_IMAGES) || process.env.KEEP_PICTURES;
  if (!folder) return;
  const file = path.join(folder, `${name.replace(/\W+/g, "-")}.png`);
  await page.screenshot({ path: file, fullPage, animations: "disabled" });
}
