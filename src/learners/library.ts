import { resolve } from "node:path";
import { RowfeedError } from "../base/errors.js";
import { phrase, theOption } from "../base/phrase.js";
import { checkLearner } from "../model/native-learner.js";
import { learnerBinding } from "../native/learner.js";
import { Run } from "../runtime/run.js";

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
  const { handle } = learnerBinding().openBuiltInLearner(library.learner);
  const reasons: string[] = [];
  for (const file of path === undefined ? library.files : [resolve(path)]) {
    try {
      await checkLearner(handle, { library: file }, new Run({}));
      return file;
    } catch (error) {
      if (!(error instanceof RowfeedError) || error.code !== "LEARNER_FAILED") throw error;
      reasons.push(error.message);
    }
  }
  throw new RowfeedError(
    "LIBRARY_UNAVAILABLE",
    phrase`Cannot load ${library.title} (${reasons.join("; ")}). Install it, with "apt-get install ${library.debianPackage}" on Debian, or set ${theOption("library")} to the path of ${library.files[0]}.`,
  );
}
