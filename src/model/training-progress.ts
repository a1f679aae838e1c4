// The phases of training that follow reading.
import type { Run } from "../runtime/run.js";
import { isPredictor } from "../schema/schema.js";
import type { CallListener } from "./call.js";
import type { Driver, Problem } from "./learner.js";

/** A smaller table is evaluated too quickly to be worth a phase. */
const LEAST_CELLS_EVALUATED = 2 ** 20;

const cellCount = ({ schema, rowCount }: Problem): number =>
  rowCount * schema.columns.filter((column) => isPredictor(column, schema)).length;

/** Reports "prepare" while a learner copies the table, and "train". */
export function learningListener(run: Run, problem: Problem, { copyingPasses }: Driver<unknown>): CallListener {
  const rows = problem.rowCount;
  const cellsToCopy = cellCount(problem) * (copyingPasses ?? 0);
  return {
    onPulled(cells) {
      if (cellsToCopy > 0) run.progress({ phase: "prepare", rows, fraction: Math.min(1, cells / cellsToCopy) });
    },
    onFraction: (fraction) => run.progress({ phase: "train", rows, fraction }),
  };
}

/** To be told how many of the training rows have been predicted. */
export function evaluationListener(run: Run, problem: Problem): (rows: number) => void {
  if (cellCount(problem) < LEAST_CELLS_EVALUATED) return () => {};
  return (rows) => run.progress({ phase: "evaluate", rows, fraction: rows / problem.rowCount });
}
