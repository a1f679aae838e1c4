// What the scripts in this folder share.
import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";

export const root = fileURLToPath(new URL("..", import.meta.url));

export const readManifest = (folder) => JSON.parse(readFileSync(join(folder, "package.json"), "utf8"));

/** Runs a command in the package's folder, without a shell. Its output goes to standard error. */
export function succeeds([command, ...args], options = {}) {
  return spawnSync(command, args, { cwd: root, stdio: ["ignore", 2, 2], ...options }).status === 0;
}

export function run(command, advice = "") {
  if (succeeds(command)) return;
  console.error(`rowfeed: this failed: ${command.join(" ")}\n${advice}`);
  process.exit(1);
}

/** The command that a dependency provides, wherever the package manager put it. */
export function dependencyCommand(name, command = name) {
  const folder = dirname(createRequire(import.meta.url).resolve(`${name}/package.json`));
  return [process.execPath, join(folder, readManifest(folder).bin[command])];
}
