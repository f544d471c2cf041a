// Chromium, a plain server, and the command line, for the tests and the benchmark.

import { execFileSync } from "node:child_process";
import { existsSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { chromium } from "playwright-core";

export const root = fileURLToPath(new URL("../..", import.meta.url));
/** What `cargo xtask dist web` has built. */
export const dist = resolve(process.env.ROOMWALK_WEB ?? join(root, "dist/web"));
export const scratch = mkdtempSync(join(tmpdir(), "roomwalk-web-"));
process.on("exit", () => rmSync(scratch, { recursive: true, force: true }));

export function launch(...args) {
  const onPath = process.env.PATH.split(delimiter).map((folder) => join(folder, "chromium"));
  const executablePath = process.env.CHROMIUM ?? onPath.find(existsSync);
  if (!executablePath) throw new Error("install chromium, or set CHROMIUM to its path");
  return chromium.launch({ executablePath, args: ["--disable-quic", ...args] });
}

/** Runs the native command line in the scratch folder, and gives what it printed. */
export function roomwalk(...args) {
  const built = join(process.env.CARGO_TARGET_DIR ?? join(root, "target"), "debug/roomwalk");
  return execFileSync(process.env.ROOMWALK ?? built, args, {
    cwd: scratch,
    encoding: "utf8",
    stdio: "pipe",
  });
}
