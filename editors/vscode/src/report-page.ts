// The frame of the report's webview. The report itself arrives in messages.
import { randomUUID } from "node:crypto";
import { readFileSync } from "node:fs";
import * as path from "node:path";
import type { ReportParts } from "./protocol";

const PARSERS = {
  general: "General (Earley)",
  descent: "Recursive descent",
  ll1: "LL(1)",
  lr0: "LR(0)",
  slr1: "SLR(1)",
  lalr1: "LALR(1)",
  ielr1: "IELR(1)",
  lr1: "LR(1)",
};

const VIEWS = [
  { value: "tree", label: "Tree", isOn: true },
  { value: "trace", label: "Trace", isOn: true },
  { value: "ast", label: "Abstract tree", isOn: false },
  { value: "leftmost", label: "Leftmost derivation", isOn: false },
  { value: "rightmost", label: "Rightmost derivation", isOn: false },
];

export function reportPage(extensionPath: string, { style, script }: ReportParts): string {
  const nonce = randomUUID();
  const bundled = (name: string): string => readFileSync(path.join(extensionPath, "dist", name), "utf8");
  const parsers = Object.entries(PARSERS).map(([value, label]) => `<option value="${value}">${label}</option>`);
  const views = VIEWS.map(
    ({ value, label, isOn }) =>
      `<label><input type="checkbox" name="show" value="${value}" ${isOn ? "checked" : ""}> ${label}</label>`,
  );
  return `<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; base-uri 'none'; form-action 'none'; style-src 'nonce-${nonce}'; script-src 'nonce-${nonce}'">
<meta name="viewport" content="width=device-width, initial-scale=1">
<style nonce="${nonce}">${style}</style>
<style nonce="${nonce}">${bundled("panel.css")}</style>
</head>
<body>
<form id="panel-form">
<textarea name="input" rows="1" spellcheck="false" aria-label="Input to parse" placeholder="Type an input to parse"></textarea>
<select name="parser" aria-label="Parser">${parsers.join("")}</select>
<div id="panel-views">${views.join("")}</div>
</form>
<div id="panel-refusal" role="status"></div>
<div id="panel-output"></div>
<div id="panel-report"></div>
<script nonce="${nonce}">${script}</script>
<script nonce="${nonce}">${bundled("panel.js")}</script>
</body>
</html>`;
}
