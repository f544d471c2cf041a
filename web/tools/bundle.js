// Bundles the package and the page into a folder that has the module and the notices already.
// `cargo xtask dist web` runs it: node bundle.js FOLDER VERSION NOTICES

import { execFileSync } from "node:child_process";
import { appendFileSync, cpSync, readFileSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";

const web = fileURLToPath(new URL("..", import.meta.url));
const [folder, version, notices] = process.argv.slice(2);
const out = resolve(folder);
const common = { absWorkingDir: web, bundle: true, format: "esm", target: "es2022" };

// Each is one file, because bundlers copy a worklet's script without following its imports.
await build({
  ...common,
  entryPoints: ["index", "worker", "worklet"].map((name) => `package/${name}.ts`),
  outdir: out,
});

// The page loads the package as any other user of it would.
const usePackage = {
  name: "package",
  setup: (build) =>
    build.onResolve({ filter: /^roomwalk$/ }, () => ({ path: "../index.js", external: true })),
};
await build({
  ...common,
  entryPoints: ["page/main.ts", "page/style.css"],
  outdir: join(out, "page"),
  plugins: [usePackage],
});

const tsc = join(web, "node_modules/typescript/bin/tsc");
execFileSync(
  process.execPath,
  [tsc, "--project", join(web, "package"), "--outDir", join(out, "types")],
  { stdio: ["ignore", 2, 2] },
);

cpSync(join(web, "page/index.html"), join(out, "index.html"));
cpSync(join(web, "examples"), join(out, "examples"), { recursive: true });
cpSync(join(web, "../docs/web.md"), join(out, "README.md"));

const licence = readFileSync(join(web, "node_modules/fflate/LICENSE"), "utf8").trim();
appendFileSync(
  join(out, notices),
  `\n## fflate, in the page only\n\n\`\`\`\`text\n${licence}\n\`\`\`\`\n`,
);

const manifest = {
  name: "roomwalk",
  version,
  description:
    "Walk through a measured room: spatial audio with walls and doors, as an AudioWorkletNode",
  keywords: ["audio", "webaudio", "ambisonics", "reverb", "gamedev"],
  license: "MIT OR Apache-2.0",
  type: "module",
  types: "./types/index.d.ts",
  exports: {
    ".": { types: "./types/index.d.ts", default: "./index.js" },
    "./package.json": "./package.json",
  },
  files: [
    "index.js",
    "worker.js",
    "worklet.js",
    "roomwalk.wasm",
    "types",
    "examples",
    "LICENSE-*",
    "NOTICE.md",
    notices,
  ],
};
writeFileSync(join(out, "package.json"), `${JSON.stringify(manifest, null, 2)}\n`);
