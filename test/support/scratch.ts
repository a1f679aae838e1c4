import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { onTestFinished } from "vitest";

/** A folder that is removed when the current test ends. */
export function scratchDir() {
  const folder = mkdtempSync(join(tmpdir(), "rowfeed-test-"));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

/** The path of a new file that is removed when the current test ends. */
export function scratchFile(name, contents) {
  const path = join(scratchDir(), name);
  writeFileSync(path, contents);
  return path;
}
