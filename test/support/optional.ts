import { existsSync } from "node:fs";
import { fileURLToPath } from "node:url";

/** For `test.skipIf`: true when something optional is absent. CI has everything, so there its absence is a failure. */
export function lacks(what, present) {
  if (!present && process.env.ROWFEED_REQUIRE_ALL) throw new Error(`${what} is missing, and no test may be skipped.`);
  return !present;
}

export const sharedData = fileURLToPath(new URL("../../../shared/data/", import.meta.url));
export const lacksSharedData = () => lacks("../shared/data", existsSync(sharedData));
