import { RowfeedError } from "../base/errors.js";
import { classEvaluation, type Evaluation } from "./evaluation.js";
import type { Scored } from "./predictor.js";

/** Compares predictions with the truth: `actualOf` gives a batch's class indexes (-1 if unknown) or values. */
export async function tally(
  batches: AsyncIterable<Scored>,
  classCount: number,
  actualOf: (batch: Scored, firstRow: number) => Float64Array,
): Promise<Evaluation> {
  const confusion = Array.from({ length: classCount }, () => new Array<number>(classCount).fill(0));
  let [rowCount, unseen, squares, distances] = [0, 0, 0, 0];
  for await (const batch of batches) {
    const { scores, classes } = batch;
    const actual = actualOf(batch, rowCount);
    rowCount += classes.length;
    for (let row = 0; row < classes.length; row++) {
      if (classCount === 0) {
        squares += (scores[row] - actual[row]) ** 2;
        distances += Math.abs(scores[row] - actual[row]);
      } else if (actual[row] < 0) unseen++;
      else confusion[actual[row]][classes[row]]++;
    }
  }
  if (rowCount === 0) throw new RowfeedError("INVALID_DATA", "There are no rows with a target to evaluate on.");
  if (classCount > 0) return classEvaluation(confusion, unseen);
  return { rowCount, rmse: Math.sqrt(squares / rowCount), mae: distances / rowCount };
}
