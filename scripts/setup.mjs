// Takes a clone in any state to a working build: installs the dependencies if one is missing, and compiles what changed.
import { existsSync } from "node:fs";
import { join } from "node:path";
import { buildAddon } from "./addon.mjs";
import { buildJavaScript } from "./javascript.mjs";
import { readManifest, root, run } from "./tools.mjs";

const { dependencies, devDependencies } = readManifest(root);
const installed = (name) => existsSync(join(root, "node_modules", name, "package.json"));

if (!Object.keys({ ...dependencies, ...devDependencies }).every(installed)) {
  run(["npm", "ci", "--include=dev", "--ignore-scripts"]);
}
buildAddon();
buildJavaScript();
