// LightGBM's library does not know its version, but what installed it does.
import { readFileSync, realpathSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { entriesOf, ifReadable } from "../library-places.js";

/** All that the library's functions show. */
export const UNKNOWN_VERSION = "4 or later";

export function lightgbmVersionAt(path: string): string {
  const file = ifReadable(() => realpathSync(path)) ?? path;
  const above = dirname(dirname(file));
  const clues = [
    basename(above) === "lightgbm" ? ifReadable(() => readFileSync(join(above, "VERSION.txt"), "utf8")) : "", // pip
    basename(entriesOf(join(above, "conda-meta"), /^(lib)?lightgbm-\d/)[0] ?? ""),
    basename(dirname(above)) === "lightgbm" ? basename(above) : "", // Homebrew
    basename(file),
  ];
  return /\d+(\.\d+){2,}/.exec(clues.join(" "))?.[0] ?? UNKNOWN_VERSION;
}
