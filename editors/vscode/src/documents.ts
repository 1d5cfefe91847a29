// Which documents are grammars.
import * as vscode from "vscode";

export const MARKDOWN_SETTING = "grammar-ls.markdown";

/** Other extensions claim `.grammar` as `lezer`, `.y` as `bison`, and `.bnf` and `.ebnf` by those names.
 * `.g4` has the usual ANTLR extension's name, so that both serve it. */
const LANGUAGES = ["grammar", "abnf", "gbnf", "bnf", "ebnf", "yacc", "bison", "lezer", "antlr"];
/** The old side of a diff, such as `git:`, should not add its findings to the list of problems. */
const SCHEMES = ["file", "untitled"];

export function grammars(): { language: string; scheme: string; pattern?: string }[] {
  const setting = vscode.workspace.getConfiguration().get<unknown>(MARKDOWN_SETTING);
  const globs = [setting].flat().filter((glob) => typeof glob === "string");
  // A pattern is matched against the whole path.
  const patterns = globs.map((glob) => (glob.startsWith("/") ? glob : `**/${glob}`));
  return [
    ...LANGUAGES.flatMap((language) => SCHEMES.map((scheme) => ({ language, scheme }))),
    ...patterns.map((pattern) => ({ language: "markdown", scheme: "file", pattern })),
  ];
}

export function isGrammar(document: vscode.TextDocument): boolean {
  return vscode.languages.match(grammars(), document) > 0;
}

export function activeGrammar(): vscode.TextDocument | undefined {
  const document = vscode.window.activeTextEditor?.document;
  return document && isGrammar(document) ? document : undefined;
}
