// Builds a .vsix with the server inside: npm run package -- [--target linux-x64] [--binary PATH] [--out FILE]
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { parseArgs } from "node:util";
import { createVSIX } from "@vscode/vsce";

const extension = path.dirname(import.meta.dirname);
const repository = path.resolve(extension, "../..");
const hostTarget = `${process.platform}-${process.arch === "arm" ? "armhf" : process.arch}`;

const { values } = parseArgs({
  options: { target: { type: "string", default: hostTarget }, binary: { type: "string" }, out: { type: "string" } },
});

/**
 * npm runs scripts in the package's folder, but a path is meant from where the command was typed.
 * @param {string} typed
 * @returns {string}
 */
function resolveTyped(typed) {
  return path.resolve(process.env.INIT_CWD ?? ".", typed);
}

/** @returns {string} the binary's path */
function buildServer() {
  if (values.target !== hostTarget) {
    throw new Error(`This machine is ${hostTarget}: name a server built for ${values.target} with --binary.`);
  }
  const messages = execFileSync(
    "cargo",
    ["build", "--release", "--locked", "--message-format=json-render-diagnostics"],
    {
      cwd: repository,
      encoding: "utf8",
      maxBuffer: Infinity,
      stdio: ["ignore", "pipe", "inherit"],
    },
  );
  return messages
    .trim()
    .split("\n")
    .map((line) => JSON.parse(line).executable)
    .findLast(Boolean);
}

const server = values.binary ? resolveTyped(values.binary) : buildServer();
const bin = path.join(extension, "bin");
const bundled = path.join(bin, values.target.startsWith("win32") ? "grammar-ls.exe" : "grammar-ls");
await import("./build.mjs");
try {
  fs.mkdirSync(bin, { recursive: true });
  fs.copyFileSync(server, bundled);
  fs.chmodSync(bundled, 0o755);
  await createVSIX({
    cwd: extension,
    target: values.target,
    packagePath: values.out && resolveTyped(values.out),
    dependencies: false,
    allowMissingRepository: true,
  });
} finally {
  // A server left here would be packed for the next target too.
  fs.rmSync(bin, { recursive: true, force: true });
}
