import { existsSync } from "node:fs";
import { fileURLToPath } from "node:url";

/** For `test.skipIf`: true when something optional is absent. CI has everything, so there its absence is a failure. */
export function lacks(what, present) {
  if (!present && process.env.ROWFEED_REQUIRE_ALL) throw new Error(`${what} is missing, and no test may be skipped.`);
  return !present;
}

const shared = fileURLToPath(new URL("../../../shared/", import.meta.url));
export const inShared = (path) => shared + path;

/** A public clone has no ../shared, even in CI. Where there is one, it must be whole. */
export const lacksShared = (path) => !existsSync(shared) || lacks(`../shared/${path}`, existsSync(inShared(path)));
