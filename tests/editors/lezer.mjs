// Compares grammar-ls with lezer-generator on seeded random grammars: its verdict on each grammar, and that of the
// built parser on some texts. Usage: node lezer.mjs BINARY [FIRST_SEED] [COUNT]
import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import process from "node:process";
import { runInNewContext } from "node:vm";

import { buildParser } from "@lezer/generator";

const [binary, firstSeed = "0", count = "600"] = process.argv.slice(2);
const TEXTS_PER_GRAMMAR = 6;

const TOKENS = {
  Word: ["$[a-c]+", ["a", "cab"]],
  Num: ["@digit+", ["1", "20"]],
  Real: ['@digit+ "." @digit+', ["1.5"]],
  Pair: ['"a" $[bc]', ["ab"]],
};
const LITERALS = ["+", "++", "(", ")", ";", "x", "."];

function draw(seed) {
  let state = Math.imul(seed + 1, 0x9e3779b1) >>> 0;
  const below = (bound) => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return Math.floor((state / 2 ** 32) * bound);
  };
  const pick = (list) => list[below(list.length)];
  const some = (least, most, make) =>
    Array.from({ length: least + below(most - least + 1) }, (_, index) => make(index));
  const names = ["s", "P", "q", "R"].slice(0, 1 + below(4));
  const bodies = new Map();

  // Each part is its text, and a function that gives some of the words that it matches.
  const sequence = (parts) => [
    parts.map((part) => part[0]).join(" "),
    (depth) => parts.flatMap((part) => part[1](depth)),
  ];
  const choice = (parts) => [
    parts.map((part) => part[0]).join(" | "),
    (depth) => (depth > 4 ? parts[0] : pick(parts))[1](depth),
  ];
  const atom = (rules, nesting) => {
    const kind = below(12);
    if (kind < 4 && rules.length > 0) {
      const name = pick(rules);
      return [name, (depth) => bodies.get(name)[1](depth + 1)];
    } else if (kind < 6) {
      const name = pick(Object.keys(TOKENS));
      return [name, () => [pick(TOKENS[name][1])]];
    } else if (kind === 6) {
      return pick([
        ['@specialize<Word, "abc">', () => ["abc"]],
        ['@extend<Word, "cc">', () => ["cc"]],
      ]);
    } else if (kind === 7 && nesting < 2) {
      const [text, words] = choice(some(1, 2, () => alternative(rules, nesting + 1)));
      return [`(${text})`, words];
    }
    const literal = pick(LITERALS);
    return [`"${literal}"`, () => [literal]];
  };
  const element = (rules, nesting) => {
    const [text, words] = atom(rules, nesting);
    const marker = below(8) === 0 ? pick(["!high ", "!low ", "!plain ", "~both ", "!stop "]) : "";
    const [suffix, least, most] =
      below(5) === 0
        ? pick([
            ["?", 0, 1],
            ["*", 0, 2],
            ["+", 1, 2],
          ])
        : ["", 1, 1];
    return [marker + text + suffix, (depth) => some(least, most, () => words(depth + 1)).flat()];
  };
  const alternative = (rules, nesting) => sequence(some(1, 3, () => element(rules, nesting)));
  // A rule's first alternative names only later rules, so that each can finish.
  names.forEach((name, at) =>
    bodies.set(name, choice(some(1, 3, (index) => alternative(names.slice(index === 0 ? at + 1 : 0), 0)))),
  );

  const rule = (name) => `${name} { ${bodies.get(name)[0]} }`;
  const orders = ["Real, Num", "Pair, Word"].filter(() => below(3) > 0).map((order) => `@precedence { ${order} }`);
  const definitions = Object.entries(TOKENS).map(([name, [body]]) => `${name} { ${body} }`);
  const grammar = [
    "@precedence { high @left, low @right, plain, stop @cut }",
    "@top Top { s }",
    "@skip { space | Note }",
    '@skip {} { Note { "#" Num? "#" } }',
    ...names.map((name, at) => (at > 0 && below(10) === 0 ? `@skip {} { ${rule(name)} }` : rule(name))),
    `@tokens { space { " "+ } ${[...definitions, ...orders].join(" ")} }`,
  ].join("\n");
  const text = () => {
    const words = bodies.get("s")[1](0);
    words.splice(below(words.length + 1), below(4) === 0 ? 1 : 0, ...(below(4) === 0 ? [pick(["#1#", "a", "1"])] : []));
    // The remark keeps a text of literals from being taken as a list of tokens.
    return "##" + words.map((word) => word + pick([" ", " ", ""])).join("");
  };
  return { grammar, texts: some(TEXTS_PER_GRAMMAR, TEXTS_PER_GRAMMAR, text) };
}

// On a grammar whose rule derives itself, Lezer can run for ever or out of stack. grammar-ls must warn of it.
function attempt(work) {
  try {
    return { result: runInNewContext("work()", { work }, { timeout: 1500 }) };
  } catch (error) {
    return {
      error: String(error).split("\n")[0],
      isStuck: error.code === "ERR_SCRIPT_EXECUTION_TIMEOUT" || error instanceof RangeError,
    };
  }
}

const folder = mkdtempSync(join(tmpdir(), "grammar-ls-lezer-"));
const path = join(folder, "random.grammar");
const ours = (...options) => spawnSync(binary, options, { encoding: "utf8", timeout: 60_000 });
const tally = { built: 0, refused: 0, accepted: 0, rejected: 0 };
const differences = [];
let stuck = 0;
for (let seed = Number(firstSeed); seed < Number(firstSeed) + Number(count); seed++) {
  const { grammar, texts } = draw(seed);
  writeFileSync(path, grammar);
  const built = attempt(() => buildParser(grammar, { warn() {} }).configure({ strict: true }));
  const findings = JSON.parse(ours("check", "--format", "json", path).stdout).files[0].diagnostics;
  const error = findings.find((finding) => finding.severity === "error")?.message;
  const isCyclic = findings.some((finding) => finding.code === "cyclic-rule");
  if (built.isStuck && isCyclic) {
    stuck++;
    continue;
  }
  tally[built.error ? "refused" : "built"]++;
  if (Boolean(error) !== Boolean(built.error)) {
    differences.push(`seed ${seed}: the generator: ${built.error}; grammar-ls: ${error}\n${grammar}`);
    continue;
  }
  for (const text of built.error || isCyclic ? [] : texts) {
    const isAccepted = !attempt(() => built.result.parse(text)).error;
    tally[isAccepted ? "accepted" : "rejected"]++;
    const { status, stdout, stderr } = ours("parse", "--quiet", path, text);
    if (status !== (isAccepted ? 0 : 1)) {
      differences.push(
        `seed ${seed}: ${JSON.stringify(text)} is accepted by Lezer: ${isAccepted}\n${stdout}${stderr}${grammar}`,
      );
    }
  }
}
rmSync(folder, { recursive: true });

differences.sort((one, other) => one.length - other.length);
process.stdout.write(
  [
    ...differences.slice(0, 12),
    `${differences.length} differences; Lezer did not finish on ${stuck} grammars; ${JSON.stringify(tally)}\n`,
  ].join("\n\n"),
);
const isOneSided = Object.values(tally).some((own) => own < Number(count) / 20);
process.exitCode = differences.length > 0 || isOneSided ? 1 : 0;
