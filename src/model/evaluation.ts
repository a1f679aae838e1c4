import { printable } from "../base/errors.js";
import { abridgedTable, counted, grouped, percent, rounded, textTable } from "../base/text-table.js";
import type { Label } from "./learner.js";

/** Every row counts once, whatever its weight. */
export interface ClassEvaluation {
  readonly rowCount: number;
  readonly errorRate: number;
  /** `confusion[actual][predicted]` counts rows, in the order of `model.classes`. */
  readonly confusion: readonly (readonly number[])[];
  /** Set where rows had a class that the model does not know. They count as errors, and are not in `confusion`. */
  readonly unseen?: number;
  readonly rmse?: undefined;
  readonly mae?: undefined;
}

/** Every row counts once, whatever its weight. */
export interface RegressionEvaluation {
  readonly rowCount: number;
  /** The root of the mean squared error. */
  readonly rmse: number;
  /** The mean absolute error. */
  readonly mae: number;
  readonly errorRate?: undefined;
  readonly confusion?: undefined;
  readonly unseen?: undefined;
}

export type Evaluation = ClassEvaluation | RegressionEvaluation;

const MOST_CLASSES_IN_MATRIX = 12;

const sum = (values: readonly number[]): number => values.reduce((total, value) => total + value, 0);

export function classEvaluation(confusion: readonly (readonly number[])[], unseen = 0): ClassEvaluation {
  const rowCount = sum(confusion.map(sum)) + unseen;
  const right = sum(confusion.map((row, index) => row[index]));
  return { rowCount, errorRate: (rowCount - right) / rowCount, confusion, ...(unseen > 0 && { unseen }) };
}

/** An evaluation for a terminal, with no final newline. `rows` names what was evaluated, such as "training row". */
export function evaluationText(
  evaluation: Evaluation,
  classes: readonly Label[],
  { rows = "row", abridged = false } = {},
): string {
  const subject = counted(evaluation.rowCount, rows);
  if (evaluation.confusion === undefined) {
    return `On ${subject}: RMSE ${rounded(evaluation.rmse)}, MAE ${rounded(evaluation.mae)}`;
  }
  const { rowCount, errorRate, confusion, unseen } = evaluation;
  const names = classes.map((label) => printable(String(label)));
  const errors = `${counted(Math.round(errorRate * rowCount), "error")} (${percent(errorRate)})`;
  const note = unseen === undefined ? "" : `, including ${counted(unseen, "row")} of a class unknown to the model`;
  const table =
    names.length <= MOST_CLASSES_IN_MATRIX ? matrixText(confusion, names) : perClassText(confusion, names, abridged);
  return `On ${subject}: ${errors}${note}\n\n${table}`;
}

function matrixText(confusion: ClassEvaluation["confusion"], names: readonly string[]): string {
  return textTable([
    ["actual \\ predicted", ...names],
    ...confusion.map((row, actual) => [names[actual], ...row.map(grouped)]),
  ]);
}

/** A matrix of many classes is too wide to read, so each class gets a line, the worst first. */
function perClassText(confusion: ClassEvaluation["confusion"], names: readonly string[], abridged: boolean): string {
  const classes = confusion.map((row, actual) => {
    const mistakes = row.with(actual, 0);
    const most = mistakes.reduce((best, count, index) => (count > mistakes[best] ? index : best), actual);
    return { name: names[actual], rows: sum(row), errors: sum(mistakes), takenFor: most === actual ? "" : names[most] };
  });
  const lines = classes
    .sort((a, b) => b.errors - a.errors)
    .map(({ name, rows, errors, takenFor }) => [name, grouped(rows), grouped(errors), takenFor]);
  return abridgedTable(["actual", "rows", "errors", "most often taken for"], lines, abridged);
}
