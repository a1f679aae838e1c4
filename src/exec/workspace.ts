import { spawn } from "node:child_process";
import { mkdtemp, rm } from "node:fs/promises";
import { join, resolve } from "node:path";
import { fileError } from "../base/errors.js";

/** Waits for its standard input to close, which happens however this process ends. A line there calls it off. */
const JANITOR = 'read -r _ || rm -rf -- "$0"';

/** Runs `work` with a private folder in `parent`. The folder goes afterwards, even if this process is killed. */
export async function inWorkspace<Result>(parent: string, work: (folder: string) => Promise<Result>): Promise<Result> {
  const folder = await mkdtemp(join(resolve(parent), "rowfeed-")).catch((error) => {
    throw fileError(error, "make a temporary folder in", parent);
  });
  // In a process group of its own, so that Ctrl-C spares it.
  const janitor = spawn("/bin/sh", ["-c", JANITOR, folder], { detached: true, stdio: ["pipe", "ignore", "ignore"] });
  const gone = new Promise((done) => janitor.on("close", done).on("error", done));
  // Where it cannot start, every end but a kill still cleans up.
  janitor.stdin?.on("error", () => {});
  try {
    return await work(folder);
  } finally {
    await rm(folder, { recursive: true, force: true, maxRetries: 3 }).finally(() => janitor.stdin?.end("\n"));
    await gone;
  }
}
