// What the extension and the report's webview say to each other.
import type { ParseQuery } from "./protocol";

export type ToWebview =
  { kind: "report"; body: string } | { kind: "parsed"; html: string } | { kind: "refused"; reason: string };

export type FromWebview =
  { kind: "ready" } | { kind: "parse"; query: ParseQuery } | { kind: "reveal"; line: number; character: number };
