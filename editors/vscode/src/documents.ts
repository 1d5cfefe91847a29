// Which documents are grammars.
import * as vscode from "vscode";

/** Other extensions claim `.grammar` as `lezer` and `.y` as `bison`. */
const LANGUAGES = ["grammar", "yacc", "bison", "lezer"];
/** The old side of a diff, such as `git:`, should not add its findings to the list of problems. */
const SCHEMES = ["file", "untitled"];

export const GRAMMARS = LANGUAGES.flatMap((language) => SCHEMES.map((scheme) => ({ language, scheme })));

export function activeGrammar(): vscode.TextDocument | undefined {
  const document = vscode.window.activeTextEditor?.document;
  return document && vscode.languages.match(GRAMMARS, document) > 0 ? document : undefined;
}
