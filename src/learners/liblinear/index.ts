import { aString, checkOptions, oneOf, type Rules, rule } from "../../base/check-options.js";
import { RowfeedError } from "../../base/errors.js";
import { counted, grouped } from "../../base/text-table.js";
import type { LearnerKind } from "../../model/learner.js";
import { Learner, type Task } from "../../model/learner.js";
import { isPredictor, type Schema } from "../../schema/schema.js";
import { findLibrary, type OutsideLibrary } from "../library.js";
import { explainLiblinear, type LiblinearDetails } from "./details.js";

/** Each is the flag of `liblinear-train` that its comment names. */
export interface LiblinearOptions {
  /** -s: 0 to 7 classify, and 11 to 13 regress. Default: 0 (logistic regression) or 11 (least squares). */
  solver?: 0 | 1 | 2 | 3 | 4 | 5 | 6 | 7 | 11 | 12 | 13;
  /** -c: higher fits the training rows more closely. Default: 1. */
  cost?: number;
  /** -e: the tolerance at which to stop. Default: LIBLINEAR's for the solver. */
  epsilon?: number;
  /** -p: in regression, errors up to this size cost nothing. Default: 0. */
  margin?: number;
  /** -B: the value of the constant feature, or 0 for none. Default: 1. */
  bias?: number;
  /** The path of liblinear. Default: the system's. */
  library?: string;
}

/** Each solver's default tolerance. */
const TOLERANCES = { 0: 0.01, 1: 0.1, 2: 0.01, 3: 0.1, 4: 0.1, 5: 0.01, 6: 0.01, 7: 0.1, 11: 0.0001, 12: 0.1, 13: 0.1 };
const LOGISTIC = 0;
const LEAST_SQUARES = 11;
const MOST_VALUES = 2 ** 31 - 1;

const positive = rule("a number above 0", (value) => Number.isFinite(value) && Number(value) > 0);
const notNegative = rule("a number of at least 0", (value) => Number.isFinite(value) && Number(value) >= 0);

const RULES: Rules<LiblinearOptions> = {
  solver: oneOf(...Object.keys(TOLERANCES).map(Number)),
  cost: positive,
  epsilon: positive,
  margin: notNegative,
  bias: notNegative,
  library: aString,
};

const LIBLINEAR: OutsideLibrary = {
  learner: "liblinear",
  title: "LIBLINEAR",
  files: ["liblinear.so", "liblinear.so.4", "liblinear.dylib"],
  debianPackage: "liblinear-dev",
};

function checkSize(schema: Schema, rowCount: number): void {
  const predictors = schema.columns.filter((column) => isPredictor(column, schema)).length;
  // Each row also has the constant feature.
  if (rowCount * (predictors + 1) <= MOST_VALUES) return;
  throw new RowfeedError(
    "LIMIT_EXCEEDED",
    `${counted(rowCount, "row")} of ${counted(predictors, "predictor")} are more than the ${grouped(MOST_VALUES)} ` +
      "values that LIBLINEAR can count. Use fewer rows or columns, or another learner.",
  );
}

function taskOf(solver: number | undefined): Task | undefined {
  if (solver === undefined) return undefined;
  return solver < LEAST_SQUARES ? "classification" : "regression";
}

/** A linear model from the system's LIBLINEAR library, for classes or regression. */
export function liblinear(options: LiblinearOptions = {}): Learner<LiblinearDetails> {
  checkOptions("liblinear", options, RULES);
  const { solver: chosen, cost = 1, epsilon, margin = 0, bias = 1, library: path } = options;
  return new Learner({
    name: LIBLINEAR.learner,
    task: taskOf(chosen),
    prepare: async () => void (await findLibrary(LIBLINEAR, path)),
    checkSize,
    async trainOptions({ classes }) {
      const solver = chosen ?? (classes.length > 0 ? LOGISTIC : LEAST_SQUARES);
      const library = await findLibrary(LIBLINEAR, path);
      return { library, solver, cost, epsilon: epsilon ?? TOLERANCES[solver], margin, bias };
    },
    explain: explainLiblinear,
  });
}

export const liblinearKind: LearnerKind<LiblinearDetails> = {
  name: LIBLINEAR.learner,
  options: Object.keys(RULES),
  make: liblinear,
};
