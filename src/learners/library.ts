import { resolve } from "node:path";
import { printable, RowfeedError } from "../base/errors.js";
import { learnerBinding } from "../native/learner.js";

/** The shared library that a built-in learner loads at run time. */
export interface OutsideLibrary {
  readonly learner: string;
  readonly title: string;
  /** Names for the system's loader, best first. */
  readonly files: readonly string[];
  readonly debianPackage: string;
}

/** A name or path by which the library loads. `path` is the learner's `library` option. */
export async function findLibrary(library: OutsideLibrary, path: string | undefined): Promise<string> {
  const reasons: string[] = [];
  for (const file of path === undefined ? library.files : [resolve(path)]) {
    try {
      await learnerBinding().checkLibrary(library.learner, file);
      return file;
    } catch (error) {
      if (!(error instanceof RowfeedError) || error.code !== "LIBRARY_UNAVAILABLE") throw error;
      reasons.push(printable(error.message));
    }
  }
  throw new RowfeedError(
    "LIBRARY_UNAVAILABLE",
    `Cannot load ${library.title} (${reasons.join("; ")}). Install it, with "apt-get install ` +
      `${library.debianPackage}" on Debian, or set the library option to the path of ${library.files[0]}.`,
  );
}
