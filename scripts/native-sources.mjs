// Prints the addon's sources, one a line: the single list that CMakeLists.txt and binding.gyp both build.
import { readdirSync } from "node:fs";

const NOT_IN_ADDON = /^(checks|include)\//;

const sources = readdirSync(new URL("../native", import.meta.url), { recursive: true })
  .map((path) => path.replaceAll("\\", "/"))
  .filter((path) => path.endsWith(".cc") && !NOT_IN_ADDON.test(path))
  .sort();
console.log(sources.map((path) => `native/${path}`).join("\n"));
