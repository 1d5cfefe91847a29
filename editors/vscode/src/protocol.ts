// The requests that the extension sends itself. docs/editors.md describes the server's own.
import type { CodeAction, CodeActionParams } from "vscode-languageclient/node";

export interface GrammarClass {
  name: string;
  /** Null if the automaton is over the size limit. */
  conflicts: number | null;
}

export interface Status {
  dialect: string;
  classes: GrammarClass[];
}

export interface ReportParts {
  style: string;
  script: string;
  body: string;
}

export interface ParseQuery {
  input: string;
  parser: string;
  show: string[];
}

export interface ParseResult {
  accepted: boolean;
  output: string;
}

export interface Requests {
  "textDocument/codeAction": { params: Pick<CodeActionParams, "range" | "context">; result: CodeAction[] };
  "grammar/status": { params: object; result: Status };
  "grammar/report": { params: { format: "parts" }; result: ReportParts };
  "grammar/parse": { params: ParseQuery & { format: "html" }; result: ParseResult };
}
