// Bundles the extension and its webview into dist/.
import path from "node:path";
import { build } from "esbuild";

const common = { absWorkingDir: path.dirname(import.meta.dirname), bundle: true, minify: true, outdir: "dist" };

await Promise.all([
  build({ ...common, entryPoints: ["src/extension.ts"], platform: "node", target: "node20", external: ["vscode"] }),
  build({ ...common, entryPoints: ["webview/panel.ts", "webview/panel.css"], target: "es2022" }),
]);
