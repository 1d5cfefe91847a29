// The server's own requests, as docs/editors.md describes them.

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
  "grammar/status": { params: object; result: Status };
  "grammar/report": { params: { format: "parts" }; result: ReportParts };
  "grammar/parse": { params: ParseQuery & { format: "html" }; result: ParseResult };
}
