// Starts Chromium, and takes screenshots.
import { execFileSync } from "node:child_process";
import path from "node:path";
import { chromium } from "@playwright/test";

export function launchChromium() {
  return chromium.launch({
    executablePath: execFileSync("sh", ["-c", "command -v chromium"], { encoding: "utf8" }).trim(),
    args: ["--disable-gpu", "--disable-quic"],
  });
}

/** Does nothing unless a folder for pictures was asked for. */
export async function photograph(page, name, folder = process.env.KEEP_PICTURES) {
  if (folder)
    await page.screenshot({ path: path.join(folder, `${name.replace(/\W+/g, "-")}.png`), animations: "disabled" });
}
